"""`marram fit`: life distributions from life tables or work orders."""

from pathlib import Path
from typing import Annotated

import typer

from marram.cli.common import ExcelOption, JsonOption, Outputs, ReportOption, deliver
from marram.cli.console import tell
from marram.cli.mapping_options import (
    YAML_ENDINGS,
    AcceptOption,
    CodeOption,
    ColumnOption,
    MappingOption,
    SaveMappingOption,
    SetOption,
    mapping_entries,
    option,
    save_mapping,
)
from marram.errors import MarramError


def command(
    files: Annotated[list[Path], typer.Argument(metavar="FILE", help="CSV, text or workbooks.")],
    by: Annotated[
        str | None, option("--by", "COLUMN", "Fit each of its values apart; or sisters, or part.")
    ] = None,
    distribution: Annotated[
        str | None, option("--distribution", "NAME", "Fit only this family, such as weibull.")
    ] = None,
    shape: Annotated[
        float | None, option("--shape", "NUMBER", "A known Weibull shape, for few or no failures.")
    ] = None,
    interval: Annotated[
        str | None, option("--interval", "TIME", "For the prior: the present overhaul interval.")
    ] = None,
    shape_range: Annotated[
        str | None, option("--shape-range", "LOW-HIGH", "For the prior: the shape, as in 1.5-4.")
    ] = None,
    b10: Annotated[
        str | None, option("--b10", "AGE", "For the prior: the age by which one in ten fails.")
    ] = None,
    design_life: Annotated[
        str | None, option("--design-life", "AGE", "For the prior: the age that half reach.")
    ] = None,
    library: Annotated[
        Path | None, option("--library", "FILE.yaml", "Take the prior from a fleet's library.")
    ] = None,
    kind: Annotated[str | None, option("--kind", "NAME", "The item's name in a library.")] = None,
    save_library: Annotated[
        Path | None,
        option("--save-library", "FILE.yaml", "Save what was learnt, for other ships."),
    ] = None,
    method: Annotated[
        str | None, option("--method", "NAME", "Rank regression: rrx (X on Y) or rry.")
    ] = None,
    all_families: Annotated[
        bool, typer.Option("--all-families", help="Compare them all, however many the groups.")
    ] = False,
    limit: Annotated[
        str | None,
        option("--limit", "READING", "The files are readings of wear, with this limit."),
    ] = None,
    repairable: Annotated[
        bool, typer.Option("--repairable", help="Look for a trend in machines' failures.")
    ] = False,
    until: Annotated[
        str | None, option("--until", "DATE", "When the records end, or 'last' for the last job.")
    ] = None,
    since: Annotated[
        str | None, option("--since", "DATE", "When failures began to be recorded.")
    ] = None,
    column: ColumnOption = None,
    code: CodeOption = None,
    all_failed: Annotated[
        bool, typer.Option("--all-failed", help="With no status column, every row is a failure.")
    ] = False,
    unit: Annotated[
        str | None, option("--unit", "UNIT", "Of times whose heading has none: days, cycles...")
    ] = None,
    sheet: Annotated[
        str | None, option("--sheet", "NAME", "The sheet of a workbook, or 'all'.")
    ] = None,
    settings: SetOption = None,
    mapping: MappingOption = None,
    saved_mapping: SaveMappingOption = None,
    accept: AcceptOption = False,
    confidence: Annotated[
        str, option("--confidence", "SHARE", "Of the bounds; 95% unless given.")
    ] = "95%",
    at: Annotated[
        list[str] | None, option("--at", "AGE", "An age for the survival table. Repeatable.")
    ] = None,
    further: Annotated[
        str | None, option("--further", "TIME", "Give the chance of lasting this much longer.")
    ] = None,
    lives: Annotated[
        Path | None, option("--lives", "FILE.csv", "Write the lives that were found.")
    ] = None,
    as_json: JsonOption = False,
    report: ReportOption = None,
    excel: ExcelOption = None,
) -> None:
    """Fit lives to failure records, work orders or wear readings. Several files are a fleet."""
    from marram.api.fit import Analysis, write_library
    from marram.files.records.mapping import merged
    from marram.files.records.prompts import ACCEPT_OPTION, answered_with, as_options
    from marram.files.records.read import Read, opener
    from marram.files.writing import check_output, write_csv

    others = [*filter(None, [mapping])]
    inputs = [*files, *others, *filter(None, [library])]
    outputs = Outputs(as_json, report, excel)
    outputs.check(inputs)
    if lives:
        check_output(lives, inputs=inputs, endings=(".csv",))
    if saved_mapping:
        check_output(saved_mapping, inputs=[*files, *filter(None, [library])], endings=YAML_ENDINGS)
    if save_library:
        check_output(save_library, inputs=[*files, *others], endings=YAML_ENDINGS)
    if limit is not None and (lives or save_library):
        cause = "Readings of wear have no lives to write, and make no library."
        raise MarramError(cause, "Leave out --lives and --save-library.")
    analysis = Analysis(
        distribution=distribution,
        shape=shape,
        repairable=repairable,
        confidence=confidence,
        at=at or (),
        further=further,
        method=method,
        all_families=all_families,
        limit=limit,
        interval=interval,
        shape_range=shape_range,
        b10=b10,
        design_life=design_life,
        library=library,
        kind=kind,
    )
    entries = mapping_entries(mapping, column, code, settings)
    named = {"by": by, "until": until, "since": since, "unit": unit, "sheet": sheet}
    entries = merged(entries, named | {"all_failed": all_failed or None})
    with answered_with(as_options, ACCEPT_OPTION):
        settled = analysis.read(opener(files), entries, accept)
    read = settled.value if isinstance(settled.value, Read) else None
    # These come first: when a fit is refused, the lives show why.
    if saved_mapping:
        save_mapping(saved_mapping, settled.entries, read.proposed if read else {})
    if lives and read:
        write_csv(lives, read.lives_rows(), inputs=inputs)
        tell(f"Wrote {lives}")
    result = analysis.of(settled, files, others)
    deliver(result, outputs)
    if save_library:
        write_library(result, save_library)
        tell(f"Wrote {save_library}")
