"""The account of a due list: a summary for the terminal, and the full report."""

from collections.abc import Iterator
from dataclasses import replace

from marram.planning.due.months import WORKING_DAY
from marram.planning.due.results import DueJob, DueResult
from marram.report.document import Block, Bullets, Document, Headline, Section, first_rows
from marram.report.due import tables
from marram.report.due.charts import calendar_charts, hours_charts
from marram.report.due.deferral import deferral_answer, deferral_table
from marram.report.due.naming import Names, days, lateness, month_name
from marram.report.formats import day, money
from marram.report.run.answer import joined
from marram.report.run.naming import period
from marram.report.run.provenance import study_document
from marram.results import Table
from marram.wording import counted, listed, number, quoted, round_significant

_BRIEF = 10  # rows of a table in the summary
_RANGE = "A range holds the date 8 times in 10: running hours and breakdowns move it."


def summary(result: DueResult) -> Document:
    names = Names(result._study)
    blocks: list[Block] = [deferral_table(result, each, names) for each in result.deferrals]
    if result.deferrals:  # which is what was asked
        answers = [deferral_answer(result, each, names) for each in result.deferrals]
        return replace(_frame(result, names), answer=answers, headlines=(), blocks=blocks)
    coming = [job for job in _dated(result) if not job.overdue]
    shown = (
        tables.vessels_table(result),
        tables.overdue_table(result, names).without("Interval"),
        _brief(tables.jobs_table(result, names, "Due next", coming)),
        tables.orders_table(result, names, result.orders).without("For"),
    )
    blocks += [first_rows(table, _BRIEF) for table in shown]
    blocks.append("--report, --excel and --ics give the whole list, with man-hours and the budget.")
    return replace(_frame(result, names), headlines=(), blocks=blocks)


def _brief(table: Table) -> Table:
    return table.without(*(c.heading for c in table.columns if c.kind != "text"))


def document(result: DueResult) -> Document:
    names, jobs = Names(result._study), _dated(result)
    docked = [job for job in jobs if job.dock]
    listing = tables.jobs_table(result, names, "Jobs by date", jobs, _RANGE)
    hours = tables.hours_table(result, names)
    blocks: list[Block] = [
        Section("Deferrals", [deferral_table(result, each, names) for each in result.deferrals]),
        Section("The vessels", [replace(tables.vessels_table(result), title="")]),
        Section("Overdue", [replace(tables.overdue_table(result, names), title="")]),
        Section("What falls due", list(calendar_charts(result, names, jobs))),
        Section("Dock list", [tables.jobs_table(result, names, "", docked, _dockings(result))]),
        Section("Orders", [replace(tables.orders_table(result, names, result.orders), title="")]),
        Section("Budget", [tables.budget_table(result)] if _budget(result) else []),
        Section(
            "Man-hours",
            [*hours_charts(result, names), Section("Figures", [hours], workbook_only=True)],
        ),
        Section("The list", [listing, tables.rounds_table(result, names)]),
        Section("Every job", [tables.every_job_table(result, names)], workbook_only=True),
        Section("Assumptions", [Bullets(list(_assumptions(result)))]),
    ]
    return replace(_frame(result, names), blocks=blocks)


def _dated(result: DueResult) -> list[DueJob]:
    return [job for job in result.jobs if not job._is_round]


def _budget(result: DueResult) -> float:
    return round_significant(tables.budget_sums(result)[tables.WHOLE_PERIOD][-1], 3)


def _frame(result: DueResult, names: Names) -> Document:
    answer = joined(
        [
            *([deferral_answer(result, each, names)] for each in result.deferrals),
            [_falls_due(result), _overdue(result, names)],
            [_late_phases(result, names)],
            [_orders(result, names)],
            [_dockings(result)],
            [_overwork(result, names), _cash(result)],
        ]
    )
    unknown = any(job.assumed for job in result.jobs)
    planned = sum(month.planned for month in result.man_hours)
    headlines = [
        Headline("Overdue", f"{len(result.overdue):,}", "where dates are known" if unknown else ""),
        Headline("Jobs due", f"{len(_dated(result)):,}", f"by {day(result.until)}"),
    ]
    if result.orders:
        headlines.append(Headline("Orders", f"{len(result.orders):,}"))
    if planned:
        headlines.append(
            Headline("Planned man-hours", number(round(round_significant(planned, 3))))
        )
    if budget := _budget(result):
        label = f"Budget, {result.currency}" if result.currency else "Budget"
        headlines.append(Headline(label, money(budget)))
    dates = f"{day(result.start)} to {day(result.until)}"
    frame = study_document(result, "Due list", {"Period": dates})
    return replace(frame, answer=answer, headlines=headlines)


def _falls_due(result: DueResult) -> str:
    count = len(_dated(result))
    jobs = counted(count, "job falls", "jobs fall") if count else "no job falls"
    rounds = ", besides the rounds" if count < len(result.jobs) else ""
    return f"In the {period(result.within)} from {day(result.start)}, {jobs} due{rounds}."


