"""A fault tree drawn with the usual symbols, on as many sheets as it needs."""

import textwrap
from contextlib import suppress
from dataclasses import replace
from functools import partial
from html import escape

import numpy as np

from marram.errors import MarramError
from marram.exact.diagrams.build import Effort
from marram.exact.diagrams.forest import solve
from marram.exact.results import AnalysisResult
from marram.model.fault_tree import TreeNode
from marram.report.charts import BLUE, FONTS, GREY, INK, MUTED, RED
from marram.report.document import Block, Drawing, Section
from marram.report.exact.tree_sheets import COLUMNS, Box, inputs_of, sheets
from marram.report.formats import one_line, printable, probability

_COLUMN, _WIDE, _HIGH = 152, 130, 50  # a column's pitch, and a box's size
_LEVEL, _ROW = 116, 58  # from a gate down to its inputs, and between hanging inputs
_LETTERS = 21
_MOST_GATES_WEIGHED = 400  # in a larger tree only the top and the events get probabilities
_SHAPES = {
    "AND": "M-19 30V16a19 16 0 0 1 38 0V30Z",
    "OR": "M-19 32Q-19 8 0 0Q19 8 19 32Q0 22-19 32Z",
    "other": "M-19 4H19V28H-19Z",
}
_KEY = (
    "A box with a circle is a basic event, outlined in colour if it is a single point of failure. "
    "A triangle gives the sheet on which a gate is opened. A gate marked 2/3 is true when two of "
    "its three inputs are; NET, when they cut every path through a network."
)


def tree_drawings(result: AnalysisResult) -> list[Block]:
    """Return the first sheet, and the others folded away."""
    pen = _Pen(result)
    count = len(pen.sheets)
    drawings = [
        Drawing(
            one_line(f"Sheet {number}: " * (count > 1) + pen.name(box.node), 70).rstrip(":"),
            partial(pen.svg, box),
            _KEY if number == 1 else "",
        )
        for number, box in enumerate(pen.sheets, 1)
    ]
    if count == 1:
        return [*drawings]
    gates = {
        n
        for n in pen.tree.below([pen.tree.top])
        if pen.tree.nodes[n].name and inputs_of(pen.tree, n)
    }
    rest: list[Block] = [*drawings[1:]]
    if undrawn := len(gates - set(pen.sheet_of)):
        rest.append(f"{undrawn:,} more gates aren't opened. To draw one, analyse it with --top.")
    return [drawings[0], Section(f"The other sheets ({count - 1})", rest, folded=True)]


