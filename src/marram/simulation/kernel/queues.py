"""Tournament trees: what comes next, at a cost that grows with the logarithm of their size.

A tree is a list whose second half holds the keys; entry i is the least of entries 2i and 2i + 1.
"""

from math import inf

from marram.compiled import inline, kernel_helper, noinline
from marram.simulation.kernel.arena import Scratch
from marram.simulation.kernel.state import Agenda, Event, History, Timers

NUMBER_BITS = 28
NUMBER = (1 << NUMBER_BITS) - 1
NOTHING = 1 << 62


def empty_tree(size: int) -> list[int]:
    """Return a tree with room for `size` keys."""
    return [NOTHING] * (2 << max(size - 1, 0).bit_length())


def new_agenda(size: int) -> Agenda:
    """Return an agenda for things numbered below `size`."""
    return Agenda(run=Scratch(size + 1), best=NOTHING, tree=empty_tree(size))


def new_timers(size: int, horizon: float) -> Timers:
    """Return `size` alarms, none of them set."""
    tree = empty_tree(size)
    bits = len(tree).bit_length() - 2
    last_tick = 2.0 ** (61 - bits)
    return Timers(
        times=[inf] * (len(tree) // 2),
        tree=tree,
        ticks_per_hour=last_tick / (horizon + 1),
        last_tick=last_tick,
        bits=bits,
    )


@inline
def put(tree: list[int], number: int, key: int) -> int:
    """Set one key and return the least."""
    place = (len(tree) >> 1) + number
    tree[place] = key
    while place != 1:  # an instruction shorter than with >
        key = min(key, tree[place ^ 1])
        place >>= 1
        tree[place] = key
    return key


@inline
def arm(timers: Timers, number: int, time: float) -> None:
    """Set an alarm. A time of infinity clears it."""
    timers.times[number] = time
    # With the number in its low bits, one whole-number comparison a level finds the winner.
    tick = int(min(time * timers.ticks_per_hour, timers.last_tick))
    first = put(timers.tree, number, (tick << timers.bits) | number) & (len(timers.times) - 1)
    timers.first_number = first
    timers.first = timers.times[first]


@kernel_helper
def set_timer(history: History, event: Event, time: float) -> None:
    """Put an event on the calendar, or take it off with a time of infinity."""
    if history.calendar.times[event.timer] != time:
        arm(history.calendar, event.timer, time)


@inline
def add(agenda: Agenda, key: int) -> None:
    """Add a key, which ends in its thing's number. A thing added twice may be taken twice."""
    tail = agenda.tail
    if tail == 0 or (key > agenda.run[tail - 1] and tail < len(agenda.run)):
        agenda.run[tail] = key
        agenda.tail = tail + 1
    else:
        _put_in_tree(agenda, key & NUMBER, key)


@inline
def has_any(agenda: Agenda) -> bool:
    return (agenda.tail > 0) | (agenda.best != NOTHING)


@inline
def take(agenda: Agenda) -> int:
    """Remove the least key, and return it."""
    key = agenda.run[agenda.head]
    if agenda.tail == 0 or agenda.best < key:
        key = agenda.best
        _put_in_tree(agenda, key & NUMBER, NOTHING)
    elif agenda.head + 1 < agenda.tail:
        agenda.head += 1
    else:
        agenda.head = agenda.tail = 0
    return key


@noinline
def _put_in_tree(agenda: Agenda, number: int, key: int) -> None:
    agenda.best = put(agenda.tree, number, key)


@inline
def make_due(history: History, event: Event) -> None:
    """Have an event handled in this pass, or in the next if jobs are already starting."""
    event.due = True
    add(history.due, event.order)
