"""Lives and repair times drawn ahead of need.

One draw is a long chain of arithmetic that the processor must wait for, but several overlap. Each
is the draw that would have been made alone, since that depends only on its place in its stream.
"""

import numpy as np

from marram.compiled import inline, noinline
from marram.compiled.rng import STRIDE, RandomKey, scramble
from marram.compiled.sampling import EXPONENTIAL, draw, finish_draw, start_draw
from marram.simulation.kernel.state import Batch, Ship

BATCH = 16
_STEPS_PER_STRIDE = np.uint64(pow(int(STRIDE), -1, 2**64))


@inline
def next_draw(ship: Ship, batch: Batch, stream: RandomKey) -> float:
    """Return the draw from new that comes after this place in a stream."""
    if batch.next_after != stream:
        _catch_up(ship, batch, stream)
    return batch.next


@noinline
def _catch_up(ship: Ship, batch: Batch, stream: RandomKey) -> None:
    draw_ahead(ship, batch, stream)


@inline
def draw_ahead(ship: Ship, batch: Batch, stream: RandomKey) -> None:
    """Have ready the draw that comes after this place."""
    batch.next_after = stream
    if batch.sampler.family == EXPONENTIAL:  # too quick to gain from company
        batch.next = draw(
            batch.sampler, ship.values, scramble(ship.random_key + stream + STRIDE), 0.0
        )
        return
    place = np.int64((stream - batch.after) * _STEPS_PER_STRIDE)
    if np.uint64(place) >= np.uint64(batch.count):
        _refill(ship, batch, stream)
        place = np.int64(0)
    batch.next = batch.draws[place]


@noinline
def _refill(ship: Ship, batch: Batch, stream: RandomKey) -> None:
    # Starting small, a rare failure wastes no draws.
    batch.after, batch.count = stream, min(2 * batch.count + 1, BATCH)
    sampler, draws = batch.sampler, batch.draws
    for place in range(batch.count):
        stream += STRIDE
        draws[place] = start_draw(sampler, ship.values, scramble(ship.random_key + stream), 0.0)
    for place in range(batch.count):
        draws[place] = finish_draw(sampler, draws[place], 0.0)
