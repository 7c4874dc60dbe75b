"""Draws from a history's streams. Lives and repair times may be drawn ahead, in batches.

One draw is a long chain of arithmetic that the processor must wait for, but several overlap. Each
is the draw that would have been made alone, since that depends only on its place in its stream.
"""

import numpy as np

from marram.compiled import inline, noinline
from marram.compiled.rng import STRIDE, RandomKey, scramble
from marram.compiled.sampling import EXPONENTIAL, draw, finish_draw, start_draw
from marram.simulation.kernel.state import Batch, History, Sampler

BATCH = 16
_STEPS_PER_STRIDE = np.uint64(pow(int(STRIDE), -1, 2**64))


@inline
def draw_at(history: History, sampler: Sampler | None, stream: RandomKey, age: float) -> float:
    """Return the draw at this place in a stream, given that it exceeds `age`."""
    return draw(sampler, history.values, scramble(history.random_key + stream), age)


@inline
def next_draw(history: History, batch: Batch, stream: RandomKey) -> float:
    """Return the draw from new that comes after this place in a stream."""
    if batch.next_after != stream:
        _catch_up(history, batch, stream)
    return batch.next


@noinline
def _catch_up(history: History, batch: Batch, stream: RandomKey) -> None:
    draw_ahead(history, batch, stream)


@inline
def draw_ahead(history: History, batch: Batch, stream: RandomKey) -> None:
    """Have ready the draw that comes after this place."""
    batch.next_after = stream
    if batch.sampler.family == EXPONENTIAL:  # too quick to gain from company
        batch.next = draw_at(history, batch.sampler, stream + STRIDE, 0.0)
        return
    place = np.int64((stream - batch.after) * _STEPS_PER_STRIDE)
    if np.uint64(place) >= np.uint64(batch.count):
        _refill(history, batch, stream)
        place = np.int64(0)
    batch.next = batch.draws[place]


@noinline
def _refill(history: History, batch: Batch, stream: RandomKey) -> None:
    # Starting small, a rare failure wastes no draws.
    batch.after, batch.count = stream, min(2 * batch.count + 1, BATCH)
    sampler, draws = batch.sampler, batch.draws
    for place in range(batch.count):
        stream += STRIDE
        random_key = scramble(history.random_key + stream)
        draws[place] = start_draw(sampler, history.values, random_key, 0.0)
    for place in range(batch.count):
        draws[place] = finish_draw(sampler, draws[place], 0.0)
