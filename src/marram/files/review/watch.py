"""The day of a review, and the time for which each vessel's breakdowns were recorded."""

import math
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from marram.files.records.codes import FAILURE, RENEWAL
from marram.files.records.source import Shared
from marram.files.review.history import MachineRows
from marram.files.tables.clock import DAY
from marram.files.tables.dates import format_date
from marram.lifedata.data import Array
from marram.pms.model import Machine

_SLIP = 2 * 365 * DAY  # a date this long after all the others is a slip
_TOO_QUIET = 10  # breakdowns that were to be expected, where there are none


def latest_date(columns: Sequence[Array], shared: Shared) -> float:
    """Return the latest moment at which a job was done, or minus infinity."""
    moments = np.concatenate(columns)
    moments = np.unique(moments[np.isfinite(moments)])
    few = len(moments) // 20  # at most so many can be slips
    gaps = np.flatnonzero(np.diff(moments[len(moments) - few - 1 :]) > _SLIP)
    if not gaps.size:
        return float(moments.max(initial=-math.inf))
    latest = float(moments[len(moments) - few - 1 + gaps[0]])
    shared.account.warn(
        f"A job is dated {format_date(moments[-1])}, long after the rest, so the review is as of "
        f"{format_date(latest)}. Correct the date, or give the day with --today."
    )
    return latest


def set_watches(
    machines: Sequence[Machine], recorded: Sequence[MachineRows], shared: Shared
) -> None:
    """Trust a vessel's history only for as long as it shows that breakdowns were written down."""
    moments, broke = defaultdict[str, list[float]](list), defaultdict[str, list[float]](list)
    renewed: defaultdict[str, int] = defaultdict(int)
    for rows in recorded:
        vessel = shared.names["vessel"].texts[rows.labels[0]]
        moments[vessel] += [entry.record.moment for entry in rows.entries]
        broke[vessel] += [entry.record.moment for entry in rows.entries if entry.kind == FAILURE]
        renewed[vessel] += sum(entry.kind == RENEWAL for entry in rows.entries)
    usual = sum(map(len, broke.values())) / max(sum(n for v, n in renewed.items() if broke[v]), 1)
    watches, since = {}, shared.moment("since")
    for vessel, dates in moments.items():
        whose = f" of {vessel}" if vessel else ""
        if not dates or (not broke[vessel] and (not usual or usual * renewed[vessel] > _TOO_QUIET)):
            shared.account.warn(
                f"The history{whose} has no breakdown at all, so it is no evidence for any change. "
                "Export the unplanned jobs too."
            )
            continue
        start, end = min(dates) if since is None else since, max(dates)
        if len(broke[vessel]) > 1:
            first, last = min(broke[vessel]), max(broke[vessel])
            quiet = _TOO_QUIET * (last - first) / (len(broke[vessel]) - 1)
            # New parts seldom fail, so only a year without breakdowns is taken as unrecorded.
            quiet = max(quiet, 365 * DAY) if len(broke[vessel]) >= _TOO_QUIET else math.inf
            cut = (
                first if since is None and first - start > quiet else start,
                last if end - last > quiet else end,
            )
            if cut != (start, end):
                shared.account.warn(
                    f"The history{whose} runs from {format_date(start)} to {format_date(end)}, but "
                    f"seems to record breakdowns only from {format_date(cut[0])} to "
                    f"{format_date(cut[1])}. The rest is no evidence, and is left out."
                )
                start, end = cut
        watches[vessel] = start, end
    for machine in machines:
        machine.watched = watches.get(machine.vessel)
