"""Families on the whole line, each a shifted and stretched standard form."""

import math
from abc import abstractmethod

import numpy as np

from marram.distributions.family import Family, Values, special
from marram.distributions.standard_form import LogTerm, StandardForm, log_complement


class LocationScale(Family, StandardForm):
    """X = location + scale × Z. A subclass gives the formulas of Z."""

    SD = 1.0

    def __init__(self, location: Values = 0.0, scale: Values = 1.0):
        self.location, self.scale = location, scale

    @abstractmethod
    def z_excess(self, z: Values) -> Values:
        """Return the integral of the survival function above z, for z ≥ 0."""

    # The next three hold for a symmetric Z; the others replace them.
    def z_cdf(self, z: Values) -> Values:
        return np.exp(self.z_log_sf(-z))

    def z_inverse_sf(self, q: Values) -> Values:
        return -self.z_quantile(q)

    def z_shortfall(self, z: Values) -> Values:
        """Return the integral of the CDF below z, for z ≤ 0."""
        return self.z_excess(-z)

    def z_log_pdf(self, z: Values) -> Values:
        return self.density_term(z)[0]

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
    """The logarithm of a lognormal life."""

    def z_log_sf(self, z: Values) -> Values:
        return special().log_ndtr(-z)

    def z_quantile(self, p: Values) -> Values:
        return special().ndtri(p)

    def z_excess(self, z: Values) -> Values:
        return np.exp(self.z_log_pdf(z)) - z * special().ndtr(-z)

    def z_cdf(self, z: Values) -> Values:
        return special().ndtr(z)

    def z_log_cdf(self, z: Values) -> Values:
        return self.z_log_sf(-z)

    def z_log_moment(self, power: Values) -> Values:
        return power * power / 2

    def density_term(self, z: Values) -> LogTerm:
        return -0.5 * z * z - 0.5 * math.log(2 * math.pi), -z, -1.0

    def hazard(self, x: Values) -> Values:
        return math.sqrt(2 / math.pi) / special().erfcx(self._z(x) / math.sqrt(2)) / self.scale


class Logistic(LocationScale):
    """F(z) = 1 / (1 + exp(-z)): the logarithm of a loglogistic life."""

    SD = math.pi / math.sqrt(3)

    def z_log_sf(self, z: Values) -> Values:
        return -np.logaddexp(0, z)

    def z_log_pdf(self, z: Values) -> Values:
        return -np.logaddexp(0, z) - np.logaddexp(0, -z)

    def z_quantile(self, p: Values) -> Values:
        return np.log(p) - np.log1p(-p)

    def z_excess(self, z: Values) -> Values:
        return np.log1p(np.exp(-z))

    def z_log_moment(self, power: Values) -> Values:
        return np.where(power < 1, -np.log(np.sinc(power)), np.inf)

    def fit_log_sf(self, z: Values) -> Values:
        return -np.maximum(z, 0) - np.log1p(np.exp(-np.abs(z)))

    def density_term(self, z: Values) -> LogTerm:
        value, slope, curve = self.survival_term(z)
        return z + 2 * value, 1 + 2 * slope, 2 * curve

    def survival_term(self, z: Values) -> LogTerm:
        value = self.fit_log_sf(z)
        slope = np.expm1(value)
        return value, slope, slope * (1 + slope)

    def hazard(self, x: Values) -> Values:
        return self.cdf(x) / self.scale


def _entire_exponential_integral(u: Values) -> Values:
    """Return the integral of (1 − e^−t)/t from 0 to u ≤ 1, by its power series."""
    terms = [0.0] + [(-1) ** (k + 1) / (k * math.factorial(k)) for k in range(1, 19)]
    return np.polyval(terms[::-1], u)


class SmallestExtreme(LocationScale):
    """F(z) = 1 - exp(-exp(z)): the logarithm of a Weibull life."""

    MEAN = -np.euler_gamma
    SD = math.pi / math.sqrt(6)

    def z_log_sf(self, z: Values) -> Values:
        return -np.exp(z)

    def z_quantile(self, p: Values) -> Values:
        return np.log(-np.log1p(-p))

    def z_excess(self, z: Values) -> Values:
        return special().exp1(np.exp(z))

    def z_cdf(self, z: Values) -> Values:
        return -np.expm1(-np.exp(z))

    def z_inverse_sf(self, q: Values) -> Values:
        return np.log(-np.log(q))

    def z_shortfall(self, z: Values) -> Values:
        return _entire_exponential_integral(np.exp(z))

    def z_log_moment(self, power: Values) -> Values:
        return special().gammaln(1 + power)

    def density_term(self, z: Values) -> LogTerm:
        fall = -np.exp(z)
        return z + fall, 1 + fall, fall

    def survival_term(self, z: Values) -> LogTerm:
        fall = -np.exp(z)
        return fall, fall, fall

    def hazard(self, x: Values) -> Values:
        return np.exp(self._z(x)) / self.scale


_SMALLEST = SmallestExtreme()


class LargestExtreme(LocationScale):
    """F(z) = exp(-exp(-z)): the mirror image of the smallest extreme."""

    MEAN = np.euler_gamma
    SD = SmallestExtreme.SD

    def z_log_sf(self, z: Values) -> Values:
        u = np.exp(-z)
        return np.where(z > 40, -z, np.where(z > 0, np.log(-np.expm1(-u)), np.log1p(-np.exp(-u))))

    def z_quantile(self, p: Values) -> Values:
        return -_SMALLEST.z_inverse_sf(p)

    def z_excess(self, z: Values) -> Values:
        return _SMALLEST.z_shortfall(-z)

    def z_cdf(self, z: Values) -> Values:
        return np.exp(-np.exp(-z))

    def z_inverse_sf(self, q: Values) -> Values:
        return -_SMALLEST.z_quantile(q)

    def z_shortfall(self, z: Values) -> Values:
        return _SMALLEST.z_excess(-z)

    def z_log_cdf(self, z: Values) -> Values:
        return -np.exp(-z)

    def z_log_moment(self, power: Values) -> Values:
        return np.where(power < 1, _SMALLEST.z_log_moment(-power), np.inf)

    def fit_log_sf(self, z: Values) -> Values:
        return np.where(z > 36, -z, log_complement(self.z_log_cdf(z)))

    def density_term(self, z: Values) -> LogTerm:
        rise = np.exp(-z)
        return -z - rise, rise - 1, -rise
