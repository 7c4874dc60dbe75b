"""What is overdue, and what breaks down with no job against it."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from statistics import fmean

from marram.pms.costs import Prices
from marram.pms.lives import Member
from marram.pms.model import DAY, HOUR, Clock, Machine, Record
from marram.pms.results import OverdueJob, UncoveredMachine
from marram.units import YEAR
from marram.wording import shorten


def last_done(member: Member, restarts: bool) -> Record | None:
    """Return when a job's interval last began, by the list or by a later entry in the history."""
    job = member.job
    known = job.done[-1:]
    if not math.isnan(job.last_done):
        known = [r for r in known if r.moment > job.last_done + DAY] or [Record(job.last_done)]
    elif restarts:
        known += job.breakdowns[-1:]
    return max(known, key=lambda record: record.moment, default=None)


def time_left(member: Member, restarts: bool, today: float) -> dict[Clock, float]:
    """Return the hours until a job is due, on each of its clocks for which that is known."""
    job, counter, machine = member.job, member.counter, member.job.machine
    last, left = last_done(member, restarts), dict[Clock, float]()
    is_as_listed = last is None or last.moment == job.last_done or math.isnan(job.last_done)
    if is_as_listed and not math.isnan(job.due) and (job.calendar or not job.running):
        left["calendar"] = (job.due - today) / HOUR
    elif job.calendar and last:
        left["calendar"] = job.calendar - (today - last.moment) / HOUR
    if job.running:
        now = machine.present_counter
        if math.isnan(now) and len(counter.moments) and not counter.assumed:
            now = counter.at(today) - machine.counter_offset
        due = job.last_counter + job.running if math.isnan(job.due_counter) else job.due_counter
        # A counter below its own last reading has been reset, and says nothing.
        if is_as_listed and not math.isnan(job.since_counter):
            left["running"] = job.running - job.since_counter
        elif is_as_listed and not math.isnan(due - now) and not now < job.last_counter:
            left["running"] = due - now
        elif last and counter.duty and not counter.assumed:
            left["running"] = job.running - counter.at(today) + counter.age(last, "running")
    return left


def overdue_jobs(members: Iterable[tuple[Member, bool]], today: float) -> list[OverdueJob]:
    """Return the listed jobs that are late: protected ones first, then by share of the interval."""
    found = []
    for member, restarts in members:
        job, machine = member.job, member.job.machine
        intervals = {"running": job.running, "calendar": job.calendar}
        late = [
            (-left / (intervals[clock] or YEAR), clock, -left)
            for clock, left in time_left(member, restarts, today).items()
            if left <= (-24 if clock == "calendar" else -1)
        ]
        if job.is_listed and job.is_active and late:
            share, clock, hours = max(late)
            names = machine.vessel or None, machine.name, job.number or None, job.title
            protected = bool(job.required or machine.critical)
            each = OverdueJob(job.place.line, *names, clock, intervals[clock], hours, protected)
            found.append((not protected, -share, each))
    return [each for *_, each in sorted(found, key=lambda row: row[:2])]


def years_watched(machine: Machine) -> float:
    since, until = machine.watched or (0.0, 0.0)
    return max((until - since) / HOUR, YEAR / 4) / YEAR


def uncovered_machines(machines: Sequence[Machine], prices: Prices) -> list[UncoveredMachine]:
    """Return them, the dearest first."""
    found = []
    for machine in machines:
        if records := machine.uncovered:
            costs = [cost for record in records if (cost := prices.of(record))]
            lost = prices.off_hire * sum(r.downtime for r in records if r.downtime > 0)
            total = (fmean(costs) * len(records) if costs else 0.0) + lost
            texts = Counter(record.text for record in records if record.text).most_common(1)
            found.append(
                UncoveredMachine(
                    machine.vessel or None,
                    machine.name,
                    len(records),
                    total / years_watched(machine) or None,
                    len(machine.jobs),
                    shorten(texts[0][0], 60) if texts else "",
                )
            )
    return sorted(found, key=lambda each: (-(each.yearly_cost or 0), -each.breakdowns))
