"""People: who is free, their working hours, and tasks that give way to breakdowns."""

from math import inf

from .ship import INSTANT, REPAIR, TASK


def crew_of(ship, work):
    return ship.study.crews.get(work.job.crew)


def is_shared(ship, work):
    """Whether a job takes people whom another vessel could want."""
    crew = crew_of(ship, work)
    return bool(crew and crew.shared and crew.size and work.stops)


def is_working_time(hours, time):
    clock = (time + INSTANT) % 24
    if hours.opens < hours.closes:
        return hours.opens <= clock < hours.closes
    return clock >= hours.opens or clock < hours.closes


def in_hours(ship, work):
    """Whether the time of day lets a job be worked on."""
    crew = crew_of(ship, work)
    if crew is None or crew.hours is None or (work.kind == REPAIR and crew.on_call):
        return True
    return is_working_time(crew.hours, ship.now)


def is_worked_on(ship, work):
    return not work.interrupted and ship.has_come(work.arrives) and in_hours(ship, work)


def next_bell(ship):
    """Return when the working hours next begin or end, for a crew that has something to do."""
    times = [inf]
    for work in ship.waiting + ship.under_way:
        if (crew := crew_of(ship, work)) and crew.hours:
            midnight = ship.now // 24 * 24
            bells = [crew.hours.opens, crew.hours.closes]
            times += [midnight + day + bell for day in (0, 24, 48) for bell in bells]
    return min(time for time in times if not ship.has_come(time))


def its_jobs(ship, work):
    return [other for other in ship.under_way if other.job.crew == work.job.crew]


def free_people(ship, work):
    served = ship.sisters if crew_of(ship, work).shared else [ship]
    jobs = [other for each in served for other in its_jobs(each, work)]
    busy = sum(other.job.people for other in jobs if not other.interrupted)
    return crew_of(ship, work).size - busy


def tasks_to_leave(ship, work):
    """Return the tasks whose people a job may take, the latest started first."""
    if work.kind != REPAIR or not crew_of(ship, work).interrupts:
        return []
    tasks = [other for other in its_jobs(ship, work) if other.kind == TASK]
    return [task for task in reversed(tasks) if not task.interrupted]


def has_people(ship, work):
    crew = crew_of(ship, work)
    if crew is None or crew.size is None or not work.stops:
        return True
    is_new_task = work.kind == TASK and not work.interrupted
    if is_new_task and any(other.interrupted for other in its_jobs(ship, work)):
        return False
    spared = sum(task.job.people for task in tasks_to_leave(ship, work))
    return free_people(ship, work) + spared >= work.job.people


def call(ship, work):
    """Pay for the visit and make room, for a job that is about to start."""
    crew = crew_of(ship, work)
    if crew is None:
        return
    just_left = ship.last_job_ended.get(work.job.crew, -inf) >= ship.now - INSTANT
    if not its_jobs(ship, work) and not just_left:
        ship.charge("maintenance", crew.visit_cost, work.component)
    while crew.size and work.stops and free_people(ship, work) < work.job.people:
        task = tasks_to_leave(ship, work)[0]
        task.interrupted = True
        ship.note("task_interrupted", task.component, task.name)
