"""A study's page: its views, and the bar that saves it."""

from collections.abc import Callable
from functools import partial
from typing import Any

from nicegui import ui

from marram.errors import Fault, MarramError
from marram.schema.sections.components import MODE_KEYS
from marram.schema.sections.money import COSTS, RISK
from marram.schema.sections.plan import PLAN, SIMULATION
from marram.web.bench import Bench
from marram.web.controls import Field, box, button, fault_list, set_attributes, text
from marram.web.editor.alternatives import alternatives_view
from marram.web.editor.entries import open_entry
from marram.web.editor.form import Editor, Form
from marram.web.editor.inputs import inputs
from marram.web.editor.saving import SaveBar
from marram.web.editor.source import source_view
from marram.web.editor.structure import StructureView, roots
from marram.web.editor.tables import card, modes_table, section_table, voyage
from marram.web.layout import address, content, frame, heading, refusal
from marram.web.pages.analyses import exact_view, optimise_view, run_view
from marram.web.pages.intervals import intervals_view
from marram.web.terms import in_page_terms
from marram.wording import listed

_MENU = {
    "System": {
        "overview": "Overview",
        "components": "Components",
        "modes": "Failure modes",
        "structure": "Structure",
    },
    "Plan": {
        "tasks": "Tasks",
        "parts": "Parts",
        "crews": "Crews",
        "phases": "Phases",
        "costs": "Costs",
        "alternatives": "Alternatives",
        "yaml": "YAML",
    },
    "Results": {
        "run": "Run",
        "exact": "Exact analysis",
        "optimise": "Optimise",
        "intervals": "Intervals",
    },
}
# The views in which an alternative can be edited, and the sections that each shows.
_FORMS = {
    "components": ("components", "templates"),
    "modes": ("shocks",),
    "structure": ("system", "groups", "functions"),
    "tasks": ("tasks",),
    "parts": ("parts",),
    "crews": ("crews",),
    "phases": ("phases", "voyage"),
    "costs": ("costs", "risk"),
}
_VIEW_OF = {
    **{section: view for view, sections in _FORMS.items() for section in sections},
    **dict.fromkeys(("name", "start", "horizon", "simulation"), "overview"),
    **dict.fromkeys(("optimize", "optimise"), "optimise"),
}
_OF_A_FLEET = (
    "These forms change what the vessels have in common. What each has of her own, and the stock "
    "ashore, are on the YAML page."
)


def study_page(bench: Bench, file: str, view: str, alternative: str) -> None:
    try:
        draft = bench.draft(file)
    except MarramError as error:
        with frame(bench.folder, file, "/"):
            return refusal(error)
    draft.check_again()
    with frame(bench.folder, draft.name, "/") as page:
        StudyPage(Editor(bench, draft, alternative or None), page, view)


