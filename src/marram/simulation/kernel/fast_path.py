"""A fast path through the six steps, for a failure or the end of its repair that stands alone.

With random times most instants hold one event. If it also concerns only its own component (see
`Event.fast_path`), nothing has to be put in order, so the agendas and the search for blame can be
left out. The state is left as the full steps would leave it, and anything else goes back to them. A
repair that ends before anything else happens is taken in the same stride as its failure.
"""

from math import inf

from marram.compiled import inline, noinline
from marram.compiled.rng import STRIDE, scramble
from marram.compiled.sampling import draw
from marram.simulation.kernel.ageing import draw_defect, release, reschedule_wear
from marram.simulation.kernel.batches import draw_ahead, next_draw
from marram.simulation.kernel.charges import charge_job, weight_at
from marram.simulation.kernel.component_state import enter_down, leave_down, propagate_truth
from marram.simulation.kernel.failures import age_after
from marram.simulation.kernel.jobs import occupy
from marram.simulation.kernel.outages import begin_outage, blame_alone, continue_outage, end_outage
from marram.simulation.kernel.queues import arm
from marram.simulation.kernel.state import (
    FAILED,
    IDLE,
    INSTANT,
    SOUND,
    UNDER_WAY,
    Component,
    Event,
    Mode,
    Ship,
)
from marram.simulation.kernel.structs import caster
from marram.simulation.kernel.structure import is_up, propagate, reaches_a_top
from marram.simulation.kernel.system_state import advance, follow_system_state

_as_mode = caster(Mode)


@noinline
def run_fast_path(ship: Ship) -> None:
    """Go on from a finished instant for as long as the events can take the fast path."""
    calendar, wear = ship.calendar, ship.wear
    while ship.events <= ship.most_events:
        if calendar.first_number < len(ship.components) and ship.ends_at == inf:
            _bring_forward(ship)
        others = min(calendar.first, ship.year_end)
        worn = wear.first + ship.clock_lag if ship.running else inf
        if ship.ends_at < worn:
            if not (_is_isolated(ship.now, ship.ends_at, min(others, worn)) and _end_repair(ship)):
                return
        else:
            others = min(others, ship.ends_at)
            if not (_is_isolated(ship.now, worn, others) and _fail(ship, worn, others)):
                return
        ship.events += 1
        follow_system_state(ship)


@inline
def _bring_forward(ship: Ship) -> None:
    calendar = ship.calendar
    if calendar.first < inf:
        ship.ending, ship.ends_at = ship.components[calendar.first_number], calendar.first
        arm(calendar, calendar.first_number, inf)


@inline
def _is_isolated(before: float, time: float, after: float) -> bool:
    return before + INSTANT < time and time + INSTANT < after


@inline
def _fail(ship: Ship, time: float, others: float) -> bool:
    """Handle the first alarm on the service clock, unless it needs the full steps."""
    wear = ship.wear
    component, alarm = ship.components[wear.first_number], wear.first
    event, following = (
        (component.only_wearing, inf) if component.only_wearing else _first_two(component)
    )
    if not event.fast_path or following <= event.wears_at + INSTANT:
        return False
    mode = _as_mode(event)
    hours = next_draw(ship, mode.repair.times, mode.repair.stream)
    if _is_isolated(time, time + hours, others) and not (ship.can_wait and ship.in_outage):
        age = age_after(mode, mode.due_age, mode.repair)
        life = _next_life(ship, mode, age)
        following = min(following, mode.wears_at + (life - age) * component.slowness)
        arm(wear, component.number, following + component.service + hours)
        if wear.first > alarm + hours + INSTANT and life > age + INSTANT and not mode.delayed:
            _count_failure(ship, mode, time, hours)
            _pass_repair(ship, component, hours)
            _renew(ship, mode, age, life, mode.wears_at)
            if not ship.running:  # so the alarm was set for a clock that has stood still
                reschedule_wear(ship, component)
            return True
    arm(wear, component.number, inf)
    if wear.first <= alarm + INSTANT:
        arm(wear, component.number, alarm)
        return False
    _count_failure(ship, mode, time, hours)
    _begin_repair(ship, mode, hours)
    return True


