"""The `optimize` section: requirements, and the study's own keys with choices as their values."""

import re
from collections.abc import Iterator
from typing import Any, Literal

from marram.errors import MarramError
from marram.model.fleet import ASHORE, VESSELS, vessel_of, within_ship
from marram.model.optimize import Choice, Optimization, Variable
from marram.schema.document import Map, to_python
from marram.schema.key import Key
from marram.schema.kinds import DURATION, SHARE, Kind, Reference, Scalar, Schema
from marram.schema.maps import SPELLINGS, Keyed, Named, Record, not_a_map
from marram.schema.paths import value_at
from marram.schema.reading import Value
from marram.schema.sections.distributions import DistributionKind
from marram.schema.sections.plan import PLAN
from marram.units import YEAR, parse_rate
from marram.wording import quoted

_VARIED = (
    *("tasks", "parts", "crews", "components", "templates", "groups", "system"),
    *("phases", "voyage", "shocks", "functions", "costs", "risk", "fleet"),
)
_LEAF = "List the choices, as in [4000 h, 8000 h], or give a range, as in {from: 0, to: 4}."
# "12,500 h" or "4,000", which YAML reads as two choices.
_SPLIT = re.compile(r"\d{1,3},(0\d\d.*|\d{3} ?[a-zA-Z].*)")
_HOURS_PER = re.compile(r"(?<=\d) ?(h|hrs?|(man[- ]?)?hours) ?(?=per |/)", re.IGNORECASE)
MOST_CHOICES = 1000  # of one key


def _is_range(raw: Any) -> bool:
    if not isinstance(raw, Map) or any(isinstance(inner, dict | list) for inner in raw.values()):
        return False
    return "from" in raw or "to" in raw


def _scalar(kind: Kind) -> Scalar | None:
    """Return what reads a figure of this kind."""
    if isinstance(kind, DistributionKind):
        return DURATION
    return kind if isinstance(kind, Scalar) and kind.measure != "text" else None


def _kind_of(kind: Kind) -> Literal["duration", "whole", "number", "other"]:
    if scalar := _scalar(kind):
        for text in ("1 h", "1"):
            try:
                parsed = scalar.parse(text)
            except MarramError:
                continue
            return "duration" if text == "1 h" else "whole" if isinstance(parsed, int) else "number"
    return "other"


def choice_of(path: tuple[str, ...], raw: Any) -> Choice:
    """Return what a study has at `path`, as plain data and as a figure."""
    kind = PLAN.at(path)
    if not (kind and isinstance(raw, str) and (scalar := _scalar(kind))):
        return Choice(to_python(raw))
    number = scalar.parse(raw)
    if _kind_of(kind) == "whole":
        return Choice(number, number)
    try:
        bare = float(raw)
    except ValueError:
        return Choice(raw, number)
    return Choice(int(bare) if bare.is_integer() else bare, number)


def _variables(value: Value, kind: Kind, path: tuple[str, ...]) -> Iterator[Variable]:
    keyed = isinstance(kind, Keyed)
    if _is_range(value.raw) and not keyed:
        yield from _range(value, kind, path)
    elif isinstance(value.raw, Map) and keyed and not _is_range(value.raw):
        for key, inner in value.entries():
            key = SPELLINGS.get(key, key) if isinstance(kind, Record) else key
            if _is_known(inner, kind, path, key) and (below := kind.inner(key)):
                yield from _variables(inner, below, (*path, key))
    elif isinstance(value.raw, Map):
        cause = "Name the key to vary." if keyed else "This is varied whole, not key by key."
        value.fail(cause, _LEAF)
    elif value.raw is None or value.raw == [] or (keyed and isinstance(value.raw, str)):
        value.fail("There is nothing to choose from.", _LEAF)
    else:
        yield from _choices(value, kind, path)


def _is_known(value: Value, kind: Kind, path: tuple[str, ...], key: str) -> bool:
    names: Any = kind.keys if isinstance(kind, Record) else None
    what = "key"
    if not path:
        names, what = _VARIED, "section to vary called"
    elif len(path) == 1 and names is None and isinstance(value.raw, Map):
        # A list may offer whole new entries, but keys can be varied only in one that is there.
        names, what = value.reading.names.get(path[0]), path[0].removesuffix("s")
        if path[0] == "components":
            copies = value.reading.copies
            made = {copy for some in copies.values() for copy in some}
            names = [*(name for name in names if name not in made), *copies]
    elif path == VESSELS:
        names, what = value.reading.vessels, "vessel"
    elif path == ASHORE:
        names, what = value.reading.names["parts"], "part"
    elif len(within_ship(path)) == 1 and vessel_of(path) and isinstance(value.raw, Map):
        own = value_at(value.reading.vessels, path[2:])
        if names is None and path[3] != "components":
            names = [*value.reading.names.get(path[3], ()), *(own if isinstance(own, Map) else ())]
            what = path[3].removesuffix("s")
    if names is not None and key not in names:
        value.unknown(what, names, key)
    return names is None or key in names


