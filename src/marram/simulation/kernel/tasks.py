"""Task clocks, and tasks falling due."""

from math import inf

from marram.compiled import inline, kernel_helper, noinline
from marram.simulation.kernel import state, trace
from marram.simulation.kernel.ageing import schedule_wear
from marram.simulation.kernel.queues import make_due, set_timer
from marram.simulation.kernel.routines import next_date, touch
from marram.simulation.kernel.state import INSTANT, History, Ordering, Schedule, Vessel
from marram.simulation.kernel.stores import reserve_parts
from marram.simulation.kernel.structure import is_up
from marram.simulation.kernel.waiting import cancel, raise_job


@noinline
def _look_again(history: History, ordering: Ordering) -> None:
    make_due(history, ordering)


@kernel_helper
def set_clock(vessel: Vessel, schedule: Schedule, hours: float, or_hours: float) -> None:
    """Have a task that isn't on the calendar fall due after so many hours of its clock."""
    history = vessel.history
    if schedule.ordering:
        _look_again(history, schedule.ordering)
    if schedule.clock == state.ELAPSED:
        schedule.due = False
        set_timer(history, schedule, history.now + hours)
    elif schedule.clock == state.WEAR:
        schedule_wear(vessel, schedule.job.component, schedule, hours)
        if schedule.or_every < inf:
            set_timer(history, schedule, history.now + or_hours)


@inline
def schedule_date(history: History, schedule: Schedule) -> None:
    time = max(next_date(schedule) - schedule.window, schedule.not_before)
    set_timer(history, schedule, max(time, history.now))
    schedule.then = schedule.first + (schedule.dates + 1) * schedule.every - schedule.window


@kernel_helper
def restart(vessel: Vessel, schedule: Schedule) -> None:
    """Cancel the waiting occurrence, if there is one, and restart the clock."""
    job = schedule.job
    if job.state == state.WAITING:
        trace.emit(vessel.history, trace.TASK_CANCELLED, job.component.number, job.label)
        cancel(vessel, job)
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
    if schedule.ordering:
        _hand_over_parts(vessel.history, schedule.ordering)
    may_be_overdue = schedule.windowed and not schedule.overdue_at_start
    schedule.overdue_at_start = False
    if job.state != state.IDLE:
        return
    if is_passed_over(vessel, schedule):
        restart(vessel, schedule)
        return
    set_clock(vessel, schedule, inf, inf)
    schedule.may_be_overdue = may_be_overdue
    schedule.late_at = date + schedule.window if schedule.windowed else vessel.history.now
    trace.emit(vessel.history, trace.TASK_DUE, component.number, job.label)
    raise_job(vessel, job)


@noinline
def _hand_over_parts(history: History, ordering: Ordering) -> None:
    """What was reserved for an occurrence is now for its job to ask for."""
    if ordering.occurrences > 0:
        ordering.occurrences -= 1
        reserve_parts(history, ordering.kit, -1)
    _look_again(history, ordering)


@inline
def is_passed_over(vessel: Vessel, schedule: Schedule) -> bool:
    """Whether a task that fell due now would be skipped or dropped."""
    job = schedule.job
    running = job.component.halts == 0 and is_up(vessel.phase.running_top)
    passed_over = schedule.only_running and not running
    for other in job.included_by:
        passed_over |= other is job.component.job
    return passed_over


@inline
def count_delay(history: History, schedule: Schedule) -> None:
    if history.now > schedule.late_at + INSTANT:
        schedule.task.overdue += schedule.may_be_overdue
        schedule.task.delayed += 1
        schedule.task.delay += history.now - schedule.late_at
