"""The tables of a due list."""

from collections import Counter
from collections.abc import Sequence

from marram.planning.due.results import DueJob, DueResult, Order, as_date
from marram.report.document import LongTable
from marram.report.due.naming import (
    STORE,
    Names,
    by_vessel,
    date_range,
    days,
    lateness,
    month_name,
    together,
)
from marram.report.formats import day
from marram.report.run.naming import cost_column, duration
from marram.results import Cell, Table, columns
from marram.wording import listed, round_significant

WHOLE_PERIOD = "Whole period"
_SHOWN = 200  # rows of a list in a report


def _filled(table: Table, keep: int = 0) -> Table:
    """Return a table without the columns that say nothing, after the first few."""
    keep = keep if table.rows else 1
    return table.select(
        [n for n in range(len(table.columns)) if n < keep or any(row[n] for row in table.rows)]
    )


def overdue_table(result: DueResult, names: Names) -> Table:
    rows: list[list[Cell]] = []
    for job in result.overdue:
        own, notes = names.of(job.vessel), ["past its limit"] if job.past_limit else []
        if own.study.components[job.component].critical:
            notes.append("critical")
        task = own.study.tasks[job.task]
        every = " or ".join(duration(each) for each in (task.every, task.or_every) if each)
        which = job.vessel, own.tasks[job.task], own.where(job.task, [job.component])
        rows.append([*which, lateness(job), every, ", ".join(notes)])
    heads = columns("Vessel", "Job", "On", "Overdue by", "Interval", "Note")
    return _filled(LongTable("Overdue", heads, rows, shown=_SHOWN))


def job_note(job: DueJob) -> str:
    notes = ["overdue"] if job.overdue else []
    if job.assumed:
        notes.append("last date unknown")
    if job.window_closes:
        notes.append(f"window closes {day(job.window_closes)}")
    if job.waits_past_limit:
        notes.append("waits past its limit")
    due, starts = as_date(job.date), as_date(job.starts)
    if job.dock:
        notes.append(f"in {job.dock.replace('_', ' ')}")
    elif due and starts and (starts - due).days > 2:
        notes.append(f"starts about {day(starts)}")
    return "; ".join(notes)


def jobs_table(
    result: DueResult, names: Names, title: str, jobs: Sequence[DueJob], note: str = ""
) -> Table:
    """Return jobs by date, those of one task on one day in one row."""
    heads = columns("Due", "Vessel", "Job", "On", "Likely range", ("Man-hours", "hours"))
    heads += columns(cost_column("Cost", result._study), "Note")
    rows: list[list[Cell]] = [
        [
            as_date(alike[0].date),
            alike[0].vessel,
            names.of(alike[0].vessel).tasks[alike[0].task],
            names.of(alike[0].vessel).where(alike[0].task, (job.component for job in alike)),
            date_range(alike[0]),
            round(alike[0].man_hours * len(alike), 1),
            round(alike[0].cost * len(alike)),
            job_note(alike[0]),
        ]
        for alike in together(jobs)
    ]
    return _filled(LongTable(title, heads, rows, note, _SHOWN))


def every_job_table(result: DueResult, names: Names) -> Table:
    """Return a row for each job, to sort and filter."""
    study = result._study
    heads = columns("Due", "Vessel", "Task", "Job", "Component", "On")
    heads += columns("Earliest", "Latest", "Starts", "Crew")
    heads += columns(("Times", "count"), ("Man-hours", "hours"), cost_column("Cost", study), "Note")
    rows: list[list[Cell]] = []
    for job in result.jobs:
        own, id = names.of(job.vessel), job.component
        crew = own.study.tasks[job.task].job.crew
        whose = job.vessel, job.task, own.tasks[job.task], id, own.components[id]
        dates = map(as_date, (job.earliest, job.latest, job.starts))
        totals = job.times, job.times * job.man_hours, job.times * job.cost
        note = job_note(job)
        rows.append([as_date(job.date), *whose, *dates, crew and own.crews[crew], *totals, note])
    return Table("Every job", heads, rows).without(*["Vessel"] * (not study.fleet))


