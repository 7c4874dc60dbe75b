"""The columns of a study's tables: which key each one gives, and what its cells mean."""

import math
import re
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from marram.errors import Fault, MarramError, Place
from marram.files.tables import Field, Sheet, decimal_mark
from marram.files.tables.clock import times_of_day
from marram.files.tables.column_units import (
    MONEY,
    currencies_in,
    heading_unit,
    quantity,
    split_heading,
    without_currency,
)
from marram.files.tables.dates import format_date, parse_dates
from marram.files.tables.grid import Cell, cell_text
from marram.files.tables.quantities import is_missing
from marram.files.yaml_reader import parse
from marram.schema.document import Items, Map
from marram.schema.kinds import Kind, ListOf, Scalar
from marram.schema.maps import SPELLINGS, Named, Record
from marram.schema.reading import Reading, Value
from marram.schema.sections import distributions
from marram.schema.sections.components import STRESS
from marram.schema.sections.jobs import PARTS, is_job_kind
from marram.units import HOURS, format_time_of_day
from marram.wording import quoted

_OF_TIME = re.compile(r"(?:[A-Z]{3}|[$€£¥])? ?(?:per |/).+")
_MOMENTS = ("date", "time_of_day")
_BY_ID = re.compile(r"^[\[{]|: ?\d{4}[-/.]|[^\d\s] ?: ")
_NUMBER_ALONE = re.compile(r"[-+]?[\d.]+(e[-+]?\d+)?")


@dataclass
class Column:
    """A column that gives the key at `path` of each row's entry."""

    field: Field
    path: tuple[str, ...]
    kind: Kind
    unit: str  # from the heading, for cells that have none
    currencies: list[str]  # named in the heading or cells
    decimal: str = "point"

    @cached_property
    def _texts(self) -> list[str]:
        return self.field.texts()

    @cached_property
    def holds_figures(self) -> bool:
        """Whether a cell is as a rule one figure."""
        is_several = self.kind is PARTS or isinstance(self.kind, ListOf)
        return self.kind.measure not in (None, "text", *_MOMENTS) and not is_several

    def fill(self, entry: Map, row: int, place: Place, reading: Reading) -> None:
        """Put this column's cell in the entry of `row`, unless it is blank."""
        if not (text := self._texts[row]):
            return
        place = replace(place, column=self.field.heading, path=place.path + self.path)
        try:
            raw = self._raw(text, self.field.distinct[self.field.codes[row]], place)
        except MarramError as error:
            reading.add(replace(error.faults[0], place=place))
            return
        *outer, last = self.path
        for key in outer:
            if key not in entry:
                entry.put(key, Map(), place)
            entry = entry[key]
            if not isinstance(entry, Map):
                break
        if not isinstance(entry, Map) or last in entry:
            cause = "Another cell in this row already gives this."
            reading.add(Fault(cause, "Leave one of them blank.", place))
        else:
            entry.put(last, raw, place)

    def _raw(self, text: str, cell: Cell, place: Place) -> Any:
        if not isinstance(self.kind, Scalar) and text[0] in "[{":
            if self.unit:
                cause = "The heading's unit can't be applied inside brackets."
                raise MarramError(cause, "Take the unit out of the heading, and into the cells.")
            return _as_yaml(text, place)
        listed = [item.strip() for item in re.split(r"[,\n]", text) if item.strip()]
        if isinstance(self.kind, ListOf):
            if self.kind.measure != "text" and _commas_in_doubt(text):
                raise MarramError(
                    f"The commas in {quoted(text)} could be inside numbers or between them.",
                    "Use a decimal point, no thousands separator, and a space after each comma.",
                )
            items = Items()
            for item in listed:
                items.put(self._with_unit(item), place)
            return items
        if self.kind is PARTS:
            return self._pairs([item if ":" in item else f"{item}: 1" for item in listed], place)
        if isinstance(self.kind, Named) and ":" in text:
            return self._pairs(listed, place)
        if not self.holds_figures:
            return self._with_unit(text)
        cell = cell.rstrip("$€£¥ ") or cell if isinstance(cell, str) else cell  # a number format
        return quantity(cell, self.kind.measure, self.unit, self.decimal)

    def _pairs(self, items: list[str], place: Place) -> Map:
        pairs = Map()
        for item in items:
            name, _, value = (part.strip() for part in item.rpartition(":"))
            if not name or name in pairs:
                remedy = 'Write each id once, like "seal: 1, gasket: 2".'
                raise MarramError(f"{quoted(item)} doesn't give a new id and its value.", remedy)
            pairs.put(name, self._with_unit(value), place)
        return pairs

    def _with_unit(self, text: str) -> str:
        return f"{text} {self.unit}" if self.unit and _NUMBER_ALONE.fullmatch(text) else text


def _commas_in_doubt(text: str) -> bool:
    tight = len(re.findall(r"\d,(?=\d)", text))
    return tight == 1 or 0 < tight < text.count(",") or bool(re.search(r"\d,0\d\d", text))


