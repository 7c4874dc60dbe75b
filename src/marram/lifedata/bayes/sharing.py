"""What the groups of one set of records have in common, as a prior for each (empirical Bayes).

Their shapes and their scales each come from a lognormal, whose centre and spread are estimated.
Groups that agree get a small spread and are nearly pooled; groups that differ are left apart.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from marram.lifedata.bayes.posterior import posterior
from marram.lifedata.bayes.prior import OVER_OLDEST, SCALE_SHARE, USUAL_SHAPE, Belief, Prior
from marram.lifedata.data import Array, Lives

# Hyperpriors, for the shape and then the scale. With few groups they keep the default's width.
_CENTRE_SPREADS = np.array([0.42, 1.3])
_USUAL_SPREADS = np.array([0.42, 0.7])
_SPREADS_VARY = 0.7  # the standard deviation of their logarithms
_LEAST_SPREADS = np.array([0.15, 0.2])  # however alike the groups look, and as fine as their grids
_MOST_SPREADS = np.array([1.2, 4.0])
_NEGLIGIBLE = 1e-5  # the chance of a node that is left out


@dataclass(frozen=True)
class SharedPrior:
    """The beliefs for any one of the groups."""

    shape: Belief
    scale: Belief
    is_relative: bool  # the scale is a multiple of each group's oldest age, not a time
    groups: int

    def scale_for(self, lives: Lives) -> Belief:
        return self.scale._replace(median=self.scale.median * lives.oldest**self.is_relative)


def shared_prior(groups: Sequence[Lives], *, in_intervals: bool = False) -> SharedPrior | None:
    """Return None if there is nothing to share: one group, or no failure in any.

    Lives that are counted `in_intervals`, each group's in its own, already compare as they are.
    """
    if len(groups) < 2 or not any(lives.failures for lives in groups):
        return None
    oldest = np.log([lives.oldest for lives in groups])
    nodes = _Nodes(groups)
    # Unlike machines have lives in proportion to their intervals, and sisters the same life. But
    # where most lives end in failure, the oldest age is itself a life and would be counted twice.
    trials = [(False, np.full(len(groups), oldest.mean()))]
    if (
        not in_intervals
        and np.mean([lives.suspensions > lives.failures for lives in groups]) >= 0.8
    ):
        trials.append((True, oldest))
    found = [(*nodes.best(references), is_relative) for is_relative, references in trials]
    _, shape, scale, is_relative = min(found)
    if in_intervals:
        # These are a ship's unlike kinds. Those that fail often set the estimate, and say little
        # of how steeply the others will wear out.
        shape = shape._replace(spread=max(shape.spread, USUAL_SHAPE.spread))
    if not is_relative:
        scale = scale._replace(median=scale.median * math.exp(oldest.mean()))
    return SharedPrior(shape, scale, is_relative, len(groups))


class _Nodes:
    """Every group's likelihood, as weighted nodes of ln shape and ln scale, end to end."""

    def __init__(self, groups: Sequence[Lives]):
        places, weights = [], []
        for lives in groups:
            scale = Belief(OVER_OLDEST.median * lives.oldest, OVER_OLDEST.spread)
            wide = Prior(USUAL_SHAPE._replace(spread=0.8), scale)
            grid = posterior(lives, wide)
            kept = grid.weights > _NEGLIGIBLE
            log_shapes = np.broadcast_to(grid.log_shapes[:, None], kept.shape)
            at = np.array([log_shapes[kept], grid.log_ages(SCALE_SHARE)[kept]])
            beliefs = np.array([wide.shape, wide.age])
            scores = (at - np.log(beliefs[:, :1])) / beliefs[:, 1:]
            places.append(at)
            weights.append(np.log(grid.weights[kept]) + 0.5 * (scores**2).sum(axis=0))
        self.places, self.log_weights = np.hstack(places), np.concatenate(weights)
        self.sizes = np.array([len(each) for each in weights])
        self.starts = self.sizes.cumsum() - self.sizes

    def best(self, references: Array) -> tuple[float, Belief, Belief]:
        """Return the least loss, and the beliefs in shape and in scale over `references`."""
        from scipy.optimize import minimize

        places = self.places - np.outer([0, 1], np.repeat(references, self.sizes))
        usual = np.log([USUAL_SHAPE.median, OVER_OLDEST.median, *_USUAL_SPREADS])
        doubts = np.array([*_CENTRE_SPREADS, _SPREADS_VARY, _SPREADS_VARY])
        count = len(self.sizes)

        def moments(figures: Array) -> tuple[float, Array, Array]:
            """Return the log-likelihood, and each group's mean score and mean square score."""
            scores = (places - figures[:2, None]) / np.exp(figures[2:, None])
            squares = scores**2
            logs = self.log_weights - 0.5 * (squares[0] + squares[1])
            tops = np.maximum.reduceat(logs, self.starts)
            weights = np.exp(logs - np.repeat(tops, self.sizes))
            totals = np.add.reduceat(weights, self.starts)
            first, second = (
                np.add.reduceat(np.multiply(each, weights, out=each), self.starts, axis=1) / totals
                for each in (scores, squares)
            )
            return float((tops + np.log(totals)).sum() - count * figures[2:].sum()), first, second

        def loss(figures: Array) -> tuple[float, Array]:
            value, first, second = moments(figures)
            slopes = np.append(first.sum(axis=1) / np.exp(figures[2:]), (second - 1).sum(axis=1))
            off = (figures - usual) / doubts
            return (0.5 * float(off @ off) - value) / count, (off / doubts - slopes) / count

        limits = [(None, None)] * 2 + list(np.log([_LEAST_SPREADS, _MOST_SPREADS]).T)
        top = minimize(loss, usual, jac=True, bounds=limits, options={"ftol": 1e-5, "gtol": 1e-3})
        _, first, second = moments(top.x)
        spreads = np.exp(top.x[2:])
        # The centres are themselves in doubt, by the inverse of the information about them.
        told = np.maximum((1 - second + first**2).sum(axis=1), 0) / spreads**2
        spreads = np.sqrt(spreads**2 + 1 / (told + _CENTRE_SPREADS**-2))
        shape, scale = map(Belief, np.exp(top.x[:2]).tolist(), spreads.tolist())
        return float(top.fun), shape, scale
