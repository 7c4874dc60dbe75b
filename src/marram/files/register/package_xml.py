"""Changes to the parts of an .xlsx file that lie outside a worksheet's own cells."""

import posixpath
import re
from collections.abc import Mapping, Sequence

from lxml import etree
from openpyxl.utils import get_column_letter, range_boundaries

from marram.files.register.sheet_xml import Content, with_rows
from marram.files.tables.error_cells import sheet_parts

_MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
_LINKS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_SHEET_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.worksheet+xml"
_EMPTY_SHEET = (
    f'<worksheet xmlns="{_MAIN}"><sheetViews><sheetView workbookViewId="0"><pane ySplit="1" '
    'topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>'
    "<sheetData/></worksheet>"
).encode()


def table_parts(parts: Mapping[str, bytes], sheet: str) -> list[str]:
    """Return the parts that hold the Excel Tables of the worksheet in part `sheet`."""
    folder, name = posixpath.split(sheet)
    links = parts.get(f"{folder}/_rels/{name}.rels")
    found = (
        posixpath.normpath(posixpath.join(f"/{folder}", link.get("Target", ""))).lstrip("/")
        for link in (_parsed(links) if links else ())
        if link.get("Type", "").endswith("/table")
    )
    return [part for part in found if part in parts]


def widened_table(xml: bytes, heading_line: int, added: Mapping[int, str]) -> bytes:
    """Return an Excel Table that takes in the columns beside it, so that sorting moves them too."""
    table = _parsed(xml)
    _, top, right, _ = range_boundaries(table.get("ref", "A1:A1"))
    columns = table.find("{*}tableColumns")
    if columns is None or top != heading_line or not added or right != min(added) - 1:
        return xml
    first_id = 1 + max(int(column.get("id", 0)) for column in columns)
    for number, heading in enumerate(added.values(), first_id):
        etree.SubElement(columns, columns[0].tag, id=str(number), name=heading)
    columns.set("count", str(len(columns)))
    for element in (table, *table.iter("{*}autoFilter", "{*}sortState")):
        ref = re.sub(r"(?<=:)[A-Z]+", get_column_letter(max(added)), element.get("ref", ""))
        element.set("ref", ref)
    return _written(table)


def add_sheet(parts: dict[str, bytes], title: str, rows: Sequence[Sequence[Content]]) -> None:
    """Put a sheet of values last in a workbook, or in the place of one with that title."""
    if (name := sheet_parts(parts.__getitem__).get(title)) is None:
        book = _parsed(parts["xl/workbook.xml"])
        sheets = next(book.iter("{*}sheets"))
        number = 1 + max(int(sheet.get("sheetId", 0)) for sheet in sheets)
        name, link = f"xl/worksheets/marram{number}.xml", f"marram{number}"
        attributes = {"name": title, "sheetId": str(number), f"{{{_LINKS}}}id": link}
        etree.SubElement(sheets, sheets[0].tag, attributes)
        parts["xl/workbook.xml"] = _written(book)
        _enter(
            parts, "[Content_Types].xml", "Override", PartName=f"/{name}", ContentType=_SHEET_TYPE
        )
        target = {"Id": link, "Type": f"{_LINKS}/worksheet", "Target": name.removeprefix("xl/")}
        _enter(parts, "xl/_rels/workbook.xml.rels", "Relationship", **target)
    parts[name] = with_rows(_EMPTY_SHEET, list(enumerate(rows, 1)))


def _enter(parts: dict[str, bytes], part: str, tag: str, **attributes: str) -> None:
    root = _parsed(parts[part])
    etree.SubElement(root, etree.QName(etree.QName(root).namespace, tag), attributes)
    parts[part] = _written(root)


def _parsed(xml: bytes) -> etree._Element:
    return etree.fromstring(xml, etree.XMLParser(resolve_entities=False, no_network=True))


def _written(root: etree._Element) -> bytes:
    return bytes(etree.tostring(root, xml_declaration=True, encoding="UTF-8", standalone=True))
