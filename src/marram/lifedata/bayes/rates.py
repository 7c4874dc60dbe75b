"""Failure rates of vessels or sister machines that are alike but not the same (gamma-Poisson).

Each member's rate comes from one gamma distribution, whose parameters are summed over a grid.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import gammaincinv, gammaln

from marram.lifedata.data import Array
from marram.lifedata.result_types import Range

# The coefficient of variation between members: exponential with a mean of a half, a priori.
_VARIATIONS = np.geomspace(0.02, 4, 32)
_LOG_PRIOR = np.log(_VARIATIONS) - 2 * _VARIATIONS


def log_marginal(failures: Array, exposures: Array, shapes: Array, rates: Array) -> Array:
    """Return the log-likelihood of the counts for each gamma(shape, rate), but for a constant."""
    shape, rate = shapes[:, None], rates[:, None]
    terms = gammaln(shape + failures) - gammaln(shape) + shape * np.log(rate)
    total: Array = (terms - (shape + failures) * np.log(rate + exposures)).sum(axis=1)
    return total


@dataclass(frozen=True, eq=False)
class SharedRates:
    """The posterior of the gamma's parameters, and of each member's rate."""

    shapes: Array
    weights: Array
    means: Array
    variances: Array

    @classmethod
    def of(
        cls, failures: Array, exposures: Array, shapes: Array, rates: Array, log_prior: Array
    ) -> "SharedRates":
        logs = log_prior + log_marginal(failures, exposures, shapes, rates)
        weights = np.exp(logs - logs.max())
        weights /= weights.sum()
        shape, rate = shapes[:, None] + failures, rates[:, None] + exposures
        means = weights @ (shape / rate)
        return cls(shapes, weights, means, weights @ (shape * (shape + 1) / rate**2) - means**2)

    @classmethod
    def relative(cls, failures: Array, expected: Array) -> "SharedRates":
        """Return the rates as multiples of the fleet's, given what each would have if alike."""
        return cls.of(failures, expected, _VARIATIONS**-2, _VARIATIONS**-2, _LOG_PRIOR)

    @property
    def log_variance(self) -> float:
        """The variance of the logarithm of a new member's rate, were that lognormal."""
        return float(self.weights @ np.log1p(1 / self.shapes))

    def ranges(self, confidence: float) -> list[Range]:
        """Return each member's mean rate, with the bounds of the gamma that has its moments."""
        shapes, tail = self.means**2 / self.variances, (1 - confidence) / 2
        ends = (gammaincinv(shapes, share) * self.means / shapes for share in (tail, 1 - tail))
        return list(map(Range, self.means.tolist(), *(end.tolist() for end in ends)))
