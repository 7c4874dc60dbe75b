"""One table on its way to becoming lives: its columns, labels, units and dates."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import Any

import numpy as np

from marram.errors import MarramError
from marram.files.questions import Question
from marram.files.records import headings
from marram.files.records.account import Account
from marram.files.records.columns import Columns, has_heading, headings_of
from marram.files.records.mapping import MAX_RULES, RecordMapping
from marram.files.records.prompts import Faults, as_entries, ask
from marram.files.records.rows import Names, Rows, constant
from marram.files.tables import Field, Sheet, decimal_mark, durations, heading_key, numbers
from marram.files.tables.bulk import as_lines
from marram.files.tables.dates import ORDERS, dates_and_order, parse_date
from marram.files.tables.grid import cell_text
from marram.files.tables.headings import UNIT_HOURS, UNIT_WORDS
from marram.lifedata.data import Array
from marram.wording import name_key

_UNIT_NAMES = {
    "s": "seconds",
    "min": "minutes",
    "d": "days",
    "w": "weeks",
    "mo": "months of 730 h",
    "y": "years of 8,760 h",
}


@dataclass
class Shared:
    """What the tables of one fit have in common."""

    mapping: RecordMapping
    account: Account
    repairable: bool = False
    units: dict[str, int] = field(default_factory=dict)  # each unit met, and a file that has it
    by_mode: bool = False  # the groups are failure modes, which compete for each life
    vessels_named: bool = False  # by a column, not by file
    # A stored study must still open, so there an unused column gets a warning and no question.
    asks: bool = True
    pooling: str | None = None  # SISTERS or POOLED, if `by` was that
    reviewing: bool = False  # the job list says what planned jobs do
    proposed: dict[str, Any] = field(default_factory=dict)  # entries for the mapping
    titles: dict[tuple[str, int], str] = field(default_factory=dict)  # a role and a code: its name
    names: dict[str, Names] = field(init=False)

    def __post_init__(self) -> None:
        self.names = defaultdict(lambda: Names(self.mapping.names))

    def name_of(self, rows: Rows, row: int) -> str:
        """Return the name of a row's machine or part."""
        roles = ("vessel", "item", "part")
        names = (self.names[role].texts[getattr(rows, role)[row]] for role in roles)
        return " / ".join(filter(None, names)) or "the machine"

    def propose(self, key: str, rules: Mapping[str, str]) -> None:
        """Keep rules that were made from the words, for a mapping that is saved."""
        if rules:
            kept = self.proposed.get(key, {}) | dict(rules)
            self.proposed[key] = dict(islice(kept.items(), MAX_RULES // 2))

    def title(self, role: str, label: int) -> str:
        """Return the name of an item or part: the one beside its code, if there is one."""
        return self.titles.get((role, label)) or self.names[role].texts[label]

    def vessels(self) -> tuple[str, ...]:
        """Return the vessels that a column names."""
        return tuple(filter(None, self.names["vessel"].texts)) if self.vessels_named else ()

    def quietly(self) -> "Shared":
        """Return a copy whose account is told to nobody."""
        return replace(self, account=Account(self.account.sheets))

    def moment(self, key: str) -> float | None:
        """Return the mapping's `until` or `since` as a moment."""
        text = getattr(self.mapping, key)
        if text is None:
            return None
        orders = [self.mapping.dates] if self.mapping.dates else ORDERS[: 1 if "." in text else 2]
        found = {m for order in orders if np.isfinite(m := parse_date(text, order))}
        if len(found) != 1 or re.fullmatch(r"\d{1,7}", text):
            fault = "could be either of two dates" if len(found) > 1 else "isn't a date"
            raise MarramError(f'"{text}", given as {key}, {fault}.', "Write it like 2021-03-17.")
        return found.pop()


class Source(Columns):
    """A table's columns, read with the mapping's help and entered in the account."""

    def __init__(
        self,
        sheet: Sheet,
        file: int,
        shared: Shared,
        sample: str | None = None,
        mapping: RecordMapping | None = None,
    ) -> None:
        super().__init__(sheet, mapping or shared.mapping)
        self.file, self.shared, self.sample = file, shared, sample
        self.origins = shared.account.origins(file, sheet)
        self.time_unit = "h"  # of the bare numbers in its columns of time

    def note(self, sentence: str) -> None:
        """Tell how the table was read."""
        self.shared.account.note(sentence, self.file)

    def warn(self, sentence: str) -> None:
        """Tell of something about the table that may make the result wrong."""
        self.shared.account.warn(sentence, self.file)

    def doubt(self, asking: MarramError) -> None:
        """Ask about something that could change the answer; or in a stored study, warn of it."""
        if self.shared.asks:
            raise asking
        (question,) = asking.faults
        assert isinstance(question, Question)
        answers = (f"{as_entries(choice.sets)} ({choice.label})" for choice in question.choices)
        self.warn(f"{question.cause} Say which: {'; '.join(answers)}.")

    def blanks(self) -> Array:
        """Return a NaN for each row."""
        return constant(np.nan, len(self.sheet))

    def dates(self, column: Field) -> Array:
        """Return a column's moments."""
        moments, order = dates_and_order(column, self.mapping.dates)
        if order:
            self.note(f'The dates under "{column.heading}" are read {order}.')
        return moments

    def measures(self, *columns: Field | None, counter: bool = False) -> list[Array]:
        """Return columns of ages or readings: in hours, unless they aren't times at all."""
        present = [column for column in columns if column]
        mark = self.mapping.decimal or self._decimal_mark(present, counter)
        if mark == "comma":
            self.note("The decimal mark is a comma.")
        factors = self._units_by_row(present)
        stated = next(filter(None, map(_unit_of, present)), None)
        given = self.mapping.unit and UNIT_WORDS.get(name_key(self.mapping.unit), self.mapping.unit)
        if given in UNIT_HOURS and stated not in UNIT_HOURS:
            stated = None  # the brackets held something else
        unit = stated or given or ("h" if counter or factors is not None else None)
        if stated and given and stated != given:
            self.warn(f"The heading's unit, {stated}, is used in place of {self.mapping.unit}.")
        if unit is None and not all(map(_has_own_units, present)):
            self.warn(
                f"The times under {headings_of(present)} have no unit, and are taken as hours. "
                'If they are days or cycles, say so in the heading, as in "time (days)", or with '
                "--unit."
            )
        timed = unit is None or unit in UNIT_HOURS
        self.shared.units.setdefault("h" if timed else str(unit), self.file)
        if unit in _UNIT_NAMES:
            self.time_unit = unit
            self.note(f"Times are in {_UNIT_NAMES[unit]}, and have been turned into hours.")
        elif not timed:
            self.note(f'Lives are in "{unit}", which isn\'t a known unit of time.')
        faults, found = Faults(), []
        for column in columns:
            with faults.gather():
                if column is None:
                    found.append(self.blanks())
                elif timed:
                    found.append(durations(column, decimal=mark, unit=unit))
                else:
                    found.append(numbers(column, decimal=mark, endless=True))
        faults.refuse()
        return found if factors is None else [values * factors for values in found]

    def _decimal_mark(self, columns: Sequence[Field], counter: bool) -> str:
        try:
            # Between comma separators, a point may well be decimal even in a counter.
            pointed = (c.comma_separated and "." in (as_lines(c.distinct) or "") for c in columns)
            is_coarse = counter and not any(pointed)
            return decimal_mark(columns, strict=True, coarse=is_coarse)
        except MarramError:
            mark = decimal_mark(columns)
        self.warn(
            f"Every point under {headings_of(columns)} has three digits after it, and is taken "
            "as a decimal point. If it separates thousands, set decimal to comma; if not, to point."
        )
        return mark

    def _units_by_row(self, measured: Sequence[Field]) -> Array | None:
        if any(_unit_of(column) or _has_own_units(column) for column in measured):
            return None
        for column in self.sheet.fields:
            units = [UNIT_WORDS.get(name_key(cell_text(cell))) for cell in column.distinct[:50]]
            if has_heading(column, headings.UNITS) and any(len(unit or "") for unit in units):
                if all(len(cell_text(cell)) == 1 for cell in column.distinct) and not all(units):
                    continue  # machines A, B, C and D
                hours = column.each(_hours_in, float)
                remedy = "Write h, days, weeks, months or years."
                if faults := column.faults(np.isnan(hours), '"{}" isn\'t a unit of time.', remedy):
                    raise MarramError(faults)
                self.note(f'Each row\'s unit is under "{column.heading}".')
                return hours
        return None

    def labels(self, *, items: bool) -> dict[str, Any]:
        """Return each row's origin, group, vessel and, if they matter, item and part."""
        rows, names = len(self.sheet), self.shared.names
        roles = ("vessel", "item", "part") if items else ("vessel",)
        found = {role: names[role].ids(self.take_all(role), rows) for role in roles}
        self.shared.vessels_named |= bool(self.used.get("vessel"))
        if not self.used.get("vessel") and len(self.shared.account.files) > 1:
            vessel = self._file_name() if self.mapping.files != "joined" else ""
            found["vessel"] = constant(names["vessel"].label(vessel), rows)
        if column := self.grouping():
            group = names["group"].labels([column], rows)
        else:
            name = self._file_name() if self.mapping.by and not self.sample else self.sample
            group = constant(names["group"].label(name or ""), rows)
        nothing = constant(0, rows)
        return {"origin": self.origins, "group": group, "item": nothing, "part": nothing, **found}

    def grouping(self) -> Field | None:
        """Return the column that divides the records into groups."""
        by = self.mapping.by
        if by is None:
            return None
        if not self.sheet.find(by) and heading_key(by) in ("file", "vessel", "sample"):
            return next(iter(self.candidates(heading_key(by))), None)
        column = self.named(by)
        if column in self.candidates("mode"):
            self.use("mode", column)
            self.shared.by_mode = True
            self.note("A life that ended in one failure mode is a suspension for the others.")
        elif column in self.used.get("status", []) + self.used.get("kind", []):
            cause = (
                "This column says how lives ended, so a fit to each of its values would mislead."
            )
            answers = {"they are failure modes": {"columns": {"mode": column.heading}}}
            raise ask(cause, column.place(), answers, "Or group by another column.")
        return column

    def _file_name(self) -> str:
        files = self.shared.account.files
        stems = [re.sub(r"\.\w{1,5}$", "", name) for name in files]
        return (stems if len(set(map(name_key, stems))) == len(stems) else files)[self.file]


def _unit_of(column: Field) -> str | None:
    words = re.findall(r"[^\W\d_]+", name_key(column.heading))
    if column.unit in UNIT_HOURS or re.search(r"\d", column.unit or ""):
        return column.unit
    if column.unit and re.fullmatch(r"h+:mm(:ss)?", column.unit.casefold()):
        return "h"
    # "Hours to failure", "Cycles"
    plurals = [word for word in words if word[1:].endswith("s") or word in ("km", "rh")]
    named = {UNIT_WORDS.get(w, w) for w in plurals if w in UNIT_WORDS or w in headings.NOT_TIMES}
    return column.unit or (named.pop() if len(named) == 1 else None)


def _has_own_units(column: Field) -> bool:
    cells = [cell_text(cell) for cell in column.distinct[:50]]
    return all(re.search(r"[^\d.,]$|:|^$", cell) for cell in cells)


def _hours_in(cell: Any) -> float:
    return UNIT_HOURS.get(UNIT_WORDS.get(name_key(cell_text(cell)), ""), np.nan)
