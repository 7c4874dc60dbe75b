"""Where each job's clocks and each machine's meter stand on the day of a review."""

import math
from dataclasses import dataclass
from datetime import timedelta

from marram.files.tables.dates import to_datetime
from marram.pms.lists import last_done, time_left
from marram.pms.model import HOUR, Job, Machine, Record
from marram.pms.review import Evidence
from marram.units import YEAR, format_duration

LAST_COUNTER = "last_counter (h)"

_SAME_DAY = 72.0  # hours by which calendar months may differ from months of 730 h
_LONG_AGO = 50 * YEAR
_SELDOM = 5 * YEAR  # the interval assumed for a job that has only a due date


@dataclass(frozen=True)
class Standing:
    """A job's intervals, and the hours since they began. None where there is none, or no record."""

    every_running: float | None
    every_calendar: float | None
    running: float | None
    calendar: float | None
    from_due_date: bool  # the list's due date isn't one interval after its last date
    is_metered: bool  # the running hours aren't guessed from a sister's

    def intervals(self) -> dict[str, str | None]:
        if self.every_running is None:
            return {"every": format_duration(self.every_calendar or 0.0)}
        calendar = format_duration(self.every_calendar) if self.every_calendar else None
        return {"every": format_duration(self.every_running), "or_every": calendar}

    def last(self, today: float, meter: float | None) -> dict[str, str | int]:
        """Return the keys that say when it is next due. Without a `meter`, hours are left out."""
        every = self.every_running or self.every_calendar or 0.0
        gone = self.running if self.every_running else self.calendar
        # A date that the list has moved is no last date. Only one can make a job overdue, though.
        moved = self.from_due_date and not self.every_running
        if gone is not None and (gone < 0 or (moved and gone <= every)):
            return {"first": format_duration(round(every - gone))}
        last: dict[str, str | int] = {}
        if math.isfinite(today) and self.calendar is not None and self.calendar >= 0:
            since = to_datetime(today) - timedelta(hours=min(self.calendar, _LONG_AGO))
            last["last_done"] = since.date().isoformat()
        has_hours = self.running is not None and self.running >= 0
        if meter is not None and has_hours and (self.is_metered or not last):
            last[LAST_COUNTER] = round(meter) - round(self.running or 0.0)
        return last


def interval_of(evidence: Evidence, job: Job) -> float | None:
    """Return a job's interval on the clock that leads. A due date alone gives it one too."""
    if current := evidence.verdicts[job].current:
        return current
    if math.isnan(job.due):
        return None
    return (job.due - job.last_done) / HOUR if job.due > job.last_done else _SELDOM


def hours_since(evidence: Evidence, job: Job) -> tuple[float | None, float | None]:
    """Return the calendar and running hours since a job was last done."""
    member, group = evidence.members[job], evidence.groups.get(job)
    last, today = last_done(member, bool(group and group.restarts)), evidence.system.today
    if last is None:
        return None, None
    counter, running = member.counter, None
    if counter.duty:
        running = max(counter.age(Record(today), "running") - counter.age(last, "running"), 0.0)
    return max(today - last.moment, 0.0) / HOUR, running


def standing_of(evidence: Evidence, job: Job) -> Standing:
    """The job list's own due date and due hours come before what its last entry implies."""
    member, group = evidence.members[job], evidence.groups.get(job)
    left = time_left(member, bool(group and group.restarts), evidence.system.today)
    (calendar, running), moved = hours_since(evidence, job), False
    is_metered = "running" in left or not member.counter.assumed
    interval, by_running = interval_of(evidence, job), member.clock == "running"
    every = job.calendar if by_running else interval
    if "calendar" in left and every:
        implied = every - left["calendar"]
        # A job that the list has as due must be so here, and one that it hasn't must not.
        moved = calendar is None or abs(implied - calendar) > _SAME_DAY
        if moved or (implied > every) != ((calendar or 0) > every):
            calendar = implied
    if "running" in left and job.running:
        running = job.running - left["running"]
    # The hours may come first this time, even if the calendar usually does.
    hours = interval if by_running else job.running if "running" in left else None
    return Standing(hours, every, running, calendar, moved, is_metered)


def meter_of(evidence: Evidence, machine: Machine) -> float | None:
    counter = evidence.counters[machine]
    if not math.isnan(machine.present_counter):
        return machine.present_counter
    if len(counter.moments):
        return max(counter.at(evidence.system.today) - machine.counter_offset, 0.0)
    return None
