"""What fitting needs of a standard form: the Z of X = location + scale × Z, or of ln X."""

from abc import ABC, abstractmethod

import numpy as np

from marram.distributions.family import Values, special

LogTerm = tuple[Values, Values, Values]  # a logarithm, and its first two derivatives by z


def log_complement(log_share: Values) -> Values:
    """Return ln (1 - p) from ln p."""
    return np.where(log_share > -0.7, np.log(-np.expm1(log_share)), np.log1p(-np.exp(log_share)))


class StandardForm(ABC):
    """The distribution of the standardised variable Z, in logarithms."""

    MEAN = 0.0

    @abstractmethod
    def z_log_sf(self, z: Values) -> Values:
        """Return ln (1 - F(z)), accurate in both tails."""

    @abstractmethod
    def z_quantile(self, p: Values) -> Values:
        """Return the z at which F(z) is p."""

    @abstractmethod
    def z_log_moment(self, power: Values) -> Values:
        """Return the logarithm of the mean of exp(power × Z)."""

    @abstractmethod
    def density_term(self, z: Values) -> LogTerm:
        """Return ln f(z) and its derivatives."""

    def fit_log_sf(self, z: Values) -> Values:
        """Return `z_log_sf` as fits compute it, which may be quicker and round otherwise."""
        return self.z_log_sf(z)

    def z_log_cdf(self, z: Values) -> Values:
        """Return ln F(z)."""
        return log_complement(self.fit_log_sf(z))

    def survival_term(self, z: Values) -> LogTerm:
        """Return ln (1 - F(z)) and its derivatives."""
        log_density, score, _ = self.density_term(z)
        value = self.fit_log_sf(z)
        hazard = np.exp(log_density - value)
        return value, -hazard, -hazard * (hazard + score)

    def failure_term(self, z: Values) -> LogTerm:
        """Return ln F(z) and its derivatives."""
        log_density, score, _ = self.density_term(z)
        value = self.z_log_cdf(z)
        ratio = np.exp(log_density - value)
        return value, ratio, ratio * (score - ratio)


class LogGamma(StandardForm):
    """The logarithm of a gamma variable of scale 1."""

    def __init__(self, shape: Values) -> None:
        self.shape = shape

    def z_log_sf(self, z: Values) -> Values:
        shape, x = np.broadcast_arrays(self.shape, np.exp(z))
        # The lower function is several times quicker, and loses nothing short of the far tail.
        value = np.asarray(np.log1p(-special().gammainc(shape, x)))
        tail = value < -5
        value[tail] = np.log(special().gammaincc(shape[tail], x[tail]))
        lost = value < -700
        if lost.any():
            value[lost] = (self.density_term(z)[0] - np.log(x - shape + 1))[lost]
        return value

    def z_quantile(self, p: Values) -> Values:
        return np.log(special().gammaincinv(self.shape, p))

    def z_log_moment(self, power: Values) -> Values:
        return np.log(special().poch(self.shape, power))

    def density_term(self, z: Values) -> LogTerm:
        x = np.exp(z)
        return self.shape * z - x - special().gammaln(self.shape), self.shape - x, -x
