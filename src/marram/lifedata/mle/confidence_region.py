"""The likelihood-ratio confidence region of a family that has no threshold.

Its edge is traced once. The bounds on any figure are then that figure's extremes along the edge.
"""

from collections.abc import Callable

import numpy as np

from marram.lifedata.data import Array
from marram.lifedata.mle.estimation import FittedModel, find_maximum
from marram.lifedata.mle.likelihood import LogLikelihood
from marram.lifedata.mle.terms import Terms

EDGE_POINTS = 960
FARTHEST = 1e4  # standard errors

Placing = Callable[[Array], tuple[Array, Array]]  # radii to levels and steepnesses


@np.errstate(all="ignore")
def confidence_contour(fit: FittedModel, sketch: Terms, critical_z: float) -> Array:
    """Return parameters, a column each, where the log-likelihood is critical_z²/2 below its top."""
    one_parameter = fit.estimated == 1
    surface, peak = find_maximum(
        fit.family, sketch, shape=fit.values[0] if fit.shape_given else None
    )
    covariance = peak.covariance(one_parameter)
    top = np.array([[peak.level], [peak.steepness]])
    gamma = fit.family == "gamma"
    if gamma:  # its surface is concave in level × shape, so each ray meets the edge once
        jacobian = np.array([[peak.steepness, peak.level], [0, 1]])
        covariance = jacobian @ covariance @ jacobian.T
        top[0] *= peak.steepness

    def place(rays: Array, radius: Array) -> tuple[Array, Array]:
        level, steepness = top + rays * radius
        steepness = np.maximum(steepness, 1e-250)
        return level / steepness if gamma else level, steepness

    if one_parameter:
        rays = np.array([[-1.0, 1.0], [0.0, 0.0]]) * np.sqrt(covariance[0, 0])
        radius = _radii(surface, peak.value, lambda r: place(rays, r), 2, critical_z)
    else:
        root = np.linalg.cholesky(covariance)
        traced = 240 if surface.failures < 200 else 24  # with many failures it is an ellipse
        coarse, fine = (np.arange(count) * 2 * np.pi / count for count in (traced, EDGE_POINTS))
        rays = root @ np.array([np.cos(coarse), np.sin(coarse)])
        radius = _radii(surface, peak.value, lambda r: place(rays, r), traced, critical_z)
        radius = 1 / np.interp(fine, coarse, 1 / radius, period=2 * np.pi)
        rays = root @ np.array([np.cos(fine), np.sin(fine)])
    edge = np.array(surface.parameters(*place(rays, radius)))
    # A sketch's peak lies a hair from the true one.
    return edge + (fit.values - surface.parameters(peak.level, peak.steepness))[:, None]


def _radii(
    surface: LogLikelihood, peak_value: float, place: Placing, count: int, goal: float
) -> Array:
    """Return how far along each ray √(2 × the fall in log-likelihood) reaches `goal`.

    That root is nearly straight in the radius, so secants converge fast; brackets keep them safe.
    Where the edge is open, the radius ends just past a steepness of 0, or at FARTHEST.
    """
    inner, outer = np.zeros(count), np.full(count, np.inf)
    radius = np.full(count, goal)
    before, height_before = np.zeros(count), np.zeros(count)
    for _ in range(60):
        level, steepness = place(radius)
        fall = peak_value - surface.along(level, steepness).value
        height = np.where(steepness > 1e-250, np.sqrt(2 * np.maximum(fall, 0)), np.inf)
        inside = height < goal
        inner, outer = np.where(inside, radius, inner), np.where(inside, outer, radius)
        found = np.abs(height - goal) < 1e-6
        if (found | (outer - inner < 1e-7) | (inner >= FARTHEST)).all():
            break
        secant = radius + (goal - height) * (radius - before) / (height - height_before)
        safe = (secant > inner) & (secant < np.minimum(outer, 4 * radius))
        fallback = np.where(np.isfinite(outer), (inner + outer) / 2, 4 * radius)
        before, height_before = radius, height
        radius = np.where(found, radius, np.minimum(np.where(safe, secant, fallback), FARTHEST))
    return np.where(found, radius, np.minimum(outer, FARTHEST))
