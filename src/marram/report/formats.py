"""Numbers as people read them, with no more digits than their standard error justifies."""

import math
import re
from datetime import date

from marram.results import Cell, Estimate, Kind
from marram.wording import MISSING, decimals, number, shorten, trim_zeros

# Control characters, those that reorder a line, and what XML or UTF-8 can't hold.
_UNPRINTABLE = re.compile(
    "[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)


class Rough(float):
    """A noisy figure that has no interval to show. It is rounded as its standard error says."""

    se: float

    def __new__(cls, value: float, se: float | None = None) -> "Rough":
        rough = super().__new__(cls, value)
        rough.se = abs(value) / 110 if se is None else se  # by default, about three figures
        return rough


def value_of(figure: Estimate | float) -> float:
    """Return a figure's value, whether or not it has an interval."""
    return figure.value if isinstance(figure, Estimate) else figure


def printable(text: str) -> str:
    """Return `text` with each control character but newline and tab written as its code."""
    return _UNPRINTABLE.sub(lambda found: ascii(found[0])[1:-1], text.replace("\r\n", "\n"))


def one_line(text: str, length: int) -> str:
    """Return a user's text as a label: printable, on one line, and shortened to `length`."""
    return shorten(" ".join(printable(text).split()), length)


def share(value: float, se: float | None = None, *, digits: int = 3) -> str:
    """Write a share as a percentage. Only 1 itself reads 100%, and only 0 reads 0%."""
    if not math.isfinite(value):
        return MISSING
    if value == 1:
        return "100%"
    if not 0.9 < value < 1 - 1e-13:
        return number(100 * value, se and 100 * se, digits=digits) + "%"
    text = f"{100 * value:.{share_decimals(value, se, digits=digits)}f}"
    return (text if se else trim_zeros(text)) + "%"


def share_decimals(value: float, se: float | None = None, *, digits: int = 3) -> int:
    """Return a percentage's decimal places. Near 100% they go by what is missing from it."""
    rest = 1 - value if 0.9 < value < 1 - 1e-13 else value
    return max(decimals(100 * rest, se and 100 * se, digits=digits), 0)


def probability(value: float, se: float | None = None, *, digits: int = 4) -> str:
    """Write a chance from 0 to 1. Only 1 itself reads 1."""
    if not 0.9 < value < 1 - 1e-15:
        return number(value, se, digits=digits)
    places = decimals(1 - value, se) if se else max(digits, decimals(1 - value, digits=2))
    text = f"{value:.{min(places, 16)}f}"
    return text if se else trim_zeros(text)


def hours(value: float, se: float | None = None) -> str:
    """Write a time in hours, with its unit."""
    return f"{number(value, se)} h" if math.isfinite(value) else number(value)


def day(when: date | str) -> str:
    """Write a date so that it reads alike everywhere: 3 Mar 2027."""
    when = date.fromisoformat(when) if isinstance(when, str) else when
    return f"{when.day} {when:%b} {when.year}"


def money(value: float, currency: str = "", se: float | None = None) -> str:
    """Write a sum of money, with its currency if it has one."""
    return f"{currency} {format_value(value, 'money', se)}".strip()


def format_value(value: float, kind: Kind = "number", se: float | None = None) -> str:
    """Write a number as a column of this kind shows it. A heading carries the unit of hours."""
    if kind == "share":
        return share(value, se)
    if kind == "probability":
        return probability(value, se)
    if kind == "money" and se:  # sums and differences should be seen to add up
        return number(value, se / 3)
    if kind == "money" and not se and 1 <= abs(value) < 1e15:
        return f"{value:,.{0 if abs(value) >= 100 or value == round(value) else 2}f}"
    return number(value, se)


def interval(estimate: Estimate, kind: Kind = "number") -> str:
    """Write an estimate's 95% interval, or nothing if it has no width."""
    low, high = estimate.ci_low, estimate.ci_high
    if not high - low > abs(estimate.value) * 1e-10:
        return ""
    se = estimate.se if 0 < estimate.se < math.inf else (high - low) / 4
    if high == math.inf:
        return f"{format_value(low, kind, se)} or more"
    return f"{format_value(low, kind, se)} to {format_value(high, kind, se)}"


def cell_text(cell: Cell, kind: Kind = "number") -> str:
    """Write a table's cell; of an estimate, only the value."""
    if cell is None:
        return "" if kind == "text" else MISSING
    if isinstance(cell, str):
        return cell
    if isinstance(cell, date):
        return day(cell)
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    if isinstance(cell, Estimate):
        return format_value(cell.value, kind, cell.se)
    if isinstance(cell, int) and kind not in ("share", "probability"):
        return str(cell) if kind == "text" else f"{cell:,}"
    return format_value(float(cell), kind, cell.se if isinstance(cell, Rough) else None)
