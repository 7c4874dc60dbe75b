"""A library of lives: what a fleet has learnt, as a file that people can read and edit."""

from dataclasses import replace
from pathlib import Path
from typing import Any, cast

import yaml

from marram import units
from marram.distributions.origin import SHAPES
from marram.errors import MarramError, Place
from marram.files.text import decode, read_bytes
from marram.files.yaml_reader import parse
from marram.lifedata.bayes.prior import Belief, Experience, Library, Prior
from marram.schema.document import Map
from marram.schema.key import NOTES, Key
from marram.schema.kinds import AMOUNT, TEXT, ListOf, RangeOf, Scalar, whole
from marram.schema.maps import Fields, Named, Record
from marram.schema.reading import Files, Reading, Value
from marram.wording import first_few, name_key, round_significant

FORMAT = 1
MAX_BYTES = 5_000_000
ENDINGS = (".yaml", ".yml")
_HEADER = """\
# What a fleet has learnt of its machines' lives, for use as another ship's prior.
# Each life is a Weibull. Its `shape` lies in the range given, and so does the age `by` which
# a `share` of the items have failed. Each range holds 90%, allowing for ships that differ.
"""


def _share(text: str) -> float:
    if not 1e-6 <= (share := units.parse_share(text)) <= 0.999:
        raise MarramError("The share must be above 0 and below 100%.", "Give one such as 10%.")
    return share


def _experience(fields: Fields) -> Experience:
    prior = Prior(Belief.between(*fields["shape"]), Belief.between(*fields["by"]), fields["share"])
    counts = (fields.get(name, 0) for name in ("failures", "suspensions", "service", "oldest"))
    return Experience(prior, *counts)


def _library(fields: Fields) -> Library:
    seen: dict[str, str] = {}
    for name in fields["kinds"]:
        if (first := seen.setdefault(name_key(name), name)) != name:
            fields.at("kinds").at(name).fail(f'This is "{first}" again.', "Delete one of them.")
    other = fields.get("shape_of_others")
    return Library(
        fields["kinds"],
        fields.get("unit", "h"),
        Belief.between(*other) if other else None,
        fields.get("vessels", ()),
        fields.get("records", ()),
    )


_SHAPE = RangeOf(SHAPES[0] / 10, 10 * SHAPES[1])
_KIND = Record(
    {
        "shape": Key(_SHAPE, "Shape", "A range, such as 1.5 to 4.", required=True),
        "share": Key(Scalar(_share, "share"), "Share", "Failed, such as 10%.", required=True),
        "by": Key(RangeOf(1e-12, 1e30), "By", "The range of the age by which that share have "
                  "failed, in the library's unit.", required=True),
        "failures": Key(whole(0, 10**15), "Failures", "On record."),
        "suspensions": Key(whole(0, 10**15), "Suspensions", "On record."),
        "service": Key(AMOUNT, "Service", "The time on record."),
        "oldest": Key(AMOUNT, "Oldest", "The greatest age on record."),
        "notes": NOTES,
    },
    build=_experience,
)  # fmt: skip
_LIBRARY = Record(
    {
        "marram_library": Key(whole(1, FORMAT), "Format", "The number of the format."),
        "unit": Key(TEXT, "Unit", "Of all ages."),
        "kinds": Key(Named(_KIND), "Kinds", "Each kind of machine, by name.", required=True),
        "shape_of_others": Key(_SHAPE, "Shape of others", "For a kind that isn't listed."),
        "vessels": Key(ListOf(TEXT, least=0), "Vessels", "Whose records it holds."),
        "records": Key(ListOf(TEXT, least=0), "Records", "The SHA-256 of each file behind it."),
        "notes": NOTES,
    },
    build=_library,
)


def load_library(path: Path, file: str | None = None) -> Library:
    """Return a library, or refuse it with all its faults. `file` names it in messages."""
    file = file or str(path)
    text = decode(read_bytes(path, limit=MAX_BYTES, file=file), file=file).text
    document, faults = parse(text.replace("\xa0", " "), file)
    number = document.get("marram_library") if isinstance(document, Map) else None
    if not isinstance(number, str):
        remedy = "Make one with marram fit --save-library."
        raise MarramError("This isn't a library of lives.", remedy, Place(file, 1))
    if number.isdecimal() and int(number[:9]) > FORMAT:
        cause = f"The library is in format {number[:9]}, and this Marram reads format {FORMAT}."
        raise MarramError(cause, "Upgrade Marram to a newer version.", Place(file, 1))
    reading = Reading(file, cast(Files, None))  # no key of a library names a file
    library = _LIBRARY(Value(document, None, reading))
    if faults or reading.faults:
        raise MarramError([*faults, *reading.faults])
    assert isinstance(library, Library)
    return replace(library, name=Path(file).name)


def refuse_to_lose(path: Path, new: Library) -> None:
    """Refuse to replace a file, unless it is a library of which `new` has every kind and vessel."""
    try:
        old = load_library(path)
    except MarramError:
        cause = "This file is already there, and isn't a sound library."
        raise MarramError(cause, "Choose another name, or delete it.", Place(str(path))) from None
    vessels = set(map(name_key, new.vessels))
    lost = [name for key, name in old.names.items() if key not in new.names]
    if lost := lost or [name for name in old.vessels if name_key(name) not in vessels]:
        raise MarramError(
            f"Saving here would lose what this library holds of {first_few(lost, 5)}.",
            "To add to it, give it as --library too. Otherwise choose another name.",
            Place(str(path)),
        )


def library_text(library: Library) -> str:
    def span(belief: Belief) -> str:
        return " to ".join(f"{float(f'{end:.4g}'):.12g}" for end in belief.range)

    data: dict[str, Any] = {"marram_library": FORMAT, "unit": library.unit}
    data["kinds"] = {
        name: {
            "shape": span(each.prior.shape),
            "share": f"{100 * each.prior.share:.6g}%",
            "by": span(each.prior.age),
            "failures": each.failures,
            "suspensions": each.suspensions,
            "service": _short(each.exposure),
            "oldest": _short(each.oldest),
        }
        for name, each in library.kinds.items()
    }
    if library.other_shape:
        data["shape_of_others"] = span(library.other_shape)
    data |= {"vessels": list(library.vessels), "records": list(library.checksums)}
    return _HEADER + yaml.safe_dump(data, allow_unicode=True, sort_keys=False)


def _short(figure: float) -> float:
    return round(figure) if figure >= 100 else round_significant(figure, 3)
