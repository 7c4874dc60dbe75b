"""The analysis of one group's lives."""

from dataclasses import dataclass, replace

from marram.errors import MarramError
from marram.lifedata.advice.cautions import life_cautions
from marram.lifedata.advice.verdict import ageing_of, bound_verdict, life_verdict
from marram.lifedata.analysis.candidates import candidate, life_table, round_ages
from marram.lifedata.data import Group, Lives
from marram.lifedata.exposure import exposure, scale_lower_bound
from marram.lifedata.goodness_of_fit.bootstrap import GoodnessOfFit, sample_count
from marram.lifedata.goodness_of_fit.homogeneity import compare_sources
from marram.lifedata.goodness_of_fit.normality_transforms import transforms
from marram.lifedata.nonparametric.descriptive import find_outliers, summarise, tally
from marram.lifedata.nonparametric.kaplan_meier import kaplan_meier, risk_table
from marram.lifedata.nonparametric.turnbull import turnbull
from marram.lifedata.parametric.confidence_bounds import ConfidenceBounds
from marram.lifedata.parametric.selection import Selection, select_family
from marram.lifedata.repairable.trend_tests import gap_trend
from marram.lifedata.result_types import Bounded, Candidate, GroupFit


@dataclass(frozen=True)
class Options:
    """What was asked for."""

    family: str | None
    shape: float | None
    confidence: float
    at: tuple[float, ...]
    further: float | None
    unit: str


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


def analyse_lives(group: Group, options: Options) -> GroupFit:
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
    selection = select_family(
        lives, options.family, options.shape, unit=unit, confidence=confidence
    )
    failures = tally(lives.lower[lives.exact], lives.count[lives.exact])
    found, tester = _from_records_alone(found, selection, confidence)
    bounds_by_fit = [
        ConfidenceBounds(fit, confidence, selection.fitter.sketch) for fit in selection.fits
    ]
    fits = tuple(candidate(selection, each, tester, unit) for each in bounds_by_fit)
    shape = None if options.shape else _weibull_shape(selection, fits, confidence)
    ages = round_ages(selection.fits[0], lives).tolist()
    further = options.further or ages[0]
    if lives.complete and options.family is None and tester:
        found = replace(found, transforms=transforms(failures, testable=not tester.obstacle))
    found = replace(
        found,
        ageing="assumed" if options.shape else ageing_of(shape),
        weibull_shape=shape,
        fits=fits,
        not_fitted=selection.not_fitted,
        summary=summarise(failures),
        further=further,
        life_table=life_table(bounds_by_fit[0], options.at or ages, further),
        fleet=compare_sources(group.sources),
        gap_trend=gap_trend(group.histories),
        _confidence=confidence,
        _oldest=lives.oldest,
        _complete=lives.complete,
    )
    return replace(
        found,
        verdict=life_verdict(found, unit, confidence, chosen=options.family is None),
        warnings=tuple(
            life_cautions(found, lives, find_outliers(lives, failures), unit, confidence)
        ),
    )


def _from_records_alone(
    found: GroupFit, selection: Selection, confidence: float
) -> tuple[GroupFit, GoodnessOfFit | None]:
    """Add the survival curve that assumes no family, and return what tests fits against it."""
    lives = selection.fitter.lives
    if lives.bracketed.any():
        why = "There are no tests of fit, because some failure ages aren't known exactly."
        return replace(found, turnbull=turnbull(lives), p_values=why), None
    table = risk_table(lives)
    tester = GoodnessOfFit(selection.fitter, table)
    how = f"No p-values are given, because {tester.obstacle}."
    if tester.obstacle is None:
        how = (
            f"The p-values come from {sample_count(tester.size)} samples drawn from each fit, "
            "suspended like the records and fitted afresh. A fit with a threshold has none."
        )
    curve = kaplan_meier(table, tester.given_age, confidence)
    return replace(found, kaplan_meier=curve, p_values=how), tester


def _weibull_shape(
    selection: Selection, fits: tuple[Candidate, ...], confidence: float
) -> Bounded | None:
    for fit in fits:
        if fit.distribution == "weibull":
            return fit.bounds["shape"]
    weibull = selection.fitter.attempt("weibull")
    if weibull is None:
        return None
    return ConfidenceBounds(weibull, confidence, selection.fitter.sketch).parameters()["shape"]
