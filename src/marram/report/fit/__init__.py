"""The account of a fit: a summary for the terminal, a report and a workbook."""

import json
import re
from collections.abc import Callable, Iterator
from dataclasses import replace

from marram.distributions.names import TITLES
from marram.lifedata import learnt_tables, tables
from marram.lifedata.advice.verdict import has_too_few, range_parts, trend_of, value_and_bounds
from marram.lifedata.advice.wear import soonest
from marram.lifedata.data import Reading
from marram.lifedata.parametric.selection import FEW_FAILURES
from marram.lifedata.result_types import Bounded, GroupFit, GroupFits, Range
from marram.lifedata.results import FitResult
from marram.lifedata.wording import amount, capital, parameter_list, percent
from marram.report.document import Block, Bullets, Code, Document, Headline, Section
from marram.report.fit.sections import group_blocks
from marram.report.formats import one_line
from marram.results import Table, columns
from marram.wording import counted, listed, quoted

MOST_CHARTED = 12  # groups
MOST_LISTED = 30  # rows of a table in the terminal
LEADING_FITS = 5  # in the terminal


def summary(result: FitResult) -> Document:
    """Return the answer, the line for a study, and how the files were read."""
    blocks: list[Block] = []
    if _is_wear(result):
        blocks += [_first_rows(_of_all(learnt_tables.wear, result)), *_study_lines(result)]
    elif len(result.groups) > 1:
        blocks.append(_first_rows(replace(tables.overview(result), title="")))
        blocks += [_first_rows(tables.wear_out(result)), *_study_lines(result, MOST_LISTED)]
    else:
        (group,) = result.groups.values()
        blocks += _study_lines(result)
        if group.failures >= FEW_FAILURES or not group._leading_bayes:
            blocks.append(_leading_fits(group, result))
    if result._table_asked:
        blocks += _survival_tables(result)
    if result.notes:
        blocks.append(f"--report and --json have {counted(len(result.notes), 'lesser note')}.")
    return _framed(result, [*blocks, *_readings(result)])


def _is_wear(result: FitResult) -> bool:
    return any(group.wear for group in result.groups.values())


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
    headlines: list[Headline] = []
    if len(result.groups) == 1:
        (group,) = result.groups.values()
        headlines = _headlines(group, result)
        blocks += [*_study_lines(result), *group_blocks(group, result)]
    else:
        blocks += [] if _is_wear(result) else [tables.overview(result), tables.wear_out(result)]
        blocks += _study_lines(result)
        ranked = sorted(result.groups, key=lambda name: -result.groups[name].failures)
        charted = set(ranked[:MOST_CHARTED])
        for name, group in result.groups.items():
            details = group_blocks(group, result) if name in charted else []
            blocks.append(Section(name, [" ".join(group.verdict), *details]))
        if len(ranked) > MOST_CHARTED:
            note = f"The {MOST_CHARTED} groups with most failures are shown in full."
            blocks.insert(1, f"{note} The workbook has the tables of all.")
    blocks += [Section("Lesser notes", [Bullets(result.notes)], True)] if result.notes else []
    return replace(_framed(result, [*blocks, *_readings(result)]), headlines=headlines)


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
        [(one.file, note) for one in result.readings for note in _reading_notes(one)],
    )
    notes = Table("Lesser notes", columns("Note"), [(note,) for note in result.notes])
    return workbook_bytes(_framed(result, [findings, *result._tables().values(), notes, reading]))


def _framed(result: FitResult, blocks: list[Block]) -> Document:
    subject = "Failure trend" if result.repairable else "Life distribution"
    subject = "Wear" if _is_wear(result) else subject + "s" * (len(result.groups) > 1)
    is_bayesian = _is_wear(result) or any(g._leading_bayes for g in result.groups.values())
    method = "Bayesian" if is_bayesian else "maximum likelihood"
    files = listed((reading.file for reading in result.readings), most=3)
    record = {f"SHA-256 of {one.file}": one.sha256 for one in result.readings if one.sha256}
    return Document(
        title=f"{subject} from {files}" if files else subject,
        kind="Life data report",
        answer=_answer(result),
        blocks=blocks,
        warnings=result.warnings,
        provenance={"Method": method, "Bounds": percent(result.confidence), **record},
        inputs=result._inputs,
    )


