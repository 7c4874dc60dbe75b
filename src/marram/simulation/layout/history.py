"""Lays out one vessel's history: her structs, and the order and timers of her events."""

import math
from dataclasses import dataclass

from marram import model
from marram.simulation.kernel.arena import Persistent, Scratch
from marram.simulation.kernel.queues import new_agenda, new_timers
from marram.simulation.kernel.state import WEAR, History, Ledger, Task
from marram.simulation.kernel.trace import LINE
from marram.simulation.layout.equipment import Equipment, TraceOptions
from marram.simulation.layout.resources import Shared
from marram.simulation.layout.samplers import Samplers
from marram.simulation.layout.vessel import VesselBuilder
from marram.simulation.limits import curve_times, most_events
from marram.units import YEAR

_MOST_YEARS = 100  # rows of a table by year


@dataclass(frozen=True)
class Ship:
    """A vessel's structs before they are packed; or those that take a fleet's totals."""

    study: model.Study
    history: History
    tasks: dict[str, Task]
    man_hours: dict[str, Ledger]
    samplers: Samplers


def new_history(study: model.Study, event_limit: float) -> History:
    horizon = study.horizon or 0.0
    history = History(horizon=horizon, most_events=int(min(most_events(study), event_limit)))
    history.points_per_hour = 1 / curve_times(study, horizon)[1]
    history.year_ends = _year_ends(horizon)
    history.year_end = history.year_ends[0]
    history.discount = study.costs.discount_rate
    return history


def lay_out_ship(
    study: model.Study, history: History, tracing: TraceOptions | None, shared: Shared
) -> Ship:
    samplers, points = Samplers(), len(curve_times(study, history.horizon))
    built = VesselBuilder(study, history, samplers, tracing, shared)
    vessel, equipment = built.vessel, built.equipment
    vessel.down_curve, vessel.failure_curve, vessel.unneeded_curve = (
        Persistent(2 * points) for _ in "123"
    )
    history.vessel, history.values, history.jobs = vessel, samplers.values, equipment.jobs
    history.node_stack = Scratch(len(built.structure.known) + len(vessel.components))
    history.junction_stack = Scratch(built.structure.junctions + 1)
    _add_events(history, equipment)
    if tracing:
        history.tracing, history.trace = True, Scratch(tracing.lines * LINE)
    return Ship(study, history, equipment.schedules.tasks, built.resources.man_hours, samplers)


def _year_ends(horizon: float) -> list[float]:
    years = math.ceil(horizon / YEAR - 1e-9)
    span = math.ceil(max(years, 1) / _MOST_YEARS)
    return [*(year * YEAR for year in range(span, years, span)), horizon]


def _add_events(history: History, equipment: Equipment) -> None:
    """Number the events in the order of their handling, and give timers to those that need one."""
    vessel, schedules = history.vessel, equipment.schedules
    stocked = [part for part in vessel.parts if part.stocked]
    modes = [mode for component in vessel.components for mode in component.modes]
    phase_changes = [vessel.phase_change] if vessel.voyage else []
    alarms = [*equipment.crews.shifts.values(), *filter(None, [vessel.headway])]
    timed = [*vessel.components, *stocked, *phase_changes, *alarms, *vessel.groups]
    history.by_order = [*timed, *modes, *vessel.shocks, *schedules.events, *schedules.orderings]
    history.by_timer = [
        *timed,
        *(mode for component in vessel.components for mode in component.idle_modes),
        *vessel.shocks,
        *(s for s in schedules.all if s.clock != WEAR or s.or_every < math.inf),
        *schedules.orderings,
    ]
    for order, event in enumerate(history.by_order):
        event.order = order
    for timer, event in enumerate(history.by_timer):
        event.timer = timer
    history.calendar = new_timers(len(history.by_timer), history.horizon)
    history.due = new_agenda(len(history.by_order))
    history.candidates = new_agenda(len(history.jobs))
