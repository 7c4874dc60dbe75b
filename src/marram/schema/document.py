"""A study as plain data that remembers where each value was written. Scalars are text."""

from collections.abc import Mapping
from dataclasses import replace
from numbers import Integral, Real
from typing import Any

from marram.distributions import Distribution
from marram.errors import MarramError, Place
from marram.schema.limits import MAX_DEPTH

# A cell's Place, or (the parent's mark, key, line), which is much cheaper to make. None is the top.
Mark = Place | tuple[Any, str | int, int | None] | None


class Map(dict[str, Any]):
    """A map, with a mark for each key. It isn't changed once made, so it can be shared."""

    __slots__ = ("deleted", "marks")

    def __init__(self) -> None:
        self.marks: dict[str, Mark] = {}
        self.deleted: frozenset[str] = frozenset()  # keys whose null did delete something

    def put(self, key: str, raw: Any, mark: Mark) -> "Map":
        self[key] = raw
        self.marks[key] = mark
        return self

    def without(self, *keys: str) -> "Map":
        """Return a copy that lacks `keys`."""
        copy = Map()
        copy.update(self)
        copy.marks.update(self.marks)
        copy.deleted = self.deleted
        for key in keys:
            copy.pop(key, None)
        return copy


class Items(list[Any]):
    """A list, with a mark for each item."""

    __slots__ = ("marks",)

    def __init__(self) -> None:
        self.marks: list[Mark] = []

    def put(self, raw: Any, mark: Mark) -> "Items":
        self.append(raw)
        self.marks.append(mark)
        return self


def place_of(mark: Mark, file: str | None) -> Place:
    """Return the place that a mark in the study `file` stands for."""
    line = mark[2] if isinstance(mark, tuple) else 1
    keys: list[str | int] = []
    while isinstance(mark, tuple):
        keys.insert(0, mark[1])
        mark = mark[0]
    if mark is None:
        return Place(file, line, path=tuple(keys))
    return replace(mark, path=(*mark.path, *keys)) if keys else mark


def from_python(data: Any, mark: Mark, depth: int = 0) -> Any:
    """Return a program's dicts, lists and numbers as if they had been read from a file."""
    if depth > MAX_DEPTH:
        raise MarramError(f"The changes are nested more than {MAX_DEPTH} deep.", "Use groups.")
    if isinstance(data, Distribution):
        data = data.to_study()
    if isinstance(data, Mapping):
        made = Map()
        for key, inner in data.items():
            at = (mark, str(key), None)
            made.put(str(key), from_python(inner, at, depth + 1), at)
        return made
    if isinstance(data, list | tuple):
        items = Items()
        for index, inner in enumerate(data):
            items.put(from_python(inner, (mark, index, None), depth + 1), (mark, index, None))
        return items
    if isinstance(data, bool):
        return str(data).lower()
    if isinstance(data, Real) and not isinstance(data, Integral):
        return repr(float(data))
    return None if data is None else str(data)


def to_python(raw: Any) -> Any:
    """Return a document's maps and lists as plain dicts and lists."""
    if isinstance(raw, dict):
        return {key: to_python(inner) for key, inner in raw.items()}
    return [to_python(inner) for inner in raw] if isinstance(raw, list) else raw


def from_draft(data: Any) -> Any:
    """Return the editor's data as a document with no places, and with YAML's `<<` applied."""
    if isinstance(data, list):
        items = Items()
        for item in data:
            items.put(from_draft(item), None)
        return items
    if not isinstance(data, Mapping):
        return data
    made, models = Map(), data.get("<<")
    for model in reversed(models) if isinstance(models, list) else [models]:
        for key, value in from_draft(model).items() if isinstance(model, Mapping) else ():
            made.put(key, value, None)
    for key, value in data.items():
        if key != "<<":
            made.put(key, from_draft(value), None)
    return made
