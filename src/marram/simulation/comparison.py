"""Differences between plans that ran on common random numbers."""

from collections.abc import Sequence

from marram.results import Estimate
from marram.simulation.estimates import critical_value
from marram.simulation.program import Program
from marram.simulation.results import Cheapest, Difference, PlanFigures
from marram.simulation.totals import Paired

_COLUMNS = len(Program.SHOWN)
_COST, _DOWNTIME, _NEEDED = range(3)


def difference(paired: Paired, plans: Sequence[PlanFigures], one: int, other: int) -> Difference:
    """Return plan `one` less plan `other`. `paired` holds all the plans' rows side by side."""
    a, b = plans[one], plans[other]
    cost = {one * _COLUMNS + _COST: 1.0, other * _COLUMNS + _COST: -1.0}
    up = _availability_weights(paired, one, 1.0) | _availability_weights(paired, other, -1.0)
    return Difference(
        _gap(paired, a.cost.total, b.cost.total, cost),
        _gap(paired, a.system.availability, b.system.availability, up),
    )


def _availability_weights(paired: Paired, plan: int, sign: float) -> dict[int, float]:
    """Return the slopes of 1 − downtime / needed, for the delta method."""
    down, needed = plan * _COLUMNS + _DOWNTIME, plan * _COLUMNS + _NEEDED
    hours = paired.means[needed]
    return {down: -sign / hours, needed: sign * paired.means[down] / hours**2} if hours else {}


def _gap(paired: Paired, one: Estimate, other: Estimate, weights: dict[int, float]) -> Estimate:
    value = one.value - other.value
    se = paired.standard_error(weights) if paired.count > 1 else one.se + other.se
    half = critical_value(paired.count) * se
    low, high = value - half, value + half
    # A plan with no spread may still hide what no history met.
    if not one.se:
        low, high = low + one.ci_low - one.value, high + one.ci_high - one.value
    if not other.se:
        low, high = low + other.value - other.ci_high, high + other.value - other.ci_low
    return Estimate(value, se, low, high)


def cheapest(
    paired: Paired, plans: Sequence[PlanFigures], names: Sequence[str | None]
) -> Cheapest | None:
    """Name the cheapest plan. Its lead is beyond noise if it beats every other (Bonferroni)."""
    if len(plans) < 2 or not any(plan.cost.total.value for plan in plans):
        return None
    best, *others = sorted(range(len(plans)), key=lambda plan: plans[plan].cost.total.value)
    leads = [difference(paired, plans, other, best).total for other in others]
    critical = critical_value(paired.count, 0.025 / len(others))
    clear = all(lead.value > critical * lead.se and lead.ci_low > 0 for lead in leads)
    return Cheapest(names[best], names[others[0]], leads[0], clear)
