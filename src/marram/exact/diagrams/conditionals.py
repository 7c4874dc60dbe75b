"""The top event's probability given each basic event, for all events in two passes.

P(top | event false) is built from sums alone. Subtracting it out of P(top) would leave rounding
noise where the answer is zero, and risk reduction worth divides by it.
"""

from dataclasses import dataclass

import numpy as np

from marram.compiled import inline, kernel
from marram.exact.diagrams.forest import (
    END_ROW,
    END_VARIABLE,
    FIRST_ROW,
    FIRST_VARIABLE,
    ROOT,
    Forest,
    difference,
    sweep,
    sweep_modules,
)
from marram.exact.diagrams.node_table import HIGH, LEVEL, LOW

Array = np.ndarray


@dataclass(frozen=True)
class Conditionals:
    """Arrays by variable: the basic events, then the modules."""

    top: float
    chance: Array  # P(variable)
    if_false: Array  # P(top | not variable)
    if_true: Array  # P(top | variable)
    birnbaum: Array  # their difference
    module_if_true: Array  # P(the variable's own module | variable)


def conditionals(forest: Forest, down: Array, up: Array | None = None) -> Conditionals:
    """Return the conditional probabilities at one set of event probabilities."""
    known = np.zeros((forest.events + len(forest.spans), 3))
    known[: forest.events, 0] = down
    known[: forest.events, 1] = 1.0 - down if up is None else up
    given = _descend(forest.rows, forest.variables, forest.spans, known)
    return Conditionals(float(known[-1, 0]), known[:, 0], *given.T)


@kernel
def _descend(rows: Array, variables: Array, spans: Array, known: Array) -> Array:
    values = np.empty((len(rows), 3))
    sweep_modules(rows, variables, spans, known, values)
    given = np.zeros((len(known), 4))
    for variable in range(len(known)):  # right for those that the top doesn't depend on
        given[variable, 0] = given[variable, 1] = known[-1, 0]
    given[-1, 0], given[-1, 1], given[-1, 2] = 0.0, 1.0, 1.0
    for module in range(len(spans) - 1, -1, -1):
        span = spans[module]
        own = variables[span[FIRST_VARIABLE] : span[END_VARIABLE]]
        block = rows[span[FIRST_ROW] : span[END_ROW]]
        sweep(block, own, known, values)
        local = _within(block, span[ROOT], own, known, values)
        outer = given[len(known) - len(spans) + module]
        for level in range(len(own)):
            for state in range(2):
                true, false = local[level, 2 * state], local[level, 2 * state + 1]
                given[own[level], state] = true * outer[1] + false * outer[0]
            given[own[level], 2] = local[level, 4] * outer[2]
            given[own[level], 3] = local[level, 2]
    return given


@kernel
def _within(rows: Array, root: int, variables: Array, known: Array, values: Array) -> Array:
    """Return, by level: P(module), P(not) if the variable is false; the same if true; Birnbaum."""
    levels = len(variables)
    local = np.zeros((levels, 5))
    skipping = np.zeros((2 * levels + 1, 2))  # a segment tree of the paths that miss a level
    reach = np.zeros(len(rows))
    reach[root] = 1.0
    _skip(skipping, levels, levels + min(rows[root, LEVEL], levels), values, root, 1.0)
    for row in range(len(rows) - 1, 1, -1):
        level = rows[row, LEVEL]
        for state in range(2):
            child = rows[row, LOW + state]
            flow = reach[row] * known[variables[level], 1 - state]
            reach[child] += flow
            local[level, 2 * state] += reach[row] * values[child, 0]
            local[level, 2 * state + 1] += reach[row] * values[child, 1]
            end = levels + min(rows[child, LEVEL], levels)
            _skip(skipping, levels + level + 1, end, values, child, flow)
        local[level, 4] += reach[row] * difference(values, rows[row, HIGH], rows[row, LOW])
    for level in range(levels):
        place = levels + level
        while place:
            for column in range(4):
                local[level, column] += skipping[place, column & 1]
            place >>= 1
    return local


@inline
def _skip(tree: Array, start: int, end: int, values: Array, row: int, flow: float) -> None:
    true, false = flow * values[row, 0], flow * values[row, 1]
    while start < end:
        if start & 1:
            tree[start, 0] += true
            tree[start, 1] += false
            start += 1
        if end & 1:
            end -= 1
            tree[end, 0] += true
            tree[end, 1] += false
        start >>= 1
        end >>= 1
