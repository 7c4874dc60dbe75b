"""Families on the whole line, each a shifted and stretched standard form."""

import math
from abc import abstractmethod

import numpy as np

from marram.distributions.family import Family, Values, special


class LocationScale(Family):
    """X = location + scale × Z. A subclass gives the formulas of Z."""

    MEAN = 0.0
    SD = 1.0

    def __init__(self, location: Values, scale: Values):
        self.location, self.scale = location, scale

    @staticmethod
    @abstractmethod
    def z_log_sf(z: Values) -> Values: ...

    @staticmethod
    @abstractmethod
    def z_log_pdf(z: Values) -> Values: ...

    @staticmethod
    @abstractmethod
    def z_quantile(p: Values) -> Values: ...

    @staticmethod
    @abstractmethod
    def z_excess(z: Values) -> Values:
        """Return the integral of the survival function above z, for z ≥ 0."""

    # The next three hold for a symmetric Z; the others replace them.
    @classmethod
    def z_cdf(cls, z: Values) -> Values:
        return np.exp(cls.z_log_sf(-z))

    @classmethod
    def z_inverse_sf(cls, q: Values) -> Values:
        return -cls.z_quantile(q)

    @classmethod
    def z_shortfall(cls, z: Values) -> Values:
        """Return the integral of the CDF below z, for z ≤ 0."""
        return cls.z_excess(-z)

    def _z(self, x: Values) -> Values:
        return (x - self.location) / self.scale

    def cdf(self, x: Values) -> Values:
        return self.z_cdf(self._z(x))

    def log_sf(self, x: Values) -> Values:
        return self.z_log_sf(self._z(x))

    def log_pdf(self, x: Values) -> Values:
        z = self._z(x)
        return np.where(np.isinf(z), -np.inf, self.z_log_pdf(z) - np.log(self.scale))

    def quantile(self, p: Values) -> Values:
        return self.location + self.scale * self.z_quantile(p)

    def inverse_sf(self, q: Values) -> Values:
        return self.location + self.scale * self.z_inverse_sf(q)

    def sf_area(self, start: Values, length: Values) -> Values:
        # Each side of the location is integrated from its own tail, so that nothing cancels.
        low, high = self._z(start), self._z(start + length)
        failed = self.z_shortfall(np.minimum(high, 0)) - self.z_shortfall(np.minimum(low, 0))
        above = self.z_excess(np.maximum(low, 0)) - self.z_excess(np.clip(high, 0, 1e150))
        return np.clip(self.location - start, 0, length) + self.scale * (above - failed)

    def mean(self) -> Values:
        return self.location + self.scale * self.MEAN

    def sd(self) -> Values:
        return self.scale * self.SD


class Normal(LocationScale):
    @staticmethod
    def z_log_sf(z: Values) -> Values:
        return special().log_ndtr(-z)

    @staticmethod
    def z_log_pdf(z: Values) -> Values:
        return -0.5 * z * z - 0.5 * math.log(2 * math.pi)

    @staticmethod
    def z_quantile(p: Values) -> Values:
        return special().ndtri(p)

    @staticmethod
    def z_excess(z: Values) -> Values:
        return np.exp(Normal.z_log_pdf(z)) - z * special().ndtr(-z)

    @classmethod
    def z_cdf(cls, z: Values) -> Values:
        return special().ndtr(z)

    def hazard(self, x: Values) -> Values:
        return math.sqrt(2 / math.pi) / special().erfcx(self._z(x) / math.sqrt(2)) / self.scale


class Logistic(LocationScale):
    SD = math.pi / math.sqrt(3)

    @staticmethod
    def z_log_sf(z: Values) -> Values:
        return -np.logaddexp(0, z)

    @staticmethod
    def z_log_pdf(z: Values) -> Values:
        return -np.logaddexp(0, z) - np.logaddexp(0, -z)

    @staticmethod
    def z_quantile(p: Values) -> Values:
        return np.log(p) - np.log1p(-p)

    @staticmethod
    def z_excess(z: Values) -> Values:
        return np.log1p(np.exp(-z))

    def hazard(self, x: Values) -> Values:
        return self.cdf(x) / self.scale


def _entire_exponential_integral(u: Values) -> Values:
    """Return the integral of (1 − e^−t)/t from 0 to u ≤ 1, by its power series."""
    terms = [0.0] + [(-1) ** (k + 1) / (k * math.factorial(k)) for k in range(1, 19)]
    return np.polyval(terms[::-1], u)


class SmallestExtreme(LocationScale):
    MEAN = -np.euler_gamma
    SD = math.pi / math.sqrt(6)

    @staticmethod
    def z_log_sf(z: Values) -> Values:
        return -np.exp(z)

    @staticmethod
    def z_log_pdf(z: Values) -> Values:
        return z - np.exp(z)

    @staticmethod
    def z_quantile(p: Values) -> Values:
        return np.log(-np.log1p(-p))

    @staticmethod
    def z_excess(z: Values) -> Values:
        return special().exp1(np.exp(z))

    @classmethod
    def z_cdf(cls, z: Values) -> Values:
        return -np.expm1(-np.exp(z))

    @classmethod
    def z_inverse_sf(cls, q: Values) -> Values:
        return np.log(-np.log(q))

    @classmethod
    def z_shortfall(cls, z: Values) -> Values:
        return _entire_exponential_integral(np.exp(z))

    def hazard(self, x: Values) -> Values:
        return np.exp(self._z(x)) / self.scale


class LargestExtreme(LocationScale):
    """The mirror image of the smallest extreme."""

    MEAN = np.euler_gamma
    SD = SmallestExtreme.SD

    @staticmethod
    def z_log_sf(z: Values) -> Values:
        u = np.exp(-z)
        return np.where(z > 40, -z, np.where(z > 0, np.log(-np.expm1(-u)), np.log1p(-np.exp(-u))))

    @staticmethod
    def z_log_pdf(z: Values) -> Values:
        return SmallestExtreme.z_log_pdf(-z)

    @staticmethod
    def z_quantile(p: Values) -> Values:
        return -SmallestExtreme.z_inverse_sf(p)

    @staticmethod
    def z_excess(z: Values) -> Values:
        return SmallestExtreme.z_shortfall(-z)

    @classmethod
    def z_cdf(cls, z: Values) -> Values:
        return np.exp(-np.exp(-z))

    @classmethod
    def z_inverse_sf(cls, q: Values) -> Values:
        return -SmallestExtreme.z_quantile(q)

    @classmethod
    def z_shortfall(cls, z: Values) -> Values:
        return SmallestExtreme.z_excess(-z)
