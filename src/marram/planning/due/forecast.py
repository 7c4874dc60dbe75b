"""When each occurrence of each task falls due and starts, over many traced histories.

Planned jobs have their parts at hand here, since the due list says when to order them.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from marram.errors import MarramError
from marram.model import Job, Study
from marram.model.fleet import named_ships, with_each_ship
from marram.simulation.diagnostics import check_block
from marram.simulation.kernel import state, trace
from marram.simulation.kernel.arena import column
from marram.simulation.kernel.state import INSTANT, Schedule
from marram.simulation.layout import Layout, lay_out
from marram.simulation.layout.equipment import TraceOptions
from marram.simulation.layout.samplers import Drawn
from marram.simulation.prices import parts_cost
from marram.simulation.program import Real, run_in_memory
from marram.simulation.trace import traced_lines

Whole = NDArray[np.int64]
EARLY, MEDIAN, LATE = range(3)  # the columns of dates
MOST_OCCURRENCES = 2_000_000
USUAL_HISTORIES, MOST_HISTORIES, _FEWEST = 401, 10_000, 21

_SHARES = (0.1, 0.5, 0.9)
_MOST_LINES = 3 * MOST_OCCURRENCES
_LINES_IN_ALL = 12_000_000  # over the histories, which are fewer for a large ship
_TASK_STARTS = trace.REPAIR_STARTS + state.PLANNED


@dataclass(frozen=True)
class Occurrences:
    """One task on one component: a row for each time that it falls due in most histories."""

    task: str
    component: str
    due: Real  # hours: EARLY, MEDIAN and LATE, or infinite if after the histories' end
    starts: Real
    docks: list[str | None]  # the phase with `every` in which most histories start it


@dataclass(frozen=True)
class Forecast:
    histories: int
    horizon: float
    occurrences: list[Occurrences]
    dockings: list[tuple[float, str]]  # the median times
    repairs: list[tuple[Job, Real]]  # the mean number started in each of the bins asked for
    running: dict[str, float]  # the share of the time that each component runs
    median_running: dict[str, float]


def forecasts(
    study: Study,
    horizon: float,
    seed: int,
    *,
    histories: int | None = None,
    bins: Real | None = None,
    drawn: Drawn | None = None,
    report: Callable[[float], None] = lambda share: None,
) -> dict[str | None, Forecast]:
    """Return each vessel's. `bins` are the edges of the periods in which to count repairs."""
    plan = up_to(with_each_ship(study, with_parts_at_hand), horizon)
    layout = lay_out(plan, TraceOptions(_MOST_LINES, False)).drawing(drawn or {})
    trackers = [_Tracker(ship, np.zeros(1) if bins is None else bins) for ship in layout.ships]
    done, wanted = 0, (histories or USUAL_HISTORIES) if layout.is_random else 1
    while done < wanted:
        block, memory = run_in_memory(layout.program, seed, done, 1)
        if block.error == state.TRACE_FULL:
            raise _too_many(study)
        means = check_block(layout, block).means
        traces = [traced_lines(ship, memory) for ship in layout.ships]
        for tracker, lines in zip(trackers, traces, strict=True):
            tracker.add(lines, means)
        done += 1
        if done == 1:
            wanted = min(wanted, max(_LINES_IN_ALL // (sum(map(len, traces)) + 1), _FEWEST))
        report(done / wanted)
    return {name: each.forecast() for name, each in zip(named_ships(study), trackers, strict=True)}


def _too_many(study: Study) -> MarramError:
    return MarramError(
        f"Over {MOST_OCCURRENCES:,} jobs and repairs come in this period, which is the limit.",
        "Ask for a shorter one, or look for an interval or a life in the wrong unit.",
        study.source.place("tasks"),
    )


def with_parts_at_hand(study: Study) -> Study:
    """Return the study in which planned jobs pay for their parts, but never wait for them."""
    tasks = {}
    for id, task in study.tasks.items():
        cost = task.job.cost + parts_cost(study, task.job)
        tasks[id] = replace(task, job=replace(task.job, parts={}, parts_one_of=(), cost=cost))
    return replace(study, tasks=tasks)


def up_to(study: Study, horizon: float) -> Study:
    return replace(study, horizon=horizon, simulation=replace(study.simulation, curve_step=None))


def _ranks(keys: Whole) -> Whole:
    """Number the entries of each run of equal keys, from 0."""
    places = np.arange(len(keys))
    return places - np.searchsorted(keys, keys)


def _quantiles(groups: Whole, values: Real, histories: int, size: int) -> Real:
    """Return each group's. A history that a group lacks counts as infinitely late."""
    counts = np.bincount(groups, minlength=size)
    ordered = np.append(values[np.lexsort((values, groups))], np.inf)
    places = np.array([round(share * (histories - 1)) for share in _SHARES])
    found = (np.cumsum(counts) - counts)[:, None] + places
    return ordered[np.where(places < counts[:, None], found, -1)]


class _Tracker:
    """Gathers the occurrences, dockings and repairs of one history after another."""

    def __init__(self, layout: Layout, bins: Real):
        self._layout, self._bins, self._study = layout, bins, layout.study
        self.histories = 0
        jobs = layout.history.jobs
        self._span = max((job.label for job in jobs), default=0) + 1
        keys = [self._key(job.component.number, job.label, job.kind) for job in jobs]
        self._order = np.argsort(keys, kind="stable")
        self._keys = np.array(keys, np.int64)[self._order]
        self._is_periodic = np.array(
            [*(p.every is not None for p in self._study.phases.values()), False]
        )
        self._rows: list[tuple[Whole, Real, Real, Whole]] = []  # id, due, start and phase
        self._visits: list[tuple[Whole, Real]] = []
        self._repairs = np.zeros((len(jobs), len(bins) - 1))
        self._running = [column(each, "running") for each in layout.vessel.components]
        self._hours: list[Real] = []

    def _key(self, component: Any, label: Any, kind: Any) -> Any:
        """Return what tells a job from all others, for one job or arrays of them."""
        return (component * self._span + label) * 4 + kind

    def _jobs(self, lines: Real, kind: Whole | int) -> Whole:
        """Return the numbers of the jobs that some lines are about."""
        component, label = lines[:, 2:].astype(np.int64).T
        return self._order[np.searchsorted(self._keys, self._key(component, label, kind))]

    def add(self, lines: Real, tallies: Real) -> None:
        self.histories += 1
        self._hours.append(tallies[self._running])
        kinds = lines[:, 1].astype(np.int64)
        changes = np.flatnonzero(kinds == trace.PHASE)
        phases = lines[changes, 2].astype(np.int64)
        self._add_tasks(lines, kinds, changes, np.append(phases, -1))
        visits = np.flatnonzero(self._is_periodic[phases])
        visits = visits[np.argsort(phases[visits], kind="stable")]
        ids = phases[visits] * _MOST_LINES + _ranks(phases[visits])
        self._visits.append((ids, lines[changes[visits], 0]))
        begun = (kinds >= trace.REPAIR_STARTS) & (kinds < trace.REPAIR_ENDS)
        repairs = np.flatnonzero(begun & (kinds != _TASK_STARTS) & (lines[:, 0] < self._bins[-1]))
        jobs = self._jobs(lines[repairs], kinds[repairs] - trace.REPAIR_STARTS)
        np.add.at(
            self._repairs, (jobs, np.searchsorted(self._bins, lines[repairs, 0], "right") - 1), 1
        )

    def _add_tasks(self, lines: Real, kinds: Whole, changes: Whole, phases: Whole) -> None:
        at = np.flatnonzero(np.isin(kinds, (trace.TASK_DUE, _TASK_STARTS, trace.TASK_CANCELLED)))
        jobs = self._jobs(lines[at], state.PLANNED)
        order = np.argsort(jobs, kind="stable")
        at, jobs = at[order], jobs[order]
        # What becomes of an occurrence is on its job's next line, if there is one.
        following = np.roll(at, -1)
        fate = np.where(
            np.append(jobs[1:], -1)[: len(jobs)] == jobs, kinds[following], trace.TASK_DUE
        )
        kept = (kinds[at] == trace.TASK_DUE) & (fate != trace.TASK_CANCELLED)
        begun, start = fate[kept] == _TASK_STARTS, following[kept]
        self._rows.append(
            (
                jobs[kept] * _MOST_LINES + _ranks(jobs[kept]),
                lines[at[kept], 0],
                np.where(begun, lines[start, 0], np.inf),
                np.where(begun, phases[np.searchsorted(changes, start) - 1], -1),
            )
        )

    def forecast(self) -> Forecast:
        study, horizon = self._study, self._layout.history.horizon
        shares = np.array(self._hours) / horizon
        return Forecast(
            histories=self.histories,
            horizon=horizon,
            occurrences=list(self._occurrences()),
            dockings=self._dockings(),
            repairs=list(self._mean_repairs()),
            running=dict(zip(study.components, shares.mean(axis=0).tolist(), strict=True)),
            median_running=dict(zip(study.components, np.median(shares, 0).tolist(), strict=True)),
        )

    def _dockings(self) -> list[tuple[float, str]]:
        ids, times = map(np.concatenate, zip(*self._visits, strict=True))
        visits, groups = np.unique(ids, return_inverse=True)
        medians = _quantiles(groups, times, self.histories, len(visits))[:, MEDIAN].tolist()
        names = [list(self._study.phases)[visit // _MOST_LINES] for visit in visits.tolist()]
        return sorted(pair for pair in zip(medians, names, strict=True) if pair[0] < math.inf)

    def _mean_repairs(self) -> Iterator[tuple[Job, Real]]:
        components = list(self._study.components.values())
        for job in self._layout.history.jobs:
            if self._repairs[job.number].any():
                mode = list(components[job.component.number].modes.values())[job.label]
                patch = mode.early_repair if job.kind == state.EARLY_REPAIR else mode.repair
                written = patch or mode.repair
                if job.kind == state.PERMANENT_REPAIR:
                    written = next(each.then for each in mode.jobs if each.then)
                assert written
                yield written, self._repairs[job.number] / self.histories

    def _occurrences(self) -> Iterator[Occurrences]:
        ids, due, starts, phases = map(np.concatenate, zip(*self._rows, strict=True))
        found, groups = np.unique(ids, return_inverse=True)
        due, starts = (
            _quantiles(groups, each, self.histories, len(found)) for each in (due, starts)
        )
        docks = np.full(len(found), None, object)
        for number, id in enumerate(self._study.phases):
            if self._is_periodic[number]:
                there = np.bincount(groups[phases == number], minlength=len(found))
                docks[2 * there > self.histories] = id
        tasks, components = list(self._study.tasks), list(self._study.components)
        schedules = [job.schedule for job in self._layout.history.jobs if job.schedule]
        horizon = self._layout.history.horizon
        if sum(horizon / each.every for each in schedules if each.routine) > MOST_OCCURRENCES:
            raise _too_many(self._study)
        for schedule in schedules:
            job = schedule.job
            whose = tasks[job.label], components[job.component.number]
            if schedule.routine:  # which leaves no trace while it sleeps
                dates = np.arange(schedule.first, horizon + INSTANT, schedule.every)
                fixed = np.repeat(dates[:, None], len(_SHARES), axis=1)
                yield Occurrences(*whose, fixed, fixed, [None] * len(dates))
                continue
            low, high = np.searchsorted(found, np.array([job.number, job.number + 1]) * _MOST_LINES)
            rows = slice(low, low + np.isfinite(due[low:high, MEDIAN]).sum())
            dates = _own_dates(schedule, due[rows]) if schedule.window else due[rows]
            yield Occurrences(*whose, dates, starts[rows], docks[rows].tolist())


def _own_dates(schedule: Schedule, times: Real) -> Real:
    """Return the calendar dates of occurrences that a window has opened early."""
    with np.errstate(invalid="ignore"):
        passed = np.round((times + schedule.window - schedule.first) / schedule.every)
        dates = schedule.first + passed * schedule.every
        dates = np.where(abs(dates - schedule.window - times) < 10 * INSTANT, dates, times)
    is_open = schedule.first <= schedule.window  # at the start already
    return np.where((times == 0) & is_open, max(schedule.first, 0.0), dates)
