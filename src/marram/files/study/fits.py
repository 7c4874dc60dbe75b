"""`{fit: records.csv}`: a distribution fitted to a file beside the study."""

from marram.distributions import Distribution
from marram.errors import MarramError
from marram.files.study.maps import Fields
from marram.files.study.values import TEXT, Kind

FIT_KEYS: dict[str, tuple[Kind, str]] = {
    "group": (TEXT, "With fit: the group of records to use."),
}


def fitted(fields: Fields) -> Distribution | None:
    """Return the fit that `fields` ask for. A file is fitted once, however often it is named."""
    neighbours = fields.value.reading.neighbours
    key = tuple(sorted(fields.items()))
    if key not in neighbours.fits:
        try:
            neighbours.fits[key] = _fit(fields)
        except MarramError as error:
            neighbours.fits[key] = error
    found = neighbours.fits[key]
    if isinstance(found, Distribution):
        return found
    for fault in found.faults:
        where = f"{fault.place}: " if str(fault.place) else ""
        fields.at("fit").fail(where + fault.cause, fault.remedy)
    return None


def _fit(fields: Fields) -> Distribution:
    path = fields.value.reading.neighbours.find(fields["fit"])
    from marram.files.fitted import fitted_distribution

    return fitted_distribution(
        path, file=fields["fit"], type=fields.get("type"), group=fields.get("group")
    )
