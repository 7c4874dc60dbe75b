"""A document as text for a terminal. Charts are left out, and no text is read as markup."""

import io
import shutil
from collections.abc import Iterator, Sequence
from typing import TextIO

from rich import box
from rich.cells import cell_len
from rich.console import Console, RenderableType
from rich.segment import Segment, Segments
from rich.table import Table as Grid
from rich.text import Text

from marram.report.document import Block, Bullets, Code, Document, Headline, Section
from marram.report.formats import cell_text, interval, printable
from marram.results import Estimate, Table

_WIDEST = 100
_NARROWEST_TEXT = 16


def terminal_text(document: Document, *, like: TextIO | None = None) -> str:
    """Return the document as text, styled and wrapped to suit the stream `like`.

    Its warnings are left to the caller, since they belong on standard error.
    """
    on_screen = bool(like and like.isatty())
    styled = on_screen and not Console(file=like).legacy_windows
    text = io.StringIO()
    console = Console(
        file=text,
        width=max(min(shutil.get_terminal_size().columns, _WIDEST), 40) if on_screen else _WIDEST,
        force_terminal=styled,
        force_jupyter=False,
        legacy_windows=False,
        markup=False,
        emoji=False,
        highlight=False,
    )
    for part in _parts(document, console.width):
        # A pipe gets each paragraph whole on one line, where a search will find it.
        console.print(part, crop=False, soft_wrap=not on_screen and isinstance(part, Text))
        console.line()
    return "".join(line.rstrip() + "\n" for line in text.getvalue().rstrip().split("\n"))


def _parts(document: Document, width: int) -> Iterator[RenderableType]:
    yield _text(document.title or document.kind, "bold")
    if document.answer:
        yield _text("\n".join(document.answer))
    if document.headlines:
        yield _headlines(document.headlines)
    yield from _blocks(document.blocks, width)


def _blocks(blocks: Sequence[Block], width: int) -> Iterator[RenderableType]:
    for block in blocks:
        if isinstance(block, str):
            yield _text(block)
        elif isinstance(block, Bullets) and block.items:
            yield _text("\n".join(f"- {item}" for item in block.items))
        elif isinstance(block, Code):
            yield _Verbatim(block.text)
        elif isinstance(block, Table) and block.rows:
            yield from _table(block, width)
        elif isinstance(block, Section) and not block.workbook_only:
            yield _text(block.title, "bold underline")
            yield from _blocks(block.blocks, width)


class _Verbatim:
    """Text to copy, which must not be wrapped."""

    def __init__(self, text: str):
        self._text = printable(text.rstrip("\n")) + "\n"

    def __rich_console__(self, *_: object) -> Iterator[RenderableType]:
        yield Segments([Segment(self._text)])


def _headlines(headlines: Sequence[Headline]) -> Grid:
    grid = Grid.grid(padding=(0, 2))
    grid.add_column(overflow="fold")
    grid.add_column(justify="right", overflow="fold")
    grid.add_column(overflow="fold")
    for line in headlines:
        grid.add_row(_text(line.label), _text(line.value, "bold"), _text(line.detail, "dim"))
    return grid


def _table(table: Table, width: int) -> Iterator[RenderableType]:
    cells = _cells(table, intervals=True)
    if sum(_least_widths(table, cells)) + 2 * len(table.columns) > width:
        cells = _cells(table, intervals=False)
    least = _least_widths(table, cells)
    needed = sum(least) + 2 * len(least)
    grid = Grid(
        title=_text(table.title, "bold") if table.title else None,
        title_justify="left",
        box=box.Box("    \n    \n -- \n    \n    \n    \n    \n    \n", ascii=True),
        show_edge=False,
        pad_edge=False,
        padding=(0, 1, 0, 0),
        min_width=min(cell_len(table.title), width),
        width=needed if needed > width else None,  # overrun the line rather than cut a number
    )
    for column, narrowest in zip(table.columns, least, strict=True):
        words = column.kind == "text"
        grid.add_column(
            _text(column.heading),
            justify="left" if words else "right",
            overflow="fold",
            width=None if words else narrowest,
        )
    for row in cells:
        grid.add_row(*map(_text, row))
    yield grid
    if table.note:
        yield _text(table.note, "dim")


def _cells(table: Table, *, intervals: bool) -> list[list[str]]:
    rows: list[list[str]] = []
    for row in table.rows:
        rows.append([])
        for cell, column in zip(row, table.columns, strict=True):
            span = interval(cell, column.kind) if intervals and isinstance(cell, Estimate) else ""
            rows[-1].append(cell_text(cell, column.kind) + (f" ({span})" if span else ""))
    return rows


def _least_widths(table: Table, cells: list[list[str]]) -> list[int]:
    """Return the width that each column needs: words may wrap, but numbers may not."""
    widths = []
    for index, column in enumerate(table.columns):
        longest = max(cell_len(row[index]) for row in cells)
        if column.kind == "text":
            longest = min(longest, _NARROWEST_TEXT)
        heading = [column.heading] if len(column.heading) <= 14 else column.heading.split()
        widths.append(max([longest, min(len(column.heading), 12), *map(cell_len, heading)]))
    return widths


def _text(text: str, style: str = "") -> Text:
    return Text(printable(text), style=style)
