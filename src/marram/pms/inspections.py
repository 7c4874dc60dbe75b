"""Inspections whose findings are on record, by the delay-time model.

Faults come at a steady rate. An unknown share give warning, for an exponential time; an inspection
in that time finds them. The rest break the machine however often it is inspected.
"""

from bisect import bisect_left
from dataclasses import dataclass, field
from statistics import fmean

import numpy as np
from scipy.special import gammaincinv

from marram.intervals.doubt import DRAWS
from marram.lifedata.data import Array
from marram.pms.lives import JobGroup
from marram.pms.model import DAY, Record

LEAST_RECORDED = 0.8  # the share of inspections that must say what they found
_FOLLOW_UP = 14 * DAY  # a repair this soon after a finding is that finding's
_DELAYS = np.geomspace(0.02, 50, 48)  # intervals
_DELAY_SPREAD = 1.5  # of its logarithm, a priori, about one interval
_WARNED = (np.arange(24) + 0.5) / 24


@dataclass
class Findings:
    """What a group's inspections found, and the breakdowns between them."""

    inspections: int = 0
    recorded: int = 0
    gaps: list[float] = field(default_factory=list)  # from each inspection to the next
    defects: list[Record] = field(default_factory=list)
    repairs: list[Record] = field(default_factory=list)  # that followed a finding
    breakdowns: list[Record] = field(default_factory=list)
    waits: list[float] = field(default_factory=list)  # of each, from the inspection before


def findings_of(group: JobGroup) -> Findings:
    found = Findings()
    for member in group.members:
        done, (since, until) = member.job.done, member.watched
        found.inspections += len(done)
        found.recorded += sum(record.found_defect is not None for record in done)
        if not any(record.found_defect is not None for record in done):
            continue
        done = [r for r in done if since <= member.counter.age(r, member.clock) <= until]
        ages = [member.counter.age(record, member.clock) for record in done]
        found.gaps += [gap for gap in np.diff(ages).tolist() if gap > 0]
        found.defects += [record for record in done[1:] if record.found_defect]
        moments = [record.moment for record in done]
        for record in member.job.machine.breakdowns:
            before = bisect_left(moments, record.moment + DAY / 2) - 1
            if (
                before >= 0
                and done[before].found_defect
                and record.moment - moments[before] <= _FOLLOW_UP
            ):
                found.repairs.append(record)
            elif 0 <= before < len(done) - 1:
                found.breakdowns.append(record)
                found.waits.append(member.counter.age(record, member.clock) - ages[before])
    return found


@dataclass(frozen=True, eq=False)
class Inspection:
    """Equally likely draws of the model's three figures."""

    rate: Array
    warned: Array
    delay: Array
    defect_cost: float  # in inspections

    @classmethod
    def learnt(cls, found: Findings, defect_cost: float) -> "Inspection":
        gap = fmean(found.gaps)
        delay, warned = (each.ravel() for each in np.meshgrid(_DELAYS * gap, _WARNED))
        logs = len(found.defects) * np.log(warned * _caught(gap, delay))
        logs -= 0.5 * (np.log(delay / gap) / _DELAY_SPREAD) ** 2
        for wait in found.waits:
            logs += np.log(1 - warned * np.exp(-max(wait, 0.0) / delay))
        weights = np.exp(logs - logs.max())
        steps = (np.arange(DRAWS) + 0.5) / DRAWS
        picked = np.searchsorted(weights.cumsum() / weights.sum(), steps)
        turns = steps[(np.arange(DRAWS) * np.sqrt(3) % 1).argsort()]
        faults = len(found.defects) + len(found.waits)
        rate = gammaincinv(faults + 1, turns) / sum(found.gaps)
        return cls(rate, warned[picked], delay[picked], defect_cost)

    def rates(self, intervals: Array) -> tuple[Array, Array]:
        found = self.rate * self.warned * _caught(intervals[:, None], self.delay)
        return 1 / intervals[:, None] + self.defect_cost * found, self.rate - found


def _caught(interval: Array | float, delay: Array) -> Array:
    """Return the share of the faults with a warning that an inspection comes in time for."""
    return -np.expm1(-interval / delay) * delay / interval
