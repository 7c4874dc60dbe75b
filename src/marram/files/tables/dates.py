"""Dates in a column, as seconds since 1970. The order of day and month is settled once."""

import datetime as dt
import math
import re

import numpy as np
from numpy.typing import NDArray

from marram.errors import MarramError
from marram.files.questions import Choice, Question
from marram.files.tables.clock import DAY, NUMERIC, days_and_seconds, split_time
from marram.files.tables.grid import Cell
from marram.files.tables.quantities import is_missing
from marram.files.tables.sheet import Field
from marram.wording import folded

ORDERS = ("day-first", "month-first", "year-first")

_EPOCH = dt.datetime(1970, 1, 1)
_SERIAL_OF_EPOCH = 25569  # spreadsheets count days from 30 December 1899
_SERIALS = (10_000, 80_000)  # 1927 to 2119
_MONTHS = (
    "january januar januari janvier enero gennaio janeiro ιανουαριου",
    "february februar februari fevrier febrero febbraio fevereiro φεβρουαριου",
    "march marz mrz mars marts maart mrt marzo marco μαρτιου",
    "april avril abril aprile απριλιου",
    "may mai maj mei mayo maggio maio μαιου",
    "june juni juin junio giugno junho ιουνιου",
    "july juli juillet julio luglio julho ιουλιου",
    "august augusti augustus aout agosto αυγουστου",
    "september septembre septiembre settembre setembro σεπτεμβριου",
    "october oktober octobre octubre ottobre outubro οκτωβριου",
    "november novembre noviembre novembro νοεμβριου",
    "december dezember desember decembre diciembre dicembre dezembro δεκεμβριου",
)
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +", re.I)
_ISO = re.compile(r"(?:19|20)\d\d-\d\d-\d\d(?:[ T]\d\d:\d\d(?::\d\d)?)?", re.A)
_NO_DATE = re.compile(r"0+[-./]0+[-./]0+( 00:00(:00)?)?|0{8}")


def parse_dates(field: Field, *, order: str | None = None) -> NDArray[np.float64]:
    """Return each row's moment, NaN where there is none. One with an offset is put in UTC."""
    return dates_and_order(field, order)[0]


def dates_and_order(field: Field, order: str | None) -> tuple[NDArray[np.float64], str | None]:
    """Return each row's moment, and the order of day and month if that mattered."""
    days, seconds = days_and_seconds(field)
    order = order or _date_order(days)
    parsed = days.each(lambda cell: parse_date(cell, order or ORDERS[0]), float) + seconds
    cause = '"{}" isn\'t a date' + (f" when read {order}." if order else ".")
    if faults := field.faults(np.isinf(parsed), cause, "Write it like 2021-03-17 14:30."):
        raise MarramError(faults)
    return parsed, order


def _date_order(field: Field) -> str | None:
    """Return the order that the column's rows settle, or None if no date depends on it."""
    open_dates: dict[str, int] = {}  # each date whose reading depends on the order, and its code
    for code, cell in enumerate(field.distinct):
        if isinstance(cell, str) and not _ISO.fullmatch(cell):
            match = NUMERIC.fullmatch(split_time(cell)[0])
            if match and len(match[1]) <= 2:
                open_dates.setdefault(match[0], code)
    if not open_dates:
        return None
    short_years = all(re.fullmatch(r"\d\d-\d\d-\d\d", text) for text in open_dates)
    orders = ORDERS if short_years else ORDERS[:2]
    readings = {text: {order: parse_date(text, order) for order in orders} for text in open_dates}
    readings = {text: r for text, r in readings.items() if min(r.values()) < math.inf}
    against = {o: [text for text, r in readings.items() if r[o] == math.inf] for o in orders}
    possible = [order for order in orders if not against[order]]
    if not possible:
        rows = [field.first_row(open_dates[against[order][0]]) for order in ORDERS[:2]]
        raise MarramError(
            f'The rows disagree: "{field.text(rows[0])}" can only have the month first, and '
            f'"{field.text(rows[1])}" (line {field.lines[rows[1]]}) the day.',
            "Write all the dates in one way, best like 2021-03-17.",
            field.place(rows[0]),
        )
    _refuse_half_converted(field, list(readings))
    differing = [text for text, r in readings.items() if len({r[o] for o in possible}) > 1]
    # Nobody puts the month first between full stops.
    if not differing or (ORDERS[0] in possible and all("." in text for text in differing)):
        return possible[0]
    row = field.first_row(open_dates[differing[0]])
    spelt = {order: f"{to_datetime(readings[differing[0]][order]):%d %B %Y}" for order in possible}
    question = Question(
        f'The date "{field.text(row)}" could be {" or ".join(spelt.values())}, and no row settles '
        "the order of day and month.",
        "Write the dates like 2021-03-17.",
        field.place(row),
        tuple(Choice(f"{order}: {text}", {"dates": order}) for order, text in spelt.items()),
    )
    raise MarramError([question])


