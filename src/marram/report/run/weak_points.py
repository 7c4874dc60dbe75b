"""Single points of failure, cut sets and importance, with one entry for a set of copies."""

from collections import Counter
from dataclasses import replace

from marram.errors import MarramError
from marram.exact.result_types import CutSet, Importance
from marram.exact.tables import cut_set_table, importance_table
from marram.exact.weak_points import weak_points
from marram.model.fleet import ships_with
from marram.report.document import Block, LongTable, Section
from marram.report.exact.importance import importance_blocks, shortened
from marram.report.exact.wording import many
from marram.report.run.naming import Items, items_of, typical_ship
from marram.results import columns
from marram.simulation.results import RunResult
from marram.wording import counted, listed

_TITLE = "Ways in which the system fails"
_MOST_NAMED = 12


def weak_points_section(result: RunResult, items: Items) -> Section:
    ship, remark = typical_ship(result)
    study, items = ship._study, items if ship is result else items_of(ship)
    if len(study.components) < 2:
        return Section(_TITLE, [])
    failed = {
        id: each.failed_time.value / result.horizon / max(ships_with(study, "components", id), 1)
        for id, each in ship.components.items()
    }
    try:
        found = weak_points(study, failed, most=300 if items.copied else 20)
    except MarramError:
        return Section(_TITLE, ["The structure is too entangled to list them. Try marram analyze."])
    item_of = {id: item for item in items.all for id in item.copies}
    names = {
        id: item.called + id.removeprefix(item.id).replace("#", " #")
        for id, item in item_of.items()
    }
    alike: dict[tuple[str, ...], CutSet] = {}
    for cut in found.cut_sets:
        kind = tuple(sorted(item_of[id].label for id in cut.events))
        alike.setdefault(kind, replace(cut, events=tuple(names[id] for id in cut.events)))
    leaders: dict[str, tuple[str, Importance]] = {}
    for id, importance in sorted(found.importance.items(), key=lambda i: -(i[1].criticality or 0)):
        leaders.setdefault(item_of[id].label, (names[id], importance))
    ranking = dict(leaders.values())
    singles = Counter(item_of[id].called for id in found.single_points)
    blocks: list[Block] = [
        f"{remark} {_single_points(singles, found.cut_set_count)}".strip(),
        _basis(result, items),
        shortened(cut_set_table(list(alike.values())[:50], {}), 10),
        *importance_blocks(ranking, shortened(importance_table(ranking, {}), 15)),
        *found.warnings,
    ]
    heads = columns("Component, likeliest first", ("Copies", "count"))
    table = LongTable("Single points of failure", heads, list(singles.items()), shown=60)
    named = len(singles) <= _MOST_NAMED + 1
    blocks.append(Section("All single points of failure", [table], True, workbook_only=named))
    return Section(_TITLE, blocks)


def _single_points(singles: Counter[str], cut_sets: int | None) -> str:
    names = (name + f" × {count:,}" * (count > 1) for name, count in singles.items())
    text = "No single failure stops the system."
    if total := singles.total():
        points = counted(total, "single point of failure", "single points of failure")
        text = f"The system has {points}: {listed(names, most=_MOST_NAMED)}."
    if cut_sets is not None and cut_sets > total:
        text += f" In all it has {many(cut_sets)} minimal cut set{'s' * (cut_sets != 1)}."
    return text


def _basis(result: RunResult, items: Items) -> str:
    text = (
        "A cut set is a group of components that stops the system when all have failed. The "
        "figures below are exact for the structure, with each component's simulated share of time "
        "failed as its probability; planned stops are left out. They take failures to be "
        "independent, which shared crews, spares, shocks and standby make only roughly true."
    )
    if any(phase.system for phase in result._study.phases.values()):
        text += " Phases with a structure of their own aren't covered."
    return text + " Of entries that differ only in the copy, the likeliest is shown." * items.copied
