"""What must work for the system to work."""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class ComponentRef:
    """Up when the component is."""

    id: str


@dataclass(frozen=True)
class GroupRef:
    """Up when the named entry of `groups` is."""

    id: str


@dataclass(frozen=True)
class Gate:
    """Up when `need` of its nodes are: series, parallel, k-of-n, and their fault-tree duals."""

    need: int
    of: tuple["Node", ...]


@dataclass(frozen=True)
class Standby:
    """Up when enough of its members on duty are; the others idle."""

    of: tuple["Node", ...]
    need: int = 1
    need_by_phase: Mapping[str, int] = field(default_factory=dict)  # other phases have `need`
    switch_back: bool = False
    rotate_every: float | None = None


@dataclass(frozen=True)
class Network:
    """Up when a path of up nodes joins the two terminals."""

    of: tuple["Node", ...]
    links: tuple[tuple[int, int], ...]  # positions in `of`, or IN or OUT
    directed: bool = False

    IN = -1
    OUT = -2


Node = ComponentRef | GroupRef | Gate | Standby | Network
