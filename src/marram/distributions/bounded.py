"""Families with a least and a greatest value."""

import numpy as np

from marram.distributions.family import Family, Values


class Bounded(Family):
    """A subclass gives `sf`, which is exact at both ends."""

    def log_sf(self, x: Values) -> Values:
        cdf = self.cdf(x)
        return np.where(cdf < 0.5, np.log1p(-cdf), np.log(self.sf(x)))


class Fixed(Bounded):
    def __init__(self, value: Values):
        self.value = value

    def cdf(self, x: Values) -> Values:
        return np.where(x >= self.value, 1.0, 0.0)

    def sf(self, x: Values) -> Values:
        return 1 - self.cdf(x)

    def log_pdf(self, x: Values) -> Values:
        return np.full(np.shape(x + self.value), -np.inf)

    def quantile(self, p: Values) -> Values:
        return self.value + np.zeros_like(p)

    def sf_area(self, start: Values, length: Values) -> Values:
        return np.clip(self.value - start, 0, length)

    def mean(self) -> Values:
        return self.value

    def sd(self) -> Values:
        return np.zeros_like(self.value)


class Empirical(Bounded):
    def __init__(self, *values: float):
        self.values = np.sort(np.asarray(values, dtype=float))
        self.count = len(values)

    def _at_most(self, x: Values) -> Values:
        return np.searchsorted(self.values, x, side="right")

    def cdf(self, x: Values) -> Values:
        return self._at_most(x) / self.count

    def sf(self, x: Values) -> Values:
        return (self.count - self._at_most(x)) / self.count

    def log_pdf(self, x: Values) -> Values:
        return np.full(np.shape(x), -np.inf)

    def quantile(self, p: Values) -> Values:
        steps = np.arange(1, self.count + 1) / self.count
        return self.values[np.minimum(np.searchsorted(steps, p), self.count - 1)]

    def sf_area(self, start: Values, length: Values) -> Values:
        sums = np.concatenate([[0.0], np.cumsum(self.values)])
        length = np.clip(self.values[-1] - start, 0, length)
        first, last = self._at_most(start), self._at_most(start + length)
        inside = sums[last] - sums[first] - (last - first) * start
        return (inside + (self.count - last) * length) / self.count

    def mean(self) -> Values:
        return self.values.mean()

    def sd(self) -> Values:
        return self.values.std()


class Uniform(Bounded):
    def __init__(self, low: Values, high: Values):
        self.low, self.high, self.width = low, high, high - low

    def cdf(self, x: Values) -> Values:
        return np.clip((x - self.low) / self.width, 0, 1)

    def sf(self, x: Values) -> Values:
        return np.clip((self.high - x) / self.width, 0, 1)

    def log_pdf(self, x: Values) -> Values:
        return np.where((x < self.low) | (x > self.high), -np.inf, -np.log(self.width))

    def quantile(self, p: Values) -> Values:
        return self.low + p * self.width

    def sf_area(self, start: Values, length: Values) -> Values:
        a, b = np.clip(start, self.low, self.high), np.clip(start + length, self.low, self.high)
        return np.clip(self.low - start, 0, length) + (b - a) * self.sf((a + b) / 2)

    def mean(self) -> Values:
        return (self.low + self.high) / 2

    def sd(self) -> Values:
        return self.width / np.sqrt(12)


class Triangular(Bounded):
    def __init__(self, low: Values, mode: Values, high: Values):
        self.low, self.mode, self.high, self.width = low, mode, high, high - low
        # Twice the reciprocal of each side's slope; a side of no width is never entered.
        self.rising = np.where(mode > low, (mode - low) * self.width, np.inf)
        self.falling = np.where(high > mode, (high - mode) * self.width, np.inf)

    def _left(self, x: Values) -> Values:
        return np.clip(x, self.low, self.mode) - self.low

    def _right(self, x: Values) -> Values:
        return self.high - np.clip(x, self.mode, self.high)

    def cdf(self, x: Values) -> Values:
        rising = self._left(x) ** 2 / self.rising
        falling = 1 - self._right(x) ** 2 / self.falling
        return np.where((x <= self.mode) & (x < self.high), rising, falling)

    def sf(self, x: Values) -> Values:
        return np.where(x > self.mode, self._right(x) ** 2 / self.falling, 1 - self.cdf(x))

    def log_pdf(self, x: Values) -> Values:
        side = np.where(x < self.mode, self._left(x) / self.rising, self._right(x) / self.falling)
        return np.log(2 * np.where(x == self.mode, 1 / self.width, side))

    def quantile(self, p: Values) -> Values:
        rising = self.low + np.sqrt(p * self.width * (self.mode - self.low))
        falling = self.high - np.sqrt((1 - p) * self.width * (self.high - self.mode))
        return np.where(p * self.width <= self.mode - self.low, rising, falling)

    def sf_area(self, start: Values, length: Values) -> Values:
        end = start + length
        failed = (self._left(end) ** 3 - self._left(start) ** 3) / self.rising
        above = (self._right(start) ** 3 - self._right(end) ** 3) / self.falling
        return np.clip(self.mode - start, 0, length) + (above - failed) / 3

    def mean(self) -> Values:
        return (self.low + self.mode + self.high) / 3

    def sd(self) -> Values:
        left = self.mode - self.low
        return np.sqrt((self.width**2 - self.width * left + left**2) / 18)
