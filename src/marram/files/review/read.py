"""The tables of a review → a maintenance system."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from marram.errors import MarramError
from marram.files.records.account import Account
from marram.files.records.mapping import RecordMapping
from marram.files.records.orders import find_item
from marram.files.records.prompts import Faults
from marram.files.records.read import refuse_copies
from marram.files.records.rows import Rows
from marram.files.records.source import Shared, Source
from marram.files.records.titles import machine_labels
from marram.files.review.assemble import assemble
from marram.files.review.figures import one_currency
from marram.files.review.history import History, by_machine, read_history
from marram.files.review.job_list import JobList, read_job_list
from marram.files.review.protection import critical_machines
from marram.files.review.tables import (
    check_headings,
    is_history,
    is_job_list,
    known_headings,
    own_mapping,
    with_machines_named,
)
from marram.files.review.vessels import Owned, assign_vessels
from marram.files.review.watch import latest_date, set_watches
from marram.files.tables import Sheet
from marram.files.tables.clock import DAY
from marram.files.tables.grid import MAX_FILE_BYTES
from marram.files.tables.headings import RESULT_PREFIX
from marram.files.text import read_bytes
from marram.model.interval import Original
from marram.pms.model import ListedTable, MaintenanceSystem

MAX_JOBS = 100_000
MAX_RECORDS = 1_000_000
MAX_TABLES = 2_000


class ReadSystem(NamedTuple):
    system: MaintenanceSystem
    proposed: Mapping[str, Any]  # entries for a mapping


def read_system(sheets: Sequence[Sheet], mapping: RecordMapping) -> ReadSystem:
    """Read job lists and histories, in any order. What they leave open is raised as questions."""
    refuse_copies(sheets)
    check_headings(sheets, mapping)
    shared, lists, histories, critical = _read_tables(sheets, mapping)
    currency, mixed = one_currency([t.figures for t in lists] + [t.figures for t in histories])
    if mixed:
        shared.account.warn(mixed)
    today = shared.moment("until")
    if today is None:
        today = latest_date(
            [*(t.last_done for t in lists), *(t.jobs.moment for t in histories)], shared
        )
    lists, histories = _with_vessels(lists, _until(histories, today, shared), shared)
    recorded = by_machine(histories, shared) if histories else []
    machines, jobs = assemble(lists, recorded, critical, shared)
    set_watches(machines, recorded, shared)
    marks = bool(critical) or any(
        t.source.used[role] for t in lists for role in ("required", "critical")
    )
    files: dict[str, bytes] = {}
    tables = [_listed_table(table, files) for table in lists]
    system = MaintenanceSystem(
        machines=machines,
        jobs=jobs,
        today=today,
        currency=currency,
        has_history=bool(histories),
        marks_protected=marks,
        tables=tables,
        readings=shared.account.readings(),
        warnings=tuple(shared.account.warnings),
    )
    return ReadSystem(system, shared.proposed)


def _read_tables(
    sheets: Sequence[Sheet], mapping: RecordMapping
) -> tuple[Shared, list[JobList], list[History], set[tuple[int, int]]]:
    """Return the job lists, the histories, and what the other tables mark as critical."""
    listing = [sheet for sheet in sheets if is_job_list(sheet, mapping)]
    recording = [sheet for sheet in sheets if sheet not in listing and is_history(sheet, mapping)]
    others = [sheet for sheet in sheets if sheet not in listing and sheet not in recording]
    if len(others) == len(sheets):
        cause = "The files list machines, but no jobs."
        raise MarramError(cause, "Add a job list or a history.", sheets[0].place())
    for size, limit, what in (
        (len(sheets), MAX_TABLES, "tables"),
        (sum(map(len, listing)), MAX_JOBS, "listed jobs"),
        (sum(map(len, recording)), MAX_RECORDS, "rows of history"),
    ):
        if size > limit:
            cause = f"The files are over the limit of {limit:,} {what}."
            raise MarramError(cause, "Review fewer vessels at a time.", sheets[-1].place())
    listing, recording = (with_machines_named(some, mapping) for some in (listing, recording))
    shared = Shared(mapping, Account([*listing, *recording, *others]), reviewing=True)
    faults, lists, histories, critical = Faults(), [], [], set()
    for file, sheet in enumerate(shared.account.sheets):
        with faults.gather():
            # `files` is settled later, when it is known which tables share machines.
            own = replace(own_mapping(sheet, mapping), files="joined")
            source = Source(_without_results(sheet), file, shared, mapping=own)
            if file < len(listing):
                lists.append(read_job_list(source))
            elif sheet in others:
                source.used["critical"] = source.candidates("critical")
                find_item(source)
                critical |= critical_machines(source, Rows(**machine_labels(source)))
            else:
                histories.append(read_history(source))
                critical |= critical_machines(source, histories[-1].jobs)
            for sentence in source.described():
                source.note(sentence)
    faults.refuse()
    return shared, lists, histories, critical


def _without_results(sheet: Sheet) -> Sheet:
    return replace(
        sheet, fields=tuple(f for f in sheet.fields if not f.heading.startswith(RESULT_PREFIX))
    )


def _until(histories: Sequence[History], today: float, shared: Shared) -> list[History]:
    kept = []
    for history in histories:
        late = history.jobs.moment >= today + DAY
        shared.account.set_aside("it is after the day of the review", history.jobs.origin[late])
        if not late.all():
            kept.append(replace(history, jobs=history.jobs.take(~late)))
    return kept


def _with_vessels(
    lists: Sequence[JobList], histories: Sequence[History], shared: Shared
) -> tuple[list[JobList], list[History]]:
    listed = [Owned(t.source, t.rows, t.last_done, t.rows.vessel) for t in lists]
    recorded = [Owned(t.source, t.jobs, t.jobs.moment, t.jobs.vessel) for t in histories]
    assign_vessels(listed, recorded, shared)
    return (
        [
            replace(t, rows=replace(t.rows, vessel=o.vessel))
            for t, o in zip(lists, listed, strict=True)
        ],
        [
            replace(t, jobs=replace(t.jobs, vessel=o.vessel))
            for t, o in zip(histories, recorded, strict=True)
        ],
    )


def _listed_table(table: JobList, files: dict[str, bytes]) -> ListedTable:
    source, sheet = table.source, table.source.sheet
    if sheet.file not in files:
        files[sheet.file] = read_bytes(Path(sheet.file), limit=MAX_FILE_BYTES)
    fields = list(sheet.fields)
    original = Original(
        data=files[sheet.file],
        sheet=sheet.name,
        heading_line=sheet.heading_line or 1,
        decimal=None,
        figures=frozenset(),
        unit="h",
        known=known_headings(source.mapping),
        encoding=source.mapping.encoding,
    )
    cells = zip(*(field.each(lambda cell: cell, object).tolist() for field in fields), strict=True)
    return ListedTable(
        sheet.place(),
        original,
        [field.heading for field in fields],
        dict(zip(sheet.lines.tolist(), map(list, cells), strict=True)),
        [fields.index(field) for field in source.used["interval"]],
        fields.index(table.units) if table.units else None,
    )
