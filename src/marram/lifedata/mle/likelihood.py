"""Censored log-likelihoods, with their gradients and Hessians.

Every family is a surface over a `level` and a positive `steepness`. For the location-scale families
z = steepness × y - level, where y is the age or its logarithm, centred and scaled. In those terms
the surface is concave (late entry apart), and no unit of time is better than another.
"""

import math
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from marram.distributions.distribution import LOG_FAMILIES, STANDARD_FORMS
from marram.distributions.location_scale import SmallestExtreme
from marram.distributions.standard_form import LogGamma, LogTerm, StandardForm, log_complement
from marram.lifedata.data import Array
from marram.lifedata.mle.terms import Terms

BLOCK = 8192  # rows at a time: they stay in the cache, and are too few for BLAS to start threads


class Derivatives(NamedTuple):
    """The log-likelihood and its derivatives by level (l) and steepness (s)."""

    value: Any
    dl: Any
    ds: Any
    dll: Any
    dls: Any
    dss: Any


class Scaling(NamedTuple):
    """y = (the age, or its logarithm, - centre) / spread."""

    centre: float
    spread: float


def scaling_for(family: str, terms: Terms) -> Scaling:
    """Return a frame in which the failures lie around 0 and all ages spread by about 1."""
    age, weight = terms.failure_ages()
    y = np.concatenate([age, terms.survived.age])
    if family in LOG_FAMILIES:
        y = np.log(y)
    centre = float(y[: age.size] @ weight / weight.sum())
    y -= centre
    widest = float(np.abs(y).max())
    if widest < 1e-12 * abs(centre) or widest == 0:
        return Scaling(centre, 1.0 if family in LOG_FAMILIES else abs(centre) or 1.0)
    y /= widest
    return Scaling(centre, widest * max(math.sqrt(y @ y / y.size), 0.1))


class LogLikelihood:
    """The log-likelihood of a location-scale family."""

    def __init__(self, family: str, terms: Terms, scaling: Scaling) -> None:
        self.family, self.scaling = family, scaling
        self.failed = self.axis(terms.failed.age), terms.failed.weight
        self.before = self.axis(terms.before.age), terms.before.weight
        self.survived = self.axis(terms.survived.age), terms.survived.weight
        self.entered = self.axis(terms.entered.age), -terms.entered.weight
        lower, upper, weight = terms.between
        self.between = self.axis(lower), self.axis(upper), weight
        y, counts = self.failed
        self.exact = counts.sum(axis=-1)
        self.failures = self.exact + terms.before.weight.sum() + weight.sum()
        # Turns densities of y into densities of the age.
        self.constant = terms.constant - self.exact * math.log(scaling.spread)
        if family in LOG_FAMILIES:
            self.constant -= self.exact * scaling.centre + scaling.spread * np.vecdot(y, counts)

    def axis(self, ages: Array) -> Array:
        """Return y for `ages`."""
        if not ages.size:
            return ages
        y = np.log(ages) if self.family in LOG_FAMILIES else ages
        return (y - self.scaling.centre) / self.scaling.spread

    def at(self, level: Any, steepness: Any) -> Derivatives:
        """Return the log-likelihood with all its derivatives."""
        return self._sums(STANDARD_FORMS[self.family], level, steepness)

    def along(self, level: Any, steepness: Any) -> Derivatives:
        """Return the log-likelihood; only its derivatives by level need be right."""
        return self.at(level, steepness)

    def log_sf(self, ages: Array, level: Any, steepness: Any) -> Array:
        """Return ln S at `ages`, a row for each level and steepness."""
        z = _column(steepness) * self.axis(ages) - _column(level)
        return STANDARD_FORMS[self.family].fit_log_sf(z)

    def start(self, steepness: float | None) -> tuple[float, float]:
        """Return a level and a steepness from which to climb."""
        slope = 1.0 if steepness is None else steepness
        if not isinstance(STANDARD_FORMS[self.family], SmallestExtreme):
            return 0.0, slope
        return self._weibull_level(slope), slope

    def parameters(self, level: Any, steepness: Any) -> tuple[Any, ...]:
        """Return the family's own parameters."""
        scale = self.scaling.spread / steepness
        location = self.scaling.centre + level * scale
        if self.family == "exponential":
            return (np.exp(location),)
        return (1 / scale, np.exp(location)) if self.family == "weibull" else (location, scale)

    def jacobian(self, level: float, steepness: float) -> Array:
        """Return the derivatives of `parameters` by level and steepness."""
        scale = self.scaling.spread / steepness
        location = [scale, -level * scale / steepness]
        if self.family not in ("weibull", "exponential"):
            return np.array([location, [0, -scale / steepness]])
        size = self.parameters(level, steepness)[-1]
        rows = [[0, 1 / self.scaling.spread], [size * location[0], size * location[1]]]
        return np.array(rows if self.family == "weibull" else rows[1:])

    def _weibull_level(self, slope: float) -> float:
        """Return the level at which the cumulative hazards add up to the failures."""
        parts = (self.failed, self.survived, self.before, self.between[1:])
        z = slope * np.concatenate([y for y, _ in parts])
        weight = np.concatenate([weight for _, weight in parts])
        top = z.max()
        return float(top + np.log(np.exp(z - top) @ weight / self.failures))

    def _sums(self, standard: StandardForm, level: Any, steepness: Any) -> Derivatives:
        shift, slope = _column(level), _column(steepness)
        total: Any = [
            self.constant + self.exact * np.log(steepness),
            *(0.0, self.exact / steepness, 0.0, 0.0, -self.exact / steepness / steepness),
        ]
        for function, part in (
            (standard.density_term, self.failed),
            (standard.survival_term, self.survived),
            (standard.survival_term, self.entered),
            (standard.failure_term, self.before),
        ):
            for y, weight in _blocks(part):
                total = _added(total, _single(function, slope * y - shift, y, weight))
        for lower, upper, weight in _blocks(self.between):
            total = _added(total, _paired(standard, shift, slope, lower, upper, weight))
        return Derivatives(*total)


