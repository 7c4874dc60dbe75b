"""`{fit: records.csv}` in a study or register: a distribution fitted as the study is read."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from marram.distributions import Distribution
from marram.errors import NOWHERE, MarramError, Place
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
from marram.units import parse_number
from marram.wording import first_few

FIT_KEYS = ("fit", "type", "group", "by", "shape", "until", "since", "mapping")


@dataclass(frozen=True)
class FittedFile:
    """A fitted distribution, the files that it depends on, and doubts about reading them."""

    distribution: Distribution
    inputs: tuple[Path, ...]
    warnings: tuple[str, ...] = ()


def fit_from_file(
    spec: Mapping[str, Any],
    *,
    folder: Path | None,
    root: Path | None = None,
    place: Place = NOWHERE,
    cache: dict[Any, Any] | None = None,
) -> FittedFile:
    """Fit the records that `spec` names, which are in `folder` and must be inside `root`.

    With one `cache` for a whole study, each file is read and each fit made once.
    """
    cache = {} if cache is None else cache
    key = ("fit", folder, repr(sorted(spec.items(), key=str)))
    if key not in cache:
        try:
            with answered_with(as_entries):
                cache[key] = _fit(spec, folder or Path(), root, cache)
        except MarramError as error:
            cache[key] = error
    if isinstance(cache[key], MarramError):
        raise MarramError(f if f.place.file else replace(f, place=place) for f in cache[key].faults)
    fitted: FittedFile = cache[key]
    return fitted


def _fit(
    spec: Mapping[str, Any], folder: Path, root: Path | None, cache: dict[Any, Any]
) -> FittedFile:
    if unknown := [key for key in spec if key not in FIT_KEYS]:
        raise MarramError(f'"{unknown[0]}" isn\'t a key of a fit.', f"Use: {', '.join(FIT_KEYS)}.")
    written = spec.get("fit")
    files = list(written) if isinstance(written, list | tuple) else [written]
    inputs = [_located(file, folder, root) for file in files]
    data = spec.get("mapping") or {}
    if not isinstance(data, Mapping):
        inputs.append(_located(data, folder, root))
        data = load_mapping(inputs[-1], data)
    mapping = checked(merged(data, {key: spec.get(key) for key in ("by", "until", "since")}))
    sheets = []
    for path, file in zip(inputs, files, strict=False):
        key = ("sheet", path, mapping.sheet, mapping.encoding)
        cache[key] = cache.get(key) or open_sheets(path, mapping, file)
        sheets += cache[key]
    name = None if spec.get("group") is None else str(spec["group"])
    if name is not None and mapping.by is None and sheets:
        mapping = replace(mapping, by=_column_holding(name, sheets, mapping))
    read = ("records", *inputs, repr(mapping))
    records = cache[read] = cache.get(read) or read_sheets(sheets, mapping).records
    group = _group(records, name)
    assert group.lives is not None
    distribution = fit_distribution(
        group.lives,
        None if spec.get("type") is None else str(spec["type"]),
        shape=None if spec.get("shape") is None else parse_number(spec["shape"]),
        file=", ".join(map(str, files)),
        group=None if name is None else group.name,
    )
    cautions = study_cautions(group, distribution)
    return FittedFile(distribution, tuple(inputs), (*records.warnings, *cautions))


def _located(file: Any, folder: Path, root: Path | None) -> Path:
    if not isinstance(file, str) or not file.strip() or "\0" in file:
        raise MarramError("This must be the name of a file.", "Write it like {fit: records.csv}.")
    path = folder / file.replace("\\", "/")
    if root is not None and not path.resolve().is_relative_to(root.resolve()):
        raise MarramError(f'"{file}" is outside the folder in use.', "Copy it beside the study.")
    return path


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
