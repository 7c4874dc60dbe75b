"""`{fit: records.csv}` in a study or register: a distribution fitted as the study is read."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from marram.distributions import Distribution
from marram.errors import MarramError
from marram.files.records.columns import Columns
from marram.files.records.headings import GROUPS
from marram.files.records.mapping import RecordMapping, checked, load_mapping, merged, name_key
from marram.files.records.prompts import answered_with, as_entries
from marram.files.records.read import open_sheets, read_sheets
from marram.files.tables import Sheet
from marram.files.tables.grid import cell_text
from marram.lifedata.advice.cautions import study_cautions
from marram.lifedata.data import Group, Records
from marram.lifedata.parametric.selection import fit_distribution
from marram.wording import first_few


def fit_from_file(
    spec: Mapping[str, Any], paths: Mapping[str, Path], cache: dict[Any, Any]
) -> tuple[Distribution, Sequence[str]]:
    """Return the fit that `spec` asks for, and its warnings. `paths` says where its files are.

    With one `cache` for a whole study, each file is read and each fit made once.
    """
    key = ("fit", repr(sorted(spec.items(), key=str)))
    if key not in cache:
        try:
            with answered_with(as_entries):
                cache[key] = _fit(spec, paths, cache)
        except MarramError as error:
            cache[key] = error
    if isinstance(cache[key], MarramError):
        raise MarramError(cache[key].faults)
    fitted: tuple[Distribution, Sequence[str]] = cache[key]
    return fitted


def _fit(
    spec: Mapping[str, Any], paths: Mapping[str, Path], cache: dict[Any, Any]
) -> tuple[Distribution, Sequence[str]]:
    files, data = spec["fit"], spec.get("mapping") or {}
    if not isinstance(data, Mapping):
        data = load_mapping(paths[data], data)
    mapping = checked(merged(data, {key: spec.get(key) for key in ("by", "until", "since")}))
    sheets = []
    for file in files:
        key = ("sheet", paths[file], mapping.sheet, mapping.encoding)
        cache[key] = cache.get(key) or open_sheets(paths[file], mapping, file)
        sheets += cache[key]
    name = spec.get("group")
    if name is not None and mapping.by is None and sheets:
        mapping = replace(mapping, by=_column_holding(name, sheets, mapping))
    read = ("records", *map(paths.get, files), repr(mapping))
    records = cache[read] = cache.get(read) or read_sheets(sheets, mapping).records
    group = _group(records, name)
    assert group.lives is not None
    distribution = fit_distribution(
        group.lives,
        spec.get("type"),
        shape=spec.get("shape"),
        file=", ".join(files),
        group=None if name is None else group.name,
    )
    return distribution, (*records.warnings, *study_cautions(group, distribution))


def _column_holding(name: str, sheets: Sequence[Sheet], mapping: RecordMapping) -> str | None:
    columns = Columns(sheets[0], mapping)
    headings = dict.fromkeys(
        field.heading
        for sheet in sheets
        for field in sheet.fields
        if name_key(name) in (name_key(cell_text(cell)) for cell in field.distinct)
    )
    roles = [field for role in ("part", "item", "mode") for field in columns.candidates(role)]
    usual = [field.heading for field in columns.headed(GROUPS) + roles]
    found = [heading for heading in usual if heading in headings] or list(headings)
    if len(found) > 1 and found[0] not in [field.heading for field in columns.headed(GROUPS)]:
        cause = f'"{name}" is in several columns: {first_few(found)}.'
        raise MarramError(cause, f'Say which, as in "by: {found[0]}".')
    return next(iter(found or (["file"] if len(sheets) > 1 else usual)), None)


def _group(records: Records, name: str | None) -> Group:
    if records.unit != "h":
        cause = f"The lives are in {records.unit}, but a study needs time."
        raise MarramError(cause, "Convert them to hours.")
    found = [g for g in records.groups if name is None or name_key(g.name) == name_key(name)]
    if len(found) != 1:
        cause = "The records have several groups." if found else f'There is no group "{name}".'
        names = first_few(group.name for group in records.groups)
        raise MarramError(cause, f'Give one of these as "group": {names}.')
    return found[0]
