"""Amounts, p-values and fitted lives as they are written in sentences."""

from marram.distributions import Distribution
from marram.distributions.distribution import UNITLESS
from marram.wording import round_significant, significant


def amount(value: float, unit: str, digits: int = 3) -> str:
    """Return a number with its unit."""
    return f"{significant(value, digits)} {unit}".rstrip()


def with_unit(heading: str, unit: str) -> str:
    """Return the heading of a column or an axis of ages, with their unit if they have one."""
    return f"{heading} ({unit})" if unit else heading


def percent(share: float) -> str:
    """Return a share as a percentage."""
    return f"{significant(100 * share, 4)}%"


def p_text(p_value: float, *, at_most: bool = False) -> str:
    """Return a p-value as it is quoted. A bootstrap's smallest ones are only `at_most`."""
    if at_most and p_value <= 0.0051:
        return f"p ≤ {significant(p_value, 2)}"
    return "p < 0.001" if p_value < 0.001 else f"p = {significant(p_value, 2)}"


def capital(text: str) -> str:
    """Return `text` with its first letter in capitals and the rest unchanged."""
    return text[:1].upper() + text[1:]


def parameter_list(life: Distribution, unit: str, digits: int = 4) -> str:
    """Return, say, "shape 1.553, scale 3,956 h"."""
    return ", ".join(
        f"{name} {amount(value, '' if name in UNITLESS else unit, digits)}"
        for name, value in life.named_parameters().items()
    )


def study_line(life: Distribution, unit: str, digits: int = 6, key: str = "life") -> str:
    """Return the line that gives `life` to a study, whose lives are in hours."""
    suffix = " h" if unit == "h" else ""
    settings = ", ".join(
        f"{name}: {round_significant(value, digits):.6g}{'' if name in UNITLESS else suffix}"
        for name, value in life.named_parameters().items()
    )
    remark = "" if unit == "h" else f"  # in {unit or 'the unit of the file'}, not hours"
    return f"{key}: {{type: {life.type}, {settings}}}{remark}"
