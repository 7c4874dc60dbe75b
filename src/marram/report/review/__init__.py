"""The report of a review: the changes worth most, what is overdue, and then the evidence."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from marram.pms.results import Change, JobVerdict, ReviewResult, counts, in_cell, yearly
from marram.report.charts import ranked_bars
from marram.report.document import Block, Bullets, Document, Headline, LongTable, Section
from marram.report.formats import money, one_line
from marram.report.readings import reading_blocks
from marram.report.review.spreadsheet import workbook
from marram.results import Table, columns
from marram.wording import counted, likelihood, listed, round_significant, significant

__all__ = ["document", "summary", "workbook"]

_LEADING = 10
_IN_TERMINAL = 5
_MOST_FILES = 50
_OVERDUE_ORDER = "Class jobs and critical equipment come first, then the latest for its interval."
_METHOD = (
    "A job is changed only if that is at least 90% likely to cost less; or 80%, for a step of at "
    "most 1.5 times. No interval is more than doubled. Review again once the new "
    "intervals have been run.",
    "Sisters share one life, and the whole fleet tells what is usual. Where a breakdown's cost or "
    "the life is in doubt, the saving is the mean over that doubt.",
    "A longer interval may need the maker's or class's agreement. The records of the sisters are "
    "the evidence for it.",
)


def summary(result: ReviewResult) -> Document:
    tables = result._tables()
    blocks: list[Block] = [_leading(result, brief=True)]
    for table in (tables["overdue"], tables["uncovered"]):
        more = len(table.rows) - _IN_TERMINAL
        note = f"And {more:,} more: see --report." if more > 0 else ""
        blocks.append(_tidy(replace(table, rows=table.rows[:_IN_TERMINAL], note=note)))
    if not result.jobs and not result._changes:
        blocks.append(_tidy(tables["groups"].without("Assumed", "Interval", "Machines")))
    return replace(_heading(result), headlines=(), blocks=blocks)


def document(result: ReviewResult) -> Document:
    tables, changes = result._tables(), result._changes
    assumed = [*result.assumptions, *_METHOD] if result.assumptions else []
    rest = _change_table("", changes[_LEADING:], result.currency, brief=False)
    jobs = tables["jobs" if result.jobs else "unlisted_jobs"]
    readings = reading_blocks(result.readings[:_MOST_FILES])
    blocks = [
        Section("The changes worth most", [_leading(result, brief=False), *_chart(result)]),
        Section("What was assumed", [Bullets(assumed)]),
        Section("Overdue", [_long(tables["overdue"], 25, _OVERDUE_ORDER)]),
        Section(tables["uncovered"].title, [_long(tables["uncovered"], 25)]),
        Section("The other changes", [_long(rest, 300)], folded=True),
        Section("Sisters and their evidence", _sisters(result, tables["groups"]), folded=True),
        Section("Every job", [_long(_brief_jobs(jobs), 500)], folded=True),
        Section("How the files were read", readings, folded=True),
    ]
    return replace(_heading(result), blocks=blocks)


def _chart(result: ReviewResult) -> list[Block]:
    savings: dict[str, float] = {}
    for change in result._changes:
        label = f"{change.jobs[0].group} ({change.jobs[0].verdict})"
        savings[label] = savings.get(label, 0.0) + (change.saving or 0.0)
    if len(savings) < 2 or not result.yearly_saving:
        return []
    rounded = {label: round_significant(saving) for label, saving in savings.items()}
    axis = f"{result.currency} a year".strip()
    return [ranked_bars("What they save", rounded, "money", axis_label=axis, most=_LEADING)]


def _sisters(result: ReviewResult, groups: Table) -> list[Block]:
    sisters: dict[str, dict[str, None]] = {}
    for machine in result._evidence.system.machines:
        sisters.setdefault(machine.kind, {})[machine.name] = None
    rows = [(kind, listed(names, most=12)) for kind, names in sisters.items() if len(names) > 1]
    note = "Machines of one name on different vessels are sisters too. --group corrects these."
    return [_long(groups, 300), _long(Table("", columns("Kind", "Sisters"), rows), 300, note)]


def _brief_jobs(jobs: Table) -> Table:
    saving = next(column.heading for column in jobs.columns if column.kind == "money")
    return jobs.without("Line", "Clock", "Chance of saving", saving)


def _heading(result: ReviewResult) -> Document:
    vessels = list(dict.fromkeys(machine.vessel for machine in result._evidence.system.machines))
    jobs, title = result.jobs or result.unlisted_jobs, "Review of the maintenance system"
    found = counts(jobs)
    changes = found["lengthen"] + found["shorten"]
    headlines = [
        Headline("Jobs to change", f"{changes:,}", f"of {len(jobs):,}"),
        Headline(
            "Overdue", f"{len(result.overdue):,}", f"on {result.today}" if result.today else ""
        ),
        Headline("Break down with no job", f"{len(result.uncovered):,}", "machines"),
    ]
    if result.yearly_saving:
        headlines.insert(
            0, Headline("Saving a year", _sum(result.yearly_saving, result.currency), "expected")
        )
    return Document(
        title=f"{title}: {listed(filter(None, vessels), most=3)}" if any(vessels) else title,
        kind="Maintenance review",
        answer=list(_answer(result, jobs)),
        headlines=headlines,
        warnings=result.warnings,
        provenance={f"SHA-256 of {one.file}": one.sha256 for one in result.readings[:_MOST_FILES]},
        inputs=result._inputs,
    )


def _answer(result: ReviewResult, jobs: Sequence[JobVerdict]) -> Iterator[str]:
    found, has_history = counts(jobs), result._evidence.system.has_history
    if not has_history:
        yield f"The list has {counted(len(jobs), 'job')}. With no history, none can be judged."
    elif not result.jobs:
        yield (
            "With no job list, intervals are taken from the history, and none is lengthened, since "
            "class may require it."
        )
    if changed := [job for job in jobs if job.changes]:
        yield from _of_changes(result, changed, len(jobs))
    elif jobs and has_history and not result.assumptions:
        yield "The history is too thin to judge any job, so nothing is changed."
    elif jobs and has_history:
        yield "Keep the plan: the records show no change that is likely enough to save."
    if jobs and has_history:
        kept = f"Keep {counted(found['keep'], 'job')} unchanged." if found["keep"] else ""
        unknown = (
            f"For {counted(found['no_evidence'], 'job')}, the files hold no evidence either way."
        )
        if kept or found["no_evidence"]:
            yield f"{kept} {unknown if found['no_evidence'] else ''}".strip()
    if result.overdue:
        protected = sum(job.protected for job in result.overdue)
        among = f", {protected:,} of them for class or on critical equipment" if protected else ""
        when = f" on {result.today}" if result.today else ""
        yield f"Overdue{when}: {counted(len(result.overdue), 'job')}{among}."
    if result.uncovered:
        yield f"Breakdowns with no job against them: {counted(len(result.uncovered), 'machine')}."


def _of_changes(result: ReviewResult, changed: Sequence[JobVerdict], jobs: int) -> Iterator[str]:
    ways = listed(f"{verb} {count:,}" for verb, count in sorted(counts(changed).items()))
    total = result.yearly_saving
    saving = f", to save about {_sum(total, result.currency)} a year" if total else ""
    yield f"Change {len(changed):,} of the {counted(jobs, 'job')}{saving}: {ways}."
    now = sum(job.breakdowns_a_year or 0 for job in changed)
    after = sum(job.breakdowns_a_year_after or 0 for job in changed)
    yield (
        f"Breakdowns of those parts would go from about {significant(now, 2)} a year to "
        f"{significant(after, 2)}. {result.assumptions[0]}"
    )
    oldest = {group.name: group.oldest for group in result.groups}
    if untried := sum((j.recommended or 0) > oldest.get(j.group or "", math.inf) for j in changed):
        yield (
            f"For {counted(untried, 'job')}, no sister has yet run as long as the new interval, so "
            "the advice leans on how such machines usually wear. Try each on one machine first."
        )


def _sum(value: float, currency: str) -> str:
    rounded = round_significant(value, 2)
    return f"{money(rounded)} {currency}" if currency == "man-hours" else money(rounded, currency)


def _leading(result: ReviewResult, *, brief: bool) -> Table:
    changes = result._changes
    table = _change_table(
        "The changes worth most" if brief else "", changes[:_LEADING], result.currency, brief=brief
    )
    if len(changes) <= _LEADING or not result.yearly_saving:
        return table
    first = sum(change.saving or 0 for change in changes[:_LEADING])
    note = (
        f"These {_LEADING} save {_sum(first, result.currency)} a year, and all {len(changes):,} "
        f"save {_sum(result.yearly_saving, result.currency)}. Each is made to all the sisters."
    )
    return replace(table, note=note)


def _change_table(title: str, changes: Sequence[Change], currency: str, *, brief: bool) -> Table:
    heads = columns("Machine", "Job", ("Jobs", "count"), "From", "To", yearly("Saving", currency))
    heads += columns("Chance it saves", "Evidence")
    rows = []
    for change in changes:
        job = change.jobs[0]
        evidence = job.reason.partition(", so ")[0] + (
            "; some figures assumed" if job.assumed else ""
        )
        rows.append(
            (
                one_line((job.group or "").partition(": ")[0], 60),
                one_line(job.title, 60),
                len(change.jobs),
                in_cell(job.current, job.clock),
                in_cell(job.recommended, job.clock),
                change.saving and round_significant(change.saving, 2),
                likelihood(min(each.chance_of_saving or 0 for each in change.jobs)),
                evidence,
            )
        )
    table = Table(title, heads, rows)
    return _tidy(table.without("Evidence") if brief else table)


def _tidy(table: Table) -> Table:
    """Leave out the columns that are empty, such as that of the vessel where there is one."""
    used = [
        n for n in range(len(table.columns)) if any(row[n] not in (None, "") for row in table.rows)
    ]
    return table.select(used) if table.rows else table


def _long(table: Table, shown: int, note: str = "") -> LongTable:
    table = _tidy(table)
    return LongTable("", table.columns, table.rows, note, shown)
