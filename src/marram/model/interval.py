"""Tasks whose intervals are chosen one at a time, apart from any system."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Literal

from marram.distributions import Distribution, FitOrigin
from marram.errors import Fault, Place

Goal = Literal["downtime", "cost", "on_demand", "availability", "replacement"]

INSPECTION_GOALS = ("downtime", "cost")
TARGET_GOALS = ("on_demand", "availability")
MONEY_GOALS = ("cost", "replacement")


@dataclass(frozen=True)
class InspectionHistory:
    """What regular inspections found, and the failures that came between them."""

    observed: float
    inspected_every: float
    defects_found: int
    failures_after: tuple[float, ...] = ()  # each counted from the last inspection


@dataclass(frozen=True)
class IntervalTask:
    """One task and its goal. The inputs of the other goals keep their defaults."""

    goal: Goal
    name: str | None = None
    current: float | None = None  # infinite for `never`, like `selected`
    selected: float | None = None
    at_most: float | None = None

    defect_rate: float = 0.0
    delay_time: Distribution | None = None
    history: InspectionHistory | None = None  # instead of those two
    finds: float = 1.0
    missed: Literal["next", "lost"] = "next"
    mission: float | None = None
    wear_per_repair: float = 0.0

    failure_rate: float = 0.0
    target: float = 0.0
    life: Distribution | None = None

    inspection_takes: float = 0.0
    breakdown_takes: float = 0.0
    repair_takes: float = 0.0
    inspection_cost: float = 0.0
    failure_cost: float = 0.0
    defect_cost: float = 0.0
    planned_cost: float = 0.0

    false_alarms: float = 0.0
    causes_failure: float = 0.0
    defect_shape: float = 1.0
    renewed_every: float | None = None

    @property
    def distribution(self) -> Distribution | None:
        """The life or the delay time, whichever the goal has."""
        return self.life or self.delay_time

    @property
    def doubt(self) -> FitOrigin | None:
        """The records behind its life, if their doubt bears on the best age."""
        doubt = self.life.doubt if self.life else None
        return None if doubt is None or doubt.assumes_no_wear else doubt


@dataclass(frozen=True)
class Original:
    """A table's file as it was read, so that it can be handed back with the results."""

    data: bytes = field(repr=False)
    sheet: str | None
    heading_line: int
    decimal: str | None  # "point" or "comma", if the table settles it
    figures: frozenset[str]  # the `heading_key` of each column of numbers
    unit: str  # in which it states the current intervals
    known: Collection[str]  # the headings and the encoding with which it was read
    encoding: str | None = None


@dataclass(frozen=True)
class Register:
    """The tasks of a study or of a table, and the rows that couldn't be read."""

    tasks: Mapping[str, IntervalTask]
    name: str = ""
    currency: str = ""
    places: Mapping[str, Place] = field(default_factory=dict)
    faults: tuple[Fault, ...] = ()
    warnings: tuple[str, ...] = ()
    provenance: Mapping[str, str] = field(default_factory=dict)
    inputs: tuple[str, ...] = ()  # the files that were read
    original: Original | None = None  # None for a study
