"""Warnings for what the reading passed over, though it may change the lives."""

import numpy as np

from marram.files.records import headings
from marram.files.records.content import sample
from marram.files.records.mapping import code_key
from marram.files.records.rows import Jobs
from marram.files.records.source import Shared, Source
from marram.files.tables.clock import DAY
from marram.files.tables.dates import format_date
from marram.files.tables.grid import cell_text
from marram.files.tables.headings import UNIT_WORDS
from marram.schema.similar_names import twins
from marram.wording import name_key

LONG_SILENCE = 10  # years


def warn_of_units(source: Source) -> None:
    """Warn of a life table's column of units that its heading has overruled."""
    stated = any(column.unit for column in source.used.get("time", ()))
    for field in source.headed(headings.UNITS) if stated else ():
        units = {UNIT_WORDS.get(code_key(cell_text(cell))) for cell in sample(field)}
        if len(units) > 1 and all(units):
            source.warn(
                f'The units under "{field.heading}" aren\'t used, since the times have one in '
                'their heading. If each row has its own unit, head the times just "time".'
            )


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
