"""Base-2 logarithms and powers that are compiled into their callers.

Calls to the C library took nearly half of a run with Weibull lives. These look up the leading bits
in a table and finish with a Taylor series, to within a few units of 10⁻¹⁶.
"""

import math

import numpy as np

from marram.compiled.decorators import inline

_BITS = 8
_STEPS = 1 << _BITS
_LN_2 = math.log(2)
_MANTISSA = (1 << 52) - 1
_ONE = 1023 << 52  # the bits of 1.0
_ROUNDER = 1.5 * 2.0**52 / _STEPS  # adding it leaves a whole number of steps in the low bits

_POWERS = np.array([2.0 ** (step / _STEPS) for step in range(_STEPS)])
_INVERSES = 1 / (1 + (np.arange(_STEPS) + 0.5) / _STEPS)
_LOGARITHMS = np.array([-math.log2(inverse) for inverse in _INVERSES])


@inline
def log2(x: float) -> float:
    """Return the logarithm of a positive, normal number. The error is absolute, not relative."""
    bits = np.float64(x).view(np.int64)
    step = np.uint64((bits & _MANTISSA) >> (52 - _BITS))
    r = np.int64((bits & _MANTISSA) | _ONE).view(np.float64) * _INVERSES[step] - 1
    square = r * r
    series = r + square * (r * (1 / 3) - 1 / 2 + square * (r * (1 / 5) - 1 / 4))
    return ((bits >> 52) - 1023 + _LOGARITHMS[step]) + series * (1 / _LN_2)


@inline
def exp2(x: float) -> float:
    """Return 2 to the power x, held between 2⁻¹⁰⁰⁰ and 2¹⁰⁰⁰."""
    x = min(max(x, -1000.0), 1000.0)
    rounded = np.float64(x + _ROUNDER)
    steps = rounded.view(np.int64)
    r = (x - (rounded - _ROUNDER)) * _LN_2
    square = r * r
    series = r + square * (r * (1 / 6) + 1 / 2 + square * (1 / 24))
    power = _POWERS[np.uint64(steps & (_STEPS - 1))]
    bits = np.float64(power + power * series).view(np.int64)
    return np.int64(bits + ((steps >> _BITS) << 52)).view(np.float64)
