"""Plain data by path. Nothing is changed in place."""

from collections.abc import Mapping
from typing import Any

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
