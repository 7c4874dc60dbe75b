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
from marram.simulation.kernel.failures import inspect, restore
from marram.simulation.kernel.queues import NUMBER, add, arm, has_any, take
from marram.simulation.kernel.routines import wake
from marram.simulation.kernel.state import IDLE, UNDER_WAY, WAITING, Component, Job, Ship
from marram.simulation.kernel.stores import use_parts
from marram.simulation.kernel.tasks import count_if_overdue, restart
from marram.simulation.kernel.waiting import dequeue, end_wait, has_all, is_free_for, replenish


@inline
def start_jobs(ship: Ship) -> None:
    """Start waiting jobs until none can start."""
    while has_any(ship.candidates):
        key = take(ship.candidates)
        job = ship.jobs[key & NUMBER]
        if job.state != WAITING or job.key != key:
            continue
        if job.component.asleep:  # a routine that is due now may come first
            wake(ship, job.component)
            add(ship.candidates, job.key)
        elif not job.trivial:
            _consider(ship, job)
        elif is_free_for(job):
            # It is a repair, so the component is down already.
            ship.frontier = max(ship.frontier, job.key)
            job.component.faults += 1
            job.component.known_faults += 1
            occupy(ship, job, _begin(ship, job))


@kernel_helper
def _consider(ship: Ship, job: Job) -> None:
    dequeue(ship, job)
    if not (is_free_for(job) and has_all(ship, job, True)):
        return
    ship.frontier = max(ship.frontier, job.key)
    chosen = _give_way(ship, job)
    if chosen is not job:
        add(ship.candidates, job.key)
    _start(ship, chosen)


@kernel_helper
def _give_way(ship: Ship, job: Job) -> Job:
    """Return the job to start in place of one that could: it, or a task that includes it."""
    while True:
        best = job
        for other in job.included_by:
            better = best is job or other.key < best.key
            if other.state == WAITING and better and has_all(ship, other, False):
                best = other
        if best is job:
            return job
        job = best


@inline
def _begin(ship: Ship, job: Job) -> float:
    """Return how long a job that is starting takes."""
    job.state = UNDER_WAY
    job.component.waiting -= 1
    trace.emit(ship, trace.REPAIR_STARTS + job.rank, job.component.number, job.label)
    return draw(job.takes, ship.values, job.random_key, 0.0)


@inline
def occupy(ship: Ship, job: Job, hours: float) -> None:
    job.component.job = job
    if ship.ends_at == inf:
        ship.ending, ship.ends_at = job.component, ship.now + hours
    else:
        _end_later(ship, job.component, ship.now + hours)


@noinline
def _end_later(ship: Ship, component: Component, time: float) -> None:
    if time < ship.ends_at:
        component, ship.ending = ship.ending, component
        time, ship.ends_at = ship.ends_at, time
    arm(ship.calendar, component.timer, time)


@kernel_helper
def _start(ship: Ship, job: Job) -> None:
    component = job.component
    use_parts(ship, job.kit)
    if job.crew:
        job.crew.free -= job.people
    end_wait(ship, job)
    hours = _begin(ship, job)
    charge_job(ship, job, hours, 1, weight_at(ship, ship.now))
    if job.schedule:
        count_if_overdue(ship, job.schedule)
    for schedule in job.includes:
        if schedule.job.state == WAITING:
            restart(ship, schedule)
    if job.stops:
        if job.callout:
            callout = draw(job.callout, ship.values, branch(job.random_key, 1), 0.0)
            component.callout_ends = ship.now + callout
            hours += callout
        add_fault(ship, component)
        add_known_fault(ship, component)
        occupy(ship, job, hours)
    else:
        # `restore` expects the job to hold down a component that has a hidden failure.
        was_down = component.faults > 0
        component.faults += was_down
        take_effect(ship, job)
        if was_down:
            clear_fault(ship, component)


@kernel_helper
def take_effect(ship: Ship, job: Job) -> None:
    job.state = IDLE
    trace.emit(ship, trace.REPAIR_ENDS + job.rank, job.component.number, job.label)
    if job.inspects:
        inspect(ship, job)
    else:
        for mode in job.modes:
            restore(ship, mode, job)
    for schedule in job.restarts:
        restart(ship, schedule)


@inline
def end_job(ship: Ship, component: Component) -> None:
    job = component.job
    if not job:
        return
    component.job = None
    if job.crew:
        replenish(ship, job.crew, job.people)
    ship.ending_jobs = True
    take_effect(ship, job)
    ship.ending_jobs = False
    clear_fault(ship, component)
    clear_known_fault(ship, component)
    if component.waiting > 0:
        for other in component.jobs:
            if other.state == WAITING:
                add(ship.candidates, other.key)
