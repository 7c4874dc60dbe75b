"""The events that would cost much if they came, and so may be too rare for a run to price."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Literal

from marram.distributions import Distribution
from marram.model import Job, Mode, Study
from marram.model.fleet import distinct_ships
from marram.model.links import (
    ModeId,
    reliances,
    struck_modes,
    tasks_by_component,
)
from marram.simulation.prices import (
    delivery_hours,
    hidden_hours,
    hourly_losses,
    job_cost,
    price_of_failure,
    repair_hours,
    unit_cost,
)
from marram.wording import quoted

Kind = Literal["system", "function", "failure", "early_repair", "wait", "store", "use", "blame"]
EventKey = tuple[Kind, str, str]  # with the id and the mode: what is the same from plan to plan
FORCEABLE: tuple[Kind, ...] = ("system", "function", "failure", "early_repair")


@dataclass(frozen=True)
class CostlyEvent:
    """One kind of event. Those of the copies that `count` made are one."""

    kind: Kind
    id: str  # of the function, component or part
    mode: str
    sources: tuple[ModeId, ...]  # that it can come from
    price: float  # of one, roughly and on the high side
    hours: float = 0.0  # for which one stops the system, likewise

    @property
    def components(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(id for id, _ in self.sources))

    @property
    def key(self) -> EventKey:
        return self.kind, self.id, self.mode

    def in_words(self, study: Study) -> str:
        entry: object = study.components[self.components[0]]
        if self.kind in ("function", "wait", "store", "use"):
            entry = (study.functions if self.kind == "function" else study.parts)[self.id]
        id = quoted(getattr(entry, "name", None) or self.id)
        mode = id if self.mode == "failure" else f"{quoted(self.mode)} on {id}"
        return {
            "system": "a system failure",
            "function": f"a loss of {id}",
            "failure": f"a failure of {mode}",
            "early_repair": f"an early repair of {mode}",
            "wait": f"a wait for {id}",
            "store": f"a wait for {id} ashore",
            "use": f"a use of {id}",
            "blame": f"a system failure through {id}",
        }[self.kind]


def failing_modes(study: Study) -> Iterator[tuple[str, str, Mode]]:
    """Yield the modes that could fail within the horizon, each with its component and name."""
    struck = struck_modes(study)
    for id, component in study.components.items():
        for name, mode in component.modes.items():
            life = mode.life or mode.defect
            ageing = component.pace(mode)
            ageing *= max([1.0, *(stress.ageing for stress in mode.stress)])
            oldest = component.age_of(mode) + (study.horizon or 0.0) * ageing
            wears = life and (mode.pf_interval or _least(life) <= oldest) and ageing
            if mode.repair and (wears or mode.per_start or (id, name) in struck):
                yield id, name, mode


def _least(life: Distribution) -> float:
    return life.threshold + (min(life.parameters) if life.is_bounded else 0.0)


def costly_events(study: Study) -> list[CostlyEvent]:
    """Return the events that can happen and would cost money or time, the dearest first."""
    ships = (replace(ship, horizon=study.horizon) for ship in distinct_ships(study))
    found = [event for ship in ships for event in _of_ship(ship)]
    return sorted(_merged(found), key=lambda event: -event.price)


def _shortages(study: Study, id: str) -> Iterator[tuple[Kind, float]]:
    """Yield the stocks of a part that could run out, each with the hours that a job then waits."""
    part = study.parts[id]
    if part.stock:
        yield "wait", delivery_hours(study, id)
    elif part.stock_ashore:
        yield "store", delivery_hours(study, id)


def _of_ship(study: Study) -> list[CostlyEvent]:
    relied_on, horizon = reliances(study), study.horizon or 0.0
    hourly, stops, found = hourly_losses(relied_on), dict[str, float](), list[CostlyEvent]()
    tasks, vital = tasks_by_component(study), relied_on[None].vital

    def add(kind: Kind, subject: str, source: ModeId, cost: float, hours: float) -> None:
        price, stopped = cost + hourly.get(source[0], 0.0) * hours, hours * (source[0] in vital)
        mode = source[1] if kind in FORCEABLE else ""
        found.append(CostlyEvent(kind, subject, mode, (source,), price, stopped))

    def all_modes(ids: Iterable[str]) -> tuple[ModeId, ...]:
        return tuple((id, name) for id in ids for name in study.components[id].modes)

    longest: dict[str, float] = {}  # as `stops`, when the stock has run out
    for id, name, mode in failing_modes(study):
        typed = study.components[id].copy_of or id
        jobs: dict[Kind, Job | None] = {"failure": mode.repair}
        looks = (task for task in tasks[id].values() if task.do != "overhaul" and task.covers(name))
        if (mode.pf_interval or mode.delay_time) and any(task.is_planned for task in looks):
            jobs["early_repair"] = mode.early_repair or mode.repair
        for kind, job in jobs.items():
            assert job
            unseen = hidden_hours(study, name, mode, tasks[id].values()) if kind == "failure" else 0
            hours = min(repair_hours(study, job) + unseen, horizon)
            stops[id] = max(stops.get(id, 0.0), hours)
            cost = sum(job_cost(study, each) for each in (job, job.then) if each)
            add(kind, typed, (id, name), cost, hours)
            for part in (part for each in job.parts_one_of if each.weight for part in each.parts):
                add("use", part, (id, name), unit_cost(study, part), 0.0)
            for part in job.part_ids:
                for shortage, wait in _shortages(study, part):
                    longest[id] = max(longest.get(id, 0.0), min(wait, horizon))
                    add(shortage, part, (id, name), 0.0, min(wait, horizon))
    for function, reliance in relied_on.items():
        if times := [stops[id] for id in reliance.components if id in stops]:
            price, modes = reliance.hourly * max(times), all_modes(reliance.components)
            if function is None:
                price += price_of_failure(study)
                found.append(CostlyEvent("system", "", "", modes, price, max(times)))
            else:
                found.append(CostlyEvent("function", function, "", modes, price))
    # However often the system fails, it may never have been seen to fail through a standby.
    for id in (id for id in relied_on[None].components if id in stops and id not in vital):
        hours, typed = max(stops[id], longest.get(id, 0.0)), study.components[id].copy_of or id
        price = relied_on[None].hourly * hours + price_of_failure(study)
        found.append(CostlyEvent("blame", typed, "", all_modes([id]), price, hours))
    return found


def _merged(events: list[CostlyEvent]) -> Iterator[CostlyEvent]:
    alike: dict[EventKey, list[CostlyEvent]] = {}
    for event in events:
        if event.price or event.hours:
            alike.setdefault(event.key, []).append(event)
    for key, some in alike.items():
        modes = tuple({mode: None for event in some for mode in event.sources})
        yield CostlyEvent(*key, modes, max(e.price for e in some), max(e.hours for e in some))
