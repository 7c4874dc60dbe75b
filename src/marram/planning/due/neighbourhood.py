"""A study cut down to some machines and those that back them up.

Putting off one job changes a whole ship's cost by far less than her other machines' luck does. So
those are taken to be sound, which leaves what the deferral does and little noise.
"""

from collections.abc import Collection
from dataclasses import replace

from marram.model import (
    Component,
    ComponentRef,
    Function,
    Gate,
    GroupRef,
    Mode,
    Node,
    Standby,
    Study,
    Task,
)
from marram.model.first_due import first_due
from marram.model.graph import Graph
from marram.model.links import system_structures
from marram.simulation.prices import mean_hours, unit_cost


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
    return {names[number] for number in graph.components_below(*kept)}


def neighbourhood(study: Study, ids: Collection[str]) -> Study:
    """Return the study in which only the `neighbours` fail, get work and cost anything."""
    kept = neighbours(study, ids)
    pruner = _Pruner(study, kept)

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
        components=pruner.components(),
        groups={name: pruner.pruned(node) for name, node in study.groups.items()},
        system=study.system and pruner.pruned(study.system),
        functions=pruner.functions(),
        tasks=tasks,
        shocks={
            name: replace(shock, components=among(shock.components))
            for name, shock in study.shocks.items()
            if among(shock.components)
        },
        phases={
            name: replace(phase, cost=0.0, system=phase.system and pruner.pruned(phase.system))
            for name, phase in study.phases.items()
        },
        crews={name: replace(crew, retainer=0.0) for name, crew in study.crews.items()},
        costs=replace(study.costs, holding=0.0),
    )


def on_her_own(ship: Study) -> Study:
    """Return a vessel with the shore store as her supplier. One with a stock never runs out."""
    parts = dict(ship.parts)
    for id, part in parts.items():
        if store := part.ashore:
            time, lead = store.transfer, mean_hours(part.lead_time)
            if lead and not store.stock:
                time = part.lead_time.scaled(1 + mean_hours(store.transfer) / lead)
            cost = unit_cost(ship, id)
            parts[id] = replace(part, lead_time=time, exchange_cost=cost, ashore=None)
    return replace(ship, parts=parts)


def _firsts(study: Study, task: Task) -> dict[str, float]:
    """Write out when a task is first due, which with `stagger` depends on its other components."""
    return {id: first_due(study, task, id, place).hours for place, id in enumerate(task.components)}


class _Pruner:
    """Puts one sound component in the place of each structure that holds none of the `kept`."""

    def __init__(self, study: Study, kept: Collection[str]):
        self._study, self._kept, self._graph = study, kept, Graph(study)
        graph, ids = self._graph, list(study.components)
        functions = [node for function in study.functions.values() for node in function.structures]
        for node in (*system_structures(study), *functions, *map(GroupRef, study.groups)):
            graph.add(node)
        self._live = {number for number, id in enumerate(ids) if id in kept}
        for number, vertex in enumerate(graph.vertices):
            if not self._live.isdisjoint(vertex.children):
                # A standby group stays whole, since its members take turns.
                whole = graph.below([number]) if isinstance(vertex.node, Standby) else [number]
                self._live.update(whole)
        self._present = {id for number, id in enumerate(ids) if number in self._live}
        self._sound = ComponentRef(next((id for id in ids if id not in self._present), ids[0]))

    def pruned(self, node: Node) -> Node:
        if not self._is_live(node):
            return self._sound
        if isinstance(node, ComponentRef | GroupRef):
            return node
        of = tuple(map(self.pruned, node.of))
        if isinstance(node, Gate) and node.need == len(of):
            of = tuple(child for child in of if child is not self._sound)
            return Gate(len(of), of)
        return replace(node, of=of)

    def _is_live(self, node: Node) -> bool:
        if isinstance(node, ComponentRef | GroupRef):
            return self._graph.add(node) in self._live
        return any(map(self._is_live, node.of))

    def components(self) -> dict[str, Component]:
        found = {}
        for id, component in self._study.components.items():
            if id in self._kept:
                modes = {name: self._with_stress(mode) for name, mode in component.modes.items()}
                found[id] = replace(component, modes=modes)
            elif id in self._present or id == self._sound.id:
                found[id] = Component({})
        return found

    def _with_stress(self, mode: Mode) -> Mode:
        stress = (replace(each, while_down=self.pruned(each.while_down)) for each in mode.stress)
        return replace(mode, stress=tuple(stress))

    def functions(self) -> dict[str, Function]:
        return {
            name: replace(
                function,
                needs=self.pruned(function.needs),
                supplies=tuple(replace(s, node=self.pruned(s.node)) for s in function.supplies),
            )
            for name, function in self._study.functions.items()
            if any(map(self._is_live, function.structures))
        }
