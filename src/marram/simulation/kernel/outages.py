"""Outages of the system, and who is to blame for them."""

import math

from marram.compiled import inline, kernel_helper, noinline
from marram.simulation.kernel import trace
from marram.simulation.kernel.charges import charge_failure
from marram.simulation.kernel.shifts import working_hours
from marram.simulation.kernel.state import (
    FAILED,
    HIDDEN,
    INSTANT,
    INTERRUPTED,
    Component,
    History,
    Job,
    Vessel,
)
from marram.simulation.kernel.structure import is_behind
from marram.simulation.kernel.waiting import is_met


@inline
def mark_curve(history: History, curve: list[float], change: float) -> None:
    """Record a change of state: running sums then give the state, and the time spent in it."""
    point = math.ceil((history.now - INSTANT) * history.points_per_hour)  # the first that sees it
    place = min(2 * max(point, 0), len(curve) - 2)
    curve[place] += change
    curve[place + 1] += change * history.now


@inline
def begin_outage(vessel: Vessel) -> None:
    vessel.in_outage = True
    vessel.is_failure = False
    vessel.outages += 1
    vessel.outage_since = vessel.history.now
    mark_curve(vessel.history, vessel.down_curve, 1.0)
    trace.emit(vessel.history, trace.OUTAGE_STARTS, 0, 0)


@inline
def blame_alone(vessel: Vessel, component: Component) -> None:
    """Blame a new outage on the one component whose failure has just caused it."""
    vessel.blamed[0], vessel.blamed_count, vessel.blamed_since = component, 1, vessel.history.now
    component.behind = True
    component.deci += 1
    component.fci += 1
    _count_failure(vessel)


@inline
def lay_first_blame(vessel: Vessel) -> None:
    _lay_blame(vessel)
    for place in range(vessel.blamed_count):
        vessel.blamed[place].deci += 1 / vessel.blamed_count


@noinline
def continue_outage(vessel: Vessel) -> None:
    history, top = vessel.history, vessel.phase.top
    still = harmed = False
    for place in range(vessel.blamed_count):
        component = vessel.blamed[place]
        component.behind = component.faults > 0 and is_behind(history, component.truth, top)
        still |= component.behind
        harmed |= component.behind & (component.harmed_in == history.passes)
    if not still:
        share_downtime(vessel)
        _lay_blame(vessel)
    elif harmed and not vessel.is_failure:
        _classify_outage(vessel)


@inline
def end_outage(vessel: Vessel) -> None:
    history = vessel.history
    vessel.in_outage = False
    vessel.last_outage_end = history.now
    mark_curve(history, vessel.down_curve, -1.0)
    trace.emit(history, trace.OUTAGE_ENDS, 0, 0)
    share_downtime(vessel)
    vessel.phase.downtime += history.now - vessel.outage_since


@inline
def share_downtime(vessel: Vessel) -> None:
    history = vessel.history
    for place in range(vessel.blamed_count):
        vessel.blamed[place].dtci += (history.now - vessel.blamed_since) / vessel.blamed_count


@kernel_helper
def _lay_blame(vessel: Vessel) -> None:
    count = 0
    any_fresh = False
    for place in range(vessel.down_count):
        component = vessel.down[place]
        fresh = (component.changed_in == vessel.history.passes) & component.was_up
        if fresh >= any_fresh and is_behind(vessel.history, component.truth, vessel.phase.top):
            if fresh > any_fresh:
                count, any_fresh = 0, True
            component.behind = True
            vessel.blamed[count] = component
            count += 1
    vessel.blamed_count = count
    vessel.blamed_since = vessel.history.now
    if not vessel.is_failure:
        _classify_outage(vessel)


@inline
def _classify_outage(vessel: Vessel) -> None:
    failed, is_failure = 0, False
    for place in range(vessel.blamed_count):
        failed += vessel.blamed[place].failed > 0
        for mode in vessel.blamed[place].modes:
            is_failure |= (mode.state >= HIDDEN) & (mode.failed_at >= vessel.last_outage_end)
    if is_failure:
        for place in range(vessel.blamed_count):
            vessel.blamed[place].fci += (vessel.blamed[place].failed > 0) / failed
        _count_failure(vessel)


@inline
def _count_failure(vessel: Vessel) -> None:
    vessel.is_failure = True
    if vessel.failures == 0:
        vessel.first_failure = vessel.history.now
        mark_curve(vessel.history, vessel.failure_curve, 1.0)
    vessel.failures += 1
    vessel.phase.failures += 1
    vessel.passage_failed = True
    trace.emit(vessel.history, trace.SYSTEM_FAILURE, 0, 0)
    if vessel.cost_per_failure != 0 or vessel.first_risk != 0:
        charge_failure(vessel)


@noinline
def split_downtime(vessel: Vessel, until: float) -> None:
    """Put the outage's time from now down to what the blamed are waiting for."""
    count = 0
    for place in range(vessel.blamed_count):
        count += vessel.blamed[place].behind
    for place in range(vessel.blamed_count):
        component = vessel.blamed[place]
        if not component.behind:
            continue
        share = (until - vessel.history.now) / count
        if component.job:
            callout = max(min(component.callout_ends, until) - vessel.history.now, 0.0)
            idle = callout + _paused(component.job, vessel.history.now + callout, until)
            vessel.for_crew += idle / count
            vessel.for_work += share - idle / count
        elif component.known_faults == 0:
            vessel.for_discovery += share
        else:
            for mode in component.modes:
                if mode.state == FAILED:
                    _attribute_wait(vessel, mode.repair, share)
                    break


@inline
def _paused(job: Job, start: float, end: float) -> float:
    """Return the hours in which a job that has begun isn't worked on."""
    labour = job.labour
    if not labour:
        return 0.0
    if job.state == INTERRUPTED:
        return end - start
    return end - start - working_hours(labour.shift, start, end)


@inline
def _attribute_wait(vessel: Vessel, repair: Job, hours: float) -> None:
    for request in repair.kit.requests:
        if not is_met(request):
            vessel.for_parts += hours
            if request.part:
                request.part.downtime += hours
            return
    if repair.phases and repair.phases.free == 0:
        vessel.for_port += hours
    else:
        vessel.for_crew += hours
