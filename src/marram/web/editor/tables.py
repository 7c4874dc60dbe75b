"""A study's sections as tables, a row an entry."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from marram.report.formats import printable
from marram.schema.paths import Path
from marram.schema.sections.components import COMPONENT, MODE, MODE_KEYS
from marram.schema.sections.jobs import JOB
from marram.schema.sections.operation import PHASE
from marram.schema.sections.resources import CREW
from marram.schema.sections.tasks import TASK
from marram.web.controls import Dialog, Field, box, button, text
from marram.web.editor.entries import ask_for_mode, ask_to_add, entry_inputs, noun, open_entry
from marram.web.editor.fields import field, grid
from marram.web.editor.form import Form
from marram.web.editor.inputs import Input, inputs
from marram.web.editor.layers import Layers, as_list
from marram.web.editor.modes import ONLY_MODE, USUAL, mode_paths
from marram.web.editor.wording import in_words
from marram.web.layout import heading
from marram.web.paging import Pager

Column = tuple[Path, Input]  # where the key stands within an entry

_COLUMNS = {  # where they aren't all of an entry's fields
    "templates": inputs(COMPONENT, but=["count", *MODE_KEYS]),
    "crews": inputs(CREW, but=["on_call", "interrupts", "visit_cost"]),
    "phases": inputs(PHASE, but=["last_done", "tow"]),
    "tasks": inputs(TASK, "do", "components", "every", "clock", "takes", "when"),
}
_HEADINGS = {
    "components": ("Components", "The machines and items. Open one to say how it fails."),
    "templates": ("Templates", "Kinds of machine. A component that is like one takes its values."),
    "tasks": ("Tasks", "The plan: inspections, tests and overhauls. Open one for all its keys."),
    "parts": ("Parts", "Spares, and how they are stocked."),
    "crews": (
        "Crews",
        "Who does the work. A job waits until enough of its crew are free. Open one for more.",
    ),
    "phases": (
        "Phases",
        "Stages of the voyage, such as port, manoeuvring and sea. Open one for more.",
    ),
    "shocks": ("Common causes", "Events that fail several components at once."),
    "functions": ("Functions", "Things to watch that stop nothing, such as full speed."),
}
_ITALICS = (
    "A value in italics comes from a template or from one of the study's tables. What you type "
    "over it is kept in the study; clear that to have the first value back."
)
_WIDE = {"life", "components", "clock", "lasts"}


def section_table(
    form: Form, section: str, tag: str = "h1", then: Callable[[str], object] | None = None
) -> None:
    """Draw a section's heading and table. `then` is told of each entry that is added."""
    one = noun(section)
    pager = Pager(form.editor.refresh)

    def added(name: str) -> None:
        pager.wanted, pager.page = "", len(form.layers.names(section))
        form.editor.refresh()
        if then:
            then(name)
        elif section in ("components", "templates", "tasks"):
            open_entry(form, (section, name))

    with heading(*_HEADINGS[section], tag=tag):
        if tag == "h1":
            pager.finder()
        button(f"Add a {one}", lambda: ask_to_add(form.editor, section, added), symbol="add")

    def rows() -> list[Path]:
        return [(section, name) for name in form.layers.names(section)]

    columns = [((), key) for key in _COLUMNS.get(section) or entry_inputs(section)]
    _table(form, pager, one.capitalize(), rows, columns, f"No {one}s yet.")


def modes_table(form: Form) -> None:
    pager = Pager(form.editor.refresh)
    lead = "A mode that components take unchanged from a template is listed once, under that."
    with heading("Failure modes", lead):
        pager.finder()
        button("Add a failure mode", lambda: _choose_machine(form), symbol="add")
    columns: list[Column] = [((), key) for key in USUAL]
    takes, parts, crew = inputs(JOB, "takes", "parts", "crew")
    columns += [(("repair",), key) for key in (replace(takes, label="Repair takes"), parts, crew)]
    _table(form, pager, "Mode", lambda: mode_paths(form.layers), columns, "Add a component first.")


def _choose_machine(form: Form) -> None:
    homes = {name: home for home in ("templates", "components") for name in form.layers.names(home)}
    dialog = Dialog("New failure mode")
    with dialog.body:
        if not homes:
            text("Add a component first.", "notice")
            return
        machine = Field("Of", next(iter(homes)), options={name: name for name in homes})
    dialog.offer(
        "Next", lambda: ask_for_mode(form, (homes[machine.value], machine.value)), "primary"
    )


def _table(
    form: Form,
    pager: Pager,
    first: str,
    rows: Callable[[], list[Path]],
    columns: Sequence[Column],
    empty: str,
) -> None:
    def words(path: Path) -> str:
        return " ".join([*map(str, path[1::2]), in_words(form.layers.value((*path[:2], "name")))])

    def draw(shape: tuple[Sequence[Path], int, int]) -> None:
        paths, start, total = shape
        if not paths:
            text("Nothing has that name." if pager.wanted else empty, "empty")
            return
        with box("sheet"), box("", "table"):
            with box("", "thead"), box("", "tr"):
                text(first, tag="th")
                for _, key in columns:
                    width = "wide" if key.name in _WIDE else key.widget
                    text(key.label, width, "th").props["title"] = key.help
            with box("", "tbody"):
                for path in paths:
                    _row(form, path, columns, is_mode=first == "Mode")
        pager.turner(start, total)
        if form.layers.tabled or form.layers.names("templates"):
            text(_ITALICS, "help")

    form.region(lambda: pager.shown(rows(), words), draw)


def _row(form: Form, path: Path, columns: Sequence[Column], *, is_mode: bool) -> None:
    name = str(path[1])
    if is_mode:
        name += f": {path[3] if len(path) > 2 else ONLY_MODE}"
    with box("", "tr"):
        with box("", "th", scope="row"):
            button(name, lambda: open_entry(form, path), "link", key=repr(path))
            if is_mode and path[0] == "templates":
                text("template", "tag", "span")
            if all(key.name != "name" for _, key in columns):
                about = text("", "help")
                form.watch(about, lambda: about.set_text(_about(form.layers, path, is_mode)))
        for within, key in columns:
            with box("", "td"):
                field(form, (*path, *within, key.name), key, row=name)
    with box("note-row", "tr"), box("", "td", colspan=len(columns) + 1):
        form.note(path)


def _about(layers: Layers, path: Path, is_mode: bool) -> str:
    """Return what the columns leave out: the entry's name, and rarer keys that matter."""
    words = [in_words(layers.value((*path[:2], "name")))]
    rare = inputs(MODE, "per_start", "probability", "defect") if is_mode else inputs(TASK, "at")
    for key in rare:
        if value := in_words(layers.value((*path, key.name))):
            words.append(f"{key.label.lower()}: {value}")
    return printable("; ".join(filter(None, words)))


def voyage(form: Form) -> None:
    """Draw the round of phases, in which one may come more than once."""
    lead = "The round of phases, which repeats. Left empty, it is the phases in the order above."
    heading("Voyage", lead, "h2")

    def draw(count: int) -> None:
        for index in range(count + 1):
            label = f"Stage {index + 1}" if index < count else "Add a stage"
            field(form, ("voyage", index), Input("", label, widget="name", among=("phases",)))

    with box("card"):
        form.region(lambda: len(as_list(form.layers.value(("voyage",)))), draw, "fields")
        form.note(("voyage",))


def card(form: Form, title: str, lead: str, base: Path, fields: Sequence[Input]) -> None:
    """Draw the fields of a section that is one map."""
    with box("card"):
        heading(title, lead, "h2")
        grid(form, base, fields)
        if base:
            form.note(base)
