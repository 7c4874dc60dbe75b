"""Whether the vessels or files that were pooled have the same lives."""

import math
from collections.abc import Mapping
from contextlib import suppress

import numpy as np

from marram.lifedata.data import Array, Lives
from marram.lifedata.exposure import exposure
from marram.lifedata.figures import Fleet, Source
from marram.lifedata.fitted import summit
from marram.lifedata.kaplan_meier import risk_table
from marram.lifedata.newton import NoMaximum
from marram.lifedata.terms import Terms

MOST_CELLS = 10_000_000  # sources × failure ages, for the log-rank test's full covariance
MOST_SOURCES = 500


def chi_square_p(statistic: float, freedom: int) -> float:
    """Return the chance that χ² exceeds `statistic`."""
    from scipy.special import chdtrc

    return float(chdtrc(freedom, max(statistic, 0)))


def compare_sources(sources: Mapping[str, Lives]) -> Fleet | None:
    """Return the test of whether the sources differ, or None if they can't be compared."""
    parts = {name: lives for name, lives in sources.items() if len(lives)}
    if len(parts) < 2:
        return None
    pooled = Lives.pooled(list(parts.values()))
    expected: list[float] | list[None]
    if pooled.bracketed.any():
        method, expected = "likelihood ratio of Weibull scales", [None] * len(parts)
        statistic, freedom = _scales_apart(pooled, list(parts.values())), len(parts) - 1
    else:
        method = "log-rank"
        statistic, freedom, expected = _log_rank(pooled, list(parts.values()))
    if freedom < 1 or not math.isfinite(statistic):
        return None
    rows = {
        name: Source(lives.failures, due, exposure(lives))
        for (name, lives), due in zip(parts.items(), expected, strict=True)
    }
    return Fleet(statistic, chi_square_p(statistic, freedom), freedom, method, rows)


def pearson(observed: Array, expected: Array) -> tuple[float, int]:
    """Return Σ (observed - expected)² / expected, and its degrees of freedom."""
    seen = expected > 0
    return float(np.sum((observed - expected)[seen] ** 2 / expected[seen])), int(seen.sum()) - 1


def _log_rank(pooled: Lives, parts: list[Lives]) -> tuple[float, int, list[float]]:
    times, at_risk, failed = risk_table(pooled, np.unique(pooled.lower[pooled.exact]))
    hazard = np.append(0.0, np.cumsum(failed / at_risk))

    def due(lives: Lives) -> float:
        ends = (np.searchsorted(times, ages, side="right") for ages in (lives.lower, lives.entry))
        return float((hazard[next(ends)] - hazard[next(ends)]) @ lives.count)

    observed = np.array([float(lives.count @ lives.exact) for lives in parts])
    expected = np.array([due(lives) for lives in parts])
    if len(parts) > MOST_SOURCES or len(parts) * times.size > MOST_CELLS:
        return *pearson(observed, expected), expected.tolist()  # Peto's form, a little cautious
    shares = np.array([risk_table(lives, times).at_risk / at_risk for lives in parts])
    weight = failed * (at_risk - failed) / np.maximum(at_risk - 1, 1)
    covariance = np.diag(shares @ weight) - (shares * weight) @ shares.T
    sizes, directions = np.linalg.eigh(covariance)
    kept = sizes > 1e-10 * max(sizes[-1], 1)
    scores = (observed - expected) @ directions[:, kept]
    return float(np.sum(scores**2 / sizes[kept])), int(kept.sum()), expected.tolist()


def _scales_apart(pooled: Lives, parts: list[Lives]) -> float:
    """Return twice the gain in log-likelihood when each source has its own Weibull scale."""
    from scipy.optimize import minimize_scalar

    # A source in which nothing failed, or nothing survived, reaches a likelihood of 1.
    telling = [Terms.of(lives).sketch() for lives in parts if lives.failures and exposure(lives)]

    def loss(log_shape: float) -> float:
        shape = math.exp(log_shape)
        return -sum(summit("weibull", terms, shape=shape)[1].value for terms in telling)

    with suppress(NoMaximum):
        terms = Terms.of(pooled)
        surface, peak = summit("weibull", terms, terms.sketch())
        start = math.log(peak.steepness / surface.frame.spread)
        found = minimize_scalar(loss, bounds=(start - 1, start + 2.5), method="bounded")
        whole = [Terms.of(lives) for lives in parts if lives.failures and exposure(lives)]
        apart = sum(summit("weibull", t, shape=math.exp(found.x))[1].value for t in whole)
        return max(2 * (apart - peak.value), 0.0)
    return math.nan
