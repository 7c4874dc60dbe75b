"""Lay out a structure on one page, folding away whatever doesn't fit."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from marram.model import ComponentRef, Gate, Network, Node, Standby, Study
from marram.model.graph import Graph, Vertex
from marram.report.charts import BLUE, MUTED
from marram.report.diagram import shapes
from marram.report.diagram.network import network_picture
from marram.report.diagram.shapes import Picture, block, safe
from marram.report.formats import share
from marram.units import format_duration
from marram.wording import counted, listed

WIDTH, TALLEST = 760.0, 1100.0
_MOST_BLOCKS = 130  # on a page
_MOST_BRANCHES = 8  # one above another
# Ever sparser ways to draw: the levels opened, the size in blocks of a part that is opened even
# below them, and the most members shown of one gate.
_ATTEMPTS = (
    *((levels, 6, 72) for levels in range(7, 0, -1)),
    *((1, 6, members) for members in (54, 40, 30, 22, 16)),
    (1, 0, 48),
)

Member = tuple[int, ...]  # one vertex, or copies made by `count` that are drawn as one


@dataclass
class Page:
    """One drawing, and what a caption must explain about it."""

    picture: Picture = field(init=False)
    folded: list[int] = field(default_factory=list)
    blocks: int = 0
    repeats: bool = False
    omits: bool = False


class _TooFull(Exception):
    """The page has more blocks than could be read."""


class Layout:
    """The drawings of one structure."""

    def __init__(self, study: Study, node: Node, marks: Mapping[str, float], drawn: Node | None):
        self._graph = Graph(study)
        self._vertices = self._graph.vertices
        self._components = list(study.components.items())
        self._marks = marks
        self.top = self._graph.add(node)
        below = self._graph.below([self._graph.add(drawn)]) if drawn else []
        self.seen = {number for number in below if self._vertices[number].group}
        self._details: dict[int, str] = {}
        self._inside: dict[int, tuple[int, float]] = {}
        order = self._graph.below([self.top])
        self._uses = dict.fromkeys(order, 0) | {self.top: 1}
        for number in reversed(order):
            for child in self._vertices[number].children:
                self._uses[child] = min(self._uses[child] + self._uses[number], 2)
        self._members = {number: self._grouped(number) for number in order}
        # The blocks that each vertex comes to, and roughly how strongly they are marked.
        self._size: dict[int, int] = {}
        self._heat: dict[int, float] = {}
        for number in order:
            members = self._members[number]
            self._size[number] = min(sum(self._size[m[0]] for m in members) or 1, _MOST_BLOCKS)
            heat = sum(self._heat[child] for child in self._vertices[number].children)
            own = 0.0 if members else marks.get(self._components[number][0], 0.0)
            self._heat[number] = min(heat + own, 1.0)

    def name(self, number: int) -> str:
        """Return what a folded vertex is called: its group's id, or else "Detail 3"."""
        if group := self._vertices[number].group:
            return group
        return self._details.setdefault(number, f"Detail {len(self._details) + 1}")

    def page(self, top: int) -> Page:
        """Draw as many levels under `top` as fit."""
        named = dict(self._details)
        for levels, small, most in _ATTEMPTS:
            self._page, self._details = Page(), dict(named)
            self._small, self._most = small, most
            try:
                picture = self._open(top, levels, WIDTH, titled=False)
            except _TooFull:
                continue
            if picture.height <= TALLEST and picture.width <= 1.25 * WIDTH:
                break
        self._page.picture = picture
        return self._page

    def _grouped(self, number: int) -> list[Member]:
        """Return a vertex's children, with a run of more than three copies as one."""
        vertex = self._vertices[number]
        runs: list[list[int]] = []
        last = None
        for child in vertex.children:
            plain = child < len(self._components) and not isinstance(vertex.node, Network)
            original = self._components[child][1].copy_of if plain else None
            if original is None or original != last:
                runs.append([])
            runs[-1].append(child)
            last = original
        return [m for run in runs for m in ([tuple(run)] if len(run) > 3 else zip(run))]

    def _draw(self, member: Member, levels: int, widest: float) -> Picture:
        number = member[0]
        wanted = levels > 0 or (self._size[number] <= self._small and levels > -4)
        wanted = wanted and number not in self.seen
        if wanted and self._vertices[number].children and widest > 2 * shapes.WIDEST_BLOCK:
            return self._open(number, levels, widest)
        return self._block(member)

    def _open(self, number: int, levels: int, widest: float, *, titled: bool = True) -> Picture:
        vertex = self._vertices[number]
        node, members = vertex.node, self._members[number]
        if isinstance(node, ComponentRef):
            return self._block((number,))
        name, rule = (vertex.group or "") if titled else "", _rule(node)
        room = widest - 12 * bool(name or rule)
        if isinstance(node, Network):
            picture = self._network(node, members, room)
        elif _is_series(node):
            shown, rest = self._chosen(self._flattened(members))
            inner = [self._draw(member, levels - 1, room - shapes.GAP) for member in shown]
            inner += [self._block((self._continuation(rest),))] if rest else []
            picture = shapes.in_series(inner, room)
        else:
            branches = self._drawn(members, levels, room - 2 * shapes.GAP)
            if len(branches) > _MOST_BRANCHES:
                picture = shapes.in_a_panel(branches, room)
            else:
                picture = shapes.in_parallel(branches)
            if len(branches) > _MOST_BRANCHES or len(branches) < len(vertex.children):
                rule = rule or f"any 1 of {len(vertex.children):,}"
        return shapes.framed(picture, name, rule, widest) if name or rule else picture

    def _flattened(self, members: Sequence[Member]) -> list[Member]:
        """Open the unnamed series within a series, so that they share its rows."""
        flat: list[Member] = []
        for member in members:
            vertex = self._vertices[member[0]]
            opens = _is_series(vertex.node) and not vertex.group
            flat += self._members[member[0]] if opens else [member]
        return flat

    def _chosen(self, members: list[Member]) -> tuple[list[Member], list[Member]]:
        """Part the members that there is room for, the most strongly marked, from the rest."""
        if len(members) <= self._most + 2:
            return members, []
        ranked = sorted(members, key=lambda member: -sum(self._heat[n] for n in member))
        shown = set(ranked[: self._most])
        distinct = dict.fromkeys(members)
        return [m for m in distinct if m in shown], [m for m in members if m not in shown]

    def _continuation(self, rest: list[Member]) -> int:
        """Make a vertex of the rest of a long series, so that it gets a page of its own."""
        number, children = len(self._vertices), tuple(n for member in rest for n in member)
        gate = Gate(len(children), tuple(self._vertices[n].node for n in children))
        self._vertices.append(Vertex(gate, children))
        self._members[number], self._uses[number] = rest, 1
        return number

    def _drawn(self, members: list[Member], levels: int, widest: float) -> list[Picture]:
        shown, _ = self._chosen(members)
        pictures = [self._draw(member, levels - 1, widest) for member in shown]
        if left_out := sum(map(len, members)) - sum(map(len, shown)):
            self._page.omits = True
            pictures.append(block(f"{left_out:,} more", stacked=True, colour=MUTED))
        return pictures

    def _network(self, network: Network, members: list[Member], widest: float) -> Picture:
        if len(members) <= 40 and len(network.links) <= 100:
            picture = network_picture(network, [self._block(member) for member in members])
            if picture.width <= 1.2 * WIDTH and picture.height <= TALLEST:
                return picture
            self._page.blocks -= len(members)
        panel = shapes.in_a_panel(self._drawn(members, -4, widest), widest - 12)
        rule = f"network of {counted(len(network.links), 'link')}, too many to draw"
        return shapes.framed(panel, "", rule, widest)

    def _block(self, member: Member) -> Picture:
        self._page.blocks += 1
        if self._page.blocks > _MOST_BLOCKS and self._small:
            raise _TooFull
        repeated = any(self._uses[number] > 1 for number in member)
        self._page.repeats |= repeated
        if self._vertices[member[0]].children:
            return self._folded(member[0], repeated)
        id, component = self._components[member[0]]
        mark = sum(self._marks.get(self._components[number][0], 0.0) for number in member)
        name, note = component.name or id, id if component.name else ""
        if len(member) > 1:
            id = component.copy_of or id
            name, note = component.name or id, f"× {len(member):,}"
        tip = name if name == id else f"{name} ({id})"
        return block(
            name,
            note,
            tip=f"{tip}: {share(mark)}" if mark else tip,
            attributes=f'data-component="{safe(id)}"',
            mark=mark,
            stacked=len(member) > 1,
            dashed=repeated,
        )

    def _folded(self, number: int, repeated: bool) -> Picture:
        if number not in self._inside:
            ids = [self._components[n][0] for n in self._graph.components_below(number)]
            self._inside[number] = len(ids), sum(self._marks.get(id, 0.0) for id in ids)
        count, mark = self._inside[number]
        self._page.folded.append(number)
        group = self._vertices[number].group
        return block(
            self.name(number),
            counted(count, "component"),
            attributes=f'data-group="{safe(group)}"' if group else "",
            mark=mark,
            stacked=True,
            dashed=repeated,
            colour=BLUE,
        )


def _is_series(node: Node) -> bool:
    return isinstance(node, Gate) and node.need == len(node.of)


def _rule(node: Gate | Standby | Network) -> str:
    """Say what the wiring alone doesn't show."""
    if isinstance(node, Standby):
        words = [f"standby: {node.need} of {len(node.of):,} on duty"]
        if by_phase := [f"{need} in {phase}" for phase, need in node.need_by_phase.items()]:
            words.append(listed(by_phase, most=2))
        words += ["switches back"] * node.switch_back
        if node.rotate_every:
            words.append(f"rotates every {format_duration(node.rotate_every)}")
        return "; ".join(words)
    if isinstance(node, Gate) and 1 < node.need < len(node.of):
        return f"any {node.need:,} of {len(node.of):,}"
    return ""
