"""What every family of distributions must supply."""

import math
from abc import ABC, abstractmethod
from typing import Any

import numpy as np

# A number or an array of them. Parameters may be arrays too: they broadcast with the argument.
Values = Any


def special() -> Any:
    """Return scipy.special, which is too slow to import for studies that don't need it."""
    import scipy.special

    return scipy.special


def log_gamma(x: Values) -> Values:
    """Return ln Γ(x), without scipy for a single number."""
    return math.lgamma(x) if np.ndim(x) == 0 else special().gammaln(x)


class Family(ABC):
    """The formulas of one family, for given parameters and with no threshold."""

    @abstractmethod
    def cdf(self, x: Values) -> Values:
        """Return P(X ≤ x)."""

    @abstractmethod
    def log_sf(self, x: Values) -> Values:
        """Return ln P(X > x), accurately in both tails."""

    @abstractmethod
    def log_pdf(self, x: Values) -> Values:
        """Return the logarithm of the density."""

    @abstractmethod
    def quantile(self, p: Values) -> Values:
        """Return the least x with P(X ≤ x) ≥ p."""

    @abstractmethod
    def sf_area(self, start: Values, length: Values) -> Values:
        """Return the integral of P(X > x) from `start` to `start + length`."""

    @abstractmethod
    def mean(self) -> Values:
        """Return the mean, which may be infinite."""

    @abstractmethod
    def sd(self) -> Values:
        """Return the standard deviation, which may be infinite."""

    def sf(self, x: Values) -> Values:
        """Return P(X > x)."""
        return np.exp(self.log_sf(x))

    def inverse_sf(self, q: Values) -> Values:
        """Return the x that is exceeded with chance q."""
        return self.quantile(1 - q)

    def hazard(self, x: Values) -> Values:
        """Return density over survival; infinite where nothing survives."""
        log_sf = self.log_sf(x)
        return np.where(np.isneginf(log_sf), np.inf, np.exp(self.log_pdf(x) - log_sf))
