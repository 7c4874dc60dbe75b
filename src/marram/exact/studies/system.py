"""A structure with its modes, shocks and standby groups, and the diagrams that solve it."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from marram.exact.curves import Chances, Curve, in_series
from marram.exact.diagnosis import Subjects
from marram.exact.diagrams.conditionals import conditionals
from marram.exact.diagrams.forest import Forest, solve
from marram.exact.studies.modes import Modes, failure_modes, starting
from marram.exact.studies.shocks import Strike, strikes
from marram.exact.studies.standby import Duty, Group, collapsed, standby_groups
from marram.exact.studies.structure import Structure
from marram.model import GroupRef
from marram.model.fault_tree import FaultTree
from marram.wording import listed

Array = np.ndarray
_MOST_CELLS = 4_000_000  # of times by events, held at once


class System:
    """What the analyses with and without repair share."""

    def __init__(self, structure: Structure):
        self.structure = structure
        self.modes, self.tests = failure_modes(structure.study, structure.ids)
        self.shocks = strikes(structure, self.modes)
        self.groups = standby_groups(structure, self.modes, self.shocks)
        self._forests: dict[FaultTree, Forest] = {}

    def solved(self, tree: FaultTree) -> Forest:
        """Return the tree's diagrams. The two analyses mostly have the same tree."""
        if (forest := self._forests.get(tree)) is None:
            forest = self._forests[tree] = solve(tree)
        return forest


class Solution:
    """The system's chances over time, under one view of repair."""

    def __init__(
        self,
        system: System,
        component: Callable[[Modes, Array], Chances],
        shock: Callable[[Strike, Array], list[Chances]],
        standby: Callable[[Duty], tuple[Curve, tuple[str, ...]] | None],
        *,
        with_repair: bool,
    ):
        self.system, self._component, self._shock = system, component, shock
        self._causes = [cause for each in system.shocks for cause in each.causes(with_repair)]
        self.tree, self._nodes = system.structure.tree(self._causes)
        self.standby: list[tuple[Group, Curve]] = []
        noted: dict[str, list[str]] = {}
        started: set[int] = set()
        for group in system.groups:
            if solution := None if group.shared else standby(group.duty):
                self.standby.append((group, solution[0]))
                notes = solution[1]
            else:
                started.update(group.spares)
                notes = _as_if_running(group)
            for note in notes:
                noted.setdefault(note, []).append(group.name)
        self.approximations = [
            f"in {listed(names, most=5)}, {note}" for note, names in noted.items()
        ]
        self._alike: dict[tuple[Modes, bool], list[int]] = {}
        for number, modes in enumerate(system.modes):
            self._alike.setdefault((modes, number in started), []).append(number)

    @cached_property
    def forest(self) -> Forest:
        """The diagrams in which one event stands for each standby group that is solved apart."""
        groups = [group for group, _ in self.standby]
        return self.system.solved(collapsed(self.tree, self._nodes, groups, self._causes))

    @cached_property
    def subjects(self) -> Subjects:
        """The components and groups whose states can be observed or inferred."""
        structure = self.system.structure
        causes = {id: [number] for number, id in enumerate(structure.ids)}
        for event, cause in enumerate(self._causes, len(causes)):
            for number in cause.components:
                causes[structure.ids[number]].append(event)
        named = {
            id: self._nodes[vertex] for id, vertex in zip(causes, structure.number, strict=True)
        }
        for group in structure.study.groups:
            if (vertex := structure.graph.add(GroupRef(group))) in self._nodes:
                named[group] = self._nodes[vertex]
        return Subjects(self.tree, causes, named)

    def at(self, times: Array) -> Chances:
        """Return the system's chances."""
        parts = [np.zeros((3, 0))]
        stand_ins: dict[Curve, list[int]] = {}
        for group, curve in self.standby:
            stand_ins.setdefault(curve, []).append(group.components[0])
        for chunk in self.chunks(times):
            table = self._events(chunk)
            for curve, events in stand_ins.items():
                _fill(table, events, curve(chunk))
            parts.append(np.array(self.forest.evaluate(*table)))
        return Chances(*np.hstack(parts))

    def as_independent(self, times: Array) -> Array:
        """Return down and up by time and event, for `tree`, in which standby is k-of-n.

        A group's members get chances that give the group its own, as it is at the first time.
        """
        table = self._events(times)[:2]
        shares: dict[Duty, Array] = {}
        for group, curve in self.standby:
            members = [number for own in group.members for number in own]
            if group.duty not in shares:
                modes = self.system.modes
                starts = [starting(modes[n]).down * (n in group.spares) for n in group.components]
                down = table[0][:, group.components].mean(0)
                whole = Chances(*(np.ravel(each)[0] for each in curve(times[:1])))
                shared = group.shared_out(down + (1 - down) * starts, whole)
                shares[group.duty] = shared[np.searchsorted(group.components, members)]
            table[0][:, members], table[1][:, members] = shares[group.duty], 1 - shares[group.duty]
        return table

    def with_fatal_shocks_merged(self, chances: Array) -> tuple[FaultTree, Array]:
        """Return the tree and its rows of down and up, with one event for all the outcomes of a
        shock that bring the system down alone. The top event keeps its probability.
        """
        forest, chances = self.system.solved(self.tree), chances.copy()
        alone = conditionals(forest, np.zeros(forest.events)).if_true
        kept: dict[str, int] = {}
        dropped = set()
        for event, cause in enumerate(self._causes, len(self.system.modes)):
            if alone[event] == 1 and (first := kept.setdefault(cause.shock, event)) != event:
                dropped.add(event)
                chances[0, first] += chances[1, first] * chances[0, event]
                chances[1, first] *= chances[1, event]
        if not dropped:
            return self.tree, chances
        nodes = (
            replace(node, inputs=tuple(each for each in node.inputs if each not in dropped))
            for node in self.tree.nodes
        )
        return replace(self.tree, nodes=tuple(nodes)), chances

    def chunks(self, values: Array) -> Iterator[Array]:
        """Split values by time, so that a table of all events for each part fits in memory."""
        size = max(_MOST_CELLS // len(self.tree.events), 1)
        return (values[start : start + size] for start in range(0, len(values), size))

    def _events(self, times: Array) -> Array:
        # Each event's times lie together in memory, since they are filled in together.
        table = np.empty((3, len(self.tree.events), len(times))).swapaxes(1, 2)
        for (modes, started), numbers in self._alike.items():
            own = self._component(modes, times)
            _fill(table, numbers, in_series([own, starting(modes)]) if started else own)
        outcomes = (each for shock in self.system.shocks for each in self._shock(shock, times))
        for event, chances in enumerate(outcomes, len(self.system.modes)):
            _fill(table, [event], chances)
        return table


def _fill(table: Array, events: Sequence[int], chances: Chances) -> None:
    for side, values in zip(table, chances, strict=True):
        side[:, events] = np.reshape(values, (-1, 1))


def _as_if_running(group: Group) -> tuple[str, ...]:
    modes = [mode for member in group.duty.members for mode in member.modes]
    why = "too many states"
    if group.shared:
        why = "a shared component or shock"
    elif not all(member.in_series for member in group.duty.members):
        why = "redundancy within a member"
    elif any(mode.probability for mode in modes):
        why = "a mode with a fixed probability"
    notes = [f"all members are taken to run, because of {why}; that overstates their wear"]
    if any(mode.per_start for mode in modes):
        notes.append("each spare's chance of not starting counts as a chance of being down")
    if any(mode.hidden for mode in modes):
        notes.append("a hidden failure on duty is taken to bring in a spare, which is optimistic")
    return tuple(notes)
