"""The maximum-likelihood estimate of two Weibull populations."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from marram.distributions import Distribution
from marram.distributions.location_scale import SmallestExtreme
from marram.distributions.names import MIXTURE
from marram.distributions.standard_form import StandardForm, log_complement
from marram.lifedata.data import Array
from marram.lifedata.mle.estimation import FittedModel
from marram.lifedata.mle.newton import NoMaximum
from marram.lifedata.mle.terms import Terms

# A population of one age has an endless likelihood, so a peak at these limits is no estimate.
_SHAPES = (0.1, 30.0)
_SPLITS = (0.15, 0.4, 0.75)  # shares of the failures with which the first population starts
_STEP = 1e-5
_NUDGES = _STEP * np.hstack([np.zeros((5, 1)), np.eye(5), -np.eye(5)])


@dataclass(frozen=True, eq=False)
class FittedMixture(FittedModel):
    """It has no standard form of its own, so it is drawn and bounded on Weibull paper."""

    def _with(self, values: Any) -> Distribution:
        return Distribution(MIXTURE, tuple(self.values if values is None else values))

    @np.errstate(all="ignore")
    def standardised(self, ages: Array, values: Any = None) -> tuple[StandardForm, Array]:
        return SmallestExtreme(), np.log(-self._with(values).log_sf(ages))

    def quantile(self, share: Any, values: Any = None) -> Array:
        return np.asarray(self._with(values).quantile(share))

    def mean(self, values: Any = None) -> Array:
        return np.asarray(self._with(values).mean())


def unbounded(values: Array) -> Array:
    """Return parameters as figures that may be any number: the share's logit, and logarithms."""
    return np.log([values[0] / (1 - values[0]), *values[1:]])


def bounded(figures: Array) -> Array:
    """Undo `unbounded`."""
    return np.array([1 / (1 + np.exp(-figures[0])), *np.exp(figures[1:])])


def slopes_of(values: Array) -> Array:
    """Return the derivatives of `bounded`."""
    return np.array([values[0] * (1 - values[0]), *values[1:]])


def _log_likelihood(terms: Terms, figures: Array) -> Array:
    """Return a value for each column of `figures`."""
    life = Distribution(MIXTURE, tuple(bounded(figures)[:, :, None]))
    total: Array = terms.constant + life.log_pdf(terms.failed.age) @ terms.failed.weight
    for (ages, weight), sign in ((terms.survived, 1), (terms.entered, -1)):
        if ages.size:
            total += sign * life.log_sf(ages) @ weight
    if terms.before.age.size:
        total += np.log(life.cdf(terms.before.age)) @ terms.before.weight
    if terms.between.weight.size:
        start, end = life.log_sf(terms.between.lower), life.log_sf(terms.between.upper)
        total += (start + log_complement(end - start)) @ terms.between.weight
    return np.nan_to_num(total, nan=-1e100, neginf=-1e100)


def _starts(terms: Terms) -> list[Array]:
    ages, weights = terms.failure_ages()
    order = ages.argsort()
    logs, passed = np.log(ages[order]), weights[order].cumsum() / weights.sum()
    failed = weights.sum() / (weights.sum() + terms.survived.weight.sum())
    starts = []
    for split in _SPLITS:
        figures = [np.log(split * failed / (1 - split * failed))]
        for low, high in ((0.0, split), (split, 1.0)):
            ends = np.interp(low + (high - low) * np.array([0.15, 0.63, 0.85]), passed, logs)
            figures += [np.log(np.clip(2.4 / (ends[2] - ends[0] + 1e-9), 0.3, 8)), ends[1]]
        figures[4] -= np.log(failed) / np.exp(figures[3])  # the survivors belong to the later one
        starts.append(np.array(figures))
    return starts


@np.errstate(all="ignore")
def estimate_mixture(terms: Terms, sketch: Terms) -> FittedMixture:
    """Return the highest peak that is reached from a few starts, or raise NoMaximum."""
    from scipy.optimize import minimize

    size = float(sketch.failure_ages().weight.sum())

    def loss(figures: Array) -> tuple[float, Array]:
        values = -_log_likelihood(sketch, figures[:, None] + _NUDGES) / size
        return values[0], (values[1:6] - values[6:]) / (2 * _STEP)

    middle = float(np.median(np.log(sketch.failure_ages().age)))
    limits = np.array([(-9, 9), *[np.log(_SHAPES), (middle - 20, middle + 20)] * 2])
    options = {"ftol": 1e-11, "gtol": 1e-7, "maxiter": 100}
    peaks = (minimize(loss, x, jac=True, bounds=limits, options=options) for x in _starts(sketch))
    for peak in sorted(peaks, key=lambda peak: peak.fun):
        top = peak.x
        if top[2] > top[4]:  # the shorter-lived population comes first
            top = np.array([-top[0], *top[3:], *top[1:3]])
        steps = 1e-3 * np.eye(5)
        curvature = np.array([loss(top + step)[1] - loss(top - step)[1] for step in steps])
        information = (curvature + curvature.T) * size / 4e-3
        is_inside = np.abs(limits - top[:, None]).min() > 1e-3
        if (
            is_inside
            and np.isfinite(information).all()
            and np.linalg.eigvalsh(information)[0] > 0.2
        ):
            values = bounded(top)
            covariance = np.linalg.inv(information) * np.outer(*[slopes_of(values)] * 2)
            value = float(_log_likelihood(terms, top[:, None])[0])
            return FittedMixture(MIXTURE, values, covariance, value)
    raise NoMaximum("the records don't show two populations")
