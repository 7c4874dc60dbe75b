"""What is charged by the hour, and the totals at the end of a year and of a history."""

from marram.compiled import kernel_helper, noinline
from marram.simulation.kernel.ageing import hours_in_service
from marram.simulation.kernel.charges import accrue
from marram.simulation.kernel.outages import share_downtime
from marram.simulation.kernel.routines import pay_routines
from marram.simulation.kernel.state import INSTANT, WAITING, Ship
from marram.simulation.kernel.structure import is_up
from marram.simulation.kernel.tasks import count_if_overdue
from marram.simulation.kernel.voyage import close_phase, count_late_hours
from marram.simulation.kernel.waiting import end_wait


@kernel_helper
def update_rates(ship: Ship) -> None:
    """Follow the watched functions, and the rate at which off-hire runs."""
    phase = ship.phase
    rate = phase.cost + (phase.off_hire if ship.in_outage else 0.0)
    for function in ship.functions:
        if function.is_down == is_up(function.top):
            if function.is_down:
                function.downtime += ship.now - function.down_since
            function.is_down = not function.is_down
            function.down_since = ship.now
        if function.is_down and phase.needed and not ship.in_outage:
            rate += function.loss
    if rate != ship.rate:
        accrue(ship, ship.now)
        ship.rate = rate


@noinline
def close_year(ship: Ship) -> None:
    accrue(ship, ship.year_end)
    pay_routines(ship, ship.year_end + INSTANT)
    for ledger in ship.ledgers:
        ledger.by_year[ship.year] += ledger.total - ledger.before
        ledger.before = ledger.total
    ship.year += 1
    if ship.year < len(ship.year_ends):
        ship.year_end = ship.year_ends[ship.year]


@noinline
def close_history(ship: Ship) -> None:
    """Complete the tallies, at the horizon."""
    for component in ship.components:
        if component.faults > 0:
            component.downtime += ship.now - component.down_since
        if component.failed > 0:
            component.failed_time += ship.now - component.failed_since
        component.running = hours_in_service(ship, component) * component.runs
        for mode in component.modes:
            component.failures += mode.failures
            component.defects_found += mode.defects_found
        for job in component.jobs:
            if job.state == WAITING:
                end_wait(ship, job)
                if job.schedule:
                    count_if_overdue(ship, job.schedule)
    for function in ship.functions:
        if function.is_down:
            function.downtime += ship.now - function.down_since
    for part in ship.parts:
        part.stock_out = part.waits > 0
    if ship.in_outage:
        share_downtime(ship)
    count_late_hours(ship)
    close_phase(ship)
    for phase in ship.phases:
        ship.downtime += phase.downtime
        ship.needed += phase.time * phase.needed
    ship.uptime = ship.needed - ship.downtime
    if not ship.can_wait:
        ship.for_work = ship.downtime
    ship.failed = ship.failures > 0
    if ship.failures == 0:
        ship.first_failure = ship.now
    work = ship.inspection.total + ship.maintenance.total + ship.part_cost.total
    ship.total_cost = work + ship.off_hire.total + ship.per_failure.total + ship.risk.total
