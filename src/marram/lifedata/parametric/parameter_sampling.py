"""Other distributions that the same records might as well have come from."""

from dataclasses import replace
from typing import Any

import numpy as np
from scipy.special import ndtri

from marram.distributions import Distribution
from marram.distributions.names import MIXTURE
from marram.lifedata.data import Array
from marram.lifedata.mle.mixture import bounded, slopes_of, unbounded


def draw_distributions(
    life: Distribution, count: int, rng: np.random.Generator
) -> list[Distribution]:
    """Return `count` draws from a fit's posterior or sampling distribution; of no fit, itself.

    The normal approximation is applied where it holds best: to the logarithm of the spread, and to
    the standardised variable at the age that the records pin down most firmly. With few failures
    the parameters themselves lie along a curve, and normal draws of them would stray from it.
    """
    if life.origin and life.origin.posterior:
        return _with_rows(life, rng.permutation(life.origin.posterior.draws(count)))
    if life.origin is None or life.origin.covariance is None:
        return [life] * count
    covariance, size = np.array(life.origin.covariance), len(life.parameters)
    values = np.array([*life.parameters, life.threshold][: len(covariance)])
    if life.type == MIXTURE:
        errors = _normal(covariance / np.outer(*[slopes_of(values)] * 2), count, rng)
        return _with_rows(life, bounded((unbounded(values) + errors).T).T)
    jacobian = np.eye(len(values) + 2 - size, len(values), size - 2)
    location, spread, jacobian[:2, :size] = _location_form(life.type, life.parameters)
    covariance = jacobian @ covariance @ jacobian.T  # of location, ln spread and threshold
    pivot = -covariance[0, 1] / covariance[1, 1] if covariance[1, 1] else 0.0
    shift, stretch, *delay = _normal(covariance, count, rng).T
    growth = np.exp(stretch)
    moved = location + pivot - (pivot - shift - pivot * stretch) * growth
    thresholds = life.threshold + (delay[0] if delay else np.zeros(count))
    if delay and life.type == "exponential" and not covariance[0, 2]:
        # The estimate is the first failure, which the true threshold can only precede.
        thresholds = life.threshold - rng.exponential(np.sqrt(covariance[2, 2]), count)
    rows = np.transpose(_parameters(life.type, moved, spread * growth)).tolist()
    return [
        replace(life, parameters=tuple(row), threshold=threshold)
        for row, threshold in zip(rows, thresholds.tolist(), strict=True)
    ]


def _with_rows(life: Distribution, rows: Array) -> list[Distribution]:
    return [replace(life, parameters=tuple(row)) for row in rows.tolist()]


def _normal(covariance: Array, count: int, rng: np.random.Generator) -> Array:
    """Return rows of normal errors from a Latin hypercube, so that a few cover the range well."""
    errors = np.sqrt(covariance.diagonal())
    correlation = covariance / np.outer(*[np.where(errors > 0, errors, 1)] * 2)
    sizes, directions = np.linalg.eigh(correlation)
    steps = np.tile(ndtri((np.arange(count) + 0.5) / count), (len(errors), 1))
    draws: Array = (directions * np.sqrt(np.maximum(sizes, 0))) @ rng.permuted(steps, axis=1)
    return draws.T * errors


def _location_form(family: str, parameters: tuple[float, ...]) -> tuple[float, float, Any]:
    """Return a location, a spread, and the derivatives of location and ln spread."""
    if family == "exponential":
        return np.log(parameters[0]), 1.0, [[1 / parameters[0]], [0]]
    first, second = parameters
    if family == "weibull":
        return np.log(second), 1 / first, [[0, 1 / second], [-1 / first, 0]]
    if family == "gamma":
        return np.log(first * second), 1 / first, [[1 / first, 1 / second], [-1 / first, 0]]
    return first, second, [[1, 0], [0, 1 / second]]


def _parameters(family: str, location: Array, spread: Array) -> list[Array]:
    if family not in ("exponential", "weibull", "gamma"):
        return [location, spread]
    size = np.exp(np.clip(location, -600, 600))
    if family == "exponential":
        return [size]
    return [1 / spread, size if family == "weibull" else size * spread]
