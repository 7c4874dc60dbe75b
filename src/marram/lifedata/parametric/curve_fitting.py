"""One distribution that stands for a known curve, such as a whole system's."""

from contextlib import suppress

import numpy as np
from numpy.typing import ArrayLike

from marram.distributions import Distribution
from marram.distributions.names import FAMILY_NAMES, has_threshold
from marram.errors import MarramError
from marram.lifedata.data import Lives
from marram.lifedata.mle.estimation import estimate
from marram.lifedata.mle.newton import NoMaximum
from marram.lifedata.mle.terms import Terms


def fit_curve(times: ArrayLike, cdf: ArrayLike) -> tuple[Distribution, float]:
    """Return the distribution nearest to `cdf` at the ascending `times`, and the largest gap.

    The parameters are those that endless lives drawn from the curve would give. The family with
    the smallest gap is taken, and a later one must be clearly better to win.
    """
    ages, shares = np.asarray(times, dtype=float), np.asarray(cdf, dtype=float)
    ages, shares = ages[ages > 0], np.maximum.accumulate(np.clip(shares[ages > 0], 0, 1))
    weights = np.diff(shares, prepend=0.0, append=1.0)
    weights[weights < 1e-14] = 0
    lives = Lives.between(np.append(0.0, ages), np.append(ages, np.inf), 1e4 * weights)
    plain = [name for name in FAMILY_NAMES if not has_threshold(name) and name != "exponential"]
    best: tuple[Distribution, float] | None = None
    for name in ["exponential", *plain] if lives.bracketed.any() else ():
        with suppress(NoMaximum):
            fit = estimate(name, Terms.of(lives))
            gap = float(np.abs(np.expm1(fit.log_sf(ages)) + shares).max())
            if fit.share_negative < 1e-3 and (best is None or gap < best[1] - 1e-6):
                best = fit.distribution, gap
    if best is None:
        raise MarramError("No distribution fits the curve.", "It must rise between the times.")
    return best
