"""Structures: series, parallel, k-of-n, standby, networks and fault trees."""

from collections.abc import Callable
from typing import Any

from marram.errors import MarramError
from marram.model import ComponentRef, Gate, GroupRef, Network, Node, Standby
from marram.schema.document import Map
from marram.schema.key import BOTH, Key
from marram.schema.kinds import (
    FLAG,
    INTERVAL,
    TEXT,
    Kind,
    ListOf,
    Reference,
    Schema,
    whole,
)
from marram.schema.maps import Fields, OneOrEach, Record
from marram.schema.reading import Value
from marram.schema.sections.machines import machines
from marram.schema.sections.networks import Links, build_network
from marram.wording import quoted

_NEED = whole(1)


def referred_to(value: Value) -> list[Node]:
    """Return what an id stands for: a component, all its copies, or a group."""
    name, reading = TEXT(value), value.reading
    if reading.partial:  # a template is read before the ids are known
        return [GroupRef(name)]
    if name in reading.names["machines"]:
        return [ComponentRef(id) for id in machines(value)]
    if name in reading.names["groups"]:
        reading.groups_met.append((name, value))
        return [GroupRef(name)]
    if name is not None:
        value.unknown("component or group", reading.names["nodes"])
    return []


class NodeKind(Kind):
    """An id, or a map with one of `forms` as its only key."""

    refers_to, has_records = ("components", "groups"), True

    def __init__(self, name: str, forms: Record | None = None):
        self.name, self.forms = name, forms or Record({})

    def inner(self, key: str) -> Kind | None:
        return self.forms.inner(key)

    def read(self, value: Value) -> Any:
        keys = ", ".join(self.forms.keys)
        if isinstance(value.raw, list):
            remedy = f"Say how they are joined, with one of: {keys}."
            raise MarramError("A list alone isn't a structure.", remedy)
        if not isinstance(value.raw, Map):
            return _single(value)
        if self is NODE and (gates := [key for key in value.raw if key in GATE.forms.keys]):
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


NODE, GATE = NodeKind("node"), NodeKind("gate")


_K_OF_N = Record(
    {
        "need": Key(_NEED, "Need", "How many must be up.", BOTH, required=True),
        "of": Key(_Members(NODE), "Members", "The members.", BOTH, required=True),
    },
    Gate,
    check=_within_members("need"),
)
STANDBY = Record(
    {
        "need": Key(OneOrEach(_NEED, among=Reference("phases")), "On duty", "How many members run "
                    "at once. Set by phase, it is 1 in the others.", BOTH),
        "of": Key(_Members(NODE), "Members", "The members, in the order in which they are called "
                  "on.", BOTH, required=True),
        "rotate_every": Key(INTERVAL, "Rotate every", "How often the first member moves to the end "
                            "of the list.", BOTH, example="1 week"),
        "switch_back": Key(FLAG, "Switch back", "A repaired member takes its duty back.", BOTH),
    },
    Standby,
    other_fields=["need_by_phase"],
    check=_within_members("need"),
    build=_build_standby,
)  # fmt: skip
_NETWORK = Record(
    {
        "links": Key(Links(referred_to), "Links", 'Pairs of ids, which lead from "in" to "out".',
                     BOTH, required=True),
        "directed": Key(FLAG, "One way", "Links work only from the first to the second.", BOTH),
    },
    Network,
    other_fields=["of"],
    build=build_network,
)  # fmt: skip
_AT_LEAST = Record(
    {
        "count": Key(_NEED, "Count", "How many must be down.", required=True),
        "of": Key(_Members(GATE), "Members", "The gates.", required=True),
    },
    check=_within_members("count"),
    build=lambda fields: Gate(len(fields["of"]) - fields["count"] + 1, fields["of"]),
)
NODE.forms = Record(
    {
        "series": Key(_Members(NODE, lambda size: size), "Series: all must work",
                      "Up when all are.", example="[a, b]"),
        "parallel": Key(_Members(NODE, lambda size: 1), "Parallel: any one will do",
                        "Up when at least one is.", example="[a, b]"),
        "k_of_n": Key(_K_OF_N, "Some of them, all running", "Up when `need` are. All of them run.",
                      example="{need: 2, of: [a, b, c]}"),
        "standby": Key(STANDBY, "Duty and standby", "Up when the members on duty are. The others "
                       "idle until they are started.", example="{of: [a, b]}"),
        "network": Key(_NETWORK, "Network of links", "Up when up nodes make a path from `in` to "
                       "`out`. With `directed: true`, each link works one way.",
                       example="{links: [[in, a], [a, b], [b, out]]}"),
        "fails_if": Key(GATE, "Fault tree: fails if", "Up when this gate of a fault tree is false.",
                        example="{any: [a, b]}"),
    }
)  # fmt: skip
GATE.forms = Record(
    {
        "any": Key(_Members(GATE, lambda size: size), "Any is down",
                   "True when any is. An id is true when down."),
        "all": Key(_Members(GATE, lambda size: 1), "All are down", "True when all are."),
        "at_least": Key(_AT_LEAST, "Some of them are down", "True when enough are."),
    }
)  # fmt: skip
