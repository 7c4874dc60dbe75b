"""The search: one decision at a time and then several, in rounds that get more histories."""

import math
from collections.abc import Callable, Iterable, Sequence
from itertools import product
from random import Random

from marram.planning import moves
from marram.planning.decisions import AS_IT_IS, Plan, moved
from marram.planning.effects import Effects
from marram.planning.goal import SURE, Goal
from marram.planning.race import Finish, race
from marram.planning.samples import Sample
from marram.planning.stocking import Stocking
from marram.planning.trials import Trials
from marram.simulation.program import Real

# Each round's share of the work, and the standard errors by which a move must lead in it: a false
# move in a short race wastes a good start. With little work to share, there are only two.
_ROUNDS = ((2, 2.2), (2, 2.0), (3, 1.7), (5, 1.3), (8, 1.0))
_TWO_ROUNDS = ((1, 1.8), (1, 1.3))
_NEAR = 0.7
_FEW = 8  # decisions, up to which plans taken at random stand a chance
_RESTARTS, _SCATTER = 6, 24


class Search:
    """`best` is always a plan that can be handed back, so the search may be stopped at any time."""

    def __init__(
        self,
        trials: Trials,
        goal: Goal,
        stocking: Stocking,
        on_best: Callable[[Sample], None] = lambda sample: None,
    ):
        self.trials, self.goal, self.space = trials, goal, trials.space
        self.best: Plan = self.space.current
        self.safe: Plan | None = None  # the best that met the requirements with room to spare
        self.seen: dict[Plan, Real] = {}  # the figures of whole plans that raced together
        self.unexamined = set(range(len(self.best)))  # decisions
        self.effects = Effects()
        self._random = Random(trials.seed)
        self._stocking, self._on_best = stocking, on_best
        self._finalists: list[Plan] = []
        self._sample: Sample | None = None
        self._announced: Plan | None = None

    def run(self, starts: Sequence[Plan], work: float) -> None:
        trials, end = self.trials, self.trials.spent + work
        self._race(starts[1:], work / 25, 0.0, holder=starts[0])
        self._finalists.append(self.best)
        self._announce()
        each = trials.per_plan + 4 * trials.fewest * trials.per_history
        if self.space.size < work / 3 / each:  # the size may be too large for a float
            every = product(*(range(len(d.choices)) for d in self.space.decisions))
            finish = self._race(every, 0.7 * (end - trials.spent), 0.0)
            self.unexamined.clear()
            self.seen = {plan: sample.means for plan, sample in finish.samples.items()}
            self._finalists += self._runners_up(finish)
        else:
            self._rounds(starts[1], trials.spent + 0.85 * (end - trials.spent))
        self._announce()
        trials.renew()
        if self.best != self._finalists[0] and not self.goal.limits:
            # Many small moves, each a little lucky, may add up to less than the best start.
            self._race(self._finalists[:1], work / 20, _NEAR)
        self._tidy((end - trials.spent) / (2 if self.goal.limits else 1))
        if self.goal.limits:
            self._final(end - trials.spent)

    def _rounds(self, advised: Plan, end: float) -> None:
        trials, decisions = self.trials, self.space.decisions
        least = 80 * len(decisions) * trials.least_work
        rounds = _ROUNDS if end - trials.spent > least else _TWO_ROUNDS
        for number, (share, errors) in enumerate(rounds):
            trials.renew()
            if number == 1 and 1 < len(decisions) <= _FEW:
                self._restart((end - trials.spent) / 3)
            before = self.best
            work = (end - trials.spent) * share / sum(later for later, _ in rounds[number:])
            stop = trials.spent + work
            joint = work * (0.35 if self.goal.limits else 0.15) * (len(decisions) > 1)
            settled = True
            for turn, n in enumerate(self._random.sample(range(len(decisions)), len(decisions))):
                if trials.spent >= end:
                    return
                # Most races end early, so each may use more than an equal share.
                fair = (stop - joint - trials.spent) / max((len(decisions) - turn) / 1.5, 1)
                if n in self._stocking.stores:
                    fair /= 2
                    settled &= self._race(self._stocking.shifts(self.best, n), fair, errors).settled
                settled &= self._line(n, number == 0, advised[n], fair, errors)
            if joint:
                settled &= self._jointly(max(stop - trials.spent, 0.0), errors)
            self._finalists.append(self.best)
            if number >= 2 and settled and self.best == before:
                return
            self._announce()

    def _restart(self, work: float) -> None:
        """Descend from elsewhere too: a better plan may lie beyond worse ones."""
        trials, decisions = self.trials, self.space.decisions
        end, each = trials.spent + work, trials.least_work
        tries = min(int(work / each / (_SCATTER + 12 * len(decisions))), _RESTARTS)
        found = []
        for number in range(tries):
            share = (end - trials.spent) / (tries + 1 - number) / (len(decisions) + 2)
            other = Search(trials, self.goal, self._stocking)
            other._random = self._random
            first, *rest = moves.scattered(decisions, self.best, number, _SCATTER, self._random)
            other._race(rest, share, 0.0, holder=first)
            other._jointly(share, 0.0)
            for n in sorted(range(len(decisions)), key=lambda n: not decisions[n].is_interval):
                other._line(n, False, other.best[n], share, _NEAR)
            found.append(other.best)
        before = self.best
        if self._race(found, end - trials.spent, _NEAR).winner != before:
            self.effects = Effects()

    def _line(self, n: int, wide: bool, advised: int, work: float, errors: float) -> bool:
        """Improve one decision. After a long move, look again around where it landed."""
        decision, end = self.space.decisions[n], self.trials.spent + work
        self.unexamined.discard(n)
        while True:
            start = self.best
            places = [*moves.along(decision, start[n], wide, self._random), *[advised] * wide]
            rivals = [moved(start, {n: place}) for place in places]
            finish = self._race(rivals, (end - self.trials.spent) * (0.6 if wide else 1), errors)
            if self.best in finish.samples:
                self.effects.learn(n, self.best, finish.samples)
            if abs(self.best[n] - start[n]) < 2 or self.trials.spent >= end:
                return finish.settled
            wide = False

    def _jointly(self, work: float, errors: float) -> bool:
        settled = True
        if self.goal.limits and self._sample:
            rivals = moves.exchanges(self.effects, self.goal, self.best, self._sample)
            finish = self._race(rivals, work := work / 2, 0.0)
            self._finalists += self._runners_up(finish)
            settled = finish.settled
        rivals = list(moves.together(self.space.decisions, self.best, self._random))
        most = max(int(work / 2 / self.trials.least_work), 4)
        return self._race(rivals[:most], work, errors + 1).settled and settled

    def _tidy(self, work: float) -> None:
        """Take back each change that earns nothing, and drop a task that is next to never done."""
        trials, changed = self.trials, self.space.changed(self.best)
        count, end = (
            trials.affordable(work, len(changed) + 1, trials.fewest),
            trials.latest_end(work),
        )
        for n in changed:
            decision = self.space.decisions[n]
            simpler = [decision.current] * (decision.current != AS_IT_IS)
            if decision.is_interval and self._is_rare(n):
                simpler.insert(0, len(decision.choices) - 1)
            for place in simpler if trials.spent < end else ():
                other = moved(self.best, {n: place})
                pair = trials.run([self.best, other], count)
                if len(pair) == 2 and self._is_no_worse(pair[other], pair[self.best]):
                    self.best = other
            trials.keep_only(self.best)

    def _is_rare(self, n: int) -> bool:
        """Say whether a task is done twice at most, and might as well be done never."""
        decision = self.space.decisions[n]
        hours = decision.choices[self.best[n]].number or 0
        can_stop = decision.choices[-1].number == math.inf
        followed = (self.space.study.horizon or 0) * self.trials.measure.stretch
        return can_stop and followed / 3 < hours < math.inf

    def _is_no_worse(self, one: Sample, other: Sample) -> bool:
        harms = any(one.means[row] > other.means[row] for row in self.goal.limits)
        if harms and self.goal.shortfall(one, 1):
            return False
        if self.goal.shortfall(one) != self.goal.shortfall(other):
            return self.goal.shortfall(one) < self.goal.shortfall(other)
        lead, error, enough = self.goal.lead(other, one)
        # The search had its reasons, so where much is at stake a vague sample doesn't overrule it.
        return lead + (1.5 * error if error > 5 * enough else -0.5 * error) <= enough / 2

    def _final(self, work: float) -> None:
        """Judge the requirements once more: the noise of a short race may have flattered a plan."""
        rivals = self._finalists[-8:]
        for n, decision in enumerate(self.space.decisions[:3]):
            near = (self.best[n] + step for step in (-1, 1) if len(self.best) <= 3)
            rivals += (moved(self.best, {n: p}) for p in near if 0 <= p < len(decision.choices))
        if self._sample:
            rivals += moves.exchanges(self.effects, self.goal, self.best, self._sample)
        self._race([*rivals, *filter(None, [self.safe])], work, 1.0)

    def _race(
        self, rivals: Iterable[Plan], work: float, errors: float, holder: Plan | None = None
    ) -> Finish:
        finish = race(self.trials, self.goal, holder or self.best, rivals, work, errors)
        if finish.samples:
            self.best, self._sample = finish.winner, finish.samples[finish.winner]
        if self.goal.limits:
            safe = [p for p, s in finish.samples.items() if not self.goal.shortfall(s, SURE)]
            cheapest = sorted(safe, key=lambda plan: finish.samples[plan].means[self.goal.least])
            self.safe = next((plan for plan in cheapest if plan != self.best), self.safe)
        self.trials.keep_only(self.best)
        return finish

    def _runners_up(self, finish: Finish) -> list[Plan]:
        return sorted(finish.samples, key=lambda plan: len(finish.samples[plan]))[-4:]

    def _announce(self) -> None:
        if self._sample and self.best != self._announced:
            count = self.trials.affordable(self.trials.spent / 100, 1, 4 * self.trials.fewest)
            self._on_best(self.trials.run([self.best], count)[self.best])
            self._announced = self.best
