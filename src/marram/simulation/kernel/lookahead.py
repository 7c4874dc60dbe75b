"""What is done before a task falls due: ordering its parts, and bringing it forward."""

import math
from math import inf

from marram.compiled import inline, kernel_helper, noinline
from marram.simulation.kernel import state
from marram.simulation.kernel.ageing import hours_in_service, schedule_wear
from marram.simulation.kernel.queues import make_due, set_timer
from marram.simulation.kernel.state import INSTANT, Advance, Ordering, Schedule, Vessel
from marram.simulation.kernel.stores import reserve_parts
from marram.simulation.kernel.structure import is_behind, is_up
from marram.simulation.kernel.tasks import fall_due, is_passed_over

MOST_OCCURRENCES = 100  # of one task whose parts are ordered ahead


@kernel_helper
def _hours_left(vessel: Vessel, schedule: Schedule) -> tuple[float, float]:
    """Return the running hours and the calendar hours until a task falls due by each."""
    history, component = vessel.history, schedule.job.component
    running = calendar = inf
    if schedule.clock != state.WEAR or schedule.or_every < inf:
        calendar = history.calendar.times[schedule.timer] - history.now
    if schedule.clock == state.WEAR and component.runs > 0:
        running = (schedule.wears_at - hours_in_service(vessel, component)) * component.runs
    return running, calendar


@noinline
def bring_forward(vessel: Vessel, advance: Advance) -> None:
    schedule = advance.schedule
    running, calendar = _hours_left(vessel, schedule)
    is_near = min(running, calendar) <= advance.by + INSTANT
    if is_near and schedule.job.state == state.IDLE and not is_passed_over(vessel, schedule):
        fall_due(vessel, schedule)


@noinline
def look_for_breakdown(vessel: Vessel) -> None:
    """Once in an outage, as its failure becomes known, offer tasks the stop."""
    history = vessel.history
    vessel.is_breakdown &= vessel.in_outage
    if vessel.is_breakdown or not (vessel.in_outage and vessel.is_failure):
        return
    if is_up(vessel.phase.known_top):
        return
    for place in range(vessel.down_count):
        component = vessel.down[place]
        for mode in component.modes:
            if mode.state == state.FAILED and is_behind(history, component.truth, vessel.phase.top):
                vessel.is_breakdown = True
    if vessel.is_breakdown:
        for advance in vessel.at_breakdown:
            make_due(history, advance)


@inline
def _in_sight(ahead: float, left: float, every: float) -> int:
    """Return how many occurrences fall due within `ahead`."""
    if left > ahead + INSTANT:
        return 0
    return math.floor(min((ahead + INSTANT - left) / every + 1, MOST_OCCURRENCES))


@inline
def _until_another(ordering: Ordering, left: float, every: float) -> float:
    if left == inf or ordering.occurrences == MOST_OCCURRENCES:
        return inf
    mark = ordering.ahead - ordering.occurrences * every
    return left - mark if mark > -INSTANT else inf


@noinline
def order_ahead(vessel: Vessel, ordering: Ordering) -> None:
    """Reserve the parts of the occurrences that are in sight, and set alarms for the next."""
    history, schedule = vessel.history, ordering.schedule
    component, by_wear = schedule.job.component, schedule.clock == state.WEAR
    period = schedule.or_every if by_wear else schedule.every
    running, calendar = _hours_left(vessel, schedule)
    stands_still = (
        schedule.clock in (state.ELAPSED, state.WEAR) and schedule.job.state != state.IDLE
    )
    if ordering.phase:
        calendar, period = max(ordering.phase.next_due - history.now, 0.0), ordering.phase.every
    elif stands_still:  # and it will start again with a whole interval
        running, calendar = schedule.every if by_wear and component.runs > 0 else inf, period
    occurrences = max(
        _in_sight(ordering.ahead, running, schedule.every),
        _in_sight(ordering.ahead, calendar, period),
    )
    reserve_parts(history, ordering.kit, occurrences - ordering.occurrences)
    ordering.occurrences = occurrences
    if stands_still:
        running = calendar = inf
    set_timer(history, ordering, history.now + _until_another(ordering, calendar, period))
    if by_wear:
        hours = _until_another(ordering, running, schedule.every)
        schedule_wear(vessel, component, ordering, hours)
