"""Plain calendar inspections, which cost no event while they have nothing to find.

A routine sleeps while its dates can only be counted, or only be ignored. Anything that is about
to change its component wakes it first, and the dates that have passed are then settled at once.

A date that falls in the present instant must get the fate that it would have had awake.
`History.frontier` tells how far the instant has got: BEFORE_TASKS until tasks have fallen due, then
the key of the worst job started, and AFTER_JOBS once all that could start have done so.
"""

import math

from marram.compiled import inline, kernel_helper
from marram.simulation.kernel import state
from marram.simulation.kernel.charges import charge_job, weigh_dates
from marram.simulation.kernel.queues import NOTHING, make_due, set_timer
from marram.simulation.kernel.state import INSTANT, Component, History, Schedule, Vessel
from marram.simulation.kernel.waiting import key_if_raised, raise_job

BEFORE_TASKS, AFTER_JOBS = -1, NOTHING


@inline
def next_date(schedule: Schedule) -> float:
    return schedule.first + schedule.dates * schedule.every


@inline
def touch(vessel: Vessel, component: Component) -> None:
    """Call this before changing a component."""
    if component.asleep:
        wake(vessel, component)


@kernel_helper
def wake(vessel: Vessel, component: Component) -> None:
    history = vessel.history
    component.asleep = False
    vessel.woken[vessel.woken_count] = component
    vessel.woken_count += 1
    for schedule in component.routines:
        if schedule.sleep == state.AWAKE:
            continue
        catch_up(history, schedule, history.now - INSTANT)
        if next_date(schedule) > history.now + INSTANT:
            continue
        if history.frontier == BEFORE_TASKS:
            make_due(history, schedule)
        elif (
            schedule.sleep == state.COUNTED
            and key_if_raised(history, schedule.job) > history.frontier
        ):
            schedule.dates += 1
            schedule.late_at = history.now
            raise_job(vessel, schedule.job)
        else:
            catch_up(history, schedule, history.now + INSTANT)


@kernel_helper
def wake_all(vessel: Vessel, components: list[Component]) -> None:
    for component in components:
        touch(vessel, component)


@inline
def catch_up(history: History, schedule: Schedule, until: float) -> None:
    """Settle a sleeping routine's dates up to a time."""
    date = next_date(schedule)
    if date > until:
        return
    count = math.floor((until - date) * schedule.per_hour) + 1
    schedule.dates += count
    count *= schedule.sleep == state.COUNTED
    schedule.unpaid += count
    weight, middle = float(count), date + schedule.every * (count - 1) / 2
    if history.discount != 0 and count > 0:
        weight, middle = weigh_dates(history, date, schedule.every, count)
    schedule.unpaid_weight += weight
    schedule.unpaid_moment += weight * middle


@kernel_helper
def pay_routines(vessel: Vessel, until: float) -> None:
    """Book all that has been counted up to a time, before the year or the phase changes."""
    for component in vessel.with_routines:
        for schedule in component.routines:
            if schedule.sleep != state.AWAKE:
                catch_up(vessel.history, schedule, until)
            if schedule.unpaid > 0:
                job, weight = schedule.job, schedule.unpaid_weight
                middle = schedule.unpaid_moment / weight if weight > 0 else 0.0
                hours = job.takes.a + job.takes.shift
                charge_job(vessel, job, hours, schedule.unpaid, weight, middle)
                schedule.unpaid, schedule.unpaid_weight, schedule.unpaid_moment = 0, 0.0, 0.0


@kernel_helper
def put_to_sleep(vessel: Vessel) -> None:
    """Put back to sleep, where they can sleep, the routines that this pass has woken."""
    for place in range(vessel.woken_count):
        component = vessel.woken[place]
        component.asleep = True
        for schedule in component.routines:
            schedule.sleep = _sleep_state(vessel, component, schedule)
            time = next_date(schedule) if schedule.sleep == state.AWAKE else math.inf
            set_timer(vessel.history, schedule, time)
    vessel.woken_count = 0


@inline
def _sleep_state(vessel: Vessel, component: Component, schedule: Schedule) -> int:
    running = component.halts == 0 and vessel.running
    if schedule.job.state == state.WAITING or (schedule.only_running and not running):
        return state.IGNORED
    if component.known_faults > 0:
        return state.AWAKE
    for mode in schedule.job.modes:
        if mode.state == state.DEFECTIVE or mode.state == state.HIDDEN:
            return state.AWAKE
    return state.COUNTED
