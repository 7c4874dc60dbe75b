"""Components going down and coming up, as the crew knows it and as it truly is."""

from marram.compiled import inline, inner
from marram.simulation.kernel import notes
from marram.simulation.kernel.ageing import change_pace, halt, release
from marram.simulation.kernel.notes import note
from marram.simulation.kernel.queues import add
from marram.simulation.kernel.routines import rouse_all, touch
from marram.simulation.kernel.state import Component, Ship
from marram.simulation.kernel.structure import is_up, shift
from marram.simulation.kernel.waiting import release_held


@inline
def add_known_fault(ship: Ship, component: Component) -> None:
    component.known_faults += 1
    if component.known_faults == 1:
        halt(ship, component)
        shift(ship, component.known, -1)
        if component.involved | ship.involved:
            _follow_up(ship, component)


@inline
def clear_known_fault(ship: Ship, component: Component) -> None:
    component.known_faults -= 1
    if component.known_faults == 0:
        release(ship, component)
        shift(ship, component.known, 1)
        if component.involved | ship.involved:
            _follow_up(ship, component)


@inner
def _follow_up(ship: Ship, component: Component) -> None:
    touch(ship, component)
    change_pace(ship, component)
    if component.member:
        add(ship.unsettled, component.member.group.number)
    if is_up(ship.phase.pacer) != ship.running:
        rouse_all(ship, ship.watchful)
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
    shift_truth(ship, component, change)
    note(ship, notes.COMPONENT_UP if change > 0 else notes.COMPONENT_DOWN, component.number, 0)


@inline
def shift_truth(ship: Ship, component: Component, change: int) -> None:
    if component.truth is not component.known:
        shift(ship, component.truth, change)


@inner
def set_in_service(ship: Ship, component: Component, wanted: bool) -> None:
    """Follow a change of standby duty, or of the phase's use of a component."""
    touch(ship, component)
    if wanted:
        release(ship, component)
    else:
        halt(ship, component)
    change_pace(ship, component)
