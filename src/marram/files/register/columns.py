"""Which key each column of a register gives, and what its cells mean."""

import re
import unicodedata
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import Any

from marram.errors import MarramError
from marram.files.tables import Field, Sheet, heading_key
from marram.files.tables.column_units import (
    BLANK,
    currencies_in,
    heading_unit,
    quantity,
    split_heading,
)
from marram.files.tables.grid import Cell, cell_text
from marram.files.tables.headings import RESULT_PREFIX, is_figure, split_unit
from marram.files.tables.periods import holds_units, parse_period, unit_of, with_units
from marram.hints import nearest
from marram.schema.kinds import ListOf, Measure
from marram.schema.sections.distributions import KEYS as DISTRIBUTION_KEYS
from marram.schema.sections.distributions import DistributionKind
from marram.schema.sections.intervals import HISTORY, INTERVAL_TASK
from marram.units import HOURS, format_duration
from marram.wording import first_few

Path = tuple[str, ...]

DISTRIBUTIONS = [
    name for name, key in INTERVAL_TASK.keys.items() if isinstance(key.kind, DistributionKind)
]

_PATHS: list[Path] = [
    *((key,) for key in INTERVAL_TASK.keys if key not in ("history", "notes")),
    *((name, key) for name in DISTRIBUTIONS for key in DISTRIBUTION_KEYS),
    *(("history", key) for key in HISTORY.keys),
]
HEADINGS: dict[str, Path] = {heading_key("".join(path)): path for path in _PATHS} | {
    "currentinterval": ("current",),
    "selectedinterval": ("selected",),
}

INTERVALS = (("current",), ("selected",), ("at_most",), ("renewed_every",))
_MOST_DAYS = 400  # a bare interval above it can only be hours

# Optional keys, whose absence nothing else would show, as registers often head them.
_OTHER_WORDS = {
    "at_most": r"(class|makers?|survey)(limit|interval|max.*)|(max|maximum)(interval)?|limit",
    "current": r"(present|existing|pms?|job|task)?(interval|frequency)|every",
    "finds": r"pod|(probabilityof)?detection(probability|rate)?",
    "defect_cost": r"repaircost",
}


@dataclass(frozen=True)
class Column:
    """A column that gives the key at `path` of each row's entry."""

    field: Field
    path: Path
    unit: str = ""  # from the heading, for cells that have none

    @cached_property
    def measure(self) -> Measure | None:
        kind = INTERVAL_TASK.at(self.path)
        return kind.measure if kind else None

    @cached_property
    def is_list(self) -> bool:
        """Whether a cell holds several figures."""
        return isinstance(INTERVAL_TASK.at(self.path), ListOf) and self.measure != "text"

    def cells(self, decimal: str | None) -> list[Any]:
        """Return each row's value as a study would write it, None if blank, or its Fault.

        With no `decimal` mark for the table, each cell must settle its own.
        """

        def convert(cell: Cell) -> Any:
            try:
                return self._value(cell, decimal)
            except MarramError as error:
                return error.faults[0]

        cells: list[Any] = self.field.each(convert, object).tolist()
        return cells

    def leaves_unit_open(self) -> bool:
        """Say whether it has bare figures of a kind that people often don't give in hours."""
        timed = self.measure in ("duration", "rate") and not self.path[-1].endswith("takes")
        return timed and not self.unit and any(is_figure(cell) for cell in self.field.distinct)

    @cached_property
    def _counts_by_calendar(self) -> bool:
        """Whether some of its intervals are in days or longer units."""
        periods = (parse_period(cell_text(cell)) for cell in self.field.distinct)
        return any(period and period.calendar for period in periods)

    def currencies(self) -> list[str]:
        """Return the currency that each row's cell names, or else the heading's."""

        def named(cell: Cell) -> str:
            return next(iter(currencies_in(f"{cell_text(cell)} {heading}")), "")

        heading = _name_and_unit(self.field.heading)[1]
        return list(self.field.each(named, object))

    def _value(self, cell: Cell, decimal: str | None) -> Any:
        text = cell_text(cell)
        if not text or (text.lower() in BLANK and self.path != ("name",)):
            return None
        if self.measure == "text":
            return text
        if text.startswith("="):
            remedy = "Open the file in a spreadsheet program and save it, or type the figure."
            raise MarramError("This formula hasn't been calculated.", remedy)
        if self.path in INTERVALS:
            return self._interval(cell, decimal)
        if not self.is_list:
            return quantity(cell, self.measure, self.unit, decimal)
        items = [quantity(item, self.measure, self.unit, decimal) for item in _split(cell, decimal)]
        if len({item[-1].isdigit() for item in items}) > 1:
            raise MarramError("Only some of the times have a unit.", "Give each its unit.")
        return items

    def _interval(self, cell: Cell, decimal: str | None) -> str:
        text = quantity(cell, self.measure, self.unit, decimal)
        count, _, unit = text.partition(" ")
        if not unit and is_figure(count) and self._counts_by_calendar:
            with suppress(ValueError):
                if 0 < float(count) <= _MOST_DAYS:
                    raise unit_wanted(count)
        # Outside a maintenance system, a small m may be minutes.
        if unit in (*HOURS, "m") or not (period := parse_period(cell_text(cell), decimal)):
            return text
        return format_duration(min(filter(None, period)))


