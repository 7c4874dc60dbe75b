"""A distribution as a value: its family, parameters and threshold."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from marram.distributions import bounded, half_line, location_scale
from marram.distributions.family import Family, Values
from marram.distributions.mixture import WeibullMixture
from marram.distributions.origin import FitOrigin
from marram.distributions.standard_form import StandardForm
from marram.distributions.truncated import Truncated

# Each family's parameters, in the order that `Distribution.parameters` keeps them.
PARAMETERS: dict[str, tuple[str, ...]] = {
    "fixed": ("value",),
    "exponential": ("mean",),
    "weibull": ("shape", "scale"),
    "gamma": ("shape", "scale"),
    "lognormal": ("mu", "sigma"),
    "loglogistic": ("mu", "sigma"),
    "normal": ("mean", "sd"),
    "logistic": ("location", "scale"),
    "smallest_extreme": ("location", "scale"),
    "largest_extreme": ("location", "scale"),
    "weibull_mixture": ("share", "shape", "scale", "shape2", "scale2"),
    "uniform": ("low", "high"),
    "triangular": ("low", "mode", "high"),
    "empirical": (),  # the values themselves, each equally likely
}

_FAMILIES: dict[str, Callable[..., Family]] = {
    "fixed": bounded.Fixed,
    "exponential": half_line.Exponential,
    "weibull": half_line.Weibull,
    "gamma": half_line.Gamma,
    "lognormal": half_line.Lognormal,
    "loglogistic": half_line.Loglogistic,
    "normal": location_scale.Normal,
    "logistic": location_scale.Logistic,
    "smallest_extreme": location_scale.SmallestExtreme,
    "largest_extreme": location_scale.LargestExtreme,
    "weibull_mixture": WeibullMixture,
    "uniform": bounded.Uniform,
    "triangular": bounded.Triangular,
    "empirical": bounded.Empirical,
}
# Families that are fitted on the logarithm of the age, so never negative.
LOG_FAMILIES = frozenset(
    {"exponential", "weibull", "gamma", "lognormal", "loglogistic", "weibull_mixture"}
)
# The standard form of the age, or of its logarithm. The gamma's depends on its shape.
STANDARD_FORMS: dict[str, StandardForm] = {
    "exponential": location_scale.SmallestExtreme(),
    "weibull": location_scale.SmallestExtreme(),
    "lognormal": location_scale.Normal(),
    "loglogistic": location_scale.Logistic(),
    "normal": location_scale.Normal(),
    "logistic": location_scale.Logistic(),
    "smallest_extreme": location_scale.SmallestExtreme(),
    "largest_extreme": location_scale.LargestExtreme(),
}
UNITLESS = {"shape", "mu", "sigma", "share", "shape2"}

# Infinities are right answers in the tails, and np.where evaluates the branch that it discards.
_quietly = np.errstate(all="ignore")


def _array(values: Values) -> Values:
    return np.asarray(values, dtype=float)


def _result(values: Values) -> Values:
    return float(values) if np.ndim(values) == 0 else values


@dataclass(frozen=True)
class Distribution:
    """The distribution of `threshold` + X, where X is of family `type`.

    A method that takes hours or a chance takes a number or an array, and returns the same.
    """

    type: str
    parameters: tuple[float, ...]
    threshold: float = 0.0
    origin: FitOrigin | None = None

    @property
    def _family(self) -> Family:
        if self.type in ("uniform", "triangular") and np.all(
            self.parameters[0] == self.parameters[-1]
        ):
            return bounded.Fixed(self.parameters[0])
        return _FAMILIES[self.type](*self.parameters)

    @property
    def is_bounded(self) -> bool:
        """Whether its least and greatest parameters are its least and greatest values."""
        return self.type in ("fixed", "uniform", "triangular", "empirical")

    @property
    def doubt(self) -> FitOrigin | None:
        """Its origin, if it is a fitted life for whose doubt advice must allow."""
        return self.origin if self.origin and self.origin.allows_doubt else None

    @_quietly
    def cdf(self, hours: Values) -> Values:
        """Return the chance of a value of at most `hours`."""
        return _result(self._family.cdf(_array(hours) - self.threshold))

    @_quietly
    def sf(self, hours: Values) -> Values:
        """Return the chance of a value above `hours`: the survival function."""
        return _result(self._family.sf(_array(hours) - self.threshold))

    @_quietly
    def log_sf(self, hours: Values) -> Values:
        """Return ln `sf`, which stays accurate where `sf` rounds to 0 or 1."""
        return _result(self._family.log_sf(_array(hours) - self.threshold))

    @_quietly
    def log_pdf(self, hours: Values) -> Values:
        """Return ln `pdf`."""
        return _result(self._family.log_pdf(_array(hours) - self.threshold))

    @_quietly
    def pdf(self, hours: Values) -> Values:
        """Return the density, per hour. It is 0 for `fixed` and `empirical`, which have none."""
        return _result(np.exp(self.log_pdf(hours)))

    @_quietly
    def hazard(self, hours: Values) -> Values:
        """Return `pdf` / `sf`, per hour; infinite where nothing survives."""
        return _result(self._family.hazard(_array(hours) - self.threshold))

    @_quietly
    def quantile(self, chance: Values) -> Values:
        """Return the least value at which `cdf` reaches `chance`."""
        return _result(self.threshold + self._family.quantile(_array(chance)))

    @_quietly
    def inverse_sf(self, chance: Values) -> Values:
        """Return the value that is exceeded with `chance`, however small that is."""
        return _result(self.threshold + self._family.inverse_sf(_array(chance)))

    @_quietly
    def integrated_sf(self, hours: Values) -> Values:
        """Return the integral of `sf` from 0 to `hours`, which may be infinite."""
        length = np.maximum(_array(hours), 0)
        return _result(self._family.sf_area(-_array(self.threshold), length))

    @_quietly
    def mean(self) -> Values:
        """Return the mean. A loglogistic with sigma of 1 or more has an infinite one."""
        return _result(self.threshold + self._family.mean())

    @_quietly
    def sd(self) -> Values:
        """Return the standard deviation, which may be infinite."""
        return _result(self._family.sd())

    def share_not_positive(self) -> float:
        """Return the chance of a value of 0 or less.

        Reading a study calls this, so it spares the import of scipy; only a gamma with a
        negative threshold needs that.
        """
        if self.type in LOG_FAMILIES and self.threshold >= 0:
            return 0.0
        if self.type not in ("normal", "lognormal"):
            return self.cdf(0.0)
        centre, spread = self.parameters
        cut = -self.threshold if self.type == "normal" else math.log(-self.threshold)
        return math.erfc((centre - cut) / spread / math.sqrt(2)) / 2

    def positive(self) -> "Distribution":
        """Return this distribution given a value above 0, as a life or a duration uses it.

        One that is never above 0, such as a fixed 0, is returned as it is.
        """
        if self.share_not_positive() == 0 or self.log_sf(0.0) == -math.inf:
            return self
        if self.type == "empirical":
            kept = tuple(value for value in self.parameters if value + self.threshold > 0)
            return replace(self, parameters=kept)
        return Positive(self.type, self.parameters, self.threshold, self.origin)

    def scaled(self, factor: float) -> "Distribution":
        """Return the distribution of `factor` times the value. It is no longer a fit."""
        names = PARAMETERS[self.type] or ("value",) * len(self.parameters)
        parameters = tuple(
            value + math.log(factor) if name == "mu" else value * factor ** (name not in UNITLESS)
            for name, value in zip(names, self.parameters, strict=True)
        )
        return type(self)(self.type, parameters, self.threshold * factor)

    def named_parameters(self) -> dict[str, float]:
        """Return the parameters that have names, and the threshold if there is one."""
        named = dict(zip(PARAMETERS[self.type], self.parameters, strict=False))
        return {**named, "threshold": self.threshold} if self.threshold else named

    def describe(self) -> str:
        """Return a short phrase, such as "Weibull, shape 2.1, scale 9,000 h"."""
        if self.type == "fixed":
            return f"{_figure(self.parameters[0] + self.threshold)} h"
        parts = [self.type.replace("_", " ").replace("weibull", "Weibull")]
        if self.type == "empirical":
            parts.append(f"{len(self.parameters)} value{'s' * (len(self.parameters) != 1)}")
        for name, value in self.named_parameters().items():
            parts.append(f"{name} {_figure(value)}{'' if name in UNITLESS else ' h'}")
        return ", ".join(parts)

    def to_study(self) -> float | dict[str, Any]:
        """Return the plain data that a study writes for it, in hours and with every digit."""
        values = [float(value) for value in self.parameters]
        if self.type == "fixed":
            return values[0] + float(self.threshold)
        data: dict[str, Any] = {"type": self.type}
        if self.type == "empirical":
            data["values"] = values
        return data | {name: float(value) for name, value in self.named_parameters().items()}


class Positive(Distribution):
    """A distribution given a value above 0. Its fields are those of the whole one."""

    @property
    def _family(self) -> Family:
        return Truncated(super()._family, -self.threshold)

    def share_not_positive(self) -> float:
        return 0.0


def _figure(value: float) -> str:
    return f"{value:,.0f}" if 1000 <= abs(value) < 1e12 else f"{value:.4g}"


def fixed(hours: float) -> Distribution:
    """Return the distribution that is always `hours`."""
    return Distribution("fixed", (float(hours),))
