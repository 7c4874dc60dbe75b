"""What putting off the next occurrence of a task does: to the chance of failure, and to cost."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

from marram.distributions.origin import LIKELY
from marram.errors import MarramError
from marram.model import Postponement, Study, Task
from marram.model.first_due import first_due, is_undated
from marram.model.fitted_lives import doubted_lives, renewal_ages
from marram.model.links import ModeId, modes_of
from marram.planning.doubt import drawn_lives, with_doubt
from marram.planning.due.forecast import Forecast, up_to, with_parts_at_hand
from marram.planning.due.limits import Reach, broken_limits, hours_gone, in_days, passes_or_every
from marram.planning.due.neighbourhood import neighbourhood, on_her_own
from marram.planning.due.next_occurrence import FURTHEST, next_occurrences, running_hours
from marram.planning.due.period import Period
from marram.planning.due.results import Deferral, Outcome, Verdict
from marram.planning.holds import Holds, protects
from marram.results import Estimate
from marram.simulation.blocks import events_per_history
from marram.simulation.estimates import exactly
from marram.simulation.kernel.state import INSTANT
from marram.simulation.layout import lay_out
from marram.simulation.layout.samplers import Drawn
from marram.simulation.results import long_run_of
from marram.simulation.run import run_study
from marram.simulation.runs import Runs
from marram.simulation.workers import Workers
from marram.units import YEAR
from marram.wording import listed, quoted

LONGEST_DEFERRAL = 10 * YEAR
_EVENTS = 4e6  # for each run
_FEWEST, _MOST = 1_000, 200_000  # histories
_TRIFLE = 1e-4  # of the cost: what the long run's fading weight can leave
_AT_REST = 1e-9  # the pace of a machine that never runs, to divide by


@dataclass(frozen=True)
class Request:
    task: str
    components: tuple[str, ...]
    hours: float
    by_running: bool  # the hours are running hours
    vessel: str | None = None


class _Plans:
    """A study cut down to a request's machines, with the deferral and without, and their dates."""

    def __init__(self, study: Study, request: Request, whole_ship: Forecast, seed: int):
        self.request, self._seed = request, seed
        name, ids = request.task, request.components
        self.base = with_parts_at_hand(neighbourhood(on_her_own(study), ids))
        self.task = task = self.base.tasks[name]
        # The hours on the task's clock in a calendar hour.
        self._paces = {id: whole_ship.running[id] if task.goes_by_running else 1.0 for id in ids}
        self.firsts = {id: first_due(self.base, task, id, 0) for id in ids}
        soon = max(self._in_calendar(id, f.hours, f.or_hours) for id, f in self.firsts.items())
        self.on_time = next_occurrences(self.base, name, ids, soon, seed)
        postponed = {id: self._postponement(id) for id in ids}
        self.deferred = _with_task(self.base, name, replace(task, postponed=postponed))
        soon = max(self._in_calendar(id, p.hours, p.or_hours) for id, p in postponed.items())
        self.late = next_occurrences(self.deferred, name, ids, soon, seed)
        self.cycle = max(
            self._in_calendar(id, task.every or 0.0, task.or_every or math.inf) for id in ids
        )

    def _in_calendar(self, id: str, hours: float, or_hours: float) -> float:
        return min(hours / (self._paces[id] or _AT_REST), or_hours)

    def _postponement(self, id: str) -> Postponement:
        first, pace, by = self.firsts[id], self._paces[id], self.request.hours
        if not self.task.goes_by_running:
            return Postponement(max(first.hours, 0.0) + by, math.inf)
        if not self.request.by_running:
            return Postponement(math.inf, self.on_time[id].due + by)
        if not pace:
            raise MarramError(
                f"{quoted(id)} never runs, so a job on it can't be put off by running hours.",
                'Give the time in days, weeks or months, as in "30 days".',
            )
        return Postponement(first.hours + by, first.or_hours + by / pace)

    def reach(self, id: str) -> Reach:
        """Return how long the deferred job's interval becomes, with the wait for its phase."""
        task, first, late = self.task, self.firsts[id], self.late[id]
        done = late.starts if task.job.when else late.due
        gone = hours_gone(self.base, task, id)
        when_due = gone + max(first.hours, 0.0)
        if not task.goes_by_running:
            return Reach(when_due, when_due + self.request.hours + done - late.due)
        is_by_date = self.on_time[id].due > first.or_hours - INSTANT
        if is_by_date:
            when_due = gone + self._ran(id, first.or_hours)
        when_done = when_due + self.request.hours
        if is_by_date or task.job.when or not self.request.by_running:
            when_done = gone + self._ran(id, done)
        if task.or_every is None:
            return Reach(when_due, when_done)
        return Reach(when_due, when_done, task.or_every - first.or_hours + done)

    def _ran(self, id: str, until: float) -> float:
        if not self.task.at_most:  # then the mean pace will do
            return until * self._paces[id]
        return running_hours(self.deferred, self.request.task, id, until, self._seed)


