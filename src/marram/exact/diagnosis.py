"""Each component's chance of being down, given the state of the system and what else is seen."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from marram.errors import Fault, MarramError
from marram.exact.diagrams.conditionals import conditionals
from marram.exact.diagrams.forest import Forest
from marram.exact.result_types import Diagnosis
from marram.hints import nearest
from marram.model.fault_tree import FaultTree, TreeNode

Array = np.ndarray
SYSTEM = "system"
_MOST_WORK = 300_000_000  # diagram nodes visited for components with common causes


@dataclass(frozen=True)
class Subjects:
    """A tree, and what can be asked about it."""

    tree: FaultTree
    causes: Mapping[str, Sequence[int]]  # of each component: the events that bring it down
    named: Mapping[str, int]  # the node of all that can be observed

    def check(self, given: Mapping[str, bool]) -> None:
        """Refuse an observation of something that isn't in the tree."""
        faults = []
        for name in given:
            if name not in self.named and name != SYSTEM:
                copies = [each for each in self.named if each.startswith(f"{name}#")]
                near = copies[0] if copies else nearest(name, list(self.named)[:5000])
                remedy = f'Did you mean "{near}"?' if near else "Name a component or group in it."
                faults.append(Fault(f'"{name}" isn\'t part of what is being analysed.', remedy))
        if faults:
            raise MarramError(faults)

    def evidence(self, observed: Iterable[tuple[int, bool]]) -> FaultTree:
        """Return a tree that is true when each of the nodes is down, or not, as stated."""
        nodes, inputs = list(self.tree.nodes), []
        for node, down in observed:
            if not down:
                nodes.append(TreeNode("not", (node,)))
            inputs.append(node if down else len(nodes) - 1)
        if inputs == [self.tree.top]:
            return self.tree
        nodes.append(TreeNode("at_least", tuple(inputs), len(inputs)))
        return replace(self.tree, nodes=tuple(nodes), top=len(nodes) - 1)


def diagnose(
    subjects: Subjects,
    given: Mapping[str, bool],
    cases: Iterable[tuple[Array, Array]],
    solved: Callable[[FaultTree], Forest],
) -> Diagnosis | None:
    """Return the diagnosis, or None if what is observed can't happen. `given` is true for down.

    A case is weights, and a row of the events' chances of down and of up for each weight.
    """
    observed = [
        (subjects.named[name], down) for name, down in given.items() if name in subjects.named
    ]
    is_down = SYSTEM in subjects.named or given.get(SYSTEM, True)
    forest = solved(subjects.evidence([(subjects.tree.top, is_down), *observed]))
    besides = solved(subjects.evidence(observed)) if observed else None
    top_down = (
        forest if is_down else solved(subjects.evidence([(subjects.tree.top, True), *observed]))
    )
    compound = {name: events for name, events in subjects.causes.items() if len(events) > 1}
    joint = np.zeros(forest.events)
    without = dict.fromkeys(compound, 0.0)  # P(evidence, and the component is up)
    evidence = other = failed = work = 0.0
    for weights, (down, up) in cases:
        for weight, down_row, up_row in zip(weights, down, up, strict=True):
            found = conditionals(forest, down_row, up_row)
            joint += weight * down_row * found.if_true[: forest.events]
            evidence += weight * found.top
        failed += weights @ top_down.evaluate(down, up, 0 * down)[0]
        other += weights @ besides.evaluate(down, up, 0 * down)[0] if besides else weights.sum()
        work += len(compound) * len(weights) * (len(forest.rows) + forest.events)
        for name, events in compound.items() if work <= _MOST_WORK else ():
            sound_down, sound_up = down.copy(), up.copy()
            sound_down[:, events], sound_up[:, events] = 0.0, 1.0
            rest = forest.evaluate(sound_down, sound_up, 0 * down)[0]
            without[name] += weights @ (up[:, events].prod(1) * rest)
    if not evidence > 0:
        return None
    chances: dict[str, float | None] = {}
    for name, events in subjects.causes.items():
        chance = evidence - without[name] if name in compound else joint[events[0]]
        known = name not in compound or work <= _MOST_WORK
        chances[name] = float(np.clip(chance / evidence, 0, 1)) if known else None
        if name in given:
            chances[name] = float(given[name])
    states = {name: "down" if down else "up" for name, down in {SYSTEM: True, **given}.items()}
    return Diagnosis(states, float(min(failed / other, 1.0)), chances)
