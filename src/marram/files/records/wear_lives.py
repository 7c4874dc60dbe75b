"""One unit's readings of wear, put in order and cut at each renewal."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from marram.errors import MarramError, Place
from marram.files.records.account import Account, Origins
from marram.lifedata.data import Array, WearPath
from marram.wording import quoted, significant

RENEWAL, END = 1.0, 2.0
_CLEAR_FALL = 5  # standard deviations of a step


@dataclass(frozen=True, eq=False)
class Unit:
    """Rows in order. A renewal may have no reading, and no time if it has a date."""

    name: str
    origins: Origins
    times: Array
    values: Array
    events: Array
    is_counter: bool  # the times are running hours, not dates

    @classmethod
    def ordered(
        cls,
        name: str,
        origins: Origins,
        hours: Array,
        moments: Array,
        values: Array,
        events: Array,
        account: Account,
    ) -> "Unit":
        is_counter = bool(np.isfinite(hours).any())
        if np.isfinite(moments).all():
            newest_first = moments[0] > moments[-1]
            order = np.lexsort((np.arange(len(moments)) * (-1 if newest_first else 1), moments))
        else:
            order = _by_hours(name, origins, hours, events, account)
        times = hours if is_counter else (moments - np.nanmin(moments)) / 3600
        values = np.where(np.isfinite(times), values, np.nan)
        return cls(name, origins[order], times[order], values[order], events[order], is_counter)


def _by_hours(
    name: str, origins: Origins, hours: Array, events: Array, account: Account
) -> Origins:
    """With no dates, hours that fall are either a renewal or rows out of order."""
    rows, steps = np.arange(len(hours)), np.diff(hours)
    falls = np.flatnonzero(steps < 0)
    if not (steps > 0).any() and falls.size:
        return rows[::-1]
    is_marked = (events[falls] > 0) | (events[falls + 1] > 0)
    restarts = (hours[falls + 1] <= hours[falls] / 2).all() and 2.5 * falls.size <= len(hours)
    if is_marked.all() or restarts:
        return rows
    if len(np.unique(hours[events == 0])) < np.count_nonzero(events == 0):
        raise MarramError(
            f"The hours of {quoted(name)} fall here, and some come twice.",
            'Put its rows in order, and mark each renewal as "renewed" in a column "event". Or '
            "add the dates, or a column that tells the units apart.",
            account.place(origins[falls[0] + 1]),
        )
    account.warn(
        "Some rows are out of order, and were sorted by their hours. If those start again at a "
        'renewal, mark it as "renewed" in a column "event".'
    )
    return np.argsort(hours, kind="stable")


class Scale(NamedTuple):
    """How a group's readings move."""

    sign: float  # of a step towards the limit
    new: float  # roughly
    fall: float  # a step back that is too large for an error of measurement
    tenth: float  # of the way to the limit
    oldest: float  # hours up to this are ages, since some unit's run to it from near zero


def _steps(units: Sequence[Unit], sign: float) -> Array:
    return sign * np.concatenate([np.diff(u.values[np.isfinite(u.values)]) for u in units])


def scale_of(units: Sequence[Unit], limit: float) -> Scale:
    firsts = [each for unit in units for each in unit.values[np.isfinite(unit.values)][:1]]
    new = float(np.median(firsts)) if firsts else 0.0
    sign = 1.0 if new < limit else -1.0
    steps = _steps(units, sign)
    # Wear only goes forward, so the shorter steps show the scatter.
    low, middle = np.quantile(steps, (0.31, 0.69)) if steps.size else (0.0, 0.0)
    least = np.abs(steps[steps != 0]).min(initial=np.inf) if (steps == 0).any() else 0.0
    span = abs(limit - new)
    fall = max(min(_CLEAR_FALL * (middle - low), span / 2), span / 10, min(1.5 * least, span / 2))
    spans = [(np.nanmin(u.times), np.nanmax(u.times)) for u in units if u.is_counter]
    oldest = max((last for first, last in spans if 2 * first <= last), default=-1.0)
    return Scale(sign, new, float(fall), span / 10, float(oldest))


def check_direction(units: Sequence[Unit], scale: Scale, limit: float, place: Place) -> None:
    signs = np.sign(_steps(units, scale.sign))
    moved = np.count_nonzero(signs)
    if scale.new == limit or (moved > 1 and -signs.sum() >= min(2 * moved**0.5, max(moved, 3))):
        raise MarramError(
            f"The readings start near {significant(scale.new, 6)} and move away from the limit of "
            f"{significant(limit, 6)}.",
            "Give the limit as a reading, in the same unit, and not as the wear that is allowed.",
            place,
        )


