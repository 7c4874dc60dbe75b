"""Find the columns of a life table."""

import re

import numpy as np

from marram.errors import MarramError
from marram.files.records import headings
from marram.files.records.columns import has_heading
from marram.files.records.content import holds_dates, holds_numbers
from marram.files.records.layout import in_plain_words, plain_meanings
from marram.files.records.prompts import Faults, ask
from marram.files.records.source import Source
from marram.files.tables import Field, heading_key
from marram.files.tables.grid import cell_text
from marram.files.tables.headings import UNIT_HOURS

_COUNT = re.compile(r"(no|nr|number|qty|quantity|count)\.? of\b", re.I)


def find_life_columns(source: Source) -> None:
    """Give the columns their roles, or ask."""
    if source.sample:
        for role, field in zip(("time", "status", "count"), source.sheet.fields, strict=False):
            source.use(role, field)
        return
    faults = Faults()
    for step in (_find_status, _find_ages, _find_count):
        with faults.gather():
            step(source)
    faults.refuse()
    if not source.used.get("status") and not source.used.get("upper"):
        _confirm_all_failed(source)


def _find_status(source: Source) -> None:
    if source.mapping.by and "status" not in source.given:
        # "--by kind" groups by that column, unless it tells how lives ended.
        by = source.sheet.find(source.mapping.by)
        if by and by == source.candidates("status") and not any(plain_meanings(by[0])):
            source.set_apart += by
    if not source.take("status") and "status" not in source.given:
        found = source.given.get("kind") or in_plain_words(source)
        if len(found) == 1:
            source.use("status", found[0])


def _find_ages(source: Source) -> None:
    given = {role for role, fields in source.given.items() if fields}
    spans = source.candidates("installed") and source.candidates("removed")
    if spans and ("installed" in given or not source.candidates("time")):
        source.take("installed")
        source.take("removed")
        return
    _find_start_and_end(source)
    for role in ("lower", "upper", "entry"):
        if role in given or all(map(_may_be_ages, source.candidates(role))):
            source.take(role)
    if source.used.get("lower") and source.used.get("upper") and "time" not in given:
        return
    if source.take("time"):
        return
    numeric = [f for f in source.free() if holds_numbers(f) and not _numbers_the_rows(f)]
    timed = [field for field in numeric if field.unit in UNIT_HOURS]
    if len(timed) == 1 or (len(numeric) == 1 and len(source.free()) == 1):
        source.use("time", (timed or numeric)[0])
    elif numeric := numeric or [f for f in source.free() if holds_numbers(f)]:
        raise source.which(
            "time",
            "No heading says which column holds the lives.",
            numeric,
            likeliest=max(numeric, key=lambda field: len(field.distinct)),
        )
    else:
        raise MarramError(
            "No column holds lives or the dates of jobs.",
            'A life table needs "time" and "status". Work orders need "date", "equipment" and '
            '"job type".',
            source.sheet.place(),
        )


def _may_be_ages(field: Field) -> bool:
    return holds_numbers(field) or all(len(cell_text(cell)) < 4 for cell in field.distinct[:5])


def _find_start_and_end(source: Source) -> None:
    starts = source.headed(headings.STARTS, measured=True)
    ends = source.headed(headings.ENDS, measured=True)
    if not (starts and ends) or source.candidates("time"):
        return
    start, end = starts[0], ends[0]

    def roles(first: str, second: str) -> dict[str, dict[str, str]]:
        return {"columns": {first: start.heading, second: end.heading}}

    if holds_dates(start):
        raise ask(
            f'"{start.heading}" and "{end.heading}" could be when a part went in and came out, or '
            "when a job began and ended.",
            start.place(),
            {
                "a part's life": roles("installed", "removed"),
                "a job": {"columns": {"date": start.heading}},
            },
        )
    starred = "*" in start.distinct or "*" in end.distinct
    counted = any(heading_key(field.heading) == "frequency" for field in source.free())
    if source.used.get("status") or not (starred or counted):
        raise ask(
            f'"{start.heading}" and "{end.heading}" could be the ages between which a part failed, '
            "the ages between which it was watched, or counter readings.",
            start.place(),
            {
                "it failed between them": roles("lower", "upper"),
                "it was watched from one age to the other": roles("entry", "time"),
                "the life is their difference": roles("installed", "removed") | {"unit": "h"},
            },
        )
    source.use("lower", start)
    source.use("upper", end)


def _find_count(source: Source) -> None:
    if source.take("count") or "count" in source.given:
        return
    found = source.headed(headings.PERHAPS_COUNTS)
    hinted = [f for f in source.free() if _COUNT.match(f.heading) and len(f.distinct) > 1]
    found = [f for f in found + hinted if holds_numbers(f) and not _numbers_the_rows(f)]
    if found := [f for f in found if set(map(cell_text, f.distinct[:2])) != {"1"}]:
        cause = f'"{found[0].heading}" may be how many lives each row stands for.'
        error = source.which("count", cause, found, "each row is one life", found[0])
        if found[0] not in hinted:
            raise error
        source.doubt(error)


def _numbers_the_rows(field: Field) -> bool:
    if len(field.distinct) < max(len(field.codes), 3) or field.text(0) not in ("0", "1"):
        return False
    expected = np.arange(min(len(field.codes), 50)) + int(field.text(0))
    return all(field.text(row) == str(number) for row, number in enumerate(expected))


def _confirm_all_failed(source: Source) -> None:
    column = (source.used.get("time") or source.used["removed"])[0]
    if source.mapping.all_failed == "true" or "status" in source.given:
        source.note("Every life ended in failure.")
        return
    others = [field for field in source.free() if 1 < len(field.distinct) <= 4]
    if has_heading(column, headings.TO_FAILURE, measured=True) and len(source.sheet.fields) == 1:
        source.warn(
            "Every time is taken as a failure. If parts that hadn't failed were left out, the "
            'fitted life is too short: add them, with a column "status".'
        )
        return
    raise ask(
        "No column says which lives ended in failure. Either all of them did, or the parts that "
        "were still running or renewed early are unmarked or left out, which shortens the fit.",
        column.place(),
        {"they all failed": {"all_failed": "true"}}
        | {f'"{f.heading}" says which': {"columns": {"status": f.heading}} for f in others},
        'Or add the survivors, and a column "status" with "failed" or "suspended".',
        min(len(others), 1),
    )
