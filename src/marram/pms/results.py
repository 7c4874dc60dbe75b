"""What a review gives. Times are hours, and sums are in the result's currency."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal, NamedTuple

from marram.intervals.rounding import interval_text
from marram.lifedata.data import Reading
from marram.pms.model import Clock
from marram.results import Result, Table, columns
from marram.wording import counted, round_significant

Verdict = Literal["keep", "lengthen", "shorten", "no_evidence"]


@dataclass(frozen=True)
class JobVerdict:
    """One job, and what to do about its interval."""

    line: int | None
    vessel: str | None
    component: str
    job: str | None
    verdict: Verdict
    current: float | None
    recommended: float | None
    yearly_saving: float | None
    chance_of_saving: float | None
    reason: str
    title: str
    component_code: str | None
    clock: Clock
    group: str | None
    assumed: tuple[str, ...]
    breakdowns_a_year: float | None  # if it changes: now, and afterwards
    breakdowns_a_year_after: float | None
    file: str | None
    sheet: str | None

    @property
    def changes(self) -> bool:
        return self.verdict in ("lengthen", "shorten")


@dataclass(frozen=True)
class OverdueJob:
    line: int | None
    vessel: str | None
    component: str
    job: str | None
    title: str
    clock: Clock
    interval: float | None
    overdue_by: float
    protected: bool

    @property
    def lateness(self) -> str:
        if self.clock == "running":
            return f"{self.overdue_by:,.0f} h"
        return counted(round(self.overdue_by / 24), "day")


@dataclass(frozen=True)
class UncoveredMachine:
    """A machine with breakdowns of what no job renews."""

    vessel: str | None
    component: str
    breakdowns: int
    yearly_cost: float | None
    other_jobs: int
    commonest: str


@dataclass(frozen=True)
class SisterGroup:
    """The evidence on one part of one kind of machine."""

    name: str
    machines: tuple[str, ...]
    vessels: int
    clock: Clock
    interval: float | None
    breakdowns: int
    suspensions: int
    service: float
    oldest: float
    shape: float | None
    scale: float | None
    restarts: bool
    planned_cost: float | None
    breakdown_cost: float | None
    repair_takes: float | None
    assumed: tuple[str, ...]


class Change(NamedTuple):
    """One change, made to a job and all its sisters."""

    jobs: Sequence[JobVerdict]
    saving: float | None


@dataclass(frozen=True, eq=False)
class ReviewResult(Result):
    """A verdict on each job of a maintenance system."""

    today: str | None
    currency: str
    yearly_saving: float | None
    jobs: tuple[JobVerdict, ...]
    unlisted_jobs: tuple[JobVerdict, ...]
    overdue: tuple[OverdueJob, ...]
    uncovered: tuple[UncoveredMachine, ...]
    groups: tuple[SisterGroup, ...]
    assumptions: tuple[str, ...]
    readings: tuple[Reading, ...]
    warnings: tuple[str, ...]
    _evidence: Any = field(repr=False)  # a `review.Evidence`, for the workbook and the study
    _inputs: tuple[str, ...] = ()

    @cached_property
    def _changes(self) -> list[Change]:
        """The changes, the one that is worth most first."""
        alike: dict[object, list[JobVerdict]] = {}
        for job in self.jobs or self.unlisted_jobs:
            if job.changes:
                alike.setdefault((job.group, job.current, job.recommended), []).append(job)
        found = [
            Change(jobs, sum(job.yearly_saving or 0.0 for job in jobs) or None)
            for jobs in alike.values()
        ]
        return sorted(found, key=lambda change: (-(change.saving or 0), -len(change.jobs)))

    def _tables(self) -> Mapping[str, Table]:
        return {
            "jobs": _job_table("Jobs", self.jobs, self.currency),
            "unlisted_jobs": _job_table("Jobs in the history", self.unlisted_jobs, self.currency),
            "overdue": _overdue_table(self.overdue),
            "uncovered": _uncovered_table(self.uncovered, self.currency),
            "groups": _group_table(self.groups, self.currency),
        }


def in_words(hours: float | None, clock: Clock) -> str:
    """Write an interval as its job list would."""
    return interval_text(hours, clock == "running") if hours else ""


def in_cell(hours: float | None, clock: Clock) -> str:
    return in_words(hours, clock).replace(" ", "\xa0")  # so that a narrow column can't part them


def yearly(heading: str, currency: str) -> tuple[str, Literal["money"]]:
    return f"{heading} ({currency} a year)" if currency else f"{heading} a year", "money"


def counts(jobs: Sequence[JobVerdict]) -> Counter[str]:
    return Counter(job.verdict for job in jobs)


def _job_table(title: str, jobs: Sequence[JobVerdict], currency: str) -> Table:
    heads = columns("Line", "Vessel", "Component", "Job", "Title", "Verdict", "Clock")
    heads += columns("Current (h)", "Recommended (h)", kind="hours")
    heads += columns(yearly("Saving", currency), ("Chance of saving", "share"), "Reason")
    rows = [
        (j.line, j.vessel, j.component, j.job, j.title, j.verdict.replace("_", " "), j.clock,
         j.current, j.recommended, j.yearly_saving, j.chance_of_saving, j.reason)
        for j in jobs
    ]  # fmt: skip
    return Table(title, heads, rows)


def _overdue_table(overdue: Sequence[OverdueJob]) -> Table:
    heads = columns("Vessel", "Component", "Job", "Interval", "Overdue by", "Class or critical")
    rows = [
        (
            j.vessel,
            j.component,
            j.title,
            in_cell(j.interval, j.clock),
            j.lateness,
            "yes" * j.protected,
        )
        for j in overdue
    ]
    return Table("Overdue", heads, rows)


def _uncovered_table(machines: Sequence[UncoveredMachine], currency: str) -> Table:
    heads = columns("Vessel", "Component", ("Breakdowns", "count"), yearly("Cost", currency))
    heads += columns(("Other jobs", "count"), "Most often")
    rows = [
        (
            m.vessel,
            m.component,
            m.breakdowns,
            m.yearly_cost and round_significant(m.yearly_cost),
            m.other_jobs,
            m.commonest,
        )
        for m in machines
    ]
    return Table("Breakdowns with no job against them", heads, rows)


def _group_table(groups: Sequence[SisterGroup], currency: str) -> Table:
    unit = f" ({currency})" if currency else ""
    heads = columns("Group", "Interval")
    heads += columns("Machines", "Breakdowns", "Other lives", kind="count")
    heads += columns(("Shape", "number"), ("Scale (h)", "hours"))
    heads += columns(f"Planned job{unit}", f"Breakdown{unit}", kind="money") + columns("Assumed")
    rows = []
    for g in groups:
        figures = g.shape, g.scale, g.planned_cost, g.breakdown_cost
        rounded = (figure and round_significant(figure) for figure in figures)
        lives = len(g.machines), g.breakdowns, g.suspensions
        rows.append((g.name, in_cell(g.interval, g.clock), *lives, *rounded, "; ".join(g.assumed)))
    return Table("Sisters and their evidence", heads, rows)
