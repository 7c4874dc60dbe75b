"""The options with which `fit` and `review` are told how to read records."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any

import typer

from marram.cli.console import tell
from marram.errors import MarramError

YAML_ENDINGS = (".yaml", ".yml")


def option(name: str, metavar: str, about: str) -> Any:
    return typer.Option(name, metavar=metavar, help=about, show_default=False)


ColumnOption = Annotated[
    list[str] | None,
    option("--column", "ROLE=HEADING", "Name a column, as in date=Finished. Repeatable."),
]
CodeOption = Annotated[
    list[str] | None,
    option("--code", "VALUE=MEANING", "Explain a code, as in PM02=failure. Repeatable."),
]
SetOption = Annotated[
    list[str] | None,
    option("--set", "KEY=VALUE", "Any key of a mapping, as in dates=day-first. Repeatable."),
]
MappingOption = Annotated[
    Path | None, option("--mapping", "FILE.yaml", "Take such answers from a file.")
]
SaveMappingOption = Annotated[
    Path | None, option("--save-mapping", "FILE.yaml", "Save the answers for next time.")
]
AcceptOption = Annotated[
    bool, typer.Option("--accept", help="Take the likeliest answer to every question.")
]


def mapping_entries(
    mapping: Path | None,
    columns: list[str] | None,
    codes: list[str] | None,
    settings: list[str] | None,
) -> dict[str, Any]:
    """Return a mapping file's entries, with those of the options laid over them."""
    from marram.files.records.mapping import MAPS, load_mapping, merged

    entries: dict[str, Any] = {}
    for text in columns or ():
        role, heading = halves(text.partition("="), "--column date=Finished")
        roles = entries.setdefault("columns", {})
        roles[role] = [*roles.get(role, ()), heading]
    for text in codes or ():
        value, meaning = halves(text.rpartition("="), "--code PM02=failure")
        entries.setdefault("codes", {})[value] = meaning
    for text in settings or ():
        key, value = halves(text.partition("="), "--set dates=day-first")
        outer, dot, inner = key.partition(".")
        if dot and outer in MAPS:
            entries.setdefault(outer, {})[inner] = value
        else:
            entries[key] = value
    return merged(load_mapping(mapping) if mapping else {}, entries)


def halves(parts: tuple[str, str, str], example: str) -> tuple[str, str]:
    if not all(parts):
        raise MarramError(f'"{"".join(parts)}" needs two parts.', f"Write it like {example}.")
    return parts[0].strip(), parts[2].strip()


def save_mapping(path: Path, entries: Mapping[str, Any], proposed: Mapping[str, Any]) -> None:
    from marram.files.records.mapping import mapping_text
    from marram.files.writing import write_whole

    write_whole(path, mapping_text(entries, proposed))
    tell(f"Wrote {path}")
