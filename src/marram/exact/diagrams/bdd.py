"""Binary decision diagrams with complement edges (Brace, Rudell and Bryant 1990).

An edge is twice a node's number, plus one if it is negated. Edge 0 is false and edge 1 true, and a
low edge is never negated. With negation free, AND is the only operation. It keeps its own stack.
"""

import numpy as np

from marram.compiled import inline, kernel, kernel_helper
from marram.exact.diagrams.node_table import (
    BOTTOM,
    HIGH,
    LEVEL,
    LOW,
    STEP_LIMIT,
    STEPS,
    STOPPED,
    USED,
    find_or_add,
    scatter,
)

Array = np.ndarray


@inline
def branch(nodes: Array, buckets: Array, counters: Array, level: int, low: int, high: int) -> int:
    """Return the edge for: `high` if the variable at `level` is true, else `low`."""
    if low == high:
        return low
    negated = low & 1
    node = find_or_add(nodes, buckets, counters, level, low ^ negated, high ^ negated)
    return STOPPED if node == STOPPED else 2 * node + negated


@inline
def _cofactor(nodes: Array, edge: int, level: int, side: int) -> int:
    if nodes[edge >> 1, LEVEL] != level:
        return edge
    return nodes[edge >> 1, side] ^ (edge & 1)


@kernel_helper
def conjoin(
    nodes: Array, buckets: Array, cache: Array, stack: Array, counters: Array, f: int, g: int
) -> int:
    """Return the edge for f AND g, or STOPPED."""
    depth = 0
    while True:
        if f > g:
            f, g = g, f
        if f == 0 or f ^ g == 1:
            result = 0
        elif f == 1 or f == g:
            result = g
        else:
            place = scatter(f, g, len(cache))
            if cache[place, 0] == f and cache[place, 1] == g:
                result = cache[place, 2]
            else:
                counters[STEPS] += 1
                if counters[STEPS] > counters[STEP_LIMIT]:
                    return STOPPED
                level = min(nodes[f >> 1, LEVEL], nodes[g >> 1, LEVEL])
                stack[depth, 0] = f
                stack[depth, 1] = g
                stack[depth, 2] = level
                stack[depth, 3] = -1  # the low result, once known
                depth += 1
                f, g = _cofactor(nodes, f, level, LOW), _cofactor(nodes, g, level, LOW)
                continue
        while depth and stack[depth - 1, 3] >= 0:
            depth -= 1
            f, g = stack[depth, 0], stack[depth, 1]
            result = branch(nodes, buckets, counters, stack[depth, 2], stack[depth, 3], result)
            if result == STOPPED:
                return STOPPED
            place = scatter(f, g, len(cache))
            cache[place, 0] = f
            cache[place, 1] = g
            cache[place, 2] = result
        if depth == 0:
            return result
        stack[depth - 1, 3] = result
        f = _cofactor(nodes, stack[depth - 1, 0], stack[depth - 1, 2], HIGH)
        g = _cofactor(nodes, stack[depth - 1, 1], stack[depth - 1, 2], HIGH)


@kernel
def run(
    nodes: Array,
    buckets: Array,
    cache: Array,
    stack: Array,
    counters: Array,
    program: Array,
    edges: Array,
    start: int,
) -> int:
    """Fill `edges` from slot `start` on, and return the first slot that is still empty.

    Slot 0 is false, and the variables follow by level. Each later slot is the AND of a row of
    `program`, whose entries are twice a slot, plus one if it is negated.
    """
    first = len(edges) - len(program)
    for slot in range(start, len(edges)):
        if slot < first:
            edge = branch(nodes, buckets, counters, slot - 1, edges[0], edges[0] ^ 1)
        else:
            a, b = program[slot - first, 0], program[slot - first, 1]
            f, g = edges[a >> 1] ^ (a & 1), edges[b >> 1] ^ (b & 1)
            edge = conjoin(nodes, buckets, cache, stack, counters, f, g)
        if edge == STOPPED:
            return slot
        edges[slot] = edge
    return len(edges)


@kernel
def collect(nodes: Array, counters: Array, program: Array, edges: Array, done: int) -> None:
    """Drop the nodes that the rest of the program can't need. The table must then be indexed."""
    moved = np.zeros(counters[USED], np.int32)
    for row in range(max(done - len(edges) + len(program), 0), len(program)):
        for side in range(2):
            moved[edges[program[row, side] >> 1] >> 1] = 1
    for node in range(len(moved) - 1, 1, -1):
        if moved[node]:
            moved[nodes[node, LOW] >> 1] = moved[nodes[node, HIGH] >> 1] = 1
    moved[0] = 0
    used = 2
    for node in range(2, len(moved)):
        if moved[node]:
            low, high = nodes[node, LOW], nodes[node, HIGH]
            nodes[used, LEVEL] = nodes[node, LEVEL]
            nodes[used, LOW] = 2 * moved[low >> 1]
            nodes[used, HIGH] = 2 * moved[high >> 1] + (high & 1)
            moved[node] = used
            used += 1
    counters[USED] = used
    for slot in range(done):
        edges[slot] = 2 * moved[edges[slot] >> 1] + (edges[slot] & 1)


@kernel
def extract(nodes: Array, root: int) -> tuple[Array, int]:
    """Return the diagram under `root` as rows (level, low, high), and the row of its root.

    It has no negated edges. Rows 0 and 1 are false and true.
    """
    row_of = np.zeros(max(root + 2, 2), np.int32)
    row_of[root] = 1
    rows = 2
    for edge in range(root, 3, -1):
        if row_of[edge]:
            rows += 1
            row_of[nodes[edge >> 1, LOW] ^ (edge & 1)] = 1
            row_of[nodes[edge >> 1, HIGH] ^ (edge & 1)] = 1
    plain = np.zeros((rows, 3), np.int32)
    plain[0, LEVEL] = plain[1, LEVEL] = BOTTOM
    row_of[0], row_of[1] = 0, 1
    rows = 2
    for edge in range(4, root + 1):
        if row_of[edge]:
            plain[rows, LEVEL] = nodes[edge >> 1, LEVEL]
            plain[rows, LOW] = row_of[nodes[edge >> 1, LOW] ^ (edge & 1)]
            plain[rows, HIGH] = row_of[nodes[edge >> 1, HIGH] ^ (edge & 1)]
            row_of[edge] = rows
            rows += 1
    return plain, row_of[root]
