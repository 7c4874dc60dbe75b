"""Chances of failure as functions of time: combined, tabulated, convolved and integrated."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial import Polynomial

Array = np.ndarray


class Chances(NamedTuple):
    """Of being down and up, and the rate of going down. Whichever is small keeps its digits."""

    down: Any
    up: Any
    rate: Any


Curve = Callable[[Array], Chances]
SOUND = Chances(0.0, 1.0, 0.0)

_LEAST, _MOST = 1e-30, 700.0  # cumulative hazards
_TIMES = 2.0 ** np.arange(-30, 100)  # from 3 microseconds to far past any life
_MOST_POINTS = 6000


def steady(chance: float) -> Chances:
    """Return a chance that doesn't change."""
    return Chances(chance, 1.0 - chance, 0.0)


def from_hazard(cumulative: Array, hazard: Array) -> Chances:
    """Return the chances that follow from a cumulative hazard and its slope."""
    up = np.exp(-cumulative)
    return Chances(-np.expm1(-cumulative), up, product(hazard, up))


def product(rate: Array, chance: Array | float) -> Array:
    """Multiply, with an infinite rate counting for nothing where it has no chance."""
    return np.where(chance > 0, rate, 0.0) * chance


def in_series(parts: Iterable[Chances]) -> Chances:
    """Return the chances of independent parts that are all needed."""
    whole = SOUND
    for part in parts:
        if whole is not SOUND:
            rate = product(whole.rate, part.up) + product(part.rate, whole.up)
            part = Chances(whole.down + whole.up * part.down, whole.up * part.up, rate)
        whole = part
    return whole


def _lobatto(points: int) -> tuple[Array, list[Polynomial]]:
    inner = np.sort(np.polynomial.Legendre.basis(points - 1).deriv().roots().real)
    nodes = (np.concatenate([[-1.0], inner, [1.0]]) + 1) / 2
    basis = [Polynomial.fromroots(np.delete(nodes, i)) for i in range(points)]
    return nodes, [each / each(node) for each, node in zip(basis, nodes, strict=True)]


_NODES, _BASIS = _lobatto(5)
_WEIGHTS = np.array([each.integ()(1) for each in _BASIS])
# ∫ f dg over a cell is g·_STIELTJES·f, from the values of both at the nodes.
_STIELTJES = np.array([[(f * g.deriv()).integ()(1) for f in _BASIS] for g in _BASIS])
_GRADED = np.concatenate([[0], 0.5 ** np.arange(12, 0, -1), 1 - 0.5 ** np.arange(2, 13), [1]])


def area(survival: Callable[[Array], Array]) -> float:
    """Return the integral from 0 to ∞ of a function that never rises, to about nine digits.

    The rule includes each cell's ends, so it can't miss a step.
    """
    edges = np.append(0.0, _TIMES)
    at_edges = survival(edges)
    total = 0.0
    if at_edges[-1] > 0:  # a tail like a power of the time
        power = np.log2(at_edges[-2] / at_edges[-1])
        if power <= 1 + 1e-9:
            return np.inf
        total = at_edges[-1] * edges[-1] / (power - 1)
    start, width = edges[:-1], np.diff(edges)
    tolerance = 1e-11 * (width @ at_edges[:-1])
    flat = width * (at_edges[:-1] - at_edges[1:]) <= tolerance
    total += width[flat] @ (at_edges[:-1] + at_edges[1:])[flat] / 2
    start, width = start[~flat], width[~flat]

    def cells(start: Array, width: Array) -> Array:
        values = survival((start[:, None] + width[:, None] * _NODES).ravel())
        return width * (values.reshape(-1, len(_NODES)) @ _WEIGHTS)

    whole = cells(start, width)
    while 0 < len(start) < _MOST_POINTS:
        # Uneven parts, since a step in the middle of a cell would look the same from both sides.
        start = np.concatenate([start, start + 0.45 * width])
        width = np.concatenate([0.45 * width, 0.55 * width])
        parts = cells(start, width)
        done = np.tile(np.abs(parts.reshape(2, -1).sum(0) - whole) <= tolerance, 2)
        total += parts[done].sum()
        start, width, whole = start[~done], width[~done], parts[~done]
    return float(total + whole.sum())


