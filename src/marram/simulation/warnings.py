"""What a run shows to be wrong with a plan: tasks that are never done, and overworked crews."""

import math
from collections.abc import Iterator, Mapping, Sequence

from marram.model.fleet import people_of
from marram.simulation.layout import Layout
from marram.simulation.prices import mean_hours
from marram.simulation.results import PlanFigures
from marram.units import YEAR
from marram.wording import counted, listed, quoted, significant

_LONGEST_DAY = 12  # hours of work for one person, every day of the horizon
_FULL = 0.95  # of the working hours, beyond which a backlog only grows
_NAMED = 3


def plan_warnings(plans: Mapping[str | None, PlanFigures], layouts: Sequence[Layout]) -> list[str]:
    """Return a line for each cause. An alternative doesn't repeat what is so in the base plan."""
    warnings, base, idle = [], plans[None], dict[str, list[str]]()
    told: set[str] = set()
    for (name, plan), layout in zip(plans.items(), layouts, strict=True):
        where = "" if name is None else f" in {quoted(name)}"
        for id, cause in _never_done(plan, layout):
            if name is None:
                told.add(id)
            if name is None or id not in told or plan._study.tasks[id] != base._study.tasks[id]:
                idle.setdefault(cause, []).append(quoted(id) + where)
        for id in filter(lambda id: _is_overworked(plan, id), plan.crews):
            if name is None or not (id in base.crews and _is_overworked(base, id)):
                warnings.append(_overwork(plan, id, where))
    for cause, tasks in idle.items():
        if len(tasks) == 1:
            warnings.append(f"Task {tasks[0]} was never done. It {cause}.")
        else:
            names = listed(tasks, most=_NAMED)
            warnings.append(f"{len(tasks):,} tasks were never done: {names}. Each {cause}.")
    return warnings


def _hours_a_day(plan: PlanFigures, id: str) -> float:
    study = plan._study
    size, horizon = people_of(study, id), study.horizon or 0.0
    return 24 * plan.crews[id].man_hours.value / horizon / size if size else 0.0


def _is_overworked(plan: PlanFigures, id: str) -> bool:
    hours = plan._study.crews[id].hours
    return _hours_a_day(plan, id) > min(_LONGEST_DAY, _FULL * hours.length if hours else math.inf)


def _overwork(plan: PlanFigures, id: str, where: str) -> str:
    daily, size = _hours_a_day(plan, id), people_of(plan._study, id) or 0
    yearly = significant(daily * size * YEAR / 24)
    return (
        f"Crew {quoted(id)}{where} has more work than hours: {yearly} "
        f"man-hours a year for {counted(size, 'person', 'people')}, or {significant(daily, 2)} h a "
        'day each. Check its "size", and the times and intervals of its jobs.'
    )


def _never_done(plan: PlanFigures, layout: Layout) -> Iterator[tuple[str, str]]:
    """Yield each planned task that no history did, with the cause."""
    study, horizon = plan._study, layout.history.horizon
    firsts: dict[str, float] = {}  # by the task's own clock
    for ship in layout.ships:
        ids = list(ship.tasks)
        for each in (job.schedule for job in ship.history.jobs if job.schedule):
            id = ids[each.job.label]
            firsts[id] = min(each.first - each.window, firsts.get(id, math.inf))
    included = {other for task in study.tasks.values() for other in task.includes}
    for id, task in study.tasks.items():
        if id not in firsts or not task.is_planned or plan.tasks[id].done.value > 0:
            continue
        first = firsts[id] if task.every else 0.0
        running = max(
            ship.components[each].running.value
            for ship in plan.vessels.values() or [plan]
            if id in ship.tasks
            for each in ship._study.tasks[id].components
        )
        runs_too_little = task.goes_by_running and running < first
        due = min(math.inf if runs_too_little else first, task.or_every or math.inf)
        if min(first, due) > horizon:
            yield id, "first falls due after the horizon"
        elif task.job.when and not any(plan.phases[each].time.value for each in task.job.when):
            yield id, "needs a phase that doesn't come within the horizon"
        elif plan.tasks[id]._delayed:
            yield id, "falls due, but never gets its phase, people, parts or standby"
        elif due > horizon or (task.only_running and not running):
            yield id, "is on a machine that doesn't run enough hours within the horizon"
        elif due + mean_hours(task.job.takes) >= horizon:
            yield id, "falls due only as the horizon ends"
        elif id in included:
            yield id, "is always replaced by a task that includes it"
        elif task.clock == "age":
            yield id, "is on a machine that is always renewed before it reaches that age"
        else:
            yield id, "always finds its machine stopped, or is unfinished when the horizon ends"
