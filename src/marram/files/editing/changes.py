"""Set, delete or rename one key in a study's text."""

from typing import Any

from marram.errors import MarramError
from marram.files.editing.spans import read_data
from marram.files.editing.splicing import rewrite
from marram.schema.paths import Path, value_at, with_value, without


def set_at(text: str, path: Path, value: Any) -> str:
    """Return a study's text with `value` at `path`."""
    return rewrite(text, with_value(read_data(text), path, value))


def delete_at(text: str, path: Path) -> str:
    """Return a study's text without the entry at `path`."""
    return rewrite(text, without(read_data(text), path))


def rename_at(text: str, path: Path, name: str) -> str:
    """Return a study's text with the key at `path` renamed. What refers to it is unchanged."""
    data = read_data(text)
    parent = value_at(data, path[:-1], {})
    if name != path[-1] and name in parent:
        raise MarramError(f'There is already a "{name}".', "Choose another name.")
    renamed = {name if key == path[-1] else key: value for key, value in parent.items()}
    return rewrite(text, with_value(data, path[:-1], renamed))
