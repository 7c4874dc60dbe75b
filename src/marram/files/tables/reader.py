"""Open a file, tell its form from its first bytes, and return its tables."""

import hashlib
import re
from collections.abc import Collection, Iterable
from dataclasses import replace
from os import PathLike
from pathlib import Path

from marram.errors import Fault, MarramError, Place
from marram.files.questions import Choice, Question
from marram.files.tables.assemble import assemble
from marram.files.tables.delimited import text_grid
from marram.files.tables.grid import MAX_FILE_BYTES, Grid
from marram.files.tables.headings import count_known, heading_key
from marram.files.tables.markup import declared_encoding, markup_grids
from marram.files.tables.sheet import Sheet
from marram.files.tables.workbook import workbook_grids
from marram.files.text import decode, read_bytes
from marram.wording import first_few

_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_CODE_PAGES = {
    "Greek": "cp1253",
    "Cyrillic": "cp1251",
    "Central European": "cp1250",
    "Japanese": "cp932",
    "Chinese": "gb18030",
    "Korean": "cp949",
    "Western": "cp1252",
}


def read_tables(
    path: str | PathLike[str],
    *,
    known: Iterable[str] = (),
    sheets: Iterable[str] | None = None,
    encoding: str | None = None,
    file: str | None = None,
) -> list[Sheet]:
    """Return every table in a file that isn't empty or hidden.

    `known` headings help to tell the row of headings from titles. `sheets` limits a workbook to
    the sheets of those names. `file` is the name to use in messages.
    """
    file = file or str(path)
    keys = {heading_key(heading) for heading in known} - {""}
    data = read_bytes(Path(path), limit=MAX_FILE_BYTES, file=file)
    grids, saved_as, doubts = file_grids(data, file, keys, encoding)
    checksum = hashlib.sha256(data).hexdigest()
    del data
    if sheets is None:
        grids = [grid for grid in grids if not grid.hidden]
    else:
        wanted = {heading_key(name) for name in sheets}
        grids = [grid for grid in grids if grid.name is None or heading_key(grid.name) in wanted]
    tables = (assemble(grid, file, grid.form + saved_as, keys) for grid in grids)
    return [
        replace(table, doubts=doubts, checksum=checksum) for table in tables if table is not None
    ]


def read_table(
    path: str | PathLike[str],
    *,
    known: Iterable[str] = (),
    sheet: str | None = None,
    encoding: str | None = None,
    file: str | None = None,
) -> Sheet:
    """Return a file's one table: the `sheet` named, or the only one with `known` headings."""
    keys = {heading_key(heading) for heading in known} - {""}
    place = Place(file or str(path))
    names = None if sheet is None else [sheet]
    tables = read_tables(path, known=keys, sheets=names, encoding=encoding, file=file)
    if not tables and sheet is not None:
        others = read_tables(path, known=keys, encoding=encoding, file=file)
        raise MarramError([_which_sheet(f'There is no table in a sheet "{sheet}".', others, place)])
    tables = [table for table in tables if len(table)]
    if not tables:
        raise MarramError("The file has no rows of data.", "Export or save it again.", place)
    likely = _likeliest(tables, keys)
    if len(likely) > 1:
        raise MarramError([_which_sheet("Several sheets could be the one meant.", likely, place)])
    others_named = first_few(f'"{table.name}"' for table in tables if table is not likely[0])
    return replace(
        likely[0], how=likely[0].how + f" (not read: {others_named})" * (len(tables) > 1)
    )


def _likeliest(tables: list[Sheet], keys: Collection[str]) -> list[Sheet]:
    hits = [count_known([field.heading for field in table.fields], keys) for table in tables]
    enough = min(max(hits), 2)
    likely = [table for table, count in zip(tables, hits, strict=True) if count >= enough]
    return [table for table in likely if len(table.fields) > 1] or likely


def _which_sheet(cause: str, tables: list[Sheet], place: Place) -> Question:
    choices = tuple(Choice(f"{t.name} ({len(t):,} rows)", {"sheet": t.name}) for t in tables)
    remedy = f"Name one of: {first_few(table.name for table in tables)}."
    return Question(cause, remedy, place, choices)


def file_grids(
    data: bytes, file: str, keys: Collection[str], encoding: str | None = None
) -> tuple[list[Grid], str, tuple[Fault, ...]]:
    """Return a file's cells as they stand, words on its encoding, and any doubt about that."""
    if data.startswith(_WORKBOOK_MARKS):
        return workbook_grids(data, file), "", ()
    if data.startswith(b"%PDF"):
        raise MarramError("This is a PDF file.", "Export the table as CSV or .xlsx.", Place(file))
    decoded = decode(data, file=file, encoding=encoding or declared_encoding(data))
    if decoded.doubtful and _has_greek_headings(data, keys):
        decoded = decode(data, file=file, encoding="cp1253")
    grids = markup_grids(decoded.text, file)
    if grids is None:
        grids = [text_grid(decoded.text, file, keys)]
    doubt = Question(
        decoded.doubt,
        "If so, save the file as UTF-8.",
        Place(file),
        tuple(Choice(name, {"encoding": page}) for name, page in _CODE_PAGES.items()),
    )
    return grids, f" in {decoded.encoding}", (doubt,) if decoded.doubtful else ()


def _has_greek_headings(data: bytes, keys: Collection[str]) -> bool:
    cells = re.split(r'[,;\t|"<>\r\n]', data[:20_000].decode("cp1253", "replace"))
    return count_known([cell for cell in cells if not cell.isascii()], keys) > 1
