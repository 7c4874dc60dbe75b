"""Each stocked part of a fleet as METRIC needs it: its demand in a run, and the price of a wait."""

import math
from collections import Counter
from dataclasses import replace
from statistics import fmean

from marram.model import Study, Task
from marram.model.links import critical_components, jobs_by_component, reliances
from marram.simulation.estimates import Estimator
from marram.simulation.kernel.state import Part
from marram.simulation.layout import Layout
from marram.simulation.metric import Demand, Levels, Pool
from marram.simulation.prices import hourly_losses, mean_hours, transit_hours

_SLIP = 0.1  # of an interval: a job that is so late is little the worse for it


class _Prices:
    """What waiting for each part costs on one ship, as far as her structure shows that."""

    def __init__(self, study: Study):
        relied_on, critical = reliances(study), critical_components(study)
        self.off_hire, self.hourly = relied_on[None].hourly, hourly_losses(relied_on)
        self.vital = relied_on[None].vital
        self.kits: Counter[str] = Counter()
        self.repairs: dict[str, list[tuple[str, int, int]]] = {id: [] for id in study.parts}
        self.unpriced: set[str] = set()  # parts for which some job could wait at an unknown cost
        self.patience = dict.fromkeys(study.parts, math.inf)
        jobs = jobs_by_component(study)
        for number, (id, component) in enumerate(study.components.items()):
            repairs = [mode.repair for mode in component.modes.values()]
            for place, repair in enumerate(repairs):
                for part in repair.part_ids if repair else ():
                    self.repairs[part].append((id, number, place))
            for job in jobs[id]:
                self.kits |= Counter(job.parts)
                if id in critical:
                    self.unpriced.update(job.part_ids)
            for mode in component.modes.values():
                if mode.pf_interval or mode.delay_time or not self.hourly.get(id):
                    self.unpriced.update(part for job in mode.jobs for part in job.part_ids)
        for task in study.tasks.values():
            for part in task.job.part_ids if task.is_planned else ():
                self.patience[part] = min(self.patience[part], _patience(task))


def _patience(task: Task) -> float:
    """Return the mean wait for a part that a task can bear. Some waits are far above the mean."""
    if task.every is None:  # its phase won't wait
        return 0.0
    room = min(_SLIP * task.every, (task.at_most or math.inf) - task.every)
    room = room if task.window is None else min(room, task.window)
    return (room + (task.order_ahead or 0.0)) / 3


def pools_of(layout: Layout, estimator: Estimator) -> dict[str, Pool]:
    study, known = layout.study, dict[int, _Prices]()
    users: dict[str, list[tuple[Layout, Part, _Prices]]] = {id: [] for id in study.parts}
    for ship in layout.ships:
        prices = known.get(id(ship.study)) or known.setdefault(id(ship.study), _Prices(ship.study))
        for name, part in zip(ship.study.parts, ship.vessel.parts, strict=True):
            if part.stocked:
                users[name].append((ship, part, prices))
    return {
        name: replace(_pool(study, name, users[name], estimator), sure=_sure(total, estimator))
        for name, total in zip(study.parts, layout.vessel.parts, strict=True)
        if users[name]
    }


def _sure(total: Part, estimator: Estimator) -> float:
    """A few long waits may be all that a run saw."""
    hours = estimator.mean(total, "downtime" if estimator.value(total, "downtime") else "shortage")
    return hours.ci_low / hours.value if hours.value else 1.0


def _pool(
    study: Study, name: str, users: list[tuple[Layout, Part, _Prices]], estimator: Estimator
) -> Pool:
    parts = [ship.study.parts[name] for ship, _, _ in users]
    kit = max(1, *(prices.kits[name] for _, _, prices in users))
    alike: dict[int, list[Demand]] = {}  # only chance tells apart the demand of identical vessels
    seen = 0.0
    for ship, part, prices in users:
        demand, lost = _demand(ship, name, part, prices, kit, estimator)
        alike.setdefault(id(prices), []).append(demand)
        seen += lost
    demands = tuple(
        Demand(
            fmean(each.rate for each in some),
            some[0].transit,
            fmean(each.hourly for each in some),
            fmean(each.stops for each in some),
            len(some),
        )
        for some in alike.values()
    )
    own = study.parts[name]
    now = Levels(max(part.stock or 0 for part in parts), own.stock_ashore)
    least = Levels(max(part.at_least or 0 for part in parts), 0)
    # METRIC knows neither batches nor a wait that has no price, so it may then only add.
    if any(name in prices.unpriced for _, _, prices in users) or own.reorder_at is not None:
        least = now
    return Pool(
        demands=demands,
        lead_time=fmean(mean_hours(part.lead_time) for part in parts),
        price=own.price,
        holding=own.price * study.costs.holding,
        now=now,
        kit=kit,
        least=least,
        has_store=own.ashore is not None,
        patience=min(prices.patience[name] for _, _, prices in users),
        stocked=sum(part.stock or 0 for part in parts) + now.ashore,
        seen=seen,
    )


def _demand(
    ship: Layout, name: str, part: Part, prices: _Prices, kit: int, estimator: Estimator
) -> tuple[Demand, float]:
    """Return a vessel's demand, and what her waits for the part cost in an hour of the run."""
    value, horizon, components = estimator.value, ship.history.horizon, ship.vessel.components
    # One more than was seen, in all the histories: a part that was never needed still may be.
    jobs = value(part.used, "total") / kit + bool(prices.repairs[name]) / estimator.count
    failures = [
        (value(components[number].modes[place], "failures") + 1 / estimator.count, id)
        for id, number, place in prices.repairs[name]
    ]
    whole = max(sum(count for count, _ in failures), jobs) or 1.0
    hourly = sum(count * prices.hourly.get(id, 0.0) for count, id in failures) / whole
    stops = sum(count for count, id in failures if id in prices.vital) / whole
    shortage, of_functions = value(part, "shortage"), hourly - stops * prices.off_hire
    lost = value(part, "downtime") * prices.off_hire + shortage * of_functions
    if shortage:  # a standby's wait costs only what was seen
        seen = min(value(part, "downtime") / shortage, 1.0)
        hourly, stops = max(hourly, prices.off_hire * seen), max(stops, seen)
    # A ship that waits asks for no more, so the demand seen is cut short.
    running = max(horizon - value(part, "downtime"), 0.1 * horizon)
    return Demand(jobs / running, transit_hours(ship.study, name), hourly, stops), lost / horizon
