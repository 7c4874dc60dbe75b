"""Where each key of a plan was written, looked up only when it is asked for."""

from collections.abc import Iterator, Mapping
from typing import Any

from marram.errors import Place
from marram.schema.document import Items, Map, Mark, place_of
from marram.schema.paths import Path
from marram.schema.sections.components import ONLY_MODE


class Places(Mapping[Path, Place]):
    """Takes paths as the model has them: through `like`, into copies, and by a sole mode's name."""

    def __init__(self, document: Map, file: str | None):
        self._document, self._file = document, file

    def __getitem__(self, path: Path) -> Place:
        raw: Any = self._document
        mark: Mark = None
        for key in self._as_written(path):
            present = key in raw if isinstance(raw, Map) else key in range(_length(raw))
            if not present:
                raise KeyError(path)
            raw, mark = raw[key], raw.marks[key]
        return place_of(mark, self._file)

    def _as_written(self, path: Path) -> Path:
        components = self._document.get("components")
        if len(path) < 2 or path[0] != "components" or not isinstance(components, Map):
            return path
        name = str(path[1]) if path[1] in components else str(path[1]).rpartition("#")[0]
        entry, rest = components.get(name), path[2:]
        if isinstance(entry, Map) and entry.get("modes") is None:
            rest = rest[2:] if rest[:2] == ("modes", ONLY_MODE) else rest
        return ("components", name, *rest)

    def __iter__(self) -> Iterator[Path]:
        pending: list[tuple[Path, Any]] = [((), self._document)]
        while pending:
            path, raw = pending.pop()
            for key in raw if isinstance(raw, Map) else range(_length(raw)):
                yield (*path, key)
                pending.append(((*path, key), raw[key]))

    def __len__(self) -> int:
        return sum(1 for _ in self)


def _length(raw: Any) -> int:
    return len(raw) if isinstance(raw, Items) else 0
