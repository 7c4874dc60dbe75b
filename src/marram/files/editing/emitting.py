"""New values as YAML, in the compact style of a study typed by hand."""

import json
import re
from collections.abc import Mapping
from typing import Any

from marram.files.editing.spans import Bare
from marram.files.yaml_reader import NULLS

WIDTH = 100
_SAFE = re.compile(r"(?:[\w./+(<$€£]|-(?=\S))(?:[^,\[\]{}:#?]|(?<=\S)#|:(?=\w))*(?<!\s)")
_NOT_TEXT = re.compile(r"[-+.\d][\d_.:eE+-]*|0[xo]\w+|[-+]?\.(inf|nan)|true|false|yes|no", re.I)
_JSON_LITERAL = re.compile(r"-?(0|[1-9]\d*)(\.\d+)?([eE][-+]?\d+)?|true|false")


def as_data(value: Any) -> Any:
    """Return `value` with its numbers and flags as the text that stands for them."""
    if isinstance(value, Mapping):
        return {as_data(key): as_data(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [as_data(item) for item in value]
    if value is None or isinstance(value, str):
        return value
    return Bare(str(value).lower().removesuffix(".0"))


def inline(value: Any, strict: bool = False) -> str:
    """Return `value` on one line: as JSON, if `strict`."""
    if isinstance(value, dict):
        pairs = (f"{key_text(key, strict)}: {inline(item, strict)}" for key, item in value.items())
        return "{" + ", ".join(pairs) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(inline(item, strict) for item in value) + "]"
    if value is None:
        return "null"
    if strict:
        bare = isinstance(value, Bare) and bool(_JSON_LITERAL.fullmatch(value))
    else:
        bare = bool(_SAFE.fullmatch(value)) and value.isprintable() and value not in NULLS
        bare = bare and not value.startswith(("---", "..."))
        bare = bare and (isinstance(value, Bare) or not _NOT_TEXT.fullmatch(value))
    return str(value) if bare else _yaml_string(value)


def key_text(key: str, strict: bool = False) -> str:
    """Return a map's key as it is written."""
    return _yaml_string(key) if strict else inline(key)


def entry(key: str | None, value: Any, column: int) -> str:
    """Return an entry of an indented map, or of a list if `key` is None, starting at `column`."""
    lead = "-" if key is None else f"{key_text(key)}:"
    line = f"{lead} {inline(value)}"
    if not value or not isinstance(value, dict | list):
        return line
    section = column == 0 and isinstance(value, dict)
    if column + len(line) <= WIDTH and not section:
        return line
    gap = " " if key is None else "\n" + " " * (column + 2)
    return lead + gap + indented(value, column + 2)


def indented(value: dict[str, Any] | list[Any], column: int) -> str:
    """Return a map or list an entry a line, starting at `column`."""
    pairs = value.items() if isinstance(value, dict) else [(None, item) for item in value]
    return ("\n" + " " * column).join(entry(key, item, column) for key, item in pairs)


def _yaml_string(text: str) -> str:
    def escaped(char: str) -> str:
        return f"\\u{ord(char):04x}" if ord(char) < 0x10000 else f"\\U{ord(char):08x}"

    return "".join(
        c if c.isprintable() else escaped(c) for c in json.dumps(text, ensure_ascii=False)
    )
