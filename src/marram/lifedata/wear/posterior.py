"""Draws of each unit's rate and present wear, allowing for all that the readings leave in doubt.

Wear is 0 when new and 1 at the limit, and ages are in units of the oldest. Rates are lognormal
from unit to unit. The exponent and the two kinds of noise are judged from the paths' shapes alone.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields

import numpy as np
from numpy.typing import NDArray
from scipy.special import gdtrib, ndtr

from marram.lifedata.data import Array
from marram.lifedata.wear.paths import PathFits, fit_paths

Places = NDArray[np.intp]

DRAWS = 3000
_STEADY = 0.8  # the prior chance that the exponent is 1
_LOG_EXPONENTS = np.linspace(-0.9, 1.5, 49)
_LOG_RATIOS = np.linspace(-4, 5, 25)  # of the wander over the oldest age, to the error
_ERRORS = 160  # nodes
_SPREADS = np.geomspace(0.03, 1.6, 14)  # of ln rate between units
_CURVED_NODES = 4
_MANY_JUMPS = 4  # from which a series is as good as the exact quantile, and far quicker


@dataclass(frozen=True, eq=False)
class Draws:
    """Equally likely states of one unit."""

    exponent: Array
    rate: Array
    wander: Array  # a standard deviation
    wear: Array  # now

    @classmethod
    def joined(cls, parts: Sequence["Draws"]) -> "Draws":
        return cls(*(np.concatenate([getattr(p, f.name) for p in parts]) for f in fields(cls)))

    def clock(self, ages: Array | float) -> Array:
        """Wear that slows isn't trusted to go on slowing past the oldest age on record."""
        slows = (self.exponent < 1) & (ages > 1)
        return np.where(slows, 1 + self.exponent * (ages - 1), ages**self.exponent)

    def age(self, clock: Array) -> Array:
        slows = (self.exponent < 1) & (clock > 1)
        return np.where(slows, 1 + (clock - 1) / self.exponent, clock ** (1 / self.exponent))

    def passage(self, distance: Array | float, rng: np.random.Generator) -> Array:
        """Return the clock's time until so much more wear is reached.

        Wear never goes back, so ahead it is the gamma process with this rate and wander. That
        allows for a sudden jump, which Brownian motion would think far less likely.
        """
        jump = self.wander**2 / self.rate
        jumps, score = np.maximum(distance, 0) / jump, rng.standard_normal(len(jump))
        shapes = jumps + 0.5 + score * np.sqrt(jumps) + (score**2 - 1) / 6  # Cornish-Fisher
        few = jumps < _MANY_JUMPS
        shapes[few] = gdtrib(1.0, ndtr(-score[few]), np.maximum(jumps[few], 1e-100))
        return np.where(jumps > 0, np.maximum(shapes, 0) * jump / self.rate, 0.0)


class WearPosterior:
    """`doubts` is the variance, beyond the error, of each path's first reading."""

    def __init__(
        self,
        ages: Sequence[Array],
        wear: Sequence[Array],
        doubts: Array,
        least_error: float,
    ):
        rng = np.random.default_rng(0)
        usual = max(float(np.median([np.ptp(each) for each in wear if len(each) > 1])), 0.02)
        errors = np.geomspace(
            max(least_error, 1e-4 * usual), max(5 * usual, 2 * least_error), _ERRORS
        )
        log_prior = _normal_log(np.log(errors / usual / 0.05) / 1.3)
        wanders = errors * np.exp(_LOG_RATIOS)[:, None]
        log_prior = log_prior + _normal_log(np.log(wanders / usual / 0.1) / 1.1)
        ratios = np.exp(2 * _LOG_RATIOS)

        def noise(fits: PathFits) -> Array:
            """Return the log posterior of each exponent, ratio and error."""
            logs, squares = (
                x.sum(axis=0).reshape(-1, len(ratios), 1)
                for x in (fits.log_determinants, fits.residuals)
            )
            return log_prior - fits.freedom * np.log(errors) - (logs + squares / errors**2) / 2

        tried = np.exp(np.append(0.0, _LOG_EXPONENTS))
        every = fit_paths(ages, wear, np.repeat(tried, len(ratios)), np.tile(ratios, len(tried)))
        self._cases = []
        for exponent, count in _exponents(noise(every)):
            fits = fit_paths(ages, wear, np.array([exponent]), ratios)
            picks = _evenly(_chances(noise(fits)[0]).ravel(), count, rng)
            ratio, error = np.divmod(picks, _ERRORS)
            spans = np.array([np.ptp(each**exponent) if len(each) else 0.0 for each in ages])
            more = np.divide(doubts, spans**2, out=np.zeros_like(spans), where=spans > 0)
            self._cases.append(_Case(exponent, fits, ratio, errors[error], more))
        self._wear = wear

    @property
    def error(self) -> float:
        return float(np.median(np.concatenate([case.errors for case in self._cases])))

    @property
    def shows_wear(self) -> bool:
        """Whether the paths together move towards the limit by more than their noise."""
        return max(self._cases, key=lambda case: len(case.errors)).shows_wear

    def of_new_unit(self, rng: np.random.Generator) -> Draws:
        return Draws.joined([case.of_new_unit(rng) for case in self._cases])

    def of_path(self, path: int, rng: np.random.Generator) -> Draws:
        last = float(self._wear[path][-1])
        return Draws.joined([case.of_path(path, last, rng) for case in self._cases])


