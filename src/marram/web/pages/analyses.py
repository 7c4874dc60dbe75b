"""Run, analyse and optimise a study as it stands, saved or not."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from nicegui import ui

import marram
from marram.errors import MarramError
from marram.files.editing import merge_changes
from marram.model import Study
from marram.schema.sections.optimize import FLOOR, REQUIRE
from marram.schema.sections.plan import PLAN, SIMULATION
from marram.web.bench import Bench
from marram.web.controls import Field, box, button, set_attributes, text
from marram.web.editor.alternatives import choices_form
from marram.web.editor.fields import field, grid
from marram.web.editor.form import Form
from marram.web.editor.inputs import Input, inputs
from marram.web.editor.wording import list_from
from marram.web.folder import TREE_ENDINGS
from marram.web.jobs import Job
from marram.web.layout import content, frame, heading, refusal
from marram.web.outcome import JobView, Outcome, outcome_of, show_outcome

ShowFaults = Callable[[Any], Any]

_BY_ID = ("functions", "man_hours")
_FURTHER = {
    "sensitivity": "Also move each input by 25%, to see which matter.",
    "uncertainty": "Also allow for the doubt in lives linked to records.",
}
_EFFORTS = {"0.1": "A first look", "1": "Usual", "10": "Thorough"}


class StudyJob:
    """One kind of analysis of a draft, which says when its result is out of date."""

    def __init__(
        self, form: Form, kind: str, show: Callable[[Any], Any], show_faults: ShowFaults
    ) -> None:
        self.editor, self.draft = form.editor, form.editor.draft
        self._stale = text("The study has changed since this result was worked out.", "notice")
        self.view = JobView(self.editor.bench, (self.draft.name, kind), show, show_faults)
        form.watch(self._stale, self._compare)

    def start(self, work: Callable[[Study, Job[Any]], Any]) -> None:
        written = self.draft.text

        def read_and_work(job: Job[Any]) -> Any:
            job.progress(note="Reading the study")
            return work(self.draft.study(written), job)

        self.view.start(read_and_work, self.draft.state)
        self.editor.refresh()

    def _compare(self) -> None:
        job = self.view.job
        current = job is None or self.draft.state in (job.basis, job.taken_up)
        set_attributes(self._stale, hidden=current)


def run_view(form: Form, show_faults: ShowFaults) -> None:
    asked = form.editor.bench.choices.setdefault((form.editor.draft.name, "run"), {})

    def simulate(study: Study, job: Job[Any]) -> Outcome:
        return outcome_of(marram.simulate(study, progress=job.reporter("Simulating"), **asked), job)

    def show(outcome: Outcome) -> None:
        show_outcome(outcome, form.editor.draft.name, "run")

    with heading("Run", "Simulate the plan, and compare it with each alternative."):
        button("Run the study", lambda: run.start(simulate), "primary", symbol="play_arrow")
    with box("card"), box("fields"):
        grid(form, (), inputs(PLAN, "horizon"), inline=True)
        grid(form, ("simulation",), inputs(SIMULATION, "histories", "seed"), inline=True)
        for key, help in _FURTHER.items():
            Field(
                key.capitalize(), asked.get(key, False), partial(asked.__setitem__, key), help=help
            )
    run = StudyJob(form, "run", show, show_faults)


def exact_view(form: Form, show_faults: ShowFaults) -> None:
    name = form.editor.draft.name

    lead = "Reliability, cut sets and importance of the structure, without simulation."
    with heading("Exact analysis", lead):
        button("Analyse", lambda: exact.start(settings()), "primary", symbol="play_arrow")
    settings = _exact_settings(form.editor.bench, name)
    exact = StudyJob(form, "exact", lambda done: show_outcome(done, name, "exact"), show_faults)


def tree_page(bench: Bench, file: str) -> None:
    """The exact analysis of an Open-PSA file."""

    def start() -> None:
        analyse = settings()
        view.start(lambda job: analyse(bench.folder.file(file), job))

    with frame(bench.folder, file, "/"):
        try:
            bench.folder.file(file)
            if not file.lower().endswith(TREE_ENDINGS):  # a study could name files outside
                raise MarramError("This isn't a fault tree.", "Its name must end in .xml.")
        except MarramError as error:
            return refusal(error)
        with content():
            with heading(file, "A fault tree in the Open-PSA format."):
                button("Analyse", start, "primary", symbol="play_arrow")
            settings = _exact_settings(bench, file)
            view = JobView(bench, (file, "exact"), lambda done: show_outcome(done, file, "exact"))


def _exact_settings(bench: Bench, file: str) -> Callable[[], Callable[[Any, Job[Any]], Outcome]]:
    """Draw the options. Return what gives the analysis with the options as they then are."""
    chosen = bench.choices.setdefault((file, "exact"), {"at": "", "top": "", "cut_sets": True})
    with box("card"), box("fields"):
        help = "Such as 1000 h, 1 year. Blank is the horizon."
        Field("At these times", chosen["at"], lambda at: chosen.update(at=at), help=help)
        help = "A group, function, phase or gate. Blank is the whole system."
        Field("Solve for", chosen["top"], lambda top: chosen.update(top=top), help=help)
        help = "Leave them out if a large tree takes too long."
        Field("Cut sets", chosen["cut_sets"], lambda on: chosen.update(cut_sets=on), help=help)

    def analysis() -> Callable[[Any, Job[Any]], Outcome]:
        at, top, cut_sets = list_from(chosen["at"]), chosen["top"], chosen["cut_sets"]

        def analyse(source: Any, job: Job[Any]) -> Outcome:
            job.progress(note="Analysing")
            return outcome_of(
                marram.analyze(source, at=at, top=top or None, cut_sets=cut_sets), job
            )

        return analyse

    return analysis


def _limits(form: Form) -> None:
    """Draw a field for each function's floor and each crew's cap."""

    def draw(titles: list[dict[str, str]]) -> None:
        (floor,), cap = inputs(FLOOR), REQUIRE.keys["man_hours"]
        if not any(titles):
            return
        with box(
            "", "details", open=any(form.layers.names("optimize", "require", k) for k in _BY_ID)
        ):
            text("Floors for functions, and caps for crews", tag="summary")
            with box("fields"):
                for id, title in titles[0].items():
                    asked = replace(floor, label=f"{floor.label} of {title or id}")
                    field(form, ("optimize", "require", "functions", id, floor.name), asked)
                for id, title in titles[1].items():
                    help = "The most work for this crew, on average. For example: 9000 per year."
                    asked = Input(id, f"{cap.label} of {title or id}", help)
                    field(form, ("optimize", "require", "man_hours", id), asked)

    form.region(lambda: [form.layers.titles(each) for each in ("functions", "crews")], draw)


def optimise_view(form: Form, show_faults: ShowFaults) -> None:
    editor, draft = form.editor, form.editor.draft

    def optimise(study: Study, job: Job[Any]) -> Outcome:
        effort, progress = float(chosen["effort"]), job.reporter("Searching")
        return outcome_of(marram.optimize(study, effort=effort, progress=progress), job)

    def start() -> None:
        ui.run_javascript(f"getHtmlElement({varying.id}).open = false")  # to show the progress
        search.start(optimise)

    def show(outcome: Outcome) -> None:
        def with_plan() -> str:
            return merge_changes(draft.text, outcome.result.plan, draft.tabled)

        def adopt() -> None:
            current = draft.state == job.basis
            draft.retype(with_plan())
            adopted.append(draft.text)
            job.taken_up = draft.state if current else None
            editor.refresh()

        def update() -> None:
            done = draft.text in adopted or draft.state == job.taken_up
            set_attributes(offer, disabled=done)
            state.set_text("Adopted. Save the study to keep it." if done and draft.unsaved else "")

        adopted: list[str] = []
        job = editor.bench.jobs[draft.name, "optimise"]
        actions = show_outcome(outcome, draft.name, "optimised")
        if outcome.result.plan:
            with actions:
                offer = button("Adopt this plan", adopt, "primary", symbol="check")
                state = text("", "strong")
                state.props["role"] = "status"
            form.watch(offer, update)

    with heading("Optimise", "Search the choices for the cheapest plan that meets the targets."):
        button("Find the best plan", start, "primary", symbol="play_arrow")
    chosen = editor.bench.choices.setdefault((draft.name, "optimise"), {"effort": "1"})
    with box("card"):
        with box("fields"):
            grid(form, ("optimize", "require"), inputs(REQUIRE), inline=True)
            help = "More takes longer, and tells closer plans apart."
            choose = partial(chosen.__setitem__, "effort")
            Field("Effort", chosen["effort"], choose, options=_EFFORTS, help=help)
        _limits(form)
        with box("", "details", open=(draft.name, "optimise") not in editor.bench.jobs) as varying:
            text("What may vary", tag="summary")
            with box("stack"):
                choices_form(form)
    search = StudyJob(form, "optimise", show, show_faults)
