"""Picks the best of some plans: few histories for the poor ones, many for the close ones."""

from collections.abc import Iterable
from dataclasses import dataclass

from marram.planning.decisions import Plan
from marram.planning.goal import SURE, Goal
from marram.planning.samples import Sample
from marram.planning.trials import MOST_HISTORIES, Trials


@dataclass(frozen=True)
class Finish:
    """How a race ended."""

    winner: Plan
    samples: dict[Plan, Sample]  # each plan's, as far as it got
    settled: bool  # more histories wouldn't have changed it


def race(
    trials: Trials, goal: Goal, holder: Plan, rivals: Iterable[Plan], work: float, errors: float
) -> Finish:
    """Double the histories of the plans still in the running, until one is left or `work` is done.

    `holder` keeps its place unless another is ahead by `errors` standard errors.
    """
    end = trials.spent + work
    alive = [plan for plan in dict.fromkeys([holder, *rivals]) if plan not in trials.refused]
    count = min(trials.affordable(work / 8, len(alive), trials.fewest), MOST_HISTORIES // 32)
    reached: dict[Plan, Sample] = {}
    while True:
        samples = trials.run(alive, count)
        reached |= samples
        if not samples:
            return Finish(holder, reached, True)
        ranked = sorted(samples, key=lambda plan: goal.standing(samples[plan]))
        leader = ranked[0]
        if holder in samples and not goal.beats(samples[leader], samples[holder], errors):
            leader = holder
        alive = _still_running(goal, samples, ranked, leader, holder)
        if len(alive) == 1:
            return Finish(leader, reached, True)
        each = count * trials.work_of(leader)
        left = end - trials.spent
        if 2 * count > MOST_HISTORIES or left < 2 * each:
            return Finish(leader, reached, False)
        alive, count = alive[: max(int(left / each / 2), 3)], 2 * count


def _still_running(
    goal: Goal, samples: dict[Plan, Sample], ranked: list[Plan], leader: Plan, holder: Plan
) -> list[Plan]:
    """Return the plans that may yet win, those that must be kept first."""
    # A leader close to a limit may prove to be past it, so plans are measured against a safe one.
    safe = next((plan for plan in ranked if not goal.shortfall(samples[plan], SURE)), None)
    mark = leader if safe is None or not goal.shortfall(samples[leader], SURE) else safe
    hopeful = [plan for plan in ranked if goal.may_beat(samples[plan], samples[mark])]
    if safe is None and not goal.shortfall(samples[leader]):
        # Nothing is safe yet, so a dearer plan may be needed, and the soundest most of all.
        hopeful = [plan for plan in ranked if not goal.shortfall(samples[plan], -SURE)]
        mark = min(reversed(hopeful), key=lambda plan: goal.shortfall(samples[plan], SURE))
    hopeful.sort(key=lambda p: (goal.shortfall(samples[p], -1), samples[p].means[goal.least]))
    feasible = [plan for plan in hopeful if not goal.shortfall(samples[plan])]
    kept = [leader, *[holder] * (holder in hopeful), *[mark] * (safe is None), *feasible[:2]]
    return list(dict.fromkeys([*kept, *hopeful[:2], mark, *hopeful]))
