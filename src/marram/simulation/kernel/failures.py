"""Defects and failures: how they arise, are found, and are put right."""

from math import inf

from marram.compiled import inline, kernel_helper, noinline
from marram.compiled.rng import STRIDE, branch, scramble, uniform
from marram.compiled.sampling import draw
from marram.simulation.kernel import forcing_chain as chain
from marram.simulation.kernel import state, trace
from marram.simulation.kernel.ageing import age_of, draw_life, schedule_mode
from marram.simulation.kernel.component_state import add_fault, add_known_fault
from marram.simulation.kernel.draws import draw_at
from marram.simulation.kernel.queues import set_timer
from marram.simulation.kernel.routines import touch
from marram.simulation.kernel.state import (
    INSTANT,
    Aftermath,
    History,
    Job,
    Mode,
    Shock,
    Vessel,
    Watch,
)
from marram.simulation.kernel.waiting import cancel, raise_job


@inline
def reach_due_age(vessel: Vessel, mode: Mode) -> None:
    """Handle a mode that has come to the age of its defect or its failure."""
    mode.age = max(mode.age, mode.due_age)
    forcing = vessel.history.forcing
    if forcing and mode.state == state.SOUND:
        chain.note_onset(forcing, mode)
    if mode.tracks_defect and mode.state == state.SOUND and _show_defect(vessel, mode):
        return
    _trip(vessel.history, mode)
    fail(vessel, mode, not mode.hidden)


@kernel_helper
def _show_defect(vessel: Vessel, mode: Mode) -> bool:
    """Let a defect appear, and return whether the failure is still to come."""
    touch(vessel, mode.component)
    mode.state = state.DEFECTIVE
    trace.emit(vessel.history, trace.DEFECT, mode.component.number, mode.number)
    if mode.failure_age <= mode.age + INSTANT:
        return False
    schedule_mode(vessel, mode, mode.failure_age)
    return True


@inline
def _trip(history: History, mode: Mode) -> None:
    if mode.component.known_faults == 0:
        mode.component.tripped_in = history.passes


@kernel_helper
def fail(vessel: Vessel, mode: Mode, known: bool) -> None:
    """Fail a mode whose age is up to date."""
    history, component = vessel.history, mode.component
    touch(vessel, component)
    mode.failures += 1
    mode.failed_at = history.now
    if history.forcing:
        chain.note_outcome(history.forcing, mode, True)
    if vessel.watch:
        _note_watched(vessel.watch, mode)
    if mode.early_repair and mode.state == state.DEFECT_FOUND:
        cancel(vessel, mode.early_repair)
        known = True
    elif mode.defect_age <= mode.age + INSTANT:
        mode.defects_missed += 1
    kind = trace.FAILURE if known else trace.HIDDEN_FAILURE
    trace.emit(history, kind, component.number, mode.number)
    mode.state = state.HIDDEN
    if component.failed == 0:
        component.failed_since = history.now
    component.failed += 1
    add_fault(vessel, component)
    if known:
        _make_known(vessel, mode)


@noinline
def _note_watched(watch: Watch, mode: Mode) -> None:
    for watched in watch.modes:
        if watched is mode:
            watch.failed = 1.0


@inline
def _make_known(vessel: Vessel, mode: Mode) -> None:
    mode.state = state.FAILED
    add_known_fault(vessel, mode.component)
    raise_job(vessel, mode.repair)


@kernel_helper
def reveal(vessel: Vessel, mode: Mode) -> None:
    """Make a hidden failure known."""
    trace.emit(vessel.history, trace.FAILURE_FOUND, mode.component.number, mode.number)
    _make_known(vessel, mode)


@kernel_helper
def _fail_early(vessel: Vessel, mode: Mode, known: bool) -> None:
    if mode.state < state.HIDDEN:
        mode.age = age_of(vessel, mode)
        schedule_mode(vessel, mode, inf)
        fail(vessel, mode, known)


@kernel_helper
def try_start(vessel: Vessel, mode: Mode) -> None:
    if mode.per_start > 0:
        mode.stream += STRIDE
        fails = uniform(scramble(vessel.history.random_key + mode.stream)) < mode.per_start
        forcing = vessel.history.forcing
        if forcing:
            fails = chain.try_chance(vessel.history, forcing, mode, mode.per_start, fails)
        if fails:
            _fail_early(vessel, mode, True)


