"""Cells added to a worksheet's XML, with every other byte left as it is.

Loading and saving the workbook with a library would lose its charts and pictures, and the stored
values of its formulas.
"""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from xml.sax.saxutils import escape

from openpyxl.utils import column_index_from_string, get_column_letter

Content = str | float | None

_LONGEST_TEXT = 32_767  # Excel's
_ROWS_MEASURED, _WIDEST = 500, 60  # for the width of a column, in characters
_DATA = re.compile(r"<(\w+:)?sheetData\b[^>]*?(/?)>")
_ROW = re.compile(r"<(?:\w+:)?row\b([^>]*?)(?:/>|>(.*?)</(?:\w+:)?row>)", re.S)
_CELL = re.compile(r"<(?:\w+:)?c\b([^>]*?)(?:/>|>(.*?)</(?:\w+:)?c>)", re.S)
_REFERENCE = re.compile(r"""\br=["']([A-Z]*)(\d+)""")
_STYLE = re.compile(r"""\ss=["']\d+["']""")
_SPANS = re.compile(r"""\sspans=["'][^"']*["']""")
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


def with_rows(
    empty: bytes, rows: Sequence[tuple[int, Sequence[Content]]], heading_line: int = 1
) -> bytes:
    """Return an empty worksheet filled with rows, each given with its number."""
    widths: dict[int, float] = {}
    for line, cells in rows[:_ROWS_MEASURED]:
        for n, content in enumerate(cells if line >= heading_line else (), 1):
            widths[n] = max(widths.get(n, 8), min(len(str(content or "")) + 2, _WIDEST))
    data = "".join(
        f'<row r="{line}">{"".join(_cell(n, line, x) for n, x in enumerate(cells, 1))}</row>'
        for line, cells in rows
    )
    head, tail = re.split(r"<sheetData\s*(?:/>|>\s*</sheetData>)", empty.decode())
    head = _widened(head, "", widths) if widths else head
    return f"{head}<sheetData>{data}</sheetData>{tail}".encode()


def with_columns(
    sheet: bytes,
    heading_line: int,
    widths: Mapping[str, float],
    rows: Mapping[int, Sequence[Content]],
    earlier: Mapping[str, int],
) -> tuple[bytes, dict[int, str]]:
    """Return the worksheet with a column for each heading in `widths`, and the new headings.

    The `earlier` columns are emptied, and used again if they have one of those headings.
    """
    xml = sheet.decode()
    data = _DATA.search(xml)
    assert data is not None
    prefix, end = data[1] or "", xml.rindex("sheetData>")
    body = xml[data.end() : end]
    last = max(n for row in _ROW.finditer(body) for n, cell in _cells(row[2]) if cell[2])
    fresh = iter(range(last + 1, last + 1 + len(widths)))
    columns = [earlier.get(heading) or next(fresh) for heading in widths]
    replaced, line = {*columns, *earlier.values()}, 0

    def extended(row: re.Match[str]) -> str:
        nonlocal line
        line = int(found[2]) if (found := _REFERENCE.search(row[1])) else line + 1
        if line < heading_line:
            return row[0]
        old = [(n, cell) for n, cell in _cells(row[2]) if n not in replaced]
        contents, style = rows.get(line, ()), ""
        if line == heading_line:
            styles = [_STYLE.search(cell[1]) for _, cell in old if cell[2]]
            contents, style = list(widths), styles[-1][0] if styles and styles[-1] else ""
        cells = {n: cell[0] for n, cell in old}
        for n, content in zip(columns, contents, strict=False):
            cells[n] = _cell(n, line, content, prefix, style)
        inside = "".join(cells[n] for n in sorted(cells))
        return f"<{prefix}row{_SPANS.sub('', row[1])}>{inside}</{prefix}row>"

    added = {n: width for n, width in zip(columns, widths.values(), strict=True) if n > last}
    body = _ROW.sub(extended, body)
    before = _widened(xml[: data.start()], prefix, added) if added else xml[: data.start()]
    after, right = xml[end:], get_column_letter(max(last, *columns))
    before = re.sub(r'(dimension ref="[A-Z]+\d+:)[A-Z]+', rf"\g<1>{right}", before)
    # So that sorting by the user's filter takes the results along.
    after = re.sub(r'(autoFilter ref="[A-Z]+\d+:)[A-Z]+', rf"\g<1>{right}", after)
    headings = {n: heading for n, heading in zip(columns, widths, strict=True) if n > last}
    return (before + data[0] + body + after).encode(), headings


def _cells(row: str | None) -> Iterable[tuple[int, re.Match[str]]]:
    column = 0
    for cell in _CELL.finditer(row or ""):
        found = _REFERENCE.search(cell[1])
        column = column_index_from_string(found[1]) if found else column + 1
        yield column, cell


def _cell(column: int, line: int, content: Content, prefix: str = "", style: str = "") -> str:
    """Return a cell's XML. Text is written inline, where it can't be a formula."""
    if content is None or content == "":
        return ""
    start = f'<{prefix}c r="{get_column_letter(column)}{line}"{style}'
    if not isinstance(content, str):
        number = f"{start}><{prefix}v>{content:.15g}</{prefix}v></{prefix}c>"
        return number if math.isfinite(content) else ""
    text = _NOT_XML.sub(lambda odd: f"_x{ord(odd[0]):04X}_", escape(content[:_LONGEST_TEXT]))
    inline = f'<{prefix}is><{prefix}t xml:space="preserve">{text}</{prefix}t></{prefix}is>'
    return f'{start} t="inlineStr">{inline}</{prefix}c>'


def _widened(head: str, prefix: str, widths: Mapping[int, float]) -> str:
    """Return what precedes the rows, with the new columns' widths in place of any others."""
    first = min(widths)

    def clipped(element: re.Match[str]) -> str:
        ends = dict(re.findall(r"""\b(min|max)=["'](\d+)""", element[0]))
        if int(ends["min"]) >= first:
            return ""
        return re.sub(r"""(?<=max=["'])\d+""", str(min(int(ends["max"]), first - 1)), element[0])

    head = re.sub(rf"<{prefix}col\s[^>]*?(?:/>|>\s*</{prefix}col>)", clipped, head)
    head = re.sub(rf"<{prefix}cols\s*/>", "", head)
    new = "".join(
        f'<{prefix}col min="{n}" max="{n}" width="{width}" customWidth="1"/>'
        for n, width in widths.items()
    )
    close = f"</{prefix}cols>"
    return (
        head.replace(close, new + close) if close in head else f"{head}<{prefix}cols>{new}{close}"
    )
