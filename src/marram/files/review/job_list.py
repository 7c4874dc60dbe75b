"""A table in which each row is a job that comes round."""

from dataclasses import dataclass, replace

import numpy as np

from marram.errors import MarramError
from marram.files.records import headings, words
from marram.files.records.columns import examples, has_heading
from marram.files.records.content import (
    holds_dates,
    holds_job_words,
    holds_numbers,
    rough_number,
    sample,
)
from marram.files.records.free_text import text_column
from marram.files.records.job_words import pattern, plain
from marram.files.records.mapping import code_key
from marram.files.records.orders import find_item
from marram.files.records.prompts import Faults, ask
from marram.files.records.rows import BLANK, Rows, paired
from marram.files.records.source import Source
from marram.files.records.titles import machine_labels
from marram.files.records.unused_columns import ask_what_it_names, is_harmless
from marram.files.review.figures import Figures, find_figures, read_figures
from marram.files.review.intervals import find_intervals, read_intervals
from marram.files.review.protection import CRITICAL, REQUIRED, SAFETY_EQUIPMENT, find_marks, marked
from marram.files.review.tables import table_name
from marram.files.tables import Field, decimal_mark, durations
from marram.files.tables.clock import DAY
from marram.files.tables.dates import ORDERS, parse_date
from marram.files.tables.grid import Cell, cell_text
from marram.files.tables.periods import Period
from marram.lifedata.data import Array, Mask

_COUNTERS = ("last_counter", "present_counter", "due_counter", "since_counter")
_ACTIVE = pattern("(?:is )?active, enabled, in use, aktiv, actief, activo")
_INACTIVE = pattern(
    "inactive, deactivated, disabled, suspended, deleted, inaktiv, inactief, inactivo"
)
_PLACEHOLDERS = 366 * DAY, 130 * 365 * DAY  # a date up to 1970, or from 2100, stands for none
_NEVER = frozenset(["never", "not done", "new", "tba", "tbd", "unknown", "nie", "aldri", "nooit"])


@dataclass(frozen=True, eq=False)
class JobList:
    """The columns of one table, with a place in each for every row."""

    source: Source
    rows: Rows
    numbers: list[str]
    titles: list[str]
    actions: list[str]  # from a column for the kind of job
    periods: list[Period]
    written: list[str]
    units: Field | None
    last_done: Array
    due: Array
    counters: dict[str, Array]  # by role
    required: Mask
    critical: Mask
    inactive: Mask
    figures: Figures


def read_job_list(source: Source) -> JobList:
    faults, units = Faults(), None
    with faults.gather():
        units = find_intervals(source)
    for role in ("last_counter", "due_counter", "since_counter", "job", "last_done", "due"):
        with faults.gather():
            source.take(role)
    for step in (find_figures, find_item, find_marks):
        with faults.gather():
            step(source)
    faults.refuse()
    title = text_column(source) or next(filter(holds_job_words, source.free()), None)
    source.used["text"] = [title] if title else []
    kind = next(iter(source.candidates("kind")), None)
    source.used["kind"] = [kind] if kind else []
    rows = Rows(**machine_labels(source))
    with faults.gather():
        periods, written = read_intervals(source, units)
    with faults.gather():
        _find_present_counter(source, rows)
    with faults.gather():
        _find_last_done(source)
    with faults.gather():
        _check_machines(source, rows, title)
    with faults.gather():
        figures = read_figures(source)
    worded = [f for f in (title, kind, *source.free()) if f and (f is title or _is_brief(f))]
    with faults.gather():
        required = marked(source, "required", worded)
    with faults.gather():
        critical = marked(source, "critical", worded)
    faults.refuse()
    name = plain(table_name(source.sheet, source.shared.account.sheets))
    required |= bool(REQUIRED.search(name))
    critical |= bool(CRITICAL.search(name))
    safety = np.zeros(len(source.sheet), bool)
    for field in worded:  # such as a column for the system
        if field not in (title, kind):
            safety |= field.each(lambda cell: bool(SAFETY_EQUIPMENT.search(plain(cell_text(cell)))))
    by_hours = np.array([bool(period.running) for period in periods])
    counters = {
        role: _counter(source, next(iter(source.used.get(role, ())), None)) for role in _COUNTERS
    }
    dates = {}
    for role, counter in (("last_done", "last_counter"), ("due", "due_counter")):
        with faults.gather():
            dates[role], hours = _dates_or_hours(source, role, by_hours)
            counters[counter] = np.where(np.isnan(hours), counters[counter], hours)
    faults.refuse()
    blanks = [""] * len(source.sheet)
    numbers, titles, actions = (
        field.texts() if field else blanks for field in (source.take("job"), title, kind)
    )
    nameless = (rows.item == BLANK) & (rows.part == BLANK)
    if nameless.any() and not nameless.all():
        cause, remedy = "This job names no machine.", "Fill it in, or delete the row."
        raise MarramError(
            (source.used.get("item") or source.used["part"])[0].faults(nameless, cause, remedy)
        )
    source.note("Each row is a job of the job list.")
    return JobList(
        source=source,
        rows=rows,
        numbers=numbers,
        titles=titles,
        actions=actions,
        periods=periods,
        written=written,
        units=units,
        last_done=dates["last_done"],
        due=dates["due"],
        counters=counters,
        required=required,
        critical=critical | safety,
        inactive=_inactive(source),
        figures=figures,
    )


