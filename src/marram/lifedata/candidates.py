"""Each fit with its bounds and tests, and the table of what the first one says."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from marram.lifedata.bounds import Bounder
from marram.lifedata.choice import Choice, Fitter
from marram.lifedata.data import Array, Lives
from marram.lifedata.fitted import Fitted
from marram.lifedata.fleet import chi_square_p
from marram.lifedata.goodness import Tester
from marram.lifedata.names import base_of, has_threshold
from marram.lifedata.quick import life_fit
from marram.lifedata.result_types import AtAge, Candidate, Significance

B_LIVES = (1, 5, 10, 25, 50, 75, 90)


def candidate(choice: Choice, bounder: Bounder, tester: Tester | None, unit: str) -> Candidate:
    """Return the fit that `bounder` holds, with everything that is reported of it."""
    fit = bounder.fit
    ages = bounder.quantiles(np.array(B_LIVES) / 100)
    tests: dict[str, Any] = tester.figures(fit) if tester else {}
    return Candidate(
        **vars(life_fit(choice.fitter, fit, unit)),
        **tests,
        bounds=bounder.parameters(),
        mean_life=bounder.mean(),
        b_lives={f"B{share}": age for share, age in zip(B_LIVES, ages, strict=True)},
        share_negative=fit.share_negative,
        objection=choice.objections.get(fit.family),
        threshold_test=_threshold_test(choice.fitter, fit),
    )


def _threshold_test(fitter: Fitter, fit: Fitted) -> Significance | None:
    """Return the likelihood-ratio test of the fit against its family without a threshold."""
    plain = fitter.attempt(base_of(fit.family)) if has_threshold(fit.family) else None
    if plain is None:
        return None
    statistic = max(2 * (fit.log_likelihood - plain.log_likelihood), 0.0)
    # An exponential's threshold is the first failure, and then the statistic is χ² with 2.
    freedom = 2 if fit.is_exponential and not fitter.lives.bracketed.any() else 1
    return Significance(statistic, chi_square_p(statistic, freedom), freedom)


def round_ages(fit: Fitted, lives: Lives) -> Array:
    """Return about ten round ages, as far as nearly all have failed or the records reach."""
    oldest = lives.oldest
    late = float(fit.quantile(np.array(0.99)))
    reach = min(late, 1.5 * oldest) if late > 0 else oldest
    power = 10.0 ** math.floor(math.log10(reach / 12))
    step = next(power * factor for factor in (1, 2, 5, 10) if 14 * power * factor >= reach)
    return np.array([float(f"{step * k:.6g}") for k in range(1, math.ceil(reach / step) + 1)])


def life_table(bounder: Bounder, ages: Sequence[float], further: float) -> tuple[AtAge, ...]:
    """Return survival, hazard, conditional reliability and mean residual life at `ages`."""
    times, life = np.array(ages, dtype=float), bounder.fit.distribution
    rows = zip(
        times.tolist(),
        bounder.survival(times),
        life.hazard(times).tolist(),
        bounder.conditional(times, further),
        [None if math.isnan(x) else x for x in residual_life(bounder.fit, times).tolist()],
        strict=True,
    )
    return tuple(AtAge(*row) for row in rows)


@np.errstate(all="ignore")
def residual_life(fit: Fitted, ages: Array) -> Array:
    """Return the mean life left at `ages`; NaN where so few survive that rounding would rule."""
    life = fit.distribution
    survival = life.sf(ages)
    left = (life.integrated_sf(math.inf) - life.integrated_sf(ages)) / survival
    return np.where(survival > 1e-9, left, np.nan)
