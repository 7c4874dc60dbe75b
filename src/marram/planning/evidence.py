"""Why the plan is as it is: what each change is worth, the cost curves and the frontier."""

import math

import numpy as np

from marram.planning.decisions import AS_IT_IS, Decision, Plan, Space, moved
from marram.planning.effects import Effects, unbeaten
from marram.planning.moves import spread
from marram.planning.race import FEWEST
from marram.planning.results import Change, CurvePoint, DecisionCurve, FrontierPoint, OptimizeResult
from marram.planning.samples import COST, DOWN, gap
from marram.planning.trials import Trials
from marram.results import Estimate
from marram.simulation.program import Real
from marram.simulation.results import Difference

_CURVE_POINTS = 7
_FRONTIER_POINTS = 12


def changes_of(space: Space, plan: Plan, worth: dict[int, Difference]) -> tuple[Change, ...]:
    """Return the changes, that which saves most first."""
    decisions = space.decisions
    changed = sorted(space.changed(plan), key=lambda n: worth[n].total.value if n in worth else 0)
    return tuple(
        Change(d.path, d.now.data, d.choice(plan[n]).data, worth.get(n))
        for n in changed
        for d in [decisions[n]]
    )


def worth_of_changes(trials: Trials, plan: Plan, work: float) -> dict[int, Difference]:
    """Return, by decision, the plan less the same plan without that change."""
    space = trials.space
    without = {n: moved(plan, {n: space.current[n]}) for n in space.changed(plan)}
    count = trials.affordable(work, len(without) + 1, 2 * FEWEST)
    worth, end = {}, trials.latest_end(work)
    for n, other in without.items():
        if trials.spent > end:
            break
        if other in (samples := trials.run([plan, other], count)):
            worth[n] = Difference(
                *gap(samples[plan], samples[other], not space.decisions[n].is_interval)
            )
        trials.keep_only(plan)
    return worth


def curves(trials: Trials, plan: Plan, effects: Effects, work: float) -> tuple[DecisionCurve, ...]:
    """Return each decision's curve through the plan, and note the effects."""
    decisions = trials.space.decisions
    places = [_curve_places(decision, plan[n]) for n, decision in enumerate(decisions)]
    count = trials.affordable(work, sum(map(len, places)) - len(places) + 1, FEWEST)
    found, end = [], trials.latest_end(work)
    for n, decision in enumerate(decisions):
        wanted = places[n] if trials.spent < end else [plan[n]]
        samples = trials.run([moved(plan, {n: place}) for place in wanted], count)
        effects.learn(n, plan, samples, 1.0, rare := not decision.is_interval)
        points = []
        for other, sample in samples.items():
            choice = decision.choice(other[n])
            number = None if choice.number == math.inf else choice.number
            points.append(
                CurvePoint(choice.data, number, Difference(*gap(sample, samples[plan], rare)))
            )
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
        front = effects.front(plan, COST, np.eye(3)[DOWN])
        plans, points = [other for other, _ in front], np.array([change for _, change in front])
    kept = unbeaten(points[:, COST], points[:, DOWN])
    # Even steps of availability, since the last of it costs more than all the rest.
    wanted = np.linspace(points[kept[0], DOWN], points[kept[-1], DOWN], _FRONTIER_POINTS)
    if len(kept) > (2 if seen else 1) * _FRONTIER_POINTS:
        kept = kept[np.abs(points[kept, DOWN] - wanted[:, None]).argmin(axis=1)]
    # Also take back the changes that gave up availability, the cheapest to buy back first.
    lost = [n for n in worth if worth[n].availability.ci_high < 0 and not seen]
    lost.sort(key=lambda n: worth[n].total.value / worth[n].availability.value)
    steps = (lost[:count] for count in range(1, min(len(lost), _FRONTIER_POINTS // 2) + 1))
    back = [moved(plan, {n: space.current[n] for n in some}) for some in steps]
    return [*(plans[n] for n in kept), *back]


def frontier(
    trials: Trials, plan: Plan, result: OptimizeResult, candidates: list[Plan], work: float
) -> tuple[FrontierPoint, ...]:
    """Return the unbeaten plans. Each is measured against `plan`, whose figures are firmer."""
    space, tried = trials.space, list(dict.fromkeys([plan, *candidates]))
    samples = trials.run(tried, trials.affordable(work, len(tried), 2 * FEWEST))
    points = {}
    for other, sample in samples.items():
        cost, up = gap(sample, samples[plan])
        points[other] = (
            shifted(result.best.cost.total, cost, math.inf),
            shifted(result.best.system.availability, up, 1.0),
        )
    points[space.current] = result.current.cost.total, result.current.system.availability
    found = [FrontierPoint(space.changes(other), *point) for other, point in points.items()]
    costs, ups = np.array([(point.cost.value, point.availability.value) for point in found]).T
    return tuple(found[n] for n in unbeaten(costs, -ups))


def shifted(figure: Estimate, by: Estimate, most: float) -> Estimate:
    """Return a figure plus a difference that was measured apart from it, from 0 to `most`."""
    if not (by.value or by.se):
        return figure
    value, half = figure.value + by.value, by.ci_high - by.value
    low = value - math.hypot(figure.value - figure.ci_low, half)
    high = value + math.hypot(figure.ci_high - figure.value, half)
    value, low, high = (min(max(number, 0.0), most) for number in (value, low, high))
    return Estimate(value, math.hypot(figure.se, by.se), low, high)
