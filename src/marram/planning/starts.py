"""Plans to start from: what the single-item formulas advise, and the study's alternatives."""

import math
from collections.abc import Iterator

from marram.intervals import best_inspection_interval, best_replacement_age
from marram.model import Job, Mode, Study, Task
from marram.model.fleet import ASHORE, ship_at, within_ship
from marram.planning.decisions import Decision, Plan, Space, vessels_at
from marram.planning.stocking import Stocking
from marram.simulation.prices import job_cost, mean_hours, price_of_failure
from marram.simulation.results import PlanFigures

_MOST_MODES = 20  # of one task, to be worked out


def starts(space: Space, pilot: PlanFigures, stocking: Stocking) -> list[Plan]:
    """Return the plan nearest to the current one, that of the formulas, then the alternatives."""
    study, decisions = space.study, space.decisions
    figures = [
        [decision.now.number for decision in decisions],
        [_advised(study, pilot, decision) for decision in decisions],
        *([_in(plan, decision) for decision in decisions] for plan in study.alternatives.values()),
    ]
    nearest, advised, *alternatives = (
        tuple(
            decision.nearest(decision.now.number if number is None else number)
            for decision, number in zip(decisions, numbers, strict=True)
        )
        for numbers in figures
    )
    return [nearest, stocking.advised(advised), *alternatives]


def _in(plan: Study, decision: Decision) -> float | None:
    section, *keys = within_ship(decision.path)
    if decision.path[:2] == ASHORE and keys[2:] == ["stock"]:
        return getattr(plan.fleet and plan.fleet.ashore.get(keys[1]), "stock", None)
    plan = ship_at(plan, decision.path)
    if decision.is_interval:
        return (keys[0] in plan.tasks and plan.tasks[keys[0]].every) or math.inf
    if section in ("parts", "crews") and keys[1:] in (["stock"], ["size"], ["reorder_at"]):
        return getattr(getattr(plan, section).get(keys[0]), keys[1], None)
    return None


def _advised(study: Study, pilot: PlanFigures, decision: Decision) -> float | None:
    section, *keys = within_ship(decision.path)
    if vessel := vessels_at(study, decision.path)[0]:
        pilot = pilot.vessels[vessel]
        study = pilot._study
    if section == "parts" and keys[1:] == ["stock"] and keys[0] in pilot.parts:
        # Never lower: what a rare stock-out costs takes many histories to see.
        return max(pilot.parts[keys[0]].suggested_stock or 0, decision.now.number or 0)
    if not decision.is_interval or keys[0] not in study.tasks:
        return None
    # The mode that needs the task most often sets its interval.
    found = list(_intervals(study, pilot, study.tasks[keys[0]]))
    return min(found) if found else None


def _intervals(study: Study, pilot: PlanFigures, task: Task) -> Iterator[float]:
    covered = [
        (id, mode)
        for id in task.components
        for name, mode in study.components[id].modes.items()
        if task.covers(name) and mode.repair
    ]
    for id, mode in covered[:_MOST_MODES]:
        own = pilot.components[id]
        system_failures = own.fci.value * pilot.system.failures.value
        vital = min(system_failures / own.failures.value, 1.0) if own.failures.value else 1.0
        if (hours := _interval(study, task, mode, vital)) is not None:
            yield hours


def _interval(study: Study, task: Task, mode: Mode, vital: float) -> float | None:
    """`vital` is the share of the component's failures that fail the system."""
    assert mode.repair
    life, warning = mode.life or mode.defect, mode.pf_interval or mode.delay_time
    planned = _cost(study, task.job, vital * (task.stops and not task.keep_system_up))
    failure = _cost(study, mode.repair, vital) + vital * price_of_failure(study)
    if life is None or not 0 < life.mean() < math.inf or not 0 < planned + failure < math.inf:
        return None
    if task.do == "overhaul":
        return best_replacement_age(life.positive(), planned, failure) or math.inf
    if mode.hidden and (hourly := vital * study.costs.off_hire):
        # A hidden failure waits half an interval to be found.
        return math.sqrt(2 * planned * life.mean() / hourly)
    if warning is None or not planned:
        return None
    early_repair = mode.early_repair or mode.repair
    early = _cost(study, early_repair, vital * early_repair.stops)
    rate = 1 / life.mean()
    found = best_inspection_interval(rate, warning.positive(), planned, failure, early, task.finds)
    return found or math.inf


def _cost(study: Study, job: Job, stopped: float) -> float:
    return job_cost(study, job) + stopped * study.costs.off_hire * mean_hours(job.takes)
