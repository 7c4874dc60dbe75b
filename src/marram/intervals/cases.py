"""Many tasks as columns of numbers, so that they are all solved at once."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from marram.distributions import PARAMETERS, Distribution, fixed
from marram.distributions.distribution import Positive
from marram.model.interval import IntervalTask

Numbers = NDArray[np.float64]
Rows = NDArray[Any]  # indices or a mask

INPUTS = (
    "defect_rate",
    "failure_rate",
    "target",
    "inspection_cost",
    "planned_cost",
    "failure_cost",
    "defect_cost",
    "inspection_takes",
    "breakdown_takes",
    "repair_takes",
    "finds",
    "false_alarms",
    "causes_failure",
    "mission",
    "wear_per_repair",
)
_WHOLE_LINE = ("normal", "logistic", "smallest_extreme", "largest_extreme")


@dataclass(frozen=True, eq=False)
class Cases:
    """Tasks of one kind, or variants of them. Each column has an entry for each case.

    A case's distribution is `stretch` times one of `family`, with the columns `threshold` and
    those named after the family's parameters.
    """

    columns: Mapping[str, Numbers]
    family: str = ""
    cut: bool = False  # part of the distribution may lie below zero
    values: tuple[float, ...] = ()  # of an empirical distribution, which the cases share

    def __len__(self) -> int:
        return len(self.columns["at_most"])

    def __getitem__(self, name: str) -> Numbers:
        return self.columns[name]

    def take(self, rows: Rows) -> "Cases":
        """Return the cases in `rows`, which may repeat."""
        return replace(self, columns={name: column[rows] for name, column in self.columns.items()})

    @cached_property
    def unstretched(self) -> Distribution:
        """The distribution, with arrays for parameters."""
        parameters: Any = self.values or tuple(self[name] for name in PARAMETERS[self.family])
        threshold: Any = self["threshold"]
        return (Positive if self.cut else Distribution)(self.family, parameters, threshold)

    def distribution(self, case: int) -> Distribution:
        """Return one case's distribution."""
        named = tuple(float(self[name][case]) for name in PARAMETERS[self.family])
        whole = Distribution(self.family, self.values or named, float(self["threshold"][case]))
        return whole.scaled(float(self["stretch"][case]))

    def sf(self, hours: Numbers) -> Numbers:
        return self.unstretched.sf(hours / self["stretch"])

    def cdf(self, hours: Numbers) -> Numbers:
        return self.unstretched.cdf(hours / self["stretch"])

    def hazard(self, hours: Numbers) -> Numbers:
        return self.unstretched.hazard(hours / self["stretch"]) / self["stretch"]

    def integrated_sf(self, hours: Numbers) -> Numbers:
        return self["stretch"] * self.unstretched.integrated_sf(hours / self["stretch"])

    def quantile(self, chance: Numbers | float) -> Numbers:
        return self["stretch"] * self.unstretched.quantile(chance)

    def mean(self) -> Numbers:
        return self["stretch"] * self.unstretched.mean()


def kind_of(task: IntervalTask) -> Hashable:
    """Return what tasks must have in common to be cases of one `Cases`."""
    return (
        task.goal,
        task.mission is None,
        bool(task.doubt),
        _form(_distribution(task)),
    )


def cases_of(tasks: Sequence[IntervalTask]) -> Cases:
    """Return tasks of one kind as columns."""
    columns = {name: [getattr(task, name) or 0.0 for task in tasks] for name in INPUTS}
    columns["at_most"] = [task.at_most or np.inf for task in tasks]
    columns["lost"] = [task.missed == "lost" for task in tasks]
    distributions = [found for task in tasks if (found := _distribution(task))]
    if distributions:
        columns["stretch"] = [1.0] * len(tasks)
        columns["threshold"] = [each.threshold for each in distributions]
        for index, name in enumerate(PARAMETERS[distributions[0].type]):
            columns[name] = [each.parameters[index] for each in distributions]
    arrays = {name: np.array(column, float) for name, column in columns.items()}
    return Cases(arrays, *_form(_distribution(tasks[0])))


def _distribution(task: IntervalTask) -> Distribution | None:
    given = task.distribution
    if given is None:
        return None
    if given.type in ("uniform", "triangular") and given.parameters[0] == given.parameters[-1]:
        return fixed(given.parameters[0] + given.threshold)
    return given.positive() if given.type == "empirical" else given


def _form(distribution: Distribution | None) -> tuple[str, bool, tuple[float, ...]]:
    if distribution is None:
        return "", False, ()
    family = distribution.type
    if family in ("fixed", "empirical"):
        return family, False, distribution.parameters if family == "empirical" else ()
    least = distribution.parameters[0] if family in ("uniform", "triangular") else 0.0
    return family, family in _WHOLE_LINE or least + distribution.threshold < 0, ()