@inline
def _first_two(component: Component) -> tuple[Event, float]:
    """Return what wears out first on a component, and the hours at which the next thing does."""
    event, following = component.wearing[0], inf
    for place in range(1, len(component.wearing)):
        other = component.wearing[place]
        if other.wears_at < event.wears_at:
            event, other = other, event
        following = min(following, other.wears_at)
    return event, following


@inline
def _next_life(ship: Ship, mode: Mode, age: float) -> float:
    if age == 0:
        return next_draw(ship, mode.lives, mode.stream)
    return draw(mode.onset, ship.values, scramble(ship.random_key + mode.stream + STRIDE), age)


@inline
def _count_failure(ship: Ship, mode: Mode, time: float, hours: float) -> None:
    advance(ship, time)
    job = mode.repair
    job.stream += STRIDE
    draw_ahead(ship, job.times, job.stream)
    mode.failures += 1
    if mode.warning:
        mode.defects_missed += 1
    if not job.trivial:
        charge_job(ship, job, hours, 1, weight_at(ship, time))


@inline
def _renew(ship: Ship, mode: Mode, age: float, life: float, service: float) -> None:
    mode.stream += STRIDE
    if age == 0:
        draw_ahead(ship, mode.lives, mode.stream)
    mode.state, mode.age, mode.restored_age, mode.failure_age = SOUND, age, age, life
    if mode.warning:
        mode.random_key = scramble(ship.random_key + mode.stream)
        draw_defect(ship, mode)
    mode.due_age, mode.since = mode.failure_age, service
    mode.wears_at = service + (mode.due_age - age) * mode.component.slowness


@inline
def _pass_repair(ship: Ship, component: Component, hours: float) -> None:
    """Go from a failure to the end of its repair, when nothing else happens in between."""
    propagates = component.truth is not component.known or reaches_a_top(component.known)
    if propagates:
        component.job = component.jobs[0]  # any job makes the downtime count as work
        _go_down(ship, component)
        follow_system_state(ship)
    if ship.running:
        component.service += hours
    advance(ship, ship.now + hours)
    component.downtime += hours
    component.failed_time += hours
    ship.events += 1
    if propagates:
        component.job = None
        _come_up(ship, component)


@inline
def _begin_repair(ship: Ship, mode: Mode, hours: float) -> None:
    component = mode.component
    mode.repair.state = UNDER_WAY
    occupy(ship, mode.repair, hours)
    mode.state, mode.age, mode.wears_at, mode.failed_at = FAILED, mode.due_age, inf, ship.now
    component.faults = component.known_faults = 2  # the failure, and the job
    component.failed, component.failed_since = 1, ship.now
    component.halts, component.service = 1, ship.service_clock - component.service
    enter_down(ship, component)
    was_out = ship.in_outage
    _go_down(ship, component)
    if was_out and ship.can_wait:  # more of the blamed may be behind the outage again
        continue_outage(ship)


@inline
def _end_repair(ship: Ship) -> bool:
    component = ship.ending
    job = component.job
    if not job or not job.fast_path or component.faults != 2 or component.waiting > 0:
        return False
    mode = job.modes[0]
    age = age_after(mode, mode.age, job)
    life = _next_life(ship, mode, age)
    if life <= age + INSTANT:
        return False
    advance(ship, ship.ends_at)
    ship.ends_at, component.job, job.state = inf, None, IDLE
    _renew(ship, mode, age, life, component.service)
    component.faults = component.known_faults = component.failed = 0
    component.failed_time += ship.now - component.failed_since
    release(ship, component)
    leave_down(ship, component)
    _come_up(ship, component)
    if ship.in_outage:
        ship.passes += 1  # so that nothing counts as having just gone down
        continue_outage(ship)
    return True


@inline
def _go_down(ship: Ship, component: Component) -> None:
    propagate(ship, component.known, -1)
    propagate_truth(ship, component, -1)
    if not ship.in_outage and not is_up(ship.phase.top):
        begin_outage(ship)
        blame_alone(ship, component)


@inline
def _come_up(ship: Ship, component: Component) -> None:
    propagate(ship, component.known, 1)
    propagate_truth(ship, component, 1)
    if ship.in_outage and is_up(ship.phase.top):
        end_outage(ship)