def unit_wanted(count: str) -> MarramError:
    """Return the question about an interval that has no unit, and is unlikely to be hours."""
    return MarramError(
        f"Is {count} in hours, days or months? It has no unit.",
        f'Write it as "{count} months" or "{count} h", or give the heading a unit.',
    )


def _split(cell: Cell, decimal: str | None) -> list[Cell]:
    """Return the items of a list, whose separator must not be mistaken for part of a number."""
    if not isinstance(cell, str):
        return [cell]
    text = cell.strip("[] ")
    if re.search(r"[;\n]|,\s", text):
        items = re.split(r"[;\n]|,\s", text)
    elif decimal == "comma" and text.count(",") == 1:
        items = [text]
    elif re.search(r"\d,\d{3}(?![\d.])", text) or re.fullmatch(r"\d+,\d+[^,.]*", text):
        remedy = 'Separate the times by "; ", and write them without thousands marks.'
        raise MarramError(f'"{text[:60]}" could be one time or several.', remedy)
    else:
        items = text.split(",")
    return [item.strip() for item in items if item.strip()]


def with_row_of_units(sheet: Sheet) -> Sheet:
    """Move a row of units under the headings into them, lest the rest be read as hours."""
    keyed = {f: path for f in sheet.fields if (path := _path(_name_and_unit(f.heading)[0]))}
    first = {field: field.text(0).strip("()[] ") for field in keyed}
    units = {f: text for f, text in first.items() if text and Column(f, keyed[f]).measure != "text"}
    has_goal = any(text not in BLANK for f, text in first.items() if keyed[f] == ("goal",))
    if has_goal or not units or any(re.match(r"(?!1 ?/|0-1)\d", text) for text in units.values()):
        return sheet
    fields = tuple(
        replace(field, heading=f"{field.heading} ({units[field]})")
        if field in units and not _name_and_unit(field.heading)[1]
        else field
        for field in sheet.fields
    )
    return replace(sheet, fields=fields).only(sheet.lines != sheet.lines[0])


def with_unit_columns(sheet: Sheet) -> Sheet:
    """Move each column of units into the cells of the column that it speaks of."""
    fields = list(sheet.fields)
    for units in [f for f in fields if not _path(_name_and_unit(f.heading)[0]) and holds_units(f)]:
        bare = [
            column.field
            for column in read_columns(replace(sheet, fields=tuple(fields)))[0]
            if column.measure == "duration" and not column.unit and not column.is_list
            if any(map(is_figure, column.field.distinct))
        ]
        named = [f for f in bare if heading_key(units.heading).startswith(heading_key(f.heading))]
        beside = [f for f in bare if fields.index(f) == fields.index(units) - 1]
        if len(meant := named or beside or bare) > 1:
            raise MarramError(
                f"These units could be those of {first_few(f.heading for f in meant)}.",
                "Put the column straight after the one it is for, or give each heading a unit.",
                units.place(),
            )
        if meant:
            plain = [unit_of(cell_text(cell)) or cell for cell in units.distinct]
            fields[fields.index(meant[0])] = with_units(meant[0], replace(units, distinct=plain))
            fields.remove(units)
    return replace(sheet, fields=tuple(fields))


def _path(name: str) -> Path | None:
    # Two rows of headings give "current value" and "Cost planned".
    words = name.casefold().split()
    keys = (name, " ".join(words[::-1]), " ".join(words[:-1]) if words[-1:] == ["value"] else "")
    return next(filter(None, (HEADINGS.get(heading_key(key)) for key in keys)), None)


def read_columns(sheet: Sheet) -> tuple[list[Column], list[Field]]:
    """Return the columns that give keys, and the user's own."""
    columns, others, faults = [], [], []
    for field in sheet.fields:
        name, unit = _name_and_unit(field.heading)
        if (path := _path(name)) is None:
            others += [] if field.heading.startswith(RESULT_PREFIX) else [field]
            continue
        try:
            measure = Column(field, path).measure
            columns.append(Column(field, path, heading_unit(unit, measure, ".".join(path))))
        except MarramError as error:
            place = replace(field.place(), line=sheet.heading_line)
            faults.append(replace(error.faults[0], place=place))
    if faults:
        raise MarramError(faults)
    return columns, others


def _name_and_unit(heading: str) -> tuple[str, str]:
    heading = re.sub(r" #\d+$", "", unicodedata.normalize("NFKC", heading))
    if heading_key(heading) in HEADINGS:
        return heading, "%" * ("%" in heading) or "".join(re.findall("[$€£¥]", heading))
    return split_heading(heading)


@cache
def probably_meant(heading: str) -> str | None:
    """Return the key that an unknown heading resembles, if any."""
    word = heading_key(split_unit(heading)[0])[:60]
    close = [near] if (near := nearest(word, HEADINGS)) else []
    close += [key for key in HEADINGS if len(key) > 4 and word.startswith(key)]
    if close:
        return ".".join(HEADINGS[close[0]])
    return next((key for key, others in _OTHER_WORDS.items() if re.fullmatch(others, word)), None)
