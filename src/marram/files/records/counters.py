"""Counter readings → ages that go on rising through resets and changes of meter."""

from dataclasses import dataclass, replace

import numpy as np

from marram.errors import MarramError
from marram.files.questions import Question
from marram.files.records.codes import END, FAILURE, METER, RENEWAL
from marram.files.records.content import SLACK
from marram.files.records.prompts import Answers, question
from marram.files.records.rows import BLANK, Jobs, Labels, last_of_each, ordered, repeats
from marram.files.records.source import Shared
from marram.files.tables.clock import DAY
from marram.lifedata.data import Array, Mask
from marram.wording import counted

_FALLS = {
    "it is set to 0 at each planned renewal": {"falls": "overhaul"},
    "it is set to 0 at each failure and renewal": {"falls": "job"},
    "where it falls, it was set to 0 at the record before": {"falls": "reset"},
    "it rolls over, as from 99999 to 0": {"falls": "rollover"},
    "leave out the lives around it": {"falls": "skip"},
}
_JUMPS = {
    "leave out the lives around it": {"jumps": "skip"},
    "the readings are right": {"jumps": "keep"},
}


@dataclass(frozen=True)
class Readings:
    """Jobs in order, counter by counter, and how far the counter moved before each reading."""

    jobs: Jobs
    counter: Labels  # for each job
    read: Mask  # which jobs have a reading; the arrays below are for those alone
    steps: Array
    follows: Mask  # which have an earlier reading of their counter

    @property
    def falls(self) -> Mask:
        """Which readings are below the one before."""
        return self.steps < 0


def on_counters(jobs: Jobs, shared: Shared, since: float | None) -> tuple[Jobs, Jobs]:
    """Return the jobs in order and with ages, and an end of watch for each part."""
    policy = shared.mapping.falls
    readings = _readings(jobs, jobs.positions, policy)
    if jobs.part.any() and jobs.item.any() and policy not in ("overhaul", "job"):
        common = _readings(jobs, jobs.machines(), policy)
        meters = (jobs.kind == METER) & (jobs.part == BLANK)
        if common.falls.sum() <= readings.falls.sum() or meters.any():
            shared.account.note("The parts of a machine share its counter.")
            readings = common
    steps, unknown = _mended(readings, shared)
    jobs, read = readings.jobs, readings.read
    first = np.maximum.accumulate(np.where(readings.follows, 0, np.arange(len(steps))))
    age, gaps = np.full(len(jobs), np.nan), np.zeros(len(jobs), np.int64)
    # Only corrections are summed, so that an unbroken counter's ages are its readings exactly.
    raw = jobs.reading[read]
    offset = np.cumsum(np.where(readings.follows, steps - np.diff(raw, prepend=0.0), 0.0))
    age[read] = raw + (offset - offset[first])
    gaps[read] = np.cumsum(unknown)
    jobs = replace(jobs, age=age, gaps=gaps)
    if since is not None:
        jobs = replace(jobs, watched_from=_ages_at(since, jobs, readings))
    return jobs, _last_readings(jobs, readings)


def _readings(jobs: Jobs, counter: Labels, policy: str | None) -> Readings:
    when = np.where(np.isnan(jobs.moment), jobs.reading, jobs.moment)
    order = ordered(counter, when)
    jobs, counter, when = jobs.take(order), counter[order], when[order]
    instant = np.cumsum(~repeats(counter, when))
    known = np.full(instant.max(initial=0) + 1, np.nan)
    np.fmax.at(known, instant, jobs.reading)
    # On the day of a reset the file's order tells what came first; otherwise the counter does.
    resets = np.isin(instant, instant[jobs.kind == METER])
    reading = np.where(np.isnan(jobs.reading) & ~resets, known[instant], jobs.reading)
    within = np.where(policy in ("overhaul", "job", "reset"), -reading, reading)
    order = ordered(instant, np.where(resets, 0, within), jobs.origin)
    jobs, counter = replace(jobs, reading=reading).take(order), counter[order]
    read = np.isfinite(jobs.reading)
    follows, now = repeats(counter[read]), jobs.reading[read]
    zeroing = {"overhaul": (RENEWAL,), "job": (RENEWAL, FAILURE)}.get(policy or "", ())
    meter = jobs.kind[read] == METER
    # A second row on the day of a change of meter gives the new meter's first reading.
    second = meter & np.roll(meter, 1) & repeats(counter[read], when[order][read])
    after = np.where(np.isin(jobs.kind[read], zeroing), 0.0, now)
    after = np.where(meter & ~second, np.nan_to_num(jobs.new_reading[read]), after)
    steps = np.where(second, 0.0, now - np.roll(after, 1))
    # A reset without a reading hides how far the counter had got.
    unread = np.cumsum(np.isin(jobs.kind, (METER, *zeroing)) & ~read)[read]
    steps[~repeats(unread)] = np.nan
    return Readings(jobs, counter, read, np.where(follows, steps, 0.0), follows)


