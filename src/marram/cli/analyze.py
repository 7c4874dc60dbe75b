"""`marram analyze`."""

from pathlib import Path
from typing import Annotated

import typer

from marram.cli.common import ExcelOption, JsonOption, Outputs, ReportOption, deliver, progress_bar
from marram.cli.console import tell
from marram.errors import MarramError

_AT = "A time to give figures at; repeat it for more. Default: the horizon, or 8760 h."
_GIVEN = "A state that is seen, for the diagnosis, such as pump_a=up; repeat it for more."
_TOP = "Solve this group, function, phase or gate in place of the whole system."
_EXPORT = "Write the study's system as an Open-PSA fault tree."


def command(
    files: Annotated[
        list[Path], typer.Argument(metavar="FILE...", help="A study, or Open-PSA XML files.")
    ],
    at: Annotated[list[str] | None, typer.Option("--at", metavar="DURATION", help=_AT)] = None,
    given: Annotated[
        list[str] | None, typer.Option("--given", metavar="ID=STATE", help=_GIVEN)
    ] = None,
    top: Annotated[str | None, typer.Option("--top", metavar="ID", help=_TOP)] = None,
    no_cut_sets: Annotated[bool, typer.Option("--no-cut-sets", help="Skip the cut sets.")] = False,
    export: Annotated[
        Path | None, typer.Option("--export", metavar="FILE.xml", help=_EXPORT)
    ] = None,
    as_json: JsonOption = False,
    report: ReportOption = None,
    excel: ExcelOption = None,
) -> None:
    """Solve a study or an Open-PSA fault tree exactly: reliability, cut sets and importance."""
    outputs = Outputs(as_json, report, excel)
    outputs.check(files)
    observed = _observations(given or [])
    from marram.api.analyze import analyze, write_open_psa

    if export is not None:  # first, so that a tree too large to solve here can still be taken away
        for warning in write_open_psa(files[0], export, at=at[-1] if at else None, top=top):
            tell(f"Warning: {warning}")
        tell(f"Wrote {export}")
    with progress_bar("Solving"):
        result = analyze(files, at=at or (), given=observed, top=top, cut_sets=not no_cut_sets)
    deliver(result, outputs)


def _observations(given: list[str]) -> dict[str, str]:
    observed: dict[str, str] = {}
    for text in given:
        name, equals, state = (part.strip() for part in text.rpartition("="))
        if not equals:
            raise MarramError(
                f'--given "{text}" has no state.', f'Write "{text}=up" or "{text}=down".'
            )
        if observed.setdefault(name, state.lower()) != state.lower():
            raise MarramError(f'"{name}" is given in two states.', "Keep one.")
    return observed
