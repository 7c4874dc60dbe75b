"""The declaration of one key of a study."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from enum import Flag
from typing import Any

from marram.schema.kinds import TEXT, Choice, Kind


class Support(Flag):
    """The analyses that were written with a key in mind.

    The kernel's fast path is off in a study that sets a key without FAST_PATH, and exact analysis
    names a key without EXACT as left out. A key that can't change their figures has both.
    """

    NONE = 0
    FAST_PATH = 1
    EXACT = 2


BOTH = Support.FAST_PATH | Support.EXACT


@dataclass(frozen=True)
class Key:
    """All that the reader, tables, editor, analyses, reports and manual know of a key."""

    kind: Kind  # reads the value, and says what it refers to
    label: str
    help: str  # with other keys in backticks
    support: Support = Support.NONE
    _: KW_ONLY
    required: bool = False
    default: str = ""  # in words, where the default of the model's field doesn't say it
    example: str = ""
    scaled_as: str = ""  # its name among the inputs that sensitivity scales; without one it isn't
    reported_as: str = ""  # in place of the label; a phrase, if it has "{}" for the value
    applies: Callable[[Any], bool] | None = None  # to an entry of the model; None: to all
    replaces: str = ""  # the key that is another way to write this one
    field: tuple[str, ...] = ()  # the attributes that lead to it in the model, if not its name

    @property
    def plain_help(self) -> str:
        return self.help.replace("`", "")

    @property
    def remedy(self) -> str:
        """What to do when it is missing."""
        if isinstance(self.kind, Choice):
            return f"Add it, with one of: {', '.join(self.kind.labels)}."
        return f"Add it: {self.plain_help[:1].lower()}{self.plain_help[1:]}"


NAME = Key(TEXT, "Name", "The name in reports.", BOTH, default="the id")
NOTES = Key(TEXT, "Notes", "Free text, which changes nothing.", BOTH)
