"""What putting off the next occurrence of a task does: to the chance of failure, and to cost."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

from marram.distributions.origin import LIKELY
from marram.errors import MarramError
from marram.model import Postponement, Study, Task
from marram.model.first_due import first_due, since_done
from marram.model.fitted_lives import doubted_lives, renewal_ages
from marram.model.links import ModeId, hours_until, modes_of
from marram.planning.doubt import drawn_lives, with_doubt
from marram.planning.due.forecast import LATE, MEDIAN, Forecast, forecast, up_to, with_parts_at_hand
from marram.planning.due.neighbourhood import neighbourhood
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
from marram.units import HOURS, YEAR, format_duration
from marram.wording import listed, number, quoted

LONGEST_DEFERRAL = 10 * YEAR
_FURTHEST = 30 * YEAR  # for a job to fall due
_EVENTS = 4e6  # for each run
_FEWEST, _MOST = 1_000, 200_000  # histories


@dataclass(frozen=True)
class Request:
    task: str
    components: tuple[str, ...]
    hours: float
    by_running: bool  # the hours are running hours


def weigh_deferral(
    study: Study,
    request: Request,
    period: Period,
    whole_ship: Forecast,
    histories: int | None,
    seed: int,
    workers: Workers,
) -> Deferral:
    task, base = (
        study.tasks[request.task],
        with_parts_at_hand(neighbourhood(study, request.components)),
    )
    paces = {
        id: whole_ship.running[id] if task.goes_by_running else 1.0 for id in request.components
    }
    postponed = {id: _postponement(request, id, pace) for id, pace in paces.items()}
    deferred = _with_task(
        base, request.task, replace(base.tasks[request.task], postponed=postponed)
    )
    cycle = max(
        min((task.every or 0) / (pace or 1e-9), task.or_every or math.inf)
        for pace in paces.values()
    )
    firsts = {id: first_due(base, base.tasks[request.task], id, 0) for id in paces}
    soon = max(min(f.hours / (paces[id] or 1e-9), f.or_hours) for id, f in firsts.items())
    soon += max(each.calendar_hours for each in postponed.values())
    due, _ = _dates(base, request, soon, seed)
    _, until = _dates(deferred, request, soon, seed)

    watched = {mode for mode in modes_of(base, request.components) if task.covers(mode[1])}
    drawn = drawn_lives([base], seed)
    # A failure to start at a test is a discovery: counting it would make fewer tests look safer.
    by_age = {(id, name) for id, name in watched if not base.components[id].modes[name].per_start}
    exposed = _exposure((base, deferred), by_age, until, histories, seed, workers, drawn)
    horizon = study.horizon if study.simulation.after_horizon == "ends" else None
    horizon = horizon or math.ceil(min(until + 2 * cycle, 2 * _FURTHEST) / YEAR) * YEAR
    base, deferred = (up_to(plan, horizon) for plan in (base, deferred))
    count = histories or _affordable(base)
    both = replace(base, alternatives={"deferred": deferred})
    run = run_study(both, count, seed, workers, drawn=drawn)
    plans, doubt = (run, run.alternatives["deferred"]), with_doubt(run, workers, None).doubt
    extra = long_run_of(run.alternatives["deferred"].difference).total
    chance = doubt.alternatives["deferred"].chance_of_saving if doubt and run.recommended else None
    limit = next(_limits(study, task, postponed), None)
    cautions = tuple(_cautions(base, request, watched, postponed, bool(run.recommended)))
    without, with_it = (
        Outcome(*figures, long_run_of(plan).total)
        for figures, plan in zip(exposed, plans, strict=True)
    )
    return Deferral(
        task=request.task,
        components=request.components,
        duration=request.hours,
        clock="running" if request.by_running else "calendar",
        due=period.date_at(due),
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
    )


def _postponement(request: Request, id: str, pace: float) -> Postponement:
    """`pace` is the hours on the task's clock in a calendar hour."""
    if not request.by_running:
        return Postponement(request.hours * pace, request.hours)
    if not pace:
        raise MarramError(
            f"{quoted(id)} never runs, so a job on it can't be put off by running hours.",
            'Give the time in days, weeks or months, as in "30 days".',
        )
    return Postponement(request.hours, request.hours / pace)


def _with_task(study: Study, id: str, task: Task) -> Study:
    return replace(study, tasks={**study.tasks, id: task})


def _affordable(study: Study) -> int:
    return int(min(max(_EVENTS / events_per_history(lay_out(study)), _FEWEST), _MOST))


