"""Markov chains, solved with sums and products alone so that rare states keep their digits.

`moves[i, j]` is the rate from state i to state j. For a semi-Markov chain it is the chance that j
comes next, and `stay[i]` is the mean time in i; with rates, `stay` is 1. States are eliminated one
by one (Grassmann, Taksar and Heyman 1985), which is right for both.
"""

import math

import numpy as np

Array = np.ndarray


def reachable(moves: Array, start: int) -> Array:
    """Return a mask of the states that can follow from `start`."""
    seen = np.arange(len(moves)) == start
    fresh = seen.copy()
    while fresh.any():
        fresh = (moves[fresh] > 0).any(0) & ~seen
        seen |= fresh
    return seen


def long_run(moves: Array, stay: Array, start: int) -> tuple[Array, Array]:
    """Return each state's share of the long run, and the moves per hour between each pair."""
    classes = _closed_classes(moves, start)
    passing = reachable(moves, start) & ~np.any(classes, axis=0)
    ends_in = (
        _leave(moves, stay, start, passing)[1] if passing[start] else np.eye(len(moves))[start]
    )
    shares, visits = np.zeros((2, len(moves)))
    for members in classes:
        if members.sum() == 1:
            shares[members] = ends_in[members]
            continue
        balance = _balance(moves[np.ix_(members, members)])
        visits[members] = ends_in[members].sum() * balance / (balance @ stay[members])
        shares[members] = visits[members] * stay[members]
    return shares, visits[:, None] * moves


def mean_time_to(target: Array, moves: Array, stay: Array, start: int) -> float:
    """Return the mean time until a state of the mask `target`, or ∞ if it may never come."""
    if target[start]:
        return 0.0
    moves = np.where(target[:, None], 0.0, moves)
    if any(not target[members].all() for members in _closed_classes(moves, start)):
        return math.inf
    return _leave(moves, stay, start, reachable(moves, start) & ~target)[0]


def over_time(rates: Array, start: int, times: Array) -> Array:
    """Return a row of state probabilities for each time.

    A short step's matrix comes from uniformisation, and is squared for each binary digit of time.
    """
    rates = rates * (1 - np.eye(len(rates)))
    state = np.zeros((len(times), len(rates)))
    state[:, start] = 1.0
    fastest = rates.sum(1).max()
    if fastest == 0:
        return state
    jump = rates / fastest + np.diag(np.maximum(1 - rates.sum(1) / fastest, 0))

    def advance(rows: Array, share: Array | float) -> Array:
        total, term = rows.copy(), rows
        for count in range(1, 25):
            term = term @ jump * (share / count)
            total += term
        return total / total.sum(1, keepdims=True)

    steps = np.floor(times * fastest)
    state = advance(state, (times * fastest - steps)[:, None])
    matrix = advance(np.eye(len(rates)), 1.0)
    while steps.any():
        odd = steps % 2 == 1
        state[odd] = state[odd] @ matrix
        steps = np.floor(steps / 2)
        matrix = matrix @ matrix
        matrix[matrix < 1e-150] = 0.0  # products of these would be subnormal, which is slow
        matrix /= matrix.sum(1, keepdims=True)
    return state


def _closed_classes(moves: Array, start: int) -> list[Array]:
    """Return masks of the sets of states that can be reached and never left."""
    from scipy.sparse.csgraph import connected_components

    _, label = connected_components(moves > 0, connection="strong")
    leaves = ((moves > 0) & (label[:, None] != label)).any(1)
    closed = set(label[reachable(moves, start)]) - set(label[leaves])
    return [label == each for each in sorted(closed)]


def _balance(moves: Array) -> Array:
    """Return the stationary weights of a chain in which every state leads to every other."""
    moves = moves.copy()
    for last in range(len(moves) - 1, 0, -1):
        moves[:last, last] /= moves[last, :last].sum()
        into = np.flatnonzero(moves[:last, last])
        moves[into, :last] += np.outer(moves[into, last], moves[last, :last])
    weights = np.zeros(len(moves))
    weights[0] = 1.0
    for state in range(1, len(moves)):
        weights[state] = weights[:state] @ moves[:state, state]
        weights /= max(weights[state], 1.0)
    return weights


def _leave(moves: Array, stay: Array, start: int, passing: Array) -> tuple[float, Array]:
    """Return the mean time spent among `passing`, and the chance of each state after them."""
    moves, stay = np.where(passing[:, None], moves, 0.0), stay.copy()
    for state in (*(each for each in np.flatnonzero(passing)[::-1] if each != start), start):
        moves[state, state] = 0.0
        onward = moves[state].sum()
        row, time = moves[state] / onward, stay[state] / onward
        into = np.flatnonzero(moves[:, state])
        stay[into] += moves[into, state] * time
        moves[into] += np.outer(moves[into, state], row)
        moves[:, state] = moves[state] = 0.0
    return float(time), row
