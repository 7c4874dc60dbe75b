"""Parts, crews and phases: what jobs wait for."""

from collections import Counter
from collections.abc import Iterable, Mapping
from itertools import accumulate

from marram import model
from marram.compiled.chance import path_key
from marram.simulation.kernel.arena import Kept, Scratch
from marram.simulation.kernel.queues import NOTHING, empty_tree
from marram.simulation.kernel.state import DELIVERY, Kit, Ledger, Line, Need, Part, Supply
from marram.simulation.layout.chance import Samplers

MOST_ORDERS = 10_000  # of one part at once, beyond those that waiting jobs have made
_MOST_STOCK_LEVELS = 4096


class Supplies:
    """Makes each supply once, and gives each job a place in the line for it."""

    def __init__(self, study: model.Study, samplers: Samplers, years: int):
        self.ledgers: list[Ledger] = []
        self.phase_sets: dict[frozenset[str], Supply] = {}
        self._study, self._samplers, self._years = study, samplers, years
        self._lines: dict[tuple[Supply, int], Line] = {}
        self._places: Counter[Line] = Counter()
        self._no_parts = Kit()
        self.parts = {id: self._part(id, number) for number, id in enumerate(study.parts)}
        self.crews = {id: Supply(free=crew.size) for id, crew in study.crews.items() if crew.size}
        self.man_hours = {id: self.ledger() for id in study.crews}

    def ledger(self) -> Ledger:
        self.ledgers.append(Ledger(by_year=Kept(self._years)))
        return self.ledgers[-1]

    def phases(self, ids: Iterable[str] | None) -> Supply | None:
        """Return the supply that is there only in some phases."""
        return None if ids is None else self.phase_sets.setdefault(frozenset(ids), Supply())

    def need(self, supply: Supply, amount: int, part: Part | None = None) -> Need:
        if (supply, amount) not in self._lines:
            self._lines[supply, amount] = Line(supply=supply, amount=amount)
            supply.lines.append(self._lines[supply, amount])
        line = self._lines[supply, amount]
        self._places[line] += 1
        return Need(line=line, place=self._places[line] - 1, part=part)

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

    def close(self) -> None:
        """Size the lines and the order books, now that every job is known."""
        for line, places in self._places.items():
            line.tree = empty_tree(places)
        for part in self.parts.values():
            if part.stocked:
                lines = part.on_hand.lines
                demand = sum(line.amount * self._places[line] for line in lines)
                orders = min(part.stock + demand, MOST_ORDERS + sum(self._places[x] for x in lines))
                part.order_times, part.order_sizes = Scratch(orders), Scratch(orders)
                part.stock_wanted = Kept(min(part.stock + demand + 2, _MOST_STOCK_LEVELS))

    def _kit(self, quantities: Mapping[str, int], chance: float) -> Kit:
        used = [(id, quantity) for id, quantity in quantities.items() if quantity > 0]
        return Kit(
            chance=self._samplers.chance(chance),
            price=sum(self._study.parts[id].price * quantity for id, quantity in used),
            needs=[self.need(self.parts[id].on_hand, n, self.parts[id]) for id, n in used],
        )

    def _part(self, id: str, number: int) -> Part:
        part = self._study.parts[id]
        made = Part(kind=DELIVERY, number=number, on_hand=Supply(free=NOTHING), used=self.ledger())
        if part.stock is not None:
            made.stocked = True
            made.stock = made.on_hand.free = part.stock
            made.reorder_at = part.stock - 1 if part.reorder_at is None else part.reorder_at
            made.ports = self.phases(part.delivered_in)
            made.lead_time = self._samplers(part.lead_time)
            made.stream = path_key("parts", id)
        return made
