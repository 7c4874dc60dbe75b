"""`marram review`"""

from pathlib import Path
from typing import Annotated

import typer

from marram.cli.common import ExcelOption, JsonOption, Outputs, ReportOption, deliver
from marram.cli.console import shell_word, tell
from marram.cli.mapping_options import (
    YAML_ENDINGS,
    AcceptOption,
    CodeOption,
    ColumnOption,
    MappingOption,
    SaveMappingOption,
    SetOption,
    halves,
    mapping_entries,
    option,
    save_mapping,
)


def command(
    files: Annotated[
        list[Path], typer.Argument(metavar="FILE", help="Job lists and histories, in any order.")
    ],
    off_hire: Annotated[
        str | None, option("--off-hire", "RATE", 'The cost of lost time, as in "20000 per day".')
    ] = None,
    wage: Annotated[
        str | None, option("--wage", "RATE", "The cost of a man-hour, if the files' costs omit it.")
    ] = None,
    today: Annotated[
        str | None, option("--today", "DATE", "The day of the review; else the files' latest.")
    ] = None,
    group: Annotated[
        list[str] | None,
        option("--group", "MACHINE=GROUP", "Put a machine with other sisters. Repeatable."),
    ] = None,
    column: ColumnOption = None,
    code: CodeOption = None,
    settings: SetOption = None,
    mapping: MappingOption = None,
    saved_mapping: SaveMappingOption = None,
    accept: AcceptOption = False,
    write: Annotated[
        Path | None, option("--write", "FOLDER", "Write a study of the vessel or the fleet.")
    ] = None,
    as_json: JsonOption = False,
    report: ReportOption = None,
    excel: ExcelOption = None,
) -> None:
    """Give each job of a maintenance system a verdict: keep, lengthen, shorten or no evidence.

    --excel writes a copy of the job list with the verdicts, and a sheet of just the changes.
    """
    from marram.api.review import prices_of, read, reviewed, write_study
    from marram.files.records.mapping import merged
    from marram.files.records.prompts import ACCEPT_OPTION, answered_with, as_options
    from marram.files.writing import check_output
    from marram.wording import counted

    inputs, outputs = [*files, *filter(None, [mapping])], Outputs(as_json, report, excel)
    outputs.check(inputs)
    if saved_mapping:
        check_output(saved_mapping, inputs=files, endings=YAML_ENDINGS)
    prices = prices_of(off_hire, wage)
    groups = dict(halves(text.partition("="), '--group "Pump 3=SW pump"') for text in group or ())
    entries = mapping_entries(mapping, column, code, settings)
    with answered_with(as_options, ACCEPT_OPTION):
        settled = read(files, merged(entries, {"until": today, "groups": groups or None}), accept)
    if saved_mapping:  # without the day, since it is for the next export
        kept = merged(settled.entries, {"until": entries.get("until", "")})
        save_mapping(saved_mapping, {k: v for k, v in kept.items() if v}, settled.value.proposed)
    result = reviewed(settled, prices, inputs)
    try:
        deliver(result, outputs)
    finally:
        if write:
            study, *more = write_study(result, write)
            others = f", and {counted(len(more), 'study', 'studies')} of one vessel" if more else ""
            tell(f"Wrote {study}{others}. Next: marram due {shell_word(str(study))}")
