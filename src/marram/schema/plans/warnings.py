"""Warnings for a plan that is valid but can't do what its author means."""

from dataclasses import dataclass

from marram.errors import Place
from marram.model import Component, ComponentRef, Job, Mode, Shock, Standby, Study, Task
from marram.model.first_due import first_visit
from marram.model.links import struck_modes, tasks_by_component
from marram.schema.plans.ages import warn_of_age
from marram.schema.plans.checks import Structures
from marram.schema.plans.typos import warn_of_twins
from marram.schema.reading import Reading
from marram.schema.sections.components import ONLY_MODE
from marram.wording import first_few, quoted


@dataclass(frozen=True)
class _Duty:
    """How a component is used."""

    runs: bool  # ever
    standby: bool  # it is in a standby group
    started: bool  # its group may start it without its having been known down
    reserve: bool  # it runs only when another member is down


def warn_of_plan(study: Study, structures: Structures, reading: Reading) -> None:
    """Record the warnings about a plan that has no faults."""
    covers: list[Task | Shock] = [*study.tasks.values(), *study.shocks.values()]
    reading.spend(sum(len(entry.components) for entry in covers))
    _warn_of_components(study, structures, reading)
    warn_of_twins(study, reading)
    for name, task in study.tasks.items():
        is_judged = task.is_planned and task.do != "overhaul" and not task.keep
        if is_judged and (blank := _nothing_to_find(task, study)):
            text = (
                f"This inspection has nothing to find on {first_few(blank, 5)}. It needs a mode "
                'that has a "pf_interval" or a "defect", or is "hidden"; only a test tries '
                '"per_start".'
            )
            reading.warn(Place(path=("tasks", name)), text, "nothing to find")
        covered = set(task.components)
        for other in task.includes:
            if covered.isdisjoint(study.tasks[other].components):
                text = f"This has no effect: {quoted(other)} is done on other components."
                reading.warn(Place(path=("tasks", name, "includes")), text, "includes")
    for name, phase in study.phases.items():
        if phase.every and study.horizon and first_visit(study, phase) > study.horizon:
            text = "This phase never comes before the horizon, nor does the work tied to it."
            reading.warn(Place(path=("phases", name, "every")), text)
        if phase.holds:
            _warn_of_drifting(study, name, structures, reading)
    for name, function in study.functions.items():
        if function.slows_to is not None and not any(p.holds for p in study.phases.values()):
            text = 'This has no effect, since no phase has "holds: true".'
            reading.warn(Place(path=("functions", name, "slows_to")), text)


def _warn_of_drifting(study: Study, phase: str, structures: Structures, reading: Reading) -> None:
    """Warn of a phase that can be held for good, by a repair that needs another phase."""

    def needs_a_port(job: Job) -> bool:
        parts = (study.parts[id] for id in job.part_ids)
        places = [job.when, *(part.delivered_in for part in parts if part.stock is not None)]
        return any(phases is not None and phase not in phases for phases in places)

    graph, ids, top = structures.graph, list(study.components), structures.tops.get(phase)
    tops = [graph.add(each.needs) for each in study.functions.values() if each.slows_to == 0]
    if top is not None and not study.phases[phase].tow:
        tops.append(top)
    stuck = [
        ids[number]
        for number in graph.components_below(*tops)
        if any(
            m.repair and needs_a_port(m.repair)
            for m in study.components[ids[number]].modes.values()
        )
    ]
    if stuck:
        text = (
            f"She could be held here for good: a repair of {first_few(stuck, 5)} may need a port, "
            'and there is no "tow" to take her there. Add one: {after: 24 h, cost: 250000}.'
        )
        reading.warn(Place(path=("phases", phase, "holds")), text, "held for good")


def _nothing_to_find(task: Task, study: Study) -> list[str]:
    def shows(mode: Mode) -> bool:
        tried = task.do == "test" and mode.per_start is not None
        return bool(mode.pf_interval or mode.delay_time or mode.hidden or tried)

    return [
        name
        for name in task.components
        if not any(
            shows(mode) and task.covers(key) for key, mode in study.components[name].modes.items()
        )
    ]


def _warn_of_components(study: Study, structures: Structures, reading: Reading) -> None:
    tasks = tasks_by_component(study)
    struck = struck_modes(study)
    for number, (name, component) in enumerate(study.components.items()):
        path = ("components", component.copy_of or name)
        if number not in structures.watched:
            text = "This component is in no structure, so its failures stop nothing."
            reading.warn(Place(path=("components", name)), text)
        if not component.modes:
            reading.warn(Place(path=path), 'This never fails. Give it a "life", "mtbf" or "modes".')
        loads = (stress.while_down for mode in component.modes.values() for stress in mode.stress)
        if not component.copy_of and ComponentRef(name) in loads:
            text = 'A machine can\'t take over its own load: in "while_down", name its partner.'
            reading.warn(Place(path=path), text, "own stress")
        warn_of_age(name, component, tasks[name], reading)
        runs = component.runs > 0 and (structures.running is None or number in structures.running)
        duty = _duty(runs, structures.members.get(number))
        reading.spend(len(component.modes) * len(tasks[name]) // 8)
        for key, mode in component.modes.items():
            covering = [t for t in tasks[name].values() if t.is_planned and t.covers(key)]
            where = path if key == ONLY_MODE else (*path, "modes", key)
            if (name, key) not in struck and (why := _never_fails(mode, duty, covering)):
                reading.warn(Place(path=where), why)
            for text in _doubts(mode, component, duty, covering):
                reading.warn(Place(path=where), text)


def _duty(runs: bool, member: tuple[Standby, int] | None) -> _Duty:
    if member is None:
        return _Duty(runs, standby=False, started=False, reserve=False)
    group, position = member
    needs = [group.need, *group.need_by_phase.values()]
    rotates = group.rotate_every is not None and len(group.of) > min(needs)
    return _Duty(
        runs,
        standby=True,
        started=rotates or position >= min(needs),
        reserve=not rotates and position >= max(needs),
    )


def _never_fails(mode: Mode, duty: _Duty, covering: list[Task]) -> str | None:
    if mode.per_start is not None:
        if duty.standby or any(task.do == "test" for task in covering):
            return None
        return 'This never fails: only a standby group or a test tries "per_start".'
    if mode.delay_time and not mode.defect:
        return 'This never fails: it has no "defect", and no job "harms" it.'
    if not (mode.life or mode.defect or mode.probability is not None):
        return 'This never fails: it has no "life" or "mtbf", and no shock strikes it.'
    return None


def _doubts(mode: Mode, component: Component, duty: _Duty, covering: list[Task]) -> list[str]:
    doubts = []
    if (mode.life or mode.defect) and not mode.idle_ageing:
        if not duty.runs:
            doubts.append('This can\'t age, since its machine never runs. Give it "idle_ageing".')
        elif mode.hidden and duty.reserve:
            doubts.append(
                "This hidden mode can't age while its machine idles on standby, so it will never "
                'be found failed there. Give it "idle_ageing".'
            )
    revealed = duty.started or any(task.do == "overhaul" or task.finds for task in covering)
    if mode.hidden and mode.repair and mode.per_start is None and not revealed:
        doubts.append(
            "Nothing reveals this hidden mode, so once failed it stays failed. "
            "Add an inspection or a test."
        )
    life = mode.life
    if life and life.is_bounded and max(life.parameters) + life.threshold < component.age_of(mode):
        whose = "The component's" if mode.age is None else "Its"
        doubts.append(f'{whose} "age" is beyond this longest life, so it fails at once.')
    return doubts
