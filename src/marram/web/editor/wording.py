"""A study's values in a line of text, and back."""

import re
from collections.abc import Mapping
from typing import Any

from marram.errors import MarramError
from marram.files.editing import Bare
from marram.units import HOURS
from marram.wording import listed

_RANGE = re.compile(r"(.+?)\s+to\s+(.+)")
_SEPARATOR = re.compile(r"\s*;\s*|\s*,\s+|(?<!\d),|,(?!\d)")
_TIGHT_LIST = re.compile(r"\d+,\d+|\d+(,\d+){2,}\s*[a-z]*", re.I)  # 0,1,2 but not 1,5 years
_THOUSANDS = re.compile(r",\d{3}(?!\d)")
_AMOUNT = re.compile(r"(\d*\.?\d+)\s*([a-z]*)\.?", re.I)


def spoken(key: object) -> str:
    return str(key).replace("_", " ")


def in_words(value: Any) -> str:
    """Return any value on one line."""
    if isinstance(value, list):
        return ", ".join(f"({in_words(v)})" if isinstance(v, dict) else in_words(v) for v in value)
    if not isinstance(value, Mapping):
        return "" if value is None else str(value)
    pairs = {key: item for key, item in value.items() if item is not None}
    if "fit" in pairs:
        family = spoken(pairs.get("type", "best fit")).capitalize()
        group = f" ({in_words(pairs['group'])})" if "group" in pairs else ""
        return f"{family} from {in_words(pairs['fit'])}{group}"
    if set(pairs) == {"from", "to"}:
        return f"{in_words(pairs['from'])} to {in_words(pairs['to'])}"
    lead = [spoken(pairs.pop("type")).capitalize()] if "type" in pairs else []
    return ", ".join(lead + [f"{key} {in_words(item)}" for key, item in pairs.items()])


def parts_in_words(parts: Any) -> str:
    if not isinstance(parts, Mapping):
        return in_words(parts)
    needed = {part: in_words(count) for part, count in parts.items() if count is not None}
    return listed(part if count == "1" else f"{count} × {part}" for part, count in needed.items())


def range_from(words: str) -> Any:
    """Read "0 to 4" as a range, and "4000 h, 8000 h, never" as a list of choices."""
    if ends := _RANGE.fullmatch(words):
        return dict(zip(("from", "to"), _with_units([ends[1], ends[2]]), strict=True))
    return list_from(words) or None


def list_from(words: str) -> list[Bare]:
    """Split a list. 4,000 h and 1,5 years each stay one value, for the reader to refuse."""
    tight = _TIGHT_LIST.fullmatch(words) and not _THOUSANDS.search(words)
    return _with_units([item for item in re.split("," if tight else _SEPARATOR, words) if item])


def _with_units(items: list[str]) -> list[Bare]:
    """Read "3, 6, 12 months" as it is said: in a study, the bare numbers would be hours."""
    amounts = [found for found in map(_AMOUNT.fullmatch, items) if found]
    units = [found[2] for found in amounts if found[2]]
    bare = [found[0] for found in amounts if not found[2]]
    if not bare or all(HOURS.get(unit.lower()) == 1 for unit in units):
        return list(map(Bare, items))
    numbers = [float(found[1]) for found in amounts]
    if len(units) > 1 or not amounts[-1][2] or numbers != sorted(numbers):
        raise MarramError(f'The unit of "{bare[0]}" isn\'t clear.', "Give each time its own unit.")
    return [Bare(f"{item} {units[0]}" if item in bare else item) for item in items]
