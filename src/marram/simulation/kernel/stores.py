"""Spare parts: demand, orders and use."""

from math import inf

from marram.compiled import inline, inner
from marram.compiled.chance import STRIDE, scramble
from marram.compiled.sampling import draw
from marram.simulation.kernel import notes
from marram.simulation.kernel.notes import note
from marram.simulation.kernel.queues import make_due, set_timer
from marram.simulation.kernel.state import INSTANT, TOO_MANY_ORDERS, Kit, Part, Ship


@inner
def demand_parts(ship: Ship, kit: Kit) -> None:
    """Add the needs of a job that has been raised, and order what they call for."""
    for need in kit.needs:
        part = need.part
        if part and part.stocked:
            part.needed += need.line.amount
            short = part.needed - part.on_hand.free
            if short > 0:
                part.waits += 1
            part.stock_wanted[min(max(part.stock + short, 0), len(part.stock_wanted) - 1)] += 1
            position = part.on_order - short
            if position <= part.reorder_at and position < part.stock:
                _order(ship, part, part.stock - position)


@inline
def drop_demand(kit: Kit) -> None:
    for need in kit.needs:
        if need.part:
            need.part.needed -= need.line.amount


@inline
def use_parts(ship: Ship, kit: Kit) -> None:
    for need in kit.needs:
        part = need.part
        if part:
            part.on_hand.free -= need.line.amount
            part.used.total += need.line.amount
            note(ship, notes.PART_USED, part.number, need.line.amount)


@inner
def _order(ship: Ship, part: Part, size: int) -> None:
    if part.orders == len(part.order_times):
        ship.trouble = TOO_MANY_ORDERS
        return
    note(ship, notes.PART_ORDERED, part.number, size)
    part.on_order += size
    part.stream += STRIDE
    time = ship.now + draw(part.lead_time, ship.values, scramble(ship.key + part.stream), 0.0)
    place = part.orders
    while place > 0 and part.order_times[place - 1] < time:
        part.order_times[place] = part.order_times[place - 1]
        part.order_sizes[place] = part.order_sizes[place - 1]
        place -= 1
    part.order_times[place] = time
    part.order_sizes[place] = size
    part.orders += 1
    set_timer(ship, part, part.order_times[part.orders - 1])
    if ship.ending_jobs and time <= ship.now + INSTANT:  # parts have yet to arrive in this pass
        make_due(ship, part)


@inner
def collect_orders(ship: Ship, part: Part) -> None:
    """Bring ashore the orders that have come due."""
    while part.orders > 0 and part.order_times[part.orders - 1] <= ship.now + INSTANT:
        part.orders -= 1
        part.ashore += part.order_sizes[part.orders]
    set_timer(ship, part, part.order_times[part.orders - 1] if part.orders > 0 else inf)


@inner
def take_aboard(ship: Ship, part: Part) -> int:
    """Return how many of a part can come aboard in this phase, and close their orders."""
    size = part.ashore
    if part.ports and part.ports.free == 0:
        return 0
    part.ashore = 0
    part.on_order -= size
    note(ship, notes.PART_ARRIVES, part.number, size)
    return size
