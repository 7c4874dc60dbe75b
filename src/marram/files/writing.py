"""Files written whole or not at all, and CSV in which text stays text."""

import csv
import errno
import io
import math
import os
import secrets
import shutil
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from marram.errors import Fault, MarramError, Place

PathLike = str | os.PathLike[str]

_LOCKED = "Close it if another program has it open, or choose a folder that you may write in."
_REMEDIES = {
    errno.ENOSPC: "Free some space, or choose another disk.",
    errno.EACCES: _LOCKED,
    errno.EPERM: _LOCKED,
    errno.ENOENT: "Make the folder first, or choose another.",
}


def write_whole(path: PathLike, data: str | bytes, *, inputs: Iterable[PathLike] = ()) -> None:
    """Write `data` (text as UTF-8) so that the file is either complete or as it was.

    A path that is one of `inputs` is refused.
    """
    check_output(path, inputs=inputs)
    target = Path(os.path.realpath(path))  # through a link, not over it
    draft = _draft_beside(target)
    try:
        with draft.open("xb") as file:
            file.write(data.encode("utf-8", "replace") if isinstance(data, str) else data)
            file.flush()
            os.fsync(file.fileno())
        with suppress(OSError):
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        raise MarramError([write_fault(path, error)]) from None
    finally:
        with suppress(OSError):
            draft.unlink()


def write_new(contents: Mapping[Path, bytes], folder: Path) -> None:
    """Write files in a folder, all or none. One that is already there must be the same."""
    new: dict[Path, bytes] = {}
    try:
        if folder.exists() and not folder.is_dir():
            raise MarramError("This is a file, not a folder.", "Name a folder.", Place(str(folder)))
        wanted = {path: data for path, data in contents.items() if not _holds(path, data)}
        if taken := [path for path in wanted if path.exists() or path.is_symlink()]:
            cause = "This file is already there, and is left as it is."
            raise MarramError(Fault(cause, "Name another folder.", Place(str(p))) for p in taken)
        new = wanted
        for path, data in new.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            write_whole(path, data)
    except BaseException as error:
        for path in new:
            with suppress(OSError):
                path.unlink()
        if isinstance(error, OSError):
            raise MarramError([write_fault(folder, error)]) from None
        raise


def _holds(path: Path, data: bytes) -> bool:
    return path.is_file() and path.stat().st_size == len(data) and path.read_bytes() == data


def check_output(
    path: PathLike, *, inputs: Iterable[PathLike] = (), endings: Sequence[str] = ()
) -> None:
    """Raise the error that writing to `path` would, without touching it."""
    if faults := output_faults(path, inputs=inputs, endings=endings):
        raise MarramError(faults)


def output_faults(
    path: PathLike, *, inputs: Iterable[PathLike] = (), endings: Sequence[str] = ()
) -> list[Fault]:
    """Return why `path` can't be written: nothing, if it can."""
    place = Place(os.fspath(path))
    try:
        target = Path(os.path.realpath(path))
        if any(_same_file(target, source) for source in inputs):
            cause = "This file is an input, and Marram never writes over one."
            return [Fault(cause, "Choose another name.", place)]
        if target.exists() and not target.is_file():
            what = "a folder" if target.is_dir() else "a device or pipe"
            return [Fault(f"This is {what}, not a file.", "Give a file's name.", place)]
        if endings and Path(path).suffix.lower() not in endings:
            remedy = f"Call it {Path(path).stem}{endings[0]}, for example."
            return [Fault(f"The name must end in {endings[0]}.", remedy, place)]
        if target.exists():
            target.open("r+b").close()  # read-only, or open in Excel
        draft = _draft_beside(target)
        draft.touch(exist_ok=False)
        draft.unlink()
    except OSError as error:
        return [write_fault(path, error)]
    except ValueError:
        return [Fault("A file can't have this name.", "Choose another.", place)]
    return []


def write_fault(path: PathLike, error: OSError) -> Fault:
    """Say why a file wasn't written."""
    reason = "its folder doesn't exist" if error.errno == errno.ENOENT else error.strerror or error
    remedy = _REMEDIES.get(error.errno or 0, "Choose another name or folder.")
    cause = f"The file can't be written: {str(reason).lower()}."
    return Fault(cause, remedy, Place(os.fspath(path)))


def csv_text(rows: Iterable[Iterable[object]]) -> str:
    """Return rows as CSV. Text that a spreadsheet would run as a formula gets a leading '."""
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(_inert, row) for row in rows)
    return text.getvalue()


def write_csv(
    path: PathLike, rows: Iterable[Iterable[object]], *, inputs: Iterable[PathLike] = ()
) -> None:
    """Write rows as CSV, with the mark by which Excel knows UTF-8."""
    write_whole(path, "\ufeff" + csv_text(rows), inputs=inputs)


def _inert(cell: object) -> object:
    if isinstance(cell, float) and not math.isfinite(cell):
        return None
    if not isinstance(cell, str):
        return cell
    text = cell.replace("\r\n", "\n").replace("\r", "\n")  # a bare return would end the row
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text


def _draft_beside(target: Path) -> Path:
    return target.parent / f".marram-{secrets.token_hex(6)}.tmp"


def _same_file(one: Path, other: PathLike) -> bool:
    try:
        return one.samefile(other)
    except (OSError, ValueError):
        return False
