"""Families that take only positive values."""

from abc import abstractmethod

import numpy as np

from marram.distributions.family import Family, Values, log_gamma, special
from marram.distributions.location_scale import LocationScale, Logistic, Normal

_HUGE = 1e300  # stands in for infinity where that would give ∞ × 0


def _log_power(power: Values, x: Values) -> Values:
    """Return ln(x ** power), taking 0 ** 0 as 1."""
    return np.where(power == 0, 0.0, power * np.log(x))


class HalfLine(Family):
    @abstractmethod
    def limited_mean(self, x: Values) -> Values:
        """Return E[min(X, x)] for a finite x ≥ 0: the integral of survival up to x."""

    def sf_area(self, start: Values, length: Values) -> Values:
        inside = self.limited_mean(np.clip(start + length, 0, _HUGE))
        inside = np.where(np.isinf(length), self.mean(), inside)
        if np.any(start > 0):
            inside = inside - self.limited_mean(np.maximum(start, 0))
        return np.clip(-start, 0, length) + inside


class Exponential(HalfLine):
    def __init__(self, mean: Values):
        self.scale = mean

    def cdf(self, x: Values) -> Values:
        return -np.expm1(self.log_sf(x))

    def log_sf(self, x: Values) -> Values:
        return -np.maximum(x, 0) / self.scale

    def log_pdf(self, x: Values) -> Values:
        return np.where(x < 0, -np.inf, -x / self.scale - np.log(self.scale))

    def hazard(self, x: Values) -> Values:
        return np.where(x < 0, 0.0, 1 / self.scale)

    def quantile(self, p: Values) -> Values:
        return -self.scale * np.log1p(-p)

    def inverse_sf(self, q: Values) -> Values:
        return -self.scale * np.log(q)

    def limited_mean(self, x: Values) -> Values:
        return self.scale * self.cdf(x)

    def mean(self) -> Values:
        return self.scale

    def sd(self) -> Values:
        return self.scale


class Weibull(HalfLine):
    def __init__(self, shape: Values, scale: Values):
        self.shape, self.scale = shape, scale

    def cdf(self, x: Values) -> Values:
        return -np.expm1(self.log_sf(x))

    def log_sf(self, x: Values) -> Values:
        return -((np.maximum(x, 0) / self.scale) ** self.shape)

    def _log_hazard(self, x: Values) -> Values:
        power = _log_power(self.shape - 1, x / self.scale)
        return np.where(x < 0, -np.inf, np.log(self.shape / self.scale) + power)

    def log_pdf(self, x: Values) -> Values:
        return np.where(np.isinf(x), -np.inf, self._log_hazard(x) + self.log_sf(x))

    def hazard(self, x: Values) -> Values:
        return np.exp(self._log_hazard(x))

    def quantile(self, p: Values) -> Values:
        return self.scale * (-np.log1p(-p)) ** (1 / self.shape)

    def inverse_sf(self, q: Values) -> Values:
        return self.scale * (-np.log(q)) ** (1 / self.shape)

    def limited_mean(self, x: Values) -> Values:
        exposure = -self.log_sf(x)
        # With a large shape the exposure underflows long before x does.
        return np.where(
            exposure < 1e-17, x, self.mean() * special().gammainc(1 / self.shape, exposure)
        )

    def mean(self) -> Values:
        return self.scale * np.exp(log_gamma(1 + 1 / self.shape))

    def sd(self) -> Values:
        spread = log_gamma(1 + 2 / self.shape) - 2 * log_gamma(1 + 1 / self.shape)
        return self.mean() * np.sqrt(np.expm1(np.maximum(spread, 0)))


