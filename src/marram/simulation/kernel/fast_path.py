"""A fast path through the six steps, for a failure or the end of its repair that stands alone.

With random times most instants hold one event. If it also concerns only its own component (see
`Event.fast_path`), nothing has to be put in order, so the agendas and the search for blame can be
left out. The state is left as the full steps would leave it, and anything else goes back to them. A
repair that ends before anything else happens is taken in the same stride as its failure.
"""

from math import inf

from marram.compiled import inline, noinline
from marram.compiled.rng import STRIDE, scramble
from marram.simulation.kernel import state
from marram.simulation.kernel.ageing import draw_defect, release, reschedule_wear
from marram.simulation.kernel.charges import charge_job, weight_at
from marram.simulation.kernel.component_state import enter_down, leave_down, propagate_truth
from marram.simulation.kernel.draws import draw_ahead, draw_at, next_draw
from marram.simulation.kernel.failures import age_after
from marram.simulation.kernel.jobs import occupy
from marram.simulation.kernel.outages import begin_outage, blame_alone, continue_outage, end_outage
from marram.simulation.kernel.queues import arm
from marram.simulation.kernel.state import INSTANT, Component, Event, History, Mode, Vessel
from marram.simulation.kernel.structs import caster
from marram.simulation.kernel.structure import is_up, propagate, reaches_a_top
from marram.simulation.kernel.system_state import advance, follow_system_state

_as_mode = caster(Mode)


@noinline
def run_fast_path(vessel: Vessel) -> None:
    """Go on from a finished instant for as long as the events can take the fast path."""
    history = vessel.history
    calendar, wear = history.calendar, vessel.wear
    while history.events <= history.most_events:
        number = calendar.first_number  # the first timers are the components' job ends
        if number < len(vessel.components) and calendar.first < inf and history.ends_at == inf:
            history.ending, history.ends_at = vessel.components[number], calendar.first
            arm(calendar, number, inf)
        others = min(calendar.first, history.year_end)
        worn = wear.first + vessel.clock_lag if vessel.running else inf
        if history.ends_at < worn:
            others = min(others, worn)
            if not (_is_isolated(history.now, history.ends_at, others) and _end_repair(vessel)):
                return
        else:
            others = min(others, history.ends_at)
            if not (_is_isolated(history.now, worn, others) and _fail(vessel, worn, others)):
                return
        history.events += 1
        follow_system_state(vessel)


@inline
def _is_isolated(before: float, time: float, after: float) -> bool:
    return before + INSTANT < time and time + INSTANT < after


@inline
def _fail(vessel: Vessel, time: float, others: float) -> bool:
    """Handle the first alarm on the service clock, unless it needs the full steps."""
    wear = vessel.wear
    component, alarm = vessel.components[wear.first_number], wear.first
    event, following = (
        (component.only_wearing, inf) if component.only_wearing else _first_two(component)
    )
    if not event.fast_path or following <= event.wears_at + INSTANT:
        return False
    mode = _as_mode(event)
    hours = next_draw(vessel.history, mode.repair.times, mode.repair.stream)
    if _is_isolated(time, time + hours, others) and not (vessel.can_wait and vessel.in_outage):
        age = age_after(mode, mode.due_age, mode.repair)
        life = _next_life(vessel.history, mode, age)
        following = min(following, mode.wears_at + (life - age) * component.slowness)
        arm(wear, component.number, following + component.service + hours)
        if wear.first > alarm + hours + INSTANT and life > age + INSTANT and not mode.delayed:
            _count_failure(vessel, mode, time, hours)
            _pass_repair(vessel, component, hours)
            _renew(vessel.history, mode, age, life, mode.wears_at)
            if not vessel.running:  # so the alarm was set for a clock that has stood still
                reschedule_wear(vessel, component)
            return True
    arm(wear, component.number, inf)
    if wear.first <= alarm + INSTANT:
        arm(wear, component.number, alarm)
        return False
    _count_failure(vessel, mode, time, hours)
    _begin_repair(vessel, mode, hours)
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
def _next_life(history: History, mode: Mode, age: float) -> float:
    if age == 0:
        return next_draw(history, mode.lives, mode.stream)
    return draw_at(history, mode.onset, mode.stream + STRIDE, age)


