"""Phases of the voyage."""

import math

from marram.compiled import kernel_helper
from marram.compiled.rng import STRIDE, scramble
from marram.compiled.sampling import draw
from marram.simulation.kernel import trace
from marram.simulation.kernel.component_state import set_in_service
from marram.simulation.kernel.outages import mark_curve
from marram.simulation.kernel.queues import make_due, set_timer
from marram.simulation.kernel.routines import pay_routines, wake_all
from marram.simulation.kernel.standby import follow_phase
from marram.simulation.kernel.state import INSTANT, Phase, Ship
from marram.simulation.kernel.stores import take_aboard
from marram.simulation.kernel.waiting import release_held, replenish


@kernel_helper
def close_phase(ship: Ship) -> None:
    """Book the time since the phase began."""
    hours = ship.now - ship.phase_since
    ship.phase.time += hours
    ship.phase_since = ship.now
    for phases in ship.phase_sets:
        if phases.free == 0:
            phases.unavailable_hours += hours
    if ship.in_outage:
        ship.phase.downtime += ship.now - ship.outage_since
        ship.outage_since = ship.now


@kernel_helper
def change_phase(ship: Ship) -> None:
    old = ship.phase
    pay_routines(ship, ship.now - INSTANT)
    wake_all(ship, ship.with_running_routines)
    close_phase(ship)
    old.passages += 1
    old.safe_passages += not ship.passage_failed
    ship.passage_failed = False
    ship.phase = _next_phase(ship)
    ship.sailing = old.alongside and not ship.phase.alongside
    if ship.phase.needed != old.needed:
        mark_curve(ship, ship.unneeded_curve, 1.0 if old.needed else -1.0)
    for group in ship.groups:
        follow_phase(ship, group)
    release_held(ship)
    begin_phase(ship)


@kernel_helper
def _next_phase(ship: Ship) -> Phase:
    for phase in ship.periodic:
        if phase.next_due <= ship.now + INSTANT:
            phase.next_due = (math.floor((ship.now + INSTANT) / phase.every) + 1) * phase.every
            return phase
    ship.leg = (ship.leg + 1) % len(ship.voyage)
    return ship.voyage[ship.leg]


@kernel_helper
def begin_phase(ship: Ship) -> None:
    phase = ship.phase
    if not phase.lasts:
        return
    trace.emit(ship, trace.PHASE, phase.number, 0)
    phase.stream += STRIDE
    lasts = draw(phase.lasts, ship.values, scramble(ship.random_key + phase.stream), 0.0)
    set_timer(ship, ship.phase_change, ship.now + lasts)
    if phase.needed:  # otherwise the service clock stops, whatever is in service
        for place in range(len(ship.phase_dependent)):
            component = ship.phase_dependent[place]
            if component.in_use != phase.uses[place]:
                component.in_use = phase.uses[place]
                set_in_service(ship, component, component.in_use)
    for place in range(len(ship.phase_sets)):
        phases = ship.phase_sets[place]
        replenish(ship, phases, phase.allows[place] - phases.free)
    for part in ship.parts:
        if part.awaiting_port > 0:
            replenish(ship, part.on_hand, take_aboard(ship, part))
    for schedule in phase.schedules:
        make_due(ship, schedule)


@kernel_helper
def count_late_hours(ship: Ship) -> None:
    if ship.late:
        ship.late_hours += ship.now - ship.late_since
    ship.late_since = ship.now


@kernel_helper
def check_departure(ship: Ship) -> None:
    """Count a ship that should have sailed and can't, and her hours until the outage ends."""
    count_late_hours(ship)
    ship.late = ship.in_outage
    ship.late_departures += ship.sailing and ship.late
    ship.sailing = False
