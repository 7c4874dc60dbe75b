"""One history of a fleet: vessels that meet only at the shore store and in shared crews.

Each vessel has her own calendar. One with no ties can't be affected by another, so she runs ahead
at a single ship's speed, until she orders from the store or wants a shared crew. She waits there
until the fleet's time has come to hers, and keeps in step with it while she has ties.
"""

from math import inf

from marram.compiled import inline, kernel_helper, noinline
from marram.compiled.rng import STRIDE, scramble
from marram.simulation.kernel import trace
from marram.simulation.kernel.charges import charge_transfer
from marram.simulation.kernel.draws import draw_at
from marram.simulation.kernel.history import begin, go_on, move_to, next_time
from marram.simulation.kernel.queues import arm, has_any
from marram.simulation.kernel.state import (
    ALONE,
    CLOSED,
    GRANTED,
    HOLDING,
    INSTANT,
    JOINTLY,
    OFFERING,
    READY,
    RESTING,
    TOO_MANY_ORDERS,
    Fleet,
    History,
    Job,
    Shipping,
    Sister,
    Store,
)
from marram.simulation.kernel.stores import collect_orders, draw_lead_time, expect
from marram.simulation.kernel.waiting import nominate_next


@noinline
def run_fleet(history: History, fleet: Fleet) -> None:
    """`history` is the fleet's own."""
    for sister in fleet.sisters:
        sister.history.random_key = scramble(history.random_key + sister.stream)
        begin(sister.history.vessel)
        arm(fleet.clocks, sister.number, 0.0)
    while history.error == 0:
        history.now = min(fleet.clocks.first, history.calendar.first)
        if history.now > history.horizon + INSTANT:
            break
        _run_instant(history, fleet)
    history.now = history.horizon
    for store in fleet.stores:
        _count_debt(history, store)
    for sister in fleet.sisters:
        if sister.stage != CLOSED and history.error == 0:
            _move(sister, inf)
        history.events += sister.history.events


@inline
def _run_instant(history: History, fleet: Fleet) -> None:
    clocks = fleet.clocks
    while clocks.first <= history.now + INSTANT:
        _activate(fleet, fleet.sisters[clocks.first_number])
    while history.error == 0:
        is_any_holding = _go_alone(history, fleet)
        if fleet.has_released:
            _wake_those_waiting(history, fleet)
        elif is_any_holding:
            _start_jobs_jointly(history, fleet)
        elif not _serve_from_shore(history, fleet):
            break
    for place in range(fleet.active_count):
        sister = fleet.active[place]
        sister.is_active = False
        if sister.stage == RESTING and not sister.has_posted:
            arm(clocks, sister.number, next_time(sister.history.vessel))
        elif sister.stage != CLOSED:  # she has run ahead
            arm(clocks, sister.number, sister.history.now)
    fleet.active_count = 0


@kernel_helper
def _activate(fleet: Fleet, sister: Sister) -> None:
    if sister.is_active:
        return
    sister.is_active = True
    arm(fleet.clocks, sister.number, inf)
    place = fleet.active_count
    while place > 0 and fleet.active[place - 1].number > sister.number:
        fleet.active[place] = fleet.active[place - 1]
        place -= 1
    fleet.active[place] = sister
    fleet.active_count += 1


@inline
def _is_present(history: History, sister: Sister) -> bool:
    """Whether she hasn't run ahead."""
    return sister.history.now <= history.now + INSTANT


@noinline
def _move(sister: Sister, time: float) -> None:
    """Have a resting vessel ready for a pass, at a time before her next event or at it."""
    sister.stage = READY
    if time > sister.history.now + INSTANT and not move_to(sister.history.vessel, time):
        sister.stage = CLOSED


@kernel_helper
def _go_on(history: History, sister: Sister, turn: int) -> None:
    sister.turn, sister.offer = turn, None
    go_on(sister.history)
    history.error = max(history.error, sister.history.error)


@inline
def _go_alone(history: History, fleet: Fleet) -> bool:
    """Let each get as far as she can. Return whether any is held before starting her jobs."""
    is_any_holding = False
    for place in range(fleet.active_count):
        sister = fleet.active[place]
        if sister.stage == RESTING and _is_present(history, sister):
            time = next_time(sister.history.vessel)
            if time <= max(history.now, sister.history.now) + INSTANT:
                _move(sister, time)
        if sister.stage == READY:
            _go_on(history, sister, ALONE)
        is_any_holding |= sister.stage == HOLDING and _is_present(history, sister)
    return is_any_holding


