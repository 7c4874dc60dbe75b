"""What the optimiser may not make worse, since the study puts no price on it."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace

from marram.model import Mode, Part, Study, Task
from marram.model.fleet import distinct_ships, named_ships
from marram.model.links import ModeId, components_by_part, hours_until, modes_of, reliances
from marram.planning.requirements import requirements_of
from marram.planning.results import Held
from marram.simulation.costly_events import failing_modes
from marram.simulation.estimates import is_worse
from marram.simulation.prices import (
    delivery_hours,
    job_cost,
    price_of_failure,
    priced_downtime,
    repair_hours,
    unpriced_waits,
    waiting_hours,
)
from marram.simulation.results import PlanFigures

_HORIZONS = 10  # a life that can't end within so many needs no protecting
_OFTEN = 0.25  # of a task's occurrences


class Holds:
    """The tasks and spares that may be tightened but not eased, on each vessel."""

    def __init__(self, study: Study, priced: bool):
        """Unless the study is `priced`, the search is for availability, and that is the price."""
        made = {
            id(ship): _ShipHolds(replace(ship, optimize=study.optimize), priced)
            for ship in distinct_ships(study)
        }
        self._ships = {name: made[id(ship)] for name, ship in named_ships(study).items()}

    def on(self, entry: tuple[str, ...], vessels: Iterable[str | None]) -> Held | None:
        """Return the hold that any of some vessels has on a section and id."""
        found = (self._ships[name].entries.get((entry[0], entry[1])) for name in vessels)
        return next(filter(None, found), None)

    def broken_by(self, plan: Study) -> Held | None:
        new = named_ships(plan)
        pairs = {(own, id(new[n])): new[n] for n, own in self._ships.items() if n in new}
        return next(filter(None, (own.broken_by(ship) for (own, _), ship in pairs.items())), None)

    def harms(self, now: PlanFigures, new: PlanFigures) -> Iterator[tuple[set[ModeId], Held]]:
        """Yield what a run shows to be worse all the same, with the failure modes behind it.

        That can come from a smaller crew, say, or from more stops for work.
        """
        first, *rest = self._ships.values()
        if all(own.watched == first.watched for own in rest):  # totals show a harm sooner
            yield from first.harms(now, new)
        for name, own in self._ships.items():
            if name and name in now.vessels and name in new.vessels:
                yield from own.harms(now.vessels[name], new.vessels[name])


class _ShipHolds:
    def __init__(self, study: Study, priced: bool):
        self._study, self._relied_on = study, reliances(study)
        floors = (r for r in requirements_of(study) if r.key in ("availability", "functions"))
        self._floors = {each.id or None for each in floors} & set(self._relied_on)
        self._failures_count = "reliability" in study.optimize.require
        if not priced:
            self._floors.add(None)
        self._priced = priced_downtime(study, self._floors, self._failures_count)
        self._critical = self._find_critical()
        self._functions = {
            id: Held.of("function", each.name or id)
            for id, each in study.functions.items()
            if not each.loss and id not in self._floors
        }
        self._serving = {
            component: held
            for id, held in reversed(self._functions.items())
            for component in self._relied_on[id].components
        }
        lasting = replace(study, horizon=_HORIZONS * (study.horizon or 0.0))
        self._failing = {(id, name): mode for id, name, mode in failing_modes(lasting)}
        self._free = dict(self._find_free())
        self.entries = {**dict(self._tasks()), **dict(self._parts())}
        self.watched = set(self._functions), set(self._critical), set(self._free)

    def _called(self, id: str) -> str:
        component = self._study.components[id]
        return component.name or component.copy_of or id

    def _find_critical(self) -> dict[str, Held]:
        study = self._study
        found = {
            component: Held.of("critical", function.name or id)
            for id, function in study.functions.items()
            if function.critical
            for component in self._relied_on[id].components
        }
        own = (id for id, component in study.components.items() if component.critical)
        return found | {id: Held.of("critical", self._called(id)) for id in own}

    def _find_free(self) -> Iterator[tuple[tuple[str, str], Held]]:
        study, relied_on = self._study, self._relied_on
        by_hour = {
            c for reliance in relied_on.values() if reliance.hourly for c in reliance.components
        }
        counted = self._floors | (
            {None} if self._failures_count or price_of_failure(study) else set()
        )
        always = {component for id in counted for component in relied_on[id].components}
        for (id, name), mode in self._failing.items():
            assert mode.repair
            stops = id in by_hour and repair_hours(study, mode.repair)
            costs = stops or id in always or job_cost(study, mode.repair)
            # A hidden failure that is never found is never paid for: only its hours can price it.
            if not (id in self._priced if mode.hidden else costs):
                yield (id, name), Held.of("free_failure", self._called(id))

    def _tasks(self) -> Iterator[tuple[tuple[str, str], Held]]:
        for id, task in self._study.tasks.items():
            found = [self._critical.get(component) for component in task.components]
            if task.keep:
                found.append(Held.of("keep", task.name or id))
            for component in task.components:
                for name in filter(task.covers, self._study.components[component].modes):
                    if (mode := self._failing.get((component, name))) and protects(task, mode):
                        found += [self._serving.get(component), self._free.get((component, name))]
            if task.is_planned and (held := next(filter(None, found), None)):
                yield ("tasks", id), held

    def _parts(self) -> Iterator[tuple[tuple[str, str], Held]]:
        study = self._study
        unpriced = unpriced_waits(study, self._priced)
        for id, users in components_by_part(study).items():
            found = [
                guarded.get(user) for guarded in (self._critical, self._serving) for user in users
            ]
            if id in unpriced and (delivery_hours(study, id) or not users):
                found.append(Held.of("free_wait", study.parts[id].name or id))
            part = study.parts[id]
            if (part.stock or part.stock_ashore) and (held := next(filter(None, found), None)):
                yield ("parts", id), held

    def broken_by(self, plan: Study) -> Held | None:
        for (section, id), held in self.entries.items():
            if section == "tasks" and _eases(self._study.tasks[id], plan.tasks.get(id)):
                return replace(held, path=(section, id))
            if section == "parts" and _lands(self._study.parts[id], plan.parts.get(id)):
                return replace(held, path=(section, id))
        return None

    def harms(self, now: PlanFigures, new: PlanFigures) -> Iterator[tuple[set[ModeId], Held]]:
        for id, function in self._study.functions.items():
            held = self._functions.get(id)
            if function.critical:
                held = Held.of("critical", function.name or id)
            after = new.functions.get(id)
            if held and (not after or is_worse(now.functions[id].downtime, after.downtime)):
                yield modes_of(self._study, self._relied_on[id].components), held
        for id, held in self._critical.items():
            if id in new.components:
                before, figures = now.components[id], new.components[id]
                if is_worse(before.failures, figures.failures) or is_worse(
                    before.downtime, figures.downtime
                ):
                    yield modes_of(self._study, [id]), held
        for (id, name), held in self._free.items():
            before, figures = now.components[id], new.components.get(id, now.components[id])
            old = before.modes[name]
            pair = old.failures, figures.modes.get(name, old).failures
            if self._failing[id, name].hidden:
                pair = before.failed_time, figures.failed_time
            if is_worse(*pair):
                yield {(id, name)}, held
        for id, task in self._study.tasks.items():
            if task.at_most and _is_usually_late(new, id) and not _is_usually_late(now, id):
                yield modes_of(self._study, task.components), Held.of("at_most", task.name or id)


def protects(task: Task, mode: Mode) -> bool:
    """Whether doing a task later could make a mode that it covers any worse."""
    if mode.hidden or ((mode.pf_interval or mode.delay_time) and task.do != "test"):
        return True
    life = mode.life
    if task.do != "overhaul" or life is None:
        return False
    falls = life.type == "exponential" or (life.type == "weibull" and life.parameters[0] <= 1)
    return bool(life.threshold) or not falls


def _eases(now: Task, new: Task | None) -> bool:
    if new is None or new.at != now.at or new.finds < now.finds or new.do != now.do:
        return True
    times = [(now.every, new.every), (now.or_every, new.or_every)]
    times += [(now.first.get(id, now.every), new.first.get(id, new.every)) for id in now.components]
    longer = any((after or 0) > (before or math.inf) * (1 + 1e-12) for before, after in times)
    stopped = any(before and after is None for before, after in times)
    return longer or stopped or not set(now.components) <= set(new.components)


def _lands(now: Part, new: Part | None) -> bool:
    def levels(part: Part) -> tuple[float, float, float]:
        if part.stock is None:
            return math.inf, math.inf if part.reorder_at is None else part.reorder_at, math.inf
        return part.stock, part.reorder_level, part.stock_ashore

    return new is None or any(a < b for a, b in zip(levels(new), levels(now), strict=True))


def usual_wait(pilot: PlanFigures, id: str) -> float:
    """Return the room to leave between a task's interval and its limit, for the job to start."""
    study, figures = pilot._study, pilot.tasks[id]
    task = study.tasks[id]
    foreseen = hours_until(study, task.job.when) + waiting_hours(study, task.job)
    often = figures._delayed > _OFTEN * figures.done.value
    seen = 2 * figures._delay / figures._delayed if often else 0.0
    return max(foreseen - (task.window or 0.0), seen)


def _is_usually_late(plan: PlanFigures, id: str) -> bool:
    task, figures = plan._study.tasks[id], plan.tasks[id]
    room = (task.at_most or math.inf) - (task.every or 0.0)
    return figures._delayed > figures.done.value / 2 and figures._delay > room * figures._delayed
