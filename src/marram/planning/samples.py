"""The histories of one plan, kept one by one so that plans can be compared pair by pair."""

import math
from collections import deque
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from marram.model import Study
from marram.model.links import ModeId
from marram.results import Estimate
from marram.simulation import program
from marram.simulation.blocks import block_size, spans
from marram.simulation.costly_events import EventKey
from marram.simulation.costs import standing_cost
from marram.simulation.diagnostics import check_block
from marram.simulation.estimates import Estimator, estimate, widened
from marram.simulation.layout import Layout, lay_out
from marram.simulation.layout.samplers import Drawn
from marram.simulation.long_run import Outlook
from marram.simulation.program import Block, Real
from marram.simulation.rare_events import Doubt, allowance, doubts
from marram.simulation.results import Difference, LongRun
from marram.simulation.totals import Totals
from marram.simulation.workers import Work, Workers

# The rows of `Sample.values`. Cost and unavailability in the long run; then, within the horizon,
# the chance of a system failure, cost, unavailability and cash. Each watched figure then has two
# rows, as a share of the time: in the long run, and within the horizon.
COST, DOWN, FAILED, TOTAL, DOWN_WITHIN, CASH, WATCHED = range(7)

# Histories from here on are beyond any run's, so their random numbers are fresh.
FRESH = 2**40
MOST_REPEATS = 64


@dataclass(frozen=True)
class Measure:
    """How every plan of a comparison is laid out and judged."""

    outlook: Outlook | None = None
    forced: Collection[EventKey] = ()
    forced_later: Collection[EventKey] = ()
    watched: Sequence[tuple[str, str]] = ()
    # Histories within the horizon that go with each long one. With none, their rows mean nothing.
    repeats: int = 0
    drawn: Drawn = field(default_factory=dict)  # of the lives that are in doubt

    @property
    def stretch(self) -> float:
        return self.outlook.stretch if self.outlook else 1.0

    def lay_out(self, study: Study) -> "Candidate":
        layouts = []
        if self.outlook and self.stretch > 1:
            layouts.append(self.outlook.lay_out(study, self.forced_later, self.watched))
        if self.repeats or not layouts:
            layouts.append(lay_out(study, forced=self.forced, watched=self.watched))
        layouts = [layout.drawing(self.drawn) for layout in layouts]
        scale = self.outlook.scale(study) if self.outlook else None
        return Candidate(layouts, self.repeats, scale, standing_cost(study))


@dataclass(frozen=True)
class Candidate:
    """A plan that is ready to be sampled."""

    layouts: Sequence[Layout]  # for the long run and within the horizon; or one for both
    repeats: int  # histories of a second layout for each of the first
    scale: float | None  # of the faded cost, if that is the measure
    standing: float


@dataclass(frozen=True)
class Unseen:
    """The costly events that a sample may have missed, and what they weigh."""

    later: Sequence[Doubt] = ()
    within: Sequence[Doubt] = ()
    worth: float = 1.0  # of a later event, in COST
    needed: tuple[float, float] = (1.0, 1.0)  # hours: later, and within

    def room(self, among: set[ModeId]) -> dict[int, float]:
        """Return how much higher each row could be, through events from some modes."""
        later, within = allowance(self.later, among), allowance(self.within, among)
        down = {
            DOWN: later.downtime / self.needed[0],
            DOWN_WITHIN: within.downtime / self.needed[1],
        }
        return {COST: later.cost * self.worth, TOTAL: within.cost, CASH: within.cost, **down}


class Sample:
    """Consecutive histories of one plan."""

    def __init__(self, rows: Real, unseen: Unseen | None = None):
        self.rows = rows  # as `values` but with hours down, and then the two times needed
        self.unseen = unseen or Unseen()

    def __len__(self) -> int:
        return len(self.rows)

    def first(self, count: int) -> "Sample":
        return self if count >= len(self) else Sample(self.rows[:count])

    def joined(self, more: "Sample") -> "Sample":
        return Sample(np.concatenate([self.rows, more.rows]))

    @cached_property
    def values(self) -> Real:
        """A row for each figure. Unavailability is a ratio, made linear (the delta method)."""
        values: Real = self.rows[:, :-2].T.copy()
        for row, needed in zip((DOWN, DOWN_WITHIN), self.rows[:, -2:].T, strict=True):
            hours = needed.mean() or 1.0
            share = values[row].mean() / hours
            values[row] = share + (values[row] - share * needed) / hours
        return values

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


