"""Blocks of histories merged in order, so that who ran them changes no digit."""

import numpy as np
from numpy.typing import NDArray

from marram.simulation.program import Block, Real

SAMPLE = 100_000  # histories kept for percentiles
_WIDE = 64  # columns, as of a large fleet, which keeps fewer


class Totals:
    """One plan's running means and sums of squares (Chan, Golub and LeVeque 1979)."""

    def __init__(self, pairs: NDArray[np.int64]):
        self.count = self.events = 0
        self.means: Real = np.zeros(1)
        self.squares: Real = np.zeros(1)
        self.products: Real = np.zeros(1)
        self.persistent: Real = np.zeros(1)
        self.pairs = pairs
        self._sample: list[Real] = []

    def add(self, block: Block) -> None:
        size = len(block.rows)
        most = SAMPLE if block.rows.shape[1] < _WIDE else SAMPLE // 5
        if self.count < most:
            self._sample.append(block.rows[: most - self.count])
        gap = block.means - self.means
        share = size / (self.count + size)
        weight = self.count * share
        self.means = self.means + gap * share
        self.squares = self.squares + block.squares + gap * gap * weight
        between = gap[self.pairs[:, 0]] * gap[self.pairs[:, 1]] * weight
        self.products = self.products + block.products + between
        self.persistent = self.persistent + block.totals
        self.count += size
        self.events += block.events

    @property
    def sample(self) -> Real:
        """The rows of the first histories."""
        return np.concatenate(self._sample)


class Paired:
    """How columns of several plans' rows vary together, history by history."""

    def __init__(self) -> None:
        self.count = 0
        self.means: Real = np.zeros(1)
        self._products: Real = np.zeros(1)

    def add(self, rows: Real) -> None:
        shifted = rows - rows[0]
        means = shifted.mean(axis=0)
        shifted -= means
        gap = rows[0] + means - self.means
        share = len(rows) / (self.count + len(rows))
        # einsum, since a BLAS product may round differently with the number of threads
        within = np.einsum("hi,hj->ij", shifted, shifted)
        self._products = self._products + within + np.outer(gap, gap) * (self.count * share)
        self.means = self.means + gap * share
        self.count += len(rows)

    def standard_error(self, weights: dict[int, float]) -> float:
        """Return the standard error of a weighted sum of the columns' means."""
        terms = [
            self._products[i, j] * a * b for i, a in weights.items() for j, b in weights.items()
        ]
        squares = sum(terms)
        if squares <= 1e-14 * sum(map(abs, terms)):  # plans that differ by a constant, if at all
            return 0.0
        return float(np.sqrt(squares / (self.count * max(self.count - 1, 1))))
