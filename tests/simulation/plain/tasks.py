"""When tasks fall due."""

from math import inf

from .failures import raise_job
from .ship import INSTANT, TASK, Schedule


def first_due(study, task, name):
    age = study.components[name].age
    if name in task.first:
        first = task.first[name]
    elif task.clock == "age":
        first = max(task.every - age, 0.0)
    elif task.clock == "running":
        first = task.every - age % task.every
    else:
        first = task.every
    if task.stagger:
        first *= (task.components.index(name) + 1) / len(task.components)
    return first


def draw_up(ship):
    for name in ship.study.components:
        for id, task in ship.study.tasks.items():
            if name not in task.components:
                continue
            modes = [m for m in ship.modes[name] if task.modes is None or m.id in task.modes]
            schedule = Schedule(id, task, name, modes)
            ship.schedules.append(schedule)
            if task.every is not None:
                set_clock(ship, schedule, first_due(ship.study, task, name))


def set_clock(ship, schedule, interval):
    task = schedule.spec
    if task.clock in ("running", "age"):
        schedule.reading = ship.running_hours[schedule.component] + interval
        schedule.date = inf if task.or_every is None else ship.now + task.or_every
    else:
        schedule.date = ship.now + interval - (task.window or 0.0)


def restart_clock(ship, schedule):
    if schedule.spec.every is not None and schedule.spec.clock != "calendar":
        set_clock(ship, schedule, schedule.spec.every)


def cancel(ship, schedule):
    for work in list(ship.waiting):
        if work.schedule is schedule:
            ship.waiting.remove(work)
            restart_clock(ship, schedule)


def included_by(ship, schedule):
    return [
        other
        for other in ship.schedules
        if other.component == schedule.component and other.id in schedule.spec.includes
    ]


def note_renewal(ship, component, modes):
    """A repair has made `modes` as good as new."""
    for schedule in ship.schedules:
        on_age = schedule.component == component and schedule.spec.clock == "age"
        if on_age and all(mode in modes for mode in schedule.modes):
            cancel(ship, schedule)
            restart_clock(ship, schedule)


def is_due(ship, schedule):
    hours = ship.running_hours[schedule.component]
    return ship.has_come(schedule.date) or hours >= schedule.reading - INSTANT


def fall_due(ship, phase_began):
    for schedule in ship.schedules:
        task, overdue_after = schedule.spec, inf
        if is_due(ship, schedule):
            if task.window is not None:
                overdue_after = schedule.date + 2 * task.window
            if task.clock == "calendar":
                schedule.date += task.every
            else:
                schedule.date = schedule.reading = inf
        elif not (phase_began and task.at == ship.phase):
            continue
        if any(work.schedule is schedule for work in ship.waiting + ship.under_way):
            continue
        skipped = task.only_running and not ship.running(schedule.component)
        dropped = any(
            work.schedule and schedule in included_by(ship, work.schedule)
            for work in ship.under_way
        )
        if skipped or dropped:
            restart_clock(ship, schedule)
        else:
            raise_job(
                ship,
                TASK,
                schedule.component,
                task.job,
                schedule=schedule,
                overdue_after=overdue_after,
            )


def count_if_overdue(ship, work):
    if ship.now > work.overdue_after + INSTANT:
        ship.tally["tasks", work.schedule.id, "overdue"] += 1
