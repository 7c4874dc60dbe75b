"""A standby group of trains as a Markov chain, built by following the rules of duty."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from marram.exact.studies.standby import Duty, Member

Array = np.ndarray
_INSTANT = 1e-6  # hours; a repair that takes no time


class Fault(NamedTuple):
    """Modes of a member that are found and mended alike. Rates are per hour."""

    hidden: bool
    repair: float
    found_on_duty: float
    found_idle: float


class Status(NamedTuple):
    """A member's state. One unseen failure and one known failure at a time are followed."""

    on_duty: bool = False
    unseen: Fault | None = None
    known: Fault | None = None


State = tuple[int, tuple[Status, ...]]  # how far the list has rotated, and each member


@dataclass(frozen=True)
class Chain:
    """Rates between states, of which the first is the start."""

    rates: Array
    down: Array  # a mask


def duty_chain(duty: Duty, *, with_repair: bool, most: int) -> Chain | None:
    """Return the group's chain, or None if it has over `most` states.

    Without repair, the group's first failure ends it.
    """
    rules = _Rules(duty, with_repair)
    start = (0, tuple(Status(place < duty.need) for place in range(len(duty.members))))
    ended: State = (0, ())
    numbers, states = {start: 0}, [start]
    moves: dict[tuple[int, int], float] = defaultdict(float)
    for number, state in enumerate(states):
        for rate, following in rules.moves(state) if state != ended else ():
            following = following if with_repair or rules.is_up(following) else ended
            if following not in numbers:
                numbers[following] = len(states)
                states.append(following)
            if len(states) > most:
                return None
            moves[number, numbers[following]] += rate
    rates = np.zeros((len(states), len(states)))
    for (source, target), rate in moves.items():
        rates[source, target] = rate * (source != target)
    return Chain(rates, np.array([not rules.is_up(state) for state in states]))


class _Rules:
    def __init__(self, duty: Duty, with_repair: bool):
        self._duty = duty
        self._faults = [_faults(member, with_repair) for member in duty.members]
        self._interchangeable = (
            all(faults == self._faults[0] for faults in self._faults)
            and not any(fault.hidden for fault in self._faults[0])
            and not (duty.switch_back or duty.rotate_every)
        )

    def is_up(self, state: State) -> bool:
        return sum(each.on_duty and not each.unseen for each in state[1]) >= self._duty.need

    def moves(self, state: State) -> Iterator[tuple[float, State]]:
        turn, members = state
        for place, status in enumerate(members):
            for rate, changed in self._changes(place, status):
                if rate > 0:
                    following = (turn, _with(members, place, changed))
                    yield from self._settle(rate, following, self._duty.switch_back)
        if self._duty.rotate_every:
            turned = ((turn + 1) % len(members), members)
            yield from self._settle(1 / self._duty.rotate_every, turned, True)

    def _changes(self, place: int, status: Status) -> Iterator[tuple[float, Status]]:
        if status.known:
            yield status.known.repair, Status(unseen=status.unseen)
            return
        for fault, (running, idle, _) in self._faults[place].items():
            rate = running if status.on_duty else idle
            if not fault.hidden:
                yield rate, Status(False, status.unseen, fault)
            elif not status.unseen:
                yield rate, Status(status.on_duty, fault)
        if unseen := status.unseen:
            yield (
                unseen.found_on_duty if status.on_duty else unseen.found_idle,
                Status(known=unseen),
            )

    def _settle(self, rate: float, state: State, in_order: bool) -> Iterator[tuple[float, State]]:
        """Yield the states in which duty may end up, with their shares of `rate`."""
        turn, pending = state[0], [(rate, state[1])]
        while pending:
            rate, members = pending.pop()
            listed = [*range(turn, len(members)), *range(turn)]
            fit = [place for place in listed if not members[place].known]
            if not in_order:
                fit.sort(key=lambda place: not members[place].on_duty)
            started = next((p for p in fit[: self._duty.need] if not members[p].on_duty), None)
            if started is None:
                for place in fit[self._duty.need :]:  # relieved only once the others have started
                    members = _with(members, place, members[place]._replace(on_duty=False))
                if self._interchangeable:  # one state stands for all that differ only in order
                    members = tuple(
                        sorted(members, key=lambda each: (not each.on_duty, each.known or ()))
                    )
                yield rate, (turn, members)
                continue
            if unseen := members[started].unseen:
                pending.append((rate, _with(members, started, Status(known=unseen))))
                continue
            for fault, (_, _, chance) in self._faults[started].items():
                if chance * rate > 0:
                    pending.append((rate * chance, _with(members, started, Status(known=fault))))
                    rate *= 1 - chance
            if rate > 0:
                pending.append((rate, _with(members, started, Status(on_duty=True))))


def _with(members: tuple[Status, ...], place: int, status: Status) -> tuple[Status, ...]:
    return (*members[:place], status, *members[place + 1 :])


def _faults(member: Member, with_repair: bool) -> dict[Fault, list[float]]:
    """Return each fault's rate on duty, its rate when idle, and its chance at a start."""
    faults: dict[Fault, list[float]] = defaultdict(lambda: [0.0, 0.0, 0.0])
    for mode in member.modes:
        repair = 1 / max(mode.mean_repair, _INSTANT) if with_repair else 0.0
        found = 1 / mode.test.mean_delay if mode.test and with_repair else 0.0
        found_idle = 0.0 if mode.test and mode.test.only_running else found
        if mode.per_start:
            figures = faults[Fault(False, repair, 0.0, 0.0)]
            figures[2] += (1 - figures[2]) * mode.per_start
        if mode.wears:
            figures = faults[Fault(mode.hidden, repair, found, found_idle)]
            figures[0] += mode.pace / max(mode.mean_life, _INSTANT)
            figures[1] += mode.idle_pace / max(mode.mean_life, _INSTANT)
    return faults
