"""Lays out what one history shares, puts the vessel in it, and packs the two, ready to run."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from marram import model
from marram.model.links import ModeId
from marram.simulation.costly_events import CostlyEvent, EventKey, costly_events
from marram.simulation.kernel.arena import Persistent, Scratch, column, pack_structs
from marram.simulation.kernel.queues import new_agenda, new_timers
from marram.simulation.kernel.state import WEAR, Copies, History, Ledger, Task, Vessel, Watch
from marram.simulation.kernel.structs import Struct
from marram.simulation.kernel.trace import LINE
from marram.simulation.layout.equipment import Equipment, TraceOptions
from marram.simulation.layout.fast_path import mark_fast_path
from marram.simulation.layout.forcing import lay_out_forcing
from marram.simulation.layout.samplers import Drawn, Samplers
from marram.simulation.layout.vessel import VesselBuilder
from marram.simulation.limits import check_simulable, curve_times, most_events
from marram.simulation.program import SHOWN, Program
from marram.units import YEAR

_MOST_YEARS = 100  # rows of a table by year


@dataclass(frozen=True)
class Layout:
    """A plan that is ready to run, with the structs by which its tallies are found."""

    study: model.Study
    program: Program
    history: History
    vessel: Vessel
    tasks: dict[str, Task]
    man_hours: dict[str, Ledger]
    curve_times: NDArray[np.float64]
    is_random: bool
    copies: dict[tuple[str, ...], Copies]
    forced: tuple[EventKey, ...]
    samplers: Samplers

    def drawing(self, drawn: Drawn) -> "Layout":
        """Return the same plan, with its fitted parameters drawn afresh for each history."""
        return replace(self, program=self.samplers.drawing(self.program, drawn))

    @cached_property
    def costly_events(self) -> list[CostlyEvent]:
        """Kept, since a run to a precision asks for them after every block."""
        return costly_events(self.study)


def lay_out(
    study: model.Study,
    tracing: TraceOptions | None = None,
    *,
    forced: Collection[EventKey] = (),
    copies: Sequence[tuple[str, ...]] = (),
    watched: Sequence[tuple[str, str]] = (),
    risk_period: float = math.inf,
    event_limit: float = math.inf,
    watch: Collection[ModeId] = (),
) -> Layout:
    """Turn a study, without its alternatives, into the kernel's structs.

    `forced` are the rare events to estimate, and `copies` the components whose blame to add up.
    `watched` names functions and crews, by section and id, whose hours each history is to show.
    A system failure counts as the first once in each `risk_period`. `watch` asks whether any of
    some modes fails.
    """
    horizon = check_simulable(study)
    times = curve_times(study, horizon)
    events = int(min(most_events(study), event_limit))
    history = History(horizon=horizon, most_events=events, points_per_hour=1 / times[1])
    history.year_ends = _year_ends(horizon)
    history.year_end = history.year_ends[0]
    history.discount = study.costs.discount_rate
    samplers = Samplers()
    built = VesselBuilder(study, history, samplers, tracing)
    vessel, equipment = built.vessel, built.equipment
    vessel.down_curve, vessel.failure_curve, vessel.unneeded_curve = (
        Persistent(2 * len(times)) for _ in "123"
    )
    history.vessel, history.values, history.jobs = vessel, samplers.values, equipment.jobs
    history.node_stack = Scratch(len(built.structure.known) + len(vessel.components))
    history.junction_stack = Scratch(built.structure.junctions + 1)
    _add_events(history, equipment)
    vessel.risk_period = vessel.risk_until = risk_period
    sets = {ids: Copies(components=[equipment.components[id] for id in ids]) for ids in copies}
    vessel.copies = list(sets.values())
    if watch:
        modes = [
            struct
            for id, component in study.components.items()
            for name, struct in zip(component.modes, equipment.components[id].modes, strict=True)
            if (id, name) in watch
        ]
        vessel.watch = Watch(modes=modes)
    targets = [event for event in costly_events(study) if event.key in forced] if forced else []
    if targets:
        history.forcing = lay_out_forcing(study, history, targets)
    elif tracing:
        history.tracing, history.trace = True, Scratch(tracing.lines * LINE)
    else:
        mark_fast_path(vessel, study)
    hours = built.resources.man_hours
    functions = dict(zip(study.functions, vessel.functions, strict=True))
    more: list[tuple[Struct, str]] = [
        (functions[id], "downtime") if section == "functions" else (hours[id], "total")
        for section, id in watched
    ]
    program, is_random = _program(history, more), samplers.any_random
    keys = tuple(event.key for event in targets)
    tasks = equipment.schedules.tasks
    return Layout(
        study, program, history, vessel, tasks, hours, times, is_random, sets, keys, samplers
    )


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


def _program(history: History, more: list[tuple[Struct, str]]) -> Program:
    arena, vessel = pack_structs(history), history.vessel
    pairs = [(vessel, "downtime", vessel, "needed"), (vessel, "failures", vessel, "uptime")]
    ratios = [(column(a, over), column(b, under)) for a, over, b, under in pairs]
    outputs = [function.output for function in vessel.functions if function.output]
    ratios += [(column(each, "unmet"), column(each, "demanded")) for each in outputs]
    blamed = [*vessel.components, *vessel.copies]
    for share, total in (("fci", "failures"), ("deci", "outages"), ("dtci", "downtime")):
        ratios += [(column(c, share), column(vessel, total)) for c in blamed]
    for over, under in (("downtime", "time"), ("safe_passages", "passages")):
        ratios += [(column(phase, over), column(phase, under)) for phase in vessel.phases]
    shown = [column(vessel, name) for name in SHOWN] + [column(*each) for each in more]
    summed = arena.summed_words() if history.forcing else np.zeros(0, np.int64)
    return Program(arena, np.array(ratios, np.int64), np.array(shown, np.int64), summed)
