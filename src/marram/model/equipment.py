"""Components, how they fail, and the work, parts and people that keep them going."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from marram.distributions import Distribution, fixed

AT_ONCE = fixed(0.0)


@dataclass(frozen=True)
class Cause:
    """One entry of `parts_one_of`."""

    weight: float
    parts: Mapping[str, int]


@dataclass(frozen=True)
class Job:
    """A repair, an early repair, or the work of a task."""

    takes: Distribution = AT_ONCE
    parts: Mapping[str, int] = field(default_factory=dict)
    parts_one_of: tuple[Cause, ...] = ()
    cost: float = 0.0
    crew: str | None = None
    people: int = 1
    restores: float = 1.0
    restores_from: Literal["new", "last_repair"] = "new"
    renews: Literal["mode", "component"] = "mode"
    when: tuple[str, ...] | None = None  # None: any phase. A task with `at` defaults to that one.

    @property
    def part_ids(self) -> list[str]:
        """The parts that it may use, whatever its cause."""
        kits = [self.parts, *(cause.parts for cause in self.parts_one_of if cause.weight)]
        return list({id: None for kit in kits for id, quantity in kit.items() if quantity})


@dataclass(frozen=True)
class Mode:
    """One way in which a component fails."""

    life: Distribution | None = None
    pf_interval: Distribution | None = None
    defect: Distribution | None = None
    delay_time: Distribution | None = None
    per_start: float | None = None
    probability: float | None = None
    hidden: bool = False
    idle_ageing: float = 0.0
    repair: Job | None = None
    early_repair: Job | None = None  # None: the same as `repair`

    @property
    def jobs(self) -> list[Job]:
        return [job for job in (self.repair, self.early_repair) if job]


@dataclass(frozen=True)
class Component:
    """One machine or item. `count` has already made its copies."""

    modes: Mapping[str, Mode]
    name: str | None = None
    age: float = 0.0
    runs: float = 1.0
    copy_of: str | None = None  # "motor", for "motor#2"
    critical: bool = False

    def pace(self, mode: Mode) -> float:
        """Return the hours by which a mode ages in an hour of service."""
        return self.runs + (1 - self.runs) * mode.idle_ageing


@dataclass(frozen=True)
class Task:
    """Planned work, done separately on each of its components."""

    do: Literal["overhaul", "inspect", "test"]
    components: tuple[str, ...]
    job: Job = Job()
    modes: tuple[str, ...] | None = None  # None: all; else those of these that a component has
    every: float | None = None  # None: never, unless there is an `at`
    at: str | None = None
    clock: Literal["calendar", "elapsed", "running", "age"] = "calendar"
    or_every: float | None = None
    first: Mapping[str, float] = field(default_factory=dict)  # where the study gives one
    stagger: bool = False
    stops: bool = True
    finds: float = 1.0
    only_running: bool = False
    includes: tuple[str, ...] = ()
    keep_system_up: bool = False
    window: float | None = None
    at_most: float | None = None
    name: str | None = None

    @property
    def is_planned(self) -> bool:
        return self.every is not None or self.at is not None

    def covers(self, mode: str) -> bool:
        return self.modes is None or mode in self.modes


@dataclass(frozen=True)
class Part:
    """A spare part and how it is stocked."""

    price: float = 0.0
    stock: int | None = None  # None: always at hand
    lead_time: Distribution = AT_ONCE
    reorder_at: int | None = None  # None: `stock` - 1
    delivered_in: tuple[str, ...] | None = None
    name: str | None = None
    at_least: int | None = None

    @property
    def reorder_level(self) -> int:
        """`reorder_at` with its default filled in. It means nothing without a `stock`."""
        return (self.stock or 0) - 1 if self.reorder_at is None else self.reorder_at


@dataclass(frozen=True)
class Crew:
    """People who do jobs."""

    size: int | None = None  # None: as many as are needed
    wage: float | None = None  # None: `costs.wage`
    callout: Distribution | None = None
    retainer: float = 0.0
    name: str | None = None
    own: bool | None = None  # None: if it has a `size` and no `callout`

    @property
    def is_own(self) -> bool:
        """Whether these are the ship's own people, whose hours cost no cash."""
        return self.size is not None and self.callout is None if self.own is None else self.own


@dataclass(frozen=True)
class Shock:
    """A common cause of failure."""

    every: Distribution
    components: tuple[str, ...]
    mode: str | None = None  # None: each component's first
    chance: float = 1.0
