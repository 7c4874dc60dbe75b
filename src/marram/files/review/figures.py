"""The costs and hours of jobs. They are only averaged, so a few stray cells don't stop a review."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from marram.files.records import headings
from marram.files.records.columns import has_heading
from marram.files.records.content import holds_numbers, rough_number, share_of
from marram.files.records.job_words import plain
from marram.files.records.source import Source
from marram.files.tables import Field, decimal_mark, durations, numbers
from marram.files.tables.column_units import currency_code, distinct_currencies
from marram.files.tables.grid import Cell, cell_text
from marram.files.tables.headings import UNIT_HOURS, UNIT_WORDS
from marram.files.tables.quantities import is_missing
from marram.lifedata.data import Array
from marram.wording import counted, first_few, quoted

_CURRENCY = re.compile(
    r"(?<![a-z])k?(?:usd|eur|gbp|nok|dkk|sek|isk|chf|pln|sgd|hkd|jpy|cny|krw|inr|aed|aud|cad|nzd|kr)"
    r"(?![a-z])\.?|(?:us)?[$€£¥]",
    re.I,
)
_THOUSANDS = re.compile(r"\bk(?:[A-Z]{3}\b|[$€£])|[$€£]k\b|\b(?:1[,. ]?)?000s?\b|thousand")
_OF_MONEY = re.compile(r"cost|price|kost|pris|preis", re.I)
_HOURS = re.compile(r"\d[\d ]*:\d\d(:\d\d)?|[\d.,' ]+([^\W\d]*)\.?")
_LARGEST = 1e12


class Figures(NamedTuple):
    """For each row of a table. What isn't known is NaN."""

    cost: Array
    man_hours: Array
    takes: Array
    downtime: Array
    currencies: np.ndarray  # of each cost, or ""


def find_figures(source: Source) -> None:
    """Give the columns of money and hours their roles, or ask."""
    for role in ("man_hours", "takes", "downtime"):
        found = [field for field in source.candidates(role) if holds_numbers(field)]
        source.used[role] = source.given.get(role, found[:1])
    source.take("currency")
    if "cost" in source.given:
        source.take_all("cost")
        return
    money = [f for f in source.free() if share_of(f, lambda text: _is_sum(_bare(text))) > 0.5]
    for keys in headings.REVIEW_HEADINGS["cost"]:
        found = [f for f in money if has_heading(replace(f, heading=_bare(f.heading)), keys)]
        if found and (len(found) == 1 or keys is headings.PART_COSTS):
            source.used["cost"] = found
            return
    found = [
        f
        for f in money
        if _CURRENCY.search(f.heading)
        or _OF_MONEY.search(f.heading)
        or share_of(f, _CURRENCY.search)
        if not re.search(r"cent(er|re)|code|stelle|sted", f.heading, re.I)
    ]
    if found:
        cause = "No heading plainly says which column holds the whole cost of each job."
        raise source.which("cost", cause, found, "there is none", found[0])


def read_figures(source: Source) -> Figures:
    columns = source.used.get("cost", [])
    currencies = np.full(len(source.sheet), "", object)
    sums = []
    for column in columns:
        for named in (*source.used.get("currency", ()), column):
            own = named.each(lambda cell: _currency(cell_text(cell)), object)
            currencies = np.where(own == "", currencies, own)
        currencies[currencies == ""] = _currency(column.heading)
        factor = 1000 if _THOUSANDS.search(column.heading) else 1
        cells = [_bare(cell) if isinstance(cell, str) else cell for cell in column.distinct]
        bare = _without_strays(source, replace(column, distinct=cells), _is_sum)
        sums.append(
            factor
            * numbers(bare, decimal=source.mapping.decimal or decimal_mark([bare], coarse=True))
        )
    cost = (
        np.where(np.isnan(sums).all(axis=0), np.nan, np.nansum(sums, axis=0))
        if sums
        else source.blanks()
    )
    hours = [_hours(source, role) for role in ("man_hours", "takes", "downtime")]
    return Figures(cost, hours[0], hours[1], hours[2], currencies)


def one_currency(tables: list[Figures]) -> tuple[str, str]:
    """Forget the costs in any but the commonest currency. Return that, and a warning."""
    rows = Counter(name for table in tables for name in table.currencies[table.cost > 0] if name)
    names = distinct_currencies(name for name, _ in rows.most_common())
    if len(names) < 2:
        return "".join(names), ""
    for table in tables:
        if len(table.cost) and table.cost.flags.writeable:
            table.cost[np.isin(table.currencies, names[1:])] = np.nan
    others = counted(sum(rows[name] for name in names[1:]), "cost")
    return names[0], (
        f"{others} in {first_few(names[1:])} aren't used, since most are in {names[0]} and Marram "
        "knows no rates of exchange. Convert them to use them."
    )


def _currency(text: str) -> str:
    found = _CURRENCY.search(text)
    code = re.sub(r"(?i)^k(?=[a-z]{3})", "", found[0].rstrip(".")) if found else ""
    return currency_code(code).replace("US$", "USD")


def _bare(text: str) -> str:
    return (
        re.sub(r"[(\[] *[)\]]", "", _CURRENCY.sub("", text)).strip(" _,")
        if len(text) < 200
        else text
    )


def _is_sum(text: str) -> bool:
    return not re.search(r"[^\W\de]|[%/]", text) and abs(rough_number(text)) < _LARGEST


def _is_hours(text: str) -> bool:
    match = _HOURS.fullmatch(text) if len(text) < 20 else None
    return match is not None and (not match[2] or match[2].casefold() in UNIT_WORDS)


def _hours(source: Source, role: str) -> Array:
    if not source.used.get(role):
        return source.blanks()
    column = _without_strays(source, source.used[role][0], _is_hours)
    unit = "d" if "days" in plain(column.heading).split() else None
    if role != "man_hours" and column.unit not in UNIT_HOURS and not unit:
        source.note(f'Bare numbers under "{column.heading}" are taken as hours.')
    return durations(column, decimal=source.mapping.decimal, unit=unit, clock=True)


def _without_strays(source: Source, column: Field, reads: Callable[[str], bool]) -> Field:
    def is_stray(cell: Cell) -> bool:
        return not is_missing(cell) and not reads(cell_text(cell))

    strays = column.each(is_stray)
    if not strays.any():
        return column
    row = int(np.argmax(strays))
    source.warn(
        f'Under "{column.heading}", {counted(int(strays.sum()), "cell")} can\'t be read, such as '
        f"{quoted(column.text(row))} (line {column.lines[row]}). They are taken as not known."
    )
    return replace(column, distinct=["" if is_stray(cell) else cell for cell in column.distinct])
