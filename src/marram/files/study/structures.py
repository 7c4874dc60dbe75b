"""Structures: series, parallel, k-of-n, standby, networks and fault trees."""

from collections.abc import Callable
from typing import Any

from marram.errors import MarramError
from marram.files.study.document import Map
from marram.files.study.maps import Fields, Named, Record
from marram.files.study.networks import Links, build_network
from marram.files.study.reading import Value
from marram.files.study.values import FLAG, INTERVAL, TEXT, Kind, ListOf, Reference, Schema, whole
from marram.model import ComponentRef, Gate, GroupRef, Node, Standby
from marram.wording import quoted

_NEED = whole(1)


def referred_to(value: Value) -> list[Node]:
    """Return what an id stands for: a component, all its copies, or a group."""
    name, reading = TEXT(value), value.reading
    if name in reading.names["components"]:
        return [ComponentRef(name)]
    if name in reading.copies:
        reading.spend(len(reading.copies[name]), value.mark)
        return [ComponentRef(copy) for copy in reading.copies[name]]
    if name in reading.names["groups"]:
        reading.groups_met.append((name, value))
        return [GroupRef(name)]
    if name is not None:
        value.unknown("component or group", reading.names["nodes"])
    return []


class _Node(Kind):
    """An id, or a map with one of `forms` as its only key."""

    def __init__(self, name: str):
        self.name = name
        self.forms = Record({})

    def read(self, value: Value) -> Any:
        keys = ", ".join(self.forms.keys)
        if isinstance(value.raw, list):
            remedy = f"Say how they are joined, with one of: {keys}."
            raise MarramError("A list alone isn't a structure.", remedy)
        if not isinstance(value.raw, Map):
            return _single(value)
        if self is NODE and (gates := [key for key in value.raw if key in _GATE.forms.keys]):
            remedy = f"Write {{fails_if: {{{gates[0]}: ...}}}}."
            raise MarramError(f'"{gates[0]}" is a gate of a fault tree.', remedy)
        fields = self.forms.fields(value)
        given = fields.given(*self.forms.keys)
        if len(given) > 1:
            cause = f'A node has one form, and this has both "{given[0]}" and "{given[1]}".'
            raise MarramError(cause, 'Make each an item of a list, with "- " before it.')
        if not given and all(key in self.forms.keys for key in value.raw):
            raise MarramError("The structure is empty.", f"Give an id, or one of: {keys}.")
        return next(iter(fields.values()), None)

    def describe(self, definitions: Schema) -> Schema:
        one_form = {**self.forms.schema(definitions), "minProperties": 1, "maxProperties": 1}
        return {"anyOf": [TEXT.schema(definitions), one_form]}


def _single(value: Value) -> Node | None:
    nodes = referred_to(value)
    if len(nodes) > 1:
        raise MarramError(
            f"{quoted(value.raw)} stands for {len(nodes):,} copies, and one node is needed here.",
            f"Say how they are joined, as in {{series: [{value.raw}]}}, or name one copy.",
        )
    return nodes[0] if nodes else None


class _Members(ListOf):
    """A list of nodes. With `need`, which says how many of them must be up, it is a gate."""

    def __init__(self, kind: Kind, need: Callable[[int], int] | None = None):
        super().__init__(kind)
        self._need = need

    def read(self, value: Value) -> Any:
        if not value.raw:
            raise MarramError("The list is empty.", "List at least one component or group.")
        nodes: list[Node] = []
        seen: set[Node] = set()
        for item in value.items():
            if not isinstance(item.raw, str):
                nodes.append(self.kind(item))
                continue
            named = referred_to(item)
            if not seen.isdisjoint(named):
                text = f"{quoted(item.raw)} is in this list twice, but it is still one machine."
                item.warn(text, topic="twice")
            seen.update(named)
            nodes += named
        return Gate(self._need(len(nodes)), tuple(nodes)) if self._need else tuple(nodes)


class _Need(Named):
    """One number, or a number for each of some phases."""

    def read(self, value: Value) -> Any:
        return super().read(value) if isinstance(value.raw, Map) else _NEED.read(value)

    def describe(self, definitions: Schema) -> Schema:
        return {"anyOf": [_NEED.schema(definitions), super().describe(definitions)]}


def _within_members(key: str) -> Callable[[Fields], None]:
    def check(fields: Fields) -> None:
        need = fields.get(key, 1)
        most = max(need.values(), default=1) if isinstance(need, dict) else need
        if "of" in fields and most > len(fields["of"]):
            cause = f'"{key}" is {most}, but only {len(fields["of"])} are listed.'
            fields.at(key).fail(cause, 'Lower it, or list more under "of".')

    return check


def _build_standby(fields: Fields) -> Standby:
    keys = dict(fields)
    if isinstance(keys.get("need"), dict):
        keys["need_by_phase"] = keys.pop("need")
    node = Standby(**keys)
    fields.value.reading.standbys[id(node)] = fields.value
    return node


NODE, _GATE = _Node("node"), _Node("gate")

_K_OF_N = Record(
    {"need": (_NEED, "How many must be up."), "of": (_Members(NODE), "The members.")},
    required=["need", "of"],
    check=_within_members("need"),
    build=lambda fields: Gate(**fields),
)
_STANDBY = Record(
    {
        "need": (_Need(_NEED, among=Reference("phases")), "How many are on duty, or by phase."),
        "of": (_Members(NODE), "The members, in the order in which they are called on."),
        "switch_back": (FLAG, "Whether a repaired member takes its duty back."),
        "rotate_every": (INTERVAL, "How often the first member goes to the end of the list."),
    },
    required=["of"],
    check=_within_members("need"),
    build=_build_standby,
)
_NETWORK = Record(
    {
        "links": (Links(referred_to), 'Pairs of ids, which lead from "in" to "out".'),
        "directed": (FLAG, "Whether each link works only from its first id to its second."),
    },
    required=["links"],
    build=build_network,
)
_AT_LEAST = Record(
    {"count": (_NEED, "How many must be true."), "of": (_Members(_GATE), "The gates.")},
    required=["count", "of"],
    check=_within_members("count"),
    build=lambda fields: Gate(len(fields["of"]) - fields["count"] + 1, fields["of"]),
)
NODE.forms = Record(
    {
        "series": (_Members(NODE, lambda size: size), "Up when all are."),
        "parallel": (_Members(NODE, lambda size: 1), "Up when any is."),
        "k_of_n": (_K_OF_N, "Up when enough are. All of them run."),
        "standby": (_STANDBY, "Up when enough members on duty are. The others idle."),
        "network": (_NETWORK, 'Up when a path of up nodes joins "in" to "out".'),
        "fails_if": (_GATE, "Down when this fault tree is true."),
    }
)
_GATE.forms = Record(
    {
        "any": (_Members(_GATE, lambda size: size), "True when any is. An id is true when down."),
        "all": (_Members(_GATE, lambda size: 1), "True when all are."),
        "at_least": (_AT_LEAST, "True when enough are."),
    }
)