def _read(item: Value, kind: Kind, path: tuple[str, ...]) -> Choice | None:
    """Check a single value now. A map may be only part of an entry, so that waits for the plan."""
    if isinstance(item.raw, str) and (_scalar(kind) or kind)(item) is None:
        return None
    return choice_of(path, item.raw)


def _choices(value: Value, kind: Kind, path: tuple[str, ...]) -> Iterator[Variable]:
    items = value.items()
    if len(items) > MOST_CHOICES:
        value.fail(f"The list is over the limit of {MOST_CHOICES:,} choices.", "Give a range.")
        return
    choices: list[Choice] = []
    for before, item in zip([None, *items], items, strict=False):
        if before and _scalar(kind) and _SPLIT.fullmatch(f"{before.raw},{item.raw}"):
            item.fail(
                f"The comma before {quoted(item.raw)} ends a choice.",
                "Write numbers with no thousands separator, and give each choice its own unit.",
            )
        elif (choice := _read(item, kind, path)) and choice not in choices:
            choices.append(choice)
    yield Variable(path, tuple(choices), kind=_kind_of(kind))


def _range(value: Value, kind: Kind, path: tuple[str, ...]) -> Iterator[Variable]:
    for key in [key for key in value.raw if key not in ("from", "to")]:
        value.at(key).unknown("key", ("from", "to"), key)
    if _kind_of(kind) == "other":
        value.fail("This key can't take a range.", "List its choices.")
    elif value.raw.get("from") is None or value.raw.get("to") is None:
        value.fail('A range needs both "from" and "to".', "Add the other end.")
    else:
        low, high = (_read(value.at(end), kind, path) for end in ("from", "to"))
        if low and high and (low.number or 0) > (high.number or 0):
            value.fail('"from" is above "to".', "Swap them.")
        elif low and high:
            yield Variable(path, (low, high), True, _kind_of(kind))


class _Vary(Keyed):
    name = "vary"

    def inner(self, key: str) -> Kind | None:
        return PLAN.inner(key)

    def read(self, value: Value) -> tuple[Variable, ...]:
        if not isinstance(value.raw, Map):
            raise not_a_map(value, "{tasks: {overhaul: {every: [4000 h, 8000 h]}}}")
        return tuple(_variables(value, PLAN, ()))

    def merge(self, base: Any, over: Any, *, keep_nulls: bool = False) -> Any:
        if _is_range(base) or _is_range(over):
            return over
        return Named(self).merge(base, over, keep_nulls=keep_nulls)

    def describe(self, definitions: Schema) -> Schema:
        end = {"type": ["number", "string"]}
        keys = {
            "type": "object",
            "properties": {
                "from": {"description": "The lower end of a range.", **end},
                "to": {"description": "The upper end of a range.", **end},
            },
            "additionalProperties": self.schema(definitions),
        }
        return {"anyOf": [keys, {"type": ["array", "number", "string", "boolean"]}]}


def _hours_a_year(text: str) -> float:
    return YEAR * parse_rate(_HOURS_PER.sub(" ", text), bare_ok=False)


FLOOR = Record(
    {
        "availability": Key(SHARE, "Least availability", "The least share of the time that the "
                            "function is up.", example="99.9%", required=True),
    },
    build=dict,
)  # fmt: skip
_MAN_HOURS = Scalar(_hours_a_year, "rate", {"type": "string"})

REQUIRE = Record(
    {
        "availability": Key(SHARE, "Least availability", "The least share of the needed time that "
                            "the system is up.", example="99.5%"),
        "reliability": Key(SHARE, "Least reliability", "The least chance of no system failure in "
                           "the whole horizon.", example="90%"),
        "functions": Key(Named(FLOOR, among=Reference("functions")), "Functions", "The least "
                         "availability of some functions.",
                         example="{fire: {availability: 99.9%}}"),
        "man_hours": Key(Named(_MAN_HOURS, among=Reference("crews")), "Most man-hours", "The most "
                         "work for some crews, on average.", example="{engineers: 9000 per year}"),
    },
    build=dict,
)  # fmt: skip

OPTIMIZE = Record(
    {
        "require": Key(REQUIRE, "Require", "What a plan must achieve."),
        "vary": Key(_Vary(), "Vary", "The study's keys, each with a list of choices or a range."),
    },
    Optimization,
)
