"""Importance and other long rankings, for any report."""

from collections.abc import Mapping

from marram.exact.result_types import Importance
from marram.report.charts import ORANGE, ranked_bars
from marram.report.document import Block, LongTable
from marram.results import Table


def shortened(table: Table, shown: int) -> Table:
    """Return the table with only its first rows shown in a report."""
    return LongTable(table.title, table.columns, table.rows, table.note, shown)


def importance_blocks(importance: Mapping[str, Importance], table: Table) -> list[Block]:
    """Return the charts of `importance`, if there is anything to rank, and then its table."""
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
    return [*(charts if len(critical) > 1 else []), table]
