"""Files of wear readings → each unit's lives."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from marram.errors import MarramError
from marram.files.records import words
from marram.files.records.account import Account
from marram.files.records.columns import has_heading, headings_of
from marram.files.records.content import holds_dates, holds_numbers
from marram.files.records.groups import MAX_GROUPS, group_name
from marram.files.records.headings import RENEWED, WEAR_UNITS, keys_of
from marram.files.records.mapping import RecordMapping, code_key
from marram.files.records.prompts import Faults
from marram.files.records.read import one_unit, refuse_copies
from marram.files.records.rows import Rows, paired, runs
from marram.files.records.source import Shared, Source
from marram.files.records.wear_lives import (
    END,
    RENEWAL,
    Unit,
    check_direction,
    check_unmixed,
    lives_of,
    scale_of,
)
from marram.files.tables import Field, Sheet, decimal_mark, numbers
from marram.files.tables.grid import Cell, cell_text
from marram.lifedata.data import Array, WearPath, WearRecords
from marram.wording import first_few, quoted

_KIND_HEADINGS = keys_of("kind")
MAX_READINGS = 100_000
MAX_LIVES = 5_000
_WITH_UNIT = re.compile(r"([-+]?[\d.,]{1,30}) ?(mm|µm|μm|um|cm|in|%|ppm|bar|mm/s|g|°C)", re.I)
_PLANNED = re.compile(r"(preventa?t?ive|planned|scheduled|pm)\b( maint\w*| job| work)?")


@dataclass(frozen=True, eq=False)
class _Readings(Rows):
    hours: Array  # NaN without such a column
    moment: Array
    value: Array
    event: Array


def read_wear(sheets: Sequence[Sheet], mapping: RecordMapping, limit: float) -> WearRecords:
    refuse_copies(sheets)
    shared = Shared(mapping, Account(sheets))
    if sum(map(len, sheets)) > MAX_READINGS:
        cause = f"The files are over the limit of {MAX_READINGS:,} readings."
        raise MarramError(cause, "Thin them, or fit each kind apart.", sheets[-1].place())
    faults, tables = Faults(), []
    for file, sheet in enumerate(sheets):
        with faults.gather():
            tables.append(_table(Source(sheet, file, shared)))
    faults.refuse()
    rows, account = _Readings.joined([table for table, _ in tables]), shared.account
    by_hours = {bool(np.isfinite(table.hours).any()) for table, _ in tables}
    if len(by_hours) > 1:
        cause = "Some files have running hours and some only dates, which can't be pooled."
        raise MarramError(cause, "Add the hours, or give --column counter=none.", sheets[0].place())
    if not by_hours.pop():
        shared.units.setdefault("h", 0)
        account.note("There are no running hours, so all times are calendar hours.")
    rows = _usable(rows, shared)
    units: dict[int, list[Unit]] = defaultdict(list)
    for at in runs(paired(rows.positions, rows.group)).values():
        name, own = shared.name_of(rows, at[0]), rows.take(at)
        unit = Unit.ordered(name, own.origin, own.hours, own.moment, own.value, own.event, account)
        units[int(own.group[0])].append(unit)
    groups: dict[str, list[WearPath]] = {}
    for label, some in units.items():
        scale = scale_of(some, limit)
        check_direction(some, scale, limit, sheets[0].place())
        check_unmixed(some, scale, bool(rows.item.any() or rows.part.any()), sheets[0].place())
        groups[group_name(label, shared)] = [p for u in some for p in lives_of(u, scale, account)]
    if sum(map(len, groups.values())) > MAX_LIVES or len(groups) > MAX_GROUPS:
        cause = f"The readings are over the limit of {MAX_LIVES:,} lives or {MAX_GROUPS:,} groups."
        raise MarramError(cause, "Fit each kind apart.", sheets[0].place())
    unit_name, heading = one_unit(shared), tables[0][1]
    return WearRecords(
        groups, limit, heading, account.readings(), unit_name, tuple(account.warnings)
    )


def _usable(rows: _Readings, shared: Shared) -> _Readings:
    times = rows.hours if np.isfinite(rows.hours).any() else rows.moment
    is_read, is_timed = np.isfinite(rows.value), np.isfinite(times)
    is_event = (rows.event > 0) & (is_timed | np.isfinite(rows.moment))
    shared.account.set_aside("it has no reading", rows.origin[~is_read & (rows.event == 0)])
    untimed = (is_read & ~is_timed) | ((rows.event > 0) & ~is_event)
    shared.account.set_aside("it has no time", rows.origin[untimed], warning="Fill it in.")
    if not (is_read & is_timed).any():
        place = shared.account.sheets[0].place()
        raise MarramError("There are no readings.", "Give each a time and a figure.", place)
    return rows.take((is_read & is_timed) | is_event)


def _table(source: Source) -> tuple[_Readings, str]:
    clock, date = _clocks(source)
    if not source.candidates("item") and (named := source.headed(WEAR_UNITS)):
        source.use("item", named[0])
    elif not source.candidates("part") and (named := source.headed(WEAR_UNITS)):
        source.take_all("item")
        if named := source.headed(WEAR_UNITS):
            source.use("part", named[0])
    labels = source.labels(items=True)
    events = _events(source)
    measure = _without_unit(_measure(source))
    mark = source.mapping.decimal or decimal_mark([f for f in (measure, clock) if f])
    source.mapping = replace(source.mapping, decimal=mark)  # the readings may settle the hours' too
    hours = source.measures(clock)[0] if clock else source.blanks()
    moments = source.dates(date) if date else source.blanks()
    values = numbers(measure, decimal=mark)
    rows = _Readings(**labels, hours=hours, moment=moments, value=values, event=events)
    _check_units(source, rows)
    source.note("Each row is a reading of wear.")
    for sentence in source.described():
        source.note(sentence)
    return rows, measure.heading


def _clocks(source: Source) -> tuple[Field | None, Field | None]:
    date = source.take("date")
    dated = [] if date or "date" in source.given else [f for f in source.free() if holds_dates(f)]
    if len(dated) > 1:
        raise source.which(
            "date", f"Several columns hold dates: {headings_of(dated)}.", dated, likeliest=dated[0]
        )
    date = source.use("date", dated[0]) if dated else date
    clock = source.take("counter")
    if clock is None and "counter" not in source.given:
        times = [field for field in source.candidates("time") if holds_numbers(field)]
        if len(times) > 1:
            raise source.which(
                "counter",
                f"Several columns hold times: {headings_of(times)}.",
                times,
                likeliest=times[0],
            )
        clock = source.use("counter", times[0]) if times else None
    if not (clock or date):
        numeric = [field for field in source.free() if holds_numbers(field)]
        raise source.which(
            "counter",
            "No column has the running hours or the date.",
            numeric,
            likeliest=next(iter(numeric), None),
        )
    return clock, date


def _events(source: Source) -> Array:
    """Return RENEWAL, END or 0 for each row, from any column that says so in plain words."""
    events, by = np.zeros(len(source.sheet)), source.grouping()
    for field in source.given.get("kind") or source.free():
        is_flag = has_heading(field, RENEWED)
        if field is by or (holds_numbers(field) and not is_flag and "kind" not in source.given):
            continue

        def meaning(cell: Cell, is_flag: bool = is_flag) -> float:
            code = code_key(cell_text(cell))
            plain = None if _PLANNED.fullmatch(code) else words.kind_of(code)
            kind = source.mapping.codes.get(code) or plain
            if kind in ("renewal", "failure") or (is_flag and code in words.YES):
                return RENEWAL
            return END if kind == "end" else 0

        found = field.each(meaning, float)
        if has_heading(field, _KIND_HEADINGS) or "kind" in source.given:
            _warn_of_unknown(source, field)
        if found.any() or is_flag:
            source.used.setdefault("kind", []).append(field)
            events = np.maximum(events, found)
    return events


def _warn_of_unknown(source: Source, field: Field) -> None:
    """A word on only a few rows may be a renewal, and the commonest is the plain reading."""
    codes = Counter(code_key(text) for text in field.texts())
    rare = [code for code, _ in codes.most_common()[1:] if code != "blank"]
    if unknown := [c for c in rare if not (source.mapping.codes.get(c) or words.kind_of(c))]:
        source.warn(
            f'Under "{field.heading}", {first_few(map(quoted, unknown), 5)} is taken as a plain '
            "reading. If it is a renewal, say so as in --code WORD=renewal."
        )


def _measure(source: Source) -> Field:
    by = source.grouping()
    numeric = [field for field in source.free() if holds_numbers(field) and field is not by]
    if "reading" in source.given:
        return source.use("reading", (source.given["reading"] or numeric or source.free())[0])
    # A column that never changes, such as the limit itself, can't be the measurement.
    changing = [field for field in numeric if len(field.distinct) > 1] or numeric
    if len(changing) != 1:
        cause = f"Several columns could be the measurement: {headings_of(changing)}."
        cause = cause if changing else "No column holds a measurement."
        raise source.which("reading", cause, changing, likeliest=next(reversed(changing), None))
    return source.use("reading", changing[0])


def _without_unit(field: Field) -> Field:
    """Take off a unit that is written after the figures, if it is the same for all."""
    found = [
        _WITH_UNIT.fullmatch(cell) if isinstance(cell, str) else None for cell in field.distinct
    ]
    if len({each[2].casefold() for each in found if each}) != 1:
        return field
    cells = [each[1] if each else cell for each, cell in zip(found, field.distinct, strict=True)]
    return replace(field, distinct=cells)


def _check_units(source: Source, rows: _Readings) -> None:
    """Ask about an unused column that may tell units apart, lest their readings be mixed."""
    if "part" in source.given:
        return
    is_read, by = np.isfinite(rows.value), source.grouping()
    keys = [rows.positions, rows.group, np.nan_to_num(rows.hours), np.nan_to_num(rows.moment)]

    def different(*more: Any) -> int:
        return len(np.unique(np.column_stack([*keys, *more])[is_read], axis=0))

    is_unnamed = not (source.used.get("item") or source.used.get("part") or "item" in source.given)
    alone = different()
    telling = [
        field
        for field in source.free()
        if field is not by and field.recurs and len(field.distinct) > 1
        if different(field.codes) > 1.2 * alone or (is_unnamed and all(field.texts()))
    ]
    if telling:
        cause = f"{headings_of(telling)} may name different units, whose wear mustn't be mixed."
        raise source.which("part", cause, telling, "it doesn't", telling[0])