def _answer(result: FitResult) -> list[str]:
    if len(result.groups) == 1:
        return list(next(iter(result.groups.values())).verdict)
    if _is_wear(result):
        return [f"{name}: {g.verdict[0]}" for name, g in list(result.groups.items())[:MOST_LISTED]]
    names: dict[str, list[str]] = {finding: [] for finding in _FINDINGS}
    for name, group in result.groups.items():
        names[_finding(group, result)].append(name)
    findings = [
        f"{_FINDINGS[finding]}: {listed(groups, most=8)}."
        for finding, groups in names.items()
        if groups
    ]
    return [*findings, *_priors(result)]


def _priors(result: FitResult) -> Iterator[str]:
    bayesian = {name: bayes for name, g in result.groups.items() if (bayes := g._leading_bayes)}
    for name, bayes in list(bayesian.items())[:1]:
        yield (
            f"A Bayesian Weibull is used for {counted(len(bayesian), 'group')}. The prior of "
            f"{quoted(name)}, with 90% ranges: {bayes.prior.statement}."
            + " The report has each one's."
            * (len(bayesian) > 1)
        )
    if result._is_brief:
        yield "With so many groups, only the Weibull and exponential are compared."


_FINDINGS = {
    "wears_out": "Wearing out, so that overhauls can help",
    "early_failures": "Failing young, so that overhauls at fixed ages would add failures",
    "too_few": "With too few failures to tell whether overhauls help",
    "not_shown": "Failing at a nearly constant rate, so that overhauls gain little",
    "assumed": "With the shape given, so that wear-out is assumed and not shown",
    "worsening": "Failing more often with age",
    "improving": "Failing less often with age",
    "steady": "With no clear trend",
    "bounded": "With no failures, so that the life is only bounded",
    "refused": "Not fitted",
}


def _finding(group: GroupFit, result: FitResult) -> str:
    if has_too_few(group):
        return "too_few"
    if group.refused:
        return "refused"
    if result.repairable:
        return trend_of(group) or "steady"
    return group.ageing if group.fits and group.ageing else "bounded"


def _study_lines(result: FitResult, most: int | None = None) -> list[Block]:
    is_grouped = len(result.groups) > 1
    blocks: list[Block] = [
        f"{name}: {group.verdict[-1]}"
        for name, group in result.groups.items()
        if _finding(group, result) == "bounded" and is_grouped and not group.wear
    ]
    lines = [
        line + f"  # {one_line(name, 60)}" * is_grouped
        for name, group in list(result.groups.items())[:most]
        for line in group._study_line.splitlines()
    ]
    blocks += ["To paste into a study:", Code("\n".join(lines))] if lines else []
    doubtful = [name for name, group in result.groups.items() if group._leading_bayes]
    if doubtful and result._study_keys and result.unit == "h":
        keys = {**result._study_keys, **({"group": doubtful[0]} if is_grouped else {})}
        link = json.dumps(keys, ensure_ascii=False, default=str)
        link = re.sub(r'(?<=[{ ])"([a-z_][a-z_0-9]+)":', r"\1:", link)
        advice = (
            "Such figures drop the doubt. For advice that allows for it, let the study fit them:"
        )
        blocks += [advice, Code(f"life: {link}")]
    return blocks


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

    def ranged(label: str, figure: Range) -> Headline:
        return Headline(label, *range_parts(figure, result.confidence, result.unit))

    if wear := group.wear:
        first = [ranged(f"Left of {one_line(n, 20)}", u.remaining) for n, u in soonest(wear)[:1]]
        if not (wear.life and wear.warning_time):
            return []
        return [*first, ranged("Life from new", wear.life), ranged("Warning", wear.warning_time)]
    if bayes := group._leading_bayes:
        return [
            Headline("Weibull shape", *range_parts(bayes.shape, result.confidence)),
            ranged("One in ten fails by", bayes.b10),
            ranged("Half fail by", bayes.median_life),
        ]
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
