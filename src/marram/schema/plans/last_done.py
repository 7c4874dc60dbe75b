"""What was last done, and when: its checks, and the ages that follow from it."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date

from marram.errors import Fault, Place
from marram.model import Study, Task
from marram.model.first_due import since_done
from marram.model.links import ModeId
from marram.schema.plans.source import PlanSource
from marram.schema.reading import Reading
from marram.units import hours_between
from marram.wording import first_few, number, quoted


def check_last_done(study: Study, reading: Reading) -> None:
    """Refuse dates and meter readings that can't be so."""
    for name, phase in study.phases.items():
        if phase.last_done:
            _check_date(study, phase.last_done, ("phases", name, "last_done"), reading)
    for name, task in study.tasks.items():
        for id, day in task.last_done.items():
            _check_date(study, day, ("tasks", name, "last_done", id), reading)
        for id in task.last_counter:
            _check_counter(study, name, id, reading)
        by_calendar = task.or_every or (task.every and not task.goes_by_running)
        if by_calendar and (
            undated := [id for id in task.last_counter if id not in task.last_done]
        ):
            text = (
                f"This task goes by the calendar, and its last date on {first_few(undated, 5)} is "
                'only guessed from the hours run. Give "last_done" too.'
            )
            reading.warn(Place(path=("tasks", name, "last_counter")), text, "undated")


def _check_date(study: Study, day: date, path: tuple[str, ...], reading: Reading) -> None:
    if study.start is None:
        if study.source.document.get("start") is None:
            cause = '"last_done" is a date, and the study has no "start" to count from.'
            remedy = 'Add the date on which the study begins, such as "start: 2027-01-01".'
            reading.add(Fault(cause, remedy, study.source.place(*path[:3])))
    elif day > study.start:
        cause = f"It was last done on {day}, which is after the start on {study.start}."
        remedy = 'Correct the date (year, month, day), or make "start" later.'
        reading.add(Fault(cause, remedy, study.source.place(*path)))


def _check_counter(study: Study, name: str, id: str, reading: Reading) -> None:
    task, component = study.tasks[name], study.components[id]
    last, place = task.last_counter[id], study.source.place("tasks", name, "last_counter", id)
    if component.counter is None:
        if reading.done["components"][id]:  # or else it has faults of its own
            cause = f'"last_counter" needs the "counter" of {quoted(component.copy_of or id)}.'
            reading.add(Fault(cause, "Give the component its hour meter's reading.", place))
    elif last > component.counter:
        cause = (
            f"It was last done at {number(last)} h, but the counter of {quoted(id)} stands at "
            f"only {number(component.counter)} h."
        )
        remedy = (
            "Correct one of them. If the meter was replaced, add its last reading to the counter."
        )
        reading.add(Fault(cause, remedy, place))
    elif study.start and id in task.last_done:
        passed, run = hours_between(task.last_done[id], study.start), component.counter - last
        if run > passed + 48 and passed >= 0:  # a date is known to the day, at both ends
            text = (
                f"By the meter, {quoted(id)} has run {number(run)} h in the {number(passed)} h "
                'since "last_done". One of them is wrong.'
            )
            reading.warn(Place(path=("tasks", name, "last_counter")), text, "too many hours")


def with_ages(study: Study, source: PlanSource) -> Study:
    """Return the study with the age that each mode has from its latest overhaul.

    A plan can't change the past: one that drops or alters an overhaul leaves the machine as old as
    it is. So `source` keeps the overhauls on record from the plan before.
    """
    past = dict(source.past_overhauls)
    for name, task in study.tasks.items():
        known = past.get(name)
        if (task.last_done or task.last_counter) and not (known and _same_dates(known, task)):
            past[name] = task
    if not past:
        return study
    components = dict(study.components)
    for (id, name), age in _ages(study, past).items():
        component = components[id]
        written = source.machines[component.copy_of or id]
        if component.modes[name].age is None and written.get("age") is None:
            aged = replace(component.modes[name], age=age)
            components[id] = replace(component, modes={**component.modes, name: aged})
    return replace(study, components=components, source=replace(source, past_overhauls=past))


def _same_dates(one: Task, other: Task) -> bool:
    """Whether `other` says nothing of the past that `one` doesn't."""
    return (
        other.last_done.items() <= one.last_done.items()
        and other.last_counter.items() <= one.last_counter.items()
    )


def _ages(study: Study, past: Mapping[str, Task]) -> dict[ModeId, float]:
    ages: dict[ModeId, float] = {}
    for task in past.values():
        if task.do != "overhaul" or task.job.restores != 1:
            continue
        for id in task.components:
            if id in study.components and (since := since_done(study, task, id)):
                for name in filter(task.covers, study.components[id].modes):
                    ages[id, name] = min(
                        max(since.running, 0.0), ages.get((id, name), float("inf"))
                    )
    return ages
