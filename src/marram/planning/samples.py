"""The histories of one plan, kept one by one so that plans can be compared pair by pair."""

import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from functools import cached_property

import numpy as np

from marram.results import Estimate
from marram.simulation.blocks import block_size, spans
from marram.simulation.costs import standing_cost
from marram.simulation.diagnostics import check_block
from marram.simulation.estimates import critical_value
from marram.simulation.layout import Layout
from marram.simulation.program import Real
from marram.simulation.workers import Work, Workers

COST, DOWN, FAILED = range(3)  # total cost, unavailability, and the chance of a system failure

# Histories from here on are beyond any run's, so their random numbers are fresh.
FRESH = 2**40


class Sample:
    """Consecutive histories of one plan."""

    def __init__(self, rows: Real):
        self.rows = rows  # as `Block.rows`, with standing costs added

    def __len__(self) -> int:
        return len(self.rows)

    def first(self, count: int) -> "Sample":
        return self if count >= len(self) else Sample(self.rows[:count])

    @cached_property
    def values(self) -> Real:
        """A row each for COST, DOWN and FAILED. DOWN is a ratio, made linear (the delta method)."""
        cost, down, needed, failed = self.rows.T[:4]
        hours = needed.mean() or 1.0
        share = down.mean() / hours
        return np.array([cost, share + (down - share * needed) / hours, failed])

    @cached_property
    def means(self) -> Real:
        return self.values.mean(axis=1)

    @cached_property
    def spreads(self) -> Real:
        return _spreads(self.values)

    def less(self, other: "Sample") -> tuple[Real, Real]:
        """Return the mean differences over the histories that both have, and their errors."""
        count = min(len(self), len(other))
        gaps = self.first(count).values - other.first(count).values
        return gaps.mean(axis=1), _spreads(gaps) / math.sqrt(count)


def _spreads(values: Real) -> Real:
    spreads = values.std(axis=1, ddof=values.shape[1] > 1)
    return np.where(spreads > 1e-11 * np.abs(values[:, 0]), spreads, 0.0)


def estimate(value: float, se: float, count: int) -> Estimate:
    """Return a mean of `count` values with its 95% interval."""
    value, half = float(value) + 0.0, critical_value(count) * float(se)
    return Estimate(value, float(se), value - half, value + half)


def gap(one: Sample, other: Sample, rare: bool = True) -> tuple[Estimate, Estimate]:
    """Return the cost and the availability of `one`, less those of `other`.

    `rare` says that the two may differ only in rare events, such as stock-outs.
    """
    means, errors = one.less(other)
    count = min(len(one), len(other))
    if rare and one is not other:  # room for one that none of the histories has met
        errors = np.hypot(errors, other.spreads / count)
    return estimate(means[COST], errors[COST], count), estimate(-means[DOWN], errors[DOWN], count)


def setting_up(layout: Layout) -> float:
    """Return the work of starting a history, in events."""
    return 5 + len(layout.program.arena.words) / 100


def laying_out(layout: Layout) -> float:
    """Return the work of making a plan ready to run, in events."""
    return 60_000 + 3 * len(layout.program.arena.words)


def sample(
    orders: Iterable[tuple[Layout, int, int]],
    seed: int,
    workers: Workers,
    charge: Callable[[float], None] = lambda work: None,
) -> Iterator[Sample]:
    """Yield a sample for each (layout, first history, count), and `charge` the work done.

    Orders are taken as the workers get to them, so that laying out overlaps with running.
    """
    sent: list[tuple[Layout, bool] | None] = []

    def work() -> Iterator[Work]:
        for layout, first, count in orders:
            for start, size in spans(first, count, block_size(layout)):
                sent.append((layout, start + size == first + count))
                yield Work(layout.program, seed, start, size)

    rows = []
    with closing(workers.run(work())) as blocks:
        for number, block in enumerate(blocks):
            order, sent[number] = sent[number], None
            assert order is not None
            layout, is_last = order
            rows.append(check_block(layout, block).rows)
            charge(block.events + setting_up(layout) * len(block.rows))
            if is_last:
                joined, rows = np.concatenate(rows), []
                joined[:, 0] += standing_cost(layout)
                yield Sample(joined)