def _overdue(result: DueResult, names: Names) -> str:
    if not result.overdue:
        unknown = any(job.assumed for job in result.jobs)
        return "No job that has a last date is overdue." if unknown else "No job is overdue."
    worst, count = result.overdue[0], len(result.overdue)
    past = sum(job.past_limit for job in result.overdue)
    which = f"{names.of(worst.vessel).job(worst.task, [worst.component])}, by {lateness(worst)}"
    if count == 1:
        return f"One is overdue{', and past the limit in the study' if past else ''}: {which}."
    limits = f", {past:,} of them past a limit in the study" if past else ""
    return f"{count:,} are overdue{limits}. The worst is {which}."


def _late_phases(result: DueResult, names: Names) -> str:
    if not (late := [job for job in result.jobs if job.waits_past_limit]):
        return ""
    first, count = late[0], len({(job.vessel, job.task, job.component) for job in late})
    own = names.of(first.vessel)
    which = own.job(first.task, [first.component])
    phases = " or ".join(own.study.tasks[first.task].job.when or ()).replace("_", " ")
    until = f" until about {day(first.starts)}" if first.starts else ""
    more = f" So must {counted(count - 1, 'other job')}." if count > 1 else ""
    return f"Due on {day(first.date)}, {which} must wait for {phases}{until}, past its limit.{more}"


def _orders(result: DueResult, names: Names) -> str:
    if not result.orders:
        return ""
    first = result.orders[0]
    now = list(
        dict.fromkeys(quoted(names.ordered(o)) for o in result.orders if o.order_by == result.start)
    )
    said = f"The first order is for {quoted(names.ordered(first))}, by {day(first.order_by)}."
    if now:
        said = f"Order now: {listed(now, most=3)}."
    if late := [order for order in result.orders if order.late_by]:
        worst = max(late, key=lambda order: order.late_by)
        part = quoted(names.ordered(worst))
        said += f" Even so, {part} may come {days(worst.late_by)} too late for its job"
        said += (
            f", and {counted(len(late) - 1, 'other order')} may be late too." if late[1:] else "."
        )
    return said


def _dockings(result: DueResult) -> str:
    if result._study.fleet:
        return _fleet_dockings(result)
    sentences = []
    for phase in dict.fromkeys(docking.phase for docking in result.dockings):
        first, *later = (each for each in result.dockings if each.phase == phase)
        count = sum(job.dock == phase for job in result.jobs)
        name, jobs = phase.replace("_", " "), counted(count, "job")
        if first.overdue_by:
            sentences.append(f"The {name} is overdue by {days(first.overdue_by)}.")
        if first.in_period:
            dates = listed((day(each.date) for each in (first, *later)), most=3)
            sentences.append(f"The {name} comes about {dates}, with {jobs} on its list.")
        else:
            sentences.append(f"The next {name} is about {day(first.date)}, after this period.")
            if count:
                sentences.append(f"{jobs} will fall due before then, and must wait for it.")
    return " ".join(sentences)


def _fleet_dockings(result: DueResult) -> str:
    dates = (
        f"{each.vessel}, overdue by {days(each.overdue_by)}"
        if each.overdue_by
        else f"{each.vessel} about {day(each.date)}"
        for each in result.dockings
        if each.in_period
    )
    if said := listed(dates, most=6):
        return f"Due to dock: {said}."
    return "No vessel docks in this period." if result.dockings else ""


def _overwork(result: DueResult, names: Names) -> str:
    short: dict[str, list[str]] = {}
    for month in result.man_hours:
        if month.is_short:
            crew = names.of(month.vessel).crew(month.crew)
            short.setdefault(crew, []).append(month_name(month.month))
    crews = [f"{crew} in {listed(months, most=2)}" for crew, months in short.items()]
    return f"There is more work than hours for {'; '.join(crews[:3])}." if crews else ""


def _cash(result: DueResult) -> str:
    if not (budget := _budget(result)):
        return ""
    repairs = round_significant(sum(month.repairs for month in result.budget))
    allowance = (
        f", of which {money(repairs, result.currency)} allows for repairs" if repairs else ""
    )
    return f"The budget is about {money(budget, result.currency)}{allowance}."


def _assumptions(result: DueResult) -> Iterator[str]:
    study = result._study
    if result.histories > 1:
        yield (
            f"Each date is the median of {result.histories:,} simulated histories, with the ship's "
            "voyage, standby duty and breakdowns."
        )
    yield "A month is 730 h and a year 8,760 h, so a date may be a day or two from the calendar's."
    yield "Hours and cash count in the month in which a job starts, at the job's mean length."
    if any(task.includes for task in study.tasks.values()):
        yield "A job that a larger one takes the place of isn't listed."
    if result.orders:
        yield (
            "The dates of jobs suppose that their parts come in time. An order allows for an early "
            "job, a slow delivery (the slowest but one in ten) and the wait for a port. Nothing is "
            "taken to be on order at the start, and a breakdown may use the stock sooner."
        )
    if any(order.from_store for order in result.orders):
        yield (
            "A vessel's order on the shore store costs its transfer. The store pays for the part "
            "when it orders, and orders early where a job would otherwise find it empty."
        )
    if any(crew.size and not crew.hours for crew in study.crews.values()):
        yield f"A crew that gives no working hours has {WORKING_DAY:g} h a day for each person."
