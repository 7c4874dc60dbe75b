"""The items on which a ship spends in a year."""

from collections.abc import Mapping
from dataclasses import dataclass

from marram.distributions import Distribution


@dataclass(frozen=True)
class BudgetItem:
    """A kind of part that is replaced when it fails."""

    life: Distribution
    replacement_cost: float
    count: int = 1
    inspection_cost: float = 0.0
    inspect_every: float | None = None  # the maker's interval, in running hours
    name: str | None = None


@dataclass(frozen=True)
class Budget:
    """The `budget` section."""

    running_per_year: float
    items: Mapping[str, BudgetItem]
