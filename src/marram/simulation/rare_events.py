"""Which costly events are too rare for plain histories to price, and what a run may have missed."""

import statistics
from collections.abc import Iterable, Set
from dataclasses import dataclass, replace

from marram.model.links import ModeId
from marram.results import Estimate
from marram.simulation.costly_events import FORCEABLE, CostlyEvent, EventKey
from marram.simulation.costs import standing_cost
from marram.simulation.estimates import UNSEEN, Estimator, Tally
from marram.simulation.layout import Layout
from marram.simulation.program import TOTAL
from marram.simulation.runs import Runs
from marram.simulation.workers import Workers

MOST_FORCED = 32  # kinds of event in one plan
FEWEST_FORCED = 100  # histories. With fewer, the estimate would be too rough to be worth it.
MATERIAL = 0.001  # of the total cost

_PILOT = 2**39  # its first history. Choosing on the run's own histories would bias the run.
_PILOT_SHARE, _LONGEST_PILOT = 20, 4096
_COMMON = 5  # events in the pilot, and so about 100 in the run
_ENOUGH = 30  # events, from which the usual interval can be trusted


class _Tallies:
    """Where each event is counted."""

    def __init__(self, layout: Layout):
        study, vessel = layout.study, layout.vessel
        self._study, self._vessel, self._stores = study, vessel, layout.stores
        self._components = dict(zip(study.components, vessel.components, strict=True))
        self._parts = dict(zip(study.parts, vessel.parts, strict=True))
        self._functions = dict(zip(study.functions, vessel.functions, strict=True))

    def of(self, event: CostlyEvent) -> list[Tally]:
        if event.kind == "system":
            return [(self._vessel, "failures")]
        if event.kind == "function":
            return [(self._functions[event.id], "outages")]
        if event.kind == "store":
            return [(self._stores[event.id], "waits")]
        if event.kind in ("wait", "use"):
            part = self._parts[event.id]
            return [(part, "waits") if event.kind == "wait" else (part.used, "total")]
        if event.kind == "blame":
            return [(self._components[id], "fci") for id in event.components]
        name = "failures" if event.kind == "failure" else "defects_found"
        return [
            (self._components[id].modes[list(modes).index(event.mode)], name)
            for id in event.components
            for modes in [self._study.components[id].modes]
        ]


def events_to_force(
    layout: Layout, histories: int, seed: int, workers: Workers, stretch: float = 1.0
) -> list[EventKey]:
    """Return the costly events of which a run would see too few, going by a short pilot.

    The pilot ends as soon as it has ruled them all out, which most studies do in four histories.
    `stretch` is how many of the study's own horizons the layout spans.
    """
    if histories < FEWEST_FORCED or not layout.is_random or layout.vessels:  # one ship is replayed
        return []
    events = [e for e in layout.costly_events if e.kind in FORCEABLE and e.price]
    longest = min(max(histories // _PILOT_SHARE, min(64, histories // 4)), _LONGEST_PILOT)
    pilot, tallies = Runs([layout]), _Tallies(layout)
    while events and pilot.count < longest:
        pilot.extend(min(max(2 * pilot.count, 4), longest), seed, workers, first=_PILOT)
        totals = pilot.totals[0]
        usual = statistics.median(totals.sample[:, TOTAL].tolist()) + standing_cost(layout.study)
        least = usual * max(0.5 / stretch, MATERIAL * histories / UNSEEN)
        value = Estimator(totals, True).value
        events = [
            event
            for event in events
            if event.price > least
            and sum(value(*tally) for tally in tallies.of(event)) * pilot.count < _COMMON - 0.5
        ]
    return [event.key for event in events[:MOST_FORCED]]


@dataclass(frozen=True)
class Doubt:
    """A costly event, and how many more of it a history may have than its interval allows for."""

    event: CostlyEvent
    count: Estimate
    missed: float


@dataclass(frozen=True)
class Allowance:
    """What the events that a run may have missed would add to a history."""

    cost: float = 0.0
    downtime: float = 0.0


def doubts(layout: Layout, estimator: Estimator) -> list[Doubt]:
    """Return the costly events that were forced, or met too seldom for the usual interval."""
    if not layout.is_random:
        return []
    tallies, found = _Tallies(layout), []
    for event in layout.costly_events:
        count, forced = estimator.sum(tallies.of(event)), event.key in layout.forced
        seen = (count.value / count.se) ** 2 if count.se else _ENOUGH * (count.value > 0)
        if not seen:
            missed = estimator.unseen
        elif seen >= _ENOUGH:
            missed = 0.0
        elif forced:  # a few heavy weights may be standing for many more
            missed = min(estimator.unseen, count.value * (10 / seen) ** 2)
        else:  # Poisson's upper limit lies about 2.5 events above the normal one
            missed = 2.5 * count.value / seen
        if missed or forced:
            found.append(Doubt(event, replace(count, ci_high=count.ci_high + missed), missed))
    return found


def allowance(found: Iterable[Doubt], among: Set[ModeId] | None = None) -> Allowance:
    """Return the allowance for the events that come from some failure modes, or from any.

    The bound on unseen events holds for all kinds together, so only the dearest counts.
    """
    own = [d for d in found if among is None or not among.isdisjoint(d.event.sources)]
    return Allowance(
        max((doubt.missed * doubt.event.price for doubt in own), default=0.0),
        max((doubt.missed * doubt.event.hours for doubt in own), default=0.0),
    )
