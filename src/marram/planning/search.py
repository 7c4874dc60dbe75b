"""The search: one decision at a time and then several, in rounds that get more histories."""

from collections.abc import Callable, Iterable, Sequence
from itertools import product
from random import Random

from marram.planning import moves
from marram.planning.decisions import AS_IT_IS, Plan, moved
from marram.planning.effects import Effects
from marram.planning.goal import SURE, Goal
from marram.planning.race import FEWEST, Finish, race
from marram.planning.samples import Sample
from marram.planning.trials import Trials
from marram.simulation.program import Real

_ROUNDS = (2, 2, 3, 5, 8)  # their shares of the work
_FAR = 1.5  # standard errors by which a move must lead at first; a false one wastes a good start
_NEAR = 0.7
_FEW = 8  # decisions, up to which plans taken at random stand a chance
_RESTARTS, _SCATTER = 6, 24


class Search:
    """`best` is always a plan that can be handed back, so the search may be stopped at any time."""

    def __init__(
        self, trials: Trials, goal: Goal, on_best: Callable[[Sample], None] = lambda sample: None
    ):
        self.trials, self.goal, self.space = trials, goal, trials.space
        self.best: Plan = self.space.current
        self.safe: Plan | None = None  # the best that met the requirements with room to spare
        self.seen: dict[Plan, Real] = {}  # the figures of whole plans that raced together
        self.effects = Effects()
        self._random = Random(trials.seed)
        self._on_best = on_best
        self._finalists: list[Plan] = []
        self._sample: Sample | None = None
        self._announced: Plan | None = None

    def run(self, starts: Sequence[Plan], work: float) -> None:
        trials, end = self.trials, self.trials.spent + work
        self._race(starts[1:], work / 50, 0.0, holder=starts[0])
        self._announce()
        each = trials.per_plan + 4 * FEWEST * trials.per_history
        if self.space.size * each < work / 3:
            every = product(*(range(len(d.choices)) for d in self.space.decisions))
            finish = self._race(every, 0.7 * (end - trials.spent), 0.0)
            self.seen = {plan: sample.means for plan, sample in finish.samples.items()}
            self._finalists += self._runners_up(finish)
        else:
            self._rounds(starts[1], trials.spent + 0.85 * (end - trials.spent))
        self._announce()
        trials.renew()
        self._tidy((end - trials.spent) / (2 if self.goal.limits else 1))
        if self.goal.limits:
            self._final(end - trials.spent)

    def _rounds(self, advised: Plan, end: float) -> None:
        trials, decisions = self.trials, self.space.decisions
        for number, share in enumerate(_ROUNDS):
            trials.renew()
            if number == 1 and 1 < len(decisions) <= _FEW:
                self._restart((end - trials.spent) / 3)
            before, errors = self.best, _FAR if number < 2 else _NEAR
            work = (end - trials.spent) * share / sum(_ROUNDS[number:])
            stop = trials.spent + work
            joint = work * (0.35 if self.goal.limits else 0.15) * (len(decisions) > 1)
            settled = True
            for turn, n in enumerate(self._random.sample(range(len(decisions)), len(decisions))):
                if trials.spent >= end:
                    return
                # Most races end early, so each may use more than an equal share.
                fair = (stop - joint - trials.spent) / max((len(decisions) - turn) / 1.5, 1)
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
        end, each = trials.spent + work, trials.per_plan + FEWEST * trials.per_history
        tries = min(int(work / each / (_SCATTER + 12 * len(decisions))), _RESTARTS)
        found = []
        for number in range(tries):
            share = (end - trials.spent) / (tries + 1 - number) / (len(decisions) + 2)
            other = Search(trials, self.goal)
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
        most = max(int(work / 2 / (self.trials.per_plan + FEWEST * self.trials.per_history)), 4)
        return self._race(rivals[:most], work, errors + 1).settled and settled

    def _tidy(self, work: float) -> None:
        """Take back each change that earns nothing, and call never what is never done."""
        changed = self.space.changed(self.best)
        count = self.trials.affordable(work, len(changed) + 1, FEWEST)
        for n in changed:
            decision = self.space.decisions[n]
            longest = moved(self.best, {n: len(decision.choices) - 1})
            if decision.is_interval and longest != self.best:
                pair = self.trials.run([self.best, longest], min(count, 16 * FEWEST))
                if len(pair) == 2 and (pair[longest].rows == pair[self.best].rows).all():
                    self.best = longest
            if decision.current != AS_IT_IS:
                back = moved(self.best, {n: decision.current})
                pair = self.trials.run([self.best, back], count)
                if len(pair) == 2 and self._is_no_worse(pair[back], pair[self.best]):
                    self.best = back
            self.trials.keep_only(self.best)

    def _is_no_worse(self, one: Sample, other: Sample) -> bool:
        harms = any(one.means[row] > other.means[row] for row in self.goal.limits)
        if harms and self.goal.shortfall(one, 1):
            return False
        return not self.goal.beats(other, one, 0.5)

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
            self._on_best(self._sample)
            self._announced = self.best
