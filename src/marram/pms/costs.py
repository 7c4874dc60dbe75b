"""What a planned job and a breakdown cost, with what is missing borrowed from like machines."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from statistics import fmean, median

import numpy as np
from scipy.special import ndtri

from marram.lifedata.bayes.prior import Belief
from marram.lifedata.data import Array
from marram.pms.lives import JobGroup
from marram.pms.model import Machine, Record
from marram.pms.standby import Standby

# A breakdown over a planned job, where the files price none. It is an assumption, and is marked.
USUAL_RATIO = Belief(4.0, 0.7)
PEOPLE = 2  # taken to do a job whose man-hours are known, but not its length
_USUAL_SPREAD = 0.5  # of the logarithm, from one job's cost to the next
_PRIOR_WEIGHT = 2  # cases, that each of those two counts for


@dataclass(frozen=True)
class Prices:
    """Money an hour. With `by_labour`, the files have no money and costs are man-hours."""

    wage: float = 0.0
    off_hire: float = 0.0
    by_labour: bool = False

    def of(self, record: Record) -> float:
        """Return a job's cost without off-hire. Zero means that none was booked."""
        labour = record.man_hours * (1.0 if self.by_labour else self.wage)
        return (record.cost if record.cost > 0 else 0.0) + (labour if labour > 0 else 0.0)


@dataclass(frozen=True)
class Costs:
    """Of one group's jobs."""

    planned: float
    ratio: Belief  # a breakdown's cost without off-hire, over that
    repair_takes: float | None
    hours_lost: float | None  # in a breakdown, where the files say
    is_priced: bool  # else `planned` is 1, and there is no sum to state
    assumed: tuple[str, ...]

    @property
    def breakdown(self) -> float:
        return self.planned * self.ratio.median * math.exp(self.ratio.spread**2 / 2)

    def breakdown_draws(self, count: int) -> Array:
        """Return equally likely costs, in an order unrelated to that of any other draws."""
        turns = (np.arange(count) * math.sqrt(2) % 1).argsort().argsort()
        scores = ndtri((turns + 0.5) / count)
        return self.planned * self.ratio.median * np.exp(self.ratio.spread * scores)

    def off_hire(self, machine: Machine, standby: Standby, prices: Prices) -> float:
        """Return what a breakdown's lost hours cost. Unless on record, a standby saves them."""
        if self.hours_lost is not None:
            return prices.off_hire * self.hours_lost
        return 0.0 if machine in standby.covered else prices.off_hire * (self.repair_takes or 0.0)


def length(record: Record) -> float:
    """Return how long a job took."""
    return record.takes if record.takes > 0 else record.man_hours / PEOPLE


class _Sample:
    """Each group's figures, whose mean is taken as a lognormal's so that one slip can't rule it."""

    def __init__(self, groups: Iterable[Iterable[float]]):
        self._logs = [np.log([value for value in values if value > 0]) for values in groups]
        squares = sum(float(logs.var()) * len(logs) for logs in self._logs if len(logs))
        freedom = sum(len(logs) - 1 for logs in self._logs if len(logs))
        self._variance = squares / max(freedom, 1)
        self._doubted = (squares + _PRIOR_WEIGHT * _USUAL_SPREAD**2) / (freedom + _PRIOR_WEIGHT)

    def means(self) -> list[float | None]:
        def mean(logs: Array) -> float:
            variance = (logs.var() * len(logs) + 4 * self._variance) / (len(logs) + 3)
            return math.exp(logs.mean() + variance * (1 - 1 / len(logs)) / 2)

        return [mean(logs) if len(logs) else None for logs in self._logs]

    def doubt(self, group: int) -> float:
        """Return the variance of the logarithm of a group's mean."""
        return self._doubted / len(self._logs[group])


def group_costs(
    groups: Sequence[JobGroup],
    breakdowns: Sequence[Sequence[Record]],
    prices: Prices,
    *,
    shrinks: bool = True,
) -> list[Costs]:
    """Return the costs of each group, whose `breakdowns` are given.

    A breakdown's cost, over a planned job's, `shrinks` towards that of the other groups.
    """
    families = [(g.members[0].job.machine.family, bool(g.members[0].job.part)) for g in groups]

    def planned(group: JobGroup) -> list[float]:
        done = [x for m in group.members for r in m.job.done if (x := prices.of(r)) > 0]
        return done or [prices.of(member.job.estimate) for member in group.members]

    def borrowed(own: Sequence[float | None]) -> list[float | None]:
        alike = defaultdict[tuple[str, bool], list[float]](list)
        for family, figure in zip(families, own, strict=True):
            if figure is not None:
                alike[family].append(figure)
        usual = {family: median(figures) for family, figures in alike.items()}
        anywhere = median(usual.values()) if usual else None
        return [
            usual.get(f, anywhere) if x is None else x for f, x in zip(families, own, strict=True)
        ]

    jobs = _Sample(map(planned, groups))
    repairs = _Sample(map(prices.of, some) for some in breakdowns)
    job_means, repair_means = jobs.means(), repairs.means()
    seen = {
        n: (math.log(repair / job), jobs.doubt(n) + repairs.doubt(n))
        for n, (job, repair) in enumerate(zip(job_means, repair_means, strict=True))
        if job and repair
    }
    usual = _usual_ratio(list(seen.values()))
    # Where only breakdowns have a cost, they say more of this machine than its family does.
    own = [j or (r and r / usual.median) for j, r in zip(job_means, repair_means, strict=True)]
    mended = _Sample(map(length, some) for some in breakdowns).means()
    lost = [
        fmean(h) if (h := [r.downtime for r in some if r.downtime >= 0]) else None
        for some in breakdowns
    ]
    columns = borrowed(own), borrowed(mended), borrowed(lost)
    found = []
    for n, (cost, repair_takes, hours_lost) in enumerate(zip(*columns, strict=True)):
        assumed = []
        if cost and not job_means[n]:
            whence = "its breakdowns'" if repair_means[n] else "like machines'"
            assumed.append(f"the planned job's cost, from {whence}")
        if not repair_means[n]:
            whence = "other machines'" if seen else f"{USUAL_RATIO.median:g} planned jobs"
            assumed.append(f"a breakdown's cost, {'in the ratio of' if seen else 'as'} {whence}")
        if prices.off_hire and lost[n] is None and (hours_lost or (repair_takes and not mended[n])):
            assumed.append("a breakdown's hours, from like machines'")
        prior = usual if shrinks else usual._replace(spread=10.0)
        ratio = _combined(prior, *seen[n]) if n in seen else usual
        found.append(
            Costs(cost or 1.0, ratio, repair_takes, hours_lost, bool(cost), tuple(assumed))
        )
    return found


def _usual_ratio(seen: Sequence[tuple[float, float]]) -> Belief:
    """Return the belief in any group's ratio, from the logarithms seen and their variances."""
    count = len(seen)
    centre = (sum(log for log, _ in seen) + math.log(USUAL_RATIO.median)) / (count + 1)
    between = max(sum((log - centre) ** 2 - variance for log, variance in seen), 0.0)
    variance = (between + _PRIOR_WEIGHT * USUAL_RATIO.spread**2) / (count + _PRIOR_WEIGHT)
    return Belief(math.exp(centre), math.sqrt(variance * (1 + min(count, 1) / (count + 1))))


def _combined(prior: Belief, log: float, variance: float) -> Belief:
    weight = prior.spread**2 / (prior.spread**2 + variance)
    centre = weight * log + (1 - weight) * math.log(prior.median)
    return Belief(math.exp(centre), math.sqrt(weight * variance))
