"""The events of one history."""

import heapq
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from marram.errors import MarramError
from marram.model import Study
from marram.simulation.diagnostics import check_block
from marram.simulation.kernel import trace as kinds
from marram.simulation.kernel.arena import Persistent, words_of
from marram.simulation.kernel.state import TRACE_FULL, History
from marram.simulation.kernel.structs import fields
from marram.simulation.layout import Layout, lay_out
from marram.simulation.layout.equipment import TraceOptions
from marram.simulation.limits import MOST_TRACE_LINES
from marram.simulation.program import Real, run_in_memory
from marram.simulation.results import TraceEvent
from marram.units import moment_at


def trace(
    study: Study,
    history: int,
    seed: int,
    *,
    quiet_inspections: bool = False,
    until: float | None = None,
) -> tuple[TraceEvent, ...]:
    """Return what happened in a history, counted from 1, as a run with this seed has it.

    Routine inspections with nothing to find are left out, unless `quiet_inspections`.
    """
    if until is not None and study.horizon:
        study = replace(study, horizon=min(until, study.horizon))
    layout = lay_out(study, TraceOptions(MOST_TRACE_LINES, quiet_inspections))
    block, memory = run_in_memory(layout.program, seed, history - 1, 1)
    if block.error == TRACE_FULL:
        raise MarramError(
            f"The trace of history {history} has over {MOST_TRACE_LINES:,} lines, the limit.",
            "Shorten the horizon: the start of a history doesn't depend on it.",
            study.source.place("horizon"),
        )
    check_block(layout, block)
    by_vessel = (_events(ship, name, memory) for name, ship in layout.vessels.items())
    merged = heapq.merge(*by_vessel, key=lambda event: event.time)
    events = tuple(merged if layout.vessels else _events(layout, None, memory))
    if start := study.start:
        dates = (moment_at(start, event.time).isoformat(" ", "minutes") for event in events)
        return tuple(replace(event, date=date) for event, date in zip(events, dates, strict=True))
    return events


def _events(layout: Layout, vessel: str | None, memory: NDArray[np.int64]) -> Iterator[TraceEvent]:
    names = _Names(layout.study)
    for time, *rest in traced_lines(layout, memory).tolist():
        yield TraceEvent(time, *names.of(*map(int, rest)), vessel=vessel)


def traced_lines(layout: Layout, memory: NDArray[np.int64]) -> Real:
    """Return the lines that a history left in memory: time, kind, subject and detail."""
    assert isinstance(layout.history.trace, Persistent)
    persistent = memory[len(layout.program.arena.words) :].view(np.float64)
    length = memory[words_of(layout.history)[fields(History)["trace_length"].place]]
    return layout.history.trace.of(persistent)[:length].reshape(-1, kinds.LINE)


class _Names:
    def __init__(self, study: Study):
        self._components, self._tasks = list(study.components), list(study.tasks)
        self._modes = [list(component.modes) for component in study.components.values()]
        self._parts = list(study.parts)
        self._others = {kinds.SHOCK: list(study.shocks), kinds.PHASE: list(study.phases)}

    def of(self, kind: int, subject: int, detail: int) -> tuple[str, str, str]:
        name = kinds.NAMES[kind]
        if kind >= kinds.OUTAGE_STARTS:
            return name, "", ""
        if kind in self._others:
            return name, self._others[kind][subject], ""
        if kind >= kinds.PART_ORDERED:
            return name, self._parts[subject], str(detail)
        if kind < kinds.DEFECT:
            return name, self._components[subject], ""
        details = self._tasks if name.startswith("task") else self._modes[subject]
        return name, self._components[subject], details[detail]
