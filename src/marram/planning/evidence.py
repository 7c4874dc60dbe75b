"""Why the plan is as it is: what each change is worth, the cost curves and the frontier."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from marram.model.fleet import stock_value
from marram.planning.decisions import AS_IT_IS, Decision, Plan, Space, differing, moved
from marram.planning.effects import Effects, unbeaten
from marram.planning.goal import Goal
from marram.planning.moves import spread
from marram.planning.results import (
    Change,
    CurvePoint,
    DecisionCurve,
    FrontierPoint,
    OptimizeResult,
    StockPoint,
)
from marram.planning.samples import COST, DOWN, DOWN_WITHIN, Sample, gap
from marram.planning.trials import Trials
from marram.results import Estimate
from marram.simulation.estimates import estimate, linear
from marram.simulation.program import Real
from marram.simulation.results import Difference, LongRun, PlanFigures, long_run_of
from marram.simulation.uncertainty_results import Saving

_CURVE_POINTS = 7
_FRONTIER_POINTS = 12


def changes_of(
    space: Space,
    plan: Plan,
    worth: dict[int, Difference],
    savings: dict[int, Saving],
    together: dict[int, Difference],
) -> tuple[Change, ...]:
    """Return the changes, that which saves most first."""

    def cost(n: int) -> float:
        found = together.get(n) or worth.get(n)
        return long_run_of(found).total.value if found else 0.0

    return tuple(
        Change(
            d.path,
            d.now.data,
            d.choice(plan[n]).data,
            worth.get(n),
            savings.get(n),
            together.get(n),
        )
        for n in sorted(space.changed(plan), key=cost)
        for d in [space.decisions[n]]
    )


def pruned(
    trials: Trials, goal: Goal, plan: Plan, work: float
) -> tuple[Plan, dict[int, Difference]]:
    """Take back each change that shows no gain. Return what is left, and each change's worth.

    That is the plan less the same plan without the change.
    """
    space, worth = trials.space, dict[int, Difference]()
    waiting = space.changed(plan)
    count = trials.affordable(work, round(1.2 * len(waiting)) + 1, 2 * trials.fewest)
    while waiting:
        n = waiting.pop()
        other, among = space.without(plan, [n]), space.reach([n])
        if len(samples := trials.run([plan, other], count)) == 2:
            own, rival = samples[plan], samples[other]
            gain = (rival.means - own.means)[goal.least] - own.unseen.room(among)[goal.least]
            if gain > 1e-9 * abs(own.means[goal.least]) or goal.is_needed(own, rival):
                worth[n] = gap(own, rival, among)
            else:
                plan, stale = other, [m for m in worth if space.reach([m]) & among]
                worth, waiting = {m: worth[m] for m in worth if m not in stale}, stale + waiting
        trials.keep_only(plan)
    return plan, worth


def joint_worth(
    trials: Trials, plan: Plan, groups: list[list[int]], work: float
) -> dict[int, Difference]:
    """Return, by decision, the worth of its whole group.

    Alone, a store would seem to be worth a fortune to ships that have just landed their spares.
    """
    space, found = trials.space, dict[int, Difference]()
    count = trials.affordable(work, len(groups) + 1, 2 * trials.fewest)
    for group in groups:
        other = space.without(plan, group)
        if len(samples := trials.run([plan, other], count)) == 2:
            found |= dict.fromkeys(group, gap(samples[plan], samples[other], space.reach(group)))
        trials.keep_only(plan)
    return found


def curves(trials: Trials, plan: Plan, effects: Effects, work: float) -> tuple[DecisionCurve, ...]:
    """Return each decision's curve through the plan, and note the effects."""
    decisions = trials.space.decisions
    places = [_curve_places(decision, plan[n]) for n, decision in enumerate(decisions)]
    count = trials.affordable(work, sum(map(len, places)) - len(places) + 1, trials.fewest)
    found, end = [], trials.latest_end(work)
    for n, decision in enumerate(decisions):
        wanted = places[n] if trials.spent < end else [plan[n]]
        samples = trials.run([moved(plan, {n: place}) for place in wanted], count)
        effects.learn(n, plan, samples, 1.0, not decision.is_interval)
        points, among = [], trials.space.reach([n])
        for other, sample in samples.items():
            choice = decision.choice(other[n])
            number = None if choice.number == math.inf else choice.number
            points.append(CurvePoint(choice.data, number, gap(sample, samples[plan], among)))
        best = decision.choice(plan[n]).data
        found.append(DecisionCurve(decision.path, decision.now.data, best, tuple(points)))
        trials.keep_only(plan)
    return tuple(found)


