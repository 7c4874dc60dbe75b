"""Warnings for an `age` that doesn't fit the overhauls of its machine."""

from collections.abc import Mapping

from marram.errors import Place
from marram.model import Component, Task
from marram.schema.reading import Reading
from marram.wording import number, quoted

_FORGOTTEN = 1.5  # intervals: an age beyond this is likelier a meter reading than a late job
_SELDOM_REACHED = 1e-3
_METER = '"age" is the hours since it was as new, not the reading of its hour meter.'


def warn_of_age(id: str, component: Component, tasks: Mapping[str, Task], reading: Reading) -> None:
    """`tasks` are those that are done on the component."""
    if not component.age:
        return
    place = Place(path=("components", component.copy_of or id, "age"))
    age = f"{number(component.age)} h"
    wearing = {
        name: life
        for name, mode in component.modes.items()
        if (life := mode.life or mode.defect) and life.type != "exponential"
    }
    for name, task in tasks.items():
        if task.do != "overhaul" or not task.every or component.age <= task.every:
            continue
        if id in task.last_done or id in task.last_counter:
            text = (
                f"This is {age}, so every mode is that old, whenever {quoted(name)} was last done. "
                'To take the ages from the overhauls, delete it. The hour meter is "counter".'
            )
            reading.warn(place, text, "age and last done")
            return
        every, covered = f"{number(task.every)} h", task.modes or component.modes
        renews = task.job.restores == 1 and any(mode in wearing for mode in covered)
        if renews and component.age > _FORGOTTEN * task.every:
            text = f"This is {age}, but {quoted(name)} renews the machine every {every}. {_METER}"
            reading.warn(place, text, "hour meter")
            return
        if task.job.restores == 1 and id not in task.first and (renews or task.clock != "calendar"):
            fate = "is done at the start"
            if task.clock != "age":
                fate = 'is taken as done. If it wasn\'t, give the task "first: 0 h"'
            text = f"At {age}, {quoted(name)} (every {every}) is already overdue, and {fate}."
            reading.warn(place, text, "overdue")
    if any(0 < life.sf(component.age) < _SELDOM_REACHED for life in wearing.values()):
        text = f"By its life, under one in a thousand lasts to {age}. {_METER}"
        reading.warn(place, text, "hour meter")
