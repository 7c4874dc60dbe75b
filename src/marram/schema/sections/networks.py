"""Networks: links between components and groups, from `in` to `out`."""

from collections.abc import Callable, Container

from marram.errors import MarramError
from marram.model import Network, Node
from marram.model.graph import descendants
from marram.schema.kinds import (
    TEXT,
    Kind,
    Schema,
)
from marram.schema.maps import Fields
from marram.schema.reading import Value
from marram.wording import first_few

_TERMINALS = {"in": Network.IN, "out": Network.OUT}

_End = Node | int


class Links(Kind):
    """Pairs of ids. One that stands for many copies links each of them."""

    refers_to = ("components", "groups")

    def __init__(self, referred_to: Callable[[Value], list[Node]]):
        self._referred_to = referred_to

    def read(self, value: Value) -> list[tuple[_End, _End]]:
        links: list[tuple[_End, _End]] = []
        for link in value.items():
            if not isinstance(link.raw, list) or len(link.raw) != 2:
                link.fail("A link must be a pair.", "Write links: [[in, a], [a, b], [b, out]].")
                continue
            starts, ends = (self._ends(end) for end in link.items())
            value.reading.spend(len(starts) * len(ends), link.mark)
            links += [(start, end) for start in starts for end in ends if start != end]
        return links

    def _ends(self, value: Value) -> list[_End]:
        if not isinstance(value.raw, str) or value.raw not in _TERMINALS:
            return list(self._referred_to(value))
        if value.raw in value.reading.names["nodes"]:
            cause = f'"{value.raw}" is both an end of the network and an id.'
            value.fail(cause, "Give the component or group another id.")
        return [_TERMINALS[value.raw]]

    def describe(self, definitions: Schema) -> Schema:
        pair = {"type": "array", "items": TEXT.schema(definitions), "minItems": 2, "maxItems": 2}
        return {"type": "array", "items": pair}


def build_network(fields: Fields) -> Network:
    """Return the network, which must have a way through that can fail."""
    positions: dict[Node, int] = {}

    def position(end: _End) -> int:
        return end if isinstance(end, int) else positions.setdefault(end, len(positions))

    links = tuple(dict.fromkeys((position(start), position(end)) for start, end in fields["links"]))
    network = Network(tuple(positions), links, fields.get("directed", False))
    ahead = reached(network)
    if Network.OUT not in ahead:
        remedy = 'Link "in" to the first components, and the last ones to "out".'
        raise MarramError('No path leads from "in" to "out", even with everything up.', remedy)
    if Network.OUT in reached(network, down=range(len(positions))):
        raise MarramError('"in" is linked straight to "out".', "Put a component between them.")
    behind = reached(network, backward=True)
    stray = [
        getattr(node, "id", "")
        for node, at in positions.items()
        if at not in ahead or at not in behind
    ]
    if stray:
        text = f'No path from "in" to "out" passes through {first_few(stray, 5)}. Check the links.'
        fields.at("links").warn(text, topic="stray")
    return network


def reached(network: Network, *, down: Container[int] = (), backward: bool = False) -> set[int]:
    """Return the positions that a path of up nodes joins to `in`, or `backward` to `out`."""
    onward: dict[int, list[int]] = {}
    for start, end in network.links:
        if not (backward and network.directed):
            onward.setdefault(start, []).append(end)
        if backward or not network.directed:
            onward.setdefault(end, []).append(start)
    origin, goal = (Network.OUT, Network.IN) if backward else (Network.IN, Network.OUT)
    onward.pop(goal, None)  # a path ends there
    return set(descendants([origin], lambda at: (n for n in onward.get(at, ()) if n not in down)))
