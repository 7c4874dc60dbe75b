"""The result of analysing life data."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from os import PathLike
from typing import Literal

from marram.lifedata.data import Reading
from marram.lifedata.figures import (
    AtAge,
    Bounded,
    Candidate,
    Fleet,
    KaplanMeier,
    MeanCumulative,
    PowerLaw,
    Significance,
    Summary,
    Transform,
    Turnbull,
)
from marram.results import Result, Table

Ageing = Literal["wears_out", "early_failures", "not_shown", "assumed"]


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
    _confidence: float = field(default=0.95, repr=False)
    _youngest: float = field(default=0.0, repr=False)  # the ages that the records span
    _oldest: float = field(default=0.0, repr=False)
    _complete: bool = field(default=False, repr=False)


@dataclass(frozen=True)
class FitResult(Result):
    """Life distributions, or the trends of repairable machines, by group."""

    groups: Mapping[str, GroupFit]
    unit: str
    confidence: float
    repairable: bool
    readings: tuple[Reading, ...] = ()
    warnings: tuple[str, ...] = ()
    _inputs: tuple[str | PathLike[str], ...] = field(default=(), repr=False, compare=False)
    _table_asked: bool = field(default=False, repr=False)  # so the summary shows it too

    def _tables(self) -> Mapping[str, Table]:
        from marram.lifedata.tables import result_tables

        return result_tables(self)
