"""Tables in HTML, web archives and Excel's XML, which programs often save as `.xls`."""

import email
import re
from collections.abc import Iterator
from typing import Any

from lxml import etree

from marram.errors import MarramError, Place
from marram.files.tables.grid import MAX_COLUMNS, Cell, Grid, Row, check_size
from marram.files.text import decode

_EXCEL = "{urn:schemas-microsoft-com:office:spreadsheet}"
_DECLARED = re.compile(rb"""(?:charset|encoding)\s*=\s*["']?([\w-]+)""", re.I)
_SAVE_AGAIN = "Open it in a spreadsheet program and save it as .xlsx or CSV."


def declared_encoding(data: bytes) -> str | None:
    """Return the encoding that markup declares, unless the bytes are valid UTF-8 anyway."""
    match = _DECLARED.search(data[:2000]) if data.lstrip()[:1] == b"<" else None
    if not match or match[1].lower().startswith(b"utf"):
        return None
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return match[1].decode()
    return None


def markup_grids(text: str, file: str) -> list[Grid] | None:
    """Return the tables in `text`, or None if it isn't markup."""
    head = text[:4000].lstrip().lower()
    if re.match(r"(mime-version|content-type|from):", head) and "multipart/" in head:
        return _html_grids("".join(_archived_pages(text, file)), file)
    if not re.match(
        r"<(\?xml|!|(html|head|body|table|meta|div|style|h\d|p|\w*:?workbook)\b)", head
    ):
        return None
    if "<!ENTITY" in text:
        cause = "The file declares XML entities, which a table has no need of."
        raise MarramError(cause, _SAVE_AGAIN, Place(file))
    if _EXCEL[1:-1] in head and "<html" not in head:
        return _excel_grids(text, file)
    return _html_grids(text, file)


def _archived_pages(text: str, file: str) -> Iterator[str]:
    for part in email.message_from_bytes(text.lstrip().encode()).walk():
        content = part.get_payload(decode=True)
        if part.get_content_type() == "text/html" and isinstance(content, bytes):
            page = decode(content, file=file, encoding=declared_encoding(content)).text
            yield re.sub(r"(?i)</(html|body)>", "", page)


def _parse(text: str, parser: Any, file: str) -> Any:
    try:
        root = etree.fromstring(text.strip().encode(), parser)
    except etree.XMLSyntaxError as error:
        cause = f"The markup is damaged: {error.msg}."
        raise MarramError(cause, _SAVE_AGAIN, Place(file, error.lineno)) from None
    if root is None or any(entry.level_name == "FATAL" for entry in parser.error_log):
        raise MarramError("The markup is damaged or empty.", _SAVE_AGAIN, Place(file))
    return root


def _html_grids(text: str, file: str) -> list[Grid]:
    root = _parse(text, etree.HTMLParser(encoding="utf-8", no_network=True), file)
    for line_break in root.iter("br"):
        line_break.tail = " " + (line_break.tail or "")
    tables = [table for table in root.iter("table") if table.find(".//table") is None]
    return [
        Grid(_html_rows(table, file), "an HTML table", f"table {number}")
        for number, table in enumerate(tables, 1)
    ]


def _html_rows(table: Any, file: str) -> Iterator[Row]:
    spanning: dict[int, tuple[int, str]] = {}  # column: the last row that it covers, and its text
    for number, row in enumerate(table.iter("tr"), 1):
        cells = {at: text for at, (last, text) in spanning.items() if last >= number}
        at = 0
        for cell in row.iter("td", "th"):
            while at in cells:
                at += 1
            cells[at] = " ".join("".join(cell.itertext()).split())
            spanning[at] = (number + _count(cell.get("rowspan"), 1) - 1, cells[at])
            at += min(_count(cell.get("colspan"), 1), MAX_COLUMNS) or 1
        yield number, _dense(cells, Place(file, number))


def _excel_grids(text: str, file: str) -> list[Grid]:
    parser = etree.XMLParser(encoding="utf-8", resolve_entities=False, no_network=True)
    return [
        Grid(_excel_rows(sheet, file), "an XML workbook", sheet.get(f"{_EXCEL}Name", "Sheet"))
        for sheet in _parse(text, parser, file).iter(f"{_EXCEL}Worksheet")
    ]


def _excel_rows(sheet: Any, file: str) -> Iterator[Row]:
    number = 0
    for row in sheet.iter(f"{_EXCEL}Row"):
        number = _count(row.get(f"{_EXCEL}Index"), number + 1)
        cells: dict[int, Cell] = {}
        at = 0
        for cell in row.iter(f"{_EXCEL}Cell"):
            at = _count(cell.get(f"{_EXCEL}Index"), at + 1)
            cells[at - 1] = _excel_value(cell.find(f"{_EXCEL}Data"))
            at += _count(cell.get(f"{_EXCEL}MergeAcross"), 0)
        yield number, _dense(cells, Place(file, number))


def _excel_value(data: Any) -> Cell:
    if data is None:
        return ""
    text, kind = "".join(data.itertext()), data.get(f"{_EXCEL}Type")
    if kind == "Boolean":
        return "TRUE" if text == "1" else "FALSE"
    if kind == "Number" and re.fullmatch(r"-?\d{1,30}(\.\d+)?([eE][-+]?\d\d?)?", text):
        return float(text)
    return text


def _count(attribute: str | None, default: int) -> int:
    return int(attribute) if attribute and re.fullmatch(r"[0-9]{1,9}", attribute) else default


def _dense(cells: dict[int, Any], place: Place) -> list[Cell]:
    width = max(cells, default=-1) + 1
    check_size(1, width, place)
    return [cells.get(at, "") for at in range(width)]
