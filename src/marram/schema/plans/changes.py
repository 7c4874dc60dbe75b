"""A variant of a study, made by reading only what the changes reach."""

import json
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from marram.errors import MarramError, Place
from marram.model import Study
from marram.model.fleet import VESSELS
from marram.model.graph import descendants
from marram.schema.document import Map, from_python
from marram.schema.maps import Named
from marram.schema.merging import MACHINES
from marram.schema.paths import value_at
from marram.schema.plans.source import PlanSource
from marram.schema.plans.study import read_document
from marram.schema.reading import Reading
from marram.schema.references import references
from marram.schema.sections.plan import VESSEL
from marram.schema.sections.study import STUDY

_Entry = tuple[str, ...]  # a section and an id, or a section that has no ids
_REFERRERS = ("referrers",)  # where the cache keeps them


def with_changes(study: Study, changes: Mapping[str, Any], *, warnings: bool = False) -> Study:
    """Return `study` with `changes`, shaped like an alternative, merged over it and checked.

    The result has no `alternatives` or `optimize`, unless the changes give it some. It has
    `warnings` only if they are asked for, since they take a reading of the whole.
    """
    source = study.source
    if not isinstance(source, PlanSource) or not isinstance(source.document, Map):
        raise MarramError("This study wasn't read from a file or a text.", "Load it first.")
    over = from_python(changes, Place())
    if not isinstance(over, Map) or "tables" in over:
        remedy = 'Shape them like an alternative: {"tasks": {"overhaul": {"every": "1 year"}}}.'
        raise MarramError('The changes must be a map of sections other than "tables".', remedy)
    base = source.document.without("alternatives", "optimize")
    reading = Reading(source.file, source.files.copy())
    if not warnings and "alternatives" not in over:
        reading.warns, reading.cache = False, _still_valid(source.cache, base, STUDY.spelt(over))
        reading.vessel_caches = dict(_vessel_caches(source, STUDY.spelt(over)))
    content = source.checksum + json.dumps(over)
    source = replace(source, files=reading.files)
    return read_document(STUDY.merge(base, over), source, reading, content)


def _vessel_caches(source: PlanSource, over: Map) -> Iterator[tuple[str, dict[_Entry, Any]]]:
    for name, vessel in source.vessels.items():
        own = value_at(over, (*VESSELS, name), Map())
        is_changed = own or value_at(source.document, (*VESSELS, name))
        if is_changed and isinstance(own, Map) and isinstance(vessel.document, Map):
            both = VESSEL.merge(over.without("fleet"), own)
            yield name, _still_valid(vessel.cache, vessel.document, both)


def _still_valid(cache: dict[_Entry, Any], base: Map, over: Map) -> dict[_Entry, Any]:
    """Return the cache without what changes, what names that, and what is like any of those."""
    if _REFERRERS not in cache:
        cache[_REFERRERS] = _referrers(base)
    referrers = cache[_REFERRERS]
    changed = set(_entries(over))
    for section in over:
        if not isinstance(over[section], Map):  # it goes whole, and the voyage idles phases
            section = "phases" if section == "voyage" else section
            changed.update(_entries({section: base.get(section)}))
    reached = changed.union(*(referrers.get(entry, ()) for entry in changed))
    stale = descendants(reached, lambda at: referrers.get(at, ()) if at[0] in MACHINES else ())
    valid = dict(cache)
    del valid[_REFERRERS]
    for entry in stale:
        for path in (entry, entry[:1], (*entry, "like")):
            valid.pop(path, None)
    return valid


def _entries(document: Mapping[str, Any]) -> Iterator[_Entry]:
    for section, raw in document.items():
        if isinstance(STUDY.inner(section), Named) and isinstance(raw, Map):
            yield from ((section, id) for id in raw)
        else:
            yield (section,)


def _referrers(document: Map) -> dict[_Entry, set[_Entry]]:
    """Return, for each entry, those that name it."""
    found: dict[_Entry, set[_Entry]] = {}
    for entry in _entries(document):
        if entry != ("fleet",) and (kind := STUDY.at(entry)):  # a fleet is always read afresh
            for named in references(kind, value_at(document, entry)):
                found.setdefault(named, set()).add(entry)
    return found
