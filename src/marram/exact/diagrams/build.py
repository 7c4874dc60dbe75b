"""Build one module's diagram, letting several variable orders race."""

from dataclasses import dataclass

import numpy as np

from marram.errors import MarramError
from marram.exact.diagrams import bdd
from marram.exact.diagrams.node_table import STEP_LIMIT, STEPS, USED, NodeTable
from marram.exact.diagrams.variable_orders import Module, candidates

_LEAD = 3  # laps
_LONG_LAP = 500_000  # steps


@dataclass(frozen=True)
class Effort:
    """How much work is allowed. It is counted, not timed, so every machine gives one answer."""

    nodes: int = 1 << 25  # in one table
    steps: int = 64_000_000  # for one module, over all the orders tried


class TooLarge(MarramError):
    """A decision diagram outgrew what is allowed."""

    def __init__(self, effort: Effort):
        super().__init__(
            "The structure is too entangled to solve exactly: in every variable order tried, its "
            f"decision diagram passes {effort.nodes:,} nodes or {effort.steps:,} steps.",
            "Analyse a part of it with --top, or merge events that always appear together.",
        )


class Attempt:
    """A diagram being built in one order. It can be paused and taken up again."""

    def __init__(self, module: Module, order: list[int], effort: Effort):
        self.order = order
        self._effort = effort
        self._program, self._root = _program(module, order, effort)
        self._edges = np.zeros(1 + len(order) + len(self._program), np.int64)
        self._table = NodeTable(1 << (8 * len(self._edges)).bit_length(), len(order))
        self._done = 1
        self._stuck_at = 0
        self.failed = False

    @property
    def steps(self) -> int:
        return int(self._table.counters[STEPS])

    @property
    def progress(self) -> float:
        return self._done / len(self._edges)

    def advance(self, steps: int) -> bool:
        """Work until `steps` steps are spent in all, and say whether the diagram is finished."""
        table = self._table
        table.counters[STEP_LIMIT] = steps
        while not self.failed:
            self._done = bdd.run(*table.arrays, self._program, self._edges, self._done)
            if self._done == len(self._edges):
                return True
            if not table.full:
                break
            self._make_room()
        return False

    def diagram(self) -> tuple[np.ndarray, int]:
        """Return the finished diagram's rows and root."""
        edge = self._edges[self._root >> 1] ^ (self._root & 1)
        return bdd.extract(self._table.nodes, edge)

    def _make_room(self) -> None:
        table = self._table
        capacity = len(table.nodes)
        stuck, self._stuck_at = self._stuck_at == self._done, self._done
        # Collecting throws away a half-done operation, so it only pays in a large table.
        collect = capacity >= self._effort.nodes or (capacity >= 1 << 21 and not stuck)
        if collect:
            bdd.collect(table.nodes, table.counters, self._program, self._edges, self._done)
        if capacity >= self._effort.nodes:
            self.failed = stuck
        elif table.counters[USED] > capacity // 4:
            capacity = min(capacity * (4 if capacity < 1 << 21 else 2), self._effort.nodes)
        table.resize(capacity, renumbered=collect)


def build(module: Module, effort: Effort) -> tuple[list[int], np.ndarray, int]:
    """Return a variable order, and the rows and root of the module's diagram in that order.

    Each lap doubles the steps. Orders are ranked by how far the same number of steps took them;
    the leader runs some laps ahead, and in a long race the last drop out.
    """
    first_lap = 8_000 + 20 * len(module.variables)
    racing: list[Attempt] = []
    progress: dict[Attempt, list[float]] = {}  # after each lap
    left = effort.steps

    def finishes(attempt: Attempt, laps: int) -> bool:
        nonlocal left
        while len(record := progress.setdefault(attempt, [])) < laps and left > 0:
            before = attempt.steps
            if attempt.advance(min(first_lap << len(record), before + left)):
                return True
            left -= attempt.steps - before
            record.append(0.0 if attempt.failed else attempt.progress)
        return False

    for order in candidates(module):
        if all(order != attempt.order for attempt in racing):
            racing.append(Attempt(module, order, effort))
            if finishes(racing[-1], 1 if len(racing) > 1 else 1 + _LEAD):
                return order, *racing[-1].diagram()
    laps = 1
    while racing and left > 0:
        racing.sort(key=lambda attempt: -progress[attempt][laps - 1])
        keep = max(len(racing) - 2, 2) if first_lap << laps > _LONG_LAP else len(racing)
        racing = [attempt for attempt in racing[:keep] if not attempt.failed]
        progress = {attempt: progress[attempt] for attempt in racing}  # frees the others' tables
        laps += 1
        for rank, attempt in enumerate(racing):
            if finishes(attempt, laps if rank else laps + _LEAD):
                return attempt.order, *attempt.diagram()
    raise TooLarge(effort)


def _program(module: Module, order: list[int], effort: Effort) -> tuple[np.ndarray, int]:
    """Return the module as two-input ANDs for `bdd.run`, and the entry that is its root."""
    circuit = module.circuit
    rows: list[int] = []
    entry = {node: 2 * level + 2 for level, node in enumerate(order)}
    highest = {node: level for level, node in enumerate(order)}

    def both(a: int, b: int) -> int:
        if min(a, b) < 2:
            return max(a, b) if min(a, b) else 0
        rows.extend((a, b))
        return 2 * len(order) + len(rows)

    for gate in module.gates:
        # Lowest first: each new input then goes on top of the result, and doesn't rebuild it.
        literals = sorted(circuit.inputs[gate], key=lambda literal: -highest[literal >> 1])
        highest[gate] = highest[literals[-1] >> 1]
        count, spare = circuit.counts[gate], len(literals) - circuit.counts[gate]
        if len(rows) + count * spare * 4 > effort.nodes // 4:
            raise TooLarge(effort)
        reached = [1] + [0] * count  # whether at least so many of the inputs so far are true
        for seen, literal in enumerate(literals, 1):
            this = entry[literal >> 1] ^ (literal & 1)
            for many in range(min(seen, count), max(seen - spare, 1) - 1, -1):
                reached[many] = both(reached[many] ^ 1, both(this, reached[many - 1]) ^ 1) ^ 1
        entry[gate] = reached[count]
    return np.array(rows, np.int64).reshape(-1, 2), entry[module.gates[-1]]
