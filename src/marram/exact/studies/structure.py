"""A study's structure as a fault tree, whose basic events are components and common causes."""

import heapq
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from marram.errors import MarramError, Place
from marram.hints import did_you_mean
from marram.model import ComponentRef, Gate, GroupRef, Network, Node, Standby, Study
from marram.model.fault_tree import ANY_CAUSE, FaultTree, TreeBuilder, TreeNode
from marram.model.graph import Graph
from marram.wording import first_few

MOST_NETWORK_GATES = 200_000


@dataclass(frozen=True)
class Cause:
    """An event that fails several components together."""

    name: str
    shock: str
    components: tuple[int, ...]


class Structure:
    """What must work. Components are numbered among those that it uses, in the study's order."""

    def __init__(self, study: Study, top: Node, phase: str | None = None):
        self.study, self.phase = study, phase
        self.graph = Graph(study)
        self.top = self.graph.add(top)
        self.vertices = self.graph.below([self.top])
        ids = list(study.components)
        self.ids = [ids[vertex] for vertex in self.vertices if vertex < len(ids)]
        self.number = {vertex: place for place, vertex in enumerate(self.vertices[: len(self.ids)])}

    def need(self, standby: Standby) -> int:
        return standby.need_by_phase.get(self.phase or "", standby.need)

    def tree(self, causes: Sequence[Cause] = ()) -> tuple[FaultTree, dict[int, int]]:
        """Return the fault tree, with standby as k-of-n, and the node of each vertex."""
        events = [(id, self.study.components[id].name) for id in self.ids]
        builder = TreeBuilder([*events, *((cause.name, "common cause") for cause in causes)])
        struck = defaultdict(list)
        for event, cause in enumerate(causes, len(events)):
            for component in cause.components:
                struck[component].append(event)
        nodes = dict(self.number)
        for vertex, own in self.number.items():
            if own in struck:
                gate = TreeNode("at_least", (own, *struck[own]), 1, self.ids[own], ANY_CAUSE)
                nodes[vertex] = builder.add(gate)
        self._add_gates(self.vertices, builder, nodes)
        return builder.tree(nodes[self.top]), nodes

    def part(self, top: int) -> tuple[FaultTree, list[int]]:
        """Return the tree of one vertex, with nameless events, and their components' numbers."""
        vertices = self.graph.below([top])
        own = [vertex for vertex in vertices if vertex in self.number]
        builder = TreeBuilder(("", None) for _ in own)
        nodes = {vertex: event for event, vertex in enumerate(own)}
        self._add_gates(vertices, builder, nodes)
        builder.nodes = [replace(node, name=None) for node in builder.nodes]
        return builder.tree(nodes[top]), [self.number[vertex] for vertex in own]

    def _add_gates(
        self, vertices: Iterable[int], builder: TreeBuilder, nodes: dict[int, int]
    ) -> None:
        for number in vertices:
            vertex = self.graph.vertices[number]
            if isinstance(vertex.node, ComponentRef):
                continue
            inputs = tuple(nodes[child] for child in vertex.children)
            if isinstance(vertex.node, Network):
                cut = _cut(vertex.node, inputs, builder)
                gate = TreeNode("at_least", (cut,), 1, vertex.group, network=inputs)
            elif isinstance(vertex.node, Gate):
                gate = TreeNode(
                    "at_least", inputs, len(inputs) - vertex.node.need + 1, vertex.group
                )
            else:
                count = len(inputs) - self.need(vertex.node) + 1
                gate = TreeNode("at_least", inputs, count, vertex.group, "standby")
            nodes[number] = builder.add(gate)


def chosen_structure(study: Study, top: str | None) -> Structure:
    """Return the structure of the system, or of the group, function, phase or component `top`."""
    assert study.system is not None
    if top is None:
        return Structure(study, study.system)
    choices: list[tuple[Node, str | None]] = []
    if top in study.groups or top in study.components:
        choices.append((GroupRef(top) if top in study.groups else ComponentRef(top), None))
    if top in study.functions and (study.functions[top].needs, None) not in choices:
        choices.append((study.functions[top].needs, None))
    if top in study.phases and study.phases[top].needed:
        choices.append((study.phases[top].system or study.system, top))
    if len(choices) == 1:
        return Structure(study, *choices[0])
    place = Place(study.source.file)
    if choices:
        cause = f'"{top}" names more than one of a group, a function, a phase and a component.'
        raise MarramError(cause, "Rename one of them.", place)
    if top in study.phases:
        raise MarramError(f'The system isn\'t needed in "{top}".', "Choose another phase.", place)
    names = [*study.groups, *study.functions, *study.phases]
    remedy = f"Use one of: {first_few(names, 8)}." if names else "Leave out --top."
    remedy = did_you_mean(top, names) + remedy
    raise MarramError(f'There is no group, function, phase or component "{top}".', remedy, place)


def _cut(network: Network, down: Sequence[int], builder: TreeBuilder) -> int:
    """Return a gate that is true when no path of up nodes joins the terminals.

    Nodes are taken out one by one, the least connected first. Each leaves links between its
    neighbours, which are broken when it is down or either of the links through it is.
    """
    never, first_gate = builder.constant(False), len(builder.nodes)
    onward: dict[int, dict[int, int]] = defaultdict(dict)  # the gate that breaks each link
    back: dict[int, set[int]] = defaultdict(set)
    made: dict[tuple[int, ...], int] = {}

    def gate(count: int, inputs: set[int]) -> int:
        key = (count, *sorted(inputs))
        if key not in made:
            made[key] = builder.at_least(count, key[1:]) if len(inputs) > 1 else key[1]
        return made[key]

    def link(source: int, target: int, broken: int) -> None:
        if source != target and source != Network.OUT and target != Network.IN:
            both = {broken, onward[source].get(target, broken)}
            onward[source][target] = never if never in both else gate(len(both), both)
            back[target].add(source)

    for a, b in network.links:
        link(a, b, never)
        if not network.directed:
            link(b, a, never)
    waiting = [(len(back[node]) * len(onward[node]), node) for node in range(len(down))]
    heapq.heapify(waiting)
    while waiting:
        work, node = heapq.heappop(waiting)
        if work < len(back[node]) * len(onward[node]):
            heapq.heappush(waiting, (len(back[node]) * len(onward[node]), node))
            continue
        if len(builder.nodes) - first_gate + work > MOST_NETWORK_GATES:
            raise MarramError(
                f"A network of {len(down):,} nodes is too densely linked to solve exactly.",
                "Replace nodes that stand side by side with a parallel group, or simulate it.",
            )
        for target in onward[node]:
            back[target].remove(node)
        for source in sorted(back[node]):
            entering = onward[source].pop(node)
            for target, leaving in onward[node].items():
                link(source, target, gate(1, {entering, down[node], leaving} - {never}))
    unlinked = Network.OUT not in onward[Network.IN]
    return builder.constant(True) if unlinked else onward[Network.IN][Network.OUT]
