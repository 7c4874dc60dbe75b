"""What a run returns when it is asked for uncertainty."""

from collections.abc import Mapping
from dataclasses import dataclass

from marram.results import Estimate


@dataclass(frozen=True)
class Spread:
    """How a figure's mean varies with the fitted parameters. Simulation noise is taken out."""

    mean: float
    sd: float
    p5: float
    p50: float
    p95: float
    noise: float  # the standard error of one draw, which is what was taken out


@dataclass(frozen=True)
class PlanUncertainty:
    """One plan, over the draws."""

    total: Spread
    availability: Spread
    difference: Spread  # its total cost less the base plan's
    chance_best: Estimate  # of being the cheapest in the long run; or else the most available


@dataclass(frozen=True)
class FittedInput:
    """A distribution that was fitted to records."""

    file: str
    group: str | None
    distribution: str
    failures: int
    suspensions: int


@dataclass(frozen=True)
class Uncertainty:
    """The plans, with the fitted parameters drawn from their sampling distributions."""

    draws: int
    histories: int  # of each plan in each draw, and more where plans are close
    fits: tuple[FittedInput, ...]
    base: PlanUncertainty
    alternatives: Mapping[str, PlanUncertainty]
    too_close: float  # the share of draws in which simulation noise may have picked the best
