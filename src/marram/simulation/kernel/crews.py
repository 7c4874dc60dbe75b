"""Crews that keep working hours, leave a task for a breakdown, or charge for each visit."""

from math import inf

from marram.compiled import inline, kernel_helper, noinline
from marram.simulation.kernel import state, trace
from marram.simulation.kernel.charges import charge_visit
from marram.simulation.kernel.queues import add, arm
from marram.simulation.kernel.shifts import end_of_work, look_at_shift, working_hours
from marram.simulation.kernel.state import INSTANT, Crew, History, Job, Labour, Resource, Vessel
from marram.simulation.kernel.waiting import are_met, dequeue, replenish


@noinline
def begin_labour(vessel: Vessel, job: Job, labour: Labour, arrives: float, hours: float) -> float:
    """Return when a job that is starting will end. Its people have been counted as taken."""
    history, crew = vessel.history, labour.crew
    if crew.jobs_open == 0 and crew.last_end < history.now - INSTANT:
        charge_visit(vessel, job.component, crew.visit_cost)
    if not job.stops:
        crew.last_end = history.now
        return history.now
    crew.jobs_open += 1
    crew.jobs_begun += 1
    labour.serial, labour.ends_at = crew.jobs_begun, end_of_work(labour.shift, arrives, hours)
    people = job.crew
    if crew.for_repairs and people:
        if job.rank == state.PLANNED:
            _add_task(crew, job)
        else:
            crew.for_repairs.free -= job.people
        while people.free < 0:
            _interrupt_latest(history, crew, people)
    return labour.ends_at


@noinline
def end_labour(history: History, job: Job, crew: Crew) -> None:
    crew.jobs_open -= 1
    crew.last_end = history.now
    if crew.for_repairs:
        if job.rank == state.PLANNED:
            _remove_task(crew, job)
        else:
            replenish(history, crew.for_repairs, job.people)


@inline
def _add_task(crew: Crew, job: Job) -> None:
    crew.tasks[crew.task_count] = job
    crew.task_count += 1


@kernel_helper
def _remove_task(crew: Crew, job: Job) -> None:
    crew.task_count -= 1
    for place in range(crew.task_count):
        if crew.tasks[place] is job:
            crew.tasks[place] = crew.tasks[crew.task_count]


@inline
def _serial(job: Job) -> int:
    labour = job.labour
    return labour.serial if labour else 0


@kernel_helper
def _interrupt_latest(history: History, crew: Crew, people: Resource) -> None:
    job = crew.tasks[0]
    for place in range(1, crew.task_count):
        if _serial(crew.tasks[place]) > _serial(job):
            job = crew.tasks[place]
    _remove_task(crew, job)
    labour = job.labour
    if labour:
        labour.work_left = working_hours(labour.shift, history.now, labour.ends_at)
    if history.ends_at < inf and history.ending is job.component:
        history.ends_at = inf
    else:
        arm(history.calendar, job.component.timer, inf)
    job.state = state.INTERRUPTED
    crew.interrupted += 1
    crew.uninterrupted.free = 0
    trace.emit(history, trace.TASK_INTERRUPTED, job.component.number, job.label)
    replenish(history, people, job.people)
    add(history.candidates, job.key)


@noinline
def resume(history: History, job: Job) -> None:
    """Go on with an interrupted task, or else have it wait for what it lacks."""
    labour, people = job.labour, job.crew
    if not (labour and people):
        return
    dequeue(history, job)
    if labour.shift:
        look_at_shift(history, labour.shift)
    if not are_met(job, labour.to_resume, True):
        return
    crew = labour.crew
    job.state = state.UNDER_WAY
    people.free -= job.people
    _add_task(crew, job)
    crew.interrupted -= 1
    if crew.interrupted == 0:
        replenish(history, crew.uninterrupted, 1)
    trace.emit(history, trace.TASK_RESUMES, job.component.number, job.label)
    labour.ends_at = end_of_work(labour.shift, history.now, labour.work_left)
    arm(history.calendar, job.component.timer, labour.ends_at)
