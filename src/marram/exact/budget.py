"""The `budget` section: a year's spend on parts that are replaced when they fail."""

import math
from functools import reduce

import numpy as np

from marram.distributions import Distribution
from marram.errors import MarramError
from marram.exact.result_types import BudgetLine, WhatIf, YearlyBudget
from marram.model import Source
from marram.model.budget import Budget, BudgetItem

Array = np.ndarray
SHARES_OF_INTERVAL = (1.0, 0.75, 0.5)
AROUND = 0.25  # of the maker's interval, either way
MOST_FAILURES = 1_000_000  # a year, of one item
ASSUMPTIONS = (
    "Budget: each part is replaced by a new one when it fails, and no sooner; inspections are "
    "paid for but prevent nothing. The year is one of many, not the ship's first. Its range "
    "comes from the luck of failures alone, not from doubt about lives or prices.",
)

_RANGE = np.array([0.05, 0.95])
_CELLS = 1 << 13


def solve(budget: Budget, source: Source) -> YearlyBudget:
    """Return the yearly spend, with its range and the what-if on makers' intervals."""
    hours, lines, spends = budget.running_per_year, {}, []
    for id, item in budget.items.items():
        life = item.life.positive()
        mean = float(life.mean())
        if not item.count * hours < MOST_FAILURES * mean:
            cause = f'"{id}" would fail over {MOST_FAILURES:,} times a year.'
            raise MarramError(cause, "Check its life.", source.place("budget", "items", id))
        chances = _failures(life, hours, item.count)
        spends.append((item.replacement_cost * np.arange(len(chances)), chances))
        lines[id] = _line(item, life, hours, _percentiles(*spends[-1]))
    replacing = sum(line.replacement_cost for line in lines.values())
    inspecting = sum(line.inspection_cost for line in lines.values())
    low, high = inspecting + _range_of_sum(spends)
    intervals = any(item.inspect_every for item in budget.items.values())
    return YearlyBudget(
        running_per_year=hours,
        replacement_cost=replacing,
        inspection_cost=inspecting,
        total=replacing + inspecting,
        low=float(low),
        high=float(high),
        items=lines,
        what_if=tuple(_what_if(budget, share) for share in SHARES_OF_INTERVAL if intervals),
    )


def _line(item: BudgetItem, life: Distribution, hours: float, spread: Array) -> BudgetLine:
    mean, every = float(life.mean()), item.inspect_every
    failures = item.count * hours / mean
    inspections = item.count * hours / every if every else 0.0
    inspecting = inspections * item.inspection_cost
    before = float(life.cdf((1 - AROUND) * every * (1 - 1e-12))) if every else None
    after = float(life.sf((1 + AROUND) * every)) if every else None
    return BudgetLine(
        mean_life=mean,
        replacements=failures,
        replacement_cost=failures * item.replacement_cost,
        inspections=inspections,
        inspection_cost=inspecting,
        total=failures * item.replacement_cost + inspecting,
        low=float(spread[0] + inspecting),
        high=float(spread[1] + inspecting),
        before=before,
        around=None if before is None or after is None else max(1 - before - after, 0.0),
        after=after,
    )


def _what_if(budget: Budget, share: float) -> WhatIf:
    """Reprice each failure that would come after the inspection as that inspection."""
    replacing = inspecting = renewing = 0.0
    for item in budget.items.values():
        life, hours = item.life.positive(), item.count * budget.running_per_year
        due = share * item.inspect_every if item.inspect_every else math.inf
        failed = item.replacement_cost * life.cdf(due)
        caught = item.inspection_cost * life.sf(due)
        replacing += hours * failed / life.mean()
        inspecting += hours * caught / life.mean()
        renewing += hours * (failed + caught) / life.integrated_sf(due)
    return WhatIf(share, replacing, inspecting, replacing + inspecting, renewing)


def _failures(life: Distribution, hours: float, count: int) -> Array:
    """Return the chance of each number of failures among `count` parts, in `hours` of many.

    With S the sum of n lives and g(n) = E[max(hours - S, 0)], one part fails at least n times
    with chance (g(n - 1) - g(n)) / mean.
    """
    mean = float(life.mean())
    if mean == math.inf or hours == 0 or count == 0:
        return np.ones(1)
    if hours > 200 * mean:  # so many that their number is as good as normal
        centre = count * hours / mean
        spread = max(math.sqrt(centre) * min(float(life.sd()) / mean, 100.0), 0.3)
        chances = np.exp(-(((np.arange(centre + 8 * spread) - centre) / spread) ** 2) / 2)
        return chances / chances.sum()
    step = hours / _CELLS
    # Each life is shared between the grid points on either side, so as to keep its mean.
    beyond = np.diff(life.integrated_sf(step * np.arange(_CELLS + 2))) / step
    one_life = np.fft.rfft(-np.diff(beyond, prepend=1.0), 4 * _CELLS)
    left = hours - step * np.arange(_CELLS + 1)
    total, slack = np.eye(1, _CELLS + 1)[0], [hours]
    while slack[-1] > 1e-10 * min(hours, mean) and len(slack) < 5000:
        total = np.fft.irfft(np.fft.rfft(total, 4 * _CELLS) * one_life)[: _CELLS + 1]
        slack.append(float(total @ left))
    at_least = np.concatenate([[1.0], -np.diff(slack) / mean, [0.0]])
    one = np.maximum(-np.diff(at_least), 0)
    numbers = np.arange(len(one))
    size = int(count * hours / mean + 10 * math.sqrt(count * (one @ numbers**2)) + 2 * len(one))
    return np.maximum(np.fft.irfft(np.fft.rfft(one / one.sum(), 2 * size) ** count), 0)


def _percentiles(values: Array, chances: Array) -> Array:
    return values[np.searchsorted(np.cumsum(chances) / chances.sum(), _RANGE - 1e-9)]


def _range_of_sum(spends: list[tuple[Array, Array]]) -> Array:
    """Return the range of the sum of independent spends, on a grid of round sums of money."""
    if len(spends) < 2:
        return _percentiles(*spends[0]) if spends else np.zeros(2)
    # By Markov's and Cantelli's inequalities, the 95th percentile is under the ceiling.
    means = [values @ chances for values, chances in spends]
    ceiling: float = 21 * sum(means)
    if ceiling == 0:
        return np.zeros(2)
    variance = sum(
        (values - mean) ** 2 @ p for (values, p), mean in zip(spends, means, strict=True)
    )
    ceiling = min(ceiling, sum(means) + 4.5 * math.sqrt(variance)) * 1.01
    step = 10.0 ** math.ceil(math.log10(ceiling / (1 << 17)))
    size = int(ceiling / step) + len(spends) + 2
    room = 1 << (2 * size).bit_length()

    def add(total: Array, spend: tuple[Array, Array]) -> Array:
        places = np.minimum(np.rint(spend[0] / step), size).astype(int)
        each = np.bincount(places, spend[1], size + 1)[:size]
        return np.fft.irfft(np.fft.rfft(total, room) * np.fft.rfft(each, room))[:size]

    total = reduce(add, spends, np.ones(1))
    return step * np.searchsorted(np.cumsum(np.maximum(total, 0)), _RANGE - 1e-9)
