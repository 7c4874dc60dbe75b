"""What the optimiser returns. Times are hours, and costs are over the horizon."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from marram.model import Study
from marram.results import Estimate, Result, Table, columns
from marram.simulation.results import Difference, RunResult


@dataclass(frozen=True)
class Change:
    """One thing to change, and what the plan would lose without it."""

    path: tuple[str, ...]  # the keys, from the top of the study
    current: Any  # as a study writes it; None if the key isn't given
    best: Any
    # The plan less the same plan without this change. None if that wasn't or can't be run.
    difference: Difference | None


@dataclass(frozen=True)
class CurvePoint:
    """The recommended plan with another choice for one decision, less that plan itself."""

    choice: Any
    number: float | None  # the choice as a figure; None for `never` and for what isn't a figure
    difference: Difference


@dataclass(frozen=True)
class DecisionCurve:
    """How the cost goes with one decision, while the others stay as recommended."""

    path: tuple[str, ...]
    current: Any
    best: Any
    points: tuple[CurvePoint, ...]


@dataclass(frozen=True)
class FrontierPoint:
    """A plan that no other one tried beats in both cost and availability."""

    plan: Mapping[str, Any]
    cost: Estimate
    availability: Estimate


@dataclass(frozen=True)
class Rejected:
    """The search's winner, where it didn't prove better than the current plan."""

    plan: Mapping[str, Any]
    difference: Difference


@dataclass(frozen=True)
class OptimizeResult(Result):
    """The recommended plan, confirmed on random numbers that the search never met."""

    name: str
    plan: Mapping[str, Any]  # shaped like an alternative; empty to keep the current plan
    goal: Literal["cost", "availability"]  # availability, in a study with no costs
    require: Mapping[str, float]
    feasible: bool  # whether `best` meets `require`; if not, it is the nearest plan found
    best: RunResult
    current: RunResult
    difference: Difference  # best less current
    rejected: Rejected | None
    changes: tuple[Change, ...]
    frontier: tuple[FrontierPoint, ...]  # the cheapest first
    decisions: tuple[DecisionCurve, ...]
    seed: int
    effort: float
    plans_tried: int
    histories: int  # of each plan in the confirmation
    interrupted: bool
    checksum: str
    warnings: tuple[str, ...]
    _study: Study = field(repr=False)
    _decisions: int = field(repr=False)

    def __repr__(self) -> str:
        return f"<OptimizeResult {self.name!r}: {len(self.changes)} changes>"

    def _tables(self) -> Mapping[str, Table]:
        figures = columns(("cost", "money"), ("availability", "share"))
        plans = {"Current plan": self.current, "Recommended plan": self.best}
        return {
            "changes": Table(
                "Changes",
                columns("key", "current", "best", *figures),
                [
                    [".".join(c.path), str(c.current), str(c.best), *_both(c.difference)]
                    for c in self.changes
                ],
            ),
            "plans": Table(
                "Plans",
                columns("plan", *figures),
                [[name, p.cost.total, p.system.availability] for name, p in plans.items()],
            ),
            "frontier": Table(
                "Frontier", figures, [[p.cost, p.availability] for p in self.frontier]
            ),
        }


def _both(difference: Difference | None) -> list[Estimate | None]:
    return [difference.total, difference.availability] if difference else [None, None]
