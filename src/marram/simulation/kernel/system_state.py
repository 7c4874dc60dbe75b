"""The end of an instant: the system's state is updated, and time moves on."""

from marram.compiled import inline, noinline
from marram.simulation.kernel.accounting import update_rates
from marram.simulation.kernel.ageing import set_running
from marram.simulation.kernel.outages import (
    begin_outage,
    continue_outage,
    end_outage,
    lay_first_blame,
    split_downtime,
)
from marram.simulation.kernel.routines import put_to_sleep
from marram.simulation.kernel.state import Ship
from marram.simulation.kernel.structure import is_up
from marram.simulation.kernel.voyage import check_departure


@inline
def update_system_state(ship: Ship) -> None:
    """Step 6."""
    if not is_up(ship.phase.top):
        if ship.in_outage:
            continue_outage(ship)
        else:
            begin_outage(ship)
            lay_first_blame(ship)
    elif ship.in_outage:
        end_outage(ship)
    follow_system_state(ship)


@inline
def follow_system_state(ship: Ship) -> None:
    if is_up(ship.phase.running_top) != ship.running:
        set_running(ship, not ship.running)
    if ship.needs_follow_up:
        _follow_features(ship)


@noinline
def _follow_features(ship: Ship) -> None:
    update_rates(ship)
    if ship.sailing or ship.late:
        check_departure(ship)
    if ship.woken_count > 0:
        put_to_sleep(ship)


@inline
def advance(ship: Ship, time: float) -> None:
    if ship.can_wait and ship.in_outage:
        split_downtime(ship, time)
    ship.now = time
    ship.instant += 1
    if ship.running:
        ship.service_clock = time - ship.clock_lag
