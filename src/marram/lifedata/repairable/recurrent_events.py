"""How often repairable machines fail: the power-law process and the mean cumulative function."""

import math
from collections.abc import Sequence

import numpy as np

from marram.lifedata.data import Array, History
from marram.lifedata.goodness_of_fit.homogeneity import pearson
from marram.lifedata.mle.newton import NoMaximum
from marram.lifedata.nonparametric.descriptive import series
from marram.lifedata.nonparametric.kaplan_meier import thin_indices
from marram.lifedata.parametric.confidence_bounds import critical_z
from marram.lifedata.result_types import Bounded, Fleet, MeanCumulative, PowerLaw, Source

SHAPES = (1e-3, 1e3)


def _columns(histories: Sequence[History]) -> tuple[Array, Array, Array]:
    """Return all the failure ages, and each machine's start and end."""
    times = np.concatenate([history.failures for history in histories]).astype(float)
    starts, ends = np.array([(h.start, h.end) for h in histories], dtype=float).T
    return times, starts, ends


def power_law(histories: Sequence[History], confidence: float) -> PowerLaw:
    """Return the maximum-likelihood estimate, or raise NoMaximum."""
    from scipy.optimize import brentq

    times, starts, ends = _columns(histories)
    if times.min() <= 0:
        raise NoMaximum("a failure is at age 0")
    n, oldest = times.size, float(ends.max())
    logs = np.log(np.append(ends[ends > 0], starts[starts > 0]) / oldest)
    signs = np.append(np.ones(np.count_nonzero(ends)), -np.ones(np.count_nonzero(starts)))
    mean_log = float(np.log(times / oldest).mean())

    def moments(shape: float) -> tuple[float, float, float]:
        """Return Σ (end^shape - start^shape), and the derivatives of its logarithm."""
        powers = signs * np.exp(shape * logs)
        total = float(powers.sum())
        first = float(powers @ logs) / total
        return total, first, float(powers @ logs**2) / total - first**2

    def score(shape: float) -> float:
        return 1 / shape + mean_log - moments(shape)[1]

    def profile(shape: float) -> float:
        return n * (math.log(n * shape / moments(shape)[0] / oldest) + (shape - 1) * mean_log - 1)

    if n < 2 or not score(SHAPES[0]) > 0 > score(SHAPES[1]):
        raise NoMaximum("there are too few failures" if n < 2 else "its likelihood has no maximum")
    shape = brentq(score, *SHAPES, xtol=1e-14)
    total, first, second = moments(shape)
    log_scale = math.log(total / n) / shape
    shape_error = 1 / math.sqrt(n * (shape**-2 + second))
    # The expected count and the shape are independent, and the scale follows from the two.
    scale_error = math.hypot(1 / math.sqrt(n), (first - log_scale) * shape_error) / shape
    scale, z, top = oldest * math.exp(log_scale), critical_z(confidence), profile(shape)

    def limit(end: float) -> float:
        if profile(end) > top - z * z / 2:
            return 0.0 if end < shape else math.inf
        return float(brentq(lambda trial: profile(trial) - top + z * z / 2, shape, end))

    def wald(value: float, log_error: float) -> tuple[float, float, float]:
        factor = math.exp(min(z * log_error, 600))
        return value, value / factor, value * factor

    return PowerLaw(
        shape=shape,
        scale=scale,
        standard_errors={"shape": shape_error, "scale": scale * scale_error},
        bounds={
            "shape": Bounded(*wald(shape, shape_error / shape), *map(limit, SHAPES)),
            "scale": Bounded(*wald(scale, scale_error)),
        },
        log_likelihood=top,
        oldest=oldest,
        time_between_failures=oldest * total / (n * shape),
    )


def compare_machines(histories: Sequence[History], law: PowerLaw) -> Fleet | None:
    """Return a test of whether some machines fail more often than the common power law allows."""
    _, starts, ends = _columns(histories)
    observed = np.array([float(history.failures.size) for history in histories])
    expected = (ends / law.scale) ** law.shape - (starts / law.scale) ** law.shape
    statistic, chance, freedom = pearson(observed, expected)
    if freedom < 1:
        return None
    sources = {
        history.name: Source(history.failures.size, due, history.end - history.start)
        for history, due in zip(histories, expected.tolist(), strict=True)
    }
    return Fleet(statistic, chance, freedom, "χ²", sources)


def mean_cumulative(histories: Sequence[History], confidence: float) -> MeanCumulative:
    """Return Nelson's estimate, with Lawless and Nadeau's variance and bounds on its logarithm."""
    everything, starts, ends = _columns(histories)
    time, failed = np.unique(everything, return_counts=True)
    # A machine that failed at the very start of its watch was at risk then.
    opened = np.array([h.failures.size > 0 and h.failures[0] <= h.start for h in histories])
    starts = np.where(opened, np.nextafter(starts, -np.inf), starts)
    at_risk = np.searchsorted(np.sort(starts), time) - np.searchsorted(np.sort(ends), time)
    shown = thin_indices(time.size, 2000 if len(histories) <= 5000 else 100)
    mean = np.cumsum(failed / at_risk)[shown]
    columns = series(time[shown]), series(at_risk[shown]), series(mean)
    if at_risk.max() < 2:
        return MeanCumulative(*columns, None, None, None, shown.size < time.size)
    share = np.append(0.0, np.cumsum(failed / at_risk**2))
    by_then, variance = share[shown + 1], np.zeros(shown.size)
    entering, leaving = (share[np.searchsorted(time, at, side="right")] for at in (starts, ends))
    for history, first, last in zip(histories, entering, leaving, strict=True):
        own = np.searchsorted(time, history.failures)
        counted = np.append(0.0, np.cumsum(1 / at_risk[own]))
        due = np.minimum(np.maximum(by_then, first), last) - first
        variance += (counted[np.searchsorted(own, shown, side="right")] - due) ** 2
    error = np.sqrt(variance)
    factor = np.exp(critical_z(confidence) * error / mean)
    bounds = series(error), series(mean / factor), series(mean * factor)
    return MeanCumulative(*columns, *bounds, shown.size < time.size)
