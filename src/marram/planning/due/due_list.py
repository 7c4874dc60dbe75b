"""Puts a due list together."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from math import inf

from marram.model import Study, Task
from marram.model.first_due import first_due, first_visit, is_undated
from marram.model.fleet import distinct_ships, named_ships
from marram.planning.doubt import drawn_lives
from marram.planning.due.deferral import Request, weigh_deferral
from marram.planning.due.forecast import EARLY, LATE, MEDIAN, Forecast, Occurrences, forecasts
from marram.planning.due.limits import hours_gone, is_past_limit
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

    found = forecasts(
        study,
        max(_horizon(ship, within) for ship in distinct_ships(study)),
        seed,
        histories=histories,
        bins=period.edges,
        drawn=drawn_lives([study], seed),
        report=report,
    )
    ships, overdue = named_ships(study), _overdue(study)
    timed: list[tuple[float, DueJob]] = []
    dockings: list[Docking] = []
    for name, ship in ships.items():
        late = {(each.task, each.component) for each in overdue if each.vessel == name}
        for each in found[name].occurrences:
            timed += _jobs(ship, name, each, found[name], period, late)
        dockings += (replace(each, vessel=name) for each in _dockings(ship, found[name], period))
    jobs = tuple(job for _, job in sorted(timed, key=lambda pair: (not pair[1].overdue, pair[0])))
    orders, deferrals = orders_of(study, found, period), []
    for request in requests:
        ship, hers = ships[request.vessel], found[request.vessel]
        deferrals.append(weigh_deferral(ship, request, period, hers, histories, seed, workers))
        report(1 + len(deferrals))
    return DueResult(
        name=study.name,
        start=period.start.isoformat(),
        until=period.date_at(within),
        within=within,
        currency=study.costs.currency,
        jobs=jobs,
        overdue=tuple(overdue),
        dockings=tuple(sorted(dockings, key=lambda each: each.date)),
        orders=tuple(order for _, order in orders),
        man_hours=tuple(crew_months(study, found, period)),
        budget=tuple(budget_months(study, found, period, orders)),
        deferrals=tuple(deferrals),
        histories=next(iter(found.values())).histories,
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
    return is_undated(study, task, id) and not _is_round(study, task)


def _undated(study: Study) -> Iterator[str]:
    tasks = {
        quoted(name): None
        for ship in distinct_ships(study)
        for name, task in ship.tasks.items()
        if any(_is_assumed(ship, task, id) for id in task.components)
    }
    if tasks:
        yield (
            f"The study doesn't say when {counted(len(tasks), 'task was', 'tasks were')} last "
            f"done: {listed(tasks, most=3)}. The dates count from the start, and may be far "
            'too late. Give "last_done" or "last_counter".'
        )


def _overdue(study: Study) -> list[Overdue]:
    """Return the overdue jobs: those past a limit first, then by the share of their interval."""
    found = [row for name, ship in named_ships(study).items() for row in _ranked(ship, name)]
    return [each for *_, each in sorted(found, key=lambda row: row[:2])]


def _ranked(study: Study, vessel: str | None) -> Iterator[tuple[bool, float, Overdue]]:
    for name, task in study.tasks.items():
        for place, id in enumerate(task.components):
            due = first_due(study, task, id, place)
            if not (due.overdue_by and task.every):
                continue
            gone = hours_gone(study, task, id)
            by_running = task.goes_by_running and gone > task.every + INSTANT
            is_known = id in (task.last_counter if by_running else task.last_done)
            each = Overdue(
                task=name,
                component=id,
                clock="running" if by_running else "calendar",
                overdue_by=due.overdue_by,
                past_limit=is_known and gone > (task.at_most or inf) + INSTANT,
                estimated=not is_known,
                vessel=vessel,
            )
            yield not each.past_limit, -due.overdue_by / task.every, each


def _jobs(
    study: Study,
    vessel: str | None,
    found: Occurrences,
    whole: Forecast,
    period: Period,
    late: set[tuple[str, str]],
) -> Iterator[tuple[float, DueJob]]:
    task, id = study.tasks[found.task], found.component
    count = int(period.holds(found.due[:, MEDIAN]).sum())
    as_one, is_round = (task.every or inf) < _LISTED, _is_round(study, task)
    is_assumed = _is_assumed(study, task, id)
    cost, hours = cash_cost(study, task.job), man_hours(task.job)
    pace = whole.running[id] if task.goes_by_running else 1.0
    every = min(task.every or 0.0, task.or_every * pace if task.or_every else inf)
    # By how much the first has passed its date at the start.
    behind = 0.0
    if task.every and (task.at_most or task.window is not None):
        behind = max(hours_gone(study, task, id) - task.every, 0.0)
    for number in range(min(count, 1) if as_one else count):
        due, starts = found.due[number].tolist(), float(found.starts[number, MEDIAN])
        is_overdue = (found.task, id) in late and number == 0 and due[MEDIAN] < HOURS["day"]
        passed = behind if number == 0 and due[MEDIAN] < HOURS["day"] else 0.0
        wait = pace * (min(starts, whole.horizon) - due[MEDIAN]) if task.job.when else 0.0
        closes = due[MEDIAN] - passed + task.window if task.window and not is_overdue else inf
        job = DueJob(
            task=found.task,
            component=id,
            date=period.date_at(due[MEDIAN]),
            earliest=period.date_at(due[EARLY]),
            latest=period.date_if_known(due[LATE]),
            starts=period.date_if_known(starts),
            overdue=is_overdue,
            assumed=is_assumed,
            dock=_dock(study, task, found.docks[number]),
            window_closes=period.date_if_known(closes),
            waits_past_limit=wait > INSTANT and is_past_limit(task, every + passed + wait),
            times=count if as_one else 1,
            man_hours=hours,
            cost=cost,
            _number=number,
            _is_round=is_round,
            vessel=vessel,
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
    for id, phase in study.phases.items():
        if phase.every:
            first = first_visit(study, phase)
            times = [time for time, other in found.dockings if other == id] or [first]
            inside = [time for time in times if time <= period.hours + INSTANT]
            for number, time in enumerate(inside or times[:1]):
                late = 0.0 if number else max(-first, 0.0)
                yield Docking(id, period.date_at(time), bool(inside), late)