def _dates(plan: Study, request: Request, about: float, seed: int) -> tuple[float, float]:
    """Return when the job first falls due, and by when it has started on all its components.

    Nothing takes its place here, not a breakdown's renewal nor a larger task, since these are the
    dates that it has if all goes well.
    """
    task = plan.tasks[request.task]
    alone = replace(
        task, clock="running" if task.goes_by_running else task.clock, only_running=False
    )
    tasks = {
        id: replace(each, includes=()) for id, each in {**plan.tasks, request.task: alone}.items()
    }
    horizon = 1.5 * (max(about, 0.0) + hours_until(plan, task.job.when)) + 2 * HOURS["month"]
    found = forecast(replace(plan, tasks=tasks), min(horizon, _FURTHEST), seed, histories=101)
    own = [
        o for o in found.occurrences if o.task == request.task and o.component in request.components
    ]
    starts = [
        next(
            (t for t in each.starts[:1, [LATE, MEDIAN]].ravel().tolist() if t < math.inf), math.inf
        )
        for each in own
    ]
    if max(starts) == math.inf:
        raise MarramError(
            f"{quoted(request.task)} isn't done in the next {min(horizon, _FURTHEST) / YEAR:.2g} "
            "years, so there is no deferral to weigh.",
            "Check that its machine runs, and that the job can get its phase and people.",
        )
    return min(float(each.due[0, MEDIAN]) for each in own), max(starts)


def _exposure(
    plans: tuple[Study, Study],
    watched: set[ModeId],
    until: float,
    histories: int | None,
    seed: int,
    workers: Workers,
    drawn: Drawn,
) -> Iterator[tuple[Estimate, float]]:
    """Yield for each plan the chance of a failure up to a time, and the hours spent failed."""
    short = [up_to(plan, max(until, 1.0)) for plan in plans]
    runs = Runs([lay_out(plan, watch=watched).drawing(drawn) for plan in short])
    runs.extend(histories or _affordable(short[0]), seed, workers)
    ids = {id for id, _ in watched}
    for place, layout in enumerate(runs.layouts):
        estimator, vessel = runs.estimator(place), layout.vessel
        components = zip(layout.study.components, vessel.components, strict=True)
        failed = sum(estimator.value(each, "failed_time") for id, each in components if id in ids)
        yield estimator.chance(vessel.watch, "failed") if vessel.watch else exactly(0.0), failed


def _limits(study: Study, task: Task, postponed: Mapping[str, Postponement]) -> Iterator[str]:
    """Yield each limit that the deferral breaks, in words."""
    assert task.every is not None
    unit = " of running" if task.goes_by_running else ""
    for id, by in postponed.items():
        since = since_done(study, task, id)
        gone = 0.0 if since is None else since.running if task.goes_by_running else since.calendar
        interval = max(gone, task.every) + by.hours
        if task.at_most and interval > task.at_most + INSTANT:
            room = task.at_most - max(gone, task.every)
            left = (
                f"It can wait {_span(room, task)} at most."
                if room > 0
                else "There is no room left."
            )
            yield (
                f"It would be {_span(interval, task)}{unit} since the last time, and the limit is "
                f"{_span(task.at_most, task)}. {left}"
            )
        if task.window is not None and interval - task.every > task.window + INSTANT:
            yield (
                f"It would be done {_span(interval - task.every, task)} after its date, and its "
                f"window is {_span(task.window, task)}."
            )


def _span(hours: float, task: Task) -> str:
    text = format_duration(hours)
    if task.goes_by_running or hours < 96:
        return f"{number(round(hours))} h"
    return f"{round(hours / 24):,} days" if text.endswith(" h") else text


def _cautions(
    base: Study,
    request: Request,
    watched: set[ModeId],
    postponed: Mapping[str, Postponement],
    is_priced: bool,
) -> Iterator[str]:
    """Yield why a saving would be no reason to defer."""
    task = replace(base.tasks[request.task], components=request.components)
    modes = {(id, name): base.components[id].modes[name] for id, name in watched}
    tried = any(task.do == "test" and mode.per_start for mode in modes.values())
    if not any(protects(task, mode) for mode in modes.values()):
        what = "how waiting makes a failure to start likelier" if tried else "what the job prevents"
        yield f"the study doesn't say {what}"
    elif not is_priced:
        yield "the study has no costs"
    holds = Holds(_with_task(base, request.task, task), priced=True)
    if (held := holds.entries.get(("tasks", request.task))) and (
        is_priced or held.cause == "critical"
    ):
        yield held.reason
    lives, ages, thin = doubted_lives(base), renewal_ages(base), dict[str, None]()
    for (id, name), mode in modes.items() if task.do == "overhaul" else ():
        component, doubt = (
            base.components[id],
            lives[id, name].doubt if (id, name) in lives else None,
        )
        if doubt and (id, name) in ages:
            pace = 1.0 if task.goes_by_running else component.pace(mode)
            wait = max(first_due(base, task, id, 0).hours, 0.0) + postponed[id].hours
            if component.age_of(mode) + pace * wait > doubt.longest_interval(ages[id, name]):
                thin[quoted(doubt.subject)] = None
    if thin:
        yield f"the records of {listed(thin, most=3)} say too little of so great an age"


def _verdict(extra: Estimate, chance_of_saving: float | None, has_cautions: bool) -> Verdict:
    if chance_of_saving is not None and 1 - LIKELY < chance_of_saving < LIKELY:
        return "cant_tell"
    if extra.ci_low > 0:
        return "costs"
    if has_cautions:
        return "cant_tell"
    return "saves" if extra.ci_high < 0 else "no_difference"
