"""The pieces of a block diagram, and the ways of wiring them together. Lengths are pixels."""

import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from html import escape
from itertools import pairwise

from marram.report.charts import BLUE, GREY, INK, MUTED
from marram.report.formats import printable

GAP = 14.0
WIDEST_BLOCK = 128.0
_TEXT, _SMALL = 10.5, 9.0  # font sizes
_LINE = 12.0


@dataclass(frozen=True)
class Picture:
    """SVG in a box, and the heights at which the wire enters its left and leaves its right."""

    svg: str
    width: float
    height: float
    inlet: float
    outlet: float

    def at(self, x: float, y: float) -> str:
        return f'<g transform="translate({x:g} {y:g})">{self.svg}</g>'


def safe(text: str) -> str:
    """Return `text` as it may stand in an element or an attribute."""
    return escape(printable(text))


def wire(path: str) -> str:
    return f'<path d="{path}" fill="none" stroke="{MUTED}" stroke-width="1.1"/>'


def terminal(x: float, y: float) -> str:
    return f'<circle cx="{x:g}" cy="{y:g}" r="3" fill="{MUTED}"/>'


def block(
    name: str,
    note: str = "",
    *,
    tip: str = "",
    attributes: str = "",
    mark: float = 0.0,
    stacked: bool = False,
    dashed: bool = False,
    colour: str = INK,
) -> Picture:
    """Return a box with a name in it and a note under that, tinted by `mark`, from 0 to 1."""
    room = WIDEST_BLOCK - 12
    lines = [(line, _TEXT, colour if mark < 0.2 else INK) for line in _wrapped(name, room)]
    lines += [(_fitted(note, room, _SMALL), _SMALL, MUTED if mark < 0.2 else INK)] if note else []
    width = float(round(max([52.0, *(_width(text, size) for text, size, _ in lines)]) + 12))
    height = max(len(lines), 2) * _LINE + 8
    edge = f'stroke="{colour}" stroke-width="0.9"' + ' stroke-dasharray="4 2"' * dashed
    box = f'<rect width="{width:g}" height="{height:g}" rx="3" fill="{_tint(mark)}" {edge}'
    svg = f'{box} x="3" y="-3"/>' * stacked + f"{box}/>"
    first = height / 2 - (len(lines) - 1) * _LINE / 2 + 3.6
    for row, (text, size, ink) in enumerate(lines):
        svg += _text(text, width / 2, first + row * _LINE, size, ink, 'text-anchor="middle"')
    svg = f"<g {attributes}><title>{safe(tip or name)}</title>{svg}</g>"
    return Picture(svg, width, height, height / 2, height / 2)


def in_series(pictures: Sequence[Picture], widest: float) -> Picture:
    """Join pictures end to end. A full row runs on to the next, as a line of text does."""
    whole = sum(picture.width + GAP for picture in pictures) - GAP
    if whole <= widest or len(pictures) == 1:
        return _row(pictures)
    rows = [_row(row) for row in _filled(pictures, widest - GAP)]
    width = max(row.width for row in rows) + GAP
    svg, top, side = "", 0.0, GAP / 2
    for row, after in pairwise(rows):
        below = top + row.height + 2 * 11
        svg += row.at(side, top) + wire(
            f"M{side + row.width:g} {top + row.outlet:g}h{side:g}V{below - 11:g}H0"
            f"V{below + after.inlet:g}h{side:g}"
        )
        top = below
    last = rows[-1]
    ends = f"M0 {rows[0].inlet:g}h{side:g}M{side + last.width:g} {top + last.outlet:g}H{width:g}"
    svg += last.at(side, top) + wire(ends)
    return Picture(svg, width, top + last.height, rows[0].inlet, top + last.outlet)


def in_parallel(pictures: Sequence[Picture]) -> Picture:
    """Set pictures one above another, between two bus bars."""
    if len(pictures) == 1:
        return pictures[0]
    width = max(picture.width for picture in pictures) + 2 * GAP
    svg, top, inlets, outlets = "", 0.0, [], []
    for picture in pictures:
        left = (width - picture.width) / 2
        inlets.append(top + picture.inlet)
        outlets.append(top + picture.outlet)
        leads = f"M4 {inlets[-1]:g}H{left:g}M{width - left:g} {outlets[-1]:g}H{width - 4:g}"
        svg += wire(leads) + picture.at(left, top)
        top += picture.height + 8
    inlet, outlet = (inlets[0] + inlets[-1]) / 2, (outlets[0] + outlets[-1]) / 2
    svg += wire(
        f"M4 {inlets[0]:g}V{inlets[-1]:g}M0 {inlet:g}h4"
        f"M{width - 4:g} {outlets[0]:g}V{outlets[-1]:g}M{width:g} {outlet:g}h-4"
    )
    return Picture(svg, width, top - 8, inlet, outlet)


