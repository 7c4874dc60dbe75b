"""When each task falls due on each of its components."""

import math
from math import inf

from marram import model
from marram.model.first_due import first_due, is_daily_round
from marram.simulation.kernel import state
from marram.simulation.kernel.arena import Persistent
from marram.simulation.kernel.lookahead import MOST_OCCURRENCES
from marram.simulation.kernel.state import (
    INSTANT,
    Advance,
    Component,
    Event,
    Job,
    Ordering,
    Schedule,
    Task,
)
from marram.simulation.layout.resources import Resources
from marram.units import DAY

_CLOCKS = {
    "calendar": state.CALENDAR,
    "elapsed": state.ELAPSED,
    "running": state.WEAR,
    "age": state.WEAR,
}
_SHORTEST_ROUTINE = 1e-3  # hours: its dates must be separate instants
_NEVER = 1e12  # hours


class Schedules:
    """Makes the schedules, a component at a time. With `sleeping`, some are routines."""

    def __init__(self, study: model.Study, resources: Resources, *, sleeping: bool):
        self._study, self._resources, self._sleeping = study, resources, sleeping
        self.tasks = {
            id: Task(done=resources.ledger(), done_by_phase=Persistent(max(len(study.phases), 1)))
            for id in study.tasks
        }
        self.all: list[Schedule] = []
        self.events: list[Event] = []  # the same, each followed by its `Advance` if it has one
        self.orderings: list[Ordering] = []
        self.at_phase: dict[str, list[Schedule]] = {id: [] for id in study.phases}
        self.advances: dict[str, list[Advance]] = {}  # by phase, or for a breakdown
        self._places = {
            task_id: {id: place for place, id in enumerate(task.components)}
            for task_id, task in study.tasks.items()
        }

    def add(self, id: str, component: Component, jobs: dict[str, Job]) -> None:
        """`jobs` are those of the component's tasks."""
        schedules = {task_id: self._schedule(id, task_id, job) for task_id, job in jobs.items()}
        for task_id, job in jobs.items():
            for other in self._study.tasks[task_id].includes:
                if other in schedules:
                    job.includes.append(schedules[other])
                    job.restarts.append(schedules[other])
                    jobs[other].included_by.append(job)
        for task_id, schedule in schedules.items():
            task = self._study.tasks[task_id]
            _connect(task, schedule, component)
            if self._sleeping and id not in task.postponed and self._is_routine(task, schedule):
                schedule.routine, schedule.sleep = True, state.IGNORED
                schedule.per_hour = 1 / schedule.every
                component.routines.append(schedule)

    def _schedule(self, id: str, task_id: str, job: Job) -> Schedule:
        task = self._study.tasks[task_id]
        first = first_due(self._study, task, id, self._places[task_id][id])
        schedule = job.schedule = Schedule(
            kind=state.TASK,
            job=job,
            task=self.tasks[task_id],
            clock=state.AT_PHASE if task.at else _CLOCKS[task.clock],
            first=self._within_hours(task, first.hours),
            every=task.every or 0.0,
            or_first=first.or_hours,
            or_every=task.or_every or inf,
            window=task.window or 0.0,
            windowed=task.window is not None,
            only_running=task.only_running,
            overdue_at_start=first.overdue_by > 0,
        )
        schedule.task.overdue += schedule.overdue_at_start
        if task.every is None and schedule.clock != state.CALENDAR:
            schedule.every = inf
        if id in task.postponed:
            _postpone(schedule, task.postponed[id])
        if task.at:
            self.at_phase[task.at].append(schedule)
            if task.job.when is None:
                job.phases = self._resources.phases([task.at])
                assert job.phases
                job.requests.append(self._resources.request(job.phases, 1))
        self.all.append(schedule)
        self.events.append(schedule)
        if task.is_planned:
            self._add_lookahead(task, schedule)
        return schedule

    def _within_hours(self, task: model.Task, time: float) -> float:
        if not is_daily_round(self._study, task):
            return time
        hours = self._study.crews[task.job.crew or ""].hours
        assert hours
        past = (time + INSTANT - hours.opens) % DAY
        return (
            time
            if past < hours.length
            else hours.opens + DAY * math.ceil((time - hours.opens) / DAY)
        )

    def _add_lookahead(self, task: model.Task, schedule: Schedule) -> None:
        if task.advance:
            advance = Advance(kind=state.ADVANCE, schedule=schedule, by=task.advance.by)
            self.events.append(advance)
            for occasion in dict.fromkeys(task.advance.at):
                self.advances.setdefault(occasion, []).append(advance)
        if task.order_ahead and task.job.parts:
            schedule.ordering = Ordering(
                kind=state.ORDER_AHEAD,
                schedule=schedule,
                ahead=task.order_ahead,
                kit=self._resources.kit_ahead(task.job, MOST_OCCURRENCES),
            )
            self.orderings.append(schedule.ordering)

    def _is_routine(self, task: model.Task, schedule: Schedule) -> bool:
        job, labour = schedule.job, schedule.job.labour
        # A daily round's dates are all within the working hours, so those never hold it up.
        hours = labour.to_resume if labour and is_daily_round(self._study, task) else []
        waits = job.requests != hours or job.kit.requests or job.kits
        tied = job.includes or job.included_by or job.aftermath or task.advance
        return (
            schedule.clock == state.CALENDAR
            and schedule.every >= _SHORTEST_ROUTINE
            and job.inspects
            and task.job.takes.type == "fixed"
            and not (waits or tied or (labour and labour.crew.visit_cost))
            and not (job.stops or job.tests or schedule.windowed)
        )


def _postpone(schedule: Schedule, until: model.Postponement) -> None:
    if schedule.clock == state.CALENDAR:  # later dates stay, and those passed on the way lapse
        schedule.not_before = max(until.hours, schedule.first)
        schedule.dates = math.floor((schedule.not_before - schedule.first) / schedule.every)
    else:
        schedule.first, schedule.or_first = until.hours, until.or_hours
        if until.or_hours < inf:  # only a task with a calendar limit has a timer
            schedule.or_every = min(schedule.or_every, _NEVER)


def _connect(task: model.Task, schedule: Schedule, component: Component) -> None:
    """Say what moves a task's clock on, and what restarts it."""
    job = schedule.job
    if schedule.clock in (state.ELAPSED, state.WEAR):
        job.restarts.append(schedule)
    if schedule.clock == state.WEAR:
        component.wearing.append(schedule)
        if schedule.ordering:
            component.wearing.append(schedule.ordering)
    if task.clock == "age":
        for other in component.jobs:
            to_new = other.rank != state.PLANNED and other.restores == 1
            if to_new and set(job.modes) <= set(other.modes):
                other.restarts.append(schedule)
