"""The user's own job list with the verdicts, and a sheet of just the changes to load back."""

from collections.abc import Iterator, Mapping, Sequence

from marram.files.register.sheet_xml import Content
from marram.files.review.tables import CHANGES_SHEET
from marram.files.tables.grid import cell_text
from marram.files.tables.headings import RESULT_PREFIX
from marram.files.tables.periods import rewritten, unit_of, unit_spellings
from marram.pms.model import Job, ListedTable
from marram.pms.results import JobVerdict, ReviewResult, in_words, yearly
from marram.pms.review import Evidence
from marram.wording import round_significant


def workbook(result: ReviewResult) -> bytes | None:
    """Return the workbook, or None if there was no job list."""
    from marram.files.register.write_results import with_results

    evidence: Evidence = result._evidence
    if not (tables := evidence.system.tables):
        return None
    saving = yearly("saving", result.currency)[0]
    widths = {"verdict": 16, "new interval": 20, saving: 26, "chance of saving (%)": 28}
    widths |= {"overdue by": 20, "sisters": 30, "reason": 130, "assumed": 50}
    late = {(j.vessel, j.component, j.line): j for j in result.overdue}
    jobs: dict[tuple[str | None, str | None], list[Job]] = {}
    for job in evidence.system.jobs:
        jobs.setdefault((job.place.file, job.place.sheet), []).append(job)

    def cells(job: Job) -> list[Content]:
        v = evidence.verdicts[job]
        overdue = late.get((v.vessel, v.component, v.line))
        figures: list[Content] = [None] * 3
        if v.changes:
            figures = [
                in_words(v.recommended, v.clock),
                _rounded(v.yearly_saving),
                min(int(100 * (v.chance_of_saving or 0)), 99),
            ]
        verdict, by = v.verdict.replace("_", " "), overdue.lateness if overdue else None
        return [verdict, *figures, by, v.group, v.reason, "; ".join(v.assumed)]

    own = [jobs[table.place.file, table.place.sheet] for table in tables]
    filled = [
        (table.original, {job.place.line or 0: cells(job) for job in some})
        for table, some in zip(tables, own, strict=True)
    ]
    changes = [
        row
        for table, some in zip(tables, own, strict=True)
        for row in _changes(table, some, evidence, saving)
    ]
    headings = list(dict.fromkeys(heading for table in tables for heading in table.headings))
    headings += [RESULT_PREFIX + each for each in ("was", saving, "reason")]
    if len(tables) > 1:
        headings.append(f"{RESULT_PREFIX}vessel")
    sheet: list[Sequence[Content]] = [
        headings,
        *([row.get(heading) for heading in headings] for row in changes),
    ]
    return with_results(filled, widths, {CHANGES_SHEET: sheet})


def _rounded(figure: float | None) -> float | None:
    return None if figure is None else round_significant(figure, 2)


def _changes(
    table: ListedTable, jobs: Sequence[Job], evidence: Evidence, saving: str
) -> Iterator[dict[str, Content]]:
    spellings = unit_spellings({job.written for job in jobs})
    for job in jobs:
        if (verdict := evidence.verdicts[job]).changes:
            added = {"was": job.written, saving: _rounded(verdict.yearly_saving)}
            added |= {"reason": verdict.reason, "vessel": verdict.vessel}
            cells = _with_new_interval(table, job, verdict, spellings)
            yield dict(zip(table.headings, cells, strict=True)) | {
                RESULT_PREFIX + k: v for k, v in added.items()
            }


def _with_new_interval(
    table: ListedTable, job: Job, verdict: JobVerdict, spellings: Mapping[str, str]
) -> list[Content]:
    """Return a job's row with its interval changed, written as it was wherever that can be done."""
    assert verdict.current and verdict.recommended and verdict.line
    cells: list[Content] = list(table.rows[verdict.line])
    texts = {at: cell_text(table.rows[verdict.line][at]) for at in table.interval_columns}
    for at, text in texts.items():
        if new := rewritten(text, verdict.current, verdict.recommended):
            cells[at] = float(new) if new.isdigit() else new
            return cells
    first, *others = [at for at, text in texts.items() if text]
    limits = {"running": job.running, "calendar": job.calendar, verdict.clock: verdict.recommended}
    pieces = []
    for clock in ("running", "calendar"):
        if hours := limits[clock]:
            count, unit = in_words(hours, clock).replace(",", "").split()
            pieces.append((float(count), spellings.get(unit_of(unit) or "", unit)))
    cells[first] = " / ".join(f"{count:.10g} {unit}" for count, unit in pieces)
    for at in others:
        cells[at] = None
    if table.unit_column is not None:
        cells[first], cells[table.unit_column] = (
            pieces[0] if len(pieces) == 1 else (cells[first], None)
        )
    return cells
