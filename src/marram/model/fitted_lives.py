"""The lives of a plan that are fitted to records, and the ages at which it renews them."""

import math
from collections.abc import Iterator

from marram.distributions import Distribution
from marram.model.equipment import Task
from marram.model.fleet import distinct_ships, paired_ships
from marram.model.links import ModeId
from marram.model.study import Study


def fitted_lives(study: Study) -> dict[ModeId, Distribution]:
    """In a fleet, a mode has the life of the last vessel on which it is fitted."""
    return {
        (id, name): life
        for ship in distinct_ships(study)
        for id, component in ship.components.items()
        for name, mode in component.modes.items()
        if (life := mode.life or mode.defect) and life.origin
    }


def doubted_lives(study: Study) -> dict[ModeId, Distribution]:
    """Return those for whose doubt advice must allow."""
    lives = (pair for ship in distinct_ships(study) for pair in fitted_lives(ship).items())
    return {mode: life for mode, life in lives if life.doubt}


def paces(study: Study, task: Task) -> Iterator[tuple[ModeId, float]]:
    """Yield the modes that a task renews, each with the age gained in an hour of its clock."""
    for id in task.components if task.do == "overhaul" else ():
        component = study.components[id]
        for name, mode in component.modes.items():
            if task.covers(name) and (pace := component.pace(mode)):
                yield (id, name), 1.0 if task.goes_by_running and task.every else pace


def renewal_ages(study: Study) -> dict[ModeId, float]:
    """Return about the age at which each mode that is ever overhauled is renewed."""
    ages: dict[ModeId, float] = {}
    for task in study.tasks.values():
        phase = study.phases.get(task.at or "")
        every = task.every or (phase.every if phase else None) or math.inf
        for (id, name), pace in paces(study, task):
            component = study.components[id]
            by_date = (task.or_every or math.inf) * component.pace(component.modes[name])
            ages[id, name] = min(ages.get((id, name), math.inf), every * pace, by_date)
    return {mode: age for mode, age in ages.items() if age < math.inf}


def beyond_records(base: Study, other: Study) -> set[ModeId]:
    """Return the modes that `other` leaves to ages too far past `base`'s and the records'."""
    return {mode for pair in paired_ships(base, other) for mode in _beyond_records(*pair)}


def _beyond_records(base: Study, other: Study) -> set[ModeId]:
    now, then, kept = renewal_ages(base), renewal_ages(other), doubted_lives(other)
    return {
        mode
        for mode, life in doubted_lives(base).items()
        if life.doubt and mode in now and kept.get(mode) == life
        if then.get(mode, math.inf) > life.doubt.longest_interval(now[mode]) * (1 + 1e-9)
    }
