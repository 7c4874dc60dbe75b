"""Spare parts."""

from dataclasses import dataclass
from math import inf

from .ship import hours


@dataclass(eq=False)
class Order:
    part: str
    quantity: int
    due: float
    held: bool = False  # due, but the ship is out of reach
    is_new: bool = False  # it is for the shore store, which has yet to take it


def ask_for(ship, work):
    """Count the wait and place the order that a newly raised job calls for."""
    for id in work.parts:
        if ship.study.parts[id].stock is not None:
            if sum(other.parts[id] for other in ship.waiting) > ship.on_hand[id]:
                ship.tally["parts", id, "waits"] += 1
            reorder(ship, id)


def reorder(ship, id):
    part = ship.study.parts[id]
    if part.stock is None:
        return
    needs = sum(work.parts[id] for work in ship.waiting)
    needs += sum(each.reserved * each.spec.job.parts.get(id, 0) for each in ship.schedules)
    on_order = sum(order.quantity for order in ship.orders if order.part == id)
    position = ship.on_hand[id] + on_order - needs
    if position <= (part.stock - 1 if part.reorder_at is None else part.reorder_at):
        due = inf if part.ashore else ship.now + hours(part.lead_time)
        ship.orders.append(Order(id, part.stock - position, due, is_new=bool(part.ashore)))
        ship.note("part_ordered", id, part.stock - position)


def at_hand(ship, work):
    return all(
        ship.on_hand[id] is None or ship.on_hand[id] >= quantity
        for id, quantity in work.parts.items()
    )


def take(ship, work):
    for id, quantity in work.parts.items():
        if ship.on_hand[id] is not None:
            ship.on_hand[id] -= quantity
        ship.note("part_used", id, quantity)
        ship.count_yearly("parts", id, "used", quantity)
        part = ship.study.parts[id]
        price = part.price if part.exchange_cost is None else part.exchange_cost
        ship.charge("parts", quantity * price, work.component)


def deliver(ship):
    for order in list(ship.orders):
        if not ship.has_come(order.due):
            continue
        phases = ship.study.parts[order.part].delivered_in
        order.held = phases is not None and ship.phase not in phases
        if not order.held:
            ship.orders.remove(order)
            ship.on_hand[order.part] += order.quantity
            ship.note("part_arrives", order.part, order.quantity)
