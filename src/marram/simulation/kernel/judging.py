"""The end of an instant: the system is judged, and time moves on."""

from marram.compiled import apart, inline
from marram.simulation.kernel.ageing import set_running
from marram.simulation.kernel.books import judge_rates
from marram.simulation.kernel.outages import (
    begin_outage,
    continue_outage,
    end_outage,
    lay_first_blame,
    split_downtime,
)
from marram.simulation.kernel.routines import lull
from marram.simulation.kernel.state import Ship
from marram.simulation.kernel.structure import is_up
from marram.simulation.kernel.voyage import judge_departure


@inline
def judge(ship: Ship) -> None:
    """Step 6."""
    if not is_up(ship.phase.top):
        if ship.in_outage:
            continue_outage(ship)
        else:
            begin_outage(ship)
            lay_first_blame(ship)
    elif ship.in_outage:
        end_outage(ship)
    follow_judgement(ship)


@inline
def follow_judgement(ship: Ship) -> None:
    if is_up(ship.phase.pacer) != ship.running:
        set_running(ship, not ship.running)
    if ship.involved:
        _follow_features(ship)


@apart
def _follow_features(ship: Ship) -> None:
    judge_rates(ship)
    if ship.sailing or ship.late:
        judge_departure(ship)
    if ship.roused_count > 0:
        lull(ship)


@inline
def advance(ship: Ship, time: float) -> None:
    if ship.can_wait and ship.in_outage:
        split_downtime(ship, time)
    ship.now = time
    ship.instant += 1
    if ship.running:
        ship.service_clock = time - ship.clock_lag
