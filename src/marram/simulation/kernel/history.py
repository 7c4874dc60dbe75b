"""One history, instant by instant, in the six steps of the simulation rules."""

from math import inf

import numpy as np
from numpy.typing import NDArray

from marram.compiled import inline, noinline
from marram.simulation.kernel import state, trace
from marram.simulation.kernel.accounting import close_history, close_year
from marram.simulation.kernel.ageing import collect_wear, draw_life, update_age_rates
from marram.simulation.kernel.component_state import set_in_service
from marram.simulation.kernel.failures import apply_shock, reach_due_age, schedule_shock
from marram.simulation.kernel.fast_path import run_fast_path
from marram.simulation.kernel.forcing_replay import judge_pass, pass_time
from marram.simulation.kernel.jobs import end_job, start_jobs
from marram.simulation.kernel.lookahead import bring_forward, order_ahead
from marram.simulation.kernel.outages import mark_curve
from marram.simulation.kernel.queues import arm, has_any, make_due, set_timer, take
from marram.simulation.kernel.routines import AFTER_JOBS, BEFORE_TASKS, wake_all
from marram.simulation.kernel.standby import rotate, settle_duty
from marram.simulation.kernel.state import INSTANT, Event, History, Vessel
from marram.simulation.kernel.stores import collect_orders, reorder, take_aboard
from marram.simulation.kernel.structs import Bits, caster
from marram.simulation.kernel.system_state import advance, update_system_state
from marram.simulation.kernel.tasks import fall_due, schedule_date, set_clock
from marram.simulation.kernel.voyage import begin_phase, change_phase
from marram.simulation.kernel.waiting import replenish

_as_advance = caster(state.Advance)
_as_ordering = caster(state.Ordering)
_as_shift = caster(state.Shift)
_as_component = caster(state.Component)
_as_mode = caster(state.Mode)
_as_part = caster(state.Part)
_as_schedule = caster(state.Schedule)
_as_shock = caster(state.Shock)
_as_standby = caster(state.Standby)


@inline
def reset(history: History, memory: NDArray[np.int64], start: NDArray[np.int64], key: Bits) -> None:
    for word in range(len(start)):
        memory[word] = start[word]
    history.random_key = key


@inline
def run_history(history: History) -> None:
    """Run a history from its start. If `history.error` is then set, its tallies mean nothing."""
    begin(history.vessel)
    go_on(history)


@noinline
def go_on(history: History) -> None:
    """Go on to the horizon; or, in a fleet, until the other vessels could matter."""
    vessel, sister = history.vessel, history.sister
    while True:
        if not sister or sister.stage == state.READY:
            history.passes += 1
            _collect(history)
            collect_wear(vessel)
            while has_any(history.due):
                _handle(vessel, history.by_order[take(history.due)])
            history.frontier = max(history.frontier, 0)
            _settle_duty(vessel)
            if sister and sister.wanting > 0:
                sister.stage = state.HOLDING
                return
        if not _start_all(vessel):
            if sister:
                if sister.turn == state.ALONE:  # the others may not have come to this instant
                    sister.offer = None
                sister.stage = state.OFFERING if sister.offer else state.HOLDING
            return
        update_system_state(vessel)
        is_tied = sister.ties > 0 if sister else False
        if history.forcing:
            judge_pass(vessel, history.forcing)
        elif vessel.any_fast_path and not (is_tied or has_any(history.due)):
            run_fast_path(vessel)
        if history.events > history.most_events:
            history.error = state.TOO_MANY_EVENTS
        if history.error != 0:
            return
        time = next_time(vessel)
        has_more = time <= history.now + INSTANT
        if sister:
            if sister.turn != state.ALONE or (is_tied and not has_more):
                sister.stage = state.RESTING
                return
            sister.stage = state.READY
        if has_more:
            continue
        if history.forcing:
            time = pass_time(vessel, history.forcing, time)
            if history.error != 0:
                return
        if not move_to(vessel, time):
            if sister:
                sister.stage = state.CLOSED
            return


@inline
def next_time(vessel: Vessel) -> float:
    history = vessel.history
    if has_any(history.due):
        return history.now
    worn = vessel.wear.first + vessel.clock_lag if vessel.running else inf
    return min(history.ends_at, history.calendar.first, worn)


