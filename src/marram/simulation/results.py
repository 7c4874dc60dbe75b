"""What a simulation returns. Times are hours, shares are 0 to 1, and figures are per history."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from marram.model import Study
from marram.results import Estimate, Result, Table, columns
from marram.simulation.costly_events import EventKey
from marram.simulation.metric import Pool
from marram.simulation.uncertainty_results import Doubt, FittedInput, Uncertainty

Numbers = tuple[float, ...]


@dataclass(frozen=True)
class DowntimeSplit:
    """What the system was waiting for while it was down. The parts sum to its downtime."""

    work: Estimate
    parts: Estimate
    crew: Estimate  # queues, call-outs, and pauses in the work
    discovery: Estimate  # of hidden failures
    port: Estimate  # a phase in which the repair may start


@dataclass(frozen=True)
class SystemFigures:
    """How the whole system did."""

    availability: Estimate
    reliability: Estimate
    downtime: Estimate
    failures: Estimate
    outages: Estimate
    # None unless every history failed; the bound counts the others as failing at the horizon.
    mean_time_to_first_failure: Estimate | None
    mean_time_to_first_failure_at_least: float
    # Needed time up per system failure. None if no failure was seen; the bound is at 97.5%.
    mean_time_between_failures: Estimate | None
    mean_time_between_failures_at_least: float
    downtime_percentiles: Mapping[str, float]  # p5, p10, p25, p50, p75, p90, p95, p99
    downtime_split: DowntimeSplit


@dataclass(frozen=True)
class ModeFigures:
    """How often one mode failed, and how often it was caught first."""

    failures: Estimate
    defects_found: Estimate
    defects_missed: Estimate  # became failures without having been found


@dataclass(frozen=True)
class ComponentFigures:
    """One component's own figures, and its share of the system's trouble."""

    availability: Estimate
    downtime: Estimate
    failed_time: Estimate  # the part of its downtime with a failed mode, hidden or known
    running: Estimate
    failures: Estimate
    defects_found: Estimate
    fci: Estimate
    deci: Estimate
    dtci: Estimate
    cost: Estimate  # labour, fixed costs and parts of the jobs on it
    modes: Mapping[str, ModeFigures]


@dataclass(frozen=True)
class TaskFigures:
    """Occurrences of a task, summed over its components."""

    done: Estimate
    overdue: Estimate
    done_by_year: Numbers
    done_by_phase: Mapping[str, float]
    _delayed: float = field(default=0.0, repr=False)  # occurrences that had to wait
    _delay: float = field(default=0.0, repr=False)  # the hours of those


@dataclass(frozen=True)
class PartFigures:
    """Demand for a part, and how well the stock met it."""

    used: Estimate
    waits: Estimate
    stock_out: Estimate  # chance of at least one wait
    # By the cost of holding against that of waiting, and below the present stock only where the
    # run shows that to be safe. None if it is always at hand or was never needed.
    suggested_stock: int | None
    used_by_year: Numbers
    shortage: Estimate  # the hours in which some job lacked it
    downtime: Estimate  # of the system, while a repair waited for it


@dataclass(frozen=True)
class ShoreFigures:
    """Demand on a fleet's shore store for one part."""

    sent: Estimate
    waits: Estimate  # units that were ordered while it had none
    waited: Estimate  # the hours of those, in all
    suggested_stock: int  # together with the part's own, which is for each vessel


@dataclass(frozen=True)
class CrewFigures:
    """Paid work by one crew."""

    man_hours: Estimate
    man_hours_by_year: Numbers


@dataclass(frozen=True)
class FunctionFigures:
    """A watched function, over the whole horizon."""

    availability: Estimate
    downtime: Estimate
    delivered: Estimate | None = None  # the share of its demand that was met, if it has one


@dataclass(frozen=True)
class PhaseFigures:
    """How the system did in one phase of the voyage."""

    time: Estimate
    availability: Estimate | None  # None where the system isn't needed or the phase never came
    downtime: Estimate
    failures: Estimate
    passages: Estimate  # times that the phase was completed
    passage_reliability: Estimate | None  # share of those with no system failure


