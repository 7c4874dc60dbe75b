"""The examples that come with Marram: each is a folder here."""

from os import PathLike
from pathlib import Path

from marram.errors import MarramError
from marram.files.writing import write_new
from marram.hints import did_you_mean

STUDY_FILE = "study.yaml"

_NOTES_FILE = "README.txt"  # of an example that has no study
_HOME = Path(__file__).parent


def listing(*, only_studies: bool = False) -> dict[str, str]:
    """Return each example's name and what it is: the first line of its study or its notes."""
    names = [STUDY_FILE] if only_studies else [STUDY_FILE, _NOTES_FILE]
    return {
        file.parent.name: file.read_text("utf-8").partition("\n")[0].lstrip("# ")
        for file in sorted(file for name in names for file in _HOME.glob(f"*/{name}"))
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
    write_new(contents, Path(folder))
    return list(contents)