def weigh_deferral(
    study: Study,
    request: Request,
    period: Period,
    whole_ship: Forecast,
    histories: int | None,
    seed: int,
    workers: Workers,
) -> Deferral:
    plans = _Plans(study, request, whole_ship, seed)
    reaches = {id: plans.reach(id) for id in request.components}
    until = max(each.started_by for each in plans.late.values())
    drawn = drawn_lives([plans.base], seed)
    exposed = _exposure(plans, until, histories, seed, workers, drawn)

    horizon = study.horizon if study.simulation.after_horizon == "ends" else None
    horizon = horizon or math.ceil(min(until + 2 * plans.cycle, 2 * FURTHEST) / YEAR) * YEAR
    base = up_to(plans.base, horizon)
    both = replace(base, alternatives={"deferred": up_to(plans.deferred, horizon)})
    run = run_study(both, histories or _affordable(base), seed, workers, drawn=drawn)
    deferred, doubt = run.alternatives["deferred"], with_doubt(run, workers, None).doubt
    extra = long_run_of(deferred.difference).total
    if max(-extra.ci_low, extra.ci_high) < _TRIFLE * long_run_of(run).total.value:
        extra = exactly(0.0)
    chance = doubt.alternatives["deferred"].chance_of_saving if doubt and run.recommended else None

    limit = next(_limits(plans.task, reaches), None)
    cautions = tuple(_cautions(study, base, request, reaches, is_priced=bool(run.recommended)))
    without, with_it = (
        Outcome(*figures, long_run_of(plan).total)
        for figures, plan in zip(exposed, (run, deferred), strict=True)
    )
    return Deferral(
        task=request.task,
        components=request.components,
        duration=request.hours,
        clock="running" if request.by_running else "calendar",
        due=period.date_at(min(each.due for each in plans.on_time.values())),
        overdue=any(first.overdue_by for first in plans.firsts.values()),
        until=period.date_at(until),
        forbidden=limit is not None,
        limit=limit,
        verdict="forbidden" if limit else _verdict(extra, chance, bool(cautions)),
        without_deferral=without,
        with_deferral=with_it,
        extra_cost=extra,
        cost_period=horizon,
        chance_of_saving=chance,
        cautions=cautions,
        vessel=request.vessel,
    )


def _with_task(study: Study, id: str, task: Task) -> Study:
    return replace(study, tasks={**study.tasks, id: task})


def _affordable(study: Study) -> int:
    return int(min(max(_EVENTS / events_per_history(lay_out(study)), _FEWEST), _MOST))


def _covered(study: Study, request: Request) -> set[ModeId]:
    task = study.tasks[request.task]
    return {mode for mode in modes_of(study, request.components) if task.covers(mode[1])}


