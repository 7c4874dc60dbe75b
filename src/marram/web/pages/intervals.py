"""Best intervals: a register by saving, and one task along its curve."""

import asyncio
import math
from collections.abc import Callable
from functools import partial
from importlib.resources import files
from typing import Any

from marram.api.intervals import intervals_of
from marram.errors import MarramError
from marram.files.editing import Bare
from marram.intervals import BestInterval, IntervalsResult, with_selected
from marram.intervals.results import ranked
from marram.model import Study
from marram.report.formats import cell_text
from marram.report.html import answer_html, blocks_html
from marram.report.intervals import curve_span, overview, task_blocks
from marram.report.intervals.wording import best_text, given_text, saving_column, title_of
from marram.units import format_duration, parse_duration
from marram.web.bench import Bench
from marram.web.controls import Dialog, Field, box, button, link, set_attributes, text
from marram.web.editor.form import Form
from marram.web.jobs import Job
from marram.web.layout import content, frame, heading, refusal, table_chooser
from marram.web.outcome import JobView, download_button, downloads, fragment
from marram.web.pages.analyses import ShowFaults, StudyJob
from marram.web.paging import Pager
from marram.web.questions import ask

_SAMPLE = files("marram.examples") / "task-register" / "register.xlsx"
_STEPS = 100  # of the slider
_ORDERS: dict[str, Callable[[BestInterval], Any]] = {
    "Task": lambda item: item.name.casefold(),
    "Current": lambda item: item.current or math.inf,
    "Best": lambda item: math.inf if item.interval is None else item.interval,
    "Selected": lambda item: item.selected or math.inf,
}
_SAVING = "Saving at the best"

Select = Callable[[str, float | None], Any]


def intervals_page(bench: Bench, file: str) -> None:
    folder = bench.folder
    with frame(folder, file or "Intervals", "/intervals"):
        if not file:
            lead = "Find the best interval for each task of a register, a row a task."
            with table_chooser(folder, "/intervals", "Intervals", lead, "a task register"):
                download_button("A register to start from", _SAMPLE.name, _SAMPLE.read_bytes)
            return
        try:
            stamp, file = folder.stamp(file), folder.name_of(file)
        except MarramError as error:
            return refusal(error)
        chosen = bench.choices.setdefault((file, "intervals"), {"selected": {}})

        def solve(job: Job[Any]) -> IntervalsResult:
            path, progress = folder.file(file), job.reporter("Solving")
            result = intervals_of(
                path, root=folder.root, sheet=chosen.get("sheet"), progress=progress
            )
            for key, hours in chosen["selected"].items():
                result = with_selected(result, key, hours) if key in result.items else result
            return result

        def answered(answers: list[Any]) -> None:
            chosen.update(answers[0])
            view.start(solve, stamp)

        def show(_: IntervalsResult) -> None:
            note = "Selected intervals go into the workbook. The register itself isn't changed."
            Register(bench, file, chosen["selected"].__setitem__, note)

        with content():
            with heading(file):
                link("Another file", "/intervals")
            view = JobView(bench, (file, "intervals"), show, lambda f: ask(f, answered, {"sheet"}))
            if view.job is None or view.job.basis != stamp or view.job.cancelled:
                view.start(solve, stamp)


def intervals_view(form: Form, show_faults: ShowFaults) -> None:
    """The `intervals` of a study, in which a selected interval is an edit like any other."""
    editor, draft = form.editor, form.editor.draft

    def solve(study: Study, job: Job[Any]) -> IntervalsResult:
        return intervals_of(study, progress=job.reporter("Solving"))

    def select(key: str, hours: float | None) -> None:
        job = editor.bench.jobs[draft.name, "intervals"]
        assert job.result is not None
        current = job.basis == draft.state
        words = hours and Bare(_written(job.result.items[key], hours))
        editor.put(("intervals", key, "selected"), words)
        job.basis = draft.state if current else job.basis
        editor.refresh()

    def show(_: IntervalsResult) -> None:
        Register(editor.bench, draft.name, select, "A selected interval is written in the study.")

    with heading("Intervals", "Each task of the study's intervals section, taken by itself."):
        button("Work out again", lambda: solving.start(solve), symbol="refresh")
    solving = StudyJob(form, "intervals", show, show_faults)
    if solving.view.job is None:
        solving.start(solve)


