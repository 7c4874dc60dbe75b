"""What the rules tell forcing as they go: causes that come, chances for one, and modes restored."""

import math

import numpy as np

from marram.compiled import inline, kernel_helper, noinline
from marram.compiled.hazards import hazards
from marram.compiled.rng import branch, path_key, uniform
from marram.simulation.kernel.forcing_importance import gain, narrow, set_leaf
from marram.simulation.kernel.forcing_state import UNFORCED, Forcing, Source, Target
from marram.simulation.kernel.state import (
    HIDDEN,
    INSTANT,
    Component,
    History,
    Mode,
    Sampler,
    Shock,
)

_STREAM = np.uint64(path_key("forcing"))
_STEEPEST = 30.0  # hazard × age, beyond which a cause is nearly due and needs no forcing


@inline
def random_share(history: History, number: int) -> float:
    """Return one of the history's own uniform draws, the same in each replay."""
    return uniform(branch(history.random_key + _STREAM, number))


@kernel_helper
def forceable_hazard(sampler: Sampler | None, age: float) -> float:
    hazard = hazards(sampler, age)[0]
    return hazard if hazard * age < _STEEPEST else 0.0


@kernel_helper
def warning_of(mode: Mode) -> float:
    """Return how much older than at its onset a sound mode will be at the age that it drew."""
    return mode.failure_age - mode.defect_age if mode.tracks_defect and not mode.delayed else 0.0


@kernel_helper
def await_next_cause(history: History, forcing: Forcing) -> None:
    forcing.score, forcing.pick_at = 0.0, math.inf
    if forcing.forced < forcing.wanted:
        forcing.pick_at = forcing.scores[forcing.forced] * random_share(history, 3 * forcing.forced)


@noinline
def extend(history: History, forcing: Forcing, target: Target, cause: Source, odds: float) -> None:
    """Add a cause to the chain. `odds` is its true chance over its score."""
    forcing.weight *= forcing.scores[forcing.forced] * odds
    forcing.forced += 1
    label(forcing, cause, forcing.forced)
    narrow(forcing, target, cause)
    await_next_cause(history, forcing)


@kernel_helper
def label(forcing: Forcing, source: Source, cause: int) -> None:
    source.label = cause
    if cause > 0:
        forcing.alive[cause] += 1


@kernel_helper
def _clear(forcing: Forcing, source: Source) -> None:
    if source.label > 0:
        forcing.alive[source.label] -= 1
    source.label = 0


@inline
def _is_open(forcing: Forcing, source: Source) -> bool:
    return source.eligible and source.label == 0 and not forcing.reached


@noinline
def try_chance(history: History, forcing: Forcing, mode: Mode, chance: float, came: bool) -> bool:
    """Return whether a mode is set off by something that has this chance, and `came` or not."""
    source, target = forcing.by_order[mode.order], forcing.target
    if not (target and _is_open(forcing, source) and mode.state < HIDDEN and 0 < chance < 0.5):
        return came
    worth = gain(forcing, target, source)
    forcing.score += chance * worth
    if forcing.score > forcing.pick_at:
        extend(history, forcing, target, source, 1 / worth)
        return True
    if came:
        source.label = UNFORCED
    return came


@noinline
def note_life(history: History, forcing: Forcing, mode: Mode) -> None:
    """Call this once a life is drawn. One shorter than its warning shows its defect at once."""
    source, warning = forcing.by_order[mode.order], warning_of(mode)
    _clear(forcing, source)
    source.missed = 1.0
    if not (warning > 0 and source.eligible):
        return
    before = hazards(mode.onset, mode.age)[1]
    chance = -math.expm1(before - hazards(mode.onset, mode.age + warning)[1])
    try_chance(history, forcing, mode, chance, mode.defect_age <= mode.age + INSTANT)
    if source.label > 0:
        mode.failure_age = mode.age + warning * random_share(history, 3 * forcing.forced - 2)
        mode.defect_age = mode.failure_age - warning
        hazard, cumulative = hazards(mode.onset, mode.failure_age)
        density = hazard * math.exp(before - cumulative) if cumulative < math.inf else 0.0
        forcing.weight *= warning * density / chance


@noinline
def note_onset(forcing: Forcing, mode: Mode) -> None:
    """Call this when a sound mode comes to its defect, or else its failure, by age."""
    source = forcing.by_order[mode.order]
    if not _is_open(forcing, source) or mode.due_age <= mode.restored_age + INSTANT:
        return
    if forceable_hazard(mode.onset, mode.due_age + warning_of(mode)) > 0:
        source.label = UNFORCED


@noinline
def note_shock(history: History, forcing: Forcing, shock: Shock) -> None:
    """Call this as a shock comes. `end_shock` must follow."""
    source = forcing.by_order[shock.order]
    if _is_open(forcing, source) and forceable_hazard(shock.every, history.now - source.since) > 0:
        source.label = UNFORCED
    source.since = history.now


@noinline
def try_strike(history: History, forcing: Forcing, shock: Shock, mode: Mode, came: bool) -> bool:
    source, struck = forcing.by_order[shock.order], forcing.by_order[mode.order]
    if source.by_strike:
        return try_chance(history, forcing, mode, shock.chance, came)
    if came and mode.state < HIDDEN and struck.label == 0:
        label(forcing, struck, source.label)
    return came


@noinline
def end_shock(forcing: Forcing, shock: Shock) -> None:
    _clear(forcing, forcing.by_order[shock.order])


@noinline
def try_finding(forcing: Forcing, mode: Mode, finds: float, draw: float) -> bool:
    """Return whether an inspection finds a defect. Half of the forced ones are never found."""
    source = forcing.by_order[mode.order]
    if source.label <= 0 or forcing.reached or not 0 < finds < 1:
        return draw < finds
    tilted = finds * source.missed / (1 + source.missed)
    forcing.weight *= finds / tilted if draw < tilted else (1 - finds) / (1 - tilted)
    source.missed *= 1 - finds
    return draw < tilted


@noinline
def note_outcome(forcing: Forcing, mode: Mode, failed: bool) -> None:
    """Call this when a mode fails, or its defect is found."""
    source = forcing.by_order[mode.order]
    if source.label > 0:
        set_leaf(forcing, source, 1.0, 0.0)
    target = source.fails_into if failed else source.found_into
    if target and not forcing.reached:
        forcing.reached = True
        forcing.counts = target is forcing.target and forcing.forced == source.label <= 1


@noinline
def note_known_state(forcing: Forcing, component: Component) -> None:
    """A stop or failure that no chain could have forced is a good time to force its partner."""
    stopped = component.known_faults > 0
    for mode in component.modes:
        stopped &= forcing.by_order[mode.order].label == 0
    leaf = forcing.by_order[component.order]
    set_leaf(forcing, leaf, 1.0 if stopped else leaf.usual_down, 0.0)
