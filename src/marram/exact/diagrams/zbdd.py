"""Families of sets as zero-suppressed diagrams (Minato 1993; Rauzy 1993).

Node 0 is the empty family, and node 1 holds only the empty set.
"""

import numpy as np

from marram.compiled import inline, kernel, kernel_helper
from marram.exact.diagrams.bdd import branch, conjoin
from marram.exact.diagrams.node_table import (
    HIGH,
    LEVEL,
    LOW,
    STEP_LIMIT,
    STEPS,
    STOPPED,
    find_or_add,
    scatter,
)

Array = np.ndarray
_WANTS_LOW, _WANTS_HIGH, _WANTS_HIGH_AGAIN = range(3)


@inline
def _family(nodes: Array, buckets: Array, counters: Array, level: int, low: int, high: int) -> int:
    return find_or_add(nodes, buckets, counters, level, low, high) if high else low


@kernel_helper
def _without(
    nodes: Array,
    buckets: Array,
    cache: Array,
    stack: Array,
    counters: Array,
    p: int,
    q: int,
    supersets: bool,
) -> int:
    """Return the sets of p that aren't in q, or with `supersets`, that contain no set of q."""
    depth = 0
    while True:
        while p and nodes[q, LEVEL] < nodes[p, LEVEL]:
            q = nodes[q, LOW]
        place = scatter(p, q, len(cache))
        if p == 0 or p == q or (supersets and q == 1):
            result = 0
        elif q == 0:
            result = p
        elif cache[place, 0] == p and cache[place, 1] == q:
            result = cache[place, 2]
        else:
            counters[STEPS] += 1
            if counters[STEPS] > counters[STEP_LIMIT]:
                return STOPPED
            stack[depth, 0] = p
            stack[depth, 1] = q
            stack[depth, 2] = _WANTS_LOW
            depth += 1
            p = nodes[p, LOW]
            continue
        while True:
            if depth == 0:
                return result
            p, q, stage = stack[depth - 1, 0], stack[depth - 1, 1], stack[depth - 1, 2]
            level = nodes[p, LEVEL]
            shared = nodes[q, LEVEL] == level
            if stage == _WANTS_LOW:
                stack[depth - 1, 2] = _WANTS_HIGH
                stack[depth - 1, 3] = result
                p = nodes[p, HIGH]
                q = nodes[q, HIGH] if shared else q if supersets else 0
                break
            if stage == _WANTS_HIGH and supersets and shared:
                stack[depth - 1, 2] = _WANTS_HIGH_AGAIN
                p, q = result, nodes[q, LOW]
                break
            depth -= 1
            result = _family(nodes, buckets, counters, level, stack[depth, 3], result)
            if result == STOPPED:
                return STOPPED
            place = scatter(p, q, len(cache))
            cache[place, 0] = p
            cache[place, 1] = q
            cache[place, 2] = result


@kernel
def minimal_sets(
    nodes: Array,
    buckets: Array,
    cache: Array,
    stack: Array,
    counters: Array,
    rows: Array,
    families: Array,
    start: int,
    coherent: bool,
) -> int:
    """Fill in each row's minimal solutions from `start` on. Return the first row left undone.

    Without negation, a minimal solution of the high side that solves the low side is minimal
    there too, so a plain difference does the work of removing supersets.
    """
    for row in range(start, len(rows)):
        low, high = families[rows[row, LOW]], families[rows[row, HIGH]]
        family = _without(nodes, buckets, cache, stack, counters, high, low, not coherent)
        if family != STOPPED:
            family = _family(nodes, buckets, counters, rows[row, LEVEL], low, family)
        if family == STOPPED:
            return row
        families[row] = family
    return len(rows)


@kernel
def extract(nodes: Array, root: int) -> tuple[Array, int]:
    """Return the family under `root` as rows (level, low, high), and the row of its root."""
    row_of = np.zeros(root + 2, np.int32)
    row_of[root] = 1
    for node in range(root, 1, -1):
        if row_of[node]:
            row_of[nodes[node, LOW]] = row_of[nodes[node, HIGH]] = 1
    row_of[0] = row_of[1] = 1
    plain = np.empty((row_of.sum(), 3), np.int32)
    rows = 0
    for node in range(len(row_of)):
        if row_of[node]:
            row_of[node] = rows
            plain[rows, LEVEL] = nodes[node, LEVEL]
            plain[rows, LOW] = row_of[nodes[node, LOW]]
            plain[rows, HIGH] = row_of[nodes[node, HIGH]]
            rows += 1
    return plain, row_of[root]


@kernel
def count(rows: Array, weights: Array) -> Array:
    """Return, for each row, the sum over its sets of the product of their levels' weights."""
    total = np.zeros(len(rows))
    total[1] = 1.0
    for row in range(2, len(rows)):
        total[row] = total[rows[row, LOW]] + weights[rows[row, LEVEL]] * total[rows[row, HIGH]]
    return total


@kernel
def cheapest(rows: Array, costs: Array) -> Array:
    """Return, for each row, the least sum of its levels' costs that any of its sets has."""
    best = np.zeros(len(rows))
    best[0] = np.inf
    for row in range(2, len(rows)):
        best[row] = min(best[rows[row, LOW]], costs[rows[row, LEVEL]] + best[rows[row, HIGH]])
    return best


@kernel
def unions(
    nodes: Array,
    buckets: Array,
    cache: Array,
    stack: Array,
    counters: Array,
    rows: Array,
    whole: Array,
    edges: Array,
    level: int,
    start: int,
) -> int:
    """Fill `edges` with binary diagrams, each true when all of some set of its row is.

    With `level` -1 that is any set. Else it is any set with that level, less the level itself, and
    `whole` holds the edges for -1. Return the first row left undone.
    """
    for row in range(start, len(rows)):
        own = rows[row, LEVEL]
        if level >= 0 and own >= level:
            edges[row] = whole[rows[row, HIGH]] if own == level else 0
            continue
        low, high = edges[rows[row, LOW]], edges[rows[row, HIGH]]
        edge = conjoin(nodes, buckets, cache, stack, counters, low ^ 1, high ^ 1)
        if edge != STOPPED:
            edge = branch(nodes, buckets, counters, own, low, edge ^ 1)
        if edge == STOPPED:
            return row
        edges[row] = edge
    return len(rows)
