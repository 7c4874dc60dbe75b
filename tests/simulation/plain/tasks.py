"""When tasks fall due."""

from math import inf

from . import stores
from .crews import is_working_time
from .failures import raise_job
from .ship import INSTANT, TASK, Schedule, hours_since


def first_due(study, task, name, modes):
    age = max((mode.age for mode in modes), default=study.components[name].age)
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
                if name in task.last_done or name in task.last_counter:
                    count_from_last_time(ship, schedule)
                else:
                    set_clock(ship, schedule, first_due(ship.study, task, name, modes))
                move_into_hours(ship, schedule)


def count_from_last_time(ship, schedule):
    task, name = schedule.spec, schedule.component
    component = ship.study.components[name]
    if name in task.last_counter:
        run = component.counter - task.last_counter[name]
        passed = run / component.runs if component.runs else run
    if name in task.last_done:
        passed = hours_since(ship.study, task.last_done[name])
    if name not in task.last_counter:
        run = passed * component.runs
    left = task.every - (run if task.clock in ("running", "age") else passed)
    is_overdue = left + (task.window or 0) < -INSTANT
    set_clock(ship, schedule, 0.0 if is_overdue else left)
    if task.or_every is not None:
        schedule.date -= passed
        is_overdue |= schedule.date < -INSTANT
    schedule.counted_overdue = is_overdue
    ship.tally["tasks", schedule.id, "overdue"] += is_overdue


def move_into_hours(ship, schedule):
    task = schedule.spec
    crew = ship.study.crews.get(task.job.crew)
    whole_days = task.clock == "calendar" and task.every % 24 == 0 and task.window is None
    hours = crew and crew.hours
    if whole_days and not task.stops and hours and not is_working_time(hours, schedule.date):
        schedule.date += (crew.hours.opens - schedule.date) % 24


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
            ship.note("task_cancelled", schedule.component, schedule.id)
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


def is_open(ship, schedule):
    return any(work.schedule is schedule for work in ship.waiting + ship.under_way)


def is_passed_over(ship, schedule):
    skipped = schedule.spec.only_running and not ship.running(schedule.component)
    return skipped or any(
        work.schedule and schedule in included_by(ship, work.schedule) for work in ship.under_way
    )


def come_due(ship, schedule):
    task, overdue_after = schedule.spec, inf
    if task.window is not None and not schedule.counted_overdue:
        overdue_after = schedule.date + 2 * task.window
    schedule.counted_overdue, schedule.reserved = False, max(schedule.reserved - 1, 0)
    if task.clock == "calendar" and task.every:
        schedule.date += task.every
    else:
        schedule.date = schedule.reading = inf
    if is_open(ship, schedule):
        return
    if is_passed_over(ship, schedule):
        restart_clock(ship, schedule)
    else:
        raise_job(
            ship, TASK, schedule.component, task.job, schedule=schedule, overdue_after=overdue_after
        )


def clocks(ship, schedule):
    """Yield for each of a task's clocks: the hours until it is due, its interval, and its pace."""
    task, name = schedule.spec, schedule.component
    if task.at:
        yield max(ship.periodic[task.at] - ship.now, 0), ship.study.phases[task.at].every, 1
        return
    stands_still = task.clock != "calendar" and is_open(ship, schedule)
    by_hours = task.clock in ("running", "age")
    if task.every and by_hours and ship.study.components[name].runs:
        left = schedule.reading - ship.running_hours[name]
        yield (
            (task.every, task.every, 0)
            if stands_still
            else (left, task.every, ship.running_pace(name))
        )
    if every := task.every and (task.or_every if by_hours else task.every):
        yield (every, every, 0) if stands_still else (max(schedule.date - ship.now, 0), every, 1)


def fall_due(ship, occasions):
    """`occasions` are the phase that has just begun, and a breakdown."""
    for schedule in ship.schedules:
        task = schedule.spec
        if is_due(ship, schedule) or task.at in occasions:
            come_due(ship, schedule)
        if task.advance and occasions & set(task.advance.at):
            near = any(left <= task.advance.by + INSTANT for left, _, _ in clocks(ship, schedule))
            if near and not is_open(ship, schedule) and not is_passed_over(ship, schedule):
                come_due(ship, schedule)
    for schedule in ordering(ship):
        before, schedule.reserved = schedule.reserved, occurrences_in_sight(ship, schedule)
        for id in schedule.spec.job.parts if schedule.reserved > before else ():
            stores.reorder(ship, id)


def ordering(ship):
    return [schedule for schedule in ship.schedules if schedule.spec.order_ahead]


def occurrences_in_sight(ship, schedule):
    ahead = schedule.spec.order_ahead + INSTANT
    counts = (
        sum(left + number * every <= ahead for number in range(100))
        for left, every, _ in clocks(ship, schedule)
    )
    return max(counts, default=0)


def times_to_order(ship):
    """Yield when the next occurrence of each task comes into sight."""
    for schedule in ordering(ship):
        if occurrences_in_sight(ship, schedule) != schedule.reserved:
            yield ship.now
        for left, every, pace in clocks(ship, schedule):
            to_go = left + schedule.reserved * every - schedule.spec.order_ahead
            if pace and INSTANT < to_go <= left + INSTANT:
                yield ship.now + to_go / pace


def count_if_overdue(ship, work):
    if ship.now > work.overdue_after + INSTANT:
        ship.tally["tasks", work.schedule.id, "overdue"] += 1