@dataclass(frozen=True)
class VoyageFigures:
    """Delays that come from being a ship."""

    # The system was down as a phase alongside gave way to one under way. A phase is alongside if
    # its `system` is `none`, or has fewer components than the study's own.
    late_departures: Estimate
    late_hours: Estimate
    waiting_for_port: Estimate  # hours that repairs waited for their phase, summed over repairs
    delay: Estimate  # hours by which phases were lengthened, adrift or at reduced speed
    tows: Estimate


@dataclass(frozen=True)
class CostFigures:
    """Costs over the horizon, discounted if the study says so."""

    inspection: Estimate
    maintenance: Estimate
    parts: Estimate
    holding: Estimate
    crew: Estimate
    off_hire: Estimate
    per_failure: Estimate
    risk: Estimate
    total: Estimate


@dataclass(frozen=True)
class Curves:
    """The system over time."""

    time: Numbers
    availability: Numbers  # at that time, among the histories that need the system then
    mean_availability: Numbers  # from the start to that time
    reliability: Numbers


@dataclass(frozen=True)
class LongRun:
    """Figures that allow for the condition in which a plan leaves the ship at the horizon."""

    total: Estimate  # the cost of an average stretch as long as the horizon
    availability: Estimate


@dataclass(frozen=True)
class Difference:
    """One plan less another, history by history."""

    total: Estimate
    availability: Estimate
    cash: Estimate | None = None  # `total` without the wages of the ship's own crews
    long_run: LongRun | None = None  # None only in a sensitivity


@dataclass(frozen=True)
class RareEvent:
    """A costly event that plain histories meet too seldom to price."""

    event: str  # in words
    count: Estimate  # 0 if it never occurred
    price: float  # of one, roughly and on the high side
    forced: bool  # whether it was estimated by forcing its causes


@dataclass(frozen=True)
class Blame:
    """The shares of identical components, together."""

    fci: Estimate
    deci: Estimate
    dtci: Estimate


@dataclass(frozen=True)
class Swing:
    """The base plan with one input lowered and raised, less the base plan itself."""

    name: str
    path: tuple[str, ...]  # its keys; of the first component, where several share it
    lower: Difference
    higher: Difference
    histories: int


@dataclass(frozen=True)
class Sensitivity:
    """One input at a time, moved by `step` of itself."""

    step: float
    inputs: tuple[Swing, ...]  # the widest first: by total cost, or availability with no costs


@dataclass(frozen=True)
class PlanFigures:
    """Everything found about one plan."""

    system: SystemFigures
    components: Mapping[str, ComponentFigures]
    tasks: Mapping[str, TaskFigures]
    parts: Mapping[str, PartFigures]
    crews: Mapping[str, CrewFigures]
    functions: Mapping[str, FunctionFigures]
    phases: Mapping[str, PhaseFigures]
    voyage: VoyageFigures | None  # None without phases
    cost: CostFigures
    cost_percentiles: Mapping[str, float]  # of the total
    # Where each entry of a `by_year` list ends, in hours. The last may be short, and beyond a
    # horizon of 100 years each spans several.
    year_ends: Numbers
    cost_by_year: Mapping[str, Numbers]  # by kind, as in `cost`
    curves: Curves
    breakdowns: Estimate  # failures of all components, whether or not the system stopped
    own_labour: Estimate  # the part of the total cost that is wages of the ship's own crews
    rare_events: tuple[RareEvent, ...]  # those forced, and those never seen that could matter
    long_run: LongRun | None  # None without another plan to compare
    vessels: Mapping[str, "PlanFigures"]  # of a fleet, whose own figures are then totals
    ashore: Mapping[str, ShoreFigures]
    _pools: Mapping[str, Pool] = field(repr=False)  # each stocked part of a fleet
    _copies: Mapping[tuple[str, ...], Blame] = field(repr=False)
    _events: int = field(repr=False)
    _forced: tuple[EventKey, ...] = field(repr=False)
    _study: Study = field(repr=False)
    _cost_quantiles: Numbers = field(repr=False)  # at 0.5%, 1.5%, ... 99.5%


