"""Jobs starting, best first, and ending."""

from math import inf

from marram.compiled import inline, kernel_helper, noinline
from marram.compiled.rng import branch
from marram.compiled.sampling import draw
from marram.simulation.kernel import trace
from marram.simulation.kernel.charges import charge_job, weight_at
from marram.simulation.kernel.component_state import (
    add_fault,
    add_known_fault,
    clear_fault,
    clear_known_fault,
)
from marram.simulation.kernel.crews import begin_labour, end_labour, resume
from marram.simulation.kernel.failures import inspect, leave_behind, restore
from marram.simulation.kernel.queues import NUMBER, add, arm, has_any, take
from marram.simulation.kernel.routines import wake
from marram.simulation.kernel.state import (
    ALONE,
    GRANTED,
    IDLE,
    INTERRUPTED,
    JOINTLY,
    UNDER_WAY,
    WAITING,
    Component,
    History,
    Job,
    Vessel,
)
from marram.simulation.kernel.stores import use_parts
from marram.simulation.kernel.tasks import count_delay, restart
from marram.simulation.kernel.waiting import dequeue, end_wait, has_all, is_free_for, replenish


@inline
def start_jobs(vessel: Vessel) -> bool:
    """Start waiting jobs until none can start. Return False if the fleet must first have a say."""
    history = vessel.history
    while has_any(history.candidates):
        key = take(history.candidates)
        job = history.jobs[key & NUMBER]
        if job.state != WAITING or job.key != key:
            if job.state == INTERRUPTED and job.key == key:
                resume(history, job)
            continue
        if job.component.asleep:  # a routine that is due now may come first
            wake(vessel, job.component)
            add(history.candidates, job.key)
        elif not job.trivial:
            _consider(vessel, job)
            sister = history.sister
            if sister and sister.wanting > 0 and (sister.turn == ALONE or sister.offer):
                return False
        elif is_free_for(job):
            # It is a repair, so the component is down already.
            history.frontier = max(history.frontier, job.key)
            job.component.faults += 1
            job.component.known_faults += 1
            occupy(history, job, history.now + _begin(history, job))
    return True


@kernel_helper
def _consider(vessel: Vessel, job: Job) -> None:
    history = vessel.history
    dequeue(history, job)
    if not (is_free_for(job) and has_all(vessel, job, True)):
        return
    chosen, sister = _give_way(vessel, job), history.sister
    if sister and chosen.is_shared:
        if sister.turn != GRANTED:
            sister.offer = chosen
            add(history.candidates, job.key)
            return
        sister.turn = JOINTLY
        sister.ties += 1  # until it ends
    history.frontier = max(history.frontier, job.key)
    if chosen is not job:
        add(history.candidates, job.key)
    _start(vessel, chosen)


@kernel_helper
def _give_way(vessel: Vessel, job: Job) -> Job:
    """Return the job to start in place of one that could: it, or a task that includes it."""
    while True:
        best = job
        for other in job.included_by:
            better = best is job or other.key < best.key
            if other.state == WAITING and better and has_all(vessel, other, False):
                best = other
        if best is job:
            return job
        job = best


@inline
def _begin(history: History, job: Job) -> float:
    """Return how long a job that is starting takes."""
    job.state = UNDER_WAY
    job.component.waiting -= 1
    trace.emit(history, trace.REPAIR_STARTS + job.kind, job.component.number, job.label)
    return draw(job.takes, history.values, job.random_key, 0.0)


@inline
def occupy(history: History, job: Job, until: float) -> None:
    job.component.job = job
    if history.ends_at == inf:
        history.ending, history.ends_at = job.component, until
    else:
        _end_later(history, job.component, until)


@noinline
def _end_later(history: History, component: Component, time: float) -> None:
    if time < history.ends_at:
        component, history.ending = history.ending, component
        time, history.ends_at = history.ends_at, time
    arm(history.calendar, component.timer, time)


@kernel_helper
def _start(vessel: Vessel, job: Job) -> None:
    history, component = vessel.history, job.component
    use_parts(history, job.kit)
    if job.crew:
        job.crew.free -= job.people
    end_wait(vessel, job)
    hours = _begin(history, job)
    charge_job(vessel, job, hours, 1, weight_at(history, history.now), history.now)
    if job.schedule:
        count_delay(history, job.schedule)
    for schedule in job.includes:
        if schedule.job.state == WAITING:
            restart(vessel, schedule)
    callout = 0.0
    if job.callout:
        callout = draw(job.callout, history.values, branch(job.random_key, 1), 0.0)
        component.callout_ends = history.now + callout
    until = history.now + (hours + callout)
    if job.labour:
        until = begin_labour(vessel, job, job.labour, history.now + callout, hours)
    if job.stops:
        add_fault(vessel, component)
        add_known_fault(vessel, component)
        occupy(history, job, until)
    else:
        # `restore` expects the job to hold down a component that has a hidden failure.
        was_down = component.faults > 0
        component.faults += was_down
        take_effect(vessel, job)
        if was_down:
            clear_fault(vessel, component)


@kernel_helper
def take_effect(vessel: Vessel, job: Job) -> None:
    job.state = IDLE
    trace.emit(vessel.history, trace.REPAIR_ENDS + job.kind, job.component.number, job.label)
    if job.inspects:
        inspect(vessel, job)
    else:
        for mode in job.modes:
            restore(vessel, mode, job)
    for schedule in job.restarts:
        restart(vessel, schedule)
    if job.aftermath:
        leave_behind(vessel, job, job.aftermath)


@inline
def end_job(vessel: Vessel, component: Component) -> None:
    history, job = vessel.history, component.job
    if not job:
        return
    component.job = None
    if job.crew:
        replenish(history, job.crew, job.people)
        sister = history.sister
        if sister and job.is_shared:
            sister.ties -= 1
            sister.fleet.has_released = True
    if job.labour:
        end_labour(history, job, job.labour.crew)
    history.ending_jobs = True
    take_effect(vessel, job)
    history.ending_jobs = False
    clear_fault(vessel, component)
    clear_known_fault(vessel, component)
    if component.waiting > 0:
        for other in component.jobs:
            if other.state == WAITING:
                add(history.candidates, other.key)
