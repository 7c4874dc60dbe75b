"""The one distribution that a study takes from a group of records, with its origin."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace

from marram.distributions import Distribution, FitOrigin
from marram.distributions.origin import FEW_FAILURES
from marram.errors import MarramError
from marram.lifedata.bayes.learning import NO_LIVES, Learner
from marram.lifedata.bayes.posterior import SUMMARY_DRAWS, central_life
from marram.lifedata.bayes.prior import Knowledge
from marram.lifedata.data import Group
from marram.lifedata.exposure import exposure
from marram.lifedata.parametric.selection import select_family, settles_family
from marram.lifedata.parametric.validation import wanted_family

_ALL_FAILED = 0.15  # a share that outlives the records, below which they show the whole life


@dataclass(frozen=True)
class Asked:
    """What a study says of a fit, besides where its records are."""

    family: str | None
    shape: float | None
    is_life: bool  # rather than a repair time, say, for which the prior isn't meant
    member: str | None
    knowledge: Knowledge


def study_life(
    learner: Learner, group: Group, asked: Asked
) -> tuple[Distribution, tuple[str, ...]]:
    """Return the distribution, and the warnings about its prior."""
    lives, family = group.lives or NO_LIVES, wanted_family(asked.family, asked.shape)
    origin = FitOrigin(
        "", None, lives.failures, lives.suspensions, not family, None, exposure(lives)
    )
    selection = None
    if family or not asked.is_life:
        selection = select_family(lives, family, asked.shape)
    elif lives.failures >= FEW_FAILURES and not (asked.knowledge.is_stated or asked.member):
        with suppress(MarramError):  # what a prior can't mend either is refused below
            compared = select_family(lives, None)
            selection = compared if settles_family(compared) else None
    if selection:
        fit = selection.fits[0]
        life, covariance = fit.distribution, tuple(map(tuple, fit.covariance.tolist()))
        # If the study itself says that the failure rate never rises, no age is unknown ground.
        is_told = family == "exponential" or (asked.shape or math.inf) <= 1
        reach = math.inf if is_told else _reach(life, lives.oldest)
        origin = replace(origin, covariance=covariance, reach=reach, assumes_no_wear=is_told)
        return replace(life, origin=origin), ()
    learnt = learner.learn(group, asked.knowledge)
    life, prior = learnt.life, learnt.posterior.prior.statement("h")
    origin = replace(origin, prior=prior, posterior=learnt.posterior)
    if asked.member:
        own = learnt.of_member(asked.member)
        sample = Distribution("weibull", tuple(own.draws(SUMMARY_DRAWS).T))
        life, origin = central_life(sample, learnt.oldest), replace(origin, posterior=own)
    reach = _reach(life, learnt.oldest) if lives.failures else learnt.oldest
    return replace(life, origin=replace(origin, reach=reach)), learnt.warnings


def _reach(life: Distribution, oldest: float) -> float:
    return math.inf if life.sf(oldest) < _ALL_FAILED else oldest
