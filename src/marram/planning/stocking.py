"""A fleet's stocks aboard and ashore, moved together as METRIC suggests."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import pairwise, product

import numpy as np

from marram.model.fleet import ASHORE, entry_at, within_ship
from marram.planning.decisions import Plan, Space, differing, moved
from marram.planning.effects import unbeaten
from marram.simulation.metric import Levels, Pool

_CURVE_POINTS = 10
_FLAT = 0.002  # of the most downtime for want of parts: beyond this, more stock buys nothing


@dataclass(frozen=True)
class _Stock:
    pool: Pool
    aboard: tuple[int, ...] = ()  # decisions: one for the fleet, and those of single vessels
    ashore: tuple[int, ...] = ()


class Stocking:
    """The decisions on each stocked part. A single ship has none."""

    def __init__(self, space: Space, pools: Mapping[str, Pool]):
        self._decisions, self._stocks = space.decisions, dict[str, _Stock]()
        for n, decision in enumerate(space.decisions):
            path = within_ship(decision.path)
            is_stock = path[-1] == "stock" and entry_at(path)[0] == "parts"
            if is_stock and decision.is_ordered and (id := path[-2]) in pools:
                stock = self._stocks.get(id) or _Stock(pools[id])
                if path[:2] == ASHORE:
                    self._stocks[id] = replace(stock, ashore=(n,))
                else:
                    self._stocks[id] = replace(stock, aboard=(*stock.aboard, n))
        self.stores = {n: stock for stock in self._stocks.values() for n in stock.ashore}

    def linked(self, changed: Collection[int]) -> list[list[int]]:
        """Return, for each part with several changes to its stocks, those decisions."""
        parts = ([n for n in s.aboard + s.ashore if n in changed] for s in self._stocks.values())
        return [some for some in parts if len(some) > 1]

    def advised(self, plan: Plan) -> Plan:
        """Return `plan` with the stocks that METRIC finds cheapest, for each part with a store."""
        for stock in self._stocks.values():
            if stock.pool.has_store:
                plan = moved(plan, self._cheapest(stock))
        return plan

    def _cheapest(self, stock: _Stock) -> dict[int, int]:
        pool = stock.pool
        ranked = sorted(self._choices(stock), key=pool.cost) if pool.holding else []
        best = next(filter(pool.allows, ranked), None)
        return {} if best is None else self._moves(stock, best)

    def shifts(self, plan: Plan, n: int) -> Iterator[Plan]:
        """Yield plans with a kit more or less on each vessel, and store `n` about right for that.

        Neither step pays alone, since one aboard stands in for several ashore.
        """
        stock, store = self.stores[n], self._decisions[n]
        yield moved(plan, self._cheapest(stock))
        for step in (-stock.pool.kit, stock.pool.kit) if stock.aboard else ():
            now = {m: int(self._decisions[m].choice(plan[m]).number or 0) for m in stock.aboard}
            aboard = {m: max(level + step, 0) for m, level in now.items()}
            moves = {m: self._decisions[m].nearest(level) for m, level in aboard.items()}
            levels = (Levels(max(aboard.values()), ashore) for ashore in self._numbers(n))
            best = store.nearest(min(levels, key=stock.pool.cost).ashore)
            for place in (best, best - 1, best + 1, plan[n] - step, plan[n] - 2 * step):
                if 0 <= place < len(store.choices):
                    yield moved(plan, moves | {n: place})

    def differ_only_in_stocks(self, plan: Plan, other: Plan) -> bool:
        own = {n for stock in self._stocks.values() for n in stock.aboard + stock.ashore}
        return own.issuperset(differing(plan, other))

    def curve(self, plan: Plan) -> list[Plan]:
        """Return `plan` with ever more money in spares, each step spent where it saves most.

        This is marginal analysis. A part whose shortage isn't known to stop a ship stays as it is.
        """
        steps = []
        for stock in self._stocks.values():
            pool = stock.pool
            if pool.price and any(demand.stops for demand in pool.demands):
                hull = _convex(pool, self._choices(stock))
                plan = moved(plan, self._moves(stock, hull[0]))
                for one, other in pairwise(hull):
                    money = pool.value(other) - pool.value(one)
                    gain = pool.downtime(one) - pool.downtime(other)
                    steps.append((gain / money, gain, money, self._moves(stock, other)))
        plans, spent, gained = [plan], [0.0], [0.0]
        whole = sum(gain for _, gain, _, _ in steps)
        for _, gain, money, moves in sorted(steps, key=lambda step: -step[0]):
            if gained[-1] < (1 - _FLAT) * whole:
                plans.append(moved(plans[-1], moves))
                spent.append(spent[-1] + money)
                gained.append(gained[-1] + gain)
        if len(plans) <= _CURVE_POINTS:
            return plans if steps else []
        # Evenly along the curve, which is steep at first and then flat.
        along = np.divide(spent, spent[-1]) + np.divide(gained, gained[-1])
        nearest = np.abs(along - np.linspace(0, 2, _CURVE_POINTS)[:, None]).argmin(axis=1)
        return [plans[n] for n in dict.fromkeys(nearest.tolist())]

    def _numbers(self, n: int) -> list[int]:
        return [int(choice.number or 0) for choice in self._decisions[n].choices]

    def _choices(self, stock: _Stock) -> list[Levels]:
        aboard = sorted({level for n in stock.aboard for level in self._numbers(n)})
        ashore = [level for n in stock.ashore for level in self._numbers(n)]
        pairs = product(aboard or [stock.pool.now.aboard], ashore or [stock.pool.now.ashore])
        return [Levels(*pair) for pair in pairs]

    def _moves(self, stock: _Stock, levels: Levels) -> dict[int, int]:
        wanted = dict.fromkeys(stock.aboard, levels.aboard)
        wanted |= dict.fromkeys(stock.ashore, levels.ashore)
        return {n: self._decisions[n].nearest(level) for n, level in wanted.items()}


def _convex(pool: Pool, choices: list[Levels]) -> list[Levels]:
    """Return the stocks on the lower hull of downtime against value, the cheapest first."""
    values, downs = np.array([(pool.value(each), pool.downtime(each)) for each in choices]).T
    hull: list[int] = []

    def slope(one: int, other: int) -> float:
        return float((downs[other] - downs[one]) / (values[other] - values[one]))

    for n in unbeaten(values, downs):
        while len(hull) > 1 and slope(hull[-2], hull[-1]) > slope(hull[-1], n):
            hull.pop()
        hull.append(n)
    return [choices[n] for n in hull]
