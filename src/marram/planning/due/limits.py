"""Whether a job is done within its `at_most` and its window, and by how much it misses them."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import inf

from marram.model import Study, Task
from marram.model.first_due import first_due, since_done
from marram.simulation.kernel.state import INSTANT
from marram.units import DAY, format_duration
from marram.wording import listed, number


@dataclass(frozen=True)
class Reach:
    """The hours on a task's own clock between one occurrence and the one before."""

    when_due: float
    when_done: float
    by_calendar: float = 0.0  # when it is done, if the task has an `or_every`


def hours_gone(study: Study, task: Task, id: str) -> float:
    """Return where a task's own clock stands at the start."""
    if since := since_done(study, task, id):
        return since.running if task.goes_by_running else since.calendar
    return (task.every or 0.0) - first_due(study, task, id, task.components.index(id)).hours


def is_past_limit(task: Task, interval: float) -> bool:
    limit = min(
        task.at_most or inf, inf if task.window is None else (task.every or 0) + task.window
    )
    return interval > limit + INSTANT


def passes_or_every(task: Task, reach: Reach) -> bool:
    return reach.by_calendar > (task.or_every or inf) + INSTANT


def broken_limits(task: Task, reach: Reach) -> Iterator[str]:
    """Yield each limit that a deferred job breaks, in words."""
    assert task.every is not None
    phases = listed((id.replace("_", " ") for id in task.job.when or ()), most=2)
    subject = f"With the wait for {phases.replace(' and ', ' or ')}, it" if phases else "It"

    def span(hours: float) -> str:
        return (
            f"{number(max(round(hours), 1))} running hours"
            if task.goes_by_running
            else in_days(hours)
        )

    if task.at_most and (over := reach.when_done - task.at_most) > INSTANT:
        room = task.at_most - reach.when_due
        left = "" if phases else f" It can wait {span(room)} at most."
        yield (
            f"{subject} would pass its limit of {span(task.at_most)} by {span(over)}."
            + (left if room > INSTANT else " There is no room left.")
        )
    if task.window is not None and (late := reach.when_done - task.every) > task.window + INSTANT:
        yield (
            f"{subject} would be done {span(late)} after its date, and its window is "
            f"{span(task.window)}."
        )
    # Class or a maker who limits the hours is taken to mean the calendar limit too.
    if task.at_most and task.or_every and passes_or_every(task, reach):
        limit, late_by = in_days(task.or_every), in_days(reach.by_calendar - task.or_every)
        yield f"{subject} would pass its calendar limit of {limit} by {late_by}."


def in_days(hours: float) -> str:
    if hours < 2 * DAY:
        return f"{number(max(round(hours), 1))} h"
    text = format_duration(hours)
    return f"{round(hours / DAY):,} days" if text.endswith(" h") else text