def _mended(readings: Readings, shared: Shared) -> tuple[Array, Mask]:
    """Return the steps as the mapping says to take them, and which are unknown."""
    mapping, rows = shared.mapping, readings.jobs.take(readings.read)
    steps, falls, faults = readings.steps, readings.falls, []
    previous = np.roll(rows.reading, 1)
    if mapping.falls == "reset":
        steps = np.where(falls, rows.reading, steps)
    elif mapping.falls == "rollover":
        steps = np.where(falls, steps + 10 ** np.ceil(np.log10(previous + 1)), steps)
    elif mapping.falls != "skip" and falls.any():
        remedy = 'Or correct the reading, or add a job "meter replaced" with the old meter\'s last.'
        renewed = np.roll(rows.kind == RENEWAL, 1) & readings.follows
        is_zeroed = (falls & renewed).sum() > 0.8 * max(falls.sum(), renewed.sum(), 2)
        asked = _about(falls, rows, shared, "falls {}", _FALLS, remedy)
        faults.append(replace(asked, likeliest=0 if is_zeroed else len(_FALLS) - 1))
    hours = np.diff(rows.moment, prepend=np.nan) / 3600
    jumps = readings.follows & (steps > hours + SLACK) & ("h" in shared.units)
    if jumps.any() and mapping.jumps is None and not (mapping.falls == "skip" and falls.any()):
        days = counted(round(hours[np.argmax(jumps)] * 3600 / DAY), "day")
        cause = f"rises {{}} in {days}, which is over 24 hours a day"
        faults.append(_about(jumps, rows, shared, cause, _JUMPS, "Or correct the reading."))
    if faults:
        raise MarramError(faults)
    if mapping.falls in ("reset", "rollover"):
        shared.account.note(f"{counted(int(falls.sum()), 'fall')} taken as a {mapping.falls}.")
    elif mapping.falls in ("overhaul", "job"):
        when = "planned renewal" if mapping.falls == "overhaul" else "failure and renewal"
        shared.account.note(f"The counter starts from 0 after each {when}.")
    # Either of two readings may be the wrong one, so the steps on both sides are in doubt too.
    wrong = (steps < 0) | (jumps & (mapping.jumps != "keep"))
    unknown = wrong | np.roll(wrong, -1) | np.roll(wrong, 1) | np.isnan(steps)
    unknown &= readings.follows
    return np.where(unknown, 0.0, steps), unknown


def _about(
    wrong: Mask, rows: Jobs, shared: Shared, does: str, answers: Answers, remedy: str
) -> Question:
    row = int(np.argmax(wrong))
    _, line = shared.account.file_and_line(int(rows.origin[row - 1]))
    change = f"from {rows.reading[row - 1]:.12g} (line {line}) to {rows.reading[row]:.12g}"
    cause = f"The counter of {shared.name_of(rows, row)} {does.format(change)}."
    if (others := rows.origin[wrong][1:]).size:
        lines = [shared.account.file_and_line(origin)[1] for origin in others[:10].tolist()]
        cause += f" So do {len(others):,} more, as at line {', '.join(map(str, lines))}."
    return question(cause, shared.account.place(rows.origin[row]), answers, remedy)


def _ages_at(since: float, jobs: Jobs, readings: Readings) -> Array:
    """Return each job's counter at a moment, in proportion between the readings around it."""
    rows, counter = jobs.take(readings.read), readings.counter[readings.read]
    ages = np.full(readings.counter.max(initial=0) + 1, -np.inf)
    earlier = rows.moment <= since
    ages[counter[earlier]] = rows.age[earlier]
    at = np.flatnonzero(readings.follows & ~earlier & np.roll(earlier, 1))
    share = (since - rows.moment[at - 1]) / (rows.moment[at] - rows.moment[at - 1])
    ages[counter[at]] += share * (rows.age[at] - rows.age[at - 1])
    return ages[readings.counter]


def _last_readings(jobs: Jobs, readings: Readings) -> Jobs:
    last = np.full(readings.counter.max(initial=0) + 1, -1)
    last[readings.counter[readings.read]] = np.flatnonzero(readings.read)
    order = np.argsort(jobs.positions, kind="stable")
    own = order[last_of_each(jobs.positions[order])]
    own = own[last[readings.counter[own]] >= 0]
    parts, ends = jobs.take(own), jobs.take(last[readings.counter[own]])
    return replace(ends, kind=np.full(len(own), END, np.int8), part=parts.part, group=parts.group)
