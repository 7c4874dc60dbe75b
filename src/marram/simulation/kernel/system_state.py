"""The end of an instant: the system's state is updated, and time moves on."""

from marram.compiled import inline, noinline
from marram.simulation.kernel import outages
from marram.simulation.kernel.accounting import update_rates
from marram.simulation.kernel.ageing import set_running, update_age_rates
from marram.simulation.kernel.headway import follow_headway
from marram.simulation.kernel.lookahead import look_for_breakdown
from marram.simulation.kernel.routines import put_to_sleep
from marram.simulation.kernel.state import Vessel
from marram.simulation.kernel.structure import is_up
from marram.simulation.kernel.voyage import check_departure


@inline
def update_system_state(vessel: Vessel) -> None:
    """Step 6."""
    if not is_up(vessel.phase.top):
        if vessel.in_outage:
            outages.continue_outage(vessel)
        else:
            outages.begin_outage(vessel)
            outages.lay_first_blame(vessel)
    elif vessel.in_outage:
        outages.end_outage(vessel)
    follow_system_state(vessel)


@inline
def follow_system_state(vessel: Vessel) -> None:
    if is_up(vessel.phase.running_top) != vessel.running:
        set_running(vessel, not vessel.running)
    if vessel.needs_follow_up:
        _follow_features(vessel)


@noinline
def _follow_features(vessel: Vessel) -> None:
    update_rates(vessel)
    for component in vessel.stressed:
        update_age_rates(vessel, component)
    if vessel.headway:
        follow_headway(vessel, vessel.headway)
    if vessel.at_breakdown:
        look_for_breakdown(vessel)
    if vessel.sailing or vessel.late:
        check_departure(vessel)
    if vessel.woken_count > 0:
        put_to_sleep(vessel)


@inline
def advance(vessel: Vessel, time: float) -> None:
    if vessel.can_wait and vessel.in_outage:
        outages.split_downtime(vessel, time)
    vessel.history.now = time
    vessel.history.instant += 1
    if vessel.running:
        vessel.service_clock = time - vessel.clock_lag
