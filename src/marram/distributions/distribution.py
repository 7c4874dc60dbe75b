"""A distribution as a value: its family, parameters and threshold."""

from dataclasses import dataclass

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
    "uniform": ("low", "high"),
    "triangular": ("low", "mode", "high"),
    "empirical": (),  # the values themselves, each equally likely
}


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


@dataclass(frozen=True)
class Distribution:
    """The distribution of `threshold` + X, where X is of family `type`."""

    type: str
    parameters: tuple[float, ...]
    threshold: float = 0.0
    origin: FitOrigin | None = None


def fixed(hours: float) -> Distribution:
    """Return the distribution that is always `hours`."""
    return Distribution("fixed", (float(hours),))
