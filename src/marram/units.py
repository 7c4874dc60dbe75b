"""Numbers, durations, rates and shares as people write them. Times are hours."""

import math
import re
from datetime import date, datetime, time, timedelta

from marram.errors import MarramError
from marram.wording import quoted

_SPELLINGS = {
    1 / 60: ("min", "mins", "minute", "minutes"),
    1.0: ("h", "hr", "hrs", "hour", "hours"),
    24.0: ("d", "day", "days"),
    168.0: ("w", "wk", "wks", "week", "weeks"),
    730.0: ("mo", "mos", "mth", "mths", "month", "months"),
    8760.0: ("y", "yr", "yrs", "year", "years", "annum"),
}
HOURS: dict[str, float] = {name: hours for hours, names in _SPELLINGS.items() for name in names}

DAY, YEAR = 24.0, 8760.0  # hours
LARGEST = 1e100  # so that products and squares of inputs stay finite

_MULTIPLES = {"hundred": 1e2, "thousand": 1e3, "million": 1e6, "billion": 1e9}
_UNITS = "min, h, day, week, month (730 h) or year (8760 h)"
_NUMBER = r"[-+]?(?:[0-9]+(?:_[0-9]{3})*(?:\.[0-9]*)?|\.[0-9]+)(?:e[-+]?[0-9]+)?"
_PLAIN = re.compile(_NUMBER)
_DURATION = re.compile(rf"({_NUMBER}) ?([a-z]+)?\.?")
_RATE = re.compile(
    rf"({_NUMBER}) ?(%)? ?(?:per |/ ?)({_NUMBER})? ?({'|'.join(_MULTIPLES)})? ?([a-z]+)\.?"
)
_IN_HOURS = re.compile(r".*[\d.] ?(h|hrs?|hours?)?\.?", re.IGNORECASE)
_SEPARATED = re.compile(r"[0-9][,' ][0-9]")
_RUNNING = re.compile(r"[0-9] ?(run|op|r/h)", re.I)
_MONEY = re.compile(r"[$€£¥]|\b(USD|EUR|GBP|NOK|DKK|SEK|SGD|JPY|CNY)\b")
_DATE = re.compile(r"([0-9]{4})([-/.])([0-9]{1,2})\2([0-9]{1,2})([ t]00:00(:00)?)?")
_TIME_OF_DAY = re.compile(r"([0-9]{1,2}):([0-5][0-9])(?::00)?")
_FIRST_YEAR, _LAST_YEAR = 1900, 2200
_LONGEST = 100


def parse_number(value: object) -> float:
    """Return a finite number, of either sign, from a number or its text."""
    text = _text(value, "a number", "2500")
    if not _PLAIN.fullmatch(text):
        raise _refusal(value, "a number", "Write a plain number, such as 2500 or 1.5e-4.")
    return _finite(float(text), value)


def parse_amount(value: object) -> float:
    """Return a number of zero or more."""
    return _not_negative(parse_number(value), value)


def parse_duration(value: object, *, bare: str = "h", signed: bool = False) -> float:
    """Return hours. A number with no unit is in `bare`; only `signed` allows a negative."""
    match = _DURATION.fullmatch(_text(value, "a duration", "12 h"))
    if not match:
        raise _refusal(value, "a duration", f"Write a number and one unit: {_UNITS}.")
    hours = _finite(_in_hours(float(match[1]), match[2] or bare, value), value)
    return hours if signed else _not_negative(hours, value)


def is_in_hours(text: str) -> bool:
    """Whether a duration is written in hours, as running hours are, and not in days or longer."""
    return bool(_IN_HOURS.fullmatch(text.strip()))


def parse_rate(value: object, *, bare_ok: bool = True) -> float:
    """Return an amount per hour, from `3 per year`, `8%/year` or `291.7 per million hours`."""
    text = _text(value, "a rate", "3 per year")
    if _PLAIN.fullmatch(text.removesuffix("%").strip()):
        if bare_ok and not text.endswith("%"):
            return _not_negative(_finite(float(text), value), value)
        raise MarramError(
            f"{quoted(value)} doesn't say per how long.",
            f'Add the period, as in "{text} per hour", "{text} per day" or "{text} per year".',
        )
    match = _RATE.fullmatch(text)
    if not match:
        raise _refusal(value, "a rate", 'Write it like "3 per year" or "5 per million hours".')
    amount, percent, count, multiple, unit = match.groups()
    period = _in_hours(float(count or 1) * _MULTIPLES.get(multiple, 1.0), unit, value)
    if not 0 < period <= LARGEST:
        raise MarramError(f"{quoted(value)} has no usable period.", "Give a period above zero.")
    return _not_negative(_finite(float(amount) / (100 if percent else 1) / period, value), value)


def parse_share(value: object) -> float:
    """Return a share or chance from 0 to 1, from `0.9` or `90%`."""
    text = _text(value, "a share", "0.9")
    number = text.removesuffix("%").strip()
    remedy = "Write a number from 0 to 1, or a percentage such as 90%."
    if not _PLAIN.fullmatch(number):
        raise _refusal(value, "a share", remedy)
    share = float(number) / (100 if text.endswith("%") else 1)
    if not 0 <= share <= 1:
        raise MarramError(f"{quoted(value)} is not between 0 and 1.", remedy)
    return share + 0.0


