"""Lays out a fleet: each vessel in a history of her own, and the stores and crews between them."""

from dataclasses import replace

from marram import model
from marram.compiled.rng import path_key
from marram.simulation.kernel.arena import Scratch
from marram.simulation.kernel.queues import new_timers
from marram.simulation.kernel.state import Fleet, Resource, Sister, Store
from marram.simulation.layout.equipment import TraceOptions
from marram.simulation.layout.fleet_totals import FleetTotals
from marram.simulation.layout.history import Ship, lay_out_ship, new_history
from marram.simulation.layout.resources import Shared

_ROOM = 3  # times her even share of a trace's lines, for one vessel


class FleetBuilder:
    def __init__(self, study: model.Study, tracing: TraceOptions | None, event_limit: float):
        assert study.fleet
        vessels, history = study.fleet.vessels, new_history(study, event_limit)
        if tracing:
            tracing = replace(
                tracing, lines=min(_ROOM * tracing.lines // len(vessels), tracing.lines)
            )
        self._tracing, self._event_limit = tracing, event_limit
        self.shared = _shared(study, study.fleet)
        self._fleet = fleet = history.fleet = Fleet(stores=list(self.shared.stores.values()))
        self.ships = {name: self._ship(name, vessel) for name, vessel in vessels.items()}
        fleet.clocks = new_timers(len(vessels), history.horizon)
        fleet.active = Scratch(len(vessels))
        history.calendar = new_timers(len(fleet.stores), history.horizon)
        self._size_books()
        self.totals = FleetTotals(study, history, list(self.ships.values()))
        self.whole = self.totals.whole

    def _ship(self, name: str, study: model.Study) -> Ship:
        history = new_history(study, self._event_limit)
        history.sister = sister = Sister(
            history=history,
            fleet=self._fleet,
            number=len(self._fleet.sisters),
            stream=path_key("vessels", name),
        )
        self._fleet.sisters.append(sister)
        ship = lay_out_ship(study, history, self._tracing, self.shared)
        # Her queues go with her, since only her own history can start her jobs.
        for people in self.shared.crews.values():
            sister.queues += people.queues
            people.queues = []
        for shipping in (part.shipping for part in history.vessel.parts if part.shipping):
            shipping.sister = sister
            sister.shippings.append(shipping)
        return ship

    def _size_books(self) -> None:
        orders = dict.fromkeys(self._fleet.stores, 1)
        for shipping in (each for sister in self._fleet.sisters for each in sister.shippings):
            book = shipping.part.order_times
            assert isinstance(book, Scratch)
            orders[shipping.store] += book.size
        for store, count in orders.items():
            store.owed_to, store.owed = Scratch(count), Scratch(count)
            store.order_times, store.order_sizes = (Scratch(count + store.stock) for _ in "12")


def _shared(study: model.Study, fleet: model.Fleet) -> Shared:
    stores = {
        id: Store(number=n, timer=n, stock=ashore.stock, on_hand=Resource(free=ashore.stock))
        for n, (id, ashore) in enumerate(fleet.ashore.items())
    }
    crews = {id: Resource(free=c.size) for id, c in study.crews.items() if c.shared and c.size}
    return Shared(stores, fleet.ashore, crews)
