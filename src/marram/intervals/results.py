"""What `best_intervals` returns. Times are hours."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from marram.errors import Fault
from marram.intervals.doubt import Doubt
from marram.intervals.history import Estimates
from marram.intervals.schedule import Schedule
from marram.model.interval import MONEY_GOALS, TARGET_GOALS, Goal, IntervalTask, Register
from marram.results import Estimate, Result, Table, columns

Outcome = Literal["interval", "run_to_failure", "unreachable"]


@dataclass(frozen=True, slots=True)
class Swing:
    """The best interval and its value with one input a quarter down, and a quarter up."""

    interval_lower: float | None  # None: run to failure
    interval_higher: float | None
    value_lower: float
    value_higher: float


@dataclass(frozen=True)
class Simulated:
    """The error of a task's values, when they come from simulating a mission."""

    histories: int
    seed: int
    value: Estimate
    current_value: Estimate | None
    selected_value: Estimate | None
    formula_value: float  # at the same interval, without wear


@dataclass(frozen=True)
class BestInterval:
    """One task's answer.

    A value is money an hour for `cost` and `replacement`, the share of time down for `downtime`,
    and the share of time working for the targets. A saving is against the current interval: in
    money, hours down or tests a year.
    """

    name: str
    goal: Goal
    outcome: Outcome
    interval: float | None  # None: run to failure; 0: continuously
    value: float
    advice: str
    current: float | None  # infinite for `never`, like `selected`
    current_value: float | None
    selected: float | None
    selected_value: float | None
    practical: float | None
    practical_value: float | None
    yearly_saving: float | None
    selected_yearly_saving: float | None
    near_best: tuple[float, float]  # within 5% of the best; an end may be infinite
    at_most: float | None
    capped: bool  # `at_most` decided the interval
    uncapped_interval: float | None
    sensitivity: Mapping[str, Swing]
    estimates: Estimates | None  # from a `history`
    simulated: Simulated | None  # over a `mission`
    chance_of_saving: float | None  # if the life is in doubt, and a change is advised
    doubt: Doubt | None  # for a fitted life
    schedule: Schedule | None  # with `renewed_every`
    _task: IntervalTask = field(repr=False)  # with any estimates filled in


@dataclass(frozen=True)
class IntervalsResult(Result):
    """The best interval of each task, in the order of the file."""

    items: Mapping[str, BestInterval]
    currency: str
    errors: tuple[str, ...]  # why each task that isn't in `items` has no answer
    warnings: tuple[str, ...]
    _register: Register = field(repr=False)
    _faults: tuple[Fault, ...] = field(repr=False)

    def __repr__(self) -> str:
        return f"<IntervalsResult: {len(self.items)} tasks, {len(self.errors)} errors>"

    def _tables(self) -> Mapping[str, Table]:
        heads = columns("task", "name", "goal", *columns(*_FIGURES, kind="number"), "advice")
        items = ((key, self.items[key]) for key in ranked(self))
        rows = [
            (key, item.name, item.goal, *(getattr(item, name) for name in _FIGURES), item.advice)
            for key, item in items
        ]
        return {"items": Table("Best intervals", heads, rows, "Intervals are in hours.")}


_FIGURES = (
    "interval",
    "value",
    "practical",
    "current",
    "current_value",
    "selected",
    "selected_value",
    "yearly_saving",
    "chance_of_saving",
)


def ranked(result: IntervalsResult) -> list[str]:
    """Return the ids by saving: money first, then downtime, then the targets, missed ones first."""

    def rank(key: str) -> tuple[int, bool, bool, float]:
        item = result.items[key]
        kind = 0 if item.goal in MONEY_GOALS else 2 if item.goal in TARGET_GOALS else 1
        saving = item.yearly_saving
        return kind, not misses_target(item), saving is None, -(saving or 0.0)

    return sorted(result.items, key=rank)


def misses_target(item: BestInterval) -> bool:
    """Say whether a task falls short of its target at its current interval, or at every one."""
    if item.goal not in TARGET_GOALS:
        return False
    short = item.current_value is not None and item.current_value < item._task.target
    return short or item.outcome == "unreachable"
