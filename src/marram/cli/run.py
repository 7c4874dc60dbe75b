"""`marram run`: simulate a study."""

import sys
from operator import attrgetter
from pathlib import Path
from typing import Annotated

import typer

from marram.cli.common import ExcelOption, JsonOption, Outputs, ReportOption, deliver, progress_bar
from marram.errors import MarramError

HistoriesOption = Annotated[
    int | None, typer.Option(metavar="N", help="Histories to run. Default: the study's, or 10,000.")
]
SeedOption = Annotated[
    int | None, typer.Option(metavar="N", help="Of the random numbers. Default: the study's, or 1.")
]
ThreadsOption = Annotated[
    int | None, typer.Option(metavar="N", help="Default: all cores. It changes no digit.")
]
SchedulerOption = Annotated[
    str | None,
    typer.Option(metavar="ADDRESS", help="Run on this dask cluster. It changes no digit."),
]
_SENSITIVITY = "Also move each input by 25%, and show which matter most."
_UNCERTAINTY = "Also allow for the doubt in lives that were fitted to records."
_PRECISION = (
    "Run until the 95% interval is this narrow: that of total cost, as a share of it, or of "
    "availability if there are no costs. --histories is then the most to run."
)


def command(
    file: Annotated[Path, typer.Argument(metavar="STUDY", help="The study file.")],
    histories: HistoriesOption = None,
    seed: SeedOption = None,
    threads: ThreadsOption = None,
    scheduler: SchedulerOption = None,
    precision: Annotated[str | None, typer.Option(metavar="SHARE", help=_PRECISION)] = None,
    sensitivity: Annotated[bool, typer.Option("--sensitivity", help=_SENSITIVITY)] = False,
    uncertainty: Annotated[bool, typer.Option("--uncertainty", help=_UNCERTAINTY)] = False,
    trace: Annotated[
        int | None,
        typer.Option(metavar="N", help="Only print history N's events, as CSV. The first is 1."),
    ] = None,
    as_json: JsonOption = False,
    report: ReportOption = None,
    excel: ExcelOption = None,
) -> None:
    """Simulate a study's plan and its alternatives."""
    from marram.files.study import load_study
    from marram.units import parse_share

    outputs = Outputs(as_json, report, excel)
    if trace is not None and (outputs != Outputs() or sensitivity or uncertainty):
        raise MarramError(
            "--trace prints one history and nothing else.",
            "Leave out the options that ask for more, or run again without --trace.",
        )
    study = load_study(file)
    outputs.check(study.source.inputs)

    from marram.api import run

    if trace is not None:
        from marram.files.writing import csv_text

        events = run.trace(study, trace, seed=seed)
        heads = ["time", "event", "subject", "detail"]
        heads += ["date"] * bool(study.start) + ["vessel"] * bool(study.fleet)
        text = csv_text([heads, *map(attrgetter(*heads), events)])
        sys.stdout.write(text.replace("\r\n", "\n"))
        return
    with progress_bar("Simulating") as advance:
        result = run.simulate(
            study,
            histories=histories,
            seed=seed,
            threads=threads,
            scheduler=scheduler,
            precision=None if precision is None else parse_share(precision),
            sensitivity=sensitivity,
            uncertainty=uncertainty,
            progress=advance,
        )
    deliver(result, outputs)
