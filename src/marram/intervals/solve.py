"""Solve every task of a register, those of a kind together."""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from marram.errors import Place
from marram.intervals.advice import advice_for
from marram.intervals.cases import Numbers, cases_of, kind_of
from marram.intervals.cautions import cautions, refusal, runaway
from marram.intervals.curve import Curve
from marram.intervals.doubt import BATCH, DoubtedReplacement, doubted_cases
from marram.intervals.history import estimate, with_estimates
from marram.intervals.inspection import Inspection
from marram.intervals.mission.curve import Mission, default_histories
from marram.intervals.proof_test import Target
from marram.intervals.replacement import Replacement
from marram.intervals.results import BestInterval, IntervalsResult, Outcome, Simulated
from marram.intervals.rounding import candidates, counts_hours
from marram.intervals.schedule import best_schedule
from marram.intervals.sensitivity import sensitivities
from marram.model.interval import TARGET_GOALS, IntervalTask, Register
from marram.units import YEAR

_BATCH = 2_000  # tasks solved together, which bounds the memory used


def solve_register(
    register: Register,
    *,
    histories: int | None = None,
    seed: int = 1,
    progress: Callable[[float, float], None] | None = None,
) -> IntervalsResult:
    """Return each task's best interval. `histories` and `seed` are for tasks with a `mission`."""
    estimates = {key: estimate(t.history) for key, t in register.tasks.items() if t.history}
    tasks = dict(register.tasks)
    tasks |= {key: with_estimates(tasks[key], found) for key, found in estimates.items()}
    refused = {key: why for key, task in tasks.items() if (why := refusal(task, histories))}
    solved: dict[str, BestInterval] = {}
    incomplete: set[str] = set()
    for keys in batches({key: task for key, task in tasks.items() if key not in refused}):
        batch = [tasks[key] for key in keys]
        for row, fields, whole in _solve(curve_of(batch, histories, seed), batch):
            key = keys[row]
            if fields is None:
                refused[key] = runaway(tasks[key])
                continue
            name = tasks[key].name or key
            item = BestInterval(name=name, estimates=estimates.get(key), advice="", **fields)
            solved[key] = replace(item, advice=advice_for(item, register.currency))
            incomplete |= set() if whole else {key}
        if progress:
            progress(len(solved) + len(refused), len(tasks))

    def place(key: str) -> Place:
        return register.places.get(key) or Place(path=("intervals", key))

    items = {key: solved[key] for key in tasks if key in solved}
    faults = [*register.faults, *(replace(why, place=place(key)) for key, why in refused.items())]
    faults.sort(key=lambda fault: fault.place.line or 0)
    warnings = (*register.warnings, *cautions(items, incomplete))
    errors = tuple(map(str, faults))
    return IntervalsResult(items, register.currency, errors, warnings, register, tuple(faults))


def with_selected(result: IntervalsResult, key: str, hours: float | None) -> IntervalsResult:
    """Return the result with one task's selected interval moved."""
    item = result.items[key]
    task, curve = replace(item._task, selected=hours), curve_of_items([item])
    value = _values(curve, [hours])[0]
    simulated = item.simulated
    if simulated and isinstance(curve, Mission):
        error = None if hours is None else curve.estimate(0, hours)
        simulated = replace(simulated, selected_value=error)
    moved = replace(
        item,
        selected=hours,
        selected_value=value,
        selected_yearly_saving=_saving(task, item.current_value, hours, value),
        simulated=simulated,
        _task=task,
    )
    stale = set(cautions(result.items, set()))
    items = {**result.items, key: moved}
    kept = (warning for warning in result.warnings if warning not in stale)
    return replace(result, items=items, warnings=(*kept, *cautions(items, set())))


def batches(tasks: Mapping[str, IntervalTask]) -> Iterator[list[str]]:
    """Yield the ids of tasks that can share one curve."""
    kinds: defaultdict[Hashable, list[str]] = defaultdict(list)
    for key, task in tasks.items():
        kinds[kind_of(task) if task.mission is None else key].append(key)
    for keys in kinds.values():
        size = BATCH if tasks[keys[0]].doubt else _BATCH
        for start in range(0, len(keys), size):
            yield keys[start : start + size]


def curve_of(tasks: Sequence[IntervalTask], histories: int | None = None, seed: int = 1) -> Curve:
    """Return the curves of tasks of one kind."""
    first = tasks[0]
    if first.doubt:
        return DoubtedReplacement(doubted_cases(tasks))
    cases = cases_of(tasks)
    if first.goal in TARGET_GOALS:
        return Target(cases)
    if first.goal == "replacement":
        return Replacement(cases)
    if first.mission is None:
        return Inspection(cases)
    count = float(histories or default_histories(first.defect_rate, first.mission))
    columns = {**cases.columns, "histories": np.full(len(tasks), count)}
    return Mission(replace(cases, columns=columns), seed)


def curve_of_items(items: Sequence[BestInterval]) -> Curve:
    """Return the curves from which these answers came."""
    tasks, simulated = [item._task for item in items], items[0].simulated
    return curve_of(tasks, simulated.histories, simulated.seed) if simulated else curve_of(tasks)


