"""What a reader should know before relying on a fit."""

from collections.abc import Iterator

from marram.distributions import Distribution
from marram.distributions.names import MIXTURE, TITLES, base_of, has_threshold
from marram.distributions.origin import FEW_FAILURES
from marram.lifedata.advice.verdict import SIGNIFICANT, hazard_peak
from marram.lifedata.data import Array, Group, Lives
from marram.lifedata.goodness_of_fit.bootstrap import TIED
from marram.lifedata.goodness_of_fit.homogeneity import compare_sources
from marram.lifedata.nonparametric.descriptive import find_outliers, tally
from marram.lifedata.parametric.selection import AS_GOOD, NEGATIVE_SHARE
from marram.lifedata.repairable.trend_tests import gap_trend
from marram.lifedata.result_types import Candidate, Fleet, GroupFit, Significance
from marram.lifedata.wording import amount, p_text, percent
from marram.wording import counted, listed, significant

FAR_BEYOND = 0.25  # with no more than this share failed by the oldest age, the mean is a guess


Caution = tuple[str, str]  # one of `triage.TOPICS`, and the text


def life_cautions(group: GroupFit, lives: Lives, unit: str, confidence: float) -> Iterator[Caution]:
    """Yield the warnings for a group that has a life, the gravest first."""
    yield from _of_the_records(lives, group.gap_trend, group.fleet, unit)
    if bayes := group.bayes:
        yield from (("prior", text) for text in bayes._learnt.warnings)
    if group.failures < FEW_FAILURES:
        yield "few", _few(group, unit, confidence)
    if bayes and bayes.recommended:
        for weibull in (fit for fit in group.fits if fit.distribution == "weibull"):
            yield from _poor_fit(weibull)
        yield from _far_beyond(bayes._learnt.life, lives, unit)
    elif group.fits:
        yield from _of_the_first(group, lives, unit)
    if group.fits and not (group._leading_bayes and group.failures < FEW_FAILURES):
        yield from _of_the_others(group)
    curve = group.kaplan_meier or group.turnbull
    if curve and 0 in curve.survival and curve.time[curve.survival.index(0)] < lives.lower.max():
        text = (
            "The survival curve from the records falls to zero too soon, because everything under "
            "watch failed before the older items came under watch. The fits aren't affected."
        )
        yield "curve", text


def study_cautions(group: Group, life: Distribution) -> Iterator[Caution]:
    """Yield the warnings that a study needs when it fits a file itself. They are quick to find."""
    if (lives := group.lives) is None:
        return
    yield from _of_the_records(
        lives, gap_trend(group.histories), compare_sources(group.sources), "h"
    )
    if life.origin and life.origin.posterior:
        return  # results state its prior, and advice allows for its doubt
    yield from _far_beyond(life, lives, "h")
    if life.doubt and life.doubt.assumes_no_wear and lives.failures < FEW_FAILURES:
        text = (
            "This life is given as one that never wears out, so no overhaul can seem to pay. With "
            f"only {counted(lives.failures, 'failure')}, the records are too few to show that. "
            'Leave out "type" and "shape" to keep it open.'
        )
        yield "assumed", text
        return
    if lives.failures < FEW_FAILURES:
        text = (
            f"This life is fitted to only {counted(lives.failures, 'failure')}. "
            "Run marram fit on the file to see its bounds."
        )
        yield "few", text


def _of_the_records(
    lives: Lives, trend: Significance | None, fleet: Fleet | None, unit: str
) -> Iterator[Caution]:
    if lives.failures:
        far = find_outliers(lives, tally(lives.lower[lives.exact], lives.count[lives.exact]))
        if far.size:
            yield "outliers", _outliers(far, unit)
    yield from (("trend", text) for text in _trend(trend))
    if fleet and fleet.p_value < SIGNIFICANT:
        yield "fleet", fleet_caution(fleet, "sources")


def _trend(trend: Significance | None) -> Iterator[str]:
    if trend and trend.p_value < SIGNIFICANT:
        yield (
            "The work orders show a trend: the times between failures "
            f"{'shorten' if trend.statistic > 0 else 'lengthen'} ({p_text(trend.p_value)}). A life "
            "distribution hides that, since it takes each repair to be as good as new. "
            "Analyse them with marram fit --repairable."
        )


def _outliers(far: Array, unit: str) -> str:
    ends = far if far.size <= 4 else far[[0, -1]]
    ages = [amount(age, unit, 9) for age in ends.tolist()]
    if far.size == 1:
        found = f"The life of {ages[0]} is an outlier"
    elif far.size <= 4:
        found = f"The lives of {listed(ages)} are outliers"
    else:
        found = f"{far.size:,} ages, from {ages[0]} to {ages[1]}, are outliers"
    return f"{found}, far from the rest. Check the records: every life is kept in the fit."


