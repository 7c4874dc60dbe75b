"""The kinds of value in a study. Each can be read, merged, and described in JSON Schema."""

import re
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any, Literal

from marram import units
from marram.errors import NOWHERE, MarramError
from marram.schema.document import Mark
from marram.schema.reading import TooMuch, Value
from marram.wording import quoted

Schema = dict[str, Any]
Measure = Literal[
    "text", "date", "time_of_day", "number", "share", "duration", "rate", "money", "money_rate"
]

FILES = "files"  # what the name of a file refers to

_FIGURE: Schema = {"type": ["number", "string"]}
_FLAGS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}
# Nobody pads a decimal with zeros to three places, but half of Europe writes thousands so.
_THOUSANDS = re.compile(r"(?<![\d.])[1-9]\d{0,2}\.\d\d0(?![\d.eE]| ?%)")
_NEVER_THOUSANDS = ("shape", "mu", "sigma", "weight")
_BARE = re.compile(r"[\d.]*[1-9][\d.]*")
_WITH_UNIT = re.compile(r"[\d.]+ ?([a-z]+)\.?")


class Kind:
    """What a key's value may be. Each subclass reads something in particular."""

    name: str | None = None  # of its definition in the schema, if it is used in many places
    measure: Measure | None = None  # of its values, which decides their units; None for a record
    refers_to: tuple[str, ...] = ()  # the sections whose entries its values name
    has_records = False  # whether its value in the model is, or holds, an entry with keys

    def __call__(self, value: Value) -> Any:
        """Return what `value` means, or None after recording its faults."""
        reading = value.reading
        before = reading.failures
        try:
            result = self.read(value)
        except TooMuch:
            raise
        except MarramError as error:
            for fault in error.faults:
                reading.add(replace(fault, place=value.place) if fault.place == NOWHERE else fault)
            return None
        return result if reading.failures == before else None

    def read(self, value: Value) -> Any:
        return value

    def inner(self, key: str) -> "Kind | None":
        """Return the kind of what stands under `key`, if this is a map that may have it."""
        return None

    def at(self, path: Iterable[str | int]) -> "Kind | None":
        """Return the kind of what stands at `path` below this, if anything may."""
        kind: Kind | None = self
        for key in path:
            kind = kind and kind.inner(str(key))
        return kind

    def as_written(self, raw: Any) -> "Kind":
        """Return the kind whose keys `raw` has, which differs for a short form."""
        return self

    def expanded(self, raw: Any, mark: Mark) -> Any:
        """Return a short form written out in full, ready to be merged."""
        return raw

    def merge(self, base: Any, over: Any, *, keep_nulls: bool = False) -> Any:
        """Return `over` laid on `base`. Most kinds are replaced whole."""
        return over

    def schema(self, definitions: Schema) -> Schema:
        """Return the JSON Schema, adding to `definitions` what it refers to."""
        if self.name is None:
            return self.describe(definitions)
        if self.name not in definitions:
            definitions[self.name] = {}  # it may refer to itself
            definitions[self.name] = self.describe(definitions)
        return {"$ref": f"#/$defs/{self.name}"}

    def describe(self, definitions: Schema) -> Schema:
        return {}


class ListOf(Kind):
    """A list of at least `least` values. A single value is a list of one."""

    def __init__(self, kind: Kind, *, least: int = 1):
        self.kind, self._least = kind, least
        self.measure, self.refers_to = kind.measure, kind.refers_to
        self.has_records = kind.has_records

    def read(self, value: Value) -> tuple[Any, ...]:
        items = value.items()
        if len(items) < self._least:
            raise MarramError("The list is too short.", f"List at least {self._least}.")
        if isinstance(self.kind, Scalar) and self.measure != "text":
            warn_of_lost_unit(items)
        return tuple(self.kind(item) for item in items)

    def describe(self, definitions: Schema) -> Schema:
        item = self.kind.schema(definitions)
        return {"anyOf": [{"type": "array", "items": item, "minItems": self._least}, item]}


class Scalar(Kind):
    """One value, whose text `parse` reads."""

    def __init__(self, parse: Callable[[str], Any], measure: Measure, schema: Schema | None = None):
        self.parse, self.measure = lru_cache(maxsize=4096)(parse), measure
        self._schema = schema or _FIGURE

    def read(self, value: Value) -> Any:
        if isinstance(value.raw, str):
            parsed = self.parse(value.raw)
            if self.measure not in ("text", "date") and "." in value.raw:
                self._warn_of_thousands(value)
            return parsed
        if value.raw is None:
            raise MarramError("A value is missing.", 'Fill it in. An id "null" needs its quotes.')
        found = "list" if isinstance(value.raw, list) else "map"
        remedy = "Write one value. Put text with brackets or a colon in quotes."
        raise MarramError(f"This must be a single value, not a {found}.", remedy)

    def _warn_of_thousands(self, value: Value) -> None:
        found = _THOUSANDS.search(value.raw)
        if not found or any(key in _NEVER_THOUSANDS for key in value.place.path[-1:]):
            return
        whole = found[0].replace(".", "")
        try:
            self.parse(value.raw.replace(found[0], whole))
        except MarramError:
            return
        small = f"{float(found[0]):g}"
        value.warn(
            f'"{found[0]}" is read as {small}, since a point is the decimal mark. '
            f"Write {whole} or {small}, whichever is meant.",
            topic="thousands",
        )

    def describe(self, definitions: Schema) -> Schema:
        return self._schema


