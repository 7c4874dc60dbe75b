"""The node table that binary and zero-suppressed diagrams share.

A node is a row (level, low, high, next in its bucket). Children always precede their parents.
"""

import numpy as np

from marram.compiled import inline, kernel

Array = np.ndarray
LEVEL, LOW, HIGH, NEXT = range(4)
USED, STEPS, STEP_LIMIT = range(3)  # the counters
BOTTOM = 2**31 - 1  # the level of a terminal
STOPPED = -1  # the table is full, or the steps are spent


class NodeTable:
    """Room for `capacity` nodes, a power of two, with a cache of results."""

    cache: Array

    def __init__(self, capacity: int, levels: int):
        self.counters = np.array([2, 0, 0], np.int64)
        self.stack = np.empty((2 * levels + 4, 4), np.int32)
        self.nodes = np.empty((2, 4), np.int32)
        self.nodes[:] = (BOTTOM, 0, 0, 0)
        self.resize(capacity, renumbered=True)

    @property
    def full(self) -> bool:
        return bool(self.counters[USED] == len(self.nodes))

    @property
    def arrays(self) -> tuple[Array, Array, Array, Array, Array]:
        """What a kernel needs: nodes, buckets, cache, stack and counters."""
        return self.nodes, self.buckets, self.cache, self.stack, self.counters

    def resize(self, capacity: int, *, renumbered: bool = False) -> None:
        """Make room for `capacity` nodes, and index those in use afresh."""
        used = self.counters[USED]
        results = np.zeros((0, 3), np.int32) if renumbered else self.cache
        self.buckets = self.cache = np.empty(0, np.int32)  # free them before taking more
        if capacity != len(self.nodes):
            nodes = np.empty((capacity, 4), np.int32)
            nodes[:used] = self.nodes[:used]
            self.nodes = nodes
        self.buckets = np.zeros(capacity, np.int32)
        self.cache = np.zeros((min(capacity, 1 << 23), 3), np.int32)
        _index(self.nodes, self.buckets, used, results, self.cache)


@inline
def scatter(first: int, second: int, size: int) -> int:
    """Hash two numbers below 2³¹ to a place in a table whose size is a power of two."""
    mixed = first * 1_640_531_513 + second * 1_274_126_177
    return (mixed ^ (mixed >> 27)) & (size - 1)


@kernel
def _index(nodes: Array, buckets: Array, used: int, results: Array, cache: Array) -> None:
    for row in range(len(results)):
        place = scatter(results[row, 0], results[row, 1], len(cache))
        for column in range(3):
            cache[place, column] = results[row, column]
    for node in range(2, used):
        low, high = nodes[node, LOW], nodes[node, HIGH]
        bucket = scatter(low + 7919 * nodes[node, LEVEL], high, len(buckets))
        nodes[node, NEXT] = buckets[bucket]
        buckets[bucket] = node


@inline
def find_or_add(
    nodes: Array, buckets: Array, counters: Array, level: int, low: int, high: int
) -> int:
    """Return the one node with this level and these children, or STOPPED."""
    bucket = scatter(low + 7919 * level, high, len(buckets))
    node = np.int64(buckets[bucket])
    while node:
        if nodes[node, LOW] == low and nodes[node, HIGH] == high and nodes[node, LEVEL] == level:
            return int(node)
        node = nodes[node, NEXT]
    node = counters[USED]
    if node == len(nodes):
        return STOPPED
    counters[USED] += 1
    nodes[node, LEVEL] = level
    nodes[node, LOW] = low
    nodes[node, HIGH] = high
    nodes[node, NEXT] = buckets[bucket]
    buckets[bucket] = node
    return int(node)
