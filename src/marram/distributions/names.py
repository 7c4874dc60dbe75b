"""The families that can be fitted, and their names."""

import re

from marram.errors import MarramError
from marram.hints import nearest

TITLES = {
    "weibull": "Weibull",
    "lognormal": "lognormal",
    "exponential": "exponential",
    "gamma": "gamma",
    "loglogistic": "loglogistic",
    "normal": "normal",
    "logistic": "logistic",
    "smallest_extreme": "smallest extreme value",
    "largest_extreme": "largest extreme value",
    "exponential2": "exponential with a threshold",
    "weibull3": "Weibull with a threshold",
    "lognormal3": "lognormal with a threshold",
    "gamma3": "gamma with a threshold",
    "loglogistic3": "loglogistic with a threshold",
    "weibull_mixture": "mixture of two Weibulls",
}
MIXTURE = "weibull_mixture"
FAMILY_NAMES = tuple(name for name in TITLES if name != MIXTURE)  # those that are always compared


def base_of(family: str) -> str:
    """Return the family without its threshold."""
    return family.rstrip("23")


def has_threshold(family: str) -> bool:
    """Return whether the family has a fitted threshold."""
    return family != base_of(family)


def _squeezed(text: str) -> str:
    return re.sub(r"[\W_]+", "", text.lower())


def _spellings() -> dict[str, str]:
    known = {"sev": "smallest_extreme", "lev": "largest_extreme"}
    known |= {"mixture": MIXTURE, "mixedweibull": MIXTURE}
    for family, title in TITLES.items():
        base = base_of(family)
        size = 1 + (base != "exponential") + has_threshold(family)
        for text in (family, title, f"{base}{size}", f"{base}{size}p", f"{size}parameter{base}"):
            known[_squeezed(text)] = family
    return known


def family_name(text: str) -> str:
    """Return the family that `text` names, such as `weibull3` for "3-parameter Weibull"."""
    known = _spellings()
    if _squeezed(text) in known:
        return known[_squeezed(text)]
    near = nearest(_squeezed(text), known)
    hint = f'Did you mean "{known[near]}"? ' if near else ""
    raise MarramError(
        f'"{text}" isn\'t a distribution that can be fitted.',
        f"{hint}Use one of: {', '.join(TITLES)}.",
    )
