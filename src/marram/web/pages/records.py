"""From a records file to fitted lives."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial, reduce
from pathlib import PurePosixPath
from typing import Any

import marram
from marram.errors import MarramError
from marram.files.editing import Bare, value_at, with_value, without
from marram.files.records import headings_of
from marram.files.records.mapping import ROLES, mapping_text, merged
from marram.lifedata import tables
from marram.lifedata.figures import Candidate
from marram.lifedata.names import TITLES
from marram.lifedata.results import FitResult
from marram.lifedata.wording import capital, parameter_list
from marram.report.document import Code, Section
from marram.report.fit import summary
from marram.report.fit.charts import probability_plot
from marram.report.fit.sections import group_blocks
from marram.report.html import blocks_html
from marram.units import parse_number
from marram.web.bench import Bench
from marram.web.controls import Field, box, button, link, text
from marram.web.editor.wording import in_words
from marram.web.jobs import Job
from marram.web.layout import content, frame, heading, refusal, table_chooser
from marram.web.outcome import JobView, Outcome, download_button, fragment, outcome_of, show_outcome
from marram.web.pages.sending import ask_where_to_send
from marram.web.questions import ask

_FIRST_PLOTS = 3
_TYPED = {
    "since": ("Watched since", "For work orders: a date, such as 2019-01-01."),
    "until": ("Watched until", "The date up to which the records are complete."),
    "unit": ("Unit", "Of the times, if the file doesn't say: h, days, cycles."),
    "sheet": ("Sheet", "For a workbook with several."),
}


@dataclass(frozen=True)
class _Plots:
    """One group's fits, each with its probability plot."""

    group: str
    table: str
    fits: list[tuple[Candidate, str]]


def records_page(bench: Bench, file: str) -> None:
    with frame(bench.folder, file or "Records", "/records"):
        if not file:
            lead = (
                "Fit a life to failure times or work orders, as Minitab, SAP or Excel saved them."
            )
            return table_chooser(bench.folder, "/records", "Records", lead, "a file of records")
        try:
            bench.folder.file(file)
        except MarramError as error:
            return refusal(error)
        with content():
            RecordsPage(bench, bench.folder.name_of(file))


