"""Where each job's clocks and each machine's meter stand on the day of a review."""

import math
from dataclasses import dataclass

from marram.pms.lists import last_done, time_left
from marram.pms.model import HOUR, Job, Machine, Record
from marram.pms.review import Evidence

_SAME_DAY = 72.0  # hours by which calendar months may differ from months of 730 h


@dataclass(frozen=True)
class Standing:
    """The hours since a job's interval began, on each clock. None where that isn't known."""

    calendar: float | None
    running: float | None
    from_due_date: bool  # the list's due date isn't one interval after its last date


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
    every = job.calendar or (evidence.verdicts[job].current if member.clock == "calendar" else None)
    if "calendar" in left and every:
        implied = every - left["calendar"]
        # A job that the list has as due must be so here, and one that it hasn't must not.
        moved = calendar is None or abs(implied - calendar) > _SAME_DAY
        if moved or (implied > every) != ((calendar or 0) > every):
            calendar = implied
    if "running" in left and job.running:
        running = job.running - left["running"]
    return Standing(calendar, running, moved)


def meter_of(evidence: Evidence, machine: Machine) -> float | None:
    counter = evidence.counters[machine]
    if not math.isnan(machine.present_counter):
        return machine.present_counter
    if len(counter.moments):
        return max(counter.at(evidence.system.today) - machine.counter_offset, 0.0)
    return None
