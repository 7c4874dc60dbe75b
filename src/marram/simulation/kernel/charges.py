"""Charges, discounted to the start."""

import math

from marram.compiled import inline, kernel_helper, noinline
from marram.simulation.kernel.state import Component, History, Job, Ledger, Vessel


@inline
def weight_at(history: History, time: float) -> float:
    return math.exp(-history.discount * time) if history.discount != 0 else 1.0


@noinline
def weigh_dates(history: History, first: float, every: float, count: int) -> tuple[float, float]:
    """Return the sum of the weights at evenly spaced times, and their weighted mean time."""
    fall = -history.discount * every
    weight = math.expm1(fall * count) / math.expm1(fall) if fall != 0 else float(count)
    middle = _middle(history, every * count) - _middle(history, every)
    return weight_at(history, first) * weight, first + middle


@kernel_helper
def _middle(history: History, hours: float) -> float:
    """Return how far into a span its weight is centred."""
    fall = history.discount * hours
    return hours * (0.5 - fall / 12 if fall < 1e-3 else 1 / fall - 1 / math.expm1(fall))


@kernel_helper
def charge_job(
    vessel: Vessel, job: Job, hours: float, count: int, weight: float, time: float
) -> None:
    """Pay for and count occurrences of a job, with `weight` in all, centred on `time`."""
    work = (job.cost + job.wage * hours) * weight
    parts = job.kit.price * weight
    job.ledger.total += work
    vessel.part_cost.total += parts
    vessel.own_labour += job.own_wage * hours * weight
    vessel.cost_moment += (work + parts) * time
    job.component.cost += work + parts
    if job.man_hours:
        job.man_hours.total += hours * job.people * count
    if job.schedule:
        job.schedule.task.done.total += count
        job.schedule.task.done_by_phase[vessel.phase.number] += count


@kernel_helper
def _charge_now(vessel: Vessel, ledger: Ledger, amount: float) -> float:
    amount *= weight_at(vessel.history, vessel.history.now)
    ledger.total += amount
    vessel.cost_moment += amount * vessel.history.now
    return amount


@inline
def charge_visit(vessel: Vessel, component: Component, cost: float) -> None:
    component.cost += _charge_now(vessel, vessel.maintenance, cost)


@inline
def charge_transfer(vessel: Vessel, cost: float) -> None:
    _charge_now(vessel, vessel.part_cost, cost)


@inline
def charge_tow(vessel: Vessel) -> None:
    _charge_now(vessel, vessel.per_failure, vessel.phase.tow_cost)


@noinline
def charge_failure(vessel: Vessel) -> None:
    """Pay for a system failure, and for the chance that it is the one that loses the ship."""
    now = vessel.history.now
    if now > vessel.risk_until:
        vessel.risk_until = math.ceil(now / vessel.risk_period) * vessel.risk_period
        vessel.next_risk = vessel.first_risk
    weight = weight_at(vessel.history, now)
    vessel.per_failure.total += vessel.cost_per_failure * weight
    vessel.risk.total += vessel.next_risk * weight
    vessel.cost_moment += (vessel.cost_per_failure + vessel.next_risk) * weight * now
    vessel.next_risk *= vessel.risk_ratio


@kernel_helper
def accrue(vessel: Vessel, until: float) -> None:
    """Pay the present rate of off-hire up to a time."""
    history = vessel.history
    hours = until - vessel.rate_since
    if vessel.rate != 0:
        middle = vessel.rate_since + _middle(history, hours)
        if history.discount != 0:
            hours = -math.expm1(-history.discount * hours) / history.discount
        charge = vessel.rate * hours * weight_at(history, vessel.rate_since)
        vessel.off_hire.total += charge
        vessel.cost_moment += charge * middle
    vessel.rate_since = until
