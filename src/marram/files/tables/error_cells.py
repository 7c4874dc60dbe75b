"""The cells of an .xlsx workbook that have no value, yet mustn't be taken for blanks."""

import html
import io
import posixpath
import re
import zipfile
from collections.abc import Callable, Iterator

from lxml import etree

_SIGN = re.compile(rb"""t=["']e["']|<(?:\w+:)?f[\s>/]""")
_CELL = re.compile(rb"<(?:\w+:)?c\s([^<>]*)(?<!/)>((?:(?!</?(?:\w+:)?c[\s>]).){0,9000})", re.S)
_REFERENCE = re.compile(rb"""\br=["']([A-Z]{1,3})(\d{1,7})["']""")
_TYPE = re.compile(rb"""\bt=["'](\w+)""")
_VALUE = re.compile(rb"<(?:\w+:)?v>([^<]+)")
_FORMULA = re.compile(rb"<(?:\w+:)?f(?:\s[^<>]*)?/?>([^<]*)")


def sheet_parts(read: Callable[[str], bytes]) -> dict[str, str]:
    """Return the part of the archive that holds each sheet. `read` gives a part's content."""

    def elements(part: str, tag: str) -> Iterator[dict[str, str]]:
        parser = etree.XMLParser(resolve_entities=False, no_network=True)
        for element in etree.fromstring(read(part), parser).iter(f"{{*}}{tag}"):
            yield {str(key).rpartition("}")[2]: str(text) for key, text in element.attrib.items()}

    links = elements("xl/_rels/workbook.xml.rels", "Relationship")
    targets = {link["Id"]: posixpath.join("/xl", link["Target"]) for link in links}
    return {
        sheet["name"]: posixpath.normpath(targets[sheet["id"]]).lstrip("/")
        for sheet in elements("xl/workbook.xml", "sheet")
    }


def part_readers(data: bytes) -> tuple[Callable[[str], bytes], Callable[[str], bytes]]:
    """Return what reads a part, and what reads a sheet. Another kind of workbook has neither."""
    archive = zipfile.ZipFile(io.BytesIO(data)) if data.startswith(b"PK") else None
    names = set(archive.namelist()) if archive else set()

    def part(name: str) -> bytes:
        return archive.read(name) if archive and name in names else b""

    try:
        sheets = sheet_parts(archive.read) if archive else {}
    except KeyError:
        sheets = {}
    return part, lambda name: part(sheets.get(name, ""))


def unvalued_cells(xml: bytes) -> Iterator[tuple[int, int, str]]:
    """Yield the row, column (both from 0) and text of each error and uncalculated formula."""
    end = 0
    while sign := _SIGN.search(xml, end):
        start = xml.rfind(b"<", 0, sign.start())  # of the cell's own tag, either way
        cell = _CELL.match(xml, max(start, 0))
        end = max(sign.end(), cell.end() if cell else 0)
        if cell and (at := cell_position(cell[1])) and (text := _text(cell[1], cell[2])):
            yield *at, html.unescape(text.decode(errors="replace"))


def cell_position(attributes: bytes) -> tuple[int, int] | None:
    """Return the row and column, both from 0, that a cell's attributes give."""
    if not (at := _REFERENCE.search(attributes)):
        return None
    return int(at[2]) - 1, sum((code - 64) * 26**n for n, code in enumerate(reversed(at[1]))) - 1


def _text(attributes: bytes, content: bytes) -> bytes | None:
    kind = found[1] if (found := _TYPE.search(attributes)) else b""
    value, formula = _VALUE.search(content), _FORMULA.search(content)
    if kind == b"e":
        return value[1] if value else b"#ERROR"
    # A formula of type "str" with no value has been calculated, and gave an empty text.
    return b"=" + formula[1] if formula and not value and kind != b"str" else None