def _as_yaml(text: str, place: Place) -> Any:
    raw, faults = parse(text, place.file, place)
    if faults:
        raise MarramError(faults)
    return raw


def read_columns(sheet: Sheet, fields: list[Field], kind: Record, reading: Reading) -> list[Column]:
    """Return the columns whose headings are keys of `kind`, and record the others as faults."""
    columns = []
    for field in fields:
        if not field.heading.lower().startswith("notes") and any(field.texts()):
            heading = Value(field.heading, replace(field.place(), line=sheet.heading_line), reading)
            column = _column(field, kind, heading)
            try:
                if column and column.kind.measure in _MOMENTS:
                    columns.append(replace(column, field=_as_moments(field, column.kind)))
                elif column:
                    columns.append(column)
            except MarramError as error:
                for fault in error.faults:  # a question can't be put here
                    reading.add(Fault(fault.cause, fault.remedy, fault.place))
    figures = [column for column in columns if column.holds_figures]
    try:
        mark = decimal_mark(column.field for column in figures)
    except MarramError as error:
        for fault in error.faults:
            reading.add(fault)
        return [column for column in columns if not column.holds_figures]
    return [replace(column, decimal=mark) for column in columns]


def _as_moments(field: Field, kind: Kind) -> Field:
    """Return a column of dates, or of times of day, with its cells as a study would write them."""
    # A cell such as "dg1: 2026-03-01, dg2: 2026-05-01" is left to the study's reader.
    by_id = [isinstance(cell, str) and _BY_ID.search(cell) for cell in field.distinct]
    cells = ["" if is_map else cell for is_map, cell in zip(by_id, field.distinct, strict=True)]
    single, written = replace(field, distinct=cells), list(field.distinct)
    seconds = parse_dates(single) if kind.measure == "date" else times_of_day(single)
    for code, moment in dict(zip(field.codes.tolist(), seconds.tolist(), strict=True)).items():
        if by_id[code]:
            continue
        if math.isnan(moment) or is_missing(cell_text(cells[code])):
            written[code] = ""
        elif kind.measure == "date":
            written[code] = format_date(moment)[:10]
        else:
            written[code] = format_time_of_day(moment / 3600)
    return replace(field, distinct=written)


def _column(field: Field, kind: Record, heading: Value) -> Column | None:
    # "mtbf (years)" has a unit, and "parts.seal (large)" hasn't.
    (path, inner, keys), (name, unit) = _follow(field.heading, kind), split_heading(field.heading)
    if unit and (inner is None or (unit in HOURS and field.heading[-1] in ")]")):
        path, inner, keys = _follow(name, kind)
    else:
        unit = ""
    if inner is None:
        near = heading.reading.nearest(path[-1], keys)
        hint = f'Did you mean "{near}"?' if near else f"Use one of: {', '.join(keys)}."
        remedy = (
            f'{hint} To keep a column that Marram should ignore, begin its heading with "notes".'
        )
        heading.fail(f"There is no key {quoted(path[-1])}.", remedy)
        return None
    try:
        suited = heading_unit(unit, inner.measure if inner.measure != "text" else None, path[-1])
    except MarramError as error:
        # Any unit of time may stand, as in "wage/h": a cell that needs it is refused instead.
        if not _OF_TIME.fullmatch(suited := unit) and unit not in HOURS:
            heading.relay(error)
            return None
    currencies = []
    if inner.measure in MONEY:
        # Taken out now, so that "USD 1,5" helps to settle the decimal mark.
        cells = field.distinct
        currencies = currencies_in("\n".join([unit, *(c for c in cells if isinstance(c, str))]))
        bare = [without_currency(cell) if isinstance(cell, str) else cell for cell in cells]
        field = replace(field, distinct=bare)
    return Column(field, path, inner, suited, currencies)


def _follow(heading: str, start: Record) -> tuple[tuple[str, ...], Kind | None, list[str]]:
    """Return the keys that a heading names and their kind, or None and the keys possible."""
    path: list[str] = []
    kind: Kind = start
    words = [word.strip() for word in heading.split(".")]
    while words:
        if isinstance(kind, ListOf) and kind.kind is STRESS:  # a single value is a list of one
            kind = STRESS
        if isinstance(kind, Named):
            # Ids are as typed, and the last one may hold dots: parts.601.010.
            size = 1 if isinstance(kind.kind, Record) else len(words)
            key, words = ".".join(words[:size]), words[size:]
        else:
            key = "_".join(words.pop(0).lower().split())
            key = SPELLINGS.get(key, key)
        if is_job_kind(kind) and key in distributions.KEYS:
            path, kind = [*path, "takes"], distributions.DISTRIBUTION
        path.append(key)
        if (inner := kind.inner(key)) is None:
            if isinstance(kind, distributions.DistributionKind):
                return tuple(path), None, list(distributions.KEYS)
            return tuple(path), None, list(getattr(kind, "keys", start.keys))
        kind = inner
    if is_job_kind(kind):
        path, kind = [*path, "takes"], distributions.DISTRIBUTION
    return tuple(path), kind, []
