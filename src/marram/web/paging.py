"""Long lists, a page at a time, narrowed by what the user types."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from marram.web.controls import Field, box, button, text

T = TypeVar("T")


class Pager:
    """`changed` is called when the user wants other rows."""

    def __init__(self, changed: Callable[[], Any], size: int = 40):
        self.changed, self.size, self.wanted, self.page = changed, size, "", 0

    def finder(self) -> Field:
        def find(wanted: str) -> None:
            self.wanted, self.page = wanted, 0
            self.changed()

        return Field("Find", self.wanted, find, placeholder="Find", cell=True, eager=True)

    def shown(self, rows: Sequence[T], words: Callable[[T], str]) -> tuple[Sequence[T], int, int]:
        """Return the page's rows, how many come before them, and how many were found in all."""
        wanted = self.wanted.casefold()
        found = [row for row in rows if wanted in words(row).casefold()] if wanted else rows
        self.page = min(self.page, max(len(found) - 1, 0) // self.size)
        start = self.page * self.size
        return found[start : start + self.size], start, len(found)

    def turner(self, start: int, total: int) -> None:
        """Draw the buttons to the pages before and after."""

        def turn(step: int) -> None:
            self.page = max(self.page + step, 0)
            self.changed()

        if total > self.size:
            with box("actions pager"):
                text(f"{start + 1:,} to {min(start + self.size, total):,} of {total:,}", "help")
                button("Previous", lambda: turn(-1)).props["disabled"] = not start
                button("Next", lambda: turn(1)).props["disabled"] = start + self.size >= total
