"""Intervals as a maintenance system would hold them: round, and in a natural unit."""

import math

import numpy as np

from marram.intervals.cases import Numbers
from marram.model.interval import IntervalTask
from marram.units import HOURS

# Each unit, and the interval from which it is used.
_UNITS = (("min", 0.0), ("h", 1.0), ("day", 72.0), ("month", 730.0), ("year", 109_500.0))
_CUSTOMARY = {
    "min": (1, 2, 5, 10, 15, 20, 30, 45),
    "h": (1, 2, 3, 4, 6, 8, 12, 24, 48),
    "day": (3, 4, 5, 10),
    "week": (1, 2, 3, 6),
    "month": (1, 2, 3, 4, 6, 9, 18, 30),
    "year": (1, 2, 3, 4, 5, 6, 8, 10, 12, 15, 20, 25, 30),
}
_CALENDAR = np.sort([n * HOURS[unit] for unit, counts in _CUSTOMARY.items() for n in counts])
_ROUND_HOURS = np.outer(10.0 ** np.arange(1, 7), (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8)).ravel()
_SLACK = 1 + 1e-8  # a search may end a hair short of a round figure


def counts_hours(task: IntervalTask) -> bool:
    """Say whether a task's intervals are best stated in hours, as makers state them."""
    for given in (task.current, task.at_most):
        if given is None or not 72 <= given < math.inf:
            continue
        if given % 50 == 0 and given % HOURS["month"]:
            return True
        if given % HOURS["day"] == 0 or given % HOURS["month"] == 0:
            return False
    return task.goal == "replacement"


def natural_unit(hours: float, in_hours: bool = False) -> str:
    """Return the unit in which a person would state this interval."""
    if in_hours and hours >= 1:
        return "h"
    return next(unit for unit, least in reversed(_UNITS) if hours >= least)


def interval_text(hours: float, in_hours: bool = False) -> str:
    """Write an interval to four figures, never rounding up past a target or a failure."""
    unit = natural_unit(hours, in_hours)
    if not in_hours:
        wholes = (("year", 100), ("week", 8))
        unit = next((u for u, most in wholes if hours / HOURS[u] in range(1, most + 1)), unit)
    count = hours / HOURS[unit] * _SLACK
    if not 1e-4 < count < 1e12:
        return f"{count:.3g} {unit}"
    places = max(3 - math.floor(math.log10(count)), 0)
    text = f"{math.floor(count * 10**places) / 10**places:,.{places}f}"
    text = text.rstrip("0").rstrip(".") if places else text
    return f"{text} {unit}{'s' * (unit not in ('min', 'h') and text != '1')}"


def candidates(best: Numbers, in_hours: np.ndarray) -> list[Numbers]:
    """Return pairs of intervals just below and above `best`, the roundest pair first."""
    usable = np.where(np.isfinite(best) & (best > 0), best, 1.0) * _SLACK
    customary = np.where(in_hours, _around(_ROUND_HOURS, usable), _around(_CALENDAR, usable))
    starts, units = [least for _, least in _UNITS], np.array([HOURS[unit] for unit, _ in _UNITS])
    unit = np.where(in_hours & (usable >= 1), 1.0, units[np.searchsorted(starts, usable) - 1])
    pairs = [customary]
    for figures in (2, 3):
        step = unit * 10.0 ** (np.floor(np.log10(usable / unit)) + 1 - figures)
        below = np.floor(usable / step)
        pairs.append(np.round(np.array([below, below + 1]) * step, 12))
    return pairs


def _around(ladder: Numbers, hours: Numbers) -> Numbers:
    above = np.clip(np.searchsorted(ladder, hours), 1, len(ladder) - 1)
    return np.array([ladder[above - 1], ladder[above]])
