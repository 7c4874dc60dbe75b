"""The rough fault tree that guides forcing, and the rare events that it aims at."""

from collections.abc import Sequence
from functools import lru_cache

from marram import model
from marram.distributions import Distribution
from marram.model.graph import Graph
from marram.model.links import spare_members, system_structures, tasks_by_component
from marram.simulation.costly_events import CostlyEvent
from marram.simulation.kernel import forcing_state as state
from marram.simulation.kernel.arena import Scratch
from marram.simulation.kernel.forcing_state import (
    LEAST,
    MOST_CAUSES,
    Forcing,
    Source,
    Target,
    Vertex,
)
from marram.simulation.kernel.state import History
from marram.simulation.prices import hidden_hours, mean_hours, repair_hours

_FAN_IN = 8  # of an OR gate, so that a change is quick to carry up
_OFTEN_DOWN = 0.25  # of the time. Such a mode fails by itself soon enough.
_FORESEEN = 0.05  # the weight of a stop that has yet to come, against one under way
_IN_A_NETWORK = 1e-3  # the weight of one node's loss. The tree takes any two as a cut.


def lay_out_forcing(study: model.Study, history: History, events: Sequence[CostlyEvent]) -> Forcing:
    """Call this once the history's events are numbered."""
    tree = _Tree(study, history)
    # Modes first, since a mode that is a target itself is no cause of the others.
    targets = [tree.target(e) for e in sorted(events, key=lambda event: not event.mode)]
    tree.close()
    most = max(gate.fails_at for gate in tree.gates) + 1
    return Forcing(
        targets=targets,
        by_order=tree.by_order,
        modes=[source for modes in tree.modes.values() for source in modes.values()],
        shocks=tree.shocks,
        gates=tree.gates,
        scores=Scratch(MOST_CAUSES + 1),
        alive=[0] * (MOST_CAUSES + 1),
        downs=Scratch(most),
        rates=Scratch(most),
    )


@lru_cache(maxsize=4096)
def _mean_hazard(life: Distribution, age: float, span: float) -> float:
    hazard = float(life.log_sf(age) - life.log_sf(age + span)) / span
    most = 1 / max(mean_hours(life), 1e-6)
    return max(hazard, 1e-60) if hazard < most else most


