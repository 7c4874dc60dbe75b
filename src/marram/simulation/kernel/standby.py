"""Which members of a standby group are on duty."""

from marram.compiled import kernel_helper, noinline
from marram.simulation.kernel import trace
from marram.simulation.kernel.component_state import set_in_service
from marram.simulation.kernel.failures import reveal, try_start
from marram.simulation.kernel.queues import add, set_timer
from marram.simulation.kernel.state import HIDDEN, Member, Standby, Vessel
from marram.simulation.kernel.structure import is_up, propagate


@noinline
def settle_duty(vessel: Vessel, group: Standby, afresh: bool) -> None:
    """Put `need` known-up members on duty: the first ones, or else keeping those there are."""
    staying = 0
    if not afresh:
        for member in group.members:
            staying += member.on_duty and is_up(member.known)
    starts = group.need if afresh else group.need - staying
    chosen = 0
    for member in group.members:
        wanted = chosen < group.need and is_up(member.known)
        if wanted and not member.on_duty:
            wanted = starts > 0 and _start(vessel, member)
            starts -= wanted
        if wanted != member.on_duty:
            _set_duty(vessel, member, wanted)
        chosen += wanted


@kernel_helper
def _start(vessel: Vessel, member: Member) -> bool:
    for component in member.components:
        for mode in component.modes:
            if mode.state == HIDDEN:
                reveal(vessel, mode)
            try_start(vessel, mode)
    return is_up(member.known)


@kernel_helper
def _set_duty(vessel: Vessel, member: Member, on_duty: bool) -> None:
    history = vessel.history
    member.on_duty = on_duty
    if member.serving:
        propagate(history, member.serving, 1 if on_duty else -1)
    for component in member.components:
        set_in_service(vessel, component, on_duty)
        trace.emit(history, trace.ON_DUTY if on_duty else trace.OFF_DUTY, component.number, 0)


@kernel_helper
def rotate(vessel: Vessel, group: Standby) -> None:
    members = group.members
    first = members[0]
    for place in range(1, len(members)):
        members[place - 1] = members[place]
    members[len(members) - 1] = first
    group.rotations += 1
    set_timer(vessel.history, group, (group.rotations + 1) * group.rotate_every)
    settle_duty(vessel, group, True)


@kernel_helper
def follow_phase(vessel: Vessel, group: Standby) -> None:
    change = group.need - group.need_by_phase[vessel.phase.number]
    if change != 0:
        group.need -= change
        propagate(vessel.history, group.known, change)
        if group.truth is not group.known:
            propagate(vessel.history, group.truth, change)
        add(vessel.unsettled, group.number)
