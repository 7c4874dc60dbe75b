"""Jobs that have been raised and haven't started.

A job that may be able to start is a candidate. One that can't is parked in the line for what it
lacks, and only the best of a line is looked at again when that supply grows. So a long backlog
costs nothing while it waits.
"""

from marram.compiled import inline, inner
from marram.compiled.chance import STRIDE, branch, scramble, uniform
from marram.simulation.kernel.queues import NOTHING, NUMBER, NUMBER_BITS, add, put
from marram.simulation.kernel.state import IDLE, REPAIR, WAITING, Job, Line, Need, Ship, Supply
from marram.simulation.kernel.stores import demand_parts, drop_demand
from marram.simulation.kernel.structure import is_vital


@inline
def key_if_raised(ship: Ship, job: Job) -> int:
    return (job.rank << 2 * NUMBER_BITS) | (ship.instant << NUMBER_BITS) | job.number


@inline
def raise_job(ship: Ship, job: Job) -> None:
    job.state = WAITING
    job.key = key_if_raised(ship, job)
    job.stream += STRIDE
    job.luck = scramble(ship.key + job.stream)
    job.component.waiting += 1
    if not job.bare:
        _state_needs(ship, job)
    add(ship.candidates, job.key)


@inner
def _state_needs(ship: Ship, job: Job) -> None:
    if job.kits:
        chance = uniform(branch(job.luck, 0))
        for kit in job.kits:
            job.kit = kit
            if chance < kit.chance:
                break
    demand_parts(ship, job.kit)
    if job.phases:
        job.barred_before = hours_barred(ship, job.phases)


@inline
def hours_barred(ship: Ship, phases: Supply) -> float:
    """Return how long the ship has been in none of some phases."""
    return phases.barred + (0.0 if phases.free > 0 else ship.now - ship.phase_since)


@inner
def end_wait(ship: Ship, job: Job) -> None:
    """Withdraw a job's needs, as it starts or is cancelled."""
    drop_demand(job.kit)
    unpark(ship, job)
    if job.phases and job.rank == REPAIR:
        ship.waiting_for_port += hours_barred(ship, job.phases) - job.barred_before


@inline
def cancel(ship: Ship, job: Job) -> None:
    if job.state == WAITING:
        job.state = IDLE
        job.component.waiting -= 1
        end_wait(ship, job)


@inline
def is_free_for(job: Job) -> bool:
    """Whether a job's own component lets it start."""
    if job.rank == REPAIR:
        return not bool(job.component.job)
    return job.component.known_faults == 0


@inline
def is_met(need: Need) -> bool:
    return need.line.supply.free >= need.line.amount


@inner
def has_all(ship: Ship, job: Job, else_park: bool) -> bool:
    """Whether a job has its parts, phase and people, and isn't held to keep the system up."""
    for needs in (job.kit.needs, job.needs):
        for need in needs:
            if not is_met(need):
                if else_park:
                    job.parked = need
                    put(need.line.tree, need.place, job.key)
                return False
    if job.keeps_system_up and is_vital(ship, job.component.known):
        if else_park and not job.held:
            job.held = True
            ship.held[ship.held_count] = job
            ship.held_count += 1
        return False
    return True


@inner
def unpark(ship: Ship, job: Job) -> None:
    need = job.parked
    if need:
        job.parked = None
        put(need.line.tree, need.place, NOTHING)
        _call_next(ship, need.line)


@inline
def _call_next(ship: Ship, line: Line) -> None:
    if line.tree[1] != NOTHING and line.supply.free >= line.amount:
        add(ship.candidates, ship.jobs[line.tree[1] & NUMBER].key)


@inner
def replenish(ship: Ship, supply: Supply, amount: int) -> None:
    supply.free += amount
    for line in supply.lines:
        _call_next(ship, line)


@inner
def release_held(ship: Ship) -> None:
    """Look again at the jobs that wait to keep the system up."""
    for place in range(ship.held_count):
        job = ship.held[place]
        job.held = False
        if job.state == WAITING:
            add(ship.candidates, job.key)
    ship.held_count = 0