def _curve_places(decision: Decision, place: int) -> list[int]:
    count = len(decision.choices)
    centre = decision.nearest(decision.now.number) if place == AS_IT_IS else place
    if count <= _CURVE_POINTS + 2 or not decision.is_ordered:
        near = list(range(min(count, 3 * _CURVE_POINTS)))
    elif decision.choices[centre].number == math.inf:
        start = min(decision.nearest(decision.now.number), count - 12)
        near = [max(start, 0) + n for n in spread(count - max(start, 0), _CURVE_POINTS - 2)]
    else:
        steps = [-10, -6, -3, 3, 6, 10] if decision.is_interval else [-3, -2, -1, 1, 2, 3]
        if abs(far := decision.nearest(decision.now.number) - centre) > 14:
            steps = [-4, 4, *(far * n // 4 for n in (1, 2, 3)), 10 if far < 0 else -10]
        near = [min(max(centre + step, 0), count - 1) for step in steps]
    places = dict.fromkeys([*near, place, decision.current])
    if decision.is_ordered and decision.now.number is not None:
        return sorted(places, key=lambda other: decision.choice(other).number or 0)
    return sorted(places)


def frontier_candidates(
    space: Space,
    plan: Plan,
    effects: Effects,
    seen: dict[Plan, Real],
    worth: dict[int, Difference],
) -> list[Plan]:
    """Return plans that may be on the frontier: of all that were `seen`, or else by the effects."""
    if seen:
        plans, points = list(seen), np.array(list(seen.values()))
    else:
        front = effects.front(plan, COST, np.eye(effects.rows)[DOWN])
        plans, points = [other for other, _ in front], np.array([change for _, change in front])
    kept = unbeaten(points[:, COST], points[:, DOWN])
    # Even steps of availability, since the last of it costs more than all the rest.
    wanted = np.linspace(points[kept[0], DOWN], points[kept[-1], DOWN], _FRONTIER_POINTS)
    if len(kept) > (2 if seen else 1) * _FRONTIER_POINTS:
        kept = kept[np.abs(points[kept, DOWN] - wanted[:, None]).argmin(axis=1)]
    # Also take back the changes that gave up availability, the cheapest to buy back first.
    later = {n: long_run_of(each) for n, each in worth.items()}
    lost = [n for n in later if later[n].availability.ci_high < 0 and not seen]
    lost.sort(key=lambda n: later[n].total.value / later[n].availability.value)
    steps = (lost[:count] for count in range(1, min(len(lost), _FRONTIER_POINTS // 2) + 1))
    back = [space.without(plan, some) for some in steps]
    return [*(plans[n] for n in kept), *back]


def frontier(
    trials: Trials, plan: Plan, result: OptimizeResult, candidates: list[Plan], work: float
) -> OptimizeResult:
    """Add the unbeaten plans. Each is measured against `plan`, whose figures are firmer."""
    space, tried = trials.space, list(dict.fromkeys([plan, *candidates]))
    samples = trials.run(tried, trials.affordable(work, len(tried), 2 * trials.fewest))
    if result.best.long_run is None:  # the current plan was run alone
        own = _long_run(samples[plan]) if result._sails_on else long_run_of(result.best)
        kept = replace(result.best, long_run=own)
        result = replace(result, best=kept, current=kept)
    best, current, later = result.best, result.current, long_run_of(result.best)
    points = {}
    for other, sample in samples.items():
        by = gap(sample, samples[plan], space.reach(differing(plan, other)))
        by_later = long_run_of(by)
        points[other] = FrontierPoint(
            space.changes(other),
            shifted(best.cost.total, by.total, math.inf),
            shifted(best.system.availability, by.availability, 1.0),
            LongRun(
                shifted(later.total, by_later.total, math.inf),
                shifted(later.availability, by_later.availability, 1.0),
            ),
        )
    points[space.current] = FrontierPoint(
        {}, current.cost.total, current.system.availability, long_run_of(current)
    )
    # Unbeaten in the long run first, so that a saving from the horizon's end beats nothing.
    found = _unbeaten(list(points.values()), lambda point: point.long_run)
    found = _unbeaten(found, lambda point: LongRun(point.cost, point.availability))
    return replace(result, frontier=tuple(found))


def stock_curve(
    trials: Trials, plan: Plan, result: OptimizeResult, candidates: list[Plan], work: float
) -> OptimizeResult:
    """Add the stocks that no others beat in both money and downtime, and those of `plan`."""
    if not candidates:
        return result
    space, best, tried = trials.space, result.best, list(dict.fromkeys([plan, *candidates]))
    samples = trials.run(tried, trials.affordable(work, len(tried), 2 * trials.fewest))
    needed, points = sum(map(_needed_hours, best.vessels.values())), []
    for other, sample in samples.items():
        by = gap(sample, samples[plan], space.reach(differing(plan, other)))
        down = shifted(best.system.downtime, linear(by.availability, -needed), math.inf)
        # With ample stock its own histories vary less than their difference from the plan's does.
        error = needed * sample.spreads[DOWN_WITHIN] / math.sqrt(len(sample))
        if other != plan and 0 < error < down.se:
            own = estimate(needed * sample.means[DOWN_WITHIN], error, len(sample))
            down = replace(own, ci_low=max(own.ci_low, 0.0))
        points.append(
            StockPoint(
                space.changes(other),
                stock_value(space.study_of(other)),
                down,
                shifted(best.cost.total, by.total, math.inf),
            )
        )
    kept = {0, *unbeaten(*np.array([(p.value, p.downtime.value) for p in points]).T).tolist()}
    curve = sorted((points[n] for n in kept), key=lambda point: point.value)
    return replace(result, stock_curve=tuple(curve) if len(curve) > 1 else ())


def _needed_hours(ship: PlanFigures) -> float:
    spared = (ship.phases[id].time.value for id, p in ship._study.phases.items() if not p.needed)
    return (ship._study.horizon or 0.0) - sum(spared)


def _unbeaten(
    points: list[FrontierPoint], figures: Callable[[FrontierPoint], LongRun]
) -> list[FrontierPoint]:
    costs, ups = np.array([(f.total.value, f.availability.value) for f in map(figures, points)]).T
    return [points[n] for n in unbeaten(costs, -ups)]


def _long_run(sample: Sample) -> LongRun:
    means, errors = sample.means, sample.spreads / math.sqrt(len(sample))
    return LongRun(
        estimate(means[COST], errors[COST], len(sample)),
        estimate(1 - means[DOWN], errors[DOWN], len(sample)),
    )


def shifted(figure: Estimate, by: Estimate, most: float) -> Estimate:
    """Return a figure plus a difference that was measured apart from it, from 0 to `most`."""
    if not (by.value or by.se):
        return figure
    value, half = figure.value + by.value, by.ci_high - by.value
    low = value - math.hypot(figure.value - figure.ci_low, half)
    high = value + math.hypot(figure.ci_high - figure.value, half)
    value, low, high = (min(max(number, 0.0), most) for number in (value, low, high))
    return Estimate(value, math.hypot(figure.se, by.se), low, high)
