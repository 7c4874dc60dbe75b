"""What a report calls plans and components, with the copies that `count` made as one."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from operator import attrgetter
from typing import Any

from marram.model import Study
from marram.model.fleet import distinct_ships
from marram.report.formats import Rough, day, value_of
from marram.results import Cell, Column, Estimate, columns
from marram.simulation.results import ComponentFigures, PlanFigures, RunResult
from marram.units import YEAR, format_duration
from marram.wording import number, quoted

BASE = "Base plan"

LONG_RUN = (
    "The long run is the cost of an average {} as the ship sails on, so work that is only put off "
    "saves nothing in it."
)
COST_KINDS = {
    "inspection": "Inspection",
    "maintenance": "Maintenance",
    "parts": "Parts",
    "holding": "Holding stock",
    "crew": "Retainers",
    "off_hire": "Off-hire",
    "per_failure": "Per failure",
    "risk": "Risk",
}
WAITS = {
    "work": "Work",
    "parts": "Waiting for parts",
    "crew": "Waiting for crew",
    "discovery": "Waiting for discovery",
    "port": "Waiting for port",
}


@dataclass(frozen=True)
class Item:
    """A component, or all the copies of one."""

    id: str
    name: str | None
    called: str  # as no other item is
    copies: Mapping[str, ComponentFigures]

    @property
    def label(self) -> str:
        return self.called + f" × {len(self.copies):,}" * (len(self.copies) > 1)

    def total(self, figure: Callable[[ComponentFigures], Estimate]) -> Estimate | float:
        return summed([figure(copy) for copy in self.copies.values()])

    def mean(self, figure: Callable[[ComponentFigures], Estimate]) -> Estimate | float:
        total, count = summed([figure(copy) for copy in self.copies.values()]), len(self.copies)
        return total if isinstance(total, Estimate) else Rough(total / count, total.se / count)


@dataclass(frozen=True)
class Items:
    """A plan's components, and the columns that say which is which."""

    all: Sequence[Item]
    named: bool
    copied: bool

    @property
    def columns(self) -> list[Column]:
        heads = columns("Component", "Name") if self.named else columns("Component")
        return columns(*heads, ("Copies", "count")) if self.copied else heads

    def cells(self, item: Item) -> list[Cell]:
        return [item.id, *[item.name] * self.named, *[len(item.copies)] * self.copied]

    def ranked(self, figure: Callable[[ComponentFigures], Estimate]) -> dict[str, Estimate | float]:
        """Return the totals above zero by label, the largest first."""
        totals = ((item.label, item.total(figure)) for item in self.all)
        above = (pair for pair in totals if value_of(pair[1]) > 0)
        return dict(sorted(above, key=lambda pair: -value_of(pair[1])))


def summed(figures: Sequence[Estimate]) -> Estimate | Rough:
    """Add up copies' figures. They aren't independent, so the sum has no interval."""
    if len(figures) == 1:
        return figures[0]
    return Rough(sum(each.value for each in figures), math.hypot(*(each.se for each in figures)))


def items_of(plan: PlanFigures) -> Items:
    components = plan._study.components
    grouped: dict[tuple[str, bool], dict[str, ComponentFigures]] = {}
    for id, figures in plan.components.items():
        original = components[id].copy_of
        grouped.setdefault((original or id, original is None), {})[id] = figures
    names = {key: components[next(iter(copies))].name for key, copies in grouped.items()}
    uses = Counter(name or id for (id, _), name in names.items())
    items = []
    for key, copies in grouped.items():
        id, name = key[0], names[key]
        label = id if not name else name if uses[name] == 1 else f"{name} ({id})"
        items.append(Item(id, name, label, copies))
    return Items(items, any(names.values()), len(items) < len(plan.components))


