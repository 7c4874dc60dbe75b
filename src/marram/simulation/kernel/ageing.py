"""Hours in service, and the ages of modes.

Most modes age only in service, so they wait on their component's hours, and the component has one
alarm on the service clock. Stopping the system stops that clock and touches no component. A mode
that also ages while idle, or under stress (an idle mode), has its own alarm on the calendar.
"""

from math import inf

from marram.compiled import inline, kernel_helper, noinline
from marram.compiled.rng import STRIDE, branch, scramble
from marram.compiled.sampling import draw
from marram.simulation.kernel.forcing_chain import note_life
from marram.simulation.kernel.queues import arm, make_due, set_timer
from marram.simulation.kernel.state import HIDDEN, INSTANT, Component, Event, History, Mode, Vessel
from marram.simulation.kernel.structure import is_up


@inline
def hours_in_service(vessel: Vessel, component: Component) -> float:
    return component.service if component.halts > 0 else vessel.service_clock - component.service


@inline
def halt(vessel: Vessel, component: Component) -> None:
    """Add a reason for a component not to be in service."""
    component.halts += 1
    if component.halts == 1:
        component.service = vessel.service_clock - component.service
        if vessel.wear.times[component.number] < inf:
            _set_alarm(vessel, component, inf)


@inline
def release(vessel: Vessel, component: Component) -> None:
    """Take such a reason away."""
    component.halts -= 1
    if component.halts == 0:
        component.service = vessel.service_clock - component.service
        arm(vessel.wear, component.number, _next_wear(component))


@inline
def _next_wear(component: Component) -> float:
    first = inf
    for event in component.wearing:
        first = min(first, event.wears_at)
    return first + component.service


@kernel_helper
def _set_alarm(vessel: Vessel, component: Component, time: float) -> None:
    arm(vessel.wear, component.number, time)


@inline
def collect_wear(vessel: Vessel) -> None:
    """Make due whatever has come to its hours on the components whose alarms have rung."""
    history, wear = vessel.history, vessel.wear
    while wear.first + vessel.clock_lag <= history.now + INSTANT and vessel.running:
        component, first = vessel.components[wear.first_number], inf
        for event in component.wearing:
            time = event.wears_at + component.service
            if time + vessel.clock_lag <= history.now + INSTANT:
                event.wears_at = inf
                make_due(history, event)
            else:
                first = min(first, time)
        arm(wear, component.number, first)


@inline
def schedule_wear(vessel: Vessel, component: Component, event: Event, running_hours: float) -> None:
    """Have an event fall due after so many more running hours, or never."""
    event.due = False
    if running_hours <= INSTANT:
        event.wears_at = inf
        make_due(vessel.history, event)
    else:
        event.wears_at = hours_in_service(vessel, component) + running_hours * component.slowness
    if component.halts == 0:
        reschedule_wear(vessel, component)


@kernel_helper
def reschedule_wear(vessel: Vessel, component: Component) -> None:
    time = _next_wear(component)
    if time != vessel.wear.times[component.number]:
        _set_alarm(vessel, component, time)


@inline
def has_own_alarm(mode: Mode) -> bool:
    return mode.timer > 0  # the first timer is a component's


@inline
def _odometer(vessel: Vessel, mode: Mode) -> float:
    return vessel.history.now if has_own_alarm(mode) else hours_in_service(vessel, mode.component)


@inline
def age_of(vessel: Vessel, mode: Mode) -> float:
    if mode.state >= HIDDEN:
        return mode.age
    return mode.age + mode.age_rate * (_odometer(vessel, mode) - mode.since)


@inline
def schedule_mode(vessel: Vessel, mode: Mode, due_age: float) -> None:
    """Have a mode, whose age is up to date, fall due at `due_age`."""
    mode.due_age = due_age
    mode.since = _odometer(vessel, mode)
    if has_own_alarm(mode):
        _schedule_idle_mode(vessel.history, mode)
    else:
        schedule_wear(vessel, mode.component, mode, due_age - mode.age)


@kernel_helper
def _schedule_idle_mode(history: History, mode: Mode) -> None:
    left = mode.due_age - mode.age
    mode.due = False
    if left <= INSTANT:
        make_due(history, mode)
    time = inf if mode.due or mode.age_rate == 0 else history.now + left / mode.age_rate
    set_timer(history, mode, time)


@inline
def update_age_rates(vessel: Vessel, component: Component) -> None:
    """Bring a component's idle modes into step with what it is doing now."""
    if component.idle_modes:
        _update_age_rates(vessel, component)


@noinline
def _update_age_rates(vessel: Vessel, component: Component) -> None:
    for mode in component.idle_modes:
        age_rate = 0.0 if component.known_faults > 0 else mode.idle_ageing
        if component.halts == 0 and vessel.running:
            age_rate = component.runs + (1 - component.runs) * mode.idle_ageing
        if mode.stresses:
            age_rate *= _stress(mode)
        if age_rate != mode.age_rate:
            mode.age = age_of(vessel, mode)
            mode.since = vessel.history.now
            mode.age_rate = age_rate
            if mode.state < HIDDEN and not mode.due:
                _schedule_idle_mode(vessel.history, mode)


@inline
def _stress(mode: Mode) -> float:
    largest = 0.0
    for stress in mode.stresses:
        if not is_up(stress.known):
            largest = max(largest, stress.ageing)
    return largest if largest > 0 else 1.0


@inline
def draw_life(vessel: Vessel, mode: Mode) -> None:
    """Draw what becomes of a sound mode, given that it has survived to its age."""
    mode.stream += STRIDE
    mode.random_key = scramble(vessel.history.random_key + mode.stream)
    mode.inspections = 0
    if mode.onset:
        mode.failure_age = draw(mode.onset, vessel.history.values, mode.random_key, mode.age)
        if mode.warning:
            draw_defect(vessel.history, mode)
    forcing = vessel.history.forcing
    if forcing:
        note_life(vessel.history, forcing, mode)
    if mode.onset:
        schedule_mode(vessel, mode, mode.defect_age if mode.tracks_defect else mode.failure_age)
    elif mode.warning:
        _clear_defect(vessel, mode)


@noinline
def _clear_defect(vessel: Vessel, mode: Mode) -> None:
    """For a mode that only harm sets off."""
    mode.defect_age = inf
    schedule_mode(vessel, mode, inf)


@noinline
def draw_defect(history: History, mode: Mode) -> None:
    warning = draw(mode.warning, history.values, branch(mode.random_key, 0), 0.0)
    if mode.delayed:
        mode.failure_age += warning
    mode.defect_age = mode.failure_age - warning


@inline
def set_running(vessel: Vessel, running: bool) -> None:
    """Start or stop the service clock."""
    vessel.running = running
    vessel.clock_lag = vessel.history.now - vessel.service_clock
    for component in vessel.with_idle_modes:
        update_age_rates(vessel, component)
