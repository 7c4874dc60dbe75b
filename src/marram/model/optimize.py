"""What the optimiser may vary, and what a plan must achieve."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal


@dataclass(frozen=True)
class Choice:
    """One value that a key may take."""

    data: Any  # as a study writes it
    number: float | None = None  # what it amounts to, if it is a figure; `never` is infinite


@dataclass(frozen=True)
class Variable:
    """A key of the study, with its choices or else the two ends of its range."""

    path: tuple[str, ...]
    choices: tuple[Choice, ...]
    is_range: bool = False
    kind: Literal["duration", "whole", "number", "other"] = "other"


@dataclass(frozen=True)
class Optimization:
    """The `optimize` section."""

    require: Mapping[str, Any] = field(default_factory=dict)  # as in the study; man-hours a year
    vary: tuple[Variable, ...] = ()  # none: every task interval and stocked part
