"""One plain sentence for each task."""

import math

from marram.intervals.results import BestInterval
from marram.intervals.rounding import counts_hours, interval_text
from marram.model.interval import TARGET_GOALS

_VERBS = {
    "downtime": "Inspect",
    "cost": "Inspect",
    "on_demand": "Test",
    "availability": "Test",
    "replacement": "Replace",
}


def advice_for(item: BestInterval, currency: str) -> str:
    """Return what to do about a task, and what that gains."""
    if item.outcome == "unreachable":
        return _unreachable(item)
    if item.outcome == "run_to_failure":
        task = "planned replacement" if item.goal == "replacement" else "inspection"
        now = "" if item.current in (None, math.inf) else f", and stopping {_gain(item, currency)}"
        return f"Run to failure: no {task} pays for itself{now if item.yearly_saving else ''}."
    assert item.interval is not None
    if item.current is not None and item.near_best[0] <= item.current <= item.near_best[1]:
        return _keep(item, item.current)
    action = f"{_VERBS[item.goal]} {_when(item, item.interval)}"
    if item.capped:
        action += " (the longest allowed)"
    elif item.practical and _text(item, item.practical) != _text(item, item.interval):
        action += f" (in practice {_text(item, item.practical)})"
    if item.goal in TARGET_GOALS:
        return f"{action} to meet the target of {_percent(item._task.target)}{_target_now(item)}."
    if item.current is None:
        return f"{action}."
    if item.at_most is not None and item.current > item.at_most:
        return f"{action}: {_current(item)} breaks the limit, and this {_gain(item, currency)}."
    if item.yearly_saving is None:
        return f"{action}: at {_current(item)} the defect rate runs away."
    return f"{action}: that {_gain(item, currency)} against {_current(item)}."


def _keep(item: BestInterval, current: float) -> str:
    assert item.interval is not None
    keep = "Keep running to failure" if current == math.inf else f"Keep {_current(item)}"
    if item.capped and current == item.interval:
        return f"{keep}, the longest allowed."
    best = _text(item, item.interval)
    if item.goal in TARGET_GOALS:
        return f"{keep}: it meets the target of {_percent(item._task.target)}, as would {best}."
    measure = "downtime" if item.goal == "downtime" else "cost"
    return f"{keep}: its {measure} is within 5% of that at the best interval, {best}."


def _unreachable(item: BestInterval) -> str:
    if item.goal not in TARGET_GOALS:
        return "No interval helps: breakdowns would take all the time, so check the inputs."
    start = f"The target of {_percent(item._task.target)} can't be reached"
    best = _percent(item.value, below=item._task.target)
    if not item.interval:
        return f"{start}: the best is {best}, and only with continuous testing."
    allowed = " within the longest interval allowed" * item.capped
    return f"{start}{allowed}: the best is {best}, by testing {_when(item, item.interval)}."


def _target_now(item: BestInterval) -> str:
    if item.current is None or item.current_value is None:
        return ""
    if item.current_value < item._task.target:
        return f": {_current(item)} gives only {_percent(item.current_value, item._task.target)}"
    if item.at_most is not None and item.current > item.at_most:
        return f": {_current(item)} breaks the limit"
    return f": {_current(item)} is shorter than it need be"


def _current(item: BestInterval) -> str:
    if item.current is None or item.current == math.inf:
        return "never testing" if item.goal in TARGET_GOALS else "running to failure"
    return f"the current {_text(item, item.current)}"


def _gain(item: BestInterval, currency: str) -> str:
    saving = item.yearly_saving or 0.0
    size = abs(saving)
    figure = f"{size:,.0f}" if 100 <= size < 1e15 else f"{size:.3g}"
    amount = f"{figure} h of downtime" if item.goal == "downtime" else f"{currency} {figure}"
    return f"{'saves' if saving >= 0 else 'adds'} {amount.strip()} a year"


def _when(item: BestInterval, hours: float) -> str:
    text = _text(item, hours)
    if item.goal == "replacement":
        return f"at an age of {text}"
    return f"every {text.removeprefix('1 ') if text[-2:] not in (' h', 'in') else text}"


def _text(item: BestInterval, hours: float) -> str:
    return interval_text(hours, counts_hours(item._task))


def _percent(share: float, below: float = math.inf) -> str:
    """Write a share with enough digits to show what it lacks of 1, and that it is `below`."""
    gap = min(1 - share, 10 * (below - share))
    places = min(max(-math.floor(math.log10(gap)), 2), 10) if gap > 0 else 2
    return f"{100 * share:.{places}f}".rstrip("0").rstrip(".") + "%"
