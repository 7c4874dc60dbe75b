"""Standby groups: which stand apart from the rest, and how each enters the fault tree."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from marram.exact.curves import Chances
from marram.exact.diagrams.forest import solve
from marram.exact.studies.modes import Modes
from marram.exact.studies.shocks import Strike
from marram.exact.studies.structure import Cause, Structure
from marram.model import Standby
from marram.model.fault_tree import FaultTree, TreeNode

Array = np.ndarray

solved = lru_cache(maxsize=256)(solve)


@dataclass(frozen=True)
class Member:
    """One machine or train of a group."""

    tree: FaultTree
    components: tuple[Modes, ...]

    @property
    def modes(self) -> Modes:
        return tuple(mode for component in self.components for mode in component)

    @property
    def in_series(self) -> bool:
        """Whether any failure stops it."""
        gates = self.tree.nodes[len(self.components) :]
        return all(gate.count == 1 and not gate.network for gate in gates)


@dataclass(frozen=True)
class Duty:
    """All that decides how a group behaves. Groups with equal duties are solved once."""

    members: tuple[Member, ...]
    need: int
    switch_back: bool
    rotate_every: float | None


@dataclass(frozen=True)
class Group:
    """A standby group in the structure."""

    name: str
    vertex: int
    duty: Duty
    tree: FaultTree  # of the whole group, as k-of-n over `components`
    components: tuple[int, ...]
    members: tuple[tuple[int, ...], ...]  # the components of each
    shared: bool  # with the rest of the structure, or through a shock that only weakens it

    @cached_property
    def spares(self) -> set[int]:
        """The components that are idle at first."""
        return {number for own in self.members[self.duty.need :] for number in own}

    def fails_by(self, components: Sequence[int]) -> bool:
        """Return whether losing these components is enough to bring it down."""
        down = np.isin(self.components, components)[None] * 1.0
        return bool(down.any() and solved(self.tree).probability(down)[0] == 1)

    def shared_out(self, down: Array, whole: Chances) -> Array:
        """Shift the components' odds alike, until as independent events they give `whole`."""
        down = np.clip(down, 1e-150, 1 - 1e-15)
        odds = np.log(down) - np.log1p(-down)
        low, high = -340.0, 380.0
        for _ in range(14):
            shifts = np.linspace(low, high, 33)
            shifted = np.exp(np.clip(odds + shifts[:, None], -700, 700))
            chances = shifted / (1 + shifted)
            found, up, _ = solved(self.tree).evaluate(chances, 1 / (1 + shifted), 0 * shifted)
            place = int(np.sum(found < whole.down if whole.down < 0.5 else up > whole.up))
            low, high = shifts[max(place - 1, 0)], shifts[min(place, 32)]
        return chances[min(place, 32)] * (whole.down > 0)


def standby_groups(
    structure: Structure, modes: Sequence[Modes], shocks: Sequence[Strike]
) -> list[Group]:
    """Return the groups that have a member to spare."""
    graph, groups = structure.graph, []
    uses = Counter(child for each in structure.vertices for child in graph.vertices[each].children)
    for number in structure.vertices:
        vertex = graph.vertices[number]
        node = vertex.node
        if not isinstance(node, Standby) or (need := structure.need(node)) >= len(node.of):
            continue
        parts = [structure.part(child) for child in vertex.children]
        members = tuple(Member(tree, tuple(modes[each] for each in own)) for tree, own in parts)
        tree, components = structure.part(number)
        inside = Counter(c for each in graph.below([number]) for c in graph.vertices[each].children)
        names = [
            graph.vertices[child].group or structure.ids[own[0]]
            for child, (_, own) in zip(vertex.children, parts, strict=True)
        ]
        copies = {structure.study.components[structure.ids[each]].copy_of for each in components}
        if len(copies) == 1 and len(names) == len(components):
            names = names if None in copies else [str(copies.pop())]
        group = Group(
            vertex.group or f"standby({', '.join(names[:3])}{', …' * (len(names) > 3)})",
            number,
            Duty(members, need, node.switch_back, node.rotate_every),
            tree,
            tuple(components),
            tuple(tuple(own) for _, own in parts),
            shared=any(uses[child] > count for child, count in inside.items())
            or sum(len(own) for _, own in parts) > len(components),
        )
        weakened = any(
            not set(shock.components).isdisjoint(components)
            and (shock.chance < 1 or not group.fails_by(shock.components))
            for shock in shocks
        )
        groups.append(replace(group, shared=group.shared or weakened))
    return groups


def collapsed(
    tree: FaultTree, nodes: dict[int, int], groups: Sequence[Group], causes: Sequence[Cause]
) -> FaultTree:
    """Return the tree with each group's first component standing for the whole group."""
    changed = list(tree.nodes)
    for group in groups:
        first_cause = len(tree.events) - len(causes)
        fatal = [e for e, c in enumerate(causes, first_cause) if group.fails_by(c.components)]
        changed[nodes[group.vertex]] = TreeNode("at_least", (group.components[0], *fatal), 1)
    return replace(tree, nodes=tuple(changed))
