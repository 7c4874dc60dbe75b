"""What the search may decide, and the study that a set of decisions makes."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from marram.errors import MarramError
from marram.model import Study, Task
from marram.model.differences import Reach
from marram.model.links import ModeId
from marram.model.optimize import Choice
from marram.planning.holds import Holds
from marram.planning.requirements import watched_by
from marram.planning.results import LIMITS, Held
from marram.schema.plans.changes import with_changes
from marram.units import format_duration

Plan = tuple[int, ...]  # the place of each decision's choice
AS_IT_IS = -1  # the study's own value, where that isn't among the choices
_TAKE_OUT = "Take out that choice."


@dataclass(frozen=True)
class Decision:
    """One key of the study and its choices, which are in order if they are figures."""

    path: tuple[str, ...]
    choices: tuple[Choice, ...]
    now: Choice
    current: int
    is_open: bool = False  # Marram chose the range
    held: Held | None = None  # why some choices were left out

    @property
    def is_interval(self) -> bool:
        return self.path[0] == "tasks" and self.path[2:] == ("every",)

    @property
    def is_ordered(self) -> bool:
        return all(choice.number is not None for choice in self.choices)

    def choice(self, place: int) -> Choice:
        return self.now if place == self.current else self.choices[place]

    def nearest(self, number: float | None) -> int:
        """Return the place of the choice that is nearest to a figure."""
        if number is None or not self.is_ordered:
            return max(self.current, 0)
        sizes = [min(choice.number or 0, 1e200) for choice in self.choices]
        gaps = [abs(math.log(size + 2) - math.log(min(number, 1e200) + 2)) for size in sizes]
        return gaps.index(min(gaps))


class Space:
    """All the plans that the search may make of one study."""

    def __init__(self, study: Study, decisions: Sequence[Decision], holds: Holds | None = None):
        self.study, self.decisions, self._holds = study, decisions, holds
        self.held: dict[Plan, Held] = {}  # the plans that were refused for a hold
        self.current: Plan = tuple(decision.current for decision in decisions)
        self.size = math.prod(len(decision.choices) for decision in decisions)

    @cached_property
    def entries(self) -> Reach:
        """The failure modes on which each entry of the study bears."""
        return Reach(self.study)

    def reach(self, decisions: Iterable[int]) -> set[ModeId]:
        """Return the failure modes on which some decisions bear."""
        return self.entries.of(self.decisions[n].path for n in decisions)

    def without(self, plan: Plan, decisions: Iterable[int]) -> Plan:
        """Return a plan with some of its changes taken back."""
        return moved(plan, {n: self.current[n] for n in decisions})

    def changed(self, plan: Plan) -> list[int]:
        return [n for n, place in enumerate(plan) if place != self.current[n]]

    def changes(self, plan: Plan) -> dict[str, Any]:
        """Return how a plan differs from the current one, shaped like an alternative."""
        changes: dict[str, Any] = {}
        for n in self.changed(plan):
            *above, key = self.decisions[n].path
            inner = changes
            for name in above:
                inner = inner.setdefault(name, {})
            inner[key] = self.decisions[n].choices[plan[n]].data
        return changes

    def allows(self, plan: Plan) -> bool:
        try:
            self.study_of(plan)
        except MarramError:
            return False
        return True

    def held_in(self, plan: Plan) -> dict[int, Held]:
        """Return, by decision, the holds that stand in the way of easing a plan further."""
        found = {}
        for n, decision in enumerate(self.decisions):
            if not decision.held:
                continue
            easiest = len(decision.choices) - 1 if decision.is_interval else 0
            is_kept = plan[n] == decision.current and decision.held.cause not in LIMITS
            if plan[n] == easiest or is_kept:
                found[n] = decision.held
        for other, held in self.held.items():
            for n in self.changed(other):
                if self.decisions[n].path[:2] == held.path:
                    found.setdefault(n, replace(held, path=self.decisions[n].path))
        return found

    def study_of(self, plan: Plan, *, warnings: bool = False) -> Study:
        """Return a plan as a study. One that breaks a rule of studies raises MarramError."""
        if plan == self.current:
            return replace(self.study, alternatives={})
        made = with_changes(self.study, self.changes(plan), warnings=warnings)
        for id, task in self.study.tasks.items():
            if task.at_most and not _obeys(made.tasks.get(id), task):
                raise MarramError(
                    f'Task "{id}" must be done at least every {format_duration(task.at_most)}.',
                    'Take out the choices that go against its "at_most".',
                    self.study.source.place("tasks", id, "at_most"),
                )
        for section, id in watched_by(self.study):
            if id not in getattr(made, section):
                raise MarramError(f'"{id}" has a requirement, so it can\'t be removed.', _TAKE_OUT)
        if self._holds and (held := self._holds.broken_by(made)):
            self.held[plan] = held
            raise MarramError(f"This can't be eased, since {held.reason}.", _TAKE_OUT)
        return made


def moved(plan: Plan, moves: Mapping[int, int]) -> Plan:
    """Return `plan` with other choices for some decisions."""
    return tuple(moves.get(n, place) for n, place in enumerate(plan))


def _obeys(task: Task | None, limited: Task) -> bool:
    return bool(task and task.every and task.every <= (limited.at_most or 0) * (1 + 1e-12))