class StudyPage:
    def __init__(self, editor: Editor, page: ui.element, view: str):
        self.editor, self.form = editor, Form(editor, page)
        is_register = editor.layers.value(("intervals",)) and not editor.layers.names("components")
        known = any(view in views for views in _MENU.values())
        self.view = view if known else "intervals" if is_register else "overview"
        self.focus = ""  # what a view is to show first: an entry, a structure or a line
        SaveBar(self.form, self.offer_to_show)
        with box("study"):
            self._menu()
            with content():
                self.form.region(self._scope, self._draw_scope)
                self.form.region(self._shape, self._draw)
        ui.timer(0.15, editor.follow)
        editor.refresh()

    def go(self, view: str, alternative: str | None = None, focus: str = "") -> None:
        self.view, self.focus = view, focus
        self.editor.alternative = alternative = alternative if view in _FORMS else None
        file = self.editor.draft.name
        ui.navigate.history.push(
            address("/study", file=file, view=view, alternative=alternative or "")
        )
        ui.run_javascript("scrollTo(0, 0)")
        self.editor.refresh()

    def offer_to_show(self, fault: Fault, first: Callable[[], Any] = lambda: None) -> None:
        """Draw a button that goes to where a fault can be put right."""

        def show() -> None:
            first()
            self._show(fault)

        button("Show", show, "link")

    def _show(self, fault: Fault) -> None:
        path, alternative = fault.place.path, None
        if len(path) > 2 and path[0] == "alternatives":
            alternative, path = str(path[1]), path[2:]
        view = _VIEW_OF.get(str(path[0])) if path else None
        if view is None or self.editor.unreadable or "There is no key" in fault.cause:
            return self.go("yaml", focus=str(fault.place.line or ""))
        self.go(view, alternative)
        layers = self.editor.layers
        titles = [title for title, root in roots(layers).items() if path[: len(root)] == root]
        if titles:
            self.go("structure", alternative, titles[0])
        elif view in _FORMS and view != "costs" and len(path) > 1 and isinstance(path[1], str):
            if path[2:3] and path[2] in ("modes", *MODE_KEYS) and view == "components":
                self.go("modes", alternative)
            is_mode = view == "components" and len(path) > 3 and path[2] == "modes"
            open_entry(self.form, path[: 4 if is_mode else 2])

    def _menu(self) -> None:
        def entry(view: str, title: str) -> None:
            item = button(title, lambda: self.go(view, self.editor.alternative), key=f"view {view}")

            def update() -> None:
                needless = view == "intervals" and not self.form.layers.value(("intervals",))
                current = "page" if view == self.view else None
                set_attributes(item, aria_current=current, hidden=needless)

            self.form.watch(item, update)

        with box("menu", "nav", aria_label="Study"):
            for group, views in _MENU.items():
                text(group, "group")
                for view, title in views.items():
                    entry(view, title)

    def _scope(self) -> tuple[list[str], str | None]:
        names = self.form.layers.names("alternatives") if self.view in _FORMS else []
        return names, self.editor.alternative

    def _draw_scope(self, shape: tuple[list[str], str | None]) -> None:
        names, chosen = shape
        if names:
            options = {"": "The study's own plan", **{name: name for name in names}}
            with box("scope alternative" if chosen else "scope"):
                Field(
                    "Editing",
                    chosen or "",
                    lambda n: self.go(self.view, n or None),
                    options=options,
                )
                if chosen:
                    text("What you change here applies to this alternative only.")

    def _shape(self) -> tuple[Any, ...]:
        alternative = self.form.layers.alternative
        unreadable = None if self.view == "yaml" else self.editor.unreadable
        waiting = self.editor.draft.verdict.text is None and bool(
            self.form.layers.value(("tables",))
        )
        return self.view, alternative, self.focus, waiting, unreadable and unreadable.faults

    def _draw(self, shape: tuple[Any, ...]) -> None:
        form, view = self.form, self.view
        *_, waiting, faults = shape
        if waiting:
            text("Reading the study's tables…", "empty")
            return
        if faults:
            heading("The study's text can't be read", "Put it right on the YAML page, or undo.")
            return fault_list(faults, self.offer_to_show)
        show_faults = partial(fault_list, offer=self.offer_to_show)
        views: dict[str, Callable[[], Any]] = {
            "overview": partial(_overview, form),
            "modes": partial(modes_table, form),
            "structure": partial(StructureView, form, self.focus),
            "costs": partial(_costs, form),
            "alternatives": partial(alternatives_view, form, lambda name: self.go("tasks", name)),
            "yaml": partial(source_view, form, self.focus),
            "run": partial(run_view, form, show_faults),
            "exact": partial(exact_view, form, show_faults),
            "optimise": partial(optimise_view, form, show_faults),
            "intervals": partial(intervals_view, form, show_faults),
        }
        if view == "overview" or view in _FORMS:
            form.region(lambda: form.layers.names("fleet", "vessels"), self._draw_fleet)
        views.get(view, partial(section_table, form, view))()
        below = {"components": "templates", "modes": "shocks"}
        if view in below:
            section_table(form, below[view], "h2")
        elif view == "phases":
            voyage(form)

    def _draw_fleet(self, vessels: list[str]) -> None:
        if vessels:
            with box("notice"):
                text(f"This is a fleet: {listed(vessels, most=6)}.", "strong")
                text(_OF_A_FLEET, tag="p")


def _overview(form: Form) -> None:
    def warnings(found: tuple[str, ...]) -> None:
        if found:
            with box("notice"):
                text("Worth checking", "strong")
                for warning in found:
                    text(in_page_terms(warning), tag="p")

    heading("Overview", "Work down the menu: the system, then its plan, then run it.")
    units = "Times take a unit: min, h, day, week, month or year. A bare number is hours."
    card(form, "The study", units, (), inputs(PLAN, but=["voyage"]))
    card(form, "Simulation", "", ("simulation",), inputs(SIMULATION))
    form.region(lambda: form.editor.draft.verdict.warnings, warnings)


def _costs(form: Form) -> None:
    heading("Costs", "Money is a plain number. A rate says per how long: 30000 per day.")
    card(form, "Prices", "", ("costs",), inputs(COSTS))
    card(
        form,
        "Risk",
        "Optional: the values that a system failure puts at stake.",
        ("risk",),
        inputs(RISK),
    )
