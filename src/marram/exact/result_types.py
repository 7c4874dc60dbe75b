"""The parts of an exact analysis's result. Times are hours, and rates are per hour."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from marram.model.fault_tree import FaultTree


@dataclass(frozen=True)
class CutSet:
    """Events that together bring the system down, none of which can be spared."""

    events: tuple[str, ...]
    probability: float
    share: float | None  # of the top event's probability; cut sets overlap, so these add past 1


@dataclass(frozen=True)
class Importance:
    """How much one event matters. A ratio is None if the system can't be down."""

    probability: float
    birnbaum: float  # P(top | event) − P(top | no event)
    structural: float  # the same, with every probability at 1/2
    criticality: float | None  # birnbaum × probability / P(top)
    fussell_vesely: float | None  # P(some minimal cut set with the event) / P(top)
    raw: float | None  # P(top | event) / P(top)
    rrw: float | None  # P(top) / P(top | no event), which may be infinite


@dataclass(frozen=True)
class Findings:
    """A tree's weak points at one set of probabilities."""

    single_points: tuple[str, ...]
    cut_set_count: int | None
    cut_sets: tuple[CutSet, ...]
    importance: Mapping[str, Importance]  # the most critical first
    warnings: tuple[str, ...]


@dataclass(frozen=True)
class Diagnosis:
    """What is likely to be down."""

    given: Mapping[str, str]  # "up" or "down"; the system is down unless it says otherwise
    probability: float  # that the system is down, given only the other observations
    components: Mapping[str, float | None]  # the chance of each being down, given them all


@dataclass(frozen=True)
class WithRepair:
    """The long run, with each failure repaired as soon as it is known."""

    availability: float
    unavailability: float
    failure_frequency: float
    mean_up_time: float
    mean_down_time: float | None
    probability_of_failure_on_demand: float | None  # the mean; None with no tested hidden mode
    diagnosis: Diagnosis | None


@dataclass(frozen=True)
class SystemLife:
    """One distribution that stands for the whole system's time to first failure."""

    distribution: str
    parameters: Mapping[str, float]
    largest_gap: float  # between its reliability and the system's


@dataclass(frozen=True)
class Curves:
    """From the start to the latest time. Only a study has a density and a hazard."""

    time: tuple[float, ...]
    probability: tuple[float, ...]
    density: tuple[float, ...] = ()
    hazard: tuple[float, ...] = ()


@dataclass(frozen=True)
class MarkovCurves:
    """From the start to the latest time."""

    time: tuple[float, ...]
    availability: tuple[float, ...]
    reliability: tuple[float, ...]
    states: Mapping[str, tuple[float, ...]]


@dataclass(frozen=True)
class MarkovSolution:
    """One model of `markov`. The first three fields have an entry for each of the times."""

    states: Mapping[str, tuple[float, ...]]
    availability: tuple[float, ...]
    reliability: tuple[float, ...]  # no down state so far
    steady_state: Mapping[str, float]
    steady_availability: float
    steady_unavailability: float
    failure_frequency: float
    mttf: float
    semi_markov: bool
    error: float  # estimated, in the probabilities over time
    curves: MarkovCurves
    _up: Mapping[str, bool] = field(default_factory=dict, repr=False)


@dataclass(frozen=True)
class BudgetLine:
    """A year's spend on one item. `low` and `high` are the 5th and 95th percentiles of `total`."""

    mean_life: float
    replacements: float
    replacement_cost: float
    inspections: float
    inspection_cost: float
    total: float
    low: float
    high: float
    # The shares of failures more than a quarter before, within a quarter of, and more than a
    # quarter after the maker's interval.
    before: float | None
    around: float | None
    after: float | None


@dataclass(frozen=True)
class WhatIf:
    """A year's spend if every part were inspected at a share of its maker's interval."""

    share_of_interval: float
    replacement_cost: float
    inspection_cost: float
    total: float  # if a part inspected in time never fails
    total_if_renewed: float  # if an inspection leaves it as new, and it can fail again


@dataclass(frozen=True)
class YearlyBudget:
    """The `budget` section's answer. `low` and `high` hold nine years in ten."""

    running_per_year: float
    replacement_cost: float
    inspection_cost: float
    total: float
    low: float
    high: float
    items: Mapping[str, BudgetLine]
    what_if: tuple[WhatIf, ...]


@dataclass(frozen=True)
class Background:
    """What only the report needs."""

    is_study: bool = True
    timed: bool = True
    tree: FaultTree | None = None
    chances: tuple[float, ...] = ()  # of its events, at the last time
    rough: frozenset[str] = frozenset()  # events whose probabilities are shared out of a group's
    labels: Mapping[str, str] = field(default_factory=dict)
    currency: str = ""
    files: tuple[str, ...] = ()  # as the user named them
    inputs: tuple[str, ...] = ()  # all that were read
    checksum: str = ""
