"""Numbers and durations in a column. The decimal mark is settled once, never cell by cell."""

import math
import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from marram.errors import MarramError
from marram.files.questions import Choice, Question
from marram.files.tables.bulk import as_lines, by_shape, has_text, plain_numbers
from marram.files.tables.grid import Cell
from marram.files.tables.headings import UNIT_HOURS, UNIT_WORDS
from marram.files.tables.sheet import Field

MISSING = frozenset(["", "*", "-", "–", "—", "na", "n/a", "#n/a", "nan", "null", "none", "."])

_ENDLESS = ("inf", "+inf", "infinity", "∞")
_SPACES = " \u202f\u2009'’"
_QUANTITY = re.compile(
    rf"[$€£¥]? ?([-+−]?)([.,]?[0-9](?:[0-9.,]|[{_SPACES}](?=[0-9]{{3}}))*)([eE][-+]?[0-9]+)?(-$)?"
    r" *((?:[^\W\d_]|[%/$€£¥]).*)?"
)
_NO_CENTS = re.compile(r"(?<=\d)([.,])[-–]{1,2}(?!\d)")  # 1.200,- €
_CLOCK = re.compile(rf"([0-9][0-9.,{_SPACES}]{{0,15}}):([0-5][0-9])(?::([0-5][0-9]))?")


def _form(decimal: str, thousands: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:[{thousands}{_SPACES}]\d{{3}})+"
    lakhs = rf"[1-9]\d?(?:[{thousands}]\d\d)+[{thousands}]\d{{3}}"
    return re.compile(rf"(?:{grouped}|{lakhs}|\d*)(?:[{decimal}]\d*)?")


_FORMS = {"point": _form(".", ","), "comma": _form(",", ".")}
_TO_PLAIN = {
    "point": str.maketrans("", "", "," + _SPACES),
    "comma": str.maketrans(",", ".", "." + _SPACES),
}


def is_missing(cell: Cell) -> bool:
    """Say whether a cell is blank, or a mark such as `*` or `NA` that stands for blank."""
    return isinstance(cell, str) and len(cell) < 5 and cell.lower() in MISSING


def split_quantity(cell: Cell, decimal: str) -> tuple[float, str] | None:
    """Return the number that a cell starts with and the text after it, or None."""
    if not isinstance(cell, str):
        return cell, ""
    wide = "\uff10" <= cell[:1] <= "\uff19"  # digits typed on an East Asian keyboard
    cell = unicodedata.normalize("NFKC", cell) if wide else cell
    match = _QUANTITY.fullmatch(_NO_CENTS.sub(r"\g<1>00", cell))
    if not match or not _FORMS[decimal].fullmatch(match[2]):
        return None
    value = float(match[2].translate(_TO_PLAIN[decimal]) + (match[3] or ""))
    negative = match[1] in ("-", "−") or match[4]
    return (-value if negative else value, match[5] or "") if math.isfinite(value) else None


def decimal_mark(fields: Iterable[Field], *, strict: bool = False, coarse: bool = False) -> str:
    """Return "point" or "comma" for columns of numbers that were written alike.

    `1.234` or `1,234` is refused unless another cell settles it. Between comma separators a
    point is taken as decimal, unless `strict`. Counters, intervals and sums of money are `coarse`:
    they never have three decimals, so there such a mark separates thousands.
    """
    proof: dict[str, tuple[Field, int]] = {}
    unsettled = None
    for field in fields:
        for code, cell in _telling_cells(field):
            point, comma = split_quantity(cell, "point"), split_quantity(cell, "comma")
            if (point is None) != (comma is None):
                proof.setdefault("comma" if point is None else "point", (field, code))
            elif point != comma and (strict or coarse or not field.comma_separated or "," in cell):
                unsettled = unsettled or (field, code)
    if len(proof) == 2:
        (one, row), (other, other_row) = ((f, f.first_row(code)) for f, code in proof.values())
        raise MarramError(
            f'"{other.text(other_row)}" and "{one.text(row)}" (line {one.lines[row]}) '
            "have different decimal marks.",
            "Write all the numbers in the same way.",
            other.place(other_row),
        )
    if unsettled and not proof:
        if coarse:
            return "point" if "," in str(unsettled[0].distinct[unsettled[1]]) else "comma"
        raise MarramError([_which_mark(*unsettled)])
    return next(iter(proof), "point")


def _telling_cells(field: Field) -> Iterator[tuple[int, str]]:
    """Yield enough of the cells that have a mark to show every way in which marks are used."""
    text = as_lines(field.distinct)
    if not (has_text(field.distinct) if text is None else "." in text or "," in text):
        return
    shapes = by_shape(field.distinct)
    if shapes is None:
        yield from ((at, c) for at, c in enumerate(field.distinct) if isinstance(c, str))
        return
    for shape, codes in shapes.items():
        if "." in shape or "," in shape:
            # Only the least can begin with a 0, which no group of thousands does.
            least = min(codes.tolist(), key=field.distinct.__getitem__)
            yield from ((at, str(field.distinct[at])) for at in (int(codes[0]), least))