class Gamma(HalfLine):
    def __init__(self, shape: Values, scale: Values):
        self.shape, self.scale = shape, scale

    def _z(self, x: Values) -> Values:
        return np.maximum(x, 0) / self.scale

    def cdf(self, x: Values) -> Values:
        return special().gammainc(self.shape, self._z(x))

    def sf(self, x: Values) -> Values:
        return special().gammaincc(self.shape, self._z(x))

    def log_sf(self, x: Values) -> Values:
        sf = self.sf(x)
        log_sf = np.where(sf > 0.5, np.log1p(-self.cdf(x)), np.log(sf))
        far = (sf < 1e-280) & np.isfinite(x)
        if np.any(far):
            log_sf = np.where(far, self.log_pdf(x) - np.log(self._far_hazard(x)), log_sf)
        return log_sf

    def _far_hazard(self, x: Values) -> Values:
        """Return the hazard far above the mean, by Legendre's continued fraction."""
        z, tail = self._z(x), 0.0
        for n in range(40, 0, -1):
            tail = n * (n - self.shape) / (z + 2 * n + 1 - self.shape - tail)
        return (1 + (1 - self.shape - tail) / z) / self.scale

    def log_pdf(self, x: Values) -> Values:
        z = self._z(x)
        inside = _log_power(self.shape - 1, z) - z - log_gamma(self.shape) - np.log(self.scale)
        return np.where((x < 0) | np.isinf(x), -np.inf, inside)

    def quantile(self, p: Values) -> Values:
        return self.scale * special().gammaincinv(self.shape, p)

    def inverse_sf(self, q: Values) -> Values:
        return self.scale * special().gammainccinv(self.shape, q)

    def limited_mean(self, x: Values) -> Values:
        return x * self.sf(x) + self.mean() * special().gammainc(self.shape + 1, self._z(x))

    def mean(self) -> Values:
        return self.shape * self.scale

    def sd(self) -> Values:
        return np.sqrt(self.shape) * self.scale


class LogLocationScale(HalfLine):
    """A family whose logarithm is of the family `OF_LOG`."""

    OF_LOG: type[LocationScale]

    def __init__(self, mu: Values, sigma: Values):
        self.mu, self.sigma = mu, sigma
        self.of_log = self.OF_LOG(mu, sigma)

    def cdf(self, x: Values) -> Values:
        return self.of_log.cdf(np.log(np.maximum(x, 0)))

    def log_sf(self, x: Values) -> Values:
        return self.of_log.log_sf(np.log(np.maximum(x, 0)))

    def log_pdf(self, x: Values) -> Values:
        return np.where(x <= 0, -np.inf, self.of_log.log_pdf(np.log(x)) - np.log(x))

    def hazard(self, x: Values) -> Values:
        return np.where((x <= 0) | np.isinf(x), 0.0, self.of_log.hazard(np.log(x)) / x)

    def quantile(self, p: Values) -> Values:
        return np.exp(self.of_log.quantile(p))

    def inverse_sf(self, q: Values) -> Values:
        return np.exp(self.of_log.inverse_sf(q))


class Lognormal(LogLocationScale):
    OF_LOG = Normal

    def limited_mean(self, x: Values) -> Values:
        z = (np.log(x) - self.mu) / self.sigma
        return x * special().ndtr(-z) + self.mean() * special().ndtr(z - self.sigma)

    def mean(self) -> Values:
        return np.exp(self.mu + self.sigma**2 / 2)

    def sd(self) -> Values:
        return self.mean() * np.sqrt(np.expm1(self.sigma**2))


class Loglogistic(LogLocationScale):
    OF_LOG = Logistic

    def limited_mean(self, x: Values) -> Values:
        z = (np.log(x) - self.mu) / self.sigma
        sigma, beta = self.sigma, special().betainc
        # The incomplete beta function, entered from whichever tail keeps its digits.
        tail = special().expit(-np.abs(z))
        part = beta(np.where(z < 0, sigma, 1 - sigma), np.where(z < 0, 1 - sigma, sigma), tail)
        limited = self.mean() * np.where(z < 0, part, 1 - part)
        if np.any(sigma > 0.999):
            limited = np.where(sigma > 0.999, self._without_mean(x, z), limited)
        return np.where(z < -40, x, limited)

    def _without_mean(self, x: Values, z: Values) -> Values:
        """Return the limited mean where the mean is infinite or nearly so."""
        # The hypergeometric routine loses its digits at a whole sigma, so step round it.
        whole = np.abs(self.sigma - np.round(self.sigma)) < 1e-6
        step = np.where(whole, 1e-5, 0.0)
        sides = (self.sigma - step, self.sigma + step)
        return x * sum(special().hyp2f1(1, s, 1 + s, -np.exp(z)) for s in sides) / 2

    def mean(self) -> Values:
        return np.where(self.sigma < 1, np.exp(self.mu) / np.sinc(self.sigma), np.inf)

    def sd(self) -> Values:
        variance = 1 / np.sinc(2 * self.sigma) - 1 / np.sinc(self.sigma) ** 2
        return np.where(self.sigma < 0.5, np.exp(self.mu) * np.sqrt(variance), np.inf)
