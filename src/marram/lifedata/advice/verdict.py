"""The answer in plain words: which distribution, why, and whether the item wears out."""

import math

import numpy as np

from marram.distributions.names import MIXTURE, TITLES, base_of
from marram.distributions.origin import FEW_FAILURES
from marram.lifedata.result_types import (
    Ageing,
    BayesFit,
    Bounded,
    Candidate,
    Fleet,
    GroupFit,
    Range,
    RankRegression,
)
from marram.lifedata.wording import amount, p_text, parameter_list, percent
from marram.wording import counted, prior_sentence, significant

SIGNIFICANT = 0.05
HARDLY_WEARS = 1.5  # a shape below which overhauls gain little


def ageing_of(shape: Bounded | None) -> Ageing:
    """Return what the bounds on a Weibull shape show."""
    low, high = shape.span if shape else (None, None)
    if low is not None and low > 1:
        return "wears_out"
    return "early_failures" if high is not None and high < 1 else "not_shown"


def value_and_bounds(figure: Bounded, confidence: float, unit: str = "") -> tuple[str, str]:
    """Return, say, "1.55" and "95% bounds 1.12 to 2.06", with digits enough to tell them apart."""
    low, high = figure.span
    if not math.isfinite(figure.value):
        return "unbounded", ""
    if low is None or high is None or not high > low:
        return amount(figure.value, unit), ""
    digits = 2 + math.ceil(math.log10(max(abs(figure.value) / (high - low), 2)))
    span = f"{significant(low, digits)} to {significant(high, digits)}"
    return amount(figure.value, unit, digits), f"{percent(confidence)} bounds {span}"


def bounds_text(figure: Bounded, confidence: float, unit: str = "") -> str:
    """Return a figure with its bounds in brackets."""
    value, span = value_and_bounds(figure, confidence, unit)
    return f"{value} ({span})" if span else value


def range_parts(figure: Range, confidence: float, unit: str = "") -> tuple[str, str]:
    """As `value_and_bounds`, but with only the two digits that a wide range justifies."""
    if figure.high - figure.low < figure.value / 5:
        return value_and_bounds(Bounded(figure.value, figure.low, figure.high), confidence, unit)
    span = f"{significant(figure.low, 2)} to {significant(figure.high, 2)}"
    return amount(figure.value, unit, 2), f"{percent(confidence)} bounds {span}"


def range_text(figure: Range, confidence: float, unit: str = "") -> str:
    value, span = range_parts(figure, confidence, unit)
    return f"{value} ({span})" if span else value


def life_verdict(group: GroupFit, unit: str, confidence: float, *, chosen: bool) -> tuple[str, ...]:
    """Return the sentences for a group that has a life. `chosen` means that none was asked for."""
    counts = f"{counted(group.failures, 'failure')} and {counted(group.suspensions, 'suspension')}"
    if bayes := group._leading_bayes:
        sentences = _bayes_verdict(group, bayes, counts, unit, confidence)
    else:
        sentences = _likeliest(group, counts, unit, confidence, chosen)
    if line := group.rank_regression:
        sentences[:1] = _regressed(line, group.fits[0], counts, unit)
    if group.fleet and group.fleet.p_value >= SIGNIFICANT:
        sentences.append(alike(group.fleet, "sources"))
    return tuple(sentences)


def _bayes_verdict(
    group: GroupFit, bayes: BayesFit, counts: str, unit: str, confidence: float
) -> list[str]:
    why = "There are too few failures to choose a family."
    if group.failures >= FEW_FAILURES:
        best = group.fits[0].distribution if group.fits else "weibull"
        why = "" if best == "weibull" else f"By likelihood alone the {TITLES[best]} scores best."
    b10, median = (range_text(each, confidence, unit) for each in (bayes.b10, bayes.median_life))
    return [
        f"Use the Bayesian Weibull: {parameter_list(bayes._learnt.life, unit, 2)}, "
        f"from {counts}. {why}".strip(),
        _ageing(group, unit, confidence),
        f"One in ten fails by {b10}, and half by {median}.",
        prior_sentence(bayes.prior.statement),
    ]


def _regressed(line: RankRegression, likeliest: Candidate, counts: str, unit: str) -> list[str]:
    way = "X on Y" if line.method == "rrx" else "Y on X"
    return [
        f"By rank regression ({way}, Benard's ranks) the {TITLES[line.distribution]} has "
        f"{parameter_list(line._life, unit)}, from {counts}. The correlation is "
        f"{line.correlation:.4f}.",
        f"Maximum likelihood gives {parameter_list(likeliest.life, unit)}, and all that follows.",
    ]


def _likeliest(
    group: GroupFit, counts: str, unit: str, confidence: float, chosen: bool
) -> list[str]:
    best = group.fits[0]
    title = TITLES[best.distribution]
    opening = f"Use the {title}:" if chosen else f"The {title} has"
    sentences = [f"{opening} {parameter_list(best.life, unit)}, from {counts}."]
    if chosen:
        sentences.append(_reason(group))
    sentences.append(_ageing(group, unit, confidence))
    sentences.append(
        f"One in ten fails by {bounds_text(best.b_lives['B10'], confidence, unit)}, and the mean "
        f"life is {bounds_text(best.mean_life, confidence, unit)}."
    )
    return sentences


