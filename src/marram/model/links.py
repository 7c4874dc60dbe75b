"""Which tasks, parts and structures bear on which components."""

import math
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass

from marram.model.equipment import Job, Task
from marram.model.graph import Graph
from marram.model.structure import Gate, Node, Standby
from marram.model.study import Function, Study

ModeId = tuple[str, str]  # a component's id and the name of one of its modes


def modes_of(study: Study, components: Iterable[str]) -> set[ModeId]:
    return {(id, name) for id in components for name in study.components[id].modes}


def struck_modes(study: Study) -> set[ModeId]:
    """Return the modes that a shock, or the harm of a job, can set off."""
    return harmed_modes(study) | {
        (id, shock.mode or next(iter(study.components[id].modes)))
        for shock in study.shocks.values()
        for id in shock.components
    }


def harmed_modes(study: Study) -> set[ModeId]:
    jobs = jobs_by_component(study)
    return {(id, job.harms.mode) for id in jobs for job in jobs[id] if job.harms}


def tasks_by_component(study: Study) -> dict[str, dict[str, Task]]:
    found: dict[str, dict[str, Task]] = {id: {} for id in study.components}
    for task_id, task in study.tasks.items():
        for id in task.components:
            found[id][task_id] = task
    return found


def jobs_by_component(study: Study) -> dict[str, list[Job]]:
    """Return each component's repairs, early repairs and the work of its tasks."""
    return {
        id: [
            *(job for mode in study.components[id].modes.values() for job in mode.jobs),
            *(task.job for task in tasks.values()),
        ]
        for id, tasks in tasks_by_component(study).items()
    }


def components_by_part(study: Study) -> dict[str, list[str]]:
    found: dict[str, dict[str, None]] = {id: {} for id in study.parts}
    for id, jobs in jobs_by_component(study).items():
        for part in (part for job in jobs for part in job.part_ids):
            found[part][id] = None
    return {part: list(ids) for part, ids in found.items()}


@dataclass(frozen=True)
class Reliance:
    """What the system, or one function, stands on."""

    components: tuple[str, ...]
    vital: frozenset[str]  # those whose loss alone takes it down. A network's aren't counted.
    hourly: float  # the most that an hour down costs
    shares: Mapping[str, float]  # of that, where a component meets only part of a demand


def system_structures(study: Study) -> list[Node]:
    """Return the structures that the system must have up, in one phase or another."""
    needed = [phase.system or study.system for phase in study.phases.values() if phase.needed]
    return [node for node in (needed if study.phases else [study.system]) if node]


def reliances(study: Study) -> dict[str | None, Reliance]:
    """Return that of each function by its id, and the system's under None."""
    graph, ids = Graph(study), list(study.components)

    def of(structures: list[Node], hourly: float, function: Function | None = None) -> Reliance:
        vital = {graph.add(structure) for structure in structures}
        below = graph.below(vital)
        for number in reversed(below):
            node = graph.vertices[number].node
            if number in vital and isinstance(node, Gate | Standby) and not spare_members(node):
                vital.update(graph.vertices[number].children)
        components = tuple(ids[n] for n in below if n < len(ids))
        shares: dict[str, float] = {}
        for supply, share in function.shares if function else ():
            for id in (ids[n] for n in graph.components_below(graph.add(supply))):
                shares[id] = min(shares.get(id, 0.0) + share, 1.0)
        return Reliance(
            components, frozenset(ids[n] for n in vital if n < len(ids)), hourly, shares
        )

    usual = study.costs.off_hire
    rates = [usual if p.off_hire is None else p.off_hire for p in study.phases.values() if p.needed]
    return {
        None: of(system_structures(study), max(rates, default=usual)),
        **{id: of([each.needs], each.loss, each) for id, each in study.functions.items()},
    }


def critical_components(study: Study) -> set[str]:
    """Return those that are marked as critical, and those that a critical function needs."""
    graph, ids = Graph(study), list(study.components)
    tops = [graph.add(each.needs) for each in study.functions.values() if each.critical]
    needed = {ids[number] for number in graph.components_below(*tops)}
    return needed | {id for id, component in study.components.items() if component.critical}


def spare_members(node: Gate | Standby) -> int:
    """Return how many members may be down, in the phase that needs the most."""
    needs = node.need_by_phase.values() if isinstance(node, Standby) else ()
    return len(node.of) - max([node.need, *needs])


def hours_until(study: Study, phases: Collection[str] | None) -> float:
    """Return about the longest wait for one of some phases. None stands for any."""
    if phases is None or not study.voyage:
        return 0.0
    if not set(phases) & set(study.voyage):
        return min((study.phases[id].every or math.inf for id in phases), default=math.inf)
    longest = since = 0.0
    for id in study.voyage * 2:
        since = 0.0 if id in phases else since + float(study.phases[id].lasts.mean())
        longest = max(longest, since)
    return longest
