"""The best inspection interval when the outcomes are simulated."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import ClassVar, Self

import numpy as np

from marram.distributions import Distribution
from marram.intervals.cases import Cases, Numbers, Rows
from marram.intervals.inspection import Inspection
from marram.results import Estimate

MOST_GROWTH = 100.0  # a mean defect rate over this many times the first has run away
STEP = 2**0.25  # between the intervals first tried

_DEFECTS_PER_RUN = 100_000  # sets the default number of histories
_CLEARLY_WORSE = 1.15  # times the least value so far: the search has passed the dip
_FINE = 8  # fine steps in a STEP


def default_histories(defect_rate: float, mission: float) -> int:
    """Return a number of histories that gives about the same precision for any task."""
    return int(min(max(float(f"{_DEFECTS_PER_RUN / (defect_rate * mission):.1g}"), 30), 100_000))


@dataclass(frozen=True, eq=False)
class Mission(Inspection):
    """The inspection curve with simulated breakdowns and finds. It is infinite at a runaway.

    Its cases have a column `histories` too.
    """

    seed: int = 1
    PRECISION: ClassVar[float] = 0.03

    def outcomes(self, intervals: Numbers, wanted: Rows) -> tuple[Numbers, Numbers]:
        breakdowns, found = super().outcomes(intervals, wanted)
        # With no inspection inside the mission there is no wear, and the formula is exact.
        for index in np.argwhere(wanted & (intervals > 0) & (intervals < self.cases["mission"])):
            at = tuple(index)
            run = self._run(index[-1], float(intervals[at]))
            breakdowns[at], found[at] = (math.inf, 0.0) if run is None else run[0]
        return breakdowns, found

    def for_variants(self, variants: Cases) -> Self:
        """There are many, so they get a quarter of the histories."""
        columns = {**variants.columns, "histories": np.ceil(variants["histories"] / 4 + 1)}
        return replace(self, cases=replace(variants, columns=columns))

    def estimate(self, case: int, interval: float) -> Estimate | None:
        """Return one case's value with its error, or None if the defect rate runs away."""
        from scipy.special import stdtrit

        one = self.take(np.array([case]))
        value = float(one.value(np.array([interval]))[0])
        if not 0 < interval < one.cases["mission"][0]:
            return Estimate(value, 0.0, value, value)
        if (run := one._run(0, interval)) is None:
            return None
        prices = np.concatenate([one.per_breakdown, one.cases["defect_cost"]])
        cycle = interval + one.cases["inspection_takes"][0]
        se = float(math.sqrt(max(prices @ run[1] @ prices, 0)) / cycle)
        half = se * float(stdtrit(one.cases["histories"][0] - 1, 0.975))
        return Estimate(value, se, max(value - half, 0.0), value + half)

    def best(self, longest: Numbers) -> Numbers:
        """Return the best intervals: NaN where a runaway defect rate hides the best."""
        unworn = Inspection(self.cases).best(longest)
        return np.array(
            [
                self.take(np.array([case]))._search(float(start), float(limit))
                for case, (start, limit) in enumerate(zip(unworn, longest, strict=True))
            ]
        )

    def _search(self, unworn: float, longest: float) -> float:
        """Return the best interval of a single case, given the best without wear."""
        # Wear only adds defects, so the formula is a floor under the simulated curve.
        if unworn in (0, math.inf):
            return unworn
        formula, top = Inspection(self.cases), min(longest, float(self.cases["mission"][0]))
        tried = {longest: self._at(longest)}
        if unworn >= top < longest:
            tried[unworn] = self._at(unworn)

        def promising(step: int) -> bool:
            """Try an interval, and say whether to go on past it. All cases share the steps."""
            interval, least = STEP ** (step / _FINE), min(tried.values())
            if interval >= top or formula.value(np.array([interval]))[0] > 1.02 * least:
                return False
            least = min((tried[each] for each in tried if each != longest), default=math.inf)
            tried[interval] = self._at(interval)
            return tried[interval] < _CLEARLY_WORSE * least or tried[interval] == math.inf

        start = _FINE * math.floor(math.log(min(unworn, top), STEP) - 1e-9)
        promising(start)
        step = start + _FINE
        while promising(step):
            step += _FINE
        step = start
        while tried.get(STEP ** (step / _FINE), 0) < math.inf and promising(step - _FINE):
            step -= _FINE
        for reach in (4, 2, 1):
            centre = round(_FINE * math.log(min(min(tried, key=tried.__getitem__), top), STEP))
            promising(centre - reach)
            promising(centre + reach)
        return self._chosen(tried, longest)

    def _chosen(self, tried: dict[float, float], longest: float) -> float:
        best = min(tried, key=tried.__getitem__)
        found = self.estimate(0, best)
        if found is None:
            return math.nan
        if longest == math.inf and found.value + 3 * found.se >= tried[longest]:
            best = longest
        runaway = max((hours for hours, value in tried.items() if value == math.inf), default=0)
        return math.nan if runaway and (best == math.inf or runaway * STEP >= best) else best

    def _at(self, interval: float) -> float:
        return float(self.value(np.array([interval]))[0])

    def _run(self, case: int, interval: float) -> tuple[Numbers, Numbers] | None:
        names = ("defect_rate", "mission", "finds", "lost", "wear_per_repair", "histories")
        inputs = (float(self.cases[name][case]) for name in names)
        return _simulate(self.cases.distribution(case), interval, self.seed, *inputs)


@lru_cache(maxsize=20_000)
def _simulate(
    delay_time: Distribution,
    interval: float,
    seed: int,
    defect_rate: float,
    mission: float,
    finds: float,
    lost: float,
    wear: float,
    histories: float,
) -> tuple[Numbers, Numbers] | None:
    """Return the mean breakdowns and finds per interval, and the covariance of those means."""
    from marram.compiled.rng import path_key
    from marram.compiled.sampling import SAMPLER, pack
    from marram.intervals.mission.kernel import simulate_missions

    values: list[float] = []
    sampler = np.array([pack(delay_time, values)], SAMPLER)
    counts, cycles = np.zeros((int(histories), 2)), mission / interval
    # Past this, a float can't tell one cycle from the next.
    if cycles > 1e14 or not simulate_missions(
        sampler,
        np.array(values, float),
        defect_rate * interval,
        interval,
        cycles,
        finds,
        bool(lost),
        wear,
        np.uint64(path_key(seed, "intervals")),
        MOST_GROWTH,
        counts,
    ):
        return None
    return counts.mean(axis=0) / cycles, np.cov(counts.T) / (histories * cycles**2)
