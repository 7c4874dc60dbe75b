"""Rename or remove an entry of a study, wherever the study names it."""

import re
from collections.abc import Mapping
from typing import Any

from marram.files.editing.changes import Path
from marram.files.editing.merging import holds_ids

# The keys whose values, or whose maps' keys, name entries of each section.
_NAMED_BY = {
    "components": {"like", "components", "first"},
    "templates": {"like"},
    "groups": set(),
    "tasks": {"includes"},
    "parts": {"parts"},
    "crews": {"crew"},
    "phases": {"when", "at", "voyage", "delivered_in"},
    "modes": {"modes", "mode"},
}
_MEMBERS = {"series", "parallel", "of", "any", "all"}
_GATES = {"k_of_n", "standby", "network", "fails_if", "at_least"}


def renamed(study: Mapping[str, Any], section: str, old: str, new: str | None) -> dict[str, Any]:
    """Return a study's data with an entry of `section` under a new name.

    With no new name it is removed, also from lists. A single value that names it, such as a
    job's `crew`, is left for the reader to report, since dropping it would change the results.
    """
    return _Renaming(section, old, new).within(study, ())


class _Renaming:
    def __init__(self, section: str, old: str, new: str | None):
        self.section, self.old, self.new = section, old, new
        self.keys = _NAMED_BY.get(section, set())

    def within(self, data: Any, path: Path) -> Any:
        if isinstance(data, list):  # causes, or the optimiser's choices
            return [self.within(item, (*path, index)) for index, item in enumerate(data)]
        if not isinstance(data, Mapping):
            return data
        data = {key: self._entry(key, value, path) for key, value in data.items()}
        is_modes = self.section == "modes" and len(path) == 3 and path[2] == "modes"
        return self._rekeyed(data) if path == (self.section,) or is_modes else data

    def _entry(self, key: str, value: Any, path: Path) -> Any:
        if path == ("alternatives",) or (key == "vary" and len(path) == 1):
            return self.within(value, ())  # shaped like a study
        if path == ("groups",) or (key in ("system", "needs") and not holds_ids(path)):
            return self._node(value)
        if key in self.keys and not holds_ids(path):
            if not isinstance(value, Mapping):
                return value if key == "first" else self._names(value)
            if path and key in ("first", "parts"):
                return self._rekeyed(value)
        return self.within(value, (*path, key))

    def _name(self, name: Any) -> Any:
        if not isinstance(name, str):
            return name
        copy = self.section == "components" and re.fullmatch(re.escape(self.old) + r"(#\d+)", name)
        if copy:
            return self.new and self.new + copy[1]
        return self.new if name == self.old else name

    def _names(self, value: Any) -> Any:
        if isinstance(value, list):
            return [self._names(item) for item in value if self._stays(item)]
        return self._name(value) or value

    def _stays(self, name: Any) -> bool:
        return name is None or self._name(name) is not None

    def _rekeyed(self, data: Mapping[str, Any]) -> dict[str, Any]:
        return {self._name(key): value for key, value in data.items() if self._stays(key)}

    def _node(self, node: Any) -> Any:
        is_member = self.section in ("components", "groups")
        if isinstance(node, list):
            return [self._node(item) for item in node if not is_member or self._stays(item)]
        if not isinstance(node, Mapping):
            return self._names(node) if is_member else node
        changed = dict(node)
        for key, value in node.items():
            if key in _MEMBERS | _GATES:
                changed[key] = self._node(value)
            elif key == "need" and self.section == "phases" and isinstance(value, Mapping):
                changed[key] = self._rekeyed(value)
            elif key == "links" and is_member and isinstance(value, list):
                links = (ends if isinstance(ends, list) else [ends] for ends in value)
                changed[key] = [self._node(ends) for ends in links if all(map(self._stays, ends))]
        return changed
