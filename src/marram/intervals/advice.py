"""Each task's answer in plain words."""

import math
from dataclasses import replace

from marram.distributions.origin import LIKELY
from marram.intervals.curve import NEAR
from marram.intervals.doubt import Doubt
from marram.intervals.results import BestInterval
from marram.intervals.rounding import counts_hours, interval_text, natural_unit
from marram.intervals.schedule import Schedule
from marram.model.interval import TARGET_GOALS
from marram.units import HOURS, YEAR
from marram.wording import counted, likelihood, round_significant

_VERBS = {
    "downtime": "Inspect",
    "cost": "Inspect",
    "on_demand": "Test",
    "availability": "Test",
    "replacement": "Replace",
}


def advice_for(item: BestInterval, currency: str) -> str:
    """Return what to do about a task, and what that gains."""
    if item.doubt:
        return _in_doubt(item, item.doubt, currency)
    scheduled = item.schedule and _scheduled(item, item.schedule, currency)
    return scheduled or _for_one_interval(item, currency)


def _for_one_interval(item: BestInterval, currency: str) -> str:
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


def _in_doubt(item: BestInterval, doubt: Doubt, currency: str) -> str:
    hours, current = item.interval or math.inf, item.current
    failures = counted(doubt.failures, "failure") if doubt.failures else "no failures"
    basis = f"on {failures} and the prior" if doubt.prior else f"on {failures}"
    if current == hours:
        return f"{_kept(item, doubt, basis)} {_further_service(item, doubt)}".strip()
    action = f"Replace {_when(item, hours)}" if item.interval else "Run to failure"
    if item.capped:
        action += " (the longest allowed)"
    elif hours > doubt.longest / 1.1:
        action += " (as far as the records can support)"
    if current is None or item.chance_of_saving is None:
        if not item.interval:
            return f"{action}: {basis}, no planned replacement is expected to pay."
        chance = likelihood(doubt.cheapest_chance)
        chance = f"{basis} that is {chance} likely to beat running to failure"
        if doubt.cheapest_chance >= LIKELY:
            return f"{action}: {chance}."
        return (
            f"There are too few failures to tell. The best guess is to replace {_when(item, hours)}"
            f', but {chance}. Give "current" to compare it with what is done now.'
        )
    gain = _gain(item, currency, digits=2)
    if item.at_most is not None and current > item.at_most:
        return f"{action}: {_current(item)} breaks the limit, and this {gain}."
    chance = likelihood(item.chance_of_saving)
    return (
        f"{action}: that {gain} against {_current(item)}, and is {chance} likely to save, {basis}."
    )


def _kept(item: BestInterval, doubt: Doubt, basis: str) -> str:
    keep = f"Keep {_current(item)}"
    if item.capped:
        return f"{keep}, the longest allowed."
    if item.value <= NEAR * doubt.cheapest_value:
        return f"{keep}: {basis}, no change is expected to save over 5%."
    other = _text(item, doubt.cheapest) if doubt.cheapest else "running to failure"
    chance = likelihood(doubt.cheapest_chance)
    return (
        f"{keep}: there are too few failures to tell. The best guess is {other}, but {basis} that "
        f"is only {chance} likely to save."
    )


def _further_service(item: BestInterval, doubt: Doubt) -> str:
    ways = []
    if (lives := doubt.lives_to_lengthen) and item.interval:
        ways.append(
            f"A longer interval would be justified once {lives:,} more reach it without a failure"
        )
    if failures := doubt.failures_to_shorten:
        more = f"{failures} more failure{'s' * (failures > 1)}"
        if not item.interval:
            ways.append(f"Replacing it would be justified by {more} near the usual age")
        else:
            start = "a shorter one" if ways else "A shorter interval would be justified"
            ways.append(f"{start} by {more} late in it")
    return "; ".join(ways) + "." * bool(ways)


def _scheduled(item: BestInterval, schedule: Schedule, currency: str) -> str:
    """Return the schedule in words, if it is worth the trouble."""
    span, ages = item._task.renewed_every or 0.0, schedule.ages
    if not ages:
        return f"Don't inspect: none pays before the renewal at {_text(item, span)}."
    if not schedule.pays:
        return ""
    first, last = (_rough(item, hours) for hours in (ages[0], span - ages[-1]))
    text = f"Inspect once, at an age of {first},"
    if ages[1:]:
        text = f"Inspect first at an age of {first}, then ever more often, down to every {last}:"
        text += f" {len(ages):,} times"
    text += f" before the renewal at {_text(item, span)}."
    gains = [f"is {1 - schedule.value / schedule.even_value:.0%} better than any even spacing"]
    if schedule.current_value is not None:
        saving = YEAR * (schedule.current_value - schedule.value)
        gains.append(
            f"{_gain(replace(item, yearly_saving=saving), currency)} against {_current(item)}"
        )
    text += f" That {', and '.join(gains)}."
    if item.interval and item.yearly_saving is not None:
        text += f" An even {_text(item, item.interval)} {_gain(item, currency)}."
    return text


def _rough(item: BestInterval, hours: float) -> str:
    unit = HOURS[natural_unit(hours, counts_hours(item._task))]
    return _text(item, unit * round_significant(hours / unit))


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


def _gain(item: BestInterval, currency: str, digits: int = 17) -> str:
    saving = item.yearly_saving or 0.0
    size, about = round_significant(abs(saving), digits), "about " * (digits < 3)
    figure = f"{size:,.0f}" if 100 <= size < 1e15 else f"{size:.3g}"
    amount = f"{figure} h of downtime" if item.goal == "downtime" else f"{currency} {figure}"
    return f"{'saves' if saving >= 0 else 'adds'} {about}{amount.strip()} a year"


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
