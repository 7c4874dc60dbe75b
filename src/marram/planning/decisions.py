"""What the search may decide, and the study that a set of decisions makes."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from marram.errors import MarramError
from marram.model import Study, Task
from marram.model.optimize import Choice, Variable
from marram.planning import rounding
from marram.schema.merging import in_effect
from marram.schema.plans.changes import with_changes
from marram.schema.sections.optimize import choice_of
from marram.simulation.results import PlanFigures
from marram.units import format_duration

Plan = tuple[int, ...]  # the place of each decision's choice
AS_IT_IS = -1  # the study's own value, where that isn't among the choices
MOST_DECISIONS = 500

_SHORTEST = 10  # times shorter than now, for an interval whose range isn't given


@dataclass(frozen=True)
class Decision:
    """One key of the study and its choices, which are in order if they are figures."""

    path: tuple[str, ...]
    choices: tuple[Choice, ...]
    now: Choice
    current: int
    is_open: bool = False  # Marram chose the range

    @property
    def is_interval(self) -> bool:
        return self.path[0] == "tasks" and self.path[2:] == ("every",)

    @property
    def is_ordered(self) -> bool:
        return all(choice.number is not None for choice in self.choices)

    def choice(self, place: int) -> Choice:
        return self.now if place == self.current else self.choices[place]

    def nearest(self, number: float | None) -> int:
        """Return the place of the choice that is nearest to a figure."""
        if number is None or not self.is_ordered:
            return max(self.current, 0)
        sizes = [min(choice.number or 0, 1e200) for choice in self.choices]
        gaps = [abs(math.log(size + 2) - math.log(min(number, 1e200) + 2)) for size in sizes]
        return gaps.index(min(gaps))


class Space:
    """All the plans that the search may make of one study."""

    def __init__(self, study: Study, decisions: Sequence[Decision]):
        self.study, self.decisions = study, decisions
        self.current: Plan = tuple(decision.current for decision in decisions)
        self.size = math.prod(len(decision.choices) for decision in decisions)

    def changed(self, plan: Plan) -> list[int]:
        return [n for n, place in enumerate(plan) if place != self.current[n]]

    def changes(self, plan: Plan) -> dict[str, Any]:
        """Return how a plan differs from the current one, shaped like an alternative."""
        changes: dict[str, Any] = {}
        for n in self.changed(plan):
            *above, key = self.decisions[n].path
            inner = changes
            for name in above:
                inner = inner.setdefault(name, {})
            inner[key] = self.decisions[n].choices[plan[n]].data
        return changes

    def study_of(self, plan: Plan, *, warnings: bool = False) -> Study:
        """Return a plan as a study. One that breaks a rule of studies raises MarramError."""
        if plan == self.current:
            return replace(self.study, alternatives={})
        made = with_changes(self.study, self.changes(plan), warnings=warnings)
        for id, task in self.study.tasks.items():
            if task.at_most and not _obeys(made.tasks.get(id), task):
                raise MarramError(
                    f'Task "{id}" must be done at least every {format_duration(task.at_most)}.',
                    'Take out the choices that go against its "at_most".',
                    self.study.source.place("tasks", id, "at_most"),
                )
        return made


def moved(plan: Plan, moves: Mapping[int, int]) -> Plan:
    """Return `plan` with other choices for some decisions."""
    return tuple(moves.get(n, place) for n, place in enumerate(plan))


def _obeys(task: Task | None, limited: Task) -> bool:
    return bool(task and task.every and task.every <= (limited.at_most or 0) * (1 + 1e-12))


def decisions_of(study: Study, pilot: PlanFigures) -> tuple[list[Decision], list[str]]:
    """Return what to decide, and warnings. `pilot` is a short run of the current plan."""
    warnings: list[str] = []
    variables = study.optimize.vary or _everything(study, pilot)
    place = study.source.place("optimize", "vary")
    if not variables:
        raise MarramError(
            "There is nothing to optimise: no task has an interval and no part has a stock.",
            'Add a task with "every" or a part with "stock", or list choices in "optimize.vary".',
            place,
        )
    if len(variables) > MOST_DECISIONS:
        cause = f"{len(variables):,} decisions are over the limit of {MOST_DECISIONS}."
        raise MarramError(cause, 'Name those that matter most in "optimize.vary".', place)
    return [_decision(study, variable, warnings) for variable in variables], warnings


def _everything(study: Study, pilot: PlanFigures) -> tuple[Variable, ...]:
    horizon, found = study.horizon or 0.0, []

    def add(kind: Any, low: float, high: float, *path: str) -> None:
        found.append(Variable(path, (Choice(None, low), Choice(None, high)), True, kind))

    for id, task in study.tasks.items():
        if task.at is None:
            usual = min(task.every or math.inf, horizon, _shortest_life(study, task))
            low = max(usual / _SHORTEST, 2 * task.job.takes.mean(), horizon / 100_000)
            add("duration", min(low, task.every or low), math.inf, "tasks", id, "every")
    for id, part in study.parts.items():
        if part.stock is not None:
            wanted = max(part.stock, pilot.parts[id].suggested_stock or 0)
            most = 2 * wanted + 4
            add("whole", 0, most, "parts", id, "stock")
            if part.reorder_at is not None:
                add("whole", -1, most - 1, "parts", id, "reorder_at")
    return tuple(found)


def _shortest_life(study: Study, task: Task) -> float:
    """Return the scale on which a task's work pays: a life, or an inspection's warning."""
    times = [
        mode.life or mode.defect
        if task.do == "overhaul" or mode.hidden
        else mode.pf_interval or mode.delay_time
        for id in task.components
        for name, mode in study.components[id].modes.items()
        if task.modes is None or name in task.modes
    ]
    shortest = min((time.mean() for time in set(times) if time), default=math.inf)
    # A warning of a few hours is no reason to try a round every few minutes.
    return max(shortest, min(task.every or math.inf, 240.0))


def _decision(study: Study, variable: Variable, warnings: list[str]) -> Decision:
    path = variable.path
    now = choice_of(path, in_effect(study.source.document, path))
    task = study.tasks.get(path[1]) if path[0] == "tasks" and path[2:] == ("every",) else None
    limit = (task and task.at_most) or math.inf
    if variable.is_range:
        choices = _filled(variable, now, task, study.horizon or 0.0)
    else:
        choices = [c for c in variable.choices if (c.number or 0) <= limit * (1 + 1e-12)]
        if choices and len(choices) < len(variable.choices):
            warnings.append(
                f'Task "{path[1]}" may be at most {format_duration(limit)} apart, '
                "so its longer choices were left out."
            )
    if not choices:
        raise MarramError(
            f'Every choice is longer than the {format_duration(limit)} that "at_most" allows.',
            "Add a shorter one.",
            study.source.place("optimize", "vary", *path),
        )
    if all(choice.number is not None for choice in choices):
        choices = sorted({c.number: c for c in choices}.values(), key=lambda c: c.number or 0)
    same = (n for n, choice in enumerate(choices) if _is_now(study, path, choice, now))
    is_open = variable.is_range and variable.choices[0].data is None
    return Decision(path, tuple(choices), now, next(same, AS_IT_IS), is_open)


def _filled(variable: Variable, now: Choice, task: Task | None, horizon: float) -> list[Choice]:
    """Return the round figures of a range, with its ends and the present value."""
    low, high = (end.number or 0 for end in variable.choices)
    given = [choice for choice in (*variable.choices, now) if choice.data is not None]
    if variable.kind == "duration":
        high = min(high, (task and task.at_most) or math.inf)
        in_hours = _counts_hours(task, given)
        # Staggered, an interval beyond the horizon still brings some of the work into it.
        reach = 2 * horizon if task and task.stagger else 1.2 * horizon
        top = high if high < math.inf else max(reach, low if low < math.inf else 0)
        found = [*rounding.durations(low, top, in_hours), rounding.duration(high, in_hours)]
    else:
        found = (rounding.wholes if variable.kind == "whole" else rounding.numbers)(low, high)
    return [c for c in (*found, *given) if c.number is not None and low <= c.number <= high]


def _counts_hours(task: Task | None, given: Sequence[Choice]) -> bool:
    """Say whether to use round hours, as makers do, rather than weeks and months."""
    if task and task.clock in ("running", "age"):
        return True
    hours = [c.number for c in given if c.number and 72 <= c.number < math.inf]
    return bool(hours) and (hours[-1] % 500 == 0 or all(hours[-1] % unit for unit in (24, 730)))


def _is_now(study: Study, path: tuple[str, ...], choice: Choice, now: Choice) -> bool:
    if choice.number is not None and now.number is not None:
        return math.isclose(choice.number, now.number, rel_tol=1e-12)
    try:  # it may be the default, or the same thing in other words
        other = Space(study, [Decision(path, (choice,), now, AS_IT_IS)]).study_of((0,))
    except MarramError:
        return False
    return other == replace(
        study, alternatives={}, optimize=other.optimize, warnings=other.warnings
    )
