"""Open the files of a review, and tell the job lists from the histories."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import PurePath

import numpy as np

from marram.errors import MarramError, Place
from marram.files.records import headings
from marram.files.records.columns import Columns, has_heading
from marram.files.records.content import holds_dates, share_of
from marram.files.records.job_words import MACHINES, plain
from marram.files.records.mapping import RecordMapping
from marram.files.records.read import File
from marram.files.records.reshape import reshaped
from marram.files.records.rows import Names
from marram.files.records.sisters import split_code
from marram.files.tables import Field, Sheet, read_tables
from marram.files.tables.periods import parse_period
from marram.wording import first_few

CHANGES_SHEET = "Marram changes"
_KNOWN = headings.KNOWN.union(
    *(keys for ranks in headings.REVIEW_HEADINGS.values() for keys in ranks)
)
_CODES = headings.keys_of("item", "part", "order")
_NO_MAPPING = RecordMapping()


def known_headings(mapping: RecordMapping) -> frozenset[str]:
    """Return the headings by which a table's heading row is found."""
    return _KNOWN.union(*mapping.columns.values())


def open_tables(path: File, mapping: RecordMapping) -> list[Sheet]:
    """Return the sheets of a file that list jobs or critical machines, or the one named."""
    known = known_headings(mapping)
    wanted = None if mapping.sheet in (None, "all") else [str(mapping.sheet)]
    tables = read_tables(path, known=known, sheets=wanted, encoding=mapping.encoding)
    tables = [reshaped(table) for table in tables if len(table) and table.name != CHANGES_SHEET]
    found = [t for t in tables if is_job_list(t, mapping) or is_history(t, mapping)]
    found += [
        t for t in tables if t not in found and Columns(t, _NO_MAPPING).candidates("critical")
    ]
    if not found:
        columns = first_few(field.heading for table in tables[:1] for field in table.fields)
        raise MarramError(
            f"No column holds the intervals of jobs or the dates when they were done: {columns}."
            if tables
            else "The file has no rows of data.",
            "Give a job list or a history. A table of lives is for marram fit. To name a column, "
            'use --column "interval=HEADING" or --column "date=HEADING".',
            tables[0].place() if tables else Place(str(path)),
        )
    if others := first_few(f'"{table.name}"' for table in tables if table not in found):
        found[0] = replace(found[0], how=f"{found[0].how} (not read: {others})")
    return found


def own_mapping(sheet: Sheet, mapping: RecordMapping) -> RecordMapping:
    """Return a mapping without the headings that belong to other tables."""
    columns = {
        role: tuple(heading for heading in some if sheet.find(heading))
        for role, some in mapping.columns.items()
    }
    kept = {role: some for role, some in columns.items() if some or not mapping.columns[role]}
    return replace(mapping, columns=kept, by=None)


def check_headings(sheets: Sequence[Sheet], mapping: RecordMapping) -> None:
    """Refuse a heading in the mapping that no table has."""
    for role, some in mapping.columns.items():
        for heading in some if role != "unused" else ():
            if not any(sheet.find(heading) for sheet in sheets):
                fields = {field.heading: field for sheet in sheets for field in sheet.fields}
                Columns(replace(sheets[0], fields=(*fields.values(),)), _NO_MAPPING).named(
                    heading, role
                )


def holds_periods(field: Field) -> bool:
    """Say whether a column holds intervals. Codes such as M12 would too, but for their heading."""
    is_code = has_heading(field, _CODES) or len(field.distinct) > max(len(field.codes) / 2, 30)
    return not is_code and share_of(field, parse_period) > 0.6


def is_job_list(sheet: Sheet, mapping: RecordMapping) -> bool:
    """Say whether each row is a job that comes round, rather than one occasion of it."""
    columns = Columns(sheet, own_mapping(sheet, mapping))
    dates = [f for f in columns.candidates("date") if not has_heading(f, headings.PLANNED_DATES)]
    if not dates and (columns.candidates("last_done") or columns.candidates("last_counter")):
        return True
    planned = columns.candidates("due") + columns.candidates("last_done")
    dates = dates or [f for f in columns.free() if f not in planned and holds_dates(f)]
    if not columns.candidates("interval") and (
        dates or not any(map(holds_periods, columns.free()))
    ):
        return False
    if not dates:
        return True
    # A history may show each job's interval too, but has the same job again and again.
    roles = ("vessel", "item", "part", "job", "text")
    naming = [field for role in roles for field in columns.candidates(role)[:1]]
    return len(np.unique(Names({}).labels(naming, len(sheet)))) > 0.8 * len(sheet)


def is_history(sheet: Sheet, mapping: RecordMapping) -> bool:
    columns = Columns(sheet, own_mapping(sheet, mapping))
    return len(sheet.fields) > 1 and bool(
        columns.candidates("date") or sum(map(holds_dates, sheet.fields))
    )


def table_name(sheet: Sheet, sheets: Sequence[Sheet]) -> str:
    """Return the sheet's name if its workbook has others among `sheets`, or else the file's."""
    has_others = any(other.file == sheet.file and other is not sheet for other in sheets)
    return sheet.name if sheet.name and has_others else PurePath(sheet.file).stem


def with_machines_named(sheets: Sequence[Sheet], mapping: RecordMapping) -> list[Sheet]:
    """Where each table is one machine's, give it a column with the table's name."""
    found = []
    for sheet in sheets:
        columns, name = Columns(sheet, own_mapping(sheet, mapping)), table_name(sheet, sheets)
        is_machine = MACHINES.search(plain(name)) or split_code(name)[0]
        is_nameless = not columns.candidates("item") and "item" not in mapping.columns
        if is_nameless and len(sheets) > 1 and (is_machine or not columns.candidates("part")):
            codes = np.zeros(len(sheet), np.int32)
            column = replace(sheet.fields[0], heading="Machine", distinct=[name], codes=codes)
            how = f'{sheet.how}, with its name as "Machine"'
            sheet = replace(sheet, fields=(*sheet.fields, column), how=how)
        found.append(sheet)
    return found
