"""The likelihood of wear paths: reading = start + rate × age^exponent + wander + error.

The wander is Brownian on the clock age^exponent. A path's steps then have a tridiagonal
covariance, so one pass along them gives its rate by generalised least squares.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from marram.lifedata.data import Array


@dataclass(frozen=True, eq=False)
class PathFits:
    """A row for each path, and a column for each case. Variances are over that of the error."""

    rates: Array
    information: Array  # about the rate; 0 for a path with no steps
    residuals: Array  # the sum of squares
    log_determinants: Array  # with those of the rate, integrated over the path's whole wear
    # The last reading's error is (last_step - rate × last_clock) × last_weight, give or take.
    last_step: Array
    last_clock: Array
    last_weight: Array
    freedom: int


def fit_paths(
    ages: Sequence[Array], values: Sequence[Array], exponents: Array, wanders: Array
) -> PathFits:
    """Fit every path in each case. `wanders` are variances for a unit of the clock."""
    sizes = np.array([len(each) for each in ages])
    starts, all_ages, all_values = (
        sizes.cumsum() - sizes,
        np.concatenate(ages),
        np.concatenate(values),
    )
    step, clock, weight, xx, xy, yy, logs, run = np.zeros((8, len(ages), len(wanders)))
    for place in range(1, sizes.max()):
        rows = np.flatnonzero(sizes > place)
        at = starts[rows, None] + place
        passed = all_ages[at] ** exponents - all_ages[at - 1] ** exponents
        before = weight[rows]
        step[rows] = y = all_values[at] - all_values[at - 1] + before * step[rows]
        clock[rows] = x = passed + before * clock[rows]
        weight[rows] = w = 1 / (2 + wanders * passed - before)
        xx[rows] += w * x * x
        xy[rows] += w * x * y
        yy[rows] += w * y * y
        logs[rows] -= np.log(w)
        run[rows] += passed
    told = xx > 0
    rates = np.divide(xy, xx, out=np.zeros_like(xx), where=told)
    logs += np.log(np.divide(xx, run * run, out=np.ones_like(xx), where=told))
    freedom = int(np.maximum(sizes - 1, 0).sum() - told[:, 0].sum())
    return PathFits(rates, xx, np.maximum(yy - rates * xy, 0), logs, step, clock, weight, freedom)
