"""Units that an .xlsx cell shows through its number format, as 6 shows as "6 months"."""

import re
from collections.abc import Iterator, Mapping

from lxml import etree

from marram.files.tables.error_cells import cell_position
from marram.files.tables.periods import unit_of

_LITERAL = re.compile(r'"([^"]*)"|\\(.)')
_STYLED_CELL = re.compile(rb"""<(?:\w+:)?c(\s(?:[^<>]*\s)?s=["'](\d+)["'][^<>]*)>""")


def formatted_units(xml: bytes, units: Mapping[int, str]) -> Iterator[tuple[int, int, str]]:
    """Yield the row, column (both from 0) and unit of time of each cell whose format has one."""
    for cell in _STYLED_CELL.finditer(xml if units else b""):
        if (unit := units.get(int(cell[2]))) and (at := cell_position(cell[1])):
            yield *at, unit


def units_by_style(styles: bytes) -> dict[int, str]:
    if not styles:
        return {}
    root = etree.fromstring(styles, etree.XMLParser(resolve_entities=False, no_network=True))
    units = {}
    for each in root.iterfind("{*}numFmts/{*}numFmt"):
        code = each.get("formatCode", "").partition(";")[0]
        words = "".join(quoted or escaped for quoted, escaped in _LITERAL.findall(code)).strip()
        if words != "m" and unit_of(words):  # which may be metres or millions
            units[each.get("numFmtId")] = words
    formats = (style.get("numFmtId") for style in root.iterfind("{*}cellXfs/{*}xf"))
    return {style: units[number] for style, number in enumerate(formats) if number in units}
