"""Intervals as maintenance systems write them: "Quarterly", "12000 R/H", "4000 h / 12 months"."""

import re
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from marram.files.tables.grid import Cell, cell_text
from marram.files.tables.headings import UNIT_HOURS, UNIT_WORDS
from marram.files.tables.quantities import is_missing, split_quantity
from marram.files.tables.sheet import Field
from marram.wording import folded

_LONGEST = 100  # characters
_UNITS = {folded(word): unit for word, unit in UNIT_WORDS.items() if UNIT_HOURS[unit] >= 1} | {
    folded(word): unit
    for unit, words in {
        "h": "rhs rhrs hourly stunde betriebsstunden bh time timers driftstimer uur draaiuren hora "
        "ώρα ωρών",
        "d": "dy tag tagen dag dia ημέρα ημερών μέρες",
        "w": "wo woche uke uge semana εβδομάδα εβδομάδων",
        "mo": "m mo mos mon mons mnth mnths monat monaten mnd md mdr måned maand mes μήνα μήνας "
        "μηνών",
        "y": "j jahr jahren jaar año έτος ετών χρόνο χρόνος χρόνια",
    }.items()
    for word in words.split()
}
# Words that are an interval by themselves. After a number they multiply, as in "5 Yearly".
_NAMED = {
    folded(word): hours
    for hours, words in {
        24.0: "daily täglich taeglich daglig dagligt dagelijks diario diaria ημερήσια καθημερινά",
        168.0: "weekly wöchentlich woechentlich ukentlig ugentlig ugentligt wekelijks semanal "
        "εβδομαδιαία",
        336.0: "fortnightly fortnight tweewekelijks",
        730.0: "monthly monatlich månedlig månedligt maandelijks mensual μηνιαία",
        2190.0: "quarterly quarter quarters vierteljährlich quartal kvartal kvartalsvis kwartaal "
        "driemaandelijks trimestral τριμηνιαία",
        4380.0: "halbjährlich halvårlig halvårligt halfjaarlijks semestral εξαμηνιαία",
        8760.0: "annual annually yearly jährlich jaehrlich årlig årligt jaarlijks anual ετήσια",
        17520.0: "biennial biennially",
    }.items()
    for word in words.split()
}
_COUNTS = {"half": 0.5, "semi": 0.5, "twelve": 12.0} | {
    word: float(count)
    for count, word in enumerate(("one", "two", "three", "four", "five", "six"), 1)
}
_FILLERS = frozenset(
    folded(
        "every each once a per running run operating calendar whichever comes occurs is first "
        "earlier sooner alle jede jeden jedes hver hvert elke iedere cada κάθε λειτουργίας de "
        "funcionamiento servicio marcha"
    ).split()
)
_RESPELLINGS = (
    (r"\((?:s|e|n|en|er)\)|(?<=\d)(?:st|nd|rd|th)\b|(?:\+/?-|±).*", ""),  # and any tolerance
    (r"semiann", "semi ann"),
    (r"(?:twice|2 ?x|2 times) (?:a |per )?(?=year)", "half "),
    (r"(?<=\d) ?1[/⁄]2", ".5"),
)
_OR = re.compile(r"[/|;]|,(?!\d)|\b(?:or|oder|eller|of|o|η)\b")
_NUMBER = r"\d(?:\d|[.,](?=\d)|[ '’](?=\d{3}))*"
_PIECE = re.compile(rf"{_NUMBER}|[^\W\d_]+|[^\s().-]")


class Period(NamedTuple):
    """An interval in running hours, on the calendar, or both, whichever comes first."""

    running: float | None = None
    calendar: float | None = None

    def with_other(self, other: "Period") -> "Period":
        """Return whichever comes first on each clock."""
        pairs = zip(self, other, strict=True)
        return Period(*(min(filter(None, pair), default=None) for pair in pairs))


def unit_of(text: str) -> str | None:
    """Return the unit of an interval that some words name: h, d, w, mo or y."""
    words = [word for word in _PIECE.findall(_tidy(text)) if word not in _FILLERS]
    return _UNITS.get(words[0]) if len(words) == 1 else None


