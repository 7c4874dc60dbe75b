"""The analysis of one group's lives."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from marram.distributions.names import FAMILY_NAMES, MIXTURE
from marram.errors import MarramError
from marram.lifedata.advice.cautions import life_cautions
from marram.lifedata.advice.verdict import ageing_of, bound_verdict, life_verdict
from marram.lifedata.analysis.bayesian import bayes_fit, bayes_table, members_of, shows_wear_out
from marram.lifedata.analysis.candidates import candidate, life_table, round_ages
from marram.lifedata.bayes.learning import Learner, Learnt
from marram.lifedata.bayes.prior import Knowledge
from marram.lifedata.data import Group, Lives
from marram.lifedata.exposure import exposure, scale_lower_bound
from marram.lifedata.goodness_of_fit.bootstrap import GoodnessOfFit, sample_count
from marram.lifedata.goodness_of_fit.homogeneity import compare_sources
from marram.lifedata.goodness_of_fit.normality_transforms import transforms
from marram.lifedata.nonparametric.descriptive import summarise, tally
from marram.lifedata.nonparametric.kaplan_meier import kaplan_meier, risk_table
from marram.lifedata.nonparametric.turnbull import turnbull
from marram.lifedata.parametric.confidence_bounds import ConfidenceBounds
from marram.lifedata.parametric.rank_regression import rank_regression
from marram.lifedata.parametric.selection import Selection, select_family, settles_family
from marram.lifedata.repairable.trend_tests import gap_trend
from marram.lifedata.result_types import Bounded, Candidate, GroupFit, Member


@dataclass(frozen=True)
class Options:
    """What was asked for."""

    family: str | None
    shape: float | None
    confidence: float
    at: tuple[float, ...]
    further: float | None
    unit: str
    knowledge: Knowledge
    method: str | None  # of rank regression
    is_brief: bool  # there are so many groups that families aren't compared

    def ages(self, usual: list[float]) -> Sequence[float]:
        """Return the ages of the survival table."""
        return self.at or (() if self.is_brief and not self.further else usual)


def without_fit(lives: Lives, options: Options) -> GroupFit:
    """Return what can be said of lives without fitting them."""
    mean = scale_lower_bound(lives, 1.0, options.confidence)
    shape = 1.0 if options.family == "exponential" else options.shape
    return GroupFit(
        lives.failures,
        lives.suspensions,
        exposure(lives),
        rate_bound=1 / mean if mean else None,
        scale_bound=None if shape is None else scale_lower_bound(lives, shape, options.confidence),
    )


def analyse_lives(group: Group, options: Options, learner: Learner) -> GroupFit:
    """Return the fits of a group's lives and all that goes with them, or raise MarramError."""
    lives, unit, confidence = group.lives, options.unit, options.confidence
    if lives is None:
        raise MarramError(
            "The records are histories of repairable machines, not lives.", "Add --repairable."
        )
    found = without_fit(lives, options)
    if not lives.failures and found.scale_bound:
        verdict = bound_verdict(found, options.shape or 1.0, unit, confidence)
        return replace(found, verdict=verdict, ageing="assumed")
    among = ("weibull", "exponential") if options.is_brief else FAMILY_NAMES
    try:
        selection = select_family(
            lives, options.family, options.shape, unit=unit, confidence=confidence, among=among
        )
    except MarramError as error:
        # With nothing else known, an estimate would be the default prior's alone.
        known = options.knowledge
        if options.family or not lives.oldest or not (known != Knowledge() or learner.shared):
            raise
        found = replace(found, refused=error.faults[0].cause, ageing="not_shown")
        selection = None
    if selection:
        found = _with_fits(found, group, selection, options)
    if options.family is None:
        is_settled = selection and settles_family(selection) and not options.knowledge.is_stated
        found = _with_bayes(found, learner.learn(group, options.knowledge), not is_settled, options)
    elif options.method:
        line = rank_regression(lives, options.family, options.method, unit)
        found = replace(found, rank_regression=line)
    found = replace(found, _confidence=confidence, _oldest=lives.oldest, _complete=lives.complete)
    cautions = list(life_cautions(found, lives, unit, confidence))
    return replace(
        found,
        verdict=life_verdict(found, unit, confidence, chosen=options.family is None),
        warnings=tuple(text for _, text in cautions),
        _topics=tuple(topic for topic, _ in cautions),
    )


