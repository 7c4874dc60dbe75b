"""A register as a workbook again, with columns added and the user's own cells untouched."""

import io
import re
import zipfile
from collections.abc import Mapping, Sequence

from marram.files.register.columns import RESULT_PREFIX
from marram.files.register.reading import KNOWN
from marram.files.register.sheet_xml import Content, with_columns, with_rows
from marram.files.tables import heading_key
from marram.files.tables.error_cells import sheet_parts
from marram.files.tables.grid import Cell, Row
from marram.files.tables.quantities import split_quantity
from marram.files.tables.reader import file_grids
from marram.model.interval import Original

_ORDINARY_WORKBOOK = b"spreadsheetml.sheet.main+xml"  # not one with macros, or a template
_WHOLE_NUMBER = re.compile(r"0|-?[1-9][0-9]{0,10}")

Parts = dict[str, bytes]


def with_results(
    original: Original, widths: Mapping[str, float], rows: Mapping[int, Sequence[Content]]
) -> bytes:
    """Return the register with a column for each heading in `widths`, filled by line from `rows`.

    An .xlsx file keeps everything; any other gives its values. Earlier results are replaced.
    """
    parts = _unpacked(original.data) if original.data.startswith(b"PK") else {}
    if _ORDINARY_WORKBOOK in parts.get("[Content_Types].xml", b""):
        name, headings = sheet_parts(parts.__getitem__)[original.sheet or ""], _headings(original)
    else:
        parts, name, headings = _copied(original)
    earlier = {
        heading: column
        for column, heading in enumerate(headings, 1)
        if isinstance(heading, str) and heading.startswith(RESULT_PREFIX)
    }
    titled = {RESULT_PREFIX + heading: width for heading, width in widths.items()}
    parts[name] = with_columns(parts[name], original.heading_line, titled, rows, earlier)
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for part, content in parts.items():
            archive.writestr(zipfile.ZipInfo(part), content, zipfile.ZIP_DEFLATED, 3)
    return packed.getvalue()


def _unpacked(data: bytes) -> Parts:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def _headings(original: Original) -> Sequence[object]:
    from python_calamine import CalamineWorkbook

    book = CalamineWorkbook.from_filelike(io.BytesIO(original.data))
    sheet = book.get_sheet_by_name(original.sheet or "")
    return sheet.to_python(skip_empty_area=False, nrows=original.heading_line)[-1]


def _copied(original: Original) -> tuple[Parts, str, Sequence[Cell]]:
    """Return a workbook of the file's values, the register's part in it, and its headings."""
    from openpyxl import Workbook

    grids = file_grids(original.data, "", {heading_key(heading) for heading in KNOWN})[0]
    book = Workbook(write_only=True)
    book.properties.creator = "Marram"
    titles = []
    for grid in grids:
        sheet = book.create_sheet(
            re.sub(r"[\[\]:*?/\\\x00-\x1f]", " ", grid.name or "Register")[:31]
        )
        sheet.sheet_state = "hidden" if grid.hidden else "visible"
        titles.append(sheet.title)
    empty = io.BytesIO()
    book.save(empty)
    parts = _unpacked(empty.getvalue())
    dates = rb"<dcterms:(created|modified).*?</dcterms:\1>"
    parts["docProps/core.xml"] = re.sub(dates, b"", parts["docProps/core.xml"])
    names = sheet_parts(parts.__getitem__)
    own, headings = "", list[Cell]()
    for grid, title in zip(grids, titles, strict=True):
        rows = list(grid.rows)
        if grid.name == original.sheet and not own:
            own = names[title]
            headings = next(list(cells) for line, cells in rows if line == original.heading_line)
            rows = rows if grid.form == "a workbook" else _typed(rows, headings, original)
        parts[names[title]] = with_rows(parts[names[title]], rows)
    return parts, own, headings


def _typed(rows: list[Row], headings: Sequence[Cell], original: Original) -> list[Row]:
    """Make numbers of the text that is one. An id such as 0123 or 601.010 stays as typed."""
    figures = {n for n, text in enumerate(headings) if heading_key(str(text)) in original.figures}

    def typed(column: int, cell: Cell) -> Cell:
        if not isinstance(cell, str) or not cell:
            return cell
        if _WHOLE_NUMBER.fullmatch(cell):
            return float(cell)
        if column in figures and original.decimal and cell[0] not in "$€£¥":
            number, unit = split_quantity(cell.strip(), original.decimal) or (0.0, "text")
            return cell if unit else number
        return cell

    return [(line, [typed(*each) for each in enumerate(cells)]) for line, cells in rows]
