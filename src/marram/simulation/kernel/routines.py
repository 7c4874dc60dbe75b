"""Plain calendar inspections, which cost no event while they have nothing to find.

A routine sleeps while its dates can only be counted, or only be ignored. Anything that is about
to change its component wakes it first, and the dates that have passed are then settled at once.

A date that falls in the present instant must get the fate that it would have had awake.
`Ship.frontier` tells how far the instant has got: BEFORE_TASKS until tasks have fallen due, then
the key of the worst job started, and AFTER_JOBS once all that could start have done so.
"""

import math

from marram.compiled import inline, kernel_helper
from marram.simulation.kernel.charges import charge_job, weight_of_dates
from marram.simulation.kernel.queues import NOTHING, make_due, set_timer
from marram.simulation.kernel.state import (
    AWAKE,
    COUNTED,
    DEFECTIVE,
    HIDDEN,
    IGNORED,
    INSTANT,
    WAITING,
    Component,
    Schedule,
    Ship,
)
from marram.simulation.kernel.waiting import key_if_raised, raise_job

BEFORE_TASKS, AFTER_JOBS = -1, NOTHING


@inline
def next_date(schedule: Schedule) -> float:
    return schedule.first + schedule.dates * schedule.every


@inline
def touch(ship: Ship, component: Component) -> None:
    """Call this before changing a component."""
    if component.asleep:
        wake(ship, component)


@kernel_helper
def wake(ship: Ship, component: Component) -> None:
    component.asleep = False
    ship.woken[ship.woken_count] = component
    ship.woken_count += 1
    for schedule in component.routines:
        if schedule.sleep == AWAKE:
            continue
        catch_up(ship, schedule, ship.now - INSTANT)
        if next_date(schedule) > ship.now + INSTANT:
            continue
        if ship.frontier == BEFORE_TASKS:
            make_due(ship, schedule)
        elif schedule.sleep == COUNTED and key_if_raised(ship, schedule.job) > ship.frontier:
            schedule.dates += 1
            raise_job(ship, schedule.job)
        else:
            catch_up(ship, schedule, ship.now + INSTANT)


@kernel_helper
def wake_all(ship: Ship, components: list[Component]) -> None:
    for component in components:
        touch(ship, component)


@inline
def catch_up(ship: Ship, schedule: Schedule, until: float) -> None:
    """Settle a sleeping routine's dates up to a time."""
    date = next_date(schedule)
    count = max(math.floor((until - date) * schedule.per_hour) + 1, 0)
    schedule.dates += count
    count *= schedule.sleep == COUNTED
    schedule.unpaid += count
    if ship.discount != 0:
        schedule.unpaid_weight += weight_of_dates(ship, date, schedule.every, count)


@kernel_helper
def pay_routines(ship: Ship, until: float) -> None:
    """Book all that has been counted up to a time, before the year or the phase changes."""
    for component in ship.with_routines:
        for schedule in component.routines:
            if schedule.sleep != AWAKE:
                catch_up(ship, schedule, until)
            if schedule.unpaid > 0:
                job, count = schedule.job, schedule.unpaid
                weight = schedule.unpaid_weight if ship.discount != 0 else count
                charge_job(ship, job, job.takes.a + job.takes.shift, count, weight)
                schedule.unpaid, schedule.unpaid_weight = 0, 0.0


@kernel_helper
def put_to_sleep(ship: Ship) -> None:
    """Put back to sleep, where they can sleep, the routines that this pass has woken."""
    for place in range(ship.woken_count):
        component = ship.woken[place]
        component.asleep = True
        for schedule in component.routines:
            schedule.sleep = _sleep_state(ship, component, schedule)
            set_timer(ship, schedule, next_date(schedule) if schedule.sleep == AWAKE else math.inf)
    ship.woken_count = 0


@inline
def _sleep_state(ship: Ship, component: Component, schedule: Schedule) -> int:
    running = component.halts == 0 and ship.running
    if schedule.job.state == WAITING or (schedule.only_running and not running):
        return IGNORED
    if component.known_faults > 0:
        return AWAKE
    for mode in schedule.job.modes:
        if mode.state == DEFECTIVE or mode.state == HIDDEN:
            return AWAKE
    return COUNTED
