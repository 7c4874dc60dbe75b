"""The events that would cost much if they came, and so may be too rare for a run to price."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

from marram.distributions import Distribution
from marram.model import Job, Mode, Study
from marram.model.links import Reliance, components_by_part, reliances
from marram.wording import quoted

Kind = Literal["system", "function", "failure", "early_repair", "wait", "use"]
FORCEABLE: tuple[Kind, ...] = ("system", "function", "failure", "early_repair")


@dataclass(frozen=True)
class CostlyEvent:
    """One kind of event. Those of the copies that `count` made are one."""

    kind: Kind
    id: str  # of the function, component or part
    mode: str
    components: tuple[str, ...]  # that it comes from
    price: float  # of one, roughly and on the high side

    @property
    def key(self) -> tuple[str, str, str]:
        """What stays the same from plan to plan."""
        return self.kind, self.id, self.mode

    def __str__(self) -> str:
        id = quoted(self.id)
        mode = id if self.mode == "failure" else f"{quoted(self.mode)} on {id}"
        return {
            "system": "a system failure",
            "function": f"a loss of {id}",
            "failure": f"a failure of {mode}",
            "early_repair": f"an early repair of {mode}",
            "wait": f"a wait for {id}",
            "use": f"a use of {id}",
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


def repair_hours(study: Study, job: Job) -> float:
    """Return how long a repair keeps its machine down, with the call-out and any part to order."""
    crew, parts = study.crews.get(job.crew or ""), (study.parts[id] for id in job.part_ids)
    lead = max((mean_hours(part.lead_time) for part in parts if part.stock == 0), default=0.0)
    return mean_hours(job.takes) + mean_hours(crew.callout if crew else None) + lead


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
    """Return the events that can happen and have a price, the dearest first."""
    relied_on, horizon = reliances(study), study.horizon or 0.0
    hourly, stops, found = hourly_losses(relied_on), dict[str, float](), list[CostlyEvent]()
    for id, name, mode in failing_modes(study):
        jobs: dict[Kind, Job | None] = {"failure": mode.repair}
        if mode.pf_interval or mode.defect:
            jobs["early_repair"] = mode.early_repair or mode.repair
        for kind, job in jobs.items():
            assert job
            hours = min(repair_hours(study, job), horizon)
            stops[id] = max(stops.get(id, 0.0), hours)
            price = job_cost(study, job) + hourly.get(id, 0.0) * hours
            found.append(CostlyEvent(kind, study.components[id].copy_of or id, name, (id,), price))
            for part in (
                part for cause in job.parts_one_of if cause.weight for part in cause.parts
            ):
                found.append(CostlyEvent("use", part, "", (id,), study.parts[part].price))
    for function, reliance in relied_on.items():
        if times := [stops[id] for id in reliance.components if id in stops]:
            price = reliance.hourly * max(times)
            if function is None:
                price += price_of_failure(study)
            kind = "system" if function is None else "function"
            found.append(CostlyEvent(kind, function or "", "", reliance.components, price))
    for part, ids in components_by_part(study).items():
        if study.parts[part].stock:
            hours = min(mean_hours(study.parts[part].lead_time), horizon)
            for id in filter(stops.__contains__, ids):
                found.append(CostlyEvent("wait", part, "", (id,), hourly.get(id, 0.0) * hours))
    return sorted(_merged(found), key=lambda event: -event.price)


def _merged(events: list[CostlyEvent]) -> Iterator[CostlyEvent]:
    alike: dict[tuple[str, str, str], list[CostlyEvent]] = {}
    for event in events:
        if event.price > 0:
            alike.setdefault(event.key, []).append(event)
    for some in alike.values():
        ids = tuple({id: None for event in some for id in event.components})
        yield CostlyEvent(some[0].kind, some[0].id, some[0].mode, ids, max(e.price for e in some))
