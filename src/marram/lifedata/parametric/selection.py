"""Fit the candidate families and choose one."""

import math
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from marram.distributions import Distribution
from marram.distributions.names import FAMILY_NAMES, MIXTURE, TITLES, base_of, has_threshold
from marram.distributions.origin import FEW_FAILURES
from marram.errors import MarramError
from marram.lifedata.data import Lives
from marram.lifedata.mle.estimation import FittedModel, estimate
from marram.lifedata.mle.mixture import estimate_mixture
from marram.lifedata.mle.newton import NoMaximum
from marram.lifedata.mle.terms import Terms
from marram.lifedata.mle.threshold import estimate_threshold
from marram.lifedata.parametric.validation import GIVE_SHAPE, has_spread, screen
from marram.wording import significant

NEGATIVE_SHARE = 0.01  # of lives below zero, beyond which a fit isn't recommended
FAILURES_FOR_SHAPE = 3  # to recommend more than a constant rate
FAILURES_FOR_THRESHOLD = 20  # to recommend a threshold
THRESHOLD_MARGIN = 4.0  # of AICc: a threshold clings to the first failure, which flatters it
MANY_FAILURES = 100  # from it, a prior would change nothing
AS_GOOD = 2.0  # a difference in AICc that means nothing
FAILURES_FOR_MIXTURE = 15
FAILURES_IN_POPULATION = 4  # fewer early or late failures are outliers, not a population


class Fitter:
    """Fits families to one set of lives, each at most once."""

    def __init__(self, lives: Lives, *, once: bool = False) -> None:
        self.lives, self.once = lives, once
        self.terms = Terms.of(lives)
        self._fits: dict[tuple[str, float | None], FittedModel] = {}

    @cached_property
    def sketch(self) -> Terms:
        """A few thousand terms with nearly the same likelihood."""
        return self.terms.sketch()

    @cached_property
    def size(self) -> int:
        """The number of lives that say anything."""
        return self.lives.failures + round(float(self.terms.survived.weight.sum()))

    def fit(self, family: str, shape: float | None = None) -> FittedModel:
        """Return the estimate of a family, or raise NoMaximum."""
        if (family, shape) not in self._fits:
            self._fits[family, shape] = self._estimate(family, shape)
        return self._fits[family, shape]

    def attempt(self, family: str) -> FittedModel | None:
        """Return the estimate of a family, or None if it has none."""
        try:
            return self.fit(family)
        except NoMaximum:
            return None

    def aicc(self, fit: FittedModel) -> float:
        """Return Akaike's criterion, corrected for small samples; infinite if too small."""
        k, spare = fit.estimated, self.size - fit.estimated - 1
        if spare <= 0:
            return math.inf
        return 2 * k - 2 * fit.log_likelihood + 2 * k * (k + 1) / spare

    def _estimate(self, family: str, shape: float | None) -> FittedModel:
        if family != "exponential" and shape is None and not has_spread(self.lives):
            raise NoMaximum("nothing is known to have outlived the first failure")
        if family == MIXTURE:
            return estimate_mixture(self.terms, self.sketch)
        if not has_threshold(family):
            if self.once:  # a sketch takes longer to make than it saves on a single family
                with suppress(NoMaximum):
                    return estimate(family, self.terms, self.terms.sample(), shape)
            return estimate(family, self.terms, self.sketch, shape)
        if self.lives.failures < 3:
            raise NoMaximum("a threshold needs at least 3 failures")
        self.fit(base_of(family))  # if that has no estimate, a third parameter won't give one
        return estimate_threshold(family, self.terms, self.sketch)


@dataclass(frozen=True)
class Selection:
    """The fits of one set of lives."""

    fitter: Fitter
    fits: list[FittedModel]  # the one to use, then the others by AICc
    objections: dict[str, str]  # why a fit isn't recommended, whatever its AICc
    not_fitted: dict[str, str]  # why a family has no estimate


