"""Jobs that have been raised and haven't started.

A job that may be able to start is a candidate. One that can't joins the queue for what it
lacks, and only the best of a queue is looked at again when that resource grows. So a long backlog
costs nothing while it waits.
"""

from marram.compiled import inline, kernel_helper
from marram.compiled.rng import STRIDE, branch, scramble, uniform
from marram.simulation.kernel import state
from marram.simulation.kernel.queues import NOTHING, NUMBER, NUMBER_BITS, add, put
from marram.simulation.kernel.shifts import look_at_shift
from marram.simulation.kernel.state import History, Job, Request, Resource, Vessel, WaitQueue
from marram.simulation.kernel.stores import demand_parts, drop_demand
from marram.simulation.kernel.structure import is_critical


@inline
def key_if_raised(history: History, job: Job) -> int:
    return (job.rank << 2 * NUMBER_BITS) | (history.instant << NUMBER_BITS) | job.number


@inline
def raise_job(vessel: Vessel, job: Job) -> None:
    job.state = state.WAITING
    job.key = key_if_raised(vessel.history, job)
    job.stream += STRIDE
    job.random_key = scramble(vessel.history.random_key + job.stream)
    job.component.waiting += 1
    if not job.trivial:
        _make_requests(vessel, job)
    add(vessel.history.candidates, job.key)


@kernel_helper
def _make_requests(vessel: Vessel, job: Job) -> None:
    if job.kits:
        chance = uniform(branch(job.random_key, 0))
        for kit in job.kits:
            job.kit = kit
            if chance < kit.chance:
                break
    demand_parts(vessel.history, job.kit)
    sister = vessel.history.sister
    if sister and job.is_shared:
        job.raised_at = vessel.history.now
        sister.wanting += 1
        sister.ties += 1
    if job.phases:
        job.unavailable_before = hours_unavailable(vessel, job.phases)


@inline
def hours_unavailable(vessel: Vessel, phases: Resource) -> float:
    """Return how long the ship has been in none of some phases."""
    lately = 0.0 if phases.free > 0 else vessel.history.now - vessel.phase_since
    return phases.unavailable_hours + lately


@kernel_helper
def end_wait(vessel: Vessel, job: Job) -> None:
    """Withdraw a job's requests, as it starts or is cancelled."""
    drop_demand(vessel.history, job.kit)
    dequeue(vessel.history, job)
    sister = vessel.history.sister
    if sister and job.is_shared:
        sister.wanting -= 1
        sister.ties -= 1
    if job.phases and job.rank == state.REPAIR:
        vessel.waiting_for_port += hours_unavailable(vessel, job.phases) - job.unavailable_before


@inline
def cancel(vessel: Vessel, job: Job) -> None:
    if job.state == state.WAITING:
        job.state = state.IDLE
        job.component.waiting -= 1
        end_wait(vessel, job)


@inline
def is_free_for(job: Job) -> bool:
    """Whether a job's own component lets it start."""
    if job.rank == state.REPAIR:
        return not bool(job.component.job)
    return job.component.known_faults == 0


@inline
def is_met(request: Request) -> bool:
    return request.queue.resource.free >= request.queue.amount


@inline
def are_met(job: Job, requests: list[Request], else_enqueue: bool) -> bool:
    for request in requests:
        if not is_met(request):
            if else_enqueue:
                job.blocked_on = request
                put(request.queue.tree, request.place, job.key)
            return False
    return True


@kernel_helper
def has_all(vessel: Vessel, job: Job, else_enqueue: bool) -> bool:
    """Whether a job has all that it waits for, and isn't held to keep the system up."""
    labour = job.labour
    if labour and labour.shift:
        look_at_shift(vessel.history, labour.shift)
    for requests in (job.kit.requests, job.requests):
        if not are_met(job, requests, else_enqueue):
            return False
    if job.keeps_system_up and is_critical(vessel, job.component.known):
        if else_enqueue and not job.held:
            job.held = True
            vessel.held[vessel.held_count] = job
            vessel.held_count += 1
        return False
    return True


@kernel_helper
def dequeue(history: History, job: Job) -> None:
    request = job.blocked_on
    if request:
        job.blocked_on = None
        put(request.queue.tree, request.place, NOTHING)
        nominate_next(history, request.queue)


@inline
def nominate_next(history: History, queue: WaitQueue) -> None:
    if queue.tree[1] != NOTHING and queue.resource.free >= queue.amount:
        add(history.candidates, history.jobs[queue.tree[1] & NUMBER].key)


@kernel_helper
def replenish(history: History, resource: Resource, amount: int) -> None:
    resource.free += amount
    for queue in resource.queues:
        nominate_next(history, queue)


@kernel_helper
def release_held(vessel: Vessel) -> None:
    """Look again at the jobs that wait to keep the system up."""
    for place in range(vessel.held_count):
        job = vessel.held[place]
        job.held = False
        if job.state == state.WAITING:
            add(vessel.history.candidates, job.key)
    vessel.held_count = 0
