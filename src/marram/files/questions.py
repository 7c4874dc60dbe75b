"""What a file leaves open, put so that a person or a form can settle it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from marram.errors import Fault


@dataclass(frozen=True)
class Choice:
    """One reading of the file, and the mapping entries that select it."""

    label: str
    sets: Mapping[str, Any] = field(hash=False)  # so that a question can be in a set of faults


@dataclass(frozen=True)
class Question(Fault):
    """A fault that is settled by choosing. `cause` is the question."""

    choices: tuple[Choice, ...] = ()
    likeliest: int | None = 0  # its place among the choices
