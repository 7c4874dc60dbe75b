"""The round figures in a range, as a planner would write them."""

import math

from marram.model.optimize import Choice
from marram.units import HOURS, format_duration

# Steps of about a tenth: near its best, a cost moves by well under 1% from one to the next.
_DECADE = (10, 11, 12, 13, 14, 15, 16, 18, 20, 22, 25, 28, 30, 35, 40, 45, 50, 55, 60, 70, 80, 90)
_CALENDAR = {
    "min": (1, 2, 5, 10, 15, 20, 30, 45),
    "h": (1, 2, 3, 4, 5, 6, 8, 10, 12, 16, 20, 24, 30, 36, 48, 60),
    "day": (3, 4, 5, 6, 8, 9, 10, 12, 16, 18, 25),
    "week": (1, 2, 3, 5, 6, 7, 10, 11, 15),
    "month": (1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 14, 16, 18, 21, 27, 30, 42, 54),
    "year": (1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 12, 15, 18, 20, 25, 30, 40, 50, 75, 100),
}
_ENOUGH = 5  # values inside a range; a narrower one gets finer steps
_MOST = 120


def durations(low: float, high: float, in_hours: bool) -> list[Choice]:
    """Return the round durations from `low` to `high`, in hours or in the calendar's units."""
    found = sorted(
        (count * HOURS[unit], f"{count} {unit}{'s' * (count > 1 and unit not in ('min', 'h'))}")
        for unit, counts in _CALENDAR.items()
        for count in counts
        if low <= count * HOURS[unit] <= high
    )
    if in_hours or len(found) < _ENOUGH:
        return [duration(hours, in_hours) for hours in _round_numbers(low, high)]
    return [Choice(text, hours) for hours, text in found]


def duration(hours: float, in_hours: bool) -> Choice:
    """Return a duration with every digit kept."""
    if hours == math.inf:
        return Choice("never", hours)
    text = format_duration(hours)
    return Choice(f"{hours:.15g} h" if in_hours or text.endswith(" h") else text, hours)


def wholes(low: float, high: float) -> list[Choice]:
    """Return every whole number up to 60 in a range, and the round ones above that."""
    few = range(int(low), int(min(high, low + 60)) + 1)
    many = _round_numbers(low + 60, high) if high > low + 60 else []
    return [Choice(n, n) for n in sorted({*few, *(int(n) for n in many)})]


def numbers(low: float, high: float) -> list[Choice]:
    """Return about twenty round numbers, evenly spread."""
    return [Choice(int(n) if n.is_integer() else n, n) for n in _even(low, high, 12)]


def _round_numbers(low: float, high: float) -> list[float]:
    if high <= 0:
        return []
    low = low or high / 1000
    powers = range(math.floor(math.log10(low)) - 1, math.ceil(math.log10(high)))
    every = (float(f"{figure}e{power}") for power in powers for figure in _DECADE)
    found = [number for number in every if low <= number <= high]
    if len(found) < _ENOUGH:
        return _even(low, high, _ENOUGH)
    return found[:: math.ceil(len(found) / _MOST)]


def _even(low: float, high: float, least: int) -> list[float]:
    if high <= low:
        return []
    power = math.floor(math.log10((high - low) / least))
    step = max(s for s in (1, 2, 5) if s == 1 or s * 10.0**power <= (high - low) / least)
    size = step * 10.0**power
    counts = range(math.ceil(low / size), math.floor(high / size) + 1)
    return [n for n in (float(f"{count * step}e{power}") for count in counts) if low <= n <= high]
