"""The analysis of one group's lives."""

from dataclasses import dataclass, replace

from marram.errors import MarramError
from marram.lifedata.bounds import Bounder
from marram.lifedata.candidates import candidate, life_table, round_ages
from marram.lifedata.cautions import life_cautions
from marram.lifedata.choice import Choice, choose
from marram.lifedata.data import Group, Lives
from marram.lifedata.exposure import exposure, least_scale
from marram.lifedata.fleet import compare_sources
from marram.lifedata.goodness import Tester, sample_count
from marram.lifedata.kaplan_meier import kaplan_meier, risk_table
from marram.lifedata.result_types import Bounded, Candidate, GroupFit
from marram.lifedata.summary import strays, summarise, tally
from marram.lifedata.transforms import transforms
from marram.lifedata.trends import gap_trend
from marram.lifedata.turnbull import turnbull
from marram.lifedata.verdict import ageing_of, bound_verdict, life_verdict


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
    mean = least_scale(lives, 1.0, options.confidence)
    shape = 1.0 if options.family == "exponential" else options.shape
    return GroupFit(
        lives.failures,
        lives.suspensions,
        exposure(lives),
        rate_bound=1 / mean if mean else None,
        scale_bound=None if shape is None else least_scale(lives, shape, options.confidence),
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
    choice = choose(lives, options.family, options.shape, unit=unit, confidence=confidence)
    failures = tally(lives.lower[lives.exact], lives.count[lives.exact])
    found, tester = _from_records_alone(found, choice, confidence)
    bounders = [Bounder(fit, confidence, choice.fitter.sketch) for fit in choice.fits]
    fits = tuple(candidate(choice, bounder, tester, unit) for bounder in bounders)
    shape = None if options.shape else _weibull_shape(choice, fits, confidence)
    ages = round_ages(choice.fits[0], lives).tolist()
    further = options.further or ages[0]
    if lives.complete and options.family is None and tester:
        found = replace(found, transforms=transforms(failures, testable=not tester.obstacle))
    found = replace(
        found,
        ageing="assumed" if options.shape else ageing_of(shape),
        weibull_shape=shape,
        fits=fits,
        not_fitted=choice.not_fitted,
        summary=summarise(failures),
        further=further,
        life_table=life_table(bounders[0], options.at or ages, further),
        fleet=compare_sources(group.sources),
        gap_trend=gap_trend(group.histories),
        _confidence=confidence,
        _oldest=lives.oldest,
        _complete=lives.complete,
    )
    return replace(
        found,
        verdict=life_verdict(found, unit, confidence, chosen=options.family is None),
        warnings=tuple(life_cautions(found, lives, strays(lives, failures), unit, confidence)),
    )


def _from_records_alone(
    found: GroupFit, choice: Choice, confidence: float
) -> tuple[GroupFit, Tester | None]:
    """Add the survival curve that assumes no family, and return what tests fits against it."""
    lives = choice.fitter.lives
    if lives.bracketed.any():
        why = "There are no tests of fit, because some failure ages aren't known exactly."
        return replace(found, turnbull=turnbull(lives), p_values=why), None
    table = risk_table(lives)
    tester = Tester(choice.fitter, table)
    how = f"No p-values are given, because {tester.obstacle}."
    if tester.obstacle is None:
        how = (
            f"The p-values come from {sample_count(tester.size)} samples drawn from each fit, "
            "suspended like the records and fitted afresh. A fit with a threshold has none."
        )
    curve = kaplan_meier(table, tester.given_age, confidence)
    return replace(found, kaplan_meier=curve, p_values=how), tester


def _weibull_shape(
    choice: Choice, fits: tuple[Candidate, ...], confidence: float
) -> Bounded | None:
    for fit in fits:
        if fit.distribution == "weibull":
            return fit.bounds["shape"]
    weibull = choice.fitter.attempt("weibull")
    if weibull is None:
        return None
    return Bounder(weibull, confidence, choice.fitter.sketch).parameters()["shape"]