class Choice(Scalar):
    """One of some words. Those given by keyword have a label for forms and the manual."""

    def __init__(self, *words: str, **labels: str):
        self.labels = {word: word.replace("_", " ").capitalize() for word in words} | labels
        schema = {"enum": list(self.labels)}
        super().__init__(lambda text: "_".join(text.lower().split()), "text", schema)

    def read(self, value: Value) -> str:
        word: str = super().read(value)
        if word not in self.labels:
            near = value.reading.nearest(word, self.labels)
            guess = f'Did you mean "{near}"? ' if near else ""
            remedy = f"{guess}The choices are: {', '.join(self.labels)}."
            raise MarramError(f"{quoted(value.raw)} isn't one of the choices.", remedy)
        return word


class Text(Scalar):
    """Any text. If it names something, the record that holds it checks the name."""

    def __init__(self, *refers_to: str):
        super().__init__(str, "text", {"type": ["string", "number", "boolean"]})
        self.refers_to = refers_to


class Reference(Text):
    """The id of an entry in one other section, which must be there."""

    def read(self, value: Value) -> str:
        name: str = super().read(value)
        (section,) = self.refers_to
        if not value.reading.partial and name not in value.reading.names[section]:
            value.unknown(section.removesuffix("s"), value.reading.names[section])
        return name


class MoneyRate(Scalar):
    """Money for a span of time, which must be named. Reports give it per `period`."""

    def __init__(self, period: str):
        super().__init__(_stated_rate, "money_rate", {"type": "string"})
        self.period = period


def warn_of_lost_unit(values: Iterable[Value]) -> None:
    """Warn of a bare number, which is hours, among durations that are in longer units."""
    written = [value for value in values if isinstance(value.raw, str)]
    bare = next((value for value in written if _BARE.fullmatch(value.raw)), None)
    for value in written if bare else ():
        found = _WITH_UNIT.fullmatch(value.raw.lower())
        if bare and found and units.HOURS.get(found[1], 0) > 1:
            text = f"{quoted(bare.raw)} is read as hours, though it goes with {quoted(value.raw)}."
            bare.warn(f"{text} Give it a unit.", topic="lost unit")
            return


def whole(least: int = 0, most: int = 10**9) -> Scalar:
    """Return the kind that is a whole number from `least` to `most`."""

    def parse(text: str) -> int:
        number = units.parse_number(text)
        exact = int(text) if text.isascii() and text.isdigit() else int(number)
        if not number.is_integer() or not least <= exact <= most:
            cause = f"{quoted(text)} isn't a whole number from {least:,} to {most:,}."
            raise MarramError(cause, "Give a whole number in that range.")
        return exact

    return Scalar(parse, "number", {"type": "integer", "minimum": least, "maximum": most})


class RangeOf(Kind):
    """Two numbers, the lower first: `1.5 to 4`, or a list."""

    measure = "text"  # so that a table's cell is passed on as it is

    def __init__(self, least: float, most: float):
        self._limits = least, most

    def read(self, value: Value) -> tuple[float, float]:
        ends = [TEXT(item) or "" for item in value.items()]
        return units.parse_range(" to ".join(ends), *self._limits)

    def describe(self, definitions: Schema) -> Schema:
        return {"type": ["string", "array"]}


def above_zero(parse: Callable[[str], float]) -> Callable[[str], float]:
    """Return `parse`, refusing zero and less."""

    def checked(text: str) -> float:
        if (number := parse(text)) <= 0:
            raise MarramError(f"{quoted(text)} isn't above zero.", "Give a value above zero.")
        return number

    return checked


def _flag(text: str) -> bool:
    if text.lower() not in _FLAGS:
        raise MarramError(f"{quoted(text)} is neither true nor false.", "Write true or false.")
    return _FLAGS[text.lower()]


_stated_rate = partial(units.parse_rate, bare_ok=False)
_positive = above_zero(units.parse_number)

TEXT = Text()
FLAG = Scalar(_flag, "text", {"type": "boolean"})
NUMBER = Scalar(units.parse_number, "number", {"type": "number"})
AMOUNT = Scalar(units.parse_amount, "number", {"type": "number", "minimum": 0})
POSITIVE = Scalar(_positive, "number", {"type": "number", "exclusiveMinimum": 0})
MONEY = Scalar(units.parse_amount, "money", {"type": "number", "minimum": 0})
POSITIVE_MONEY = Scalar(_positive, "money", {"type": "number", "exclusiveMinimum": 0})
SHARE = Scalar(units.parse_share, "share", {**_FIGURE, "minimum": 0, "maximum": 1})
DURATION = Scalar(units.parse_duration, "duration", {**_FIGURE, "minimum": 0})
INTERVAL = Scalar(above_zero(units.parse_duration), "duration", {**_FIGURE, "exclusiveMinimum": 0})
# Not "a string": some YAML readers make a date of it before they validate.
DATE = Scalar(units.parse_date, "date", {"not": {"type": ["array", "boolean", "number", "object"]}})
TIME_OF_DAY = Scalar(units.parse_time_of_day, "time_of_day", {"type": "string"})
RATE = Scalar(above_zero(units.parse_rate), "rate")
SHARE_RATE = Scalar(_stated_rate, "rate", {"type": "string"})
HOURLY, DAILY, YEARLY = map(MoneyRate, ("hour", "day", "year"))
