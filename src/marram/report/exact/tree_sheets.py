"""Cut a fault tree into sheets that each fit the width of a page.

A gate's inputs that are gates stand side by side under it, and the rest hang in one column. A gate
that doesn't fit, or is drawn already, hangs there too, and points to its own sheet.
"""

from collections import deque
from collections.abc import Mapping
from dataclasses import dataclass, field

from marram.model.fault_tree import ANY_CAUSE, FaultTree

COLUMNS = 5
MOST_LEVELS = 4
MOST_HANGING = 10
MOST_SHEETS = 20


@dataclass
class Box:
    """A gate that is opened on a sheet."""

    node: int
    level: int
    beside: list["Box"] = field(default_factory=list)
    hanging: list[int] = field(default_factory=list)
    spread: int = 1  # the columns that the hanging inputs may take
    more: int = 0  # inputs that aren't shown

    @property
    def width(self) -> int:
        """In columns."""
        return max(sum(box.width for box in self.beside) + len(self.columns), 1)

    @property
    def columns(self) -> list[list[int]]:
        count = min(self.spread, len(self.hanging))
        return [self.hanging[column::count] for column in range(count)]


def inputs_of(tree: FaultTree, node: int) -> tuple[int, ...]:
    """Return the inputs that are drawn.

    A network is drawn over its nodes, not over the gates that solve it. A component that shocks
    strike in many combinations is drawn as one event.
    """
    gate = tree.nodes[node]
    combinations = gate.label == ANY_CAUSE and len(gate.inputs) > COLUMNS and node != tree.top
    return () if combinations else gate.network or gate.inputs


def sheets(tree: FaultTree, weight: Mapping[int, float]) -> tuple[list[Box], dict[int, int]]:
    """Return each sheet's top box, and the sheet on which each gate is opened, from 1.

    Inputs with the most critical events under them, by `weight`, are drawn first.
    """
    weights = dict(weight)
    for node in tree.below([tree.top]):
        if node >= len(tree.events):
            weights[node] = max((weights.get(i, 0.0) for i in tree.nodes[node].inputs), default=0.0)
    drawn: list[Box] = []
    sheet_of: dict[int, int] = {}
    waiting = deque([tree.top])

    def opened(node: int, level: int) -> Box:
        inputs = list(inputs_of(tree, node))
        if len(inputs) > COLUMNS:
            inputs.sort(key=lambda each: -weights.get(each, 0.0))
        most = MOST_HANGING * (COLUMNS if level == 0 else 1)
        return Box(node, level, hanging=inputs[:most], more=max(len(inputs) - most, 0))

    while waiting and len(drawn) < MOST_SHEETS:
        if (first := waiting.popleft()) in sheet_of:
            continue
        top = opened(first, 0)
        drawn.append(top)
        sheet_of[first] = len(drawn)
        top.spread = max(-(-len(top.hanging) // MOST_HANGING), 1)
        boxes = [top]
        for box in boxes:
            for node in list(box.hanging) if box.level + 1 < MOST_LEVELS else ():
                size = len(inputs_of(tree, node))
                if 0 < size <= MOST_HANGING and node not in sheet_of and _has_room(top, box):
                    box.hanging.remove(node)
                    box.beside.append(opened(node, box.level + 1))
                    boxes.append(box.beside[-1])
                    sheet_of[node] = len(drawn)
        _spread(top, boxes)
        later = [
            n for box in boxes for n in box.hanging if inputs_of(tree, n) and n not in sheet_of
        ]
        waiting.extend(sorted(later, key=lambda each: -weights[each]))
    return drawn, sheet_of


def _has_room(top: Box, box: Box) -> bool:
    return top.width + (len(box.hanging) > 1) <= COLUMNS


def _spread(top: Box, boxes: list[Box]) -> None:
    """Give spare columns to the longest stacks."""
    for _ in range(COLUMNS):
        longest = max(boxes, key=lambda box: len(box.columns[0]) if box.hanging else 0)
        if top.width < COLUMNS and len(longest.hanging) > longest.spread:
            longest.spread += 1
