"""`marram intervals`"""

from pathlib import Path
from typing import Annotated

import typer

from marram.cli.common import ExcelOption, JsonOption, Outputs, ReportOption, deliver, progress_bar
from marram.errors import Fault, MarramError

_FAULTS_SHOWN = 100


def command(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A study, CSV file or workbook.")],
    sheet: Annotated[
        str | None, typer.Option(metavar="NAME", help="The sheet that holds the register.")
    ] = None,
    histories: Annotated[
        int | None, typer.Option(metavar="N", help="Histories for each task with a mission.")
    ] = None,
    seed: Annotated[int | None, typer.Option(metavar="N", help="Their random seed.")] = None,
    as_json: JsonOption = False,
    report: ReportOption = None,
    excel: ExcelOption = None,
) -> None:
    """Find the best interval for each task in a study's "intervals" or in a register.

    For a register, --excel writes a copy of it with the results added. A bad row doesn't stop the
    others: it is reported at the end, and the exit code is 2.
    """
    from marram.api.intervals import best_intervals

    outputs = Outputs(as_json, report, excel)
    outputs.check([file])
    with progress_bar("Solving") as advance:
        result = best_intervals(file, sheet=sheet, histories=histories, seed=seed, progress=advance)
    faults = list(result._faults[:_FAULTS_SHOWN])
    if more := len(result._faults) - len(faults):
        faults.append(Fault(f"{more:,} more errors aren't shown.", "--excel and --json give all."))
    try:
        deliver(result, outputs)
    except MarramError as error:
        faults += error.faults
    if faults:
        raise MarramError(faults)
