"""`marram due`"""

from pathlib import Path
from typing import Annotated

import typer

from marram.cli.common import ExcelOption, JsonOption, Outputs, ReportOption, deliver, progress_bar
from marram.cli.console import tell
from marram.cli.run import SeedOption, ThreadsOption

_DEFER = (
    'Weigh putting off a job, as in "major:dg1=500 h". Hours are running hours if the task counts '
    "those. In a fleet, begin with the vessel and a colon. Repeatable."
)


def command(
    file: Annotated[Path, typer.Argument(metavar="STUDY", help="The study file.")],
    within: Annotated[
        str, typer.Option(metavar="DURATION", help="How far to look from the study's start.")
    ] = "12 months",
    defer: Annotated[
        list[str] | None, typer.Option(metavar="TASK[:COMPONENT]=DURATION", help=_DEFER)
    ] = None,
    histories: Annotated[
        int | None, typer.Option(metavar="N", help="Histories to run. Default: by the ship's size.")
    ] = None,
    seed: SeedOption = None,
    threads: ThreadsOption = None,
    as_json: JsonOption = False,
    report: ReportOption = None,
    excel: ExcelOption = None,
    ics: Annotated[
        Path | None, typer.Option(metavar="FILE.ics", help="Write a file for a calendar program.")
    ] = None,
) -> None:
    """List what falls due and what is overdue, with the dock list, orders, man-hours and budget."""
    from marram.api.due import due, write_calendar
    from marram.api.output import CALENDAR_ENDINGS
    from marram.files.study import load_study
    from marram.files.writing import check_output

    study, outputs = load_study(file), Outputs(as_json, report, excel)
    outputs.check(study.source.inputs)
    if ics:
        check_output(ics, inputs=study.source.inputs, endings=CALENDAR_ENDINGS)
    with progress_bar("Looking ahead") as advance:
        result = due(
            study,
            within,
            defer=defer,
            histories=histories,
            seed=seed,
            threads=threads,
            progress=advance,
        )
    try:
        deliver(result, outputs)
    finally:
        if ics:
            write_calendar(result, ics)
            tell(f"Wrote {ics}")