def check_unmixed(units: Sequence[Unit], scale: Scale, are_named: bool, place: Place) -> None:
    """Readings of several units, taken for one, go back far more often than renewals would."""
    back = steps = 0
    for unit in units:
        at = np.flatnonzero(np.isfinite(unit.values))
        times, wear = np.diff(unit.times[at]), scale.sign * np.diff(unit.values[at])
        is_plain = (
            (np.diff(unit.events.cumsum()[at]) == 0) & (unit.events[at[:-1]] == 0) & (times >= 0)
        )
        # Between two readings at one time, even a rise shows another unit.
        is_back = (wear < -scale.tenth) | ((times == 0) & (wear > scale.tenth))
        back, steps = back + int((is_back & is_plain).sum()), steps + len(wear)
    if back >= max(3, steps * (0.35 if are_named else 0.15)):
        raise MarramError(
            f"The readings go back {back:,} times in {steps:,} steps, as if units were mixed.",
            'Add a column "unit" that tells them apart. Mark any renewals as "renewed" in a '
            'column "event".',
            place,
        )


def lives_of(unit: Unit, scale: Scale, account: Account) -> Iterator[WearPath]:
    """A life ends at a marked renewal, or where the hours or the wear fall back."""
    unit = _without_slips(unit, scale, account)
    rows: list[int] = []
    times, wear = unit.times.tolist(), (scale.sign * (unit.values - scale.new)).tolist()
    is_age = unit.is_counter and np.nanmin(unit.times) <= scale.oldest / 2
    zero = 0.0 if is_age or (unit.is_counter and np.nanmax(unit.times) <= scale.oldest) else None

    def path(is_present: bool) -> WearPath:
        is_known = zero is not None and (not rows or zero <= times[rows[0]])
        start = (zero or 0.0) if is_known else times[rows[0]] if rows else 0.0
        return WearPath(
            unit.name, unit.times[rows] - start, unit.values[rows], is_known, is_present
        )

    for row, event in enumerate(unit.events.tolist()):
        is_read = math.isfinite(wear[row])
        restarts = bool(rows) and times[row] < times[rows[-1]]
        falls = bool(rows) and wear[rows[-1]] - wear[row] > scale.fall
        # A reading on the row of a renewal is the old part's last, unless it has fallen back.
        is_last = bool(
            event
            and is_read
            and not restarts
            and (event == END or (rows and wear[row] > wear[rows[-1]] / 2))
        )
        if is_last:
            rows.append(row)
        if restarts and not (event or falls) and wear[row] > max(wear[rows[-1]] / 2, scale.fall):
            raise MarramError(
                f"The hours of {quoted(unit.name)} fall here, but its wear doesn't.",
                "Correct the hours or the date. If the meter was changed, add the old one's hours.",
                account.place(unit.origins[row]),
            )
        if event or restarts or falls:
            if rows:
                yield path(False)
            if not event:
                _tell_of_renewal(unit, row, restarts, account)
            zero = times[row] if event and not restarts and math.isfinite(times[row]) else None
            zero, rows = 0.0 if restarts else zero, []
            if event == END:
                return
        if is_read and not is_last:
            if not rows and zero is not None and times[row] < zero:
                zero = 0.0  # the hours start again after a marked renewal
            rows.append(row)
    yield path(True)


def _tell_of_renewal(unit: Unit, row: int, restarts: bool, account: Account) -> None:
    file, line = account.file_and_line(int(unit.origins[row]))
    why = "its hours start again" if restarts else "its reading falls back"
    account.note(
        f"{quoted(unit.name)} is taken as renewed by line {line}, since {why}.",
        account.files.index(file),
    )
    if not restarts:
        account.warn(
            "Where a reading falls back, the unit is taken as renewed. Check the lines named under "
            'how the file was read, and mark each renewal as "renewed" in a column "event".'
        )


def _without_slips(unit: Unit, scale: Scale, account: Account) -> Unit:
    """Set aside a lone reading far from both its neighbours, which would pass for a renewal."""
    at = np.flatnonzero(np.isfinite(unit.values))
    wear, plain = scale.sign * unit.values[at], np.diff(unit.events.cumsum()[at]) == 0
    before, here, after = wear[:-2], wear[1:-1], wear[2:]
    steady = (
        (after > before - scale.fall / 2)
        & plain[:-1]
        & plain[1:]
        & (np.diff(unit.times[at]) >= 0)[:-1]
        & (np.diff(unit.times[at]) >= 0)[1:]
    )
    usual = np.median(np.abs(np.diff(wear))) if len(wear) > 4 else np.inf
    dips = (before - here > scale.fall) & (after - here > 3 * usual)
    peaks = (here - after > scale.fall) & (here - before > 3 * usual)
    slips = at[1:-1][steady & (dips | peaks)]
    reason = "its reading is far from those before and after it"
    account.set_aside(reason, unit.origins[slips], warning="Check the figure.")
    values = unit.values.copy()
    values[slips] = np.nan
    return replace(unit, values=values)
