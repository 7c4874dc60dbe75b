"""The events that would cost much if they came, and so may be too rare for a run to price."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

from marram.distributions import Distribution
from marram.model import Job, Mode, Study, Task
from marram.model.links import (
    ModeId,
    Reliance,
    components_by_part,
    hours_until,
    reliances,
    tasks_by_component,
)
from marram.wording import quoted

Kind = Literal["system", "function", "failure", "early_repair", "wait", "use", "blame"]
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
        if self.kind in ("function", "wait", "use"):
            entry = (study.functions if self.kind == "function" else study.parts)[self.id]
        id = quoted(getattr(entry, "name", None) or self.id)
        mode = id if self.mode == "failure" else f"{quoted(self.mode)} on {id}"
        return {
            "system": "a system failure",
            "function": f"a loss of {id}",
            "failure": f"a failure of {mode}",
            "early_repair": f"an early repair of {mode}",
            "wait": f"a wait for {id}",
            "use": f"a use of {id}",
            "blame": f"a system failure through {id}",
        }[self.kind]


@lru_cache(maxsize=4096)
def mean_hours(time: Distribution | None) -> float:
    """Return a time's mean, or a high value of it where the mean is infinite."""
    if time is None:
        return 0.0
    mean = float(time.mean())
    return max(mean if mean < 1e300 else float(time.quantile(0.99)), 0.0)


def job_cost(study: Study, job: Job) -> float:
    """Return a job's mean labour, fixed cost and parts."""
    crew = study.crews.get(job.crew or "")
    wage = study.costs.wage if crew is None or crew.wage is None else crew.wage
    weight = sum(cause.weight for cause in job.parts_one_of)
    kits = [(1.0, job.parts), *((c.weight / weight, c.parts) for c in job.parts_one_of)]
    parts = sum(p * study.parts[id].price * n for p, kit in kits for id, n in kit.items())
    return job.cost + parts + wage * job.people * mean_hours(job.takes)


def delivery_hours(study: Study, id: str) -> float:
    """Return the mean time from ordering a part to having it aboard."""
    part = study.parts[id]
    return mean_hours(part.lead_time) + hours_until(study, part.delivered_in) / 2


def hidden_hours(study: Study, name: str, mode: Mode, tasks: Iterable[Task]) -> float:
    """Return the mean time for which a failure lies unseen. `tasks` are its component's."""
    if not mode.hidden:
        return 0.0
    looks = (task.every for task in tasks if task.every and task.covers(name))
    return min([study.horizon or 0.0, *looks]) / 2


def repair_hours(study: Study, job: Job) -> float:
    """Return how long a repair keeps its machine down, with the call-out and any part to order."""
    return mean_hours(job.takes) + waiting_hours(study, job)


def waiting_hours(study: Study, job: Job) -> float:
    """Return the mean wait for a call-out and for any part that isn't kept aboard."""
    crew = study.crews.get(job.crew or "")
    ordered = (id for id in job.part_ids if study.parts[id].stock == 0)
    lead = max((delivery_hours(study, id) for id in ordered), default=0.0)
    return mean_hours(crew.callout if crew else None) + lead


def price_of_failure(study: Study) -> float:
    """Return what a system failure costs besides its hours."""
    risk = study.risk.total_loss_given_failure * study.risk.expected_loss if study.risk else 0.0
    return study.costs.per_failure + risk


def hourly_losses(relied_on: dict[str | None, Reliance]) -> dict[str, float]:
    """Return what an hour down costs, for each component whose loss alone costs anything."""
    found: dict[str, float] = {}
    for reliance in relied_on.values():
        for id in reliance.vital:
            found[id] = found.get(id, 0.0) + reliance.hourly
    return found


def unpriced_waits(
    study: Study, floors: Collection[str | None] = (), failures_count: bool = False
) -> set[str]:
    """Return the parts that some machine could wait for at no cost, or that no job uses.

    `floors` are the functions, or None for the system, whose availability is required.
    `failures_count` says that a reliability is.
    """
    relied_on = reliances(study)
    priced = {c for id, r in relied_on.items() if r.hourly or id in floors for c in r.components}
    if failures_count or price_of_failure(study):
        # While one waits, its partner's failure is the system's.
        priced |= set(relied_on[None].components) - relied_on[None].vital
    free = {c for id, r in relied_on.items() if id and not r.hourly and id not in floors
            for c in r.components}  # fmt: skip
    return {
        part
        for part, users in components_by_part(study).items()
        if not users or any(id in free or id not in priced for id in users)
    }


def failing_modes(study: Study) -> Iterator[tuple[str, str, Mode]]:
    """Yield the modes that could fail within the horizon, each with its component and name."""
    struck = {
        (id, shock.mode or next(iter(study.components[id].modes)))
        for shock in study.shocks.values()
        for id in shock.components
    }
    for id, component in study.components.items():
        for name, mode in component.modes.items():
            life = mode.life or mode.defect
            ageing = component.runs + (1 - component.runs) * mode.idle_ageing
            oldest = component.age + (study.horizon or 0.0) * ageing
            wears = life and (mode.pf_interval or _least(life) <= oldest) and ageing
            if mode.repair and (wears or mode.per_start or (id, name) in struck):
                yield id, name, mode


def _least(life: Distribution) -> float:
    is_bounded = life.type in ("fixed", "uniform", "triangular", "empirical")
    return life.threshold + (min(life.parameters) if is_bounded else 0.0)


def costly_events(study: Study) -> list[CostlyEvent]:
    """Return the events that can happen and would cost money or time, the dearest first."""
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
        if (mode.pf_interval or mode.defect) and any(task.every or task.at for task in looks):
            jobs["early_repair"] = mode.early_repair or mode.repair
        for kind, job in jobs.items():
            assert job
            unseen = hidden_hours(study, name, mode, tasks[id].values()) if kind == "failure" else 0
            hours = min(repair_hours(study, job) + unseen, horizon)
            stops[id] = max(stops.get(id, 0.0), hours)
            add(kind, typed, (id, name), job_cost(study, job), hours)
            for part in (part for each in job.parts_one_of if each.weight for part in each.parts):
                add("use", part, (id, name), study.parts[part].price, 0.0)
            for part in (part for part in job.part_ids if study.parts[part].stock):
                wait = min(delivery_hours(study, part), horizon)
                longest[id] = max(longest.get(id, 0.0), wait)
                add("wait", part, (id, name), 0.0, wait)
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
    return sorted(_merged(found), key=lambda event: -event.price)


def _merged(events: list[CostlyEvent]) -> Iterator[CostlyEvent]:
    alike: dict[EventKey, list[CostlyEvent]] = {}
    for event in events:
        if event.price or event.hours:
            alike.setdefault(event.key, []).append(event)
    for key, some in alike.items():
        modes = tuple({mode: None for event in some for mode in event.sources})
        yield CostlyEvent(*key, modes, max(e.price for e in some), max(e.hours for e in some))
