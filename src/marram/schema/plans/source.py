"""What a plan was read from: where each key was written, and what a variant of it needs."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from marram.errors import Place
from marram.model import Source, Task
from marram.schema.document import Items, Map, Mark, place_of
from marram.schema.paths import Path
from marram.schema.reading import Files
from marram.schema.sections.components import ONLY_MODE


@dataclass(frozen=True)
class PlanSource(Source):
    files: Files = field(kw_only=True)
    cache: dict[tuple[str, ...], Any] = field(default_factory=dict)  # of the reading
    machines: Map = field(default_factory=Map)  # the `components`, each over what it is like
    past_overhauls: Mapping[str, Task] = field(default_factory=dict)  # the tasks with a last date
    vessels: Mapping[str, "PlanSource"] = field(default_factory=dict)  # of the fleet, once read

    def place(self, *path: str | int) -> Place:
        """Takes the model's paths: through `like`, into copies, and by a sole mode's name."""
        raw: Any = self.document
        mark: Mark = None
        for key in self._as_written(path):
            keys = raw if isinstance(raw, Map) else range(len(raw) if isinstance(raw, Items) else 0)
            if key not in keys:
                break
            is_section = mark is None and key == "components"
            raw, mark = self.machines if is_section else raw[key], raw.marks[key]
        return super().place(*path) if mark is None else place_of(mark, self.file)

    def _as_written(self, path: Path) -> Path:
        if len(path) < 2 or path[0] != "components":
            return path
        name = str(path[1]) if path[1] in self.machines else str(path[1]).rpartition("#")[0]
        entry, rest = self.machines.get(name), path[2:]
        if isinstance(entry, Map) and entry.get("modes") is None:
            rest = rest[2:] if rest[:2] == ("modes", ONLY_MODE) else rest
        return ("components", name, *rest)
