"""From a records file to fitted lives."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial, reduce
from typing import Any

import marram
from marram.distributions.names import TITLES
from marram.errors import MarramError
from marram.files.editing import Bare
from marram.files.records.mapping import merged
from marram.lifedata import tables
from marram.lifedata.result_types import Candidate
from marram.lifedata.results import FitResult
from marram.lifedata.wording import capital, parameter_list
from marram.report.document import Section
from marram.report.fit import summary
from marram.report.fit.charts import probability_plot
from marram.report.fit.learnt import posterior_chart
from marram.report.fit.sections import group_blocks
from marram.report.html import blocks_html
from marram.units import parse_number
from marram.web.bench import Bench, Said
from marram.web.controls import Field, box, button, link, text
from marram.web.jobs import Job
from marram.web.layout import content, frame, heading, refusal, table_chooser
from marram.web.outcome import JobView, Outcome, fragment, outcome_of, show_outcome
from marram.web.pages.reading import Settings, first_rows
from marram.web.pages.sending import ask_where_to_send
from marram.web.questions import ask

_FIRST_PLOTS = 3


@dataclass(frozen=True)
class _Plots:
    """One group's fits, each with its probability plot."""

    group: str
    table: str
    fits: list[tuple[Candidate, str]]
    posterior: str  # the Bayesian Weibull's chart, if that is recommended


def records_page(bench: Bench, file: str) -> None:
    with frame(bench.folder, file or "Records", "/records"):
        if not file:
            lead = (
                "Fit a life to failure times or work orders, as Minitab, SAP or Excel saved them."
            )
            table_chooser(bench.folder, "/records", "Records", lead, "a file of records")
            return
        try:
            bench.folder.file(file)
        except MarramError as error:
            return refusal(error)
        with content():
            RecordsPage(bench, bench.folder.name_of(file))


class RecordsPage:
    def __init__(self, bench: Bench, file: str):
        self.bench, self.file = bench, file
        self.said = bench.records.setdefault(file, Said())
        with heading(file):
            link("Another file", "/records")
        self._settings = Settings(file, self.said, self._fit)
        self._view = JobView(bench, (file, "fit"), self._show, self._ask)
        job = self._view.job
        if job is None or job.cancelled or job.basis != bench.folder.stamp(file):
            self._fit()

    def _fit(self) -> None:
        said, path = replace(self.said), self.bench.folder.file(self.file)

        def fit(job: Job[Any]) -> Outcome:
            job.progress(note="Reading and fitting")
            with suppress(MarramError):  # the fit says why
                self.said.top = first_rows(path, said.mapping)
            shape = parse_number(said.shape) if said.shape else None
            result = marram.fit(path, mapping=said.mapping, repairable=said.repairable, shape=shape)
            readings = [block for block in summary(result).blocks if isinstance(block, Section)]
            return replace(outcome_of(result, job, details=False), details=blocks_html(readings))

        self._view.start(fit, self.bench.folder.stamp(self.file))

    def _ask(self, faults: Any) -> None:
        def answered(answers: list[Mapping[str, Any]]) -> None:
            self.said.mapping = reduce(merged, answers, self.said.mapping)
            self._fit()

        self._settings.refresh()
        ask(faults, answered)

    def _show(self, outcome: Outcome) -> None:
        result: FitResult = outcome.result
        self._settings.refresh()
        show_outcome(outcome, self.file, "fit")

        def plot(group: str, most: int | None = _FIRST_PLOTS) -> None:
            self.said.group = group
            view.start(partial(_plots, result, group, most), result)

        def show(plots: _Plots) -> None:
            if view.job and view.job.basis is result:
                self._compare(result, plots, lambda: plot(plots.group, None))

        group = self.said.group if self.said.group in result.groups else next(iter(result.groups))
        lead = "Failures lie along the line if the family suits them."
        with heading("Compare the fits", lead, "h2"):
            if len(result.groups) > 1:
                Field("Group", group, plot, options={n: n for n in result.groups}, cell=True)
        self.bench.jobs.pop((self.file, "plots"), None)
        view = JobView(self.bench, (self.file, "plots"), show)
        plot(group)

    def _compare(self, result: FitResult, plots: _Plots, show_all: Any) -> None:
        group = result.groups[plots.group]
        if (bayes := group._leading_bayes) and plots.posterior:
            with box("card", role="group", aria_label="Bayesian Weibull"):
                about = parameter_list(bayes._learnt.life, result.unit, 2)
                heading("Bayesian Weibull (recommended)", about, "h3")
                fragment(plots.posterior)
                use = partial(self._send, result, plots.group, bayes.study_line, None)
                button("Use this life", use, "primary")
        with box("plots"):
            for fit, picture in plots.fits:
                title = capital(TITLES[fit.distribution])
                with box("card", role="group", aria_label=title):
                    is_best = fit is group.fits[0] and not bayes
                    title += " (recommended)" * is_best
                    heading(title, parameter_list(fit.life, result.unit), "h3")
                    fragment(picture)
                    text(capital(fit.objection or ""), "help grow")
                    send = partial(
                        self._send, result, plots.group, fit.study_line, fit.distribution
                    )
                    button("Use this life", send, "primary" if is_best else "")
        if len(plots.fits) < len(group.fits):
            button(f"Plot all {len(group.fits)} fits", show_all)
        with box("card"):
            fragment(plots.table)

    def _send(self, result: FitResult, group: str, line: str, family: str | None) -> None:
        if result.unit != "h":
            cause = (
                f"These lives are in {result.unit or 'an unknown unit'}, and a study's in hours."
            )
            raise MarramError(cause, "If they are times, give their unit under the settings.")
        mapping = dict(self.said.mapping)
        shown = {key: mapping.pop(key, None) for key in ("by", "since", "until")}  # in the forms
        link = {
            "type": family,
            **shown,
            "group": group if len(result.groups) > 1 else None,
            "shape": Bare(self.said.shape),
            "mapping": mapping,
        }
        ask_where_to_send(self.bench, self.file, line, {k: v for k, v in link.items() if v})


def _plots(result: FitResult, name: str, most: int | None, job: Job[Any]) -> _Plots:
    group = result.groups[name]
    fits = [*group.fits[:1], *sorted(group.fits[1:], key=lambda fit: bool(fit.objection))][:most]
    pictures: list[tuple[Candidate, str]] = []
    for fit in fits:
        job.progress(len(pictures), len(fits), "Drawing the plots")
        chart = probability_plot(group, fit, result.unit)
        pictures.append((fit, blocks_html([replace(chart, title="", caption="", half_width=True)])))
    blocks = [tables.fits(group, result)] if fits or group.bayes else group_blocks(group, result)
    verdict = [" ".join(group.verdict)] if len(result.groups) > 1 else []
    charts = (
        [replace(posterior_chart(group, result.unit), title="")] if group._leading_bayes else []
    )
    return _Plots(
        name, blocks_html([*verdict, *blocks]), pictures, blocks_html(charts) if charts else ""
    )
