"""The state of one history, and what "up", "known up" and "running" mean."""

from collections import Counter
from dataclasses import dataclass, field
from math import ceil, inf

from marram.model import Job, Mode, Standby, Task

from . import structure

INSTANT = 1e-6
YEAR = 8760.0
REPAIR, EARLY_REPAIR, TASK = range(3)
KINDS = ("repair", "early_repair", "task")


class EndlessError(Exception):
    """Things of zero length follow each other for ever."""


def hours(distribution):
    if distribution is None:
        return 0.0
    assert distribution.type == "fixed", "the plain simulator takes only fixed durations"
    return distribution.parameters[0] + distribution.threshold


def happens(chance):
    assert chance in (0, 1), "the plain simulator takes only chances of 0 and 1"
    return chance == 1


@dataclass(eq=False)
class ModeState:
    component: str
    id: str
    spec: Mode
    age: float
    age_after_repair: float
    defect_age: float = inf
    failure_age: float = inf
    defective: bool = False
    found: bool = False
    failed: bool = False
    known: bool = False
    failed_at: float = -inf

    def draw(self):
        spec = self.spec
        self.defect_age = self.failure_age = inf
        if spec.life is not None:
            self.failure_age = max(hours(spec.life), self.age)
            if spec.pf_interval is not None:
                self.defect_age = self.failure_age - hours(spec.pf_interval)
        elif spec.defect is not None:
            self.defect_age = max(hours(spec.defect), self.age)
            self.failure_age = self.defect_age + hours(spec.delay_time)


@dataclass(eq=False)
class Schedule:
    """One task on one component."""

    id: str
    spec: Task
    component: str
    modes: list[ModeState]
    date: float = inf  # when it next falls due by the calendar
    reading: float = inf  # and by the component's running hours
    counted_overdue: bool = False  # its first occurrence, at the start
    reserved: int = 0  # occurrences whose parts count as needed


@dataclass(eq=False)
class Work:
    """One occurrence of a job, waiting or under way."""

    kind: int
    component: str
    job: Job
    raised: float
    parts: Counter
    mode: ModeState | None = None
    schedule: Schedule | None = None
    overdue_after: float = inf
    follows: Job | None = None  # the temporary repair, if this is the permanent one
    arrives: float = inf  # when the call-out is over
    left: float = inf  # hours of work
    interrupted: bool = False

    @property
    def event(self):
        return "permanent_repair" if self.follows else KINDS[self.kind]

    @property
    def stops(self):
        return self.schedule.spec.stops if self.kind == TASK else self.job.stops

    @property
    def name(self):
        return self.schedule.id if self.kind == TASK else self.mode.id


@dataclass(eq=False)
class Roster:
    """Who is on duty in a standby group."""

    spec: Standby
    order: list[int]
    on_duty: set[int] = field(default_factory=set)
    rotates: float = inf


def hours_since(study, date):
    return (study.start - date).days * 24.0


def age_at_start(study, name, id):
    """Worked out from what the file says, since the reader has filled in the ages it derives."""
    component = study.components[name]
    written = study.source.machines[component.copy_of or name]
    if (written.get("modes") or {}).get(id, {}).get("age") is not None:
        return component.modes[id].age
    if written.get("age") is not None:
        return component.age
    ages = []
    for task in study.tasks.values():
        if task.do == "overhaul" and task.job.restores == 1 and id in (task.modes or [id]):
            if name in task.last_counter:
                ages.append(component.counter - task.last_counter[name])
            elif name in task.last_done:
                ages.append(hours_since(study, task.last_done[name]) * component.runs)
    return min(ages, default=0.0)


