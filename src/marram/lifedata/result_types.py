"""The parts of a fit's result. Ages are in the result's `unit`."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from marram.distributions import Distribution
from marram.lifedata.mle.estimation import FittedModel

Series = tuple[float, ...]
Ageing = Literal["wears_out", "early_failures", "not_shown", "assumed"]


@dataclass(frozen=True)
class Bounded:
    """An estimate with two-sided confidence bounds by two methods."""

    value: float
    wald_low: float | None = None
    wald_high: float | None = None
    likelihood_low: float | None = None
    likelihood_high: float | None = None

    @property
    def span(self) -> tuple[float | None, float | None]:
        """The likelihood-ratio bounds, which are the truer, or else Wald's."""
        if self.likelihood_low is None:
            return self.wald_low, self.wald_high
        return self.likelihood_low, self.likelihood_high


@dataclass(frozen=True)
class Range:
    """An estimate, and the bounds that hold the truth with the result's confidence."""

    value: float
    low: float
    high: float


@dataclass(frozen=True)
class Significance:
    """A test statistic, and the chance of one as extreme if there is no real effect."""

    statistic: float
    p_value: float
    degrees_of_freedom: int | None = None


@dataclass(frozen=True)
class LifeFit:
    """The maximum-likelihood estimate of one family."""

    distribution: str
    parameters: Mapping[str, float]
    standard_errors: Mapping[str, float]
    log_likelihood: float
    aicc: float
    study_line: str
    _fitted: FittedModel = field(repr=False, compare=False)

    @property
    def life(self) -> Distribution:
        """The estimate, as a study holds it."""
        return self._fitted.distribution


@dataclass(frozen=True)
class Candidate(LifeFit):
    """An estimate with its bounds and tests. A figure that wouldn't be valid is None."""

    bounds: Mapping[str, Bounded]  # of each parameter
    mean_life: Bounded
    b_lives: Mapping[str, Bounded]  # "B10" is the age by which 10% have failed
    share_negative: float
    objection: str | None  # why it isn't recommended, whatever its AICc
    threshold_test: Significance | None
    anderson_darling: float | None = None
    anderson_darling_p: float | None = None
    kolmogorov_smirnov: float | None = None
    kolmogorov_smirnov_p: float | None = None
    chi_square: float | None = None
    chi_square_p: float | None = None


@dataclass(frozen=True)
class RankRegression:
    """The least-squares line through the probability plot."""

    distribution: str
    method: str  # `rrx` takes the errors along the ages, and `rry` along the shares
    parameters: Mapping[str, float]
    correlation: float
    study_line: str
    _life: Distribution = field(repr=False)


@dataclass(frozen=True)
class StatedPrior:
    """What was believed before the records were read. Its ranges hold 90%."""

    statement: str
    shape: Range
    share_failed: float
    age: Range  # by which that share have failed


@dataclass(frozen=True)
class BayesAtAge:
    """What the posterior says of one age."""

    time: float
    survival: Range
    conditional_reliability: Range  # of lasting the group's `further` more


@dataclass(frozen=True)
class BayesFit:
    """The Bayesian Weibull. Each value is a posterior median."""

    recommended: bool  # it is the life to use, since the records can't choose a family
    parameters: Mapping[str, float]  # of the one Weibull that stands for the posterior
    shape: Range
    scale: Range
    b10: Range
    median_life: Range
    mean_life: Range
    life_table: tuple[BayesAtAge, ...]
    prior: StatedPrior
    study_line: str
    _learnt: Any = field(repr=False, compare=False)


@dataclass(frozen=True)
class Member:
    """One vessel or machine among its like."""

    failures: int
    expected: float  # failures, if all were alike
    relative_rate: (
        Range  # its failure rate over theirs, drawn towards 1 as far as the records allow
    )


@dataclass(frozen=True)
class Kijima:
    """A Weibull life, and the share of age that a repair takes back."""

    model: str  # I or II
    restores_from: str  # that model, as a study names it
    shape: float
    scale: float
    restores: Range  # with likelihood-ratio bounds
    log_likelihood: float
    study_line: str

    @property
    def tells(self) -> bool:
        """Whether the bounds rule out a repair that does nothing, or else one that renews."""
        return self.restores.low > 0 or self.restores.high < 1


@dataclass(frozen=True)
class Summary:
    """Statistics of the failures whose age is known. Suspensions have no part in them."""

    count: int
    mean: float
    sd: float | None
    standard_error: float | None  # of the mean
    minimum: float
    q1: float
    median: float
    q3: float
    maximum: float
    skewness: float | None
    kurtosis: float | None  # excess
    fences: tuple[float, float]  # 1.5 interquartile ranges beyond the quartiles
    whiskers: tuple[float, float]  # the extreme ages inside the fences
    outliers: Series  # ages outside the fences; of very many, the farthest
    histogram_edges: Series
    histogram_counts: Series


@dataclass(frozen=True)
class KaplanMeier:
    """Estimates that assume no family, just after each age at which something failed."""

    given_age: float  # with late entry, the curve is of lives that reached this age
    time: Series
    at_risk: Series
    failed: Series
    survival: Series
    standard_error: Series
    low: Series
    high: Series
    cumulative_hazard: Series  # Nelson's
    mean_residual_life: Series | None  # unknown if the oldest item is still working
    thinned: bool  # there are too many ages to list every one


