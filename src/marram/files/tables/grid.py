"""Rows of cells as a file holds them, before the headings are found."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from marram.errors import MarramError, Place

MAX_FILE_BYTES = 500_000_000  # also of a workbook once unpacked
MAX_ROWS = 5_000_000
MAX_COLUMNS = 2_000
MAX_CELLS = 25_000_000
MAX_WORKBOOK_CELLS = 15_000_000  # fewer, since a sheet is held whole while it is read

# A float is a number that a workbook stores as one, so its decimal mark is beyond doubt.
Cell = str | float
Row = tuple[int, Sequence[Cell]]  # its line or row number, and its cells


@dataclass(frozen=True)
class Grid:
    """One sheet or table of a file."""

    rows: Iterable[Row]
    form: str  # such as "comma-separated text"
    name: str | None = None
    separator: str | None = None
    hidden: bool = False


def check_size(rows: int, columns: int, place: Place, most_cells: int = MAX_CELLS) -> None:
    """Refuse a table that is over a limit."""
    for size, limit, what in (
        (rows, MAX_ROWS, "rows"),
        (columns, MAX_COLUMNS, "columns"),
        (rows * columns, most_cells, "cells"),
    ):
        if size > limit:
            raise MarramError(
                f"The table is over the limit of {limit:,} {what}.",
                "Split it, or delete the rows, columns and stray cells that aren't needed.",
                place,
            )


def cell_text(cell: Cell) -> str:
    """Return a cell as text. A whole number has no decimals."""
    return cell if isinstance(cell, str) else f"{cell:.15g}"
