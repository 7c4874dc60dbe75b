"""Warnings for what the reading passed over, though it may change the lives."""

import re
from collections.abc import Iterator

import numpy as np

from marram.files.records import headings, words
from marram.files.records.columns import has_heading, holds_dates, holds_numbers
from marram.files.records.mapping import ROLES, code_key
from marram.files.records.rows import Jobs
from marram.files.records.source import Shared, Source
from marram.files.tables import Field
from marram.files.tables.clock import DAY
from marram.files.tables.dates import format_date
from marram.files.tables.grid import cell_text
from marram.files.tables.headings import UNIT_WORDS
from marram.schema.similar_names import twins
from marram.wording import name_key

LONG_SILENCE = 10  # years

# What in a heading suggests a role.
_HINTS = {
    "vessel": re.compile(r"\b(vessel|ship)\b"),
    "part": re.compile(r"\b(sub ?)?component\b"),
    "counter": re.compile(r"\b(r ?/ ?h|rh|rhrs|counter|meter|(run|running|operating) ?(h|time))"),
    "count": re.compile(r"^(no|nr|number|qty|quantity|count)\.? of\b"),
}
_SAMPLE = 200


def warn_of_columns(source: Source, *, orders: bool) -> None:
    """Warn of unused columns that look as if they play a role that no column has."""
    by = name_key(source.mapping.by or "")
    varying = [f for f in source.free() if len(f.distinct) > 1 and name_key(f.heading) != by]
    for role in ("vessel", "part", "counter", "state") if orders else ("count",):
        if source.used.get(role) or role in source.given:
            continue
        for field in [field for field in varying if _suggests(field, role)][:1]:
            source.warn(
                f'"{field.heading}" isn\'t used. If it tells {ROLES[role]}, the fit is wrong '
                f'without --column "{role}={field.heading}"; if not, give --column {role}=none.'
            )
    for field in () if orders else varying:
        units = {UNIT_WORDS.get(code) for code in _codes(field)}
        stated = any(column.unit for column in source.used.get("time", ()))
        if stated and has_heading(field, headings.UNITS) and len(units) > 1 and all(units):
            source.warn(
                f'The units under "{field.heading}" aren\'t used, since the times have one in '
                'their heading. If each row has its own unit, head the times just "time".'
            )


def _suggests(field: Field, role: str) -> bool:
    if role == "state":
        return {"done", "cancelled"} <= set(map(words.state_of, _codes(field))) and all(
            len(code.split()) <= 2 for code in _codes(field)
        )
    if not _HINTS[role].search(name_key(field.heading).replace("_", " ")):
        return False
    return holds_numbers(field) if role in ("counter", "count") else not holds_dates(field)


def _codes(field: Field) -> Iterator[str]:
    return (code_key(cell_text(cell)) for cell in field.distinct[:_SAMPLE])


def warn_of_spellings(shared: Shared) -> None:
    """Warn of names such as "Pump 1" and "Pump-1", which are taken to be different."""
    settled = shared.mapping.names
    for role in ("vessel", "item", "part", "group"):
        for one, other in twins(shared.names[role].texts):
            if name_key(one) not in settled and name_key(other) not in settled:
                shared.account.warn(
                    f'"{one}" and "{other}" are taken to be different. If they are the same, '
                    f'correct the records or add --set "names.{other}={one}".'
                )
                break


def warn_of_silence(jobs: Jobs, shared: Shared) -> None:
    """Warn of many years with no job at all, as a mistyped year or 1900-01-01 leaves."""
    moments = np.unique(jobs.moment[np.isfinite(jobs.moment)])
    since = shared.moment("since")
    moments = moments if since is None else np.maximum(moments, since)
    gaps = np.diff(moments)
    if gaps.size and gaps.max() > LONG_SILENCE * 365 * DAY:
        at = int(gaps.argmax())
        stray = moments[at] if at < len(gaps) / 2 else moments[at + 1]
        origin = jobs.origin[np.nanargmin(np.abs(jobs.moment - stray))]
        file, line = shared.account.file_and_line(int(origin))
        shared.account.warn(
            f"There is no job from {format_date(moments[at])} to "
            f"{format_date(moments[at + 1])} (see {file}, line {line}), and that time counts as "
            "free of failures. Correct the date, or give the start of the records with --since."
        )
