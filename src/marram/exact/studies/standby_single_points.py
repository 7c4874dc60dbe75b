"""Single points of failure that a standby group hides: no spare starts for an unseen failure."""

from dataclasses import replace

from marram.exact.result_types import Findings
from marram.exact.studies.structure import Structure
from marram.model import Standby
from marram.model.fault_tree import FaultTree
from marram.wording import listed


def with_standby_single_points(found: Findings, structure: Structure) -> Findings:
    """Add the components on duty whose hidden failure alone brings the structure down."""
    graph, components = structure.graph, structure.study.components
    on_duty = []
    for group in structure.vertices:
        node, members = graph.vertices[group].node, graph.vertices[group].children
        if isinstance(node, Standby):
            for member in members if node.rotate_every else members[: structure.need(node)]:
                on_duty += [
                    (group, member, own)
                    for own in graph.components_below(member)
                    if _can_hide(structure, own)
                ]
    if not on_duty:
        return found
    tree, nodes = structure.tree()
    single = {
        structure.ids[nodes[own]]
        for group, member, own in on_duty
        if nodes[member] in _following(tree, {nodes[own]})
        and tree.top in _following(tree, {nodes[own], nodes[group]})
    }
    ids = [id for id in components if id in single and id not in found.single_points]
    if not ids:
        return found
    warning = (
        f"A hidden failure of {listed(ids, most=5)} on duty starts no spare, so it brings "
        "the system down alone. Cut sets, importance and diagnosis don't show that."
    )
    return replace(
        found, single_points=(*found.single_points, *ids), warnings=(*found.warnings, warning)
    )


def _can_hide(structure: Structure, vertex: int) -> bool:
    component = structure.study.components[structure.ids[structure.number[vertex]]]
    return any(mode.hidden and not mode.per_start for mode in component.modes.values())


def _following(tree: FaultTree, true: set[int]) -> set[int]:
    """Return the nodes that are true when these are, and no other event is."""
    for number in range(len(tree.events), len(tree.nodes)):
        gate = tree.nodes[number]
        if sum(each in true for each in gate.inputs) >= gate.count:
            true.add(number)
    return true
