"""Each task's value against its interval, sampled for drawing."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from marram.intervals import BestInterval, IntervalsResult
from marram.intervals.cases import Numbers
from marram.intervals.mission.curve import STEP
from marram.intervals.solve import batches, curve_of_items
from marram.model.interval import TARGET_GOALS
from marram.report.document import Drawing
from marram.report.intervals.drawing import Points, curve_svg

_POINTS = 72


@dataclass
class Curves:
    """The curves of some tasks, all worked out together when the first is wanted."""

    result: IntervalsResult
    keys: Sequence[str]

    def __post_init__(self) -> None:
        self._points: dict[str, Points] = {}

    def chart(self, key: str) -> Drawing:
        """Return one task's curve, with its current, best and selected intervals marked."""
        item = self.result.items[key]
        near = "meet the target with at most 5% more tests than the best"
        if item.goal not in TARGET_GOALS or item.outcome == "unreachable":
            near = "are within 5% of the best"
        if item.doubt:
            near = "cost at most 5% more than the one advised"
        caption = (
            f"Intervals in the green band {near}. The bar above spans the best interval as each "
            "input moves by a quarter."
        )
        return Drawing("", lambda: curve_svg(item, self._of(key), self.result.currency), caption)

    @np.errstate(all="ignore")
    def _of(self, key: str) -> Points:
        if not self._points:
            for keys in batches({key: self.result.items[key]._task for key in self.keys}):
                items = [self.result.items[key] for key in keys]
                curve, hours = curve_of_items(items), np.array([*map(_intervals, items)]).T
                parts = curve.parts(hours)
                total = parts[0] + parts[1] if parts else curve.value(hours)
                for n, each in enumerate(keys):
                    self._points[each] = Points(hours[:, n], total[:, n], [p[:, n] for p in parts])
        return self._points[key]


def curve_span(result: IntervalsResult, key: str) -> tuple[float, float]:
    """Return the shortest and longest interval worth showing, whichever is selected."""
    return _span(result.items[key])


def _span(item: BestInterval) -> tuple[float, float]:
    task = item._task
    usual = _finite(item.interval) or [
        task.distribution.positive().quantile(0.5) or 1.0
        if task.distribution
        else 0.1 / task.failure_rate
    ]
    reach = 2.0 if item.simulated else 3.0
    low, high = usual[0] / reach, usual[0] * reach
    if not item.interval:  # show the curve levelling off
        high = max([high * reach, *(2 * hours for hours in _finite(item.near_best[0]))])
    marks = _finite(item.current, item.at_most if item.capped else None)
    return min([low, *(t / 1.5 for t in marks)]), max([high, *(t * 1.5 for t in marks)])


def _intervals(item: BestInterval) -> Numbers:
    low, high = _span(item)
    for hours in _finite(item.selected):
        low, high = min(low, hours / 1.2), max(high, hours * 1.2)
    if item.simulated:  # the search has simulated many of these already
        first, last = math.floor(math.log(low, STEP)), math.ceil(math.log(high, STEP))
        grid = np.array([STEP ** float(step) for step in range(first, last + 1)])
    else:
        grid = np.geomspace(low, high, _POINTS)
    # The curve must pass through its marks, even at a corner.
    marks = [
        [*_finite(hours), grid[0]][0] for hours in (item.interval, item.current, item.selected)
    ]
    return np.sort(np.concatenate([grid, marks]))


def _finite(*intervals: float | None) -> list[float]:
    return [hours for hours in intervals if hours and math.isfinite(hours)]
