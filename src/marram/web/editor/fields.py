"""A field for each kind of key, and the dialogs for values that don't fit on a line."""

from collections.abc import Callable, Iterable, Mapping
from contextlib import nullcontext
from dataclasses import replace
from typing import Any

from marram.errors import MarramError
from marram.files.editing import Bare
from marram.schema.merging import MACHINES
from marram.schema.paths import Path
from marram.schema.sections.distributions import ESTIMATED, FORMS, PRIOR_KEYS, WRITTEN_OUT
from marram.schema.sections.jobs import CAUSE
from marram.web.controls import Field, box, button, checklist, set_attributes, text
from marram.web.editor.form import Form
from marram.web.editor.inputs import Input, inputs
from marram.web.editor.layers import Layers, as_list, as_map
from marram.web.editor.wording import in_words, parts_in_words, range_from, spoken
from marram.web.folder import TABLE_ENDINGS
from marram.wording import counted

_MOST_OPTIONS = 300  # of a list; past that, the name is typed
_FAMILIES = {name: spoken(name).capitalize() for name in FORMS}
_FIXED = "Exactly this long every time, such as 12 h."


def grid(form: Form, base: Path, keys: Iterable[Input], *, inline: bool = False) -> None:
    """Draw labelled fields for keys of the map at `base`: if `inline`, in the grid around them."""
    with nullcontext() if inline else box("fields"):
        for key in keys:
            field(form, (*base, key.name), key)


def field(form: Form, path: Path, key: Input, *, row: str | None = None) -> Field:
    """Draw the field for the value at `path`; as a cell, if it is in a table's `row`."""
    editor = form.editor

    def commit(entered: Any) -> None:
        try:
            value = _entered(form.layers, path, key, entered)
        except MarramError as error:
            update()  # a field shows only what the study holds
            raise MarramError(f'"{entered}" wasn\'t entered.', str(error)) from error
        editor.put(path, value)

    def update() -> None:
        layers = form.layers
        value, own = layers.value(path), layers.is_own(path)
        set_attributes(element, **_shown(layers, path, key, value))
        if layers.prefix:
            set_attributes(element, changed=layers.differs(path))
        else:
            set_attributes(element, inherited=value is not None and not own)

    element = Field(
        key.label if row is None else f"{key.label} of {row}",
        commit=commit,
        help=key.help,
        placeholder=key.placeholder,
        cell=row is not None,
        key=repr(path),
    )
    if key.name == "name" and row is None:
        element.classes("long")
    if key.widget in _DIALOGS:
        title = key.label if row is None else f"{key.label} of {row}"
        element.offer_more(lambda: _open(form, path, key, title))
    form.watch(element, update)
    form.mark(element, path)
    return element


def _shown(layers: Layers, path: Path, key: Input, value: Any) -> dict[str, Any]:
    words = in_words(value)
    if key.widget == "flag":
        return {"kind": "flag", "value": words.lower() in ("true", "yes", "on")}
    if key.widget in ("choice", "name"):
        options = {"": key.placeholder, **key.options, **{n: n for n in among(layers, path, key)}}
        if len(options) > _MOST_OPTIONS:
            return {"kind": "text", "value": words}
        options.setdefault(words, words if isinstance(value, str) else "Its own")
        return {"kind": "choice", "value": words, "options": [list(o) for o in options.items()]}
    if key.widget == "names" and value == []:  # not the default that a blank stands for
        words = "None left"
    elif key.widget == "quantities":
        words = parts_in_words(value)
    elif key.widget == "causes" and value:
        words = counted(len(as_list(value)), "cause")
    typed = key.widget in ("distribution", "each") and not isinstance(value, dict | list)
    return {"kind": "text" if typed or key.widget not in _DIALOGS else "summary", "value": words}


def _entered(layers: Layers, path: Path, key: Input, entered: Any) -> Any:
    if key.widget == "flag":
        beneath = layers.after(layers.put(path, None) if layers.is_own(path) else layers.data)
        if not entered and beneath.value(path) is None:
            return None
        return Bare("true" if entered else "false")
    if key.widget == "range":
        return range_from(entered)
    return (entered if key.widget in ("words", "name") else Bare(entered)) or None


def among(layers: Layers, path: Path, key: Input) -> list[str]:
    """Return the names that a key may refer to."""
    if key.among == ("modes",):
        listed = as_list(layers.value((*path[:2], "components")))
        machines = [("components", str(name).split("#")[0]) for name in listed]
        modes = (
            layers.names(*at, "modes") for at in ([path[:2]] if path[0] in MACHINES else machines)
        )
        return list(dict.fromkeys(mode for some in modes for mode in some or ["failure"]))
    names = ((section, name) for section in key.among for name in layers.names(section))
    return [name for section, name in names if (section, name) != path[:2]]


def _open(form: Form, path: Path, key: Input, title: str) -> None:
    def draw(inner: Form, _: Any) -> None:
        text(key.help, "help", "p")
        _DIALOGS[key.widget](inner, path, key)
        inner.note(path)

    form.dialog(title, draw, side=False)


def _names(form: Form, path: Path, key: Input) -> None:
    chosen = [in_words(name) for name in as_list(form.layers.value(path))]
    names = [*among(form.layers, path, key), *key.options]
    if not names and not chosen:
        text(f"The study has no {key.among[0]} to choose from yet.", "notice")

    def changed(now: list[str]) -> None:
        form.editor.change(form.layers.put(path, now) if now else form.layers.remove(path))

    def offer_default(emptied: bool) -> None:
        if emptied:
            text("Whatever this listed has been deleted.")
            button(key.placeholder or "Leave it blank", lambda: changed([]))

    form.region(lambda: form.layers.value(path) == [], offer_default, "actions")
    titles = {**form.layers.titles(key.among[0]), **key.options}
    checklist(key.label, {name: titles.get(name, "") for name in names}, chosen, changed)


