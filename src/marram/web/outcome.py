"""An analysis on a page: its progress, then its report and downloads."""

import asyncio
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import PurePosixPath
from typing import Any

from nicegui import ui

from marram.api.output import document_of, workbook_of
from marram.report.html import answer_html, blocks_html, document_html
from marram.results import Result
from marram.web.bench import Bench
from marram.web.controls import box, button, fault_list, set_attributes, text
from marram.web.jobs import Job
from marram.web.terms import in_page_terms


@dataclass(frozen=True)
class Outcome:
    """A result, and its report ready to show."""

    result: Any
    answer: str
    details: str


def outcome_of(result: Result, job: Job[Any], *, details: bool = True) -> Outcome:
    """Make a result's report. Charts take a while, so this belongs in the job's thread."""
    job.progress(note="Drawing the charts")
    document = document_of(result)
    blocks = blocks_html(document.blocks) if details else ""
    return Outcome(result, in_page_terms(answer_html(document)), blocks)


def fragment(html: str) -> ui.html:
    """Show part of a report, which has already escaped the text in it."""
    return ui.html(html, sanitize=False).classes("report")


def download_button(label: str, name: str, make: Callable[[], str | bytes]) -> None:
    """Offer a file that is made when it is asked for. It travels over the guarded websocket."""

    async def deliver() -> None:
        set_attributes(element, aria_busy=True)
        try:
            ui.download.content(await asyncio.to_thread(make), name)
        finally:
            set_attributes(element, aria_busy=False)

    element = button(label, deliver, symbol="download")


def downloads(result: Callable[[], Result], file: str, kind: str) -> None:
    """Offer a result, as it is when asked for, in each form that the command line writes."""
    path = PurePosixPath(file)
    stem = f"{path.parent.name if path.stem == 'study' and path.parent.name else path.stem}-{kind}"
    download_button("Report", f"{stem}.html", lambda: document_html(document_of(result())))
    download_button("Workbook", f"{stem}.xlsx", lambda: workbook_of(result()))
    download_button("JSON", f"{stem}.json", lambda: result().to_json())


def show_outcome(outcome: Outcome, file: str, kind: str) -> ui.element:
    """Show a whole report, and return the place for more buttons under its answer."""
    with box("card"):
        fragment(outcome.answer)
        with box("actions") as actions:
            downloads(lambda: outcome.result, file, kind)
    if outcome.details:
        with box("card"):
            fragment(outcome.details)
    return actions


class JobView:
    """Follows the latest job of one kind for one file, whichever page started it."""

    def __init__(
        self,
        bench: Bench,
        key: tuple[str, str],
        show: Callable[[Any], Any],
        show_faults: Callable[[Any], Any] = fault_list,
    ):
        self.bench, self.key, self.show, self.show_faults = bench, key, show, show_faults
        self._seen: tuple[Job[Any] | None, bool] = (None, False)
        with box("stack"):
            self._place = box("stack")
            ui.timer(0.2, self._follow)
        self._follow()

    @property
    def job(self) -> Job[Any] | None:
        return self.bench.jobs.get(self.key)

    def start(self, work: Callable[[Job[Any]], Any], basis: Any = None) -> None:
        if self.job:
            self.job.cancel()
        self.bench.jobs[self.key] = Job(work, basis=basis)
        self._follow()

    def _follow(self) -> None:
        if (job := self.job) is None:
            return
        if self._seen != (state := (job, job.running)):
            self._seen = state
            with self._place.clear():
                self._draw(*state)
        if state[1]:
            percent = "" if job.share is None else f"{job.share:.0%}"
            self._note.set_text(f"{job.note or 'Working'}… {percent}")
            set_attributes(self._bar, value=job.share, key=job.share is None)

    def _draw(self, job: Job[Any], running: bool) -> None:
        if running:
            with box("card progress"):
                with box("grow"):
                    self._note = text("")
                    self._bar = box("", "progress", max=1, aria_label="Progress")
                button("Cancel", job.cancel)
        elif job.cancelled:
            text("Cancelled.", "notice").props["role"] = "status"
        elif job.faults:
            self.show_faults(self.bench.folder.named(job.faults))
        else:
            self.show(job.result)
