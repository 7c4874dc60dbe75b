"""Tell a life table from work orders, and find samples that sit side by side."""

import re
from dataclasses import replace

from marram.errors import MarramError
from marram.files.records import headings, words
from marram.files.records.columns import Columns, has_heading
from marram.files.records.content import SLACK, Steps, holds_dates, holds_numbers, rough_moments
from marram.files.records.mapping import code_key
from marram.files.records.prompts import Answers, ask
from marram.files.records.rows import Names
from marram.files.records.source import Source
from marram.files.tables import Field, Sheet
from marram.files.tables.grid import cell_text
from marram.files.tables.quantities import is_missing

_STATUS = re.compile(r"(cens(or(ed|ing)?)?|status|state|event)(?![a-z])", re.I)
_COUNT = re.compile(r"(freq(uency)?|count)(?![a-z])", re.I)


def holds_orders(columns: Source) -> bool:
    """Say whether each row is a job done at some moment, rather than a life."""
    given = {role for role, fields in columns.given.items() if fields}
    if columns.mapping.layout:
        return columns.mapping.layout == "orders"
    if given & {"time", "lower", "upper", "installed"}:
        return False
    if given & {"date", "counter"}:
        return True
    if columns.candidates("installed") or columns.candidates("upper"):
        return False
    dated = bool(columns.candidates("date"))
    counters = columns.candidates("counter")
    times = [f for f in columns.candidates("time") if not (dated and _holds_clock_times(f))]
    job_kinds = "kind" in given or bool(columns.headed(headings.JOB_KINDS))
    if not times and not counters:
        spans = columns.headed(headings.STARTS, measured=True)
        return dated or (not spans and any(map(holds_dates, columns.free())))
    meanings = {m for f in columns.candidates("status") for m in plain_meanings(f)}
    runs_on = _runs_on(columns, (counters or times)[0])
    if meanings & {"suspension", "left", "interval", "end"} and not (dated and job_kinds):
        if runs_on and columns.shared.asks:
            raise _lives_or_readings((counters or times)[0], dated=True, runs_on=True)
        return False
    job_like = job_kinds or columns.candidates("breakdown") or columns.candidates("order")
    if not dated and any(map(holds_dates, columns.free())):
        if runs_on and any("renewal" in plain_meanings(f) for f in in_plain_words(columns)):
            return True
        dated = runs_on or not times or bool(columns.candidates("breakdown"))
    life_like = not counters and any(has_heading(f, headings.TO_FAILURE) for f in times)
    if dated and job_like and not life_like:
        return True
    items = columns.candidates("item") + columns.candidates("part")
    recurring = any(field.recurs for field in items)
    if not times or not (
        dated or (counters and recurring and (job_kinds or "renewal" in meanings))
    ):
        return not times
    if items and not recurring:
        return False
    raise _lives_or_readings((counters or times)[0], dated=dated, runs_on=runs_on or not dated)


def _runs_on(source: Source, column: Field) -> bool:
    """Say whether times rise with the dates, and are too long to be lives between those dates."""
    dates = [f for f in source.free() if holds_dates(f)]
    if not dates:
        return False
    naming = [f for role in ("vessel", "item", "part") for f in source.candidates(role)]
    others = [[f] for f in source.free() if f.recurs and not holds_numbers(f) and f not in dates]
    moments = rough_moments(dates[0])
    for fields in (naming, *([] if naming else others[:10])):
        steps = Steps(Names({}).labels(fields, len(moments)), moments)
        times, rises, hours = steps.of(column)
        if (rises > 0).all() and steps.is_counter(column) and (times > hours + SLACK).any():
            return True
    return False


def _lives_or_readings(column: Field, *, dated: bool, runs_on: bool) -> MarramError:
    by_dates: Answers = {
        "neither: use the dates": {"layout": "orders", "columns": {"counter": "none"}}
    }
    return ask(
        "These could be the lengths of lives, or readings of a counter that runs on from one "
        "job to the next.",
        column.place(),
        {
            "each is one life": {"layout": "lives"},
            "counter readings": {"layout": "orders", "columns": {"counter": column.heading}},
            **(by_dates if dated else {}),
        },
        likeliest=int(runs_on),
    )


def plain_meanings(field: Field) -> set[str | None]:
    """Return what the first few codes of a column plainly mean, with None for any that don't."""
    codes = {code_key(cell_text(cell)) for cell in field.distinct[:50]}
    letters = words.LETTERS if "f" in codes else {}
    return {
        words.kind_of(code) or letters.get(code) or ("renewal" if words.is_planned(code) else None)
        for code in codes
    }


def in_plain_words(columns: Columns) -> list[Field]:
    """Return the free columns whose cells, whatever the heading, say what failed."""
    found = ((field, plain_meanings(field)) for field in columns.free())
    return [field for field, meanings in found if "failure" in meanings and None not in meanings]


def samples(columns: Columns) -> dict[str, Sheet]:
    """Return each of the samples that sit side by side, as a table of its own."""
    sheet, fields = columns.sheet, columns.sheet.fields
    pairs = [
        at
        for at in range(len(fields) - 1)
        if _STATUS.match(fields[at + 1].heading)
        and not _STATUS.match(fields[at].heading)
        and holds_numbers(fields[at])
    ]
    if len(pairs) < 2 or "time" in columns.given or columns.candidates("date"):
        return {}
    found = {}
    for at in pairs:
        time, status = fields[at : at + 2]
        counts = [field for field in fields[at + 2 : at + 3] if _COUNT.match(field.heading)]
        filled = ~(time.each(is_missing) & status.each(is_missing))
        found[time.heading] = replace(sheet, fields=(time, status, *counts)).only(filled)
    return found


def _holds_clock_times(field: Field) -> bool:
    cells = [cell_text(cell) for cell in field.distinct[:50] if not is_missing(cell)]
    return all(re.match(r"\d\d?:\d\d", cell) for cell in cells)