@dataclass(frozen=True)
class Turnbull:
    """Survival from inspections. It falls somewhere between each `start` and `time`."""

    given_age: float
    start: Series
    time: Series
    survival: Series
    thinned: bool  # there are so many ages that neighbours were merged


@dataclass(frozen=True)
class AtAge:
    """What the first fit says of one age."""

    time: float
    survival: Bounded
    hazard: float
    conditional_reliability: Bounded  # of lasting the group's `further` more
    mean_residual_life: float | None


@dataclass(frozen=True)
class Transform:
    """A function of the age that is as nearly normal as can be."""

    name: str
    formula: str
    parameters: Mapping[str, float]
    anderson_darling: float
    anderson_darling_p: float | None


@dataclass(frozen=True)
class Source:
    """One vessel, file or machine of a fleet."""

    failures: int
    expected: float | None  # failures, if all were alike
    exposure: float


@dataclass(frozen=True)
class Fleet(Significance):
    """A test of whether the pooled sources differ."""

    method: str = ""
    sources: Mapping[str, Source] = field(default_factory=dict)


@dataclass(frozen=True)
class PowerLaw:
    """A repairable machine is expected to have failed (t / scale) ** shape times by age t."""

    shape: float
    scale: float
    standard_errors: Mapping[str, float]
    bounds: Mapping[str, Bounded]
    log_likelihood: float
    oldest: float  # the greatest age watched
    time_between_failures: float  # the mean, at that age


@dataclass(frozen=True)
class MeanCumulative:
    """The mean number of failures of one machine, by each age at which one failed."""

    time: Series
    at_risk: Series
    mcf: Series
    standard_error: Series | None  # it takes more than one machine
    low: Series | None
    high: Series | None
    thinned: bool


@dataclass(frozen=True)
class WearUnit:
    """One unit's present life. Times are counted from its last reading."""

    readings: int
    renewals: int  # before this life
    age: float  # at the last reading
    reading: float
    rate: Range  # of the reading, for each hour, now
    remaining: Range
    measure_in: float
    _ages: Series = field(repr=False)
    _values: Series = field(repr=False)
    _outlook: tuple[Series, ...] = field(repr=False)  # ages, then low, likeliest and high readings


@dataclass(frozen=True)
class Wear:
    """What readings of wear say."""

    limit: float
    rising: bool
    new: float  # the usual reading of a new unit
    lives: int  # past and present
    exponent: float  # wear goes as the age to this power
    measurement_error: float  # a standard deviation
    units: Mapping[str, WearUnit]
    life: Range | None  # of the next new unit
    alert: float  # the reading from which the warning time is counted
    warning_time: Range | None
    study_line: str
    _measure: str = field(repr=False)  # the column's heading
    _paths: tuple[tuple[Series, Series], ...] = field(repr=False)  # ages and readings of each life


@dataclass(frozen=True)
class GroupFit:
    """Everything found for one kind of item. What doesn't apply to its records is None."""

    failures: int
    suspensions: int
    exposure: float  # the time for which items were watched and known to work
    verdict: tuple[str, ...] = ()  # the answer, in sentences
    warnings: tuple[str, ...] = ()
    refused: str | None = None  # why it has no fit
    rate_bound: float | None = None  # one-sided upper bound on a constant failure rate
    scale_bound: float | None = None  # one-sided lower bound on the scale, for a given shape
    ageing: Ageing | None = None
    weibull_shape: Bounded | None = None  # the evidence for `ageing`
    fits: tuple[Candidate, ...] = ()  # the one to use, then the others by AICc
    not_fitted: Mapping[str, str] = field(default_factory=dict)
    p_values: str | None = None  # how they were obtained, or why there are none
    summary: Summary | None = None
    kaplan_meier: KaplanMeier | None = None
    turnbull: Turnbull | None = None
    transforms: tuple[Transform, ...] = ()
    further: float | None = None
    life_table: tuple[AtAge, ...] = ()
    fleet: Fleet | None = None
    gap_trend: Significance | None = None  # above 0 when failures come ever closer together
    machines: int | None = None
    power_law: PowerLaw | None = None
    laplace: Significance | None = None
    mil_hdbk_189: Significance | None = None
    mcf: MeanCumulative | None = None
    bayes: BayesFit | None = None
    members: Mapping[str, Member] = field(default_factory=dict)
    rank_regression: RankRegression | None = None
    kijima: tuple[Kijima, ...] = ()  # the likelier model first
    wear: Wear | None = None
    _topics: tuple[str, ...] = field(default=(), repr=False)  # of each warning
    _confidence: float = field(default=0.95, repr=False)
    _youngest: float = field(default=0.0, repr=False)  # the ages that the records span
    _oldest: float = field(default=0.0, repr=False)
    _complete: bool = field(default=False, repr=False)

    @property
    def _leading_bayes(self) -> BayesFit | None:
        """The Bayesian Weibull, if that is the life to use."""
        return self.bayes if self.bayes and self.bayes.recommended else None

    @property
    def _study_line(self) -> str:
        """The line for the life to use, if there is one."""
        lives = self.wear, self.rank_regression, self._leading_bayes, *self.fits
        lines = [each.study_line for each in lives if each]
        lines += [model.study_line for model in self.kijima[:1] if model.tells]
        return lines[0] if lines else ""


@dataclass(frozen=True)
class GroupFits:
    """Every group's findings, and what is needed to read them."""

    groups: Mapping[str, GroupFit]
    unit: str
    confidence: float
    repairable: bool

    @property
    def _is_wear(self) -> bool:
        return any(group.wear for group in self.groups.values())
