"""What is charged by the hour, and the totals at the end of a year and of a history."""

from marram.compiled import kernel_helper, noinline
from marram.simulation.kernel.ageing import hours_in_service
from marram.simulation.kernel.charges import accrue
from marram.simulation.kernel.headway import count_headway
from marram.simulation.kernel.outages import share_downtime
from marram.simulation.kernel.output import count_output, follow_output
from marram.simulation.kernel.routines import pay_routines
from marram.simulation.kernel.state import INSTANT, WAITING, Vessel
from marram.simulation.kernel.structure import is_up
from marram.simulation.kernel.tasks import count_delay
from marram.simulation.kernel.voyage import close_phase, count_late_hours
from marram.simulation.kernel.waiting import end_wait


@kernel_helper
def update_rates(vessel: Vessel) -> None:
    """Follow the watched functions, and the rate at which off-hire runs."""
    phase = vessel.phase
    rate = phase.cost + (phase.off_hire if vessel.in_outage else 0.0)
    for function in vessel.functions:
        unmet = follow_output(vessel, function, function.output) if function.output else 1.0
        if function.is_down == is_up(function.top):
            if function.is_down:
                function.downtime += vessel.history.now - function.down_since
            function.is_down = not function.is_down
            function.outages += function.is_down
            function.down_since = vessel.history.now
        if function.is_down and phase.needed and not vessel.in_outage:
            rate += function.loss * unmet
    if rate != vessel.rate:
        accrue(vessel, vessel.history.now)
        vessel.rate = rate


@noinline
def close_year(vessel: Vessel) -> None:
    history = vessel.history
    accrue(vessel, history.year_end)
    pay_routines(vessel, history.year_end + INSTANT)
    for ledger in vessel.ledgers:
        ledger.by_year[history.year] += ledger.total - ledger.before
        ledger.before = ledger.total


@noinline
def close_history(vessel: Vessel) -> None:
    """Complete the tallies, at the horizon."""
    history = vessel.history
    for component in vessel.components:
        if component.faults > 0:
            component.downtime += history.now - component.down_since
        if component.failed > 0:
            component.failed_time += history.now - component.failed_since
        component.running = hours_in_service(vessel, component) * component.runs
        for mode in component.modes:
            component.failures += mode.failures
            component.defects_found += mode.defects_found
        vessel.breakdowns += component.failures
        for job in component.jobs:
            if job.state == WAITING:
                end_wait(vessel, job)
                if job.schedule:
                    count_delay(history, job.schedule)
    for function in vessel.functions:
        if function.is_down:
            function.downtime += history.now - function.down_since
        if function.output:
            count_output(history, function.output)
    if vessel.headway:
        count_headway(vessel, vessel.headway)
    for part in vessel.parts:
        part.stock_out = part.waits > 0
    if vessel.in_outage:
        share_downtime(vessel)
    for copies in vessel.copies:
        for component in copies.components:
            copies.fci += component.fci
            copies.deci += component.deci
            copies.dtci += component.dtci
    count_late_hours(vessel)
    close_phase(vessel)
    for phase in vessel.phases:
        vessel.downtime += phase.downtime
        vessel.needed += phase.time * phase.needed
    vessel.uptime = vessel.needed - vessel.downtime
    if not vessel.can_wait:
        vessel.for_work = vessel.downtime
    vessel.failed = vessel.failures > 0
    if vessel.failures == 0:
        vessel.first_failure = history.now
    work = vessel.inspection.total + vessel.maintenance.total + vessel.part_cost.total
    vessel.total_cost = work + vessel.off_hire.total + vessel.per_failure.total + vessel.risk.total
    vessel.faded_cost = vessel.total_cost - vessel.cost_moment / history.horizon
    vessel.sample_cost, vessel.sample_downtime = vessel.total_cost, vessel.downtime
