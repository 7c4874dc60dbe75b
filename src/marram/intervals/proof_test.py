"""Proof tests for a hidden failure, as seldom as a target allows."""

import numpy as np

from marram.intervals.cases import Numbers, Rows
from marram.intervals.curve import NEAR, SHORTEST, Curve, tidy

_INSIDE = 1 - 1e-9  # so that rounding never leaves the value a hair short of its target


class Target(Curve):
    """The goal `availability`, and `on_demand`, which is the same with no time out of service.

    value = W F / (λ [T + inspection_takes + repair_takes × repairs]), where F = 1 − exp(−λT) and W
    is the long-run chance of working just after a test. For a perfect test W is 1 and repairs is F.
    """

    def typical(self) -> Numbers:
        return 0.2 / self.cases["failure_rate"]

    def value(self, intervals: Numbers) -> Numbers:
        hours, rate = np.maximum(intervals, SHORTEST), self.cases["failure_rate"]
        failed = -np.expm1(-rate * hours)
        finds, harms = self.cases["finds"], self.cases["causes_failure"]
        unfound = (1 - finds) * (harms + (1 - harms) * failed)
        working = (1 - harms) * finds / (finds + unfound)
        down = (1 - working) + working * failed  # just before a test
        repairs = finds * down + self.cases["false_alarms"] * (1 - down)
        cycle = hours + self.cases["inspection_takes"] + self.cases["repair_takes"] * repairs
        return np.minimum(working * failed / (rate * cycle), 1.0)

    def loss(self, values: Numbers) -> Numbers:
        return 1 - values

    def best(self, longest: Numbers) -> Numbers:
        peak = self._peak()
        reachable = self.value(peak) > self.cases["target"]
        start = np.maximum(peak, self.typical())
        last = self.crossing(
            lambda rows, t: self._shortfall(rows, np.maximum(t, peak[rows])), start, reachable
        )
        return np.minimum(np.where(reachable, last * _INSIDE, peak), longest)

    def near_best(self, best: Numbers) -> tuple[Numbers, Numbers]:
        """Where the target is met, return the intervals that meet it with few more tests."""
        met = self.value(best) >= self.cases["target"]
        low, high = best / NEAR, best.copy()
        short = met & (self.value(low) < self.cases["target"])
        rows = np.flatnonzero(short)
        low[rows] = self.root(self._shortfall, rows, low[rows], best[rows])
        if not met.all():
            low[~met], high[~met] = Curve.near_best(self.take(~met), best[~met])
        return low, high

    def _shortfall(self, rows: Rows, intervals: Numbers) -> Numbers:
        return self.cases["target"][rows] - self.take(rows).value(intervals)

    def _peak(self) -> Numbers:
        """Return the interval of greatest availability, at which e^x − 1 − x = λ × test time."""
        rate, takes = self.cases["failure_rate"], self.cases["inspection_takes"]

        def rising(rows: Rows, intervals: Numbers) -> Numbers:
            x = rate[rows] * intervals
            return np.where(x < 1e-6, x * x / 2, np.expm1(x) - x) - rate[rows] * takes[rows]

        peak = self.crossing(rising, np.sqrt(2 * takes / rate), takes > 0)
        peak = np.where(takes > 0, tidy(peak), 0.0)
        mishaps = self.cases["false_alarms"] + self.cases["causes_failure"]
        is_flawed = (self.cases["finds"] < 1) | (mishaps > 0)
        if is_flawed.any():
            peak[is_flawed] = self.take(is_flawed)._flawed_peak()
        return peak

    def _flawed_peak(self) -> Numbers:
        """With no formula for it, find where the value starts to fall."""
        briefest = 1e-7 / self.cases["failure_rate"]  # below it, the slope is lost in rounding

        def falling(rows: Rows, intervals: Numbers) -> Numbers:
            curve, hours = self.take(rows), np.maximum(intervals, briefest[rows])
            return curve.value(hours / 1.001) - curve.value(hours * 1.001)

        peak = self.crossing(falling, self.typical())
        return np.where(np.isfinite(peak), tidy(peak), 0.0)