def _refuse_half_converted(field: Field, texts: list[str]) -> None:
    """A spreadsheet set to the other order converts, wrongly, just the dates that it can."""
    converted = [c for c in field.distinct if isinstance(c, str) and _ISO.fullmatch(c)]
    if field.origin.sheet is None or not texts or len(converted) < 3:
        return
    left = all(max(map(int, re.findall(r"\d+", text)[:2])) > 12 for text in texts)
    if left and all(int(cell[8:10]) <= 12 for cell in converted):
        raise MarramError(
            f'Dates such as "{texts[0]}" are text, while all those up to the 12th of a month are '
            "stored as dates. A spreadsheet has probably swapped their day and month.",
            "Use the export as it was before a spreadsheet opened it.",
            field.place(),
        )


def parse_date(cell: Cell, order: str) -> float:
    """Return a cell's seconds since 1970: NaN if it is blank, infinite if it isn't a date."""
    if not isinstance(cell, str):
        return _from_number(cell)
    if is_missing(cell) or _NO_DATE.fullmatch(cell):
        return math.nan
    try:
        if _ISO.fullmatch(cell) and cell[11:13] != "24":
            return (dt.datetime.fromisoformat(cell) - _EPOCH).total_seconds()
        if re.fullmatch(r"\d{5}([.,]\d+)?", cell):
            return _from_number(float(cell.replace(",", ".")))
        text, seconds = split_time(cell)
        year, month, day = _year_month_day(_WEEKDAY.sub("", text), order)
        year += 0 if year >= 100 else 2000 if year < 69 else 1900
        if not 1900 <= year <= 2200:
            return math.inf
        return (dt.datetime(year, month, day) - _EPOCH).total_seconds() + seconds
    except (ValueError, OverflowError):
        return math.inf


def to_datetime(seconds: float) -> dt.datetime:
    """Return the date and time of a moment."""
    return _EPOCH + dt.timedelta(seconds=seconds)


def format_date(seconds: float) -> str:
    """Return a moment as `2021-03-17`, with the time if it has one."""
    return to_datetime(seconds).isoformat(" ", "seconds").removesuffix(":00").removesuffix(" 00:00")


def _from_number(number: float) -> float:
    if _SERIALS[0] <= number < _SERIALS[1]:
        return round((number - _SERIAL_OF_EPOCH) * DAY)
    return parse_date(f"{number:.0f}", ORDERS[2]) if 1e7 <= number < 1e8 else math.inf


def _year_month_day(text: str, order: str) -> tuple[int, int, int]:
    if match := re.fullmatch(r"(\d{4})年?(\d\d|\d(?=月))月?(\d\d|\d(?=日))日?", text):
        return int(match[1]), int(match[2]), int(match[3])
    if match := NUMERIC.fullmatch(text):
        first, second, third = int(match[1]), int(match[3]), int(match[4])
        if len(match[1]) == 4 or (order == "year-first" and len(match[4]) <= 2):
            return first, second, third
        if len(match[4]) in (2, 4):
            return (third, first, second) if order == "month-first" else (third, second, first)
    plain = folded(text)
    (word,) = re.findall(r"[^\W\d_]{3,}", plain)
    (month,) = (n for n, names in enumerate(_MONTHS, 1) if f" {word}" in f" {names}")
    one, other = re.findall(r"\d+", plain)
    return (int(one), month, int(other)) if len(one) == 4 else (int(other), month, int(one))