def vessels_table(result: DueResult) -> Table:
    late = Counter(job.vessel for job in result.overdue)
    rows: list[list[Cell]] = [
        [
            name,
            late[name],
            sum(not job._is_round for job in jobs),
            round(sum(job.times * job.man_hours for job in jobs)),
            round(sum(job.times * job.cost for job in jobs)),
            next((as_date(each.date) for each in result.dockings if each.vessel == name), None),
        ]
        for name, jobs in by_vessel(result._study, result.jobs).items()
        if name
    ]
    heads = columns(("Vessel", "text"), "Overdue", "Jobs due", kind="count")
    heads += columns(("Man-hours", "hours"), cost_column("Cost of jobs", result._study))
    return _filled(Table("Vessels", [*heads, *columns("Next docking")], rows), keep=3)


def rounds_table(result: DueResult, names: Names) -> Table:
    by_task: dict[tuple[str | None, str], list[DueJob]] = {}
    for job in result.jobs:
        if job._is_round:
            by_task.setdefault((job.vessel, job.task), []).append(job)
    rows: list[list[Cell]] = [
        [
            vessel,
            own.tasks[id],
            own.where(id, (job.component for job in jobs)),
            (own.study.tasks[id].at or "").replace("_", " ")
            or duration(own.study.tasks[id].every or 0.0),
            round(sum(job.times * job.man_hours for job in jobs)),
        ]
        for (vessel, id), jobs in by_task.items()
        for own in [names.of(vessel)]
    ]
    heads = columns("Vessel", "Job", "On", "Every", ("Man-hours in all", "hours"))
    note = "These come too often to list. They are counted in the man-hours."
    return _filled(LongTable("Rounds", heads, rows, note))


def order_note(order: Order) -> str:
    notes = ["from the store"] if order.from_store else []
    return "; ".join(notes + [f"may come {days(order.late_by)} late"] * bool(order.late_by))


def orders_table(result: DueResult, names: Names, orders: Sequence[Order]) -> Table:
    heads = columns("Order by", "Who orders", "Part", ("Quantity", "count"))
    heads.append(cost_column("Cost", result._study))
    rows: list[list[Cell]] = [
        [
            as_date(order.order_by),
            (order.vessel or STORE) if result._study.fleet else None,
            names.of(order.vessel).parts[order.part],
            order.quantity,
            round(order.cost),
            as_date(order.needed_by) or "stock",
            listed((names.of(order.vessel).tasks[id] for id in order.tasks), most=1),
            order_note(order),
        ]
        for order in orders
    ]
    heads += columns("Needed by", "For", "Note")
    return _filled(LongTable("Orders", heads, rows, shown=_SHOWN))


def hours_table(result: DueResult, names: Names) -> Table:
    heads = columns("Crew", "Month") + columns("Planned", "Repairs", "Available", kind="hours")
    rows: list[list[Cell]] = [
        [
            names.of(each.vessel).crew(each.crew),
            month_name(each.month),
            round(each.planned),
            round(each.repairs),
            None if each.available is None else round(each.available),
            "too much" if each.is_short else "",
        ]
        for each in result.man_hours
    ]
    return _filled(LongTable("Man-hours by month", [*heads, *columns("Note")], rows), keep=4)


def budget_sums(result: DueResult) -> dict[str, list[int]]:
    """Return the orders, work, repairs and total of each month, and lastly of the whole period."""
    sums = {}
    for month in result.budget:
        shown = list(map(round, (month.orders, month.work, round_significant(month.repairs))))
        sums[month_name(month.month)] = [*shown, sum(shown)]
    return sums | {WHOLE_PERIOD: [sum(column) for column in zip(*sums.values(), strict=True)]}


def budget_table(result: DueResult) -> Table:
    kinds = ("Orders", "Planned work", "Repairs, on average", "Total")
    return _filled(
        Table(
            "Budget by month",
            columns("Month", *(cost_column(kind, result._study) for kind in kinds)),
            [[name, *row] for name, row in budget_sums(result).items()],
            "Cash, without off-hire or the wages of the ship's own people. An order counts in the "
            "month in which it is placed.",
        ),
        keep=1,
    )
