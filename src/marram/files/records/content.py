"""What a column holds, whatever its heading says."""

import re
from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import NDArray

from marram.files.records import words
from marram.files.records.job_words import affirmed, event_of
from marram.files.records.mapping import code_key
from marram.files.tables import Field
from marram.files.tables.bulk import as_lines, has_text
from marram.files.tables.dates import ORDERS, parse_date
from marram.files.tables.grid import Cell, cell_text
from marram.files.tables.quantities import is_missing, split_quantity
from marram.lifedata.data import Array, Mask
from marram.wording import folded

SLACK = 48.0  # hours: dates have no time of day, and readings are written down a day late

_SAMPLE = 200  # different cells
_STEPS = 2000  # from one of a machine's rows to the next
_LEAST_DUTY = 0.01


def sample(field: Field) -> list[Cell]:
    """Return enough of a column's different, filled cells to tell what it holds."""
    return [cell for cell in field.distinct[:_SAMPLE] if not is_missing(cell)]


def share_of(field: Field, test: Callable[[str], object]) -> float:
    """Return the share of a column's different cells whose text passes a test."""
    cells = sample(field)
    return sum(bool(test(cell_text(cell))) for cell in cells) / max(len(cells), 1)


def holds_dates(field: Field) -> bool:
    """Say whether a column mostly holds dates that are written as such."""

    def is_date(text: str) -> bool:
        written = re.search(r"\d", text) and not re.fullmatch(r"\d+[.,]?\d*", text)
        return bool(written) and any(parse_date(text, order) < np.inf for order in ORDERS)

    return share_of(field, is_date) > 0.5


def holds_numbers(field: Field) -> bool:
    """Say whether a column mostly holds numbers."""
    return share_of(field, re.compile(r"[-+]?[.,]?\d").match) > 0.5 and not holds_dates(field)


def holds_flags(field: Field) -> bool:
    """Say whether a column holds only yes, no and blanks."""
    return share_of(field, lambda text: code_key(text) in words.YES | words.NO) == 1


def holds_job_words(field: Field) -> bool:
    """Say whether much of a column tells of work done or of faults."""
    return share_of(field, event_of) >= 0.4


def mentions(field: Field, phrases: re.Pattern[str]) -> Mask:
    """Return which rows have one of some phrases, and don't deny it."""
    whole = as_lines(field.distinct)
    if not has_text(field.distinct) or (whole and not phrases.search(folded(whole))):
        return np.zeros(len(field.codes), bool)
    return field.each(lambda cell: bool(phrases.search(affirmed(cell_text(cell)))))


def rough_number(cell: Cell) -> float:
    """Return a cell's number, the larger if it has two readings. For judging, never for results."""
    readings = (split_quantity(cell, mark) for mark in ("point", "comma"))
    return max((found[0] for found in readings if found), default=np.nan)


def rough_moments(field: Field) -> Array:
    """Return the moments of the first rows, and NaN for the rest, likewise."""
    some = field.only(np.arange(len(field.codes)) < _STEPS)
    readings = [some.each(partial(parse_date, order=order), float) for order in ORDERS[:2]]
    moments = min(readings, key=lambda found: np.isinf(found).sum())
    return np.append(moments, np.full(len(field.codes) - len(moments), np.nan))


class Steps:
    """Some of a table's rows, each machine's in order of date."""

    def __init__(self, machines: NDArray[np.integer], moments: Array):
        rows = np.flatnonzero(np.isfinite(moments))
        self._rows = rows[np.lexsort((moments[rows], machines[rows]))][:_STEPS]
        self._machines, self._hours = machines[self._rows], moments[self._rows] / 3600

    def of(self, field: Field) -> tuple[Array, Array, Array]:
        """Return, for each step, a column's number after it, its rise, and the hours passed."""
        cells = map(field.distinct.__getitem__, field.codes[self._rows].tolist())
        values = np.fromiter(map(rough_number, cells), float, len(self._rows))
        read = np.isfinite(values)
        rises, hours = np.diff(values[read]), np.diff(self._hours[read])
        steps = (np.diff(self._machines[read]) == 0) & (hours > 0)
        return values[read][1:][steps], rises[steps], hours[steps]

    def counting(self, field: Field) -> float:
        """Return the share of steps at which a column rises as an hour counter would.

        It is 0 if there are too few steps to tell, or the column hardly moves.
        """
        _, rises, hours = self.of(field)
        sound = (rises >= 0) & (rises <= hours + SLACK)
        moves = (rises > 0).sum() * 2 >= len(rises) and rises[
            sound
        ].sum() >= _LEAST_DUTY * hours.sum()
        return float(sound.mean()) if len(rises) >= 3 and moves else 0.0

    def is_counter(self, field: Field) -> bool:
        """Say whether a column is like a counter, but for a few slips and resets."""
        return self.counting(field) >= 0.8
