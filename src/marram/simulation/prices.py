"""What a job, a wait or an hour down costs on average, going by the study alone."""

from collections.abc import Collection, Iterable
from functools import lru_cache

from marram.distributions import Distribution
from marram.model import Job, Mode, Study, Task
from marram.model.links import (
    Reliance,
    components_by_part,
    hours_until,
    reliances,
)
from marram.units import DAY


@lru_cache(maxsize=4096)
def mean_hours(time: Distribution | None) -> float:
    """Return a time's mean, or a high value of it where the mean is infinite."""
    if time is None:
        return 0.0
    mean = float(time.mean())
    return max(mean if mean < 1e300 else float(time.quantile(0.99)), 0.0)


def job_cost(study: Study, job: Job) -> float:
    """Return a job's mean labour, fixed cost and parts, with a visit of its own."""
    return job.cost + visit_cost(study, job) + parts_cost(study, job) + wages(study, job)


def parts_cost(study: Study, job: Job) -> float:
    weight = sum(cause.weight for cause in job.parts_one_of)
    kits = [(1.0, job.parts), *((c.weight / weight, c.parts) for c in job.parts_one_of)]
    return sum(p * unit_cost(study, id) * n for p, kit in kits for id, n in kit.items())


def unit_cost(study: Study, id: str) -> float:
    """Return what it costs to use one of a part, and to have another aboard in its place."""
    return study.parts[id].cost_of_use + study.parts[id].transfer_cost


def visit_cost(study: Study, job: Job) -> float:
    return study.crews[job.crew].visit_cost if job.crew else 0.0


def man_hours(job: Job) -> float:
    return job.people * mean_hours(job.takes)


def wages(study: Study, job: Job) -> float:
    crew = study.crews.get(job.crew or "")
    return man_hours(job) * (study.costs.wage if crew is None or crew.wage is None else crew.wage)


def cash_cost(study: Study, job: Job) -> float:
    """Return `job_cost` without the wages of the ship's own people."""
    is_own = job.crew is None or study.crews[job.crew].is_own
    return job_cost(study, job) - (wages(study, job) if is_own else 0.0)


def delivery_hours(study: Study, id: str) -> float:
    """Return the mean time from ordering a part to having it aboard, if there is none ashore."""
    return mean_hours(study.parts[id].lead_time) + transit_hours(study, id)


def transit_hours(study: Study, id: str) -> float:
    """Return the mean time for a part to come from the shore store, and to meet her in port."""
    part = study.parts[id]
    transfer = mean_hours(part.ashore.transfer if part.ashore else None)
    return transfer + hours_until(study, part.delivered_in) / 2


def usual_delivery_hours(study: Study, id: str) -> float:
    return transit_hours(study, id) if study.parts[id].stock_ashore else delivery_hours(study, id)


def hidden_hours(study: Study, name: str, mode: Mode, tasks: Iterable[Task]) -> float:
    """Return the mean time for which a failure lies unseen. `tasks` are its component's."""
    if not mode.hidden:
        return 0.0
    looks = (task.every for task in tasks if task.every and task.covers(name))
    return min([study.horizon or 0.0, *looks]) / 2


def repair_hours(study: Study, job: Job) -> float:
    """Return how long a repair keeps its machine down, with the call-out and any part to order."""
    crew, hours = study.crews.get(job.crew or ""), mean_hours(job.takes)
    if crew and crew.hours and not crew.on_call:
        hours = hours * DAY / crew.hours.length + (DAY - crew.hours.length) / 2
    return hours + waiting_hours(study, job)


def waiting_hours(study: Study, job: Job) -> float:
    """Return the mean wait for a call-out and for any part that isn't kept aboard."""
    crew = study.crews.get(job.crew or "")
    ordered = (id for id in job.part_ids if study.parts[id].stock == 0)
    lead = max((usual_delivery_hours(study, id) for id in ordered), default=0.0)
    return mean_hours(crew.callout if crew else None) + lead


def price_of_failure(study: Study) -> float:
    """Return what a system failure costs besides its hours, with a tow."""
    risk = study.risk.total_loss_given_failure * study.risk.expected_loss if study.risk else 0.0
    return study.costs.per_failure + risk + dearest_tow(study)


def dearest_tow(study: Study) -> float:
    return max((phase.tow.cost for phase in study.phases.values() if phase.tow), default=0.0)


def hourly_losses(relied_on: dict[str | None, Reliance]) -> dict[str, float]:
    """Return what an hour down costs, for each component whose loss alone costs anything."""
    found: dict[str, float] = {}
    for reliance in relied_on.values():
        for id in reliance.vital:
            found[id] = found.get(id, 0.0) + reliance.hourly * reliance.shares.get(id, 1.0)
    return found


def priced_downtime(
    study: Study, floors: Collection[str | None] = (), failures_count: bool = False
) -> set[str]:
    """Return the components for which being down longer costs more, whatever they serve.

    `floors` are the functions, or None for the system, whose availability is required.
    `failures_count` says that a reliability is.
    """
    relied_on, priced, free = reliances(study), set[str](), set[str]()
    for id, reliance in relied_on.items():
        if reliance.hourly or id in floors:
            priced.update(reliance.components)
        elif id is not None:
            free.update(reliance.components)
    if failures_count or price_of_failure(study):
        # While one is down, its partner's failure is the system's.
        priced |= set(relied_on[None].components) - relied_on[None].vital
    return priced - free


def unpriced_waits(study: Study, priced: set[str]) -> set[str]:
    """Return the parts that no job uses, or that a component not among the `priced` does."""
    users = components_by_part(study)
    return {part for part, ids in users.items() if not ids or not priced.issuperset(ids)}
