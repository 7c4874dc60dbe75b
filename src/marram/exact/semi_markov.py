"""States whose transitions race with times of any distribution."""

from collections.abc import Sequence

import numpy as np

from marram.distributions import Distribution
from marram.errors import MarramError, Place
from marram.exact import markov_chains
from marram.exact.curves import area

Array = np.ndarray
Exits = list[tuple[int, Distribution]]  # of one state: where to, and after how long
CURVE_POINTS = 201

_STEPS = 20 * (CURVE_POINTS - 1)
_HAZARDS = np.concatenate([np.geomspace(1e-15, 0.01, 1500), np.geomspace(0.01, 36, 4000)])


def embedded(exits: Sequence[Exits], names: Sequence[str], place: Place) -> tuple[Array, Array]:
    """Return the chance of each state coming next, and the mean stay in each."""
    moves, stay = np.zeros((len(exits), len(exits))), np.ones(len(exits))
    for source, state in enumerate(exits):
        if state:
            chances = _race(state, np.zeros(1))[1].sum(1)
            np.add.at(moves[source], [target for target, _ in state], chances / chances.sum())
            stay[source] = _mean_stay(state)
        if stay[source] == np.inf:
            cause = f'The mean time in "{names[source]}" is infinite.'
            raise MarramError(cause, "Give a distribution with a shorter tail.", place)
    for source in np.flatnonzero(stay == 0).tolist():
        if not stay[markov_chains.reachable(moves, source)].any():
            cause = f'From "{names[source]}" the states go round in no time at all.'
            raise MarramError(cause, "Give one of those transitions a duration.", place)
    return moves, stay


def over_time(exits: Sequence[Exits], start: int, end: float) -> tuple[Array, float]:
    """Return the states' chances at CURVE_POINTS times up to `end`, and the last row's error."""
    if end == 0:
        return np.tile(_at_once(exits, start), (CURVE_POINTS, 1)), 0.0
    fine, coarse = _renew(exits, start, end, _STEPS), _renew(exits, start, end, _STEPS // 2)
    rows = fine[:: _STEPS // (CURVE_POINTS - 1)]
    rows[0] = _at_once(exits, start)
    if not np.allclose(rows.sum(1), 1, rtol=0, atol=1e-4):  # rounding has swamped the stays
        return rows, np.inf
    rows = np.maximum(rows, 0)
    return rows / rows.sum(1, keepdims=True), float(np.abs(fine[-1] - coarse[-1]).max())


def _at_once(exits: Sequence[Exits], state: int) -> Array:
    for _ in exits:
        state = next((target for target, after in exits[state] if after.sf(0.0) == 0), state)
    return np.eye(len(exits))[state]


def _mean_stay(state: Exits) -> float:
    if len(state) == 1:
        return float(state[0][1].mean())
    return area(lambda times: np.exp(sum(after.log_sf(times) for _, after in state)))


def _race(state: Exits, grid: Array) -> tuple[Array, Array]:
    """Return the middles of fine cells of time, and the chance of each exit winning in each."""
    points = [grid]
    for _, after in state:
        knots = np.concatenate(
            [
                after.quantile(-np.expm1(-_HAZARDS[:1500])),
                after.inverse_sf(np.exp(-_HAZARDS[1500:])),
            ]
        )
        if after.type in ("fixed", "empirical"):
            knots = np.add(after.parameters, after.threshold)
            knots = np.append(knots, knots * (1 - 1e-12))
        points.append(knots)
    edges = np.unique(np.maximum(np.concatenate(points), 0))
    hazards = np.array([np.append(0.0, -after.log_sf(edges)) for _, after in state])
    # An exit that is certain to have come takes all that those listed before it leave.
    hazards = np.minimum(hazards, 700.0)
    gained = np.maximum(np.diff(hazards), 0)
    alive = np.exp(-hazards.sum(0)[:-1])
    stepped = np.array([after.type in ("fixed", "empirical") for _, after in state])
    smooth = gained * ~stepped[:, None]
    total = smooth.sum(0)
    wins = alive * -np.expm1(-total) * smooth / np.where(total > 0, total, 1.0)
    alive = alive * np.exp(-total)
    for index in np.flatnonzero(stepped):
        wins[index] = alive * -np.expm1(-gained[index]) * (alive > 1e-300)
        alive = alive * np.exp(-gained[index])
    return (edges + np.append(0.0, edges[:-1])) / 2, wins * (wins > 1e-290)


def _renew(exits: Sequence[Exits], start: int, end: float, steps: int) -> Array:
    """Solve the Markov renewal equation on a grid, for the probabilities at each of its points.

    A transition between two grid points is shared between them so as to keep its mean. That keeps
    the long run right even where a repair is far shorter than a step.
    """
    step, size, steps = end / steps, len(exits), steps + 1
    grid = step * np.arange(steps + 2)
    pairs = [(source, target) for source, state in enumerate(exits) for target, _ in state]
    sources, targets = np.array(pairs, int).reshape(-1, 2).T
    kernel, staying = [np.zeros((0, steps + 1))], np.ones((size, steps + 1))
    for source, state in enumerate(exits):
        if state:
            middles, wins = _race(state, grid)
            below = np.minimum(middles // step, steps + 1).astype(int)
            above = np.clip(middles / step - below, 0, 1)
            shared = np.array(
                [
                    np.bincount(below, each * (1 - above), steps + 3)
                    + np.bincount(below + 1, each * above, steps + 3)
                    for each in wins
                ]
            )
            kernel.append(shared[:, : steps + 1])
            staying[source] = np.cumsum(shared.sum(0)[::-1])[::-1][1 : steps + 2]
    backwards = np.vstack(kernel)[:, ::-1].copy()
    at_once = np.eye(size)
    np.subtract.at(at_once, (sources, targets), backwards[:, -1])
    onward = np.linalg.pinv(at_once)  # singular only for steps so long that the caller refuses
    entries, by_exit = np.zeros((size, steps + 1)), np.zeros((len(pairs), steps + 1))
    for now in range(steps + 1):
        arriving = np.einsum("ek,ek->e", by_exit[:, :now], backwards[:, steps - now : steps])
        arrived = np.bincount(targets, arriving, size) if now else np.eye(size)[start]
        entries[:, now] = arrived @ onward
        by_exit[:, now] = entries[sources, now]
    stays = zip(entries, staying, strict=True)
    means = np.column_stack([np.convolve(entry, stay)[: steps + 1] for entry, stay in stays])
    # Those are means over each step. Looking back from the right counts what happens on the dot.
    return 1.5 * means[:-1] - 0.5 * means[1:]
