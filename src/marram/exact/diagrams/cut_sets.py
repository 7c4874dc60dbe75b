"""Minimal cut sets: counted without being listed, and the likeliest drawn out in order."""

import heapq
from collections.abc import Callable, Iterator
from functools import partial
from itertools import count as serial_numbers
from typing import Any

import numpy as np

from marram.exact.diagrams import bdd, zbdd
from marram.exact.diagrams.build import Effort, TooLarge
from marram.exact.diagrams.conditionals import Conditionals
from marram.exact.diagrams.forest import Forest, sweep
from marram.exact.diagrams.node_table import STEP_LIMIT, STEPS, NodeTable

Array = np.ndarray


class CutSets:
    """The least sets of events that make the top true while all other events are false."""

    def __init__(self, forest: Forest, effort: Effort):
        self._forest = forest
        self._effort = effort
        self._families = [self._minimal(module) for module in range(len(forest.spans))]

    def count(self) -> int:
        """Return how many there are, exactly."""
        many = [1] * self._forest.events
        for rows, root, variables in self._families:
            weights = [many[variable] for variable in variables]
            rough = zbdd.count(rows, np.array([min(w, 2**53) for w in weights], float))[root]
            if rough < 2**53:
                many.append(int(rough))
                continue
            total = [0, 1]
            for level, low, high in rows[2:].tolist():
                total.append(total[low] + weights[level] * total[high])
            many.append(total[root])
        return many[-1]

    def likeliest(self, down: Array) -> Iterator[list[int]]:
        """Yield the cut sets by falling probability, the shorter first where that is equal."""
        events = self._forest.events
        cost = np.zeros(events + len(self._families))
        cost[:events] = 1e-9 - np.log(np.maximum(down, 1e-300))
        best = []
        for module, (rows, root, variables) in enumerate(self._families):
            best.append(zbdd.cheapest(rows, cost[variables]))
            cost[events + module] = best[-1][root]
        # An entry is a part-made set: the rows still to follow and the events so far, as chains.
        serial = serial_numbers()
        top = len(self._families) - 1
        heap: list[tuple[float, int, Any, Any]] = []
        if np.isfinite(cost[-1]):
            heap.append((cost[-1], next(serial), (top, self._families[top][1], None), None))
        while heap:
            bound, _, pending, chosen = heapq.heappop(heap)
            while pending:
                module, row, rest = pending
                if row == 1:
                    pending = rest
                    continue
                rows, _, variables = self._families[module]
                level, low, high = rows[row].tolist()
                variable = int(variables[level])
                taken: Any = ((module, high, rest), (variable, chosen))
                if variable >= events:
                    inner = variable - events
                    taken = ((inner, self._families[inner][1], taken[0]), chosen)
                left: Any = ((module, low, rest), chosen)
                extra = best[module][low] - cost[variable] - best[module][high]
                (pending, chosen), other = (taken, left) if extra >= 0 else (left, taken)
                if np.isfinite(extra):
                    heapq.heappush(heap, (bound + abs(extra), next(serial), other[0], other[1]))
            members = []
            while chosen:
                variable, chosen = chosen
                members.append(variable)
            yield sorted(members)

    def unions(self, given: Conditionals, effort: Effort) -> Array:
        """Return, for each event, the chance that some cut set with it has failed whole.

        That is the product of the like chances in each module above it. It is NaN for the events
        that `effort` doesn't reach, which are the least critical.
        """
        forest = self._forest
        share = np.zeros(len(given.chance))
        share[-1] = 1.0
        steps = effort.steps
        for module in reversed(range(len(self._families))):
            variables = self._families[module][2]
            local = given.module_if_true[variables]
            if not forest.single_gate[module]:
                local, steps = self._module_unions(module, given, Effort(effort.nodes, steps))
            share[variables] = local * share[forest.events + module]
        return (share * given.chance)[: forest.events]

    def _minimal(self, module: int) -> tuple[Array, int, Array]:
        rows, root, variables = self._forest.module(module)
        table = _table(len(rows), len(variables), self._effort)
        families = np.zeros(len(rows), np.int64)
        families[1] = 1
        coherent = self._forest.coherent
        _finish(
            lambda row: zbdd.minimal_sets(*table.arrays, rows, families, row, coherent),
            len(rows),
            table,
            self._effort,
        )
        return *zbdd.extract(table.nodes, int(families[root])), variables

    def _module_unions(self, module: int, given: Conditionals, effort: Effort) -> tuple[Array, int]:
        rows, root, variables = self._families[module]
        known = np.column_stack([given.chance[variables]] * 3)
        known[:, 1] = 1.0 - known[:, 0]
        local = np.full(len(variables), np.nan)
        table = _table(len(rows), len(variables), effort)
        whole, edges = np.zeros((2, len(rows)), np.int64)
        whole[1] = 1

        def fill(into: Array, level: int, row: int) -> int:
            return zbdd.unions(*table.arrays, rows, whole, into, level, row)

        try:
            _finish(partial(fill, whole, -1), len(rows), table, effort)
            for level in np.argsort(-(given.birnbaum * given.chance)[variables], kind="stable"):
                _finish(partial(fill, edges, level), len(rows), table, effort)
                plain, top = bdd.extract(table.nodes, edges[root])
                values = np.empty((len(plain), 3))
                sweep(plain, np.arange(len(variables)), known, values)
                local[level] = values[top, 0]
                table.counters[STEPS] += (len(rows) + edges[root]) // 32  # these passes are quick
        except TooLarge:
            pass
        return local, effort.steps - int(table.counters[STEPS])


def _table(rows: int, levels: int, effort: Effort) -> NodeTable:
    table = NodeTable(min(1 << (2 * rows).bit_length(), effort.nodes), levels)
    table.counters[STEP_LIMIT] = effort.steps
    return table


def _finish(work: Callable[[int], int], end: int, table: NodeTable, effort: Effort) -> None:
    """Call `work` from row 2 until it reaches `end`, enlarging the table whenever it fills."""
    row = 2
    while table.counters[STEPS] <= effort.steps:
        if (row := work(row)) == end:
            return
        if not table.full or len(table.nodes) >= effort.nodes:
            break
        table.resize(min(4 * len(table.nodes), effort.nodes))
    raise TooLarge(effort)
