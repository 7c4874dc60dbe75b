"""Components, with their modes and the jobs that are done on them."""

from dataclasses import dataclass
from math import inf

from marram import model
from marram.compiled.rng import path_key
from marram.simulation.kernel import state
from marram.simulation.kernel.arena import Persistent
from marram.simulation.kernel.state import Component, Job, Mode, Node, Schedule, Task
from marram.simulation.layout.resources import Resources
from marram.simulation.layout.samplers import Samplers

_CLOCKS = {
    "calendar": state.CALENDAR,
    "elapsed": state.ELAPSED,
    "running": state.WEAR,
    "age": state.WEAR,
}
_SHORTEST_ROUTINE = 1e-3  # hours: its dates must be separate instants


@dataclass(frozen=True)
class TraceOptions:
    """What a trace is to hold."""

    lines: int  # at most
    quiet_inspections: bool


class Equipment:
    """Makes the structs of each component together, since they are used together."""

    def __init__(
        self,
        study: model.Study,
        samplers: Samplers,
        resources: Resources,
        tracing: TraceOptions | None,
    ):
        self._study, self._samplers, self._resources = study, samplers, resources
        self._tracing = tracing is not None
        self._every_date = tracing is not None and tracing.quiet_inspections
        self.any_hidden = any(m.hidden for c in study.components.values() for m in c.modes.values())
        self.inspection, self.maintenance = resources.ledger(), resources.ledger()
        self.jobs: list[Job] = []
        self.schedules: list[Schedule] = []
        self.at_phase: dict[str, list[Schedule]] = {id: [] for id in study.phases}
        self.tasks = {
            id: Task(done=resources.ledger(), done_by_phase=Persistent(max(len(study.phases), 1)))
            for id in study.tasks
        }
        self._labels = {id: number for number, id in enumerate(study.tasks)}
        self._tasks_on: dict[str, dict[str, int]] = {id: {} for id in study.components}
        for task_id, task in study.tasks.items():
            for place, id in enumerate(task.components):
                self._tasks_on[id][task_id] = place
        self.components = {id: self._component(id, n) for n, id in enumerate(study.components)}

    def _component(self, id: str, number: int) -> Component:
        component = self._study.components[id]
        made = Component(
            kind=state.JOB_END,
            number=number,
            known=Node(),
            runs=component.runs,
            slowness=1 / component.runs if component.runs else inf,
        )
        made.truth = Node() if self.any_hidden else made.known
        modes = {name: self._mode(id, name, made) for name in component.modes}
        for name, mode in modes.items():
            self._add_repairs(id, name, mode)
        schedules = {task: self._schedule(id, task, made, modes) for task in self._tasks_on[id]}
        for task_id, schedule in schedules.items():
            for other in self._study.tasks[task_id].includes:
                if other in schedules:
                    schedule.job.includes.append(schedules[other])
                    schedule.job.restarts.append(schedules[other])
                    schedules[other].job.included_by.append(schedule.job)
        for task_id, schedule in schedules.items():
            self._connect(self._study.tasks[task_id], schedule, made)
        made.only_wearing = made.wearing[0] if len(made.wearing) == 1 else None
        made.needs_follow_up = bool(made.idle_modes or made.routines)
        made.asleep = bool(made.routines)
        return made

    def _mode(self, id: str, name: str, component: Component) -> Mode:
        own = self._study.components[id]
        mode = own.modes[name]
        made = Mode(
            kind=state.MODE,
            component=component,
            number=len(component.modes),
            age=own.age,
            restored_age=own.age,
            age_rate=own.runs,
            onset=self._samplers(mode.life or mode.defect),
            warning=self._samplers(mode.pf_interval or mode.delay_time),
            delayed=mode.defect is not None,
            hidden=mode.hidden,
            per_start=self._samplers.chance(mode.per_start or 0.0),
            stream=path_key("components", id, name),
        )
        made.tracks_defect = self._tracing and bool(made.warning)
        component.modes.append(made)
        if made.onset and mode.idle_ageing > 0:
            made.idle_ageing = mode.idle_ageing
            component.idle_modes.append(made)
        elif made.onset:
            component.wearing.append(made)
        return made

    def _add_repairs(self, id: str, name: str, made: Mode) -> None:
        mode, component = self._study.components[id].modes[name], made.component

        def repair(job: model.Job, rank: int) -> Job:
            made_job = self._job(job, component, rank, ("components", id, name, rank))
            made_job.modes = list(component.modes) if job.renews == "component" else [made]
            made_job.label = made.number
            return made_job

        if mode.repair:
            made.repair = repair(mode.repair, state.REPAIR)
            if made.warning:
                made.early_repair = repair(mode.early_repair or mode.repair, state.EARLY_REPAIR)

    def _job(
        self,
        job: model.Job,
        component: Component,
        rank: int,
        path: tuple[object, ...],
        stops: bool = True,
    ) -> Job:
        resources, crew = self._resources, self._study.crews.get(job.crew or "")
        wage = crew.wage if crew and crew.wage is not None else self._study.costs.wage
        kits = resources.kits(job)
        made = Job(
            component=component,
            rank=rank,
            number=len(self.jobs),
            stream=path_key(*path),
            takes=self._samplers(job.takes),
            restores=job.restores,
            from_last_repair=job.restores_from == "last_repair",
            stops=stops,
            kit=kits[0],
            kits=kits if len(kits) > 1 else [],
            people=job.people,
            ledger=self.maintenance,
            cost=job.cost,
            wage=wage * job.people,
            own_wage=wage * job.people if crew is None or crew.is_own else 0.0,
            phases=resources.phases(job.when),
        )
        if made.phases:
            made.requests.append(resources.request(made.phases, 1))
        if crew and job.crew:
            made.man_hours = resources.man_hours[job.crew]
            made.callout = self._samplers(crew.callout) if rank == state.REPAIR else None
            made.crew = resources.crews.get(job.crew) if stops else None
            if made.crew:
                made.requests.append(resources.request(made.crew, job.people))
        priced = job.cost or wage or crew or made.requests or any(kit.requests for kit in kits)
        made.trivial = rank == state.REPAIR and not priced
        self.jobs.append(made)
        component.jobs.append(made)
        return made

    def _schedule(
        self, id: str, task_id: str, component: Component, modes: dict[str, Mode]
    ) -> Schedule:
        task = self._study.tasks[task_id]
        job = self._job(task.job, component, state.PLANNED, ("tasks", task_id, id), task.stops)
        job.label = self._labels[task_id]
        job.modes = [m for name, m in modes.items() if task.covers(name)]
        job.keeps_system_up = task.keep_system_up and task.stops
        if task.do != "overhaul":
            job.inspects, job.ledger = True, self.inspection
            job.tests = task.do == "test" and any(mode.per_start for mode in job.modes)
            job.finds = self._samplers.chance(task.finds)
            for mode in job.modes:
                mode.tracks_defect = bool(mode.warning)
        job.schedule = Schedule(
            kind=state.TASK,
            job=job,
            task=self.tasks[task_id],
            clock=state.AT_PHASE if task.at else _CLOCKS[task.clock],
            first=self._first_due(id, task_id),
            every=task.every or 0.0,
            or_every=task.or_every or inf,
            window=task.window or 0.0,
            windowed=task.window is not None,
            only_running=task.only_running,
        )
        if task.every is None and job.schedule.clock != state.CALENDAR:
            job.schedule.every = inf
        if task.at:
            self.at_phase[task.at].append(job.schedule)
            if task.job.when is None:
                job.phases = self._resources.phases([task.at])
                assert job.phases
                job.requests.append(self._resources.request(job.phases, 1))
        self.schedules.append(job.schedule)
        return job.schedule

    def _first_due(self, id: str, task_id: str) -> float:
        task, age = self._study.tasks[task_id], self._study.components[id].age
        if task.every is None:
            return inf
        gone = {"age": min(age, task.every), "running": age % task.every}.get(task.clock, 0.0)
        first = task.first.get(id, task.every - gone)
        if task.stagger:
            return first * (self._tasks_on[id][task_id] + 1) / len(task.components)
        return first

    def _connect(self, task: model.Task, schedule: Schedule, component: Component) -> None:
        """Say what restarts a task's clock, and whether it is a routine."""
        job = schedule.job
        if schedule.clock in (state.ELAPSED, state.WEAR):
            job.restarts.append(schedule)
        if schedule.clock == state.WEAR:
            component.wearing.append(schedule)
        if task.clock == "age":
            for other in component.jobs:
                to_new = other.rank != state.PLANNED and other.restores == 1
                if to_new and set(job.modes) <= set(other.modes):
                    other.restarts.append(schedule)
        tied = job.requests or job.kit.requests or job.kits or job.includes or job.included_by
        schedule.routine = (
            schedule.clock == state.CALENDAR
            and schedule.every >= _SHORTEST_ROUTINE
            and job.inspects
            and task.job.takes.type == "fixed"
            and not (tied or job.stops or job.tests or schedule.windowed or self._every_date)
        )
        if schedule.routine:
            schedule.per_hour, schedule.sleep = 1 / schedule.every, state.IGNORED
            component.routines.append(schedule)
