"""The sheets of xlsx, xls and ods workbooks."""

import datetime as dt
import io
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from marram.errors import MarramError, Place
from marram.files.tables.error_cells import part_readers, unvalued_cells
from marram.files.tables.grid import MAX_WORKBOOK_CELLS, Cell, Grid, Row, check_size
from marram.files.tables.number_formats import formatted_units, units_by_style
from marram.files.tables.periods import with_unit
from marram.files.tables.zip_limits import check_packed


def workbook_grids(data: bytes, file: str) -> list[Grid]:
    """Return each worksheet, to be read only when its rows are asked for."""
    with _refusing_damage(Place(file)):
        if data.startswith(b"PK"):
            check_packed(data, Place(file))
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        read_part, read_sheet = part_readers(data)
        units = units_by_style(read_part("xl/styles.xml"))
    return [
        Grid(
            _rows(book, read_sheet, units, sheet.name, file),
            "a workbook",
            sheet.name,
            hidden=sheet.visible != SheetVisibleEnum.Visible,
        )
        for sheet in book.sheets_metadata
        if sheet.typ == SheetTypeEnum.WorkSheet
    ]


@contextmanager
def _refusing_damage(place: Place) -> Iterator[None]:
    try:
        yield
    except (MarramError, KeyboardInterrupt, SystemExit, GeneratorExit):
        raise
    except BaseException as error:  # a panic in the Rust reader isn't an Exception
        raise MarramError(
            f"The workbook can't be read ({error}). It may be damaged or have a password.",
            "Open it in a spreadsheet program and save it again as .xlsx or CSV.",
            place,
        ) from None


def _rows(
    book: CalamineWorkbook,
    read_sheet: Callable[[str], bytes],
    units: dict[int, str],
    name: str,
    file: str,
) -> Iterator[Row]:
    place = Place(file, sheet=name)
    with _refusing_damage(place):
        sheet = book.get_sheet_by_name(name)
        if sheet.start is None:
            return
        top, left = sheet.start
        check_size(sheet.height, sheet.width, place, MAX_WORKBOOK_CELLS)
        rows: list[list[Any]] = sheet.to_python()
        xml = read_sheet(name)
        # The library gives these as blanks, which would silently drop an input.
        for line, column, text in unvalued_cells(xml):
            if 0 <= line - top < len(rows) and column >= left:
                row = rows[line - top]
                row += [""] * (column - left + 1 - len(row))
                row[column - left] = text
        for line, column, unit in formatted_units(xml, units):
            if 0 <= line - top < len(rows) and 0 <= column - left < sheet.width:
                row = rows[line - top]
                if type(row[column - left]) in (int, float):
                    row[column - left] = with_unit(row[column - left], unit)
        del xml
        # A cell merged downwards speaks for every row that it covers.
        for (first, column), (last, _) in sheet.merged_cell_ranges or ():
            if 0 <= first - top < len(rows) and 0 <= column - left < sheet.width:
                for row in rows[first - top + 1 : last - top + 1]:
                    row[column - left] = rows[first - top][column - left]
    for number, row in enumerate(rows, top + 1):
        yield number, [value if type(value) in (str, float) else _cell(value) for value in row]


def _cell(value: Any) -> Cell:
    if isinstance(value, bool):
        return "TRUE" if value else "FALSE"
    if isinstance(value, int):
        return float(value)
    if isinstance(value, dt.timedelta):
        minutes, seconds = divmod(round(abs(value.total_seconds())), 60)
        return f"{'-' * (value.days < 0)}{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    if isinstance(value, dt.datetime):
        return (value + dt.timedelta(seconds=0.5)).isoformat(" ", "seconds")
    return str(value)
