"""The one exception that bad input raises, and the faults that it carries."""

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Place:
    """Where something was written. Any part may be unknown."""

    file: str | None = None
    line: int | None = None  # from 1; the row, when there is a sheet
    sheet: str | None = None
    column: str | None = None
    path: tuple[str | int, ...] = ()  # keys from the top of a study

    def __str__(self) -> str:
        parts = [self.file] if self.file else []
        if self.sheet is not None:
            parts.append(f'sheet "{self.sheet}"')
        if self.line is not None:
            parts.append(f"{'line' if self.sheet is None else 'row'} {self.line}")
        if self.column is not None:
            parts.append(f'column "{self.column}"')
        elif self.path:
            parts.append(".".join(str(key) for key in self.path))
        return ", ".join(parts)


NOWHERE = Place()


@dataclass(frozen=True)
class Fault:
    """One thing wrong with the input: what, how to put it right, and where."""

    cause: str
    remedy: str = ""
    place: Place = NOWHERE

    def __str__(self) -> str:
        where = str(self.place)
        text = f"{where}: {self.cause}" if where else self.cause
        return f"{text}\n{self.remedy}" if self.remedy else text


class MarramError(Exception):
    """Input that Marram refuses. `faults` lists everything found wrong with it."""

    def __init__(self, cause: str | Iterable[Fault], remedy: str = "", place: Place = NOWHERE):
        self.faults = (Fault(cause, remedy, place),) if isinstance(cause, str) else tuple(cause)
        super().__init__(self.faults)

    def __str__(self) -> str:
        return "\n\n".join(str(fault) for fault in self.faults)