def gap(one: Sample, other: Sample, among: set[ModeId]) -> Difference:
    """Return `one` less `other`. They differ `among` some failure modes."""
    means, errors = one.less(other)
    count = min(len(one), len(other))
    more, less = (each.unseen.room(set() if one is other else among) for each in (one, other))

    def cost(row: int) -> Estimate:
        return widened(estimate(means[row], errors[row], count), less[row], more[row])

    def gain(row: int) -> Estimate:
        return widened(estimate(-means[row], errors[row], count), more[row], less[row])

    return Difference(cost(TOTAL), gain(DOWN_WITHIN), cost(CASH), LongRun(cost(COST), gain(DOWN)))


def setting_up(layout: Layout) -> float:
    """Return the work of starting a history, in events."""
    return (5 + len(layout.program.arena.words) / 100) * (3 if layout.forced else 1)


def laying_out(layout: Layout) -> float:
    """Return the work of making a plan ready to run, in events."""
    return 60_000 + 3 * len(layout.program.arena.words)


def sample(
    orders: Iterable[tuple[Candidate, int, int]],
    seed: int,
    workers: Workers,
    charge: Callable[[float], None] = lambda work: None,
    doubting: bool = False,
) -> Iterator[Sample]:
    """Yield a sample for each (plan, first history, count), and `charge` the work done.

    Orders are taken as the workers get to them, so that laying out overlaps with running. Only if
    `doubting` does a sample know what it may have missed.
    """
    sent: deque[tuple[Candidate, int, bool]] = deque()

    def work() -> Iterator[Work]:
        for plan, first, count in orders:
            for place, layout in enumerate(plan.layouts):
                times = plan.repeats if place else 1
                for start, size in spans(first * times, count * times, block_size(layout)):
                    is_last = layout is plan.layouts[-1] and start + size == (first + count) * times
                    sent.append((plan, place, is_last))
                    yield Work(layout.program, seed, start, size)

    found: list[list[Block]] = [[], []]
    with closing(workers.run(work())) as blocks:
        for block in blocks:
            plan, place, is_last = sent.popleft()
            found[place].append(check_block(plan.layouts[place], block))
            charge(block.events + setting_up(plan.layouts[place]) * len(block.rows))
            if is_last:
                rows = _rows(plan, found)
                yield Sample(rows, _unseen(plan, found, rows) if doubting else None)
                found = [[], []]


def _rows(plan: Candidate, blocks: list[list[Block]]) -> Real:
    later = within = np.concatenate([block.rows for block in blocks[0]])
    if blocks[1]:
        within = np.concatenate([block.rows for block in blocks[1]])
        within = within.reshape(len(later), plan.repeats, -1).mean(axis=1)
    total = within[:, program.TOTAL] + plan.standing
    columns = [
        total if plan.scale is None else later[:, program.FADED] * plan.scale + plan.standing,
        later[:, program.DOWNTIME],
        within[:, program.FAILED],
        total,
        within[:, program.DOWNTIME],
        total - within[:, program.OWN_LABOUR],
    ]
    hours = [plan.layouts[place].history.horizon for place in (0, -1)]
    for place, count in enumerate(plan.layouts[0].watched, len(program.SHOWN)):
        columns += [later[:, place] / hours[0] / count, within[:, place] / hours[1] / count]
    return np.column_stack([*columns, later[:, program.NEEDED], within[:, program.NEEDED]])


def _unseen(plan: Candidate, blocks: list[list[Block]], rows: Real) -> Unseen:
    found = []
    for layout, some in zip(plan.layouts, blocks, strict=False):
        totals = Totals(layout.program.pairs)
        for block in some:
            totals.add(block)
        found.append(doubts(layout, Estimator(totals, layout.is_random)))
    later, within = (hours or 1.0 for hours in rows[:, -2:].mean(axis=0).tolist())
    return Unseen(found[0], found[-1], plan.scale / 2 if plan.scale else 1.0, (later, within))
