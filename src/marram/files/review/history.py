"""The tables of a history → each machine's records, in order and on its counter."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from marram.files.records import words
from marram.files.records.codes import FAILURE, METER
from marram.files.records.content import holds_dates
from marram.files.records.counters import on_counters
from marram.files.records.duplicates import check_names, without_duplicates
from marram.files.records.free_text import text_column
from marram.files.records.headings import HEADINGS
from marram.files.records.job_words import affirmed, event_of, pattern, plain
from marram.files.records.mapping import FINDINGS, code_key
from marram.files.records.orders import read_jobs
from marram.files.records.prompts import Faults
from marram.files.records.rows import Jobs, paired, runs
from marram.files.records.source import Shared, Source
from marram.files.review.figures import Figures, find_figures, read_figures
from marram.files.tables import Field, Sheet
from marram.files.tables.grid import Cell, cell_text
from marram.lifedata.data import Array
from marram.pms.model import Record

_SOUND = pattern(
    "^(?:all |found |in )?(?:ok|o k|okay|good|satisfactory|sat|normal|nil|none|sound|order|pass*)"
    "(?: condition| order)?$,"
    "^no (?:defects?|faults?|findings?|remarks?|leaks?|abnormal*)(?: found)?$,"
    "^(?:i o|in ordnung|gut|ohne befund|god|i orden|goed|in orde|bien|correcto|καλή|εντάξει)$"
)
_DEFECT = pattern(
    "not ok, nok, poor, bad, unsat*, wear, renewed, replaced, mangel*, schlecht, dårlig,"
    "slecht, mal[oa]?, κακή"
)


class Entry(NamedTuple):
    """A row of the history."""

    kind: int
    number: str
    title: str
    record: Record


@dataclass(frozen=True, eq=False)
class History:
    """One table's jobs that were done, and the further columns, which have all its rows."""

    source: Source
    jobs: Jobs
    numbers: list[str]
    titles: list[str]
    remarks: list[str]
    findings: list[bool | None]
    figures: Figures


def read_history(source: Source) -> History:
    faults = Faults()
    source.set_apart += [f for role in ("interval", "due_counter") for f in source.candidates(role)]
    with faults.gather():
        find_figures(source)
    number = next(iter(source.candidates("job")), None)
    source.used["job"] = [number] if number else []
    findings = [f for f in source.candidates("finding") if not holds_dates(f)][:1]
    source.used["finding"] = findings
    source.used["critical"] = source.candidates("critical")
    with faults.gather():
        jobs = read_jobs(source)
    with faults.gather():
        figures = read_figures(source)
    faults.refuse()
    if not source.used.get("date"):
        raise source.which("date", "A review needs the date of each job.", source.free())
    title, blanks = text_column(source), [""] * len(source.sheet)
    others = [] if "text" in source.given else source.headed(HEADINGS["text"][0])
    remarks = [f for f in others if event_of(f.text(0)) or len(f.distinct) > 1][:1]
    source.used.setdefault("text", []).extend(remarks)
    kind = next(iter(source.used.get("kind", ())), None)
    titles = title.texts() if title else blanks
    if kind:  # "Overhaul" as the kind of job serves for a title
        titles = [own or other for own, other in zip(titles, kind.texts(), strict=True)]
    source.note("Each row is a job of the history.")
    return History(
        source,
        jobs,
        number.texts() if number else blanks,
        titles,
        remarks[0].texts() if remarks else blanks,
        _findings(source, findings[0]) if findings else [None] * len(source.sheet),
        figures,
    )


def _findings(source: Source, field: Field) -> list[bool | None]:
    asks_for_defect = "defect" in plain(field.heading)

    def found_defect(cell: Cell) -> bool | None:
        code, text = code_key(cell_text(cell)), plain(cell_text(cell))
        if (given := source.mapping.codes.get(code)) in FINDINGS:
            return given == "defect"
        if code in words.YES | words.NO:
            return code in words.YES if asks_for_defect else None
        if _SOUND.search(text):
            return False
        event = None if text.startswith("no ") else event_of(text)
        return (
            True if _DEFECT.search(affirmed(text)) or (event and event.name == "failure") else None
        )

    found: list[bool | None] = field.each(found_defect, object).tolist()
    return found


