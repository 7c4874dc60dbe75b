"""Warnings for a misspelt id, which makes a new entry where it should have changed one."""

from collections.abc import Iterator

from marram.errors import Place
from marram.model import Study
from marram.schema.document import Map
from marram.schema.kinds import Kind
from marram.schema.maps import Named
from marram.schema.reading import Reading, Value
from marram.schema.settings import settings
from marram.schema.similar_names import twins
from marram.wording import quoted


def warn_of_twins(study: Study, reading: Reading) -> None:
    """Warn of entries whose ids hardly differ."""
    machines = (component.copy_of or name for name, component in study.components.items())
    sections = {"components": machines, "tasks": study.tasks, "parts": study.parts}
    for section, names in sections.items():
        for first, second in twins(names):
            text = f"This and {quoted(first)} are two entries. If they are one, write the id alike."
            reading.warn(Place(path=(section, second)), text, "twins")


def warn_of_unused_additions(alternative: Value, base: Map, plan: Study) -> None:
    """Warn of a part, crew or template that an alternative adds to `base` but doesn't use."""
    for section in ("parts", "crews", "templates"):
        known = base.get(section) or {}
        added = [(n, entry) for n, entry in alternative.at(section).entries() if n not in known]
        used = set(_used(section, plan)) if added else set()
        for name, entry in added:
            # A crew on a retainer is a cost even if no job names it.
            if name not in used and entry.at("retainer").raw is None:
                near = entry.reading.nearest(name, known)
                guess = f" Did you mean {quoted(near)}?" if near else ""
                entry.warn(f"This adds a new {section[:-1]}, which nothing uses.{guess}")


def _used(section: str, plan: Study) -> Iterator[object]:
    if section == "templates":
        for home in ("templates", "components"):
            entries = (plan.source.document.get(home) or {}).values()
            yield from (entry.get("like") for entry in entries if entry)
        return
    for setting in settings(plan, lambda key: section in _named_by(key.kind)):
        yield from [setting.value] if isinstance(setting.value, str) else setting.value or ()


def _named_by(kind: Kind) -> tuple[str, ...]:
    """Return the sections whose entries a value names, itself or by its keys."""
    return kind.ids if isinstance(kind, Named) and not kind.has_records else kind.refers_to
