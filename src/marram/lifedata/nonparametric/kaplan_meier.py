"""Estimates that assume no family, for lives whose failure ages are known."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from marram.lifedata.data import Array, Lives
from marram.lifedata.mle.terms import Ages
from marram.lifedata.nonparametric.descriptive import series, tally
from marram.lifedata.parametric.confidence_bounds import critical_z
from marram.lifedata.result_types import KaplanMeier

MOST_POINTS = 2000


@dataclass(frozen=True, eq=False)
class RiskTable:
    """At each distinct age: how many lives were watched up to it, and how many failed at it."""

    time: Array
    at_risk: Array
    failed: Array

    @cached_property
    def hazard(self) -> Array:
        """Nelson's cumulative hazard, at first and then just after each age."""
        return np.append(0.0, np.cumsum(self.failed / self.at_risk))

    @property
    def survival(self) -> Array:
        """The product-limit estimate, just after each age."""
        share = np.divide(
            self.failed, self.at_risk, out=np.zeros(self.time.size), where=self.failed > 0
        )
        return np.cumprod(np.maximum(1 - share, 0))


def at_or_after(sample: Ages, times: Array) -> Array:
    """Return how many of a tally's ages are at least each of `times`."""
    return np.append(np.cumsum(sample.weight[::-1])[::-1], 0)[np.searchsorted(sample.age, times)]


def risk_table(lives: Lives, times: Array | None = None) -> RiskTable:
    """Return the table at `times`, or at every age at which a life entered or left.

    A life is at risk for entry < age ≤ its end. `times` must include every failure age.
    """
    exits = tally(lives.lower, lives.count)
    late = lives.entry > 0
    entries = tally(lives.entry[late], lives.count[late])
    if times is None:
        times = np.union1d(exits.age, entries.age) if late.any() else exits.age
        times = times[times > 0]
    failures = tally(lives.lower[lives.exact], lives.count[lives.exact])
    failed = np.zeros(times.size)
    failed[np.searchsorted(times, failures.age)] = failures.weight
    return RiskTable(times, at_or_after(exits, times) - at_or_after(entries, times), failed)


def thin_indices(size: int, most: int = MOST_POINTS) -> np.ndarray:
    """Return at most `most` positions among `size`, closer together at both ends."""
    if size <= most:
        return np.arange(size)
    return np.unique(np.rint((size - 1) * (1 - np.cos(np.linspace(0, np.pi, most))) / 2)).astype(
        int
    )


def kaplan_meier(table: RiskTable, given_age: float, confidence: float) -> KaplanMeier:
    """Return the estimate with Greenwood's bounds, the cumulative hazard and the residual life."""
    time, at_risk, failed = (x[table.failed > 0] for x in (table.time, table.at_risk, table.failed))
    events = RiskTable(time, at_risk, failed)
    survival = events.survival
    with np.errstate(all="ignore"):
        greenwood = np.cumsum(failed / at_risk / (at_risk - failed))
        error = np.where(survival > 0, survival * np.sqrt(greenwood), 0.0)
        area = np.append(np.cumsum((survival[:-1] * np.diff(time))[::-1])[::-1], 0.0)
        residual = np.where(survival > 0, area / survival, 0.0)
    margin = critical_z(confidence) * error
    shown = thin_indices(time.size)
    return KaplanMeier(
        given_age=given_age,
        time=series(time[shown]),
        at_risk=series(at_risk[shown]),
        failed=series(failed[shown]),
        survival=series(survival[shown]),
        standard_error=series(error[shown]),
        low=series(np.maximum(survival - margin, 0)[shown]),
        high=series(np.minimum(survival + margin, 1)[shown]),
        cumulative_hazard=series(events.hazard[shown + 1]),
        mean_residual_life=series(residual[shown]) if survival[-1] == 0 else None,
        thinned=shown.size < time.size,
    )
