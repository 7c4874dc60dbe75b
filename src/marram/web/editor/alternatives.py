"""Other plans to compare with the study's own, and the choices that the optimiser may make."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from marram.schema.merging import whole_part
from marram.schema.paths import Path
from marram.web.controls import ask_name, box, button, text
from marram.web.editor.entries import ask_to_rename, delete, require_free
from marram.web.editor.fields import field
from marram.web.editor.form import Form
from marram.web.editor.inputs import Input
from marram.web.editor.layers import Layers, as_map
from marram.web.editor.wording import in_words, spoken
from marram.web.layout import heading
from marram.web.paging import Pager

VARY: Path = ("optimize", "vary")
_MOST_CHANGES = 6
_HOW_TO_VARY = (
    "With no choices given, every interval and stocked part is searched. Otherwise only those that "
    "have choices vary: list them (4000 h, 8000 h, never) or give a range (0 to 4)."
)
_VARIED = {
    "tasks": Input("every", "Interval", "Such as 4000 h, 8000 h, never; or 1000 h to 9000 h."),
    "parts": Input("stock", "Stock", "Such as 0 to 4."),
    "crews": Input("size", "Size", "Such as 1 to 3."),
}


def changes_in(layers: Layers, changes: Any, path: Path = ()) -> Iterator[tuple[Path, Any]]:
    """Yield each value that changes shaped like an alternative set, and where."""
    for key, value in as_map(changes).items():
        here = (*path, key)
        is_new = len(here) == 2 and layers.value(here) is None
        if value and isinstance(value, Mapping) and whole_part((*here, "")) != here and not is_new:
            yield from changes_in(layers, value, here)
        else:
            yield here, value


def alternatives_view(form: Form, edit: Callable[[str], Any]) -> None:
    """List the alternatives. `edit` turns the forms to one of them."""
    editor = form.editor

    def add(name: str) -> None:
        require_free(form.layers, ("alternatives",), name)
        editor.put(("alternatives", name), {})
        edit(name)

    def ask() -> None:
        ask_name("New alternative", add, verb="Add", help="Such as: Two seals aboard.")

    def draw(alternatives: Mapping[str, Any]) -> None:
        if not alternatives:
            text("No alternatives yet.", "empty")
        for name, changes in alternatives.items():
            path = ("alternatives", name)
            with box("card", role="group", aria_label=name):
                with heading(name, tag="h2"):
                    button("Edit", partial(edit, name), symbol="edit", key=f"Edit {name}")
                    button("Rename", partial(ask_to_rename, editor, path), key=f"Rename {name}")
                    button("Delete", partial(delete, editor, path), "danger")
                _changes(form, name, changes)
                form.note(path)

    lead = "Other plans. A run compares each with the study's own, under the same luck."
    with heading("Alternatives", lead):
        button("Add an alternative", ask, symbol="add")
    form.region(lambda: as_map(form.layers.value(("alternatives",))), draw)


def _changes(form: Form, name: str, changes: Any) -> None:
    def take_back(path: Path) -> None:
        layers = form.layers
        form.editor.change(Layers(layers.data, layers.tabled, name).reset(path))

    if not changes:
        text("It changes nothing yet. Edit it, and change whatever should differ.", "help")
    found = list(changes_in(form.layers, changes))
    for path, value in found[:_MOST_CHANGES]:
        with box("node-head"):
            where = " / ".join([spoken(path[0]).capitalize(), *map(str, path[1:])])
            before = in_words(form.layers.value(path))
            text(where)
            if len(path) == 2 and isinstance(value, Mapping) and not before:
                text("added", "strong")
                text(in_words(value), "help grow")
            else:
                text("removed" if value is None else in_words(value), "strong")
                text(f"instead of {before}" if before and value is not None else "", "help")
            with box("tools"):
                button(f"Take back {where}", partial(take_back, path), "icon", symbol="close")
    if len(found) > _MOST_CHANGES:
        text(f"And {len(found) - _MOST_CHANGES:,} more, which are marked when you edit it.", "help")


def choices_form(form: Form) -> None:
    """Draw what the optimiser may vary."""
    pager = Pager(form.editor.refresh, size=12)

    def rows() -> list[Path]:
        layers = form.layers
        found = [(section, name) for section in _VARIED for name in layers.names(section)]
        found = [row for row in found if layers.value((*row, "at")) is None]
        return sorted(found, key=lambda row: row not in varied)

    def row(path: Path) -> None:
        section, name = map(str, path)
        key = _VARIED[section]
        with box("", "tr"):
            text(name, tag="th").props["scope"] = "row"
            text(key.label, "plain", "td")
            text(in_words(form.layers.value((*path, key.name))), "plain", "td")
            with box("", "td"):
                choices = replace(key, label="Choices", widget="range")
                field(form, (*VARY, *path, key.name), choices, row=name)

    def draw(shape: tuple[Sequence[Path], int, int]) -> None:
        paths, start, total = shape
        with box("sheet"), box("", "table"):
            with box("", "thead"), box("", "tr"):
                for title in ("Task, part or crew", "What varies", "Now"):
                    text(title, tag="th")
                text("Choices", "widest", "th")
            with box("", "tbody"):
                for path in paths:
                    row(path)
        pager.turner(start, total)

    varied = {(section, name) for section in _VARIED for name in form.layers.names(*VARY, section)}
    with box("heading"):
        text(_HOW_TO_VARY, "help")
        pager.finder()
    form.region(lambda: pager.shown(rows(), lambda path: str(path[1])), draw)
    form.note(("optimize",))
