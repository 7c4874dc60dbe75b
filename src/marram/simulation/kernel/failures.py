"""Defects and failures: how they arise, are found, and are put right."""

from math import inf

from marram.compiled import inline, kernel_helper
from marram.compiled.rng import STRIDE, branch, scramble, uniform
from marram.compiled.sampling import draw
from marram.simulation.kernel import trace
from marram.simulation.kernel.ageing import age_of, draw_life, schedule_mode
from marram.simulation.kernel.component_state import add_fault, add_known_fault
from marram.simulation.kernel.queues import set_timer
from marram.simulation.kernel.routines import touch
from marram.simulation.kernel.state import (
    DEFECT_FOUND,
    DEFECTIVE,
    FAILED,
    HIDDEN,
    INSTANT,
    SOUND,
    Job,
    Mode,
    Ship,
    Shock,
)
from marram.simulation.kernel.waiting import cancel, raise_job


@inline
def reach_due_age(ship: Ship, mode: Mode) -> None:
    """Handle a mode that has come to the age of its defect or its failure."""
    mode.age = max(mode.age, mode.due_age)
    if mode.tracks_defect and mode.state == SOUND and _show_defect(ship, mode):
        return
    _trip(ship, mode)
    fail(ship, mode, not mode.hidden)


@kernel_helper
def _show_defect(ship: Ship, mode: Mode) -> bool:
    """Let a defect appear, and return whether the failure is still to come."""
    touch(ship, mode.component)
    mode.state = DEFECTIVE
    trace.emit(ship, trace.DEFECT, mode.component.number, mode.number)
    if mode.failure_age <= mode.age + INSTANT:
        return False
    schedule_mode(ship, mode, mode.failure_age)
    return True


@inline
def _trip(ship: Ship, mode: Mode) -> None:
    if mode.component.known_faults == 0:
        mode.component.tripped_in = ship.passes


@kernel_helper
def fail(ship: Ship, mode: Mode, known: bool) -> None:
    """Fail a mode whose age is up to date."""
    component = mode.component
    touch(ship, component)
    mode.failures += 1
    mode.failed_at = ship.now
    if mode.early_repair and mode.state == DEFECT_FOUND:
        cancel(ship, mode.early_repair)
        known = True
    elif mode.defect_age <= mode.age + INSTANT:
        mode.defects_missed += 1
    trace.emit(
        ship, trace.FAILURE if known else trace.HIDDEN_FAILURE, component.number, mode.number
    )
    mode.state = HIDDEN
    if component.failed == 0:
        component.failed_since = ship.now
    component.failed += 1
    add_fault(ship, component)
    if known:
        _make_known(ship, mode)


@inline
def _make_known(ship: Ship, mode: Mode) -> None:
    mode.state = FAILED
    add_known_fault(ship, mode.component)
    raise_job(ship, mode.repair)


@kernel_helper
def reveal(ship: Ship, mode: Mode) -> None:
    """Make a hidden failure known."""
    trace.emit(ship, trace.FAILURE_FOUND, mode.component.number, mode.number)
    _make_known(ship, mode)


@kernel_helper
def _fail_early(ship: Ship, mode: Mode, known: bool) -> None:
    if mode.state < HIDDEN:
        mode.age = age_of(ship, mode)
        schedule_mode(ship, mode, inf)
        fail(ship, mode, known)


@kernel_helper
def try_start(ship: Ship, mode: Mode) -> None:
    if mode.per_start > 0:
        mode.stream += STRIDE
        if uniform(scramble(ship.random_key + mode.stream)) < mode.per_start:
            _fail_early(ship, mode, True)


@kernel_helper
def schedule_shock(ship: Ship, shock: Shock) -> None:
    shock.stream += STRIDE
    random_key = scramble(ship.random_key + shock.stream)
    set_timer(ship, shock, ship.now + draw(shock.every, ship.values, random_key, 0.0))


@kernel_helper
def apply_shock(ship: Ship, shock: Shock) -> None:
    trace.emit(ship, trace.SHOCK, shock.number, 0)
    random_key = scramble(ship.random_key + shock.stream)
    for mode in shock.modes:
        component = mode.component
        exposed = component.known_faults == 0 or component.tripped_in == ship.passes
        if exposed and uniform(scramble(random_key + component.shock_key)) < shock.chance:
            _trip(ship, mode)
            _fail_early(ship, mode, not mode.hidden)
    schedule_shock(ship, shock)


@kernel_helper
def inspect(ship: Ship, job: Job) -> None:
    if job.tests:
        for mode in job.modes:
            try_start(ship, mode)
    for mode in job.modes:
        if mode.state != DEFECTIVE and mode.state != HIDDEN:
            continue
        # Tied to the defect, not the date, so that plans with other intervals share their draws.
        mode.inspections += 1
        if uniform(branch(mode.random_key, mode.inspections)) >= job.finds:
            continue
        if mode.state == HIDDEN:
            reveal(ship, mode)
        elif mode.early_repair:
            mode.state = DEFECT_FOUND
            mode.defects_found += 1
            trace.emit(ship, trace.DEFECT_FOUND, mode.component.number, mode.number)
            raise_job(ship, mode.early_repair)


@inline
def age_after(mode: Mode, age: float, job: Job) -> float:
    """Return a mode's age once a job has restored it (Kijima 1989)."""
    floor = mode.restored_age if job.from_last_repair else 0.0
    return age - job.restores * (age - floor)


@inline
def restore(ship: Ship, mode: Mode, job: Job) -> None:
    """Restore a mode while the job itself still holds the component down."""
    component = mode.component
    mode.age = mode.restored_age = age_after(mode, age_of(ship, mode), job)
    if mode.state >= HIDDEN:
        component.faults -= 1
        component.failed -= 1
        if component.failed == 0:
            component.failed_time += ship.now - component.failed_since
    if mode.state == FAILED:
        component.known_faults -= 1
        cancel(ship, mode.repair)
    if mode.early_repair:
        cancel(ship, mode.early_repair)
    mode.state = SOUND
    draw_life(ship, mode)
