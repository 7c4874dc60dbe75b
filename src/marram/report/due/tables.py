"""The tables of a due list."""

from collections.abc import Sequence

from marram.planning.due.results import DueJob, DueResult, Order, as_date
from marram.report.document import LongTable
from marram.report.due.naming import Names, date_range, days, lateness, month_name, together
from marram.report.formats import day
from marram.report.run.naming import cost_column, duration
from marram.results import Cell, Table, columns
from marram.wording import listed, round_significant

WHOLE_PERIOD = "Whole period"
_SHOWN = 200  # rows of a list in a report


def _filled(table: Table, keep: int = 1) -> Table:
    """Return a table without the columns that say nothing, after the first few."""
    return table.select(
        [n for n in range(len(table.columns)) if n < keep or any(row[n] for row in table.rows)]
    )


def overdue_table(result: DueResult, names: Names) -> Table:
    study, rows = result._study, list[list[Cell]]()
    for job in result.overdue:
        notes = ["past its limit"] if job.past_limit else []
        if study.components[job.component].critical:
            notes.append("critical")
        task = study.tasks[job.task]
        every = " or ".join(duration(each) for each in (task.every, task.or_every) if each)
        machine = names.where(job.task, [job.component])
        rows.append([names.tasks[job.task], machine, lateness(job), every, ", ".join(notes)])
    heads = columns("Job", "On", "Overdue by", "Interval", "Note")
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
    heads = columns("Due", "Job", "On", "Likely range", ("Man-hours", "hours"))
    heads += columns(cost_column("Cost", result._study), "Note")
    rows: list[list[Cell]] = [
        [
            as_date(alike[0].date),
            names.tasks[alike[0].task],
            names.where(alike[0].task, (job.component for job in alike)),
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
    heads = columns("Due", "Task", "Job", "Component", "On", "Earliest", "Latest", "Starts", "Crew")
    heads += columns(("Times", "count"), ("Man-hours", "hours"), cost_column("Cost", study), "Note")
    rows: list[list[Cell]] = []
    for job in result.jobs:
        crew = study.tasks[job.task].job.crew
        whose = job.task, names.tasks[job.task], job.component, names.components[job.component]
        dates = map(as_date, (job.earliest, job.latest, job.starts))
        totals = job.times, job.times * job.man_hours, job.times * job.cost
        note = job_note(job)
        rows.append([as_date(job.date), *whose, *dates, crew and names.crews[crew], *totals, note])
    return Table("Every job", heads, rows)


def rounds_table(result: DueResult, names: Names) -> Table:
    by_task: dict[str, list[DueJob]] = {}
    for job in result.jobs:
        if job._is_round:
            by_task.setdefault(job.task, []).append(job)
    rows: list[list[Cell]] = [
        [
            names.tasks[id],
            names.where(id, (job.component for job in jobs)),
            (result._study.tasks[id].at or "").replace("_", " ")
            or duration(result._study.tasks[id].every or 0.0),
            round(sum(job.times * job.man_hours for job in jobs)),
        ]
        for id, jobs in by_task.items()
    ]
    heads = columns("Job", "On", "Every", ("Man-hours in all", "hours"))
    note = "These come too often to list. They are counted in the man-hours."
    return _filled(LongTable("Rounds", heads, rows, note))


def order_note(order: Order) -> str:
    return f"may come {days(order.late_by)} late" if order.late_by else ""


def orders_table(result: DueResult, names: Names, orders: Sequence[Order]) -> Table:
    heads = columns("Order by", "Part", ("Quantity", "count"), cost_column("Cost", result._study))
    rows: list[list[Cell]] = [
        [
            as_date(order.order_by),
            names.parts[order.part],
            order.quantity,
            round(order.cost),
            as_date(order.needed_by) or "stock",
            listed((names.tasks[id] for id in order.tasks), most=1),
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
            names.crew(each.crew),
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