def typical_ship(result: RunResult) -> tuple[PlanFigures, str]:
    """Return whose structure to show, and a remark if that isn't every vessel's."""
    first, *rest = distinct_ships(result._study)
    keys = attrgetter("system", "groups")
    if all(keys(ship) == keys(result._study) for ship in (first, *rest)):
        return result, ""
    name, ship = next(iter(result.vessels.items()))
    return ship, f"The vessels differ in structure. This is that of {quoted(name)}." * bool(rest)


def plans_of(result: RunResult) -> dict[str, PlanFigures]:
    """Return every plan by the name that it is shown under, the base plan first."""
    return {BASE: result} | {plan_name(result, n): p for n, p in result.alternatives.items()}


def plan_name(result: RunResult, name: str | None) -> str:
    if name != BASE:
        return BASE if name is None else name
    while name == BASE or name in result.alternatives:
        name += " (alternative)"
    return name


def labelled(id: str, entries: Mapping[str, Any]) -> str:
    """Return "Seal kit (721.4)" for a task, part, crew or function that has a name."""
    name = getattr(entries.get(id), "name", None)
    return f"{name} ({id})" if name and name != id else id


def short_names(entries: Mapping[str, Any]) -> dict[str, str]:
    """Return names by id, for a chart or a sentence. The id is added only to tell two apart."""
    uses = Counter(entry.name or id for id, entry in entries.items())
    return {
        id: entry.name if entry.name and uses[entry.name] == 1 else labelled(id, entries)
        for id, entry in entries.items()
    }


def component_name(study: Study, id: str) -> str:
    """Return one component's name, with its number if it is a copy."""
    component = study.components[id]
    copy = id.removeprefix(component.copy_of) if component.copy_of else ""
    return f"{component.name} {copy}".strip() if component.name else id


def whole_sets(study: Study, ids: Iterable[str], sizes: Mapping[str | None, int]) -> dict[str, int]:
    """Return 1 for each component, but for all the copies of one, the first with their number.

    `sizes` counts the study's components by `copy_of`.
    """
    originals = {id: study.components[id].copy_of for id in ids}
    present, firsts = Counter(originals.values()), dict[str, str]()
    found: Counter[str] = Counter()
    for id, of in originals.items():
        found[firsts.setdefault(of, id) if of and present[of] == sizes[of] else id] += 1
    return found


def is_priced(plan: PlanFigures) -> bool:
    return plan.cost.total.value != 0


def any_priced(result: RunResult) -> bool:
    return any(map(is_priced, plans_of(result).values()))


def cost_column(heading: str, study: Study) -> Column:
    return Column(
        f"{heading}, {study.costs.currency}" if study.costs.currency else heading, "money"
    )


def duration(hours: float) -> str:
    """Write a duration as the study would, but with thousands marked."""
    text = format_duration(hours)
    return f"{number(hours, digits=6)} h" if text.endswith(" h") else text


def dated_horizon(result: RunResult) -> str:
    """Write "5 years", or "5 years from 1 Jan 2027"."""
    return duration(result.horizon) + (f" from {day(result.start)}" if result.start else "")


def period(hours: float) -> str:
    """Write a duration to follow "each" or "the first": "year", or "5 years"."""
    return duration(hours).removeprefix("1 ") if hours != 1 else "hour"


def year_names(year_ends: Sequence[float], start: date | None = None) -> list[str]:
    """Name the entries of a `by_year` list: "3", "4 (part)" or "11–20"; or "2027" or "2027/28"."""
    names, done = [], 0.0
    for end in (hours / YEAR for hours in year_ends):
        first, last = round(done) + 1, math.ceil(end - 1e-9)
        is_part = last - end > 1e-6
        if start:
            first, last = first + start.year - 1, last + start.year - 1
        span = str(first) if last <= first else f"{first}–{last}"
        if start and last <= first and (start.month, start.day) != (1, 1):
            span += f"/{(first + 1) % 100:02}"
        names.append(span + " (part)" * is_part)
        done = end
    return names
