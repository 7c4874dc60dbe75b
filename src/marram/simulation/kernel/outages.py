"""Outages of the system, and who is to blame for them."""

import math

from marram.compiled import inline, kernel_helper, noinline
from marram.simulation.kernel import trace
from marram.simulation.kernel.charges import charge_failure
from marram.simulation.kernel.state import FAILED, HIDDEN, INSTANT, Component, Job, Ship
from marram.simulation.kernel.structure import is_behind
from marram.simulation.kernel.waiting import is_met


@inline
def _point(ship: Ship) -> int:
    """Return the first point of the curves that sees what happens now."""
    return min(math.ceil((ship.now - INSTANT) * ship.points_per_hour), ship.last_point)


@inline
def mark_curve(ship: Ship, curve: list[float], change: float) -> None:
    """Record a change of state: running sums then give the state, and the time spent in it."""
    place = 2 * max(_point(ship), 0)
    curve[place] += change
    curve[place + 1] += change * ship.now


@inline
def begin_outage(ship: Ship) -> None:
    ship.in_outage = True
    ship.is_failure = False
    ship.outages += 1
    ship.outage_since = ship.now
    mark_curve(ship, ship.down_curve, 1.0)
    trace.emit(ship, trace.OUTAGE_STARTS, 0, 0)


@inline
def blame_alone(ship: Ship, component: Component) -> None:
    """Blame a new outage on the one component whose failure has just caused it."""
    ship.blamed[0], ship.blamed_count, ship.blamed_since = component, 1, ship.now
    component.behind = True
    component.deci += 1
    component.fci += 1
    _count_failure(ship)


@inline
def lay_first_blame(ship: Ship) -> None:
    _lay_blame(ship)
    for place in range(ship.blamed_count):
        ship.blamed[place].deci += 1 / ship.blamed_count


@noinline
def continue_outage(ship: Ship) -> None:
    still = False
    for place in range(ship.blamed_count):
        component = ship.blamed[place]
        component.behind = component.faults > 0 and is_behind(ship, component.truth, ship.phase.top)
        still |= component.behind
    if not still:
        share_downtime(ship)
        _lay_blame(ship)


@inline
def end_outage(ship: Ship) -> None:
    ship.in_outage = False
    ship.last_outage_end = ship.now
    mark_curve(ship, ship.down_curve, -1.0)
    trace.emit(ship, trace.OUTAGE_ENDS, 0, 0)
    share_downtime(ship)
    ship.phase.downtime += ship.now - ship.outage_since


@inline
def share_downtime(ship: Ship) -> None:
    for place in range(ship.blamed_count):
        ship.blamed[place].dtci += (ship.now - ship.blamed_since) / ship.blamed_count


@kernel_helper
def _lay_blame(ship: Ship) -> None:
    count = 0
    any_fresh = False
    for place in range(ship.down_count):
        component = ship.down[place]
        fresh = (component.changed_in == ship.passes) & component.was_up
        if fresh >= any_fresh and is_behind(ship, component.truth, ship.phase.top):
            if fresh > any_fresh:
                count, any_fresh = 0, True
            component.behind = True
            ship.blamed[count] = component
            count += 1
    ship.blamed_count = count
    ship.blamed_since = ship.now
    if not ship.is_failure:
        _classify_outage(ship)


@inline
def _classify_outage(ship: Ship) -> None:
    failed, is_failure = 0, False
    for place in range(ship.blamed_count):
        failed += ship.blamed[place].failed > 0
        for mode in ship.blamed[place].modes:
            is_failure |= (mode.state >= HIDDEN) & (mode.failed_at >= ship.last_outage_end)
    if is_failure:
        for place in range(ship.blamed_count):
            ship.blamed[place].fci += (ship.blamed[place].failed > 0) / failed
        _count_failure(ship)


@inline
def _count_failure(ship: Ship) -> None:
    ship.is_failure = True
    if ship.failures == 0:
        ship.first_failure = ship.now
        mark_curve(ship, ship.failure_curve, 1.0)
    ship.failures += 1
    ship.phase.failures += 1
    ship.passage_failed = True
    trace.emit(ship, trace.SYSTEM_FAILURE, 0, 0)
    if ship.priced_failures:
        charge_failure(ship)


@noinline
def split_downtime(ship: Ship, until: float) -> None:
    """Put the outage's time from now down to what the blamed are waiting for."""
    count = 0
    for place in range(ship.blamed_count):
        count += ship.blamed[place].behind
    for place in range(ship.blamed_count):
        component = ship.blamed[place]
        if not component.behind:
            continue
        share = (until - ship.now) / count
        if component.job:
            callout = max(min(component.callout_ends, until) - ship.now, 0.0) / count
            ship.for_crew += callout
            ship.for_work += share - callout
        elif component.known_faults == 0:
            ship.for_discovery += share
        else:
            for mode in component.modes:
                if mode.state == FAILED:
                    _attribute_wait(ship, mode.repair, share)
                    break


@inline
def _attribute_wait(ship: Ship, repair: Job, hours: float) -> None:
    for request in repair.kit.requests:
        if not is_met(request):
            ship.for_parts += hours
            return
    if repair.phases and repair.phases.free == 0:
        ship.for_port += hours
    else:
        ship.for_crew += hours
