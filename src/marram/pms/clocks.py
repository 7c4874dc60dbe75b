"""Each machine's running hours at any moment, and the clock that each job goes by."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from statistics import fmean, median

import numpy as np

from marram.pms.model import DAY, HOUR, Clock, Job, Machine, Record

_SHORTEST_SPAN = 30 * DAY  # between readings, from which to tell a duty
_SLACK = 48.0  # hours by which a reading may run ahead of its date


@dataclass(frozen=True, eq=False)
class Counter:
    """A machine's running hours: in proportion between readings, and at its duty beyond them."""

    moments: Sequence[float]
    hours: Sequence[float]
    duty: float | None  # the share of calendar time that it runs
    assumed: str = ""  # whence the duty, if not from its own counter

    def at(self, moment: float) -> float:
        duty = self.duty or 0.0
        if not len(self.moments):
            return duty * moment / HOUR
        beyond = moment - min(max(moment, self.moments[0]), self.moments[-1])
        return float(np.interp(moment, self.moments, self.hours)) + duty * beyond / HOUR

    def age(self, record: Record, clock: Clock) -> float:
        """Return where a record lies on a clock."""
        if clock == "calendar":
            return record.moment / HOUR
        return self.at(record.moment) if math.isnan(record.hours) else record.hours


def counters(machines: Sequence[Machine], today: float) -> dict[Machine, Counter]:
    """Return each machine's counter. One with no readings borrows its sisters' duty."""
    found, duties = {}, defaultdict(list)
    for machine in machines:
        moments, hours = np.array(_points(machine, today)).reshape(-1, 2).T
        duty = None
        if len(moments) and (span := moments[-1] - moments[0]) >= _SHORTEST_SPAN:
            duty = min(float((hours[-1] - hours[0]) * HOUR / span), 1.0)
            duties[machine.kind].append(duty)
        found[machine] = moments, hours, duty
    made = {}
    for machine, (moments, hours, duty) in found.items():
        assumed = ""
        if duty is None and (duty := _duty_by_spacing(machine)):
            assumed = "from how often its jobs were done"
        elif duty is None and duties[machine.kind]:
            duty, assumed = fmean(duties[machine.kind]), "that of its sisters"
        made[machine] = Counter(moments, hours, duty, assumed)
    return made


def _points(machine: Machine, today: float) -> list[tuple[float, float]]:
    """Return the history's readings, with those of the job list that agree with them."""
    listed = [(job.last_done, job.last_counter) for job in machine.jobs]
    listed.append((today, machine.present_counter))
    points = list(machine.readings)
    for moment, counter in sorted(p for p in listed if math.isfinite(p[0] + p[1])):
        hours = counter + machine.counter_offset
        if not points or _follows(points[-1], moment, hours):
            points.append((moment, hours))
    return points


def _follows(reading: tuple[float, float], moment: float, hours: float) -> bool:
    passed = (moment - reading[0]) / HOUR
    return passed >= 0 and 0 <= hours - reading[1] <= passed + _SLACK


def _duty_by_spacing(machine: Machine) -> float | None:
    shares = [
        job.running * HOUR / (later.moment - earlier.moment)
        for job in machine.jobs
        if job.running and not job.calendar
        for earlier, later in pairwise(job.done)
        if later.moment - earlier.moment > 7 * DAY
    ]
    return min(median(shares), 1.0) if len(shares) > 1 else None


def clock_of(job: Job, counter: Counter) -> tuple[Clock, float | None, float]:
    """Return the clock that brings a job round first, its interval, and the other's limit on it."""
    running, calendar, duty = job.running, job.calendar, counter.duty
    if running and calendar and duty is not None:
        if running > calendar * duty:
            return "calendar", calendar, running / duty if duty else math.inf
        return "running", running, calendar * duty
    if running or (not calendar and duty and not job.is_listed):
        return "running", running, math.inf
    return "calendar", calendar, math.inf
