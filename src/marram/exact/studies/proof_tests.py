"""A hidden failure that is tested on fixed dates, long after the start.

Each test that finds the mode failed begins a new cycle: a repair, a life, and a wait for a test.
The chance of being down at a given time after a test is the number of such moments that a cycle
spends down, over the number of tests in a cycle.
"""

from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction
from functools import cached_property, lru_cache
from math import gcd, lcm

import numpy as np

from marram.exact.curves import Chances, area, product
from marram.exact.studies.modes import FailureMode
from marram.exact.studies.shocks import repair_knots

Array = np.ndarray
_MOST_TIMES = 400  # worked out one by one; more are read from a table
_MOST_TESTS = 500  # in one repair, summed one by one
_TERMS = 128  # tests summed one by one; later ones are integrated
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(6)
_EARLY = np.array([0.0, 1e-3, 1e-2, 0.1, 0.4])  # shares of the interval: lives can begin abruptly


class Tested:
    """One mode's chances, by the time since its last test."""

    def __init__(self, mode: FailureMode):
        assert mode.test is not None
        self._mode, self._test = mode, mode.test
        every = mode.test.every
        repair = None if mode.test.renews else mode.repair
        self._repair = repair
        self._delays, self._weights = np.array([mode.mean_repair if repair else 0.0]), np.ones(1)
        if repair and repair.type != "fixed" and mode.mean_repair > 0:
            self._weights = _WEIGHTS / 2
            self._delays = repair.quantile((_NODES + 1) / 2)
            self._delays *= mode.mean_repair / (self._delays @ self._weights)
        alive = self._life(every * np.arange(_TERMS)[:, None] - self._delays).up @ self._weights
        self._starts = every * np.arange(min(int(np.sum(alive > 1e-14)) + 1, _TERMS))
        self._tail = self._starts[-1] + every / 2 - self._delays @ self._weights
        later = area(lambda times: self._life(self._tail + times).up) if alive[-1] > 1e-14 else 0.0
        self._has_tail = later > 0
        self._cycle = alive.sum() + later / every + 1 / mode.test.finds - 1
        # Scaled to the exact count, since a life may have steps or peaks that its density misses.
        since, weights = gauss(np.append(breaks(mode), every))
        self._scale, self._flat = 1.0, 0.0
        found = self.after_test(since).rate @ weights
        wanted = (self._life(np.array(every)).down if mode.test.renews else 1 / self._cycle) / every
        self._scale, self._flat = (wanted / found, 0.0) if found > 0 else (0.0, wanted)

    def _life(self, times: Array) -> Chances:
        mode = self._mode
        down, up, rate = mode.after(mode.pace * np.maximum(times, 0), from_new=True)
        begun = times >= 0
        return Chances(down * begun, np.where(begun, up, 1.0), product(rate, mode.pace * begun))

    def after_test(self, since: Array) -> Chances:
        if self._test.renews:
            down, up, rate = self._life(since)
            return Chances(down, up, rate * self._scale + self._flat)
        if len(since) > _MOST_TIMES:
            grid, *table = self._table
            unseen, rate = (np.interp(since, grid, each) for each in table)
        else:
            unseen, rate = self._failed_since(since)
        down = unseen + 1 / self._test.finds - 1
        if self._repair:
            tests = min(int(repair_knots(self._mode)[-1] / self._test.every) + 1, _MOST_TESTS)
            down += sum(self._repair.sf(since + n * self._test.every) for n in range(tests))
            if tests == _MOST_TESTS and self._mode.mean_repair < np.inf:
                done = self._repair.integrated_sf(since + (tests - 0.5) * self._test.every)
                down += np.maximum(self._mode.mean_repair - done, 0) / self._test.every
        down = np.clip(down / self._cycle, 0, 1)
        return Chances(down, 1 - down, rate / self._cycle * self._scale + self._flat)

    @cached_property
    def _table(self) -> tuple[Array, Array, Array]:
        grid = self._test.every * np.linspace(0, 1, 1500) ** 2
        grid = np.union1d(grid, np.append(breaks(self._mode), self._delays % self._test.every))
        return grid, *self._failed_since(grid + 1e-9)

    def _failed_since(self, since: Array) -> tuple[Array, Array]:
        """Return the chance that a cycle's failure comes this soon after a test, and its slope."""
        unseen, rate = np.zeros((2, len(since)))
        for delay, weight in zip(self._delays, self._weights, strict=True):
            before = self._life(self._starts[:, None] - delay)
            now = self._life(self._starts[:, None] - delay + since)
            change = np.where(before.down < 0.5, now.down - before.down, before.up - now.up)
            unseen += weight * change.sum(0)
            rate += weight * now.rate.sum(0)
        if self._has_tail:
            unseen += since * self._life(self._tail + since / 2).up / self._test.every
            rate += self._life(self._tail + since).up / self._test.every
        return unseen, rate


_tested = lru_cache(maxsize=1024)(Tested)


def on_test(mode: FailureMode, times: Array) -> Chances:
    """Return the chances of a tested mode at `times`."""
    assert mode.test is not None
    since = (times - mode.test.first) % mode.test.every
    return _tested(replace(mode, age=0.0, test=replace(mode.test, first=0.0))).after_test(since)


def breaks(mode: FailureMode) -> Array:
    """Return the times after a test between which the mode's chances are smooth."""
    assert mode.test is not None
    points = np.append(_EARLY * mode.test.every, repair_knots(mode))
    if mode.wears and mode.life and mode.life.type in ("fixed", "empirical", "uniform"):
        lives = np.add(mode.life.parameters, mode.life.threshold) / mode.pace
        points = np.append(points, lives + (0.0 if mode.test.renews else mode.mean_repair))
    return np.unique(points % mode.test.every)


def gauss(edges: Array) -> tuple[Array, Array]:
    """Return times, and weights that average over all the cells between `edges`."""
    half = np.diff(edges)[:, None] / 2
    weights = (half * _WEIGHTS).ravel()
    return (edges[:-1, None] + half * (1 + _NODES)).ravel(), weights / weights.sum()


def whole_cycle(modes: Iterable[FailureMode], most: int) -> tuple[Array, Array, bool]:
    """Return times and weights that average over the cycle in which all the tests repeat.

    Past `most` times they are only a sample, and the last value is false.
    """
    marks = {
        (mode.test.every, tuple(mode.test.first + breaks(mode))) for mode in modes if mode.test
    }
    if not marks:
        return np.zeros(1), np.ones(1), True
    periods = [Fraction(every).limit_denominator(3600) for every, _ in marks]
    above = lcm(*(period.numerator for period in periods))
    cycle = min(above, 10**13) / gcd(*(period.denominator for period in periods))
    cycle = min(cycle, 1e9)
    cycle = max(cycle, *(every for every, _ in marks))
    if cycle < 1e9 and sum(cycle / e * len(points) for e, points in marks) <= 4 * most:
        dates = [np.add.outer(e * np.arange(round(cycle / e)), points) for e, points in marks]
        edges = np.unique(np.round(np.concatenate([d.ravel() for d in dates]) % cycle, 7))
        if len(edges) * len(_NODES) <= most:
            return *gauss(np.union1d(edges, [0.0, cycle])), True
    golden = (np.arange(0.5, most) * (5**0.5 - 1) / 2) % 1
    return golden * cycle, np.full(most, 1 / most), False
