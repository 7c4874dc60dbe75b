"""Output against demand, for a function that has supplies."""

from marram.compiled import kernel_helper, noinline
from marram.simulation.kernel.state import Function, History, Output, Vessel
from marram.simulation.kernel.structure import is_up

FIRM = 1 << 40  # a slack that no change among the supplies can turn
_ROUNDING = 1e-9  # of the demand


@kernel_helper
def count_output(history: History, output: Output) -> None:
    hours = history.now - output.since
    output.demanded += output.demand * hours
    output.unmet += output.shortfall * hours
    output.since = history.now


@noinline
def follow_output(vessel: Vessel, function: Function, output: Output) -> float:
    """Set the function's tops, and return the share of the demand that is unmet."""
    count_output(vessel.history, output)
    true = known = 0.0
    for supply in output.supplies:
        true += supply.amount * is_up(supply.truth)
        known += supply.amount * is_up(supply.known)
    output.demand = output.demand_by_phase[vessel.phase.number]
    enough = output.demand * (1 - _ROUNDING)
    function.known_top.slack = FIRM if known >= enough else -FIRM
    function.top.slack = FIRM if true >= enough else -FIRM
    output.shortfall = 0.0 if true >= enough else output.demand - true
    return output.shortfall / output.demand if output.shortfall > 0 else 0.0