class Ship:
    def __init__(self, study):
        self.study = study
        self.now = 0.0
        self.log = []
        self.tally = Counter()
        self.phase = None
        self.modes = {
            name: [
                ModeState(name, id, spec, *[age_at_start(study, name, id)] * 2)
                for id, spec in component.modes.items()
            ]
            for name, component in study.components.items()
        }
        self.running_hours = dict.fromkeys(study.components, 0.0)
        self.schedules = []
        self.waiting = []
        self.under_way = []
        self.rosters = []
        self.on_hand = {
            id: part.stock if part.stock is None or part.on_hand is None else part.on_hand
            for id, part in study.parts.items()
        }
        self.periodic = {  # when each such phase is next due
            id: max(p.every - (hours_since(study, p.last_done) if p.last_done else 0), 0)
            for id, p in study.phases.items()
            if p.every is not None
        }
        self.last_job_ended = {}  # by crew
        self.harmed = set()  # in this pass
        self.orders = []
        self.sisters = [self]  # with whom she shares crews

    def note(self, event, subject="", detail=""):
        self.log.append((self.now, event, subject, str(detail)))

    def has_come(self, time):
        return time <= self.now + INSTANT

    @property
    def years(self):
        return ceil(self.study.horizon / YEAR)

    def year_at(self, time):
        return min(max(ceil((time - INSTANT) / YEAR) - 1, 0), self.years - 1)

    def count_yearly(self, section, id, name, amount):
        self.tally[section, id, name] += amount
        self.tally[section, id, f"{name}_by_year", self.year_at(self.now)] += amount

    def count_for_mode(self, mode, name):
        self.tally["components", mode.component, name] += 1
        self.tally["components", mode.component, "modes", mode.id, name] += 1

    def charge(self, kind, amount, component=None, span=0.0):
        amount *= (1 + self.study.costs.discount) ** (-self.now / YEAR)
        self.tally["cost", kind] += amount
        self.tally["cost_by_year", kind, self.year_at(self.now + span)] += amount
        self.tally["components", component, "cost"] += amount

    def all_modes(self):
        return [mode for modes in self.modes.values() for mode in modes]

    @property
    def phase_spec(self):
        return self.study.phases.get(self.phase)

    @property
    def needed(self):
        return self.phase is None or self.phase_spec.needed

    @property
    def system(self):
        own = self.phase_spec and self.phase_spec.system
        return own or self.study.system

    @property
    def alongside(self):
        in_use = structure.components_under(self.study, self.system)
        in_all = structure.components_under(self.study, self.study.system)
        return not self.needed or len(in_use) < len(in_all)

    def phase_allows(self, job):
        return job.when is None or self.phase in job.when

    def need(self, standby):
        return standby.need_by_phase.get(self.phase, standby.need)

    def stopped(self, name):
        return any(work.component == name for work in self.under_way)

    def up(self, name):
        return not self.stopped(name) and not any(mode.failed for mode in self.modes[name])

    def known_up(self, name):
        return not self.stopped(name) and not any(mode.known for mode in self.modes[name])

    def node_up(self, node):
        def enough_on_duty(standby, states):
            roster = next(each for each in self.rosters if each.spec == standby)
            return sum(states[member] for member in roster.on_duty) >= self.need(standby)

        return structure.works(self.study, node, self.up, enough_on_duty)

    def node_known_up(self, node, without=None):
        return structure.works(
            self.study,
            node,
            lambda name: name != without and self.known_up(name),
            lambda standby, states: sum(states) >= self.need(standby),
        )

    def idle(self, name):
        return any(
            name in structure.components_under(self.study, member)
            for roster in self.rosters
            for position, member in enumerate(roster.spec.of)
            if position not in roster.on_duty
        )

    def used(self, name):
        if not self.needed:
            return False
        own = self.phase_spec and self.phase_spec.system
        return not own or name in structure.components_under(self.study, own)

    def running(self, name):
        return (
            self.known_up(name)
            and not self.idle(name)
            and self.used(name)
            and (self.study.simulation.while_down == "run" or self.node_known_up(self.system))
        )

    def running_pace(self, name):
        return self.study.components[name].runs if self.running(name) else 0.0

    def ageing_pace(self, mode):
        if mode.failed or not self.known_up(mode.component):
            return 0.0
        runs = self.running_pace(mode.component)
        stress = [s.ageing for s in mode.spec.stress if not self.node_known_up(s.while_down)]
        return (runs + (1 - runs) * mode.spec.idle_ageing) * max(stress, default=1.0)

    def shortfall(self, function, *, as_known=False):
        """Return the share of a function's demand that is unmet: all or none, if it has `needs`."""
        is_up = self.node_known_up if as_known else self.node_up
        if not function.supplies:
            return float(not is_up(function.needs))
        output = sum(supply.amount for supply in function.supplies if is_up(supply.node))
        demand = self.demand(function)
        return 1 - output / demand if output < demand else 0.0

    def demand(self, function):
        by_phase = isinstance(function.demand, dict)
        return function.demand.get(self.phase, 0) if by_phase else function.demand or 0
