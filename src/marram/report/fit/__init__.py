"""The account of a fit: a summary for the terminal, a report and a workbook."""

from dataclasses import replace

from marram.distributions.names import TITLES
from marram.lifedata import tables
from marram.lifedata.advice.verdict import trend_of, value_and_bounds
from marram.lifedata.data import Reading
from marram.lifedata.result_types import Bounded, GroupFit
from marram.lifedata.results import FitResult
from marram.lifedata.wording import amount, capital, parameter_list, percent
from marram.report.document import Block, Bullets, Code, Document, Headline, Section
from marram.report.fit.sections import group_blocks
from marram.report.formats import one_line
from marram.results import Table, columns
from marram.wording import counted, listed

MOST_CHARTED = 12  # groups
LEADING_FITS = 5  # in the terminal


def summary(result: FitResult) -> Document:
    """Return the answer, the line for a study, and how the files were read."""
    blocks: list[Block] = []
    if len(result.groups) > 1:
        blocks += [replace(tables.overview(result), title=""), tables.wear_out(result)]
        blocks += _study_lines(result)
        if result._table_asked:
            blocks += [tables.stacked(make, result) for make in (tables.survival, tables.outlook)]
    else:
        (group,) = result.groups.values()
        blocks += [*_study_lines(result), _leading_fits(group, result)]
        if result._table_asked:
            blocks += [tables.survival(group, result), tables.outlook(group, result)]
    return _framed(result, [*blocks, *_readings(result)])


def document(result: FitResult) -> Document:
    """Return the whole report. Of many groups, those with most failures get charts."""
    blocks: list[Block] = []
    headlines: list[Headline] = []
    if len(result.groups) == 1:
        (group,) = result.groups.values()
        headlines = _headlines(group, result)
        blocks += [*_study_lines(result), *group_blocks(group, result)]
    else:
        blocks += [tables.overview(result), tables.wear_out(result), *_study_lines(result)]
        ranked = sorted(result.groups, key=lambda name: -result.groups[name].failures)
        charted = set(ranked[:MOST_CHARTED])
        for name, group in result.groups.items():
            details = group_blocks(group, result) if name in charted else []
            blocks.append(Section(name, [" ".join(group.verdict), *details]))
        if len(ranked) > MOST_CHARTED:
            note = f"The {MOST_CHARTED} groups with most failures are shown in full."
            blocks.insert(1, f"{note} The workbook has the tables of all.")
    return replace(_framed(result, [*blocks, *_readings(result)]), headlines=headlines)


def workbook(result: FitResult) -> bytes:
    """Return a workbook with one sheet for each kind of table, whatever the number of groups."""
    from marram.report.workbook import workbook_bytes

    groups = result.groups.items()
    findings = Table(
        "Findings",
        columns("Group", "Finding", "Line for a study"),
        [(name, " ".join(g.verdict), g.fits[0].study_line if g.fits else "") for name, g in groups],
    )
    reading = Table(
        "How it was read",
        columns("File", "Note"),
        [(one.file, note) for one in result.readings for note in _reading_notes(one)],
    )
    return workbook_bytes(_framed(result, [findings, *result._tables().values(), reading]))


def _framed(result: FitResult, blocks: list[Block]) -> Document:
    subject = "Failure trend" if result.repairable else "Life distribution"
    files = listed((reading.file for reading in result.readings), most=3)
    record = {f"SHA-256 of {one.file}": one.sha256 for one in result.readings if one.sha256}
    return Document(
        title=f"{subject}{'s' * (len(result.groups) > 1)}{' from ' * bool(files)}{files}",
        kind="Life data report",
        answer=_answer(result),
        blocks=blocks,
        warnings=result.warnings,
        provenance={"Method": "maximum likelihood", "Bounds": percent(result.confidence), **record},
        inputs=result._inputs,
    )


def _answer(result: FitResult) -> list[str]:
    if len(result.groups) == 1:
        return list(next(iter(result.groups.values())).verdict)
    names: dict[str, list[str]] = {finding: [] for finding in _FINDINGS}
    for name, group in result.groups.items():
        names[_finding(group, result)].append(name)
    return [
        f"{_FINDINGS[finding]}: {listed(groups, most=8)}."
        for finding, groups in names.items()
        if groups
    ]


_FINDINGS = {
    "wears_out": "Wearing out, so that overhauls can help",
    "early_failures": "Failing young, so that overhauls at fixed ages would add failures",
    "not_shown": "Wear-out isn't shown, so there is no ground for overhauls at fixed ages",
    "assumed": "With the shape given, so that wear-out is assumed and not shown",
    "worsening": "Failing more often with age",
    "improving": "Failing less often with age",
    "steady": "With no clear trend",
    "bounded": "With no failures, so that the life is only bounded",
    "refused": "Not fitted",
}


def _finding(group: GroupFit, result: FitResult) -> str:
    if group.refused:
        return "refused"
    if result.repairable:
        return trend_of(group) or "steady"
    return group.ageing if group.fits and group.ageing else "bounded"


def _study_lines(result: FitResult) -> list[Block]:
    fitted = {name: group.fits[0] for name, group in result.groups.items() if group.fits}
    bounded = [
        f"{name}: {group.verdict[-1]}"
        for name, group in result.groups.items()
        if _finding(group, result) == "bounded" and len(result.groups) > 1
    ]
    if not fitted:
        return [Bullets(bounded)] if bounded else []
    lines = [
        fit.study_line + f"  # {one_line(name, 60)}" * (len(result.groups) > 1)
        for name, fit in fitted.items()
    ]
    return [*bounded, "To paste into a study:", Code("\n".join(lines))]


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


def _headlines(group: GroupFit, result: FitResult) -> list[Headline]:
    def headline(label: str, figure: Bounded, unit: str) -> Headline:
        return Headline(label, *value_and_bounds(figure, result.confidence, unit))

    if law := group.power_law:
        now = f"at the age of {amount(law.oldest, result.unit, 4)}"
        return [
            Headline("Trend", capital(trend_of(group) or "not shown")),
            headline("Power-law shape", law.bounds["shape"], ""),
            Headline("Between failures", amount(law.time_between_failures, result.unit), now),
        ]
    if not group.fits:
        return []
    best = group.fits[0]
    name = capital(TITLES[best.distribution])
    return [
        Headline("Distribution", name, parameter_list(best.life, result.unit)),
        headline("One in ten fails by", best.b_lives["B10"], result.unit),
        headline("Mean life", best.mean_life, result.unit),
    ]


def _readings(result: FitResult) -> list[Block]:
    return [
        Section(f"How {reading.file} was read", [Bullets(_reading_notes(reading))])
        for reading in result.readings
    ]


def _reading_notes(reading: Reading) -> list[str]:
    notes = list(reading.notes)
    for aside in reading.set_aside:
        lines = ", ".join(map(str, aside.lines)) + ", ..." * (aside.count > len(aside.lines))
        where = f" (line{'s' * (aside.count > 1)} {lines})" if aside.lines else ""
        notes.append(f"Set aside, {aside.count:,}: {aside.reason.rstrip('.')}{where}.")
    if not reading.set_aside:
        notes.append(f"{counted(reading.rows, 'row')}, none set aside.")
    return notes
