"""Whether the vessels or files that were pooled have the same lives."""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

import numpy as np

from marram.lifedata.data import Array, Lives
from marram.lifedata.exposure import exposure
from marram.lifedata.mle.estimation import find_maximum
from marram.lifedata.mle.newton import NoMaximum
from marram.lifedata.mle.terms import Terms
from marram.lifedata.nonparametric.kaplan_meier import RiskTable, risk_table
from marram.lifedata.result_types import Fleet, Source

MOST_CELLS = 10_000_000  # sources × failure ages, for the log-rank test's full covariance
MOST_SOURCES = 500


def chi_square_p(statistic: float, freedom: float) -> float:
    """Return the chance that χ² exceeds `statistic`."""
    from scipy.special import chdtrc

    return float(chdtrc(freedom, max(statistic, 0)))


def compare_sources(sources: Mapping[str, Lives]) -> Fleet | None:
    """Return the test of whether the sources differ, or None if they can't be compared."""
    parts = {name: lives for name, lives in sources.items() if len(lives)}
    if len(parts) < 2 or not any(lives.failures for lives in parts.values()):
        return None
    pooled = Lives.pooled(list(parts.values()))
    observed = np.array([float(lives.failures) for lives in parts.values()])
    if pooled.bracketed.any():
        expected = [None] * len(parts)
        test = None if _sparse(3 * observed + 1) else _scales_apart(pooled, list(parts.values()))
    else:
        table = risk_table(pooled, np.unique(pooled.lower[pooled.exact]))
        due = np.array([_due(lives, table) for lives in parts.values()])
        expected = due.tolist()
        if _sparse(due):
            test = _frailty(observed, due)
        else:
            test = _log_rank(table, list(parts.values()), observed, due)
    if test is None or test.degrees_of_freedom == 0:
        return None
    rows = {
        name: Source(lives.failures, share, exposure(lives))
        for (name, lives), share in zip(parts.items(), expected, strict=True)
    }
    return replace(test, sources=rows)


def _sparse(failures: Array) -> bool:
    """Return whether many sources have so few failures that χ² would find them unlike too readily.

    Each adds about 1 / failures to the statistic's mean, which is set against its deviation.
    """
    if failures.size <= 3:
        return False
    return bool(np.sum(1 / np.maximum(failures, 0.1)) > 0.2 * math.sqrt(2 * (failures.size - 1)))


def _due(lives: Lives, pooled: RiskTable) -> float:
    """Return the failures that the pooled hazard gives these lives."""
    ages = np.array([lives.entry, lives.lower])
    start, end = np.searchsorted(pooled.time, ages, side="right")
    return float((pooled.hazard[end] - pooled.hazard[start]) @ lives.count)


def _frailty(observed: Array, expected: Array) -> Fleet | None:
    """Return the score test of whether the sources' failure rates vary at random.

    Among like sources, (observed - expected)² has the same mean as the count observed.
    """
    variance = 2 * float(observed @ (observed - 1))
    if not variance > 0:
        return None
    excess = (observed - expected) ** 2 - observed * (1 - expected / expected.sum())
    statistic = float(excess.sum()) / math.sqrt(variance)
    return Fleet(statistic, math.erfc(statistic / math.sqrt(2)) / 2, None, "frailty score")


def pearson(observed: Array, expected: Array) -> tuple[float, float, int]:
    """Return Σ (observed - expected)² / expected, its p-value, and its degrees of freedom.

    With few failures to each source the sum varies more than χ² does, so it is scaled to the
    multinomial's exact variance.
    """
    observed, expected = observed[expected > 1e-9], expected[expected > 1e-9]
    k, n = expected.size, float(expected.sum())
    statistic = float(np.sum((observed - expected) ** 2 / expected))
    if k < 2:
        return statistic, 1.0, 0
    excess = float(np.sum(1 / expected)) - (k * k + 2 * k - 2) / n
    stretch = max(1 + excess / (2 * (k - 1)), 1.0)
    return statistic, chi_square_p(statistic / stretch, (k - 1) / stretch), k - 1


def _log_rank(pooled: RiskTable, parts: list[Lives], observed: Array, expected: Array) -> Fleet:
    times, at_risk, failed = pooled.time, pooled.at_risk, pooled.failed
    if len(parts) > MOST_SOURCES or len(parts) * times.size > MOST_CELLS:
        return Fleet(*pearson(observed, expected), "log-rank")  # Peto's form, a little cautious
    shares = np.array([risk_table(lives, times).at_risk / at_risk for lives in parts])
    weight = failed * (at_risk - failed) / np.maximum(at_risk - 1, 1)
    covariance = np.diag(shares @ weight) - (shares * weight) @ shares.T
    sizes, directions = np.linalg.eigh(covariance)
    kept = sizes > 1e-10 * max(sizes[-1], 1)
    scores = (observed - expected) @ directions[:, kept]
    statistic, freedom = float(np.sum(scores**2 / sizes[kept])), int(kept.sum())
    return Fleet(statistic, chi_square_p(statistic, freedom), freedom, "log-rank")


def _scales_apart(pooled: Lives, parts: list[Lives]) -> Fleet | None:
    """Return the likelihood-ratio test of giving each source its own Weibull scale."""
    from scipy.optimize import minimize_scalar

    # A source in which nothing failed, or nothing survived, reaches a likelihood of 1.
    whole = [Terms.of(lives) for lives in parts if lives.failures and exposure(lives)]
    telling = [terms.sketch() for terms in whole]

    def loss(log_shape: float) -> float:
        shape = math.exp(log_shape)
        return -sum(find_maximum("weibull", terms, shape=shape)[1].value for terms in telling)

    with suppress(NoMaximum):
        terms = Terms.of(pooled)
        surface, peak = find_maximum("weibull", terms, terms.sketch())
        start = math.log(peak.steepness / surface.scaling.spread)
        found = minimize_scalar(loss, bounds=(start - 1, start + 2.5), method="bounded")
        apart = sum(find_maximum("weibull", t, shape=math.exp(found.x))[1].value for t in whole)
        statistic, freedom = max(2 * (apart - peak.value), 0.0), len(parts) - 1
        return Fleet(statistic, chi_square_p(statistic, freedom), freedom, "likelihood-ratio")
    return None
