"""One history, instant by instant, in the six steps of the simulation rules."""

from math import inf

from marram.compiled import inline, noinline
from marram.simulation.kernel import state, trace
from marram.simulation.kernel.accounting import close_history, close_year
from marram.simulation.kernel.ageing import collect_wear, draw_life, update_age_rates
from marram.simulation.kernel.component_state import set_in_service
from marram.simulation.kernel.failures import apply_shock, reach_due_age, schedule_shock
from marram.simulation.kernel.fast_path import run_fast_path
from marram.simulation.kernel.jobs import end_job, start_jobs
from marram.simulation.kernel.outages import mark_curve
from marram.simulation.kernel.queues import arm, has_any, make_due, set_timer, take
from marram.simulation.kernel.routines import AFTER_JOBS, BEFORE_TASKS, wake_all
from marram.simulation.kernel.standby import rotate, settle_duty
from marram.simulation.kernel.state import INSTANT, Event, Ship
from marram.simulation.kernel.stores import collect_orders, take_aboard
from marram.simulation.kernel.structs import caster
from marram.simulation.kernel.system_state import advance, update_system_state
from marram.simulation.kernel.tasks import fall_due, schedule_date, set_clock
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
    """Run a history from its start. If `ship.error` is then set, its tallies mean nothing."""
    _begin(ship)
    while True:
        ship.passes += 1
        _collect(ship)
        while has_any(ship.due):
            _handle(ship, ship.by_order[take(ship.due)])
        _settle(ship)
        update_system_state(ship)
        if ship.any_fast_path and not has_any(ship.due):
            run_fast_path(ship)
        if ship.events > ship.most_events:
            ship.error = state.TOO_MANY_EVENTS
        if ship.error != 0:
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


@noinline
def _begin(ship: Ship) -> None:
    ship.frontier = BEFORE_TASKS
    wake_all(ship, ship.with_routines)
    for component in ship.components:
        for mode in component.modes:
            draw_life(ship, mode)
        update_age_rates(ship, component)
        if component.member and not component.member.on_duty:
            set_in_service(ship, component, False)
            trace.emit(ship, trace.OFF_DUTY, component.number, 0)
    for schedule in ship.schedules:
        if schedule.clock == state.CALENDAR:
            schedule_date(ship, schedule)
        else:
            set_clock(ship, schedule, schedule.first, schedule.or_every)
    for shock in ship.shocks:
        schedule_shock(ship, shock)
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
        reach_due_age(ship, _as_mode(event))
    else:
        _handle_other(ship, event)


@noinline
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
        apply_shock(ship, _as_shock(event))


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
