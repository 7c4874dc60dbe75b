"""Joins a study's structs into one ship, ready to run."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from marram import model
from marram.compiled.rng import path_key
from marram.simulation.kernel import state
from marram.simulation.kernel.arena import Persistent, Scratch, column, pack_structs
from marram.simulation.kernel.queues import new_agenda, new_timers
from marram.simulation.kernel.state import (
    Event,
    Function,
    Ledger,
    Node,
    Phase,
    Ship,
    Shock,
    Task,
)
from marram.simulation.kernel.trace import LINE
from marram.simulation.layout.equipment import Equipment, TraceOptions
from marram.simulation.layout.fast_path import mark_fast_path
from marram.simulation.layout.resources import Resources
from marram.simulation.layout.samplers import Samplers
from marram.simulation.layout.structure import Structure
from marram.simulation.limits import check_simulable, curve_times, most_events
from marram.simulation.program import Program
from marram.units import YEAR

_MOST_YEARS = 100  # rows of a table by year


@dataclass(frozen=True)
class Layout:
    """A plan that is ready to run, with the structs by which its tallies are found."""

    study: model.Study
    program: Program
    ship: Ship
    tasks: dict[str, Task]
    man_hours: dict[str, Ledger]
    curve_times: NDArray[np.float64]
    is_random: bool


def lay_out(study: model.Study, tracing: TraceOptions | None = None) -> Layout:
    """Turn a study, without its alternatives, into the kernel's structs."""
    horizon = check_simulable(study)
    times = curve_times(study, horizon)
    ship = Ship(horizon=horizon, year_ends=_year_ends(horizon), most_events=most_events(study))
    ship.year_end = ship.year_ends[0]
    samplers = Samplers()
    resources = Resources(study, samplers, len(ship.year_ends))
    equipment = Equipment(study, samplers, resources, tracing)
    ship.components = list(equipment.components.values())
    ship.jobs, ship.parts = equipment.jobs, list(resources.parts.values())
    ship.shocks = [_shock(study, id, equipment, samplers) for id in study.shocks]
    for number, shock in enumerate(ship.shocks):
        shock.number = number
    structure = Structure(study, ship.components, equipment.any_hidden)
    _add_voyage(ship, study, structure, equipment, resources, samplers)
    ship.functions = [
        Function(top=structure.truth[structure.add(function.needs)], loss=function.loss)
        for function in study.functions.values()
    ]
    structure.close()
    ship.groups = structure.groups
    _add_money(ship, study, equipment, resources)
    resources.close()
    ship.values = samplers.values
    _add_events(ship, equipment)
    _add_lists(ship, structure, equipment.any_hidden)
    if not tracing:
        mark_fast_path(ship)
    ship.points_per_hour, ship.last_point = 1 / times[1], len(times) - 1
    ship.down_curve, ship.failure_curve, ship.unneeded_curve = (
        Persistent(2 * len(times)) for _ in "123"
    )
    if tracing:
        ship.tracing, ship.trace = True, Scratch(tracing.lines * LINE)
    return Layout(
        study,
        _program(ship),
        ship,
        equipment.tasks,
        resources.man_hours,
        times,
        samplers.any_random,
    )


def _year_ends(horizon: float) -> list[float]:
    years = math.ceil(horizon / YEAR - 1e-9)
    span = math.ceil(max(years, 1) / _MOST_YEARS)
    return [*(year * YEAR for year in range(span, years, span)), horizon]


def _shock(study: model.Study, id: str, equipment: Equipment, samplers: Samplers) -> Shock:
    shock = study.shocks[id]
    made = Shock(
        kind=state.SHOCK,
        every=samplers(shock.every),
        chance=samplers.chance(shock.chance),
        stream=path_key("shocks", id),
    )
    for target in shock.components:
        component = equipment.components[target]
        component.shock_key = path_key("components", target)
        names = list(study.components[target].modes)
        made.modes.append(component.modes[0 if shock.mode is None else names.index(shock.mode)])
    return made


def _add_voyage(
    ship: Ship,
    study: model.Study,
    structure: Structure,
    equipment: Equipment,
    resources: Resources,
    samplers: Samplers,
) -> None:
    assert study.system is not None
    system = structure.add(study.system)
    always, never = Node(), Node(slack=-1)

    def phase_of(top: int | None) -> Phase:
        if top is None:
            return Phase(top=always, known_top=always, running_top=never, alongside=True)
        known = structure.known[top]
        running_top = known if study.simulation.while_down == "pause" else always
        return Phase(
            top=structure.truth[top], known_top=known, running_top=running_top, needed=True
        )

    if not study.phases:
        ship.phase = phase_of(system)
        ship.phase.off_hire = study.costs.off_hire
        ship.phases = [ship.phase]
        return
    phases: dict[str, Phase] = {}
    used: dict[str, set[int]] = {}
    size = len(structure.graph.components_below(system))
    for id, phase in study.phases.items():
        top = structure.add(phase.system) if phase.system else system
        made = phases[id] = phase_of(top if phase.needed else None)
        if phase.system and phase.needed:
            used[id] = set(structure.graph.components_below(top))
            made.alongside = len(used[id]) < size
        made.number = len(phases) - 1
        made.lasts, made.stream = samplers(phase.lasts), path_key("phases", id)
        made.every = made.next_due = phase.every or math.inf
        made.off_hire = study.costs.off_hire if phase.off_hire is None else phase.off_hire
        made.cost, made.schedules = phase.cost, equipment.at_phase[id]
        made.allows = [id in allowed for allowed in resources.phase_sets]
    ship.phase_dependent = [
        c for c in ship.components if not all(c.number in u for u in used.values())
    ]
    for id, made in phases.items():
        made.uses = [
            id not in used or component.number in used[id] for component in ship.phase_dependent
        ]
    ship.phases, ship.phase_sets = list(phases.values()), list(resources.phase_sets.values())
    ship.periodic = [phase for phase in ship.phases if phase.every < math.inf]
    ship.voyage = [phases[id] for id in study.voyage]
    ship.phase = ship.voyage[0]


