"""`marram fit`: life distributions from life tables or work orders."""

from pathlib import Path
from typing import Annotated, Any

import typer

from marram.cli.common import ExcelOption, JsonOption, Outputs, ReportOption, deliver
from marram.cli.console import tell
from marram.errors import MarramError


def _option(name: str, metavar: str, about: str) -> Any:
    return typer.Option(name, metavar=metavar, help=about, show_default=False)


def command(
    files: Annotated[list[Path], typer.Argument(metavar="FILE", help="CSV, text or workbooks.")],
    by: Annotated[str | None, _option("--by", "COLUMN", "Fit each of its values apart.")] = None,
    distribution: Annotated[
        str | None, _option("--distribution", "NAME", "Fit only this family, such as weibull.")
    ] = None,
    shape: Annotated[
        float | None, _option("--shape", "NUMBER", "A known Weibull shape, for few or no failures.")
    ] = None,
    interval: Annotated[
        str | None, _option("--interval", "TIME", "For the prior: the present overhaul interval.")
    ] = None,
    shape_range: Annotated[
        str | None, _option("--shape-range", "LOW-HIGH", "For the prior: the shape, as in 1.5-4.")
    ] = None,
    b10: Annotated[
        str | None, _option("--b10", "AGE", "For the prior: the age by which one in ten fails.")
    ] = None,
    design_life: Annotated[
        str | None, _option("--design-life", "AGE", "For the prior: the age that half reach.")
    ] = None,
    library: Annotated[
        Path | None, _option("--library", "FILE.yaml", "Take the prior from a fleet's library.")
    ] = None,
    kind: Annotated[str | None, _option("--kind", "NAME", "The item's name in a library.")] = None,
    save_library: Annotated[
        Path | None,
        _option("--save-library", "FILE.yaml", "Save what was learnt, for other ships."),
    ] = None,
    method: Annotated[
        str | None, _option("--method", "NAME", "Rank regression: rrx (X on Y) or rry.")
    ] = None,
    all_families: Annotated[
        bool, typer.Option("--all-families", help="Compare them all, however many the groups.")
    ] = False,
    limit: Annotated[
        str | None,
        _option("--limit", "READING", "The files are readings of wear, with this limit."),
    ] = None,
    repairable: Annotated[
        bool, typer.Option("--repairable", help="Look for a trend in machines' failures.")
    ] = False,
    until: Annotated[
        str | None, _option("--until", "DATE", "When the records end, or 'last' for the last job.")
    ] = None,
    since: Annotated[
        str | None, _option("--since", "DATE", "When failures began to be recorded.")
    ] = None,
    column: Annotated[
        list[str] | None,
        _option("--column", "ROLE=HEADING", "Name a column, as in date=Finished. Repeatable."),
    ] = None,
    code: Annotated[
        list[str] | None,
        _option("--code", "VALUE=MEANING", "Explain a code, as in PM02=failure. Repeatable."),
    ] = None,
    all_failed: Annotated[
        bool, typer.Option("--all-failed", help="With no status column, every row is a failure.")
    ] = False,
    unit: Annotated[
        str | None, _option("--unit", "UNIT", "Of times whose heading has none: days, cycles...")
    ] = None,
    sheet: Annotated[
        str | None, _option("--sheet", "NAME", "The sheet of a workbook, or 'all'.")
    ] = None,
    settings: Annotated[
        list[str] | None,
        _option("--set", "KEY=VALUE", "Any key of a mapping, as in dates=day-first. Repeatable."),
    ] = None,
    mapping: Annotated[
        Path | None, _option("--mapping", "FILE.yaml", "Take such answers from a file.")
    ] = None,
    save_mapping: Annotated[
        Path | None, _option("--save-mapping", "FILE.yaml", "Save the answers for next time.")
    ] = None,
    confidence: Annotated[
        str, _option("--confidence", "SHARE", "Of the bounds; 95% unless given.")
    ] = "95%",
    at: Annotated[
        list[str] | None, _option("--at", "AGE", "An age for the survival table. Repeatable.")
    ] = None,
    further: Annotated[
        str | None, _option("--further", "TIME", "Give the chance of lasting this much longer.")
    ] = None,
    lives: Annotated[
        Path | None, _option("--lives", "FILE.csv", "Write the lives that were found.")
    ] = None,
    as_json: JsonOption = False,
    report: ReportOption = None,
    excel: ExcelOption = None,
) -> None:
    """Fit lives to failure records, work orders or wear readings. Several files are a fleet."""
    from marram.api.fit import Analysis, write_library
    from marram.files.records.mapping import checked, load_mapping, mapping_text, merged
    from marram.files.records.prompts import answered_with, as_options
    from marram.files.records.read import open_all, read_sheets
    from marram.files.writing import check_output, write_csv, write_whole

    others = [*filter(None, [mapping])]
    inputs = [*files, *others, *filter(None, [library])]
    outputs = Outputs(as_json, report, excel)
    outputs.check(inputs)
    if lives:
        check_output(lives, inputs=inputs, endings=(".csv",))
    if save_mapping:
        check_output(
            save_mapping, inputs=[*files, *filter(None, [library])], endings=(".yaml", ".yml")
        )
    if save_library:
        check_output(save_library, inputs=[*files, *others], endings=(".yaml", ".yml"))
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
    entries = merged(load_mapping(mapping) if mapping else {}, _entries(column, code, settings))
    named = {"by": by, "until": until, "since": since, "unit": unit, "sheet": sheet}
    entries = merged(entries, named | {"all_failed": all_failed or None})
    with answered_with(as_options):
        settled = checked(entries)
        sheets = open_all(files, settled)
        wear = None if limit is None else analysis.of_wear(sheets, settled, inputs)
        read = None if wear else read_sheets(sheets, settled, repairable)
    # These come first: when a fit is refused, the lives show why.
    if save_mapping:
        write_whole(save_mapping, mapping_text(entries), inputs=files)
        tell(f"Wrote {save_mapping}")
    if lives and read:
        write_csv(lives, read.lives_rows(), inputs=inputs)
        tell(f"Wrote {lives}")
    result = analysis.of(read, files, others, entries) if read else wear
    assert result
    deliver(result, outputs)
    if save_library:
        write_library(result, save_library)
        tell(f"Wrote {save_library}")


def _entries(
    columns: list[str] | None, codes: list[str] | None, settings: list[str] | None
) -> dict[str, Any]:
    entries: dict[str, Any] = {}
    for text in columns or ():
        role, heading = _halves(text.partition("="), "--column date=Finished")
        roles = entries.setdefault("columns", {})
        roles[role] = [*roles.get(role, ()), heading]
    for text in codes or ():
        value, meaning = _halves(text.rpartition("="), "--code PM02=failure")
        entries.setdefault("codes", {})[value] = meaning
    for text in settings or ():
        key, value = _halves(text.partition("="), "--set dates=day-first")
        if key.startswith("names."):
            entries.setdefault("names", {})[key.removeprefix("names.")] = value
        else:
            entries[key] = value
    return entries


def _halves(parts: tuple[str, str, str], example: str) -> tuple[str, str]:
    if not all(parts):
        raise MarramError(f'"{"".join(parts)}" needs two parts.', f"Write it like {example}.")
    return parts[0].strip(), parts[2].strip()
