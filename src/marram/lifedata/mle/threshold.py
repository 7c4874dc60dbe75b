"""Families with a threshold: an age before which nothing fails.

Their likelihood often grows without bound as the threshold nears the first failure, or keeps rising
as it recedes. Only a peak between the two is an estimate, so the whole range is searched.
"""

import math

import numpy as np

from marram.distributions.names import base_of
from marram.lifedata.data import Array
from marram.lifedata.mle.estimation import FittedModel, estimate, find_maximum
from marram.lifedata.mle.newton import NoMaximum
from marram.lifedata.mle.terms import Terms

NEAR = "its likelihood has no maximum, and keeps rising as the threshold nears the first failure"
FAR = (
    "its likelihood has no maximum, and keeps rising as the threshold falls towards minus infinity"
)


def estimate_threshold(family: str, terms: Terms, sketch: Terms) -> FittedModel:
    """Return the estimate of a family with a threshold, or raise NoMaximum."""
    base, first = base_of(family), terms.first_failure()
    if base == "exponential" and terms.failure_ages() is terms.failed:
        return _exponential(terms, first)
    gap = _best_gap(base, sketch, first)
    threshold = first - gap
    rough = sketch.beyond(threshold)
    fit = estimate(base, rough if sketch is terms else terms.beyond(threshold), rough)
    covariance = _covariance(base, sketch, threshold, 3e-3 * gap)
    return FittedModel(family, np.append(fit.values, threshold), covariance, fit.log_likelihood)


def time_beyond(terms: Terms, age: float) -> tuple[float, float]:
    """Return the time for which lives were watched past `age`, and how many reached it."""
    time = reached = 0.0
    for sign, (ages, weight) in ((1, terms.failed), (1, terms.survived), (-1, terms.entered)):
        time += sign * float(np.maximum(ages - age, 0) @ weight)
        reached += sign * float((ages >= age) @ weight)
    return time, reached


def _exponential(terms: Terms, first: float) -> FittedModel:
    """The likelihood rises all the way to the first failure and is finite there."""
    failures = float(terms.failed.weight.sum())
    time, reached = time_beyond(terms, first)
    if time <= 0:
        raise NoMaximum
    mean = time / failures
    covariance = np.diag([mean**2 / failures, (mean / max(reached, 1)) ** 2])
    value = terms.constant - failures * (math.log(mean) + 1)
    return FittedModel("exponential2", np.array([mean, first]), covariance, value)


def _best_gap(base: str, terms: Terms, first: float) -> float:
    """Return the distance from the threshold to the first failure at the profile's peak."""
    from scipy.optimize import minimize_scalar

    def profile(log_gap: float) -> float:
        try:
            return find_maximum(base, terms.beyond(first - math.exp(log_gap)))[1].value
        except NoMaximum:
            return math.nan

    ages = np.concatenate(
        [terms.failed.age, terms.survived.age, terms.before.age, *terms.between[:2]]
    )
    later = ages[ages > first * (1 + 1e-9)] - first
    if not later.size:
        raise NoMaximum
    step = 0.5 if terms.rows < 1000 else 1.0  # many lives make a clear peak
    nearest = max(1e-3 * min(later.min(), first or math.inf), 1e-10 * first)
    grid = np.arange(math.log(nearest), math.log(50 * later.max()), step)
    if grid.size > 80:
        grid = np.linspace(grid[0], grid[-1], 80)
    values = np.array([profile(log_gap) for log_gap in grid])
    grid, values = grid[np.isfinite(values)], values[np.isfinite(values)]
    if values.size < 3:
        raise NoMaximum
    inner, noise = values[1:-1], 1e-9 * (1 + np.abs(values).max())
    peaks = (inner >= values[:-2]) & (inner >= values[2:]) & (inner > values[-1] + noise)
    peaks &= 2 * inner - values[:-2] - values[2:] > noise
    if not peaks.any():
        raise NoMaximum(FAR if values[-1] > values[-2] - noise else NEAR)
    top = int(np.argmax(np.where(peaks, inner, -np.inf)))
    found = minimize_scalar(
        lambda log_gap: -profile(log_gap),
        bounds=(grid[top], grid[top + 2]),
        method="bounded",
        options={"xatol": 1e-7},
    )
    return math.exp(found.x)


def _covariance(base: str, terms: Terms, threshold: float, step: float) -> Array:
    """Return the inverse information, from the profile's curvature and the path of its ridge."""
    less, here, more = (
        estimate(base, terms.beyond(threshold + side * step)) for side in (-1, 0, 1)
    )
    bend = (2 * here.log_likelihood - less.log_likelihood - more.log_likelihood) / step**2
    if not bend > 0:
        raise NoMaximum
    ridge = np.append((more.values - less.values) / (2 * step), 1.0)
    return np.pad(here.covariance, (0, 1)) + np.outer(ridge, ridge) / bend
