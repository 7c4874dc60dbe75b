"""Why a task has no answer, and what a reader should know about the answers."""

import math
from collections.abc import Callable, Collection, Iterator, Mapping

from marram.errors import Fault
from marram.intervals.mission.curve import MOST_GROWTH
from marram.intervals.results import BestInterval
from marram.intervals.schedule import MOST_INSPECTIONS
from marram.model.interval import IntervalTask
from marram.wording import first_few

MOST_DEFECTS = 100_000  # expected in one mission, without wear
MOST_SIMULATED = 100_000_000  # over all the histories
_NAMES_SHOWN = 8


def refusal(task: IntervalTask, histories: int | None) -> Fault | None:
    """Return why a task's mission is too much to simulate, if it is."""
    defects = task.defect_rate * (task.mission or 0)
    if defects > MOST_DEFECTS:
        return Fault(
            f"The mission would see {defects:.3g} defects; the limit is {MOST_DEFECTS:,}.",
            "Check the unit of defect_rate, or shorten the mission.",
        )
    if defects * (histories or 0) > MOST_SIMULATED:
        return Fault(
            f"The histories would see over {MOST_SIMULATED:,} defects, which is the limit.",
            f"Ask for at most {int(MOST_SIMULATED / defects):,} histories.",
        )
    return None


def runaway(task: IntervalTask) -> Fault:
    """Return the fault of a task whose search found no usable value."""
    if not task.wear_per_repair:
        return Fault("The inputs are too extreme to work with.", "Check the figures and units.")
    return Fault(
        "The defect rate runs away: breakdowns are too rare to reset it, and at intervals that "
        f"might be the best, wear raises it to over {MOST_GROWTH:.0f} times its first value.",
        "Lower wear_per_repair, or shorten the mission to the time between renewals of the item.",
    )


def cautions(items: Mapping[str, BestInterval], incomplete: Collection[str]) -> Iterator[str]:
    """Yield each warning once, naming the tasks that it concerns."""
    for text, applies in _CAUTIONS.items():
        if keys := [key for key, item in items.items() if applies(item)]:
            yield f"{_named(keys)}: {text}"
    if keys := [key for key in items if key in incomplete]:
        yield f"{_named(keys)}: the sensitivity leaves out inputs at which the rate runs away."


def _over_limit(item: BestInterval, hours: float | None) -> bool:
    return hours is not None and item.at_most is not None and hours > item.at_most


def _mostly_down(item: BestInterval) -> bool:
    values = (item.value, item.current_value or 0, item.selected_value or 0)
    return item.goal == "downtime" and max(values) > 0.5


def _unvalued(item: BestInterval) -> bool:
    pairs = (item.current, item.current_value), (item.selected, item.selected_value)
    return bool(item.simulated) and any(hours and value is None for hours, value in pairs)


def _delay(item: BestInterval) -> float | None:
    return item.estimates.mean_delay.value if item.estimates else None


_CAUTIONS: dict[str, Callable[[BestInterval], bool]] = {
    "the current interval is longer than at_most.": lambda item: _over_limit(item, item.current),
    "the selected interval is longer than at_most.": lambda item: _over_limit(item, item.selected),
    "the selected interval misses the target.": lambda item: (
        item.selected_value is not None and item.selected_value < item._task.target
    ),
    "a downtime share is over 50%. The formula takes breakdowns to be short beside the time "
    "between them, so it overstates such a share, and the saving with it.": _mostly_down,
    "the defect rate runs away at the current or the selected interval, which therefore has no "
    "value.": _unvalued,
    "the history has no failures, so the mean delay can't be estimated. The shortest that the "
    "history supports is used, which errs towards inspecting too often.": lambda item: (
        _delay(item) == math.inf
    ),
    "no inspection in the history found a defect, so the estimated delay is 0 and inspection "
    "seems useless. More frequent inspections might yet find some.": lambda item: _delay(item) == 0,
    "the estimates take the history's inspections to have missed nothing, whatever finds says.": (
        lambda item: item.estimates is not None and item._task.finds < 1
    ),
    f"the schedule would have over {MOST_INSPECTIONS:,} inspections, so only the best even "
    "interval is given.": lambda item: bool(item._task.renewed_every and not item.schedule),
    "the life has no finite mean, so running to failure seems to cost nothing. Check its sigma.": (
        lambda item: item._task.life is not None and item.interval is None and item.value == 0
    ),
}


def _named(keys: list[str]) -> str:
    return first_few([f'"{key}"' for key in keys], _NAMES_SHOWN)
