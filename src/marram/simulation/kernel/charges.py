"""Charges, discounted to the start."""

import math

from marram.compiled import inline, kernel_helper, noinline
from marram.simulation.kernel.state import Job, Ship


@inline
def weight_at(ship: Ship, time: float) -> float:
    return math.exp(-ship.discount * time) if ship.discount != 0 else 1.0


@noinline
def weight_of_dates(ship: Ship, first: float, every: float, count: int) -> float:
    """Return the sum of the weights at evenly spaced times."""
    fall = -ship.discount * every
    if fall == 0 or count == 0:
        return float(count)
    return weight_at(ship, first) * math.expm1(fall * count) / math.expm1(fall)


@kernel_helper
def charge_job(ship: Ship, job: Job, hours: float, count: int, weight: float) -> None:
    """Pay for and count occurrences of a job, whose weights sum to `weight`."""
    work = (job.cost + job.wage * hours) * weight
    parts = job.kit.price * weight
    job.ledger.total += work
    ship.part_cost.total += parts
    job.component.cost += work + parts
    if job.man_hours:
        job.man_hours.total += hours * job.people * count
    if job.schedule:
        job.schedule.task.done.total += count
        job.schedule.task.done_by_phase[ship.phase.number] += count


@noinline
def charge_failure(ship: Ship) -> None:
    """Pay for a system failure, and for the chance that it is the one that loses the ship."""
    weight = weight_at(ship, ship.now)
    ship.per_failure.total += ship.cost_per_failure * weight
    ship.risk.total += ship.next_risk * weight
    ship.next_risk *= ship.risk_ratio


@kernel_helper
def accrue(ship: Ship, until: float) -> None:
    """Pay the present rate of off-hire up to a time."""
    hours = until - ship.rate_since
    if ship.rate != 0:
        if ship.discount != 0:
            hours = -math.expm1(-ship.discount * hours) / ship.discount
        ship.off_hire.total += ship.rate * hours * weight_at(ship, ship.rate_since)
    ship.rate_since = until
