"""The standard distributions that the families are made from, in logarithms.

A family shifts and stretches one of them, on the age or on its logarithm. SciPy is imported only
where it is needed, so that a study with a Weibull fit starts quickly.
"""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np

from marram.lifedata.data import Array

Slopes = tuple[Array, Array, Any]  # a logarithm, and its first two derivatives by z


class Standard(ABC):
    """A distribution of the standardised variable z."""

    mean = 0.0

    @abstractmethod
    def density(self, z: Array) -> Slopes:
        """Return ln f(z) and its derivatives."""

    @abstractmethod
    def log_sf(self, z: Array) -> Array:
        """Return ln (1 - F(z)), accurate in both tails."""

    @abstractmethod
    def quantile(self, share: Array) -> Array:
        """Return the z at which F(z) is `share`."""

    @abstractmethod
    def log_moment(self, power: Any) -> Array:
        """Return the logarithm of the mean of exp(power × z)."""

    def log_cdf(self, z: Array) -> Array:
        """Return ln F(z)."""
        return complement(self.log_sf(z))

    def survival(self, z: Array) -> Slopes:
        """Return ln (1 - F(z)) and its derivatives."""
        log_density, score, _ = self.density(z)
        value = self.log_sf(z)
        hazard = np.exp(log_density - value)
        return value, -hazard, -hazard * (hazard + score)

    def failure(self, z: Array) -> Slopes:
        """Return ln F(z) and its derivatives."""
        log_density, score, _ = self.density(z)
        value = self.log_cdf(z)
        ratio = np.exp(log_density - value)
        return value, ratio, ratio * (score - ratio)


def complement(log_share: Array) -> Array:
    """Return ln (1 - p) from ln p."""
    return np.where(log_share > -0.7, np.log(-np.expm1(log_share)), np.log1p(-np.exp(log_share)))


class SmallestExtreme(Standard):
    """F(z) = 1 - exp(-exp(z)): the logarithm of a Weibull life."""

    mean = -np.euler_gamma

    def density(self, z: Array) -> Slopes:
        fall = -np.exp(z)
        return z + fall, 1 + fall, fall

    def log_sf(self, z: Array) -> Array:
        return -np.exp(z)

    def survival(self, z: Array) -> Slopes:
        fall = -np.exp(z)
        return fall, fall, fall

    def quantile(self, share: Array) -> Array:
        return np.log(-np.log1p(-share))

    def log_moment(self, power: Any) -> Array:
        from scipy.special import gammaln

        return gammaln(1 + power)


class LargestExtreme(Standard):
    """F(z) = exp(-exp(-z))."""

    mean = np.euler_gamma

    def density(self, z: Array) -> Slopes:
        rise = np.exp(-z)
        return -z - rise, rise - 1, -rise

    def log_sf(self, z: Array) -> Array:
        return np.where(z > 36, -z, complement(-np.exp(-z)))

    def log_cdf(self, z: Array) -> Array:
        return -np.exp(-z)

    def quantile(self, share: Array) -> Array:
        return -np.log(-np.log(share))

    def log_moment(self, power: Any) -> Array:
        from scipy.special import gammaln

        return np.where(power < 1, gammaln(1 - power), np.inf)


class Logistic(Standard):
    """F(z) = 1 / (1 + exp(-z))."""

    def density(self, z: Array) -> Slopes:
        value, slope, curve = self.survival(z)
        return z + 2 * value, 1 + 2 * slope, 2 * curve

    def log_sf(self, z: Array) -> Array:
        return -np.maximum(z, 0) - np.log1p(np.exp(-np.abs(z)))

    def survival(self, z: Array) -> Slopes:
        value = self.log_sf(z)
        slope = np.expm1(value)
        return value, slope, slope * (1 + slope)

    def quantile(self, share: Array) -> Array:
        return np.log(share) - np.log1p(-share)

    def log_moment(self, power: Any) -> Array:
        return np.where(power < 1, -np.log(np.sinc(power)), np.inf)


class Normal(Standard):
    """The standard normal distribution."""

    def density(self, z: Array) -> Slopes:
        return -0.5 * (z * z + np.log(2 * np.pi)), -z, -1.0

    def log_sf(self, z: Array) -> Array:
        from scipy.special import log_ndtr

        return log_ndtr(-z)

    def log_cdf(self, z: Array) -> Array:
        return self.log_sf(-z)

    def quantile(self, share: Array) -> Array:
        from scipy.special import ndtri

        return ndtri(share)

    def log_moment(self, power: Any) -> Array:
        return power * power / 2


class LogGamma(Standard):
    """The logarithm of a gamma variable of scale 1."""

    def __init__(self, shape: Any) -> None:
        self.shape = shape

    def density(self, z: Array) -> Slopes:
        from scipy.special import gammaln

        x = np.exp(z)
        return self.shape * z - x - gammaln(self.shape), self.shape - x, -x

    def log_sf(self, z: Array) -> Array:
        from scipy.special import gammainc, gammaincc

        shape, x = np.broadcast_arrays(self.shape, np.exp(z))
        # The lower function is several times quicker, and loses nothing short of the far tail.
        value = np.asarray(np.log1p(-gammainc(shape, x)))
        tail = value < -5
        value[tail] = np.log(gammaincc(shape[tail], x[tail]))
        lost = value < -700
        if lost.any():
            value[lost] = (self.density(z)[0] - np.log(x - shape + 1))[lost]
        return value

    def quantile(self, share: Array) -> Array:
        from scipy.special import gammaincinv

        return np.log(gammaincinv(self.shape, share))

    def log_moment(self, power: Any) -> Array:
        from scipy.special import poch

        return np.log(poch(self.shape, power))
