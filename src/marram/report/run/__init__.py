"""The account of a simulation: a summary for the terminal, and the full report."""

from dataclasses import replace

from marram.report.document import Block, Document, Section, first_rows
from marram.report.run.answer import answer, headlines, joined
from marram.report.run.assumptions import assumptions_section
from marram.report.run.blame import blame_of
from marram.report.run.calendar import calendar_section
from marram.report.run.components import criticality_section, modes_section
from marram.report.run.costs import cost_section, cost_table
from marram.report.run.doubt import doubt_table, priors
from marram.report.run.fleet import fleet_section, spares_table, vessels_table
from marram.report.run.history import sample_history
from marram.report.run.inputs import inputs_section
from marram.report.run.naming import Items, dated_horizon, is_priced, items_of
from marram.report.run.performance import functions_table, performance_section, structure_section
from marram.report.run.plans import plans_section, plans_table
from marram.report.run.provenance import study_document
from marram.report.run.resources import resources_section
from marram.report.run.sensitivity import sensitivity_answer, sensitivity_section
from marram.report.run.timeline import timeline_section
from marram.report.run.uncertainty import uncertainty_answer, uncertainty_section
from marram.report.run.voyage import phases_table, voyage_section
from marram.results import Cell, Table, columns
from marram.simulation.results import RunResult
from marram.wording import counted

_BRIEF = 5  # rows of a table in the summary


def summary(result: RunResult) -> Document:
    """Return the answer and the few tables that support it."""
    items = items_of(result)
    blocks: list[Block] = []
    if result.alternatives:
        blocks += [doubt_table(result)] if result.doubt else []
        blocks.append(plans_table(result, brief=True))
    elif is_priced(result):
        blocks.append(cost_table(result, brief=True))
    for section in _sensitivity_sections(result, brief=True):
        blocks += section.blocks
    if result.vessels:
        tables = vessels_table(result, brief=True), spares_table(result, brief=True)
        blocks += [first_rows(table, 2 * _BRIEF) for table in tables]
        if result.ashore:
            blocks.append("The suggestions are cautious: marram optimize often finds more.")
    blocks += [_culprits(result, items), phases_table(result, brief=True)]
    functions = functions_table(result)
    blocks.append(replace(functions, rows=functions.rows[: 2 * _BRIEF], note=""))
    histories = counted(result.histories, "history", "histories")
    blocks.append(f"{histories}, seed {result.seed}. Brackets hold 95% intervals.")
    return replace(_frame(result, items), blocks=blocks)


def document(result: RunResult) -> Document:
    """Return the whole report. A section that the study gives no meaning to is empty."""
    from marram.report.run.weak_points import weak_points_section  # loads more kernels

    items, history = items_of(result), sample_history(result)
    blocks: list[Block] = [
        "Small figures under a number, and thin lines on a bar, are its 95% interval.",
        doubt_table(result),
        *([plans_section(result)] if result.alternatives else []),
        *_sensitivity_sections(result),
        fleet_section(result),
        structure_section(result),
        performance_section(result),
        criticality_section(result, items),
        modes_section(result, items),
        weak_points_section(result, items),
        cost_section(result, items),
        voyage_section(result),
        resources_section(result),
        calendar_section(result, history),
        timeline_section(result, history),
        inputs_section(result._study, items),
        assumptions_section(result),
    ]
    return replace(_frame(result, items), blocks=blocks)


def _frame(result: RunResult, items: Items) -> Document:
    paragraphs = [*answer(result, items), *uncertainty_answer(result), *sensitivity_answer(result)]
    paragraphs += joined([priors(result.fitted_lives)])
    if result.alternatives:
        paragraphs.append("The base plan in figures:")
    frame = study_document(result, "Simulation report", {"Horizon": dated_horizon(result)})
    return replace(frame, answer=paragraphs, headlines=headlines(result))


def _sensitivity_sections(result: RunResult, *, brief: bool = False) -> list[Section]:
    """Return the sections on uncertainty and sensitivity, if those were asked for."""
    sections = (uncertainty_section(result, brief), sensitivity_section(result, brief))
    return [section for section in sections if section]


def _culprits(result: RunResult, items: Items) -> Table:
    blame = list(blame_of(result, items).items())[:_BRIEF] if len(items.all) > 1 else []
    heads = columns("Component", ("Share of downtime", "share"), ("Share of failures", "share"))
    rows: list[list[Cell]] = [[label, each.dtci, each.fci] for label, each in blame]
    return Table("Components that matter most", heads, rows)
