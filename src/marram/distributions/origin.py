"""Where a fitted distribution came from, and how much doubt its records leave."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

LIKELY = 0.9  # the chance of saving that a change needs, where it rests on a fitted life
FEW_FAILURES = 10  # below it, no family can be chosen and any fit is rough
SHAPES = (0.05, 100.0)  # the limits of a prior's range for the shape


class Posterior(Protocol):
    """What a prior and the records together say of a Weibull."""

    def draws(self, count: int) -> NDArray[np.float64]:
        """Return equally likely rows of shape and scale, spread evenly."""


@dataclass(frozen=True)
class FitOrigin:
    """The records behind a fitted distribution, and how sure its parameters are."""

    file: str
    group: str | None
    failures: int
    suspensions: int
    chosen_by_marram: bool  # the study named no family
    # Of the estimates, in the order of PARAMETERS, with the threshold last if it was fitted.
    covariance: tuple[tuple[float, ...], ...] | None
    exposure: float = 0.0  # hours of service on record
    reach: float = 0.0  # the age up to which the records speak; infinite if nothing outlives them
    allows_doubt: bool = False  # whether advice is to allow for the doubt in it
    assumes_no_wear: bool = False  # the study's own family or shape says so
    prior: str | None = None  # in words, for a Bayesian fit
    posterior: Posterior | None = field(default=None, compare=False, repr=False)
    # Its keys in the study, if the fit would be made afresh on learning the present interval.
    awaits_interval: Mapping[str, Any] | None = field(default=None, compare=False, repr=False)

    @property
    def name(self) -> str:
        """The records, as a sentence names them."""
        return f'"{self.group}" in {self.file}' if self.group else self.file or "a prior"

    @property
    def subject(self) -> str:
        """The group or else the file, for a sentence that puts it in quotes."""
        return self.group or self.file or "the prior"

    def longest_interval(self, present: float | None) -> float:
        """Return the greatest age of renewal that advice may go to from the `present` one."""
        return max(2 * (present or 0.0), self.reach)
