"""How plans are judged when the ship sails on after the horizon.

Costs that stop at the horizon make a job put off until just after it look free. So each plan is
followed for many of its longest cycles, with a weight that fades evenly to nothing: no date then
matters more than its neighbours. That cost is scaled back to the length of the horizon.
"""

import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace

from marram.model import Job, Study
from marram.model.fleet import distinct_ships
from marram.model.links import ModeId, modes_of
from marram.simulation.blocks import events_per_history
from marram.simulation.costly_events import EventKey
from marram.simulation.costs import discounted_hours
from marram.simulation.layout import Layout, lay_out
from marram.simulation.limits import LONGEST_HORIZON, most_events
from marram.simulation.prices import delivery_hours, mean_hours

_CYCLES = 40  # the start then sways a cost by about 1 part in 40, much alike in every plan
_CYCLES_ENOUGH = 10  # in the horizon, for it to stand for the long run itself
_CYCLES_FOR_A_START = 12  # where plans differ only in how they begin, more would add only noise
_STRETCH = 8  # horizons at most, unless that has fewer events than:
_EVENTS = 10_000
_RUNAWAY = 100  # times the events expected of a long history


@dataclass(frozen=True)
class Outlook:
    """How far plans are followed."""

    horizon: float
    until: float
    events: float  # expected of one vessel within the horizon

    @classmethod
    def of(
        cls, layouts: Sequence[Layout], among: Collection[ModeId], start_only: bool = False
    ) -> "Outlook | None":
        """Return None if the horizon's own totals are fair. The plans differ `among` some modes."""
        study, horizon = layouts[0].study, layouts[0].history.horizon
        ships = (ship for layout in layouts for ship in distinct_ships(layout.study))
        cycle = max((each for ship in ships for each in _cycles(ship, among)), default=0.0)
        if study.simulation.after_horizon == "ends" or not cycle:
            return None
        events = max(max(events_per_history(each) / len(each.ships) for each in layouts), 1.0)
        stretch = min(max(_STRETCH, _EVENTS / events), most_events(study) / 4 / events)
        until = min(cycle * (_CYCLES_FOR_A_START if start_only else _CYCLES), stretch * horizon)
        if horizon >= _CYCLES_ENOUGH * cycle:
            until = horizon
        if rate := study.costs.discount_rate:
            until = min(until, max(3 / rate, 2 * horizon))  # beyond which little is left to count
        return cls(horizon, horizon, events).to(min(until, LONGEST_HORIZON))

    def to(self, until: float) -> "Outlook":
        """Under two horizons isn't worth a run of its own."""
        return replace(self, until=until if until >= 2 * self.horizon else self.horizon)

    @property
    def stretch(self) -> float:
        return self.until / self.horizon

    def lay_out(
        self,
        study: Study,
        forced: Collection[EventKey] = (),
        watched: Sequence[tuple[str, str]] = (),
    ) -> Layout:
        settings = replace(study.simulation, curve_step=self.until)
        return lay_out(
            replace(study, horizon=self.until, simulation=settings),
            forced=forced,
            watched=watched,
            risk_period=self.horizon,
            event_limit=_RUNAWAY * self.events * self.stretch + 1e6,
        )

    def scale(self, study: Study) -> float:
        """Return what turns a faded cost into the even cost that it is worth over the horizon."""
        fall = study.costs.discount_rate * self.until
        faded = 0.5 - fall / 6 if fall < 1e-4 else (fall + math.expm1(-fall)) / fall**2
        return discounted_hours(study, self.horizon) / (faded * self.until)


def _cycles(study: Study, among: Collection[ModeId]) -> Iterator[float]:
    """Yield the times over which what is done about some modes goes on having an effect."""
    jobs: list[Job] = []
    for id, component in study.components.items():
        for mode in (mode for name, mode in component.modes.items() if (id, name) in among):
            jobs += mode.jobs
            life = mode.life or mode.defect
            if life and (mode.hidden or life.type != "exponential" or life.threshold):
                pace = component.pace(mode)
                yield mean_hours(life) / pace if pace else 0.0
            yield mean_hours(mode.pf_interval or mode.delay_time)
    for task in study.tasks.values():
        if any(mode in among and task.covers(mode[1]) for mode in modes_of(study, task.components)):
            jobs.append(task.job)
            yield task.every or 0.0
            phases = [*(task.job.when or ()), *(task.advance.at if task.advance else ())]
            yield from (study.phases[id].every or 0.0 for id in phases if id in study.phases)
    for job in jobs:
        stocked = (id for id in job.part_ids if study.parts[id].stock is not None)
        yield from (min(delivery_hours(study, id), study.horizon or 0.0) for id in stocked)
