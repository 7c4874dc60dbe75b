"""A table in which each row is a life."""

import numpy as np

from marram.errors import Fault, MarramError
from marram.files.records import headings
from marram.files.records.codes import FAILURE, IGNORE, INTERVAL, LEFT, METER, SUSPENSION, Meanings
from marram.files.records.codes import life_ends as coded_ends
from marram.files.records.columns import has_heading
from marram.files.records.content import holds_numbers
from marram.files.records.life_checks import check_groups, check_rising
from marram.files.records.life_columns import find_life_columns
from marram.files.records.mapping import SISTERS
from marram.files.records.prompts import Faults, ask, question
from marram.files.records.rows import LifeRows
from marram.files.records.source import Source
from marram.files.tables import Field, decimal_mark, numbers
from marram.files.tables.dates import format_date
from marram.lifedata.data import Array, Mask
from marram.wording import counted

MAX_COUNT = 1e12


class LifeTable:
    """The cells of a life table, read but not yet put together."""

    def __init__(self, source: Source) -> None:
        find_life_columns(source)
        self.source = source
        self.column = {role: fields[0] for role, fields in source.used.items() if fields}
        self.began = self.ended = source.blanks()
        self.undated = self.unended = np.zeros(len(source.sheet), bool)
        faults = Faults()
        with faults.gather():
            self.ends = self._ends()
        with faults.gather():
            roles = ("time", "lower", "upper", "entry")
            ages = (self.column.get(role) for role in roles)
            if "installed" in self.column:
                self.lower = self.upper = self.entry = source.blanks()
                self.time = self._time_in_service()
            else:
                self.time, self.lower, self.upper, self.entry = source.measures(*ages)
        with faults.gather():
            self.count = self._counts()
        faults.refuse()

    def lives(self) -> LifeRows:
        """Return the lives, with each row checked."""
        source, account = self.source, self.source.shared.account
        lower, upper = self._bounds()
        ignored = np.isin(self.ends, (IGNORE, METER))
        empty = ~ignored & (np.isnan(lower) | (self.count == 0))
        unused = ~ignored & ~empty & (upper == 0) & (source.mapping.zero_lives == "skip")
        keep = ~(ignored | empty | unused)
        entry = np.nan_to_num(self.entry, nan=0.0, posinf=np.inf)
        lower = np.where((lower == 0) & (upper > entry) & np.isfinite(upper), entry, lower)
        self._check(keep, lower, upper, entry)
        account.set_aside("its code says to leave it out", source.origins[ignored])
        account.set_aside(
            "it failed at age 0",
            source.origins[unused],
            warning="The fit is of the parts that worked at all.",
        )
        account.set_aside("its count is 0", source.origins[empty & (self.count == 0)])
        account.set_aside(
            "it has no time",
            source.origins[empty & (self.count != 0)],
            warning="If those lives were longer or shorter than the rest, the fit is biased.",
        )
        rows = LifeRows(
            **source.labels(items=source.shared.pooling == SISTERS),
            lower=lower,
            upper=upper,
            count=self.count,
            entry=entry,
            began=self.began,
            ended=self.ended,
        ).take(keep)
        check_groups(source, rows)
        check_rising(source, lower)
        return rows

    def _ends(self) -> Meanings:
        if status := self.column.get("status"):
            ends, sentence = coded_ends(status, self.source.mapping)
            self.source.note(sentence)
            return ends
        return np.full(len(self.source.sheet), FAILURE, np.int8)

    def _counts(self) -> Array:
        column = self.column.get("count")
        if column is None:
            return np.ones(len(self.source.sheet))
        figures = [self.column[r] for r in ("time", "lower", "upper", "count") if r in self.column]
        counts = numbers(column, decimal=self.source.mapping.decimal or decimal_mark(figures))
        wrong = ~((counts >= 0) & (counts <= MAX_COUNT) & (counts == np.round(counts)))
        remedy = "Give a whole number, from 0 to a million million."
        if faults := column.faults(wrong, '"{}" isn\'t a count of lives.', remedy):
            raise MarramError(faults)
        return counts

    def _time_in_service(self) -> Array:
        source, put_in, taken_out = self.source, self.column["installed"], self.column["removed"]
        if holds_numbers(put_in) and "date" not in put_in.heading.casefold():
            if not (source.mapping.unit or "hours" in put_in.heading.casefold() or put_in.unit):
                raise ask(
                    "These could be readings of a counter, or a spreadsheet's numbers for dates.",
                    put_in.place(),
                    {"running hours": {"unit": "h"}, "dates": {"unit": "days"}},
                )
            first, last = source.measures(put_in, taken_out)
            return last - first
        self.began, self.ended = source.dates(put_in), source.dates(taken_out)
        source.shared.units.setdefault("h", source.file)
        source.note("Lives are calendar hours from installation to removal.")
        until, since = source.shared.moment("until"), source.shared.moment("since")
        self.undated = self.unended = np.isnan(self.ended) & ~np.isnan(self.began)
        if until is not None:
            self.unended = self.undated | (self.ended > until)
            self.ended = np.where(self.unended & (self.began <= until), until, self.ended)
            self.ended[self.began > until] = np.nan
            source.note(f"Parts still in service are suspended at {format_date(until)}.")
        elif self.unended.any():
            row = int(np.argmax(self.unended))
            cause = "This part has no date of removal, so its life needs a date to be suspended at."
            remedy = "Give the last day that the records cover with --until."
            raise MarramError(cause, remedy, taken_out.place(row))
        if since is not None:
            self.entry = np.maximum(since - self.began, 0) / 3600
            self.ended = np.where(self.ended <= since, np.nan, self.ended)
        return (self.ended - self.began) / 3600

    def _bounds(self) -> tuple[Array, Array]:
        """Return the two ends of each life. The lower is NaN if the row has no time."""
        time, lower, upper, ends = self.time, self.lower, self.upper, self.ends
        if "upper" in self.column and ("time" not in self.column or "status" not in self.column):
            lower = lower if "lower" in self.column else time
            return self._between(lower, upper)
        failed = np.isin(ends, (FAILURE, INTERVAL, LEFT))
        if "status" in self.column:
            cause = "The row is marked as a failure, but has no date of removal."
            self._refuse(failed & self.undated, cause, "Give the date, or mark it as running.")
        failed &= ~self.unended
        found = np.where(np.isnan(upper), time, upper)
        seen = np.where(ends == LEFT, 0.0, np.where(np.isnan(lower), time, lower))
        last_seen = np.where(np.isnan(time), lower, time)
        seen = np.where(np.isnan(found), np.nan, seen)
        lone = (ends == INTERVAL) & np.isnan(lower) & np.isnan(upper)
        self._refuse(lone, "This failure is in an interval, but has one age.", "Give both ends.")
        endless = failed & np.isinf(found)
        self._refuse(endless, "This failure has no finite age.", "Give its age, or suspend it.")
        return np.where(failed, seen, last_seen), np.where(failed, found, np.inf)

    def _between(self, lower: Array, upper: Array) -> tuple[Array, Array]:
        source, column = self.source, self.column["upper"]
        blank = column.each(lambda cell: cell == "") & ~np.isnan(lower)
        unclear = "status" not in self.column and has_heading(column, headings.ENDS, measured=True)
        if unclear and blank.any() and source.mapping.blank_end is None:
            raise ask(
                "An empty end could be a part that hasn't failed, or a missing value.",
                column.place(int(np.argmax(blank))),
                {
                    "it hasn't failed": {"blank_end": "suspension"},
                    "leave such rows out": {"blank_end": "ignore"},
                },
            )
        unknown = (np.isnan(lower) & ~np.isfinite(upper)) | (
            blank & (source.mapping.blank_end == "ignore")
        )
        start = self.column.get("lower")
        if start and "*" in (*start.distinct, *column.distinct):
            # Where stars stand for open ends, any other gap is a missing value.
            unknown |= np.isnan(lower) & start.each(lambda cell: cell != "*")
        if "status" in self.column:
            failed = np.isin(self.ends, (FAILURE, INTERVAL, LEFT))
            cause = "The row is marked as a failure, but has no age by which it had failed."
            self._refuse(failed & ~unknown & ~np.isfinite(upper), cause, "Give both ends.")
            suspended = self.ends == SUSPENSION
            lower = np.where(suspended & np.isfinite(upper), np.fmax(lower, upper), lower)
            lower, upper = np.where(self.ends == LEFT, 0.0, lower), np.where(failed, upper, np.inf)
        source.note(
            "Equal ends are a failure at that age. With no upper end a life is suspended, and "
            "with no lower end it failed at some time before the upper."
        )
        lower = np.where(unknown, np.nan, np.where(np.isnan(lower), 0.0, lower))
        return lower, np.where(np.isnan(upper), np.inf, upper)

    def _check(self, keep: Mask, lower: Array, upper: Array, entry: Array) -> None:
        faults = Faults()
        negative = (lower < 0) | (upper < 0) | (entry < 0)
        for wrong, cause, remedy in (
            (negative, "The life is negative.", "Correct it."),
            (np.isinf(lower), "The life is endless.", "Give the age when it was last seen."),
            (~negative & (upper < lower), "The interval ends before it starts.", "Correct it."),
            (~negative & (entry > lower), "The life ends before its entry age.", "Correct it."),
        ):
            with faults.gather():
                self._refuse(wrong & keep, cause, remedy)
        if (unused := keep & (upper == 0)).any():
            faults.found.append(
                question(
                    "This failure is at age 0, and a life of zero length can't be fitted "
                    f"({counted(int(unused.sum()), 'such row')}).",
                    self._ages.place(int(np.argmax(unused))),
                    {"it was dead on arrival: set such rows aside": {"zero_lives": "skip"}},
                    "If the part ran at all, give the time that it ran, or the interval in which "
                    "it failed.",
                )
            )
        faults.refuse()

    @property
    def _ages(self) -> Field:
        return next(self.column[r] for r in ("time", "upper", "removed") if r in self.column)

    def _refuse(self, wrong: Mask, cause: str, remedy: str) -> None:
        faults: list[Fault] = self._ages.faults(wrong, cause, remedy)
        if faults:
            raise MarramError(faults)
