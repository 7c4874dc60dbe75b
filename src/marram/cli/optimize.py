"""`marram optimize`: search for the best plan."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from marram.cli.common import ExcelOption, JsonOption, Outputs, ReportOption, deliver, progress_bar
from marram.cli.console import INTERRUPTED, tell
from marram.cli.run import SchedulerOption, SeedOption, ThreadsOption

_EFFORT = "How much work to do: 0.1 gives a first look, and 10 tells closer plans apart."


def command(
    file: Annotated[Path, typer.Argument(metavar="STUDY", help="The study file.")],
    effort: Annotated[float, typer.Option(metavar="X", help=_EFFORT)] = 1.0,
    write: Annotated[
        Path | None,
        typer.Option(metavar="FILE.yaml", help="Save the study with the plan adopted."),
    ] = None,
    seed: SeedOption = None,
    threads: ThreadsOption = None,
    scheduler: SchedulerOption = None,
    as_json: JsonOption = False,
    report: ReportOption = None,
    excel: ExcelOption = None,
) -> None:
    """Search for the cheapest plan that meets the requirements. Ctrl-C keeps the best so far."""
    from marram.files.adopting import check_destination, write_adopted
    from marram.files.study import load_study

    outputs = Outputs(as_json, report, excel)
    study = load_study(file)
    outputs.check(study.source.inputs)
    if write:
        check_destination(study, write)

    from marram.api.optimize import optimize

    with progress_bar("Searching") as advance, _best_so_far():
        result = optimize(
            study, effort=effort, seed=seed, threads=threads, scheduler=scheduler, progress=advance
        )
    try:
        deliver(result, outputs)
    finally:
        if write:
            for warning in write_adopted(study, result.plan, write):
                tell(f"Warning: {warning}")
            tell(f"Wrote {write}" + ", with the current plan" * (not result.plan))
    if result.interrupted:
        raise typer.Exit(INTERRUPTED)


class _Teller(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        tell(record.getMessage())


@contextmanager
def _best_so_far() -> Iterator[None]:
    log, handler = logging.getLogger("marram.optimize"), _Teller()
    log.setLevel(logging.INFO)
    log.addHandler(handler)
    try:
        yield
    finally:
        log.removeHandler(handler)
        log.setLevel(logging.NOTSET)
