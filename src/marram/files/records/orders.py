"""A table in which each row is a job."""

import numpy as np

from marram.errors import MarramError
from marram.files.records import headings
from marram.files.records.codes import (
    CANCELLED,
    DONE,
    FAILURE,
    OPEN,
    RENEWAL,
    Meanings,
    order_states,
)
from marram.files.records.columns import has_heading
from marram.files.records.content import (
    holds_dates,
    holds_flags,
    holds_job_words,
    holds_numbers,
    mentions,
    sample,
    share_of,
)
from marram.files.records.free_text import add_parts
from marram.files.records.job_kinds import find_kind, kinds_of, worded_columns
from marram.files.records.job_words import MACHINES, NOT_DONE, plain
from marram.files.records.prompts import Faults, ask
from marram.files.records.rows import BLANK, Jobs, Labels, constant, ordered, paired, repeats
from marram.files.records.sisters import has_sisters
from marram.files.records.source import Source
from marram.files.records.titles import machine_labels
from marram.files.records.unused_columns import (
    check_machines,
    check_states,
    find_counter,
    is_harmless,
)
from marram.files.tables import heading_key
from marram.files.tables.clock import DAY, times_of_day
from marram.files.tables.grid import cell_text
from marram.lifedata.data import Array, Mask


def read_jobs(source: Source) -> Jobs:
    """Return the jobs that were done, in the file's order."""
    faults = Faults()
    if not source.shared.reviewing:
        add_parts(source)
    for step in (_find_date, _find_counter, find_item, find_kind):
        with faults.gather():
            step(source)
    with faults.gather():
        states = _states(source)
    faults.refuse()
    for field in worded_columns(source):  # as in "Overhaul postponed, no spares"
        if has_heading(field, headings.TELL_OF_WORK):
            states = np.where((states == DONE) & mentions(field, NOT_DONE), np.int8(OPEN), states)
    live = (states == DONE) | ((states == OPEN) & (source.mapping.open_orders == "keep"))
    with faults.gather():
        kinds = kinds_of(source, live)
    with faults.gather():
        check_states(source)
    with faults.gather():
        moments, labels = _moments(source), machine_labels(source)
        positions = paired(paired(labels["vessel"], labels["item"]), labels["part"])
        if source.free():
            check_machines(source, positions, moments)
            find_counter(source, positions, moments)
    with faults.gather():
        readings, new_readings = _readings(source)
    faults.refuse()
    rows, numbers = len(source.sheet), source.shared.names["order"]
    order, parent, notification = (
        numbers.ids(source.take_all(role), rows) if _shared_numbers(source, role) else None
        for role in ("order", "parent", "notification")
    )
    nothing = constant(BLANK, rows)
    if order is None or _are_job_numbers(source, paired(positions, order), moments):
        order = nothing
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
    if not source.shared.reviewing:
        _check_groups(source, jobs)
    return jobs


def _shared_numbers(source: Source, role: str) -> bool:
    """Say whether a column of order numbers could tie one row to another."""
    found = source.candidates(role)
    linked = len(source.shared.account.files) > 1 or source.candidates("parent")
    return bool(found and (linked or found[0].recurs))


def _are_job_numbers(source: Source, numbers: Labels, moments: Array) -> bool:
    """Say whether the numbers are those of jobs that come round again, and not of single orders."""
    if "order" in source.given or not has_heading(source.used["order"][0], headings.JOB_NUMBERS):
        return False
    rows = ordered(numbers, moments)
    apart = np.diff(moments[rows], prepend=0)[repeats(numbers[rows])]
    return len(apart) > 2 and bool(np.median(apart) >= 7 * DAY)


def _find_date(source: Source) -> None:
    if "date" not in source.given:
        for date in source.candidates("date"):
            # "Malfunction start" beside "Malfunct. start" is its time of day.
            if not holds_dates(date) and not holds_numbers(date):
                source.given["date"] = [f for f in source.candidates("date") if f is not date]
    column = source.take("date")
    if column is None:
        dated = [field for field in source.free() if holds_dates(field)]
        may_find = "date" not in source.mapping.columns
        if len(dated) == 1 and may_find:
            source.use("date", dated[0])
        elif (dated and may_find) or not source.candidates("counter"):
            cause = "No heading says which is the date of each job."
            raise source.which("date", cause, dated, likeliest=next(iter(dated), None))
        return
    if has_heading(column, headings.PLANNED_DATES):
        source.warn(f'"{column.heading}" is when work was planned, not when it was done.')
    times = source.headed(headings.TIMES_OF_DAY.get(heading_key(column.heading), ()))
    if not source.take("time_of_day") and "time_of_day" not in source.given:
        for field in times[:1]:
            if any(":" in str(cell) for cell in field.distinct[:5]):
                source.use("time_of_day", field)


def _find_counter(source: Source) -> None:
    column = source.take("counter")
    if column and has_heading(column, headings.SINCE_OVERHAUL) and not source.mapping.falls:
        raise ask(
            "Is this counter set to 0 at planned renewals only, or after failures too?",
            column.place(),
            {"planned renewals only": {"falls": "overhaul"}, "failures too": {"falls": "job"}},
        )


def find_item(source: Source) -> None:
    """Find the columns that name the machine and its part, or ask."""
    if source.take_all("item") + source.take_all("part") or "item" in source.given:
        return
    named = [field for field in source.free() if not holds_dates(field)]
    plausible = [f for f in named if not (holds_job_words(f) or holds_flags(f))]
    machines = [
        f for f in plausible if share_of(f, lambda text: MACHINES.search(plain(text))) > 0.5
    ]
    if len(machines) == 1 and not source.headed(headings.HEADINGS["text"][0]).count(machines[0]):
        source.use("item", machines[0])
        return
    recurring = [f for f in plausible if f.recurs and not (holds_numbers(f) or is_harmless(f))]
    sisters = [f for f in recurring if has_sisters(map(cell_text, sample(f)))]
    cause, none = (
        "No heading says which machine each job was on.",
        "all the jobs are on one machine",
    )
    raise source.which("item", cause, named, none, next(iter(machines + sisters + recurring), None))


def _states(source: Source) -> Meanings:
    if column := source.take("state"):
        states, sentence = order_states(column, source.mapping)
        source.note(sentence)
        return states
    return np.full(len(source.sheet), DONE, np.int8)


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
    partless &= not source.shared.reviewing  # there it is a job on the whole machine
    if partless.any() and "part" not in source.given:
        column = source.used["part"][0]
        asking = ask(
            "This job names no part, so it isn't known which lives it ended.",
            column.place(int(np.argmax(partless))),
            {
                "leave such jobs out": {"columns": {"part": column.heading}},
                "measure the lives of whole machines": {"columns": {"part": "none"}},
            },
        )
        source.doubt(asking)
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
        if parts and len(np.unique(jobs.part)) > 1 and not source.shared.pooling:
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
