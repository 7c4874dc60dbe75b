"""A plan in the form that any thread or worker can run, and what a block of histories gives."""

from dataclasses import dataclass, field
from threading import Event

import numpy as np
from numpy.typing import NDArray

from marram.compiled.rng import path_key
from marram.simulation.kernel.arena import Arena
from marram.simulation.kernel.block import run_histories
from marram.simulation.kernel.forcing import WORK_ROWS

Real = NDArray[np.float64]

# The vessel's tallies that are the first columns of `Block.rows`
SHOWN = (
    *("total_cost", "downtime", "needed", "failed", "faded_cost", "own_labour"),
    *("sample_cost", "sample_downtime"),
)
TOTAL, DOWNTIME, NEEDED, FAILED, FADED, OWN_LABOUR, SAMPLE_COST, SAMPLE_DOWNTIME = range(len(SHOWN))


@dataclass(frozen=True)
class Program:
    """Only arrays, so a worker needs none of the user's files."""

    arena: Arena
    pairs: NDArray[np.int64]  # tallies whose ratio is wanted
    shown: NDArray[np.int64]
    summed: NDArray[np.int64]  # the words that replays add to; none without forcing
    # Words of the samplers, and the rows of parameters that histories take for them in turn.
    drawn_words: NDArray[np.int64] = field(default_factory=lambda: np.zeros(0, np.int64))
    drawn: NDArray[np.int64] = field(default_factory=lambda: np.zeros((1, 0), np.int64))
    merged: NDArray[np.int64] = field(
        default_factory=lambda: np.zeros((0, 3), np.int64)
    )  # a fleet's


@dataclass(frozen=True)
class Block:
    """What some consecutive histories came to."""

    events: int
    means: Real  # of each tally
    squares: Real  # Σ (tally − mean)²
    products: Real  # the same for each pair
    totals: Real  # the arena's Persistent lists
    rows: Real  # a history a row; `total_cost` leaves out holding costs and retainers
    error: int = 0  # if set, `means` are the tallies of the history that had it


def compile_kernel() -> None:
    """Load the kernel from the cache, or else compile it, by running no histories."""
    whole, real, rows = np.zeros(2, np.int64), np.zeros(0), np.zeros((0, 3))
    pairs = np.zeros((0, 2), np.int64)
    seed, forcing, drawn = np.uint64(0), (whole, rows), (whole, pairs, pairs)
    run_histories(
        whole, real, whole, seed, 0, 0, whole, rows, pairs, real, whole, rows, *forcing, *drawn
    )


def run_block(
    program: Program, seed: int, first: int, count: int, stop: Event | None = None
) -> Block:
    """Run histories `first` to `first` + `count` − 1, numbered from 0."""
    return run_in_memory(program, seed, first, count, stop)[0]


def run_in_memory(
    program: Program, seed: int, first: int, count: int, stop: Event | None = None
) -> tuple[Block, NDArray[np.int64]]:
    """As `run_block`, and also return the memory as the last history left it."""
    arena = program.arena
    memory, start = arena.place()
    figures = memory.view(np.float64)
    # Copies, since numba would compile afresh for the read-only arrays that a worker receives.
    tallies, pairs, shown = arena.tallies.copy(), program.pairs.copy(), program.shown.copy()
    sums, products = np.zeros((len(tallies), 3)), np.zeros(len(pairs))
    rows = np.zeros((count, len(shown)))
    summed, drawn = program.summed.copy(), (program.drawn_words.copy(), program.drawn.copy())
    merged = program.merged.copy()
    work = np.zeros((WORK_ROWS, len(summed)))
    key = np.uint64(path_key("seed", seed))
    done = events = error = 0
    while done < count and not error and not (stop and stop.is_set()):
        done, more, error = run_histories(
            memory,
            figures,
            start,
            key,
            first,
            done,
            tallies,
            sums,
            pairs,
            products,
            shown,
            rows,
            summed,
            work,
            *drawn,
            merged,
        )
        events += more
    base, gaps, squares = sums.T
    block = Block(
        events,
        figures[tallies] if error else base + gaps / count,
        np.maximum(squares - gaps * gaps / count, 0.0),
        products - gaps[pairs[:, 0]] * gaps[pairs[:, 1]] / count,
        figures[len(start) : len(start) + arena.totals_size].copy(),
        rows,
        error,
    )
    return block, memory
