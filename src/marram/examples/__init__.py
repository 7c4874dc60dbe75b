"""The examples that come with Marram: each is a folder here."""

from contextlib import suppress
from os import PathLike
from pathlib import Path

from marram.errors import Fault, MarramError, Place
from marram.files.writing import write_fault, write_whole
from marram.hints import did_you_mean

STUDY_FILE = "study.yaml"

_HOME = Path(__file__).parent


def listing() -> dict[str, str]:
    """Return each example's name and what it is: the first comment line of its study."""
    return {
        study.parent.name: study.read_text("utf-8").partition("\n")[0].lstrip("# ")
        for study in sorted(_HOME.glob(f"*/{STUDY_FILE}"))
    }


def copy(name: str, folder: str | PathLike[str]) -> list[Path]:
    """Copy an example's files into `folder`, all or none, and return their paths.

    No file is overwritten. One that is already there, unchanged, is left as it is.
    """
    names = list(listing())
    if name not in names:
        remedy = f"{did_you_mean(name, names)}Use one of: {', '.join(names)}."
        raise MarramError(f'There is no example "{name}".', remedy)
    files = sorted(path for path in (_HOME / name).iterdir() if path.is_file())
    contents = {Path(folder, path.name): path.read_bytes() for path in files}
    try:
        _write_new(contents, Path(folder))
    except OSError as error:
        raise MarramError([write_fault(folder, error)]) from None
    return list(contents)


def _write_new(contents: dict[Path, bytes], folder: Path) -> None:
    if folder.exists() and not folder.is_dir():
        raise MarramError("This is a file, not a folder.", "Name a folder.", Place(str(folder)))
    new = {path: data for path, data in contents.items() if not _holds(path, data)}
    if taken := [path for path in new if path.exists() or path.is_symlink()]:
        cause, remedy = "This file is already there, and is left as it is.", "Name another folder."
        raise MarramError(Fault(cause, remedy, Place(str(path))) for path in taken)
    folder.mkdir(parents=True, exist_ok=True)
    try:
        for path, data in new.items():
            write_whole(path, data)
    except BaseException:
        for path in new:
            with suppress(OSError):
                path.unlink()
        raise


def _holds(path: Path, data: bytes) -> bool:
    return path.is_file() and path.stat().st_size == len(data) and path.read_bytes() == data
