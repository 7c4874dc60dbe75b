"""Working hours. They repeat each day, so a pause overnight is arithmetic and costs no event."""

import math

import numpy as np

from marram.compiled import inline, kernel_helper, noinline
from marram.simulation.kernel.queues import set_timer
from marram.simulation.kernel.state import INSTANT, History, Shift
from marram.units import DAY


@noinline
def look_at_shift(history: History, shift: Shift) -> None:
    """Bring `shift.open` up to date. Outside the hours, set an alarm for their beginning."""
    days = math.floor((history.now + INSTANT - shift.opens) / DAY)
    opened = shift.opens + days * DAY
    shift.open.free = history.now + INSTANT < opened + shift.length
    if shift.open.free == 0:
        set_timer(history, shift, opened + DAY)


@inline
def _hours_worked(shift: Shift, time: float) -> float:
    days = math.floor((time - shift.opens) / DAY)
    return days * shift.length + min(time - shift.opens - days * DAY, shift.length)


@kernel_helper
def working_hours(shift: Shift | None, start: float, end: float) -> float:
    """Return the hours of work between two times. With no shift, all are."""
    return _hours_worked(shift, end) - _hours_worked(shift, start) if shift else end - start


@kernel_helper
def end_of_work(shift: Shift | None, start: float, hours: float) -> float:
    """Return when so many hours of work will have been done."""
    if not shift:
        return start + hours
    worked = _hours_worked(shift, start) + hours
    days = float(np.ceil((worked - INSTANT) / shift.length)) - 1  # a float: a job may never end
    return max(shift.opens + days * (DAY - shift.length) + worked, start)
