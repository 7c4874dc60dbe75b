"""Jobs in order → each part's lives between renewals, and its history of failures."""

from dataclasses import dataclass, replace

import numpy as np

from marram.errors import MarramError
from marram.files.records.codes import END, FAILURE, RENEWAL
from marram.files.records.counters import on_counters
from marram.files.records.duplicates import without_duplicates
from marram.files.records.reading_notes import tell_of_histories, tell_of_lives
from marram.files.records.rows import BLANK, Jobs, Labels, LifeRows, last_of_each, ordered, repeats
from marram.files.records.source import Shared
from marram.files.records.unused_data import warn_of_silence
from marram.files.tables.clock import DAY
from marram.files.tables.dates import format_date
from marram.lifedata.data import History


@dataclass(frozen=True)
class Watched:
    """One part's history, with its group and the group of each failure."""

    history: History
    group: int
    modes: Labels


def timeline(jobs: Jobs, shared: Shared) -> Jobs:
    """Return the jobs part by part, in order, with ages and with the end of each watch."""
    account = shared.account
    dated, counted_by_meter = np.isfinite(jobs.moment).any(), np.isfinite(jobs.reading).any()
    last = (shared.mapping.until or "").casefold() == "last"
    until = np.fmax.reduce(jobs.moment) if last and dated else shared.moment("until")
    since = shared.moment("since")
    if not dated and (until, since) != (None, None):
        raise MarramError("The jobs have no dates, so until and since can't be used.", "Omit them.")
    if until is not None:
        if since is not None and since >= until:
            raise MarramError("Observation ends before it starts.", "Make until later than since.")
        first, latest = jobs.moment.min(), jobs.moment.max()
        if until - latest > max(latest - first, 365 * DAY):
            account.warn(
                f"The last job is on {format_date(latest)}, long before {format_date(until)}. "
                "If the records don't cover that time, the fitted life is too long."
            )
        late = jobs.moment > until
        account.set_aside(f"it is after {format_date(until)}", jobs.origin[late])
        jobs = jobs.take(~late)
    jobs = without_duplicates(jobs, shared)
    if counted_by_meter:
        jobs, ends = on_counters(jobs, shared, since)
    else:
        warn_of_silence(jobs, shared)
        jobs, ends = _on_calendar(jobs, since, until)
    tell = tell_of_histories if shared.repairable else tell_of_lives
    tell(jobs, ends, shared, since, until)
    jobs = Jobs.joined([jobs, ends])
    return jobs.take(np.argsort(jobs.positions, kind="stable"))


def _on_calendar(jobs: Jobs, since: float | None, until: float | None) -> tuple[Jobs, Jobs]:
    jobs = jobs.take(ordered(jobs.positions, jobs.moment, jobs.kind == END))
    firsts = ~repeats(jobs.positions)
    zero = jobs.moment[firsts][np.cumsum(firsts) - 1]
    if since is not None:
        zero = np.minimum(zero, since)
        jobs = replace(jobs, watched_from=(since - zero) / 3600)
    jobs = replace(jobs, age=(jobs.moment - zero) / 3600)
    lasts = last_of_each(jobs.positions) & (until is not None)
    ends, end = jobs.take(lasts), np.full(lasts.sum(), until, float)
    kinds = np.full(len(ends), END, np.int8)
    return jobs, replace(ends, kind=kinds, moment=end, age=(end - zero[lasts]) / 3600)


def lives_between(jobs: Jobs, shared: Shared) -> LifeRows:
    """Return the lives that run from each failure or renewal to the next, or to the end."""
    account = shared.account
    events = np.isin(jobs.kind, (FAILURE, RENEWAL, END))
    idle = ~events & np.isnan(jobs.reading)
    account.set_aside("it is neither a failure nor a renewal", jobs.origin[idle])
    jobs = jobs.take(events)
    at = np.flatnonzero(repeats(jobs.positions) & (np.roll(jobs.kind, 1) != END))
    start, end = jobs.take(at - 1), jobs.take(at)
    length, entry = end.age - start.age, np.maximum(end.watched_from - start.age, 0.0)
    recorded = end.kind != END
    unknown = np.isnan(length) | (end.gaps != start.gaps)
    empty = ~unknown & (length <= 1e-12 * np.abs(end.age))
    early = ~unknown & ~empty & (length <= entry)
    account.set_aside(
        "the life that it ends has a missing or doubtful counter reading",
        end.origin[unknown & (recorded | (end.origin != start.origin)) & ~(end.age < start.age)],
        warning="Fill in or correct the readings to use those lives.",
    )
    account.set_aside(
        "it is a failure with no time run since the job before",
        end.origin[empty & (end.kind == FAILURE)],
        warning="A life of zero length can't be fitted.",
    )
    account.set_aside(
        "no time was run since the job before", end.origin[empty & (end.kind == RENEWAL)]
    )
    account.set_aside(
        "the life that it ends was over before the watch", end.origin[early & recorded]
    )
    return LifeRows(
        **end.labelled() | {"group": end.group if shared.by_mode else start.group},
        lower=length,
        upper=np.where(end.kind == FAILURE, length, np.inf),
        count=np.ones(len(end)),
        entry=entry,
        began=start.moment,
        ended=end.moment,
    ).take(~(unknown | empty | early))


def histories(jobs: Jobs, shared: Shared) -> tuple[list[Watched], int]:
    """Return each part's history, and how many have none because their clock has a gap."""
    if jobs.part.any():
        jobs = jobs.take(jobs.part != BLANK)
    jobs = jobs.take(np.isfinite(jobs.age) | (jobs.kind == FAILURE))
    firsts = np.flatnonzero(~repeats(jobs.positions)).tolist()
    found, broken = [], 0
    for first, after in zip(firsts, [*firsts[1:], len(jobs)], strict=False):
        kinds = jobs.kind[first:after].tolist()
        last = first + kinds.index(END) if END in kinds else after - 1
        ages = jobs.age[first : last + 1]
        if jobs.gaps[first] != jobs.gaps[last] or np.isnan(ages).any():
            broken += 1
            continue
        start = jobs.watched_from[first] if jobs.watched_from[first] > -np.inf else ages[0]
        failed = first + np.flatnonzero((jobs.kind[first : last + 1] == FAILURE) & (ages > start))
        if ages[-1] > start:
            named = next((n for n, kind in enumerate(kinds) if kind in (FAILURE, RENEWAL)), 0)
            renewals = tuple(ages[jobs.kind[first : last + 1] == RENEWAL].tolist())
            name = shared.name_of(jobs, first)
            history = History(name, jobs.age[failed], ages[-1], start, renewals)
            found.append(Watched(history, int(jobs.group[first + named]), jobs.group[failed]))
    return found, broken
