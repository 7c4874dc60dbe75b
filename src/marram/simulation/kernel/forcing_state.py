"""The structs of forcing. They name modes and shocks by `Event.order`."""

from __future__ import annotations

from marram.simulation.kernel.structs import Struct

LEAST = 1e-9  # chance of being down. With 0, a cause that needs this one would never be picked.
MOST_CAUSES = 12  # in a chain; further ones come by themselves
UNFORCED = -1  # a label: the cause could have been forced, and wasn't
# Target.kind
SYSTEM_FAILURE, FUNCTION_DOWN, MODE_FAILURE, DEFECT_FOUND = range(4)


class Vertex(Struct):
    """A gate or leaf of the rough fault tree that guides the picks."""

    down: float  # chance
    rate: float  # of going down by a cause that may be forced
    fails_at: int  # children down
    children: list[Vertex]
    above: list[Vertex]  # a leaf's ancestors, children before parents
    holds_cause: bool  # working space, as is `partner`
    partner: bool


class Source(Vertex):
    """A mode, a shock, or a component's other reasons to be down."""

    order: int
    usual_rate: float
    usual_down: float = LEAST  # of those other reasons, while there is none
    lasts: float  # hours down, once it has failed
    takes_down: float = 1.0  # a shock's chance; of a defect's time, the share that it is down
    eligible: bool  # to be the next cause
    label: int  # which cause of the chain set it off, from 1; or UNFORCED, or 0
    share: float  # working space
    fails_into: Target | None
    found_into: Target | None
    missed: float = 1.0  # the chance that every inspection so far would miss its defect
    struck: list[Source]  # a shock's
    by_strike: bool  # the shock is common, and what is rare is that it harms anything
    since: float  # the last shock


class Target(Struct):
    """A rare event."""

    kind: int
    function: int
    top: Vertex
    sources: list[Source]  # that may be its first cause


class Forcing(Struct):
    """The state of one replay."""

    targets: list[Target]
    target: Target | None  # of this history
    wanted: int  # causes to force
    forced: int
    weight: float = 1.0
    score: float  # of the chances for a next cause, so far
    pick_at: float  # the score at which it comes
    scores: list[float]  # the whole score after each cause, from the replays before
    alive: list[int]  # for each cause, the modes that it set off and that aren't yet restored
    shock_rate: float  # their part of the score, per hour
    reached: bool  # any target
    counts: bool

    by_order: list[Source]
    modes: list[Source]
    shocks: list[Source]
    gates: list[Vertex]  # children before parents
    downs: list[float]  # working space, as is `rates`
    rates: list[float]
