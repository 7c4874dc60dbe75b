"""Warnings for a plan that is valid but can't do what its author means."""

from marram.distributions import Distribution
from marram.errors import Place
from marram.files.study.checks import Layout
from marram.files.study.components import ONLY_MODE
from marram.files.study.reading import Reading, listed
from marram.model import Component, Mode, Standby, Study, Task

_Member = tuple[Standby, int] | None


def advise(study: Study, layout: Layout, reading: Reading) -> None:
    """Record the warnings about a plan that has no faults."""

    def warn(path: tuple[str, ...], text: str, topic: str | None = None) -> None:
        reading.warn(Place(path=path), text, topic)

    tasks: dict[str, list[Task]] = {name: [] for name in study.components}
    for name, task in study.tasks.items():
        if task.every is not None or task.at is not None:
            for component in task.components:
                tasks[component].append(task)
            if futile := _nothing_to_find(task, study):
                warn(("tasks", name), futile, "nothing to find")
        for other in task.includes:
            if set(task.components).isdisjoint(study.tasks[other].components):
                text = f'This has no effect: "{other}" is done on other components.'
                warn(("tasks", name, "includes"), text, "includes")
    struck = {
        (name, shock.mode or next(iter(study.components[name].modes)))
        for shock in study.shocks.values()
        for name in shock.components
    }
    used = set(layout.used)
    for number, (name, component) in enumerate(study.components.items()):
        path = ("components", component.copy_of or name)
        if number not in used:
            warn(("components", name), "This is in no structure, so its failures stop nothing.")
        if not component.modes:
            warn(path, 'This never fails. Give it a "life", an "mtbf" or "modes".')
        member = layout.members.get(number)
        reading.spend(len(component.modes) * len(tasks[name]))
        for key, mode in component.modes.items():
            covering = [task for task in tasks[name] if task.modes is None or key in task.modes]
            text = _mode_advice(mode, component, member, covering, (name, key) in struck)
            if text:
                warn(path if list(component.modes) == [ONLY_MODE] else (*path, "modes", key), text)
    for name, phase in study.phases.items():
        if phase.every and study.horizon and phase.every > study.horizon:
            warn(("phases", name, "every"), "This phase doesn't come before the horizon.")


def _nothing_to_find(task: Task, study: Study) -> str | None:
    def can_find(component: Component) -> bool:
        return any(
            mode.pf_interval
            or mode.defect
            or mode.hidden
            or (task.do == "test" and mode.per_start is not None)
            for key, mode in component.modes.items()
            if task.modes is None or key in task.modes
        )

    if task.do == "overhaul":
        return None
    if blank := [name for name in task.components if not can_find(study.components[name])]:
        return (
            f"This inspection has nothing to find on {listed(blank)}. It needs a mode that has "
            'a "pf_interval" or a "defect", or is "hidden"; only a test tries "per_start".'
        )
    return None


def _mode_advice(
    mode: Mode, component: Component, member: _Member, covering: list[Task], struck: bool
) -> str | None:
    wears = mode.life or mode.defect
    if not (wears or struck) and mode.per_start is None and mode.probability is None:
        return 'This never fails: it has no "life" or "mtbf", and no shock strikes it.'
    if mode.per_start and not member and not any(task.do == "test" for task in covering):
        return 'This never fails: only a standby group or a test tries "per_start".'
    if wears and not mode.idle_ageing:
        if not component.runs:
            return 'This can\'t age, since its machine never runs. Give it an "idle_ageing".'
        if mode.hidden and _idles(member):
            return (
                "This hidden mode can't age while its machine is on standby, so it will never "
                'be found failed there. Give it an "idle_ageing".'
            )
    revealed = member or any(task.do == "overhaul" or task.finds for task in covering)
    if mode.hidden and mode.repair and mode.per_start is None and not revealed:
        return "Nothing reveals this hidden mode, so it stays failed. Add an inspection or a test."
    if mode.life and not mode.life.threshold and _longest(mode.life) < component.age:
        return 'The component\'s "age" is beyond the longest life of this mode.'
    return None


def _idles(member: _Member) -> bool:
    """Say whether a member of a standby group runs only when another has failed."""
    if member is None:
        return False
    group, position = member
    most = max([group.need, *group.need_by_phase.values()])
    return group.rotate_every is None and position >= most


def _longest(life: Distribution) -> float:
    bounded = life.type in ("fixed", "uniform", "triangular", "empirical")
    return max(life.parameters) if bounded else float("inf")
