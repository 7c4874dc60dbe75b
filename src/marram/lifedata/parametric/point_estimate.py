"""The estimate alone, for scripts that fit many sets of lives."""

import numpy as np
from numpy.typing import ArrayLike

from marram.errors import MarramError
from marram.lifedata.data import Lives
from marram.lifedata.mle.estimation import FittedModel
from marram.lifedata.parametric.selection import Fitter, select_family
from marram.lifedata.parametric.validation import wanted_family
from marram.lifedata.result_types import LifeFit
from marram.lifedata.wording import study_line


def fit_life(
    times: ArrayLike,
    failed: ArrayLike | None = None,
    *,
    distribution: str | None = None,
    shape: float | None = None,
    counts: ArrayLike | None = None,
    entry: ArrayLike | None = None,
) -> LifeFit:
    """Return the distribution of lives that ended at `times`, in hours, without tests or tables.

    `failed` is true for a failure and false for a suspension; without it, all failed. `entry` is
    the age at which each came under watch. Without `distribution`, the recommended one is taken.
    """
    family = wanted_family(distribution, shape)
    try:
        lives = Lives.of(times, _flags(failed), counts, entry)
    except (TypeError, ValueError):
        raise MarramError(
            "The lives hold something that isn't a number.", "Give lists of plain numbers."
        ) from None
    selection = select_family(lives, family, shape)
    return life_fit(selection.fitter, selection.fits[0], "h")


def _flags(failed: ArrayLike | None) -> ArrayLike | None:
    flags = np.asarray(failed)
    if failed is None or flags.dtype == bool or np.isin(flags, (0, 1)).all():
        return failed
    raise MarramError(
        "`failed` holds something other than true and false.",
        "Give True or 1 for a failure, and False or 0 for a suspension.",
    )


def life_fit(fitter: Fitter, fit: FittedModel, unit: str) -> LifeFit:
    """Return an estimate as it is published. An exponential is given by its rate."""
    values = dict(zip(fit.names, fit.values.tolist(), strict=True))
    errors = dict(zip(fit.names, np.sqrt(fit.covariance.diagonal()).tolist(), strict=True))
    if fit.is_exponential:
        mean = values.pop("mean")
        values = {"rate": 1 / mean, **values}
        errors = {"rate": errors.pop("mean") / mean / mean, **errors}
    line = study_line(fit.distribution, unit)
    return LifeFit(fit.family, values, errors, fit.log_likelihood, fitter.aicc(fit), line, fit)
