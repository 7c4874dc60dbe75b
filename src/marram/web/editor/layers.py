"""A study's values as they take effect, and the least that must be written to change one.

A value may come from a template, a table, the study's text or an alternative. An edit goes into
the text, or into the alternative that is being edited, and lies over the rest.
"""

from collections.abc import Mapping
from functools import cached_property
from typing import Any

from marram.schema.maps import Record
from marram.schema.merging import (
    MACHINES,
    OTHER_SPELLING,
    holds_ids,
    is_job,
    look_up,
    overlaid,
    whole_part,
    with_like,
)
from marram.schema.paths import Path, value_at, with_value, without
from marram.schema.sections.jobs import as_job, is_bare
from marram.schema.sections.study import STUDY


class Layers:
    """One state of a study. Its methods that edit return the data of the new text."""

    def __init__(
        self, data: Mapping[str, Any], tabled: Mapping[str, Any], alternative: str | None = None
    ):
        self.data, self.tabled, self.alternative = data, tabled, alternative
        self.prefix: Path = () if alternative is None else ("alternatives", alternative)
        self.own: Mapping[str, Any] = as_map(value_at(data, self.prefix))
        self._names: dict[Path, list[str]] = {}
        self._machines: dict[tuple[str, str], Any] = {}

    @cached_property
    def document(self) -> Mapping[str, Any]:
        """Every layer but `like`."""
        return overlaid(self.tabled, self.data, self.own if self.prefix else {})

    def value(self, path: Path) -> Any:
        """Return the value in effect at `path`, or None."""
        data: Any = self.document
        if len(path) > 1 and path[0] in MACHINES:
            section, name = str(path[0]), str(path[1])
            if (section, name) not in self._machines:
                self._machines[section, name] = with_like(data, section, name)
            data = {section: {name: self._machines[section, name]}}
        return look_up(data, path)

    def names(self, *path: str | int) -> list[str]:
        """Return the keys of the map in effect at `path`."""
        if path not in self._names:
            entries = as_map(self.value(path)).items()
            self._names[path] = [key for key, value in entries if value is not None]
        return self._names[path]

    def titles(self, section: str) -> dict[str, str]:
        """Return the ids of a section's entries, each with its name or else nothing."""
        names = {key: self.value((section, key, "name")) for key in self.names(section)}
        return {key: name if isinstance(name, str) else "" for key, name in names.items()}

    def is_own(self, path: Path) -> bool:
        """Whether the value is written in the layer that edits go to."""
        return look_up(self.own, whole_part(path)) is not None

    def differs(self, path: Path) -> bool:
        """Whether the alternative being edited gives, or takes away, the value at `path`."""
        gone = self.value(path) is None and self._base.value(path) is not None
        return gone or self.is_own(path)

    @cached_property
    def _base(self) -> "Layers":
        return Layers(self.data, self.tabled)

    def put(self, path: Path, value: Any) -> Mapping[str, Any]:
        """Set a value. None takes back one's own, or else deletes the one from beneath."""
        whole = whole_part(path)
        if rest := path[len(whole) :]:
            old = self.value(whole)
            value = without(old, rest) if value is None else with_value(old, rest, value)
            value = None if value in ([], {}) else value
        return self._write(whole, value, clear=value is None and not self.is_own(whole))

    def remove(self, path: Path) -> Mapping[str, Any]:
        """Leave no value at `path`, not even one from beneath."""
        return self._write(path, None, clear=True)

    def reset(self, path: Path) -> Mapping[str, Any]:
        """Take back whatever this layer says at `path`."""
        return self._write(path, None, clear=False)

    def after(self, data: Mapping[str, Any]) -> "Layers":
        """Return the layers of an edit's result, to make another."""
        return Layers(data, self.tabled, self.alternative)

    def _write(self, path: Path, value: Any, *, clear: bool) -> Mapping[str, Any]:
        own, written = self.own, _as_spelled(self.own, path)
        jobs = {path[:n]: value_at(own, path[:n]) for n in range(1, len(path)) if is_job(path[:n])}
        for job, before in jobs.items():  # a permanent repair stands within a temporary one
            if before is not None:
                own = with_value(own, job, as_job(before))
        record = STUDY.at(path[:-1])
        key = record.keys.get(str(path[-1])) if isinstance(record, Record) else None
        if value is not None and key and key.replaces and path[0] in MACHINES:
            own = without(own, (*path[:-1], key.replaces))
        lifted = self._pruned(without(own, written), written)
        beneath = self._with(lifted).value(path)
        if value == beneath or (value is None and not clear):
            own = lifted
        else:
            own = with_value(own, written, value)
        for job, before in reversed(jobs.items()):
            after = as_map(value_at(own, job))
            was_short = before is None or is_bare(before)
            if was_short and list(after) == ["takes"] and after["takes"] is not None:
                own = with_value(own, job, after["takes"])  # short, as it was
        return self._with(own).data

    def _with(self, own: Mapping[str, Any]) -> "Layers":
        return self.after(with_value(self.data, self.prefix, own))

    def _pruned(self, own: Mapping[str, Any], path: Path) -> Mapping[str, Any]:
        """Drop the maps left empty above `path`, but not an entry that nothing else defines."""
        for depth in range(len(path) - 1, 0, -1):
            above = path[:depth]
            if value_at(own, above) not in ({}, None):
                break
            less = without(own, above)
            is_entry = holds_ids(above[:-1]) and above[0] not in ("optimize", "optimise")
            if is_entry and self._with(less).value(above) is None:
                break
            own = less
        return own


def as_map(value: Any) -> Mapping[str, Any]:
    """Return `value` if it is a map, and else an empty one: a draft may hold anything."""
    return value if isinstance(value, Mapping) else {}


def as_list(value: Any) -> list[Any]:
    """Return `value` as a list, of one item if it is a single value."""
    return value if isinstance(value, list) else [] if value is None else [value]


def _as_spelled(data: Any, path: Path) -> Path:
    """Return `path` with each key spelled as `data` already spells it."""
    spelled: Path = ()
    for key in path:
        other = OTHER_SPELLING.get(key, key)
        spelled += (other if other in as_map(value_at(data, spelled)) else key,)
    return spelled
