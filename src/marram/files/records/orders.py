"""A table in which each row is a job."""

import numpy as np

from marram.errors import MarramError
from marram.files.records import headings
from marram.files.records.codes import (
    CANCELLED,
    DONE,
    FAILURE,
    IGNORE,
    OPEN,
    RENEWAL,
    Meanings,
    flagged,
    job_kinds,
    order_states,
)
from marram.files.records.columns import has_heading, holds_dates, holds_numbers
from marram.files.records.layout import in_plain_words, plain_meanings
from marram.files.records.prompts import Faults, ask
from marram.files.records.rows import BLANK, Jobs, constant, paired
from marram.files.records.source import Source
from marram.files.tables import heading_key
from marram.files.tables.clock import times_of_day
from marram.lifedata.data import Array, Mask


def read_jobs(source: Source) -> Jobs:
    """Return the jobs that were done, in the file's order."""
    faults = Faults()
    for step in (_find_date, _find_kind, _find_counter, _find_item):
        with faults.gather():
            step(source)
    with faults.gather():
        states = _states(source)
    faults.refuse()
    live = (states == DONE) | ((states == OPEN) & (source.mapping.open_orders == "keep"))
    with faults.gather():
        kinds = _kinds(source, live)
    with faults.gather():
        moments = _moments(source)
    with faults.gather():
        readings, new_readings = _readings(source)
    with faults.gather():
        labels = source.labels(items=True)
    faults.refuse()
    rows, numbers = len(source.sheet), source.shared.names["order"]
    order, parent, notification = (
        numbers.ids(source.take_all(role), rows) if _shared_numbers(source, role) else None
        for role in ("order", "parent", "notification")
    )
    nothing = constant(BLANK, rows)
    order = nothing if order is None else order
    jobs = Jobs(
        **labels,
        kind=kinds,
        moment=moments,
        reading=readings,
        new_reading=new_readings,
        order=order if parent is None else np.where(parent == BLANK, order, parent),
        notification=nothing if notification is None else notification,
        age=source.blanks(),
        gaps=nothing,
        watched_from=constant(-np.inf, rows),
    )
    jobs = jobs.take(_usable(source, jobs, states, live))
    _check_groups(source, jobs)
    return jobs


def _shared_numbers(source: Source, role: str) -> bool:
    """Say whether a column of order numbers could tie one row to another."""
    found = source.candidates(role)
    linked = len(source.shared.account.files) > 1 or source.candidates("parent")
    return bool(found and (linked or found[0].recurs))


def _find_date(source: Source) -> None:
    if "date" not in source.given:
        for date in source.candidates("date"):
            # "Malfunction start" beside "Malfunct. start" is its time of day.
            if not holds_dates(date) and not holds_numbers(date):
                source.given["date"] = [f for f in source.candidates("date") if f is not date]
    column = source.take("date")
    if column is None:
        dated = [field for field in source.free() if holds_dates(field)]
        if (dated and "date" not in source.mapping.columns) or not source.candidates("counter"):
            raise source.which("date", "No heading says which is the date of each job.", dated)
        return
    if has_heading(column, headings.PLANNED_DATES):
        source.warn(f'"{column.heading}" is when work was planned, not when it was done.')
    times = source.headed(headings.TIMES_OF_DAY.get(heading_key(column.heading), ()))
    if not source.take("time_of_day") and "time_of_day" not in source.given:
        for field in times[:1]:
            if any(":" in str(cell) for cell in field.distinct[:5]):
                source.use("time_of_day", field)


def _find_kind(source: Source) -> None:
    flag = source.take("breakdown")
    if "kind" not in source.given and not source.headed(headings.JOB_KINDS):
        found = source.given.get("status") or in_plain_words(source)
        if not found and not source.candidates("kind"):
            found = [f for f in source.candidates("status") if "failure" in plain_meanings(f)]
        if len(found) == 1:
            source.use("kind", found[0])
    if source.take("kind") or flag or source.mapping.all_failed == "true":
        return
    if "kind" not in source.given:
        coded = [
            field for field in source.free() if len(field.distinct) <= 30 and not holds_dates(field)
        ]
        cause = "No heading says which jobs were failures and which were planned."
        raise source.which("kind", cause, coded, none="every row is a failure")


def _find_counter(source: Source) -> None:
    column = source.take("counter")
    if column is None and "counter" not in source.given:
        if found := [f for f in source.headed(headings.PERHAPS_COUNTERS) if holds_numbers(f)]:
            cause = f'"{found[0].heading}" could be a counter, or something else, such as labour.'
            raise source.which("counter", cause, found, none="measure lives by the calendar")
    elif column and has_heading(column, headings.SINCE_OVERHAUL) and not source.mapping.falls:
        raise ask(
            "Is this counter set to 0 at planned renewals only, or after failures too?",
            column.place(),
            {"planned renewals only": {"falls": "overhaul"}, "failures too": {"falls": "job"}},
        )


