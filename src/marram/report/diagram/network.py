"""A network as columns of blocks, by their distance from the inlet."""

import math
from collections.abc import Sequence

from marram.model import Network
from marram.report.charts import MUTED
from marram.report.diagram.shapes import Picture, terminal, wire

_ACROSS, _DOWN = 36.0, 22.0  # room for the links between blocks
_POINT = Picture("", 0.0, 0.0, 0.0, 0.0)

Point = tuple[float, float]


def network_picture(network: Network, members: Sequence[Picture]) -> Picture:
    """Draw the links between `members`, which stand for `network.of`."""
    column_of = _columns(network)
    pictures = {Network.IN: _POINT, Network.OUT: _POINT, **dict(enumerate(members))}
    # A link to the outlet gets a lane through each column on its way, to pass behind no block.
    links: list[tuple[int, int, bool]] = []
    for start, end in dict.fromkeys(network.links):
        step = 1 if column_of[end] > column_of[start] else -1
        for column in range(column_of[start] + step, column_of[end], step) if start != end else ():
            lane = len(pictures)
            pictures[lane], column_of[lane] = _POINT, column
            links.append((start, lane, False))
            start = lane
        if start != end:
            links.append((start, end, network.directed))
    corners, width, height = _placed(pictures, column_of, links)
    svg = ""
    for start, end, arrow in links:
        boxes = [(*corners[n], pictures[n].width, pictures[n].height) for n in (start, end)]
        same = column_of[start] == column_of[end]
        points = _within_column(*boxes) if same else _between_columns(*boxes)
        svg += wire("M{:g} {:g}C{:g} {:g} {:g} {:g} {:g} {:g}".format(*sum(points, ())))
        svg += _arrowhead(*points[2:]) if arrow else ""
    svg += "".join(pictures[number].at(*corners[number]) for number in range(len(members)))
    svg += terminal(0, height / 2) + terminal(width, height / 2)
    return Picture(svg, width, height, height / 2, height / 2)


def _columns(network: Network) -> dict[int, int]:
    """Number the columns breadth first, so that no link but the outlet's skips one."""
    neighbours: dict[int, list[int]] = {}
    for start, end in network.links:
        if Network.OUT not in (start, end):
            neighbours.setdefault(start, []).append(end)
            neighbours.setdefault(end, []).append(start)
    column_of: dict[int, int] = {}
    for root in (Network.IN, *range(len(network.of))):
        if root in column_of:
            continue
        column_of[root], queue = int(root != Network.IN), [root]
        for number in queue:
            for other in neighbours.get(number, ()):
                if other not in column_of:
                    column_of[other] = column_of[number] + 1
                    queue.append(other)
    return column_of | {Network.OUT: max(column_of.values()) + 1}


def _placed(
    pictures: dict[int, Picture], column_of: dict[int, int], links: list[tuple[int, int, bool]]
) -> tuple[dict[int, Point], float, float]:
    """Return each picture's corner, near those it is linked to, and the size of the whole."""
    columns = [
        [n for n in pictures if column_of[n] == c] for c in range(column_of[Network.OUT] + 1)
    ]
    heights = [sum(pictures[n].height + _DOWN for n in column) - _DOWN for column in columns]
    corners: dict[int, Point] = {}

    def pull(number: int) -> float:
        ends = [a if b == number else b for a, b, _ in links if number in (a, b)]
        levels = [corners[n][1] + pictures[n].height / 2 for n in ends if n in corners]
        return sum(levels) / len(levels) if levels else math.inf

    left = 0.0
    for column, height in zip(columns, heights, strict=True):
        top, width = (max(heights) - height) / 2, max(pictures[n].width for n in column)
        for number in sorted(column, key=pull):
            if pictures[number] is _POINT and width:
                pictures[number] = Picture("", width, 0.0, 0.0, 0.0)
                links.append((number, number, False))  # the lane itself
            corners[number] = (left + (width - pictures[number].width) / 2, top)
            top += pictures[number].height + _DOWN
        left += width + _ACROSS
    return corners, left - _ACROSS, max(heights)


def _between_columns(start: tuple[float, ...], end: tuple[float, ...]) -> list[Point]:
    onward = start[0] < end[0]
    x0, y0 = start[0] + start[2] * onward, start[1] + start[3] / 2
    x1, y1 = end[0] + end[2] * (not onward), end[1] + end[3] / 2
    return [(x0, y0), ((x0 + x1) / 2, y0), ((x0 + x1) / 2, y1), (x1, y1)]


def _within_column(start: tuple[float, ...], end: tuple[float, ...]) -> list[Point]:
    (x0, y0, w0, h0), (x1, y1, w1, h1) = start, end
    if start == end:
        return [(x0, y0), (x0, y0), (x0 + w0, y0), (x0 + w0, y0)]
    down = y0 < y1
    leaves, arrives = (x0 + w0 / 2, y0 + h0 * down), (x1 + w1 / 2, y1 + h1 * (not down))
    if abs(leaves[1] - arrives[1]) < _DOWN + 1:
        return [leaves, leaves, leaves, arrives]
    y0, y1 = y0 + h0 * (0.8 if down else 0.2), y1 + h1 * (0.2 if down else 0.8)
    bulge = max(x0 + w0, x1 + w1) + _ACROSS * 0.7
    return [(x0 + w0, y0), (bulge, y0), (bulge, y1), (x1 + w1, y1)]


def _arrowhead(towards: Point, tip: Point) -> str:
    angle = math.degrees(math.atan2(tip[1] - towards[1], tip[0] - towards[0]))
    turn = f"translate({tip[0]:g} {tip[1]:g}) rotate({angle:.0f})"
    return f'<path d="M0 0l-7 3v-6z" fill="{MUTED}" transform="{turn}"/>'
