"""Finds the savings that come only from where the horizon ends."""

import math
from collections.abc import Mapping

from marram.model import Study
from marram.planning.decisions import Plan, moved
from marram.planning.race import FEWEST
from marram.planning.samples import COST
from marram.planning.trials import Trials
from marram.results import Estimate
from marram.simulation.limits import LONGEST_HORIZON
from marram.simulation.results import Difference, PlanFigures
from marram.units import YEAR, format_duration

# A little longer takes in a job that was just put off. Much longer shows the wear that was left,
# and is no whole multiple, at which the same intervals would just miss again.
_STRETCHES = (1.15, 3.7)
_HOLDS = 2 / 3  # of a saving, for it to be called real


def horizon_warnings(
    trials: Trials,
    plan: Plan,
    worth: Mapping[int, Difference],
    figures: PlanFigures,
    least: int,
    work: float,
) -> list[str]:
    """Try each changed interval over longer horizons, and warn if its saving shrinks."""
    space, study = trials.space, trials.space.study
    horizon = study.horizon or 0.0
    intervals = [n for n in space.changed(plan) if space.decisions[n].is_interval]
    gains = {n: _gain(worth[n], least) for n in intervals if n in worth}
    without = {n: moved(plan, {n: space.current[n]}) for n in gains if gains[n].ci_low > 0}
    count = trials.affordable(work / sum(_STRETCHES), len(without) + 1, FEWEST)
    warnings: dict[int, str] = {}
    for stretch in _STRETCHES if without and horizon * _STRETCHES[-1] < LONGEST_HORIZON else ():
        longer = stretch * horizon
        samples = trials.over(longer, [plan, *without.values()], count)
        scale = _weight(study, horizon) / _weight(study, longer) if least == COST else 1.0
        for n, other in without.items():
            gain, error = (scale * each[least] for each in samples[other].less(samples[plan]))
            doubt = 2 * math.hypot(error, _HOLDS * gains[n].se)
            if gain + doubt < _HOLDS * gains[n].value:
                left = f"only {gain / gains[n].value:.0%}" if gain > 0 else "none"
                warnings[n] = (
                    f'The saving on task "{space.decisions[n].path[1]}" comes from pushing work or '
                    f"wear past the horizon's end: over a horizon {stretch:g} times as long, "
                    f"{left} of its yearly saving is left. Unless the ship's life ends there, "
                    "lengthen the horizon and optimise again."
                )
    for n in intervals:
        id, hours = space.decisions[n].path[1], space.decisions[n].choice(plan[n]).number or 0.0
        task = figures._study.tasks.get(id)
        if task and hours < math.inf and figures.tasks[id].done.value < 0.1 * len(task.components):
            warnings.setdefault(
                n,
                f'At {format_duration(hours)}, task "{id}" falls due past the horizon\'s end, so '
                "its cost isn't counted. Lengthen the horizon to see whether that interval pays.",
            )
    return [warnings[n] for n in sorted(warnings)]


def _gain(difference: Difference, least: int) -> Estimate:
    if least != COST:
        return difference.availability
    cost = difference.total
    return Estimate(-cost.value, cost.se, -cost.ci_high, -cost.ci_low)


def _weight(study: Study, hours: float) -> float:
    """Return the present value of one unit of money an hour."""
    rate = math.log1p(study.costs.discount) / YEAR
    return -math.expm1(-rate * hours) / rate if rate else hours
