"""A solved fault tree: one diagram for each module, and the probabilities that follow."""

from dataclasses import dataclass

import numpy as np

from marram.compiled import inline, kernel
from marram.exact.diagrams.build import Effort, TooLarge, build
from marram.exact.diagrams.circuit import Circuit, modules, simplified
from marram.exact.diagrams.node_table import BOTTOM, HIGH, LEVEL, LOW
from marram.exact.diagrams.variable_orders import Module
from marram.model.fault_tree import FaultTree

Array = np.ndarray
FIRST_ROW, END_ROW, ROOT, FIRST_VARIABLE, END_VARIABLE = range(5)


@dataclass(frozen=True)
class Forest:
    """The modules' diagrams end to end, the top event's last.

    Variable v is basic event v, or else module v - events. Every module but the top is false when
    no event is true. Rows and levels are numbered within their module.
    """

    events: int
    rows: Array  # level, low, high
    variables: Array  # of each module, by level
    spans: Array  # of each module: first and end row, root, first and end variable
    single_gate: Array  # whether the module is one gate over its variables, each once
    coherent: bool  # no negation: a failure never helps

    def evaluate(self, down: Array, up: Array, rate: Array) -> tuple[Array, Array, Array]:
        """Return P(top), P(not top) and Σ Birnbaum × rate, for each row of the arguments.

        `up` is 1 - `down`. Carrying both keeps the digits of whichever is small.
        """
        down, up, rate = (np.ascontiguousarray(a, np.float64) for a in (down, up, rate))
        values = _evaluate(self.rows, self.variables, self.spans, down, up, rate)
        return values[0], values[1], values[2]

    def probability(self, down: Array) -> Array:
        """Return P(top) for each row of the events' probabilities."""
        return self.evaluate(down, 1.0 - down, np.zeros_like(down))[0]

    def module(self, number: int) -> tuple[Array, int, Array]:
        """Return a module's rows, root and variables."""
        first_row, end_row, root, first, end = self.spans[number]
        return self.rows[first_row:end_row], int(root), self.variables[first:end]


def solve(tree: FaultTree, effort: Effort = Effort()) -> Forest:  # noqa: B008
    """Build the diagrams of a fault tree, or raise TooLarge."""
    circuit = simplified(tree)
    roots = modules(circuit)
    at_rest, coherent = _at_rest(circuit)
    variable = {node: node - 1 for node in range(1, circuit.events + 1)}
    variables: list[int] = []
    blocks, spans, single = [], [], []
    rows = 0

    def add(block: Array, root: int, order: list[int], one_gate: bool) -> None:
        nonlocal rows
        spans.append((rows, rows + len(block), root, len(variables), len(variables) + len(order)))
        variables.extend(variable[node] for node in order)
        blocks.append(block)
        single.append(one_gate)
        rows += len(block)
        if rows > effort.nodes:
            raise TooLarge(effort)

    for gate in sorted(roots):
        module = _module(circuit, gate, roots)
        order, block, root = build(module, effort)
        negate = bool(circuit.top & 1) if gate == circuit.top >> 1 else at_rest[gate]
        root = _reorient(block, root, np.array([at_rest[node] for node in order]), negate)
        variable[gate] = circuit.events + len(spans)
        add(block, root, order, len(module.gates) == 1 and len(circuit.inputs[gate]) == len(order))
    if not roots:  # the top is a constant or one event
        node, negated = divmod(circuit.top, 2)
        block = np.array([(BOTTOM, 0, 0), (BOTTOM, 0, 0), (0, negated, 1 - negated)], np.int32)
        add(*((block, 2, [node]) if node else (block[:2], negated, [])), True)
    return Forest(
        circuit.events,
        blocks[0] if len(blocks) == 1 else np.concatenate(blocks),
        np.array(variables, np.int64),
        np.array(spans, np.int64),
        np.array(single),
        coherent,
    )


def _at_rest(circuit: Circuit) -> tuple[list[bool], bool]:
    """Return each node's value when no event is true, and whether the top rises with each."""
    value = [False] * len(circuit.inputs)
    coherent = circuit.top < 2
    one_way = True
    for gate in circuit.gates():
        true = sum(value[literal >> 1] ^ (literal & 1) for literal in circuit.inputs[gate])
        value[gate] = true >= circuit.counts[gate]
        one_way &= true in (0, len(circuit.inputs[gate]))
    return value, coherent or (one_way and value[circuit.top >> 1] == circuit.top & 1)


def _module(circuit: Circuit, root: int, roots: set[int]) -> Module:
    gates, variables, pending = {root}, set(), [root]
    while pending:
        for literal in circuit.inputs[pending.pop()]:
            node = literal >> 1
            if node <= circuit.events or node in roots:
                variables.add(node)
            elif node not in gates:
                gates.add(node)
                pending.append(node)
    return Module(circuit, sorted(gates), variables)


@kernel
def _reorient(rows: Array, root: int, negated_levels: Array, negate: bool) -> int:
    """Negate some of a diagram's variables, and perhaps the diagram. Return its root."""
    for row in range(2, len(rows)):
        if negated_levels[rows[row, LEVEL]]:
            rows[row, LOW], rows[row, HIGH] = rows[row, HIGH], rows[row, LOW]
        for side in (LOW, HIGH):
            if negate and rows[row, side] < 2:
                rows[row, side] ^= 1
    return root ^ 1 if negate and root < 2 else root


@inline
def difference(values: Array, high: int, low: int) -> float:
    """Return P(high) - P(low), from whichever of P and 1 - P loses fewer digits."""
    if values[high, 0] + values[low, 0] < 1.0:
        return values[high, 0] - values[low, 0]
    return values[low, 1] - values[high, 1]


@kernel
def sweep(rows: Array, variables: Array, known: Array, values: Array) -> None:
    """Fill `values` with P(true), P(false) and the rate of each row, from those of `known`."""
    values[:2] = 0.0
    values[0, 1] = values[1, 0] = 1.0
    for row in range(2, len(rows)):
        variable, low, high = variables[rows[row, LEVEL]], rows[row, LOW], rows[row, HIGH]
        p, q = known[variable, 0], known[variable, 1]
        for column in range(3):
            values[row, column] = p * values[high, column] + q * values[low, column]
        change = difference(values, high, low)
        if change != 0.0:  # a rate may be infinite
            values[row, 2] += known[variable, 2] * change


@kernel
def sweep_modules(rows: Array, variables: Array, spans: Array, known: Array, values: Array) -> None:
    """Fill the modules' rows of `known` from the events' rows."""
    for module in range(len(spans)):
        span = spans[module]
        own = variables[span[FIRST_VARIABLE] : span[END_VARIABLE]]
        sweep(rows[span[FIRST_ROW] : span[END_ROW]], own, known, values)
        for column in range(3):
            known[len(known) - len(spans) + module, column] = values[span[ROOT], column]


@kernel
def _evaluate(
    rows: Array, variables: Array, spans: Array, down: Array, up: Array, rate: Array
) -> Array:
    cases, events = down.shape
    result = np.empty((3, cases))
    known = np.empty((events + len(spans), 3))
    values = np.empty((len(rows), 3))
    for case in range(cases):
        for event in range(events):
            known[event, 0] = down[case, event]
            known[event, 1] = up[case, event]
            known[event, 2] = rate[case, event]
        sweep_modules(rows, variables, spans, known, values)
        for column in range(3):
            result[column, case] = known[-1, column]
    return result
