"""Components, with their modes and the jobs that are done on them."""

from dataclasses import dataclass
from math import inf

from marram import model
from marram.compiled.rng import path_key
from marram.model.links import tasks_by_component
from marram.simulation.kernel import state
from marram.simulation.kernel.state import Aftermath, Component, Job, Mode, Node
from marram.simulation.layout.crews import Crews
from marram.simulation.layout.resources import Resources
from marram.simulation.layout.samplers import Samplers
from marram.simulation.layout.schedules import Schedules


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
        self.any_hidden = any(m.hidden for c in study.components.values() for m in c.modes.values())
        self.inspection, self.maintenance = resources.ledger(), resources.ledger()
        self.jobs: list[Job] = []
        self.crews = Crews(study, resources)
        quiet_inspections = tracing is not None and tracing.quiet_inspections
        self.schedules = Schedules(study, resources, sleeping=not quiet_inspections)
        self._labels = {id: number for number, id in enumerate(study.tasks)}
        self._tasks_on = tasks_by_component(study)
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
        for name in modes:
            self._add_repairs(id, name, modes)
        tasks = {task: self._task(id, task, made, modes) for task in self._tasks_on[id]}
        self.schedules.add(id, made, tasks)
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
            age=own.age_of(mode),
            restored_age=own.age_of(mode),
            age_rate=own.runs,
            onset=self._samplers(mode.life or mode.defect),
            warning=self._samplers(mode.pf_interval or mode.delay_time),
            delayed=mode.delay_time is not None,
            hidden=mode.hidden,
            per_start=self._samplers.chance(mode.per_start or 0.0),
            stream=path_key("components", id, name),
        )
        made.tracks_defect = self._tracing and bool(made.warning)
        component.modes.append(made)
        ages = made.onset or made.warning
        if ages and (mode.idle_ageing > 0 or mode.stress):
            made.idle_ageing = mode.idle_ageing
            component.idle_modes.append(made)
        elif ages:
            component.wearing.append(made)
        return made

    def _add_repairs(self, id: str, name: str, modes: dict[str, Mode]) -> None:
        mode, made = self._study.components[id].modes[name], modes[name]
        component, permanent = made.component, dict[bool, Job]()

        def repair(job: model.Job, kind: int, *path: object) -> Job:
            made_job = self._job(job, component, kind, ("components", id, name, *path), job.stops)
            made_job.modes = list(component.modes) if job.renews == "component" else [made]
            made_job.label = made.number
            self._add_harm(made_job, job, modes)
            return made_job

        if not mode.repair:
            return
        made.repair = repair(mode.repair, state.REPAIR, state.REPAIR)
        patches = [(made.repair, mode.repair)]
        if made.warning:
            early = mode.early_repair or mode.repair
            made.early_repair = repair(early, state.EARLY_REPAIR, state.EARLY_REPAIR)
            patches.append((made.early_repair, early))
        for patch, job in patches:
            if job.then:
                is_early = job != mode.repair
                if is_early not in permanent:
                    permanent[is_early] = repair(job.then, state.PERMANENT_REPAIR, "then", is_early)
                patch.aftermath = patch.aftermath or Aftermath()
                patch.aftermath.patched, patch.aftermath.then = made, permanent[is_early]

    def _task(self, id: str, task_id: str, component: Component, modes: dict[str, Mode]) -> Job:
        task = self._study.tasks[task_id]
        job = self._job(task.job, component, state.PLANNED, ("tasks", task_id, id), task.stops)
        job.label = self._labels[task_id]
        job.modes = [m for name, m in modes.items() if task.covers(name)]
        job.keeps_system_up = task.keep_system_up and task.stops
        self._add_harm(job, task.job, modes)
        if task.do != "overhaul":
            job.inspects, job.ledger = True, self.inspection
            job.tests = task.do == "test" and any(mode.per_start for mode in job.modes)
            job.finds = self._samplers.chance(task.finds)
            for mode in job.modes:
                mode.tracks_defect = bool(mode.warning)
        return job

    def _job(
        self,
        job: model.Job,
        component: Component,
        kind: int,
        path: tuple[object, ...],
        stops: bool,
    ) -> Job:
        resources, crew = self._resources, self._study.crews.get(job.crew or "")
        wage = crew.wage if crew and crew.wage is not None else self._study.costs.wage
        kits = resources.kits(job)
        rank = state.EARLY_REPAIR if kind == state.PERMANENT_REPAIR else kind
        made = Job(
            component=component,
            kind=kind,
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
            made.callout = self._samplers(crew.callout) if rank == state.REPAIR else None
            self.crews.staff(made, job.crew)
        priced = job.cost or wage or crew or made.requests or any(kit.requests for kit in kits)
        made.trivial = rank == state.REPAIR and not priced
        self.jobs.append(made)
        component.jobs.append(made)
        return made

    def _add_harm(self, made: Job, job: model.Job, modes: dict[str, Mode]) -> None:
        if job.harms:
            mode = modes[job.harms.mode]
            mode.tracks_defect |= mode.delayed  # harm adds nothing to a defect that is there
            made.aftermath = Aftermath(harmed=mode, chance=self._samplers.chance(job.harms.chance))
