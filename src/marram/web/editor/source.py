"""The study as its own text."""

from typing import Any

from nicegui import ui

from marram.web.controls import box, button, fault_list, text
from marram.web.editor.form import Form
from marram.web.layout import heading

_LONGEST = 900_000  # characters; the browser can't send more in one message


def source_view(form: Form, line: str = "") -> None:
    draft = form.editor.draft
    heading("YAML", "The same study as it is saved. Esc and then Tab leaves the text.")
    if len(draft.text) > _LONGEST:
        text("This study is too long to edit here. Open its file in a text editor.", "notice")
        return
    typed: list[str] = []

    def retype(event: Any) -> None:
        if event.value != draft.text:
            draft.retype(event.value, same_step=typed == [draft.text])
            typed[:] = [event.value]

    def problems(faults: Any) -> None:
        def offer(fault: Any) -> None:
            if fault.place.line and fault.place.file in (None, draft.name):
                button("Show", lambda: code.reveal_line(fault.place.line), "link")

        if faults:
            fault_list(faults, offer)

    with box("source"):
        code = ui.codemirror(draft.text, on_change=retype, language="YAML", indent="  ")
        code.set_line_wrapping(True).set_theme("githubLight")
        form.watch(code, lambda: code.set_value(draft.text))
        form.region(lambda: draft.verdict.faults, problems)
    if line.isdecimal():
        ui.timer(0.1, lambda: code.reveal_line(int(line)), once=True)
