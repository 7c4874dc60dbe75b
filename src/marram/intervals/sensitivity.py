"""The best interval when each input in turn moves by a quarter."""

import math

import numpy as np

from marram.intervals.cases import INPUTS, Cases, Numbers
from marram.intervals.curve import Curve
from marram.intervals.results import Swing

SWING = 0.25
_SPREADS = {
    "weibull": "shape",
    "gamma": "shape",
    "lognormal": "sigma",
    "loglogistic": "sigma",
    "normal": "sd",
    "logistic": "scale",
    "smallest_extreme": "scale",
    "largest_extreme": "scale",
}


def sensitivities(curve: Curve, distribution: str) -> tuple[list[dict[str, Swing]], set[int]]:
    """Return each case's swings by input, and the cases of which a variant had no answer.

    `distribution` is the key that the goal gives its distribution.
    """
    moved = [
        (name, column, rows)
        for name, column in _columns(curve.cases, distribution).items()
        if (rows := np.flatnonzero(_given(curve.cases, column))).size
    ]
    variants = curve.cases.take(np.concatenate([np.tile(rows, 2) for _, _, rows in moved]))
    start = 0
    for _, column, rows in moved:
        given = curve.cases[column][rows]
        both = [_move(column, given, -SWING), _move(column, given, SWING)]
        variants[column][start : start + 2 * len(rows)] = np.concatenate(both)
        start += 2 * len(rows)

    varied = curve.for_variants(variants)
    best = varied.best(variants["at_most"])
    values = varied.value(np.where(np.isnan(best), np.inf, best)).tolist()
    intervals = [None if hours == math.inf else hours for hours in best.tolist()]
    swings: list[dict[str, Swing]] = [{} for _ in range(len(curve.cases))]
    unanswered, start = set(), 0
    for name, _, rows in moved:
        for down, row in enumerate(rows.tolist(), start):
            up = down + len(rows)
            if math.isnan(best[down] + best[up]):
                unanswered.add(row)
            else:
                swings[row][name] = Swing(intervals[down], intervals[up], values[down], values[up])
        start += 2 * len(rows)
    return swings, unanswered


def _columns(cases: Cases, distribution: str) -> dict[str, str]:
    """Return the column behind each input's name."""
    columns = {distribution: "stretch"} if cases.family else {}
    if (spread := _SPREADS.get(cases.family)) and "draws" not in cases.columns:  # they vary it
        columns[f"{distribution}.{spread}"] = spread
    return columns | {name: name for name in INPUTS}


def _given(cases: Cases, column: str) -> np.ndarray:
    if column == "finds":
        return (cases[column] > 0) & (cases[column] < 1)
    # Without wear, a mission's length changes nothing.
    return cases["wear_per_repair" if column == "mission" else column] > 0


def _move(column: str, values: Numbers, change: float) -> Numbers:
    if column == "target":  # 0.9 can't rise by a quarter, but the 0.1 that it leaves can fall
        return values + change * np.minimum(values, 1 - values)
    return np.minimum(values * (1 + change), 1.0 if column == "finds" else np.inf)
