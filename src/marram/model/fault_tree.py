"""A fault tree as a flat list, so that nothing has to recurse through its gates."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal

from marram.model.graph import descendants

if TYPE_CHECKING:
    import numpy as np

ANY_CAUSE = "by any cause"  # the label of a component's own failure OR the shocks that strike it

# One of an event's independent causes: a built-in function with all its arguments but the mission
# time, or "float" with a probability.
Term = tuple[str, tuple[float, ...]]


@dataclass(frozen=True, slots=True)
class TreeNode:
    """A basic event, or a gate over earlier nodes.

    AND and OR are `at_least` all and one. With no inputs, at least 0 is true and at least 1 false.
    """

    kind: Literal["event", "at_least", "not", "xor"]
    inputs: tuple[int, ...] = ()
    count: int = 0
    name: str | None = None
    label: str | None = None
    network: tuple[int, ...] = ()  # the nodes of the network that this gate stands for


@dataclass(frozen=True)
class FaultTree:
    """Nodes with inputs before their gates. The basic events come first."""

    nodes: tuple[TreeNode, ...]
    events: tuple[str, ...]
    top: int

    def below(self, tops: Iterable[int]) -> list[int]:
        """Return the nodes at or under `tops`, inputs before gates."""
        return descendants(tops, lambda number: self.nodes[number].inputs)

    def events_below(self, top: int) -> list[int]:
        """Return the basic events at or under `top`."""
        return [node for node in self.below([top]) if node < len(self.events)]


class TreeBuilder:
    """Gathers a fault tree. Each method returns the number of the node that it adds."""

    def __init__(self, events: Iterable[tuple[str, str | None]]):
        self.nodes = [TreeNode("event", name=name, label=label) for name, label in events]
        self._events = tuple(str(node.name) for node in self.nodes)

    def add(self, node: TreeNode) -> int:
        self.nodes.append(node)
        return len(self.nodes) - 1

    def at_least(self, count: int, inputs: Iterable[int]) -> int:
        return self.add(TreeNode("at_least", tuple(inputs), count))

    def any(self, *inputs: int) -> int:
        return self.at_least(1, inputs)

    def all(self, *inputs: int) -> int:
        return self.at_least(len(inputs), inputs)

    def negate(self, node: int) -> int:
        return self.add(TreeNode("not", (node,)))

    def constant(self, value: bool) -> int:
        return self.at_least(0 if value else 1, ())

    def tree(self, top: int) -> FaultTree:
        return FaultTree(tuple(self.nodes), self._events, top)


@dataclass(frozen=True)
class TreeModel:
    """A fault tree with the probabilities of its events, as read from Open-PSA files."""

    name: str
    tree: FaultTree
    chances: Callable[["np.ndarray"], "np.ndarray"]  # mission times → a row of events for each
    # What can be observed, by name: gates and basic events.
    named: Mapping[str, int] = field(default_factory=dict)
    # Members of common-cause groups, each with the events that fail it.
    members: Mapping[str, tuple[int, ...]] = field(default_factory=dict)
    timed: bool = False  # whether anything depends on the mission time
    assumptions: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    files: tuple[str, ...] = ()
    checksum: str = ""
