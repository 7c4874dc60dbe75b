"""What a due list gives. Dates are written 2027-03-01, and times are hours."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from marram.model import Study
from marram.results import Cell, Estimate, Result, Table, columns

Verdict = Literal["forbidden", "cant_tell", "costs", "saves", "no_difference"]


@dataclass(frozen=True)
class DueJob:
    """One occurrence of a task on one component; of one due oftener than weekly, the first."""

    task: str
    component: str
    date: str  # the median date on which it falls due
    earliest: str  # with `latest`, the range that holds it 8 times in 10
    latest: str | None  # None if that is long after the period
    starts: str | None  # the median, once it has its phase and people; None likewise
    overdue: bool
    assumed: bool  # the study doesn't say when it was last done
    dock: str | None  # the docking that it is for
    window_closes: str | None
    waits_past_limit: bool  # its phase comes only after its `at_most`, or its window has closed
    times: int  # in the period: 1, unless it stands for them all
    man_hours: float  # of one
    cost: float  # of one, without the wages of the ship's own people
    _number: int = field(repr=False)  # among its task's on its component, from 0
    _is_round: bool = field(repr=False)
    vessel: str | None = None  # of a fleet, here and below


@dataclass(frozen=True)
class Overdue:
    task: str
    component: str
    clock: Literal["running", "calendar"]
    overdue_by: float
    past_limit: bool  # beyond its `at_most` too
    estimated: bool  # the study gives its last time on the other clock only
    vessel: str | None = None


@dataclass(frozen=True)
class Docking:
    phase: str
    date: str
    in_period: bool
    overdue_by: float  # at the start
    vessel: str | None = None


@dataclass(frozen=True)
class Order:
    part: str
    quantity: int
    order_by: str
    needed_by: str | None  # None if it only fills the stock again
    late_by: float  # how much too late it may come, even if it is ordered at the start
    cost: float
    tasks: tuple[str, ...]
    vessel: str | None = None  # in a fleet, None is the shore store
    from_store: bool = False  # so it costs only its transfer


@dataclass(frozen=True)
class CrewMonth:
    """Man-hours in one month, or in the part of it that the period covers."""

    crew: str | None  # None for the jobs that name none
    month: str  # 2027-03
    planned: float
    repairs: float  # on average
    available: float | None  # None without a `size`
    vessel: str | None = None  # in a fleet, None for a shared crew

    @property
    def is_short(self) -> bool:
        return self.available is not None and self.planned + self.repairs > self.available


@dataclass(frozen=True)
class BudgetMonth:
    """Cash for one month, undiscounted, without off-hire or the ship's own wages."""

    month: str
    orders: float
    work: float  # planned jobs, less the parts that are ordered or in stock
    repairs: float  # on average
    total: float


@dataclass(frozen=True)
class Outcome:
    """A plan with a deferral, or without."""

    chance_of_failure: Estimate  # of a mode that the task covers, from the start to `until`
    failed_time: float  # of its components, likewise
    cost: Estimate  # of its components and those that back them up, over `cost_period`


@dataclass(frozen=True)
class Deferral:
    """What putting off a task's next occurrence would do."""

    task: str
    components: tuple[str, ...]
    duration: float
    clock: Literal["running", "calendar"]  # of `duration`
    due: str
    overdue: bool  # already, so the deferral counts from the start
    until: str  # by when it is done if deferred, 9 times in 10
    forbidden: bool
    limit: str | None  # in words, if it is forbidden
    verdict: Verdict
    without_deferral: Outcome
    with_deferral: Outcome
    extra_cost: Estimate  # in the long run, so later occurrences move too
    cost_period: float
    chance_of_saving: float | None  # if the lives are fitted to records
    cautions: tuple[str, ...]  # why the figures can't settle it
    vessel: str | None = None


@dataclass(frozen=True)
class DueResult(Result):
    """What falls due in a period, and what that needs."""

    name: str
    start: str
    until: str
    within: float
    currency: str
    jobs: tuple[DueJob, ...]
    overdue: tuple[Overdue, ...]
    dockings: tuple[Docking, ...]
    orders: tuple[Order, ...]
    man_hours: tuple[CrewMonth, ...]
    budget: tuple[BudgetMonth, ...]
    deferrals: tuple[Deferral, ...]
    histories: int
    seed: int
    checksum: str
    warnings: tuple[str, ...]
    _study: Study = field(repr=False)

    def __repr__(self) -> str:
        return (
            f"<DueResult {self.name!r}: {len(self.jobs):,} jobs from {self.start} to {self.until}>"
        )

    def _tables(self) -> Mapping[str, Table]:
        sections = {
            "jobs": (self.jobs, "task component date earliest latest starts overdue dock times"),
            "orders": (self.orders, "part quantity order_by needed_by cost"),
            "overdue": (self.overdue, "task component clock overdue_by past_limit estimated"),
            "man_hours": (self.man_hours, "crew month planned repairs available"),
            "budget": (self.budget, "month orders work repairs total"),
        }
        tables = {}
        for name, (entries, own) in sections.items():
            fields = own + " vessel" * (self._study.fleet is not None and name != "budget")
            rows: list[list[Cell]] = [[getattr(e, key) for key in fields.split()] for e in entries]
            tables[name] = Table(
                name.replace("_", "-").capitalize(), columns(*fields.split()), rows
            )
        return tables


def as_date(text: str | None) -> dt.date | None:
    return dt.date.fromisoformat(text) if text else None
