"""How each goal's intervals, values and savings are written."""

import math
from dataclasses import astuple

from marram.intervals import BestInterval, IntervalsResult
from marram.intervals.rounding import counts_hours, interval_text
from marram.model.interval import MONEY_GOALS, TARGET_GOALS
from marram.report.formats import money, share
from marram.results import Cell, Column, Estimate
from marram.units import YEAR
from marram.wording import MISSING, round_significant

_MEASURES = {
    "downtime": "Share of time down",
    "on_demand": "Chance of working on demand",
    "availability": "Availability",
}


def scale(item: BestInterval) -> float:
    """Return the factor from a value to what is shown: money is shown by the year."""
    return YEAR if item.goal in MONEY_GOALS else 1.0


def shown_value(item: BestInterval, value: float | None, error: Estimate | None = None) -> Cell:
    """Return a value as a table shows it, with its error if it was simulated."""
    if error and error.se:
        return Estimate(*(scale(item) * figure for figure in astuple(error)))
    if value is not None and item.doubt:
        return round_significant(scale(item) * value, 3)
    return None if value is None else scale(item) * value


def shown_saving(item: BestInterval) -> float | None:
    saving = item.yearly_saving
    return round_significant(saving) if item.doubt and saving else saving


def value_column(item: BestInterval, currency: str) -> Column:
    """Return the heading and kind of a task's values as they are shown."""
    if item.goal in MONEY_GOALS:
        return Column(f"{currency or 'Cost'} a year", "money")
    return Column(_MEASURES[item.goal], "share")


def saving_column(item: BestInterval, currency: str) -> Column:
    """Return the heading and kind of a task's yearly saving."""
    if item.goal in MONEY_GOALS:
        return Column(f"{currency} saved a year" if currency else "Saved a year", "money")
    what = "Tests" if item.goal in TARGET_GOALS else "Hours down"
    return Column(f"{what} saved a year", "number")


def value_text(result: IntervalsResult, key: str, value: float | None) -> str:
    """Write one of a task's values, with its unit."""
    item = result.items[key]
    if value is None:
        return MISSING
    if item.goal in MONEY_GOALS:
        return f"{money(value * scale(item), result.currency)} a year"
    return share(value) + (" of the time down" if item.goal == "downtime" else "")


def best_text(item: BestInterval, hours: float | None) -> str:
    """Write a best interval, where None is no task at all."""
    return given_text(item, math.inf if hours is None else hours)


def given_text(item: BestInterval, hours: float | None) -> str:
    """Write an interval that may not have been given."""
    if hours is None:
        return MISSING
    if hours == math.inf:
        return "never" if item.goal in TARGET_GOALS else "run to failure"
    return interval_text(hours, counts_hours(item._task)) if hours else "continuously"


def swing_range(item: BestInterval) -> tuple[float, float]:
    """Return the shortest and longest best interval as the inputs move."""
    moved = [(swing.interval_lower, swing.interval_higher) for swing in item.sensitivity.values()]
    hours = [math.inf if x is None else x for pair in [*moved, (item.interval,)] for x in pair]
    return min(hours), max(hours)


def title_of(key: str, item: BestInterval) -> str:
    """Return a task's id, and its name if it has one."""
    return key if item.name == key else f"{key}: {item.name}"
