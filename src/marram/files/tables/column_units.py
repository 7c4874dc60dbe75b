"""Units and currencies in the headings and cells of a column that gives a key of a study."""

import re
from collections.abc import Iterable
from functools import lru_cache

from marram.errors import MarramError
from marram.files.tables.grid import Cell, cell_text
from marram.files.tables.headings import LONGEST_WITH_UNIT, UNIT_WORDS, heading_key, split_unit
from marram.files.tables.quantities import split_quantity
from marram.schema.kinds import Measure
from marram.units import HOURS

BLANK = ("", "-", "–", "—", "n/a", "na")
MONEY = ("money", "money_rate")

_CURRENCY = re.compile(
    r"(?<![A-Za-z/])(?:(?!MIO|MIL|MLN|MRD|PER|DAY)[A-Z]{3}|(?i:usd|eur|gbp|nok|dkk|sek|kr))"
    r"(?![A-Za-z])|[$€£¥]"
)
_CODES = {"€": "EUR", "£": "GBP"}
_SHARED_SIGNS = {"$": r"D$|\$", "¥": "JPY|CNY", "KR": "NOK|DKK|SEK|ISK"}
_SIGN_AT_END = re.compile(r"(.*\w) ?([%$€£¥])")
_PER = re.compile(r"(?:1|failures|defects)? ?(?:per |/ ?)(.+)", re.I)
_PER_AT_END = re.compile(r"(.+?)[ _]*(?:[ _]per[ _]|/)([^()\[\]]+)", re.I)
_PLAIN = re.compile(r"[0-9]+(\.[0-9]+)?")
_EXAMPLES: dict[Measure | None, str] = {
    "duration": "(months)",
    "rate": "(per year)",
    "share": "(%)",
    "money": "(USD)",
    "money_rate": "(USD per hour)",
}


def split_heading(heading: str) -> tuple[str, str]:
    """Split `mtbf (years)`, `price €` or `defect rate per year` into name and unit."""
    heading = heading.replace("（", "(").replace("）", ")")
    per = _PER_AT_END.fullmatch(heading) if len(heading) <= LONGEST_WITH_UNIT else None
    if per and heading_key(per[1]).endswith("rate"):
        return per[1], "per " + per[2].replace("_", " ")
    if signed := _SIGN_AT_END.fullmatch(heading):
        return signed[1], signed[2]
    name, unit = split_unit(heading)
    return name, unit or ""


def heading_unit(unit: str, measure: Measure | None, key: str) -> str:
    """Return a heading's unit as it would follow a number, and refuse one that doesn't suit."""
    bare = _CURRENCY.sub("", unit).strip() if measure in MONEY else unit
    if bare in BLANK or measure == "text" or (bare == "0-1" and measure in ("share", "number")):
        return ""
    if measure in ("rate", "money_rate") and (per := _PER.fullmatch(bare)):
        return f"per {per[1]}"
    if (measure == "duration" and bare in HOURS) or (measure, bare) == ("share", "%"):
        return bare
    example = _EXAMPLES.get(measure)
    remedy = f'Write a unit such as "{example}", or none.' if example else "Take it off."
    raise MarramError(f'"{unit}" isn\'t a unit for {key}.', remedy)


@lru_cache(maxsize=4096)
def quantity(cell: Cell, measure: Measure | None, unit: str, decimal: str | None) -> str:
    """Return a cell as a study would write it, in its own unit or else the heading's.

    With no `decimal` mark for the table, the cell must settle its own.
    """
    if decimal == "point" and unit != "%" and _PLAIN.fullmatch(text := cell_text(cell)):
        return f"{text} {unit}".strip()  # as typed, so that "9.000" draws its warning
    if measure in MONEY and isinstance(cell, str):
        cell = without_currency(cell)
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
    number, own = readings.pop()
    if not own and unit == "%" and 0 < number <= 1:
        raise MarramError(
            f'Under "(%)", {number:g} could be {number:g}% or {100 * number:g}%.',
            'If the cells are shares, or formatted as such, take "(%)" off the heading.',
        )
    if (word := own.casefold().rstrip(".")) not in HOURS:  # else as typed, since results quote it
        own = UNIT_WORDS.get(word, own)
    return f"{repr(number).removesuffix('.0')} {own or unit}".strip()


def currency_code(name: str) -> str:
    """Return a currency in capitals, and as its code if its sign is its alone."""
    return _CODES.get(name, name.upper())


def currencies_in(text: str) -> list[str]:
    """Return the currencies that a heading or cell names."""
    return [currency_code(name) for name in _CURRENCY.findall(text)]


def without_currency(text: str) -> str:
    """Return a sum or rate without its currency. A currency alone is left, to be refused."""
    return " ".join(_CURRENCY.sub("", text).split()) or text


def distinct_currencies(names: Iterable[str]) -> list[str]:
    """Return each currency once, without a sign such as $ that may stand for one of the others."""
    codes = list(dict.fromkeys(names))
    for sign, meaning in _SHARED_SIGNS.items():
        if sign in codes and any(code != sign and re.search(meaning, code) for code in codes):
            codes.remove(sign)
    return codes