def _reason(group: GroupFit) -> str:
    best, count = group.fits[0], len(group.fits)
    if count == 1:
        return "It is the only family that these records can support."
    lowest = min(group.fits, key=lambda fit: fit.aicc)
    text = f"It has the best support (lowest AICc) of the {count} families fitted"
    if lowest.aicc < best.aicc:
        text = (
            "It has the best support (lowest AICc) of the families that suit; the "
            f"{TITLES[lowest.distribution]} scores better, but {lowest.objection}"
        )
    tested = best.anderson_darling_p
    if tested is not None and tested >= SIGNIFICANT:
        return f"{text}. The records agree with it (Anderson–Darling {p_text(tested)})."
    return f"{text}."


def has_too_few(group: GroupFit) -> bool:
    """Say whether wear-out is neither shown nor ruled out."""
    shape = group.weibull_shape
    is_open = (
        shape is None
        or group.failures < FEW_FAILURES
        or (shape.span[1] or math.inf) >= HARDLY_WEARS
    )
    return group.ageing == "not_shown" and is_open


def _ageing(group: GroupFit, unit: str, confidence: float) -> str:
    if group.ageing == "assumed":
        return "The shape was given, so wear-out is assumed here, not shown by the records."
    too_few = "There are too few failures to tell whether overhauls help"
    keep = "That is no reason to stop or to start them."
    shape = group.weibull_shape
    if shape is None or (group.ageing == "not_shown" and group.failures < FEW_FAILURES):
        return f"{too_few}. {keep}"
    if group.fits[0].distribution == MIXTURE:
        return _populations(group, bounds_text(shape, confidence), unit)
    alone = "by the records alone " * bool(group._leading_bayes)
    evidence = f"{alone}the Weibull shape is {bounds_text(shape, confidence)}"
    if group.ageing == "wears_out":
        peak = hazard_peak(group.fits[0])
        caveat = ""
        if peak is not None:
            caveat = f" By this fit the failure rate stops rising at about {amount(peak, unit, 2)}."
        return f"It wears out: {evidence}, above 1, so overhauls can help.{caveat}"
    if group.ageing == "early_failures":
        return (
            f"It doesn't wear out: {evidence}, below 1. Young items fail most, so overhauls at "
            "fixed ages would add failures."
        )
    opening = f"Wear-out isn't shown: {evidence}, and 1 is a constant failure rate."
    if not has_too_few(group):
        return f"{opening} Overhauls at fixed ages would gain little, if anything."
    return f"{opening} {too_few}. {keep}"


def _populations(group: GroupFit, later_shape: str, unit: str) -> str:
    share, _, early, _, late = group.fits[0].life.parameters
    text = (
        f"There are two populations: {significant(100 * share, 2)}% last about "
        f"{amount(early, unit, 2)}, and the rest about {amount(late, unit, 2)}. Look for what sets "
        f"them apart, such as fitting, supplier or duty. The later ones have shape {later_shape}"
    )
    if group.ageing == "wears_out":
        return f"{text}: they wear out, so overhauls can help, though each risks an early failure."
    return f"{text}, which doesn't show wear-out."


def hazard_peak(fit: Candidate) -> float | None:
    """Return the age at which the failure rate turns down, if one in ten lives to see it."""
    if base_of(fit.distribution) not in ("lognormal", "loglogistic"):
        return None
    ages = fit.life.quantile(np.linspace(0.002, 0.9, 450))
    top = int(np.argmax(fit.life.hazard(ages)))
    return float(ages[top]) if top < ages.size - 1 else None


def alike(fleet: Fleet, noun: str) -> str:
    return (
        f"The {len(fleet.sources):,} {noun} show no clear difference ({fleet.method} test, "
        f"{p_text(fleet.p_value)}), so pooling them is reasonable."
    )


def bound_verdict(group: GroupFit, shape: float, unit: str, confidence: float) -> tuple[str, ...]:
    """Return the sentences for a group with no failures and a given shape."""
    scale = group.scale_bound or 0.0
    tenth, mean = scale * (-math.log(0.9)) ** (1 / shape), scale * math.gamma(1 + 1 / shape)
    sentences = [
        f"There are no failures in {amount(group.exposure, unit, 6)} of service, so the life "
        "can't be estimated, only bounded."
    ]
    if shape == 1:
        found = f"the failure rate is at most {significant(1 / scale)} per {unit or 'unit'}"
    else:
        found = f"the scale is at least {amount(scale, unit, 4)}"
    given = "the failure rate is constant" if shape == 1 else f"the Weibull shape is {shape:g}"
    sentences.append(
        f"If {given}, then with {percent(confidence)} confidence {found}, the mean life is at "
        f"least {amount(mean, unit)}, and nine in ten last at least {amount(tenth, unit)}."
    )
    return tuple(sentences)
