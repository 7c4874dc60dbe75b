"""What is fitted: censored lives, histories of repairable machines, and where they came from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from marram.errors import NOWHERE, MarramError, Place

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class Lives:
    """Rows of `count` lives, each watched from age `entry`, that ended between two ages.

    | row               | lower          | upper          |
    | failure           | its age        | its age        |
    | suspension        | its age        | infinity       |
    | interval-censored | last seen good | found failed   |
    | left-censored     | 0, or `entry`  | found failed   |
    """

    lower: Array
    upper: Array
    count: Array
    entry: Array

    @classmethod
    def between(
        cls,
        lower: ArrayLike,
        upper: ArrayLike,
        count: ArrayLike | None = None,
        entry: ArrayLike | None = None,
    ) -> "Lives":
        """Return checked lives from the two ends of each. Rows with a count of 0 are dropped."""
        low, high = np.asarray(lower, dtype=float), np.asarray(upper, dtype=float)
        counts = np.ones(low.shape) if count is None else np.asarray(count, dtype=float)
        start = np.zeros(low.shape) if entry is None else np.asarray(entry, dtype=float)
        if low.ndim != 1 or not low.shape == high.shape == counts.shape == start.shape:
            raise MarramError("The lists of lives differ in length.", "Give one value a life.")
        if entry is not None:
            low = np.where((low == 0) & (high > start) & np.isfinite(high), start, low)
        _require(np.isfinite(low) & (low >= 0), "an age is negative or isn't a number")
        _require(high >= low, "the interval ends before it starts")
        _require(np.isfinite(counts) & (counts >= 0), "the count is negative or isn't a number")
        _require((start >= 0) & (start <= low), "the entry age isn't between 0 and the life's end")
        lives = cls(low, high, counts, start)
        return lives if counts.all() else lives.select(counts > 0)

    @classmethod
    def of(
        cls,
        times: ArrayLike,
        failed: ArrayLike | None = None,
        count: ArrayLike | None = None,
        entry: ArrayLike | None = None,
    ) -> "Lives":
        """Return checked lives that ended at `times`: failures, or suspensions if not `failed`."""
        ages = np.asarray(times, dtype=float)
        if failed is None:
            return cls.between(ages, ages, count, entry)
        if np.shape(failed) != ages.shape:
            raise MarramError("The lists of lives differ in length.", "Give one value a life.")
        upper = np.where(np.asarray(failed, dtype=bool), ages, np.inf)
        return cls.between(ages, upper, count, entry)

    @classmethod
    def pooled(cls, parts: Sequence["Lives"]) -> "Lives":
        """Return the lives of all `parts` together."""
        names = ("lower", "upper", "count", "entry")
        return cls(*(np.concatenate([getattr(part, name) for part in parts]) for name in names))

    def select(self, rows: NDArray[np.bool_] | NDArray[np.intp]) -> "Lives":
        """Return the rows that a mask or an array of positions picks."""
        return Lives(self.lower[rows], self.upper[rows], self.count[rows], self.entry[rows])

    def __len__(self) -> int:
        return len(self.lower)

    @cached_property
    def exact(self) -> Mask:
        """Which rows failed at a known age."""
        return self.lower == self.upper

    @cached_property
    def suspended(self) -> Mask:
        """Which rows were still working when last seen."""
        return self.upper == np.inf

    @cached_property
    def bracketed(self) -> Mask:
        """Which rows failed at an unknown age: left- or interval-censored."""
        return ~(self.exact | self.suspended)

    @cached_property
    def failures(self) -> int:
        """The number that failed, at a known age or not."""
        return round(float(self.count.sum())) - self.suspensions

    @cached_property
    def suspensions(self) -> int:
        """The number that had not failed."""
        return round(float(self.count @ self.suspended))

    @cached_property
    def oldest(self) -> float:
        """The greatest age at which anything was looked at."""
        return float(np.where(self.suspended, self.lower, self.upper).max(initial=0))

    @cached_property
    def complete(self) -> bool:
        """Whether every life was watched from new to a failure at a known age."""
        return bool(self.exact.all() and not self.entry.any())


def _require(sound: Mask, fault: str) -> None:
    if not sound.all():
        raise MarramError(f"In life {int(np.argmin(sound)) + 1}, {fault}.", "Correct that life.")


@dataclass(frozen=True, eq=False)
class History:
    """The ages at which one repairable machine failed, while watched from `start` to `end`.

    If the watch stopped at a failure, `end` equals the last of `failures`.
    """

    name: str
    failures: Array  # ascending; two may be equal
    end: float
    start: float = 0.0
    renewals: tuple[float, ...] = ()  # the ages at which it was overhauled to plan


@dataclass(frozen=True, eq=False)
class Members:
    """The vessels, or the sister machines, that a group's lives came from."""

    names: Sequence[str]
    labels: NDArray[np.intp]  # for each row of the lives, its place in `names`
    are_vessels: bool


@dataclass(frozen=True, eq=False)
class Group:
    """The records of one kind of item."""

    name: str  # "all" when the records aren't grouped
    lives: Lives | None = None  # None when the file holds only histories
    histories: Sequence[History] = ()  # from work orders, also beside lives, to show up a trend
    sources: Mapping[str, Lives] = field(default_factory=dict)  # `lives` by vessel or file
    place: Place = NOWHERE  # named when the group is refused
    members: Sequence[Members] = ()  # each with more than one


@dataclass(frozen=True)
class SetAside:
    """Rows that were left out for one reason."""

    reason: str
    count: int
    lines: tuple[int, ...] = ()  # the first few


@dataclass(frozen=True)
class Reading:
    """How one file was read."""

    file: str  # its name, never an absolute path
    rows: int  # of data, with those set aside
    notes: tuple[str, ...] = ()  # sentences: format, layout, columns, codes, unit, end of watch
    set_aside: tuple[SetAside, ...] = ()
    sha256: str = ""


@dataclass(frozen=True, eq=False)
class Records:
    """Everything read for one fit."""

    groups: Sequence[Group]
    readings: Sequence[Reading] = ()
    unit: str = "h"  # hours, unless the lives aren't times at all, such as "cycles" or "km"
    warnings: tuple[str, ...] = ()
    vessels: tuple[str, ...] = ()  # those named in a column


@dataclass(frozen=True, eq=False)
class WearPath:
    """The readings of one life of one unit, in order."""

    unit: str
    ages: Array
    values: Array
    from_new: bool  # its ages count from when it was new, and not just from its first reading
    is_present: bool  # the unit is still in this life


@dataclass(frozen=True, eq=False)
class WearRecords:
    """Everything read for a fit of wear."""

    groups: Mapping[str, Sequence[WearPath]]
    limit: float
    measure: str  # the heading of the readings
    readings: Sequence[Reading]
    unit: str
    warnings: tuple[str, ...]
