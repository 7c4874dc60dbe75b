"""The choices that each decision gets: those listed, or round figures, less what is held."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from marram.errors import MarramError
from marram.model import Study, Task
from marram.model.fitted_lives import doubted_lives, paces, renewal_ages
from marram.model.fleet import ASHORE, VESSELS, entry_at, named_ships, ship_at, within_ship
from marram.model.optimize import Choice, Variable
from marram.planning import rounding
from marram.planning.decisions import AS_IT_IS, Decision, Space, is_interval, vessels_at
from marram.planning.holds import Holds, usual_wait
from marram.planning.results import Held
from marram.schema.merging import in_effect, look_up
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
    supported = {name: _supported(ship) for name, ship in named_ships(study).items()}
    return [_restrained(decision, pilot, holds, supported) for decision in decisions], warnings


def _everything(study: Study, pilot: PlanFigures) -> tuple[Variable, ...]:
    """Return each interval and stock. Vessels share a decision, unless one gives her own value."""
    horizon, found = study.horizon or 0.0, dict[tuple[str, ...], Variable]()

    def add(vessel: str | None, kind: Any, low: float, high: float, *path: str) -> None:
        if vessel and look_up(study.source.document, (*VESSELS, vessel, *path)) is not None:
            path = (*VESSELS, vessel, *path)
        found.setdefault(path, Variable(path, (Choice(None, low), Choice(None, high)), True, kind))

    for name, ship in named_ships(study).items():
        for id, task in ship.tasks.items():
            if task.at is None:
                usual = min(task.every or math.inf, horizon, _shortest_life(ship, task))
                low = max(usual / _SHORTEST, 2 * task.job.takes.mean(), horizon / 100_000)
                add(name, "duration", min(low, task.every or low), math.inf, "tasks", id, "every")
        for id, part in ship.parts.items():
            if part.stock is not None:
                most = 2 * max(part.stock, pilot.parts[id].suggested_stock or 0) + 4
                add(name, "whole", 0, most, "parts", id, "stock")
                if part.reorder_at is not None:
                    add(name, "whole", -1, most - 1, "parts", id, "reorder_at")
    for id, pool in pilot._pools.items():
        if pool.has_store:
            add(None, "whole", 0, max(pool.most_ashore, 2 * pool.now.ashore), *ASHORE, id, "stock")
    return tuple(found.values())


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
    path, keys = variable.path, within_ship(variable.path)
    place, ships = study.source.place("optimize", "vary", *path), named_ships(study)
    now = choice_of(path, in_effect(ship_at(study, path).source.document, keys))
    if not (affected := [ships[name] for name in vessels_at(study, path)]):
        cause = "Every vessel gives her own value for this, so varying it would change nothing."
        raise MarramError(cause, 'Vary it under "fleet.vessels" instead.', place)
    ship, task = affected[0], None
    if is_interval(path) and keys[1] in ship.tasks:
        ship = min(affected, key=lambda each: each.tasks[keys[1]].at_most or math.inf)
        task = ship.tasks[keys[1]]
    limit = (task and task.at_most) or math.inf
    if variable.is_range:
        choices = _filled(variable, now, task, ship)
    else:
        choices = [c for c in variable.choices if (c.number or 0) <= limit * (1 + 1e-12)]
        if choices and len(choices) < len(variable.choices):
            warnings.append(
                f'Task "{keys[1]}" may be at most {format_duration(limit)} apart, '
                "so its longer choices were left out."
            )
    if not choices:
        cause = f'Every choice is longer than the {format_duration(limit)} that "at_most" allows.'
        raise MarramError(cause, "Add a shorter one.", place)
    if keys[0] == "parts" and keys[2:] == ("stock",):
        least = max(each.parts[keys[1]].at_least or 0 for each in affected)
        allowed = [c for c in choices if c.number is None or c.number >= least]
        if not allowed:
            cause = f'Every choice is below the {least} of "at_least".'
            raise MarramError(cause, "Add a higher one.", place)
        if len(allowed) < len(choices) and not variable.is_range:
            warnings.append(
                f'Part "{keys[1]}" must have a stock of at least {least}, '
                "so its lower choices were left out."
            )
        choices = allowed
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
    decision: Decision, pilot: PlanFigures, holds: Holds, supported: Mapping[str | None, _Supported]
) -> Decision:
    """Leave out the choices that ease what is held, or leave a job no time before its limit."""
    path, now = decision.path, decision.now.number
    if now is None or not decision.is_ordered or not within_ship(path)[2:]:
        return decision
    (section, id), vessels = entry_at(path), vessels_at(pilot._study, path)
    held, low, high = holds.on((section, id), vessels), -1.0, math.inf
    if held and section == "parts" and path[-1] in ("stock", "reorder_at"):
        low = now
    elif held and decision.is_interval:
        high = now
    for name in vessels if decision.is_interval else ():
        ship = pilot.vessels[name] if name else pilot
        task = ship._study.tasks[id]
        if task.at_most and (most := max(task.at_most - usual_wait(ship, id), now)) < high:
            high, held = most, Held.of("at_most", task.name or id)
        if (limit := supported[name](task, now))[0] < high:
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
