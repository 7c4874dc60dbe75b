"""Task clocks, and tasks falling due."""

from math import inf

from marram.compiled import inline, kernel_helper
from marram.simulation.kernel import trace
from marram.simulation.kernel.ageing import schedule_wear
from marram.simulation.kernel.queues import set_timer
from marram.simulation.kernel.routines import next_date, touch
from marram.simulation.kernel.state import (
    CALENDAR,
    ELAPSED,
    IDLE,
    INSTANT,
    WEAR,
    Job,
    Schedule,
    Ship,
)
from marram.simulation.kernel.structure import is_up
from marram.simulation.kernel.waiting import cancel, raise_job


@kernel_helper
def set_clock(ship: Ship, schedule: Schedule, hours: float, or_hours: float) -> None:
    """Have a task that isn't on the calendar fall due after so many hours of its clock."""
    if schedule.clock == ELAPSED:
        schedule.due = False
        set_timer(ship, schedule, ship.now + hours)
    elif schedule.clock == WEAR:
        schedule_wear(ship, schedule.job.component, schedule, hours)
        if schedule.or_every < inf:
            set_timer(ship, schedule, ship.now + or_hours)


@inline
def schedule_date(ship: Ship, schedule: Schedule) -> None:
    set_timer(ship, schedule, max(next_date(schedule) - schedule.window, ship.now))
    schedule.then = schedule.first + (schedule.dates + 1) * schedule.every - schedule.window


@kernel_helper
def restart(ship: Ship, schedule: Schedule) -> None:
    """Cancel the waiting occurrence, if there is one, and restart the clock."""
    cancel(ship, schedule.job)
    set_clock(ship, schedule, schedule.every, schedule.or_every)


@kernel_helper
def fall_due(ship: Ship, schedule: Schedule) -> None:
    job = schedule.job
    component = job.component
    date = next_date(schedule)
    if schedule.clock == CALENDAR:
        schedule.dates += 1
        if schedule.routine:
            touch(ship, component)
        else:
            schedule_date(ship, schedule)
    if job.state != IDLE:
        return
    running = component.halts == 0 and is_up(ship.phase.running_top)
    if (schedule.only_running and not running) or _is_included(job):
        restart(ship, schedule)
        return
    set_clock(ship, schedule, inf, inf)
    if schedule.windowed:
        schedule.late_at = date + schedule.window + INSTANT
    trace.emit(ship, trace.TASK_DUE, component.number, job.label)
    raise_job(ship, job)


@inline
def _is_included(job: Job) -> bool:
    included = False
    for other in job.included_by:
        included |= other is job.component.job
    return included


@inline
def count_if_overdue(ship: Ship, schedule: Schedule) -> None:
    if ship.now > schedule.late_at:
        schedule.task.overdue += 1