@inline
def _count_failure(vessel: Vessel, mode: Mode, time: float, hours: float) -> None:
    advance(vessel, time)
    job = mode.repair
    job.stream += STRIDE
    draw_ahead(vessel.history, job.times, job.stream)
    mode.failures += 1
    if mode.warning:
        mode.defects_missed += 1
    if not job.trivial:
        charge_job(vessel, job, hours, 1, weight_at(vessel.history, time), time)


@inline
def _renew(history: History, mode: Mode, age: float, life: float, service: float) -> None:
    mode.stream += STRIDE
    if age == 0:
        draw_ahead(history, mode.lives, mode.stream)
    mode.state, mode.age, mode.restored_age, mode.failure_age = state.SOUND, age, age, life
    if mode.warning:
        mode.random_key = scramble(history.random_key + mode.stream)
        draw_defect(history, mode)
    mode.due_age, mode.since = mode.failure_age, service
    mode.wears_at = service + (mode.due_age - age) * mode.component.slowness


@inline
def _pass_repair(vessel: Vessel, component: Component, hours: float) -> None:
    """Go from a failure to the end of its repair, when nothing else happens in between."""
    propagates = component.truth is not component.known or reaches_a_top(component.known)
    if propagates:
        component.job = component.jobs[0]  # any job makes the downtime count as work
        _go_down(vessel, component)
        follow_system_state(vessel)
    if vessel.running:
        component.service += hours
    advance(vessel, vessel.history.now + hours)
    component.downtime += hours
    component.failed_time += hours
    vessel.history.events += 1
    if propagates:
        component.job = None
        _come_up(vessel, component)


@inline
def _begin_repair(vessel: Vessel, mode: Mode, hours: float) -> None:
    history, component = vessel.history, mode.component
    mode.repair.state = state.UNDER_WAY
    occupy(history, mode.repair, history.now + hours)
    mode.state, mode.age, mode.wears_at, mode.failed_at = (
        state.FAILED,
        mode.due_age,
        inf,
        history.now,
    )
    component.faults = component.known_faults = 2  # the failure, and the job
    component.failed, component.failed_since = 1, history.now
    component.halts, component.service = 1, vessel.service_clock - component.service
    enter_down(vessel, component)
    was_out = vessel.in_outage
    _go_down(vessel, component)
    if was_out and vessel.can_wait:  # more of the blamed may be behind the outage again
        continue_outage(vessel)


@inline
def _end_repair(vessel: Vessel) -> bool:
    history = vessel.history
    component = history.ending
    job = component.job
    if not job or not job.fast_path or component.faults != 2 or component.waiting > 0:
        return False
    mode = job.modes[0]
    age = age_after(mode, mode.age, job)
    life = _next_life(history, mode, age)
    if life <= age + INSTANT:
        return False
    advance(vessel, history.ends_at)
    history.ends_at, component.job, job.state = inf, None, state.IDLE
    _renew(history, mode, age, life, component.service)
    component.faults = component.known_faults = component.failed = 0
    component.failed_time += history.now - component.failed_since
    release(vessel, component)
    leave_down(vessel, component)
    _come_up(vessel, component)
    if vessel.in_outage:
        history.passes += 1  # so that nothing counts as having just gone down
        continue_outage(vessel)
    return True


@inline
def _go_down(vessel: Vessel, component: Component) -> None:
    propagate(vessel.history, component.known, -1)
    propagate_truth(vessel.history, component, -1)
    if not vessel.in_outage and not is_up(vessel.phase.top):
        begin_outage(vessel)
        blame_alone(vessel, component)


@inline
def _come_up(vessel: Vessel, component: Component) -> None:
    propagate(vessel.history, component.known, 1)
    propagate_truth(vessel.history, component, 1)
    if vessel.in_outage and is_up(vessel.phase.top):
        end_outage(vessel)
