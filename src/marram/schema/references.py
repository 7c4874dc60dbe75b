"""The names in a study's data: finding and changing them, by what each kind refers to."""

import re
from collections.abc import Callable, Mapping
from typing import Any

from marram.schema.kinds import Kind, ListOf
from marram.schema.maps import Named
from marram.schema.sections.networks import Links
from marram.schema.sections.study import STUDY

# Given the sections in which a name may stand and the name, returns the new one or None.
Rename = Callable[[tuple[str, ...], str], str | None]


def renamed(study: Mapping[str, Any], section: str, old: str, new: str | None) -> Any:
    """Return a study's data with an entry of `section` under a new name.

    With no new name it is removed, also from lists. A single value that names it, such as a
    job's `crew`, is left for the reader to report, since dropping it would change the results.
    """
    named = re.compile(re.escape(old) + (r"(#\d+)?" if section == "components" else "()"))

    def rename(sections: tuple[str, ...], name: str) -> str | None:
        if section in sections and (found := named.fullmatch(name)):
            return new + found[1] if new and found[1] else new
        return name

    return with_names(STUDY, study, rename)


def references(kind: Kind, data: Any) -> set[tuple[str, str]]:
    """Return the section and id of each entry that `data` may name."""
    found: set[tuple[str, str]] = set()

    def note(sections: tuple[str, ...], name: str) -> str:
        found.update(
            (section, id) for section in sections for id in (name, name.rpartition("#")[0])
        )
        return name

    with_names(kind, data, note)
    return found


def with_names(kind: Kind | None, data: Any, rename: Rename) -> Any:
    """Return `data` with each name in it passed through `rename`. It may have any faults."""
    if kind is None:
        return data
    if isinstance(data, list):  # also the optimiser's choices, of any kind
        return [with_names(kind, item, rename) for item in data if _stays(kind, item, rename)]
    if not isinstance(data, Mapping):
        is_name = isinstance(data, str) and kind.refers_to
        return rename(kind.refers_to, data) or data if is_name else data
    kind = (kind.kind if isinstance(kind, ListOf) else kind).as_written(data)
    changed = {}
    for key, value in data.items():
        if key == "<<":
            changed[key] = with_names(kind, value, rename)
        elif (new := rename(kind.ids, key) if isinstance(kind, Named) else key) is not None:
            changed[new] = with_names(kind.inner(key), value, rename)
    return changed


def _stays(kind: Kind, item: Any, rename: Rename) -> bool:
    """Whether an item of a list is kept. A link goes with either of its ends."""
    names = item if isinstance(kind, Links) and isinstance(item, list) else [item]
    return all(rename(kind.refers_to, name) is not None for name in names if isinstance(name, str))