@inline
def move_to(vessel: Vessel, time: float) -> bool:
    """Begin a later instant. If that is past the horizon, close the history and return False."""
    history = vessel.history
    while time > history.year_end + INSTANT:
        close_year(vessel)
        history.year += 1
        if history.year == len(history.year_ends):
            advance(vessel, history.horizon)
            close_history(vessel)
            return False
        history.year_end = history.year_ends[history.year]
    advance(vessel, time if time < history.horizon - INSTANT else history.horizon)
    history.frontier = BEFORE_TASKS
    return True


@noinline
def begin(vessel: Vessel) -> None:
    history = vessel.history
    history.frontier = BEFORE_TASKS
    wake_all(vessel, vessel.with_routines)
    for component in vessel.components:
        for mode in component.modes:
            draw_life(vessel, mode)
        update_age_rates(vessel, component)
        if component.member and not component.member.on_duty:
            set_in_service(vessel, component, False)
            trace.emit(history, trace.OFF_DUTY, component.number, 0)
    for schedule in vessel.schedules:
        if schedule.clock == state.CALENDAR:
            schedule_date(history, schedule)
        set_clock(vessel, schedule, schedule.first, schedule.or_first)
    for part in vessel.parts:
        if part.stocked:
            reorder(history, part)
    for shock in vessel.shocks:
        schedule_shock(history, shock)
    for group in vessel.groups:
        set_timer(history, group, group.rotate_every)
    if not vessel.phase.needed:
        mark_curve(history, vessel.unneeded_curve, 1.0)
    begin_phase(vessel)


@inline
def _collect(history: History) -> None:
    calendar = history.calendar
    if history.ends_at <= history.now + INSTANT:
        history.ends_at = inf
        make_due(history, history.ending)
    while calendar.first <= history.now + INSTANT:
        event = history.by_timer[calendar.first_number]
        make_due(history, event)
        arm(calendar, event.timer, event.then if event.then > history.now + INSTANT else inf)


@inline
def _handle(vessel: Vessel, event: Event) -> None:
    """Steps 1 to 4."""
    if not event.due:  # it has been handled, or put off, earlier in this pass
        return
    vessel.history.events += 1
    event.due = False
    if event.kind == state.JOB_END:
        end_job(vessel, _as_component(event))
    elif event.kind == state.MODE:
        reach_due_age(vessel, _as_mode(event))
    else:
        _handle_other(vessel, event)


@noinline
def _handle_other(vessel: Vessel, event: Event) -> None:
    if event.kind == state.TASK:
        fall_due(vessel, _as_schedule(event))
    elif event.kind == state.DELIVERY:
        part = _as_part(event)
        collect_orders(vessel.history, part)
        replenish(vessel.history, part.on_hand, take_aboard(vessel.history, part))
    elif event.kind == state.PHASE_CHANGE:
        change_phase(vessel)
    elif event.kind == state.ROTATION:
        rotate(vessel, _as_standby(event))
    elif event.kind == state.SHOCK:
        apply_shock(vessel, _as_shock(event))
    else:
        _handle_seldom(vessel, event)


@noinline
def _handle_seldom(vessel: Vessel, event: Event) -> None:
    if event.kind == state.SHIFT:
        shift = _as_shift(event)
        replenish(vessel.history, shift.open, 1 - shift.open.free)
    elif event.kind == state.ADVANCE:
        bring_forward(vessel, _as_advance(event))
    elif event.kind == state.ORDER_AHEAD:
        order_ahead(vessel, _as_ordering(event))
    # A tow is decided as the system is judged, since a repair may yet end in this pass.


@inline
def _settle_duty(vessel: Vessel) -> None:
    while has_any(vessel.unsettled):
        group = vessel.groups[take(vessel.unsettled)]
        settle_duty(vessel, group, group.switch_back)


@inline
def _start_all(vessel: Vessel) -> bool:
    """The rest of step 5. Return False if it waits for the fleet, to be taken up again."""
    while start_jobs(vessel):
        vessel.history.frontier = AFTER_JOBS
        if not has_any(vessel.unsettled):
            return True
        _settle_duty(vessel)
    return False