class _Tree:
    def __init__(self, study: model.Study, history: History):
        self._study, self._history, self._graph = study, history, Graph(study)
        self._ids = list(study.components)
        self._structs = dict(zip(self._ids, history.vessel.components, strict=True))
        self._tasks = tasks_by_component(study)
        self._made: dict[int, Vertex] = {}
        self.gates: list[Vertex] = []
        self.modes: dict[str, dict[str, Source]] = {}
        self.shocks: list[Source] = []
        self.by_order = [Source()] * len(history.by_order)  # one that is never eligible

    def target(self, event: CostlyEvent) -> Target:
        study = self._study
        if event.mode:
            sources = [self._modes_of(id)[event.mode] for id in event.components]
            kind = state.MODE_FAILURE if event.kind == "failure" else state.DEFECT_FOUND
            target = Target(kind=kind, top=self._any_of(list(sources)), sources=sources)
            for source in sources:
                setattr(source, "fails_into" if event.kind == "failure" else "found_into", target)
            return target
        if event.kind == "system":
            target, structures = Target(kind=state.SYSTEM_FAILURE), system_structures(study)
        else:
            number = list(study.functions).index(event.id)
            target = Target(kind=state.FUNCTION_DOWN, function=number)
            structures = [study.functions[event.id].needs]
        tops = dict.fromkeys(map(self._graph.add, structures))
        for number in self._graph.below(tops):
            if number not in self._made:
                self._made[number] = self._vertex(number)
        target.top = self._any_of([self._made[top] for top in tops])
        modes = (source for id in event.components for source in self.modes[id].values())
        target.sources = [each for each in modes if not each.fails_into and each.down < _OFTEN_DOWN]
        return target

    def close(self) -> None:
        """Add the shocks, and tell each leaf what is above it."""
        horizon = self._history.horizon
        for shock, struct in zip(
            self._study.shocks.values(), self._history.vessel.shocks, strict=True
        ):
            struck = [
                self.by_order[mode.order]
                for id, mode in zip(shock.components, struct.modes, strict=True)
                if id in self.modes
            ]
            if struck:
                rate = _mean_hazard(shock.every, 0.0, horizon)
                source = Source(order=struct.order, struck=struck, usual_rate=rate)
                source.takes_down, source.lasts = shock.chance, max(mode.lasts for mode in struck)
                source.by_strike = shock.chance < min(rate * horizon, 0.5)
                self.by_order[struct.order] = source
                self.shocks.append(source)
                for mode in struck:
                    mode.down = min(mode.down + rate * shock.chance * mode.lasts, 1.0)
        above: dict[Vertex, set[int]] = {}
        for number, gate in reversed(list(enumerate(self.gates))):
            for child in gate.children:
                above.setdefault(child, set()).update(above.get(gate, ()), [number])
        for leaf in (vertex for vertex in above if isinstance(vertex, Source)):
            leaf.above = [self.gates[number] for number in sorted(above[leaf])]

    def _gate(self, fails_at: int, children: list[Vertex]) -> Vertex:
        self.gates.append(Vertex(fails_at=fails_at, children=children))
        return self.gates[-1]

    def _any_of(self, children: list[Vertex]) -> Vertex:
        while len(children) > _FAN_IN:
            starts = range(0, len(children), _FAN_IN)
            children = [self._gate(1, children[n : n + _FAN_IN]) for n in starts]
        return self._gate(1, children)

    def _vertex(self, number: int) -> Vertex:
        node, below = self._graph.vertices[number].node, self._graph.vertices[number].children
        if isinstance(node, model.ComponentRef):
            component = self._structs[node.id]
            component.needs_follow_up = True
            modes = self._modes_of(node.id).values()
            # A cause may lead to a failure in a stop that is still to come. If the machine's own
            # failures are far rarer than its stops, such a cause would hardly ever be picked.
            floor = _FORESEEN * self._share_stopped(node.id)
            down = floor if floor > sum(mode.down for mode in modes) else LEAST
            stop = self.by_order[component.order] = Source(down=down, usual_down=down)
            return self._any_of([stop, *modes])
        children = [self._made[child] for child in below]
        spare = min(len(below) - 1, 1) if isinstance(node, model.Network) else spare_members(node)
        if isinstance(node, model.Gate):
            return self._gate(spare + 1, children) if spare > 0 else self._any_of(children)
        # One member can be enough: in a network, or on duty with a failure that nobody knows of.
        if isinstance(node, model.Network):
            alone = [self._gate(2, [self._any_of(children), Vertex(down=_IN_A_NETWORK)])]
        else:
            alone = [
                source
                for id in (self._ids[member] for member in self._graph.components_below(number))
                for name, source in self.modes[id].items()
                if self._study.components[id].modes[name].hidden
            ]
        return self._any_of([self._gate(max(spare, 0) + 1, children), *alone])

    def _share_stopped(self, id: str) -> float:
        """Guess the share of the time for which tasks have a component stopped."""
        tasks = (task for task in self._tasks[id].values() if task.stops and task.is_planned)
        shares = (mean_hours(t.job.takes) / (t.every or self._history.horizon) for t in tasks)
        return min(sum(shares), 1.0)

    def _modes_of(self, id: str) -> dict[str, Source]:
        if id not in self.modes:
            self.modes[id] = {}
            for name, mode in zip(
                self._study.components[id].modes, self._structs[id].modes, strict=True
            ):
                mode.tracks_defect |= mode.delayed
                self.modes[id][name] = self.by_order[mode.order] = self._source(
                    id, name, mode.order
                )
        return self.modes[id]

    def _source(self, id: str, name: str, order: int) -> Source:
        """Guess how often a mode fails, and for what share of the time."""
        component, horizon = self._study.components[id], self._history.horizon
        mode = component.modes[name]
        tasks = [task for task in self._tasks[id].values() if task.every and task.covers(name)]
        span = min([horizon, *(task.every or 0 for task in tasks if task.do == "overhaul")])
        hours = repair_hours(self._study, mode.repair) if mode.repair else 0.0
        hours += hidden_hours(self._study, name, mode, tasks)
        rate = 0.0
        if life := mode.life or mode.defect:
            hazard = _mean_hazard(life, component.age_of(mode), span + mean_hours(mode.pf_interval))
            rate = component.pace(mode) * hazard
        down = min(max(rate * min(hours, horizon) + (mode.per_start or 0.0), LEAST), 1.0)
        source = Source(order=order, down=down, usual_rate=rate, lasts=min(hours, horizon))
        if warning := mean_hours(mode.pf_interval or mode.delay_time):
            source.takes_down = max(hours / (hours + warning), 0.01)
        return source
