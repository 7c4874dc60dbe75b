"""The columns of a study's tables: which key each one gives, and what its cells mean."""

import re
from dataclasses import dataclass, replace
from typing import Any

from marram.errors import Fault, MarramError, Place
from marram.files.study import distributions
from marram.files.study.document import Items, Map
from marram.files.study.jobs import JOB, PARTS
from marram.files.study.maps import SPELLINGS, Named, Record
from marram.files.study.parsing import parse
from marram.files.study.reading import Reading, Value
from marram.files.study.values import Kind, ListOf, Scalar
from marram.files.tables import Field, Sheet, decimal_mark, values
from marram.units import HOURS
from marram.wording import quoted

_NUMBER_ALONE = re.compile(r"[-+]?[\d.]+(e[-+]?\d+)?")
_CURRENCY = re.compile(r"(?<![A-Za-z/])(?!MIO|MIL|MLN|MRD|PER|DAY)[A-Z]{3}(?![A-Za-z])|[$€£¥]")
_MONEY_KEYS = ("price", "cost", "wage", "retainer")
_PER_TIME = re.compile(r"(?:[A-Z]{3}|[$€£¥])? ?((?:per |/).+)")


@dataclass
class Column:
    """A column that gives the key at `path` of each row's entry."""

    field: Field
    path: tuple[str, ...]
    kind: Kind
    unit: str  # from the heading, for cells that have none
    cells: list[str]
    currencies: tuple[str, ...] = ()  # named in the heading or cells

    def fill(self, entry: Map, row: int, place: Place, reading: Reading) -> None:
        """Put this column's cell in the entry of `row`, unless it is blank."""
        if not (text := self.cells[row]):
            return
        place = replace(place, column=self.field.heading, path=place.path + self.path)
        try:
            raw = self._raw(text, place)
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

    def _raw(self, text: str, place: Place) -> Any:
        if not isinstance(self.kind, Scalar) and text[0] in "[{":
            if self.unit:
                cause = "The heading's unit can't be applied inside brackets."
                raise MarramError(cause, "Take the unit out of the heading, and into the cells.")
            return _as_yaml(text, place)
        listed = [item.strip() for item in re.split(r"[,\n]", text) if item.strip()]
        if isinstance(self.kind, ListOf):
            if _holds_figures(self.kind.kind) and _commas_in_doubt(text):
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
        return self._with_unit(text)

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
        if not field.heading.lower().startswith("notes") and any(cells := field.texts()):
            heading = Value(field.heading, replace(field.place(), line=sheet.heading_line), reading)
            if column := _column(field, cells, kind, heading):
                columns.append(column)
    figures = [column for column in columns if _holds_figures(column.kind)]
    sums = [column for column in figures if column.path[-1] in _MONEY_KEYS]
    for column in sums:
        _take_currencies(column)
    try:
        mark = decimal_mark(column.field for column in figures)
    except MarramError as error:
        for fault in error.faults:
            reading.add(fault)
        return [column for column in columns if column not in figures]
    for column in figures:
        pairs = zip(column.cells, values(column.field, decimal=mark), strict=True)
        column.cells = [
            # A plain figure stays as typed, so that "9.000" draws its warning.
            text
            if ":" in text or cell is None or (mark == "point" and _NUMBER_ALONE.fullmatch(text))
            else str(cell).removesuffix(".0")
            for text, cell in pairs
        ]
    return columns


def _take_currencies(column: Column) -> None:
    """Move the currencies from a column's heading and cells to its `currencies`."""
    field = column.field
    texts = [field.unit or "", *(cell for cell in field.distinct if isinstance(cell, str))]
    column.currencies = tuple(dict.fromkeys(_CURRENCY.findall("\n".join(texts))))
    bare = [
        " ".join(_CURRENCY.sub("", cell).split()) or cell if isinstance(cell, str) else cell
        for cell in field.distinct
    ]
    column.field = replace(field, distinct=bare)
    column.cells = column.field.texts()


def _holds_figures(kind: Kind) -> bool:
    return not (kind is PARTS or isinstance(kind, ListOf) or getattr(kind, "is_text", False))


def _column(field: Field, cells: list[str], kind: Record, heading: Value) -> Column | None:
    # "mtbf (years)" has a unit, and "parts.seal (large)" hasn't.
    found, unit = _follow(field.heading, kind), ""
    if field.unit and (found[1] is None or (field.unit in HOURS and field.heading[-1] in ")]")):
        found, unit = _follow(field.name, kind), field.unit
    path, inner, keys = found
    if inner is None:
        near = heading.reading.nearest(path[-1], keys)
        hint = f'Did you mean "{near}"?' if near else f"Use one of: {', '.join(keys)}."
        remedy = (
            f'{hint} To keep a column that Marram should ignore, begin its heading with "notes".'
        )
        heading.fail(f"There is no key {quoted(path[-1])}.", remedy)
        return None
    if path[-1] in ("price", "cost") and _CURRENCY.fullmatch(unit):
        unit = ""
    elif rate := _PER_TIME.fullmatch(unit):
        unit = rate[1]
    elif unit and unit not in HOURS:
        remedy = 'Write one such as "(days)" or "(per year)".'
        if unit == "%":
            remedy = 'Take it off the heading, and write each cell as "30%" or 0.3.'
        heading.fail(f"{quoted(unit)} isn't a unit.", remedy)
        return None
    return Column(field, path, inner, unit, cells)


def _follow(heading: str, start: Record) -> tuple[tuple[str, ...], Kind | None, list[str]]:
    """Return the keys that a heading names and their kind, or None and the keys possible."""
    path: list[str] = []
    kind: Kind = start
    words = [word.strip() for word in heading.split(".")]
    while words:
        if isinstance(kind, Named):
            # Ids are as typed, and the last one may hold dots: parts.601.010.
            size = 1 if isinstance(kind.kind, Record) else len(words)
            key, words = ".".join(words[:size]), words[size:]
        else:
            key = "_".join(words.pop(0).lower().split())
            key = SPELLINGS.get(key, key)
        if kind is JOB and key in distributions.KEYS:
            path, kind = [*path, "takes"], distributions.DISTRIBUTION
        path.append(key)
        if (inner := kind.inner(key)) is None:
            if kind in (distributions.DISTRIBUTION, distributions.LIFE):
                return tuple(path), None, list(distributions.KEYS)
            return tuple(path), None, list(getattr(kind, "keys", start.keys))
        kind = inner
    if kind is JOB:
        path, kind = [*path, "takes"], distributions.DISTRIBUTION
    return tuple(path), kind, []
