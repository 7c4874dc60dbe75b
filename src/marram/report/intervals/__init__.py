"""The report of best intervals: the register ranked by saving, then each task's evidence."""

from marram.intervals.results import ranked
from marram.report.intervals.curves import curve_chart, curve_span
from marram.report.intervals.overview import document, ranking_tables, summary
from marram.report.intervals.sheet import workbook
from marram.report.intervals.task import task_blocks
from marram.report.intervals.wording import value_text

__all__ = [
    "curve_chart",
    "curve_span",
    "document",
    "ranked",
    "ranking_tables",
    "summary",
    "task_blocks",
    "value_text",
    "workbook",
]
