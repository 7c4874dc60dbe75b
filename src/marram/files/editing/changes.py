"""Set or delete one key in a study's text."""

from typing import Any

from marram.files.editing.spans import read_data
from marram.files.editing.splicing import rewrite
from marram.schema.paths import Path, with_value, without


def set_at(text: str, path: Path, value: Any) -> str:
    """Return a study's text with `value` at `path`."""
    return rewrite(text, with_value(read_data(text), path, value))


def delete_at(text: str, path: Path) -> str:
    """Return a study's text without the entry at `path`."""
    return rewrite(text, without(read_data(text), path))