def _which_mark(field: Field, code: int) -> Question:
    row = field.first_row(code)
    text = field.text(row)
    values = {mark: f"{(split_quantity(text, mark) or (0,))[0]:.12g}" for mark in _FORMS}
    small, large = sorted(values.values(), key=lambda value: abs(float(value)))
    return Question(
        f'"{text}" is {large} if its mark separates thousands, or {small} if it is a decimal '
        "mark, and no row settles which.",
        "Write the numbers without thousands marks, or give one of them a fourth decimal.",
        field.place(row),
        tuple(
            Choice(f'decimal {mark}: "{text}" is {value}', {"decimal": mark})
            for mark, value in values.items()
        ),
        list(values.values()).index(large),
    )


def numbers(
    field: Field, *, decimal: str | None = None, endless: bool = False
) -> NDArray[np.float64]:
    """Return each row's number, NaN where there is none. `endless` allows `inf`."""
    mark = decimal or decimal_mark([field])

    def convert(cell: Cell) -> float:
        quantity = split_quantity(cell, mark)
        if quantity and not quantity[1].strip("$€£¥"):
            return quantity[0]
        if endless and str(cell).lower() in _ENDLESS:
            return math.inf
        return math.nan if is_missing(cell) else -math.inf

    return _checked(field, _converted(field, mark, 1.0, convert), "a number", "1250")


def durations(
    field: Field, *, decimal: str | None = None, unit: str | None = None, clock: bool = False
) -> NDArray[np.float64]:
    """Return each row's duration in hours: NaN where there is none, infinite for `inf`.

    A bare number is in the heading's unit of time, else in `unit`, else in hours. `12:30` is
    12.5 h if `clock` says so, the unit is hours or some row is past 24:00.
    """
    mark = decimal or decimal_mark([field])
    stated = field.unit if field.unit in UNIT_HOURS else UNIT_WORDS.get(unit or "")
    factor = UNIT_HOURS[stated or "h"]
    if not clock and stated != "h":
        _refuse_times_of_day(field)

    def convert(cell: str) -> float:
        if quantity := split_quantity(cell, mark):
            number, word = quantity
            own = UNIT_WORDS.get(word.casefold().rstrip("."))
            return number * UNIT_HOURS[own] if own else -math.inf if word else number * factor
        if cell.lower() in _ENDLESS:
            return math.inf
        return math.nan if is_missing(cell) else _clock_hours(cell)

    return _checked(field, _converted(field, mark, factor, convert), "a duration", "1250 or 52 d")


def _converted(
    field: Field, mark: str, factor: float, convert: Callable[[str], float]
) -> NDArray[np.float64]:
    """Return each row: a plain number times `factor`, and any other cell by `convert`."""
    with np.errstate(over="ignore"):
        parsed = plain_numbers(field.distinct, "." if mark == "point" else ",") * factor
    for code in np.flatnonzero(np.isnan(parsed)).tolist():
        parsed[code] = convert(str(field.distinct[code]))
    return parsed[field.codes]


def _clock_hours(cell: str) -> float:
    match = _CLOCK.fullmatch(cell)
    if not match or not re.fullmatch(r"\d+|\d{1,3}(\D\d{3})+", match[1]):
        return -math.inf
    return int(re.sub(r"\D", "", match[1])) + int(match[2]) / 60 + int(match[3] or 0) / 3600


def _refuse_times_of_day(field: Field) -> None:
    cells = enumerate(field.distinct if has_text(field.distinct) else ())
    hours = {code: _clock_hours(c) for code, c in cells if isinstance(c, str) and ":" in c}
    if hours and 0 <= max(hours.values()) <= 24:
        code = max(hours, key=hours.__getitem__)
        row = field.first_row(code)
        question = Question(
            f'"{field.text(row)}" could be a time of day or {hours[code]:.6g} hours.',
            'If these are hours and minutes, add "(h)" to the heading.',
            choices=(Choice("they are hours and minutes", {"unit": "h"}),),
        )
        raise MarramError([replace(question, place=field.place(row))])


def _checked(
    field: Field, parsed: NDArray[np.float64], what: str, example: str
) -> NDArray[np.float64]:
    """Refuse the rows whose conversion gave minus infinity, the mark of an unreadable cell."""
    remedy = f"Write it like {example}, or leave the cell empty."
    if faults := field.faults(np.isneginf(parsed), f'"{{}}" isn\'t {what}.', remedy):
        raise MarramError(faults)
    return parsed
