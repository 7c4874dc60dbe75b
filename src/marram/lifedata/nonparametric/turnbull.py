"""Turnbull's estimate of survival, from failures that are only known to lie between two ages.

The unknowns are the rises of the cumulative hazard in the intervals where it can rise. In them the
log-likelihood is concave, late entry included, so a bounded search finds the one maximum.
"""

import numpy as np

from marram.lifedata.data import Array, Lives
from marram.lifedata.nonparametric.descriptive import series
from marram.lifedata.result_types import Turnbull

MOST_AGES = 3000
COARSE_AGES = 300


def turnbull(lives: Lives) -> Turnbull:
    """Return the survival curve that makes the records most likely."""
    lower = np.where(lives.exact, np.nextafter(lives.lower, 0), lives.lower)
    upper, entry = lives.upper, lives.entry
    ages = np.unique(np.concatenate([lower, upper, entry, [np.inf]]))
    thinned = ages.size > MOST_AGES
    if thinned:
        ages = np.append(ages[np.linspace(0, ages.size - 2, COARSE_AGES).astype(int)], np.inf)
    # Positions in `ages`, rounded outward. Interval j runs from ages[j] to ages[j + 1].
    since, first = (np.searchsorted(ages, ends, side="right") - 1 for ends in (entry, lower))
    last = np.searchsorted(ages, upper)
    size, failed = ages.size - 1, ~lives.suspended
    outlived = _covering(since, first, lives.count, size)
    position = np.arange(size)
    can_rise = np.isin(position, first) & np.isin(position + 1, np.append(last[failed], since))
    can_rise &= _covering(first[failed], last[failed], lives.count[failed], size) > 1e-9
    # Where nothing is known to have come through, everything fails.
    fatal = can_rise & (outlived < 1e-9)
    rises = np.where(fatal, np.inf, 0.0)
    passed, free = np.append(0, np.cumsum(fatal)), can_rise & ~fatal
    open_rows = failed & (passed[last] == passed[first])
    if open_rows.any():
        rank = np.append(0, np.cumsum(free))
        spans = rank[first[open_rows]] * (size + 1) + rank[last[open_rows]]
        spans, which = np.unique(spans, return_inverse=True)
        weight = np.bincount(which, lives.count[open_rows]).astype(float)
        rises[free] = _maximise(spans // (size + 1), spans % (size + 1), weight, outlived[free])
    survival = np.exp(-np.cumsum(rises))
    falls = np.append(1.0, survival[:-1]) - survival > 1e-10
    start, end = ages[:-1][falls], ages[1:][falls]
    start = np.where(np.nextafter(start, np.inf) == end, end, start)
    return Turnbull(
        float(entry.min()), series(start), series(end), series(survival[falls]), thinned
    )


def _covering(first: np.ndarray, last: np.ndarray, weight: Array, size: int) -> Array:
    """Return, for each interval, the weight of the rows with first ≤ interval < last."""
    change = np.bincount(first, weight, size + 1) - np.bincount(last, weight, size + 1)
    return np.cumsum(change, dtype=float)[:size]


def _maximise(first: np.ndarray, last: np.ndarray, weight: Array, outlived: Array) -> Array:
    """Return the rises h ≥ 0 that maximise Σ weight ln(1 - exp(-Σ h in the row)) - outlived · h."""
    from scipy.optimize import Bounds, minimize

    size = outlived.size
    # No row's sum is below this at the maximum, so the logarithm can go on straight beneath it.
    floor = np.log1p(weight / outlived.max()) / 2

    def totals(rises: Array) -> Array:
        hazard = np.append(0.0, np.cumsum(rises))
        return hazard[last] - hazard[first]

    failing = _covering(first, last, weight, size)
    rises = np.full(size, 1 / size)
    for _ in range(30):  # self-consistency steps, to get near
        pull = _covering(first, last, weight / -np.expm1(-np.maximum(totals(rises), floor)), size)
        rises *= np.maximum(pull, 0) / (outlived + failing)
    near = np.clip(totals(rises), floor, 30)
    bend = _covering(first, last, weight / (2 * np.sinh(near / 2)) ** 2, size)
    unit = 1 / np.sqrt(np.maximum(bend, 1e-3))

    def loss(scaled: Array) -> tuple[float, Array]:
        total = totals(scaled * unit)
        held = np.clip(total, floor, 700)
        slope = weight / np.expm1(held)
        value = weight @ np.log(-np.expm1(-held)) + slope @ (total - held)
        gradient = outlived - _covering(first, last, slope, size)
        return float(outlived @ (scaled * unit) - value), gradient * unit

    options = {"ftol": 1e-16, "gtol": 1e-9, "maxiter": 3000, "maxcor": 20}
    found = minimize(
        loss, rises / unit, jac=True, method="L-BFGS-B", bounds=Bounds(0, np.inf), options=options
    )
    return found.x * unit
