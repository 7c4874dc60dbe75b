"""`{fit: records.csv}`: a distribution fitted to a file beside the study."""

from typing import Any

from marram.distributions import Distribution
from marram.errors import MarramError
from marram.files.study.maps import Fields
from marram.files.study.reading import Value
from marram.files.study.values import TEXT, Kind, ListOf, Schema


class _Mapping(Kind):
    """How to read the records. Their reader checks it."""

    def read(self, value: Value) -> Any:
        return value.raw if isinstance(value.raw, dict) else TEXT.read(value)

    def describe(self, definitions: Schema) -> Schema:
        return {"type": ["string", "object"]}


FIT_KEYS: dict[str, tuple[Kind, str]] = {
    "fit": (ListOf(TEXT), "A file of records, or several, to fit the distribution to."),
    "group": (TEXT, "With fit: the group of records to use."),
    "by": (TEXT, "With fit: the column that groups the records."),
    "since": (TEXT, "With fit: when the work orders begin."),
    "until": (TEXT, "With fit: when the work orders end."),
    "mapping": (_Mapping(), "With fit: how to read the records, as a map or a file."),
}


def fitted(fields: Fields) -> Distribution | None:
    """Return the fit that `fields` ask for. A file is fitted once, however often it is named."""
    from marram.files.fitted import fit_from_file

    neighbours, value = fields.value.reading.neighbours, fields.at("fit")
    try:
        for name in [*fields["fit"], fields.get("mapping")]:
            if isinstance(name, str):
                neighbours.find(name)
        found = fit_from_file(
            dict(fields),
            folder=neighbours.folder,
            root=neighbours.root,
            cache=neighbours.fits,
        )
        for path in found.inputs:
            neighbours.note(path)
    except MarramError as error:
        for fault in error.faults:
            where = f"{fault.place}: " if str(fault.place) else ""
            value.fail(where + fault.cause, fault.remedy)
        return None
    for warning in found.warnings:
        fields.value.warn(warning)
    return found.distribution
