"""The report of best intervals: the register ranked by saving, then each task's evidence."""

from marram.report.intervals.curves import curve_span
from marram.report.intervals.overview import document, summary
from marram.report.intervals.spreadsheet import workbook
from marram.report.intervals.task import task_blocks

__all__ = ["curve_span", "document", "summary", "task_blocks", "workbook"]
