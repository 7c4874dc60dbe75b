"""What downtime, labour and the loss of the ship cost."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from marram.units import YEAR

# The chance of each kind of claim, given a total loss: Knapp et al. 2011, as given by McNamara,
# Cunningham, Jenkinson and Wang 2014.
CLAIM_PROBABILITIES: dict[str, dict[str, float]] = {
    "general_cargo": {"hull": 0.58, "third_party": 0.42, "cargo": 0.11},
    "dry_bulk": {"hull": 0.59, "third_party": 0.39, "cargo": 0.10},
    "container": {"hull": 0.50, "third_party": 0.41, "cargo": 0.16},
    "tanker": {"hull": 0.61, "pollution": 0.07, "third_party": 0.33, "cargo": 0.12},
    "passenger": {"hull": 0.74, "passengers": 0.02, "third_party": 0.29},
}


def pollution_liability(gross_tonnage: float) -> float:
    """Return the limit in USD that McNamara et al. use. It is not today's legal limit."""
    return min(6.9e6 + 1000.0 * max(gross_tonnage - 5000.0, 0.0), 90e6)


@dataclass(frozen=True)
class Costs:
    """Prices that belong to the whole study."""

    currency: str = ""
    wage: float = 0.0
    off_hire: float = 0.0
    per_failure: float = 0.0
    holding: float = 0.0  # share of price × stock, per hour
    discount: float = 0.0  # per YEAR: a cost at t years weighs (1 + discount) ** -t

    @property
    def discount_rate(self) -> float:
        """The continuous rate, per hour."""
        return math.log1p(self.discount) / YEAR


@dataclass(frozen=True)
class Risk:
    """The insured values that a system failure puts at stake."""

    total_loss_given_failure: float
    insured: Mapping[str, float]  # hull, third_party, cargo, passengers, pollution
    vessel: str | None = None
    probabilities: Mapping[str, float] = field(default_factory=dict)  # over the vessel's
    counts: Literal["every_failure", "first_failure"] = "every_failure"

    @property
    def claim_probabilities(self) -> dict[str, float]:
        """The chance of each kind of claim, given a total loss."""
        return {**CLAIM_PROBABILITIES.get(self.vessel or "", {}), **self.probabilities}

    @property
    def expected_loss(self) -> float:
        """Σ probability × insured value."""
        chances = self.claim_probabilities
        return sum(chances.get(kind, 0.0) * value for kind, value in self.insured.items())
