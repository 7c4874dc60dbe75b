"""Runs candidate plans on common random numbers, and counts the work."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

from marram.errors import Fault, MarramError
from marram.planning.decisions import Plan, Space
from marram.planning.samples import (
    FRESH,
    MOST_REPEATS,
    Candidate,
    Measure,
    Sample,
    laying_out,
    sample,
)
from marram.simulation.diagnostics import Runaway
from marram.simulation.workers import Workers

MOST_HISTORIES = 2**18  # of one plan at a time
_ALWAYS_AFFORDABLE = 100e6  # events
_WORDS_KEPT = 2_000_000  # of the layouts kept for another run


class Trials:
    """Work is counted in events, never in seconds, so any computer finds the same plan."""

    def __init__(
        self,
        space: Space,
        seed: int,
        workers: Workers,
        measure: Measure,
        per_history: float,
        report: Callable[[float], None] = lambda spent: None,
    ):
        self.space, self.seed, self.workers = space, seed, workers
        self.measure = measure
        # The work of a sample's history of the best plan so far. That given is within the horizon.
        self.per_history = per_history * (measure.stretch + measure.repeats)
        self.fewest = 16 if measure.stretch < 4 else 8  # histories; long ones vary less
        self._doubting = False
        self.per_plan = 0.0
        self.spent = 0.0
        self.histories = 0
        self.tried: set[Plan] = set()
        self.refused: dict[Plan, Fault] = {}
        self._report = report
        self._first = FRESH
        self._samples: dict[Plan, Sample] = {}
        self._layouts: dict[Plan, Candidate] = {}
        self._work: dict[Plan, float] = {}

    def renew(self, first: int | None = None) -> None:
        """Go on to random numbers that no plan has met, or else to those from history `first`."""
        self._first = self._first + MOST_HISTORIES if first is None else first
        self._samples = {}

    def turn_to_evidence(self) -> None:
        """From now on, samples have the figures within the horizon, and know what they missed."""
        before = self.measure
        if before.stretch > 1 and not before.repeats:
            self.measure = replace(before, repeats=min(round(before.stretch / 2), MOST_REPEATS))
            self.per_history *= 1 + self.measure.repeats / before.stretch
            self._layouts, self._work = {}, {}
        self._doubting = True

    def keep_only(self, plan: Plan) -> None:
        """Forget the other plans' histories, and plan ahead by what this one's take."""
        self._samples = {plan: self._samples[plan]} if plan in self._samples else {}
        self.per_history = self._work.get(plan, self.per_history)

    @property
    def least_work(self) -> float:
        """That of the briefest look at one plan."""
        return self.per_plan + self.fewest * self.per_history

    def work_of(self, plan: Plan) -> float:
        return self._work.get(plan, self.per_history)

    def affordable(self, work: float, plans: int, least: int) -> int:
        """Return the histories that each of several plans can have."""
        each = work / max(plans, 1) - self.per_plan
        return int(min(max(each / self.per_history, least), MOST_HISTORIES))

    def latest_end(self, work: float) -> float:
        """Return when to give up a stage whose fewest histories take more than its `work`."""
        return self.spent + max(3 * work, _ALWAYS_AFFORDABLE)

    def charge(self, work: float) -> None:
        self.spent += work
        self._report(self.spent)

    def run(self, plans: Iterable[Plan], count: int) -> dict[Plan, Sample]:
        """Return `count` histories of each plan, leaving out any that a study can't be."""
        wanted = list(dict.fromkeys(plans))
        ordered: deque[Plan] = deque()
        # Added apart, since the workers' number decides when a plan is laid out.
        prepared, ran = [0.0], [0.0]

        def orders() -> Iterator[tuple[Candidate, int, int]]:
            for plan in wanted:
                had = len(self._samples.get(plan, ()))
                if had < count and (layout := self._layout(plan, prepared)):
                    ordered.append(plan)
                    yield layout, self._first + had, count - had

        def charge(work: float) -> None:
            ran[0] += work
            self.charge(work)

        try:
            for more in sample(orders(), self.seed, self.workers, charge, self._doubting):
                plan = ordered.popleft()
                self._work[plan], ran[0] = ran[0] / len(more), 0.0
                self.histories += len(more)
                had = self._samples.get(plan)
                self._samples[plan] = had.joined(more) if had else more
                self.tried.add(plan)
        except Runaway as error:
            if ordered[0] == self.space.current:
                raise
            self.refused[ordered[0]] = error.faults[0]
            self.charge(prepared[0])
            return self.run(wanted, count)
        self.charge(prepared[0])
        wanted = [plan for plan in wanted if plan not in self.refused]
        return {plan: self._samples[plan].first(count) for plan in wanted if plan in self._samples}

    def _layout(self, plan: Plan, work: list[float]) -> Candidate | None:
        if plan in self.refused:
            return None
        layout = self._layouts.pop(plan, None)
        if layout is None:
            try:
                layout = self.measure.lay_out(self.space.study_of(plan))
            except MarramError as error:
                self.refused[plan] = error.faults[0]
                return None
            self.per_plan = sum(map(laying_out, layout.layouts))
            work[0] += self.per_plan
        self._layouts[plan] = layout
        words = sum(len(each.program.arena.words) for each in layout.layouts)
        if len(self._layouts) > min(max(_WORDS_KEPT / words, 3), 100):
            del self._layouts[next(iter(self._layouts))]
        return layout
