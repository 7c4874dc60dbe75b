"""Counter-based random numbers.

A draw is a pure function of 64 random bits, its *random key*. The n-th key of a stream is
`scramble(history_key + path_key + n * STRIDE)`: SplitMix64 (Steele, Lea and Flood 2014) from a
start that depends only on the seed, the history and what draws. A sampler that needs more bits
derives them from its own key, so a rejection never shifts the draws that follow, and plans that
are compared stay in step.
"""

import hashlib
import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from marram.compiled.decorators import inline, kernel_helper, noinline

RandomKey = Any  # a uint64

STRIDE = np.uint64(0x9E3779B97F4A7C15)
_BRANCH = np.uint64(0xD1B54A32D192ED03)
_MIX_1 = np.uint64(0xBF58476D1CE4E5B9)
_MIX_2 = np.uint64(0x94D049BB133111EB)
_ULP = 2.0**-53


def path_key(*path: object) -> int:
    """Return the key of the stream that belongs to a seed, or to a path in a study."""
    name = "\0".join(map(str, path)).encode("utf-8", "surrogatepass")
    return int.from_bytes(hashlib.blake2b(name, digest_size=8).digest(), "little")


@kernel_helper
def scramble(bits: RandomKey) -> RandomKey:
    """Return the random key for a counter value."""
    bits = (bits ^ (bits >> np.uint64(30))) * _MIX_1
    bits = (bits ^ (bits >> np.uint64(27))) * _MIX_2
    return bits ^ (bits >> np.uint64(31))


@kernel_helper
def branch(key: RandomKey, number: int) -> RandomKey:
    """Return a further key, independent for each `number` from 0."""
    return scramble(key + np.uint64(number + 1) * _BRANCH)


@kernel_helper
def _next_key(key: RandomKey) -> RandomKey:
    return scramble(key + STRIDE)


@kernel_helper
def uniform(key: RandomKey) -> float:
    """Return a number strictly between 0 and 1."""
    return float(np.int64((key >> np.uint64(11)) | np.uint64(1))) * _ULP


def _ziggurat(
    density: Callable[[float], float], inverse: Callable[[float], float], edge: float, tail: float
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Return the widths and heights of 256 layers of equal area (Marsaglia and Tsang 2000)."""
    area = edge * density(edge) + tail
    widths = [area / density(edge), edge]
    for _ in range(254):
        widths.append(inverse(density(widths[-1]) + area / widths[-1]))
    widths.append(0.0)
    return np.array(widths), np.array([density(width) for width in widths])


_EXP_EDGE = 7.69711747013104972
_EXP_WIDTH, _EXP_HEIGHT = _ziggurat(
    lambda x: math.exp(-x), lambda y: -math.log(y), _EXP_EDGE, math.exp(-_EXP_EDGE)
)
_NORMAL_EDGE = 3.6541528853610088
_NORMAL_WIDTH, _NORMAL_HEIGHT = _ziggurat(
    lambda x: math.exp(-x * x / 2),
    lambda y: math.sqrt(-2 * math.log(y)),
    _NORMAL_EDGE,
    math.sqrt(math.pi / 2) * math.erfc(_NORMAL_EDGE / math.sqrt(2)),
)


@inline
def exponential(key: RandomKey) -> float:
    """Return an exponential draw of mean 1."""
    layer = key & np.uint64(255)
    x = uniform(key) * _EXP_WIDTH[layer]
    return x if x < _EXP_WIDTH[layer + np.uint64(1)] else _exponential_at_edge(key)


@noinline
def _exponential_at_edge(key: RandomKey) -> float:
    while True:
        layer = key & np.uint64(255)
        above = layer + np.uint64(1)
        x = uniform(key) * _EXP_WIDTH[layer]
        if x < _EXP_WIDTH[above]:
            return x
        key = _next_key(key)
        if layer == 0:
            return _EXP_EDGE - math.log(uniform(key))
        low = _EXP_HEIGHT[layer]
        if low + uniform(key) * (_EXP_HEIGHT[above] - low) < math.exp(-x):
            return x
        key = _next_key(key)


@inline
def _sign(key: RandomKey) -> float:
    return 1.0 - float(np.int64((key >> np.uint64(7)) & np.uint64(2)))


@inline
def normal(key: RandomKey) -> float:
    """Return a standard normal draw."""
    layer = key & np.uint64(255)
    x = uniform(key) * _NORMAL_WIDTH[layer]
    return _sign(key) * x if x < _NORMAL_WIDTH[layer + np.uint64(1)] else _normal_at_edge(key)


@noinline
def _normal_at_edge(key: RandomKey) -> float:
    while True:
        layer = key & np.uint64(255)
        above = layer + np.uint64(1)
        sign = _sign(key)
        x = uniform(key) * _NORMAL_WIDTH[layer]
        if x < _NORMAL_WIDTH[above]:
            return sign * x
        key = _next_key(key)
        if layer == 0:
            return sign * normal_tail(key, _NORMAL_EDGE)
        low = _NORMAL_HEIGHT[layer]
        if low + uniform(key) * (_NORMAL_HEIGHT[above] - low) < math.exp(-x * x / 2):
            return sign * x
        key = _next_key(key)


@kernel_helper
def normal_tail(key: RandomKey, least: float) -> float:
    """Return a standard normal draw given that it exceeds `least` > 0 (Robert 1995)."""
    rate = (least + math.hypot(least, 2.0)) / 2
    while True:
        x = least - math.log(uniform(key)) / rate
        key = _next_key(key)
        if not math.log(uniform(key)) > -((x - rate) * (x - rate)) / 2:
            return x
        key = _next_key(key)
