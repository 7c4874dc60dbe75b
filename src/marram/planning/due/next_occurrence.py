"""When a task's next occurrence is due and is done if all goes well, deferred or not."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from math import inf

from marram.errors import MarramError
from marram.model import Study
from marram.model.links import hours_until
from marram.planning.due.forecast import LATE, MEDIAN, Forecast, forecasts
from marram.planning.due.neighbourhood import neighbourhood
from marram.units import HOURS, YEAR
from marram.wording import quoted

FURTHEST = 30 * YEAR  # for a job to fall due
_HISTORIES = 101


@dataclass(frozen=True)
class Next:
    """Hours from the start."""

    due: float  # the median
    starts: float  # likewise
    started_by: float  # 9 times in 10


def _undisturbed(plan: Study, name: str) -> Study:
    """Return the plan in which no breakdown's renewal, nor a larger task, takes a task's place."""
    task = plan.tasks[name]
    clock = "running" if task.goes_by_running else task.clock
    tasks = {**plan.tasks, name: replace(task, clock=clock, only_running=False)}
    return replace(plan, tasks={id: replace(each, includes=()) for id, each in tasks.items()})


def _forecast(ship: Study, horizon: float, seed: int) -> Forecast:
    return forecasts(ship, horizon, seed, histories=_HISTORIES)[None]


def next_occurrences(
    plan: Study, name: str, ids: Collection[str], about: float, seed: int
) -> dict[str, Next]:
    """Return one for each of some components. It is due on all of them in `about` so many hours."""
    wait = hours_until(plan, plan.tasks[name].job.when)
    horizon = min(1.5 * (max(about, 0.0) + wait) + 2 * HOURS["month"], FURTHEST)
    found = {}
    for each in _forecast(_undisturbed(plan, name), horizon, seed).occurrences:
        if each.task != name or each.component not in ids:
            continue
        if not len(each.starts) or each.starts[0, MEDIAN] == inf:
            raise MarramError(
                f"{quoted(name)} isn't done in the next {horizon / YEAR:.2g} years, so there is no "
                "deferral to weigh.",
                "Check that its machine runs, and that the job can get its phase and people.",
            )
        starts, late = each.starts[0, [MEDIAN, LATE]].tolist()
        found[each.component] = Next(
            float(each.due[0, MEDIAN]), starts, late if late < inf else starts
        )
    return found


def running_hours(plan: Study, name: str, id: str, until: float, seed: int) -> float:
    """Return the median hours that a component runs from the start, with its turns of duty."""
    if until <= 0:
        return 0.0
    own = _undisturbed(neighbourhood(plan, [id]), name)
    return until * _forecast(own, until, seed).median_running[id]
