"""The intervals of a job list: in words, with a column of units, or in a column for each clock."""

import re
from collections import Counter

import numpy as np

from marram.files.records.content import holds_flags, holds_numbers, rough_number, share_of
from marram.files.records.job_words import pattern, plain
from marram.files.records.prompts import ask
from marram.files.records.source import Source
from marram.files.review.tables import holds_periods
from marram.files.tables import Field
from marram.files.tables.grid import Cell, cell_text
from marram.files.tables.headings import UNIT_HOURS
from marram.files.tables.periods import Period, holds_units, parse_period, with_unit, with_units
from marram.files.tables.quantities import is_missing
from marram.wording import counted, first_few, name_key, quoted

_MOST_MONTHS = 120
_BARE = re.compile(r"[\d.,' ]*\d")
_UNITS = {unit: unit for unit in ("hours", "days", "weeks", "months", "years")} | {
    f"months up to {_MOST_MONTHS}, and running hours above": "by-size"
}
_OTHER_TIMES = pattern("window, toleran*, warn*, grace, notice, lead, overdue, remain*, due, last")


def find_intervals(source: Source) -> Field | None:
    """Give the columns of intervals their role, or ask. Return any column of their units."""
    headed = source.candidates("interval")
    bare = [field for field in headed if _bare_cells(field) and field.unit not in UNIT_HOURS]
    fields = list(source.sheet.fields)
    after = [fields[at + 1] for field in bare if (at := fields.index(field)) + 1 < len(fields)]
    named = [f for f in after if holds_periods(f) and not share_of(f, re.compile(r"\d").search)]
    others = [field for field in fields if bare and not holds_flags(field)]  # Y may mean yes
    units = next(iter([f for f in after + others if holds_units(f)] + named), None)
    source.set_apart += [units] if units else []
    found = [field for field in headed if field is not units]
    if "interval" not in source.given:
        others = [f for f in source.free() if f not in found and holds_periods(f)]
        others = [f for f in others if not _OTHER_TIMES.search(plain(f.heading))]
        if len(others) == 1 and not found:
            found = others
        elif not found:
            among = others or [field for field in source.free() if holds_numbers(field)]
            cause = "No heading says which column holds each job's interval."
            raise source.which("interval", cause, among, likeliest=next(iter(among), None))
        elif others:
            own = [field.heading for field in found]
            raise ask(
                "These are times too. Is a job also due at them, whichever comes first?",
                others[0].place(),
                {
                    "yes": {"columns": {"interval": [*own, others[0].heading]}},
                    "no": {"columns": {"unused": [others[0].heading]}},
                },
            )
    source.used["interval"] = found
    return units


def read_intervals(source: Source, units: Field | None) -> tuple[list[Period], list[str]]:
    """Return each row's interval, and how it is written."""
    periods, written = [Period()] * len(source.sheet), [""] * len(source.sheet)
    unread: Counter[str] = Counter()
    for column in source.used["interval"]:
        if units and column.unit not in UNIT_HOURS:
            column = with_units(column, units)
        texts = [_with_its_unit(cell, column, source) for cell in column.distinct]
        parsed = [parse_period(text, source.mapping.decimal) for text in texts]
        for row, code in enumerate(column.codes.tolist()):
            if texts[code]:
                written[row] = " / ".join(filter(None, [written[row], texts[code]]))
                if period := parsed[code]:
                    periods[row] = periods[row].with_other(period)
                else:
                    unread[texts[code]] += 1
    if unread:
        spellings = first_few((quoted(text) for text, _ in unread.most_common()), 6)
        source.warn(
            f"No fixed time can be read in {spellings} ({counted(unread.total(), 'job')}), so it "
            'is left as it is. To give one a length, add such as --set "names.Dry dock=30 months".'
        )
    if units:
        source.note(f'The unit of each interval is under "{units.heading}".')
    return periods, written


def _bare_cells(field: Field) -> list[Cell]:
    return [c for c in field.distinct if _BARE.fullmatch(cell_text(c)) and rough_number(c) > 0]


def _with_its_unit(cell: Cell, column: Field, source: Source) -> str:
    text = cell_text(cell)
    text = source.mapping.names.get(name_key(text), text)
    if is_missing(text) or (text[:1] == "0" and rough_number(text) == 0):
        return ""
    if not _BARE.fullmatch(text):
        return text
    unit = column.unit if column.unit in UNIT_HOURS else source.mapping.interval_unit
    if unit is None:
        sizes = np.array([rough_number(each) for each in _bare_cells(column)])
        are_days = np.isin(sizes, (1, 7, 14, 30, 60, 90, 180, 182, 360, 365, 730, 1825))
        is_small = sizes <= _MOST_MONTHS
        likeliest = "days" if are_days.mean() > 0.7 and not is_small.all() else "by-size"
        likeliest = "months" if is_small.all() else "hours" if not is_small.any() else likeliest
        some = ", ".join(map(cell_text, _bare_cells(column)[:4]))
        raise ask(
            f"In what unit are intervals such as {some}?",
            column.place(column.first_row(column.distinct.index(cell))),
            {label: {"interval_unit": value} for label, value in _UNITS.items()},
            "Or write each with its unit.",
            list(_UNITS.values()).index(likeliest),
        )
    if unit == "by-size":
        unit = "months" if rough_number(cell) <= _MOST_MONTHS else "hours"
    return with_unit(cell, unit)
