"""Where each task's clock stands at the start."""

from dataclasses import dataclass
from math import inf

from marram.model.equipment import Task
from marram.model.study import Phase, Study
from marram.units import DAY, hours_between

_HAIR = 1e-6  # hours: a task that is due at the very start isn't overdue


@dataclass(frozen=True)
class SinceDone:
    """The hours since a task was last done. With one clock on record, `runs` gives the other."""

    calendar: float
    running: float


@dataclass(frozen=True)
class FirstDue:
    """The hours from the start until a task first falls due on one component."""

    hours: float  # on its own clock. Negative only inside a `window`.
    or_hours: float = inf  # by the calendar, for `or_every`
    overdue_by: float = 0.0  # on the clock that has passed its mark


def since_done(study: Study, task: Task, id: str) -> SinceDone | None:
    """Return None unless the study says when the task was last done on this component."""
    component, calendar = study.components[id], None
    if id in task.last_done and study.start:
        calendar = hours_between(task.last_done[id], study.start)
    if id not in task.last_counter or component.counter is None:
        return None if calendar is None else SinceDone(calendar, calendar * component.runs)
    running = component.counter - task.last_counter[id]
    return SinceDone(running / (component.runs or 1) if calendar is None else calendar, running)


def first_due(study: Study, task: Task, id: str, place: int) -> FirstDue:
    """`place` is that of the component among the task's, from 0."""
    if task.every is None:
        return FirstDue(inf)
    or_every = task.or_every or inf
    if since := since_done(study, task, id):
        hours = task.every - (since.running if task.goes_by_running else since.calendar)
        or_hours = or_every - since.calendar
        if hours < -(task.window or 0.0) - _HAIR:
            return FirstDue(0.0, max(or_hours, 0.0), -hours)
        return FirstDue(hours, max(or_hours, 0.0), -or_hours if or_hours < -_HAIR else 0.0)
    component = study.components[id]
    ages = (component.age_of(mode) for name, mode in component.modes.items() if task.covers(name))
    age = max(ages, default=component.age)
    gone = {"age": min(age, task.every), "running": age % task.every}.get(task.clock, 0.0)
    hours = task.first.get(id, task.every - gone)
    return FirstDue(hours * (place + 1) / len(task.components) if task.stagger else hours, or_every)


def is_undated(study: Study, task: Task, id: str) -> bool:
    """Whether nothing says when a task was last done, or is next due."""
    if task.every is None or id in task.first or since_done(study, task, id):
        return False
    component = study.components[id]
    ages = (component.age_of(mode) for name, mode in component.modes.items() if task.covers(name))
    return not (task.goes_by_running and any(ages))


def is_daily_round(study: Study, task: Task) -> bool:
    """Whether a task stops nothing, and comes at one time of day for a crew with hours."""
    crew = study.crews.get(task.job.crew or "")
    timed = task.clock == "calendar" and task.every and task.every % DAY == 0
    return bool(crew and crew.hours and timed and not task.stops and task.window is None)


def first_visit(study: Study, phase: Phase) -> float:
    """Return the hours until a phase with `every` is first due: under zero if it is overdue."""
    if phase.every is None:
        return inf
    gone = hours_between(phase.last_done, study.start) if phase.last_done and study.start else 0.0
    return phase.every - gone
