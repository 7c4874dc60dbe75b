"""Age replacement: renew an item at an age, or when it fails if that is sooner."""

import numpy as np

from marram.distributions.names import MIXTURE
from marram.intervals.cases import Numbers, Rows
from marram.intervals.curve import NEAR, NEGLIGIBLE, SHORTEST, Curve, tidy

_CHANCES = 1 / (1 + np.exp(-np.linspace(-27, 27, 64)))[:, None]
# An item whose life is exactly the replacement age fails first.
_JUST_BEFORE = 1 - 1e-7


class Replacement(Curve):
    """The goal `replacement`: value = (planned_cost × R + failure_cost × F) / ∫R.

    A fixed or empirical life gives a dip just before each of its values. Every other family's
    hazard rises at most once, which gives one dip at most, though the curve may then fall again.
    A mixture of two has at most two.
    """

    def typical(self) -> Numbers:
        return np.maximum(self.cases.quantile(0.5), SHORTEST)

    def parts(self, intervals: Numbers) -> tuple[Numbers, Numbers]:
        cases, ages = self.cases, np.maximum(intervals, SHORTEST)
        # Far below the mean, some families' integrals are all rounding error.
        survival = cases.sf(ages)
        service = np.where(survival > 1 - 1e-9, ages, cases.integrated_sf(ages))
        planned, failed = cases["planned_cost"] * survival, cases["failure_cost"] * cases.cdf(ages)
        return planned / service, failed / service

    def best(self, longest: Numbers) -> Numbers:
        dips = self._lives() * _JUST_BEFORE if self._stepped else self._smooth_dips()
        values = np.where(dips <= longest, self.value(dips), np.inf)
        least, cases = values.argmin(axis=0), np.arange(len(longest))
        worthwhile = values[least, cases] < (1 - NEGLIGIBLE) * self.value(longest)
        return np.where(worthwhile, tidy(dips[least, cases]), longest)

    def near_best(self, best: Numbers) -> tuple[Numbers, Numbers]:
        limit, ages = NEAR * self.value(best), self._landmarks()
        outside, cases = self.value(ages) > limit, np.arange(len(best))

        def excess(rows: Rows, intervals: Numbers) -> Numbers:
            return self.take(rows).value(intervals) - limit[rows]

        left = np.where(outside & (ages < best), ages, 0.0).max(axis=0)
        after = np.minimum(np.where(ages > left, ages, np.inf).min(axis=0), best)
        low, rows = np.where(left > 0, np.inf, 0.0), cases[(left > 0) & np.isfinite(after)]
        low[rows] = self.root(excess, rows, left[rows], after[rows])

        right = np.where(outside & (ages > best), ages, np.inf).min(axis=0)
        before = np.maximum(np.where(ages < right, ages, 0.0).max(axis=0), best)
        high, rows = right.copy(), cases[np.isfinite(right)]
        high[rows] = self.root(excess, rows, before[rows], right[rows])
        return low, np.maximum(high * (_JUST_BEFORE if self._stepped else 1), best)

    @property
    def _stepped(self) -> bool:
        return self.cases.family in ("fixed", "empirical")

    def _lives(self) -> Numbers:
        """Return each value that a fixed or empirical life can take."""
        cases = self.cases
        values = np.unique(cases.values)[:, None] if cases.values else cases["value"][None, :]
        return (values + cases["threshold"]) * cases["stretch"]

    def _landmarks(self) -> Numbers:
        """Return rising ages, close enough that the curve is smooth and simple between them."""
        if self._stepped:
            lives = self._lives()
            ages = np.sort(np.vstack([lives * _JUST_BEFORE, lives / _JUST_BEFORE**0.01]), axis=0)
        else:
            ages = np.clip(self._quantiles(), SHORTEST, 1 / SHORTEST)
        return np.vstack([ages[0] * 1e-30, ages, ages[-1] * 1e30])

    def _quantiles(self) -> Numbers:
        cases = self.cases
        if cases.family != MIXTURE:
            return cases.quantile(_CHANCES)
        # The mixture's own would skip the gap between its populations, where the dip is.
        own = [
            cases[f"scale{n}"] * (-np.log1p(-_CHANCES)) ** (1 / cases[f"shape{n}"])
            for n in ("", "2")
        ]
        return np.sort(np.vstack(own) + cases["threshold"], axis=0) * cases["stretch"]

    def _smooth_dips(self) -> Numbers:
        """Return the earliest age of failure, and the ages at which the curve turns up."""
        ages = self._landmarks()[:-1]
        rising = self._slope(ages) > 0
        turns = rising[1:] & ~rising[:-1]
        dips, places = [np.maximum(self.cases.quantile(0.0), SHORTEST)], [turns.argmax(axis=0)]
        if self.cases.family == MIXTURE:
            places.append(len(turns) - 1 - turns[::-1].argmax(axis=0))
        rows = np.flatnonzero(turns.any(axis=0) & ~rising[0])
        for place in places:
            dips.append(np.full(len(place), np.inf))
            ends = ages[place[rows], rows], ages[place[rows] + 1, rows]
            dips[-1][rows] = self.root(lambda rows, t: self.take(rows)._slope(t), rows, *ends)
        return np.vstack(dips)

    def _slope(self, ages: Numbers) -> Numbers:
        """Return a function with the sign of the curve's slope."""
        cases = self.cases
        wear = cases.hazard(ages) * np.minimum(cases.integrated_sf(ages), ages) - cases.cdf(ages)
        return (cases["failure_cost"] / cases["planned_cost"] - 1) * wear - 1
