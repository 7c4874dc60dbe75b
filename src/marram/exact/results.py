"""What exact analysis finds. Times are hours, and rates are per hour."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from marram.exact import tables
from marram.exact.result_types import (
    Background,
    Curves,
    CutSet,
    Diagnosis,
    Importance,
    MarkovSolution,
    SystemLife,
    WithRepair,
    YearlyBudget,
)
from marram.results import Heading, Result, Table


@dataclass(frozen=True, repr=False)
class AnalysisResult(Result):
    """The exact analysis of a study or an Open-PSA model.

    For a study, all but `with_repair`, `markov` and `budget` is without repair. The fields from
    `probability` to `conditional_reliability` have an entry for each of `times`. Cut sets,
    importance and diagnosis are at the last of them.
    """

    name: str
    top: str | None
    times: tuple[float, ...]
    probability: tuple[float, ...] = ()
    reliability: tuple[float, ...] = ()
    density: tuple[float, ...] = ()
    hazard: tuple[float, ...] = ()
    conditional_reliability: tuple[float, ...] = ()  # given survival to the next earlier time
    mttf: float | None = None  # infinite if the system may never fail
    formula: str | None = None
    system_life: SystemLife | None = None
    single_points: tuple[str, ...] = ()
    minimal_cut_sets: int | None = None
    cut_sets: tuple[CutSet, ...] = ()
    importance: Mapping[str, Importance] = field(default_factory=dict)
    diagnosis: Diagnosis | None = None
    with_repair: WithRepair | None = None
    curves: Curves | None = None
    markov: Mapping[str, MarkovSolution] = field(default_factory=dict)
    budget: YearlyBudget | None = None
    assumptions: tuple[str, ...] = ()
    approximations: tuple[str, ...] = ()
    left_out: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    _background: Background = field(default_factory=Background, compare=False)

    def __repr__(self) -> str:
        return f"<AnalysisResult {self.name!r}: probability {list(self.probability)}>"

    def _tables(self) -> Mapping[str, Table]:
        found = {}
        labels, is_study = self._background.labels, self._background.is_study
        if self.probability:
            part = "Component" if is_study else "Event"
            first = "Without repair" if is_study else "Chance of being down"
            repaired = self.with_repair.diagnosis if self.with_repair else None
            views = {first: self.diagnosis, "With repair": repaired}
            found["times"] = self._times_table()
            found["cut_sets"] = tables.cut_set_table(self.cut_sets, labels)
            found["importance"] = tables.importance_table(self.importance, labels, part)
            found["diagnosis"] = tables.diagnosis_table(views, labels, part)
        if self.budget:
            found["budget"] = tables.budget_table(self.budget, labels)
            found["what_if"] = tables.what_if_table(self.budget)
        for name, solution in self.markov.items():
            found[f"markov.{name}"] = tables.markov_table(name, solution, self.times)
        return found

    def _times_table(self) -> Table:
        time: Heading = ("Time (h)", "hours")
        if not self._background.is_study:
            chance: Heading = ("Probability", "probability")
            return Table.of_series("Over time", {time: self.times, chance: self.probability})
        series: dict[Heading, tuple[float, ...]] = {
            time: self.times,
            ("Failed by then", "probability"): self.probability,
            ("Reliability", "probability"): self.reliability,
            "Density (per h)": self.density,
            "Hazard (per h)": self.hazard,
        }
        note = ""
        if len(self.times) > 1:
            series["Conditional", "probability"] = self.conditional_reliability
            note = "Conditional: the reliability of a system that lasted to the next earlier time."
        return Table.of_series("Over time", series, note)
