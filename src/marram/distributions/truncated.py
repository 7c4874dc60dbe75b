"""Any family, given that its value is above a cut."""

import numpy as np

from marram.distributions.family import Family, Values


class Truncated(Family):
    def __init__(self, whole: Family, cut: Values):
        self.whole, self.cut = whole, np.asarray(cut, dtype=float)
        self.log_kept = whole.log_sf(self.cut)
        self.kept = np.exp(self.log_kept)

    def cdf(self, x: Values) -> Values:
        return 0.0 - np.expm1(self.log_sf(x))

    def log_sf(self, x: Values) -> Values:
        return np.minimum(self.whole.log_sf(x) - self.log_kept, 0)

    def log_pdf(self, x: Values) -> Values:
        return np.where(x < self.cut, -np.inf, self.whole.log_pdf(x) - self.log_kept)

    def hazard(self, x: Values) -> Values:
        return np.where(x < self.cut, 0.0, self.whole.hazard(x))

    def _invert(self, p: Values, q: Values) -> Values:
        below = p * self.kept - np.expm1(self.log_kept)
        x = np.where(below < 0.5, self.whole.quantile(below), self.whole.inverse_sf(q * self.kept))
        return np.maximum(x, self.cut)

    def quantile(self, p: Values) -> Values:
        return self._invert(p, 1 - p)

    def inverse_sf(self, q: Values) -> Values:
        return self._invert(1 - q, q)

    def sf_area(self, start: Values, length: Values) -> Values:
        certain = np.clip(self.cut - start, 0, length)
        rest = self.whole.sf_area(np.maximum(start, self.cut), length - certain)
        return certain + rest / self.kept

    def mean(self) -> Values:
        return self.cut + self.whole.sf_area(self.cut, np.inf) / self.kept

    def sd(self) -> Values:
        if np.isinf(self.whole.sd()):
            return np.inf
        # Tanh-sinh quadrature over the quantiles, which copes with their infinite end.
        step = 1 / 128
        t = np.arange(-6, 6, step)
        u = np.pi * np.sinh(t)
        p, q = 1 / (1 + np.exp(-u)), 1 / (1 + np.exp(u))
        squares = (self._invert(p, q) - self.mean()) ** 2 * p * q * np.pi * np.cosh(t)
        return np.sqrt(step * squares[np.isfinite(squares)].sum())
