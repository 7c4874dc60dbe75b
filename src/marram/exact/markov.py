"""The `markov` section: state probabilities over time, the long run, and the time to failure."""

from collections.abc import Iterator, Mapping

import numpy as np

from marram.errors import MarramError, Place
from marram.exact import markov_chains, semi_markov
from marram.exact.result_types import MarkovCurves, MarkovSolution
from marram.exact.studies.modes import is_exponential
from marram.model.markov import MarkovModel

Array = np.ndarray
MOST_STATES = 1000
MOST_SEMI_MARKOV_TRANSITIONS = 300
ASSUMPTIONS = (
    "Markov models: on entering a state, each transition out of it draws its time afresh, and the "
    "earliest happens; of two at one instant, the first listed.",
)


def solve(model: MarkovModel, times: Array, place: Place) -> MarkovSolution:
    """Solve one model at each of `times`."""
    number = {state: index for index, state in enumerate(model.states)}
    up, start = np.array(list(model.states.values())), number[model.start]
    exits: list[semi_markov.Exits] = [[] for _ in number]
    for each in model.transitions:
        exits[number[each.source]].append((number[each.target], each.after.positive()))
    plain = all(is_exponential(after) for state in exits for _, after in state)
    if len(up) > MOST_STATES or (not plain and sum(map(len, exits)) > MOST_SEMI_MARKOV_TRANSITIONS):
        raise MarramError(
            f"The model is over the limit of {MOST_STATES:,} states, or of "
            f"{MOST_SEMI_MARKOV_TRANSITIONS} transitions where not all times are exponential.",
            "Merge states that behave alike, or describe the system by its components.",
            place,
        )
    moves, stay = _rates(exits) if plain else semi_markov.embedded(exits, list(number), place)
    grid = np.linspace(0, times.max(), semi_markov.CURVE_POINTS)

    def follow(stopped: Array) -> tuple[Array, float]:
        """Return the probabilities at `times` and on `grid`, with no way out of `stopped`."""
        if plain:
            rates = np.where(stopped[:, None], 0.0, moves)
            return markov_chains.over_time(rates, start, np.concatenate([times, grid])), 0.0
        open_ = [[] if stop else state for stop, state in zip(stopped, exits, strict=True)]
        runs = {time: semi_markov.over_time(open_, start, time) for time in set(times)}
        rows = [*(runs[time][0][-1:] for time in times), runs[times.max()][0]]
        error = max(error for _, error in runs.values())
        if error == np.inf:
            cause = f"{times.max():.6g} h is too long beside the model's own times to follow."
            raise MarramError(cause, "Ask for an earlier time, and read its long run.", place)
        return np.vstack(rows), error

    (states, error), (lasting, lasting_error) = follow(up & ~up), follow(~up)
    shares, flow = markov_chains.long_run(moves, stay, start)
    availability, reliability = (
        np.minimum(each[:, up].sum(1), 1).tolist() for each in (states, lasting)
    )
    by_state, count = dict(zip(number, states.T.tolist(), strict=True)), len(times)
    return MarkovSolution(
        states={state: tuple(chances[:count]) for state, chances in by_state.items()},
        availability=tuple(availability[:count]),
        reliability=tuple(reliability[:count]),
        steady_state=dict(zip(number, shares.tolist(), strict=True)),
        steady_availability=min(float(shares[up].sum()), 1.0),
        steady_unavailability=min(float(shares[~up].sum()), 1.0),
        failure_frequency=float(flow[up][:, ~up].sum()),
        mttf=markov_chains.mean_time_to(~up, moves, stay, start),
        semi_markov=not plain,
        error=max(error, lasting_error),
        curves=MarkovCurves(
            tuple(grid.tolist()),
            tuple(availability[count:]),
            tuple(reliability[count:]),
            {state: tuple(chances[count:]) for state, chances in by_state.items()},
        ),
        _up=model.states,
    )


def approximations(solutions: Mapping[str, MarkovSolution]) -> Iterator[str]:
    """Yield a sentence for each model that is solved on a grid."""
    for name, solution in solutions.items():
        if solution.semi_markov:
            yield (
                f"{name} is semi-Markov, so its probabilities over time come from a grid. Halving "
                f"its step moved them by {max(solution.error, 1e-9):.1g} at most. Its long run and "
                "mean time to failure don't use the grid."
            )


def _rates(exits: list[semi_markov.Exits]) -> tuple[Array, Array]:
    rates = np.zeros((len(exits), len(exits)))
    for source, state in enumerate(exits):
        for target, after in state:
            rates[source, target] += (source != target) / after.mean()
    return rates, np.ones(len(exits))
