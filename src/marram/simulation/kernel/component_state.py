"""Components going down and coming up, as the crew knows it and as it truly is."""

from marram.compiled import inline, kernel_helper
from marram.simulation.kernel import trace
from marram.simulation.kernel.ageing import halt, release, update_age_rates
from marram.simulation.kernel.queues import add
from marram.simulation.kernel.routines import touch, wake_all
from marram.simulation.kernel.state import Component, Ship
from marram.simulation.kernel.structure import is_up, propagate
from marram.simulation.kernel.waiting import release_held


@inline
def add_known_fault(ship: Ship, component: Component) -> None:
    component.known_faults += 1
    if component.known_faults == 1:
        halt(ship, component)
        propagate(ship, component.known, -1)
        if component.needs_follow_up | ship.needs_follow_up:
            _follow_up(ship, component)


@inline
def clear_known_fault(ship: Ship, component: Component) -> None:
    component.known_faults -= 1
    if component.known_faults == 0:
        release(ship, component)
        propagate(ship, component.known, 1)
        if component.needs_follow_up | ship.needs_follow_up:
            _follow_up(ship, component)


@kernel_helper
def _follow_up(ship: Ship, component: Component) -> None:
    touch(ship, component)
    update_age_rates(ship, component)
    if component.member:
        add(ship.unsettled, component.member.group.number)
    if is_up(ship.phase.running_top) != ship.running:
        wake_all(ship, ship.with_running_routines)
    if ship.held_count > 0 and (component.known_faults == 0 or not is_up(ship.phase.known_top)):
        release_held(ship)


@inline
def add_fault(ship: Ship, component: Component) -> None:
    component.faults += 1
    if component.faults == 1:
        enter_down(ship, component)
        _changed(ship, component, -1)


@inline
def clear_fault(ship: Ship, component: Component) -> None:
    component.faults -= 1
    if component.faults == 0:
        leave_down(ship, component)
        _changed(ship, component, 1)


@inline
def enter_down(ship: Ship, component: Component) -> None:
    component.down_since = ship.now
    component.down_place = ship.down_count
    ship.down[ship.down_count] = component
    ship.down_count += 1


@inline
def leave_down(ship: Ship, component: Component) -> None:
    component.downtime += ship.now - component.down_since
    ship.down_count -= 1
    last = ship.down[ship.down_count]
    last.down_place = component.down_place
    ship.down[last.down_place] = last


@inline
def _changed(ship: Ship, component: Component, change: int) -> None:
    if component.changed_in != ship.passes:
        component.changed_in = ship.passes
        component.was_up = change < 0
    propagate_truth(ship, component, change)
    trace.emit(
        ship, trace.COMPONENT_UP if change > 0 else trace.COMPONENT_DOWN, component.number, 0
    )


@inline
def propagate_truth(ship: Ship, component: Component, change: int) -> None:
    if component.truth is not component.known:
        propagate(ship, component.truth, change)


@kernel_helper
def set_in_service(ship: Ship, component: Component, wanted: bool) -> None:
    """Follow a change of standby duty, or of the phase's use of a component."""
    touch(ship, component)
    if wanted:
        release(ship, component)
    else:
        halt(ship, component)
    update_age_rates(ship, component)