def _find_item(source: Source) -> None:
    if not source.take_all("item") + source.take_all("part") and "item" not in source.given:
        named = [field for field in source.free() if not holds_dates(field)]
        cause = "No heading says which machine each job was on."
        raise source.which("item", cause, named, none="all the jobs are on one machine")


def _states(source: Source) -> Meanings:
    if column := source.take("state"):
        states, sentence = order_states(column, source.mapping)
        source.note(sentence)
        return states
    return np.full(len(source.sheet), DONE, np.int8)


def _kinds(source: Source, live: Mask) -> Meanings:
    kinds = np.where(live, FAILURE, IGNORE).astype(np.int8)
    flag, column = source.take("breakdown"), source.take("kind")
    coded, remark = live, ""
    if flag:
        coded, remark = live & ~flagged(flag), f' where "{flag.heading}" isn\'t set'
        source.note(f'A row with "{flag.heading}" set is a failure.')
    if column := column or flag:
        if coded.any():
            kinds[coded], sentence = job_kinds(column.only(coded), source.mapping, remark)
            source.note(sentence)
    else:
        source.note("Every row is a failure.")
    return kinds


def _moments(source: Source) -> Array:
    if not source.used.get("date"):
        return source.blanks()
    moments = source.dates(source.used["date"][0])
    if times := source.used.get("time_of_day"):
        return moments // 86400 * 86400 + times_of_day(times[0])
    return moments


def _readings(source: Source) -> list[Array]:
    column = source.take("counter")
    if column is None:
        source.shared.units.setdefault("h", source.file)
        return [source.blanks(), source.blanks()]
    readings = source.measures(column, source.take("new_reading"), counter=True)
    wrong = (readings[0] < 0) | np.isinf(readings[0]) | np.isinf(readings[1])
    if faults := column.faults(wrong, '"{}" can\'t be a counter reading.', "Correct it."):
        raise MarramError(faults)
    return readings


def _usable(source: Source, jobs: Jobs, states: Meanings, live: Mask) -> Mask:
    matters = np.isin(jobs.kind, (FAILURE, RENEWAL))
    named = bool(source.used.get("item") or source.used.get("part"))
    nameless = (jobs.item if source.used.get("item") else jobs.part) == BLANK
    partless = matters & (jobs.part == BLANK) & bool(source.used.get("part")) & ~nameless
    if partless.any() and "part" not in source.given:
        column = source.used["part"][0]
        raise ask(
            "This job names no part, so it isn't known which lives it ended.",
            column.place(int(np.argmax(partless))),
            {
                "leave such jobs out": {"columns": {"part": column.heading}},
                "measure the lives of whole machines": {"columns": {"part": "none"}},
            },
        )
    joined = "If one was a failure or renewal, two lives have been counted as one."
    unknown = np.isnan(jobs.moment if source.used.get("date") else jobs.reading)
    vesselless = (jobs.vessel == BLANK) & bool(source.used.get("vessel"))
    keep = np.ones(len(jobs), bool)
    for reason, rows, warning in (
        ("the order was cancelled", states == CANCELLED, ""),
        ("the order is still open", ~live, "To count open orders, set open_orders to keep."),
        ("it has no date or reading, as when an order is still open", unknown, joined),
        ("it names no machine", (nameless & named) | vesselless, joined),
        ("it names no part", partless, joined),
    ):
        source.shared.account.set_aside(reason, jobs.origin[rows & keep], warning=warning)
        keep &= ~rows
    return keep


def _check_groups(source: Source, jobs: Jobs) -> None:
    """Refuse to group by something that changes during a machine's history."""
    column = source.grouping()
    jobs = jobs.take(np.isin(jobs.kind, (FAILURE, RENEWAL)))
    if column is None:
        parts = source.used.get("part") if source.used.get("item") else None
        if parts and len(np.unique(jobs.part)) > 1:
            source.warn(
                f'The different parts under "{parts[0].heading}" are fitted together. To fit each '
                f'apart, use --by "{parts[0].heading}".'
            )
    elif not source.shared.by_mode:
        positions = jobs.positions
        if len(np.unique(paired(positions, jobs.group))) > len(np.unique(positions)):
            both = [f.heading for f in source.used.get("part", [])] + [column.heading]
            raise ask(
                "One machine has several values here. They could be parts that each have their "
                "own life, or ways in which one part fails.",
                column.place(),
                {
                    "parts": {"columns": {"part": both}},
                    "failure modes": {"columns": {"mode": column.heading}},
                },
            )
