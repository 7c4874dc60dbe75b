"""Inspections of an item whose defects come ever faster with age, from one renewal to the next.

Defects arrive as a power-law process, and the nth of N stretches ends at span × (n/N)^(1/grading).
A grading of 1 spaces them evenly. The last stretch ends in the renewal, which is no inspection.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np

from marram.intervals.cases import Numbers
from marram.intervals.inspection import Inspection
from marram.model.interval import IntervalTask

MOST_INSPECTIONS = 1000
# Where a stretch is cut into cells of constant rate: finely at its end, where defects are caught.
_CUTS = 1 - np.linspace(1, 0, 13) ** 1.5
_FORGOTTEN = 1e-7  # the chance of still being there to be found


@dataclass(frozen=True)
class Schedule:
    """When to inspect, with the value of that and of the best even spacing over the same span."""

    ages: tuple[float, ...]  # hours since the renewal
    value: float
    even_value: float
    current_value: float | None

    @property
    def pays(self) -> bool:
        """Whether it gains enough on even intervals to be worth the trouble."""
        return self.value < 0.99 * self.even_value


def value_of(curve: Inspection, task: IntervalTask, ages: Numbers) -> float:
    """Return the value of inspecting at some ages. `curve` has this task as its one case."""
    span, cases = task.renewed_every or 0.0, curve.cases
    ends = np.append(ages, span)
    starts = np.append(0.0, ages)
    edges = starts[:, None] + (ends - starts)[:, None] * _CUTS
    defects = task.defect_rate * span * np.diff((edges / span) ** task.defect_shape)

    def alive(stretches: slice, at: Numbers) -> float:
        """Return the defects of some stretches that haven't broken down by later ages."""
        areas = -np.diff(cases.integrated_sf(at[:, None] - edges[stretches]))
        return float((defects[stretches] * np.clip(areas / np.diff(edges[stretches]), 0, 1)).sum())

    count, finds, found = len(ages), task.finds, 0.0
    cleared = alive(slice(count, None), ends[-1:])  # by the renewal, at no cost
    for later in range(count):
        missed = (1 - finds) ** later
        caught = missed * alive(slice(count - later), ages[later:])
        found += finds * caught
        if task.missed == "lost" or caught <= _FORGOTTEN * found:
            break
        last = count - later - 1
        cleared += missed * (1 - finds) * alive(slice(last, last + 1), ends[-1:])
    if task.missed == "lost":
        cleared += (1 - finds) * alive(slice(count), np.full(count, span))
    breakdowns = defects.sum() - found - cleared
    loss = (
        count * curve.per_inspection + breakdowns * curve.per_breakdown + found * task.defect_cost
    )
    return float(loss[0]) / (span + count * task.inspection_takes)


def best_schedule(curve: Inspection, task: IntervalTask, even: float) -> Schedule | None:
    """`even` is the best interval at the mean rate. Return None if it is far too short to list."""
    from scipy.optimize import minimize_scalar

    span, at_most = task.renewed_every or 0.0, task.at_most or math.inf
    if not span < MOST_INSPECTIONS * even:
        return None
    fewest = max(math.ceil(span / at_most - 1e-9), 1)

    def ages(count: int, grading: float) -> Numbers:
        graded = span * (np.arange(1, count) / count) ** (1 / grading)
        return np.minimum(graded, at_most * np.arange(1, count))

    @cache
    def graded(count: int) -> tuple[float, float]:
        found = minimize_scalar(
            lambda grading: value_of(curve, task, ages(count, grading)),
            bounds=(1, task.defect_shape + 2),
            method="bounded",
            options={"xatol": 0.01},
        )
        return min((float(found.fun), float(found.x)), evenly(count))

    @cache
    def evenly(count: int) -> tuple[float, float]:
        return value_of(curve, task, ages(count, 1.0)), 1.0

    start = max(round(span / even), fewest, 2)
    count, even_count = (_least(values, start, fewest) for values in (graded, evenly))
    current = None
    if task.current and span < 10 * MOST_INSPECTIONS * task.current:
        every = min(task.current, span)
        current = value_of(curve, task, np.arange(every, span * (1 - 1e-9), every))
    value, grading = graded(count)
    return Schedule(tuple(ages(count, grading).tolist()), value, evenly(even_count)[0], current)


def _least(values: Callable[[int], tuple[float, float]], start: int, fewest: int) -> int:
    """Return the best number of stretches, by steps that halve once they stop gaining."""
    count, step = start, max(start // 4, 1)
    while step:
        near = [
            n for n in (count, count - step, count + step) if fewest <= n <= 2 * MOST_INSPECTIONS
        ]
        best = min(near, key=values)
        count, step = best, step if best != count else step // 2
    return min(count, fewest, key=values)