def _log_hazard(curve: Curve, times: Array) -> Array:
    down, up, _, _ = np.broadcast_arrays(*curve(times), times)
    with np.errstate(divide="ignore", invalid="ignore"):
        cumulative = np.where(down < 0.5, -np.log1p(-down), -np.log(up))
    return np.log(np.clip(cumulative, 0, _MOST) + _LEAST)


def _refined(curve: Curve, tolerance: float) -> tuple[Array, Array]:
    """Return ln time and ln cumulative hazard at enough points to interpolate between."""
    from scipy.interpolate import PchipInterpolator

    x = np.log(_TIMES)
    y = _log_hazard(curve, _TIMES)
    open_ = np.ones(len(x) - 1, bool)
    while len(x) < _MOST_POINTS:
        matters = (y[1:] > -35) & (y[:-1] < 4) & (np.diff(y) > tolerance)
        cells = np.flatnonzero(open_ & matters & (np.diff(x) > 1e-12))
        if not len(cells):
            break
        middle = x[cells] + 0.45 * np.diff(x)[cells]
        found = _log_hazard(curve, np.exp(middle))
        rough = np.abs(PchipInterpolator(x, y)(middle) - found) > tolerance
        rough |= np.diff(y / 4 + np.exp(np.minimum(y, 4) / 2))[cells] > 0.5
        open_[:] = False
        open_[cells] = rough
        x, y = np.insert(x, cells + 1, middle), np.insert(y, cells + 1, found)
        open_ = np.insert(open_, cells + 1, rough)
    return x, np.maximum.accumulate(y)


def knots(curve: Curve) -> Array:
    """Return times between which the curve is smooth and changes little."""
    x, y = _refined(curve, 1e-2)
    changes = np.diff(np.clip(y, -35, 4)) > 1e-9
    return np.exp(x[np.append(changes, False) | np.append(False, changes)])


def tabulated(curve: Curve) -> Curve:
    """Return a curve that is quick to evaluate, agrees to about six digits, and has a slope."""
    from scipy.interpolate import PchipInterpolator

    x, y = _refined(curve, 2e-6)
    table = PchipInterpolator(x, y)
    at_start = np.exp(_log_hazard(curve, np.zeros(1))[0])

    def chances(times: Array) -> Chances:
        within = np.clip(times, _TIMES[0], _TIMES[-1])
        cumulative = np.exp(table(np.log(within)))
        hazard = cumulative * table(np.log(within), 1) / within
        cumulative = np.where(times > 0, cumulative, at_start)
        cumulative = np.where(cumulative > 0.999 * _MOST, np.inf, cumulative)
        return from_hazard(np.where(cumulative > 2 * _LEAST, cumulative, 0.0), hazard)

    return chances


def followed_by(first: Curve, second: Callable[[Array, Array], Chances]) -> Curve:
    """Return the curve of one life after another. `second` takes its start and the time since."""
    first_knots = knots(first)
    second_knots = knots(lambda since: second(np.zeros_like(since), since))

    def chances(times: Array) -> Array:
        times = times * (1 + 1e-10)  # so that fixed lives that end at this instant have ended
        ends = times[:, None]
        mesh = np.hstack([first_knots + 0 * ends, ends - second_knots, ends * _GRADED])
        mesh = np.sort(np.clip(mesh, 0, ends), axis=1)
        row, cell = np.nonzero(np.diff(mesh, axis=1))
        low, high = mesh[row, cell, None], mesh[row, cell + 1, None]
        start = low + (high - low) * _NODES
        down, up, _, _ = np.broadcast_arrays(*first(start), start)
        rise = np.where(down[:, :1] < 0.5, down - down[:, :1], up[:, :1] - up) @ _STIELTJES
        later = second(start, np.maximum(ends[row] - start, 0))
        at_once = second(0 * times, times)
        result = np.zeros((2, len(times)))
        for side in range(2):
            result[side] = np.bincount(row, (rise * later[side]).sum(1), len(times))
            result[side] += first(0 * times).down * at_once[side]
        result[1] += first(times).up
        return np.clip(result, 0, 1)

    def in_chunks(times: Array) -> Chances:
        size = max(100_000 // (len(first_knots) + len(second_knots) + len(_GRADED)), 1)
        down, up = np.hstack([chances(times[i : i + size]) for i in range(0, len(times), size)])
        return Chances(down, up, 0.0)

    return tabulated(in_chunks)
