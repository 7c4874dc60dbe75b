"""A planned maintenance system as its exports show it: machines, their jobs, and what happened.

A moment is in seconds since 1970. What isn't known is NaN.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from marram.errors import NOWHERE, Place
from marram.lifedata.data import Reading
from marram.model.interval import Original

Clock = Literal["running", "calendar"]
Work = Literal["renew", "inspect", "test", "survey", "other"]

HOUR = 3600.0
DAY = 24 * HOUR
MARKED_CRITICAL = "the machine is marked as critical"


class Record(NamedTuple):
    """One job that was done, or one breakdown."""

    moment: float
    hours: float = math.nan  # on the machine's counter, made to run on through resets
    cost: float = math.nan
    man_hours: float = math.nan
    takes: float = math.nan
    downtime: float = math.nan
    found_defect: bool | None = None
    text: str = ""

    def with_line(self, other: "Record") -> "Record":
        """Return the record together with another row about the same job."""

        def both(how: Callable[[list[float]], float], *figures: float) -> float:
            known = [figure for figure in figures if not math.isnan(figure)]
            return how(known) if known else math.nan

        return self._replace(
            cost=both(sum, self.cost, other.cost),
            man_hours=both(sum, self.man_hours, other.man_hours),
            takes=both(max, self.takes, other.takes),
            downtime=both(max, self.downtime, other.downtime),
            found_defect=other.found_defect or self.found_defect,
            text=self.text if other.text in self.text else f"{self.text}; {other.text}",
        )


@dataclass(eq=False)
class Machine:
    vessel: str
    code: str
    name: str
    kind: str  # which its sisters share
    family: str  # such as "pump": the machines that it may borrow from
    critical: str = ""  # why it is taken to be
    present_counter: float = math.nan
    readings: list[tuple[float, float]] = field(default_factory=list)  # moment, `Record.hours`
    counter_offset: float = 0.0  # `Record.hours`, less what today's meter would have shown
    watched: tuple[float, float] | None = None  # while its vessel's breakdowns were recorded
    jobs: list["Job"] = field(default_factory=list)
    breakdowns: list[Record] = field(default_factory=list)
    uncovered: list[Record] = field(default_factory=list)  # those of no job's part


@dataclass(eq=False)
class Job:
    """A row of the job list; or, where there is no list, a renewal that the history repeats."""

    machine: Machine
    title: str
    work: Work
    part: str = ""  # nothing for the whole machine
    number: str = ""
    place: Place = NOWHERE
    running: float | None = None  # the interval; with both, whichever comes first
    calendar: float | None = None
    written: str = ""  # the interval as the list has it
    required: str = ""  # why class or the law is taken to require it
    last_done: float = math.nan
    last_counter: float = math.nan
    due: float = math.nan
    due_counter: float = math.nan
    since_counter: float = math.nan
    is_active: bool = True
    estimate: Record = Record(math.nan)  # noqa: RUF009  # the list's own cost and hours
    done: list[Record] = field(default_factory=list)
    overhauls: list[Record] = field(default_factory=list)  # greater jobs, which renew its part too
    breakdowns: list[Record] = field(default_factory=list)
    unclear: list[Record] = field(default_factory=list)  # breakdowns that may be of its part
    gives_way_to: "Job | None" = None  # a more frequent job on the same part, which has its lives

    @property
    def is_listed(self) -> bool:
        return self.place.line is not None


class ListedTable(NamedTuple):
    """A table of the job list, as the workbook of results needs it."""

    place: Place
    original: Original
    headings: Sequence[str]
    rows: dict[int, list[str | float]]  # by line
    interval_columns: Sequence[int]
    unit_column: int | None


@dataclass(frozen=True, eq=False)
class MaintenanceSystem:
    """Everything read for one review."""

    machines: Sequence[Machine]
    jobs: Sequence[Job]  # those of the list in its order, and then the others
    today: float
    currency: str
    has_history: bool
    marks_protected: bool  # the list has a column for class or criticality
    tables: Sequence[ListedTable]
    readings: Sequence[Reading]
    warnings: tuple[str, ...]
