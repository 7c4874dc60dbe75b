"""Differences between plans that ran on common random numbers."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence

from marram.model.differences import Reach, differ_only_at_the_start, differing
from marram.model.links import ModeId
from marram.results import Estimate
from marram.simulation.costs import standing_cost
from marram.simulation.estimates import critical_value, estimate, linear, widened
from marram.simulation.figures import availability
from marram.simulation.long_run import Outlook
from marram.simulation.rare_events import Allowance, allowance, doubts
from marram.simulation.results import Cheapest, Difference, LongRun
from marram.simulation.runs import Runs
from marram.simulation.totals import Paired

Weights = dict[int, float]


class _Measured:
    """What is needed of each plan in one set of runs."""

    def __init__(self, runs: Runs):
        self.runs = runs
        estimators = [runs.estimator(plan) for plan in range(len(runs.layouts))]
        pairs = list(zip(runs.layouts, estimators, strict=True))
        self.doubts = [doubts(*pair) for pair in pairs]
        self.up = [availability(*pair) for pair in pairs]
        self.total, self.own_labour, self.faded = (
            [estimator.mean(layout.vessel, name) for layout, estimator in pairs]
            for name in ("total_cost", "own_labour", "faded_cost")
        )

    def allowances(self, one: int, other: int, among: set[ModeId]) -> tuple[Allowance, Allowance]:
        return allowance(self.doubts[one], among), allowance(self.doubts[other], among)

    def gain(self, one: int, other: int, among: set[ModeId]) -> Estimate:
        """Return the difference in availability, whose error is by the delta method."""
        hours, weights, room = self.runs.hours, Weights(), []
        for plan, sign in ((one, 1), (other, -1)):
            down, needed = hours.means[2 * plan : 2 * plan + 2].tolist()
            if needed:
                weights |= {2 * plan: -sign / needed, 2 * plan + 1: sign * down / needed**2}
            up, unseen = self.up[plan], allowance(self.doubts[plan], among).downtime / (needed or 1)
            # A plan with no spread may still hide what no history met.
            room.append(unseen if up.se or not among else max(unseen, up.value - up.ci_low))
        a, b = self.up[one], self.up[other]
        return widened(_paired(hours, weights, a.value - b.value, a.se + b.se), *room)


def _paired(paired: Paired, weights: Weights, value: float, alone: float) -> Estimate:
    """`alone` is the standard error to give if there was only one history."""
    se = paired.standard_error(weights) if paired.count > 1 else alone
    return estimate(value, se, paired.count)


def _less(one: float, other: float) -> float:
    """Return a difference that is more than rounding, or else 0."""
    return 0.0 if math.isclose(one, other, rel_tol=1e-11) else one - other


class Comparison:
    """Plans by their number, the base plan first. `later` are their runs to the outlook's end."""

    def __init__(self, runs: Runs, outlook: Outlook | None, later: Runs):
        self._plans = [layout.study for layout in runs.layouts]
        self._outlook, self._reach = outlook, Reach(*self._plans)
        self._reached: dict[tuple[int, int], set[ModeId]] = {}
        self._within = _Measured(runs)
        self._later = self._within if later is runs else _Measured(later)
        self._standing = [standing_cost(plan) for plan in self._plans]
        self._weights = [self._long_run_weights(plan) for plan in range(len(self._plans))]

    def _long_run_weights(self, plan: int) -> Weights:
        """Return how a plan's cost in the long run is made of the plans' faded costs."""
        if not self._outlook:
            return {}
        scale = self._outlook.scale(self._plans[plan])
        if plan and differ_only_at_the_start(self._plans[0], self._plans[plan]):
            return {0: scale - 1, plan: 1.0}  # what is gained only once isn't spread over the years
        return {plan: scale}

    def _total(self, plan: int) -> float:
        return self._within.total[plan].value + self._standing[plan]

    def _long_run_total(self, plan: int) -> float:
        faded = (self._later.faded[n].value * weight for n, weight in self._weights[plan].items())
        return sum(faded) + self._standing[plan] if self._outlook else self._total(plan)

    def _among(self, one: int, other: int) -> set[ModeId]:
        if (one, other) not in self._reached:
            entries = differing(self._plans[one], self._plans[other])
            self._reached[one, other] = self._reach.of(entries)
        return self._reached[one, other]

    def _cost(self, one: int, other: int, cash: bool = False) -> Estimate:
        within, value = self._within, _less(self._total(one), self._total(other))
        if cash:
            value -= within.own_labour[one].value - within.own_labour[other].value
        paired = within.runs.cash if cash else within.runs.total
        alone = within.total[one].se + within.total[other].se
        more, less = within.allowances(one, other, self._among(one, other))
        found = _paired(paired, {one: 1.0, other: -1.0}, value, alone)
        return widened(found, less.cost, more.cost)

    def _long_run_cost(self, one: int, other: int) -> Estimate:
        if not self._outlook:
            return self._cost(one, other)
        later, weights = self._later, defaultdict(float, self._weights[one])
        for plan, weight in self._weights[other].items():
            weights[plan] -= weight
        value = _less(self._long_run_total(one), self._long_run_total(other))
        alone = sum(abs(weight) * later.faded[plan].se for plan, weight in weights.items())
        more, less = later.allowances(one, other, self._among(one, other))
        worth = max(map(abs, weights.values())) / 2  # of an event: the fading weight averages half
        found = _paired(later.runs.faded, weights, value, alone)
        return widened(found, worth * less.cost, worth * more.cost)

    def long_run(self, plan: int, total: Estimate) -> LongRun:
        """Return a plan's own figures. `total` is its cost within the horizon."""
        later = self._later
        if self._outlook:
            scale = self._outlook.scale(self._plans[plan])
            own = widened(later.faded[plan], 0.0, allowance(later.doubts[plan]).cost / 2)
            total = linear(own, scale, self._long_run_total(plan) - scale * own.value)
        return LongRun(total, later.up[plan])

    def difference(self, one: int, other: int) -> Difference:
        """Return plan `one` less plan `other`."""
        among = self._among(one, other)
        return Difference(
            self._cost(one, other),
            self._within.gain(one, other, among),
            self._cost(one, other, cash=True),
            LongRun(self._long_run_cost(one, other), self._later.gain(one, other, among)),
        )

    def cheapest(self, names: Sequence[str | None]) -> Cheapest | None:
        return self._least(names, self._total, self._cost, self._within.runs.count)

    def recommended(self, names: Sequence[str | None]) -> Cheapest | None:
        return self._least(names, self._long_run_total, self._long_run_cost, self._later.runs.count)

    def _least(
        self,
        names: Sequence[str | None],
        cost: Callable[[int], float],
        gap: Callable[[int, int], Estimate],
        count: int,
    ) -> Cheapest | None:
        if not any(map(self._total, range(len(names)))):
            return None
        best, *others = sorted(range(len(names)), key=lambda plan: _less(cost(plan), cost(0)))
        leads = [gap(other, best) for other in others]
        clear = all(is_clear(lead, len(others), count) for lead in leads)
        return Cheapest(names[best], names[others[0]], leads[0], clear)


def is_clear(lead: Estimate, rivals: int, count: int) -> bool:
    """Say whether a lead is beyond noise, allowing for the number of rivals (Bonferroni)."""
    stricter = critical_value(count, 0.025 / rivals) - critical_value(count)
    return lead.ci_low > stricter * lead.se
