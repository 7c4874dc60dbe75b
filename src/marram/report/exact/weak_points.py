"""Single points of failure, cut sets and importance, for any report."""

from collections.abc import Mapping, Sequence

from marram.exact.result_types import CutSet, Importance
from marram.exact.tables import cut_set_table, importance_table, titled
from marram.report.charts import ORANGE, ranked_bars
from marram.report.document import Block, LongTable, Section
from marram.results import Column, Table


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
