"""What every analysis command shares: its output options, progress bar and delivery."""

import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import typer

from marram.cli.console import tell
from marram.errors import MarramError
from marram.results import Result

JsonOption = Annotated[bool, typer.Option("--json", help="Print the result as JSON, alone.")]
ReportOption = Annotated[
    Path | None, typer.Option("--report", metavar="FILE.html", help="Write a report.")
]
ExcelOption = Annotated[
    Path | None, typer.Option("--excel", metavar="FILE.xlsx", help="Write a workbook.")
]


@dataclass(frozen=True)
class Outputs:
    """Where a result is to go."""

    as_json: bool = False
    report: Path | None = None
    excel: Path | None = None

    def check(self, inputs: Iterable[str | Path] = ()) -> None:
        """Refuse a file that can't or mustn't be written. Call it before the analysis."""
        from marram.api.output import REPORT_ENDINGS, WORKBOOK_ENDINGS
        from marram.files.writing import output_faults

        read = list(inputs)
        wanted = ((self.report, REPORT_ENDINGS), (self.excel, WORKBOOK_ENDINGS))
        faults = [
            fault
            for path, endings in wanted
            if path is not None
            for fault in output_faults(path, inputs=read, endings=endings)
        ]
        if faults:
            raise MarramError(faults)


def deliver(result: Result, outputs: Outputs) -> None:
    """Print the result and its warnings, and write the files asked for.

    Neither is lost when the other fails: a closed pipe still leaves the report.
    """
    try:
        _print(result, outputs.as_json)
    finally:
        for warning in result.warnings:
            tell(f"Warning: {warning}")
        _write_files(result, outputs)


def _print(result: Result, as_json: bool) -> None:
    if as_json:
        print(result.to_json(), flush=True)
        return
    from marram.api.output import summary_of
    from marram.report.terminal import terminal_text

    print(terminal_text(summary_of(result), like=sys.stdout), end="", flush=True)


def _write_files(result: Result, outputs: Outputs) -> None:
    if outputs.report is None and outputs.excel is None:
        return
    from marram.api.output import write_outputs

    for path in write_outputs(result, report=outputs.report, workbook=outputs.excel):
        tell(f"Wrote {path}")


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[float, float | None], None]]:
    """Yield `advance(done, total)`, which moves a bar on standard error if that is a terminal."""
    if not (sys.stderr and sys.stderr.isatty()):
        yield lambda done, total: None
        return
    from rich import progress
    from rich.console import Console

    from marram.report.formats import printable

    with progress.Progress(
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TimeRemainingColumn(),
        console=Console(stderr=True, markup=False, emoji=False, highlight=False),
        transient=True,
        redirect_stdout=False,
    ) as bar:
        task = bar.add_task(printable(label), total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)
