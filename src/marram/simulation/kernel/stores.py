"""Spare parts: demand, orders and use."""

from math import inf

from marram.compiled import inline, kernel_helper
from marram.compiled.rng import STRIDE
from marram.simulation.kernel import trace
from marram.simulation.kernel.draws import draw_at
from marram.simulation.kernel.queues import make_due, set_timer
from marram.simulation.kernel.state import INSTANT, TOO_MANY_ORDERS, History, Kit, Part


@kernel_helper
def demand_parts(history: History, kit: Kit) -> None:
    """Add the requests of a job that has been raised, and order what they call for."""
    for request in kit.requests:
        part = request.part
        if part and part.stocked:
            part.needed += request.queue.amount
            short = part.needed - part.on_hand.free
            if short > 0:
                part.waits += 1
                part.short_since = min(part.short_since, history.now)
            part.stock_wanted[min(max(part.stock + short, 0), len(part.stock_wanted) - 1)] += 1
            reorder(history, part)


@inline
def reorder(history: History, part: Part) -> None:
    position = part.on_hand.free + part.on_order - part.needed - part.reserved
    if position <= part.reorder_at and position < part.stock:
        _order(history, part, part.stock - position)


@kernel_helper
def reserve_parts(history: History, kit: Kit, occurrences: int) -> None:
    """Count the parts of so many more occurrences of a task as needed, or so many fewer."""
    for request in kit.requests:
        part = request.part
        if part and part.stocked:
            part.reserved += occurrences * request.queue.amount
            if occurrences > 0:
                reorder(history, part)


@inline
def drop_demand(history: History, kit: Kit) -> None:
    for request in kit.requests:
        part = request.part
        if part and part.stocked:
            part.needed -= request.queue.amount
            _end_shortage(history, part, part.on_hand.free)


@inline
def _end_shortage(history: History, part: Part, on_hand: int) -> None:
    if part.short_since < inf and part.needed <= on_hand:
        part.shortage += history.now - part.short_since
        part.short_since = inf


@inline
def use_parts(history: History, kit: Kit) -> None:
    for request in kit.requests:
        part = request.part
        if part:
            part.on_hand.free -= request.queue.amount
            part.used.total += request.queue.amount
            trace.emit(history, trace.PART_USED, part.number, request.queue.amount)


@kernel_helper
def _order(history: History, part: Part, size: int) -> None:
    trace.emit(history, trace.PART_ORDERED, part.number, size)
    part.on_order += size
    shipping = part.shipping
    if shipping:  # the store takes it at the end of the instant
        shipping.posted += size
        shipping.sister.ties += size
        shipping.sister.has_posted = True
        return
    time = history.now + draw_lead_time(history, part)
    expect(history, part, size, time)
    if history.ending_jobs and time <= history.now + INSTANT:  # this pass has yet to deliver
        make_due(history, part)


@inline
def draw_lead_time(history: History, part: Part) -> float:
    part.stream += STRIDE
    return draw_at(history, part.lead_time, part.stream, 0.0)


@kernel_helper
def expect(history: History, part: Part, size: int, time: float) -> None:
    """Enter in a part's order book that so many come at a time."""
    if part.orders == len(part.order_times):
        history.error = TOO_MANY_ORDERS
        return
    place = part.orders
    while place > 0 and part.order_times[place - 1] < time:
        part.order_times[place] = part.order_times[place - 1]
        part.order_sizes[place] = part.order_sizes[place - 1]
        place -= 1
    part.order_times[place] = time
    part.order_sizes[place] = size
    part.orders += 1
    set_timer(history, part, part.order_times[part.orders - 1])


@kernel_helper
def collect_orders(history: History, part: Part) -> None:
    """Set aside the orders that have come due, until they can come aboard."""
    while part.orders > 0 and part.order_times[part.orders - 1] <= history.now + INSTANT:
        part.orders -= 1
        part.awaiting_port += part.order_sizes[part.orders]
    set_timer(history, part, part.order_times[part.orders - 1] if part.orders > 0 else inf)


@kernel_helper
def take_aboard(history: History, part: Part) -> int:
    """Return how many of a part can come aboard in this phase, and close their orders."""
    size = part.awaiting_port
    if part.ports and part.ports.free == 0:
        return 0
    part.awaiting_port = 0
    part.on_order -= size
    _end_shortage(history, part, part.on_hand.free + size)
    trace.emit(history, trace.PART_ARRIVES, part.number, size)
    return size
