"""What each goal supplies: a value for every interval, and the best interval."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import ClassVar, Self

import numpy as np

from marram.intervals.cases import Cases, Numbers, Rows

NEAR = 1.05  # a value up to this many times the least is near the best
NEGLIGIBLE = 1e-6  # a task that saves a smaller share than this isn't worth doing
SHORTEST = 1e-150  # stands in for an interval of 0

# Of ln T. They double, so that a far root costs few more steps than a near one.
_STEPS = 0.7 * 2.0 ** np.arange(9)


@dataclass(frozen=True, eq=False)
class Curve(ABC):
    """The value of a goal against the interval, for many cases at once.

    An array of intervals has the cases on its last axis. Infinity means that the task is never
    done, and 0 that it is done continuously.
    """

    cases: Cases
    PRECISION: ClassVar[float] = 1e-12  # of an interval that is searched for, relative

    def value(self, intervals: Numbers) -> Numbers:
        """Return each case's value at its interval. A curve with no parts has its own."""
        planned, unplanned = self.parts(intervals)
        return planned + unplanned

    @abstractmethod
    def best(self, longest: Numbers) -> Numbers:
        """Return each case's best interval up to `longest`."""

    @abstractmethod
    def typical(self) -> Numbers:
        """Return a time of the right order for each case, from which to search."""

    def parts(self, intervals: Numbers) -> tuple[Numbers, ...]:
        """Return the planned and the unplanned part of the value, if it has parts."""
        return ()

    def loss(self, values: Numbers) -> Numbers:
        """Return values in the form in which less is better."""
        return values

    def take(self, rows: Rows) -> Self:
        """Return the curves of the cases in `rows`."""
        return replace(self, cases=self.cases.take(rows))

    def for_variants(self, variants: Cases) -> Self:
        """Return the curves of the cases that the sensitivity tries."""
        return replace(self, cases=variants)

    def near_best(self, best: Numbers) -> tuple[Numbers, Numbers]:
        """Return the ends of the unbroken range round `best` in which the loss is near its own.

        This suits a curve with one dip.
        """
        limit = NEAR * self.loss(self.value(best))
        start = np.where(np.isfinite(best) & (best > 0), best, self.typical())

        def excess(rows: Rows, intervals: Numbers) -> Numbers:
            return self.loss(self.take(rows).value(intervals)) - limit[rows]

        low = self.crossing(lambda rows, t: -excess(rows, np.minimum(t, best[rows])), start)
        # Beyond the best, a curve never rises above its value with no task at all.
        ends = self.loss(self.value(np.full(len(best), np.inf))) > limit
        ends &= best < self.cases["at_most"]
        high = self.crossing(lambda rows, t: excess(rows, np.maximum(t, best[rows])), start, ends)
        return low, high

    def crossing(
        self,
        rising: Callable[[Rows, Numbers], Numbers],
        start: Numbers,
        wanted: Rows | None = None,
    ) -> Numbers:
        """Return the interval at which `rising(rows, intervals)` passes zero, for each case.

        It is 0 where the function is always positive, and infinite where it never is or the case
        isn't `wanted`.
        """
        found = np.full(len(start), np.inf)
        every = rows = np.arange(len(start)) if wanted is None else np.flatnonzero(wanted)
        above = np.zeros(len(start), bool)
        above[rows] = rising(rows, start[rows]) > 0
        near, far = start.copy(), start.copy()
        for step in _STEPS:
            if not rows.size:
                break
            near[rows] = far[rows]
            far[rows] = start[rows] * np.exp(np.where(above[rows], -step, step))
            rows = rows[(rising(rows, far[rows]) > 0) == above[rows]]
        found[rows[above[rows]]] = 0.0
        crossed = np.setdiff1d(every, rows, assume_unique=True)
        found[crossed] = self.root(rising, crossed, near[crossed], far[crossed])
        return found

    def root(
        self, function: Callable[[Rows, Numbers], Numbers], rows: Rows, one: Numbers, other: Numbers
    ) -> Numbers:
        """Return where `function` changes sign between two intervals, for the cases in `rows`."""
        from scipy.optimize.elementwise import find_root

        if not rows.size:
            return np.empty(0)

        def between(share: Numbers, index: Rows) -> Numbers:
            # Written so that each end is met exactly: the sign there may hang on the last digit.
            return one[index] ** (1 - share) * other[index] ** share

        def bounded(share: Numbers, index: Rows) -> Numbers:
            return np.clip(function(rows[index], between(share, index)), -1e300, 1e300)

        index = np.arange(len(rows))
        tolerances = {"xatol": self.PRECISION, "xrtol": 0.0, "fatol": 0.0}
        return between(
            find_root(bounded, (0.0, 1.0), args=(index,), tolerances=tolerances).x, index
        )


def tidy(intervals: Numbers) -> Numbers:
    """Round away the digits that a search leaves in doubt, so that 1,000 h comes out as that."""
    return np.array([float(f"{hours:.10g}") for hours in intervals.tolist()])
