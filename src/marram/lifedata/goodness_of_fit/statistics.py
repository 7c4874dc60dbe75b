"""How far a fitted curve lies from the records: Anderson–Darling, Kolmogorov–Smirnov and χ².

The first two compare it with the Kaplan–Meier estimate, and weigh each age by the share of items
still watched there. For complete samples they are the usual statistics. Arrays may have a leading
axis of samples.
"""

from typing import NamedTuple

import numpy as np

from marram.distributions.standard_form import log_complement
from marram.lifedata.data import Array


class Steps(NamedTuple):
    """The Kaplan–Meier curve on the stretch that ends at each age, and on the last, endless one."""

    survival: Array
    watched: Array  # the size of a complete sample that would have as many at risk there

    @classmethod
    def of(cls, at_risk: Array, after: Array) -> "Steps":
        """Return the steps from the number at risk at each age and the survival just after it."""
        survival = np.concatenate([np.ones_like(after[..., :1]), after], axis=-1)
        with np.errstate(all="ignore"):
            watched = at_risk / survival[..., :-1]
        beyond = np.where(after[..., -1:] == 0, watched[..., -1:], 0.0)
        return cls(survival, np.concatenate([watched, beyond], axis=-1))

    @classmethod
    def complete(cls, weight: Array) -> "Steps":
        """Return the steps of failures that came `weight` at a time, with no suspensions."""
        at_risk = np.cumsum(weight[::-1])[::-1]
        return cls.of(at_risk, np.append(at_risk[1:], 0) / at_risk[0])


def _dot(first: Array, second: Array) -> Array:
    return np.einsum("...i,...i", first, second)  # unlike @, it starts no threads


@np.errstate(all="ignore")
def anderson_darling(steps: Steps, log_sf: Array) -> Array:
    """Return ∫ watched × (Fₙ - F)² / (F (1 - F)) dF, from the fit's ln S at each age.

    Where Fₙ is c, the integral is c² ln F - (1 - c)² ln S + S. Terms are gathered by age.
    """
    survival, watched = steps
    early, late = watched * (1 - survival) ** 2, watched * survival**2
    log_cdf = np.maximum(log_complement(log_sf), -745)
    return (
        -_dot(np.diff(early), log_cdf)
        + _dot(np.diff(late), np.maximum(log_sf, -1e300))
        - _dot(np.diff(watched), np.exp(log_sf))
        - watched[..., 0]
    )


def kolmogorov_smirnov(steps: Steps, log_sf: Array) -> Array:
    """Return the largest √watched × |Fₙ - F|."""
    fitted, weight = np.exp(log_sf), np.sqrt(steps.watched)
    before = np.abs(steps.survival[..., :-1] - fitted) * weight[..., :-1]
    after = np.abs(steps.survival[..., 1:] - fitted) * weight[..., 1:]
    return np.maximum(before, after).max(axis=-1)


def chi_square(log_sf: Array, weight: Array, cells: int) -> Array:
    """Return Pearson's statistic for a complete sample, on cells that are equally likely."""
    cell = np.atleast_2d(
        np.minimum(np.nan_to_num(-np.expm1(log_sf)) * cells, cells - 1).astype(int)
    )
    samples = len(cell)
    cell += cells * np.arange(samples)[:, None]
    counts = np.bincount(cell.ravel(), np.tile(weight, samples), samples * cells)
    expected = weight.sum() / cells
    squares = (counts.reshape(*log_sf.shape[:-1], cells) - expected) ** 2
    return squares.sum(axis=-1) / expected
