"""Each fit with its bounds and tests, and the table of what the first one says."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from marram.distributions import Distribution
from marram.distributions.names import MIXTURE, base_of, has_threshold
from marram.lifedata.data import Array
from marram.lifedata.goodness_of_fit.bootstrap import GoodnessOfFit
from marram.lifedata.goodness_of_fit.homogeneity import chi_square_p
from marram.lifedata.mle.estimation import FittedModel
from marram.lifedata.parametric.confidence_bounds import ConfidenceBounds
from marram.lifedata.parametric.point_estimate import life_fit
from marram.lifedata.parametric.selection import Fitter, Selection
from marram.lifedata.result_types import AtAge, Candidate, Significance

B_LIVES = (1, 5, 10, 25, 50, 75, 90)


def candidate(
    selection: Selection, bounds: ConfidenceBounds, tester: GoodnessOfFit | None, unit: str
) -> Candidate:
    """Return the fit that `bounds` holds, with everything that is reported of it."""
    fit = bounds.fit
    ages = bounds.quantiles(np.array(B_LIVES) / 100)
    tests: dict[str, Any] = tester.figures(fit) if tester and fit.family != MIXTURE else {}
    return Candidate(
        **vars(life_fit(selection.fitter, fit, unit)),
        **tests,
        bounds=bounds.parameters(),
        mean_life=bounds.mean(),
        b_lives={f"B{share}": age for share, age in zip(B_LIVES, ages, strict=True)},
        share_negative=fit.share_negative,
        objection=selection.objections.get(fit.family),
        threshold_test=_threshold_test(selection.fitter, fit),
    )


def _threshold_test(fitter: Fitter, fit: FittedModel) -> Significance | None:
    """Return the likelihood-ratio test of the fit against its family without a threshold."""
    plain = fitter.attempt(base_of(fit.family)) if has_threshold(fit.family) else None
    if plain is None:
        return None
    statistic = max(2 * (fit.log_likelihood - plain.log_likelihood), 0.0)
    # An exponential's threshold is the first failure, and then the statistic is χ² with 2.
    freedom = 2 if fit.is_exponential and not fitter.lives.bracketed.any() else 1
    return Significance(statistic, chi_square_p(statistic, freedom), freedom)


def round_ages(life: Distribution, oldest: float) -> Array:
    """Return about ten round ages, as far as nearly all have failed or the records reach."""
    late = float(life.quantile(0.99))
    reach = min(late, 1.5 * oldest) if late > 0 else oldest
    power = 10.0 ** math.floor(math.log10(reach / 12))
    step = next(power * factor for factor in (1, 2, 5, 10) if 14 * power * factor >= reach)
    return np.array([float(f"{step * k:.6g}") for k in range(1, math.ceil(reach / step) + 1)])


def life_table(
    bounds: ConfidenceBounds, ages: Sequence[float], further: float
) -> tuple[AtAge, ...]:
    """Return survival, hazard, conditional reliability and mean residual life at `ages`."""
    times, life = np.array(ages, dtype=float), bounds.fit.distribution
    rows = zip(
        times.tolist(),
        bounds.survival(times),
        life.hazard(times).tolist(),
        bounds.conditional(times, further),
        [None if math.isnan(x) else x for x in residual_life(bounds.fit, times).tolist()],
        strict=True,
    )
    return tuple(AtAge(*row) for row in rows)


@np.errstate(all="ignore")
def residual_life(fit: FittedModel, ages: Array) -> Array:
    """Return the mean life left at `ages`; NaN where so few survive that rounding would rule."""
    life = fit.distribution
    survival = life.sf(ages)
    left = (life.integrated_sf(math.inf) - life.integrated_sf(ages)) / survival
    return np.where(survival > 1e-9, left, np.nan)
