"""Give a fitted life to a component of a study."""

from collections.abc import Mapping
from typing import Any

from nicegui import ui

from marram.errors import MarramError
from marram.files.editing import read_data
from marram.web.bench import Bench
from marram.web.controls import Dialog, Field, box, text
from marram.web.draft import Draft
from marram.web.editor.entries import require_free
from marram.web.editor.layers import Layers
from marram.web.editor.modes import add_mode, modes_of, with_life
from marram.web.layout import address

_MACHINES = ("components", "templates")


class _Target:
    """One of the names that there are, or a new one."""

    def __init__(
        self, what: str, names: Mapping[str, str], first: str, changed: Any = lambda _: None
    ):
        def choose(name: str) -> None:
            self._typed.set_visibility(not name)
            changed(name)

        self.what = what
        options = {"": f"A new {what}"} | {n: f"{n} {title}".strip() for n, title in names.items()}
        with box("fields"):
            self._chosen = Field(what.capitalize(), first, choose, options=options)
            self._typed = Field(f"Name of the new {what}")
        self._typed.set_visibility(not first)

    @property
    def existing(self) -> str:
        return str(self._chosen.value)

    @property
    def name(self) -> str:
        if not (name := self.existing or self._typed.value):
            raise MarramError(f"Type a name for the new {self.what}.")
        return str(name)


def ask_where_to_send(bench: Bench, file: str, line: str, link: Mapping[str, Any]) -> None:
    """Ask for a study, component and mode. `line` has the life's figures, and `link` its fit."""
    dialog = Dialog("Use this life")
    asked: dict[str, _Target] = {}

    def layers_of(name: str) -> Layers:
        return _layers(bench.draft(name)) if name else Layers({}, {})

    def study_chosen(name: str) -> None:
        asked.pop("machine", None)
        machines.clear()
        layers = layers_of(name)
        names = layers.titles("components") | layers.titles("templates")
        with machines:
            asked["machine"] = _Target("component", names, "", lambda n: machine_chosen(layers, n))
        machine_chosen(layers, asked["machine"].existing)

    def machine_chosen(layers: Layers, name: str) -> None:
        asked.pop("mode", None)
        with modes.clear():
            if name:
                names = dict.fromkeys(modes_of(layers, _path(layers, name)), "")
                asked["mode"] = _Target("failure mode", names, next(iter(names)))

    def send() -> None:
        if "machine" not in asked:
            raise MarramError("That study can't be read.", "Choose another.")
        title, name = study.name, asked["machine"].name
        mode = asked["mode"].name if "mode" in asked else None
        draft = bench.draft(study.existing or bench.new_study(title))
        layers = _layers(draft)
        machine = _path(layers, name)
        if mode is None:
            require_free(layers, machine[:1], name)
        elif not asked["mode"].existing:
            require_free(layers, (*machine, "modes"), mode)
            layers = layers.after(add_mode(layers, machine, mode))
        where = modes_of(layers, machine)[mode] if mode else machine
        life = read_data(line)["life"]
        life = {"fit": draft.reference_to(file), **link} if linked.value else life
        draft.change(with_life(layers, where, life))
        ui.navigate.to(address("/study", file=draft.name, view="modes"))

    with dialog.body:
        studies = dict.fromkeys(bench.folder.studies(), "")
        opened = [name for name in bench.drafts if name in studies]
        study = _Target("study", studies, opened[-1] if opened else "", study_chosen)
        machines, modes = box("stack"), box("stack")
        help = (
            "The study fits it afresh whenever the records change. Otherwise it gets the figures."
        )
        linked = Field("Keep it linked to the records", True, help=help)
        text("It replaces the mode's present life. The study is then open with this edit.", "help")
    dialog.offer("Send", send, "primary")
    study_chosen(study.existing)


def _layers(draft: Draft) -> Layers:
    draft.read_tables(draft.text)
    return Layers(draft.data, draft.tabled)


def _path(layers: Layers, name: str) -> tuple[str, str]:
    is_template = name in layers.names("templates") and name not in layers.names("components")
    return _MACHINES[is_template], name
