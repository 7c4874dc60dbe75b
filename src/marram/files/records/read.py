"""Files → the records to fit."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from os import PathLike
from typing import Any

import numpy as np

from marram.errors import Fault, MarramError
from marram.files.records.account import Account
from marram.files.records.ages import aged_jobs, holds_ages
from marram.files.records.duplicates import check_files, check_names
from marram.files.records.export import life_table
from marram.files.records.groups import R, by_sisters, grouped, holds_unlike
from marram.files.records.headings import KNOWN
from marram.files.records.layout import holds_orders, samples
from marram.files.records.life_table import LifeTable
from marram.files.records.mapping import POOLED, SISTERS, RecordMapping, checked
from marram.files.records.orders import read_jobs
from marram.files.records.prompts import Faults
from marram.files.records.reshape import reshaped
from marram.files.records.rows import Jobs, LifeRows
from marram.files.records.source import Shared, Source
from marram.files.records.timeline import Watched, histories, lives_between, timeline
from marram.files.records.unused_data import warn_of_spellings, warn_of_units
from marram.files.tables import Sheet, read_table, read_tables
from marram.lifedata.data import Records
from marram.wording import counted, name_key

File = str | PathLike[str]


@dataclass(frozen=True)
class Read:
    """Records, and the rows that their lives came from."""

    records: Records
    _rows: LifeRows
    _shared: Shared

    @property
    def proposed(self) -> Mapping[str, Any]:
        """Entries for a mapping, of the rules and groups that Marram made from the words."""
        return self._shared.proposed

    def lives_rows(self) -> Iterator[list[Any]]:
        """Yield the lives as a table, headings first."""
        return life_table(self._rows, self._shared, self.records.unit)


def open_sheets(path: File, mapping: RecordMapping, file: str | None = None) -> list[Sheet]:
    """Return a file's table of records, or all its tables. `file` names it in messages."""
    known = [*KNOWN, *(h for headings in mapping.columns.values() for h in headings)]
    if mapping.sheet == "all":
        tables = read_tables(path, known=known, encoding=mapping.encoding, file=file)
        if filled := [table for table in tables if len(table) and len(table.fields) > 1]:
            return list(map(reshaped, filled))
    sheet = None if mapping.sheet == "all" else mapping.sheet
    table = read_table(path, known=known, sheet=sheet, encoding=mapping.encoding, file=file)
    return [reshaped(table)]


def read_records(
    paths: Sequence[File], mapping: Mapping[str, Any] | None = None, repairable: bool = False
) -> Read:
    """Read files as one set of records. What they leave open is raised as `Question`s."""
    settled = checked(mapping or {})
    return read_sheets(opener(paths)(settled), settled, repairable)


def opener(
    paths: Sequence[File], open_one: Callable[[File, RecordMapping], list[Sheet]] = open_sheets
) -> Callable[[RecordMapping], list[Sheet]]:
    """Return what gives the files' tables for a mapping, reading them again only if it must."""
    opened: dict[tuple[object, ...], list[Sheet]] = {}

    def open_all(mapping: RecordMapping) -> list[Sheet]:
        if (key := (mapping.sheet, mapping.encoding)) not in opened:
            faults, sheets = Faults(), []
            for path in paths:
                with faults.gather():
                    sheets += open_one(path, mapping)
            faults.refuse()
            opened[key] = sheets
        return opened[key]

    return open_all


def read_sheets(
    sheets: Sequence[Sheet], mapping: RecordMapping, repairable: bool = False, *, asks: bool = True
) -> Read:
    """Read tables as one set of records. A stored study `asks` only what it always has."""
    refuse_copies(sheets)
    shared = Shared(mapping, Account(sheets), repairable, asks=asks)
    by = name_key(mapping.by or "")
    if by in (SISTERS, POOLED) and not sheets[0].find(by):
        shared.pooling, shared.mapping = by, replace(mapping, by=None)
    tables = _Tables(shared)
    for file, sheet in enumerate(sheets):
        with tables.faults.gather():
            tables.add(Source(sheet, file, shared))
    tables.faults.refuse()
    unit = one_unit(shared)
    rows, watched = tables.lives_and_histories()
    account = shared.account
    if not len(rows) and not (repairable and watched):
        raise MarramError([_no_lives(account)])
    warn_of_spellings(shared)
    groups = grouped(rows, watched, shared)
    readings = account.readings()
    records = Records(groups, readings, unit, tuple(account.warnings), shared.vessels())
    return Read(records, rows, shared)


