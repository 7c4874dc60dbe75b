"""A fleet's vessels, and the paths that lead into them. A single ship counts as a fleet of one."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from marram.model.equipment import Component
from marram.model.study import Study

Keys = tuple[str, ...]
VESSELS, ASHORE = ("fleet", "vessels"), ("fleet", "ashore")

_BY_ID = ("groups", "tasks", "parts", "crews", "shocks", "functions", "phases")
_NAMED = ("components", "tasks", "parts", "crews", "functions")


def ships_of(study: Study) -> list[Study]:
    return list(study.fleet.vessels.values()) if study.fleet else [study]


def named_ships(study: Study) -> Mapping[str | None, Study]:
    """A single ship's name is None."""
    return dict(study.fleet.vessels.items()) if study.fleet else {None: study}


def distinct_ships(study: Study) -> list[Study]:
    """Vessels that change nothing are one object, and so need looking at only once."""
    return list({id(ship): ship for ship in ships_of(study)}.values())


def paired_ships(one: Study, other: Study) -> Iterator[tuple[Study, Study]]:
    """Yield each vessel that two plans both have, as she is in each."""
    if not (one.fleet and other.fleet):
        yield one, other
        return
    theirs = other.fleet.vessels
    pairs = ((ship, theirs[name]) for name, ship in one.fleet.vessels.items() if name in theirs)
    yield from {(id(a), id(b)): (a, b) for a, b in pairs}.values()


def with_each_ship(study: Study, change: Callable[[Study], Study]) -> Study:
    """Return the study with one change made to it and to each of its vessels."""
    if not study.fleet:
        return change(study)
    changed = {id(ship): change(ship) for ship in distinct_ships(study)}
    vessels = {name: changed[id(ship)] for name, ship in study.fleet.vessels.items()}
    return replace(change(study), fleet=replace(study.fleet, vessels=vessels))


def ships_with(study: Study, section: str, id: str) -> int:
    """Return how many vessels have an entry."""
    return sum(id in getattr(ship, section) for ship in ships_of(study))


def people_of(study: Study, id: str) -> int | None:
    """Return the size of a crew over all the vessels, or None if it has no limit."""
    if study.crews[id].shared:
        return study.crews[id].size
    sizes = [ship.crews[id].size for ship in ships_of(study) if id in ship.crews]
    return None if None in sizes else sum(size or 0 for size in sizes)


def stores_of(study: Study) -> dict[str, int]:
    """Return the stock ashore of each part that has one."""
    return {id: each.stock for id, each in study.fleet.ashore.items()} if study.fleet else {}


def stock_value(study: Study) -> float:
    """Return the money that is tied up in spares, aboard and ashore."""
    aboard = (part for ship in ships_of(study) for part in ship.parts.values())
    return sum(part.price * (part.stock or 0) for part in aboard) + value_ashore(study)


def value_ashore(study: Study) -> float:
    return sum(study.parts[id].price * stock for id, stock in stores_of(study).items())


def vessel_of(path: Sequence[str]) -> str | None:
    """Return the vessel whose own key a path leads to."""
    return path[2] if tuple(path[:2]) == VESSELS and len(path) > 3 else None


def within_ship(path: Sequence[str]) -> Keys:
    """Return a path without the keys that lead to a vessel."""
    return tuple(path[3:] if vessel_of(path) else path)


def entry_at(path: Sequence[str]) -> Keys:
    """Return the section and id on which a path bears. A stock ashore bears on its part."""
    if tuple(path[:2]) == ASHORE:
        return ("parts", *path[2:3])
    return within_ship(path)[:2]


def ship_at(study: Study, path: Sequence[str]) -> Study:
    """Return the vessel to which a path leads, or else the study."""
    name = vessel_of(path)
    return study.fleet.vessels.get(name, study) if study.fleet and name else study


def with_every_entry(design: Study, vessels: Sequence[Study]) -> Study:
    """Return the design with each entry that only vessels have, for the fleet's totals to go by."""
    found: dict[str, Any] = {section: dict(getattr(design, section)) for section in _BY_ID}
    components: dict[str, Component] = dict(design.components)
    vessels = list({id(ship): ship for ship in vessels}.values())
    for ship in vessels:
        for section, entries in found.items():
            for key, entry in getattr(ship, section).items():
                entries.setdefault(key, entry)
        for key, own in ship.components.items():
            known = components.setdefault(key, own)
            if more := {name: mode for name, mode in own.modes.items() if name not in known.modes}:
                components[key] = replace(known, modes={**known.modes, **more})
    found["components"] = components
    for section in _NAMED:
        found[section] = {id: _named(e, section, id, vessels) for id, e in found[section].items()}
    system = design.system or next((ship.system for ship in vessels if ship.system), None)
    return replace(design, system=system, **found)


def _named(entry: Any, section: str, id: str, vessels: Sequence[Study]) -> Any:
    """A total must not pass for one vessel's machine where its id means another's too."""
    own = (getattr(ship, section).get(id) for ship in vessels)
    names = list(dict.fromkeys(each.name or id for each in own if each))
    if names in ([], [entry.name or id]):
        return entry
    return replace(entry, name=" / ".join(names[:3] + ["…"] * (len(names) > 3)))
