"""The kernel's one entry: a run of histories, with their tallies summed."""

import numpy as np

from marram.compiled import inline, kernel
from marram.compiled.rng import STRIDE, scramble
from marram.simulation.kernel.arena import WORD
from marram.simulation.kernel.fleet import run_fleet
from marram.simulation.kernel.forcing import Real, Whole, run_with_replays
from marram.simulation.kernel.history import reset, run_history
from marram.simulation.kernel.state import History
from marram.simulation.kernel.structs import caster

_history_at = caster(History)
EVENTS_PER_CALL = 4_000_000  # so that Python gets to see a Ctrl-C


@kernel
def run_histories(
    memory: Whole,
    figures: Real,
    start: Whole,
    seed: np.uint64,
    first: int,
    done: int,
    tallies: Whole,
    sums: Real,
    pairs: Whole,
    products: Real,
    shown: Whole,
    rows: Real,
    summed: Whole,
    work: Real,
    drawn_words: Whole,
    drawn: Whole,
    merged: Whole,
) -> tuple[int, int, int]:
    """Go on with a block of len(`rows`) histories, and return (done, events, error).

    `figures` is `memory` seen as floats. For each tally, `sums` gets the first history's value,
    and the sums of the differences from that and of their squares; `products` does the same for
    `pairs` of tallies. Working from the first value keeps the digits of a small variance. `rows`
    gets each history's own value of the tallies `shown`. `summed` and `work` are for forcing.
    Histories take the rows of `drawn` in turn, as the `drawn_words` that they start with.
    A row of `merged` adds a vessel's tally to her fleet's, and then divides that by a number.
    """
    history = _history_at(memory.ctypes.data + np.uint64(WORD))
    events = 0
    while done < len(rows) and events < EVENTS_PER_CALL:
        key = scramble(seed + np.uint64(first + done) * STRIDE)
        for place in range(len(drawn_words)):
            start[drawn_words[place]] = drawn[(first + done) % len(drawn), place]
        forcing = history.forcing
        if forcing:
            run_with_replays(history, forcing, memory, figures, start, key, summed, work, done == 0)
        else:
            reset(history, memory, start, key)
            if history.fleet:
                run_fleet(history, history.fleet)
                _merge(figures, merged)
            else:
                run_history(history)
        if history.error != 0:
            return done, events, history.error
        for tally in range(len(tallies)):
            value = figures[np.uint64(tallies[tally])]
            if done == 0:
                sums[tally, 0] = value
            value -= sums[tally, 0]
            sums[tally, 1] += value
            sums[tally, 2] += value * value
        for pair in range(len(pairs)):
            one, other = np.uint64(pairs[pair, 0]), np.uint64(pairs[pair, 1])
            products[pair] += (figures[np.uint64(tallies[one])] - sums[one, 0]) * (
                figures[np.uint64(tallies[other])] - sums[other, 0]
            )
        for place in range(len(shown)):
            rows[done, place] = figures[tallies[shown[place]]]
        events += history.events
        done += 1
    return done, events, 0


@inline
def _merge(figures: Real, merged: Whole) -> None:
    for row in range(len(merged)):
        total = np.uint64(merged[row, 1])
        figures[total] += figures[np.uint64(merged[row, 0])]
        if merged[row, 2] != 1:
            figures[total] /= merged[row, 2]
