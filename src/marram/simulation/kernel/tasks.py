"""Task clocks, and tasks falling due."""

from math import inf

from marram.compiled import inline, kernel_helper
from marram.simulation.kernel import state, trace
from marram.simulation.kernel.ageing import schedule_wear
from marram.simulation.kernel.queues import set_timer
from marram.simulation.kernel.routines import next_date, touch
from marram.simulation.kernel.state import INSTANT, History, Job, Schedule, Vessel
from marram.simulation.kernel.structure import is_up
from marram.simulation.kernel.waiting import cancel, raise_job


@kernel_helper
def set_clock(vessel: Vessel, schedule: Schedule, hours: float, or_hours: float) -> None:
    """Have a task that isn't on the calendar fall due after so many hours of its clock."""
    history = vessel.history
    if schedule.clock == state.ELAPSED:
        schedule.due = False
        set_timer(history, schedule, history.now + hours)
    elif schedule.clock == state.WEAR:
        schedule_wear(vessel, schedule.job.component, schedule, hours)
        if schedule.or_every < inf:
            set_timer(history, schedule, history.now + or_hours)


@inline
def schedule_date(history: History, schedule: Schedule) -> None:
    set_timer(history, schedule, max(next_date(schedule) - schedule.window, history.now))
    schedule.then = schedule.first + (schedule.dates + 1) * schedule.every - schedule.window


@kernel_helper
def restart(vessel: Vessel, schedule: Schedule) -> None:
    """Cancel the waiting occurrence, if there is one, and restart the clock."""
    cancel(vessel, schedule.job)
    set_clock(vessel, schedule, schedule.every, schedule.or_every)


@kernel_helper
def fall_due(vessel: Vessel, schedule: Schedule) -> None:
    job = schedule.job
    component = job.component
    date = next_date(schedule)
    if schedule.clock == state.CALENDAR:
        schedule.dates += 1
        if schedule.routine:
            touch(vessel, component)
        else:
            schedule_date(vessel.history, schedule)
    if job.state != state.IDLE:
        return
    running = component.halts == 0 and is_up(vessel.phase.running_top)
    if (schedule.only_running and not running) or _is_included(job):
        restart(vessel, schedule)
        return
    set_clock(vessel, schedule, inf, inf)
    schedule.late_at = date + schedule.window if schedule.windowed else vessel.history.now
    trace.emit(vessel.history, trace.TASK_DUE, component.number, job.label)
    raise_job(vessel, job)


@inline
def _is_included(job: Job) -> bool:
    included = False
    for other in job.included_by:
        included |= other is job.component.job
    return included


@inline
def count_delay(history: History, schedule: Schedule) -> None:
    if history.now > schedule.late_at + INSTANT:
        schedule.task.overdue += schedule.windowed
        schedule.task.delayed += 1
        schedule.task.delay += history.now - schedule.late_at
