"""One history, instant by instant, in the six steps of the simulation rules."""

from math import inf

from marram.compiled import apart, inline
from marram.simulation.kernel import notes, state
from marram.simulation.kernel.ageing import change_pace, collect_wear, draw_life
from marram.simulation.kernel.books import close_history, close_year
from marram.simulation.kernel.condition import set_in_service
from marram.simulation.kernel.failures import await_shock, reach_mark, strike
from marram.simulation.kernel.jobs import end_job, start_jobs
from marram.simulation.kernel.judging import advance, judge
from marram.simulation.kernel.lone import run_lone_events
from marram.simulation.kernel.notes import note
from marram.simulation.kernel.outages import (
    mark_curve,
)
from marram.simulation.kernel.queues import arm, has_any, make_due, set_timer, take
from marram.simulation.kernel.records import caster
from marram.simulation.kernel.routines import AFTER_JOBS, BEFORE_TASKS, rouse_all
from marram.simulation.kernel.standby import rotate, settle_duty
from marram.simulation.kernel.state import INSTANT, Event, Ship
from marram.simulation.kernel.stores import collect_orders, take_aboard
from marram.simulation.kernel.tasks import await_date, fall_due, set_clock
from marram.simulation.kernel.voyage import begin_phase, change_phase
from marram.simulation.kernel.waiting import replenish

_as_component = caster(state.Component)
_as_mode = caster(state.Mode)
_as_part = caster(state.Part)
_as_schedule = caster(state.Schedule)
_as_shock = caster(state.Shock)
_as_standby = caster(state.Standby)


@inline
def run_history(ship: Ship) -> None:
    """Run a history from its start. If `ship.trouble` is then set, its tallies mean nothing."""
    _begin(ship)
    while True:
        ship.passes += 1
        _collect(ship)
        while has_any(ship.due):
            _handle(ship, ship.by_order[take(ship.due)])
        _settle(ship)
        judge(ship)
        if ship.any_lone and not has_any(ship.due):
            run_lone_events(ship)
        if ship.events > ship.most_events:
            ship.trouble = state.TOO_MANY_EVENTS
        if ship.trouble != 0:
            return
        worn = ship.wear.first + ship.clock_lag if ship.running else inf
        time = min(ship.ends_at, ship.calendar.first, worn)
        if has_any(ship.due) or time <= ship.now + INSTANT:
            continue
        while time > ship.year_end + INSTANT:
            close_year(ship)
            if ship.year == len(ship.year_ends):
                advance(ship, ship.horizon)
                close_history(ship)
                return
        advance(ship, time if time < ship.horizon - INSTANT else ship.horizon)
        ship.frontier = BEFORE_TASKS


@apart
def _begin(ship: Ship) -> None:
    ship.frontier = BEFORE_TASKS
    rouse_all(ship, ship.routined)
    for component in ship.components:
        for mode in component.modes:
            draw_life(ship, mode)
        change_pace(ship, component)
        if component.member and not component.member.on_duty:
            set_in_service(ship, component, False)
            note(ship, notes.OFF_DUTY, component.number, 0)
    for schedule in ship.schedules:
        if schedule.clock == state.CALENDAR:
            await_date(ship, schedule)
        else:
            set_clock(ship, schedule, schedule.first, schedule.or_every)
    for shock in ship.shocks:
        await_shock(ship, shock)
    for group in ship.groups:
        set_timer(ship, group, group.rotate_every)
    if not ship.phase.needed:
        mark_curve(ship, ship.unneeded_curve, 1.0)
    begin_phase(ship)


@inline
def _collect(ship: Ship) -> None:
    calendar, wear = ship.calendar, ship.wear
    if ship.ends_at <= ship.now + INSTANT:
        ship.ends_at = inf
        make_due(ship, ship.ending)
    while calendar.first <= ship.now + INSTANT:
        event = ship.by_timer[calendar.first_number]
        make_due(ship, event)
        arm(calendar, event.timer, event.then if event.then > ship.now + INSTANT else inf)
    while wear.first + ship.clock_lag <= ship.now + INSTANT and ship.running:
        collect_wear(ship, ship.components[wear.first_number])


@inline
def _handle(ship: Ship, event: Event) -> None:
    """Steps 1 to 4."""
    if not event.due:  # it has been handled, or put off, earlier in this pass
        return
    ship.events += 1
    event.due = False
    if event.kind == state.JOB_END:
        end_job(ship, _as_component(event))
    elif event.kind == state.MODE:
        reach_mark(ship, _as_mode(event))
    else:
        _handle_other(ship, event)


@apart
def _handle_other(ship: Ship, event: Event) -> None:
    if event.kind == state.TASK:
        fall_due(ship, _as_schedule(event))
    elif event.kind == state.DELIVERY:
        part = _as_part(event)
        collect_orders(ship, part)
        replenish(ship, part.on_hand, take_aboard(ship, part))
    elif event.kind == state.PHASE_CHANGE:
        change_phase(ship)
    elif event.kind == state.ROTATION:
        rotate(ship, _as_standby(event))
    else:
        strike(ship, _as_shock(event))


@inline
def _settle(ship: Ship) -> None:
    """Step 5."""
    ship.frontier = max(ship.frontier, 0)
    while True:
        while has_any(ship.unsettled):
            group = ship.groups[take(ship.unsettled)]
            settle_duty(ship, group, group.switch_back)
        start_jobs(ship)
        ship.frontier = AFTER_JOBS
        if not has_any(ship.unsettled):
            return
