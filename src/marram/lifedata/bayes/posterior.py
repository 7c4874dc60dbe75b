"""The posterior of a Weibull, on a grid that is zoomed until it fills it.

A node has a shape, and a `level`: the logarithm of the cumulative hazard at the oldest age on
record. For each shape the posterior is log-concave in the level, so zooming can't lose its peak.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from scipy.special import ndtri

from marram.distributions import Distribution
from marram.lifedata.bayes.prior import Prior
from marram.lifedata.data import Array, Lives
from marram.lifedata.mle.terms import Ages, Terms

_SHAPE_NODES, _LEVEL_NODES = 41, 56
_DROP = 12.0  # in the log density, beyond which nothing counts
_FILLED = 0.4  # of a window's nodes
_MOST_ZOOMS = 16
_LOG_SHAPES = math.log(0.02), math.log(300)
_SPANS_AT_ONCE = 200
SUMMARY_DRAWS = 2000


class WeibullLikelihood:
    """The log-likelihood of some lives, for a column of shapes and a row of levels for each."""

    def __init__(self, lives: Lives, anchor: float):
        terms = Terms.of(lives).sketch()
        self.exact = float(terms.failed.weight.sum())
        self._failed_logs = float(np.log(terms.failed.age / anchor) @ terms.failed.weight)
        lower, upper, weight = terms.between
        # Every age that something is known to have reached, less those at which watching began.
        parts = terms.failed, terms.survived, Ages(lower, weight), terms.entered
        self._logs = np.log(np.concatenate([part.age for part in parts]) / anchor)
        self._weights = np.concatenate([*(part.weight for part in parts[:3]), -parts[3].weight])
        self._lower = np.append(np.zeros(terms.before.age.size), lower) / anchor
        self._upper = np.append(terms.before.age, upper) / anchor
        self._span_weights = np.append(terms.before.weight, weight)

    def given(self, shapes: Array) -> Callable[[Array], Array]:
        """Return the log-likelihood as a function of the levels."""
        service = np.maximum(np.exp(shapes * self._logs) @ self._weights, 0)[:, None]
        constant = self.exact * np.log(shapes) + shapes * self._failed_logs
        widths = np.maximum(self._upper**shapes - self._lower**shapes, 1e-300)

        def at(levels: Array) -> Array:
            hazard = np.exp(np.minimum(levels, 600))
            total: Array = constant + self.exact * levels - hazard * service
            for start in range(0, widths.shape[1], _SPANS_AT_ONCE):
                some = slice(start, start + _SPANS_AT_ONCE)
                ended = -np.expm1(-hazard[:, :, None] * widths[:, None, some])
                total += np.log(np.maximum(ended, 1e-300)) @ self._span_weights[some]
            return total

        return at


@dataclass(frozen=True, eq=False)
class WeibullPosterior:
    """The grid, with the chance of each node."""

    prior: Prior
    anchor: float
    log_shapes: Array
    levels: Array  # a row for each shape
    weights: Array  # likewise; they add up to 1
    evidence: float  # the logarithm of the records' chance under the prior, but for a constant

    def log_ages(self, share: float) -> Array:
        """Return, at each node, the logarithm of the age by which a share have failed."""
        shapes = np.exp(self.log_shapes)[:, None]
        return math.log(self.anchor) + (_level_of(share) - self.levels) / shapes

    def chance_of_shape_above(self, shape: float) -> float:
        edges, below = self._shape_cdf()
        return 0.5 * math.erfc(float(np.interp(math.log(shape), edges, below)) / math.sqrt(2))

    def _shape_cdf(self) -> tuple[Array, Array]:
        """Return the edges of the cells, and the normal score of the chance below each."""
        edges = self.log_shapes + (self.log_shapes[1] - self.log_shapes[0]) / 2
        return edges, ndtri(np.clip(self.weights.sum(axis=1).cumsum(), 1e-15, 1 - 1e-15))

    def draws(self, count: int) -> Array:
        """Return equally likely rows of shape and scale, on a lattice: nothing is random."""
        across, along = _lattice(count)
        edges, below = self._shape_cdf()
        log_shapes = np.interp(across, below, edges)
        rows = np.arange(len(edges))
        within = (self.weights + 1e-200).cumsum(axis=1)
        scores = ndtri(np.clip(within / within[:, -1:], 1e-15, 1 - 1e-15)) + 20 * rows[:, None]
        ends = self.levels + (self.levels[:, 1:2] - self.levels[:, :1]) / 2
        place = np.interp(log_shapes, self.log_shapes, rows)
        row = np.minimum(place.astype(int), len(rows) - 2)
        lower, upper = (
            np.interp(along + 20 * each, scores.ravel(), ends.ravel()) for each in (row, row + 1)
        )
        levels, shapes = lower + (place - row) * (upper - lower), np.exp(log_shapes)
        scales = self.anchor * np.exp(np.clip(-levels / shapes, -40, 40))
        return np.column_stack([shapes, scales])

    @cached_property
    def sample(self) -> Distribution:
        """Enough draws for any summary, as one Weibull with arrays for parameters."""
        return Distribution("weibull", tuple(self.draws(SUMMARY_DRAWS).T))


def central_life(sample: Distribution, oldest: float) -> Distribution:
    """Return the one Weibull that stands for many draws.

    It has their median shape, and their mean share failed by an age that the records have seen.
    The median scale would expect too few failures, and so too small a budget.
    """
    shape = float(np.median(sample.parameters[0]))
    age = min(oldest, float(np.median(sample.quantile(0.5))))
    hazard = -math.log1p(-max(float(np.mean(sample.cdf(age))), 1e-300))
    return Distribution("weibull", (shape, age * math.exp(min(-math.log(hazard) / shape, 40))))


@cache
def _lattice(count: int) -> tuple[Array, Array]:
    """Return the normal scores of points that cover the unit square evenly."""
    steps = ndtri((np.arange(count) + 0.5) / count)
    turns = (np.arange(count) + 0.5) * (math.sqrt(5) - 1) / 2 % 1
    return steps, steps[turns.argsort().argsort()]


def _level_of(share: float) -> float:
    return math.log(-math.log1p(-share))


@np.errstate(all="ignore")
def posterior(lives: Lives, prior: Prior) -> WeibullPosterior:
    """Return the posterior of lives with any censoring, or of none at all."""
    anchor = lives.oldest or prior.age.median
    likelihood, grid = WeibullLikelihood(lives, anchor), list[Array]()
    centre, spread = math.log(prior.shape.median), prior.shape.spread

    def marginal(log_shapes: Array) -> Array:
        shapes = np.exp(np.clip(log_shapes.T, *_LOG_SHAPES))
        middle = _level_of(prior.share) + shapes * math.log(anchor / prior.age.median)
        width, at = shapes * prior.age.spread, likelihood.given(shapes)

        def density(levels: Array) -> Array:
            return at(levels) - 0.5 * ((levels - middle) / width) ** 2

        levels, values = _zoomed(density, middle - 6 * width, middle + 6 * width, _LEVEL_NODES)
        values += np.log((levels[:, 1:2] - levels[:, :1]) / width)
        values -= 0.5 * ((log_shapes.T - centre) / spread) ** 2
        values[(log_shapes[0] < _LOG_SHAPES[0]) | (log_shapes[0] > _LOG_SHAPES[1])] = -np.inf
        grid[:] = levels, values
        top = values.max()
        return np.log(np.exp(values - top).sum(axis=1))[None, :] + top

    reach = np.full((1, 1), min(6 * spread, 5.0))
    (log_shapes,), _ = _zoomed(marginal, centre - reach, centre + reach, _SHAPE_NODES)
    levels, values = grid
    weights = np.exp(values - values.max())
    cell = (log_shapes[1] - log_shapes[0]) / spread / (2 * math.pi)
    evidence = float(values.max() + np.log(weights.sum() * cell))
    return WeibullPosterior(prior, anchor, log_shapes, levels, weights / weights.sum(), evidence)


def _zoomed(
    log_density: Callable[[Array], Array], low: Array, high: Array, count: int
) -> tuple[Array, Array]:
    """Return nodes that span each row's peak, and the values there. The ends are columns."""
    steps = np.linspace(0, 1, count)
    for _ in range(_MOST_ZOOMS):
        nodes = low + (high - low) * steps
        values = log_density(nodes)
        counts = values >= values.max(axis=1, keepdims=True) - _DROP
        first = counts.argmax(axis=1, keepdims=True)
        last = count - 1 - counts[:, ::-1].argmax(axis=1, keepdims=True)
        done = (first > 0) & (last < count - 1) & (last - first >= _FILLED * count)
        if done.all():
            break
        width = high - low
        start = np.where(first > 0, (first - 1) / (count - 1), -1.0)
        end = np.where(last < count - 1, (last + 1) / (count - 1), 2.0)
        low, high = (
            np.where(done, low, low + start * width),
            np.where(done, high, low + end * width),
        )
    return nodes, values
