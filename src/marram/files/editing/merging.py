"""Lay changes over a study's data. The rules are the reader's own, so the two can't disagree."""

from collections.abc import Iterator, Mapping
from typing import Any

from marram.files.editing.changes import Path, value_at, without
from marram.files.editing.emitting import as_data
from marram.files.editing.spans import read_data
from marram.files.editing.splicing import rewrite
from marram.files.study.components import COMPONENT
from marram.files.study.document import Items, Map
from marram.files.study.layout import STUDY

_DISTRIBUTIONS = {"life", "pf_interval", "defect", "delay_time", "takes", "lead_time", "callout"}
_WHOLE = _DISTRIBUTIONS | {"lasts", "every", "system", "needs"}
_TABLED = {"components", "tasks", "parts", "crews"}
_RECORDS = {"costs", "risk", "simulation", "optimize", "optimise", "budget"}


def merge_changes(
    text: str, changes: Mapping[str, Any], tabled: Mapping[str, Any] | None = None
) -> str:
    """Return a study's text with changes, shaped like an alternative, made to the study itself.

    A deleted key is written as null where a `like` or a table would bring it back. `tabled` is
    what the study's tables hold; without it, they are taken to hold any key that is deleted.
    """
    study = read_data(text) or {}
    touched = {key: study[key] for key in changes if key in study}
    merged = STUDY.merge(_marked(touched), _marked(as_data(changes)), keep_nulls=True)
    new = {**study, **_plain(merged)}
    for path in [path for path in _nulls(_plain(merged)) if value_at(study, path, "") is not None]:
        lifted = without(new, path)
        if tabled is None and study.get("tables") and path[0] in _TABLED and len(path) > 1:
            continue
        if _in_effect(overlaid(tabled or {}, lifted), path) is None:
            new = lifted
    return rewrite(text, _unchanged_from(study, new))


def overlaid(*layers: Mapping[str, Any]) -> Mapping[str, Any]:
    """Return the layers merged, each over those before. A deleted key may be left as None."""
    merged = Map()
    for layer in filter(None, layers):
        merged = STUDY.merge(merged, _marked(layer))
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


def whole_part(path: Path) -> Path:
    """Return the start of `path` at which a merge stops: a list, distribution or structure."""
    for depth, key in enumerate(path):
        parent = path[:depth]
        if isinstance(key, int):
            return parent
        if parent == ("groups",) or (key in _WHOLE and not holds_ids(parent)):
            return (*parent, key)
    return path


def holds_ids(path: Path) -> bool:
    """Whether the keys of the map at `path` are the user's own names."""
    if path[:1] in (("optimize",), ("optimise",)) and path[1:2] == ("vary",):
        path = path[2:]
    if len(path) == 1:
        return path[0] not in _RECORDS
    keyed = (len(path) == 3 and path[2] in ("modes", "first")) or path[-1:] == ("parts",)
    return keyed and not holds_ids(path[:-1])


def is_job(path: Path) -> bool:
    """Whether `path` leads to a repair or an early repair."""
    return path[-1] in ("repair", "early_repair") and not holds_ids(path[:-1])


def is_bare(job: Any) -> bool:
    """Whether a job is written as just its duration."""
    return bool({"type", "fit"} & set(job)) if isinstance(job, Mapping) else job is not None


def as_job(job: Any) -> Any:
    """Return a job as a map of its keys."""
    return {"takes": job} if is_bare(job) else job


def _in_effect(document: Mapping[str, Any], path: Path) -> Any:
    if len(path) > 2 and path[0] in ("templates", "components"):
        data = with_like(document, str(path[0]), str(path[1]))
        for depth in range(2, len(path)):
            data = value_at(as_job(data) if is_job(path[:depth]) else data, (path[depth],))
        return data
    return value_at(document, path)


def _nulls(data: Any, path: Path = ()) -> Iterator[Path]:
    for key, value in data.items() if isinstance(data, dict) else ():
        if value is None:
            yield (*path, key)
        yield from _nulls(value, (*path, key))


def _unchanged_from(old: Any, new: Any) -> Any:
    """Return `new`, with `old`'s own maps where they say the same through YAML's `<<`."""
    if not (isinstance(old, dict) and isinstance(new, dict)):
        return new
    if _plain(_marked(old)) == new:
        return old
    return {key: _unchanged_from(old.get(key), value) for key, value in new.items()}


def _marked(data: Any) -> Any:
    """Return data in the reader's maps and lists, with YAML's `<<` applied."""
    if isinstance(data, list):
        items = Items()
        for item in data:
            items.put(_marked(item), None)
        return items
    if not isinstance(data, Mapping):
        return data
    made, models = Map(), data.get("<<")
    for model in reversed(models) if isinstance(models, list) else [models]:
        for key, value in _marked(model).items() if isinstance(model, Mapping) else ():
            made.put(key, value, None)
    for key, value in data.items():
        if key != "<<":
            made.put(key, _marked(value), None)
    return made


def _plain(data: Any) -> Any:
    if isinstance(data, list):
        return [_plain(item) for item in data]
    return {key: _plain(value) for key, value in data.items()} if isinstance(data, dict) else data
