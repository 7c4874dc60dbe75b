"""`marram example`."""

import re
from pathlib import Path
from typing import Annotated

import typer

from marram import examples
from marram.cli.console import say

# The command that shows an example best, where that isn't `run`.
_COMMANDS = {"container-fleet": "analyze", "task-register": "intervals"}


def command(
    name: Annotated[str | None, typer.Argument(help="The example to copy.")] = None,
    folder: Annotated[
        Path | None, typer.Argument(help="Where to put it. Default: a folder with its name.")
    ] = None,
) -> None:
    """List the examples, or copy one into a folder. No file is overwritten."""
    if name is None:
        _list()
        return
    folder = folder or Path(name)
    files = examples.copy(name, folder)
    say(f"Copied {', '.join(file.name for file in files)} to {folder}")
    study = str(folder / examples.STUDY_FILE)
    study = f'"{study}"' if re.search(r"[^\w./\\:-]", study) else study
    say(f"Next: marram {_COMMANDS.get(name, 'run')} {study} --report report.html")


def _list() -> None:
    about = examples.listing()
    width = max(map(len, about))
    for name, text in about.items():
        say(f"{name:{width}}  {text}")
    say("\nTo copy one: marram example NAME [FOLDER]")