def parse_date(value: object) -> date:
    """Return a date that is written with its year first, the one order that can't be misread."""
    match = _DATE.fullmatch(_text(value, "a date", "2027-03-31"))
    remedy = "Write the year, the month and then the day, as in 2027-03-31."
    if not match:
        raise MarramError(f"{quoted(value)} is not a date with its year first.", remedy)
    try:
        found = date(int(match[1]), int(match[3]), int(match[4]))
    except ValueError:
        raise MarramError(f"There is no such date as {quoted(value)}.", remedy) from None
    if not _FIRST_YEAR <= found.year <= _LAST_YEAR:
        cause = f"{quoted(value)} is outside the years {_FIRST_YEAR} to {_LAST_YEAR}."
        raise MarramError(cause, "Check the year.")
    return found


def parse_time_of_day(value: object) -> float:
    """Return the hours from midnight, from `08:00` up to `24:00`."""
    match = _TIME_OF_DAY.fullmatch(_text(value, "a time of day", "08:00"))
    if not match or (hours := int(match[1]) + int(match[2]) / 60) > DAY:
        remedy = 'Write hours and minutes on the 24-hour clock, as in "08:00" or "16:30".'
        raise MarramError(f"{quoted(value)} is not a time of day.", remedy)
    return hours


def format_time_of_day(hours: float) -> str:
    return "{:02}:{:02}".format(*divmod(round(hours * 60), 60))


def hours_between(first: date, second: date) -> float:
    return (second - first).days * DAY


def moment_at(start: date, hours: float) -> datetime:
    """Return the time so many hours after a date's midnight, to the minute."""
    midnight = datetime.combine(start, time())
    most = (datetime.max - midnight) // timedelta(minutes=1)
    return midnight + timedelta(minutes=min(round(hours * 60), most))


def format_duration(hours: float) -> str:
    """Write hours as a person would, to six digits, in a form that `parse_duration` reads."""
    if 0 < abs(hours) < 1 and (minutes := _whole(hours * 60)):
        return f"{minutes} min"
    # Makers' intervals are round hours: 3000 h must not become 125 days.
    if hours > 24 and hours < LARGEST and (_whole(hours / 8760) or not _whole(hours / 100)):
        for unit, most in (("year", 10**4), ("month", 120), ("week", 104), ("day", 120)):
            count = _whole(hours / HOURS[unit])
            if count and count <= most and (unit != "day" or count > 3):
                return f"{count} {unit}{'s' if count > 1 else ''}"
    return f"{hours:.0f} h" if 1e5 <= abs(hours) < 1e15 else f"{hours:.6g} h"


def _whole(number: float) -> int:
    return round(number) if abs(number - round(number)) < 1e-9 else 0


def _text(value: object, kind: str, example: str) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int | float):
        raise MarramError(f"This must be {kind}.", f"Write one value, such as {example}.")
    if isinstance(value, int) and abs(value) > LARGEST:
        raise MarramError("The number is too large.", "Check the figure.")
    text = " ".join(str(value).replace("−", "-").lower().split())
    if len(text) > _LONGEST:
        raise _refusal(value, kind, f"Write one value, such as {example}.")
    return text


def _in_hours(count: float, unit: str, value: object) -> float:
    unit = unit.lower()
    if unit == "m":
        raise MarramError(
            f'The "m" in {quoted(value)} could be minutes or months.', 'Write "min" or "month".'
        )
    if unit not in HOURS:
        raise MarramError(f"{quoted(value)} has an unknown unit of time.", f"Use {_UNITS}.")
    return count / 60 if HOURS[unit] < 1 else count * HOURS[unit]


def _finite(number: float, value: object) -> float:
    if not math.isfinite(number) or abs(number) > LARGEST:
        raise MarramError(f"{quoted(value)} is too large.", "Check the figure.")
    if 0 < abs(number) < 1 / LARGEST:
        raise MarramError(f"{quoted(value)} is too small.", "Check the figure, or write 0.")
    return number + 0.0


def _not_negative(number: float, value: object) -> float:
    if number < 0:
        raise MarramError(f"{quoted(value)} is negative.", "Give a value of zero or more.")
    return number


def _refusal(value: object, kind: str, remedy: str) -> MarramError:
    if _SEPARATED.search(str(value)):
        remedy = "Write numbers with a decimal point and no thousands separator: 12500.5."
    elif _RUNNING.search(str(value)):
        remedy = 'Write plain hours, such as 8000 h. A task counts them with "clock: running".'
    elif _MONEY.search(str(value)):
        remedy = 'Write the sum in full, with no currency: that is named once, under "costs".'
    return MarramError(f"{quoted(value)} is not {kind}.", remedy)


def parse_range(text: str, least: float, most: float) -> tuple[float, float]:
    """Return the ends of a range such as "1.5 to 4", which must lie from `least` to `most`."""
    ends = re.split(r"\s+to\s+|\s*(?:\.\.|:|–|(?<=\d)\s*-)\s*|,\s+", text.strip()[:200])
    remedy = 'Write the lower figure and then the higher, as in "1.5 to 4".'
    if len(ends) != 2:
        raise MarramError(f'"{text[:60]}" isn\'t a range.', remedy)
    low, high = map(parse_number, ends)
    if not low * 1.05 <= high:
        raise MarramError(f'"{text[:60]}" must rise by at least 5%.', remedy)
    if low < least or high > most:
        raise MarramError(f'"{text[:60]}" must lie from {least:g} to {most:g}.', remedy)
    return low, high
