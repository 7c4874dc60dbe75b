"""The report of an exact analysis."""

from dataclasses import replace

from marram.exact.results import AnalysisResult
from marram.report.document import Block, Bullets, Document, Section
from marram.report.exact.wording import answer, headlines, is_observed, too_late, when
from marram.results import Table

_SHOWN = 5  # rows of a ranking, in a terminal


def summary(result: AnalysisResult) -> Document:
    """Return the short account, for a terminal."""
    tables = result._tables()
    blocks: list[Block] = []
    if result.probability:
        if len(result.times) > 1:
            blocks.append(tables["times"])
        if not too_late(result):
            blocks.append(_leading(tables["cut_sets"], f"Leading cut sets{when(result)}", 4))
        if is_observed(result):
            blocks.append(_leading(tables["diagnosis"], "Chance of being down", 3))
        elif too_late(result) and result.with_repair:
            blocks.append(
                _leading(tables["diagnosis"], "Chance of being down when the system is", 3)
            )
        elif not too_late(result):
            blocks.append(_leading(tables["importance"], f"Most critical{when(result)}", 3))
    if result.budget:
        budget = tables["budget"].without("Mean life (h)", "Replacing", "Inspecting")
        *items, total = budget.rows
        blocks.append(replace(budget, rows=[*items[:12], total], note=""))
    blocks += [
        replace(t, rows=t.rows[:12]) for key, t in tables.items() if key.startswith("markov.")
    ]
    return replace(_frame(result), blocks=[*blocks, *_provisos(result)])


def document(result: AnalysisResult) -> Document:
    """Return the full account, for a report or workbook."""
    from marram.report.exact.sections import sections

    provisos = Section("What the figures rest on", _provisos(result))
    return replace(
        _frame(result), headlines=headlines(result), blocks=[*sections(result), provisos]
    )


def _frame(result: AnalysisResult) -> Document:
    background = result._background
    record = {"Input": ", ".join(background.files), "Input checksum (SHA-256)": background.checksum}
    return Document(
        title=result.name,
        kind="Exact analysis",
        answer=answer(result),
        warnings=result.warnings,
        provenance={key: value for key, value in record.items() if value},
        inputs=background.inputs,
    )


def _leading(table: Table, title: str, width: int) -> Table:
    kept = range(min(width, len(table.columns)))
    return Table(title, table.columns, table.rows[:_SHOWN]).select(kept)


def _provisos(result: AnalysisResult) -> list[Block]:
    lists = {
        "Assumed": result.assumptions,
        "Approximated": result.approximations,
        "Left out": result.left_out,
    }
    return [Section(title, [Bullets(items)]) for title, items in lists.items() if items]
