"""Numbers and lists as they are written in sentences."""

import math
from collections.abc import Sequence

from marram.distributions import PARAMETERS, Distribution

_PURE = frozenset({"shape", "mu", "sigma"})


def number(value: float, digits: int = 3) -> str:
    """Return `value` rounded to `digits` figures, with thousands marked."""
    if value == 0 or not math.isfinite(value):
        return f"{value:g}".replace("inf", "infinity")
    if not 1e-4 <= abs(value) < 1e9:
        return f"{value:.{digits}g}"
    rounded = float(f"{value:.{digits}g}")
    text = f"{rounded:,.{max(0, digits - 1 - math.floor(math.log10(abs(rounded))))}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def amount(value: float, unit: str, digits: int = 3) -> str:
    """Return a number with its unit."""
    return f"{number(value, digits)} {unit}".rstrip()


def counted(count: int, noun: str, plural: str = "") -> str:
    """Return, say, "1 failure" or "1,200 failures"."""
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def listed(words: Sequence[str]) -> str:
    """Return "a, b and c"."""
    return " and ".join([", ".join(words[:-1]), words[-1]] if len(words) > 1 else words)


def percent(share: float) -> str:
    """Return a share as a percentage."""
    return f"{number(100 * share, 4)}%"


def chance(p_value: float, *, at_most: bool = False) -> str:
    """Return a p-value as it is quoted. A bootstrap's smallest ones are only `at_most`."""
    if at_most and p_value <= 0.0051:
        return f"p ≤ {number(p_value, 2)}"
    return "p < 0.001" if p_value < 0.001 else f"p = {number(p_value, 2)}"


def capital(text: str) -> str:
    """Return `text` with its first letter in capitals and the rest unchanged."""
    return text[:1].upper() + text[1:]


def _settings(life: Distribution) -> list[tuple[str, float]]:
    pairs = list(zip(PARAMETERS[life.type], life.parameters, strict=True))
    return [*pairs, ("threshold", life.threshold)] if life.threshold else pairs


def parameter_list(life: Distribution, unit: str) -> str:
    """Return, say, "shape 1.553, scale 3,956 h"."""
    return ", ".join(
        f"{name} {amount(value, '' if name in _PURE else unit, 4)}"
        for name, value in _settings(life)
    )


def study_line(life: Distribution, unit: str) -> str:
    """Return the line that gives `life` to a study, whose lives are in hours."""
    suffix = " h" if unit == "h" else ""
    settings = ", ".join(
        f"{name}: {value:.6g}{'' if name in _PURE else suffix}" for name, value in _settings(life)
    )
    remark = "" if unit == "h" else f"  # in {unit or 'the unit of the file'}, not hours"
    return f"life: {{type: {life.type}, {settings}}}{remark}"