def _each(form: Form, path: Path, key: Input) -> None:
    names = among(form.layers, path, key)
    if key.among == ("components",):
        names = [in_words(name) for name in as_list(form.layers.value((*path[:2], "components")))]
    names = list(dict.fromkeys([*names, *form.layers.names(*path)]))

    def shared() -> str | None:
        value = form.layers.value(path)
        return value if isinstance(value, str) else None

    def draw(value: str | None) -> None:
        if not names:
            text(f"There are no {key.among[0]} to give it for yet.", "notice")
        elif value:
            text(f"It is {value} for all {key.among[0]}.")
            button("Give it for each", lambda: form.editor.put(path, dict.fromkeys(names, value)))
        else:
            grid(form, path, [Input(name, name, placeholder=key.placeholder) for name in names])

    form.region(shared, draw)


def _quantities(form: Form, path: Path, key: Input) -> None:
    what = key.among[0]

    def draw(shape: tuple[list[str], list[str]]) -> None:
        needed, parts = shape
        with box("fields"):
            for name in needed:
                field(
                    form,
                    (*path, name),
                    Input(name, name, "How many, or how much. Blank takes it out."),
                )
            if others := {name: name for name in parts if name not in needed}:
                Field(f"Add a {what[:-1]}", "", add, options={"": "", **others}, key=repr(path))
        if not parts:
            text(f"The study has no {what} yet. Add them under {what.capitalize()}.", "notice")

    def add(name: str) -> None:
        if name:
            form.editor.put((*path, name), Bare("1"))

    form.region(lambda: (form.layers.names(*path), among(form.layers, path, key)), draw)


def _causes(form: Form, path: Path, _: Input) -> None:
    def cause(index: int) -> None:
        with box("card"):
            grid(form, (*path, index), [Input("weight", f"Weight of cause {index + 1}")])
            _quantities(form, (*path, index, "parts"), *inputs(CAUSE, "parts"))
            button("Remove this cause", lambda: form.editor.put((*path, index), None), "danger")

    def draw(count: int) -> None:
        for index in range(count):
            cause(index)
        new = {"weight": Bare("1"), "parts": {}}
        button("Add a cause", lambda: form.editor.put((*path, count), new), symbol="add")

    form.region(lambda: len(as_list(form.layers.value(path))), draw)


def _record(form: Form, path: Path, key: Input) -> None:
    assert key.record
    grid(form, path, inputs(key.record))
    button("Clear", lambda: form.editor.change(form.layers.remove(path)), "danger")


def _records(form: Form, path: Path, key: Input) -> None:
    def places() -> list[Path]:
        value = form.layers.value(path)
        return (
            [path] if isinstance(value, dict) else [(*path, n) for n in range(len(as_list(value)))]
        )

    def entry(place: Path) -> None:
        assert key.record
        with box("card"):
            grid(form, place, inputs(key.record))
            button("Remove", lambda: form.editor.put(place, None), "danger")

    def add() -> None:
        form.editor.put(path, [*as_list(form.layers.value(path)), {}])

    def draw(found: list[Path]) -> None:
        for place in found:
            entry(place)
        button("Add another" if found else "Add one", add, symbol="add")

    form.region(places, draw)


def _distribution(form: Form, path: Path, key: Input) -> None:
    def family() -> str:
        value = as_map(form.layers.value(path))
        return "fit" if value.keys() & ESTIMATED else in_words(value.get("type")).lower()

    def choose(name: str) -> None:
        old = as_map(form.layers.value(path))
        kept = {k: v for k, v in old.items() if k in _parameters(name)}
        new = {"fit": ""} if name == "fit" else {"type": name, **kept}
        form.editor.change(form.layers.put(path, new) if name else form.layers.remove(path))

    def draw(name: str) -> None:
        options = {"": "A fixed time, or none", **_FAMILIES, "fit": "Fitted from records"}
        with box("fields"):
            Field("Distribution", name, choose, options={name: name, **options})
        if name == "fit":
            grid(form, path, _fit_inputs(form))
        elif name:
            grid(form, path, inputs(WRITTEN_OUT, *_parameters(name)))
        else:
            with box("fields"):
                field(form, path, replace(key, widget="value", label="Time", help=_FIXED))

    form.region(family, draw)


def _parameters(family: str) -> list[str]:
    # People know a mean sooner than a mu or a rate, so it comes first.
    forms = sorted(FORMS.get(family, [("values",)]), key=lambda names: "mean" not in names)
    return [*(name for names in forms for name in names), "threshold"]


def _fit_inputs(form: Form) -> list[Input]:
    draft = form.editor.draft
    files = {name: name for name in map(draft.reference_to, draft.folder.names(TABLE_ENDINGS))}
    fit, family, *others = inputs(
        WRITTEN_OUT, "fit", "type", "by", "group", "since", "until", "shape", "member", *PRIOR_KEYS
    )
    fit = replace(fit, help="A file in the folder.", widget="name", options=files, among=())
    others = [replace(each, widget="words", among=()) if each.among else each for each in others]
    return [fit, replace(family, options=_FAMILIES), *others]


_DIALOGS: Mapping[str, Callable[[Form, Path, Input], None]] = {
    "names": _names,
    "each": _each,
    "quantities": _quantities,
    "amounts": _quantities,
    "causes": _causes,
    "record": _record,
    "records": _records,
    "distribution": _distribution,
}
