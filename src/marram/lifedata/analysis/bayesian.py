"""The Bayesian part of a group's result, and the calibrated test of wear-out."""

from collections.abc import Sequence

import numpy as np

from marram.lifedata.bayes.learning import Learnt
from marram.lifedata.bayes.posterior import posterior
from marram.lifedata.bayes.prior import Belief, Prior
from marram.lifedata.bayes.rates import SharedRates
from marram.lifedata.data import Array, Lives
from marram.lifedata.result_types import BayesAtAge, BayesFit, Member, Range, StatedPrior
from marram.lifedata.wording import study_line

_NEEDS_NO_CORRECTION = 1000  # failures


def ranges(draws: Array, confidence: float) -> list[Range]:
    """Return the median and the bounds of each row of equally likely draws."""
    tail, last = (1 - confidence) / 2, draws.shape[1] - 1
    places = np.clip(np.array([0.5, tail, 1 - tail]) * draws.shape[1] - 0.5, 0, last)
    ordered = np.sort(draws)
    ends = ordered[:, np.floor(places).astype(int)] + ordered[:, np.ceil(places).astype(int)]
    return [Range(*row) for row in (ends / 2).tolist()]


def bayes_fit(learnt: Learnt, recommended: bool, confidence: float, unit: str) -> BayesFit:
    sample, prior = learnt.posterior.sample, learnt.posterior.prior
    figures = [*sample.parameters, sample.quantile(0.1), sample.quantile(0.5), sample.mean()]
    shape, scale, b10, median, mean = ranges(np.array(figures), confidence)
    shapes, ages = (Range(belief.median, *belief.range) for belief in (prior.shape, prior.age))
    return BayesFit(
        *(recommended, learnt.life.named_parameters(), shape, scale, b10, median, mean, ()),
        StatedPrior(prior.statement(unit), shapes, prior.share, ages),
        study_line(learnt.life, unit, digits=3),
        learnt,
    )


def bayes_table(
    learnt: Learnt, ages: Sequence[float], further: float, confidence: float
) -> tuple[BayesAtAge, ...]:
    sample, times = learnt.posterior.sample, np.array(ages, float)[:, None]
    now, later = sample.log_sf(times), sample.log_sf(times + further)
    with np.errstate(invalid="ignore"):
        columns = (ranges(np.nan_to_num(np.exp(each)), confidence) for each in (now, later - now))
        return tuple(map(BayesAtAge, ages, *columns))


def members_of(
    names: Sequence[str], failures: Array, expected: Array, confidence: float
) -> dict[str, Member]:
    rates = SharedRates.relative(failures, expected).ranges(confidence)
    rows = zip(names, failures.tolist(), expected.tolist(), rates, strict=True)
    return {name: Member(round(count), due, rate) for name, count, due, rate in rows}


def shows_wear_out(lives: Lives, confidence: float) -> bool:
    """Say whether the shape is above 1, allowing for how much a few failures overstate it.

    With flat priors on the logarithms, the posterior chance of a shape below 1 is the exact
    conditional p-value of a complete sample. With suspensions it errs towards caution.
    """
    if not 2 < lives.failures < _NEEDS_NO_CORRECTION:
        return lives.failures > 2
    flat = Prior(Belief(1.0, 10.0), Belief(lives.oldest, 30.0))
    return posterior(lives, flat).chance_of_shape_above(1.0) > (1 + confidence) / 2
