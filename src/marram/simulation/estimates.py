"""Means and ratios of tallies, with intervals that stay honest when events are rare."""

import math
from collections.abc import Iterable
from copy import copy
from dataclasses import replace
from statistics import NormalDist

import numpy as np

from marram.results import Estimate
from marram.simulation.kernel.arena import column
from marram.simulation.kernel.structs import Struct
from marram.simulation.totals import Totals

UNSEEN = -math.log(0.025)  # the most events, at 97.5%, to expect when none was seen
Tally = tuple[Struct, str]


def critical_value(count: int, tail: float = 0.025) -> float:
    """Return Student's t for a mean of `count` values (Abramowitz and Stegun 26.7.5)."""
    if count <= 2:
        return 1 / math.tan(math.pi * tail)
    if count == 3:
        return (1 - 2 * tail) / math.sqrt(2 * tail * (1 - tail))
    z, v = -NormalDist().inv_cdf(tail), count - 1
    second = (5 * z**5 + 16 * z**3 + 3 * z) / 96
    third = (3 * z**7 + 19 * z**5 + 17 * z**3 - 15 * z) / 384
    return z + (z**3 + z) / (4 * v) + second / v**2 + third / v**3


def exactly(value: float) -> Estimate:
    return Estimate(value, 0.0, value, value)


def estimate(value: float, se: float, count: int) -> Estimate:
    """Return a mean of `count` values with its 95% interval."""
    value, half = float(value) + 0.0, critical_value(count) * float(se)
    return Estimate(value, float(se), value - half, value + half)


def widened(estimate: Estimate, below: float, above: float) -> Estimate:
    return replace(estimate, ci_low=estimate.ci_low - below, ci_high=estimate.ci_high + above)


def linear(estimate: Estimate, times: float = 1.0, plus: float = 0.0) -> Estimate:
    """Return `times` × estimate + `plus`."""
    ends = sorted(end * times + plus for end in (estimate.ci_low, estimate.ci_high))
    return Estimate(estimate.value * times + plus, estimate.se * abs(times), *ends)


def is_worse(before: Estimate, after: Estimate) -> bool:
    """Say whether a burden has grown by over a twentieth, and beyond noise."""
    grown = after.value - before.value
    return grown > 0.05 * before.value and grown > 2.5 * math.hypot(before.se, after.se)


class Estimator:
    """Makes the estimates of one plan."""

    def __init__(self, totals: Totals, is_random: bool, is_weighted: bool = False):
        """Histories are weighted where rare events are forced."""
        self._is_weighted = is_weighted
        self.count = totals.count
        self._is_random = is_random
        self._t = critical_value(self.count)
        pairs = max(self.count - 1, 1) * self.count
        # One history says nothing of the spread, so the error is taken to be the value itself.
        alone = is_random and self.count == 1
        variances = totals.means**2 if alone else totals.squares / pairs
        self._means: list[float] = totals.means.tolist()
        self._variances: list[float] = (variances * is_random).tolist()
        covariances = np.asarray(totals.products / pairs * is_random).tolist()
        self._covariances = dict(zip(map(tuple, totals.pairs.tolist()), covariances, strict=True))
        self.unseen = min(UNSEEN / self.count, 1.0) * is_random  # chance of what none of them had

    def of_means(self) -> "Estimator":
        """Return the same, for a fleet: its chances are means over vessels, not 0 or 1 each."""
        other = copy(self)
        other._is_weighted = True
        return other

    def value(self, struct: Struct, name: str) -> float:
        return self._means[column(struct, name)]

    def mean(self, struct: Struct, name: str, if_unseen: float = 0.0) -> Estimate:
        """Return the mean of a tally that is never negative.

        `if_unseen` is what it might be in a history that had any of it, for when none did.
        """
        place = column(struct, name)
        if self._means[place] <= 0:
            return Estimate(0.0, 0.0, 0.0, self.unseen * if_unseen)
        return self._positive(self._means[place], self._variances[place])

    def sum(self, tallies: Iterable[Tally]) -> Estimate:
        """Return the mean of a sum of counts, taking them to be independent."""
        places = [column(*tally) for tally in tallies]
        mean = max(sum(self._means[place] for place in places), 0.0)
        return self._positive(mean, sum(self._variances[place] for place in places))

    def chance(self, struct: Struct, name: str, possible: bool = True) -> Estimate:
        """Return the share of histories in which something happened, with Wilson's interval."""
        place = column(struct, name)
        p, n, z = min(max(self._means[place], 0.0), 1.0), self.count, critical_value(10**9)
        if p in (0.0, 1.0):
            gap = self.unseen * possible
            return Estimate(p, 0.0, max(p - gap, 0.0), min(p + gap, 1.0))
        if self._is_weighted:
            near = self._positive(min(p, 1 - p), self._variances[place])
            near = replace(near, ci_high=min(near.ci_high, 1.0))
            return near if p <= 0.5 else linear(near, -1, 1)
        middle = (p + z * z / (2 * n)) / (1 + z * z / n)
        half = z * math.sqrt(p * (1 - p) / n + z * z / (4 * n * n)) / (1 + z * z / n)
        return Estimate(p, math.sqrt(self._variances[place]), middle - half, middle + half)

    def ratio(self, over: Tally, under: Tally) -> Estimate:
        """Return the ratio of two totals, by the delta method. The lower must not be 0."""
        return self._positive(*self._ratio(over, under))

    def share(self, part: Tally, whole: Tally, trials: float) -> Estimate:
        """Return one total as a share of another, which is made up of `trials` in all."""
        if self.value(*whole) <= 0:
            return Estimate(0.0, 0.0, 0.0, float(self._is_random))
        share, variance = self._ratio(part, whole)
        share = min(share, 1.0)
        lesser = min(share, 1 - share)
        if lesser < 1e-15:
            near = Estimate(0.0, 0.0, 0.0, min(UNSEEN / max(trials, 1), 1.0) * self._is_random)
        else:
            near = self._positive(lesser, variance)
        low, high = near.ci_low, min(near.ci_high, 1.0)
        if share > 0.5:
            low, high = 1 - high, 1 - low
        return Estimate(share, near.se, min(low, share), max(high, share))

    def _ratio(self, over: Tally, under: Tally) -> tuple[float, float]:
        a, b = column(*over), column(*under)
        ratio = max(self._means[a] / self._means[b], 0.0)
        together = 2 * ratio * self._covariances[a, b]
        variance = self._variances[a] - together + ratio * ratio * self._variances[b]
        return ratio, max(variance, 0.0) / self._means[b] ** 2

    def _positive(self, mean: float, variance: float) -> Estimate:
        """Return a score interval that takes the variance to grow with the mean.

        That is so for rare events, where it leans upward; otherwise it is the usual interval.
        """
        if variance <= 0 or mean <= 0:
            return exactly(mean)
        lean = self._t**2 * variance / mean / 2
        high = mean + lean + math.sqrt(lean * (2 * mean + lean))
        return Estimate(mean, math.sqrt(variance), min(mean * mean / high, mean), high)
