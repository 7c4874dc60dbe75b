"""Load a study."""

from os import PathLike

from marram.files.study import load_study
from marram.model import Study


def load(path: str | PathLike[str]) -> Study:
    """Read and check a study file, with its tables, fits and alternatives.

    Raises MarramError, which lists every fault found. What is valid but doubtful is in the
    study's `warnings`.
    """
    return load_study(path)
