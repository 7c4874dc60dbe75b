"""The bar above a study: its state, undo, and saving."""

from collections.abc import Callable
from typing import Any

from nicegui import ui

from marram.errors import Fault
from marram.report.formats import printable
from marram.web.controls import Dialog, box, button, fault_list, set_attributes, text
from marram.web.draft import ChangedOutside
from marram.web.editor.form import Form
from marram.web.editor.wording import in_words
from marram.web.layout import address
from marram.web.terms import in_page_terms
from marram.wording import counted


class SaveBar:
    """`offer_to_show(fault, first)` draws a button that calls `first` and goes to the fault."""

    def __init__(self, form: Form, offer_to_show: Callable[[Fault, Callable[[], Any]], Any]):
        self.editor, self.draft = form.editor, form.editor.draft
        self._offer_to_show = offer_to_show
        with box("savebar") as bar:
            with box("grow"):
                self._title = text("", "strong")
                text(self.draft.name, "help")
            self._problems = button("Problems", self._list_problems, "danger", symbol="error")
            self._doubts = button("Warnings", self._list_doubts, "doubt", symbol="warning")
            self._state = text("", "state")
            self._state.props["role"] = "status"
            self._undo = button("Undo", self._doing(self.draft.undo), "icon", symbol="undo")
            self._redo = button("Redo", self._doing(self.draft.redo), "icon", symbol="redo")
            self._discard = button("Discard", self._doing(self.draft.load))
            button("Save", self._save, "primary save")
        self._outside = False
        form.watch(bar, self._update)
        ui.timer(1.0, self._look_outside, immediate=False)

    def _doing(self, action: Callable[[], Any]) -> Callable[[], None]:
        def act() -> None:
            action()
            self._outside = self.draft.changed_outside()
            self.editor.refresh()

        return act

    def _update(self) -> None:
        draft = self.draft
        self._title.set_text(printable(in_words(self.editor.layers.value(("name",)))))
        state = "Unsaved edits" if draft.unsaved else "Saved"
        self._state.set_text("Changed outside" if self._outside else state)
        set_attributes(self._state, data_unsaved=draft.unsaved or self._outside)
        set_attributes(self._undo, disabled=not draft.can_undo)
        set_attributes(self._redo, disabled=not draft.can_redo)
        set_attributes(self._discard, disabled=not draft.unsaved)
        for element, found, one in (
            (self._problems, draft.verdict.faults, "problem"),
            (self._doubts, draft.verdict.warnings, "warning"),
        ):
            set_attributes(element, hidden=not found)
            label: Any = element.default_slot.children[-1]
            label.set_text(counted(len(found), one))

    def _look_outside(self) -> None:
        """Follow the file while there is nothing to lose by that, and else say that it changed."""
        outside = self.draft.follow_file()
        if outside != self._outside:
            self._outside = outside
            self.editor.refresh()

    def _list_problems(self) -> None:
        dialog = Dialog("Problems")
        with dialog.body:
            faults = self.draft.verdict.faults
            fault_list(faults, lambda fault: self._offer_to_show(fault, dialog.close))

    def _list_doubts(self) -> None:
        with Dialog("Worth checking").body:
            for warning in self.draft.verdict.warnings:
                text(in_page_terms(warning), "notice", "p")

    def _save(self) -> None:
        try:
            self._doing(self.draft.save)()
        except ChangedOutside as error:
            self._ask_which(error.faults[0].cause)

    def _ask_which(self, cause: str) -> None:
        def keep_both() -> None:
            ui.navigate.to(address("/study", file=self.draft.save_copy()))

        dialog = Dialog("The file has changed")
        with dialog.body:
            text(f"{cause} Saving over it would lose that change.", tag="p")
        dialog.offer("Save over it", self._doing(lambda: self.draft.save(overwrite=True)), "danger")
        dialog.offer("Take the file's version", self._doing(self.draft.load))
        dialog.offer("Save mine as a copy", keep_both, "primary")
