"""Parts and phases: what jobs wait for."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from itertools import accumulate

from marram import model
from marram.compiled.rng import path_key
from marram.simulation.kernel.arena import Persistent, Scratch
from marram.simulation.kernel.queues import NOTHING, empty_tree
from marram.simulation.kernel.state import (
    DELIVERY,
    Kit,
    Ledger,
    Part,
    Request,
    Resource,
    Shipping,
    Store,
    WaitQueue,
)
from marram.simulation.layout.samplers import Samplers

MOST_ORDERS = 10_000  # of one part at once, beyond those that waiting jobs have made
_MOST_STOCK_LEVELS = 4096


@dataclass(frozen=True)
class Shared:
    """What a vessel has in common with her fleet, by id."""

    stores: Mapping[str, Store] = field(default_factory=dict)
    ashore: Mapping[str, model.ShoreStock] = field(default_factory=dict)
    crews: Mapping[str, Resource] = field(default_factory=dict)


class Resources:
    """Makes each resource once, and gives each job a place in the queue for it."""

    def __init__(self, study: model.Study, samplers: Samplers, years: int, shared: Shared):
        self.shared = shared
        self.ledgers: list[Ledger] = []
        self.phase_sets: dict[frozenset[str], Resource] = {}
        self._study, self._samplers, self._years = study, samplers, years
        self._queues: dict[tuple[Resource, int], WaitQueue] = {}
        self._places: Counter[WaitQueue] = Counter()
        self._reserved: Counter[Part] = Counter()
        self._no_parts = Kit()
        self.parts = {id: self._part(id, number) for number, id in enumerate(study.parts)}
        self.man_hours = {id: self.ledger() for id in study.crews}

    def ledger(self) -> Ledger:
        self.ledgers.append(Ledger(by_year=Persistent(self._years)))
        return self.ledgers[-1]

    def phases(self, ids: Iterable[str] | None) -> Resource | None:
        """Return the resource that is there only in some phases."""
        return None if ids is None else self.phase_sets.setdefault(frozenset(ids), Resource())

    def request(self, resource: Resource, amount: int, part: Part | None = None) -> Request:
        if (resource, amount) not in self._queues:
            self._queues[resource, amount] = WaitQueue(resource=resource, amount=amount)
            resource.queues.append(self._queues[resource, amount])
        queue = self._queues[resource, amount]
        self._places[queue] += 1
        return Request(queue=queue, place=self._places[queue] - 1, part=part)

    def kits(self, job: model.Job) -> list[Kit]:
        """Return the parts for each of a job's causes."""
        causes = [cause for cause in job.parts_one_of if cause.weight > 0]
        if not causes:
            return [self._kit(job.parts, 1.0) if job.parts else self._no_parts]
        weights = list(accumulate(cause.weight for cause in causes))
        return [
            self._kit(Counter(job.parts) + Counter(cause.parts), weight / weights[-1])
            for cause, weight in zip(causes, weights, strict=True)
        ]

    def kit_ahead(self, job: model.Job, occurrences: int) -> Kit:
        """Return the parts that a task always uses, of which so many sets may be reserved."""
        for id, quantity in job.parts.items():
            self._reserved[self.parts[id]] += quantity * occurrences
        return self._kit(job.parts, 1.0)

    def close(self) -> None:
        """Size the queues and the order books, now that every job is known."""
        for queue, places in self._places.items():
            queue.tree = empty_tree(places)
        for part in self.parts.values():
            if part.stocked:
                queues = part.on_hand.queues
                demand = sum(queue.amount * self._places[queue] for queue in queues)
                places = sum(self._places[queue] for queue in queues)
                orders = min(part.stock + demand + self._reserved[part], MOST_ORDERS + places)
                part.order_times, part.order_sizes = Scratch(orders), Scratch(orders)
                part.stock_wanted = Persistent(min(part.stock + demand + 2, _MOST_STOCK_LEVELS))

    def _kit(self, quantities: Mapping[str, int], chance: float) -> Kit:
        used = [(id, quantity) for id, quantity in quantities.items() if quantity > 0]
        return Kit(
            chance=self._samplers.chance(chance),
            price=sum(self._study.parts[id].cost_of_use * quantity for id, quantity in used),
            requests=[self.request(self.parts[id].on_hand, n, self.parts[id]) for id, n in used],
        )

    def _part(self, id: str, number: int) -> Part:
        part = self._study.parts[id]
        made = Part(kind=DELIVERY, number=number, used=self.ledger())
        made.on_hand = Resource(free=NOTHING)
        if part.stock is not None:
            made.stocked = True
            made.stock, made.on_hand.free = part.stock, part.opening_stock
            made.reorder_at = part.reorder_level
            made.ports = self.phases(part.delivered_in)
            made.lead_time = self._samplers(part.lead_time)
            made.stream = path_key("parts", id)
        if ashore := self.shared.ashore.get(id):
            made.shipping = Shipping(
                store=self.shared.stores[id],
                part=made,
                transfer=self._samplers(ashore.transfer),
                cost=ashore.transfer_cost,
                stream=path_key("ashore", id),
            )
        return made
