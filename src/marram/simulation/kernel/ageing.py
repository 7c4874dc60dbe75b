"""Hours in service, and the ages of modes.

Most modes age only in service, so they wait on their component's hours, and the component has one
alarm on the service clock. Stopping the system stops that clock and touches no component. A mode
that also ages while idle (an idle mode) has its own alarm on the calendar.
"""

from math import inf

from marram.compiled import inline, kernel_helper, noinline
from marram.compiled.rng import STRIDE, branch, scramble
from marram.compiled.sampling import draw
from marram.simulation.kernel.queues import arm, make_due, set_timer
from marram.simulation.kernel.state import HIDDEN, INSTANT, Component, Event, Mode, Ship


@inline
def hours_in_service(ship: Ship, component: Component) -> float:
    return component.service if component.halts > 0 else ship.service_clock - component.service


@inline
def halt(ship: Ship, component: Component) -> None:
    """Add a reason for a component not to be in service."""
    component.halts += 1
    if component.halts == 1:
        component.service = ship.service_clock - component.service
        if ship.wear.times[component.number] < inf:
            _set_alarm(ship, component, inf)


@inline
def release(ship: Ship, component: Component) -> None:
    """Take such a reason away."""
    component.halts -= 1
    if component.halts == 0:
        component.service = ship.service_clock - component.service
        arm(ship.wear, component.number, _next_wear(component))


@inline
def _next_wear(component: Component) -> float:
    first = inf
    for event in component.wearing:
        first = min(first, event.wears_at)
    return first + component.service


@kernel_helper
def _set_alarm(ship: Ship, component: Component, time: float) -> None:
    arm(ship.wear, component.number, time)


@inline
def collect_wear(ship: Ship, component: Component) -> None:
    """Make due whatever has come to its hours on a component whose alarm has rung."""
    first = inf
    for event in component.wearing:
        time = event.wears_at + component.service
        if time + ship.clock_lag <= ship.now + INSTANT:
            event.wears_at = inf
            make_due(ship, event)
        else:
            first = min(first, time)
    arm(ship.wear, component.number, first)


@inline
def schedule_wear(ship: Ship, component: Component, event: Event, running_hours: float) -> None:
    """Have an event fall due after so many more running hours, or never."""
    event.due = False
    if running_hours <= INSTANT:
        event.wears_at = inf
        make_due(ship, event)
    else:
        event.wears_at = hours_in_service(ship, component) + running_hours * component.slowness
    if component.halts == 0:
        reschedule_wear(ship, component)


@kernel_helper
def reschedule_wear(ship: Ship, component: Component) -> None:
    time = _next_wear(component)
    if time != ship.wear.times[component.number]:
        _set_alarm(ship, component, time)


@inline
def _odometer(ship: Ship, mode: Mode) -> float:
    return ship.now if mode.idle_ageing > 0 else hours_in_service(ship, mode.component)


@inline
def age_of(ship: Ship, mode: Mode) -> float:
    if mode.state >= HIDDEN:
        return mode.age
    return mode.age + mode.age_rate * (_odometer(ship, mode) - mode.since)


@inline
def schedule_mode(ship: Ship, mode: Mode, due_age: float) -> None:
    """Have a mode, whose age is up to date, fall due at `due_age`."""
    mode.due_age = due_age
    mode.since = _odometer(ship, mode)
    if mode.idle_ageing > 0:
        _schedule_idle_mode(ship, mode)
    else:
        schedule_wear(ship, mode.component, mode, due_age - mode.age)


@kernel_helper
def _schedule_idle_mode(ship: Ship, mode: Mode) -> None:
    left = mode.due_age - mode.age
    mode.due = False
    if left <= INSTANT:
        make_due(ship, mode)
    set_timer(
        ship, mode, inf if mode.due or mode.age_rate == 0 else ship.now + left / mode.age_rate
    )


@inline
def update_age_rates(ship: Ship, component: Component) -> None:
    """Bring a component's idle modes into step with what it is doing now."""
    if component.idle_modes:
        _update_age_rates(ship, component)


@noinline
def _update_age_rates(ship: Ship, component: Component) -> None:
    for mode in component.idle_modes:
        age_rate = 0.0 if component.known_faults > 0 else mode.idle_ageing
        if component.halts == 0 and ship.running:
            age_rate = component.runs + (1 - component.runs) * mode.idle_ageing
        if age_rate != mode.age_rate:
            mode.age = age_of(ship, mode)
            mode.since = ship.now
            mode.age_rate = age_rate
            if mode.state < HIDDEN and not mode.due:
                _schedule_idle_mode(ship, mode)


@inline
def draw_life(ship: Ship, mode: Mode) -> None:
    """Draw what becomes of a sound mode, given that it has survived to its age."""
    mode.stream += STRIDE
    mode.random_key = scramble(ship.random_key + mode.stream)
    mode.inspections = 0
    if not mode.onset:
        return
    mode.failure_age = draw(mode.onset, ship.values, mode.random_key, mode.age)
    if mode.warning:
        draw_defect(ship, mode)
    schedule_mode(ship, mode, mode.defect_age if mode.tracks_defect else mode.failure_age)


@noinline
def draw_defect(ship: Ship, mode: Mode) -> None:
    warning = draw(mode.warning, ship.values, branch(mode.random_key, 0), 0.0)
    if mode.delayed:
        mode.failure_age += warning
    mode.defect_age = mode.failure_age - warning


@inline
def set_running(ship: Ship, running: bool) -> None:
    """Start or stop the service clock."""
    ship.running = running
    ship.clock_lag = ship.now - ship.service_clock
    for component in ship.with_idle_modes:
        update_age_rates(ship, component)
