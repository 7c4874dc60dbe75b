"""A study's data as it takes effect, for those that edit it while it may still have faults."""

from collections.abc import Mapping
from typing import Any

from marram.schema.document import Map, from_draft
from marram.schema.kinds import Kind
from marram.schema.maps import SPELLINGS, Keyed, Named
from marram.schema.paths import Path, value_at
from marram.schema.sections.components import COMPONENT
from marram.schema.sections.jobs import as_job, is_job_kind
from marram.schema.sections.study import STUDY

OTHER_SPELLING: dict[str | int, str] = {usual: other for other, usual in SPELLINGS.items()}
MACHINES = ("templates", "components")


def overlaid(*layers: Mapping[str, Any]) -> Mapping[str, Any]:
    """Return the layers merged, each over those before. A deleted key may be left as None."""
    merged = Map()
    for layer in filter(None, layers):
        merged = STUDY.merge(merged, from_draft(layer))
    return merged


def with_like(document: Mapping[str, Any], section: str, name: str) -> Any:
    """Return a component or template of an `overlaid` study, over all that it is like."""
    chain, key = {}, (section, name)
    while key not in chain and (entry := value_at(document, key)) is not None:
        chain[key] = entry
        like = value_at(entry, ("like",))
        if not isinstance(like, str):
            break
        key = (
            "templates" if value_at(document, ("templates", like)) is not None else "components",
            like,
        )
    merged = None
    for entry in reversed(chain.values()):
        merged = COMPONENT.merge(merged, entry)
    return merged


def in_effect(document: Mapping[str, Any], path: Path) -> Any:
    """Return the value at `path` of an `overlaid` study, through `like`."""
    if len(path) > 1 and path[0] in MACHINES:
        section, name = str(path[0]), str(path[1])
        document = {section: {name: with_like(document, section, name)}}
    return look_up(document, path)


def look_up(data: Any, path: Path) -> Any:
    """Return the value at `path` or None, whatever the spelling of its keys or form of its job."""
    kind: Kind | None = STUDY
    for key in path:
        data = as_job(data) if is_job_kind(kind) else data
        other = key if isinstance(kind, Named) else OTHER_SPELLING.get(key, key)
        data = value_at(data, (key,), value_at(data, (other,)))
        kind = kind and kind.inner(str(key))
    return data


def whole_part(path: Path) -> Path:
    """Return the start of `path` at which a merge stops: a list, distribution or structure."""
    for depth, key in enumerate(path):
        kind = STUDY.at(path[:depth])
        if isinstance(key, int) or (kind and not isinstance(kind, Keyed)):
            return path[:depth]
    return path


def holds_ids(path: Path) -> bool:
    """Whether the keys of the map at `path` are the user's own names."""
    return isinstance(STUDY.at(path), Named)


def is_job(path: Path) -> bool:
    """Whether `path` leads to a repair of any kind."""
    return is_job_kind(STUDY.at(path))
