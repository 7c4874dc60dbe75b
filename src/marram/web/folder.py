"""The one folder that the workbench may read and write."""

import os
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import count, islice
from pathlib import Path, PurePosixPath

from marram.errors import Fault, MarramError, Place
from marram.files.text import decode
from marram.files.writing import write_whole

STUDY_ENDINGS = (".yaml", ".yml", ".json")
TABLE_ENDINGS = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods")
TREE_ENDINGS = (".xml",)

_DEEPEST, _MOST_FOLDERS = 3, 500  # so that a home folder lists in a moment
_FORBIDDEN = re.compile(r'[\x00-\x1f<>:"/\\|?*]')
_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)
_STUDY = re.compile(r"""(^|[{,])\s*["']?marram["']?\s*:""", re.MULTILINE)


class Folder:
    """Files are known by their names relative to `root`, with forward slashes."""

    def __init__(self, root: Path):
        if not root.is_dir():
            remedy = "Name a folder that exists; an empty one will do."
            raise MarramError("There is no such folder.", remedy, Place(str(root)))
        self.root = root.resolve()

    def path(self, name: str) -> Path:
        """Return where `name` is, refusing anything that leads outside, by a link or otherwise."""
        path = self.root / name
        # Judged as text first: merely resolving a network path would reach out to its host.
        with suppress(OSError, ValueError):
            inside = Path(os.path.normpath(path)).is_relative_to(self.root)
            if inside and Path(os.path.realpath(path)).is_relative_to(self.root):
                return path
        remedy = "Copy it into the folder, or start the workbench in a folder that holds it."
        raise MarramError("This file is outside the workbench's folder.", remedy, Place(name))

    def name_of(self, name: str) -> str:
        """Return the one name of a file that may be named in several ways."""
        return Path(os.path.normpath(self.path(name))).relative_to(self.root).as_posix()

    def file(self, name: str) -> Path:
        """Return where an existing file is."""
        path = self.path(name)
        with suppress(OSError):
            if path.is_file():
                return path
        raise MarramError("There is no such file.", "It may have been moved.", Place(name))

    def named(self, faults: Iterable[Fault]) -> list[Fault]:
        """Return faults with their files named as the workbench names them."""

        def short(place: Place) -> Place:
            file = Path(place.file or "")
            inside = file.is_relative_to(self.root)
            return replace(place, file=file.relative_to(self.root).as_posix()) if inside else place

        return [replace(fault, place=short(fault.place)) for fault in faults]

    def stamp(self, name: str) -> tuple[int, int]:
        """Return what tells that a file has changed."""
        status = self.file(name).stat()
        return status.st_mtime_ns, status.st_size

    def names(self, endings: tuple[str, ...]) -> list[str]:
        """Return the files with one of these endings."""
        found = []
        for name in self._all():
            if name.lower().endswith(endings):
                with suppress(MarramError):
                    self.file(name)
                    found.append(name)
        return sorted(found, key=str.casefold)

    def studies(self) -> list[str]:
        """Return the files that are studies, and not other YAML or saved results."""
        heads = {name: self.head(name) for name in self.names(STUDY_ENDINGS)}
        return [
            name
            for name, head in heads.items()
            if _STUDY.search(head) and '"warnings"' not in head and ".mapping." not in name
        ]

    def head(self, name: str) -> str:
        """Return the start of a text file, or nothing if it can't be read."""
        with suppress(OSError, MarramError), self.file(name).open("rb") as file:
            return decode(file.read(20_000)).text
        return ""

    def free_name(self, name: str, within: str = "") -> str:
        """Return a name like `name` that any system allows, and that nothing has yet."""
        return next(n for n in _variants(name, within) if not os.path.lexists(self.root / n))

    def add(self, name: str, content: bytes) -> str:
        """Keep an uploaded file without replacing any other, and return the name that it got."""
        for variant in _variants(name, ""):
            if not os.path.lexists(self.root / variant):
                write_whole(self.path(variant), content)
                break
            with suppress(MarramError, OSError):
                there = self.file(variant)
                if there.stat().st_size == len(content) and there.read_bytes() == content:
                    break
        return variant

    def _all(self) -> Iterator[str]:
        for place, folders, files in islice(os.walk(self.root), _MOST_FOLDERS):
            relative = Path(place).relative_to(self.root)
            deeper = len(relative.parts) < _DEEPEST
            folders[:] = sorted(name for name in folders if deeper and not name.startswith("."))
            for name in files:
                if name.isprintable() and not name.startswith((".", "~$")):
                    yield (relative / name).as_posix()


def _variants(name: str, within: str) -> Iterator[str]:
    safe = PurePosixPath(_FORBIDDEN.sub("_", name).strip(" .") or "untitled")
    stem = ("_" if _DEVICE.match(safe.name) else "") + safe.stem[:60]
    for number in count(1):
        mark = "" if number == 1 else f" ({number})"
        yield PurePosixPath(within, f"{stem}{mark}{safe.suffix[:20]}").as_posix()