class RecordsPage:
    def __init__(self, bench: Bench, file: str):
        self.bench, self.file = bench, file
        start = {"mapping": {}, "repairable": False, "shape": "", "headings": ()}
        self.chosen = bench.choices.setdefault((file, "records"), start)
        with heading(file):
            link("Another file", "/records")
        self._settings = box("card", "details")
        self._view = JobView(bench, (file, "fit"), self._show, self._ask)
        self._draw_settings()
        if self._view.job is None or self._view.job.basis != bench.folder.stamp(file):
            self._fit()

    def _fit(self) -> None:
        chosen, path = dict(self.chosen), self.bench.folder.file(self.file)

        def fit(job: Job[Any]) -> Outcome:
            job.progress(note="Reading and fitting")
            with suppress(MarramError):  # the fit says why
                self.chosen["headings"] = headings_of(path, chosen["mapping"])
            result = marram.fit(
                path,
                mapping=chosen["mapping"],
                repairable=chosen["repairable"],
                shape=parse_number(chosen["shape"]) if chosen["shape"] else None,
            )
            readings = [block for block in summary(result).blocks if isinstance(block, Section)]
            return replace(outcome_of(result, job, details=False), details=blocks_html(readings))

        self._view.start(fit, self.bench.folder.stamp(self.file))

    def _choose(self, key: str, value: Any) -> None:
        self.chosen[key] = value
        self._fit()

    def _map(self, path: tuple[str, ...], value: Any) -> None:
        mapping = self.chosen["mapping"]
        self._choose(
            "mapping", with_value(mapping, path, value) if value else without(mapping, path)
        )

    def _ask(self, faults: Any) -> None:
        def answered(answers: list[Mapping[str, Any]]) -> None:
            self._choose("mapping", reduce(merged, answers, self.chosen["mapping"]))

        self._draw_settings()
        ask(faults, answered)

    def _draw_settings(self) -> None:
        chosen, mapping = self.chosen, self.chosen["mapping"]
        columns = {name: name for name in chosen["headings"]}

        def column(label: str, path: tuple[str, ...], blank: str, help: str) -> None:
            value = in_words(value_at(mapping, path))
            options = {"": blank, **columns, **({"none": "There is none"} if path[1:] else {})}
            options.setdefault(value, value)
            Field(label, value, partial(self._map, path), options=options, help=help)

        with self._settings.clear():
            text("Columns, grouping and other settings", tag="summary")
            with box("stack"):
                with box("fields"):
                    column("Group by", ("by",), "Nothing", "Fit each kind of item apart.")
                    for key, (label, help) in _TYPED.items():
                        Field(label, mapping.get(key, ""), partial(self._map, (key,)), help=help)
                    help = "A known Weibull shape, for few or no failures."
                    Field("Shape", chosen["shape"], partial(self._choose, "shape"), help=help)
                    help = "Look for a trend in each machine's failures instead."
                    repairable = partial(self._choose, "repairable")
                    Field("Repairable", chosen["repairable"], repairable, help=help)
                text("Which column holds", tag="h3")
                with box("fields"):
                    for role, about in ROLES.items():
                        column(capital(about), ("columns", role), "By its heading", "")
                if mapping := {key: value for key, value in mapping.items() if value}:
                    self._answers(mapping)

    def _answers(self, mapping: Mapping[str, Any]) -> None:
        text("What you have said of this file", tag="h3")
        fragment(blocks_html([Code(mapping_text(mapping))]))
        with box("actions"):
            button("Forget it and start again", lambda: self._choose("mapping", {}))
            name = f"{PurePosixPath(self.file).stem}.mapping.yaml"
            download_button("Mapping file", name, lambda: mapping_text(mapping))

    def _show(self, outcome: Outcome) -> None:
        result: FitResult = outcome.result
        self._draw_settings()
        show_outcome(outcome, self.file, "fit")

        def plot(group: str, most: int | None = _FIRST_PLOTS) -> None:
            self.chosen["group"] = group
            view.start(partial(_plots, result, group, most), result)

        def show(plots: _Plots) -> None:
            if view.job and view.job.basis is result:
                self._compare(result, plots, lambda: plot(plots.group, None))

        group = self.chosen.get("group", "")
        group = group if group in result.groups else next(iter(result.groups))
        lead = "Failures lie along the line if the family suits them."
        with heading("Compare the fits", lead, "h2"):
            if len(result.groups) > 1:
                Field("Group", group, plot, options={n: n for n in result.groups}, cell=True)
        self.bench.jobs.pop((self.file, "plots"), None)
        view = JobView(self.bench, (self.file, "plots"), show)
        plot(group)

    def _compare(self, result: FitResult, plots: _Plots, show_all: Any) -> None:
        group = result.groups[plots.group]
        with box("plots"):
            for fit, picture in plots.fits:
                title = capital(TITLES[fit.distribution])
                with box("card", role="group", aria_label=title):
                    with heading(title, parameter_list(fit.life, result.unit), "h3"):
                        if fit is group.fits[0]:
                            text("Recommended", "tag", "span")
                    fragment(picture)
                    text(capital(fit.objection or ""), "help grow")
                    send = partial(self._send, result, plots.group, fit)
                    button("Use this life", send, "primary" if fit is group.fits[0] else "")
        if len(plots.fits) < len(group.fits):
            button(f"Plot all {len(group.fits)} fits", show_all)
        with box("card"):
            fragment(plots.table)

    def _send(self, result: FitResult, group: str, fit: Candidate) -> None:
        if result.unit != "h":
            cause = (
                f"These lives are in {result.unit or 'an unknown unit'}, and a study's in hours."
            )
            raise MarramError(cause, "If they are times, give their unit under the settings.")
        link = {
            "type": fit.distribution,
            "group": group if len(result.groups) > 1 else None,
            "shape": Bare(self.chosen["shape"]),
            "mapping": {key: value for key, value in self.chosen["mapping"].items() if value},
        }
        ask_where_to_send(self.bench, self.file, fit, {k: v for k, v in link.items() if v})


def _plots(result: FitResult, name: str, most: int | None, job: Job[Any]) -> _Plots:
    group = result.groups[name]
    fits = [*group.fits[:1], *sorted(group.fits[1:], key=lambda fit: bool(fit.objection))][:most]
    pictures: list[tuple[Candidate, str]] = []
    for fit in fits:
        job.progress(len(pictures), len(fits), "Drawing the plots")
        chart = probability_plot(group, fit, result.unit)
        pictures.append((fit, blocks_html([replace(chart, title="", caption="", half_width=True)])))
    blocks = [tables.fits(group, result)] if fits else group_blocks(group, result)
    verdict = [" ".join(group.verdict)] if len(result.groups) > 1 else []
    return _Plots(name, blocks_html([*verdict, *blocks]), pictures)
