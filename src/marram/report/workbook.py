"""A document as an Excel workbook: the answer, then a sheet for each table."""

import errno
import gc
import io
import math
import os
import re
import sys
import zipfile
from collections.abc import Callable, Iterator, Sequence
from datetime import date, datetime, time
from typing import Any

from lxml.etree import SerialisationError
from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.hyperlink import Hyperlink

from marram.errors import MarramError
from marram.report.document import Block, Document, Section
from marram.report.formats import cell_text, printable, share_decimals
from marram.results import Cell, Column, Estimate, Kind, Table
from marram.wording import decimals

_MOST_ROWS = 1_048_575  # Excel's, less the headings
_LONGEST_NAME = 31
_BOLD = Font(name="Calibri", size=11, bold=True)
_TITLE = Font(name="Calibri", size=15, bold=True)
_LINK = Font(name="Calibri", size=11, color="0B6AA2", underline="single")
_WASH = PatternFill("solid", fgColor="E4EDF4")
_WRAP = Alignment(wrap_text=True, vertical="top")
_LEFT = Alignment(horizontal="left")
_RIGHT = Alignment(wrap_text=True, vertical="top", horizontal="right")


def workbook_bytes(document: Document) -> bytes:
    """Return the workbook. Numbers keep all their digits, and text is never a formula."""
    sheets: dict[str, Table] = {}
    taken = {"answer", "history"}  # Excel keeps the second for itself
    for section, table in _tables(document.blocks, ""):
        if len(table.rows) > _MOST_ROWS:
            raise MarramError(f'"{table.title}" has more rows than Excel holds.', "Use --json.")
        sheets[_sheet_name(table.title or section, taken)] = table
    book = Workbook(write_only=True)
    book.properties.creator = "Marram"
    _write_answer(book.create_sheet("Answer"), document, sheets)
    for name, table in sheets.items():
        _write_table(book.create_sheet(name), table)
    data = io.BytesIO()
    book.save(data)
    return _undated(data)


def assembled(make: Callable[[], bytes]) -> bytes:
    """Call `make`, and end cleanly if the disk fills or Ctrl-C comes while openpyxl is writing.

    It streams sheets to temporary files through lxml, whose errors aren't OSErrors, and the
    streams that it leaves open complain when they are collected.
    """
    failure: BaseException
    hook = sys.unraisablehook
    try:
        try:
            return make()
        except (SerialisationError, OSError, KeyboardInterrupt) as error:
            sys.unraisablehook = lambda _: None
            failure = type(error)(*error.args)  # without the frames that hold the streams
            if isinstance(error, SerialisationError):
                code = getattr(errno, str(error).removeprefix("IO_"), errno.EIO)
                failure = OSError(code, f"{os.strerror(code)}, in the folder for temporary files")
        gc.collect()
    finally:
        sys.unraisablehook = hook
    raise failure


def _tables(blocks: Sequence[Block], section: str) -> Iterator[tuple[str, Table]]:
    for block in blocks:
        if isinstance(block, Section):
            yield from _tables(block.blocks, block.title)
        elif isinstance(block, Table) and block.rows:
            yield section, block


def _sheet_name(title: str, taken: set[str]) -> str:
    """Return a name that Excel accepts and no other sheet has, and add it to `taken`."""
    title = title.replace(": ", ", ")
    words = " ".join(re.sub(r"[\[\]:*?/\\\U00010000-\U0010ffff]", " ", printable(title)).split())
    name, copy = words[:_LONGEST_NAME].strip("' ") or "Table", 1
    stem = name[: _LONGEST_NAME - 7]
    while name.casefold() in taken:
        copy += 1
        name = f"{stem} ({copy})"
    taken.add(name.casefold())
    return name


def _write_answer(sheet: Any, document: Document, sheets: dict[str, Table]) -> None:
    sheet.sheet_view.showGridLines = False
    for letter, width in zip("AB", (34, 100), strict=True):
        sheet.column_dimensions[letter].width = width
    sheet.append([_text(sheet, document.title or document.kind, font=_TITLE)])
    sheet.append([_text(sheet, document.kind)])
    groups = (
        [("" if n else "Answer", sentence) for n, sentence in enumerate(document.answer)],
        [(h.label, f"{h.value} ({h.detail})" if h.detail else h.value) for h in document.headlines],
        [("Warning", warning) for warning in document.warnings],
        list(document.record.items()),
    )
    for group in filter(None, groups):
        sheet.append([])
        for label, text in group:
            sheet.append([_text(sheet, label, _BOLD, _WRAP), _text(sheet, text, None, _WRAP)])
    if sheets:
        sheet.append([])
        sheet.append([_text(sheet, "Sheets", _BOLD)])
    for name, table in sheets.items():
        link = _text(sheet, name, _LINK, _WRAP)
        about = " ".join(filter(None, [f"{table.title}." * (table.title != name), table.note]))
        link.hyperlink = Hyperlink(ref="", location="'{}'!A1".format(name.replace("'", "''")))
        sheet.append([link, _text(sheet, about, None, _WRAP)])


