"""A fault tree rewritten for solving, and cut into modules that share no event.

A literal is twice a node's number, plus one if it is negated. Node 0 is false, and basic event e is
node e + 1. Every gate is true when at least some number of its literals are; OR is a negated AND.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator

from marram.model.fault_tree import FaultTree

FALSE, TRUE = 0, 1


class Circuit:
    """Gates without constants or duplicates, inputs before gates."""

    def __init__(self, events: int):
        self.events = events
        self.inputs: list[tuple[int, ...]] = [()] * (events + 1)
        self.counts = [0] * (events + 1)
        self.top = FALSE
        self._known: dict[tuple[int, ...], int] = {}

    def is_and(self, node: int) -> bool:
        return 0 < self.counts[node] == len(self.inputs[node])

    def all(self, literals: Iterable[int]) -> int:
        distinct = dict.fromkeys(literals)
        distinct.pop(TRUE, None)
        if FALSE in distinct or any(literal ^ 1 in distinct for literal in distinct):
            return FALSE
        if len(distinct) < 2:
            return next(iter(distinct), TRUE)
        return self._gate(len(distinct), tuple(distinct))

    def any(self, literals: Iterable[int]) -> int:
        return self.all(literal ^ 1 for literal in literals) ^ 1

    def at_least(self, count: int, literals: list[int]) -> int:
        count -= literals.count(TRUE)
        literals = [literal for literal in literals if literal > TRUE]
        if count <= 0 or count > len(literals):
            return TRUE if count <= 0 else FALSE
        if count == len(literals):
            return self.all(literals)
        return self.any(literals) if count == 1 else self._gate(count, tuple(literals))

    def gates(self) -> list[int]:
        """Return the gates in use, inputs first."""
        used = {self.top >> 1}
        for node in range(self.top >> 1, self.events, -1):
            if node in used:
                used.update([literal >> 1 for literal in self.inputs[node]])
        return sorted(node for node in used if node > self.events)

    def _gate(self, count: int, literals: tuple[int, ...]) -> int:
        node = self._known.setdefault((count, *sorted(literals)), len(self.inputs))
        if node == len(self.inputs):
            self.inputs.append(literals)
            self.counts.append(count)
        return 2 * node


def simplified(tree: FaultTree) -> Circuit:
    """Return a circuit that is true exactly when the tree's top event is."""
    return _grouped(_flattened(_translated(tree)))


def _translated(tree: FaultTree) -> Circuit:
    circuit = Circuit(len(tree.events))
    literal: dict[int, int] = {}
    for number in tree.below([tree.top]):
        node = tree.nodes[number]
        inputs = [literal[child] for child in node.inputs]
        if node.kind == "event":
            literal[number] = 2 * number + 2
        elif node.kind == "at_least":
            literal[number] = circuit.at_least(node.count, inputs)
        elif node.kind == "not":
            literal[number] = inputs[0] ^ 1
        else:
            odd = FALSE
            for other in inputs:
                odd = circuit.any([circuit.all([odd, other ^ 1]), circuit.all([odd ^ 1, other])])
            literal[number] = odd
    circuit.top = literal[tree.top]
    return circuit


def _flattened(old: Circuit) -> Circuit:
    """Merge each AND that only one AND uses into it."""
    gates = old.gates()
    uses = Counter(literal >> 1 for gate in gates for literal in old.inputs[gate])
    merged = {
        literal >> 1
        for gate in gates
        if old.is_and(gate)
        for literal in old.inputs[gate]
        if not literal & 1 and uses[literal >> 1] == 1 and old.is_and(literal >> 1)
    }

    def leaves(gate: int) -> Iterator[int]:
        pending = list(reversed(old.inputs[gate]))
        while pending:
            literal = pending.pop()
            if literal >> 1 in merged:
                pending += reversed(old.inputs[literal >> 1])
            else:
                yield new_of[literal >> 1] ^ (literal & 1)

    new = Circuit(old.events)
    new_of = list(range(0, 2 * len(old.inputs), 2))
    for gate in gates:
        if gate not in merged:
            inputs = list(leaves(gate))
            new_of[gate] = new.at_least(
                len(inputs) if old.is_and(gate) else old.counts[gate], inputs
            )
    new.top = new_of[old.top >> 1] ^ (old.top & 1)
    return new


def _grouped(old: Circuit) -> Circuit:
    """Give events and modules that always stand together in ANDs a gate, and so a module."""
    gates = old.gates()
    independent = modules(old)
    parents: dict[int, list[int]] = defaultdict(list)
    for gate in gates:
        for literal in old.inputs[gate]:
            parents[literal].append(gate)
    company: dict[tuple[int, ...], list[int]] = defaultdict(list)
    for literal, above in parents.items():
        alone = literal >> 1 <= old.events or literal >> 1 in independent
        if alone and literal ^ 1 not in parents and all(map(old.is_and, above)):
            company[tuple(above)].append(literal)
    group_of = {literal: group for group in company.values() for literal in group}

    new = Circuit(old.events)
    new_of = list(range(0, 2 * len(old.inputs), 2))
    for gate in gates:
        inputs = []
        for literal in old.inputs[gate]:
            group = group_of.get(literal, [literal])
            if literal == group[0]:
                inputs.append(new.all([new_of[each >> 1] ^ (each & 1) for each in group]))
        new_of[gate] = new.at_least(len(inputs) if old.is_and(gate) else old.counts[gate], inputs)
    new.top = new_of[old.top >> 1] ^ (old.top & 1)
    return new


def modules(circuit: Circuit) -> set[int]:
    """Return the gates under which nothing is used from elsewhere (Dutuit and Rauzy 1996)."""
    size = len(circuit.inputs)
    entered, left, last = [0] * size, [0] * size, [0] * size
    pending = [circuit.top >> 1]
    clock = 0
    while pending:
        node = pending.pop()
        clock += 1
        if node < 0:
            left[-node] = last[-node] = clock
            continue
        last[node] = clock
        if not entered[node]:
            entered[node] = clock
            if circuit.inputs[node]:
                pending.append(-node)
                pending += [literal >> 1 for literal in circuit.inputs[node]]
    found = set()
    earliest, latest = entered[:], last[:]
    for gate in circuit.gates():
        first = min([earliest[literal >> 1] for literal in circuit.inputs[gate]])
        final = max([latest[literal >> 1] for literal in circuit.inputs[gate]])
        if entered[gate] < first and final < left[gate]:
            found.add(gate)
        earliest[gate], latest[gate] = min(first, entered[gate]), max(final, last[gate])
    return found
