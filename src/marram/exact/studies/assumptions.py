"""What the analysis of a study takes for granted, and which parts of the study it leaves out."""

from collections.abc import Mapping

from marram.exact.studies.structure import Structure
from marram.exact.studies.system import System
from marram.model import Standby, Study, Task
from marram.model.graph import Graph
from marram.schema.key import Support
from marram.schema.settings import unsupported
from marram.wording import listed


def assumptions(system: System, repaired: bool) -> list[str]:
    """Return what the figures rest on. `repaired` says whether there are long-run figures."""
    study = system.structure.study
    apart = " and ".join(
        name for name, found in (("shocks", system.shocks), ("standby", system.groups)) if found
    )
    said = [
        f"Components fail independently{', but for ' + apart if apart else ''}.",
        "Without repair: each component starts at its age in the study, is in service all the "
        "time, and is never repaired, inspected or overhauled. A system that is maintained will "
        "do better wherever it has redundancy.",
    ]
    if any(isinstance(function.demand, Mapping) for function in study.functions.values()):
        said.append("A function whose demand goes by phase is taken at its highest demand.")
    if not repaired:
        return said
    said.append(
        "With repair: the figures are averages over the long run. A repair starts as soon as the "
        "failure is known, and leaves that mode as new."
    )
    if study.simulation.while_down == "pause" and len(system.modes) > 1:
        said.append(
            "With repair: components go on ageing while the system is down. A simulation of this "
            "study pauses them, and so finds a little less downtime."
        )
    if system.tests:
        tests = listed((name for name in study.tasks if name in system.tests), most=5)
        said.append(
            f"With repair: each hidden failure is looked for by the one task that finds it soonest "
            f"({tests}), on fixed dates. The task takes no time, and finds no defect early."
        )
    if any(mode.test and not mode.repair for modes in system.modes for mode in modes):
        said.append("With repair: a hidden failure with no repair given is mended when found.")
    return said


def left_out(system: System, repaired: bool) -> list[str]:
    """Return the parts of the study that change a simulation but not this analysis."""
    structure = system.structure
    study, ids = structure.study, set(structure.ids)
    in_standby = {structure.ids[number] for group in system.groups for number in group.components}
    modes = [(id, mode) for id in structure.ids for mode in study.components[id].modes.values()]
    tasks = [
        name
        for name, task in study.tasks.items()
        if not (repaired and name in system.tests) and not ids.isdisjoint(task.components)
    ]
    tests = {name: task for name, task in study.tasks.items() if repaired and name in system.tests}
    partial = {id: 0 for id, mode in modes if repaired and mode.repair and mode.repair.restores < 1}
    whole = {
        id: 0
        for id, mode in modes
        if repaired and mode.repair and mode.repair.renews == "component"
        if len(study.components[id].modes) > 1
    }
    starts = {id: 0 for id, mode in modes if mode.per_start and id not in in_standby}
    parts = {
        "Tasks: {}.": tasks,
        "What these tasks do besides finding hidden failures: {}.": [
            name for name, task in tests.items() if _does_more(study, task, ids)
        ],
        "That these overhauls restore only part of the age: {}.": [
            name for name, task in tests.items() if task.do == "overhaul" and task.job.restores < 1
        ],
        "Time spent idle in a standby group outside this structure: {}.": _idle_elsewhere(
            structure
        ),
        "Waiting for crews, and their call-outs: {}.": study.crews,
        "Waiting for spares: {}.": [
            id for id, part in study.parts.items() if part.stock is not None
        ],
        "Phases, with their own structures and limits on work: {}.": study.phases,
        "That repairs restore only part of the age: {}.": partial,
        "That a repair renews the component's other modes: {}.": whole,
        "Failures to start, outside a standby group with a spare: {}.": starts,
        "Components outside this structure: {}.": [id for id in study.components if id not in ids],
        "Alternatives: {}.": study.alternatives,
    }
    return [
        text.format(listed(names, most=5))
        for text, names in (parts | _unknown(study)).items()
        if names
    ]


def _unknown(study: Study) -> dict[str, dict[str, None]]:
    """Return who sets each key that isn't declared as one that this analysis allows for."""
    found: dict[str, dict[str, None]] = {}
    for setting in unsupported(study, Support.EXACT):
        has_id = isinstance(getattr(study, setting.path[0]), Mapping)
        whose = setting.path[1] if has_id and len(setting.path) > 1 else setting.path[0]
        found.setdefault(f'The key "{setting.name}": {{}}.', {})[whose] = None
    return found


def _does_more(study: Study, task: Task, ids: set[str]) -> bool:
    """Whether it renews, or finds the defects of, a mode whose failure is known at once."""
    return any(
        task.do == "overhaul" or mode.pf_interval or mode.delay_time
        for id in ids.intersection(task.components)
        for key, mode in study.components[id].modes.items()
        if not mode.hidden and key in (task.modes or (key,))
    )


def _idle_elsewhere(structure: Structure) -> list[str]:
    """Return the components that are taken to run, though a standby group may rest them."""
    study, graph = structure.study, Graph(structure.study)

    def resting(graph: Graph, vertices: list[int]) -> set[int]:
        groups = (each for each in vertices if isinstance(graph.vertices[each].node, Standby))
        return {own for group in groups for own in graph.components_below(group)}

    tops = [study.system, *(phase.system for phase in study.phases.values())]
    tops += [function.needs for function in study.functions.values()]
    idle = resting(graph, graph.below([graph.add(top) for top in tops if top]))
    idle -= resting(structure.graph, structure.vertices)
    return [
        id for id, vertex in zip(structure.ids, structure.number, strict=True) if vertex in idle
    ]
