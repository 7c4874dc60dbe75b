"""The stock of each part that its costs suggest."""

import math
from collections.abc import Iterator

import numpy as np

from marram.model.links import components_by_part, reliances
from marram.simulation.costs import mean_of
from marram.simulation.estimates import Estimator
from marram.simulation.kernel.state import Part
from marram.simulation.layout import Layout
from marram.simulation.prices import (
    delivery_hours,
    hourly_losses,
    price_of_failure,
    priced_downtime,
    unpriced_waits,
)
from marram.simulation.program import Real
from marram.simulation.totals import Totals

SERVICE_LEVEL = 0.95  # of jobs served at once, where no price can decide
_MOST_ADDED = 200


class Stocks:
    """Weighs the cost of holding a part against that of waiting for it, from one run."""

    def __init__(self, layout: Layout, totals: Totals, estimator: Estimator):
        self._study, self._totals, self._estimator = layout.study, totals, estimator
        self._horizon, relied_on = layout.history.horizon, reliances(layout.study)
        self._components = dict(zip(self._study.components, layout.vessel.components, strict=True))
        self._users = components_by_part(self._study)
        self._unpriced = unpriced_waits(self._study, priced_downtime(self._study))
        self._off_hire = relied_on[None].hourly
        self._function_losses = hourly_losses({id: r for id, r in relied_on.items() if id})
        self._at_worst: dict[str, float] = {}  # an hour down, if its standby were down too
        for reliance in relied_on.values():
            for id in reliance.components:
                self._at_worst[id] = self._at_worst.get(id, 0.0) + reliance.hourly

    def suggest(self, id: str, part: Part) -> int | None:
        jobs = np.array(mean_of(part.stock_wanted, self._totals)).clip(0)
        if not jobs.any():
            return None
        written = self._study.parts[id]
        holding = written.price * self._study.costs.holding * self._horizon
        level = int(np.searchsorted(jobs.cumsum(), SERVICE_LEVEL * jobs.sum() * (1 - 1e-12)))
        if not holding or id in self._unpriced:
            # The last entry stands for all that is higher.
            return max(level, part.stock) if level < len(jobs) - 1 else None
        if (more := self._raised(id, part, jobs, holding)) > part.stock:
            return more
        if written.reorder_at is not None:  # what a lower stock does depends on the batches
            return part.stock
        return self._lowered(id, part, jobs, holding)

    def _raised(self, id: str, part: Part, jobs: Real, holding: float) -> int:
        """Take the cost of the waits seen, and let it fall as the waits would."""
        value, lead = self._estimator.value, delivery_hours(self._study, id)
        if not (waited := _lead_times_waited(jobs, part.stock)):
            return part.stock
        lost = lead * waited * self._hourly_loss(id) / jobs.sum()
        cost = value(part, "downtime") * self._off_hire + lost
        # A machine that waits asks for no more, so the demand seen is cut short. Poisson's isn't.
        running = 1 - min(value(part, "downtime") / self._horizon, 0.9)
        on_order = value(part.used, "total") * lead / self._horizon / running
        backorders = list(_backorders(on_order, part.stock))
        costs = [
            holding * more
            + cost * max(_lead_times_waited(jobs, part.stock + more) / waited, left / backorders[0])
            for more, left in enumerate(backorders)
        ]
        return part.stock + costs.index(min(costs))

    def _hourly_loss(self, id: str) -> float:
        """Return Σ repairs that need the part × what the functions lose in an hour of one."""
        loss = 0.0
        for user in filter(self._function_losses.__contains__, self._users[id]):
            modes = self._study.components[user].modes.values()
            for mode, struct in zip(modes, self._components[user].modes, strict=True):
                if mode.repair and id in mode.repair.part_ids:
                    loss += self._estimator.value(struct, "failures") * self._function_losses[user]
        return loss

    def _lowered(self, id: str, part: Part, jobs: Real, holding: float) -> int:
        """Go down only while it pays at the worst: every wait, seen or not, stopping the ship."""
        hourly = max(self._at_worst.get(user, 0.0) for user in self._users[id])
        price = hourly * delivery_hours(self._study, id) + price_of_failure(self._study)
        kit = max(queue.amount for queue in part.on_hand.queues)
        stock = part.stock
        while stock > max(self._study.parts[id].at_least or 0, kit):
            waits = jobs[min(stock, len(jobs) - 1) :].sum()
            doubt = 2 * math.sqrt(waits / self._totals.count) + self._estimator.unseen
            if (waits + doubt) * price >= holding:
                break
            stock -= 1
        return stock


def _lead_times_waited(jobs: Real, stock: int) -> float:
    """A job that wanted a stock of s waits for s − stock of s orders, spread over a lead time."""
    wanted = np.arange(len(jobs))
    return float((jobs * (wanted - stock).clip(0) / wanted.clip(1)).sum())


def _backorders(on_order: float, stock: int) -> Iterator[float]:
    """Yield the mean shortage at `stock` and above, with Poisson demand (Sherbrooke 2004)."""
    counts = np.arange(stock, stock + 2 * _MOST_ADDED + 1)
    logs = [n * math.log(on_order or 1e-9) - math.lgamma(n + 1) for n in counts[1:].tolist()]
    chances = np.exp(np.subtract(logs, max(logs)))  # only their ratios matter
    yield from chances[::-1].cumsum().cumsum()[::-1][:_MOST_ADDED].tolist()