class Register:
    """The result of a file's finished job, which follows the intervals that are selected."""

    def __init__(self, bench: Bench, file: str, select: Select, note: str):
        self._remember, self._selecting = select, asyncio.Lock()
        self._job = bench.jobs[file, "intervals"]
        self._order, self._descending = _SAVING, True
        self._pager = Pager(self._draw)
        with box("card"):
            fragment(answer_html(overview.heading(self.result)))
            if self.result.errors:
                fragment(blocks_html([overview.error_table(self.result)]))
            with box("actions"):
                downloads(lambda: self.result, file, "intervals")
        with heading("Tasks", f"Open a task to see its curve. {note}", "h2"):
            self._pager.finder()
        self._table = box("stack")
        self._draw()

    @property
    def result(self) -> IntervalsResult:
        assert self._job.result is not None
        return self._job.result

    def _sort(self, order: str) -> None:
        self._descending = not self._descending if order == self._order else order == _SAVING
        self._order, self._pager.page = order, 0
        self._draw()

    def _draw(self) -> None:
        items = self.result.items
        keys = ranked(self.result)[::-1]  # savings in money and in hours can't be mixed
        if self._order in _ORDERS:
            keys.sort(key=lambda key: _ORDERS[self._order](items[key]))
        keys = keys[::-1] if self._descending else keys
        shown, start, total = self._pager.shown(keys, lambda key: title_of(key, items[key]))
        with self._table.clear():
            with box("sheet"), box("", "table"):
                with box("", "thead"), box("", "tr"):
                    for order in (*_ORDERS, _SAVING):
                        way = "descending" if self._descending else "ascending"
                        with box("", "th", aria_sort=way if order == self._order else None):
                            button(order, partial(self._sort, order), "link")
                with box("", "tbody"):
                    for key in shown:
                        self._row(key, items[key])
            self._pager.turner(start, total)

    def _row(self, key: str, item: BestInterval) -> None:
        column, saving = saving_column(item, self.result.currency), item.yearly_saving
        unit = column.heading if column.kind == "money" else column.heading.lower()
        with box("", "tr"):
            with box("", "th", scope="row"):
                button(title_of(key, item), partial(self._open, key), "link")
            text(given_text(item, item.current), "plain", "td")
            text(best_text(item, item.interval), "plain", "td")
            text(given_text(item, item.selected), "plain", "td")
            words = cell_text(saving and abs(saving), column.kind)
            if saving is not None:  # meeting a target may take more than is spent now
                words = f"{'none: ' * (saving < 0)}{words} {unit.replace(' saved', '')}"
                words += " more" * (saving < 0)
            text(words, "plain", "td")

    async def _open(self, key: str) -> None:
        item = self.result.items[key]
        low, high = curve_span(self.result, key)

        def moved(hours: float | None) -> tuple[IntervalsResult, str]:
            result = with_selected(self.result, key, hours)
            return result, blocks_html(task_blocks(result, key))

        async def select(hours: float | None) -> None:
            async with self._selecting:  # in turn, and in a thread: a mission is simulated anew
                self._job.result, html = await asyncio.to_thread(moved, hours)
            self._remember(key, hours)
            show(html)
            self._draw()

        def show(html: str) -> None:
            now = self.result.items[key]
            words = _written(now, now.selected) if now.selected else ""
            set_attributes(slider, placeholder=words)
            set_attributes(typed, value=words, error="")
            evidence.set_content(html)

        def place_slider(hours: float | None) -> None:
            at = min(max(hours or item.current or item.interval or high, low), high)
            place = round(_STEPS * math.log(at / low) / math.log(high / low))
            set_attributes(slider, value=str(place))

        async def slide(place: str) -> None:
            await select(_rounded(item, low * (high / low) ** (int(place) / _STEPS)))

        async def enter(words: str) -> None:
            try:
                hours = math.inf if words == "never" else parse_duration(words) if words else None
                if hours == 0:
                    raise MarramError("An interval must be above zero.")
                place_slider(hours)
                await select(hours)
            except MarramError as error:
                set_attributes(typed, error=str(error))

        dialog = Dialog(title_of(key, item), side=True)
        with dialog.body:
            with box("selector"):
                slider = Field("Move the selected interval", commit=slide)
                set_attributes(slider, kind="slider", steps=_STEPS)
                place_slider(item.selected)
                typed = Field("Selected interval", commit=enter, help="Such as 3 months; or never.")
            evidence = fragment("")
        dialog.offer("Done", lambda: None, "primary")
        show((await asyncio.to_thread(moved, item.selected))[1])


def _written(item: BestInterval, hours: float) -> str:
    """Write an interval for a field: in the report's unit, if that loses nothing."""
    if hours == math.inf:
        return "never"
    words = given_text(item, hours).replace(",", "")
    return words if math.isclose(parse_duration(words), hours) else format_duration(hours)


def _rounded(item: BestInterval, hours: float) -> float:
    number, unit = given_text(item, hours).replace(",", "").split()
    return parse_duration(f"{float(number):.2g} {unit}")
