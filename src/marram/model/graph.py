"""A study's structures as one flat list, so that nothing has to recurse through groups."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TypeVar

from marram.model.structure import ComponentRef, Gate, GroupRef, Network, Node, Standby
from marram.model.study import Study

Id = TypeVar("Id", int, tuple[str, ...])


@dataclass(frozen=True)
class Vertex:
    """A component, gate, standby group or network, with its children by number."""

    node: ComponentRef | Gate | Standby | Network
    children: tuple[int, ...] = ()
    group: str | None = None  # the entry of `groups` that names it


class Graph:
    """Vertices with children before parents; vertex i is component i for all components.

    A component or group that appears many times is one vertex. So is a standby group that is
    written out twice over the same members, since it is one set of machines.
    """

    def __init__(self, study: Study):
        self._groups = study.groups
        self.vertices = [Vertex(ComponentRef(id)) for id in study.components]
        self._components = {id: number for number, id in enumerate(study.components)}
        self._named: dict[str, int] = {}
        self._alike: dict[tuple[object, ...], int] = {}

    def add(self, root: Node) -> int:
        """Add a structure whose groups hold no loop, and return the number of its top."""
        done: list[int] = []
        pending: list[tuple[Node, bool]] = [(root, False)]
        while pending:
            node, opened = pending.pop()
            if isinstance(node, ComponentRef):
                done.append(self._components[node.id])
            elif isinstance(node, GroupRef):
                if opened:
                    self._name(node.id, done[-1])
                elif node.id in self._named:
                    done.append(self._named[node.id])
                else:
                    pending += [(node, True), (self._groups[node.id], False)]
            elif opened:
                start = len(done) - len(node.of)
                done[start:] = [self._vertex(node, tuple(done[start:]))]
            else:
                pending.append((node, True))
                pending += [(child, False) for child in reversed(node.of)]
        return done[0]

    def below(self, tops: Iterable[int]) -> list[int]:
        """Return the vertices at or under `tops`, children before parents."""
        return descendants(tops, lambda number: self.vertices[number].children)

    def components_below(self, *tops: int) -> list[int]:
        """Return the numbers of the components at or under `tops`."""
        return [number for number in self.below(tops) if number < len(self._components)]

    def _name(self, group: str, number: int) -> None:
        self._named[group] = number
        vertex = self.vertices[number]
        if vertex.children and vertex.group is None:
            self.vertices[number] = Vertex(vertex.node, vertex.children, group)

    def _vertex(self, node: Gate | Standby | Network, children: tuple[int, ...]) -> int:
        rule: tuple[object, ...]
        if isinstance(node, Gate):
            rule = (node.need,)
        elif isinstance(node, Network):
            rule = (node.links, node.directed)
        else:
            by_phase = tuple(sorted(node.need_by_phase.items()))
            rule = (node.need, by_phase, node.switch_back, node.rotate_every)
        number = self._alike.setdefault((type(node), children, rule), len(self.vertices))
        if number == len(self.vertices):
            self.vertices.append(Vertex(node, children))
        return number


def descendants(tops: Iterable[Id], children: Callable[[Id], Iterable[Id]]) -> list[Id]:
    """Return `tops` and all that they lead to, in ascending order."""
    seen = set(tops)
    pending = list(seen)
    while pending:
        for child in children(pending.pop()):
            if child not in seen:
                seen.add(child)
                pending.append(child)
    return sorted(seen)
