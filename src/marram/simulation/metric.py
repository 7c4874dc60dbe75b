"""The stocks of one part aboard and ashore, by Sherbrooke's METRIC.

Demand is taken to be Poisson. What a vessel has on order is her share of what the store owes, and
what is on its way to her. It gets a negative binomial of the right variance, as in VARI-METRIC,
since a Poisson makes shortages look too rare.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import product, starmap
from typing import NamedTuple

import numpy as np

from marram.simulation.program import Real

_WORTH_CHANGING = 0.1  # of the part's cost: less is within the formula's own error
_MOST_LEVELS = 60  # that are tried, aboard and ashore


class Levels(NamedTuple):
    aboard: int  # on each vessel
    ashore: int


@dataclass(frozen=True)
class Demand:
    """That of some vessels that are alike. It is counted in kits: what one job takes."""

    rate: float  # an hour, of each
    transit: float  # hours from the store
    hourly: float  # what an hour costs in which one job lacks the part
    stops: float  # the share of such hours in which the system is down
    vessels: int = 1


@dataclass(frozen=True)
class Pool:
    """One part in a fleet."""

    demands: tuple[Demand, ...]
    lead_time: float
    price: float
    holding: float  # of one, an hour
    now: Levels
    kit: int = 1
    least: Levels = Levels(0, 0)  # noqa: RUF009
    has_store: bool = True
    patience: float = math.inf  # the mean wait that its planned jobs can bear
    stocked: int = 0  # in all, since vessels may differ from `now`
    seen: float = 0.0  # the cost of an hour's waiting in a run
    sure: float = 1.0  # the share of that which is beyond the run's noise

    @property
    def vessels(self) -> int:
        return sum(each.vessels for each in self.demands)

    @property
    def most_ashore(self) -> int:
        """Return a stock that would hardly ever run out."""
        return self.kit * _ample(self._rate * self.lead_time * self.has_store)

    @property
    def _rate(self) -> float:
        return sum(each.rate * each.vessels for each in self.demands)

    def value(self, levels: Levels) -> float:
        return self.price * self._units(levels)

    def _units(self, levels: Levels) -> int:
        return levels.aboard * self.vessels + levels.ashore

    def backorders(self, levels: Levels) -> list[float]:
        """Return for each demand the mean number of jobs that lack the part, on one vessel."""
        total, found = self._rate, []
        at_store = total * self.lead_time
        owed, variance = _shortfall(at_store, at_store, levels.ashore // self.kit)
        for each in self.demands:
            share, moving = each.rate / (total or 1), each.rate * each.transit
            spread = moving + share * (1 - share) * owed + share * share * variance
            found.append(_shortfall(moving + share * owed, spread, levels.aboard // self.kit)[0])
        return found

    def downtime(self, levels: Levels) -> float:
        """Return the mean number of vessels that are down for want of the part."""
        pairs = zip(self.demands, self.backorders(levels), strict=True)
        return sum(each.stops * each.vessels * short for each, short in pairs)

    def cost(self, levels: Levels) -> float:
        """Return that of an hour."""
        return self._waiting(levels) + self.holding * self._units(levels)

    def _waiting(self, levels: Levels) -> float:
        pairs = zip(self.demands, self.backorders(levels), strict=True)
        return sum(each.hourly * each.vessels * short for each, short in pairs)

    def allows(self, levels: Levels) -> bool:
        if levels.aboard < self.least.aboard or levels.ashore < self.least.ashore:
            return False
        return self._wait(levels) <= max(self.patience, self._wait(self.now))

    def _wait(self, levels: Levels) -> float:
        """Return a job's mean wait on the worst vessel, by Little's law."""
        pairs = zip(self.demands, self.backorders(levels), strict=True)
        return max((short / each.rate for each, short in pairs if each.rate), default=0.0)

    def advised(self) -> Levels:
        """Return the best stocks, or the present ones unless those are clearly worse.

        Planned work is seldom as irregular as the formula takes it to be. So the present stocks
        are judged by what a run saw, and others by the formula, raised if the run saw more.
        """
        if not self.holding:  # then more is always better
            return self.now
        raised = max(self.seen / (self._waiting(self.now) or math.inf), 1.0)

        def cost(levels: Levels) -> float:
            return self.cost(levels) + (raised - 1) * self._waiting(levels)

        each = max(demand.rate * (self.lead_time + demand.transit) for demand in self.demands)
        in_store = self._tried(self.least.ashore, self._rate * self.lead_time)
        pairs = product(self._tried(self.least.aboard, each), in_store if self.has_store else [0])
        best = next(filter(self.allows, sorted(starmap(Levels, pairs), key=cost)), self.now)
        now = self.sure * self.seen + self.holding * self.stocked
        return best if cost(best) < (1 - _WORTH_CHANGING) * now else self.now

    def _tried(self, least: int, mean: float) -> Iterator[int]:
        yield least
        first, last = least // self.kit + 1, _ample(mean)
        step = math.ceil(max(last - first, 1) / _MOST_LEVELS)
        yield from range(first * self.kit, last * self.kit + 1, step * self.kit)


def _ample(mean: float) -> int:
    return math.ceil(mean + 5 * math.sqrt(mean) + 2)


@lru_cache(maxsize=100_000)
def _shortfall(mean: float, variance: float, stock: int) -> tuple[float, float]:
    """Return the mean and variance of what a count exceeds a stock by."""
    if mean <= 0:
        return 0.0, 0.0
    chances = _chances(mean, max(variance / mean, 1.0))[stock:]
    over = np.arange(len(chances))
    short = float(chances @ over)
    return short, float(chances @ over**2) - short * short


@lru_cache(maxsize=4096)
def _chances(mean: float, ratio: float) -> Real:
    """Return a negative binomial's, from 0. With a variance of 1 times the mean it is Poisson's."""
    counts = np.arange(math.ceil(mean + 12 * math.sqrt(mean * ratio) + 30 * ratio))
    steps = (mean + counts * (ratio - 1)) / (ratio * (counts + 1))
    logs = np.concatenate([[0.0], np.log(steps).cumsum()])
    chances: Real = np.exp(logs - logs.max())
    return chances / chances.sum()
