"""Lives and jobs as columns of numbers, and the names that their labels stand for."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from marram.files.records.account import Origins
from marram.files.records.codes import Meanings
from marram.files.tables import Field
from marram.files.tables.grid import Cell, cell_text
from marram.files.tables.quantities import MISSING
from marram.lifedata.data import Array
from marram.wording import name_key

Labels = NDArray[np.int64]
BLANK = 0


class Names:
    """Numbers for the names of one kind of thing. Case and spacing make no difference."""

    def __init__(self, renamed: Mapping[str, str]) -> None:
        self.texts = [""]
        self._renamed = renamed
        self._labels = {"": BLANK}

    def label(self, text: str) -> int:
        """Return the number of a name."""
        key = name_key(text)
        if key in self._renamed:
            text = self._renamed[key]
            key = name_key(text)
        label = self._labels.setdefault(key, len(self.texts))
        if label == len(self.texts):
            self.texts.append(text)
        return label

    def ids(self, columns: Sequence[Field], rows: int) -> Labels:
        """Return `labels`, taking a mark such as `n/a` or `-` for a blank."""
        labels = self.labels(columns, rows)
        marks = [self._labels[mark] for mark in MISSING if mark and mark in self._labels]
        return np.where(np.isin(labels, marks), BLANK, labels) if marks else labels

    def labels(self, columns: Sequence[Field], rows: int) -> Labels:
        """Return each row's number. The name may be spread over several columns, or none."""
        if not columns:
            return constant(BLANK, rows)
        if len(columns) == 1:
            return columns[0].each(lambda cell: self.label(cell_text(cell)), np.int64)
        cells = zip(*(column.each(self._piece, object) for column in columns), strict=True)
        return np.array([self.label(" / ".join(filter(None, row))) for row in cells], np.int64)

    def _piece(self, cell: Cell) -> str:
        text = cell_text(cell)
        return self._renamed.get(name_key(text), text)


@dataclass(frozen=True, eq=False)
class Rows:
    """Arrays of one length, with a place in each for every row."""

    origin: Origins
    group: Labels
    vessel: Labels
    item: Labels
    part: Labels

    def __len__(self) -> int:
        return len(self.origin)

    def take(self, rows: Any) -> Self:
        """Return the rows that a mask or an array of positions picks."""
        size, arrays = len(self.origin[rows]), {f.name: getattr(self, f.name) for f in fields(self)}
        taken = {k: constant(a[0], size) if _is_constant(a) else a[rows] for k, a in arrays.items()}
        return replace(self, **taken)

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        """Return the rows of all `parts`."""
        names = [field.name for field in fields(cls)]
        if len(parts) == 1:
            return parts[0]
        return cls(**{name: _joined([getattr(p, name) for p in parts]) for name in names})

    def labelled(self) -> dict[str, Any]:
        """Return the arrays that every kind of row has."""
        return {field.name: getattr(self, field.name) for field in fields(Rows)}

    def machines(self) -> Labels:
        """Return a number for each row's machine."""
        return paired(self.vessel, self.item)

    @cached_property
    def positions(self) -> Labels:
        """A number for each row's part of a machine: the thing that has lives."""
        return paired(self.machines(), self.part)


@dataclass(frozen=True, eq=False)
class LifeRows(Rows):
    """Lives, as in `lifedata.data.Lives`. `origin` is the row that ended each."""

    lower: Array
    upper: Array
    count: Array
    entry: Array
    began: Array  # moments, or NaN
    ended: Array


@dataclass(frozen=True, eq=False)
class Jobs(Rows):
    """Things that happened to parts."""

    kind: Meanings
    moment: Array  # NaN in records without dates
    reading: Array  # of the counter; NaN where there is none
    new_reading: Array
    order: Labels  # the parent's, if there is one
    notification: Labels
    age: Array  # on the part's clock, once that is known; it goes on through renewals
    gaps: Labels  # how many stretches of unknown length that clock has had so far
    watched_from: Array  # the age from which failures were recorded; minus infinity: the first job


def constant(value: Any, rows: int) -> NDArray[Any]:
    """Return one value for every row, in no memory. Most records leave most columns unused."""
    return np.broadcast_to(value, rows)


def _is_constant(array: NDArray[Any]) -> bool:
    return array.size > 0 and array.strides == (0,)


def _joined(arrays: list[NDArray[Any]]) -> NDArray[Any]:
    filled = [array for array in arrays if array.size]
    if all(map(_is_constant, filled)) and len({array[0].tobytes() for array in filled}) == 1:
        return constant(filled[0][0], sum(map(len, filled)))
    return np.concatenate(arrays)


def paired(first: Labels, second: Labels) -> Labels:
    """Return a number for each different pair."""
    if not second.any():
        return first
    if not first.any():
        return second
    return np.unique(first * (second.max() + 1) + second, return_inverse=True)[1]


def ordered(*keys: NDArray[Any]) -> NDArray[np.intp]:
    """Return the positions that sort by the first key, then the next. NaN comes last."""
    # Complex numbers sort by two keys in one pass, which is quick when they are nearly in order.
    pairs = keys[0].astype(complex)
    pairs.imag = np.where(np.isnan(keys[1]), np.inf, keys[1])
    order = np.argsort(pairs, kind="stable")
    tied = repeats(pairs[order])
    if len(keys) > 2 and tied.any():
        at = np.flatnonzero(tied | np.roll(tied, -1))
        rows = order[at]
        order[at] = rows[np.lexsort((*(key[rows] for key in keys[:1:-1]), np.cumsum(~tied)[at]))]
    return order


def repeats(*keys: NDArray[Any]) -> NDArray[np.bool_]:
    """Return which rows have the same keys as the row before."""
    same = np.ones(len(keys[0]), bool)
    same[:1] = False
    for key in keys:
        same[1:] &= key[1:] == key[:-1]
    return same


def last_of_each(key: NDArray[Any]) -> NDArray[np.bool_]:
    """Return which rows end a run of equal keys."""
    return np.roll(~repeats(key), -1)


def runs(key: NDArray[Any]) -> dict[int, NDArray[np.intp]]:
    """Return the positions of the rows with each key, in order of first appearance."""
    order = np.argsort(key, kind="stable")
    pieces = np.split(order, np.flatnonzero(~repeats(key[order])))[1:]
    return {int(key[piece[0]]): piece for piece in sorted(pieces, key=lambda piece: piece[0])}