@dataclass(frozen=True)
class AlternativeFigures(PlanFigures):
    """An alternative, and how it differs from the base plan."""

    difference: Difference


@dataclass(frozen=True)
class Cheapest:
    """The plan with the least cost. A name of None is the base plan."""

    plan: str | None
    runner_up: str | None
    lead: Estimate  # the runner-up's cost less this one's, history by history
    beyond_noise: bool  # at 95%, allowing for the number of plans compared


@dataclass(frozen=True)
class RunResult(PlanFigures, Result):
    """A simulated study: the base plan's figures, and each alternative's."""

    name: str
    horizon: float
    histories: int
    seed: int
    events: int  # handled by the engine, in all histories of the base plan
    checksum: str
    alternatives: Mapping[str, AlternativeFigures]
    cheapest: Cheapest | None  # None without alternatives or without costs
    warnings: tuple[str, ...]
    sensitivity: Sensitivity | None = None  # each only if it was asked for
    uncertainty: Uncertainty | None = None
    recommended: Cheapest | None = None  # as `cheapest`, by the cost in the long run
    doubt: Doubt | None = None  # if plans differ on a fitted life
    fitted_lives: tuple[FittedInput, ...] = ()
    start: str | None = None  # the date of hour 0
    _followed: float | None = field(default=None, repr=False)  # hours, for the long run

    def __repr__(self) -> str:
        return f"<RunResult {self.name!r}: availability {self.system.availability.value:.6g}>"

    def _tables(self) -> Mapping[str, Table]:
        plans: dict[str, PlanFigures] = {"Base plan": self}
        for name, alternative in self.alternatives.items():
            plans[name if name not in plans else f"{name} (alternative)"] = alternative
        system = ("availability", "reliability", "downtime", "failures", "outages")
        vessels = {name: vessel.system for name, vessel in self.vessels.items()}
        own = ("availability", "downtime", "running", "failures", "fci", "deci", "dtci", "cost")
        return {
            "system": _table("System", "plan", {n: p.system for n, p in plans.items()}, system),
            "cost": _table(
                "Cost", "plan", {n: p.cost for n, p in plans.items()}, tuple(vars(self.cost))
            ),
            "components": _table("Components", "component", self.components, own),
            "tasks": _table("Tasks", "task", self.tasks, ("done", "overdue")),
            "parts": _table("Parts", "part", self.parts, ("used", "waits", "suggested_stock")),
            **({"vessels": _table("Vessels", "vessel", vessels, system)} if vessels else {}),
            "curves": Table.of_series("Curves", dict(vars(self.curves).items())),
        }


def long_run_of(figures: PlanFigures | Difference) -> LongRun:
    """Return the figures that plans are judged by. With no long run, those are the horizon's."""
    if isinstance(figures, Difference):
        return figures.long_run or LongRun(figures.total, figures.availability)
    return figures.long_run or LongRun(figures.cost.total, figures.system.availability)


def _table(title: str, key: str, entries: Mapping[str, object], names: tuple[str, ...]) -> Table:
    rows = [[id, *(getattr(entry, name) for name in names)] for id, entry in entries.items()]
    return Table(title, columns((key, "text"), *names, kind="number"), rows)


@dataclass(frozen=True)
class TraceEvent:
    """One line of a history's trace.

    | event | subject | detail |
    |---|---|---|
    | `component_down`, `component_up` | component | |
    | `defect`, `defect_found`, `failure`, `hidden_failure`, `failure_found` | component | mode |
    | `repair_starts`, `repair_ends`, also after `early_`, `permanent_` | component | mode |
    | `task_due`, `task_starts`, `task_ends`, `task_cancelled` | component | task |
    | `task_interrupted`, `task_resumes` | component | task |
    | `on_duty`, `off_duty` | component | |
    | `part_ordered`, `part_sent`, `part_arrives`, `part_used` | part | quantity |
    | `shock`, `phase` | shock or phase | |
    | `outage_starts`, `system_failure`, `outage_ends`, `tow` | | |
    """

    time: float
    event: str
    subject: str
    detail: str
    date: str | None = None  # as 2027-03-01 14:30, if the study has a start
    vessel: str | None = None  # in a fleet