class MachineRows(NamedTuple):
    """The history of what one vessel, item and part name."""

    labels: tuple[int, int, int]
    entries: list[Entry]
    readings: list[tuple[float, float]]
    counter_offset: float


def by_machine(histories: Sequence[History], shared: Shared) -> list[MachineRows]:
    """Return each machine's rows. Those of one breakdown are joined, and exact repeats dropped."""
    jobs = Jobs.joined([history.jobs for history in histories])
    check_names(jobs, shared)
    kept = set(without_duplicates(jobs.take(jobs.kind == FAILURE), shared).origin.tolist())
    if np.isfinite(jobs.reading).any():
        jobs, _ = on_counters(jobs, shared, None)
    jobs = jobs.take(np.argsort(jobs.moment, kind="stable"))
    columns: dict[int, tuple[Any, ...]] = {}
    for history in histories:
        figures = (np.asarray(each).tolist() for each in history.figures[:4])
        cells = zip(
            history.numbers,
            history.titles,
            history.remarks,
            history.findings,
            _fingerprints(history.source.sheet).tolist(),
            *figures,
            strict=True,
        )
        columns.update(zip(history.source.origins.tolist(), cells, strict=True))
    found, repeated = [], []
    for at in runs(jobs.positions).values():
        own, entries, seen = jobs.take(at), list[Entry](), dict[object, tuple[str, int]]()
        hours = _unbroken(own)
        last_breakdown = None
        rows = zip(
            own.origin.tolist(), own.kind.tolist(), own.moment.tolist(), hours.tolist(), strict=True
        )
        for origin, kind, moment, age in rows:
            number, title, remark, finding, whole, cost, man_hours, takes, downtime = columns[
                origin
            ]
            text = " ".join(filter(None, (title, remark))) if kind == FAILURE else ""
            record = Record(moment, age, cost, man_hours, takes, downtime, finding, text)
            key = (moment, kind, number, title, cost > 0 and cost)
            file = shared.account.file_and_line(origin)[0]
            # Lines of one order may be alike but for their number, and then each has its cost.
            if key in seen and (seen[key][0] != file or seen[key][1] == whole):
                repeated += [origin] if kind != FAILURE else []
            elif kind == FAILURE and origin not in kept and last_breakdown is not None:
                earlier = entries[last_breakdown]
                entries[last_breakdown] = earlier._replace(record=earlier.record.with_line(record))
            elif kind != METER:
                last_breakdown = len(entries) if kind == FAILURE else last_breakdown
                entries.append(Entry(kind, number, title, record))
            seen[key] = file, whole
        read = np.isfinite(hours)
        readings = list(zip(own.moment[read].tolist(), hours[read].tolist(), strict=True))
        offset = float(hours[read][-1] - own.reading[read][-1]) if readings else 0.0
        labels = int(own.vessel[0]), int(own.item[0]), int(own.part[0])
        found.append(MachineRows(labels, entries, readings, offset))
    shared.account.set_aside("it repeats another row", np.array(repeated, np.int64))
    return found


def _unbroken(jobs: Jobs) -> Array:
    """Return the counter, run on at the machine's usual pace wherever its readings are in doubt."""
    read = np.isfinite(jobs.age)
    ages, moments = jobs.age[read], jobs.moment[read]
    steps, passed = np.diff(ages), np.diff(moments)
    known = np.diff(jobs.gaps[read]) == 0
    if known.all():
        return jobs.age
    hours = np.full(len(jobs), np.nan)
    if passed[known].sum() > 0:
        steps = np.where(known, steps, passed * steps[known].sum() / passed[known].sum())
        hours[read] = ages[0] + np.append(0, steps.cumsum())
    return hours


def _fingerprints(sheet: Sheet) -> np.ndarray:
    """Return a number for each row, which only rows with all the same cells share."""
    found = np.zeros(len(sheet), np.int64)
    for field in sheet.fields:
        found = paired(found + 1, field.codes.astype(np.int64))
    return found
