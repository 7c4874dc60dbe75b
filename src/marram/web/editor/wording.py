"""A study's values in a line of text, and back."""

import re
from collections.abc import Mapping
from typing import Any

from marram.files.editing import Bare
from marram.report.formats import listed

_RANGE = re.compile(r"(.+?)\s+to\s+(.+)")
_COMMA = re.compile(r"\s*;\s*|\s*,\s+|,(?!\d{3}(?!\d))")  # 4,000 h is one (refused) value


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
        return {"from": Bare(ends[1]), "to": Bare(ends[2])}
    return list_from(words) or None


def list_from(words: str) -> list[Bare]:
    return [Bare(item) for item in _COMMA.split(words) if item]
