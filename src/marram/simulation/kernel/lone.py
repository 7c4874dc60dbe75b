"""A short cut through the six steps, for a failure or the end of its repair that stands alone.

With random times most instants hold one event. If it also concerns only its own component (see
`Event.lone`), nothing has to be put in order, so the agendas and the search for blame can be left
out. The state is left as the full steps would leave it, and anything else goes back to them.

Each life and repair time is drawn one turn ahead, so that the processor needn't wait for it. The
draw is the one that the full steps would make, since it depends only on its place in the stream.
"""

from math import inf

from marram.compiled import apart, inline
from marram.compiled.chance import STRIDE, scramble
from marram.compiled.sampling import draw
from marram.simulation.kernel.ageing import draw_defect, hours_in_service, release
from marram.simulation.kernel.condition import enter_down, leave_down, shift_truth
from marram.simulation.kernel.failures import age_after
from marram.simulation.kernel.jobs import occupy
from marram.simulation.kernel.judging import advance, follow_judgement
from marram.simulation.kernel.money import charge_job, weight_at
from marram.simulation.kernel.outages import begin_outage, blame_alone, continue_outage, end_outage
from marram.simulation.kernel.queues import arm
from marram.simulation.kernel.records import caster
from marram.simulation.kernel.state import (
    FAILED,
    IDLE,
    INSTANT,
    SOUND,
    UNDER_WAY,
    Component,
    Mode,
    Ship,
)
from marram.simulation.kernel.structure import is_up, shift

_as_mode = caster(Mode)


@apart
def run_lone_events(ship: Ship) -> None:
    """Go on from a judged instant for as long as the events are lone ones."""
    calendar, wear = ship.calendar, ship.wear
    while ship.events <= ship.most_events:
        if ship.ends_at == inf and calendar.first_number < len(ship.components):
            _bring_forward(ship)
        others = min(calendar.first, ship.year_end)
        worn = wear.first + ship.clock_lag if ship.running else inf
        if ship.ends_at < worn:
            if not (_is_apart(ship, ship.ends_at, min(others, worn)) and _end_repair(ship)):
                return
        elif not (_is_apart(ship, worn, min(others, ship.ends_at)) and _fail(ship, worn)):
            return
        ship.events += 1
        follow_judgement(ship)


@inline
def _bring_forward(ship: Ship) -> None:
    calendar = ship.calendar
    if calendar.first < inf:
        ship.ending, ship.ends_at = ship.components[calendar.first_number], calendar.first
        arm(calendar, calendar.first_number, inf)


@inline
def _is_apart(ship: Ship, time: float, following: float) -> bool:
    return ship.now + INSTANT < time and time + INSTANT < following


@inline
def _fail(ship: Ship, time: float) -> bool:
    wear = ship.wear
    component, alarm = ship.components[wear.first_number], wear.first
    event, due = component.wearing[0], 0
    for other in component.wearing:
        if other.wears_at + component.service <= alarm + INSTANT:
            event, due = other, due + 1
    if due != 1 or not event.lone:
        return False
    arm(wear, component.number, inf)
    if wear.first <= alarm + INSTANT:
        arm(wear, component.number, alarm)
        return False
    advance(ship, time)
    mode = _as_mode(event)
    job = mode.repair
    job.state = UNDER_WAY
    job.stream += STRIDE
    if job.ahead != job.stream:
        job.next_hours = draw(job.takes, ship.values, scramble(ship.key + job.stream), 0.0)
    hours = job.next_hours
    job.ahead = job.stream + STRIDE
    job.next_hours = draw(job.takes, ship.values, scramble(ship.key + job.ahead), 0.0)
    occupy(ship, job, hours)
    if not job.bare:
        charge_job(ship, job, hours, 1, weight_at(ship, time))
    mode.state, mode.age, mode.wears_at, mode.failed_at = FAILED, mode.mark, inf, time
    mode.failures += 1
    if mode.warning:
        mode.defects_missed += 1
    component.faults = component.known_faults = 2  # the failure, and the job
    component.failed, component.failed_since = 1, time
    component.halts, component.service = 1, ship.service_clock - component.service
    enter_down(ship, component)
    _shift_both(ship, component, -1)
    if not ship.in_outage:
        if not is_up(ship.phase.top):
            begin_outage(ship)
            blame_alone(ship, component)
    elif ship.can_wait:  # more of the blamed may be behind the outage again
        continue_outage(ship)
    return True


@inline
def _end_repair(ship: Ship) -> bool:
    component = ship.ending
    job = component.job
    if not job or not job.lone or component.faults != 2 or component.waiting > 0:
        return False
    mode = job.modes[0]
    age, stream = age_after(mode, mode.age, job), mode.stream + STRIDE
    life = mode.next_life
    if mode.ahead != stream or age != 0:
        life = draw(mode.onset, ship.values, scramble(ship.key + stream), age)
    if life <= age + INSTANT:
        return False
    advance(ship, ship.ends_at)
    ship.ends_at, component.job, job.state = inf, None, IDLE
    mode.stream, mode.ahead = stream, stream + STRIDE
    mode.next_life = draw(mode.onset, ship.values, scramble(ship.key + mode.ahead), 0.0)
    mode.state, mode.age, mode.restored_age, mode.failure_age = SOUND, age, age, life
    if mode.warning:
        mode.luck = scramble(ship.key + stream)
        draw_defect(ship, mode)
    mode.mark, mode.since = mode.failure_age, hours_in_service(ship, component)
    mode.wears_at = mode.since + (mode.mark - age) * component.slowness
    component.faults = component.known_faults = component.failed = 0
    component.failed_time += ship.now - component.failed_since
    release(ship, component)
    leave_down(ship, component)
    _shift_both(ship, component, 1)
    if ship.in_outage:
        if is_up(ship.phase.top):
            end_outage(ship)
        else:
            ship.passes += 1  # so that nothing counts as having just gone down
            continue_outage(ship)
    return True


@inline
def _shift_both(ship: Ship, component: Component, change: int) -> None:
    shift(ship, component.known, change)
    shift_truth(ship, component, change)
