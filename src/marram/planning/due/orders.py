"""What to order, and by when, so that planned jobs have their parts and the stock is kept up."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from math import inf

from marram.distributions import Distribution
from marram.model import Study
from marram.model.fleet import named_ships
from marram.model.links import hours_until
from marram.planning.due.forecast import EARLY, MEDIAN, Forecast
from marram.planning.due.period import Period
from marram.planning.due.results import Order
from marram.simulation.kernel.state import INSTANT

_SURE = 0.9  # the share of deliveries that the time allowed is enough for


@dataclass(frozen=True, order=True)
class _Need:
    time: float  # the job's early start
    ordered_at: float  # when the study's own rules would order for it
    quantity: int
    task: str


@dataclass
class _Order:
    quantity: int
    time: float
    tasks: dict[str, None] = field(default_factory=dict)
    needed_at: float = inf  # by the first job that depends on it
    is_direct: bool = False  # that is the job that set it off


def time_to_allow(study: Study, id: str) -> float:
    """Return the hours from order to delivery aboard, through the store if it has none."""
    part = study.parts[id]
    return _to_the_ship(study, id) + (_enough(part.lead_time) if part.ashore else 0.0)


def _to_the_ship(study: Study, id: str) -> float:
    """Return the hours from the store or else the supplier, with the wait for a port."""
    part = study.parts[id]
    time = part.ashore.transfer if part.ashore else part.lead_time
    return _enough(time) + hours_until(study, part.delivered_in)


def _enough(time: Distribution) -> float:
    return max(float(time.quantile(_SURE)), 0.0)


def orders_of(
    study: Study, forecasts: Mapping[str | None, Forecast], period: Period
) -> list[tuple[float, Order]]:
    """Return the orders to place within the period, the soonest first, each with its time."""
    found: list[tuple[float, Order]] = []
    on_store: dict[str, list[_Need]] = defaultdict(list)
    for name, ship in named_ships(study).items():
        for id, needs in _needs(ship, forecasts[name]).items():
            part, lead = ship.parts[id], _to_the_ship(ship, id)
            orders = _replenishments(part.opening_stock, part.reorder_level, part.stock or 0, needs)
            price = part.transfer_cost if part.ashore else part.cost_of_use
            for time, order in _by_day(id, orders, lead, price, period):
                found.append((time, replace(order, vessel=name, from_store=bool(part.ashore))))
            for each in orders if part.ashore else ():
                sent_by, task = each.needed_at - lead, next(iter(each.tasks), "")
                on_store[id].append(_Need(sent_by, min(each.time, sent_by), each.quantity, task))
    for id, needs in on_store.items():
        part = study.parts[id]
        assert part.ashore
        stock, oldest_first = part.ashore.stock, sorted(needs, key=lambda need: need.ordered_at)
        orders = _replenishments(stock, stock - 1, stock, oldest_first)
        found += _by_day(id, orders, _enough(part.lead_time), part.cost_of_use, period)
    return sorted(found, key=lambda order: (order[0], -order[1].late_by, -order[1].cost))


def _needs(study: Study, forecast: Forecast) -> dict[str, list[_Need]]:
    """Return the planned jobs' needs of each stocked part, the soonest first."""
    needs: dict[str, list[_Need]] = {id: [] for id, p in study.parts.items() if p.stock is not None}
    for each in forecast.occurrences:
        task = study.tasks[each.task]
        ahead = task.order_ahead or 0.0
        if task.goes_by_running and not task.or_every:
            ahead /= forecast.running[each.component] or 1.0
        for id, quantity in task.job.parts.items():
            for due, starts in zip(each.due.tolist(), each.starts.tolist(), strict=True):
                if id in needs and starts[EARLY] < inf:
                    policy = due[MEDIAN] - ahead if ahead else starts[MEDIAN]
                    needs[id].append(_Need(starts[EARLY], policy, quantity, each.task))
    return {id: sorted(some) for id, some in needs.items()}


def _by_day(
    id: str, orders: Sequence[_Order], lead: float, price: float, period: Period
) -> Iterator[tuple[float, Order]]:
    by_day: dict[str, _Order] = {}
    for order in orders:
        time = min(order.time, order.needed_at - lead)
        if time <= period.hours + INSTANT:
            day = by_day.setdefault(period.date_at(time), _Order(0, max(time, 0.0)))
            day.quantity += order.quantity
            if order.is_direct or time < order.time:
                day.needed_at = min(day.needed_at, order.needed_at)
            day.tasks |= order.tasks
    for date, day in by_day.items():
        made = Order(
            part=id,
            quantity=day.quantity,
            order_by=date,
            needed_by=period.date_if_known(day.needed_at),
            late_by=max(lead - day.needed_at, 0.0),
            cost=day.quantity * price,
            tasks=tuple(filter(None, day.tasks)),
        )
        yield day.time, made


def _replenishments(on_hand: int, level: int, stock: int, needs: Sequence[_Need]) -> list[_Order]:
    """Follow the rule for reordering, and note which job is the first to depend on each order."""
    orders, position = [], on_hand
    if position <= level:
        orders.append(_Order(stock - position, 0.0))
        position = stock
    opened = 0  # the orders that jobs have drawn on so far
    for need in needs:
        position, earlier = position - need.quantity, len(orders)
        if position <= level:
            orders.append(_Order(stock - position, need.ordered_at, {need.task: None}))
            position = stock
        on_hand -= need.quantity
        while on_hand < 0:
            order = orders[opened]
            order.needed_at, order.is_direct = need.time, opened >= earlier
            order.tasks = order.tasks or {need.task: None}
            on_hand, opened = on_hand + order.quantity, opened + 1
    return orders
