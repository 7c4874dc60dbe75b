"""A study cut down to some machines and those that back them up.

Putting off one job changes a whole ship's cost by far less than her other machines' luck does. So
those are taken to be sound, which leaves what the deferral does and little noise.
"""

from collections.abc import Collection
from dataclasses import replace

from marram.model import Component, Gate, Study, Task
from marram.model.first_due import first_due
from marram.model.graph import Graph
from marram.model.links import system_structures


def neighbours(study: Study, ids: Collection[str]) -> set[str]:
    """Return some components, with all that share their redundancy or put load on them."""
    graph, names = Graph(study), list(study.components)
    functions = [node for function in study.functions.values() for node in function.structures]
    tops = [graph.add(node) for node in (*system_structures(study), *functions)]
    above = {number for number, name in enumerate(names) if name in ids}
    kept = set(above)
    for number in graph.below(tops):
        node, children = graph.vertices[number].node, graph.vertices[number].children
        if not above.isdisjoint(children):
            above.add(number)
            if not (isinstance(node, Gate) and node.need == len(children)):
                kept.add(number)
    for function in study.functions.values():  # each supply shares in any shortfall
        supplies = {graph.add(supply.node) for supply in function.supplies}
        kept |= supplies if supplies & above else set()
    for id in ids:
        for mode in study.components[id].modes.values():
            kept.update(graph.add(stress.while_down) for stress in mode.stress)
    return {names[number] for number in graph.below(kept) if number < len(names)}


def neighbourhood(study: Study, ids: Collection[str]) -> Study:
    """Return the study in which only the `neighbours` fail, get work and cost anything."""
    kept = neighbours(study, ids)

    def among(components: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(id for id in components if id in kept)

    tasks = {
        name: replace(
            task, components=among(task.components), stagger=False, first=_firsts(study, task)
        )
        for name, task in study.tasks.items()
        if among(task.components)
    }
    return replace(
        study,
        components={id: c if id in kept else Component({}) for id, c in study.components.items()},
        tasks=tasks,
        shocks={
            name: replace(shock, components=among(shock.components))
            for name, shock in study.shocks.items()
            if among(shock.components)
        },
        phases={name: replace(phase, cost=0.0) for name, phase in study.phases.items()},
        crews={name: replace(crew, retainer=0.0) for name, crew in study.crews.items()},
        costs=replace(study.costs, holding=0.0),
    )


def _firsts(study: Study, task: Task) -> dict[str, float]:
    """Write out when a task is first due, which with `stagger` depends on its other components."""
    return {id: first_due(study, task, id, place).hours for place, id in enumerate(task.components)}