def _inactive(source: Source) -> Mask:
    found = np.zeros(len(source.sheet), bool)
    for field in source.free():
        if _ACTIVE.fullmatch(plain(field.heading)):
            found |= field.each(lambda cell: code_key(cell_text(cell)) in words.NO)
        elif _is_brief(field):
            found |= field.each(lambda cell: bool(_INACTIVE.fullmatch(plain(cell_text(cell)))))
    return found


def _is_brief(field: Field) -> bool:
    return all(len(cell_text(cell)) <= 30 for cell in sample(field))


def _find_present_counter(source: Source, rows: Rows) -> None:
    """A column headed only "Running hours" may be the counter now or then, or the interval."""
    found = source.candidates("present_counter")
    if not found or "present_counter" in source.given:
        source.take("present_counter")
        return
    column = found[0]
    if not has_heading(column, headings.REVIEW_HEADINGS["present_counter"][-1], measured=True):
        source.use("present_counter", column)
        return
    machines = len(np.unique(rows.positions))
    is_one_each = len(np.unique(paired(rows.positions, column.codes.astype(np.int64)))) == machines
    is_round = all(rough_number(cell) % 50 == 0 for cell in sample(column))
    is_round &= not any(field.unit == "h" for field in source.used["interval"])
    if not is_round and (source.used.get("last_counter") or (is_one_each and machines < len(rows))):
        source.use("present_counter", column)
        return
    intervals = [field.heading for field in source.used["interval"]]
    raise ask(
        f"What are these hours: {examples(column)}?",
        column.place(),
        {
            "the counter now": {"columns": {"present_counter": column.heading}},
            "the counter when the job was last done": {"columns": {"last_counter": column.heading}},
            "the job's interval": {"columns": {"interval": [*intervals, column.heading]}},
        },
        likeliest=2 if is_round else 0 if is_one_each else 1,
    )


def _find_last_done(source: Source) -> None:
    if source.used.get("last_done") or "last_done" in source.given:
        return
    if dated := [field for field in source.free() if holds_dates(field)]:
        cause = "No heading says when each job was last done, which shows what is overdue."
        likeliest = None if source.used.get("due") else dated[0]
        raise source.which("last_done", cause, dated, "none of these", likeliest)


def _check_machines(source: Source, rows: Rows, title: Field | None) -> None:
    """Ask about a column that alone tells apart what would be the same job on the same machine."""
    jobs = rows.positions
    for field in (*filter(None, [title]), *source.used["interval"], *source.used["kind"]):
        jobs = paired(jobs, field.codes.astype(np.int64))
    count = len(np.unique(jobs))
    for field in source.free() if count < 0.8 * len(rows) else ():
        divided = len(np.unique(paired(jobs, field.codes.astype(np.int64))))
        if divided - count > 0.8 * (len(rows) - count) and not is_harmless(field):
            role = "item" if holds_numbers(field) or source.used.get("vessel") else "vessel"
            if role not in source.given:
                ask_what_it_names(source, field, role)


def _counter(source: Source, column: Field | None) -> Array:
    if column is None:
        return source.blanks()
    column = replace(column, distinct=[_blank_if_never(cell) for cell in column.distinct])
    mark = source.mapping.decimal or decimal_mark([column], coarse=True)
    hours = durations(column, decimal=mark, unit="h")
    wrong = (hours < 0) | (hours > 1e7)
    if faults := column.faults(wrong, '"{}" can\'t be a counter reading.', "Correct it."):
        raise MarramError(faults)
    return hours


def _dates_or_hours(source: Source, role: str, by_hours: Mask) -> tuple[Array, Array]:
    """Read a column that has a date for a calendar job, and may have a reading for the others."""
    moments, hours = np.full((2, len(source.sheet)), np.nan)
    for column in source.used.get(role, ()):
        column = replace(column, distinct=[_blank_if_never(cell) for cell in column.distinct])
        is_figure = column.each(
            lambda cell: not np.isnan(rough_number(cell)) and not _is_written_date(cell)
        )
        # If calendar jobs have figures too, they are a spreadsheet's numbers for dates.
        is_reading = is_figure & by_hours & (not (is_figure & ~by_hours).any())
        if is_reading.any():
            hours[is_reading] = _counter(source, column.only(is_reading))
        if not is_reading.all():
            moments[~is_reading] = source.dates(column.only(~is_reading))
    moments[(moments < _PLACEHOLDERS[0]) | (moments > _PLACEHOLDERS[1])] = np.nan
    return moments, hours


def _is_written_date(cell: Cell) -> bool:
    text = cell_text(cell)
    return len(text) > 7 and any(parse_date(text, order) < np.inf for order in ORDERS)


def _blank_if_never(cell: Cell) -> Cell:
    return "" if cell_text(cell).casefold() in _NEVER else cell