def select_family(
    lives: Lives,
    family: str | None,
    shape: float | None = None,
    *,
    unit: str = "h",
    confidence: float = 0.95,
    among: tuple[str, ...] = FAMILY_NAMES,
) -> Selection:
    """Fit `family`, or if it is None choose `among` some, and a mixture if there is clearly one."""
    one_parameter = family == "exponential" or shape is not None
    lone = family is None and lives.failures == 1  # the exponential can still be offered
    screen(lives, needs_spread=not (one_parameter or lone), unit=unit, confidence=confidence)
    fitter = Fitter(lives, once=family is not None)
    fits, not_fitted = [], {}
    for name in among if family is None else (family,):
        try:
            fits.append(fitter.fit(name, shape))
        except NoMaximum as why:
            not_fitted[name] = str(why)
    if not fits:
        raise _refusal(family or "weibull", not_fitted)
    if family is not None:
        return Selection(fitter, fits, {}, {})
    fits.sort(key=lambda fit: (fitter.aicc(fit), fit.estimated))
    objections = _objections(fitter, fits)
    best = next((fit for fit in fits if fit.family not in objections), fits[0])
    if among == FAMILY_NAMES:
        best = _clear_mixture(fitter, best) or best
    return Selection(fitter, [best, *(f for f in fits if f is not best)], objections, not_fitted)


def _clear_mixture(fitter: Fitter, rival: FittedModel) -> FittedModel | None:
    """Return the mixture, if it beats the best family by 6 in BIC: strong evidence."""
    lives = fitter.lives
    mixture = fitter.attempt(MIXTURE) if lives.failures >= FAILURES_FOR_MIXTURE else None
    if mixture is None:
        return None
    penalty = (mixture.estimated - rival.estimated) * math.log(lives.failures)
    if 2 * (mixture.log_likelihood - rival.log_likelihood) < penalty + 6:
        return None
    share, *first = mixture.values[:3].tolist()
    ages, weights = fitter.sketch.failure_ages()
    own = Distribution("weibull", tuple(first)).log_pdf(ages) - mixture.distribution.log_pdf(ages)
    early = share * float(np.exp(own) @ weights)
    return mixture if min(early, lives.failures - early) >= FAILURES_IN_POPULATION else None


def _refusal(family: str, not_fitted: dict[str, str]) -> MarramError:
    plain = f"Fit it without the threshold, as {base_of(family)}."
    other = "Fit a single family." if family == MIXTURE else GIVE_SHAPE
    return MarramError(
        f"The {TITLES[family]} can't be fitted: {not_fitted[family]}.",
        plain if has_threshold(family) else other,
    )


def _objections(fitter: Fitter, fits: list[FittedModel]) -> dict[str, str]:
    failures = fitter.lives.failures
    found = {}
    for fit in fits:
        if fit.share_negative > NEGATIVE_SHARE:
            found[fit.family] = (
                f"it puts {significant(100 * fit.share_negative, 2)}% of lives below zero"
            )
        elif fit.estimated > 1 and failures < FAILURES_FOR_SHAPE:
            found[fit.family] = "there are too few failures to estimate a shape"
        elif has_threshold(fit.family) and failures < FAILURES_FOR_THRESHOLD:
            found[fit.family] = f"a threshold needs at least {FAILURES_FOR_THRESHOLD} failures"
        elif fit.threshold < 0:
            found[fit.family] = "its threshold is negative"
    sound = [fit for fit in fits if fit.family not in found]
    plain = min((fitter.aicc(f) for f in sound if not has_threshold(f.family)), default=math.inf)
    for fit in sound:
        if has_threshold(fit.family) and fitter.aicc(fit) > plain - THRESHOLD_MARGIN:
            found[fit.family] = "its threshold gains too little over a family without one"
    return found


def settles_family(selection: Selection) -> bool:
    """Say whether the records can choose a family. If not, a Bayesian Weibull serves better.

    An exponential is only a Weibull whose shape the records can't yet tell from 1.
    """
    fitter, best = selection.fitter, selection.fits[0]
    if not FEW_FAILURES <= fitter.lives.failures < MANY_FAILURES:
        return fitter.lives.failures >= MANY_FAILURES
    weibull = fitter.attempt("weibull")
    if weibull is None or weibull is best:
        return True
    return best.family != "exponential" and fitter.aicc(best) <= fitter.aicc(weibull) - AS_GOOD
