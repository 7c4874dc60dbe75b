"""Keep what a page shows in step with a draft: values, faults, and the parts that come and go."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from nicegui import ui

from marram.errors import Fault, MarramError
from marram.schema.maps import SPELLINGS
from marram.schema.merging import is_job
from marram.schema.paths import Path, value_at
from marram.schema.sections.jobs import is_bare
from marram.web.bench import Bench
from marram.web.controls import Dialog, box, set_attributes, text
from marram.web.draft import Draft
from marram.web.editor.layers import Layers, as_map
from marram.web.terms import in_page_terms


class Editor:
    """One page's view of a draft: of the study itself, or of one of its alternatives."""

    def __init__(self, bench: Bench, draft: Draft, alternative: str | None = None):
        self.bench, self.draft, self.alternative = bench, draft, alternative
        self.forms: list[Form] = []
        self.unreadable: MarramError | None = None
        self._layers = Layers({}, {})
        self._read: tuple[Any, ...] = ()
        self._shown: tuple[Any, ...] = ()

    @property
    def layers(self) -> Layers:
        """The draft as it is now. While its text isn't YAML, `unreadable` says why."""
        if self._read != (state := (self.draft.text, self.draft.tabled, self.alternative)):
            self._read, self.unreadable = state, None
            try:
                data = self.draft.data
            except MarramError as error:
                data, self.unreadable = {}, error
            if self.alternative not in as_map(data.get("alternatives")):
                self.alternative = None
            self._layers = Layers(data, self.draft.tabled, self.alternative)
        return self._layers

    def put(self, path: Path, value: Any) -> None:
        self.change(self.layers.put(path, value))

    def change(self, data: Mapping[str, Any]) -> None:
        try:
            if self.unreadable:
                raise self.unreadable
            self.draft.change(data)
        finally:
            self.refresh()

    def follow(self) -> None:
        """Show what the reader, or another tab, has done since the last look."""
        self.draft.checked()
        if self._shown != self._state():
            self.refresh()

    def refresh(self) -> None:
        self.draft.checked()
        self._shown = self._state()
        for form in list(self.forms):
            form.refresh()
        self.forms = [form for form in self.forms if not form.root.is_deleted]

    def _state(self) -> tuple[Any, ...]:
        return self.draft.state, self.draft.verdict, self.draft.unsaved


@dataclass(frozen=True)
class _Watch:
    element: ui.element
    update: Callable[[], Any]


@dataclass(frozen=True)
class _Marker:
    element: ui.element
    path: Path
    show: Callable[[str], Any]


class Form:
    """A page or a dialog. Each fault shows once in it, as near to its cause as it can."""

    def __init__(self, editor: Editor, root: ui.element):
        self.editor, self.root = editor, root
        self._watches: list[_Watch] = []
        self._markers: list[_Marker] = []
        editor.forms.append(self)

    @property
    def layers(self) -> Layers:
        return self.editor.layers

    def watch(self, element: ui.element, update: Callable[[], Any]) -> None:
        """Call `update` now, and after every change for as long as `element` is there."""
        self._watches.append(_Watch(element, update))
        update()

    def region(
        self, shape: Callable[[], Any], draw: Callable[[Any], Any], classes: str = "stack"
    ) -> ui.element:
        """Draw a part of the page from `shape()`, and again only when that changes."""
        element = box(classes)
        drawn: list[Any] = []

        def update() -> None:
            if drawn != [now := shape()]:
                drawn[:] = [now]
                with element.clear():
                    draw(now)

        self.watch(element, update)
        return element

    def mark(self, field: ui.element, path: Path) -> None:
        """Show at a field the faults at or below `path`."""
        self._markers.append(_Marker(field, path, lambda words: set_attributes(field, error=words)))

    def note(self, path: Path) -> None:
        """Show here the faults at or below `path` that no field shows."""
        note = text("", "error note")
        note.props["role"] = "alert"
        self._markers.append(_Marker(note, path, note.set_text))

    def dialog(self, title: str, draw: Callable[["Form", Dialog], Any], *, side: bool) -> None:
        """Open a dialog whose fields edit the study as they are filled in."""
        dialog = Dialog(title, side=side)
        form = Form(self.editor, dialog.body)
        with dialog.body:
            draw(form, dialog)
        dialog.offer("Done", lambda: None, "primary")
        form.refresh()

    def refresh(self) -> None:
        for watch in list(self._watches):
            if not watch.element.is_deleted:
                watch.update()
        self._watches = [watch for watch in self._watches if not watch.element.is_deleted]
        self._markers = [marker for marker in self._markers if not marker.element.is_deleted]
        found: dict[Path, list[str]] = {marker.path: [] for marker in self._markers}
        for fault in self.editor.draft.verdict.faults:
            if (path := self._nearest(fault, found)) is not None:
                found[path].append(in_page_terms(f"{fault.cause} {fault.remedy}".strip()))
        for marker in self._markers:
            marker.show("\n".join(dict.fromkeys(found[marker.path])))

    def _nearest(self, fault: Fault, shown: Mapping[Path, Any]) -> Path | None:
        path, prefix = fault.place.path, self.layers.prefix
        path = path[len(prefix) :] if path[: len(prefix)] == prefix else path
        path = tuple(SPELLINGS.get(key, key) if isinstance(key, str) else key for key in path)
        for depth in range(1, len(path) + 1):  # a job may be written as just its duration
            if is_job(path[:depth]) and is_bare(value_at(self.layers.document, path[:depth])):
                path = (*path[:depth], "takes", *path[depth:])
                break
        return next((path[:n] for n in range(len(path), 0, -1) if path[:n] in shown), None)
