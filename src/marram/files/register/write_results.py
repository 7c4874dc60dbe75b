"""A user's tables as a workbook again, with columns added and their own cells untouched."""

import io
import re
import zipfile
from collections.abc import Mapping, Sequence

from marram.files.register.package_xml import add_sheet, table_parts, widened_table
from marram.files.register.sheet_xml import Content, with_columns, with_rows
from marram.files.tables import heading_key
from marram.files.tables.error_cells import sheet_parts
from marram.files.tables.grid import Cell, Grid, Row
from marram.files.tables.headings import RESULT_PREFIX
from marram.files.tables.quantities import split_quantity
from marram.files.tables.reader import file_grids
from marram.model.interval import Original

_ORDINARY_WORKBOOK = b"spreadsheetml.sheet.main+xml"  # not one with macros, or a template
_WHOLE_NUMBER = re.compile(r"0|-?[1-9][0-9]{0,10}")

Parts = dict[str, bytes]
Results = Mapping[int, Sequence[Content]]  # by line
_Home = tuple[str, Sequence[object]]  # a table's part of the workbook, and its row of headings


def with_results(
    tables: Sequence[tuple[Original, Results]],
    widths: Mapping[str, float],
    sheets: Mapping[str, Sequence[Sequence[Content]]] | None = None,
) -> bytes:
    """Return the tables with a column for each heading in `widths`, and any further `sheets`.

    One .xlsx file keeps everything; any others give their values. Earlier results are replaced.
    """
    originals = [original for original, _ in tables]
    data = originals[0].data
    is_one_archive = data.startswith(b"PK") and all(each.data is data for each in originals)
    parts = _unpacked(data) if is_one_archive else {}
    if _ORDINARY_WORKBOOK in parts.get("[Content_Types].xml", b""):
        names = sheet_parts(parts.__getitem__)
        homes = list(
            zip((names[o.sheet or ""] for o in originals), _headings(originals), strict=True)
        )
    else:
        parts, homes = _copied(originals)
    titled = {RESULT_PREFIX + heading: width for heading, width in widths.items()}
    for (original, results), home in zip(tables, homes, strict=True):
        _fill(parts, home, original.heading_line, titled, results)
    for title, rows in (sheets or {}).items():
        add_sheet(parts, title, rows)
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for part, content in parts.items():
            archive.writestr(zipfile.ZipInfo(part), content, zipfile.ZIP_DEFLATED, 3)
    return packed.getvalue()


def _fill(
    parts: Parts, home: _Home, line: int, widths: Mapping[str, float], results: Results
) -> None:
    name, headings = home
    earlier = {
        heading: column
        for column, heading in enumerate(headings, 1)
        if isinstance(heading, str) and heading.startswith(RESULT_PREFIX)
    }
    if tables := table_parts(parts, name):  # in an Excel Table, no column may lose its heading
        widths = {**widths, **{heading: 0 for heading in earlier if heading not in widths}}
    parts[name], added = with_columns(parts[name], line, widths, results, earlier)
    for table in tables:
        parts[table] = widened_table(parts[table], line, added)


def _unpacked(data: bytes) -> Parts:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def _headings(originals: Sequence[Original]) -> list[Sequence[object]]:
    from python_calamine import CalamineWorkbook

    book = CalamineWorkbook.from_filelike(io.BytesIO(originals[0].data))
    sheets = ((book.get_sheet_by_name(o.sheet or ""), o.heading_line) for o in originals)
    return [sheet.to_python(skip_empty_area=False, nrows=line)[-1] for sheet, line in sheets]


def _copied(originals: Sequence[Original]) -> tuple[Parts, list[_Home]]:
    """Return a workbook of the files' values, and where each table is in it."""
    from openpyxl import Workbook

    grids: list[tuple[bytes, Grid]] = []
    for data, first in {original.data: original for original in originals}.items():
        known = {heading_key(heading) for heading in first.known}
        grids += [(data, grid) for grid in file_grids(data, "", known, first.encoding)[0]]
    book = Workbook(write_only=True)
    book.properties.creator = "Marram"
    titles = []
    for _, grid in grids:
        title = re.sub(r"[\[\]:*?/\\\x00-\x1f]", " ", grid.name or "Register")
        sheet = book.create_sheet(title[: 28 if title[:31] in titles else 31])
        sheet.sheet_state = "hidden" if grid.hidden else "visible"
        titles.append(sheet.title)
    empty = io.BytesIO()
    book.save(empty)
    parts = _unpacked(empty.getvalue())
    dates = rb"<dcterms:(created|modified).*?</dcterms:\1>"
    parts["docProps/core.xml"] = re.sub(dates, b"", parts["docProps/core.xml"])
    names = sheet_parts(parts.__getitem__)
    wanted = {(original.data, original.sheet): original for original in originals}
    homes: dict[Original, _Home] = {}
    for (data, grid), title in zip(grids, titles, strict=True):
        rows = list(grid.rows)
        if original := wanted.pop((data, grid.name), None):
            headings = next(cells for line, cells in rows if line == original.heading_line)
            homes[original] = names[title], headings
            rows = rows if grid.form == "a workbook" else _typed(rows, headings, original)
        parts[names[title]] = with_rows(
            parts[names[title]], rows, original.heading_line if original else 1
        )
    return parts, [homes[original] for original in originals]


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
