"""Faults that show only when sections are put together."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from heapq import heappop, heappush

from marram.errors import Fault
from marram.model import Gate, Network, Standby, Study
from marram.model.graph import Graph
from marram.schema.reading import Reading, Value
from marram.schema.sections.networks import reached
from marram.wording import first_few, quoted


def refuse_loops(holds: Mapping[str, Sequence[tuple[str, Value]]], cause: str, remedy: str) -> None:
    """Refuse names that lead back to themselves. `holds` gives what each names, and where."""
    cleared: set[str] = set()
    for start in holds:
        path = {start: iter(holds[start])} if start not in cleared else {}
        while path:
            name, value = next(path[next(reversed(path))], (None, None))
            if name is None or value is None:
                cleared.add(path.popitem()[0])
            elif name in path:
                loop = [*list(path)[list(path).index(name) :], name]
                value.fail(f"{cause} in a loop: {first_few(loop, 10)}.", remedy)
            elif name in holds and name not in cleared:
                path[name] = iter(holds[name])


def check_includes(study: Study, top: Value) -> None:
    """Refuse tasks that include each other, since each would give way to the other."""
    holds = {
        name: [(other, top.at("tasks").at(name).at("includes")) for other in task.includes]
        for name, task in study.tasks.items()
        if task.includes
    }
    refuse_loops(holds, "The tasks include each other", "Let only the larger include the smaller.")


@dataclass
class Structures:
    """A plan's structures, as the checks need them."""

    graph: Graph
    tops: dict[str | None, int | None]  # by phase that comes; None where nothing is needed
    used: list[int]  # the vertices of all structures
    watched: set[int]  # those of functions, and of the systems of phases that come
    running: set[int] | None  # those that some phase runs; None if one runs everything
    members: dict[int, tuple[Standby, int]] = field(default_factory=dict)  # by component
    vital: dict[str | None, set[int]] = field(default_factory=dict)  # by phase, once it is needed


def check_structures(study: Study, reading: Reading) -> Structures:
    """Refuse standby groups that overlap."""
    graph = Graph(study)
    main = None if study.system is None else graph.add(study.system)
    own = {
        name: (graph.add(phase.system) if phase.system else main) if phase.needed else None
        for name, phase in study.phases.items()
    }
    watched = [graph.add(node) for each in study.functions.values() for node in each.structures]
    tops: dict[str | None, int | None] = {
        name: top for name, top in own.items() if name not in reading.idle_phases
    }
    roots = [top for top in (main, *own.values(), *watched) if top is not None]
    tops = tops or {None: main}
    needed = {name: top for name, top in tops.items() if top is not None}
    runs_all = any(name is None or study.phases[name].system is None for name in needed)
    structures = Structures(
        graph,
        tops,
        graph.below(roots),
        set(graph.below([*needed.values(), *watched])),
        None if runs_all else set(graph.below(needed.values())),
    )
    _check_standby(study, structures, reading)
    return structures


def _check_standby(study: Study, structures: Structures, reading: Reading) -> None:
    vertices, ids = structures.graph.vertices, list(study.components)
    for number in structures.used:
        node = vertices[number].node
        if not isinstance(node, Standby):
            continue
        value = reading.standbys[id(node)]
        for position, member in enumerate(vertices[number].children):
            below = structures.graph.below([member])
            reading.spend(len(below), value.mark)
            if any(isinstance(vertices[inner].node, Standby) for inner in below):
                remedy = "List all the members in one group, or make the inner one parallel."
                value.fail("A standby group can't hold another.", remedy)
                break
            inside = [inner for inner in below if inner < len(ids)]
            if shared := [ids[inner] for inner in inside if inner in structures.members]:
                value.fail(
                    f"{quoted(shared[0])} is in more than one standby member.",
                    "Put what members share in series with the group. To use one group in "
                    'several places, name it under "groups"; its "need" may go by phase.',
                )
                break
            structures.members.update(dict.fromkeys(inside, (node, position)))


def check_stops(study: Study, structures: Structures, reading: Reading) -> None:
    """Refuse tasks that wait for a stop that can't come."""
    careful = {
        name: task for name, task in study.tasks.items() if task.keep_system_up and task.stops
    }
    if not careful:
        return
    numbers = {name: number for number, name in enumerate(study.components)}
    vital = structures.vital or {at: _vital(structures, at, reading) for at in structures.tops}
    structures.vital = vital
    for name, task in careful.items():
        phases = [phase for phase in task.job.when or vital if phase in vital]
        reading.spend(len(phases) * len(task.components))
        stuck = [id for id in task.components if all(numbers[id] in vital[at] for at in phases)]
        if stuck:
            names = first_few(stuck, 5)
            cause = f"The task can never start on {names}: the system can't do without it."
            remedy = 'Delete "keep_system_up", or allow the task in a phase that doesn\'t need it.'
            reading.add(Fault(cause, remedy, study.source.place("tasks", name, "keep_system_up")))


def check_stresses(study: Study, structures: Structures, reading: Reading) -> None:
    """Refuse stress from a standby group that nothing else has, and so nothing puts on duty."""
    graph, used = structures.graph, None
    for id, component in study.components.items():
        for name, mode in component.modes.items():
            for stress in mode.stress:
                used = used or set(structures.used)
                below = graph.below([graph.add(stress.while_down)])
                reading.spend(len(below))
                if any(isinstance(graph.vertices[n].node, Standby) for n in set(below) - used):
                    cause = "This standby group is in no system, phase or function."
                    remedy = 'Name a group that is, or use "parallel" here.'
                    place = study.source.place("components", id, "modes", name, "stress")
                    reading.add(Fault(cause, remedy, place))


def _vital(structures: Structures, phase: str | None, reading: Reading) -> set[int]:
    """Return the vertices whose loss alone stops the system in `phase`."""
    top = structures.tops[phase]
    if top is None:
        return set()
    vertices, order = structures.graph.vertices, structures.graph.below([top])
    parents: dict[int, list[tuple[int, int]]] = {number: [] for number in order}
    for number in order:
        for position, child in enumerate(vertices[number].children):
            parents[child].append((number, position))

    def is_down(number: int, lost: set[int]) -> bool:
        node = vertices[number].node
        if isinstance(node, Network):
            reading.spend(len(node.links) // 4)
            return Network.OUT not in reached(node, down=lost)
        assert isinstance(node, Gate | Standby)
        by_phase = node.need_by_phase if isinstance(node, Standby) else {}
        return len(node.of) - len(lost) < by_phase.get(phase or "", node.need)

    # From the top down, so that a loss is followed only as far as a vertex already judged.
    vital = {top}
    for start in reversed(order[:-1]):
        lost: dict[int, set[int]] = {}
        pending = [start]
        while pending and start not in vital:
            number = heappop(pending)
            if number != start and not is_down(number, lost[number]):
                continue
            if number in vital:
                vital.add(start)
            elif number != start and not pending:
                break  # the whole loss has come down to this vertex, which can be spared
            reading.spend(len(parents[number]))
            for parent, position in parents[number]:
                if parent not in lost:
                    heappush(pending, parent)
                lost.setdefault(parent, set()).add(position)
    return vital
