"""A table of the ages at which repairable machines failed, or of the times between failures."""

from dataclasses import replace

import numpy as np

from marram.errors import MarramError
from marram.files.records.codes import END, FAILURE, IGNORE, METER, RENEWAL, SUSPENSION
from marram.files.records.life_table import LifeTable
from marram.files.records.prompts import ask
from marram.files.records.rows import Jobs, last_of_each, ordered, repeats
from marram.files.tables.grid import MAX_ROWS
from marram.units import parse_duration, parse_number

_WHICH = {
    "each is the machine's age": {"layout": "ages"},
    "each is one life, in the order of the rows": {"layout": "lives"},
}


def holds_ages(table: LifeTable) -> bool:
    """Say whether the times run on through a machine's failures, to the end of its watch."""
    source = table.source
    if source.mapping.layout or not (table.ends == END).any() or "time" not in table.column:
        return source.mapping.layout == "ages"
    items = source.candidates("item")
    if not items and (table.ends == END).sum() == 1 and table.ends[np.argmax(table.time)] == END:
        cause = "These could be the ages at which one machine failed, or separate lives."
        raise ask(cause, table.column["time"].place(), _WHICH)
    return any(field.recurs for field in items)


def aged_jobs(table: LifeTable) -> Jobs:
    """Return the table as jobs in order: each machine starts at age 0."""
    source, column = table.source, table.column.get("time")
    if column is None or {"lower", "upper"} & set(table.column):
        cause = "A repairable machine's history needs the exact age at each failure."
        raise MarramError(cause, 'Give columns "unit", "time" and "status".', source.sheet.place())
    _as_recurrences(table)
    used = ~np.isin(table.ends, (IGNORE, METER))
    source.shared.account.set_aside("its code says to leave it out", source.origins[~used])
    sound = (
        np.isfinite(table.time) & (table.time >= 0) & ((table.time > 0) | (table.ends != FAILURE))
    )
    sound &= np.isin(table.ends, (FAILURE, SUSPENSION, RENEWAL, END))
    cause = "The row isn't a failure at an age above 0, nor one machine's end of observation."
    if faults := column.faults(used & ~sound, cause, "Correct it."):
        raise MarramError(faults)
    several = used & (table.count != 1) & (table.ends != FAILURE)
    if several.any():
        cause, remedy = 'Only failures can be counted, but this row has "{}".', "Make it 1."
        raise MarramError(table.column["count"].faults(several, cause, remedy))
    if table.count.sum() > MAX_ROWS:
        cause = f"The counts add up to over the limit of {MAX_ROWS:,} failures."
        raise MarramError(cause, "Check them.", source.sheet.place())
    blanks, zeros = source.blanks(), np.zeros(len(used), np.int64)
    jobs = Jobs(
        **source.labels(items=True),
        kind=table.ends,
        moment=blanks,
        reading=blanks,
        new_reading=blanks,
        order=zeros,
        notification=zeros,
        age=table.time,
        gaps=zeros,
        watched_from=np.nan_to_num(table.entry),
    ).take(np.repeat(np.arange(len(used)), np.where(used, table.count, 0).astype(int)))
    jobs = _in_order(jobs.take(np.argsort(jobs.positions, kind="stable")), table)
    starts = jobs.take(~repeats(jobs.positions))
    entry = np.maximum.reduceat(jobs.watched_from, np.flatnonzero(~repeats(jobs.positions)))
    starts = replace(starts, kind=np.full(len(starts), RENEWAL, np.int8), age=np.zeros(len(starts)))
    jobs = Jobs.joined([starts, _until(jobs, table)])
    jobs = jobs.take(np.argsort(jobs.positions, kind="stable"))
    return replace(jobs, watched_from=entry[np.cumsum(~repeats(jobs.positions)) - 1])


def _as_recurrences(table: LifeTable) -> None:
    """Read the usual table of recurrent events, which counts replacements and has 0 at an end."""
    table.count = np.where((table.ends == END) & (table.count == 0), 1.0, table.count)
    if (table.ends == RENEWAL).any() and not (table.ends == FAILURE).any():
        table.ends = np.where(table.ends == RENEWAL, np.int8(FAILURE), table.ends)
        table.source.warn("No row is marked as a failure, so each replacement is taken as one.")


def _in_order(jobs: Jobs, table: LifeTable) -> Jobs:
    source, follows = table.source, repeats(jobs.positions)
    lasts, suspended = last_of_each(jobs.positions), jobs.kind == SUSPENSION
    if source.mapping.layout == "lives":
        source.note("The times are a machine's lives, one after another in the order of the rows.")
        total = np.cumsum(jobs.age)
        ages = total - (total - jobs.age)[~follows][np.cumsum(~follows) - 1]
        kinds = np.where(suspended, np.where(lasts, END, RENEWAL), jobs.kind).astype(np.int8)
        return replace(jobs, age=ages, kind=kinds)
    unsorted = (follows & (np.diff(jobs.age, prepend=0) < 0)) | (suspended & ~lasts)
    if unsorted.any() and not (source.mapping.layout or (jobs.kind == END).any()):
        cause = (
            "The times don't rise to one end, so they may be lives rather than a machine's ages."
        )
        raise ask(cause, source.shared.account.place(jobs.origin[np.argmax(unsorted)]), _WHICH)
    source.note("Each time is the machine's age, counted from when it was new.")
    jobs = replace(jobs, kind=np.where(suspended, np.int8(END), jobs.kind))
    jobs = jobs.take(ordered(jobs.positions, jobs.age, jobs.kind == END))
    if (late := follows & (np.roll(jobs.kind, 1) == END)).any():
        row = int(np.argmax(late))
        raise MarramError(
            f"The observation of {source.shared.name_of(jobs, row)} has already ended at this age.",
            'Give each machine one end, after its failures, and its name in a column "unit".',
            source.shared.account.place(jobs.origin[row]),
        )
    return jobs


def _until(jobs: Jobs, table: LifeTable) -> Jobs:
    """End every watch that has no end of its own at the age given as `until`."""
    source, text = table.source, table.source.mapping.until
    ends = jobs.take(last_of_each(jobs.positions))
    if text is None:
        if (ends.kind != END).any():
            source.warn(
                'A machine with no row "end" is taken as watched only until its last failure. '
                "If it ran on, add that row or give its age with --until."
            )
        return jobs
    timed = "h" in source.shared.units
    until = parse_duration(text, bare=source.time_unit) if timed else parse_number(text)
    source.note(f"No machine is watched past an age of {text}.")
    source.shared.account.set_aside(f"it is after {text}", jobs.origin[jobs.age > until])
    ends = ends.take((ends.kind != END) | (ends.age > until))
    ends = replace(ends, kind=np.full(len(ends), END, np.int8), age=np.full(len(ends), until))
    return Jobs.joined([jobs.take(jobs.age <= until), ends])