@kernel_helper
def schedule_shock(history: History, shock: Shock) -> None:
    shock.stream += STRIDE
    set_timer(history, shock, history.now + draw_at(history, shock.every, shock.stream, 0.0))


@kernel_helper
def apply_shock(vessel: Vessel, shock: Shock) -> None:
    history = vessel.history
    trace.emit(history, trace.SHOCK, shock.number, 0)
    random_key = scramble(history.random_key + shock.stream)
    if history.forcing:
        chain.note_shock(history, history.forcing, shock)
    for mode in shock.modes:
        component = mode.component
        exposed = component.known_faults == 0 or component.tripped_in == history.passes
        struck = exposed and uniform(scramble(random_key + component.shock_key)) < shock.chance
        if history.forcing and exposed:
            struck = chain.try_strike(history, history.forcing, shock, mode, struck)
        if struck:
            _trip(history, mode)
            _fail_early(vessel, mode, not mode.hidden)
    if history.forcing:
        chain.end_shock(history.forcing, shock)
    schedule_shock(history, shock)


@kernel_helper
def inspect(vessel: Vessel, job: Job) -> None:
    if job.tests:
        for mode in job.modes:
            try_start(vessel, mode)
    for mode in job.modes:
        if mode.state != state.DEFECTIVE and mode.state != state.HIDDEN:
            continue
        # Tied to the defect, not the date, so that plans with other intervals share their draws.
        mode.inspections += 1
        roll, forcing = uniform(branch(mode.random_key, mode.inspections)), vessel.history.forcing
        if not (chain.try_finding(forcing, mode, job.finds, roll) if forcing else roll < job.finds):
            continue
        if mode.state == state.HIDDEN:
            reveal(vessel, mode)
        elif mode.early_repair:
            mode.state = state.DEFECT_FOUND
            mode.defects_found += 1
            if forcing:
                chain.note_outcome(forcing, mode, False)
            trace.emit(vessel.history, trace.DEFECT_FOUND, mode.component.number, mode.number)
            raise_job(vessel, mode.early_repair)


@inline
def age_after(mode: Mode, age: float, job: Job) -> float:
    """Return a mode's age once a job has restored it (Kijima 1989)."""
    floor = mode.restored_age if job.from_last_repair else 0.0
    return age - job.restores * (age - floor)


@inline
def restore(vessel: Vessel, mode: Mode, job: Job) -> None:
    """Restore a mode while the job itself still holds the component down."""
    component = mode.component
    mode.age = mode.restored_age = age_after(mode, age_of(vessel, mode), job)
    if mode.state >= state.HIDDEN:
        component.faults -= 1
        component.failed -= 1
        if component.failed == 0:
            component.failed_time += vessel.history.now - component.failed_since
    if mode.state == state.FAILED:
        component.known_faults -= 1
        cancel(vessel, mode.repair)
    if mode.early_repair:
        cancel(vessel, mode.early_repair)
    if mode.permanent_repair:
        _cancel_permanent(vessel, mode.permanent_repair, job)
    mode.state = state.SOUND
    draw_life(vessel, mode)


@noinline
def _cancel_permanent(vessel: Vessel, permanent: Job, job: Job) -> None:
    aftermath = job.aftermath
    if not (aftermath and aftermath.then is permanent):
        cancel(vessel, permanent)


@noinline
def leave_behind(vessel: Vessel, job: Job, aftermath: Aftermath) -> None:
    """Raise the permanent repair after a job that has taken effect, and do its harm."""
    then, mode = aftermath.then, aftermath.harmed
    if then and then.state == state.IDLE:
        aftermath.patched.permanent_repair = then
        raise_job(vessel, then)
    if mode and uniform(branch(job.random_key, 2)) < aftermath.chance:
        _harm(vessel, mode, job)


@inline
def _harm(vessel: Vessel, mode: Mode, job: Job) -> None:
    history = vessel.history
    if mode.state >= state.HIDDEN or (mode.delayed and mode.state != state.SOUND):
        return
    mode.component.harmed_in = history.passes
    if not mode.delayed:
        _fail_early(vessel, mode, not mode.hidden)
        return
    touch(vessel, mode.component)
    mode.age = mode.defect_age = age_of(vessel, mode)
    mode.failure_age = mode.age + draw(mode.warning, history.values, branch(job.random_key, 3), 0.0)
    mode.state = state.DEFECTIVE
    trace.emit(history, trace.DEFECT, mode.component.number, mode.number)
    schedule_mode(vessel, mode, mode.failure_age)
