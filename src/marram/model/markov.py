"""A system described by its states and the moves between them."""

from collections.abc import Mapping
from dataclasses import dataclass

from marram.distributions import Distribution


@dataclass(frozen=True)
class Transition:
    """A move that happens `after` this long in its state, unless another comes first."""

    source: str
    target: str
    after: Distribution


@dataclass(frozen=True)
class MarkovModel:
    """One entry of `markov`."""

    states: Mapping[str, bool]  # true where the system is up
    start: str
    transitions: tuple[Transition, ...]
