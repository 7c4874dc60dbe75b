"""The start page: the folder's studies, and the examples."""

from functools import partial

from nicegui import ui

from marram import examples
from marram.errors import MarramError
from marram.files.editing import read_data
from marram.schema.paths import value_at
from marram.web.bench import Bench
from marram.web.controls import ask_name, box, button, icon, text
from marram.web.folder import STUDY_ENDINGS, TREE_ENDINGS
from marram.web.layout import address, content, drop_zone, file_list, frame, heading

_STEPS = (
    ("/records", "show_chart", "Fit a life to records", "From failure times or work orders."),
    ("/intervals", "schedule", "Review a task register", "The best interval for each task."),
)


def start_page(bench: Bench) -> None:
    folder = bench.folder

    def open_file(name: str) -> None:
        page = "/tree" if name.lower().endswith(TREE_ENDINGS) else "/study"
        ui.navigate.to(address(page, file=name))

    def ask_for_study() -> None:
        help = "Such as: Sea-water cooling."
        ask_name(
            "New study", lambda name: open_file(bench.new_study(name)), verb="Create", help=help
        )

    def copy_example(name: str) -> None:
        place = folder.free_name(name)
        examples.copy(name, folder.path(place))
        open_file(f"{place}/{examples.STUDY_FILE}")

    with frame(folder, "Studies", "/"), content():
        with heading("Studies", "A study holds one ship's system, its plan and its costs."):
            button("New study", ask_for_study, "primary", symbol="add")
        _studies(bench)
        heading("Start from your own files", tag="h2")
        with box("files"):
            for page, symbol, title, about in _STEPS:
                with box("file", "a", href=page):
                    icon(symbol)
                    with box():
                        text(title, "strong")
                        text(about, "help")
        if trees := folder.names(TREE_ENDINGS):
            heading("Fault trees", "Open-PSA files, for exact analysis.", "h2")
            file_list("/tree", trees, "account_tree")
        drop_zone(folder, "a study or a fault tree", STUDY_ENDINGS + TREE_ENDINGS, open_file)
        heading("Examples", "Opening one copies it into the folder, where you can change it.", "h2")
        with box("files"):
            for name, about in examples.listing(only_studies=True).items():
                with box("card example"):
                    text(name, tag="h3")
                    text(about, "help grow")
                    opener = button("Open a copy", partial(copy_example, name))
                    opener.props["aria-label"] = f"Open a copy of {name}"


def _studies(bench: Bench) -> None:
    names = bench.folder.studies()
    if not names:
        text("There are no studies in this folder yet. Start one, or open an example.", "empty")
        return
    with box("files"):
        for name in names:
            with box("file", "a", href=address("/study", file=name)):
                icon("description")
                with box():
                    text(_title(bench.folder.head(name)) or name, "strong")
                    text(name, "help")
                if name in bench.drafts and bench.drafts[name].unsaved:
                    text("Unsaved", "tag", "span")


def _title(head: str) -> str:
    """Return a study's name from its own line, without reading the whole of a large study."""
    line = next((line for line in head.splitlines() if line.startswith("name:")), "")
    try:
        name = value_at(read_data(line), ("name",))
    except MarramError:
        return ""
    return name if isinstance(name, str) else ""
