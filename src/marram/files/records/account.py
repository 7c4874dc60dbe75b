"""What is told about the reading: notes, rows set aside and warnings, file by file."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from pathlib import PurePath

import numpy as np
from numpy.typing import NDArray

from marram.errors import Place
from marram.files.tables import Sheet
from marram.lifedata.data import Reading, SetAside
from marram.wording import counted

# Where a row came from, as one number: its file's place in the list, then its line.
Origins = NDArray[np.int64]
_FILE_STEP = 1 << 32
_LINES_KEPT = 20
_OR_ENCODING = "Or set encoding to its code page, as in --set encoding=cp1253 for Greek."


class Account:
    """The account of reading several tables together."""

    def __init__(self, sheets: Sequence[Sheet]) -> None:
        self.sheets = sheets
        names = [PurePath(sheet.file).name for sheet in sheets]
        if len({sheet.file for sheet in sheets}) < len(sheets):
            names = [f"{name}, {sheet.name}" for name, sheet in zip(names, sheets, strict=True)]
        if len(set(names)) < len(names):
            names = [PurePath(*PurePath(sheet.file).parts[-2:]).as_posix() for sheet in sheets]
        if len(set(names)) < len(names):
            names = [f"{name} ({number})" for number, name in enumerate(names, 1)]
        self.files = names
        self.warnings: list[str] = []
        self._notes: list[list[str]] = [[] for _ in sheets]
        self._aside: list[dict[str, list[int]]] = [defaultdict(list) for _ in sheets]
        for index, sheet in enumerate(sheets):
            named = f', sheet "{sheet.name}"' if sheet.name else ""
            self.note(f"Read as {sheet.how}{named}.", index)
            for reason, lines in sheet.skipped.items():
                self._aside[index][reason] += lines
            for doubt in sheet.doubts:
                self.warn(f"{doubt.cause} {doubt.remedy} {_OR_ENCODING}", index)

    def origins(self, file: int, sheet: Sheet) -> Origins:
        """Return where each row of `sheet`, which is all or part of that file, came from."""
        return sheet.lines + file * _FILE_STEP

    def file_and_line(self, origin: int) -> tuple[str, int]:
        """Return the name of the file that a row came from, and its line."""
        return self.files[origin // _FILE_STEP], origin % _FILE_STEP

    def place(self, origin: int) -> Place:
        """Return the place of a row."""
        file, line = divmod(int(origin), _FILE_STEP)
        return replace(self.sheets[file].place(), line=line)

    def note(self, sentence: str, file: int | None = None) -> None:
        """Tell how one file, or every file, was read."""
        for notes in self._notes if file is None else [self._notes[file]]:
            if sentence not in notes:
                notes.append(sentence)

    def warn(self, sentence: str, file: int | None = None) -> None:
        """Tell of something that may make the result wrong."""
        text = sentence if file is None else f"{self.files[file]}: {sentence}"
        if text not in self.warnings:
            self.warnings.append(text)

    def set_aside(self, reason: str, origins: Origins, *, warning: str = "") -> None:
        """Record rows that were left out. A `warning` says what that may do to the result."""
        files, lines = np.divmod(origins, _FILE_STEP)
        for file in np.unique(files).tolist():
            own = lines[files == file].tolist()
            self._aside[file][reason] += own
            if warning:
                self.warn(f"{counted(len(own), 'row')} set aside: {reason}. {warning}", file)

    def readings(self) -> list[Reading]:
        """Return the account of each file."""
        return [
            Reading(
                name,
                len(sheet) + sum(map(len, sheet.skipped.values())),
                tuple(notes),
                tuple(
                    SetAside(reason, len(lines), tuple(sorted(lines)[:_LINES_KEPT]))
                    for reason, lines in aside.items()
                ),
                sheet.checksum,
            )
            for name, sheet, notes, aside in zip(
                self.files, self.sheets, self._notes, self._aside, strict=True
            )
        ]
