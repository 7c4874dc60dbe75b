"""The structs that take a fleet's totals. They have a vessel's shape, so her figures serve."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from marram import model
from marram.simulation.kernel.arena import Arena, Combined, Persistent, column, tallies_of
from marram.simulation.kernel.state import (
    Component,
    Function,
    History,
    Ledger,
    Mode,
    Output,
    Part,
    Phase,
    Resource,
    Task,
    Vessel,
)
from marram.simulation.kernel.structs import Struct
from marram.simulation.layout.history import Ship
from marram.simulation.layout.samplers import Samplers

S = TypeVar("S", bound=Struct)

_MEANS = ("failed", "first_failure", "stock_out")  # over the vessels; other tallies are sums
_LEDGERS = ("inspection", "maintenance", "part_cost", "off_hire", "per_failure", "risk")
_CURVES = ("down_curve", "failure_curve", "unneeded_curve")
# What the figures ask of a struct besides its tallies. The total has the most that any vessel has.
_TRAITS: dict[type, tuple[str, ...]] = {
    Vessel: ("can_wait", "cost_per_failure", "next_risk", "headway", "phase_sets"),
    Mode: ("tracks_defect", "warning"),
    Part: ("stocked",),
    Function: ("loss",),
    Phase: ("needed", "alongside", "off_hire"),
}


class FleetTotals:
    def __init__(self, study: model.Study, history: History, ships: Sequence[Ship]):
        self._study, self._ships, self._years = study, ships, len(history.year_ends)
        self._sums: list[tuple[Struct, Sequence[Struct]]] = []
        vessels = [ship.history.vessel for ship in ships]
        self._vessel = vessel = history.vessel = self._total(Vessel, vessels)
        vessel.history = history
        for name in _LEDGERS:
            setattr(vessel, name, self._ledger([getattr(each, name) for each in vessels]))
        for name in _CURVES:
            curves = [getattr(each, name) for each in vessels]
            setattr(vessel, name, _combined(curves[0].size, curves, len(curves)))
        vessel.components = [self._component(*each) for each in self._by_id("components").items()]
        vessel.parts = [self._part(parts) for parts in self._by_id("parts").values()]
        vessel.functions = [self._function(each) for each in self._by_id("functions").values()]
        phases = self._by_id("phases").values() or [[each.phase for each in vessels]]
        vessel.phases = [self._total(Phase, each) for each in phases]
        tasks = {id: self._task(id) for id in study.tasks}
        hours = {
            id: self._ledger([ship.man_hours[id] for ship in ships if id in ship.man_hours])
            for id in study.crews
        }
        vessel.ledgers, vessel.tasks = list(hours.values()), list(tasks.values())
        self.whole = Ship(study, history, tasks, hours, Samplers())

    def merged(self, arena: Arena) -> NDArray[np.int64]:
        """Return the rows by which the kernel adds up, once the structs are packed."""
        rows = [
            (column(part, name), column(total, name), len(parts) if last and name in _MEANS else 1)
            for total, parts in self._sums
            for part in parts
            for last in [part is parts[-1]]
            for name in tallies_of(total)
        ]
        rows += [
            (column(component, name), column(copies, name), 1)
            for copies in self._vessel.copies
            for component in copies.components
            for name in tallies_of(copies)
        ]
        table = np.array(rows, np.int64)
        table[:, :2] = arena.tallies[table[:, :2]]
        return table

    def _by_id(self, section: str) -> dict[str, list[Any]]:
        """Return the vessels' structs for each entry of a section."""
        found: dict[str, list[Any]] = {id: [] for id in getattr(self._study, section)}
        for ship in self._ships:
            structs = getattr(ship.history.vessel, section)
            for id, struct in zip(getattr(ship.study, section), structs, strict=False):
                found[id].append(struct)
        return found

    def _total(self, kind: type[S], parts: Sequence[S]) -> S:
        total = kind()
        for name in _TRAITS.get(kind, ()):
            values = [value for part in parts if (value := getattr(part, name))]
            if values:
                setattr(total, name, max(values) if isinstance(values[0], float) else values[0])
        self._sums.append((total, parts))
        return total

    def _ledger(self, ledgers: Sequence[Ledger]) -> Ledger:
        total = self._total(Ledger, ledgers)
        total.by_year = _combined(self._years, (each.by_year for each in ledgers))
        return total

    def _component(self, id: str, components: Sequence[Component]) -> Component:
        modes: Mapping[str, list[Mode]] = defaultdict(list)
        owners = (ship.study for ship in self._ships if id in ship.study.components)
        for owner, component in zip(owners, components, strict=True):
            for name, mode in zip(owner.components[id].modes, component.modes, strict=True):
                modes[name].append(mode)
        total = self._total(Component, components)
        total.modes = [self._total(Mode, modes[name]) for name in self._study.components[id].modes]
        return total

    def _part(self, parts: Sequence[Part]) -> Part:
        total = self._total(Part, parts)
        total.used = self._ledger([part.used for part in parts])
        total.on_hand = next((part.on_hand for part in parts if part.on_hand.queues), Resource())
        return total

    def _function(self, functions: Sequence[Function]) -> Function:
        total = self._total(Function, functions)
        if outputs := [function.output for function in functions if function.output]:
            total.output = self._total(Output, outputs)
        return total

    def _task(self, id: str) -> Task:
        ships = [ship for ship in self._ships if id in ship.tasks]
        total = self._total(Task, [ship.tasks[id] for ship in ships])
        total.done = self._ledger([ship.tasks[id].done for ship in ships])
        phases = list(self._study.phases)
        total.done_by_phase = by_phase = Combined(len(phases))
        for ship in ships:
            by_phase.include(
                ship.tasks[id].done_by_phase, list(map(phases.index, ship.study.phases))
            )
        return total


def _combined(length: int, lists: Iterable[list[float]], divisor: int = 1) -> Persistent:
    total = Combined(length, divisor)
    for items in lists:
        total.include(items)
    return total