def _exposure(
    plans: _Plans, until: float, histories: int | None, seed: int, workers: Workers, drawn: Drawn
) -> Iterator[tuple[Estimate, float]]:
    """Yield for each plan the chance of a failure up to a time, and the hours spent failed."""
    components = plans.base.components
    # A failure to start at a test is a discovery: counting it would make fewer tests look safer.
    watched = {
        (id, name)
        for id, name in _covered(plans.base, plans.request)
        if not components[id].modes[name].per_start
    }
    short = [up_to(plan, max(until, 1.0)) for plan in (plans.base, plans.deferred)]
    runs = Runs([lay_out(plan, watch=watched).drawing(drawn) for plan in short])
    runs.extend(histories or _affordable(short[0]), seed, workers)
    ids = {id for id, _ in watched}
    for place, layout in enumerate(runs.layouts):
        estimator, vessel = runs.estimator(place), layout.vessel
        laid_out = zip(components, vessel.components, strict=True)
        failed = sum(estimator.value(each, "failed_time") for id, each in laid_out if id in ids)
        yield estimator.chance(vessel.watch, "failed") if vessel.watch else exactly(0.0), failed


def _limits(task: Task, reaches: Mapping[str, Reach]) -> Iterator[str]:
    for id, reach in reaches.items():
        for limit in broken_limits(task, reach):
            yield f"{quoted(id)}: {limit}" if len(reaches) > 1 else limit


def _cautions(
    study: Study, base: Study, request: Request, reaches: Mapping[str, Reach], *, is_priced: bool
) -> Iterator[str]:
    """Yield why a saving would be no reason to defer. `base` is the study, cut down."""
    task = replace(base.tasks[request.task], components=request.components)
    modes = [base.components[id].modes[name] for id, name in _covered(base, request)]
    if not any(protects(task, mode) for mode in modes):
        tried = task.do == "test" and any(mode.per_start for mode in modes)
        what = "how waiting makes a failure to start likelier" if tried else "what the job prevents"
        yield f"the study doesn't say {what}"
    elif not is_priced:
        yield "the study has no costs"
    holds = Holds(_with_task(base, request.task, task), priced=True)
    held = holds.on(("tasks", request.task), [None])
    if held and held.cause == "keep":
        yield "the study says to keep its interval"
    elif held and (is_priced or held.cause == "critical"):
        yield held.reason
    wanted = {id for mode in modes if mode.repair for id in mode.repair.part_ids}
    for id, part in study.parts.items():
        if id in wanted and part.stock_ashore and not part.stock:
            yield f"other vessels may have taken the last {quoted(part.name or id)} ashore"
    origins = (mode.life.origin for mode in modes if mode.life)
    if any(origin and not origin.exposure for origin in origins):
        yield "the life is assumed, with no records behind it"
    if any(is_undated(study, study.tasks[request.task], id) for id in request.components):
        yield "the study doesn't say when it was last done"
    if task.or_every and any(passes_or_every(task, reach) for reach in reaches.values()):
        yield f"it also passes its calendar interval of {in_days(task.or_every)}"
    if task.do == "overhaul" and (thin := dict.fromkeys(_beyond_records(base, request, reaches))):
        yield f"the records of {listed(thin, most=3)} say too little of so great an age"


def _beyond_records(base: Study, request: Request, reaches: Mapping[str, Reach]) -> Iterator[str]:
    """Yield the fitted lives whose records stop short of the age that the deferral leads to."""
    task, lives, ages = base.tasks[request.task], doubted_lives(base), renewal_ages(base)
    for id, name in sorted(_covered(base, request) & lives.keys() & ages.keys()):
        component, doubt = base.components[id], lives[id, name].doubt
        mode = component.modes[name]
        pace = 1.0 if task.goes_by_running else component.pace(mode)
        wait = reaches[id].when_done - hours_gone(base, task, id)
        if doubt and component.age_of(mode) + pace * wait > doubt.longest_interval(ages[id, name]):
            yield quoted(doubt.subject)


def _verdict(extra: Estimate, chance_of_saving: float | None, has_cautions: bool) -> Verdict:
    if chance_of_saving is not None and 1 - LIKELY < chance_of_saving < LIKELY:
        return "cant_tell"
    if extra.ci_low > 0:
        return "costs"
    if has_cautions:
        return "cant_tell"
    return "saves" if extra.ci_high < 0 else "no_difference"
