"""Failure modes, reduced to what exact analysis uses, so that those alike are solved once."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from marram.distributions import Distribution
from marram.exact.curves import (
    SOUND,
    Chances,
    Curve,
    followed_by,
    from_hazard,
    in_series,
    product,
    steady,
)
from marram.model import Study, Task
from marram.model.first_due import first_due

Array = np.ndarray


@dataclass(frozen=True)
class Test:
    """The dates on which a hidden failure may be found."""

    every: float
    first: float
    finds: float
    renews: bool  # an overhaul, which leaves the mode as new whether it had failed or not
    only_running: bool

    @property
    def mean_delay(self) -> float:
        return self.every * (1 / self.finds - 0.5)


@dataclass(frozen=True)
class FailureMode:
    """A mode, with its component's age and duty."""

    life: Distribution | None  # until it fails; with `delay`, until its defect appears
    delay: Distribution | None
    age: float
    pace: float  # of ageing while it runs
    idle_pace: float
    per_start: float
    probability: float
    hidden: bool
    repair: Distribution | None
    test: Test | None

    @property
    def wears(self) -> bool:
        """Whether it fails with time."""
        return self.life is not None and self.pace > 0

    @property
    def memoryless(self) -> bool:
        return self.life is None or (self.delay is None and is_exponential(self.life))

    @property
    def mean_life(self) -> float:
        """From new, in hours of age."""
        if self.life is None:
            return np.inf
        return float(self.life.mean() + (self.delay.mean() if self.delay else 0.0))

    @property
    def mean_repair(self) -> float:
        return float(self.repair.mean()) if self.repair else 0.0

    def after(self, ageing: Array, *, from_new: bool = False) -> Chances:
        """Return the chances after ageing so much more. The rate is per hour of age."""
        if self.life is None:
            return SOUND
        return life_curve(self.life, self.delay, 0.0 if from_new else self.age)(ageing)


Modes = tuple[FailureMode, ...]


def is_exponential(distribution: Distribution) -> bool:
    shape_one = distribution.type in ("weibull", "gamma") and distribution.parameters[0] == 1
    return (distribution.type == "exponential" or shape_one) and distribution.threshold == 0


@lru_cache(maxsize=1024)
def life_curve(life: Distribution, delay: Distribution | None = None, age: float = 0.0) -> Curve:
    """Return the curve of the life left at `age`, and then the delay."""
    if delay is not None:
        return followed_by(life_curve(life, None, age), lambda _, since: life_curve(delay)(since))
    so_far = life.log_sf(age)
    if so_far == -np.inf:
        return lambda ageing: steady(1.0)
    return lambda ageing: from_hazard(
        np.maximum(so_far - life.log_sf(age + ageing), 0.0), life.hazard(age + ageing)
    )


def unrepaired(modes: Modes, running: Array, idle: Array | float = 0.0) -> Chances:
    """Return a component's chances after standing idle and then running, with no repair."""
    parts = [steady(mode.probability) for mode in modes if mode.probability]
    for mode in modes:
        if mode.wears:
            down, up, rate = mode.after(mode.idle_pace * idle + mode.pace * running)
            parts.append(Chances(down, up, product(rate, mode.pace)))
    return in_series(parts)


def starting(modes: Modes) -> Chances:
    """Return a component's chances of starting."""
    return in_series(steady(mode.per_start) for mode in modes if mode.per_start)


def failure_modes(study: Study, ids: Iterable[str]) -> tuple[list[Modes], set[str]]:
    """Return the components' modes, and the tasks that are taken to reveal hidden failures."""
    tasks: dict[str, list[tuple[str, int]]] = {}
    for name, task in study.tasks.items():
        for place, id in enumerate(task.components if task.every and task.finds else ()):
            tasks.setdefault(id, []).append((name, place))
    components = []
    used: set[str] = set()
    for id in ids:
        component, modes = study.components[id], []
        for key, mode in component.modes.items():
            tests = [
                (_test(study, study.tasks[name], id, place), name)
                for name, place in (tasks.get(id, ()) if mode.hidden else ())
                if key in (study.tasks[name].modes or (key,))
            ]
            tests = sorted((t for t in tests if t[0].every < np.inf), key=lambda t: t[0].mean_delay)
            used.update(name for _, name in tests[:1])
            life = mode.life or mode.defect
            modes.append(
                FailureMode(
                    life=life.positive() if life else None,
                    delay=mode.delay_time.positive() if mode.defect and mode.delay_time else None,
                    age=component.age_of(mode),
                    pace=component.pace(mode),
                    idle_pace=mode.idle_ageing,
                    per_start=mode.per_start or 0.0,
                    probability=mode.probability or 0.0,
                    hidden=mode.hidden,
                    repair=mode.repair.takes.positive() if mode.repair else None,
                    test=tests[0][0] if tests else None,
                )
            )
        components.append(tuple(modes))
    return components, used


def _test(study: Study, task: Task, id: str, place: int) -> Test:
    assert task.every is not None
    due = first_due(study, task, id, place)
    every, first, runs = task.every, due.hours, study.components[id].runs
    if task.goes_by_running:
        every, first = (every / runs, first / runs) if runs else (np.inf, np.inf)
        if task.or_every is not None and task.or_every < every:
            every, first = task.or_every, min(first, due.or_hours)
    overhaul = task.do == "overhaul"
    phase = first % every if every < np.inf else 0.0
    return Test(every, phase, 1.0 if overhaul else task.finds, overhaul, task.only_running)
