"""A study's inputs, each with a way to scale it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from marram.distributions import Distribution
from marram.model import Study
from marram.model.fleet import ASHORE, VESSELS, distinct_ships
from marram.schema.settings import ModelPath, Setting, settings


@dataclass(frozen=True)
class Input:
    """One figure of a study. Components that share a template or a `count` share its figures."""

    name: str
    places: tuple[ModelPath, ...]
    is_share: bool

    def scaled(self, study: Study, factor: float) -> Study:
        def scale(value: Any) -> Any:
            if isinstance(value, Distribution):
                return value.scaled(factor)
            return min(value * factor, 1.0) if self.is_share else value * factor

        made: Study = changed(study, self.places, scale)
        return made


def changed(data: Any, places: tuple[ModelPath, ...], change: Callable[[Any], Any]) -> Any:
    if not places[0]:
        return change(data)
    below: dict[str, list[ModelPath]] = {}
    for key, *rest in places:
        below.setdefault(key, []).append(tuple(rest))
    new = {key: changed(_at(data, key), tuple(rest), change) for key, rest in below.items()}
    return {**data, **new} if isinstance(data, Mapping) else replace(data, **new)


def _at(data: Any, key: str) -> Any:
    return data[key] if isinstance(data, Mapping) else getattr(data, key)


def inputs_of(study: Study) -> list[Input]:
    """Return every input that isn't zero. In a fleet, one input moves on all the vessels."""
    if not study.fleet:
        return _of_ship(study)
    own = {id(ship): _of_ship(ship) for ship in distinct_ships(study)}
    found: dict[tuple[str, ModelPath], Input] = {}
    for name, ship in study.fleet.vessels.items():
        for each in own[id(ship)]:
            known = found.get((each.name, each.places[0]), replace(each, places=()))
            places = (*known.places, *((*VESSELS, name, *place) for place in each.places))
            found[each.name, each.places[0]] = replace(known, places=places)
    for each in _of_ship(replace(study, fleet=None)):  # which prices what is ashore or shared
        if (key := (each.name, each.places[0])) in found:
            found[key] = replace(each, places=each.places + found[key].places)
    stores = (
        (part, each)
        for part, store in study.fleet.ashore.items()
        for each in settings(store, lambda key: key.scaled_as)
    )
    return [*found.values()] + [
        Input(f"{study.parts[part].name or part}: {each.key.scaled_as}", (place,), False)
        for part, each in stores
        if _size(each) and (place := (*ASHORE, part, *each.path))
    ]


def _size(setting: Setting) -> float:
    size: float = setting.value.mean() if isinstance(setting.value, Distribution) else setting.value
    return size


def _of_ship(study: Study) -> list[Input]:
    """Return the study's own inputs, its entries', then its modes'."""
    own, of_entries = [], []
    written = study.source.document.get("components") or {}
    shared: dict[tuple[str, tuple[str, ...], Any], list[Setting]] = {}
    for each in settings(study, lambda key: key.scaled_as):
        section, id, *within = each.path
        if not _size(each):
            continue
        if not within:
            own.append(_input(each.key.scaled_as, [each]))
        elif section == "components":
            typed = study.components[id].copy_of or id
            family = (written.get(typed) or {}).get("like") or typed
            shared.setdefault((family, tuple(within), each.value), []).append(each)
        else:
            label = getattr(getattr(study, section)[id], "name", None) or id
            of_entries.append(_input(f"{label}: {each.key.scaled_as}", [each]))
    for (family, inside, _), alike in shared.items():
        job = [key.replace("_", " ") for key in inside[2:-1] if key != "harms"]
        what = " ".join([*job, alike[0].key.scaled_as])
        of_entries.append(_input(f"{_owner(study, family, alike)}: {what}", alike))
    return own + of_entries


def _input(name: str, alike: list[Setting]) -> Input:
    return Input(name, tuple(each.path for each in alike), alike[0].key.kind.measure == "share")


def _owner(study: Study, family: str, alike: list[Setting]) -> str:
    ids, mode = [each.path[1] for each in alike], alike[0].path[3:4]
    first = study.components[ids[0]]
    copies = all(study.components[id].copy_of == first.copy_of for id in ids) and first.copy_of
    name = (first.name or first.copy_of or ids[0]) if copies or len(ids) == 1 else family
    name += f" × {len(ids):,}" * (len(ids) > 1)
    return name if len(first.modes) == 1 else ", ".join([name, *mode])
