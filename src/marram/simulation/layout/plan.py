"""Lays out a plan, of one ship or a fleet, and packs it, ready to run."""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from marram import model
from marram.model.fleet import ships_with, with_each_ship
from marram.model.links import ModeId
from marram.simulation.costly_events import CostlyEvent, EventKey, costly_events
from marram.simulation.kernel.arena import column, pack_structs
from marram.simulation.kernel.state import Copies, History, Ledger, Store, Task, Vessel, Watch
from marram.simulation.layout.equipment import TraceOptions
from marram.simulation.layout.fast_path import mark_fast_path
from marram.simulation.layout.fleet import FleetBuilder
from marram.simulation.layout.forcing import lay_out_forcing
from marram.simulation.layout.history import Ship, lay_out_ship, new_history
from marram.simulation.layout.resources import Shared
from marram.simulation.layout.samplers import Drawn, Samplers, drawing
from marram.simulation.limits import check_simulable, curve_times
from marram.simulation.program import SAMPLE_COST, SHOWN, Program


@dataclass(frozen=True)
class Layout:
    """A plan that is ready to run, with the structs by which its tallies are found.

    A fleet's `vessel` and the rest take the totals, and each of its `vessels` shares its program.
    """

    study: model.Study
    program: Program
    history: History
    vessel: Vessel
    tasks: dict[str, Task]
    man_hours: dict[str, Ledger]
    curve_times: NDArray[np.float64]
    is_random: bool
    samplers: Samplers
    copies: dict[tuple[str, ...], Copies] = field(default_factory=dict)
    forced: tuple[EventKey, ...] = ()
    watched: tuple[int, ...] = ()  # for each such column, the number that it is a sum over
    sample_column: int = SAMPLE_COST  # which the downtime's follows
    vessels: Mapping[str, "Layout"] = field(default_factory=dict)
    stores: Mapping[str, Store] = field(default_factory=dict)

    @property
    def ships(self) -> list["Layout"]:
        return list(self.vessels.values()) or [self]

    def drawing(self, drawn: Drawn) -> "Layout":
        """Return the same plan, with its fitted parameters drawn afresh for each history."""
        return replace(self, program=drawing(self.program, [s.samplers for s in self.ships], drawn))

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
    some modes fails. Neither that nor `forced` is for a fleet.
    """
    times = curve_times(study, check_simulable(study))
    fleet = FleetBuilder(_in_step(study), tracing, event_limit) if study.fleet else None
    whole = fleet.whole if fleet else _one_ship(study, tracing, event_limit, watch)
    history, vessel = whole.history, whole.history.vessel
    components = dict(zip(study.components, vessel.components, strict=True))
    sets = {ids: Copies(components=[components[id] for id in ids]) for ids in copies}
    vessel.copies = list(sets.values())
    targets = [event for event in costly_events(study) if event.key in forced] if forced else []
    if targets:
        history.forcing = lay_out_forcing(study, history, targets)
    ships = fleet.ships if fleet else {}
    for ship in ships.values() or [whole]:
        ship.history.vessel.risk_period = ship.history.vessel.risk_until = risk_period
        if not (targets or tracing):
            mark_fast_path(ship.history.vessel, ship.study)
    program = _program(whole, list(ships.values()), watched)
    if fleet:
        program = replace(program, merged=fleet.totals.merged(program.arena))

    def layout_of(ship: Ship, is_random: bool) -> Layout:
        structs = ship.history, ship.history.vessel, ship.tasks, ship.man_hours
        made = Layout(ship.study, program, *structs, times, is_random, ship.samplers)
        return replace(made, stores=fleet.shared.stores) if fleet else made

    is_random = any(ship.samplers.any_random for ship in ships.values() or [whole])
    return replace(
        layout_of(whole, is_random),
        copies=sets,
        forced=tuple(event.key for event in targets),
        watched=tuple(
            ships_with(study, *each) if each[0] == "functions" else 1 for each in watched
        ),
        vessels={
            name: replace(
                layout_of(ship, is_random if _shares(ship) else ship.samplers.any_random),
                sample_column=len(SHOWN) + len(watched) + 2 * number,
            )
            for number, (name, ship) in enumerate(ships.items())
        },
    )


def _in_step(study: model.Study) -> model.Study:
    """Give the vessels the fleet's horizon, which a caller may have moved."""

    def moved(ship: model.Study) -> model.Study:
        settings = replace(ship.simulation, curve_step=study.simulation.curve_step)
        return replace(ship, horizon=study.horizon, simulation=settings)

    return with_each_ship(study, moved)


def _shares(ship: Ship) -> bool:
    sister = ship.history.sister
    return bool(sister and (sister.queues or sister.shippings))


def _one_ship(
    study: model.Study, tracing: TraceOptions | None, event_limit: float, watch: Collection[ModeId]
) -> Ship:
    ship = lay_out_ship(study, new_history(study, event_limit), tracing, Shared())
    vessel = ship.history.vessel
    if watch:
        modes = [
            struct
            for (id, component), made in zip(
                study.components.items(), vessel.components, strict=True
            )
            for name, struct in zip(component.modes, made.modes, strict=True)
            if (id, name) in watch
        ]
        vessel.watch = Watch(modes=modes)
    return ship


def _program(whole: Ship, ships: Sequence[Ship], watched: Sequence[tuple[str, str]]) -> Program:
    arena, vessel = pack_structs(whole.history), whole.history.vessel
    ratios = [pair for ship in (whole, *ships) for pair in _ratios(ship.history.vessel)]
    functions = dict(zip(whole.study.functions, vessel.functions, strict=True))
    shown = [column(vessel, name) for name in SHOWN]
    for section, id in watched:
        if section == "functions":
            shown.append(column(functions[id], "downtime"))
        else:
            shown.append(column(whole.man_hours[id], "total"))
    shown += [column(ship.history.vessel, name) for ship in ships for name in SHOWN[SAMPLE_COST:]]
    summed = arena.summed_words() if whole.history.forcing else np.zeros(0, np.int64)
    return Program(arena, np.array(ratios, np.int64), np.array(shown, np.int64), summed)


def _ratios(vessel: Vessel) -> Iterator[tuple[int, int]]:
    """Yield the pairs of tallies whose ratio is a figure."""
    yield column(vessel, "downtime"), column(vessel, "needed")
    yield column(vessel, "failures"), column(vessel, "uptime")
    for output in (function.output for function in vessel.functions if function.output):
        yield column(output, "unmet"), column(output, "demanded")
    for share, total in (("fci", "failures"), ("deci", "outages"), ("dtci", "downtime")):
        for blamed in (*vessel.components, *vessel.copies):
            yield column(blamed, share), column(vessel, total)
    for over, under in (("downtime", "time"), ("safe_passages", "passages")):
        yield from ((column(phase, over), column(phase, under)) for phase in vessel.phases)