def fleet_caution(fleet: Fleet, noun: str) -> str:
    """Return the warning that pooled sources differ, naming the one that fails most."""
    excess = {
        name: (source.failures - source.expected) / source.expected**0.5
        for name, source in fleet.sources.items()
        if source.expected
    }
    worst = ""
    if excess:
        name = max(excess, key=excess.__getitem__)
        source = fleet.sources[name]
        worst = (
            f' "{name}" had {counted(source.failures, "failure")} where '
            f"{significant(source.expected or 0, 3)} would be its share."
        )
    return (
        f"The {len(fleet.sources):,} {noun} differ ({fleet.method} test, {p_text(fleet.p_value)}), "
        f"so one pooled fit may describe none of them.{worst} Consider fitting them apart."
    )


def _few(group: GroupFit, unit: str, confidence: float) -> str:
    text = f"With only {counted(group.failures, 'failure')}, too few for a firm fit, "
    text = text if group.failures else "With no failures, "
    text += "go by the bounds."
    if group._leading_bayes:
        return (
            f"{text} The prior counts for much: if you know the shape or the life, give your own."
        )
    if group.ageing == "assumed" or not group.rate_bound:
        return text
    return (
        f"{text} A constant failure rate would be at most {significant(group.rate_bound)} per "
        f"{unit or 'unit'} ({percent(confidence)} confidence). If you know the Weibull shape from "
        "similar equipment, give it with --shape."
    )


def _poor_fit(fit: Candidate) -> Iterator[Caution]:
    title = TITLES[fit.distribution]
    if fit.anderson_darling_p is not None and fit.anderson_darling_p < SIGNIFICANT:
        text = (
            f"The {title} fits the records poorly (Anderson–Darling "
            f"{p_text(fit.anderson_darling_p, at_most=True)}). Look at its probability plot: a "
            "bend often means that several failure modes are mixed."
        )
        yield "poor fit", text


def _of_the_first(group: GroupFit, lives: Lives, unit: str) -> Iterator[Caution]:
    best = group.fits[0]
    title = TITLES[best.distribution]
    yield from _poor_fit(best)
    if TIED in (group.p_values or ""):
        text = (
            "Many failures share an age, so the fit can't be tested: look at its probability plot. "
            "If they were found at inspections, give each as an interval between two ages."
        )
        yield "ties", text
    peak = hazard_peak(best) if group.ageing == "wears_out" else None
    if peak is not None and peak < best.b_lives["B50"].value:
        text = (
            f"By the {title}, the failure rate falls again after about {amount(peak, unit, 2)}, "
            "so overhauls may help less than the Weibull shape suggests."
        )
        yield "falls again", text
    if best.share_negative > NEGATIVE_SHARE:
        text = (
            f"The {title} gives negative lives: {significant(100 * best.share_negative, 2)}% of "
            "them. A study leaves those out, so its mean life will be longer than the one given "
            "here."
        )
        yield "negative", text
    if has_threshold(best.distribution):
        text = (
            "A threshold is hard to estimate, so this fit's bounds are rough, above all at early "
            "ages. Don't rely on there being no failures before it."
        )
        yield "threshold", text
    yield from _far_beyond(best.life, lives, unit)


def _far_beyond(life: Distribution, lives: Lives, unit: str) -> Iterator[Caution]:
    oldest = lives.oldest
    if life.cdf(oldest) < FAR_BEYOND:
        text = (
            f"Only {significant(100 * life.cdf(oldest), 2)}% fail by the oldest age in the "
            f"records, {amount(oldest, unit, 4)}. The mean life and all else beyond that age rest "
            "on the choice of family, which the bounds don't allow for."
        )
        yield "far beyond", text


def _of_the_others(group: GroupFit) -> Iterator[Caution]:
    best, *others = group.fits
    close = [fit for fit in others if fit.aicc < best.aicc + AS_GOOD]
    if rivals := [TITLES[fit.distribution] for fit in close if not fit.objection]:
        text = (
            f"The records can't tell the {TITLES[best.distribution]} apart from the "
            f"{listed(rivals)} (AICc within {AS_GOOD:g}). These differ most at early and late ages."
        )
        yield "rivals", text
    negative = [TITLES[fit.distribution] for fit in close if fit.share_negative > NEGATIVE_SHARE]
    if negative:
        text = (
            f"Passed over for giving negative lives, despite a good AICc: the {listed(negative)}."
        )
        yield "passed over", text
    runaway = [
        TITLES[base_of(family)]
        for family, why in group.not_fitted.items()
        if has_threshold(family) and "no maximum" in why
    ]
    if runaway and best.distribution != MIXTURE:
        text = f"Left out for having no maximum likelihood: the {listed(runaway)} with a threshold."
        yield "runaway", text
