"""Which gates are up. A change costs the depth of the structure, not its size."""

from marram.compiled import inline, kernel_helper, noinline
from marram.simulation.kernel.state import History, Network, Node, Vessel


@inline
def is_up(node: Node) -> bool:
    return node.slack >= 0


@inline
def propagate(history: History, node: Node, change: int) -> None:
    """Change a node's slack, and carry the result upward if it goes up or down."""
    while True:
        before = node.slack
        node.slack = before + change
        if (before ^ node.slack) >= 0:  # the same sign
            return
        change = 1 if change > 0 else -1
        if not node.parent:
            break
        node = node.parent
    if node.parents:
        _propagate_to_parents(history, node, change)


@inline
def reaches_a_top(node: Node) -> bool:
    """Whether a node's going down might matter to the system, a phase or a function."""
    while node.slack == 0:
        if not node.parent:
            return True
        node = node.parent
    return False


@noinline
def _propagate_to_parents(history: History, node: Node, step: int) -> None:
    pending = 0
    while True:
        for parent in node.parents:
            before = parent.slack
            if parent.network:
                parent.slack = 0 if _has_path(history, parent.network) else -1
            else:
                parent.slack = before + step
            if (before ^ parent.slack) < 0:
                history.node_stack[pending] = parent
                pending += 1
        if pending == 0:
            return
        pending -= 1
        node = history.node_stack[pending]


@noinline
def _has_path(history: History, network: Network) -> bool:
    history.visits += 1
    history.junction_stack[0] = network.entry
    pending = 1
    while pending > 0:
        pending -= 1
        for junction in history.junction_stack[pending].onward:
            if junction is network.exit:
                return True
            if junction.seen != history.visits and is_up(junction.node):
                junction.seen = history.visits
                history.junction_stack[pending] = junction
                pending += 1
    return False


@inline
def is_behind(history: History, node: Node, top: Node) -> bool:
    """Whether a chain of down nodes leads from `top` to a node that is down."""
    history.visits += 1
    pending = 0
    while node is not top:
        for parent in node.parents:
            if not is_up(parent) and parent.seen != history.visits:
                parent.seen = history.visits
                history.node_stack[pending] = parent
                pending += 1
        if pending == 0:
            return False
        pending -= 1
        node = history.node_stack[pending]
    return True


@kernel_helper
def is_critical(vessel: Vessel, node: Node) -> bool:
    """Whether the system is known up, and would not be without this component."""
    top = vessel.phase.known_top
    if not is_up(top):
        return False
    critical = False
    for change in (-1, 1):
        propagate(vessel.history, node, change)
        critical |= not is_up(top)
    return critical
