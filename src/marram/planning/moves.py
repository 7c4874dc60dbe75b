"""The plans that are worth trying next to a given one."""

from collections.abc import Iterator, Sequence
from itertools import combinations, product
from random import Random

import numpy as np

from marram.model.fleet import entry_at
from marram.planning.decisions import Decision, Plan, moved
from marram.planning.effects import Effects, additive
from marram.planning.goal import Goal
from marram.planning.samples import Sample

_ALL = 7  # choices, up to which each is tried every time
_PAIRS = 30


def spread(count: int, points: int, offset: float = 0.5) -> list[int]:
    """Return places spread evenly over `count`."""
    return list(dict.fromkeys(int((n + offset) * count / points) for n in range(points)))


def along(decision: Decision, place: int, wide: bool, random: Random) -> list[int]:
    """Return other choices for one decision: near ones, and some from its whole range."""
    count = len(decision.choices)
    if count <= _ALL or not decision.is_ordered:
        return random.sample(range(count), min(count, 4 * _ALL))
    if not decision.is_interval:
        steps, far = [1, 2], spread(count, 4 if wide else 1, random.random())
    elif wide:
        steps, far = [3], [count - 1, *spread(count, 6, random.random())]
    else:
        steps, far = [1, 2, random.randint(3, 6)], [count - 1, random.randrange(count)]
    near = [place + sign * step for step in steps for sign in (-1, 1)]
    return [other for other in (*near, *far) if 0 <= other < count]


def together(decisions: Sequence[Decision], plan: Plan, random: Random) -> Iterator[Plan]:
    """Yield plans that change several decisions at once, where one at a time might not pay."""

    def shifted(steps: dict[int, int]) -> Plan:
        tops = {n: len(decisions[n].choices) - 1 for n in steps}
        return moved(plan, {n: min(max(plan[n] + s, 0), tops[n]) for n, s in steps.items()})

    hours = {n: d.choice(plan[n]).number for n, d in enumerate(decisions) if d.is_interval}
    # Jobs that fall due together share their downtime, and so must move together.
    for length in dict.fromkeys(hours.values()):
        sharing = [n for n in hours if hours[n] == length]
        if len(sharing) > 1:
            ladder = decisions[sharing[0]]
            for place in along(ladder, plan[sharing[0]], False, random):
                other = ladder.choices[place].number
                yield moved(plan, {n: decisions[n].nearest(other) for n in sharing})
    yield from (shifted(dict.fromkeys(hours, step)) for step in (-3, -1, 1, 3))
    pairs = list(combinations(range(len(decisions)), 2))
    crews = [n for n, decision in enumerate(decisions) if entry_at(decision.path)[0] == "crews"]
    joint: list[Plan] = []
    for a, b in random.sample(pairs, min(len(pairs), _PAIRS)):
        joint += (shifted({a: i, b: j}) for i, j in product((-1, 1), repeat=2))
        joint.append(moved(plan, {n: random.randrange(len(decisions[n].choices)) for n in (a, b)}))
        if a in hours and b in hours:
            for aligned in ({n: decisions[n].nearest(hours[a + b - n])} for n in (a, b)):
                joint.append(moved(plan, aligned))
                if crews:  # jobs that fall due together may need more hands
                    joint.append(moved(shifted({random.choice(crews): 1}), aligned))
    yield from random.sample(joint, min(len(joint), _PAIRS))
    # A part's stock and its reorder level are the likeliest pair of all.
    for a, b in pairs:
        if decisions[a].path[:-1] == decisions[b].path[:-1]:
            yield from (shifted({a: step, b: step}) for step in (-1, 1))


def scattered(
    decisions: Sequence[Decision], plan: Plan, turn: int, count: int, random: Random
) -> Iterator[Plan]:
    """Yield plans far from `plan`. All differ from it in one decision, which `turn` picks."""
    # Stocks and crews come first, since a step in one can change which intervals are best.
    order = sorted(range(len(decisions)), key=lambda n: len(decisions[n].choices))
    kicked = order[turn // 2 % len(order)]
    others = [p for p in range(len(decisions[kicked].choices)) if p != plan[kicked]] or [0]
    intervals = [n for n, decision in enumerate(decisions) if decision.is_interval]
    for _ in range(count):
        moves = {n: random.randrange(len(d.choices)) for n, d in enumerate(decisions)}
        moves = {n: place for n, place in moves.items() if n in intervals or random.random() < 0.4}
        moves[kicked] = random.choice(others)
        if intervals and turn % 2 == 0:  # all due together
            lead = kicked if kicked in intervals else random.choice(intervals)
            hours = decisions[lead].choices[moves[lead]].number
            moves |= {n: decisions[n].nearest(hours) for n in intervals}
        yield moved(plan, moves)


def exchanges(effects: Effects, goal: Goal, plan: Plan, sample: Sample) -> list[Plan]:
    """Return the plans that should just meet the requirements for the least, and their like."""
    now = additive(sample.means + goal.margins(sample))
    rows = np.arange(len(now))
    limits = additive(np.array([goal.limits.get(row, 0.0) for row in range(len(now))]))
    scales = np.isin(rows, list(goal.limits)) / np.maximum(limits, 1e-9)
    tightest = sorted(goal.limits, key=lambda row: -now[row] * scales[row])[:2]
    blends = [scales, *(scales * np.where(rows == row, 10, 1) for row in tightest)]
    blends = blends if len(goal.limits) > 1 else blends[:1]
    found: list[Plan] = []
    for weights in blends:
        front = effects.front(plan, goal.least, weights)
        over = [(np.maximum(now + change - limits, 0) * scales).sum() for _, change in front]
        at = over.index(min(over))
        steps = (0, 1, -1, 2, 3, -3, 5, 8, -8, 13, 21, 34)[: 12 if len(blends) == 1 else 6]
        found += (front[at + step][0] for step in steps if 0 <= at + step < len(front))
    return found