def parse_period(text: str, decimal: str | None = None) -> Period | None:
    """Return the interval in `text`. None if it has no unit, or any word is unknown."""
    if len(text) > _LONGEST:
        return None
    found = Period()
    for limit in _OR.split(_tidy(text)):
        pieces = [piece for piece in _PIECE.findall(limit) if piece not in _FILLERS]
        if pieces:
            if (period := _limit(pieces, decimal)) is None:
                return None
            found = found.with_other(period)
    return found if any(found) else None


def _tidy(text: str) -> str:
    text = re.sub(r"\br[./ ]? ?h(?:rs|ours)?\b|(?<=\d)r/h\b", "rh", folded(text[:_LONGEST]))
    for written, meant in _RESPELLINGS:
        text = re.sub(written, meant, text)
    return text


def _limit(pieces: list[str], decimal: str | None) -> Period | None:
    if len(pieces) == 4 and [_UNITS.get(word) for word in pieces[1::2]] == ["y", "mo"]:
        both = [_limit(half, decimal) for half in (pieces[:2], pieces[2:])]
        hours = [period.calendar for period in both if period and period.calendar]
        return Period(calendar=sum(hours)) if len(hours) == 2 else None
    if len(pieces) == 2 and pieces[1][0] in "123456789" and pieces[0] != "j":  # M12, not J001
        pieces.reverse()
    *before, word = pieces
    count = _count(before[0], decimal) if before else 1.0
    unit = _UNITS.get(word)
    each = UNIT_HOURS[unit] if unit and (before or (unit != "h" and len(word) > 2)) else None
    each = each or _NAMED.get(word)
    if len(before) > 1 or not (count and each and 1 <= count * each <= 1e7):
        return None
    return Period(running=count) if unit == "h" else Period(calendar=count * each)


def _count(text: str, decimal: str | None) -> float | None:
    marks = [decimal] if decimal else ["point", "comma"]
    readings = [found[0] for mark in marks if (found := split_quantity(text, mark))]
    # No interval has three decimals, so 4.000 is the larger of its readings.
    return max(readings, default=_COUNTS.get(text))


def rewritten(text: str, hours: float, new_hours: float) -> str | None:
    """Return an interval with another length in the same unit, if a whole number gives that."""
    for number in re.finditer(_NUMBER, text[:_LONGEST]):
        count = _count(number[0], None) or 0.0
        units = {*UNIT_HOURS.values(), *_NAMED.values()}
        if count and hours / count in units and (new := count * new_hours / hours).is_integer():
            return f"{text[: number.start()]}{new:.0f}{text[number.end() :]}"
    return None


def unit_spellings(texts: Iterable[str]) -> dict[str, str]:
    """Return how some intervals, or a column of units, spell each unit."""
    words = (word for text in texts for word in re.findall(r"[^\W\d_][^\d\s]*", text[:_LONGEST]))
    return {
        unit: word
        for word in sorted(set(words), key=lambda w: (len(w), w))
        if (unit := unit_of(word))
    }


def holds_units(field: Field) -> bool:
    """Say whether nearly every filled cell of a column is a unit of time."""
    cells = [cell_text(cell) for cell in field.distinct[:50] if not is_missing(cell)]
    units = [cell for cell in cells if unit_of(cell)]
    is_letters = all(len(cell) == 1 for cell in cells)  # as are machines A, B, C and D
    return len(units) > (len(cells) - 1 if is_letters else len(cells) / 2) and bool(units)


def with_units(field: Field, units: Field) -> Field:
    """Return a column whose bare numbers are followed by what `units` has in the same row."""
    width = len(units.distinct)
    pairs, codes = np.unique(
        field.codes.astype(np.int64) * width + units.codes, return_inverse=True
    )
    cells: list[Cell] = []
    for pair in pairs.tolist():
        cell, unit = field.distinct[pair // width], units.distinct[pair % width]
        is_bare = cell_text(cell)[-1:].isdigit() and not is_missing(unit)
        cells.append(with_unit(cell, cell_text(unit)) if is_bare else cell)
    return replace(field, distinct=cells, codes=codes.astype(np.int32))


def with_unit(cell: Cell, unit: str) -> str:
    """Return a cell and a unit as text. A stored number's point can't be taken for thousands."""
    text = cell if isinstance(cell, str) else re.sub(r"\.\d{3}$", r"\g<0>0", cell_text(cell))
    return f"{text} {unit}"
