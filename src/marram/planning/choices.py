"""The choices that each decision gets: those listed, or round figures, less what is held."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from marram.errors import MarramError
from marram.model import Study, Task
from marram.model.fitted_lives import doubted_lives, paces, renewal_ages
from marram.model.optimize import Choice, Variable
from marram.planning import rounding
from marram.planning.decisions import AS_IT_IS, Decision, Space
from marram.planning.holds import Holds, usual_wait
from marram.planning.results import Held
from marram.schema.merging import in_effect
from marram.schema.sections.optimize import choice_of
from marram.simulation.results import PlanFigures
from marram.units import format_duration

MOST_DECISIONS = 500

_SHORTEST = 10  # times shorter than now, for an interval whose range isn't given
_LONGEST = 3  # horizons, lives or present intervals, short of `never`

_Supported = Callable[[Task, float], tuple[float, str]]


def decisions_of(
    study: Study, pilot: PlanFigures, holds: Holds
) -> tuple[list[Decision], list[str]]:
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
    decisions = (_decision(study, variable, warnings) for variable in variables)
    supported = _supported(pilot._study)
    return [_restrained(decision, pilot, holds, supported) for decision in decisions], warnings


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
            add("whole", part.at_least or 0, most, "parts", id, "stock")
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
        if task.covers(name)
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
        choices = _filled(variable, now, task, study)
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


def _filled(variable: Variable, now: Choice, task: Task | None, study: Study) -> list[Choice]:
    """Return the round figures of a range, with its ends and the present value."""
    low, high = (end.number or 0 for end in variable.choices)
    given = [choice for choice in (*variable.choices, now) if choice.data is not None]
    if variable.kind == "duration":
        high = min(high, (task and task.at_most) or math.inf)
        in_hours = _counts_hours(task, given)
        top = high if high < math.inf else max(_longest(study, task), low if low < math.inf else 0)
        found = [*rounding.durations(low, top, in_hours), rounding.duration(high, in_hours)]
    else:
        found = (rounding.wholes if variable.kind == "whole" else rounding.numbers)(low, high)
    return [c for c in (*found, *given) if c.number is not None and low <= c.number <= high]


def _longest(study: Study, task: Task | None) -> float:
    """Return the longest interval that is worth trying, short of never."""
    horizon = study.horizon or 0.0
    if study.simulation.after_horizon == "ends" or not task:
        # Staggered, an interval beyond the horizon still brings some of the work into it.
        return 2 * horizon if task and task.stagger else 1.2 * horizon
    life = _shortest_life(study, task) if task.do == "overhaul" else 0.0
    longest = max(horizon, task.every or 0.0, min(life, 10 * horizon) if life < math.inf else 0.0)
    return _LONGEST * longest


def _restrained(
    decision: Decision, pilot: PlanFigures, holds: Holds, supported: _Supported
) -> Decision:
    """Leave out the choices that ease what is held, or leave a job no time before its limit."""
    path, now = decision.path, decision.now.number
    held, low, high = holds.entries.get((path[0], path[1])) if path[2:] else None, -1.0, math.inf
    task = pilot._study.tasks.get(path[1]) if decision.is_interval else None
    if now is None or not decision.is_ordered:
        return decision
    if task and held:
        high = now
    elif task and task.at_most:
        held = Held.of("at_most", task.name or path[1])
        high = max(task.at_most - usual_wait(pilot, path[1]), now)
    elif held and path[0] == "parts" and path[2] in ("stock", "reorder_at"):
        low = now
    if task and (limit := supported(task, now))[0] < high:
        high, held = limit[0], Held.of("records", limit[1])
    kept = [c for c in decision.choices if low <= (c.number or 0) <= high * (1 + 1e-12)]
    if not held or len(kept) == len(decision.choices):
        return decision
    if decision.current != AS_IT_IS:
        current = kept.index(decision.choices[decision.current])
    else:
        kept, current = (kept, AS_IT_IS) if kept else ([decision.now], 0)
    return replace(decision, choices=tuple(kept), current=current, held=replace(held, path=path))


def _supported(study: Study) -> _Supported:
    lives = doubted_lives(study)
    ages = renewal_ages(study) if lives else {}

    def longest(task: Task, now: float) -> tuple[float, str]:
        """Return the longest interval that the records of a task's lives support, and whose."""
        limits = [(math.inf, "")]
        for mode, pace in paces(study, task):
            doubt = lives[mode].doubt if mode in lives else None
            # If another task renews it sooner, this one doesn't decide how old it gets.
            if doubt and ages.get(mode, math.inf) >= pace * now * (1 - 1e-9):
                limits.append((doubt.longest_interval(pace * now) / pace, doubt.subject))
        return min(limits)

    return longest


def _counts_hours(task: Task | None, given: Sequence[Choice]) -> bool:
    """Say whether to use round hours, as makers do, rather than weeks and months."""
    if task and task.goes_by_running:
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
