"""How fast the ship gets through a phase that holds: adrift, under tow or slow steaming."""

from math import inf

from marram.compiled import noinline
from marram.simulation.kernel import trace
from marram.simulation.kernel.charges import charge_tow
from marram.simulation.kernel.queues import set_timer
from marram.simulation.kernel.state import INSTANT, Headway, Vessel
from marram.simulation.kernel.structure import is_up


@noinline
def count_headway(vessel: Vessel, headway: Headway) -> None:
    """Book the way made, and the time lost, up to now."""
    hours = vessel.history.now - headway.since
    headway.left -= hours * headway.pace
    vessel.delay += hours * (1 - headway.pace)
    headway.since = vessel.history.now


@noinline
def follow_headway(vessel: Vessel, headway: Headway) -> None:
    history, phase = vessel.history, vessel.phase
    pace, tow_at = 1.0, inf
    if not phase.holds or is_up(phase.known_top):
        headway.stopped_since, headway.towed = inf, False
        for function in vessel.functions:
            if phase.holds and not is_up(function.known_top):
                pace = min(pace, function.slows_to)
    elif not headway.towed:
        headway.stopped_since = min(headway.stopped_since, history.now)
        if headway.stopped_since + phase.tow_after <= history.now + INSTANT:
            headway.towed = True
            vessel.tows += 1
            charge_tow(vessel)
            trace.emit(history, trace.TOW, 0, 0)
        else:
            pace, tow_at = 0.0, headway.stopped_since + phase.tow_after
    set_timer(history, headway, tow_at)
    if pace != headway.pace:
        count_headway(vessel, headway)
        headway.pace = pace
        if headway.left > INSTANT:
            hours = headway.left / pace if pace > 0 else inf
            set_timer(history, vessel.phase_change, history.now + hours)
