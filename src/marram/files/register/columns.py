"""Which key each column of a register gives, and what its cells mean."""

import re
import unicodedata
from dataclasses import dataclass, replace
from difflib import get_close_matches
from functools import cache
from typing import Any

from marram.errors import Fault, MarramError
from marram.files.intervals import TASK
from marram.files.study.distributions import KEYS as DISTRIBUTION_KEYS
from marram.files.tables import Field, Sheet, heading_key
from marram.files.tables.grid import Cell, cell_text
from marram.files.tables.headings import UNIT_WORDS, is_figure, split_unit
from marram.files.tables.quantities import split_quantity
from marram.units import HOURS

Path = tuple[str, ...]

RESULT_PREFIX = "Marram: "  # of the headings that are added to a register
DISTRIBUTIONS = ("delay_time", "life")

_HISTORY = ("observed", "inspected_every", "defects_found", "failures_after")
_PATHS: list[Path] = [
    *((key,) for key in TASK.keys if key not in ("history", "notes")),
    *((name, key) for name in DISTRIBUTIONS for key in DISTRIBUTION_KEYS),
    *(("history", key) for key in _HISTORY),
]
HEADINGS: dict[str, Path] = {heading_key("".join(path)): path for path in _PATHS} | {
    "currentinterval": ("current",),
    "selectedinterval": ("selected",),
}

# What a column holds, by its last key. The rest are durations.
_MEASURES = {
    "text": "goal name missed type fit group by since until mapping",
    "rate": "defect_rate failure_rate rate",
    "money": "inspection_cost failure_cost defect_cost planned_cost",
    "share": "finds target wear_per_repair",
    "number": "shape mu sigma defects_found",
    "list": "failures_after values",
}
_MEASURE_OF = {key: measure for measure, keys in _MEASURES.items() for key in keys.split()}
_EXAMPLES = {"rate": "(per year)", "money": "(USD)", "share": "(%)", "duration": "(months)"}
_CURRENCY = re.compile(r"(?!MIO|MIL|MLN|MRD)[A-Z]{3}|usd|eur|gbp|nok|dkk|sek|[$€£¥]|kr")
_LEADING_CURRENCY = re.compile(rf"({_CURRENCY.pattern}) ?(\d.*)")
_SIGN = re.compile(r"[$€£¥]")
_SIGNS = {"€": "EUR", "£": "GBP"}
_PER = re.compile(r"(?:1|failures|defects)? ?(?:per |/ ?)(.+)", re.I)
_PER_AT_END = re.compile(r"(.+?)[ _]*(?:[ _]per[ _]|/)([^()\[\]]+)", re.I)
_PLAIN = re.compile(r"[0-9]+(\.[0-9]+)?")
# Optional keys, whose absence nothing else would show, as registers often head them.
_OTHER_WORDS = {
    "at_most": r"(class|makers?|survey)(limit|interval|max.*)|(max|maximum)(interval)?|limit",
    "current": r"(present|existing|pms?|job|task)?(interval|frequency)|every",
    "finds": r"pod|(probabilityof)?detection(probability|rate)?",
    "defect_cost": r"repaircost",
}
_BLANK = ("", "-", "–", "—", "n/a", "na")


