"""Components, how they fail, and the work, parts and people that keep them going."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Literal

from marram.distributions import Distribution, fixed
from marram.model.structure import Node
from marram.units import DAY

AT_ONCE = fixed(0.0)
BREAKDOWN = "breakdown"  # among the phases of an `advance`


@dataclass(frozen=True)
class Cause:
    """One entry of `parts_one_of`."""

    weight: float
    parts: Mapping[str, int]


@dataclass(frozen=True)
class Harm:
    """What a job may do to its own component."""

    mode: str
    chance: float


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
    harms: Harm | None = None
    stops: bool = True  # a task has its own
    then: "Job | None" = None

    @property
    def part_ids(self) -> list[str]:
        """The parts that it may use, whatever its cause."""
        kits = [self.parts, *(cause.parts for cause in self.parts_one_of if cause.weight)]
        return list({id: None for kit in kits for id, quantity in kit.items() if quantity})


@dataclass(frozen=True)
class Stress:
    """Faster ageing while something else is down."""

    while_down: Node
    ageing: float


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
    age: float | None = None  # as given, or since its last overhaul. None: the component's
    stress: tuple[Stress, ...] = ()

    @property
    def jobs(self) -> list[Job]:
        repairs = [job for job in (self.repair, self.early_repair) if job]
        return repairs + [job.then for job in repairs if job.then]


@dataclass(frozen=True)
class Component:
    """One machine or item. `count` has already made its copies."""

    modes: Mapping[str, Mode]
    name: str | None = None
    age: float = 0.0
    runs: float = 1.0
    copy_of: str | None = None  # "motor", for "motor#2"
    critical: bool = False
    counter: float | None = None

    def age_of(self, mode: Mode) -> float:
        """Return a mode's age at the start."""
        return self.age if mode.age is None else mode.age

    def pace(self, mode: Mode) -> float:
        """Return the hours by which a mode ages in an hour of service."""
        return self.runs + (1 - self.runs) * mode.idle_ageing


@dataclass(frozen=True)
class Advance:
    """Bringing a task forward, to a phase or a breakdown."""

    by: float
    at: tuple[str, ...]


@dataclass(frozen=True)
class Postponement:
    """The hours from the start until a task's next occurrence, which has been put off."""

    hours: float  # on its own clock
    or_hours: float  # by the calendar, for a clock of running hours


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
    last_done: Mapping[str, date] = field(default_factory=dict)  # by component, like `first`
    last_counter: Mapping[str, float] = field(default_factory=dict)
    order_ahead: float | None = None
    advance: Advance | None = None
    keep: bool = False
    postponed: Mapping[str, Postponement] = field(default_factory=dict)  # set by a deferral alone

    @property
    def is_planned(self) -> bool:
        return self.every is not None or self.at is not None

    @property
    def goes_by_running(self) -> bool:
        return self.clock in ("running", "age")

    def covers(self, mode: str) -> bool:
        return self.modes is None or mode in self.modes


@dataclass(frozen=True)
class ShoreStock:
    """A part that a fleet keeps ashore, and how it gets to a vessel."""

    stock: int = 0
    transfer: Distribution = AT_ONCE
    transfer_cost: float = 0.0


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
    on_hand: int | None = None  # None: `stock`
    exchange_cost: float | None = None
    ashore: ShoreStock | None = None  # as the fleet has it

    @property
    def cost_of_use(self) -> float:
        return self.price if self.exchange_cost is None else self.exchange_cost

    @property
    def stock_ashore(self) -> int:
        return self.ashore.stock if self.ashore else 0

    @property
    def transfer_cost(self) -> float:
        return self.ashore.transfer_cost if self.ashore else 0.0

    @property
    def opening_stock(self) -> int:
        """`on_hand` with its default filled in. It means nothing without a `stock`."""
        return (self.stock or 0) if self.on_hand is None else self.on_hand

    @property
    def reorder_level(self) -> int:
        """`reorder_at` with its default filled in. It means nothing without a `stock`."""
        return (self.stock or 0) - 1 if self.reorder_at is None else self.reorder_at


@dataclass(frozen=True)
class WorkingHours:
    """Each day's, in hours from midnight. They may run through the next midnight."""

    opens: float
    closes: float

    @property
    def length(self) -> float:
        return (self.closes - self.opens) % DAY or DAY


@dataclass(frozen=True)
class Crew:
    """People who do jobs."""

    size: int | None = None  # None: as many as are needed
    wage: float | None = None  # None: `costs.wage`
    callout: Distribution | None = None
    retainer: float = 0.0
    name: str | None = None
    own: bool | None = None  # None: if it has a `size` and no `callout`
    hours: WorkingHours | None = None  # None: round the clock
    on_call: bool = True
    interrupts: bool = False
    visit_cost: float = 0.0
    shared: bool = False  # among the vessels of a fleet

    @property
    def is_own(self) -> bool:
        """Whether these are the ship's own people, whose hours cost no cash."""
        if self.own is None:
            return self.size is not None and self.callout is None and not self.shared
        return self.own


@dataclass(frozen=True)
class Shock:
    """A common cause of failure."""

    every: Distribution
    components: tuple[str, ...]
    mode: str | None = None  # None: each component's first
    chance: float = 1.0
