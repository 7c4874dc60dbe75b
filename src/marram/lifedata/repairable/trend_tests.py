"""Tests of whether a machine's failures come closer together, or further apart, as it ages."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from marram.lifedata.data import Array, History
from marram.lifedata.result_types import Significance


def _normal(statistic: float) -> Significance:
    return Significance(statistic, math.erfc(abs(statistic) / math.sqrt(2)))


def _watched(histories: Sequence[History]) -> Iterator[tuple[Array, float]]:
    """Yield the times from the start of each watch, and its length.

    A failure that ended the watch didn't fall at random within it, and is left out.
    """
    for history in histories:
        times = history.failures
        if times.size and times[-1] == history.end:
            times = times[:-1]
        if times.size:
            yield times - history.start, history.end - history.start


def laplace(histories: Sequence[History]) -> Significance | None:
    """Return Laplace's test. The statistic is above 0 when failures crowd towards the end."""
    offset = variance = 0.0
    for times, length in _watched(histories):
        offset += float(np.sum(times - length / 2))
        variance += times.size * length**2 / 12
    return _normal(offset / math.sqrt(variance)) if variance else None


def mil_hdbk_189(histories: Sequence[History]) -> Significance | None:
    """Return the handbook's test: 2 Σ ln(length / time) is χ² if the failure rate is constant."""
    from scipy.special import chdtr, chdtrc

    statistic, freedom = 0.0, 0
    for times, length in _watched(histories):
        later = times[times > 0]  # one at the very start is what began the watch
        statistic += 2 * float(np.log(length / later).sum())
        freedom += 2 * later.size
    if not freedom:
        return None
    tail = min(float(chdtr(freedom, statistic)), float(chdtrc(freedom, statistic)))
    return Significance(statistic, 2 * tail, freedom)


def gap_trend(histories: Sequence[History]) -> Significance | None:
    """Return a test of whether successive lives shorten (above 0) or lengthen.

    The other tests ask whether the rate is constant, which parts that wear out and are renewed
    would fail. If every repair renews, a machine's gaps between failures are as likely in any
    order, whatever their distribution. So this correlates their ranks with their order.
    """
    total = variance = 0.0
    for history in histories:
        if history.failures.size < 3:
            continue
        gaps = np.diff(history.failures)
        ordered = np.sort(gaps)
        ranks = (np.searchsorted(ordered, gaps) + np.searchsorted(ordered, gaps, side="right")) / 2
        scores = ranks / gaps.size - 0.5
        order = np.arange(gaps.size) - (gaps.size - 1) / 2
        total -= float(order @ scores)
        variance += float(order @ order) * float(scores @ scores) / (gaps.size - 1)
    return _normal(total / math.sqrt(variance)) if variance else None
