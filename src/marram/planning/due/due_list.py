"""Puts a due list together."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from math import inf

from marram.model import Study, Task
from marram.model.first_due import first_due, first_visit, since_done
from marram.planning.doubt import drawn_lives
from marram.planning.due.deferral import Request, weigh_deferral
from marram.planning.due.forecast import EARLY, LATE, MEDIAN, Forecast, Occurrences, forecast
from marram.planning.due.months import budget_months, crew_months
from marram.planning.due.orders import orders_of, time_to_allow
from marram.planning.due.period import Period
from marram.planning.due.results import Docking, DueJob, DueResult, Overdue
from marram.simulation.kernel.state import INSTANT
from marram.simulation.prices import cash_cost, man_hours
from marram.simulation.run import Progress
from marram.simulation.workers import Workers
from marram.units import HOURS, YEAR
from marram.wording import counted, listed, quoted

LONGEST_PERIOD = 10 * YEAR
_LISTED = HOURS["week"]  # of a task that comes oftener, only the first occurrence is

_FURTHEST_ORDER = 3 * YEAR  # ahead of the job that it is for


def due_list(
    study: Study,
    within: float,
    requests: Sequence[Request],
    *,
    histories: int | None,
    seed: int,
    workers: Workers,
    progress: Progress | None = None,
) -> DueResult:
    """List what falls due within so many hours of the study's start, and weigh some deferrals."""
    warnings = list(study.warnings)
    if study.start is None:
        warnings.append(f'The study has no "start", so it is taken to begin today, {date.today()}.')
    period = Period(study.start or date.today(), within)
    study = replace(study, alternatives={})

    def report(done: float) -> None:
        if progress:
            progress(done, 1 + len(requests))

    found = forecast(
        study,
        _horizon(study, within),
        seed,
        histories=histories,
        bins=period.edges,
        drawn=drawn_lives([study], seed),
        report=report,
    )
    overdue = _overdue(study)
    late = {(each.task, each.component) for each in overdue}
    timed = [job for each in found.occurrences for job in _jobs(study, each, period, late)]
    jobs = tuple(job for _, job in sorted(timed, key=lambda pair: (not pair[1].overdue, pair[0])))
    orders, deferrals = orders_of(study, found, period), []
    for request in requests:
        deferrals.append(weigh_deferral(study, request, period, found, histories, seed, workers))
        report(1 + len(deferrals))
    return DueResult(
        name=study.name,
        start=period.start.isoformat(),
        until=period.date_at(within),
        within=within,
        currency=study.costs.currency,
        jobs=jobs,
        overdue=tuple(overdue),
        dockings=tuple(_dockings(study, found, period)),
        orders=tuple(order for _, order in orders),
        man_hours=tuple(crew_months(study, found, period)),
        budget=tuple(budget_months(study, found, period, orders)),
        deferrals=tuple(deferrals),
        histories=found.histories,
        seed=seed,
        checksum=study.source.checksum,
        warnings=(*warnings, *_undated(study)),
        _study=study,
    )


def _horizon(study: Study, within: float) -> float:
    """Look far enough past the period to see a late date, and the jobs to order for within it."""
    ahead = [0.0]
    for task in study.tasks.values():
        if stocked := [id for id in task.job.parts if study.parts[id].stock is not None]:
            ahead += [time_to_allow(study, id) for id in stocked]
            ahead.append((task.order_ahead or 0.0) * (4 if task.goes_by_running else 1))
    return 1.25 * (within + min(max(ahead), _FURTHEST_ORDER)) + 2 * HOURS["month"]


def _is_round(study: Study, task: Task) -> bool:
    """Whether a task comes on every voyage, or more than once a month by the calendar."""
    if task.at:
        return task.at in study.voyage
    return (task.every or inf) < (_LISTED if task.goes_by_running else HOURS["month"])


def _is_assumed(study: Study, task: Task, id: str) -> bool:
    """Whether nothing says when a task was last done, or is next due."""
    if (
        task.every is None
        or _is_round(study, task)
        or id in task.first
        or since_done(study, task, id)
    ):
        return False
    component = study.components[id]
    ages = (component.age_of(mode) for name, mode in component.modes.items() if task.covers(name))
    return not (task.goes_by_running and any(ages))


def _undated(study: Study) -> Iterator[str]:
    tasks = [
        quoted(name)
        for name, task in study.tasks.items()
        if any(_is_assumed(study, task, id) for id in task.components)
    ]
    if tasks:
        yield (
            f"The study doesn't say when {counted(len(tasks), 'task was', 'tasks were')} last "
            f"done: {listed(tasks, most=3)}. The dates count from the start, and may be far "
            'too late. Give "last_done" or "last_counter".'
        )


def _overdue(study: Study) -> list[Overdue]:
    """Return the overdue jobs: those past a limit first, then by the share of their interval."""
    found = []
    for name, task in study.tasks.items():
        for place, id in enumerate(task.components):
            due, since = first_due(study, task, id, place), since_done(study, task, id)
            if not (due.overdue_by and since and task.every):
                continue
            gone = since.running if task.goes_by_running else since.calendar
            by_running = task.goes_by_running and gone > task.every + INSTANT
            past_limit = gone > (task.at_most or inf) + INSTANT
            each = Overdue(
                name, id, "running" if by_running else "calendar", due.overdue_by, past_limit
            )
            found.append((not past_limit, -due.overdue_by / task.every, each))
    return [each for *_, each in sorted(found, key=lambda row: row[:2])]


def _jobs(
    study: Study, found: Occurrences, period: Period, late: set[tuple[str, str]]
) -> Iterator[tuple[float, DueJob]]:
    task = study.tasks[found.task]
    count = int(period.holds(found.due[:, MEDIAN]).sum())
    as_one, is_frequent = (task.every or inf) < _LISTED, _is_round(study, task)
    is_late, is_assumed = (
        (found.task, found.component) in late,
        _is_assumed(study, task, found.component),
    )
    cost, hours = cash_cost(study, task.job), man_hours(task.job)
    for number in range(min(count, 1) if as_one else count):
        due = found.due[number].tolist()
        job = DueJob(
            task=found.task,
            component=found.component,
            date=period.date_at(due[MEDIAN]),
            earliest=period.date_at(due[EARLY]),
            latest=period.date_if_known(due[LATE]),
            starts=period.date_if_known(float(found.starts[number, MEDIAN])),
            overdue=is_late and number == 0 and due[MEDIAN] < HOURS["day"],
            assumed=is_assumed,
            dock=_dock(study, task, found.docks[number]),
            times=count if as_one else 1,
            man_hours=hours,
            cost=cost,
            _number=number,
            _is_round=is_frequent,
        )
        yield due[MEDIAN], job


def _dock(study: Study, task: Task, started_in: str | None) -> str | None:
    """Return the docking that a job needs or is brought forward to, not one it merely meets."""
    when = task.job.when or ()
    if started_in in (*when, *(task.advance.at if task.advance else ())):
        return started_in
    return when[0] if when and not set(when) & set(study.voyage) else None


def _dockings(study: Study, found: Forecast, period: Period) -> Iterator[Docking]:
    """Yield those within the period, and for a phase that has none there, its next."""
    inside = [(time, id) for time, id in found.dockings if time <= period.hours + INSTANT]
    yield from (Docking(id, period.date_at(time), True) for time, id in inside)
    for id, phase in study.phases.items():
        if phase.every and all(id != other for _, other in inside):
            seen = (time for time, other in found.dockings if other == id)
            yield Docking(id, period.date_at(next(seen, first_visit(study, phase))), False)
