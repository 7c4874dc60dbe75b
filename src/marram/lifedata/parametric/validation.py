"""Records and options from which no estimate can come, and what to do about each."""

import math

from marram.distributions.names import family_name
from marram.errors import MarramError
from marram.lifedata.data import Lives
from marram.lifedata.exposure import exposure, scale_lower_bound
from marram.lifedata.wording import amount, percent
from marram.wording import counted, significant

GIVE_SHAPE = (
    "If you know the Weibull shape from similar equipment, give it with --shape "
    "(1 is a constant failure rate)."
)


def wanted_family(distribution: str | None, shape: float | None) -> str | None:
    """Return the family that the options ask for, or None to compare them all."""
    family = None if distribution is None else family_name(distribution)
    if shape is None:
        return family
    if not (math.isfinite(shape) and 0.01 <= shape <= 1000):
        raise MarramError(
            f"A Weibull shape of {shape:g} can't be used.",
            "Give one from 0.01 to 1,000; most equipment lies between 0.5 and 5.",
        )
    if family not in (None, "weibull"):
        raise MarramError(
            f"A given shape is a Weibull shape, but the distribution asked for is {family}.",
            "Leave out one of the two.",
        )
    return "weibull"


def screen(lives: Lives, *, needs_spread: bool, unit: str = "h", confidence: float = 0.95) -> None:
    """Refuse lives that have no estimate. A one-parameter fit doesn't need a spread of ages."""
    screen_lengths(lives)
    if not lives.failures:
        raise MarramError(
            f"There are no failures, only {counted(lives.suspensions, 'suspension')}, "
            "so no distribution can be estimated." + rate_sentence(lives, unit, confidence),
            f"{GIVE_SHAPE} That gives a lower bound on the life. For an estimate, give the present "
            "--interval, a --b10 or --design-life, or a --library."
            if needs_spread
            else "Name no family or shape, for a Bayesian Weibull, which needs no failure.",
        )
    if needs_spread and not has_spread(lives):
        raise MarramError(_no_spread(lives, unit), GIVE_SHAPE)


def screen_lengths(lives: Lives) -> None:
    """Refuse lives that even a prior can't make sense of."""
    if not len(lives):
        raise MarramError("There are no lives to fit.", "Check that the records have rows of data.")
    instant = lives.exact & (lives.lower == lives.entry)
    if instant.any():
        count = counted(round(float(lives.count @ instant)), "failure")
        when = "age 0" if not lives.lower[instant].any() else "the very age of entry"
        raise MarramError(
            f"The records have {count} at {when}. A life of zero length can't be fitted: "
            "the likelihood has no maximum.",
            "If the part ran at all, give the time that it ran, or the interval in which it "
            "failed. If it was dead on arrival, leave the row out: that is no part of its life.",
        )
    if lives.failures and not exposure(lives) > 0:
        raise MarramError(
            "Every item had failed by the time it was first looked at, so nothing shows how long "
            "one lasts.",
            "Add the items that were found working, as suspensions.",
        )


def has_spread(lives: Lives) -> bool:
    """Return whether something is known to have outlived a failure."""
    return bool(lives.lower.max() > lives.upper.min() * (1 + 1e-12))


def rate_sentence(lives: Lives, unit: str, confidence: float) -> str:
    """Return, with a space before it, what the time in service says of a constant failure rate."""
    mean = scale_lower_bound(lives, 1.0, confidence)
    if not mean:
        return ""
    return (
        f" If the failure rate is constant, {amount(exposure(lives), unit, 6)} in service shows "
        f"with {percent(confidence)} confidence that it is at most {significant(1 / mean)} per "
        f"{unit or 'unit'}: a mean life of at least {amount(mean, unit)}."
    )


def _no_spread(lives: Lives, unit: str) -> str:
    age = amount(float(lives.upper.min()), unit, 6)
    if lives.failures == 1:
        cause = f"There is only one failure, at {age}, and nothing is known to have outlived it"
    elif lives.bracketed.any():
        cause = f"All the failures may have come at the same age, {age}, and nothing outlived it"
    else:
        cause = f"All {lives.failures:,} failures are at the same age, {age}, and none outlived it"
    return f"{cause}, so the spread of lives can't be estimated."
