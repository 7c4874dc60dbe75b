"""A standby group's chances, without repair and in the long run, and what they approximate."""

from collections import Counter
from dataclasses import replace
from functools import lru_cache, partial

import numpy as np

from marram.exact import markov_chains
from marram.exact.curves import Chances, Curve, followed_by, in_series, steady, tabulated
from marram.exact.studies.modes import Modes, is_exponential, starting, unrepaired
from marram.exact.studies.standby import Duty, Member, solved
from marram.exact.studies.standby_chain import Chain, duty_chain

Array = np.ndarray
MOST_STATES = 1500
MOST_STATES_OVER_TIME = 300
MOST_CONVOLUTIONS = 40


@lru_cache(maxsize=256)
def without_repair(duty: Duty) -> tuple[Curve, tuple[str, ...]] | None:
    """Return the group's curve and its approximations, or None if it is beyond both methods."""
    duty = _without_idle_rotation(duty)
    modes = [mode for member in duty.members for mode in member.modes]
    trains = all(member.in_series for member in duty.members)
    if trains and all(mode.memoryless and not mode.probability for mode in modes):
        chain = duty_chain(duty, with_repair=False, most=MOST_STATES_OVER_TIME)
        if chain is not None:
            return partial(_chain_curve, chain), _rotation_note(duty)
    hidden = any(mode.hidden and (mode.wears or mode.probability) for mode in modes)
    first, spares = Counter(duty.members[: duty.need]), duty.members[duty.need :]
    if (hidden and not trains) or len(first) * len(spares) > MOST_CONVOLUTIONS:
        return None
    notes = ["the rotation of duty is left out"] if duty.rotate_every else []
    unlike = duty.need > 1 and len(set(spares)) > 1
    if unlike:
        notes.append("each spare is taken to be as weak as the weakest")
    if hidden:
        notes.append("each place on duty is given the hidden failures of the worst member")
    lives = [partial(_weakest, spares if unlike else (spare,)) for spare in spares]
    places = []
    for member, count in first.items():
        ends: list[Curve] = [partial(_running, member, False)]
        for life in lives:
            ends.append(followed_by(ends[-1], life))
        places += [ends] * count

    def curve(times: Array) -> Chances:
        parts = [_out_of_spares([[end(times) for end in ends] for ends in places])]
        if hidden:
            worst = _worst([_running(member, True, times) for member in set(duty.members)])
            parts += [worst] * duty.need
        return in_series(parts)

    return places[0][-1] if duty.need == 1 and not hidden else tabulated(curve), tuple(notes)


@lru_cache(maxsize=256)
def with_repair(duty: Duty) -> tuple[Chances, tuple[str, ...]] | None:
    """Return the group's long-run chances and their approximations, or None if it has no chain."""
    duty = _without_idle_rotation(duty)
    modes = [mode for member in duty.members for mode in member.modes]
    if any(mode.probability for mode in modes) or not all(m.in_series for m in duty.members):
        return None
    chain = duty_chain(duty, with_repair=True, most=MOST_STATES)
    if chain is None:
        return None
    shares, flow = markov_chains.long_run(chain.rates, np.ones(len(chain.rates)), 0)
    down = chain.down
    notes = list(_rotation_note(duty))
    acting = [mode for mode in modes if mode.wears or mode.per_start]
    if not all(mode.memoryless for mode in acting):
        notes.append(
            "lives are taken as exponential with the same means. A spare is often as new when "
            "called, so the group's downtime can be many times too high for parts that wear out, "
            "and too low for parts that fail young; simulate to be sure"
        )
    if not all(mode.repair and is_exponential(mode.repair) for mode in acting):
        notes.append("repair times are taken as exponential with the same means")
    if any(mode.test for mode in acting):
        notes.append("tests come at random, with the same mean delay")
    if any(_can_fail_twice(member) for member in duty.members):
        notes.append("a member that has failed suffers no second failure of the same sort")
    return Chances(shares[down].sum(), shares[~down].sum(), flow[~down][:, down].sum()), tuple(
        notes
    )


def _without_idle_rotation(duty: Duty) -> Duty:
    """Rotation changes nothing among like members that don't age, and always start."""
    modes = duty.members[0].modes
    plain = all(mode.memoryless and not mode.per_start and not mode.hidden for mode in modes)
    return replace(duty, rotate_every=None) if plain and len(set(duty.members)) == 1 else duty


def _rotation_note(duty: Duty) -> tuple[str, ...]:
    return ("duty rotates at random, as often on average",) if duty.rotate_every else ()


def _can_fail_twice(member: Member) -> bool:
    idle = len(member.components) > 1 and any(
        mode.wears and mode.idle_pace for mode in member.modes
    )
    unseen = sum(mode.wears and mode.hidden for mode in member.modes)
    return idle or unseen + sum(mode.per_start > 0 for mode in member.modes) > 1


def _chain_curve(chain: Chain, times: Array) -> Chances:
    states = markov_chains.over_time(chain.rates, 0, times)
    rate = states @ chain.rates[:, chain.down].sum(1)
    return Chances(states[:, chain.down].sum(1), states[:, ~chain.down].sum(1), rate)


def _member(member: Member, parts: list[Chances], shape: tuple[int, ...]) -> Chances:
    if member.in_series:
        return in_series(parts)
    down, up = (
        np.column_stack([np.broadcast_to(part[side], shape).ravel() for part in parts])
        for side in range(2)
    )
    down, up, _ = solved(member.tree).evaluate(down, up, 0 * down)
    return Chances(down.reshape(shape), up.reshape(shape), 0.0)


def _only(modes: Modes, hidden: bool) -> Modes:
    return tuple(mode for mode in modes if mode.hidden == hidden)


def _running(member: Member, hidden: bool, times: Array) -> Chances:
    """Return the chances of a member on duty from the first, by its hidden or its known modes."""
    parts = [unrepaired(_only(modes, hidden), times) for modes in member.components]
    return _member(member, parts, times.shape)


def _weakest(spares: tuple[Member, ...], start: Array, since: Array) -> Chances:
    """Return the chances that a spare, called at `start`, is known to have failed `since` after."""
    chances = []
    for member in set(spares):
        parts = [
            in_series(
                [
                    starting(modes),
                    unrepaired(_only(modes, False), since, start),
                    unrepaired(_only(modes, True), 0 * since, start),
                ]
            )
            for modes in member.components
        ]
        chances.append(_member(member, parts, since.shape))
    return _worst(chances)


def _worst(chances: list[Chances]) -> Chances:
    down, up, _ = zip(*chances, strict=True)
    return Chances(np.max(np.broadcast_arrays(*down), 0), np.min(np.broadcast_arrays(*up), 0), 0.0)


def _out_of_spares(places: list[list[Chances]]) -> Chances:
    """Return the chance that the places on duty have, between them, called for a spare too many.

    `places[i][j]` is the chance that place i has called more than j times. With like spares, the
    places draw on the store independently.
    """
    spares = len(places[0]) - 1
    called = [1.0] + [0.0] * spares  # the chance of each total so far
    down = 0.0
    for ends in places:
        exactly = [
            np.maximum(np.where(this.down < 0.5, last.down - this.down, this.up - last.up), 0)
            for last, this in zip([steady(1.0), *ends], ends, strict=False)
        ]
        exactly[0] = ends[0].up
        down += sum(chance * ends[spares - total].down for total, chance in enumerate(called))
        called = [sum(called[n - j] * exactly[j] for j in range(n + 1)) for n in range(spares + 1)]
    return Chances(down, sum(called), 0.0)