def in_a_panel(pictures: Sequence[Picture], widest: float) -> Picture:
    """Set out, unwired in one box, members that are too many to stand one above another."""
    svg, top, width = "", 8.0, 0.0
    for row in _filled(pictures, widest - 16):
        left, tallest = 8.0, max(picture.height for picture in row)
        for picture in row:
            svg += picture.at(left, top + (tallest - picture.height) / 2)
            left += picture.width + GAP
        width, top = max(width, left - GAP + 8), top + tallest + 8
    box = f'<rect width="{width:g}" height="{top:g}" fill="none" stroke="{MUTED}"/>'
    return Picture(box + svg, width, top, top / 2, top / 2)


def framed(picture: Picture, name: str, rule: str, widest: float) -> Picture:
    """Put a group's name and its rule, such as "2 of 3", over a picture and a frame round it."""
    room = min(max(picture.width, 1.4 * WIDEST_BLOCK), widest - 12)
    lines = [(_fitted(name, room, _SMALL), MUTED)] if name else []
    lines += [(line, BLUE) for line in _wrapped(rule, room, _SMALL) if line]
    width = float(round(max([picture.width, *(_width(text, _SMALL) for text, _ in lines)]) + 12))
    left, top = (width - picture.width) / 2, 8 + 11 * len(lines)
    height, inlet, outlet = top + picture.height + 6, top + picture.inlet, top + picture.outlet
    svg = (
        f'<rect width="{width:g}" height="{height:g}" rx="4" fill="{BLUE}" fill-opacity="0.04" '
        f'stroke="{GREY}" stroke-width="0.5"><title>{safe(f"{name} {rule}".strip())}</title></rect>'
    )
    for row, (text, colour) in enumerate(lines):
        svg += _text(text, 6, 12 + 11 * row, _SMALL, colour)
    svg += wire(f"M0 {inlet:g}H{left:g}M{width - left:g} {outlet:g}H{width:g}")
    return Picture(svg + picture.at(left, top), width, height, inlet, outlet)


def _row(pictures: Sequence[Picture]) -> Picture:
    """Join pictures so that the wire runs straight from each to the next."""
    tops, level = [], 0.0
    for picture in pictures:
        tops.append(level - picture.inlet)
        level += picture.outlet - picture.inlet
    rise = -min(tops)
    svg, left, height = "", 0.0, 0.0
    for top, picture in zip(tops, pictures, strict=True):
        if left:
            svg += wire(f"M{left - GAP:g} {top + rise + picture.inlet:g}h{GAP:g}")
        svg += picture.at(left, top + rise)
        left, height = left + picture.width + GAP, max(height, top + rise + picture.height)
    return Picture(svg, left - GAP, height, rise, rise + level)


def _filled(pictures: Iterable[Picture], widest: float) -> list[list[Picture]]:
    rows: list[list[Picture]] = []
    used = 0.0
    for picture in pictures:
        if not rows or used + picture.width > widest:
            rows.append([])
            used = 0.0
        rows[-1].append(picture)
        used += picture.width + GAP
    return rows


def _tint(mark: float) -> str:
    strength = min(max(mark, 0.0), 1.0) ** 0.7
    return "#" + "".join(f"{round(255 - (255 - full) * strength):02x}" for full in (240, 140, 50))


def _text(text: str, x: float, y: float, size: float, colour: str, more: str = "") -> str:
    style = f'font-size="{size:g}" fill="{colour}" {more}'
    return f'<text x="{x:g}" y="{y:g}" {style}>{safe(text)}</text>'


def _width(text: str, size: float) -> float:
    """Guess, on the generous side: the reader's browser chooses the font."""

    def ems(letter: str) -> float:
        if letter in "mwMW@%…" or unicodedata.east_asian_width(letter) in "WF":
            return 1.0 if letter > "z" else 0.9
        if letter in " .,:;'|!iljtfrI()[]/-":
            return 0.33
        return 0.72 if letter.isupper() else 0.58

    return size * sum(map(ems, text))


def _fitted(text: str, room: float, size: float) -> str:
    """Shorten text to fit, keeping its end: that is where "No. 1" and "No. 2" differ."""
    line = " ".join(printable(text).split())
    if len(line) < 200 and _width(line, size) <= room:
        return line
    head, tail = line[: min(len(line) - 4, 200)], line[-4:]
    while head and _width(f"{head}…{tail}", size) > room:
        head = head[:-1]
    return f"{head}…{tail}"


def _wrapped(text: str, room: float, size: float = _TEXT) -> list[str]:
    """Break text into at most three lines, between words where it can."""
    lines: list[str] = []
    rest = " ".join(printable(text).split())
    while len(lines) < 2 and _width(rest[:200], size) > room:
        most = next(n for n in range(1, 201) if _width(rest[: n + 1], size) > room)
        cut = max(rest.rfind(" ", 0, most + 1), *(rest.rfind(s, 0, most) + 1 for s in "_-/"))
        cut = cut if cut > most // 3 else most
        lines.append(rest[:cut].strip())
        rest = rest[cut:].strip()
    return [*lines, _fitted(rest, room, size)]
