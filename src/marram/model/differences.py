"""Where two plans differ, and which failure modes that reaches."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

from marram.model.equipment import Component, Job
from marram.model.fleet import distinct_ships, entry_at, paired_ships
from marram.model.links import ModeId, modes_of
from marram.model.study import Study

Entry = Sequence[str]  # a section and an id, or a section alone; more keys may follow

_BY_ID = ("components", "tasks", "parts", "crews", "shocks")
_WHOLE = (
    *("horizon", "groups", "system", "functions", "phases", "voyage"),
    *("costs", "risk", "simulation", "start"),
)
AT_THE_START: dict[str, tuple[str, ...]] = {
    "components": ("age", "counter"),
    "tasks": ("first", "stagger", "last_done", "last_counter", "postponed"),
    "parts": ("on_hand",),
}


def differing(one: Study, other: Study) -> Iterator[Entry]:
    """Yield the entries that differ, on any vessel."""
    if _vessel_names(one) != _vessel_names(other):
        yield ("fleet",)
    yield from dict.fromkeys(e for pair in paired_ships(one, other) for e in _differing(*pair))


def _vessel_names(study: Study) -> list[str]:
    return list(study.fleet.vessels) if study.fleet else []


def _differing(one: Study, other: Study) -> Iterator[Entry]:
    for section in _WHOLE:
        if getattr(one, section) != getattr(other, section):
            yield (section,)
    for section in _BY_ID:
        ours, theirs = getattr(one, section), getattr(other, section)
        yield from ((section, id) for id in {**ours, **theirs} if ours.get(id) != theirs.get(id))


def differ_only_at_the_start(one: Study, other: Study) -> bool:
    """Say whether two plans are the same but for ages and first dates, as when a job is put off."""
    same_fleet = _vessel_names(one) == _vessel_names(other)
    return same_fleet and all(_same_later(*pair) for pair in paired_ships(one, other))


def _same_later(one: Study, other: Study) -> bool:
    for section, *id in _differing(one, other):
        if section not in AT_THE_START:
            return False
        ours, theirs = (getattr(plan, section).get(id[0]) for plan in (one, other))
        if not (ours and theirs):
            return False
        start: dict[str, Any] = {key: getattr(ours, key) for key in AT_THE_START[section]}
        if _ageless(replace(theirs, **start)) != _ageless(ours):
            return False
    return True


def _ageless(entry: object) -> object:
    if not isinstance(entry, Component):
        return entry
    return replace(entry, modes={name: replace(m, age=None) for name, m in entry.modes.items()})


class Reach:
    """The failure modes on which each entry of some plans bears."""

    def __init__(self, *plans: Study):
        plans = tuple(ship for plan in plans for ship in distinct_ships(plan))
        self._all = {mode for plan in plans for mode in modes_of(plan, plan.components)}
        self._by_entry: dict[tuple[str, ...], set[ModeId]] = {}
        for plan in plans:
            for id, component in plan.components.items():
                self._add("components", [id, component.copy_of or id], modes_of(plan, [id]))
                for name, mode in component.modes.items():
                    for job in mode.jobs:
                        self._add_job(job, {(id, name)})
            for id, shock in plan.shocks.items():
                self._add("shocks", [id], modes_of(plan, shock.components))
            covered = {
                id: {mode for mode in modes_of(plan, task.components) if task.covers(mode[1])}
                for id, task in plan.tasks.items()
            }
            for id, task in plan.tasks.items():
                # It also takes parts that repairs may want, and stands in for other tasks.
                own = covered[id].union(*(covered.get(other, ()) for other in task.includes))
                if task.job.harms:
                    own |= {(component, task.job.harms.mode) for component in task.components}
                self._add("tasks", [id], own | self.of(("parts", p) for p in task.job.part_ids))
            for id, task in plan.tasks.items():
                self._add_job(task.job, covered[id])

    def _add_job(self, job: Job, modes: set[ModeId]) -> None:
        self._add("parts", job.part_ids, modes)
        self._add("crews", [job.crew or ""], modes)

    def _add(self, section: str, ids: Iterable[str], modes: set[ModeId]) -> None:
        for id in ids:
            self._by_entry.setdefault((section, id), set()).update(modes)

    def of(self, entries: Iterable[Entry]) -> set[ModeId]:
        found: set[ModeId] = set()
        for entry in map(entry_at, entries):
            if entry[0] not in _BY_ID or len(entry) < 2:
                return set(self._all)
            # The optimiser may offer a whole new task, which could be on anything.
            unknown = self._all if entry[0] == "tasks" else ()
            found.update(self._by_entry.get(entry, unknown))
        return found
