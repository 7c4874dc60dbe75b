"""The answer in plain words: which distribution, why, and whether the item wears out."""

import math

import numpy as np

from marram.distributions.names import TITLES, base_of
from marram.lifedata.result_types import Ageing, Bounded, Candidate, Fleet, GroupFit, Significance
from marram.lifedata.wording import amount, capital, p_text, parameter_list, percent
from marram.wording import counted, significant

SIGNIFICANT = 0.05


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


def life_verdict(group: GroupFit, unit: str, confidence: float, *, chosen: bool) -> tuple[str, ...]:
    """Return the sentences for a group that has fits. `chosen` means that none was asked for."""
    best = group.fits[0]
    title = TITLES[best.distribution]
    counts = f"{counted(group.failures, 'failure')} and {counted(group.suspensions, 'suspension')}"
    opening = f"Use the {title}:" if chosen else f"The {title} has"
    sentences = [f"{opening} {parameter_list(best.life, unit)}, from {counts}."]
    if chosen:
        sentences.append(_reason(group))
    sentences.append(_ageing(group, unit, confidence))
    sentences.append(
        f"One in ten fails by {bounds_text(best.b_lives['B10'], confidence, unit)}, and the mean "
        f"life is {bounds_text(best.mean_life, confidence, unit)}."
    )
    if group.fleet and group.fleet.p_value >= SIGNIFICANT:
        sentences.append(_alike(group.fleet, "sources"))
    return tuple(sentences)


def _reason(group: GroupFit) -> str:
    best, count = group.fits[0], len(group.fits)
    if count == 1:
        return "It is the only family that these records can support."
    lowest = min(group.fits, key=lambda fit: fit.aicc)
    if not math.isfinite(best.aicc):
        return "There are too few lives to compare families, so the simplest is taken."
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


def _ageing(group: GroupFit, unit: str, confidence: float) -> str:
    if group.ageing == "assumed":
        return "The shape was given, so wear-out is assumed here, not shown by the records."
    if group.weibull_shape is None:
        return "These records can't show whether it wears out."
    evidence = f"the Weibull shape is {bounds_text(group.weibull_shape, confidence)}"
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
    return (
        f"Wear-out isn't shown: {evidence}, and 1 is a constant failure rate. These records give "
        "no ground for overhauls at fixed ages."
    )


def hazard_peak(fit: Candidate) -> float | None:
    """Return the age at which the failure rate turns down, if one in ten lives to see it."""
    if base_of(fit.distribution) not in ("lognormal", "loglogistic"):
        return None
    ages = fit.life.quantile(np.linspace(0.002, 0.9, 450))
    top = int(np.argmax(fit.life.hazard(ages)))
    return float(ages[top]) if top < ages.size - 1 else None


def _alike(fleet: Fleet, noun: str) -> str:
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


def trend_of(group: GroupFit) -> str | None:
    """Return "worsening" or "improving" if either trend test shows it, and they don't conflict."""
    signs = set()
    if _significant(group.laplace) and group.laplace:
        signs.add(group.laplace.statistic > 0)
    if _significant(handbook := group.mil_hdbk_189) and handbook:
        signs.add(handbook.statistic < (handbook.degrees_of_freedom or 0))
    return None if len(signs) != 1 else "worsening" if signs.pop() else "improving"


def _significant(test: Significance | None) -> bool:
    return test is not None and test.p_value < SIGNIFICANT


def repairable_verdict(group: GroupFit, unit: str, confidence: float) -> tuple[str, ...]:
    """Return the sentences for a group of repairable machines."""
    tests = {"Laplace": group.laplace, "MIL-HDBK-189": group.mil_hdbk_189}
    quoted = ", ".join(f"{name} {p_text(test.p_value)}" for name, test in tests.items() if test)
    basis = f"{counted(group.failures, 'failure')} of {counted(group.machines or 0, 'machine')}"
    trend = trend_of(group)
    if not quoted:
        opening = f"{capital(basis)} can't show a trend."
    elif trend == "worsening":
        opening = (
            f"Failures come more often with age: the trend in {basis} is worsening ({quoted}). "
            "Repairs don't make it as good as new, so an overhaul or replacement can help."
        )
    elif trend == "improving":
        opening = (
            f"Failures come less often with age: the trend in {basis} is improving ({quoted})."
        )
    else:
        opening = (
            f"No clear trend shows in {basis} ({quoted}). On average one comes every "
            f"{amount(group.exposure / group.failures, unit)}."
        )
    sentences = [opening]
    if law := group.power_law:
        sentences.append(
            f"The power law has shape {bounds_text(law.bounds['shape'], confidence)} and scale "
            f"{amount(law.scale, unit, 4)}. By it, at the age of {amount(law.oldest, unit, 4)} a "
            f"failure comes every {amount(law.time_between_failures, unit)}."
        )
    if group.fleet and group.fleet.p_value >= SIGNIFICANT:
        sentences.append(_alike(group.fleet, "machines"))
    return tuple(sentences)
