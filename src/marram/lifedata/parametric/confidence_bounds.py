"""Wald and likelihood-ratio bounds on what a fit says."""

from collections.abc import Callable
from statistics import NormalDist
from typing import Any

import numpy as np

from marram.distributions.distribution import LOG_FAMILIES
from marram.distributions.location_scale import SmallestExtreme
from marram.distributions.names import MIXTURE, base_of, has_threshold
from marram.lifedata.data import Array
from marram.lifedata.mle.confidence_region import confidence_contour
from marram.lifedata.mle.estimation import FittedModel
from marram.lifedata.mle.terms import Terms
from marram.lifedata.result_types import Bounded

# Takes parameters, one set in each column, and gives a row of figures for each thing asked.
Figures = Callable[[Array], Any]
_POSITIVE = frozenset({"shape", "scale", "sigma", "sd", "shape2", "scale2"})
_quietly = np.errstate(all="ignore")


def critical_z(confidence: float) -> float:
    """Return the standard errors either side that hold `confidence`: 1.96 for 0.95."""
    return NormalDist().inv_cdf((1 + confidence) / 2)


def _open(ends: Array) -> Array:
    """Return 0 or infinity for bounds that the records leave open."""
    size = np.abs(ends)
    return np.where(size > 1e100, ends * np.inf, np.where(size < 1e-100, 0.0, ends))


class ConfidenceBounds:
    """Puts bounds on a fit's figures: Wald's, and given the terms the likelihood ratio's too."""

    def __init__(self, fit: FittedModel, confidence: float, terms: Terms | None = None) -> None:
        self.fit, self.confidence, self.critical_z = fit, confidence, critical_z(confidence)
        self.terms = terms
        regular = terms is not None and not has_threshold(fit.family) and fit.family != MIXTURE
        self.edge = confidence_contour(fit, terms, self.critical_z) if terms and regular else None

    def parameters(self) -> dict[str, Bounded]:
        """Return the bounds on each parameter. An exponential is given by its rate."""
        found = {}
        for index, name in enumerate(self.fit.names):
            if name == "threshold":
                found[name] = self._threshold()
            elif name == "shape" and self.fit.shape_given:
                found[name] = Bounded(float(self.fit.values[index]))
            elif name == "share":
                (found[name],) = self._chances(lambda values: np.log(values[0]))
            elif self.fit.is_exponential:
                (found["rate"],) = self._amounts(lambda values: 1 / values[0], positive=True)
            else:
                row = slice(index, index + 1)
                (found[name],) = self._amounts(lambda v, at=row: v[at], name in _POSITIVE)  # type: ignore[misc]
        return found

    def quantiles(self, shares: Array) -> list[Bounded]:
        """Return the ages by which `shares` have failed."""
        positive = self.fit.family in LOG_FAMILIES
        return self._amounts(lambda values: self.fit.quantile(shares[:, None], values), positive)

    def mean(self) -> Bounded:
        """Return the mean life."""
        return self._amounts(self.fit.mean, self.fit.family in LOG_FAMILIES)[0]

    def survival(self, ages: Array) -> list[Bounded]:
        """Return the chance of surviving `ages`. Wald's bounds are on the standardised variable."""
        if base_of(self.fit.family) == "gamma":  # its standard distribution moves with the shape
            return self._chances(lambda values: self.fit.log_sf(ages[:, None], values))
        standard = self.fit.standardised(ages)[0]
        return self._bounded(
            lambda values: self.fit.standardised(ages[:, None], values)[1],
            lambda z: np.exp(standard.fit_log_sf(z)),
        )

    def conditional(self, ages: Array, further: float) -> list[Bounded]:
        """Return the chance that what has reached `ages` lasts `further` more."""
        log_sf, now = self.fit.log_sf, ages[:, None]
        return self._chances(lambda values: log_sf(now + further, values) - log_sf(now, values))

    def _chances(self, log_chance: Figures) -> list[Bounded]:
        return self._bounded(
            lambda values: np.log(-log_chance(values)),
            lambda z: np.exp(SmallestExtreme().z_log_sf(z)),
        )

    def _amounts(self, figures: Figures, positive: bool) -> list[Bounded]:
        if positive:
            return self._bounded(lambda v: np.log(figures(v)), lambda y: _open(np.exp(y)))
        return self._bounded(figures, _open)

    @_quietly
    def _bounded(self, figures: Figures, back: Figures) -> list[Bounded]:
        """Return `back` of the figures, whose own errors are taken to be normal."""
        values, covariance = self.fit.values[:, None], self.fit.covariance
        errors = np.sqrt(covariance.diagonal())
        nudges = np.diag(1e-5 * errors)
        centre = np.atleast_2d(figures(values))
        slopes = np.atleast_2d(figures(values + nudges) - figures(values - nudges)) / 2e-5
        correlation = np.nan_to_num(covariance / errors / errors[:, None])
        margin = self.critical_z * np.sqrt(np.vecdot(slopes @ correlation, slopes))[:, None]
        columns = [back(centre), np.sort(back(centre + margin * [-1, 1]))]
        if self.edge is not None:
            along = back(np.atleast_2d(figures(self.edge)))
            columns += [end.reduce(along, axis=1, keepdims=True) for end in (np.fmin, np.fmax)]
        return [
            Bounded(value, *(None if np.isnan(end) else end for end in ends))
            for value, *ends in np.hstack(columns).tolist()
        ]

    def _threshold(self) -> Bounded:
        value, error = self.fit.threshold, float(np.sqrt(self.fit.covariance[-1, -1]))
        latest = self.terms.first_failure() if self.terms else np.inf
        if self.fit.is_exponential and value == latest:  # it overshoots by an exponential amount
            return Bounded(value, value + error * float(np.log1p(-self.confidence)), value)
        margin = self.critical_z * error
        return Bounded(value, value - margin, min(value + margin, latest))
