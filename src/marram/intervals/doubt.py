"""Age replacement of a fitted life: the least expected cost, and only as far as the records go."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from marram.distributions import PARAMETERS, Distribution
from marram.distributions.origin import LIKELY
from marram.intervals.cases import Cases, Numbers, Rows, cases_of
from marram.intervals.curve import NEAR
from marram.intervals.replacement import Replacement
from marram.intervals.rounding import candidates, counts_hours
from marram.model.interval import IntervalTask
from marram.units import YEAR

DRAWS = 256
BATCH = 10  # tasks solved together: each is as much work as DRAWS plain ones
_FEWER = 4  # times fewer draws for the sensitivity
_AGES = 80
_NOT_WORTH_IT = 1e-3  # a share of the cost
_FURTHER_LIVES = (2, 3, 5, 8, 10, 15, 20, 30, 40, 50, 75, 100, 150, 200, 300, 500, 1000)
_FURTHER_FAILURES = range(1, 9)
LATE = 0.75  # of the present interval: the age of those further failures
_FEWEST_DRAWS = 15  # that must still count once they are weighed by further service


@dataclass(frozen=True)
class Doubt:
    """What the doubt in a fitted life means for its task. Times are hours."""

    failures: int
    prior: str | None  # of a Bayesian life
    longest: float  # the records support no longer interval; infinite if they show the whole life
    cheapest: float | None  # the interval of least expected cost, however unsure; None: no task
    cheapest_value: float
    cheapest_chance: float  # that it beats the current interval, or else running to failure
    saving_low: float | None  # a year, from the advised change; with `saving_high`, a 90% range
    saving_high: float | None
    # If the current interval is kept: what further service would justify a change.
    lives_to_lengthen: int | None  # that reach the current interval, with no failure
    failures_to_shorten: int | None  # late in it


def _draws_of(life: Distribution) -> Numbers:
    from marram.lifedata.parametric.parameter_sampling import draw_distributions

    drawn = draw_distributions(life, DRAWS, np.random.default_rng(0))
    rows = np.array([(*each.parameters, each.threshold) for each in drawn])
    return rows[rows[:, 0].argsort()]  # so that every few are a fair sample too


def doubted_cases(tasks: Sequence[IntervalTask]) -> Cases:
    """Return tasks whose lives are in doubt, with the columns that `DoubtedReplacement` needs."""
    lives = [(task.life, task.doubt) for task in tasks if task.life and task.doubt]
    currents = [math.nan if task.current is None else task.current for task in tasks]
    longest = [d.longest_interval(t.current) for (_, d), t in zip(lives, tasks, strict=True)]
    cases = cases_of(tasks)
    more = {
        "draws": np.array([_draws_of(life) for life, _ in lives]),
        "current": np.array(currents),
        "longest": np.array(longest),
        "in_hours": np.array([counts_hours(task) for task in tasks]),
    }
    cut = cases.cut or bool((more["draws"][..., -1] < 0).any())
    return replace(cases, columns={**cases.columns, **more}, cut=cut)


class DoubtedReplacement(Replacement):
    """A value is the mean over draws of the life. The `best` interval is the one to advise."""

    def _drawn(self) -> Cases:
        """Return the cases with a row for each draw of their parameters."""
        names = (*PARAMETERS[self.cases.family], "threshold")
        drawn = dict(zip(names, self.cases["draws"].T, strict=True))
        return replace(self.cases, columns={**self.cases.columns, **drawn})

    def parts(self, intervals: Numbers) -> tuple[Numbers, Numbers]:
        planned, failed = Replacement(self._drawn()).parts(intervals[..., None, :])
        return planned.mean(axis=-2), failed.mean(axis=-2)

    def for_variants(self, variants: Cases) -> Self:
        fewer = variants["draws"][:, _FEWER // 2 :: _FEWER]
        return replace(self, cases=replace(variants, columns={**variants.columns, "draws": fewer}))

    def best(self, longest: Numbers) -> Numbers:
        ages, values, now = self._table(longest)
        return self._advised(ages, values, now, np.ones(len(now)) / len(now), longest)

    def near_best(self, best: Numbers) -> tuple[Numbers, Numbers]:
        low, high = super().near_best(best)
        return low, np.minimum(high, self.cases["longest"])

    def _table(self, at_most: Numbers) -> tuple[Numbers, Numbers, Numbers]:
        """Return round ages, each one's value in each draw, and the values of what is done now."""
        cases, typical = self.cases, self.typical()
        top = np.minimum(cases["longest"], np.maximum(cases.quantile(0.999), 3 * typical))
        grid = np.geomspace(np.minimum(typical, top) / 60, top, _AGES)
        in_hours = np.tile(cases["in_hours"] > 0, _AGES)
        rounded = candidates(grid.ravel(), in_hours)[1][0].reshape(grid.shape)
        doubled = np.where(np.isfinite(cases["current"]), 2 * cases["current"], np.inf)
        ages = np.vstack([rounded, doubled, at_most, np.full(len(cases), np.inf)])
        ages = np.where(
            ages <= np.minimum(cases["longest"], at_most), ages, np.minimum(rounded[-1], at_most)
        )
        each = Replacement(self._drawn())
        now = each.value(np.where(np.isnan(cases["current"]), np.inf, cases["current"])[None, :])
        return ages, each.value(ages[:, None, :]), now

    def _advised(
        self, ages: Numbers, values: Numbers, now: Numbers, weights: Numbers, at_most: Numbers
    ) -> Numbers:
        """Return the cheapest age that is likely to save, or else the current one."""
        current, means = self.cases["current"], _favouring_none(ages, weights @ values)
        may_stay, is_sound = current <= at_most, worth_changing(values, means, now, weights)
        means = np.where(is_sound | ~may_stay, means, np.inf)
        least = np.take_along_axis(ages, means.argmin(axis=0)[None], axis=0)[0]
        return np.where(may_stay & ~is_sound.any(axis=0), current, least)

    def doubt(self, task: IntervalTask, advised: float) -> tuple[Doubt, float | None]:
        """Return what a curve of one case says of its advice, and the chance that that saves."""
        assert task.doubt
        at_most, drawn = self.cases["at_most"], self._drawn()
        ages, values, now = self._table(at_most)
        cheapest = int(_favouring_none(ages, values.mean(axis=1)).argmin())
        savings = YEAR * (now - Replacement(drawn).value(np.array([[advised]])))[:, 0]
        is_change = task.current not in (None, advised)

        def least(counts: Iterable[int], logs: Numbers, direction: int) -> int | None:
            """Return the first count that moves the advice, if each adds `logs` to the draws."""
            for count in counts if task.current == advised else ():
                weights = np.nan_to_num(np.exp(count * (logs[:, 0] - logs.max())))
                weights /= weights.sum()
                if not weights @ weights < 1 / _FEWEST_DRAWS:
                    break
                if (
                    direction * (self._advised(ages, values, now, weights, at_most)[0] - advised)
                    > 0
                ):
                    return count
            return None

        late = LATE * advised if advised < math.inf else self.typical()[0]
        low, high = np.quantile(savings, (0.05, 0.95)).tolist() if is_change else (None, None)
        found = Doubt(
            task.doubt.failures,
            task.doubt.prior,
            float(self.cases["longest"][0]),
            None if np.isinf(ages[cheapest, 0]) else float(ages[cheapest, 0]),
            float(np.mean(values[cheapest])),
            float(np.mean(values[cheapest] < now)),
            low,
            high,
            least(_FURTHER_LIVES, drawn.unstretched.log_sf(advised), 1),
            least(_FURTHER_FAILURES, drawn.unstretched.log_pdf(late), -1),
        )
        return found, float(np.mean(savings > 0)) if is_change else None


def worth_changing(
    values: Numbers,
    means: Numbers,
    now: Numbers,
    weights: Numbers,
    likely: Numbers | float = LIKELY,
) -> Rows:
    """Say which intervals are likely to cost less than now, and by enough to matter.

    `values` has a row of draws for each interval, and `means` their weighted means.
    """
    return (weights @ (values < now) >= likely) & (NEAR * means < weights @ now)


def _favouring_none(ages: Numbers, means: Numbers) -> Numbers:
    """A replacement so late that it saves next to nothing is no better than running to failure."""
    return np.where(np.isinf(ages), means * (1 - _NOT_WORTH_IT), means)
