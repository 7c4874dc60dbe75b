"""Write any result as a report or a workbook."""

from collections.abc import Iterator
from importlib import import_module
from types import ModuleType

from marram.errors import Fault, MarramError
from marram.files.writing import PathLike, check_output, write_fault, write_whole
from marram.report.document import Document
from marram.results import Result

REPORT_ENDINGS = (".html", ".htm")
WORKBOOK_ENDINGS = (".xlsx",)
CALENDAR_ENDINGS = (".ics",)

# The module with `summary` and `document` for each class of result.
_REPORTS = {
    "AnalysisResult": "marram.report.exact",
    "DueResult": "marram.report.due",
    "FitResult": "marram.report.fit",
    "IntervalsResult": "marram.report.intervals",
    "OptimizeResult": "marram.report.optimize",
    "ReviewResult": "marram.report.review",
    "RunResult": "marram.report.run",
}


def write_report(result: Result, path: PathLike) -> None:
    """Write `result` as one HTML file, which needs no network and prints on A4."""
    list(write_outputs(result, report=path))


def write_workbook(result: Result, path: PathLike) -> None:
    """Write `result` as an Excel workbook: the answer, then a sheet for each table."""
    list(write_outputs(result, workbook=path))


def summary_of(result: Result) -> Document:
    """Return the short account of `result`, for a terminal."""
    return _report_module(result).summary(result)


def document_of(result: Result) -> Document:
    """Return the full account of `result`, for a report or workbook."""
    return _report_module(result).document(result)


def workbook_of(result: Result, document: Document | None = None) -> bytes:
    """Return the workbook of `result`: its report module's own, or else its document's tables."""
    from marram.report.workbook import assembled, workbook_bytes

    own = getattr(_report_module(result), "workbook", None)
    return assembled(
        lambda: (callable(own) and own(result)) or workbook_bytes(document or document_of(result))
    )


def write_outputs(
    result: Result, *, report: PathLike | None = None, workbook: PathLike | None = None
) -> Iterator[PathLike]:
    """Write each file asked for, yielding its path. One that fails doesn't stop the other."""
    document = document_of(result)
    faults: list[Fault] = []
    for path, endings, render in (
        (report, REPORT_ENDINGS, _html),
        (workbook, WORKBOOK_ENDINGS, lambda document: workbook_of(result, document)),
    ):
        if path is None:
            continue
        try:
            check_output(path, inputs=document.inputs, endings=endings)
            write_whole(path, render(document))
        except MarramError as error:
            faults += error.faults
        except OSError as error:  # a workbook is put together in temporary files
            faults.append(write_fault(path, error))
        else:
            yield path
    if faults:
        raise MarramError(faults)


def _html(document: Document) -> bytes:
    from marram.report.html import document_html

    return document_html(document).encode()


def _report_module(result: Result) -> ModuleType:
    name = type(result).__name__
    if name not in _REPORTS:
        raise TypeError(f"Expected the result of an analysis, not {name}.")
    return import_module(_REPORTS[name])
