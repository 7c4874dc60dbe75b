"""A whole study: the system, plan and costs of a ship, or of a fleet."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Any, Literal

from marram.distributions import Distribution
from marram.errors import Place
from marram.model.budget import Budget
from marram.model.equipment import Component, Crew, Part, Shock, ShoreStock, Task
from marram.model.interval import IntervalTask
from marram.model.markov import MarkovModel
from marram.model.money import Costs, Risk
from marram.model.optimize import Optimization
from marram.model.structure import Node


@dataclass(frozen=True)
class Supply:
    """What one component or group adds to a function's output while it is up."""

    node: Node
    amount: float


@dataclass(frozen=True)
class Function:
    """Something watched that stops nothing, such as full speed."""

    needs: Node  # with `supplies`: what meets the highest demand
    loss: float = 0.0
    name: str | None = None
    critical: bool = False
    slows_to: float | None = None
    supplies: tuple[Supply, ...] = ()
    demand: float | Mapping[str, float] | None = None

    @property
    def structures(self) -> list[Node]:
        return [self.needs, *(supply.node for supply in self.supplies)]

    @property
    def shares(self) -> list[tuple[Node, float]]:
        """Return what part of the highest demand each supply can meet."""
        peak = max(self.demand.values()) if isinstance(self.demand, Mapping) else self.demand
        return [(supply.node, supply.amount / peak) for supply in self.supplies if peak]

    def demand_in(self, phase: str) -> float:
        if isinstance(self.demand, Mapping):
            return self.demand.get(phase, 0.0)
        return self.demand or 0.0


@dataclass(frozen=True)
class Tow:
    """The help that a ship adrift gets."""

    after: float
    cost: float = 0.0


@dataclass(frozen=True)
class Phase:
    """A stage of the voyage."""

    lasts: Distribution
    system: Node | None = None  # None: the study's own
    needed: bool = True  # False for `system: none`
    every: float | None = None
    off_hire: float | None = None
    cost: float = 0.0
    holds: bool = False
    tow: Tow | None = None
    last_done: date | None = None


@dataclass(frozen=True)
class Settings:
    """The `simulation` section."""

    histories: int = 10_000
    seed: int = 1
    while_down: Literal["pause", "run"] = "pause"
    curve_step: float | None = None
    after_horizon: Literal["sails_on", "ends"] = "sails_on"


@dataclass(frozen=True)
class Source:
    """Where a study came from: for errors, for the report, and to make variants of it."""

    file: str | None = None  # as the user named it
    checksum: str = ""  # SHA-256 of the study and every file that it reads
    text: str = ""
    inputs: tuple[str, ...] = ()  # absolute paths of those files, which no output may overwrite
    # The file as plain data, with its tables merged in but `like` and `count` still to apply.
    document: Mapping[str, Any] = field(default_factory=dict)

    def place(self, *path: str | int) -> Place:
        """Return where the key at `path` was written, or else the nearest key above it."""
        return Place(self.file, path=path)


@dataclass(frozen=True)
class Fleet:
    """Vessels that live in one history, and what they keep ashore."""

    vessels: Mapping[str, "Study"]
    ashore: Mapping[str, ShoreStock] = field(default_factory=dict)


@dataclass(frozen=True, repr=False)
class Study:
    """A study that has been read and checked. A fleet's has each entry that any vessel has."""

    name: str = ""
    horizon: float | None = None
    components: Mapping[str, Component] = field(default_factory=dict)
    groups: Mapping[str, Node] = field(default_factory=dict)
    system: Node | None = None  # None only when there are no components
    tasks: Mapping[str, Task] = field(default_factory=dict)
    parts: Mapping[str, Part] = field(default_factory=dict)
    crews: Mapping[str, Crew] = field(default_factory=dict)
    shocks: Mapping[str, Shock] = field(default_factory=dict)
    functions: Mapping[str, Function] = field(default_factory=dict)
    phases: Mapping[str, Phase] = field(default_factory=dict)
    voyage: tuple[str, ...] = ()  # with its default filled in
    costs: Costs = field(default_factory=Costs)
    risk: Risk | None = None
    simulation: Settings = field(default_factory=Settings)
    alternatives: Mapping[str, "Study"] = field(default_factory=dict)
    intervals: Mapping[str, IntervalTask] = field(default_factory=dict)
    markov: Mapping[str, MarkovModel] = field(default_factory=dict)
    budget: Budget | None = None
    optimize: Optimization = field(default_factory=Optimization)
    warnings: tuple[str, ...] = ()
    start: date | None = None
    source: Source = field(default_factory=Source, compare=False)
    fleet: Fleet | None = None

    def __repr__(self) -> str:
        return f"<Study {self.name!r}: {len(self.components)} components, {len(self.tasks)} tasks>"