def _exponents(logs: Array) -> Iterator[tuple[float, int]]:
    """Yield a few exponents that stand for their posterior, each with its number of draws."""
    evidence = _chances(logs).sum(axis=(1, 2))
    curved = evidence[1:] * _chances(_normal_log((_LOG_EXPONENTS - 0.15) / 0.45)) * (1 - _STEADY)
    steady = round(DRAWS * _STEADY * evidence[0] / (_STEADY * evidence[0] + curved.sum()))
    each = (DRAWS - steady) // _CURVED_NODES
    if steady >= 10:
        yield 1.0, steady
    if each >= 10:
        edges = _LOG_EXPONENTS + (_LOG_EXPONENTS[1] - _LOG_EXPONENTS[0]) / 2
        shares = (np.arange(_CURVED_NODES) + 0.5) / _CURVED_NODES
        for log in np.interp(shares, curved.cumsum() / curved.sum(), edges).tolist():
            yield math.exp(log), each


class _Case:
    """The rates, for one exponent. Each draw has its own ratio of the noises, and error."""

    def __init__(self, exponent: float, fits: PathFits, ratio: Places, errors: Array, more: Array):
        self.exponent, self.fits, self.ratio, self.errors, self.more = (
            exponent,
            fits,
            ratio,
            errors,
            more,
        )
        self.wanders = errors * np.exp(_LOG_RATIOS[ratio])
        self.told = fits.information[:, 0] > 0
        shares = np.bincount(ratio, minlength=len(_LOG_RATIOS)) / len(ratio)
        squares = np.bincount(ratio, errors**2, len(_LOG_RATIOS)) / len(ratio)
        rates = fits.rates[self.told] @ shares
        variances = (1 / fits.information[self.told]) @ squares + more[self.told]
        pooled, pooled_error = (
            rates @ (1 / variances) / (1 / variances).sum(),
            (1 / variances).sum() ** -0.5,
        )
        self.shows_wear = bool(pooled > 2 * pooled_error)
        centre = math.log(max(pooled, pooled_error))
        self.edges = centre + np.sinh(np.linspace(-4.3, 4.3, 301)) / 4
        means = centre + np.sinh(np.linspace(-4, 4, 61)) / 6
        scores = (self.edges - means[:, None, None]) / _SPREADS[:, None]
        self.cells = np.diff(ndtr(scores)).reshape(-1, len(self.edges) - 1)  # for each population
        bounds = np.exp(self.edges)
        within = np.diff(ndtr((bounds - rates[:, None]) / np.sqrt(variances)[:, None])) / np.diff(
            bounds
        )
        # The floor keeps one wild path from ruling the rest.
        self.own = np.zeros((len(self.told), len(self.cells)))
        self.own[self.told] = np.log(within @ self.cells.T + 1e-9 * math.exp(-centre))
        prior = _normal_log((means - centre) / 1.5) + np.log(np.gradient(means))
        prior = prior[:, None] + _normal_log(np.log(_SPREADS / 0.3) / 0.7)
        self.logs = prior.ravel() + self.own.sum(axis=0)

    def _rates(self, cells: Array, count: int, rng: np.random.Generator) -> Array:
        shares = (rng.permutation(count) + 0.5) / count
        return np.exp(np.interp(shares, np.append(0, cells.cumsum()) / cells.sum(), self.edges))

    def of_new_unit(self, rng: np.random.Generator) -> Draws:
        count = len(self.errors)
        rates = self._rates(_chances(self.logs) @ self.cells, count, rng)
        return Draws(np.full(count, self.exponent), rates, self.wanders, np.zeros(count))

    def of_path(self, path: int, last: float, rng: np.random.Generator) -> Draws:
        """The other paths give the prior, so that this one's readings count once."""
        fits, count, picks = self.fits, len(self.errors), np.arange(len(self.errors))
        cells = _chances(self.logs - self.own[path]) @ self.cells + 1e-12
        rates = self._rates(cells, count, rng)
        if self.told[path]:  # propose from the prior and from the readings, half each, and weigh
            seen = fits.rates[path, self.ratio]
            sd = np.sqrt(self.errors**2 / fits.information[path, self.ratio] + self.more[path])
            rates[::2] = np.abs(seen + sd * rng.standard_normal(count))[::2] + 1e-12
            likelihood, mirrored = (
                np.exp(_normal_log((side * rates - seen) / sd)) / sd for side in (1, -1)
            )
            middles = (self.edges[1:] + self.edges[:-1]) / 2
            prior = np.interp(np.log(rates), middles, cells / np.diff(self.edges)) / rates
            weights = (
                likelihood * prior / ((likelihood + mirrored) / math.sqrt(2 * math.pi) + prior)
            )
            picks = _evenly(_chances(np.log(weights + 1e-300)), count, rng)
        rates, ratio, errors = rates[picks], self.ratio[picks], self.errors[picks]
        weight = fits.last_weight[path, ratio]
        error = weight * (fits.last_step[path, ratio] - rates * fits.last_clock[path, ratio])
        error += errors * np.sqrt(1 - weight) * rng.standard_normal(count)
        return Draws(np.full(count, self.exponent), rates, self.wanders[picks], last - error)


def _normal_log(scores: Array) -> Array:
    return -0.5 * scores**2


def _chances(logs: Array) -> Array:
    weights: Array = np.exp(logs - logs.max())
    return weights / weights.sum()


def _evenly(chances: Array, count: int, rng: np.random.Generator) -> Places:
    """Return places, each about as often as its chance says, in a random order."""
    places = np.searchsorted(chances.cumsum(), (rng.permutation(count) + 0.5) / count)
    return np.minimum(places, len(chances) - 1)