def _with_fits(found: GroupFit, group: Group, selection: Selection, options: Options) -> GroupFit:
    lives, confidence = selection.fitter.lives, options.confidence
    failures = tally(lives.lower[lives.exact], lives.count[lives.exact])
    found, tester = _from_records_alone(found, selection, options)
    sketch = None if options.is_brief else selection.fitter.sketch
    bounds_by_fit = [ConfidenceBounds(fit, confidence, sketch) for fit in selection.fits]
    fits = tuple(candidate(selection, each, tester, options.unit) for each in bounds_by_fit)
    shape = None if options.shape else _weibull_shape(selection, fits, confidence)
    ageing = "assumed" if options.shape else ageing_of(shape)
    is_plain = fits[0].distribution != MIXTURE
    if ageing == "wears_out" and is_plain and not shows_wear_out(lives, confidence):
        ageing = "not_shown"
    ages = round_ages(selection.fits[0].distribution, lives.oldest).tolist()
    further, listed = options.further or ages[0], options.ages(ages)
    if lives.complete and options.family is None and tester:
        found = replace(found, transforms=transforms(failures, testable=not tester.obstacle))
    return replace(
        found,
        ageing=ageing,
        weibull_shape=shape,
        fits=fits,
        not_fitted=selection.not_fitted,
        summary=summarise(failures),
        further=further,
        life_table=life_table(bounds_by_fit[0], listed, further) if listed else (),
        fleet=compare_sources(group.sources),
        gap_trend=gap_trend(group.histories),
    )


def _with_bayes(found: GroupFit, learnt: Learnt, recommended: bool, options: Options) -> GroupFit:
    confidence, members = options.confidence, dict[str, Member]()
    ages = round_ages(learnt.life, learnt.oldest).tolist()
    further = options.further or found.further or ages[0]
    bayes = bayes_fit(learnt, recommended, confidence, options.unit)
    if listed := options.ages(ages):
        bayes = replace(bayes, life_table=bayes_table(learnt, listed, further, confidence))
    for some in learnt.group.members if found.failures else ():
        members |= members_of(some.names, *learnt.counts(some), confidence)
    return replace(found, bayes=bayes, members=members, further=further)


def _from_records_alone(
    found: GroupFit, selection: Selection, options: Options
) -> tuple[GroupFit, GoodnessOfFit | None]:
    """Add the survival curve that assumes no family, and return what tests fits against it."""
    lives = selection.fitter.lives
    if lives.bracketed.any():
        why = "There are no tests of fit, because some failure ages aren't known exactly."
        return replace(found, turnbull=turnbull(lives), p_values=why), None
    table = risk_table(lives)
    tester = GoodnessOfFit(selection.fitter, table)
    curve = kaplan_meier(table, tester.given_age, options.confidence)
    if options.is_brief:
        why = "With so many groups there are no tests of fit, unless --all-families is given."
        return replace(found, kaplan_meier=curve, p_values=why), None
    how = f"No p-values are given, because {tester.obstacle}."
    if tester.obstacle is None:
        how = (
            f"The p-values come from {sample_count(tester.size)} samples drawn from each fit, "
            "suspended like the records and fitted afresh. A fit with a threshold has none."
        )
    return replace(found, kaplan_meier=curve, p_values=how), tester


def _weibull_shape(
    selection: Selection, fits: tuple[Candidate, ...], confidence: float
) -> Bounded | None:
    if fits[0].distribution == MIXTURE:
        return fits[0].bounds["shape2"]
    for fit in fits:
        if fit.distribution == "weibull":
            return fit.bounds["shape"]
    weibull = selection.fitter.attempt("weibull")
    if weibull is None:
        return None
    return ConfidenceBounds(weibull, confidence, selection.fitter.sketch).parameters()["shape"]
