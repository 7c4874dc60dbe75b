"""`{fit: records.csv}` in a study or register: a distribution fitted as the study is read."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from marram.distributions import Distribution
from marram.errors import MarramError
from marram.files.library import load_library
from marram.files.records.columns import Columns
from marram.files.records.headings import GROUPS
from marram.files.records.mapping import RecordMapping, checked, load_mapping, merged
from marram.files.records.prompts import answered_with, as_entries
from marram.files.records.read import open_sheets, read_sheets
from marram.files.tables import Sheet
from marram.files.tables.grid import cell_text
from marram.lifedata.advice.cautions import Caution, study_cautions
from marram.lifedata.analysis.study_life import Asked, study_life
from marram.lifedata.bayes.learning import Learner
from marram.lifedata.bayes.prior import Knowledge
from marram.lifedata.data import Group, Records
from marram.wording import first_few, name_key

_KNOWN = ("interval", "shape_range", "b10", "design_life", "kind")

Fitted = tuple[Distribution, Sequence[Caution]]


def fit_from_file(
    spec: Mapping[str, Any], paths: Mapping[str, Path], cache: dict[Any, Any]
) -> Fitted:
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
    fitted: Fitted = cache[key]
    return fitted


def _fit(spec: Mapping[str, Any], paths: Mapping[str, Path], cache: dict[Any, Any]) -> Fitted:
    library = None
    if name := spec.get("library"):
        key = ("library", paths[name])
        library = cache[key] = cache.get(key) or load_library(paths[name], name)
    known = Knowledge(library=library, **{key: spec.get(key) for key in _KNOWN})
    if "fit" in spec:
        learner = _learner(spec, paths, cache)
        group = _group(learner.records, spec.get("group"))
    else:
        learner, group = Learner(Records([])), Group("all")
    asked = Asked(spec.get("type"), spec.get("shape"), spec["is_life"], spec.get("member"), known)
    life, warnings = study_life(learner, group, asked)
    assert life.origin
    awaits = life.origin.posterior and not (known.interval or known.b10 or known.design_life)
    origin = replace(
        life.origin,
        file=", ".join(spec.get("fit", ())),
        group=group.name if "group" in spec else None,
        allows_doubt=spec["is_life"] and spec.get("doubt") != "ignore",
        awaits_interval=spec if awaits else None,
    )
    life = replace(life, origin=origin)
    cautions = [(text, text) for text in (*learner.records.warnings, *warnings)]
    own = (each for each in study_cautions(group, life) if each[0] != "fleet" or not asked.member)
    return life, (*cautions, *own)


def _learner(spec: Mapping[str, Any], paths: Mapping[str, Path], cache: dict[Any, Any]) -> Learner:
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
    learner: Learner = cache.get(read) or Learner(read_sheets(sheets, mapping, asks=False).records)
    cache[read] = learner
    return learner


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
