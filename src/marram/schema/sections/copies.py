"""`like` and `count`: from the entries as written to one entry for each machine."""

from dataclasses import replace
from typing import Any

from marram.model import Component
from marram.schema.document import Map
from marram.schema.limits import MAX_COMPONENTS
from marram.schema.maps import named_entries
from marram.schema.reading import TooMuch, Value
from marram.schema.sections.components import COMPONENT, COUNT
from marram.wording import first_few, quoted

_Key = tuple[str, str]  # section and id


def with_likes(top: Value) -> Map:
    """Return the `components` section with each entry merged over what it is like."""
    written = {
        (section, name): entry
        for section in ("templates", "components")
        for name, entry in named_entries(top.at(section))
    }
    names = {name: None for _, name in written}
    done = top.reading.cache
    for start in written:
        chain: dict[_Key, None] = {}
        key: _Key | None = start
        while key is not None and (*key, "like") not in done and key not in chain:
            chain[key] = None
            key = _original(key, written, names)
        if key is not None and key in chain:
            loop = [name for _, name in list(chain)[list(chain).index(key) :]]
            cause = f'"like" goes round in a loop: {first_few([*loop, key[1]], 10)}.'
            written[key].at("like").fail(cause, "Make one of them stand on its own.")
        base = done.get((*key, "like")) if key else None
        for link in reversed(chain):
            top.reading.spend(_breadth(base, written[link].raw), written[link].mark)
            base = done[*link, "like"] = COMPONENT.merge(base, written[link].raw)
    section = Map()
    for (where, name), entry in written.items():
        if where == "components":
            section.put(name, done[where, name, "like"], entry.mark)
    return section


def _breadth(base: Any, over: Any) -> int:
    """Count the modes that a merge has to copy."""
    if isinstance(base, Map) and isinstance(over, Map) and over.get("modes"):
        return len(base.get("modes") or ())
    return 0


def _original(key: _Key, written: dict[_Key, Value], names: dict[str, None]) -> _Key | None:
    like = written[key].at("like")
    if not isinstance(like.raw, str):
        return None
    if like.raw not in names:
        like.unknown("template or component", names)
        return None
    template, component = ("templates", like.raw), ("components", like.raw)
    if template in written and component in written and key != component:
        like.warn("A template and a component both have this id. The template is taken.")
    return template if template in written else component


def name_copies(section: Value) -> None:
    """Tell the reading every component's id, and which are copies."""
    reading = section.reading
    ids: dict[str, None] = {}
    for name, entry in section.entries():
        count = entry.at("count")
        if count.raw is None:
            ids[name] = None
        else:
            copies = tuple(f"{name}#{k}" for k in range(1, (COUNT(count) or 1) + 1))
            reading.spend(len(copies), count.mark)
            reading.copies[name] = copies
            ids.update(dict.fromkeys(copies))
            for taken in [copy for copy in copies if copy in section.raw]:
                section.at(taken).fail(
                    f'{quoted(taken)} is also the id of a copy that "count" makes.',
                    f"Lower the count of {quoted(name)}, and give this one another id.",
                )
        if len(ids) > MAX_COMPONENTS:
            cause = f"The study is over the limit of {MAX_COMPONENTS:,} components."
            raise TooMuch(cause, "Split it into smaller studies.", entry.place)
    reading.names["components"] = ids
    reading.names["machines"] = {**ids, **reading.copies}


def read_components(section: Value) -> dict[str, Component | None]:
    """Return every component, copies included. One that has faults is None."""
    reading = section.reading
    components: dict[str, Component | None] = {}
    for name, entry in section.entries():
        component = entry.cached(COMPONENT, "components", name)
        ids = reading.copies.get(name, (name,))
        if component:
            reading.spend(len(ids) * len(component.modes), entry.mark)
        if component and name in reading.copies:
            component = replace(component, copy_of=name)
        components.update(dict.fromkeys(ids, component))
    return components
