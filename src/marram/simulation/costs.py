"""A plan's costs: those that the kernel tallied, and those that are the same in every history."""

import math
from dataclasses import replace

import numpy as np

from marram.model import Study
from marram.model.fleet import ships_of, stock_value, value_ashore
from marram.results import Estimate
from marram.simulation.estimates import Estimator, exactly, linear
from marram.simulation.kernel.arena import Persistent
from marram.simulation.kernel.state import Ledger
from marram.simulation.layout import Layout
from marram.simulation.prices import dearest_tow
from marram.simulation.results import CostFigures, Numbers
from marram.simulation.totals import Totals


def _standing_rates(study: Study) -> dict[str, float]:
    """What is ashore or shared is the fleet's cost, and no vessel's."""
    holding, crews = study.costs.holding * value_ashore(study), []
    for ship in ships_of(study):
        holding += ship.costs.holding * stock_value(ship)
        crews += [crew for crew in ship.crews.values() if not crew.shared]
    crews += [crew for crew in study.crews.values() if crew.shared and study.fleet]
    return {"holding": holding, "crew": sum(crew.retainer * (crew.size or 0) for crew in crews)}


def discounted_hours(study: Study, until: float) -> float:
    """Return the present value of one unit of money an hour."""
    rate = study.costs.discount_rate
    return -math.expm1(-rate * until) / rate if rate else until


def standing_cost(study: Study) -> float:
    """Return the holding costs and retainers, which the kernel's `total_cost` leaves out."""
    hours = discounted_hours(study, study.horizon or 0.0)
    return sum(_standing_rates(study).values()) * hours


def _ledgers(layout: Layout) -> dict[str, Ledger]:
    vessel = layout.vessel
    return {
        "inspection": vessel.inspection,
        "maintenance": vessel.maintenance,
        "parts": vessel.part_cost,
        "off_hire": vessel.off_hire,
        "per_failure": vessel.per_failure,
        "risk": vessel.risk,
    }


def cost_figures(layout: Layout, estimator: Estimator, allowance: float = 0.0) -> CostFigures:
    """Return each kind of cost. One that no history met has the bound of a history that does.

    `allowance` is for the costly events that the run may have missed.
    """
    vessel, horizon = layout.vessel, layout.history.horizon
    hourly = max(phase.off_hire for phase in vessel.phases) + sum(f.loss for f in vessel.functions)
    if_unseen = {
        "off_hire": hourly * horizon,
        "per_failure": vessel.cost_per_failure + dearest_tow(layout.study),
        "risk": vessel.next_risk,
    }
    kinds: dict[str, Estimate] = {
        kind: estimator.mean(ledger, "total", if_unseen.get(kind, 0.0))
        for kind, ledger in _ledgers(layout).items()
    }
    total = linear(estimator.mean(vessel, "total_cost"), plus=standing_cost(layout.study))
    unseen = max(allowance, sum(kind.ci_high for kind in kinds.values() if kind.value == 0))
    hours = discounted_hours(layout.study, horizon)
    kinds |= {kind: exactly(rate * hours) for kind, rate in _standing_rates(layout.study).items()}
    return CostFigures(**kinds, total=replace(total, ci_high=total.ci_high + unseen))


def mean_of(persistent: list[float], totals: Totals) -> Numbers:
    """Return a list that the kernel sums over histories, per history."""
    assert isinstance(persistent, Persistent)
    return tuple((persistent.of(totals.persistent) / totals.count).tolist())


def cost_by_year(layout: Layout, totals: Totals) -> dict[str, Numbers]:
    """Return each kind of cost in each year."""
    kinds = {kind: mean_of(ledger.by_year, totals) for kind, ledger in _ledgers(layout).items()}
    ends = (0.0, *layout.history.year_ends)
    hours = np.diff([discounted_hours(layout.study, end) for end in ends])
    for kind, rate in _standing_rates(layout.study).items():
        kinds[kind] = tuple((rate * hours).tolist())
    kinds["total"] = tuple(map(sum, zip(*kinds.values(), strict=True)))
    return {kind: kinds[kind] for kind in CostFigures.__annotations__}
