"""Summary statistics of the failure ages, by Minitab's conventions, and ages that stand out."""

import math
from statistics import NormalDist

import numpy as np

from marram.lifedata.data import Array, Lives, Mask
from marram.lifedata.mle.terms import Ages
from marram.lifedata.result_types import Series, Summary

MOST_OUTLIERS = 50
FEWEST_FOR_STRAYS = 6


def series(values: Array) -> Series:
    """Return an array as a result holds it."""
    return tuple(values.tolist())


def tally(ages: Array, weight: Array) -> Ages:
    """Return the distinct ages, ascending, and the number of lives at each."""
    if weight.size and weight.min() == weight.max():
        distinct, repeats = np.unique(ages, return_counts=True)
        return Ages(distinct, repeats * weight[0])
    distinct, which = np.unique(ages, return_inverse=True)
    return Ages(distinct, np.bincount(which, weight, distinct.size).astype(float))


def quantiles(sample: Ages, shares: Array | tuple[float, ...]) -> Array:
    """Return the ages of rank (n + 1) × share in a tally, interpolating between neighbours."""
    reached = np.cumsum(sample.weight)
    rank = np.clip((reached[-1] + 1) * np.asarray(shares), 1, max(reached[-1], 1))
    below, above = (
        sample.age[np.minimum(np.searchsorted(reached, whole), reached.size - 1)]
        for whole in (np.floor(rank), np.ceil(rank))
    )
    return below + (rank - np.floor(rank)) * (above - below)


def summarise(failures: Ages) -> Summary | None:
    """Return the statistics of a tally of failure ages."""
    age, weight = failures
    if not age.size:
        return None
    n = float(weight.sum())
    mean = float(age @ weight / n)
    sd = math.sqrt((age - mean) ** 2 @ weight / (n - 1)) if n > 1 else None
    skewness = kurtosis = None
    if sd and n > 2 and age.size > 1:
        z = (age - mean) / sd
        squares = z * z
        skewness = float(n / (n - 1) / (n - 2) * ((squares * z) @ weight))
        if n > 3:
            fourth = n * (n + 1) / (n - 1) * float((squares * squares) @ weight)
            kurtosis = (fourth - 3 * (n - 1) ** 2) / (n - 2) / (n - 3)
    q1, median, q3 = quantiles(failures, (0.25, 0.5, 0.75)).tolist()
    fences = (q1 - 1.5 * (q3 - q1), q3 + 1.5 * (q3 - q1))
    inside = (age >= fences[0]) & (age <= fences[1])
    outside = age[~inside]
    farthest = np.sort(outside[np.argsort(-np.abs(outside - median))[:MOST_OUTLIERS]])
    counts, edges = np.histogram(age, _sturges(age, n), weights=weight)
    return Summary(
        count=round(n),
        mean=mean,
        sd=sd,
        standard_error=None if sd is None else sd / math.sqrt(n),
        minimum=float(age[0]),
        q1=q1,
        median=median,
        q3=q3,
        maximum=float(age[-1]),
        skewness=skewness,
        kurtosis=kurtosis,
        fences=fences,
        whiskers=(float(age[inside][0]), float(age[inside][-1])),
        outliers=series(farthest),
        histogram_edges=series(edges),
        histogram_counts=series(counts),
    )


def _sturges(age: Array, n: float) -> Array:
    if age[-1] - age[0] <= 1e-9 * age[-1]:
        return np.array([0.95 * age[0], 1.05 * age[-1]])
    return np.linspace(age[0], age[-1], math.ceil(math.log2(max(n, 1))) + 2)


def find_outliers(lives: Lives, failures: Ages) -> Array:
    """Return the ages that lie so far from the rest that they may be mistakes.

    Lives are skewed, so sound ones often pass a box plot's fences. These limits are on the
    logarithm, and widen with the sample: a lognormal's upper tail and a Weibull's lower one.
    """
    if failures.weight.sum() < FEWEST_FOR_STRAYS:
        return np.empty(0)
    known: Mask = ~lives.bracketed & (lives.lower > 0)
    everything = tally(lives.lower[known], lives.count[known])
    shortest, longest = _limits(failures)
    longest = max(longest, _limits(everything)[1])
    return np.append(
        failures.age[failures.age < shortest], everything.age[everything.age > longest]
    )


def _limits(sample: Ages) -> tuple[float, float]:
    n = float(sample.weight.sum())
    q1, median, q3 = quantiles(sample, (0.25, 0.5, 0.75)).tolist()
    spread = math.log(q3 / q1)
    if spread < 1e-9:
        return median / 10, 10 * median
    spread *= 1 + 4 / n  # a small sample's quartiles may be close by chance
    short = median * math.exp(-spread / 1.573 * math.log(n / 0.005))
    long = median * math.exp(min(spread / 1.349 * -NormalDist().inv_cdf(0.02 / n), 300))
    return min(short, q1 / 2), max(long, q3 + 3 * (q3 - q1))
