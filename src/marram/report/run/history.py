"""One history's trace, turned into the stretches and moments that a timeline draws."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field

from marram.errors import MarramError
from marram.model import Study
from marram.model.fleet import named_ships
from marram.simulation.results import RunResult, TraceEvent

_MOST_EVENTS = 100_000
_MOST_TRIED = 20

Span = tuple[float, float]

# The stretch that an event opens or closes.
_OPENS = {
    "component_down": "waiting",
    "hidden_failure": "hidden",
    "repair_starts": "repair",
    "early_repair_starts": "early_repair",
    "permanent_repair_starts": "early_repair",
    "task_starts": "task",
    "task_resumes": "task",
    "off_duty": "idle",
}
_CLOSES = {
    "component_up": "waiting",
    "failure_found": "hidden",
    "repair_ends": "repair",
    "early_repair_ends": "early_repair",
    "permanent_repair_ends": "early_repair",
    "task_ends": "task",
    "task_interrupted": "task",
    "on_duty": "idle",
}


@dataclass
class History:
    """What happened in history `number`, up to `until`."""

    number: int
    until: float
    vessel: str | None = None  # of a fleet
    phases: list[tuple[str, Span]] = field(default_factory=list)
    outages: list[tuple[bool, Span]] = field(default_factory=list)  # True: a system failure
    spans: dict[str, dict[str, list[Span]]] = field(default_factory=dict)  # by component and kind
    moments: dict[str, dict[str, list[float]]] = field(default_factory=dict)
    task_starts: dict[str, list[float]] = field(default_factory=dict)


def sample_history(result: RunResult) -> History | None:
    """Return history 1; if outages are rare, the first of a few that has one.

    Of a fleet, it is that of the vessel with the most downtime.
    """
    from marram.simulation.trace import trace

    study, each = result._study, max(result.events / result.histories, 1.0)
    until = result.horizon * min(_MOST_EVENTS / each, 1.0)
    tries = min(
        _MOST_TRIED, result.histories, max(_MOST_EVENTS // (each + 50 * len(study.components)), 1)
    )
    first = None
    vessel = max(
        result.vessels, key=lambda v: result.vessels[v].system.downtime.value, default=None
    )
    for number in range(1, int(tries) + 1 if result.system.outages.value else 2):
        try:
            events = trace(study, number, result.seed, quiet_inspections=False, until=until)
        except MarramError:  # too long to keep: the figures stand without it
            break
        hers = (event for event in events if event.vessel == vessel)
        history = read_history(named_ships(study)[vessel], hers, number, until)
        history.vessel = vessel
        if history.outages:
            return history
        first = first or history
    return first


def read_history(study: Study, events: Iterable[TraceEvent], number: int, until: float) -> History:
    history = History(number, until)
    opened: dict[str, dict[tuple[str, str], float]] = defaultdict(dict)
    outage: float | None = None
    failed = False
    changes: list[tuple[float, str]] = []

    def close(component: str, key: tuple[str, str], time: float) -> None:
        if (start := opened[component].pop(key, None)) is not None:
            history.spans.setdefault(component, {}).setdefault(key[0], []).append((start, time))

    for event in events:
        name, time, subject = event.event, event.time, event.subject
        if name == "phase":
            changes.append((time, subject))
        elif name == "outage_starts":
            outage, failed = time, False
        elif name == "system_failure":
            failed = True
        elif name == "outage_ends" and outage is not None:
            history.outages.append((failed, (outage, time)))
            outage = None
        elif name in _OPENS:
            if name == "task_starts":
                history.task_starts.setdefault(event.detail, []).append(time)
            if name != "task_starts" or study.tasks[event.detail].stops:
                opened[subject].setdefault((_OPENS[name], event.detail), time)
        elif name in _CLOSES:
            close(subject, (_CLOSES[name], event.detail), time)
        if name == "component_up":  # an overhaul clears a hidden failure without finding it
            for key in [key for key in opened[subject] if key[0] == "hidden"]:
                close(subject, key, time)
        if name in ("defect", "defect_found", "failure", "hidden_failure"):
            kind = name.removeprefix("hidden_")
            history.moments.setdefault(subject, {}).setdefault(kind, []).append(time)
    for component, keys in opened.items():
        for key in list(keys):
            close(component, key, until)
    if outage is not None:
        history.outages.append((failed, (outage, until)))
    ends = [time for time, _ in changes[1:]] + [until]
    history.phases = [(id, (start, end)) for (start, id), end in zip(changes, ends, strict=False)]
    return history