class _Pen:
    def __init__(self, result: AnalysisResult):
        assert result._background.tree is not None
        self._result, self.tree = result, result._background.tree
        found = [result.importance.get(name) for name in self.tree.events]
        self._down = np.array([result._background.chances])
        self._single = set(result.single_points)
        weights = {event: each.criticality or 0.0 for event, each in enumerate(found) if each}
        self.sheets, self.sheet_of = sheets(self.tree, weights)

    def name(self, node: int) -> str:
        if name := self.tree.nodes[node].name:
            return name
        if node == self.tree.top:
            return str(self._result.top)
        # A gate with no name goes by its inputs': the one that they share, or a list.
        names = [self.tree.nodes[each].name for each in inputs_of(self.tree, node)]
        labels = {self._result._background.labels.get(name or "") for name in names}
        if len(labels) == 1 and (label := labels.pop()):
            return label
        return ", ".join(map(str, names)) if all(names) else ""

    def svg(self, top: Box) -> str:
        parts: list[str] = []
        bottom = self._gate(top, (COLUMNS - top.width) * _COLUMN / 2, 2, parts) + 4
        return (
            f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {COLUMNS * _COLUMN} {bottom:g}" '
            f'width="{COLUMNS * _COLUMN * 1.1:g}" role="img" aria-label="Fault tree" '
            f'font-family="{escape(FONTS)}" text-anchor="middle">{"".join(parts)}</svg>'
        )

    def _gate(self, box: Box, left: float, y: float, parts: list[str]) -> float:
        """Draw an opened gate and all under it, and return how far down that reaches."""
        centre, below = left + box.width * _COLUMN / 2, y + _LEVEL
        rail, bottom, drops = below - 14, y + _HIGH, []
        for child in box.beside:
            drops.append(left + child.width * _COLUMN / 2)
            parts.append(_line(f"M{drops[-1]:g} {rail}V{below}"))
            bottom = max(bottom, self._gate(child, left, below, parts))
            left += child.width * _COLUMN
        for column in box.columns:
            middle, alone = left + _COLUMN / 2, len(column) == 1
            drops.append(middle if alone else middle - _WIDE / 2 - 8)
            for row, node in enumerate(column):
                top = below + row * _ROW
                parts.append(
                    _line(
                        f"M{drops[-1]:g} {rail}" + (f"V{top}" if alone else f"V{top + _HIGH / 2}h8")
                    )
                )
                parts.append(self._box(node, middle, top, opened=False))
                bottom = max(bottom, top + _HIGH)
            left += _COLUMN
        if box.more:
            bottom += 18
            parts.append(
                _text(f"and {box.more:,} more inputs, less critical", centre, bottom, MUTED)
            )
        if drops:
            ends = min(*drops, centre), max(*drops, centre)
            parts.append(_line(f"M{centre:g} {y + _HIGH}V{rail}M{ends[0]:g} {rail}H{ends[1]:g}"))
            parts.append(_symbol(self.tree.nodes[box.node], centre, y + _HIGH + 8))
        parts.append(self._box(box.node, centre, y, opened=True))
        return bottom

    def _box(self, number: int, x: float, y: float, *, opened: bool) -> str:
        node, name = self.tree.nodes[number], self.name(number)
        is_event = number < len(self.tree.events)
        edge = RED if node.name in self._single else GREY
        label = node.label or ("" if node.name or number == self.tree.top else _described(node))
        lines = textwrap.wrap(printable(name), _LETTERS) if not label else []
        lines = lines if len(lines) == 2 else [one_line(name, _LETTERS)] * bool(name)
        words = [(line, INK, 600) for line in lines]
        room = 2 - len(lines)
        notes = (
            textwrap.wrap(printable(label), _LETTERS + 3, max_lines=room, placeholder="…")
            if label
            else []
        )
        words += [(line, MUTED, 400) for line in notes]
        parts = [
            f"<g><title>{escape(printable(': '.join(filter(None, (name, label)))))}</title>",
            f'<rect x="{x - _WIDE / 2:g}" y="{y}" width="{_WIDE}" height="{_HIGH}" rx="3" '
            f'fill="{"#fff" if is_event else "#f3f7fa"}" stroke="{edge}"/>',
        ]
        for row, (line, colour, weight) in enumerate(words):
            parts.append(_text(line, x, y + 21 - 6.5 * (len(words) - 1) + 13 * row, colour, weight))
        parts.append(_text(self._chance(number), x, y + 43, BLUE))
        corner = x + _WIDE / 2 - 12, y + _HIGH - 10
        if not inputs_of(self.tree, number):
            parts.append(
                f'<circle cx="{corner[0]:g}" cy="{corner[1]}" r="5.5" fill="none" stroke="{edge}"/>'
            )
        elif not opened and inputs_of(self.tree, number):
            parts.append(_line(f"M{corner[0] - 2:g} {corner[1] - 11}l12 18h-24Z"))
            parts.append(
                _text(
                    str(self.sheet_of.get(number, "–")), corner[0] - 2, corner[1] + 5, INK, size=8
                )
            )
        return "".join(parts) + "</g>"

    def _chance(self, node: int) -> str:
        if node == self.tree.top:
            return probability(self._result.probability[-1])
        if node < len(self.tree.events):
            rough = self.tree.events[node] in self._result._background.rough
            return "≈ " * rough + probability(self._down[0, node], digits=3)
        if len(self.tree.nodes) - len(self.tree.events) <= _MOST_GATES_WEIGHED:
            with suppress(MarramError):
                forest = solve(replace(self.tree, top=node), Effort(1 << 17, 100_000))
                return probability(forest.probability(self._down)[0], digits=3)
        return ""


def _word(node: TreeNode) -> str:
    if node.network or node.kind != "at_least":
        return "NET" if node.network else node.kind.upper()
    if len(node.inputs) == 1 and node.count == 1:
        return "="
    return {1: "OR", len(node.inputs): "AND"}.get(node.count, f"{node.count}/{len(node.inputs)}")


def _described(node: TreeNode) -> str:
    """Say what a gate with no name is."""
    size = len(node.inputs)
    if node.network or not size:
        return "no path" if node.network else "always" if node.count == 0 else "never"
    words = {"OR": f"any of {size}", "AND": f"all of {size}", "NOT": "not", "XOR": "an odd number"}
    return words.get(_word(node), f"at least {node.count} of {size}")


def _symbol(node: TreeNode, x: float, y: float) -> str:
    word = _word(node)
    shape = _SHAPES.get("OR" if word == "XOR" or "/" in word else word, _SHAPES["other"])
    outline = f'<path transform="translate({x:g} {y})" d="{shape}" fill="#fff" stroke="{INK}"/>'
    return outline + _text(word, x, y + (23 if word == "AND" else 20), INK, 600, 9)


def _line(path: str) -> str:
    return f'<path d="{path}" fill="none" stroke="{MUTED}"/>'


def _text(text: str, x: float, y: float, colour: str, weight: int = 400, size: float = 10.5) -> str:
    style = f'fill="{colour}" font-weight="{weight}" font-size="{size}"'
    return f'<text x="{x:g}" y="{y:g}" {style}>{escape(text)}</text>' if text else ""
