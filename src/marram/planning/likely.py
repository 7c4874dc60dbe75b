"""Cuts each change that rests on a fitted life back to one that is likely to save."""

from collections.abc import Sequence
from dataclasses import replace

from marram.model.fitted_lives import doubted_lives
from marram.planning.decisions import Plan, moved
from marram.planning.doubt import FEWEST, most_histories, needs_to_be_likely, saving_of, settled
from marram.planning.goal import Goal
from marram.planning.results import Held
from marram.planning.samples import Sample
from marram.planning.trials import Trials
from marram.simulation.uncertainty_results import Saving

_STEPS = (1.0, 0.7, 0.4, 0.2)  # of the way from the present choice to the search's


def weighed(
    trials: Trials, goal: Goal, plans: Sequence[Plan], decisions: Sequence[int], first: int
) -> tuple[Saving, bool] | None:
    """Return what the second plan saves on the first, and whether a requirement needs it."""
    space = trials.space

    def run(count: int) -> list[Sample]:
        return list(trials.run(plans, count).values())

    samples, found = settled(run, goal.least, first, most_histories(2 * trials.per_history))
    if not found:  # one of the plans was refused
        return None
    (old, new), (by_draw,) = samples, found
    studies = space.study_of(plans[0]), space.study_of(plans[1])
    saving = saving_of(studies, (old, new), by_draw, goal.least, space.reach(decisions))
    return saving, goal.is_needed(new, old)


def likely(
    trials: Trials, goal: Goal, plan: Plan, work: float
) -> tuple[Plan, dict[int, Saving], dict[int, Held]]:
    """Return the plan that is left, the saving of each such change, and those taken back."""
    space, savings, held = trials.space, dict[int, Saving](), dict[int, Held]()
    lives = doubted_lives(space.study)
    paths = {n: space.decisions[n].path for n in space.changed(plan)}
    doubtful = [n for n, path in paths.items() if needs_to_be_likely(lives, [path], space.entries)]
    first = trials.affordable(work, 3 * len(doubtful), FEWEST)
    for n in doubtful:
        decision, without, tried = space.decisions[n], space.without(plan, [n]), []
        start = decision.nearest(decision.now.number)
        steps = _STEPS if decision.is_ordered else _STEPS[:1]
        places = dict.fromkeys(start + round(step * (plan[n] - start)) for step in steps)
        plan = without
        for other in (moved(without, {n: place}) for place in places if place != decision.current):
            found = weighed(trials, goal, [without, other], [n], first)
            if found is None or found[0].is_sound or found[1]:
                plan = other if space.allows(other) else without
                savings |= {n: found[0]} if found else {}
                break
            tried.append(found[0])
        if plan == without and tried and not tried[0].noisy:
            reached = space.reach([n])
            doubts = (life.doubt for mode, life in lives.items() if mode in reached)
            name = next(doubt.subject for doubt in doubts if doubt)
            held[n] = replace(Held.of("doubt", name), path=decision.path, saving=tried[0])
        trials.keep_only(plan)
    return plan, savings, held
