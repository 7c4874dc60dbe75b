"""Block diagrams of a study's structures, as SVG."""

from collections.abc import Mapping
from functools import partial

from marram.model import Node, Study
from marram.report.charts import FONTS
from marram.report.diagram.layout import Layout, Page
from marram.report.diagram.shapes import terminal, wire
from marram.report.document import Drawing

__all__ = ["block_diagram", "block_diagrams"]

Marks = Mapping[str, float]


def block_diagram(study: Study, node: Node | None = None, *, marks: Marks | None = None) -> str:
    """Return one `<svg>` of `node`, by default the system; nothing if there is none.

    `marks` tints components by a share from 0 to 1. What doesn't fit on a page is folded.
    """
    drawings = block_diagrams(study, node, marks=marks, most=1)
    return drawings[0].svg() if drawings else ""


def block_diagrams(
    study: Study,
    node: Node | None = None,
    *,
    marks: Marks | None = None,
    title: str = "Block diagram",
    caption: str = "",
    most: int = 16,
    after_system: bool = False,
) -> list[Drawing]:
    """Return the drawing of `node`, then of each part folded in it, up to `most` in all.

    With `after_system`, the groups that the system's own drawings show are folded.
    """
    node = node or study.system
    if node is None:
        return []
    layout = Layout(study, node, marks or {}, study.system if after_system else None)
    queue, drawings = [layout.top], []
    for number in queue:
        page = layout.page(number)
        waiting = [n for n in dict.fromkeys(page.folded) if n not in queue and n not in layout.seen]
        room = most - len(queue)
        queue += waiting[:room]
        first = number == layout.top
        notes = [caption] * first + _notes(page, all_drawn=len(waiting) <= room)
        heading = title if first else f"{title}: {layout.name(number)}"
        drawings.append(Drawing(heading, partial(_svg, page), " ".join(notes).strip()))
    return drawings


def _notes(page: Page, *, all_drawn: bool) -> list[str]:
    notes = []
    if page.folded:
        fate = "is drawn separately" if all_drawn else "is folded away; not all of them are drawn"
        notes.append(f"A blue stack is a part of the structure that {fate}.")
    if page.repeats:
        notes.append("A dashed block appears more than once in the structure, but is one thing.")
    if page.omits:
        notes.append("A grey stack stands for members that there is no room to draw.")
    return notes


def _svg(page: Page) -> str:
    picture = page.picture
    width, height = picture.width + 36, picture.height + 10
    inlet, outlet = picture.inlet + 5, picture.outlet + 5
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" role="img" aria-label="Block diagram" '
        f'width="{width * 1.1:.0f}" height="{height * 1.1:.0f}" viewBox="0 0 {width:g} {height:g}" '
        f"font-family='{FONTS}'>"
        + wire(f"M4 {inlet:g}h14M{width - 4:g} {outlet:g}h-14")
        + terminal(4, inlet)
        + terminal(width - 4, outlet)
        + picture.at(18, 5)
        + "</svg>"
    )
