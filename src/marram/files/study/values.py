"""The kinds of value in a study. Each can be read, merged, and described in JSON Schema."""

import re
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any

from marram import units
from marram.errors import NOWHERE, MarramError
from marram.files.study.document import Mark
from marram.files.study.reading import TooMuch, Value
from marram.wording import quoted

Schema = dict[str, Any]

_FLAGS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}
# Nobody pads a decimal with zeros to three places, but half of Europe writes thousands so.
_THOUSANDS = re.compile(r"(?<![\d.])[1-9]\d{0,2}\.\d\d0(?![\d.eE]| ?%)")
_NEVER_THOUSANDS = ("shape", "mu", "sigma", "weight")
_BARE = re.compile(r"[\d.]*[1-9][\d.]*")
_WITH_UNIT = re.compile(r"[\d.]+ ?([a-z]+)\.?")


class Kind:
    """Anything at all, given as its Value. Subclasses read something in particular."""

    name: str | None = None  # of its definition in the schema, if it is used in many places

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

    def read(self, value: Value) -> tuple[Any, ...]:
        items = value.items()
        if len(items) < self._least:
            raise MarramError("The list is too short.", f"List at least {self._least}.")
        if isinstance(self.kind, Scalar) and not self.kind.is_text:
            warn_of_lost_unit(items)
        return tuple(self.kind(item) for item in items)

    def describe(self, definitions: Schema) -> Schema:
        item = self.kind.schema(definitions)
        return {"anyOf": [{"type": "array", "items": item, "minItems": self._least}, item]}


class Scalar(Kind):
    """One value, whose text `parse` reads. `is_text` says that it is never a figure."""

    def __init__(
        self, parse: Callable[[str], Any], schema: Schema | None = None, *, is_text: bool = False
    ):
        self.parse, self.is_text = lru_cache(maxsize=4096)(parse), is_text
        self._schema = schema or {"type": ["number", "string"]}

    def read(self, value: Value) -> Any:
        if isinstance(value.raw, str):
            parsed = self.parse(value.raw)
            if not self.is_text and "." in value.raw:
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


class _Choice(Scalar):
    def __init__(self, words: tuple[str, ...]):
        super().__init__(lambda text: "_".join(text.lower().split()), is_text=True)
        self._words, self._schema = words, {"enum": list(words)}

    def read(self, value: Value) -> str:
        word: str = super().read(value)
        if word not in self._words:
            near = value.reading.nearest(word, self._words)
            guess = f'Did you mean "{near}"? ' if near else ""
            remedy = f"{guess}The choices are: {', '.join(self._words)}."
            raise MarramError(f"{quoted(value.raw)} isn't one of the choices.", remedy)
        return word


class Reference(Scalar):
    """The id of an entry in another section."""

    def __init__(self, section: str):
        super().__init__(str, {"type": ["string", "number", "boolean"]}, is_text=True)
        self._section = section

    def read(self, value: Value) -> str:
        name: str = super().read(value)
        if not value.reading.partial and name not in value.reading.names[self._section]:
            value.unknown(self._section.removesuffix("s"), value.reading.names[self._section])
        return name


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


def choice(*words: str) -> Scalar:
    """Return the kind that is one of `words`."""
    return _Choice(words)


def whole(least: int = 0, most: int = 10**9) -> Scalar:
    """Return the kind that is a whole number from `least` to `most`."""

    def parse(text: str) -> int:
        number = units.parse_number(text)
        exact = int(text) if text.isascii() and text.isdigit() else int(number)
        if not number.is_integer() or not least <= exact <= most:
            cause = f"{quoted(text)} isn't a whole number from {least:,} to {most:,}."
            raise MarramError(cause, "Give a whole number in that range.")
        return exact

    return Scalar(parse, {"type": "integer", "minimum": least, "maximum": most})


def above_zero(parse: Callable[[str], float]) -> Callable[[str], float]:
    """Return `parse`, refusing zero and less."""

    def checked(text: str) -> float:
        if (number := parse(text)) <= 0:
            raise MarramError(f"{quoted(text)} isn't above zero.", "Give a value above zero.")
        return number

    return checked


def _amount(text: str) -> float:
    if (number := units.parse_number(text)) < 0:
        raise MarramError(f"{quoted(text)} is negative.", "Give a value of zero or more.")
    return number


def _flag(text: str) -> bool:
    if text.lower() not in _FLAGS:
        raise MarramError(f"{quoted(text)} is neither true nor false.", "Write true or false.")
    return _FLAGS[text.lower()]


ANYTHING = Kind()
TEXT = Scalar(str, {"type": ["string", "number", "boolean"]}, is_text=True)
FLAG = Scalar(_flag, {"type": "boolean"}, is_text=True)
NUMBER = Scalar(units.parse_number, {"type": "number"})
AMOUNT = Scalar(_amount, {"type": "number", "minimum": 0})
POSITIVE = Scalar(above_zero(units.parse_number), {"type": "number", "exclusiveMinimum": 0})
SHARE = Scalar(units.parse_share, {"type": ["number", "string"], "minimum": 0, "maximum": 1})
DURATION = Scalar(units.parse_duration, {"type": ["number", "string"], "minimum": 0})
INTERVAL = Scalar(
    above_zero(units.parse_duration), {"type": ["number", "string"], "exclusiveMinimum": 0}
)
RATE = Scalar(units.parse_rate, {"type": ["number", "string"], "minimum": 0})
MONEY_RATE = Scalar(partial(units.parse_rate, bare_ok=False), {"type": "string"})
