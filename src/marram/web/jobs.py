"""Work that goes on in a thread, so that the pages keep answering."""

import logging
import threading
from collections.abc import Callable
from typing import Any, Generic, TypeVar

from marram.errors import Fault, MarramError

T = TypeVar("T")


class Cancelled(Exception):
    """Raised inside an analysis, from its progress callback, to stop it."""


class Job(Generic[T]):
    """Starts at once. Pages watch it; it never touches them, so it outlives a reload."""

    def __init__(self, work: Callable[["Job[T]"], T], *, basis: Any = None):
        self.basis = basis  # what it was started from, to tell when the result is out of date
        self.taken_up: Any = None  # what the basis became when the result was written into it
        self.running, self.cancelled = True, False
        self.share: float | None = None
        self.note = ""
        self.result: T | None = None
        self.faults: tuple[Fault, ...] = ()
        threading.Thread(target=self._run, args=(work,), daemon=True).start()

    def progress(self, done: float = 0, total: float | None = None, note: str = "") -> None:
        """Record how far the work is. This is where a cancelled job stops."""
        if self.cancelled:
            raise Cancelled
        self.share = min(done / total, 1.0) if total else None
        self.note = note

    def reporter(self, note: str) -> Callable[[float, float | None], None]:
        """Begin a stage, and return the callback by which an analysis reports its progress."""
        self.progress(note=note)
        return lambda done, total: self.progress(done, total, note)

    def cancel(self) -> None:
        """Give up the result now; the work ends at its next report of progress."""
        if self.running:
            self.cancelled, self.running = True, False

    def _run(self, work: Callable[["Job[T]"], T]) -> None:
        try:
            result = work(self)
            self.result = None if self.cancelled else result
        except Cancelled:
            pass
        except MarramError as error:
            self.faults = error.faults
        except Exception as error:
            logging.getLogger(__name__).exception("The work failed.")
            cause = f"Marram couldn't finish this: {type(error).__name__}: {error}"
            self.faults = (Fault(cause, "The window that started the workbench has the details."),)
        finally:
            self.running = False