@np.errstate(all="ignore")
def _solve(
    curve: Curve, tasks: Sequence[IntervalTask]
) -> list[tuple[int, dict[str, Any] | None, bool]]:
    """Return each task's row, the fields of its answer, and whether its sensitivity is whole."""
    at_most = curve.cases["at_most"]
    best = curve.best(at_most)
    if isinstance(curve, Mission) and np.isnan(best[0]):
        return [(0, None, False)]
    uncapped, limited = best.copy(), np.isfinite(at_most)
    if limited.any():
        uncapped[limited] = curve.take(limited).best(np.full(limited.sum(), np.inf))
    capped = ~(uncapped <= at_most) & ((best == at_most) | ~np.isnan(uncapped))
    low, high = curve.near_best(best)
    low, high = np.minimum(low, best), np.clip(high, best, at_most)
    practical = _practical(curve, tasks, best, low, high)
    swings, unanswered = sensitivities(curve, "life" if tasks[0].life else "delay_time")
    columns = zip(
        best.tolist(),
        curve.value(best).tolist(),
        _values(curve, [task.current for task in tasks]),
        _values(curve, [task.selected for task in tasks]),
        practical,
        _values(curve, practical),
        strict=True,
    )
    answers: list[tuple[int, dict[str, Any] | None, bool]] = []
    for row, (hours, value, current, selected, rounded, rounded_value) in enumerate(columns):
        task, doubt, chance, schedule = tasks[row], None, None, None
        if isinstance(curve, DoubtedReplacement):  # its interval is already round
            doubt, chance = curve.take(np.array([row])).doubt(task, hours)
            rounded, rounded_value = (hours, value) if rounded else (None, None)
        if isinstance(curve, Inspection) and task.renewed_every:
            schedule = best_schedule(curve.take(np.array([row])), task, hours)
        fields = {
            "goal": task.goal,
            "outcome": _outcome(task, hours, value),
            "interval": _finite(hours),
            "value": value,
            "current": task.current,
            "current_value": current,
            "selected": task.selected,
            "selected_value": selected,
            "practical": rounded,
            "practical_value": rounded_value,
            "yearly_saving": _saving(task, current, hours, value),
            "selected_yearly_saving": _saving(task, current, task.selected, selected),
            "near_best": (float(low[row]), float(high[row])),
            "at_most": task.at_most,
            "capped": bool(capped[row]),
            "uncapped_interval": _finite(float(uncapped[row])),
            "sensitivity": swings[row],
            "simulated": _simulated(curve, task, hours) if isinstance(curve, Mission) else None,
            "chance_of_saving": chance,
            "doubt": doubt,
            "schedule": schedule,
            "_task": task,
        }
        answers.append((row, fields if math.isfinite(value) else None, row not in unanswered))
    return answers


def _outcome(task: IntervalTask, best: float, value: float) -> Outcome:
    if best == 0 or (task.goal in TARGET_GOALS and value < task.target):
        return "unreachable"
    return "run_to_failure" if best == math.inf else "interval"


def _finite(number: float) -> float | None:
    return number if math.isfinite(number) else None


@np.errstate(all="ignore")
def _values(curve: Curve, intervals: Sequence[float | None]) -> list[float | None]:
    """Return the value at each interval that is given."""
    hours = np.array(intervals, float)
    rows = np.flatnonzero(~np.isnan(hours))
    hours[rows] = curve.take(rows).value(hours[rows])
    return [_finite(value) for value in hours.tolist()]


def _saving(
    task: IntervalTask, current_value: float | None, hours: float | None, value: float | None
) -> float | None:
    if task.current is None or current_value is None or not hours or value is None:
        return None
    if task.goal in TARGET_GOALS:
        return YEAR / task.current - YEAR / hours
    return YEAR * (current_value - value)


def _practical(
    curve: Curve, tasks: Sequence[IntervalTask], best: Numbers, low: Numbers, high: Numbers
) -> list[float | None]:
    """Return the roundest interval near the best; of two as round, the one with the less loss."""
    chosen = np.where(best == curve.cases["at_most"], best, np.nan)
    usable = np.isfinite(best) & (best > 0)
    for pair in candidates(best, np.array([counts_hours(task) for task in tasks])):
        rows = np.flatnonzero(usable & np.isnan(chosen))
        pair = pair[:, rows]
        inside = (pair >= low[rows]) & (pair <= high[rows])
        values = curve.take(rows).value(np.where(inside, pair, best[rows]))
        losses = np.where(inside, curve.loss(values), np.inf)
        better = np.where(losses[1] < losses[0], pair[1], pair[0])
        chosen[rows] = np.where(inside.any(axis=0), better, np.nan)
    chosen = np.where(np.isnan(chosen), best, chosen)
    return [hours if ok else None for hours, ok in zip(chosen.tolist(), usable, strict=True)]


def _simulated(curve: Mission, task: IntervalTask, best: float) -> Simulated:
    value, current, selected = (
        None if hours is None else curve.estimate(0, hours)
        for hours in (best, task.current, task.selected)
    )
    assert value is not None
    formula = float(Inspection(curve.cases).value(np.array([best]))[0])
    return Simulated(
        int(curve.cases["histories"][0]), curve.seed, value, current, selected, formula
    )
