"""Lives sorted into the kinds of term that a likelihood has."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from marram.lifedata.data import Array, Lives, Mask

BINS = 2000  # of a sketch
SHORT_SPAN = 1e-5  # of the age


class Ages(NamedTuple):
    """Ages, and how many lives each stands for."""

    age: Array
    weight: Array


class Spans(NamedTuple):
    """Pairs of ages between which lives ended."""

    lower: Array
    upper: Array
    weight: Array


NO_AGES = Ages(np.empty(0), np.empty(0))
NO_SPANS = Spans(np.empty(0), np.empty(0), np.empty(0))


@dataclass(frozen=True, eq=False)
class Terms:
    """The likelihood is f(failed) S(survived) F(before) [S(lower) - S(upper)] / S(entered).

    The arrays may have a leading axis, of samples that are fitted all at once.
    """

    failed: Ages
    survived: Ages = NO_AGES
    before: Ages = NO_AGES
    between: Spans = NO_SPANS
    entered: Ages = NO_AGES
    constant: float = 0.0  # added to its logarithm

    @classmethod
    def of(cls, lives: Lives) -> "Terms":
        """Return the terms of `lives`. A suspension that was never watched says nothing."""

        def pick(ages: Array, rows: Mask) -> Ages:
            at = rows.nonzero()[0]
            return Ages(ages[at], lives.count[at])

        watched = lives.lower > lives.entry
        failed = pick(lives.lower, lives.exact)
        survived = pick(lives.lower, lives.suspended & watched)
        if not lives.bracketed.any() and not lives.entry.any():
            return cls(failed, survived)
        spans = lives.bracketed & (lives.lower > 0)
        # The chance of a very short span is lost in rounding, but is its width times the density.
        short = spans & (lives.upper < lives.lower * (1 + SHORT_SPAN))
        middles = (lives.lower + lives.upper) / 2
        spans &= ~short
        return cls(
            pick(middles, lives.exact | short),
            survived,
            pick(lives.upper, lives.bracketed & (lives.lower == 0)),
            Spans(lives.lower[spans], lives.upper[spans], lives.count[spans]),
            pick(lives.entry, (lives.entry > 0) & (watched | ~lives.suspended)),
            float(np.log(lives.upper[short] - lives.lower[short]) @ lives.count[short]),
        )

    @property
    def rows(self) -> int:
        """The length of the longest term."""
        parts = (self.failed, self.survived, self.before, self.between, self.entered)
        return max(part.weight.size for part in parts)

    def failure_ages(self) -> Ages:
        """Return every failure with a rough age for it."""
        if not (self.before.age.size or self.between.weight.size):
            return self.failed
        middle = (self.between.lower + self.between.upper) / 2
        return Ages(
            np.concatenate([self.failed.age, self.before.age / 2, middle]),
            np.concatenate([self.failed.weight, self.before.weight, self.between.weight]),
        )

    def first_failure(self) -> float:
        """Return the least age by which something is known to have failed."""
        ends = (self.failed.age, self.before.age, self.between.upper)
        return float(min(ages.min(initial=np.inf) for ages in ends))

    def beyond(self, threshold: float) -> "Terms":
        """Return the terms of age - `threshold`, which must lie before the first failure."""

        def shift(part: Ages) -> Ages:
            kept = part.age > threshold
            return Ages(part.age[kept] - threshold, part.weight[kept])

        lower, upper, weight = self.between
        whole = lower > threshold
        before = Ages(
            np.concatenate([self.before.age, upper[~whole]]),
            np.concatenate([self.before.weight, weight[~whole]]),
        )
        spans = Spans(lower[whole] - threshold, upper[whole] - threshold, weight[whole])
        failed, survived, entered = map(shift, (self.failed, self.survived, self.entered))
        return Terms(failed, survived, shift(before), spans, entered, self.constant)

    def sketch(self) -> "Terms":
        """Return a few thousand terms with nearly the same likelihood, to search with."""
        if self.rows <= 2 * BINS:
            return self
        return Terms(
            _binned(self.failed),
            _binned(self.survived),
            _binned(self.before),
            _binned_spans(self.between),
            _binned(self.entered),
            self.constant,
        )

    def sample(self) -> "Terms":
        """Return terms from which to start one climb: rougher than a sketch, but far quicker."""
        if self.before.age.size or self.between.weight.size or self.entered.age.size:
            return self.sketch()
        return (
            self if self.rows <= 2 * BINS else Terms(_sampled(self.failed), _sampled(self.survived))
        )


def _sampled(part: Ages) -> Ages:
    age, weight = part
    if age.size <= 2 * BINS or weight.min() < weight.max():
        return _binned(part)
    # The extremes stay, so that no age overflows at the sample's estimate.
    picked = np.append(age[:: age.size // (2 * BINS)], [age.min(), age.max()])
    shares = np.full(picked.size, (age.size - 2) / (picked.size - 2))
    shares[-2:] = 1
    return Ages(picked, weight[0] * shares)


def _edges(rows: int, bins: int) -> np.ndarray:
    """Return the ranks at which bins start. They crowd at the ends, where single lives count."""
    ranks = rows * (1 - np.cos(np.pi * np.arange(bins) / bins)) / 2
    return np.union1d(ranks.astype(np.intp), [1, rows - 1])


def _binned(part: Ages) -> Ages:
    age, weight = part
    if age.size <= 2 * BINS:
        return part
    if weight.min() == weight.max():
        age = np.sort(age)
    else:
        order = np.argsort(age)
        age, weight = age[order], weight[order]
    starts = _edges(age.size, BINS)
    total = np.add.reduceat(weight, starts)
    return Ages(np.add.reduceat(age * weight, starts) / total, total)


def _binned_spans(spans: Spans) -> Spans:
    lower, upper, weight = spans
    if weight.size <= 2 * BINS:
        return spans
    across, down = _edges(weight.size, 300), _edges(weight.size, 16)
    column = np.searchsorted(np.sort(upper)[across], upper, side="right")
    row = np.searchsorted(np.sort(lower / upper)[down], lower / upper, side="right")
    cell = column * (down.size + 1) + row
    total = np.bincount(cell, weight).astype(float)
    used = total > 0
    low, high = (np.bincount(cell, ages * weight)[used] / total[used] for ages in (lower, upper))
    return Spans(low, high, total[used])
