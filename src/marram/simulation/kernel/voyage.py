"""Phases of the voyage."""

import math

from marram.compiled import kernel_helper
from marram.compiled.rng import STRIDE
from marram.simulation.kernel import trace
from marram.simulation.kernel.component_state import set_in_service
from marram.simulation.kernel.draws import draw_at
from marram.simulation.kernel.headway import count_headway
from marram.simulation.kernel.outages import mark_curve
from marram.simulation.kernel.queues import make_due, set_timer
from marram.simulation.kernel.routines import pay_routines, wake_all
from marram.simulation.kernel.standby import follow_phase
from marram.simulation.kernel.state import INSTANT, Phase, Vessel
from marram.simulation.kernel.stores import take_aboard
from marram.simulation.kernel.waiting import release_held, replenish


@kernel_helper
def close_phase(vessel: Vessel) -> None:
    """Book the time since the phase began."""
    history = vessel.history
    hours = history.now - vessel.phase_since
    vessel.phase.time += hours
    vessel.phase_since = history.now
    for phases in vessel.phase_sets:
        if phases.free == 0:
            phases.unavailable_hours += hours
    if vessel.in_outage:
        vessel.phase.downtime += history.now - vessel.outage_since
        vessel.outage_since = history.now


@kernel_helper
def change_phase(vessel: Vessel) -> None:
    old = vessel.phase
    pay_routines(vessel, vessel.history.now - INSTANT)
    wake_all(vessel, vessel.with_running_routines)
    close_phase(vessel)
    old.passages += 1
    old.safe_passages += not vessel.passage_failed
    vessel.passage_failed = False
    vessel.phase = _next_phase(vessel)
    vessel.sailing = old.alongside and not vessel.phase.alongside
    if vessel.phase.needed != old.needed:
        mark_curve(vessel.history, vessel.unneeded_curve, 1.0 if old.needed else -1.0)
    for group in vessel.groups:
        follow_phase(vessel, group)
    release_held(vessel)
    begin_phase(vessel)


@kernel_helper
def _next_phase(vessel: Vessel) -> Phase:
    until = vessel.history.now + INSTANT
    for phase in vessel.periodic:
        if phase.next_due <= until:
            offset = phase.first_due - phase.every
            phase.next_due = offset + (math.floor((until - offset) / phase.every) + 1) * phase.every
            return phase
    vessel.leg = (vessel.leg + 1) % len(vessel.voyage)
    return vessel.voyage[vessel.leg]


@kernel_helper
def begin_phase(vessel: Vessel) -> None:
    history, phase = vessel.history, vessel.phase
    if not phase.lasts:
        return
    trace.emit(history, trace.PHASE, phase.number, 0)
    phase.stream += STRIDE
    lasts = draw_at(history, phase.lasts, phase.stream, 0.0)
    set_timer(history, vessel.phase_change, history.now + lasts)
    headway = vessel.headway
    if headway:
        count_headway(vessel, headway)
        headway.left, headway.pace = lasts, 1.0
    if phase.needed:  # otherwise the service clock stops, whatever is in service
        for place in range(len(vessel.phase_dependent)):
            component = vessel.phase_dependent[place]
            if component.in_use != phase.uses[place]:
                component.in_use = phase.uses[place]
                set_in_service(vessel, component, component.in_use)
    for place in range(len(vessel.phase_sets)):
        phases = vessel.phase_sets[place]
        replenish(history, phases, phase.allows[place] - phases.free)
    for part in vessel.parts:
        if part.awaiting_port > 0:
            replenish(history, part.on_hand, take_aboard(history, part))
    for schedule in phase.schedules:
        make_due(history, schedule)
    for advance in phase.advances:
        make_due(history, advance)


@kernel_helper
def count_late_hours(vessel: Vessel) -> None:
    if vessel.late:
        vessel.late_hours += vessel.history.now - vessel.late_since
    vessel.late_since = vessel.history.now


@kernel_helper
def check_departure(vessel: Vessel) -> None:
    """Count a ship that should have sailed and can't, and her hours until the outage ends."""
    count_late_hours(vessel)
    vessel.late = vessel.in_outage
    vessel.late_departures += vessel.sailing and vessel.late
    vessel.sailing = False
