"""Variable orders for one module. None is best for every tree, so several are tried."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from marram.exact.diagrams.circuit import Circuit


@dataclass(frozen=True)
class Module:
    """Part of a circuit. Its variables are basic events and the modules below it."""

    circuit: Circuit
    gates: list[int]  # inputs first, so the root is last
    variables: set[int]

    def children(self, gate: int) -> list[int]:
        return [literal >> 1 for literal in self.circuit.inputs[gate]]


def candidates(module: Module) -> Iterator[list[int]]:
    """Yield orders of the module's variables, the most promising first."""
    yield _depth_first(module, lambda node: 0)
    leaves: dict[int, float] = dict.fromkeys(module.variables, 1.0)
    for gate in module.gates:
        leaves[gate] = sum(leaves[child] for child in module.children(gate))
    uses = Counter(child for gate in module.gates for child in module.children(gate))
    yield _depth_first(module, lambda node: -leaves[node])
    yield _depth_first(module, lambda node: leaves[node])
    yield _depth_first(module, lambda node: 0, backwards=True)
    yield _depth_first(module, lambda node: -uses[node])
    weight: dict[int, float] = defaultdict(float, {module.gates[-1]: 1.0})
    for gate in reversed(module.gates):
        for child in module.children(gate):
            weight[child] += weight[gate] / len(module.circuit.inputs[gate])
    yield _depth_first(module, lambda node: -weight[node])
    yield sorted(module.variables)


def _depth_first(module: Module, key: Callable[[int], float], backwards: bool = False) -> list[int]:
    """Return the variables as first met, visiting the inputs of each gate in order of `key`."""
    order, seen, pending = [], set(), [module.gates[-1]]
    while pending:
        node = pending.pop()
        if node in seen:
            continue
        seen.add(node)
        if node in module.variables:
            order.append(node)
        else:
            children = module.children(node)
            pending += sorted(children[::-1] if backwards else children, key=key)[::-1]
    return order
