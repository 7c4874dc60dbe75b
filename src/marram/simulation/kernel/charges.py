"""Charges, discounted to the start."""

import math

from marram.compiled import inline, kernel_helper, noinline
from marram.simulation.kernel.state import History, Job, Vessel


@inline
def weight_at(history: History, time: float) -> float:
    return math.exp(-history.discount * time) if history.discount != 0 else 1.0


@noinline
def weight_of_dates(history: History, first: float, every: float, count: int) -> float:
    """Return the sum of the weights at evenly spaced times."""
    fall = -history.discount * every
    if fall == 0 or count == 0:
        return float(count)
    return weight_at(history, first) * math.expm1(fall * count) / math.expm1(fall)


@kernel_helper
def charge_job(vessel: Vessel, job: Job, hours: float, count: int, weight: float) -> None:
    """Pay for and count occurrences of a job, whose weights sum to `weight`."""
    work = (job.cost + job.wage * hours) * weight
    parts = job.kit.price * weight
    job.ledger.total += work
    vessel.part_cost.total += parts
    job.component.cost += work + parts
    if job.man_hours:
        job.man_hours.total += hours * job.people * count
    if job.schedule:
        job.schedule.task.done.total += count
        job.schedule.task.done_by_phase[vessel.phase.number] += count


@noinline
def charge_failure(vessel: Vessel) -> None:
    """Pay for a system failure, and for the chance that it is the one that loses the ship."""
    weight = weight_at(vessel.history, vessel.history.now)
    vessel.per_failure.total += vessel.cost_per_failure * weight
    vessel.risk.total += vessel.next_risk * weight
    vessel.next_risk *= vessel.risk_ratio


@kernel_helper
def accrue(vessel: Vessel, until: float) -> None:
    """Pay the present rate of off-hire up to a time."""
    history = vessel.history
    hours = until - vessel.rate_since
    if vessel.rate != 0:
        if history.discount != 0:
            hours = -math.expm1(-history.discount * hours) / history.discount
        vessel.off_hire.total += vessel.rate * hours * weight_at(history, vessel.rate_since)
    vessel.rate_since = until
