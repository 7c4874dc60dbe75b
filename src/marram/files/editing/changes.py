"""Changes to a study's data, and the same changes to its text."""

from collections.abc import Mapping
from typing import Any

from marram.errors import MarramError
from marram.files.editing.spans import read_data
from marram.files.editing.splicing import rewrite

Path = tuple[str | int, ...]


def value_at(data: Any, path: Path, default: Any = None) -> Any:
    """Return the value at `path`, or `default` if there is none."""
    for key in path:
        listed = isinstance(data, list) and isinstance(key, int) and key < len(data)
        if not listed and not (isinstance(data, Mapping) and key in data):
            return default
        data = data[key]
    return data


def with_value(data: Any, path: Path, value: Any) -> Any:
    """Return a copy of `data` with `value` at `path`. The position after a list's end appends."""
    if not path:
        return value
    key, inner = path[0], with_value(value_at(data, path[:1]), path[1:], value)
    if isinstance(key, int):
        items = data if isinstance(data, list) else []
        return [*items[:key], inner, *items[key + 1 :]]
    return {**(data if isinstance(data, Mapping) else {}), key: inner}


def without(data: Any, path: Path) -> Any:
    """Return a copy of `data` that has nothing at `path`."""
    parent = value_at(data, path[:-1])
    if isinstance(parent, list):
        return with_value(data, path[:-1], [v for i, v in enumerate(parent) if i != path[-1]])
    if isinstance(parent, Mapping):
        return with_value(data, path[:-1], {k: v for k, v in parent.items() if k != path[-1]})
    return data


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
