"""Components going down and coming up, as the crew knows it and as it truly is."""

from marram.compiled import inline, kernel_helper
from marram.simulation.kernel import trace
from marram.simulation.kernel.ageing import halt, release, update_age_rates
from marram.simulation.kernel.forcing_chain import note_known_state
from marram.simulation.kernel.queues import add
from marram.simulation.kernel.routines import touch, wake_all
from marram.simulation.kernel.state import Component, History, Vessel
from marram.simulation.kernel.structure import is_up, propagate
from marram.simulation.kernel.waiting import release_held


@inline
def add_known_fault(vessel: Vessel, component: Component) -> None:
    component.known_faults += 1
    if component.known_faults == 1:
        halt(vessel, component)
        propagate(vessel.history, component.known, -1)
        if component.needs_follow_up | vessel.needs_follow_up:
            _follow_up(vessel, component)


@inline
def clear_known_fault(vessel: Vessel, component: Component) -> None:
    component.known_faults -= 1
    if component.known_faults == 0:
        release(vessel, component)
        propagate(vessel.history, component.known, 1)
        if component.needs_follow_up | vessel.needs_follow_up:
            _follow_up(vessel, component)


@kernel_helper
def _follow_up(vessel: Vessel, component: Component) -> None:
    touch(vessel, component)
    update_age_rates(vessel, component)
    forcing = vessel.history.forcing
    if forcing:
        note_known_state(forcing, component)
    if component.member:
        add(vessel.unsettled, component.member.group.number)
    if is_up(vessel.phase.running_top) != vessel.running:
        wake_all(vessel, vessel.with_running_routines)
    if vessel.held_count > 0 and (component.known_faults == 0 or not is_up(vessel.phase.known_top)):
        release_held(vessel)


@inline
def add_fault(vessel: Vessel, component: Component) -> None:
    component.faults += 1
    if component.faults == 1:
        enter_down(vessel, component)
        _changed(vessel.history, component, -1)


@inline
def clear_fault(vessel: Vessel, component: Component) -> None:
    component.faults -= 1
    if component.faults == 0:
        leave_down(vessel, component)
        _changed(vessel.history, component, 1)


@inline
def enter_down(vessel: Vessel, component: Component) -> None:
    component.down_since = vessel.history.now
    component.down_place = vessel.down_count
    vessel.down[vessel.down_count] = component
    vessel.down_count += 1


@inline
def leave_down(vessel: Vessel, component: Component) -> None:
    component.downtime += vessel.history.now - component.down_since
    vessel.down_count -= 1
    last = vessel.down[vessel.down_count]
    last.down_place = component.down_place
    vessel.down[last.down_place] = last


@inline
def _changed(history: History, component: Component, change: int) -> None:
    if component.changed_in != history.passes:
        component.changed_in = history.passes
        component.was_up = change < 0
    propagate_truth(history, component, change)
    kind = trace.COMPONENT_UP if change > 0 else trace.COMPONENT_DOWN
    trace.emit(history, kind, component.number, 0)


@inline
def propagate_truth(history: History, component: Component, change: int) -> None:
    if component.truth is not component.known:
        propagate(history, component.truth, change)


@kernel_helper
def set_in_service(vessel: Vessel, component: Component, wanted: bool) -> None:
    """Follow a change of standby duty, or of the phase's use of a component."""
    touch(vessel, component)
    if wanted:
        release(vessel, component)
    else:
        halt(vessel, component)
    update_age_rates(vessel, component)
