"""What forcing does between the passes of a replay."""

from marram.compiled import kernel_helper, noinline
from marram.simulation.kernel import state
from marram.simulation.kernel.ageing import age_of, has_own_alarm, schedule_mode
from marram.simulation.kernel.forcing_chain import (
    await_next_cause,
    extend,
    forceable_hazard,
    random_share,
    warning_of,
)
from marram.simulation.kernel.forcing_importance import gain, refresh
from marram.simulation.kernel.forcing_state import (
    FUNCTION_DOWN,
    MOST_CAUSES,
    SYSTEM_FAILURE,
    UNFORCED,
    Forcing,
    Source,
    Target,
)
from marram.simulation.kernel.queues import set_timer
from marram.simulation.kernel.state import History, Mode, Node, Vessel
from marram.simulation.kernel.structs import caster
from marram.simulation.kernel.structure import is_behind, is_up

_as_mode, _as_shock = caster(state.Mode), caster(state.Shock)

# Some histories get no target. Otherwise a lone cause would give each the same weight, and the
# standard error would be too small to cover the histories with two rare events.
_TARGETED = 0.9
_BLIND = 0.1  # the share of picks that go by hazard alone, in case the fault tree misleads


@noinline
def begin_replay(history: History, forcing: Forcing, wanted: int) -> None:
    place = int(random_share(history, 3 * MOST_CAUSES + 3) / _TARGETED * len(forcing.targets))
    if place >= len(forcing.targets):
        return
    target = forcing.targets[place]
    forcing.target, forcing.wanted = target, wanted
    forcing.weight = len(forcing.targets) / _TARGETED
    for source in target.sources:
        source.eligible = True
    refresh(forcing, target)
    await_next_cause(history, forcing)


@noinline
def judge_pass(vessel: Vessel, forcing: Forcing) -> None:
    """See whether a target has been reached, and abandon a replay that can't count."""
    for target in forcing.targets:
        if forcing.reached:
            break
        top = vessel.phase.top
        if target.kind == FUNCTION_DOWN:
            top = vessel.functions[target.function].top
            forcing.reached = not is_up(top)
        elif target.kind == SYSTEM_FAILURE:
            forcing.reached = vessel.failures > 0
        if forcing.reached and target is forcing.target:
            forcing.counts = _is_the_chain(vessel, forcing, top)
    broken = forcing.reached
    for cause in range(1, forcing.forced + 1):
        broken |= forcing.alive[cause] == 0
    if broken and forcing.wanted > 0 and not forcing.counts and vessel.history.error == 0:
        vessel.history.error = state.ABANDONED


@kernel_helper
def _is_the_chain(vessel: Vessel, forcing: Forcing, top: Node) -> bool:
    """Whether the labelled causes behind `top` are just those that were forced."""
    behind = 0
    for place in range(vessel.down_count):
        component = vessel.down[place]
        if is_behind(vessel.history, component.truth, top):
            for mode in component.modes:
                label = forcing.by_order[mode.order].label
                mending = bool(mode.early_repair) and component.job is mode.early_repair
                if label != 0 and (mode.state >= state.HIDDEN or mending):
                    if label == UNFORCED:
                        return False
                    behind |= 1 << (label - 1)
    return behind == (1 << forcing.forced) - 1


@noinline
def pass_time(vessel: Vessel, forcing: Forcing, time: float) -> float:
    """Score the quiet hours until `time`. Return it, or the sooner time of a cause now forced."""
    history, target = vessel.history, forcing.target
    if forcing.reached or not target:
        return time
    rate, before = target.top.rate + forcing.shock_rate, forcing.score
    forcing.score += rate * (min(time, history.horizon) - history.now)
    if forcing.score <= forcing.pick_at:
        return time
    delay = (forcing.pick_at - before) / rate
    if not _force_a_cause(vessel, forcing, target, delay, rate):
        history.error = state.ABANDONED
    return history.now + delay


@kernel_helper
def _force_a_cause(
    vessel: Vessel, forcing: Forcing, target: Target, delay: float, rate: float
) -> bool:
    """Pick a mode or shock to come after `delay`. Return whether there was any."""
    total_hazard = total_gain = 0.0
    for sources in (forcing.shocks, forcing.modes):  # a shock's gain overwrites its modes' `share`
        for source in sources:
            hazard = _hazard(vessel, source, delay)
            source.share = hazard * gain(forcing, target, source) if hazard > 0 else 0.0
            total_hazard += hazard
            total_gain += source.share
    if not total_gain > 0:
        return False
    left = random_share(vessel.history, 3 * forcing.forced + 2)
    for sources in (forcing.shocks, forcing.modes):
        for source in sources:
            hazard = _hazard(vessel, source, delay) if source.share > 0 else 0.0
            chance = (1 - _BLIND) * source.share / total_gain + _BLIND * hazard / total_hazard
            left -= chance
            if left < 0:
                _schedule(vessel, source, delay)
                extend(vessel.history, forcing, target, source, hazard / chance / rate)
                return True
    return False


@kernel_helper
def _pace(vessel: Vessel, mode: Mode) -> float:
    ageing = has_own_alarm(mode) or (mode.component.halts == 0 and vessel.running)
    return mode.age_rate if ageing else 0.0


@noinline
def _hazard(vessel: Vessel, source: Source, delay: float) -> float:
    """Return a source's hazard by the calendar, or 0 if it can't be forced."""
    history = vessel.history
    if not source.eligible or source.label != 0:
        return 0.0
    if source.struck:
        shock = _as_shock(history.by_order[source.order])
        return forceable_hazard(shock.every, history.now + delay - source.since)
    mode = _as_mode(history.by_order[source.order])
    pace = _pace(vessel, mode)
    if not mode.onset or mode.state != state.SOUND or pace == 0:
        return 0.0
    age = age_of(vessel, mode) + pace * delay
    return pace * forceable_hazard(mode.onset, age + warning_of(mode))


@kernel_helper
def _schedule(vessel: Vessel, source: Source, delay: float) -> None:
    history = vessel.history
    if source.struck:
        set_timer(history, history.by_order[source.order], history.now + delay)
        return
    mode = _as_mode(history.by_order[source.order])
    mode.age = age_of(vessel, mode)
    onset = mode.age + _pace(vessel, mode) * delay
    if mode.warning:
        warning = mode.failure_age - mode.defect_age
        mode.failure_age = onset + warning if mode.tracks_defect else onset
        mode.defect_age = mode.failure_age - warning
    else:
        mode.failure_age = onset
    schedule_mode(vessel, mode, onset)
