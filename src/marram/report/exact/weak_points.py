"""Single points of failure, cut sets and importance, for any report."""

from collections.abc import Mapping, Sequence

from marram.errors import MarramError
from marram.exact.results import CutSet, Importance
from marram.exact.tables import cut_set_table, importance_table, titled
from marram.exact.weak_points import weak_points
from marram.model import Node, Study
from marram.report.charts import ORANGE, ranked_bars
from marram.report.document import Block, LongTable, Section
from marram.report.exact import wording
from marram.results import Column, Table

_TITLE = "Ways in which the system fails"


def weak_points_section(
    study: Study, down: Mapping[str, float], *, node: Node | None = None
) -> Section:
    """Return the section for a simulation in which each component was `down` that share of time."""
    try:
        found = weak_points(study, down, node=node)
    except MarramError:
        return Section(
            _TITLE, ["The structure is too entangled to list them here. Try marram analyze."]
        )
    labels = {id: each.name for id, each in study.components.items() if each.name}
    basis = (
        "A cut set is a group of components that stops the system when all are down. These figures "
        "are exact for the structure, with each component's simulated share of time down as its "
        "probability. They take components to be down independently, which shared crews, shocks, "
        "standby and planned stops make only roughly true."
    )
    if any(phase.system for phase in study.phases.values()):
        basis += " Phases that have a structure of their own aren't covered."
    return Section(
        _TITLE,
        [
            wording.weak_points(found.single_points, found.cut_set_count),
            basis,
            *cut_set_blocks(found.single_points, found.cut_sets, labels, 10),
            *importance_blocks(found.importance, labels, "Component", 15),
            *found.warnings,
        ],
    )


def shortened(table: Table, shown: int) -> Table:
    """Return the table with only its first rows shown in a report."""
    return LongTable(table.title, table.columns, table.rows, table.note, shown)


def cut_set_blocks(
    single: Sequence[str], cut_sets: Sequence[CutSet], labels: Mapping[str, str], shown: int
) -> list[Block]:
    blocks: list[Block] = [shortened(cut_set_table(cut_sets, labels), shown)]
    if len(single) > 9:  # too many to have been named in a sentence
        rows = [[titled(id, labels)] for id in single]
        table = Table("Single points of failure", [Column("Likeliest first")], rows)
        blocks.append(Section("All single points of failure", [shortened(table, 200)], folded=True))
    return blocks


def importance_blocks(
    importance: Mapping[str, Importance], labels: Mapping[str, str], part: str, shown: int
) -> list[Block]:
    critical = {id: each.criticality for id, each in importance.items() if each.criticality}
    worth = {id: each.raw for id, each in importance.items() if each.raw}
    charts: list[Block] = [
        ranked_bars(
            "Criticality",
            critical,
            "share",
            half_width=True,
            caption="Where improvement pays most.",
        ),
        ranked_bars(
            "Risk achievement worth",
            worth,
            half_width=True,
            colour=ORANGE,
            caption="What must not be left out of service.",
        ),
    ]
    table = shortened(importance_table(importance, labels, part), shown)
    return [*(charts if len(critical) > 1 else []), table]