class GammaLogLikelihood(LogLikelihood):
    """The gamma log-likelihood: the level is ln mean - centre, and the steepness is the shape.

    The incomplete gamma function has no handy derivative by its shape, so those are differences.
    """

    def __init__(self, family: str, terms: Terms, scaling: Scaling) -> None:
        super().__init__(family, terms, Scaling(scaling.centre, 1.0))
        self.first_shape = 0.5 + scaling.spread**-2

    def along(self, level: Any, steepness: Any) -> Derivatives:
        return self._sums(LogGamma(_column(steepness)), level - np.log(steepness), 1.0)

    def at(self, level: Any, steepness: Any) -> Derivatives:
        step = 5e-4 * steepness
        less, here, more = (self.along(level, steepness + side * step) for side in (-1, 0, 1))
        return here._replace(
            ds=(more.value - less.value) / (2 * step),
            dls=(more.dl - less.dl) / (2 * step),
            dss=(more.value - 2 * here.value + less.value) / step**2,
        )

    def log_sf(self, ages: Array, level: Any, steepness: Any) -> Array:
        z = self.axis(ages) - _column(level - np.log(steepness))
        return LogGamma(_column(steepness)).fit_log_sf(z)

    def start(self, steepness: float | None) -> tuple[float, float]:
        shape = self.first_shape if steepness is None else steepness
        slope = math.sqrt(shape)
        return self._weibull_level(slope) / slope, shape

    def parameters(self, level: Any, steepness: Any) -> tuple[Any, ...]:
        return steepness, np.exp(self.scaling.centre + level) / steepness

    def jacobian(self, level: float, steepness: float) -> Array:
        scale = self.parameters(level, steepness)[1]
        return np.array([[0, 1], [scale, -scale / steepness]])


def log_likelihood_of(family: str, terms: Terms, scaling: Scaling) -> LogLikelihood:
    """Return the log-likelihood of a family that has no threshold."""
    return (GammaLogLikelihood if family == "gamma" else LogLikelihood)(family, terms, scaling)


def _column(value: Any) -> Any:
    return value if isinstance(value, float) else value[..., None]


def _added(total: Any, more: Any) -> list[Any]:
    return [a + b for a, b in zip(total, more, strict=True)]


def _blocks(part: tuple[Array, ...]) -> Iterator[tuple[Array, ...]]:
    length = part[0].shape[-1]
    if 0 < length <= BLOCK:
        yield part
    else:
        for start in range(0, length, BLOCK):
            yield tuple(array[..., start : start + BLOCK] for array in part)


def _single(function: Callable[[Array], LogTerm], z: Array, y: Array, weight: Array) -> Derivatives:
    value, first, second = function(z)
    first, second = first * weight, second * weight
    moment = second * y
    return Derivatives(
        np.vecdot(value, weight),
        -first.sum(axis=-1),
        np.vecdot(first, y),
        second.sum(axis=-1),
        -moment.sum(axis=-1),
        np.vecdot(moment, y),
    )


def _paired(
    standard: StandardForm, shift: Any, slope: Any, lower: Array, upper: Array, weight: Array
) -> Derivatives:
    """Return the sums for lives that ended between two ages."""
    ends = (slope * lower - shift, slope * upper - shift)
    start, end = (standard.fit_log_sf(z) for z in ends)
    value = start + log_complement(end - start)
    (log_low, score_low, _), (log_high, score_high, _) = (standard.density_term(z) for z in ends)
    low, high = -np.exp(log_low - value), np.exp(log_high - value)
    # Far out in a tail the score overflows where the density has long been zero.
    bend_low = np.where(low == 0, 0, low * score_low)
    bend_high = np.where(high == 0, 0, high * score_high)
    dl, ds = -(low + high), low * lower + high * upper
    rows = (
        *(value, dl, ds),
        bend_low + bend_high - dl * dl,
        -(bend_low * lower + bend_high * upper) - dl * ds,
        bend_low * lower**2 + bend_high * upper**2 - ds * ds,
    )
    return Derivatives(*(np.vecdot(row, weight) for row in rows))
