"""`marram serve`: the workbench."""

from importlib.util import find_spec
from pathlib import Path
from typing import Annotated

import typer

from marram.cli.console import say
from marram.errors import MarramError


def command(
    folder: Annotated[
        Path, typer.Argument(metavar="[FOLDER]", help="Where the studies and records are kept.")
    ] = Path(),
    port: Annotated[
        int | None,
        typer.Option(min=0, max=65535, help="Default: 8765, or any free port if that is taken."),
    ] = None,
    no_browser: Annotated[
        bool, typer.Option("--no-browser", help="Only print the address.")
    ] = False,
) -> None:
    """Open the workbench in a browser. It reads and writes only inside FOLDER."""
    if find_spec("nicegui") is None:
        raise MarramError(
            "The workbench needs Marram's web extra, which isn't installed.",
            'In the folder that you installed Marram from, run: python -m pip install ".[web]"',
        )
    from marram.web.server import serve

    serve(folder, port=port, open_browser=not no_browser, announce=say)
