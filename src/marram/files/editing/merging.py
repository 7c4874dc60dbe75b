"""Write changes into a study's text. The merge is the reader's own, so the two can't disagree."""

from collections.abc import Iterator, Mapping
from typing import Any

from marram.files.editing.emitting import as_data
from marram.files.editing.spans import read_data
from marram.files.editing.splicing import rewrite
from marram.schema.document import from_draft, to_python
from marram.schema.merging import in_effect, overlaid
from marram.schema.paths import Path, value_at, without
from marram.schema.sections.study import STUDY, TABLED


def merge_changes(
    text: str, changes: Mapping[str, Any], tabled: Mapping[str, Any] | None = None
) -> str:
    """Return a study's text with changes, shaped like an alternative, made to the study itself.

    A deleted key is written as null where a `like` or a table would bring it back. `tabled` is
    what the study's tables hold; without it, they are taken to hold any key that is deleted.
    """
    study = read_data(text) or {}
    touched = {key: study[key] for key in changes if key in study}
    merged = STUDY.merge(from_draft(touched), from_draft(as_data(changes)), keep_nulls=True)
    sections = to_python(merged)
    new = {**study, **sections}
    for path in [path for path in _nulls(sections) if value_at(study, path, "") is not None]:
        lifted = without(new, path)
        if tabled is None and study.get("tables") and path[0] in TABLED and len(path) > 1:
            continue
        if in_effect(overlaid(tabled or {}, lifted), path) is None:
            new = lifted
    return rewrite(text, _unchanged_from(study, new))


def _nulls(data: Any, path: Path = ()) -> Iterator[Path]:
    for key, value in data.items() if isinstance(data, dict) else ():
        if value is None:
            yield (*path, key)
        yield from _nulls(value, (*path, key))


def _unchanged_from(old: Any, new: Any) -> Any:
    """Return `new`, with `old`'s own maps where they say the same through YAML's `<<`."""
    if not (isinstance(old, dict) and isinstance(new, dict)):
        return new
    if to_python(from_draft(old)) == new:
        return old
    return {key: _unchanged_from(old.get(key), value) for key, value in new.items()}
