"""Work on a whole column at once, since a Python step for each of a million cells is slow."""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from itertools import count
from typing import Any

import numpy as np
from numpy.typing import NDArray

from marram.files.tables.grid import Cell

_MANY = 60_000  # different cells
_ONES = str.maketrans("0123456789", "1" * 10)


def numbering() -> defaultdict[Any, int]:
    """Return a dict that gives each new key the next number."""
    return defaultdict(count().__next__)


def numbered(seen: defaultdict[Any, int], cells: Iterable[Hashable]) -> NDArray[np.int32]:
    """Return each cell's number in a `numbering`."""
    return np.fromiter(map(seen.__getitem__, cells), np.int32)


class GrowingColumn:
    """A column that is filled a batch at a time, and keeps each different cell once.

    Once it proves to have few repeats, they are no longer looked for: that is what takes the time.
    """

    def __init__(self, blanks: int = 0) -> None:
        self._seen = numbering()
        self._codes = [numbered(self._seen, [""] * blanks)]
        self._rows = blanks
        self._rest: list[Cell] = []

    def extend(self, cells: Sequence[Cell]) -> None:
        """Add rows."""
        if len(self._seen) > max(_MANY, 0.7 * self._rows):
            self._rest += cells
        else:
            self._codes.append(numbered(self._seen, cells))
            self._rows += len(cells)

    def cells_and_codes(self) -> tuple[list[Cell], NDArray[np.int32]]:
        """Return the cells kept, and each row's index into them."""
        rest = len(self._seen) + np.arange(len(self._rest), dtype=np.int32)
        return [*self._seen, *self._rest], np.concatenate([*self._codes, rest])


def as_lines(cells: Sequence[Cell]) -> str | None:
    """Return the cells, one to a line, unless there are none or one isn't a line of text."""
    try:
        text = "\n".join(cells)  # type: ignore[arg-type]
    except TypeError:
        return None
    return text if text.count("\n") == len(cells) - 1 else None


def has_text(cells: Sequence[Cell]) -> bool:
    """Say whether any cell is text."""
    return any(issubclass(kind, str) for kind in set(map(type, cells)))


def by_shape(cells: Sequence[Cell]) -> dict[str, NDArray[np.intp]] | None:
    """Return where the cells of each shape are. `17.03.2021` has the shape `11.11.1111`."""
    text = as_lines(cells)
    if text is None:
        return None
    shapes = numbering()
    codes = numbered(shapes, text.translate(_ONES).split("\n"))
    places = np.split(np.argsort(codes, kind="stable"), np.cumsum(np.bincount(codes))[:-1])
    return dict(zip(shapes, places, strict=True))


def plain_numbers(cells: Sequence[Cell], mark: str) -> NDArray[np.float64]:
    """Return the cells that are only digits and the decimal `mark`, with NaN for the others."""
    text = as_lines(cells)
    if text is None and not has_text(cells):
        return np.array(cells, float)
    if text is None:
        return np.array([np.nan if isinstance(cell, str) else cell for cell in cells], float)
    others = rf"\n(?![0-9]{{1,30}}(?:[{mark}][0-9]{{1,30}})?\n)[^\n]*(?=\n)"
    text = re.sub(others, "\nnan", f"\n{text}\n").replace(",", ".")
    return np.fromiter(map(float, text.split()), float, len(cells))