def _write_table(sheet: Any, table: Table) -> None:
    """Write headings in row 1 and data under them, so that the sheet sorts and can be read in."""
    estimated = [
        any(isinstance(row[index], Estimate) for row in table.rows)
        for index in range(len(table.columns))
    ]
    columns = list(table.columns)
    for column, has_interval in zip(table.columns, estimated, strict=True):
        if has_interval:
            ends = ("standard error", "95% low", "95% high")
            columns += [Column(f"{column.heading}: {end}", column.kind) for end in ends]
    for index, column in enumerate(columns):
        texts = (str(row[index]) for row in table.rows[:500]) if column.kind == "text" else ()
        longest = max([min(len(column.heading), 16), 10, *map(len, texts)])
        sheet.column_dimensions[get_column_letter(index + 1)].width = min(longest, 60) + 4
    sheet.freeze_panes = "B2"
    sheet.auto_filter.ref = f"A1:{get_column_letter(len(columns))}{len(table.rows) + 1}"
    sheet.append([_heading(sheet, column) for column in columns])
    for row in table.rows:
        values, errors = [], []
        for cell, column, has_interval in zip(row, table.columns, estimated, strict=True):
            if isinstance(cell, Estimate):
                style = _number_format(cell.value, column.kind, cell.se)
                values.append(_number(sheet, cell.value, style))
                errors += [_number(sheet, x, style) for x in (cell.se, cell.ci_low, cell.ci_high)]
            else:
                values.append(_cell(sheet, cell, column.kind))
                errors += [None] * (3 * has_interval)
        sheet.append(values + errors)


def _heading(sheet: Any, column: Column) -> Any:
    cell = _text(sheet, column.heading, _BOLD, _WRAP if column.kind == "text" else _RIGHT)
    cell.fill = _WASH
    return cell


def _cell(sheet: Any, cell: Cell, kind: Kind) -> Any:
    if cell is None:
        return None
    if isinstance(cell, date):
        dated = WriteOnlyCell(sheet, datetime.combine(cell, time()))
        dated.number_format, dated.alignment = "d mmm yyyy", _LEFT
        return dated
    if isinstance(cell, str | bool | Estimate) or abs(cell) > 1e300:
        return _text(sheet, cell_text(cell, kind))
    return _number(sheet, cell, "General" if kind == "text" else _number_format(cell, kind, None))


def _number(sheet: Any, value: float, number_format: str) -> Any:
    if not math.isfinite(value):
        return None
    cell = WriteOnlyCell(sheet, value)
    cell.number_format = number_format
    return cell


def _number_format(value: float, kind: Kind, se: float | None) -> str:
    if value and not 1e-6 <= abs(value) < 1e15:
        return "0.000E+00"
    if kind == "share":
        places = share_decimals(value, se)
    elif value % 1 == 0 and not se:
        places = 0
    elif kind == "probability" and 0.9 < value < 1:
        places = decimals(1 - value, se)
    else:
        places = decimals(value, se)
    return "#,##0" + ("." + "0" * min(places, 15)) * (places > 0) + "%" * (kind == "share")


def _text(
    sheet: Any, text: str, font: Font | None = None, alignment: Alignment | None = None
) -> Any:
    cell = WriteOnlyCell(sheet, printable(text))
    if cell.data_type != "s" or text.startswith(("=", "+", "-", "@")):
        cell.data_type = "s"
        cell.quotePrefix = True  # so that editing the cell doesn't make it a formula either
    if font:
        cell.font = font
    if alignment:
        cell.alignment = alignment
    return cell


def _undated(data: io.BytesIO) -> bytes:
    """Take the clock time out of the archive, so that the same result gives the same bytes."""
    undated = io.BytesIO()
    with zipfile.ZipFile(data) as old, zipfile.ZipFile(undated, "w") as new:
        for name in old.namelist():
            content = old.read(name)
            if name == "docProps/core.xml":
                content = re.sub(rb"<dcterms:(created|modified).*?</dcterms:\1>", b"", content)
            new.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return undated.getvalue()
