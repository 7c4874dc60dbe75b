"""Tests of fit, with p-values from a parametric bootstrap.

Printed tables of these statistics assume known parameters or complete samples. Instead, samples
are drawn from the fit, suspended as the records were, and fitted afresh.
"""

import math
from functools import cached_property

import numpy as np

from marram.distributions.names import has_threshold
from marram.lifedata.data import Array, Lives
from marram.lifedata.goodness_of_fit.statistics import (
    Steps,
    anderson_darling,
    chi_square,
    kolmogorov_smirnov,
)
from marram.lifedata.mle.estimation import FittedModel, find_maximum
from marram.lifedata.mle.likelihood import log_likelihood_of
from marram.lifedata.mle.newton import maximise_batch
from marram.lifedata.mle.terms import Ages, Terms
from marram.lifedata.nonparametric.descriptive import tally
from marram.lifedata.nonparametric.kaplan_meier import RiskTable
from marram.lifedata.parametric.selection import Fitter

SEED = 1
TIED = "many failures share an age, as when ages are rounded"
FEWEST_FAILURES = 5
LARGEST_SAMPLE = 3000
ENOUGH = 0.9  # the share of samples that must have an estimate
BUNCHES = 40  # of suspensions, in a sample's likelihood
TIES_THAT_MATTER = 0.1  # added to Anderson–Darling, whose 5% point is about 0.75


def sample_count(size: int) -> int:
    """Return how many samples of `size` lives to draw."""
    return 999 if size <= 60 else 399 if size <= 200 else 199


def p_value(observed: float, drawn: Array) -> float:
    """Return the share of statistics as large as the one observed, which counts among them."""
    return round((1 + int(np.sum(drawn >= observed * (1 - 1e-9)))) / (1 + drawn.size), 3)


