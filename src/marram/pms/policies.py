"""What a job costs at each interval, for every draw of what the records leave in doubt."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from marram.distributions import Distribution
from marram.distributions.origin import LIKELY
from marram.intervals.curve import NEAR
from marram.intervals.doubt import DRAWS, worth_changing
from marram.intervals.rounding import candidates
from marram.lifedata.bayes.learning import Learner
from marram.lifedata.bayes.prior import Knowledge
from marram.lifedata.data import Array, Group, Lives, Records
from marram.pms.lives import JobGroup
from marram.pms.model import Clock
from marram.units import HOURS

SHORTEST, LONGEST = 0.25, 2.0  # of the present interval: advice moves one step, and looks again
# A review makes hundreds of changes, whose errors offset each other, and a small step that proves
# wrong costs little. At 90% for all, one vessel's records give up a quarter of the saving.
SMALL_STEP, LIKELY_IF_SMALL = 1.5, 0.8
_WEIGHTS = np.full(DRAWS, 1 / DRAWS)


class Policy(Protocol):
    def rates(self, intervals: Array) -> tuple[Array, Array]:
        """Return planned jobs' worth of cost, and breakdowns, an hour: a column for each draw."""


@dataclass(frozen=True, eq=False)
class Renewal:
    """A part that is renewed at an age. Unless a breakdown `restarts` that, it ages on past one."""

    draws: Distribution
    life: Distribution  # one Weibull that stands for them
    restarts: bool

    def rates(self, intervals: Array) -> tuple[Array, Array]:
        ages = intervals[:, None]
        if not self.restarts:
            return 1 / ages, -self.draws.log_sf(ages) / ages
        survival = self.draws.sf(ages)
        service = np.where(survival > 1 - 1e-9, ages, self.draws.integrated_sf(ages))
        return survival / service, (1 - survival) / service


def renewals(groups: Sequence[JobGroup]) -> list[Renewal]:
    """Return each group's policy. Ages are counted in intervals, so that unlike kinds compare."""
    units = [group.interval or group.lives.oldest for group in groups]
    named = []
    for group, unit in zip(groups, units, strict=True):
        lives = group.lives
        scaled = Lives(lives.lower / unit, lives.upper / unit, lives.count, lives.entry / unit)
        named.append(Group(group.name, scaled))
    learner = Learner(Records(named), in_intervals=True)
    found = []
    for group, each, unit in zip(groups, named, units, strict=True):
        learnt = learner.learn(each, Knowledge(interval=1.0 if group.interval else None))
        shapes, scales = learnt.posterior.draws(DRAWS).T
        draws = Distribution("weibull", (shapes, scales * unit))
        found.append(Renewal(draws, learnt.life.scaled(unit), group.restarts))
    return found


class Choice(NamedTuple):
    """The interval to advise. Its saving and breakdowns are for an hour on the job's clock."""

    interval: float
    saving: float
    share_saved: float
    chance: float  # that it saves
    breakdowns: tuple[float, float]  # now, and then


def choose(
    policy: Policy,
    clock: Clock,
    current: float,
    limits: tuple[float, float],
    planned_cost: float,
    breakdown_costs: Array,
) -> tuple[Choice, Choice | None]:
    """Return the advice within `limits`; and if that is to stay, any change that seems cheaper."""
    grid = np.geomspace(SHORTEST * current, LONGEST * current, 60)
    round_ones = candidates(grid, np.full(len(grid), clock == "running"))[0][0]
    half_again = SMALL_STEP * current
    exact = [current, LONGEST * current]
    exact += [half_again] if clock == "running" or half_again % HOURS["month"] == 0 else []
    ages = np.unique([*exact, *round_ones[round_ones >= SHORTEST * current]])
    planned, failed = policy.rates(ages)
    values = planned_cost * planned + breakdown_costs * failed
    means, at = values.mean(axis=1), int(np.searchsorted(ages, current))
    now = values[at]

    def choice(row: int) -> Choice:
        saving, chance = float(means[at] - means[row]), float(np.mean(values[row] < now))
        rates = float(failed[at].mean()), float(failed[row].mean())
        return Choice(float(ages[row]), saving, saving / float(means[at]), chance, rates)

    allowed = (ages >= limits[0]) & (ages <= limits[1])
    is_small = np.maximum(ages / current, current / ages) <= SMALL_STEP
    likely = np.where(is_small, LIKELY_IF_SMALL, LIKELY)[:, None]
    sound = worth_changing(values[..., None], means[:, None], now[:, None], _WEIGHTS, likely)[:, 0]
    if (sound & allowed).any():
        return choice(int(np.where(sound & allowed, means, math.inf).argmin())), None
    cheapest = int(np.where(sound | ~sound.any(), means, math.inf).argmin())
    return choice(at), choice(cheapest) if NEAR * means[cheapest] < means[at] else None
