"""Newton's method with step halving, for the two-parameter likelihoods."""

import math
from itertools import count
from typing import NamedTuple

import numpy as np

from marram.lifedata.data import Array
from marram.lifedata.mle.likelihood import Derivatives, LogLikelihood

LOOKS = 200  # at the surface; a peak takes about six


class NoMaximum(Exception):
    """The likelihood has no peak. The text says why, as the end of a sentence."""

    def __init__(self, why: str = "its likelihood has no maximum for these records") -> None:
        super().__init__(why)


class Maximum(NamedTuple):
    """The top of a surface."""

    level: float
    steepness: float
    value: float
    point: Derivatives  # the derivatives there

    def covariance(self, steepness_given: bool) -> Array:
        """Return the inverse of the observed information."""
        *_, dll, dls, dss = self.point
        if steepness_given:
            return np.array([[-1 / dll, 0], [0, 0]])
        return np.array([[-dss, dls], [dls, -dll]]) / (dll * dss - dls * dls)


def maximise(
    surface: LogLikelihood, level: float, steepness: float, *, level_only: bool = False
) -> Maximum:
    """Return the peak that is reached from a starting point."""
    evaluate = surface.along if level_only else surface.at
    looks = count()

    def look(level: float, steepness: float) -> Derivatives | None:
        if next(looks) > LOOKS or not 1e-12 < steepness < 1e15:
            raise NoMaximum
        point = Derivatives(*map(float, evaluate(level, steepness)))
        return point if math.isfinite(sum(point)) else None

    here = look(level, steepness)
    if here is None:
        raise NoMaximum
    enough = 1e-12 * max(float(surface.failures), 1.0)
    while True:
        up, across, curved = _step(here, level_only)
        gain = here.dl * up + here.ds * across
        if not math.isfinite(gain):
            raise NoMaximum
        if curved and gain < enough:
            return Maximum(level + up, steepness + across, here.value + gain / 2, here)
        # So near the top, rounding in the sum can hide a real gain.
        slack = 1e-9 * (1 + abs(here.value)) if curved and gain < 1e-5 else 0.0
        while True:
            there = look(level + up, steepness + across) if across > -0.99 * steepness else None
            if there is not None and there.value > here.value - slack:
                break
            up, across = up / 2, across / 2
        here, level, steepness = there, level + up, steepness + across


def _step(point: Derivatives, level_only: bool) -> tuple[float, float, bool]:
    """Return a step uphill, and whether the surface curves downward in every direction."""
    _, dl, ds, dll, dls, dss = point
    if level_only:
        return (-dl / dll, 0.0, True) if dll < 0 else (math.copysign(1.0, dl), 0.0, False)
    determinant = dll * dss - dls * dls
    curved = dll < 0 and determinant > 1e-14 * dls * dls
    if not curved:
        largest = (dll + dss) / 2 + math.hypot((dll - dss) / 2, dls)
        shift = 2 * abs(largest) + 1e-6 * (abs(dll) + abs(dss)) + 1e-12
        dll, dss = dll - shift, dss - shift
        determinant = dll * dss - dls * dls
    return (dls * ds - dss * dl) / determinant, (dls * dl - dll * ds) / determinant, curved


def maximise_batch(
    surface: LogLikelihood, level: Array, steepness: Array, *, level_only: bool
) -> tuple[Array, Array, np.ndarray]:
    """Climb many samples' surfaces from near their peaks. Also return which got there.

    It stops a few thousandths of a standard error from the top, which is ample for a bootstrap.
    """
    evaluate = surface.along if level_only else surface.at
    best = np.full(level.shape, -np.inf)
    up = across = np.zeros(level.shape)
    done = np.zeros(level.shape, dtype=bool)
    for _ in range(30):
        value, dl, ds, dll, dls, dss = evaluate(level + up, steepness + across)
        if level_only:
            ds, dls, dss = 0.0, 0.0, -1.0
        better = (value >= best - 1e-9) & ~done
        level = np.where(better, level + up, level)
        steepness = np.where(better, steepness + across, steepness)
        best = np.where(better, value, best)
        dls = np.where(dll * dss > dls * dls, dls, 0.0)
        dll, dss = -np.abs(dll), -np.abs(dss)
        determinant = dll * dss - dls * dls
        up = np.where(better, (dls * ds - dss * dl) / determinant, np.where(done, up, up / 2))
        rest = np.where(done, across, across / 2)
        across = np.where(better, (dls * dl - dll * ds) / determinant, rest)
        done |= better & (dl * up + ds * across < 1e-3)
        if done.mean() > 0.995:
            break
    return level + up, steepness + across, done
