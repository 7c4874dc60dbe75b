"""A fitted family, and the estimate of one that has no threshold."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from marram.distributions import PARAMETERS, Distribution
from marram.distributions.distribution import LOG_FAMILIES, STANDARD_FORMS
from marram.distributions.names import base_of, has_threshold
from marram.distributions.standard_form import LogGamma, StandardForm
from marram.lifedata.data import Array
from marram.lifedata.mle.likelihood import LogLikelihood, log_likelihood_of, scaling_for
from marram.lifedata.mle.newton import Maximum, NoMaximum, maximise
from marram.lifedata.mle.terms import Terms


@dataclass(frozen=True, eq=False)
class FittedModel:
    """A maximum-likelihood estimate."""

    family: str
    values: Array  # the parameters, with the threshold last if there is one
    covariance: Array
    log_likelihood: float
    shape_given: bool = False

    @property
    def names(self) -> tuple[str, ...]:
        """The names of `values`."""
        return PARAMETERS[base_of(self.family)] + ("threshold",) * has_threshold(self.family)

    @property
    def estimated(self) -> int:
        """How many parameters came from the records."""
        return len(self.values) - self.shape_given

    @property
    def is_exponential(self) -> bool:
        """Whether the failure rate is constant, from the threshold on."""
        return base_of(self.family) == "exponential"

    @property
    def threshold(self) -> float:
        """The threshold, or 0."""
        return float(self.values[-1]) if has_threshold(self.family) else 0.0

    @property
    def distribution(self) -> Distribution:
        """The estimate, as a study holds it."""
        base = base_of(self.family)
        own = self.values[: len(PARAMETERS[base])]
        return Distribution(base, tuple(map(float, own)), self.threshold)

    @property
    def share_negative(self) -> float:
        """The share of lives that the fit puts below zero."""
        return abs(float(np.expm1(self.log_sf(np.zeros(1))[0])))

    def threshold_held(self) -> "FittedModel":
        """Return the fit of the ages past the threshold, as if that were known."""
        if not has_threshold(self.family):
            return self
        shared = self.covariance[:-1, -1]
        covariance = self.covariance[:-1, :-1] - np.outer(shared, shared / self.covariance[-1, -1])
        return FittedModel(base_of(self.family), self.values[:-1], covariance, self.log_likelihood)

    def standardised(self, ages: Array, values: Any = None) -> tuple[StandardForm, Array]:
        """Return the standard distribution and z at `ages`, for these or other `values`."""
        standard, location, scale, threshold = self._form(values)
        y = ages - threshold
        if base_of(self.family) in LOG_FAMILIES:
            with np.errstate(divide="ignore"):
                y = np.log(np.maximum(y, 0))
        return standard, (y - location) / scale

    def log_sf(self, ages: Array, values: Any = None) -> Array:
        """Return the logarithm of the share that survives `ages`."""
        standard, z = self.standardised(ages, values)
        with np.errstate(all="ignore"):
            return standard.fit_log_sf(z)

    def quantile(self, share: Any, values: Any = None) -> Array:
        """Return the age by which `share` has failed."""
        standard, location, scale, threshold = self._form(values)
        with np.errstate(all="ignore"):
            y = location + scale * standard.z_quantile(share)
            return threshold + (np.exp(y) if base_of(self.family) in LOG_FAMILIES else y)

    def mean(self, values: Any = None) -> Array:
        """Return the mean life. A loglogistic with sigma of 1 or more has an infinite one."""
        standard, location, scale, threshold = self._form(values)
        with np.errstate(all="ignore"):
            if base_of(self.family) in LOG_FAMILIES:
                return threshold + np.exp(location + standard.z_log_moment(scale))
            return location + scale * standard.MEAN

    def _form(self, values: Any) -> tuple[StandardForm, Any, Any, Any]:
        values = self.values if values is None else values
        base = base_of(self.family)
        threshold = values[-1] if has_threshold(self.family) else 0.0
        if base == "gamma":
            return LogGamma(values[0]), np.log(values[1]), 1.0, threshold
        if base == "exponential":
            return STANDARD_FORMS[base], np.log(values[0]), 1.0, threshold
        if base == "weibull":
            return STANDARD_FORMS[base], np.log(values[1]), 1 / values[0], threshold
        return STANDARD_FORMS[base], values[0], values[1], threshold


def find_maximum(
    family: str, terms: Terms, sketch: Terms | None = None, shape: float | None = None
) -> tuple[LogLikelihood, Maximum]:
    """Return a family's surface and its peak. A sketch of the terms only shortens the climb."""
    rough = terms if sketch is None else sketch
    given = 1.0 if family == "exponential" else shape
    with np.errstate(all="ignore"):
        scaling = scaling_for(family, rough)
        surface = log_likelihood_of(family, rough, scaling)
        start = surface.start(None if given is None else given * surface.scaling.spread)
        peak = maximise(surface, *start, level_only=given is not None)
        if rough is not terms:
            surface = log_likelihood_of(family, terms, scaling)
            peak = maximise(surface, peak.level, peak.steepness, level_only=given is not None)
    return surface, peak


def estimate(
    family: str, terms: Terms, sketch: Terms | None = None, shape: float | None = None
) -> FittedModel:
    """Return the estimate of a family that has no threshold, or raise NoMaximum."""
    surface, peak = find_maximum(family, terms, sketch, shape)
    inner = peak.covariance(family == "exponential" or shape is not None)
    # A likelihood that only levels off, far away, looks like a peak that is very flat.
    if inner[1, 1] > (100 * peak.steepness) ** 2 or inner[0, 0] > 1e6 * (1 + peak.level**2):
        raise NoMaximum
    with np.errstate(all="ignore"):
        values = np.array(surface.parameters(peak.level, peak.steepness))
        jacobian = surface.jacobian(peak.level, peak.steepness)
        covariance = jacobian @ inner @ jacobian.T
    if not (np.isfinite(covariance).all() and covariance[-1, -1] > 0):
        raise NoMaximum
    if shape is not None:
        values[0] = shape
    return FittedModel(family, values, covariance, peak.value, shape is not None)
