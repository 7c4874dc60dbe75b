"""What can be said from the time in service alone, however few the failures."""

import math

import numpy as np

from marram.lifedata.data import Lives


def exposure(lives: Lives) -> float:
    """Return the time for which the lives are known to have been watched and working."""
    return float((lives.lower - lives.entry) @ lives.count)


def poisson_upper_bound(failures: int, confidence: float) -> float:
    """Return the one-sided upper bound on the mean of a Poisson count: χ²(2r + 2) / 2."""
    from scipy.special import gammaincinv

    return float(gammaincinv(failures + 1, confidence))


def scale_lower_bound(lives: Lives, shape: float, confidence: float) -> float:
    """Return the one-sided lower bound on the scale of a Weibull of given shape.

    Ages raised to the shape are exponential, so the bound on a constant rate applies to them.
    With shape 1 this is the lower bound on the mean life.
    """
    oldest = float(lives.lower.max(initial=0))
    if oldest == 0:
        return 0.0
    powers = np.power(lives.lower / oldest, shape) - np.power(lives.entry / oldest, shape)
    ratio = float(powers @ lives.count) / poisson_upper_bound(lives.failures, confidence)
    if ratio <= 0:
        return 0.0
    return oldest * math.exp(min(math.log(ratio) / shape, 600))
