"""The structures of the system, its phases and its functions, as linked nodes."""

from math import inf

from marram import model
from marram.model.graph import Graph
from marram.simulation.kernel import state
from marram.simulation.kernel.output import FIRM
from marram.simulation.kernel.state import (
    Component,
    Function,
    Junction,
    Member,
    Network,
    Node,
    Output,
    Standby,
    Supply,
)


class Structure:
    """Two sets of nodes, known and true. They are one set unless a failure can be hidden."""

    def __init__(self, study: model.Study, components: list[Component], any_hidden: bool):
        self.graph = Graph(study)
        self.groups: list[Standby] = []
        self.junctions = 0
        self._tops: list[Node] = []
        self._study = study
        self._components = components
        self._any_hidden = any_hidden
        self.known = [component.known for component in components]
        self.truth = [component.truth for component in components]

    def add(self, structure: model.Node) -> int:
        """Add a structure, and return the number of its top in `known` and `truth`."""
        top = self.graph.add(structure)
        for vertex in self.graph.vertices[len(self.known) :]:
            known = self._node(vertex.node, [self.known[child] for child in vertex.children])
            children = [self.truth[child] for child in vertex.children]
            if isinstance(vertex.node, model.Standby):
                truth = self._standby(vertex.node, vertex.children, known)
            else:
                truth = self._node(vertex.node, children) if self._any_hidden else known
            self.known.append(known)
            self.truth.append(truth)
        self._tops += [self.known[top], self.truth[top]]
        return top

    def function(self, function: model.Function) -> Function:
        slows_to = 1.0 if function.slows_to is None else function.slows_to
        made = Function(loss=function.loss, slows_to=slows_to)
        if not function.supplies:
            top = self.add(function.needs)
            made.top, made.known_top = self.truth[top], self.known[top]
            return made
        made.output = Output(
            demand_by_phase=list(map(function.demand_in, self._study.phases or [""]))
        )
        for supply in function.supplies:
            top = self.add(supply.node)
            made.output.supplies.append(
                Supply(truth=self.truth[top], known=self.known[top], amount=supply.amount)
            )
        # The supplies are its children, so that the causes of its loss can be traced.
        made.top = _gate(-FIRM, [supply.truth for supply in made.output.supplies])
        made.known_top = Node()
        return made

    def close(self) -> None:
        """Finish, once every structure has been added."""
        for top in self._tops:
            top.parent = None

    def _first_need(self, group: model.Standby) -> int:
        voyage = self._study.voyage
        return group.need_by_phase.get(voyage[0], group.need) if voyage else group.need

    def _node(self, rule: model.Node, children: list[Node]) -> Node:
        if isinstance(rule, model.Network):
            node = _gate(len(children), children)
            for child in children:
                child.parent = None
            node.network = self._network(rule, children)
            return node
        assert isinstance(rule, model.Gate | model.Standby)
        need = self._first_need(rule) if isinstance(rule, model.Standby) else rule.need
        return _gate(need, children)

    def _network(self, rule: model.Network, children: list[Node]) -> Network:
        junctions = {place: Junction(node=node) for place, node in enumerate(children)}
        for terminal in (rule.IN, rule.OUT):
            junctions[terminal] = Junction(node=Node())
        for start, end in rule.links:
            junctions[start].onward.append(junctions[end])
            if not rule.directed:
                junctions[end].onward.append(junctions[start])
        self.junctions = max(self.junctions, len(junctions))
        return Network(entry=junctions[rule.IN], exit=junctions[rule.OUT])

    def _standby(self, rule: model.Standby, children: tuple[int, ...], known: Node) -> Node:
        need = self._first_need(rule)
        group = Standby(
            kind=state.ROTATION,
            number=len(self.groups),
            need=need,
            need_by_phase=[rule.need_by_phase.get(id, rule.need) for id in self._study.phases],
            switch_back=rule.switch_back,
            rotate_every=rule.rotate_every or inf,
            known=known,
            truth=known,
        )
        self.groups.append(group)
        for place, child in enumerate(children):
            member = Member(group=group, on_duty=place < need, known=self.known[child])
            group.members.append(member)
            for number in self.graph.components_below(child):
                member.components.append(self._components[number])
                self._components[number].member = member
                self._components[number].needs_follow_up = True
            if self._any_hidden:  # duty counts as a second child
                member.serving = _gate(1 if member.on_duty else 2, [self.truth[child]])
        if self._any_hidden:
            group.truth = _gate(need, [m.serving for m in group.members if m.serving])
        return group.truth


def _gate(need: int, children: list[Node]) -> Node:
    node = Node(slack=sum(child.slack >= 0 for child in children) - need)
    for child in children:
        child.parent = None if child.parents else node
        child.parents.append(node)
    return node