class _Tables:
    """The tables read so far, by layout."""

    def __init__(self, shared: Shared) -> None:
        self.shared, self.repairable, self.faults = shared, shared.repairable, Faults()
        self.lives: list[LifeRows] = []
        self.aged: list[Jobs] = []
        self.orders: list[Jobs] = []
        self.clocks: dict[bool, Sheet] = {}  # a table of jobs with a counter, and one without

    def add(self, source: Source) -> None:
        if not source.sample and (side_by_side := samples(source)):
            source.note("The samples side by side are each a group.")
            for name, sheet in side_by_side.items():
                self.add(Source(sheet, source.file, self.shared, name))
            return
        if not source.sample and holds_orders(source):
            source.note("Each row is a job.")
            self.orders.append(read_jobs(source))
            self.clocks[bool(source.used.get("counter"))] = source.sheet
        else:
            self._add_life_table(source)
            warn_of_units(source)
        for sentence in source.described():
            source.note(sentence)

    def _add_life_table(self, source: Source) -> None:
        mapping = source.mapping
        if self.repairable:
            source.mapping = replace(mapping, all_failed="true")
        table = LifeTable(source)
        if self.repairable or holds_ages(table):
            self.aged.append(aged_jobs(table))
            return
        source.note("Each row is a life.")
        self.lives.append(table.lives())
        if (mapping.until or mapping.since) and np.isnan(table.began).all():
            source.warn("A table of lives has no dates, so until and since don't apply to it.")

    def _grouped(self, rows: R) -> R:
        """Keep unlike machines apart, unless the user has said how to group them."""
        shared = self.shared
        is_open = shared.mapping.by is None and shared.pooling is None
        if is_open and (shared.mapping.groups or holds_unlike(rows, shared)):
            if shared.asks:
                shared.pooling = shared.proposed["by"] = SISTERS
                shared.account.note("Each kind of machine is fitted apart, with sisters together.")
            else:
                shared.account.warn(
                    "Different kinds of machine are pooled as one life. Give a group, with "
                    '"by: sisters"; or if that is meant, "by: none".'
                )
        return by_sisters(rows, shared) if shared.pooling == SISTERS else rows

    def lives_and_histories(self) -> tuple[LifeRows, list[Watched]]:
        shared, watched = self.shared, []
        lives = [self._grouped(rows) for rows in self.lives]
        timelines = [self._grouped(jobs) for jobs in self.aged]
        if len(self.clocks) > 1:
            raise MarramError(
                f"This file has no counter, but {self.clocks[True].file} has one. Calendar and "
                "running hours can't be pooled.",
                "Add the readings, or use the calendar for both with --column counter=none.",
                self.clocks[False].place(),
            )
        if self.orders:
            jobs = Jobs.joined(self.orders)
            if not len(jobs):
                raise MarramError([_no_lives(shared.account)])
            check_names(jobs, shared)
            check_files(self.orders, shared)
            timelines.append(timeline(self._grouped(jobs), shared))
        for jobs in timelines:
            # A trend is of failures, not lives: what a life lacks is no loss to it.
            lives.append(lives_between(jobs, shared.quietly() if self.repairable else shared))
            found, broken = histories(jobs, shared)
            watched += found
            if broken and self.repairable:
                shared.account.warn(
                    f"{counted(broken, 'machine')} left out: a counter reading is missing or "
                    "doubtful, so the ages of its failures aren't known."
                )
        return LifeRows.joined(lives), watched


def refuse_copies(sheets: Sequence[Sheet]) -> None:
    if not sheets:
        raise MarramError("There are no records.", "Name a file.")
    seen: dict[tuple[str, str | None], Sheet] = {}
    for sheet in sheets:
        if (key := (sheet.checksum, sheet.name)) in seen:
            cause = f"The file is the same as {seen[key].file}: its lives would double."
            raise MarramError(cause, "Give it once.", sheet.place())
        seen[key] = sheet


def one_unit(shared: Shared) -> str:
    (unit, file), *others = shared.units.items()
    if others:
        raise MarramError(
            f"Lives are in {others[0][0]} here, but in {unit} in {shared.account.files[file]}.",
            "Fit them apart, or convert one.",
            shared.account.sheets[others[0][1]].place(),
        )
    return unit


def _no_lives(account: Account) -> Fault:
    aside = [
        f"{counted(rows.count, 'row')} set aside: {rows.reason}."
        for reading in account.readings()
        for rows in reading.set_aside
    ]
    return Fault(
        " ".join(["The records hold no lives.", *aside]),
        "In work orders a life runs from one failure or renewal of a part to the next, or to the "
        "date given with --until. If each row is itself a life, set layout to lives.",
        account.sheets[0].place(),
    )
