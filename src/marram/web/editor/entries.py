"""Add, copy, rename and delete a study's entries, and the panel that shows all of one."""

from collections.abc import Callable, Mapping
from typing import Any

from marram.errors import MarramError
from marram.schema.paths import Path, value_at, with_value
from marram.schema.references import renamed
from marram.schema.sections.components import COMPONENT, MODE_KEYS
from marram.schema.sections.jobs import JOB, JOB_KEYS, REPAIR_KEYS
from marram.schema.sections.plan import entry_record
from marram.schema.sections.tasks import TASK
from marram.web.controls import Dialog, ask_name, box, button, text
from marram.web.editor.fields import grid
from marram.web.editor.form import Editor, Form
from marram.web.editor.inputs import Input, inputs
from marram.web.editor.layers import Layers, as_map
from marram.web.editor.modes import add_mode, failure_of, mode_in_words, mode_paths
from marram.web.editor.wording import in_words

# Sections whose entries are named in the same places, so that one name can't serve for two.
_RIVALS = ("components", "templates", "groups")


def noun(section: str) -> str:
    """Return what one entry of a section is called."""
    return "common cause" if section == "shocks" else section.removesuffix("s")


def entry_inputs(section: str) -> tuple[Input, ...]:
    """Return the fields of a section's entries, less those of a mode or a job."""
    record = entry_record(section)
    return inputs(record, but={COMPONENT: MODE_KEYS, TASK: JOB_KEYS}.get(record, ()))


def require_free(layers: Layers, parent: Path, name: str) -> None:
    """Refuse a name that the map at `parent` can't take."""
    places = [(rival,) for rival in _RIVALS] if parent[-1] in _RIVALS else [parent]
    if any(name in layers.names(*place) for place in places):
        raise MarramError(f'There is already a "{name}".', "Choose another name.")


def ask_to_add(
    editor: Editor, section: str, then: Callable[[str], Any], value: Any = None, name: str = ""
) -> None:
    """Ask for a name, and add an entry: `value`, or else an empty one."""

    def add(name: str) -> None:
        require_free(editor.layers, (section,), name)
        editor.put((section, name), {} if value is None else value)
        then(name)

    help = "A short name or a code, such as pump_1 or 601.010."
    ask_name(f"New {noun(section)}", add, verb="Add", value=name, help=help)


def ask_to_rename(editor: Editor, path: Path, then: Callable[[str], Any] = lambda _: None) -> None:
    """Ask for an entry's new name, and change it wherever the study uses it."""
    old = str(path[-1])

    def rename(name: str) -> None:
        if name != old:
            require_free(editor.layers, path[:-1], name)
            _require_renamable(editor.layers, path)
            editor.change(_with_name(editor.layers, path, name))
        then(name)

    ask_name(f"Rename {old}", rename, verb="Rename", value=old)


def delete(editor: Editor, path: Path) -> None:
    """Delete an entry. In the study itself, it also goes from the lists that name it."""
    layers = editor.layers
    if not layers.prefix:
        layers = layers.after(_with_name(layers, path, None))
    editor.change(layers.remove(path))


def _require_renamable(layers: Layers, path: Path) -> None:
    old, section = str(path[-1]), str(path[-2])
    if renamed(layers.tabled, section, old, f"{old} ") != layers.tabled:
        cause = f"\"{old}\" is named in the study's tables, which the workbench doesn't change."
        raise MarramError(cause, "Rename it there and on the YAML page.")
    if layers.after(layers.reset(path)).value(path) is not None:
        raise MarramError(f'"{old}" comes from what this is like.', "Rename it there.")


def _with_name(layers: Layers, path: Path, name: str | None) -> Mapping[str, Any]:
    old = str(path[-1])
    if len(path) == 2:
        return renamed(layers.data, str(path[0]), old, name)
    sharers = [
        other
        for other in mode_paths(layers)
        if other[2:] == path[2:] and layers.after(layers.reset(other)).value(other) is None
    ]
    if sharers == [path]:
        return renamed(layers.data, "modes", old, name)
    # Another machine has a mode of this name, so what names it may mean that one.
    modes = as_map(value_at(layers.data, path[:-1]))
    if old not in modes:
        return layers.data
    pairs = ((name if key == old else key, mode) for key, mode in modes.items())
    return with_value(layers.data, path[:-1], {key: mode for key, mode in pairs if key})


def open_entry(form: Form, path: Path) -> None:
    """Open the panel with every key of an entry or of a failure mode."""
    section, name = str(path[0]), str(path[1])

    def draw(panel: Form, dialog: Dialog) -> None:
        panel.note(path)
        if len(path) > 2:
            failure_of(panel, path)
        else:
            grid(panel, path, entry_inputs(section))
        if len(path) == 2 and section in ("components", "templates"):
            _modes(panel, path)
        elif section == "tasks":
            text("The work", tag="h3")
            grid(panel, path, inputs(JOB, but=["renews", *REPAIR_KEYS]))
        _housekeeping(form, dialog, path)

    title = f"{noun(section).capitalize()} {name}" if len(path) == 2 else f"{name}: {path[3]}"
    named = in_words(form.layers.value((section, name, "name")))
    form.dialog(f"{title} ({named})" if named else title, draw, side=True)


def _modes(panel: Form, machine: Path) -> None:
    def draw(names: list[str]) -> None:
        with box("heading"):
            text("Failure modes" if names else "How it fails", tag="h3")
            button("Add a failure mode", lambda: ask_for_mode(panel, machine), symbol="add")
        if not names:
            failure_of(panel, machine)
        for name in names:
            line((*machine, "modes", name))

    def line(mode: Path) -> None:
        with box("entry-line"):
            button(str(mode[-1]), lambda: open_entry(panel, mode), "link")
            words = text("", "help")
            panel.watch(words, lambda: words.set_text(mode_in_words(panel.layers, mode)))
            panel.note(mode)

    panel.region(lambda: panel.layers.names(*machine, "modes"), draw)


def ask_for_mode(form: Form, machine: Path) -> None:
    def add(name: str) -> None:
        require_free(form.layers, (*machine, "modes"), name)
        form.editor.change(add_mode(form.layers, machine, name))
        open_entry(form, (*machine, "modes", name))

    ask_name(f"New failure mode of {machine[1]}", add, verb="Add", help="Such as seal_leak.")


def _housekeeping(form: Form, dialog: Dialog, path: Path) -> None:
    editor, section = form.editor, str(path[0])

    def copy() -> None:
        entry = {
            k: v for k, v in as_map(value_at(form.layers.document, path)).items() if k != "name"
        }

        def reopen(name: str) -> None:
            open_entry(form, (section, name))

        ask_to_add(editor, section, reopen, entry, f"{path[1]} copy")

    dialog.offer("Delete", lambda: delete(editor, path), "danger")
    if not editor.alternative:
        dialog.offer("Rename", lambda: ask_to_rename(editor, path))
    if len(path) == 2:
        dialog.offer("Copy", copy)
