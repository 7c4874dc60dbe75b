"""What the search may decide, and the study that a set of decisions makes."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from marram.errors import MarramError
from marram.model import Study, Task
from marram.model.differences import Reach
from marram.model.fleet import VESSELS, entry_at, named_ships, paired_ships, vessel_of, within_ship
from marram.model.links import ModeId
from marram.model.optimize import Choice
from marram.planning.holds import Holds
from marram.planning.requirements import watched_by
from marram.planning.results import LIMITS, Held
from marram.schema.merging import look_up
from marram.schema.plans.changes import with_changes
from marram.units import format_duration

Plan = tuple[int, ...]  # the place of each decision's choice
AS_IT_IS = -1  # the study's own value, where that isn't among the choices
_TAKE_OUT = "Take out that choice."


def differing(plan: Plan, other: Plan) -> list[int]:
    """Return the decisions in which two plans differ."""
    return [n for n, place in enumerate(plan) if place != other[n]]


def is_interval(path: Sequence[str]) -> bool:
    keys = within_ship(path)
    return keys[0] == "tasks" and keys[2:] == ("every",)


def vessels_at(study: Study, path: tuple[str, ...]) -> list[str | None]:
    """Return the vessels on which a key takes effect: not those that give their own."""
    if not study.fleet or vessel_of(path):
        return [vessel_of(path)]
    section, *id = entry_at(path)
    return [
        name
        for name, ship in study.fleet.vessels.items()
        if not (section in ("tasks", "parts") and path[2:]) or id[0] in getattr(ship, section)
        if look_up(study.source.document, (*VESSELS, name, *path)) is None
    ]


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
        return is_interval(self.path)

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
        return differing(plan, self.current)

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
                if entry_at(self.decisions[n].path) == held.path:
                    found.setdefault(n, replace(held, path=self.decisions[n].path))
        return found

    def study_of(self, plan: Plan, *, warnings: bool = False) -> Study:
        """Return a plan as a study. One that breaks a rule of studies raises MarramError."""
        if plan == self.current:
            return replace(self.study, alternatives={})
        made = with_changes(self.study, self.changes(plan), warnings=warnings)
        if named_ships(made).keys() != named_ships(self.study).keys():  # fewer would cost less
            raise MarramError("The search can't add a vessel or take one away.", _TAKE_OUT)
        for pair in paired_ships(self.study, made):
            _check_limits(*pair)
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


def _check_limits(ship: Study, made: Study) -> None:
    """A choice may replace a whole entry, and its limit with it."""
    for id, task in ship.tasks.items():
        if task.at_most and not _obeys(made.tasks.get(id), task):
            raise MarramError(
                f'Task "{id}" must be done at least every {format_duration(task.at_most)}.',
                'Take out the choices that go against its "at_most".',
                ship.source.place("tasks", id, "at_most"),
            )
    for id, part in ship.parts.items():
        stock = made.parts[id].stock if id in made.parts else 0
        if part.at_least and stock is not None and stock < part.at_least:
            raise MarramError(
                f'Part "{id}" must have a stock of at least {part.at_least}.',
                'Take out the choices that go against its "at_least".',
                ship.source.place("parts", id, "at_least"),
            )


def _obeys(task: Task | None, limited: Task) -> bool:
    return bool(task and task.every and task.every <= (limited.at_most or 0) * (1 + 1e-12))
