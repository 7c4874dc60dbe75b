"""What is believed of a Weibull life before its records are read."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

from marram.errors import MarramError
from marram.lifedata.wording import amount
from marram.wording import counted, name_key, significant

Z_90 = 1.6448536269514722  # a prior's ranges hold 90% of it
SCALE_SHARE = -math.expm1(-1)  # of lives, that have ended by a Weibull's scale


class Belief(NamedTuple):
    """A lognormal belief about a positive figure."""

    median: float
    spread: float  # the standard deviation of its logarithm

    @classmethod
    def between(cls, low: float, high: float) -> "Belief":
        return cls(math.sqrt(low * high), math.log(high / low) / 2 / Z_90)

    @property
    def range(self) -> tuple[float, float]:
        factor = math.exp(Z_90 * self.spread)
        return self.median / factor, self.median * factor


# Most machinery that is overhauled wears out gently, and some fails at random. The spread leaves
# wear-out under 90% likely, so that the prior alone can't justify a shorter interval.
USUAL_SHAPE = Belief(2.0, 0.6)
# The scale, over the present interval: whoever set that expected most to outlive it.
OVER_INTERVAL = Belief(3.0, 0.9)
OVER_OLDEST = Belief(2.0, 1.5)  # with no interval, only the order of size is taken from the records
STATED_SPREAD = math.log(2) / Z_90  # a life that a user gives may be out by a factor of two


@dataclass(frozen=True)
class Prior:
    """Independent beliefs in the shape, and in the age by which a `share` have failed."""

    shape: Belief
    age: Belief
    share: float = SCALE_SHARE
    shape_from: str = ""  # whence each belief comes, in words; nothing for the default
    age_from: str = ""

    def statement(self, unit: str) -> str:
        """Return the prior in words, to follow "The prior: " or the like."""
        shapes = " to ".join(significant(end, 2) for end in self.shape.range)
        low, high = self.age.range
        ages = f"{significant(low, 2)} to {amount(high, unit, 2)}"
        failed = f"{significant(100 * self.share, 2)}% failed by {ages}"
        sources = [self.shape_from or "Marram's weak default", self.age_from or "a weak default"]
        if self.shape_from == self.age_from:
            return f"shape {shapes}, and {failed} ({sources[0]})"
        return f"shape {shapes} ({sources[0]}), and {failed} ({sources[1]})"


@dataclass(frozen=True)
class Experience:
    """What a fleet has learnt of one kind of machine, as a prior for another ship."""

    prior: Prior
    failures: int = 0
    suspensions: int = 0
    exposure: float = 0.0
    oldest: float = 0.0


@dataclass(frozen=True)
class Library:
    """A fleet's experience, by kind of machine."""

    kinds: Mapping[str, Experience]
    unit: str = "h"
    other_shape: Belief | None = None  # for a kind that isn't in it
    vessels: tuple[str, ...] = ()
    checksums: tuple[str, ...] = ()  # of the records behind it
    name: str = field(default="", compare=False)

    @cached_property
    def names(self) -> dict[str, str]:
        """The kinds' names, by their `name_key`."""
        return {name_key(name): name for name in self.kinds}

    def lent(self, kind: str) -> Experience:
        """Return a kind's experience, with a prior that says whence it comes."""
        found = self.kinds[kind]
        whence = f'"{kind}" in {self.name}, from {counted(found.failures, "failure")}'
        return replace(found, prior=replace(found.prior, shape_from=whence, age_from=whence))


@dataclass(frozen=True)
class Knowledge:
    """What the user knows apart from the records, in their own terms."""

    interval: float | None = None  # the age at which the item is now renewed
    shape_range: tuple[float, float] | None = None
    b10: float | None = None
    design_life: float | None = None
    library: Library | None = None
    kind: str | None = None  # the item's name in the library, if not its group's

    def __post_init__(self) -> None:
        if self.b10 and self.design_life:
            raise MarramError("A B10 and a design life are both given.", "Leave out one of them.")
        ages = [age for age in (self.interval, self.b10, self.design_life) if age is not None]
        if not all(1e-6 <= age <= 1e12 for age in ages):
            cause = "An interval, B10 or design life is outside the limits of 1e-6 to 1e12."
            raise MarramError(cause, "Give one such as 8000 h.")

    @property
    def is_stated(self) -> bool:
        """Whether the user gave a prior, rather than leaving it to the default."""
        return bool(self.shape_range or self.b10 or self.design_life or self.library)
