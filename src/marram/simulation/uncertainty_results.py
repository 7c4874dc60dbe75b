"""What a run says of the doubt in its fitted distributions."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from marram.distributions import Distribution
from marram.distributions.origin import LIKELY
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
    prior: str | None  # of a Bayesian life, in words


def fitted_inputs(distributions: Iterable[Distribution]) -> tuple[FittedInput, ...]:
    return tuple(
        FittedInput(o.file, o.group, each.type, o.failures, o.suspensions, o.prior)
        for each in dict.fromkeys(distributions)
        if (o := each.origin)
    )


@dataclass(frozen=True)
class Saving:
    """What a change saves in the long run, over the lives that the records leave possible.

    In a study with no costs, it is the gain in availability.
    """

    expected: Estimate  # its interval is the simulation's noise
    low: float  # with `high`, the range that holds it 9 times in 10
    high: float
    chance_of_saving: float
    beyond_records: bool  # it lets something grow older than the records can speak for
    further_service: float | None  # the hours, of all units together, that might make it likely
    noisy: bool  # the simulation's noise counts for more in the range than the records do

    @property
    def is_sound(self) -> bool:
        return self.chance_of_saving >= LIKELY and not self.beyond_records


@dataclass(frozen=True)
class Doubt:
    """Each alternative against the base plan, allowing for the doubt in the fitted lives."""

    draws: int
    histories: int
    alternatives: Mapping[str, Saving]
    unproven: tuple[str, ...]  # those that can't be recommended, whatever their expected cost


@dataclass(frozen=True)
class Uncertainty:
    """The plans, with the fitted parameters drawn from their sampling distributions."""

    draws: int
    histories: int  # of each plan in each draw, and more where plans are close
    fits: tuple[FittedInput, ...]
    base: PlanUncertainty
    alternatives: Mapping[str, PlanUncertainty]
    too_close: float  # the share of draws in which simulation noise may have picked the best