@dataclass(frozen=True)
class Column:
    """A column that gives the key at `path` of each row's entry."""

    field: Field
    path: Path
    unit: str = ""  # from the heading, for cells that have none

    @property
    def measure(self) -> str:
        return _MEASURE_OF.get(self.path[-1], "duration")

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
        timed = self.measure in ("duration", "rate", "list") and not self.path[-1].endswith("takes")
        return timed and not self.unit and any(is_figure(cell) for cell in self.field.distinct)

    def currencies(self) -> list[str]:
        """Return the currency that each row's cell names, or else the heading's."""

        def named(cell: Cell) -> str:
            found = _CURRENCY.search(cell_text(cell))
            return found[0] if found else self.unit

        return [_SIGNS.get(name, name.upper()) for name in self.field.each(named, object)]

    def _value(self, cell: Cell, decimal: str | None) -> Any:
        text = cell_text(cell)
        if not text or (text.lower() in _BLANK and self.path != ("name",)):
            return None
        if self.measure == "text":
            return text
        if text.startswith("="):
            remedy = "Open the file in a spreadsheet program and save it, or type the figure."
            raise MarramError("This formula hasn't been calculated.", remedy)
        if self.measure != "list":
            return self._quantity(cell, decimal)
        items = [self._quantity(item, decimal) for item in _split(cell, decimal)]
        if len({item[-1].isdigit() for item in items}) > 1:
            raise MarramError("Only some of the times have a unit.", "Give each its unit.")
        return items

    def _quantity(self, cell: Cell, decimal: str | None) -> str:
        if decimal == "point" and self.unit != "%" and _PLAIN.fullmatch(text := cell_text(cell)):
            return f"{text} {self.unit}" if self.unit and self.measure != "money" else text
        if self.measure == "money" and (led := _LEADING_CURRENCY.fullmatch(cell_text(cell))):
            cell = led[2]
        marks = [decimal] if decimal else ["point", "comma"]
        readings = {found for mark in marks if (found := split_quantity(cell, mark))}
        if not readings:
            return cell_text(cell)  # a word, or something that the study's reader will refuse
        if len(readings) > 1:
            small, large = sorted(number for number, _ in readings)
            raise MarramError(
                f'"{cell}" is {small:g} or {large:g}, and the other rows don\'t settle which.',
                "Write it without a thousands mark, and use one decimal mark throughout.",
            )
        number, unit = readings.pop()
        if self.measure == "money":
            unit = "" if _CURRENCY.fullmatch(unit) else unit
        elif not unit and self.unit == "%" and 0 < number <= 1:
            raise MarramError(
                f'Under "(%)", {number:g} could be {number:g}% or {100 * number:g}%.',
                'If the cells are shares, or formatted as such, take "(%)" off the heading.',
            )
        else:
            unit = UNIT_WORDS.get(unit.casefold().rstrip("."), unit) or self.unit
        return f"{repr(number).removesuffix('.0')} {unit}".strip()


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
    has_goal = any(text not in _BLANK for f, text in first.items() if keyed[f] == ("goal",))
    if has_goal or not units or any(re.match(r"(?!1 ?/|0-1)\d", text) for text in units.values()):
        return sheet
    fields = tuple(
        replace(field, heading=f"{field.heading} ({units[field]})")
        if field in units and not _name_and_unit(field.heading)[1]
        else field
        for field in sheet.fields
    )
    return replace(sheet, fields=fields).only(sheet.lines != sheet.lines[0])


def _path(name: str) -> Path | None:
    return HEADINGS.get(heading_key(name))


def read_columns(sheet: Sheet) -> tuple[list[Column], list[Field]]:
    """Return the columns that give keys, and the user's own."""
    columns, others, faults = [], [], []
    for field in sheet.fields:
        name, unit = _name_and_unit(field.heading)
        if (path := _path(name)) is None:
            others += [] if field.heading.startswith(RESULT_PREFIX) else [field]
            continue
        column = Column(field, path)
        if (checked := _checked_unit(column.measure, unit)) is not None:
            columns.append(replace(column, unit=checked))
            continue
        example = _EXAMPLES.get("duration" if column.measure == "list" else column.measure)
        remedy = f'Write a unit such as "{example}", or none.' if example else "Take it off."
        place = replace(field.place(), line=sheet.heading_line)
        faults.append(Fault(f'"{unit}" isn\'t a unit for {".".join(path)}.', remedy, place))
    if faults:
        raise MarramError(faults)
    return columns, others


def _name_and_unit(heading: str) -> tuple[str, str]:
    heading = re.sub(r" #\d+$", "", unicodedata.normalize("NFKC", heading))
    if heading_key(heading) in HEADINGS:
        return heading, "%" * ("%" in heading) or "".join(_SIGN.findall(heading))
    if (per := _PER_AT_END.fullmatch(heading)) and heading_key(per[1]).endswith("rate"):
        return per[1], "per " + per[2].replace("_", " ")
    name, unit = split_unit(heading)
    return name, unit or ""


def _checked_unit(measure: str, unit: str) -> str | None:
    """Return a heading's unit as it would follow a number, or None if it doesn't suit."""
    if unit in _BLANK or measure == "text":
        return ""
    if measure == "rate":
        return f"per {per[1]}" if (per := _PER.fullmatch(unit)) else None
    if measure in ("duration", "list"):
        return unit if unit in HOURS else None
    if measure == "money":
        return unit if _CURRENCY.fullmatch(unit) else None
    return unit if (measure, unit) == ("share", "%") else "" if unit == "0-1" else None


@cache
def probably_meant(heading: str) -> str | None:
    """Return the key that an unknown heading resembles, if any."""
    word = heading_key(split_unit(heading)[0])[:60]
    close = get_close_matches(word, HEADINGS, n=1, cutoff=0.8)
    close += [key for key in HEADINGS if len(key) > 4 and word.startswith(key)]
    if close:
        return ".".join(HEADINGS[close[0]])
    return next((key for key, others in _OTHER_WORDS.items() if re.fullmatch(others, word)), None)