class GoodnessOfFit:
    """Tests fits against one set of lives, whose failure ages are all known."""

    def __init__(self, fitter: Fitter, table: RiskTable) -> None:
        self.fitter, self.lives, self.table = fitter, fitter.lives, table
        self.given_age = float(self.lives.entry.min())
        self.steps = Steps.of(table.at_risk, table.survival)
        n, failures = fitter.size, self.lives.failures
        # The statistics' distributions settle once a sample holds this many lives and failures.
        self.size = min(n, max(300, math.ceil(80 * n / failures)))
        self.cells = min(n // 5, round(2 * n**0.4), 20) if self.lives.complete else 0

    @cached_property
    def obstacle(self) -> str | None:
        """Why no p-value would be valid, if that is so."""
        if self.lives.entry.any():
            return "some lives came under watch late"
        if self.lives.failures < FEWEST_FAILURES:
            return f"there are fewer than {FEWEST_FAILURES} failures"
        if self.size > LARGEST_SAMPLE:
            return "too small a share of the lives failed"
        if self._from_ties() > TIES_THAT_MATTER:
            return TIED
        return None

    def figures(self, fit: FittedModel) -> dict[str, float]:
        """Return the statistics and p-values that are valid, by their names in a result."""
        values = self._tested_values(fit)
        log_sf = fit.log_sf(self.table.time, values)
        if self.given_age:
            log_sf = np.minimum(log_sf - fit.log_sf(np.array([self.given_age]), values), 0)
        found = self._statistics(self.steps, log_sf, self.table.failed)
        figures = {name: float(value) for name, value in found.items() if np.isfinite(value)}
        if self.obstacle is None and not has_threshold(fit.family):
            for name, drawn in self._bootstrap(fit).items():
                if name in figures:
                    figures[f"{name}_p"] = p_value(figures[name], drawn)
        if "kolmogorov_smirnov" in figures:
            figures["kolmogorov_smirnov"] /= math.sqrt(self.steps.watched.max())
        return figures

    def _statistics(self, steps: Steps, log_sf: Array, weight: Array) -> dict[str, Array]:
        with np.errstate(all="ignore"):
            found = {
                "anderson_darling": anderson_darling(steps, log_sf),
                "kolmogorov_smirnov": kolmogorov_smirnov(steps, log_sf),
            }
        if self.cells >= 4:
            found["chi_square"] = chi_square(log_sf, weight, self.cells)
        return found

    def _widening(self, fit: FittedModel, size: int) -> float:
        """Minitab tests a complete normal or lognormal sample with the n - 1 deviation."""
        usual = self.lives.complete and fit.family in ("normal", "lognormal")
        return math.sqrt(size / (size - 1)) if usual else 1.0

    def _tested_values(self, fit: FittedModel) -> Array:
        values = fit.values.copy()
        values[-1] *= self._widening(fit, self.fitter.size)
        if fit.family == "exponential2":
            # At the estimate the first failure has F = 0. Take away the estimate's bias.
            values[-1] -= math.sqrt(fit.covariance[-1, -1])
        return values

    def _from_ties(self) -> float:
        """Return about how much the tied failures add to the Anderson–Darling statistic."""
        tied = self.table.failed > 1
        before, after = self.steps.survival[:-1][tied], self.steps.survival[1:][tied]
        middle, jump = (before + after) / 2, before - after
        excess = self.steps.watched[:-1][tied] * jump**3 * (1 - self.table.failed[tied] ** -2)
        return float(np.sum(excess / (12 * middle * (1 - middle))))

    @cached_property
    def _draws(self) -> tuple[Array, Array]:
        """Uniform numbers for the lives, and the age at which each would be suspended.

        A suspended item keeps its age. A failed one would have been suspended at some later age,
        drawn from the Kaplan–Meier estimate of the suspensions (Davison and Hinkley's method).
        """
        rng = np.random.default_rng(SEED)
        shape = (sample_count(self.size), self.size)
        chances = rng.uniform(1e-15, 1, shape)
        if self.lives.complete:
            return np.sort(chances), np.full(shape, np.inf)
        # In order of age, so that the order of the file's rows changes nothing.
        failed, survived = tally(*self.fitter.terms.failed), tally(*self.fitter.terms.survived)
        ended, counts = map(np.append, failed, survived)
        lives = Lives.of(ended, np.arange(ended.size) < failed.age.size, counts)
        reached = np.cumsum(lives.count)
        if self.size == self.fitter.size:
            picks = np.broadcast_to((np.arange(self.size) + 0.5) / self.size, shape)
        else:
            picks = rng.random(shape)
        rows = np.searchsorted(reached, picks * reached[-1])
        ages, watched = lives.lower[rows], np.minimum.accumulate(self.steps.watched)
        left = watched[np.searchsorted(self.table.time, ages)] * rng.uniform(1e-15, 1 - 1e-9, shape)
        later = np.append(self.table.time, np.inf)[np.searchsorted(-watched[1:], -left)]
        return chances, np.where(lives.exact[rows], later, ages)

    @np.errstate(all="ignore")
    def _bootstrap(self, fit: FittedModel) -> dict[str, Array]:
        chances, limits = self._draws
        ages = _drawn_lives(fit, chances)
        failed = (ages <= limits).astype(float)
        usable = failed.sum(axis=1) >= 2
        if usable.mean() < ENOUGH:
            return {}
        ages, failed = np.minimum(ages, limits)[usable], failed[usable]
        terms = Terms(Ages(ages, failed))
        if not self.lives.complete:
            order = np.argsort(ages)
            ages, failed = (np.take_along_axis(part, order, 1) for part in (ages, failed))
            terms = Terms(_gathered(ages, failed), _bunched(_gathered(ages, 1 - failed)))
        shape = fit.values[0] if fit.shape_given else None
        original, peak = find_maximum(fit.family, self.fitter.sketch, shape=shape)
        surface = log_likelihood_of(fit.family, terms, original.scaling)
        start = (np.full(len(ages), value) for value in (peak.level, peak.steepness))
        level, steepness, done = maximise_batch(surface, *start, level_only=fit.estimated == 1)
        widening = self._widening(fit, self.size)
        log_sf = surface.log_sf(ages, level / widening, steepness / widening)
        at_risk = np.arange(self.size, 0, -1.0)
        steps = Steps.of(at_risk, np.cumprod(1 - failed / at_risk, axis=1))
        done &= np.isfinite(log_sf).all(axis=1)
        if done.sum() < ENOUGH * len(chances):
            return {}
        found = self._statistics(steps, log_sf, np.ones(self.size))
        return {name: values[done] for name, values in found.items()}


def _drawn_lives(fit: FittedModel, chances: Array) -> Array:
    if fit.family != "gamma":
        return fit.quantile(chances)
    # Its quantile is slow, but smooth enough to interpolate between logits.
    grid = np.linspace(-20, 20, 1601)
    log_ages = np.log(np.maximum(fit.quantile(1 / (1 + np.exp(-grid))), 1e-300))
    return np.exp(np.interp(np.log(chances / (1 - chances)), grid, log_ages))


def _gathered(ages: Array, weight: Array) -> Ages:
    """Return each sample's ages that have weight, padded to one length with ones that have none."""
    first = np.argsort(weight == 0, kind="stable")[:, : max(int(weight.sum(axis=1).max()), 1)]
    return Ages(np.take_along_axis(ages, first, 1), np.take_along_axis(weight, first, 1))


def _bunched(part: Ages) -> Ages:
    """Return each sample's ascending ages with neighbours merged, which barely moves its fit."""
    age, weight = part
    if age.shape[1] <= 2 * BUNCHES:
        return part
    starts = np.unique(
        age.shape[1] * np.sin(np.linspace(0, np.pi / 2, BUNCHES, endpoint=False)) // 1
    )
    total, moment = (np.add.reduceat(x, starts.astype(int), axis=1) for x in (weight, age * weight))
    return Ages(np.where(total > 0, moment / total, age[:, :1]), total)
