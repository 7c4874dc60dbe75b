"""Two Weibull populations, such as parts that were badly fitted and parts that wear out."""

import numpy as np

from marram.distributions.family import Values
from marram.distributions.half_line import HalfLine, Weibull

_HALVINGS = 64


class WeibullMixture(HalfLine):
    """A `share` of lives comes from the first Weibull, and the rest from the second."""

    def __init__(self, share: Values, shape: Values, scale: Values, shape2: Values, scale2: Values):
        self.share, self.first, self.second = share, Weibull(shape, scale), Weibull(shape2, scale2)

    def _mixed(self, first: Values, second: Values) -> Values:
        return self.share * first + (1 - self.share) * second

    def _log_mixed(self, first: Values, second: Values) -> Values:
        return np.logaddexp(np.log(self.share) + first, np.log1p(-self.share) + second)

    def cdf(self, x: Values) -> Values:
        return self._mixed(self.first.cdf(x), self.second.cdf(x))

    def log_sf(self, x: Values) -> Values:
        failed = self.cdf(x)
        late = self._log_mixed(self.first.log_sf(x), self.second.log_sf(x))
        return np.where(failed < 0.5, np.log1p(-failed), late)

    def log_pdf(self, x: Values) -> Values:
        return self._log_mixed(self.first.log_pdf(x), self.second.log_pdf(x))

    def quantile(self, p: Values) -> Values:
        return self._age_at(np.log1p(-p))

    def inverse_sf(self, q: Values) -> Values:
        return self._age_at(np.log(q))

    def _age_at(self, log_sf: Values) -> Values:
        """Bisect between the two populations' own ages, which bracket the mixture's."""
        ends = [each.scale * (-log_sf) ** (1 / each.shape) for each in (self.first, self.second)]
        low, high = np.clip(np.minimum(*ends), 1e-300, 1e300), np.clip(np.maximum(*ends), 0, 1e300)
        for _ in range(_HALVINGS):
            middle = np.sqrt(low) * np.sqrt(high)
            is_early = self.log_sf(middle) > log_sf
            low, high = np.where(is_early, middle, low), np.where(is_early, high, middle)
        return np.where(np.isneginf(log_sf), np.inf, high)

    def limited_mean(self, x: Values) -> Values:
        return self._mixed(self.first.limited_mean(x), self.second.limited_mean(x))

    def mean(self) -> Values:
        return self._mixed(self.first.mean(), self.second.mean())

    def sd(self) -> Values:
        apart = self.share * (1 - self.share) * (self.first.mean() - self.second.mean()) ** 2
        return np.sqrt(self._mixed(self.first.sd() ** 2, self.second.sd() ** 2) + apart)
