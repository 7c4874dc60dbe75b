"""A table with headings, which remembers where each cell came from."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from marram.errors import Fault, Place
from marram.files.tables.grid import Cell, cell_text
from marram.files.tables.headings import heading_key, split_unit
from marram.wording import shorten

FAULTS_SHOWN = 10  # of one kind in one column


@dataclass(frozen=True, eq=False)
class Field:
    """A column. A cell that many rows share is kept, and later parsed, once."""

    heading: str  # as written; a repeat gets " #2", and a blank one is "column 3"
    distinct: Sequence[Cell]
    codes: NDArray[np.int32]  # each row's index into `distinct`
    lines: NDArray[np.int64]
    origin: Place
    comma_separated: bool = False

    @cached_property
    def name(self) -> str:
        """The heading without its unit."""
        return split_unit(self.heading)[0]

    @cached_property
    def unit(self) -> str | None:
        """The heading's unit: s, min, h, d, w, mo, y, or whatever else stands in brackets."""
        return split_unit(self.heading)[1]

    @cached_property
    def recurs(self) -> bool:
        """Whether any two rows have the same cell."""
        return len(self.distinct) < len(self.codes) or len(set(self.distinct)) < len(self.codes)

    def texts(self) -> list[str]:
        """Return each row's cell as trimmed text, which is how ids must be read."""
        texts: list[str] = self.each(cell_text, object).tolist()
        return texts

    def each(self, function: Callable[[Cell], Any], dtype: Any = bool) -> NDArray[Any]:
        """Return `function` of each row's cell."""
        return np.fromiter(map(function, self.distinct), dtype, len(self.distinct))[self.codes]

    def place(self, row: int | None = None) -> Place:
        """Return where the column is, or its cell in `row` (from 0)."""
        line = None if row is None else int(self.lines[row])
        return replace(self.origin, line=line, column=self.heading)

    def text(self, row: int) -> str:
        """Return one cell as text."""
        return cell_text(self.distinct[self.codes[row]])

    def first_row(self, code: int) -> int:
        """Return the first row that holds `distinct[code]`."""
        return int(np.argmax(self.codes == code))

    def faults(self, wrong: NDArray[np.bool_], cause: str, remedy: str) -> list[Fault]:
        """Return a fault for each of the first `wrong` rows. `{}` in `cause` is the cell."""
        rows = np.flatnonzero(wrong)
        faults = [
            Fault(cause.replace("{}", shorten(self.text(row))), remedy, self.place(row))
            for row in rows[:FAULTS_SHOWN].tolist()
        ]
        if len(rows) > FAULTS_SHOWN:
            more = f"The same goes for {len(rows) - FAULTS_SHOWN:,} more of the rows."
            faults.append(Fault(more, place=self.place()))
        return faults

    def only(self, keep: NDArray[np.bool_]) -> "Field":
        """Return the column with only the rows marked."""
        if keep.all():
            return self
        return replace(self, codes=self.codes[keep], lines=self.lines[keep]).pruned()

    def pruned(self) -> "Field":
        """Return the column without the cells that no row holds."""
        used = np.bincount(self.codes, minlength=len(self.distinct)) > 0
        distinct = [cell for cell, wanted in zip(self.distinct, used, strict=True) if wanted]
        renumbered = (np.cumsum(used) - 1).astype(np.int32)[self.codes]
        return replace(self, distinct=distinct, codes=renumbered)


@dataclass(frozen=True, eq=False)
class Sheet:
    """A table, and an account of how it was read."""

    file: str
    name: str | None  # None for a text file
    fields: tuple[Field, ...]
    lines: NDArray[np.int64]  # each row's line in the file, or row in the sheet
    heading_line: int | None
    how: str  # such as "semicolon-separated text in Windows-1252"
    skipped: dict[str, list[int]] = field(default_factory=dict)  # reason: lines
    doubts: tuple[Fault, ...] = ()  # to pass on as warnings
    checksum: str = ""  # SHA-256 of the file

    def __len__(self) -> int:
        return len(self.lines)

    def place(self, row: int | None = None) -> Place:
        """Return where the table is, or its `row` (from 0)."""
        return Place(self.file, None if row is None else int(self.lines[row]), self.name)

    def find(self, *headings: str) -> list[Field]:
        """Return the columns with any of `headings`, whatever their case, spacing and unit."""
        keys = {heading_key(heading) for heading in headings}
        return [f for f in self.fields if keys & {heading_key(f.heading), heading_key(f.name)}]

    def only(self, keep: NDArray[np.bool_]) -> "Sheet":
        """Return the table with only the rows marked."""
        fields = tuple(column.only(keep) for column in self.fields)
        return replace(self, fields=fields, lines=self.lines[keep])
