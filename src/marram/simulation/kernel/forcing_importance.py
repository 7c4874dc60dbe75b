"""How much nearer a cause would bring the target, by a fault tree's rare-event approximation."""

from marram.compiled import kernel_helper, noinline
from marram.simulation.kernel.forcing_state import MOST_CAUSES, Forcing, Source, Target, Vertex

_OVERWHELMING = 1e100  # a rate


@noinline
def _evaluate(forcing: Forcing, gate: Vertex) -> None:
    """Sum, over every set of `fails_at` children, the chance that all are down, and its rate."""
    downs, rates = forcing.downs, forcing.rates
    for count in range(gate.fails_at + 1):
        downs[count], rates[count] = 1.0 if count == 0 else 0.0, 0.0
    for child in gate.children:
        for count in range(gate.fails_at, 0, -1):
            rates[count] += rates[count - 1] * child.down + downs[count - 1] * child.rate
            downs[count] += downs[count - 1] * child.down
    gate.down, gate.rate = min(downs[gate.fails_at], 1.0), rates[gate.fails_at]


@noinline
def set_leaf(forcing: Forcing, leaf: Vertex, down: float, rate: float) -> None:
    if (leaf.down, leaf.rate) != (down, rate):
        leaf.down, leaf.rate = down, rate
        for gate in leaf.above:
            _evaluate(forcing, gate)


@noinline
def gain(forcing: Forcing, target: Target, source: Source) -> float:
    """Return roughly the chance of the target, at once or while this cause lasts. It is never 0."""
    if source.struck:
        return _gain_of_shock(forcing, target, source)
    down, rate = source.down, source.rate
    set_leaf(forcing, source, down, _OVERWHELMING)
    at_once = target.top.rate / _OVERWHELMING
    set_leaf(forcing, source, 0.0, 0.0)
    without = target.top.rate
    set_leaf(forcing, source, 1.0, 0.0)
    meanwhile = source.lasts * max(target.top.rate - without, 0.0)
    set_leaf(forcing, source, down, rate)
    return max(at_once + meanwhile, 1e-90)


@kernel_helper
def _gain_of_shock(forcing: Forcing, target: Target, shock: Source) -> float:
    for mode in shock.struck:
        mode.share = mode.down
        set_leaf(forcing, mode, max(mode.down, shock.takes_down), mode.rate)
    found = target.top.down + shock.lasts * target.top.rate
    for mode in shock.struck:
        set_leaf(forcing, mode, mode.share, mode.rate)
    return max(found, 1e-90)


@noinline
def refresh(forcing: Forcing, target: Target) -> None:
    """Work the whole tree out again, for the sources that are now eligible."""
    for mode in forcing.modes:
        mode.rate = mode.usual_rate * mode.eligible
    for gate in forcing.gates:
        _evaluate(forcing, gate)
    forcing.shock_rate = 0.0
    for shock in forcing.shocks:
        shock.eligible = False
        for mode in shock.struck:
            shock.eligible |= mode.eligible and not shock.by_strike
        if shock.eligible:
            forcing.shock_rate += shock.usual_rate * gain(forcing, target, shock)


@noinline
def narrow(forcing: Forcing, target: Target, cause: Source) -> None:
    """Take a cause as down, and leave eligible only the modes that back its own up."""
    for gate in forcing.gates:
        gate.holds_cause = gate.partner = False
    for mode in forcing.modes:
        mode.holds_cause = mode.partner = False
    if cause.struck:
        for mode in cause.struck:
            _hold(mode, cause.takes_down)
    else:
        _hold(cause, cause.takes_down)
    for place in range(len(forcing.gates) - 1, -1, -1):
        gate, holding = forcing.gates[place], 0
        for child in gate.children:
            holding += child.holds_cause
        for child in gate.children:
            child.partner |= gate.partner or (gate.fails_at > 1 and holding > child.holds_cause)
    for mode in forcing.modes:
        mode.eligible &= mode.partner and forcing.forced < MOST_CAUSES
    refresh(forcing, target)


@kernel_helper
def _hold(mode: Source, down: float) -> None:
    mode.holds_cause, mode.down = True, max(mode.down, down)
    for gate in mode.above:
        gate.holds_cause = True
