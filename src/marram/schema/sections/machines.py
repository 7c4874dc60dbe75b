"""Ids of components where a study names them. A plain id stands for all its copies."""

from collections.abc import Iterable

from marram.schema.kinds import TEXT, ListOf, Text
from marram.schema.reading import Value
from marram.wording import quoted


def machines(value: Value) -> Iterable[str]:
    """Return the components that an id stands for: itself, or all its copies."""
    name, reading = TEXT(value), value.reading
    if name in reading.copies:
        reading.spend(len(reading.copies[name]), value.mark)
        return reading.copies[name]
    if name in reading.names["components"]:
        return (name,)
    if name in reading.names["groups"]:
        value.fail(f"{quoted(name)} is a group.", "List its components here.")
    elif name is not None:
        value.unknown("component", reading.names["machines"])
    return ()


class Components(ListOf):
    """A list of components, in which a plain id stands for all its copies."""

    def __init__(self) -> None:
        super().__init__(Text("components"))

    def read(self, value: Value) -> tuple[str, ...]:
        if not value.raw:
            value.fail("The list is empty.", "List at least one component.")
        found: dict[str, None] = {}
        for item in value.items():
            ids = dict.fromkeys(machines(item))
            if twice := [name for name in ids if name in found]:
                item.fail(f"{quoted(twice[0])} is listed twice.", "List each component once.")
            found |= ids
        return tuple(found)
