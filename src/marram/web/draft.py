"""A study being edited: its text, what the reader makes of it, and saving."""

import json
import posixpath
from collections import deque
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import PurePosixPath
from typing import Any

from marram.errors import Fault, MarramError, Place
from marram.files.editing import read_data, rewrite
from marram.files.study import read_study, tabled_document
from marram.files.text import decode, read_bytes
from marram.files.writing import write_whole
from marram.model import Study
from marram.schema.limits import MAX_BYTES
from marram.schema.paths import value_at
from marram.web.folder import Folder
from marram.web.jobs import Job


class ChangedOutside(MarramError):
    """The file is no longer what the draft was made from."""


@dataclass(frozen=True, eq=False)
class Verdict:
    """What the reader said of one text."""

    text: str | None = None
    study: Study | None = None
    faults: tuple[Fault, ...] = ()

    @property
    def warnings(self) -> tuple[str, ...]:
        return self.study.warnings if self.study else ()


class Draft:
    """Held by the server, so that it outlives a reload and is shared by every tab."""

    def __init__(self, folder: Folder, name: str):
        self.folder, self.name = folder, name
        self.text = self._saved = ""
        self.verdict = Verdict()
        self.tabled: Mapping[str, Any] = {}  # what the study's `tables` hold
        self._past: deque[str] = deque(maxlen=200)
        self._future: list[str] = []
        self._checking: Job[Verdict] | None = None
        self._stale = False
        self._stamps: dict[str, Any] = {}  # of the tables and records that it has named
        self._file_changes = 0
        self.load()
        self._past.clear()

    @property
    def data(self) -> dict[str, Any]:
        """The text as plain data."""
        data = read_data(self.text)
        if data is not None and not isinstance(data, dict):
            raise MarramError("This isn't a study.", "A study begins with: marram: 1")
        return data or {}

    @property
    def unsaved(self) -> bool:
        return self.text != self._saved

    @property
    def state(self) -> tuple[str, int]:
        """What differs whenever a result may: the text, and how often its files have changed."""
        return self.text, self._file_changes

    @property
    def can_undo(self) -> bool:
        return bool(self._past)

    @property
    def can_redo(self) -> bool:
        return bool(self._future)

    def change(self, data: Mapping[str, Any]) -> None:
        """Make the text say `data`."""
        self.retype(rewrite(self.text, data))

    def retype(self, text: str, *, same_step: bool = False) -> None:
        """Replace the text. With `same_step`, one undo takes back this change and the last."""
        if text != self.text:
            if not same_step:
                self._past.append(self.text)
            self._future.clear()
            self.text = text

    def undo(self) -> None:
        if self._past:
            self._future.append(self.text)
            self.text = self._past.pop()

    def redo(self) -> None:
        if self._future:
            self._past.append(self.text)
            self.text = self._future.pop()

    def load(self) -> None:
        """Take the text from the file. What it replaces can be had back by undoing."""
        content = self._read()
        decoded = decode(content, file=self.name)
        if decoded.doubtful:
            cause = "The study isn't UTF-8, and saving it from here could garble its names."
            raise MarramError(cause, "Save it as UTF-8 in a text editor first.", Place(self.name))
        self.retype(decoded.text)
        self._saved, self._on_disk, self._encoding = self.text, content, decoded.encoding

    def changed_outside(self) -> bool:
        """Whether another program has changed or removed the file."""
        try:
            return self._read() != self._on_disk
        except MarramError:
            return True

    def follow_file(self) -> bool:
        """Take up a change made outside, unless that loses edits. Return whether one is left."""
        if self._stamps != (stamps := {name: self._stamp(name) for name in self._stamps}):
            self._stamps, self._stale = stamps, True
            self._file_changes += 1
        if not self.changed_outside():
            return False
        if not self.unsaved:
            with suppress(MarramError):
                self.load()
                return False
        return True

    def save(self, *, overwrite: bool = False) -> None:
        """Write the file whole. Unless told to `overwrite`, never over a change made outside."""
        if not overwrite and self.changed_outside():
            cause = "The file was changed or removed outside the workbench."
            raise ChangedOutside(cause, "", Place(self.name))
        content = self._encoded()
        write_whole(self.folder.path(self.name), content)
        self._saved, self._on_disk = self.text, content

    def save_copy(self) -> str:
        """Write the text beside the file under a new name, and return that."""
        path = PurePosixPath(self.name)
        name = self.folder.free_name(path.name, str(path.parent))
        write_whole(self.folder.path(name), self._encoded())
        self._saved = self.text
        return name

    def reference_to(self, name: str) -> str:
        """Return how this study refers to another file of the folder."""
        return posixpath.relpath(f"/{name}", f"/{posixpath.dirname(self.name)}")

    def study(self, text: str) -> Study:
        """Read `text` as this study, with the files that it refers to as they are now."""
        return read_study(text, **self._whereabouts())

    def checked(self) -> bool:
        """Keep the verdict on its way, without waiting for it. Return whether it is up to date."""
        if self._checking and not self._checking.running:
            job, self._checking = self._checking, None
            self.verdict = job.result or Verdict(job.basis, None, job.faults)
            self._watch_files()
        if self._checking is None and (self.verdict.text != self.text or self._stale):
            text, self._stale = self.text, False
            self._checking = Job(lambda _: self._verdict_on(text), basis=text)
        return self._checking is None

    def check_again(self) -> None:
        """Read the study afresh: the records or tables behind it may have changed."""
        self._stale = True

    def read_tables(self, text: str) -> None:
        """Bring `tabled` up to date. It takes a while, so call it outside the event loop."""
        with suppress(MarramError):  # the verdict says why
            tables = value_at(read_data(text), ("tables",))
            alone = json.dumps({"marram": 1, "tables": tables}, ensure_ascii=False)
            found = tabled_document(alone, **self._whereabouts()) if tables else {}
            found = {key: value for key, value in found.items() if key not in ("marram", "tables")}
            if found != self.tabled:
                self.tabled = found

    def _watch_files(self) -> None:
        names = list(self.verdict.study.source.inputs) if self.verdict.study else []
        beside = self.folder.root / posixpath.dirname(self.name)
        names += [str(beside / f.place.file) for f in self.verdict.faults if f.place.file]
        for name in set(names) - set(self._stamps):
            if not name.lower().endswith(posixpath.basename(self.name).lower()):
                self._stamps[name] = self._stamp(name)

    def _stamp(self, name: str) -> Any:
        with suppress(MarramError, OSError):
            return self.folder.stamp(name)

    def _verdict_on(self, text: str) -> Verdict:
        self.read_tables(text)
        return Verdict(text, self.study(text))

    def _whereabouts(self) -> dict[str, Any]:
        beside = self.folder.path(self.name).parent
        return {"file": self.name, "folder": beside, "root": self.folder.root}

    def _read(self) -> bytes:
        return read_bytes(self.folder.file(self.name), limit=MAX_BYTES, file=self.name)

    def _encoded(self) -> bytes:
        text = self.text.replace("\n", "\r\n") if b"\r\n" in self._on_disk else self.text
        if self._encoding == "Windows-1252":  # perhaps wrongly taken for it, so keep its bytes
            with suppress(UnicodeError):
                return text.encode(self._encoding)
        marked = self._on_disk.startswith("\ufeff".encode())
        return text.encode("utf-8-sig" if marked else "utf-8", "replace")