@noinline
def _wake_those_waiting(history: History, fleet: Fleet) -> None:
    fleet.has_released = False
    for sister in fleet.sisters:
        if sister.wanting > 0 and _is_present(history, sister):
            for queue in sister.queues:
                nominate_next(sister.history, queue)
            if sister.stage == RESTING and has_any(sister.history.candidates):
                _activate(fleet, sister)
                _move(sister, history.now)


@noinline
def _start_jobs_jointly(history: History, fleet: Fleet) -> None:
    """Each starts jobs until her next needs a shared crew. The best of those goes; and so on."""
    while history.error == 0:
        best = fleet.active[0]
        for place in range(fleet.active_count):
            sister = fleet.active[place]
            if sister.stage == OFFERING or (
                sister.stage == HOLDING and _is_present(history, sister)
            ):
                _go_on(history, sister, JOINTLY)
            offer, rival = sister.offer, best.offer
            if offer and (not rival or _goes_before(offer, rival)):
                best = sister
        if not best.offer:
            return
        _go_on(history, best, GRANTED)


@inline
def _goes_before(job: Job, other: Job) -> bool:
    if job.rank != other.rank:
        return job.rank < other.rank
    return job.raised_at < other.raised_at - INSTANT


@inline
def _serve_from_shore(history: History, fleet: Fleet) -> bool:
    """Take in what has come to the store, then this instant's orders. Return whether any did."""
    calendar, is_any = history.calendar, False
    while calendar.first <= history.now + INSTANT:
        store, is_any = fleet.stores[calendar.first_number], True
        collect_orders(history, store)
        store.on_hand.free += store.awaiting_port
        store.awaiting_port = 0
        _send(history, fleet, store)
    for place in range(fleet.active_count):
        sister = fleet.active[place]
        if sister.has_posted and _is_present(history, sister):
            sister.has_posted, is_any = False, True
            for shipping in sister.shippings:
                if shipping.posted > 0:
                    _take_order(history, fleet, shipping)
    return is_any


@noinline
def _take_order(history: History, fleet: Fleet, shipping: Shipping) -> None:
    store, size = shipping.store, shipping.posted
    shipping.posted = 0
    if store.debts == len(store.owed):
        history.error = TOO_MANY_ORDERS
        return
    lead_time = draw_lead_time(shipping.sister.history, shipping.part)
    expect(history, store, size, history.now + lead_time)
    _count_debt(history, store)
    store.waits += max(size - store.on_hand.free, 0)
    store.needed += size
    place = (store.oldest + store.debts) % len(store.owed)
    store.owed_to[place], store.owed[place] = shipping, size
    store.debts += 1
    _send(history, fleet, store)


@inline
def _count_debt(history: History, store: Store) -> None:
    """Add to `shortage` the hours that each unit has been owed."""
    if store.needed > 0:
        store.shortage += store.needed * (history.now - store.short_since)
    store.short_since = history.now


@noinline
def _send(history: History, fleet: Fleet, store: Store) -> None:
    _count_debt(history, store)
    while store.debts > 0 and store.on_hand.free > 0:
        shipping = store.owed_to[store.oldest]
        size = min(store.owed[store.oldest], store.on_hand.free)
        store.owed[store.oldest] -= size
        if store.owed[store.oldest] == 0:
            store.oldest, store.debts = (store.oldest + 1) % len(store.owed), store.debts - 1
        store.on_hand.free -= size
        store.needed -= size
        store.sent += size
        sister = shipping.sister
        own = sister.history
        _activate(fleet, sister)
        if own.now + INSTANT < history.now:
            _move(sister, history.now)
        sister.ties -= size
        charge_transfer(own.vessel, shipping.cost * size)
        trace.emit(own, trace.PART_SENT, shipping.part.number, size)
        shipping.stream += STRIDE
        transfer = draw_at(own, shipping.transfer, shipping.stream, 0.0)
        expect(own, shipping.part, size, own.now + transfer)
        history.error = max(history.error, own.error)
