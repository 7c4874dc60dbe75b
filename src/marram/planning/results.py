"""What the optimiser returns. Times are hours, and costs are for the length of the horizon."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from marram.model import Study
from marram.results import Cell, Estimate, Result, Table, columns
from marram.simulation.results import Difference, LongRun, RunResult
from marram.simulation.uncertainty_results import Saving
from marram.wording import quoted


@dataclass(frozen=True)
class Change:
    """One thing to change, and what the plan would lose without it."""

    path: tuple[str, ...]  # the keys, from the top of the study
    current: Any  # as a study writes it; None if the key isn't given
    best: Any
    # The plan less the same plan without this change. None if that wasn't or can't be run.
    difference: Difference | None
    saving: Saving | None = None  # if it alters the work on a fitted life
    # Likewise without any change to its part's stocks, where a fleet's plan makes several.
    together: Difference | None = None


Cause = Literal[
    "critical", "keep", "function", "free_failure", "free_wait", "at_most", "records", "doubt"
]
LIMITS = ("at_most", "records")  # causes that stop an interval somewhere past the present one
REASONS: dict[Cause, str] = {
    "critical": "the study marks {} as critical",
    "keep": "the study says to keep {}",
    "function": "the study puts no price or floor on {}",
    "free_failure": "the study puts no cost on a failure of {}",
    "free_wait": "the study puts no price on waiting for {}",
    "at_most": "the limit on {} needs room for the job to wait",
    "records": "the records of {} can support no longer interval",
    "doubt": "the records of {} can't show that a change would save",
}


@dataclass(frozen=True)
class Held:
    """A decision that the search wasn't free to ease."""

    path: tuple[str, ...]
    cause: Cause
    reason: str
    _subject: str = field(repr=False)
    saving: Saving | None = None  # of the change that was too unsure

    @classmethod
    def of(cls, cause: Cause, subject: str) -> "Held":
        """Return a hold for some function, component, part or task, with its path still to give."""
        return cls((), cause, REASONS[cause].format(quoted(subject)), subject)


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
    long_run: LongRun


@dataclass(frozen=True)
class StockPoint:
    """The recommended plan with other stocks: about the best that so much money can buy."""

    plan: Mapping[str, Any]
    value: float  # the money tied up, aboard and ashore
    downtime: Estimate  # of all the vessels
    cost: Estimate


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
    require: Mapping[str, Any]
    feasible: bool  # whether `best` meets `require`; if not, it is the nearest plan found
    best: RunResult
    current: RunResult
    difference: Difference  # best less current
    rejected: Rejected | None
    changes: tuple[Change, ...]
    held: tuple[Held, ...]
    frontier: tuple[FrontierPoint, ...]  # the cheapest first
    decisions: tuple[DecisionCurve, ...]
    seed: int
    effort: float
    plans_tried: int
    histories: int  # of each plan in the confirmation
    interrupted: bool
    checksum: str
    warnings: tuple[str, ...]
    saving: Saving | None  # of the whole plan, if it bears on a fitted life
    _study: Study = field(repr=False)
    _decisions: int = field(repr=False)
    _sails_on: bool = field(repr=False)  # whether the long run is other than the horizon
    stock_curve: tuple[StockPoint, ...] = ()  # of a fleet; the least money first

    def __repr__(self) -> str:
        return f"<OptimizeResult {self.name!r}: {len(self.changes)} changes>"

    def _tables(self) -> Mapping[str, Table]:
        figures = columns(("cost", "money"), ("availability", "share"))
        plans = {"Current plan": self.current, "Recommended plan": self.best}
        heads = columns(("value", "money"), ("downtime", "hours"), ("cost", "money"))
        stocks: list[list[Cell]] = [[p.value, p.downtime, p.cost] for p in self.stock_curve]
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
            **({"stock_curve": Table("Stock curve", heads, stocks)} if stocks else {}),
        }


def _both(difference: Difference | None) -> list[Estimate | None]:
    return [difference.total, difference.availability] if difference else [None, None]
