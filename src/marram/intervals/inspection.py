"""The delay-time model: inspections catch defects before they become breakdowns."""

import numpy as np

from marram.intervals.cases import Numbers, Rows
from marram.intervals.curve import NEGLIGIBLE, Curve, tidy

_SMALLEST_TERM = 1e-13
_MOST_AT_ONCE = 500_000  # terms held in memory


class Inspection(Curve):
    """The goals `cost` and `downtime`, which share one form.

    value = (per_inspection + per_breakdown × N + per_defect × D) / (T + inspection_takes), where
    D is the defects found in an interval T and N = λT − D the breakdowns. D is concave in T for
    any delay time, so the curve has at most one dip.
    """

    @property
    def per_inspection(self) -> Numbers:
        cases = self.cases
        mishaps = cases["false_alarms"] * cases["defect_cost"]
        mishaps += cases["causes_failure"] * self.per_breakdown
        return cases["inspection_cost"] + cases["inspection_takes"] + mishaps

    @property
    def per_breakdown(self) -> Numbers:
        return self.cases["failure_cost"] + self.cases["breakdown_takes"]

    def typical(self) -> Numbers:
        median = self.cases.quantile(0.5)
        return np.where((median > 0) & np.isfinite(median), median, 1.0)

    def parts(self, intervals: Numbers) -> tuple[Numbers, Numbers]:
        never = np.isinf(intervals)
        hours = np.where(never, self.typical(), intervals) if never.any() else intervals
        breakdowns, found = self.outcomes(hours, ~never)
        cycle = hours + self.cases["inspection_takes"]
        planned = (self.per_inspection + self.cases["defect_cost"] * found) / cycle
        unplanned = np.where(never, self.cases["defect_rate"], breakdowns / cycle)
        return np.where(never, 0.0, planned), self.per_breakdown * unplanned

    def outcomes(self, intervals: Numbers, wanted: Rows) -> tuple[Numbers, Numbers]:
        """Return the mean breakdowns and defects found in an interval, at least where `wanted`."""
        caught = np.minimum(self._caught(intervals)[0], intervals)
        return self.cases["defect_rate"] * (intervals - caught), self.cases["defect_rate"] * caught

    def best(self, longest: Numbers) -> Numbers:
        dip = tidy(self.crossing(lambda rows, t: self.take(rows)._slope(t), self.typical()))
        neglect = self.per_breakdown * self.cases["defect_rate"]
        worthwhile = self.value(dip) < (1 - NEGLIGIBLE) * neglect
        return np.minimum(np.where(worthwhile, dip, np.inf), longest)

    def _slope(self, intervals: Numbers) -> Numbers:
        """Return a rising function with the sign of the curve's slope."""
        caught, growth = self._caught(intervals)
        rate, stop = self.cases["defect_rate"], self.cases["inspection_takes"]
        gain = self.per_breakdown - self.cases["defect_cost"]
        rise = self.per_breakdown * stop + gain * (caught - (intervals + stop) * growth)
        return rate * rise / self.per_inspection - 1

    def _caught(self, intervals: Numbers) -> tuple[Numbers, Numbers]:
        """Return D/λ and its derivative.

        With S the integral of the delay's survival, D/λ is r·S(T) if a missed defect is lost, and
        r² Σ (1 − r)ⁿ⁻¹ S(nT) if later inspections have their chance.
        """
        if intervals.ndim > 1:
            layers = [self._caught(layer) for layer in intervals]
            return np.array([area for area, _ in layers]), np.array([rise for _, rise in layers])
        finds = self.cases["finds"]
        area, rise = self.cases.integrated_sf(intervals), self.cases.sf(intervals)
        again = (self.cases["lost"] == 0) & (finds > 0) & (finds < 1)
        rows, done, count = np.flatnonzero(again), 1, 3
        while rows.size:
            cases, miss = self.cases.take(rows), 1 - finds[rows]
            count = max(min(count, _MOST_AT_ONCE // rows.size), 1)
            n = np.arange(done + 1.0, done + count + 1)[:, None]
            areas, survival = (
                cases.integrated_sf(n * intervals[rows]),
                cases.sf(n * intervals[rows]),
            )
            weights = miss ** (n - 1)
            area[rows] += (weights * areas).sum(axis=0)
            rise[rows] += (weights * n * survival).sum(axis=0)
            # Once few defects are left, S has stopped growing and the rest is a geometric series.
            rest = weights[-1] * miss
            more = rest * survival[-1] > _SMALLEST_TERM
            area[rows] += np.where(more, 0.0, areas[-1] * rest / finds[rows])
            rows, done, count = rows[more], done + count, count + count // 2 + 1
        factor = np.where(again, finds**2, finds)
        return factor * area, factor * rise
