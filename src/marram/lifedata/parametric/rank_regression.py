"""Rank regression: the straight line through a probability plot, as Weibull++ draws it."""

import math

import numpy as np

from marram.distributions import Distribution
from marram.distributions.distribution import LOG_FAMILIES, STANDARD_FORMS
from marram.distributions.names import TITLES
from marram.errors import MarramError
from marram.lifedata.data import Array, Lives
from marram.lifedata.result_types import RankRegression
from marram.lifedata.wording import study_line

MOST_RANKED = 5_000_000  # failures
FAMILIES = tuple(family for family in STANDARD_FORMS if family != "exponential")
_METHODS = {"mle": None, "rrx": "rrx", "rry": "rry", "rank_regression": "rrx"}
_USE_LIKELIHOOD = "Use maximum likelihood: leave out --method."


def wanted_method(method: str | None, family: str | None, shape: float | None) -> str | None:
    """Return `rrx` or `rry`, or None for maximum likelihood."""
    word = "_".join((method or "mle").lower().replace("-", " ").split())
    if word not in _METHODS:
        remedy = "Use mle, or rank regression: rrx (X on Y) or rry (Y on X)."
        raise MarramError(f'"{method}" isn\'t a method of fitting.', remedy)
    if _METHODS[word] and (shape is not None or family not in (None, *FAMILIES)):
        what = "a given shape" if shape is not None else f"the {TITLES[family or '']}"
        raise MarramError(f"Rank regression can't fit {what}.", _USE_LIKELIHOOD)
    return _METHODS[word]


def median_ranks(lives: Lives) -> tuple[Array, Array]:
    """Return each failure's age, and Benard's share failed from Johnson's adjusted rank."""
    order = np.lexsort((lives.suspended, lives.lower))
    counts, failed = np.round(lives.count[order]), lives.exact[order]
    total, repeats = counts.sum(), counts[failed].astype(int)
    ahead = np.repeat((counts.cumsum() - counts)[failed], repeats)
    ahead += np.arange(repeats.sum()) - np.repeat(repeats.cumsum() - repeats, repeats)
    # Each failure takes an equal part of the ranks that are left.
    ranks = (total + 1) * -np.expm1(np.log1p(-1 / (total - ahead + 1)).cumsum())
    return np.repeat(lives.lower[order][failed], repeats), (ranks - 0.3) / (total + 0.4)


def rank_regression(lives: Lives, family: str, method: str, unit: str) -> RankRegression:
    """Return the least-squares line, or raise MarramError."""
    if lives.bracketed.any() or lives.entry.any():
        cause = "Rank regression needs every life watched from new, and each failure's exact age."
        raise MarramError(cause, _USE_LIKELIHOOD)
    if lives.failures > MOST_RANKED:
        cause = f"Rank regression is limited to {MOST_RANKED:,} failures."
        raise MarramError(cause, _USE_LIKELIHOOD)
    ages, shares = median_ranks(lives)
    if not ages.size or ages[0] == ages[-1]:
        raise MarramError("Rank regression needs failures at two ages or more.", _USE_LIKELIHOOD)
    x = np.log(ages) if family in LOG_FAMILIES else ages
    y = STANDARD_FORMS[family].z_quantile(shares)
    (xx, xy), (_, yy) = np.cov(x, y).tolist()
    spread = xy / yy if method == "rrx" else xx / xy
    location = float(x.mean() - spread * y.mean())
    values = (
        (1 / spread, math.exp(min(location, 600))) if family == "weibull" else (location, spread)
    )
    life, correlation = Distribution(family, values), xy / math.sqrt(xx * yy)
    line = study_line(life, unit)
    return RankRegression(family, method, life.named_parameters(), correlation, line, life)
