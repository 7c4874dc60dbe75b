"""The compiled simulation of one item's defects through a mission.

Times are in intervals, so inspection n + 1 ends cycle n. The k-th defect of a history takes the
same draws at every interval tried: the same place in its cycle, delay and missed inspections.
"""

import heapq
import math
from typing import Any

import numpy as np

from marram.compiled import kernel, kernel_helper
from marram.compiled.rng import STRIDE, RandomKey, branch, exponential, scramble, uniform
from marram.compiled.sampling import Sampler, draw

_GAP, _PLACE, _DELAY, _MISSES, _KEPT = range(5)
_FATE = np.dtype([("start", "f8"), ("end", "f8"), ("found", "?")], align=True)
_MOST_IN_A_CYCLE = 4_000_000  # far more than a whole mission may have without wear


@kernel
def simulate_missions(
    delay_time: Any,
    values: Any,
    defects_per_cycle: float,
    interval: float,
    cycles: float,
    finds: float,
    lost: bool,
    wear: float,
    key: RandomKey,
    most_growth: float,
    counts: Any,
) -> bool:
    """Fill `counts` with each history's breakdowns and defects found; False if the rate ran away.

    Each defect that arises in the mission is followed to its end. A last, partial cycle is
    simulated whole and counts in proportion.
    """
    sampler = delay_time[0]
    drawn, allowed = 0, 1000 * most_growth
    # Still to come: the times of breakdowns, and the cycles that end in a repair.
    breakdowns, repairs = [math.inf], [math.inf]
    fates = np.zeros(64, _FATE)
    for history in range(len(counts)):
        allowed += most_growth * defects_per_cycle * math.ceil(cycles)
        while len(breakdowns) > 1:
            heapq.heappop(breakdowns)
        while len(repairs) > 1:
            heapq.heappop(repairs)
        stream = branch(key, history)
        number, growth, cycle = 0, 1.0, 0.0
        gap = exponential(_random_key(stream, 0, _GAP))  # in mean defects
        while True:
            per_cycle = growth * defects_per_cycle
            quiet = min(np.floor(gap / per_cycle), min(np.floor(breakdowns[0]), repairs[0]) - cycle)
            cycle += quiet
            if cycle >= cycles:
                break
            gap -= quiet * per_cycle

            # The cycle's defects, if the rate were to stay as it is.
            first, reset = number, breakdowns[0] - cycle
            while gap < per_cycle:
                if number - first == len(fates):
                    fates = np.concatenate((fates, fates))
                start, end, found = _fate(sampler, values, stream, number, interval, finds, lost)
                fate = fates[number - first]
                fate.start, fate.end, fate.found = start, end, found
                reset = reset if found else min(reset, end)
                number += 1
                gap += exponential(_random_key(stream, number, _GAP))
                if drawn + number > allowed or number - first > _MOST_IN_A_CYCLE:
                    return False
            gap -= per_cycle

            # Its first breakdown resets the rate, which thins the defects that come after it.
            weight, repaired = min(cycles - cycle, 1.0), False
            for defect in range(first, number):
                fate = fates[defect - first]
                start, end, found = fate.start, fate.end, fate.found
                if start > reset and uniform(_random_key(stream, defect, _KEPT)) * growth > 1:
                    continue
                counts[history, 1 if found else 0] += weight
                if found and end == 1:
                    repaired = True
                elif found:
                    heapq.heappush(repairs, cycle + end - 1)
                elif end >= 1:
                    heapq.heappush(breakdowns, cycle + end)

            if reset < 1:
                growth = 1.0
            while breakdowns[0] < cycle + 1:
                heapq.heappop(breakdowns)
            while repairs[0] <= cycle:
                repaired = heapq.heappop(repairs) <= cycle
            if repaired:
                growth *= 1 + wear
            cycle += 1
        drawn += number
    return True


@kernel_helper
def _random_key(stream: RandomKey, defect: int, purpose: int) -> RandomKey:
    return scramble(stream + np.uint64(5 * defect + purpose) * STRIDE)


@kernel_helper
def _fate(
    sampler: Sampler,
    values: Any,
    stream: RandomKey,
    defect: int,
    interval: float,
    finds: float,
    lost: bool,
) -> tuple[float, float, bool]:
    """Return when in its cycle a defect appears, when it ends, and whether by being found."""
    start = uniform(_random_key(stream, defect, _PLACE))
    breakdown = start + draw(sampler, values, _random_key(stream, defect, _DELAY), 0.0) / interval
    discovery = 1.0
    if finds < 1:
        chance = uniform(_random_key(stream, defect, _MISSES))
        if chance < 1 - finds:
            hopeless = lost or finds == 0
            discovery = math.inf if hopeless else np.ceil(math.log(chance) / math.log1p(-finds))
    return start, min(breakdown, discovery), discovery < breakdown
