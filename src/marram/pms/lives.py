"""The jobs that renew one part of one kind of machine, and the lives that their history shows."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from statistics import median
from typing import NamedTuple

import numpy as np

from marram.lifedata.data import Lives
from marram.pms.clocks import Counter, clock_of
from marram.pms.model import DAY, Clock, Job, Machine, Record
from marram.wording import name_key

# A part that seems to have run far past its interval has more likely had a job go unrecorded.
_LONGEST_CREDIT = 1.5  # intervals
_SAME_EVENT = 2 * DAY
_SIGNED_OFF_WITHIN = 0.02  # of the interval, after a breakdown whose repair did the job
_REGULAR = 0.15  # the scatter of the gaps between jobs that are done to a schedule
_FLEET_VOTES = 3  # how many of a group's own cases the whole fleet's habit counts for


class Event(NamedTuple):
    age: float  # on the job's clock
    failed: bool


@dataclass(eq=False)
class Member:
    """One job of a group, with its renewals and breakdowns in order."""

    job: Job
    counter: Counter
    clock: Clock
    interval: float | None
    limit: float  # from the other clock, if the job has two
    events: list[Event] = field(default_factory=list)
    watched: tuple[float, float] = (0.0, 0.0)  # likewise on its clock

    @property
    def share_of_time(self) -> float:
        """The hours on its clock in each calendar hour."""
        return 1.0 if self.clock == "calendar" else self.counter.duty or 0.0


@dataclass(eq=False)
class JobGroup:
    """Sister jobs, which share their evidence."""

    name: str
    members: list[Member] = field(default_factory=list)
    restarts: bool = True  # a breakdown's repair starts the interval again

    @cached_property
    def interval(self) -> float | None:
        """The usual interval: in the list, or else that of a regular job in the history."""
        if listed := [member.interval for member in self.members if member.interval]:
            return median(listed)
        gaps = [
            later.age - earlier.age
            for member in self.members
            for earlier, later in zip(member.events, member.events[1:], strict=False)
            if not (earlier.failed or later.failed) and later.age > earlier.age
        ]
        if len(gaps) < 2:
            return None
        usual = median(gaps)
        return usual if median(abs(gap - usual) for gap in gaps) <= _REGULAR * usual else None

    @cached_property
    def lives(self) -> Lives:
        rows = [row for member in self.members for row in self._lives_of(member)]
        lower, upper, entry = np.array(rows, float).reshape(-1, 3).T
        return Lives.between(lower, upper, entry=entry)

    def _lives_of(self, member: Member) -> Iterator[tuple[float, float, float]]:
        """Yield rows of `Lives`. Unless a breakdown restarts it, the age runs on past one."""
        (since, until), seen = member.watched, -math.inf
        events = [event for event in member.events if event.age <= until]
        interval = member.interval or math.inf
        first = next((e for e in events if self.restarts or not e.failed), None)
        born = None
        # The life under way when the history began had run its interval if it ended as planned.
        if first and member.interval and since < first.age <= since + _LONGEST_CREDIT * interval:
            watched = first.age - since
            if first.failed:
                yield watched, max(watched, interval), 0.0
            else:
                born = first.age - max(watched, interval)
        for age, failed in [*events, Event(until, False)]:
            if born is not None:
                entry, ended = max(seen, since, born) - born, age - born
                ended = ended if failed else min(ended, _LONGEST_CREDIT * interval)
                if ended > entry:
                    yield ended, ended if failed else math.inf, entry
            born, seen = age if self.restarts or not failed else born, age

    def share_unrecorded(self) -> float:
        """Return the share of the time on record by which renewals were far later than due."""
        late = whole = 0.0
        for member in self.members:
            ages = [member.watched[0], *(event.age for event in member.events), member.watched[1]]
            gaps = np.diff(np.clip(ages, *member.watched))
            interval = member.interval or math.inf
            late += float((gaps[gaps > _LONGEST_CREDIT * interval] - interval).sum())
            whole += float(gaps.sum())
        return late / whole if whole else 0.0

    def restart_votes(self) -> list[bool]:
        """Return, for each breakdown that shows it, whether the next job was timed from it."""
        votes = []
        for member in self.members:
            interval, planned, broke = member.interval or self.interval, None, None
            if not interval:
                continue
            for age, failed in member.events:
                if planned is not None and broke is not None and broke - planned > 0.3 * interval:
                    if not failed:
                        votes.append(abs(age - broke - interval) < abs(age - planned - interval))
                    elif age - planned > 1.3 * interval:
                        votes.append(True)
                        planned = None
                planned, broke = (planned, age) if failed else (age, None)
        return votes


def members_of(jobs: Sequence[Job], counters: Mapping[Machine, Counter]) -> dict[Job, Member]:
    members = {}
    listed: dict[tuple[str, str], Clock] = {}
    for job in jobs:
        counter = counters[job.machine]
        clock, interval, limit = clock_of(job, counter)
        key = name_key(job.machine.kind), job.part
        if job.is_listed and job.work == "renew":
            listed[key] = clock
        elif not job.is_listed:
            clock = listed.get(key, clock)
        members[job] = member = Member(job, counter, clock, interval, limit)
        if job.work in ("renew", "inspect") and job.machine.watched and member.share_of_time:
            since, until = (counter.age(Record(moment), clock) for moment in job.machine.watched)
            member.watched = since, until
            member.events = _events(member) if job.work == "renew" else []
    return members


def _events(member: Member) -> list[Event]:
    job = member.job
    assert job.machine.watched
    planned = [*job.done, *job.overhauls]
    is_new = all(abs(r.moment - job.last_done) > _SAME_EVENT for r in (*planned, *job.breakdowns))
    # From before the history began, it tells the age of a part that hasn't been renewed since.
    if is_new and (
        job.last_done >= job.machine.watched[0] or (not planned and not math.isnan(job.last_done))
    ):
        planned.append(Record(job.last_done))
    records = [(r, True) for r in job.breakdowns] + [(r, False) for r in planned]
    events: list[Event] = []
    last = -math.inf
    for record, failed in sorted(records, key=lambda each: each[0].moment):
        age = member.counter.age(record, member.clock)
        soon = events and age - events[-1].age <= _SIGNED_OFF_WITHIN * (member.interval or 0)
        if record.moment - last < DAY and (not failed or not events[-1].failed or soon):
            events[-1] = Event(events[-1].age, events[-1].failed or failed)
        elif failed or not (soon and events[-1].failed):
            events.append(Event(age, failed))
        last = record.moment
    return events


def grouped(members: Sequence[Member]) -> list[JobGroup]:
    """Return the groups of some jobs of one kind of work."""
    found: defaultdict[tuple[str, str, Clock], list[Member]] = defaultdict(list)
    for member in members:
        found[name_key(member.job.machine.kind), member.job.part, member.clock].append(member)
    groups = []
    for (kind, part, clock), some in found.items():
        name = some[0].job.machine.kind + (f": {part}" if part else "")
        has_twin = clock == "calendar" and (kind, part, "running") in found
        groups.append(JobGroup(f"{name} (by the calendar)" if has_twin else name, some))
    votes = [group.restart_votes() for group in groups]
    habit = (sum(map(sum, votes)) + 0.6) / (sum(map(len, votes)) + 1)
    for group, own in zip(groups, votes, strict=True):
        group.restarts = sum(own) + _FLEET_VOTES * habit >= (len(own) + _FLEET_VOTES) / 2
    return groups
