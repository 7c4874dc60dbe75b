"""A document as one HTML file, with its style and pictures inside."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from importlib.resources import files
from itertools import count
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from marram.report.charts import chart_svg
from marram.report.document import Block, Document, LongTable, Section
from marram.report.formats import cell_text, interval, printable
from marram.results import Estimate, Table

MOST_ROWS = 2_000  # of one table; the workbook has them all


def document_html(document: Document) -> str:
    """Return the whole page."""
    page = _environment().get_template("page.html")
    blocks = _shown(document.blocks)
    return printable(
        page.render(
            document=document,
            blocks=blocks,
            contents=[block.title for block in blocks if isinstance(block, Section)],
            style=Markup(stylesheet() + _asset("page.css")),
            script=Markup(_asset("page.js")),
            serial=count(),
        )
    )


def blocks_html(blocks: Sequence[Block]) -> str:
    """Return blocks as a fragment for another page, which must include `stylesheet()`."""
    return _fragment("blocks", _shown(blocks), 3, count())


def answer_html(document: Document) -> str:
    """Return the answer, headlines and warnings as a fragment, like `blocks_html`."""
    return _fragment("answer", document)


def stylesheet() -> str:
    """Return the style of the fragments. It touches nothing outside them."""
    return _asset("blocks.css")


def _fragment(macro: str, *arguments: object) -> str:
    macros = _environment().get_template("blocks.html").module
    return printable(f'<div class="marram">{getattr(macros, macro)(*arguments)}</div>')


def _shown(blocks: Sequence[Block]) -> list[Block]:
    """Leave out tables with no rows, and sections with nothing to say."""
    kept: list[Block] = []
    for block in blocks:
        if isinstance(block, Section):
            if not block.workbook_only and (inner := _shown(block.blocks)):
                kept.append(replace(block, blocks=inner))
        elif block.rows if isinstance(block, Table) else getattr(block, "items", block):
            kept.append(block)
    return kept


def _most_rows(table: Table) -> int:
    return table.shown if isinstance(table, LongTable) else MOST_ROWS


def _rows(table: Table) -> Iterator[list[tuple[bool, str, str]]]:
    """Yield each row's cells: whether it is a number, its text and its interval."""
    for row in table.rows[: _most_rows(table)]:
        yield [
            (
                column.kind != "text",
                cell_text(cell, column.kind),
                interval(cell, column.kind) if isinstance(cell, Estimate) else "",
            )
            for cell, column in zip(row, table.columns, strict=True)
        ]


def _asset(name: str) -> str:
    return (files("marram.report") / "templates" / name).read_text(encoding="utf-8")


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("marram.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    helpers: dict[str, Any] = {
        "kind_of": lambda block: "Table" if isinstance(block, Table) else type(block).__name__,
        "rows_of": _rows,
        "chart_svg": lambda chart, serial: Markup(chart_svg(chart, key=str(next(serial)))),
        "drawing_svg": lambda drawing: Markup(drawing.svg()),
        "most_rows": _most_rows,
    }
    environment.globals.update(helpers)
    return environment
