"""`marram example`."""

from pathlib import Path
from typing import Annotated

import typer

from marram import examples
from marram.cli.console import say, shell_word

# The command that shows an example best, where that isn't `run`.
_COMMANDS = {"container-fleet": "analyze", "task-register": "intervals", "fleet-review": "review"}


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
    verb = _COMMANDS.get(name, "run")
    inputs = ("jobs.csv", "history.csv") if verb == "review" else (examples.STUDY_FILE,)
    paths = " ".join(shell_word(str(folder / each)) for each in inputs)
    say(f"Next: marram {verb} {paths} --report report.html")


def _list() -> None:
    about = examples.listing()
    width = max(map(len, about))
    for name, text in about.items():
        say(f"{name:{width}}  {text}")
    say("\nTo copy one: marram example NAME [FOLDER]")
