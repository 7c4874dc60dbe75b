"""Standard output and error, and how a command ends when something goes wrong."""

import codecs
import errno
import logging
import os
import re
import sys
import unicodedata
from collections.abc import Callable
from contextlib import suppress
from typing import TextIO

from marram.errors import MarramError
from marram.report.formats import printable

BAD_INPUT, INTERRUPTED, CLOSED_PIPE = 2, 130, 141
_COMPILING = logging.getLogger("marram.compile")  # explains the wait on a first run

_PLAIN_SIGNS = {
    "−": "-", "–": "-", "—": "-", "×": "x", "±": "+/-", "≥": ">=", "≤": "<=", "≈": "~", "→": "->",
    "·": "-", "•": "*", "‘": "'", "’": "'", "“": '"', "”": '"',
}  # fmt: skip


def say(text: str) -> None:
    """Write a line to standard output."""
    print(printable(text))


def shell_word(path: str) -> str:
    """Return a path as it would be typed in a command."""
    return f'"{path}"' if re.search(r"[^\w./\\:-]", path) else path


def tell(text: str) -> None:
    """Write a line to standard error, where it stays out of piped results."""
    # Losing a remark is better than losing the analysis.
    with suppress(OSError):
        print(printable(text), file=sys.stderr, flush=True)


class _Remarks(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        tell(record.getMessage())


_REMARKS = _Remarks()


def guarded(action: Callable[[], object]) -> int:
    """Run `action`, explain any failure that isn't a bug, and return the exit code."""
    _tolerate_any_text()
    _COMPILING.setLevel(logging.INFO)
    _COMPILING.addHandler(_REMARKS)
    try:
        try:
            action()
        finally:
            if sys.stdout:
                sys.stdout.flush()
    except SystemExit as stop:
        return stop.code if isinstance(stop.code, int) else int(stop.code is not None)
    except MarramError as error:
        tell(_refusal(error))
        return BAD_INPUT
    except KeyboardInterrupt:
        tell("Stopped.")
        return INTERRUPTED
    except MemoryError:
        tell("Error: The computer ran out of memory.\nClose other programs, or ask for less.")
        return BAD_INPUT
    except OSError as error:
        return _explain(error)
    finally:
        _COMPILING.removeHandler(_REMARKS)
        _abandon_if_broken(sys.stdout)
        _abandon_if_broken(sys.stderr)
    return 0


def _refusal(error: MarramError) -> str:
    if len(error.faults) == 1:
        return f"Error: {error}"
    are_questions = all(getattr(fault, "choices", None) for fault in error.faults)
    return (
        f"There are {len(error.faults):,} {'questions' if are_questions else 'errors'}.\n\n{error}"
    )


def _explain(error: OSError) -> int:
    # Windows reports a closed pipe as an invalid argument.
    if error.errno in (errno.EPIPE, errno.EINVAL) and error.filename is None:
        return CLOSED_PIPE
    where = f"{error.filename}: " if error.filename else ""
    remedy = "\nFree some space and try again." if error.errno == errno.ENOSPC else ""
    tell(f"Error: {where}{error.strerror or error}.{remedy}")
    return BAD_INPUT


def _abandon_if_broken(stream: TextIO | None) -> None:
    """Keep Python's last flush from complaining about a stream that takes no more."""
    try:
        if stream:
            stream.flush()
    except OSError:
        with suppress(OSError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())  # type: ignore[union-attr]


def _tolerate_any_text() -> None:
    codecs.register_error("marram", _nearest)
    for stream in (sys.stdout, sys.stderr):
        if reconfigure := getattr(stream, "reconfigure", None):
            reconfigure(errors="marram")


def _nearest(error: UnicodeError) -> tuple[str, int]:
    """Replace what the console can't show: a sign by its plain form, a letter by its code."""
    assert isinstance(error, UnicodeEncodeError)
    sign = error.object[error.start]
    plain = _PLAIN_SIGNS.get(sign) or unicodedata.normalize("NFKC", sign).replace("−", "-")
    if unicodedata.category(sign) == "No":  # a raised digit would read as part of the number
        plain = f"^{plain}"
    if not plain.isascii():
        plain = sign.encode("ascii", "backslashreplace").decode()
    return plain, error.start + 1
