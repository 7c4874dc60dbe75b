"""The account of a fit: a summary for the terminal, a report and a workbook."""

from collections.abc import Callable
from dataclasses import replace

from marram.distributions.origin import FEW_FAILURES
from marram.lifedata import learnt_tables, tables
from marram.lifedata.result_types import GroupFit, GroupFits
from marram.lifedata.results import FitResult
from marram.lifedata.wording import percent
from marram.report.document import Block, Bullets, Document, Headline, Section
from marram.report.fit.answer import MOST_LISTED, answer, headlines, study_lines
from marram.report.fit.sections import group_blocks
from marram.report.readings import reading_blocks, reading_notes
from marram.results import Table, columns
from marram.wording import counted, listed

MOST_CHARTED = 12  # groups
LEADING_FITS = 5  # in the terminal


def summary(result: FitResult) -> Document:
    """Return the answer, the line for a study, and how the files were read."""
    blocks: list[Block] = []
    if result._is_wear:
        blocks += [_first_rows(_of_all(learnt_tables.wear, result)), *study_lines(result)]
    elif len(result.groups) > 1:
        blocks.append(_first_rows(replace(tables.overview(result), title="")))
        blocks += [_first_rows(tables.wear_out(result)), *study_lines(result, MOST_LISTED)]
    else:
        (group,) = result.groups.values()
        blocks += study_lines(result)
        if group.failures >= FEW_FAILURES or not group._leading_bayes:
            blocks.append(_leading_fits(group, result))
    if result._table_asked:
        blocks += _survival_tables(result)
    if result.notes:
        blocks.append(f"--report and --json have {counted(len(result.notes), 'lesser note')}.")
    return _framed(result, [*blocks, *reading_blocks(result.readings)])


def _of_all(make: Callable[[GroupFit, GroupFits], Table], result: FitResult) -> Table:
    first, *others = result.groups.values()
    return tables.stacked(make, result) if others else make(first, result)


def _first_rows(table: Table) -> Table:
    if len(table.rows) <= MOST_LISTED:
        return table
    note = f"The first {MOST_LISTED} of {len(table.rows):,}; --excel and --report give the rest."
    return replace(table, rows=table.rows[:MOST_LISTED], note=f"{note} {table.note}".strip())


def _survival_tables(result: FitResult) -> list[Table]:
    """Return each group's survival by the life that it is to use."""

    def only(is_bayesian: bool, make: Callable[[GroupFit, GroupFits], Table]) -> Table:
        def own(group: GroupFit, fits: GroupFits) -> Table:
            table = make(group, fits)
            return table if bool(group._leading_bayes) == is_bayesian else replace(table, rows=[])

        return _of_all(own, result)

    likeliest = [only(False, make) for make in (tables.survival, tables.outlook)]
    return [*likeliest, only(True, learnt_tables.bayes_survival)]


def document(result: FitResult) -> Document:
    """Return the whole report. Of many groups, those with most failures get charts."""
    blocks: list[Block] = []
    leading: list[Headline] = []
    if len(result.groups) == 1:
        (group,) = result.groups.values()
        leading = headlines(group, result)
        blocks += [*study_lines(result), *group_blocks(group, result)]
    else:
        blocks += [] if result._is_wear else [tables.overview(result), tables.wear_out(result)]
        blocks += study_lines(result)
        ranked = sorted(result.groups, key=lambda name: -result.groups[name].failures)
        charted = set(ranked[:MOST_CHARTED])
        for name, group in result.groups.items():
            details = group_blocks(group, result) if name in charted else []
            blocks.append(Section(name, [" ".join(group.verdict), *details]))
        if len(ranked) > MOST_CHARTED:
            note = f"The {MOST_CHARTED} groups with most failures are shown in full."
            blocks.insert(1, f"{note} The workbook has the tables of all.")
    blocks += [Section("Lesser notes", [Bullets(result.notes)], True)] if result.notes else []
    return replace(_framed(result, [*blocks, *reading_blocks(result.readings)]), headlines=leading)


def workbook(result: FitResult) -> bytes:
    """Return a workbook with one sheet for each kind of table, whatever the number of groups."""
    from marram.report.workbook import workbook_bytes

    groups = result.groups.items()
    findings = Table(
        "Findings",
        columns("Group", "Finding", "Line for a study"),
        [(name, " ".join(g.verdict), g._study_line) for name, g in groups],
    )
    reading = Table(
        "How it was read",
        columns("File", "Note"),
        [(one.file, note) for one in result.readings for note in reading_notes(one)],
    )
    notes = Table("Lesser notes", columns("Note"), [(note,) for note in result.notes])
    return workbook_bytes(_framed(result, [findings, *result._tables().values(), notes, reading]))


def _framed(result: FitResult, blocks: list[Block]) -> Document:
    subject = "Failure trend" if result.repairable else "Life distribution"
    subject = "Wear" if result._is_wear else subject + "s" * (len(result.groups) > 1)
    is_bayesian = result._is_wear or any(g._leading_bayes for g in result.groups.values())
    method = "Bayesian" if is_bayesian else "maximum likelihood"
    files = listed((reading.file for reading in result.readings), most=3)
    record = {f"SHA-256 of {one.file}": one.sha256 for one in result.readings if one.sha256}
    return Document(
        title=f"{subject} from {files}" if files else subject,
        kind="Life data report",
        answer=answer(result),
        blocks=blocks,
        warnings=result.warnings,
        provenance={"Method": method, "Bounds": percent(result.confidence), **record},
        inputs=result._inputs,
    )


def _leading_fits(group: GroupFit, result: FitResult) -> Table:
    """Return the first few fits against which nothing stands, with no more digits than matter."""
    whole = tables.fits(group, result).without("Log-likelihood", "AICc")
    rows = [
        [*row[:-2], *(x and round(x, 3) for x in (fit.anderson_darling, fit.anderson_darling_p))]
        for fit, row in zip(group.fits, whole.rows, strict=True)
        if fit is group.fits[0] or not fit.objection
    ][:LEADING_FITS]
    more = f" --report shows all {len(group.fits)}." if len(group.fits) > len(rows) else ""
    return Table("", whole.columns, rows, whole.note + more)
