"""Components that are copies of each other, so that only chance can rank them."""

import re
from collections.abc import Hashable

from marram.model.graph import Graph
from marram.model.links import system_structures, tasks_by_component
from marram.model.structure import ComponentRef, Network
from marram.model.study import Study

_NUMBERING = re.compile(r"[\d\W_]+|\b(no|nr|port|stbd|starboard|fwd|aft|[a-f])\b")


def identical_components(study: Study) -> list[tuple[str, ...]]:
    """Return each set of two or more: those that `count` made, and others that mirror each other.

    The others have one `like` or one name but for its number, the same modes, age and tasks, and
    places in the structure that could be swapped.
    """
    graph, tasks, written = Graph(study), tasks_by_component(study), study.source.document
    tops = [graph.add(node) for node in system_structures(study)]
    numbers: dict[Hashable, int] = {}

    def numbered(description: Hashable) -> int:
        return numbers.setdefault(description, len(numbers))

    likes = {id: entry.get("like") for id, entry in written.get("components", {}).items() if entry}
    patterns = set(likes.values())

    def own(id: str) -> Hashable:
        each = study.components[id]
        if each.copy_of:
            return each.copy_of
        kin = likes.get(id) or (id in patterns and id)
        kin = kin or _NUMBERING.sub("", (each.name or id).lower()) or id
        work = sorted(repr((t.do, t.every, t.at, t.modes)) for t in tasks[id].values())
        return kin, repr(each.modes), each.age, each.runs, *work

    kinds: list[int] = []  # by what is in a vertex
    for number, vertex in enumerate(graph.vertices):
        node, below = vertex.node, sorted(kinds[child] for child in vertex.children)
        if isinstance(node, ComponentRef):
            kinds.append(numbered(own(node.id)))
        else:
            rule = number if isinstance(node, Network) else node.need
            kinds.append(numbered((type(node).__name__, rule, *below)))
    above: list[list[int]] = [[] for _ in kinds]  # and by what it is in
    for place, top in enumerate(tops):
        above[top].append(numbered(("top", place)))
    for number, vertex in reversed(list(enumerate(graph.vertices))):
        for place, child in enumerate(vertex.children):
            seat = place if isinstance(vertex.node, Network) else 0
            above[child].append(numbered((kinds[number], seat, *sorted(above[number]))))
    sets: dict[Hashable, list[str]] = {}
    for number, (id, component) in enumerate(study.components.items()):
        sets.setdefault(component.copy_of or (kinds[number], *sorted(above[number])), []).append(id)
    return [tuple(ids) for ids in sets.values() if len(ids) > 1]