def _add_money(ship: Ship, study: model.Study, equipment: Equipment, resources: Resources) -> None:
    ship.inspection, ship.maintenance = equipment.inspection, equipment.maintenance
    ship.part_cost, ship.off_hire = resources.ledger(), resources.ledger()
    ship.per_failure, ship.risk = resources.ledger(), resources.ledger()
    ship.ledgers = resources.ledgers
    ship.discount = math.log1p(study.costs.discount) / YEAR
    ship.cost_per_failure = study.costs.per_failure
    if risk := study.risk:
        ship.next_risk = risk.total_loss_given_failure * risk.expected_loss
        ship.risk_ratio = 1 - risk.total_loss_given_failure if risk.counts == "every_failure" else 0
    ship.priced_failures = bool(ship.cost_per_failure or ship.next_risk)


def _add_events(ship: Ship, equipment: Equipment) -> None:
    """Number the events in the order of their handling, and give timers to those that need one."""
    ship.phase_change = Event(kind=state.PHASE_CHANGE)
    ship.schedules = [schedule for schedule in equipment.schedules if not schedule.routine]
    stocked = [part for part in ship.parts if part.stocked]
    modes = [mode for component in ship.components for mode in component.modes]
    phase_changes = [ship.phase_change] if ship.voyage else []
    timed = [*ship.components, *stocked, *phase_changes, *ship.groups]
    ship.by_order = [*timed, *modes, *ship.shocks, *equipment.schedules]
    ship.by_timer = [
        *timed,
        *(mode for mode in modes if mode.idle_ageing),
        *ship.shocks,
        *(s for s in equipment.schedules if s.clock != state.WEAR or s.or_every < math.inf),
    ]
    for order, event in enumerate(ship.by_order):
        event.order = order
    for timer, event in enumerate(ship.by_timer):
        event.timer = timer
    ship.calendar = new_timers(len(ship.by_timer), ship.horizon)
    ship.wear = new_timers(len(ship.components), ship.horizon)
    ship.due = new_agenda(len(ship.by_order))
    ship.candidates = new_agenda(len(ship.jobs))
    ship.unsettled = new_agenda(len(ship.groups))


def _add_lists(ship: Ship, structure: Structure, any_hidden: bool) -> None:
    """Make the working space, and note which features this ship can skip."""
    components = ship.components
    ship.with_idle_modes = [
        c for c in components if any(mode.idle_ageing < 1 for mode in c.idle_modes)
    ]
    ship.with_routines = [c for c in components if c.routines]
    ship.with_running_routines = [
        c for c in ship.with_routines if any(s.only_running for s in c.routines)
    ]
    held = sum(job.keeps_system_up for job in ship.jobs)
    ship.down, ship.blamed, ship.woken = (Scratch(len(components)) for _ in "123")
    ship.node_stack = Scratch(len(structure.known) + len(components))
    ship.junction_stack, ship.held = Scratch(structure.junctions + 1), Scratch(held)
    ship.needs_follow_up = bool(
        ship.functions or ship.voyage or ship.with_routines or held or ship.phase.off_hire
    )
    ship.can_wait = any_hidden or any(
        job.requests or job.callout or job.kits or job.kit.requests
        for job in ship.jobs
        if job.rank == state.REPAIR
    )


def _program(ship: Ship) -> Program:
    arena = pack_structs(ship)
    pairs = [(ship, "downtime", ship, "needed"), (ship, "failures", ship, "uptime")]
    ratios = [(column(a, over), column(b, under)) for a, over, b, under in pairs]
    for share, total in (("fci", "failures"), ("deci", "outages"), ("dtci", "downtime")):
        ratios += [(column(c, share), column(ship, total)) for c in ship.components]
    for over, under in (("downtime", "time"), ("safe_passages", "passages")):
        ratios += [(column(phase, over), column(phase, under)) for phase in ship.phases]
    shown = [column(ship, name) for name in Program.SHOWN]
    return Program(arena, np.array(ratios, np.int64), np.array(shown, np.int64))
