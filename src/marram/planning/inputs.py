"""A study's inputs, each with a way to scale it."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from marram.distributions import Distribution
from marram.model import Job, Study

Keys = tuple[str, ...]  # fields and ids, from the study down

_MODE = {
    "life": "life",
    "defect": "age at defect",
    "pf_interval": "P-F interval",
    "delay_time": "delay time",
    "per_start": "chance of failing to start",
}
_SHARES = ("per_start", "finds", "total_loss_given_failure")
_OTHERS = {
    "parts": {"price": "price", "lead_time": "lead time"},
    "crews": {"wage": "wage", "callout": "call-out time", "retainer": "retainer"},
    "shocks": {"every": "time between shocks"},
    "functions": {"loss": "loss while down"},
    "phases": {"off_hire": "off-hire rate", "cost": "cost"},
}
_COSTS = {
    "off_hire": "Off-hire rate",
    "per_failure": "Cost per failure",
    "wage": "Wage",
    "holding": "Holding cost",
    "discount": "Discount rate",
}


@dataclass(frozen=True)
class Input:
    """One figure of a study. Components that share a template or a `count` share its figures."""

    name: str
    places: tuple[Keys, ...]

    def scaled(self, study: Study, factor: float) -> Study:
        def scale(value: Any) -> Any:
            if isinstance(value, Distribution):
                return value.scaled(factor)
            return min(value * factor, 1.0) if self.places[0][-1] in _SHARES else value * factor

        made: Study = changed(study, self.places, scale)
        return made


def changed(data: Any, places: tuple[Keys, ...], change: Callable[[Any], Any]) -> Any:
    if not places[0]:
        return change(data)
    below: dict[str, list[Keys]] = {}
    for key, *rest in places:
        below.setdefault(key, []).append(tuple(rest))
    new = {key: changed(_at(data, key), tuple(rest), change) for key, rest in below.items()}
    return {**data, **new} if isinstance(data, Mapping) else replace(data, **new)


def _at(data: Any, key: str) -> Any:
    return data[key] if isinstance(data, Mapping) else getattr(data, key)


def inputs_of(study: Study) -> list[Input]:
    """Return every input that isn't zero: lives, times, chances and prices."""
    found = [Input(name, (keys,)) for name, keys, value in _single(study) if _counts(value)]
    return found + _of_modes(study)


def _counts(value: Any) -> bool:
    return bool(value.mean() if isinstance(value, Distribution) else value)


def _single(study: Study) -> Iterator[tuple[str, Keys, Any]]:
    for key, name in _COSTS.items():
        yield name, ("costs", key), getattr(study.costs, key)
    if study.risk:
        key = "total_loss_given_failure"
        yield "Chance of total loss, given a failure", ("risk", key), getattr(study.risk, key)
    for id, task in study.tasks.items():
        label = task.name or id
        yield f"{label}: interval", ("tasks", id, "every"), task.every
        yield from _of_job(f"{label}: ", ("tasks", id, "job"), task.job)
        if task.do != "overhaul":
            yield f"{label}: chance of finding", ("tasks", id, "finds"), task.finds
    for section, names in _OTHERS.items():
        for id, entry in getattr(study, section).items():
            label = getattr(entry, "name", None) or id
            for key, name in names.items():
                yield f"{label}: {name}", (section, id, key), getattr(entry, key)


def _of_job(start: str, keys: Keys, job: Job | None) -> Iterator[tuple[str, Keys, Any]]:
    if job:
        yield f"{start}time", (*keys, "takes"), job.takes
        yield f"{start}fixed cost", (*keys, "cost"), job.cost


def _of_modes(study: Study) -> list[Input]:
    written = study.source.document.get("components") or {}
    shared: dict[tuple[str, str, str, Any], list[Keys]] = {}
    for id, component in study.components.items():
        typed = component.copy_of or id
        family = (written.get(typed) or {}).get("like") or typed
        for name, mode in component.modes.items():
            keys = ("components", id, "modes", name)
            own: list[tuple[str, Keys, Any]] = []
            own += ((what, (*keys, key), getattr(mode, key)) for key, what in _MODE.items())
            own += _of_job("repair ", (*keys, "repair"), mode.repair)
            own += _of_job("early repair ", (*keys, "early_repair"), mode.early_repair)
            for what, place, value in own:
                shared.setdefault((family, name, what, value), []).append(place)
    return [
        Input(f"{_owner(study, family, mode, places)}: {what}", tuple(places))
        for (family, mode, what, value), places in shared.items()
        if _counts(value)
    ]


def _owner(study: Study, family: str, mode: str, places: list[Keys]) -> str:
    ids = [place[1] for place in places]
    first = study.components[ids[0]]
    alike = all(study.components[id].copy_of == first.copy_of for id in ids) and first.copy_of
    name = (first.name or first.copy_of or ids[0]) if alike or len(ids) == 1 else family
    name += f" × {len(ids):,}" * (len(ids) > 1)
    return name if len(first.modes) == 1 else f"{name}, {mode}"
