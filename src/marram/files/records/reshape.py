"""Tables laid out for the eye → one row for each job, with its machine and date in it."""

import re
from dataclasses import replace

import numpy as np

from marram.files.records import headings
from marram.files.records.columns import Columns, has_heading
from marram.files.records.content import holds_dates
from marram.files.records.mapping import RecordMapping
from marram.files.tables import Field, Sheet
from marram.files.tables.bulk import numbered, numbering
from marram.files.tables.grid import Cell, cell_text
from marram.files.tables.headings import is_figure
from marram.lifedata.data import Mask

_DITTO = re.compile(r"""-? ?["”〃] ?-?|''|,,|ditto|do\.|idem""", re.I)
_LABEL = re.compile(r"([^\W\d][\w .]{2,30}): +(?=\S)")  # as in "Component: SW pump 1"


def reshaped(sheet: Sheet) -> Sheet:
    """Return a table with its group rows, names given once and split dates made into columns."""
    if len(sheet.fields) < 3 or len(sheet) < 2:
        return sheet
    return _with_whole_dates(_with_names_repeated(_without_group_rows(sheet)))


def _is_blank(field: Field) -> Mask:
    return np.equal(np.array(field.distinct, object), "")[field.codes]


def _told(sheet: Sheet, fields: list[Field], how: str) -> Sheet:
    return replace(sheet, fields=tuple(fields), how=f"{sheet.how}, with {how}")


def _naming(sheet: Sheet, *roles: str) -> list[Field]:
    keys = headings.keys_of(*roles)
    return [field for field in sheet.fields if has_heading(field, keys)]


def _without_group_rows(sheet: Sheet) -> Sheet:
    """Turn rows that only name a machine, or a section of machines, into columns."""
    varying = [field for field in sheet.fields if len(field.distinct) > 1]
    first = [field for field in varying if field.text(0)]
    if len(varying) < 3 or len(first) != 1 or is_figure(first[0].distinct[first[0].codes[0]]):
        return sheet
    blanks = np.array([_is_blank(field) for field in varying])
    lone = (~blanks).sum(axis=0) == 1
    cells = {
        row: varying[blanks[:, row].argmin()].text(row) for row in np.flatnonzero(lone).tolist()
    }
    lone[[row for row, text in cells.items() if is_figure(text)]] = False
    outer = lone & np.append(lone[1:], False)
    labels = {
        match[1]
        for row in np.flatnonzero(lone & ~outer).tolist()
        if (match := _LABEL.match(cells[row]))
    }
    rest = sheet.only(~lone)
    kept = [field for field in rest.fields if any(map(cell_text, field.distinct))]
    is_named = bool(_naming(replace(rest, fields=tuple(kept)), "item"))
    inner = labels.pop() if len(labels) == 1 else "Section" if is_named else "Machine"
    for heading, rows in ((inner, lone & ~outer), ("Outer section", outer & outer[0])):
        if rows.any():
            names: list[Cell] = [
                "",
                *(_LABEL.sub("", cells[r], 1) for r in np.flatnonzero(rows).tolist()),
            ]
            seen = numbering()
            codes = numbered(seen, names)[np.cumsum(rows)]
            column = replace(first[0], heading=heading, distinct=list(seen), codes=codes)
            kept.append(column.only(~lone))
    skipped = {**sheet.skipped, "it only names the rows below it": sheet.lines[lone].tolist()}
    return _told(replace(rest, skipped=skipped), kept, f'the rows between jobs as "{inner}"')


def _with_names_repeated(sheet: Sheet) -> Sheet:
    """Fill in names that stand only on the first of their rows, or that a ditto mark repeats."""
    fields, filled = list(sheet.fields), []
    within = np.zeros(len(sheet), np.int64)  # a machine's name may come again on the next vessel
    gaps: list[Mask] = []
    columns = Columns(sheet, RecordMapping())
    vessels = columns.candidates("vessel")[:1]
    # A blank under "Unit" or "Component", beside the machine's name, may well mean none.
    naming = vessels + (columns.candidates("item") or columns.candidates("part"))[:1]
    for field in dict.fromkeys([*naming, *_naming(sheet, "vessel", "item", "part", "name")]):
        is_vessel, marks = field in vessels, np.zeros(len(sheet), bool)
        if len(field.distinct) < len(sheet):
            marks = field.each(lambda cell: bool(_DITTO.fullmatch(cell_text(cell))))
        blank = _is_blank(field)
        names = (within * len(field.distinct) + field.codes)[~blank & ~marks]
        is_once = field in naming and blank.mean() >= 0.2 and len(np.unique(names)) == len(names)
        gap = marks | (blank & (is_once or any((blank == other).all() for other in gaps)))
        if gap.any() and not gap[0]:
            above = np.maximum.accumulate(np.where(gap, 0, np.arange(len(sheet))))
            fields[fields.index(field)] = field = replace(field, codes=field.codes[above]).pruned()
            filled.append(f'"{field.heading}"')
            gaps.append(gap)
        if is_vessel:
            within = field.codes.astype(np.int64)
    if not filled:
        return sheet
    return _told(sheet, fields, f"each name under {' and '.join(filled)} carried down")


def _with_whole_dates(sheet: Sheet) -> Sheet:
    """Join columns for the year, the month and the day."""
    found = [[f for f in sheet.fields if has_heading(f, keys)] for keys in headings.DATE_PIECES]
    if any(len(fields) != 1 for fields in found) or any(map(holds_dates, sheet.fields)):
        return sheet
    pieces = [fields[0] for fields in found]
    seen = numbering()
    codes = numbered(seen, map(_date, *(piece.texts() for piece in pieces)))
    date = replace(pieces[0], heading="Date", distinct=list(seen), codes=codes)
    others = [field for field in sheet.fields if field not in pieces]
    names = ", ".join(f'"{piece.heading}"' for piece in pieces)
    return _told(sheet, [date, *others], f'{names} joined as "Date"')


def _date(year: str, month: str, day: str) -> str:
    if not (year or month or day):
        return ""
    year, month, day = (re.sub(r"[.,]0+$", "", piece) for piece in (year, month, day))
    year = f"20{year}" if len(year) == 2 else year
    return f"{year}-{month}-{day}" if month.isdigit() else f"{day} {month} {year}"
