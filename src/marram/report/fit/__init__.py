"""The account of a fit: a summary for the terminal, a report and a workbook."""

from marram.report.fit.account import document, summary, workbook

__all__ = ["document", "summary", "workbook"]
