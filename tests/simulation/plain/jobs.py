"""Starting and ending jobs."""

from . import crews, failures, stores, tasks
from .ship import EARLY_REPAIR, INSTANT, REPAIR, TASK, happens, hours


def would_stop_system(ship, name):
    return (
        ship.needed
        and ship.node_known_up(ship.system)
        and not ship.node_known_up(ship.system, without=name)
    )


def can_start(ship, work):
    if not (crews.in_hours(ship, work) and crews.has_people(ship, work)):
        return False
    if work.interrupted:
        return True
    if ship.stopped(work.component) or not (work.kind == REPAIR or ship.known_up(work.component)):
        return False
    careful = work.kind == TASK and work.stops and work.schedule.spec.keep_system_up
    if careful and would_stop_system(ship, work.component):
        return False
    return ship.phase_allows(work.job) and stores.at_hand(ship, work)


def rank(ship, work):
    names = ship.study.tasks if work.kind == TASK else ship.study.components[work.component].modes
    return (
        work.kind,
        work.raised,
        list(ship.study.components).index(work.component),
        list(names).index(work.name),
        work.follows is not None,
    )


def best_job(ship):
    pending = ship.waiting + [work for work in ship.under_way if work.interrupted]
    ready = sorted((w for w in pending if can_start(ship, w)), key=lambda w: rank(ship, w))
    if not ready:
        return None
    best = ready[0]
    while greater := [
        work
        for work in ready
        if work.schedule and best.schedule in tasks.included_by(ship, work.schedule)
    ]:
        best = greater[0]
    return best


def start(ship, work):
    job, crew = work.job, ship.study.crews.get(work.job.crew)
    if work.interrupted:
        work.interrupted = False
        ship.note("task_resumes", work.component, work.name)
        return
    crews.call(ship, work)
    ship.waiting.remove(work)
    ship.note(f"{work.event}_starts", work.component, work.name)
    stores.take(ship, work)
    wage = ship.study.costs.wage if crew is None or crew.wage is None else crew.wage
    looks = work.kind == TASK and work.schedule.spec.do != "overhaul"
    price = job.cost + hours(job.takes) * job.people * wage
    ship.charge("inspection" if looks else "maintenance", price, work.component)
    ship.count_yearly("crews", job.crew, "man_hours", hours(job.takes) * job.people)
    if work.kind == TASK:
        ship.count_yearly("tasks", work.name, "done", 1)
        ship.tally["tasks", work.name, "done_by_phase", ship.phase] += 1
        tasks.count_if_overdue(ship, work)
        for lesser in tasks.included_by(ship, work.schedule):
            tasks.cancel(ship, lesser)
    if not work.stops:
        take_effect(ship, work)
        return
    callout = hours(crew.callout) if crew and work.kind == REPAIR else 0.0
    work.arrives = ship.now + callout
    work.left = hours(job.takes)
    ship.under_way.append(work)


def take_effect(ship, work):
    ship.note(f"{work.event}_ends", work.component, work.name)
    ship.last_job_ended[work.job.crew] = ship.now
    if work.kind == TASK:
        finish_task(ship, work.schedule)
    else:
        finish_repair(ship, work)
    if (harm := work.job.harms) and happens(harm.chance):
        failures.harm(ship, next(m for m in ship.modes[work.component] if m.id == harm.mode))


def finish_repair(ship, work):
    modes = ship.modes[work.component] if work.job.renews == "component" else [work.mode]
    for mode in modes:
        failures.restore(ship, mode, work.job, sparing=work.job if mode is work.mode else None)
    if work.job.restores == 1:
        tasks.note_renewal(ship, work.component, modes)
    if work.job.then and not any(w.follows and w.mode is work.mode for w in ship.waiting):
        failures.raise_job(
            ship, EARLY_REPAIR, work.component, work.job.then, mode=work.mode, follows=work.job
        )


def finish_task(ship, schedule):
    task = schedule.spec
    if task.do == "test":
        failures.try_start(ship, schedule.modes)
    for mode in schedule.modes:
        if task.do == "overhaul":
            failures.restore(ship, mode, task.job)
        elif happens(task.finds):
            failures.inspect(ship, mode)
    for each in [schedule, *tasks.included_by(ship, schedule)]:
        tasks.restart_clock(ship, each)


def is_finished(ship, work):
    return work.left <= INSTANT and ship.has_come(work.arrives) and not work.interrupted


def end_those_due(ship):
    for name in ship.study.components:
        for work in list(ship.under_way):
            if work.component == name and is_finished(ship, work):
                ship.under_way.remove(work)
                take_effect(ship, work)
