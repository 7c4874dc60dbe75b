"""The `marram` command. A command's module is imported only when it is the one asked for."""

import atexit
import gc
import os
import sys
from collections.abc import Callable, Sequence
from functools import wraps
from importlib import import_module
from typing import TYPE_CHECKING, NoReturn

from marram import __version__
from marram.cli.console import guarded

if TYPE_CHECKING:
    import typer

# Each is the function `command` of the module with the same name.
COMMANDS = {
    "review": "Review a maintenance system from its job list and history.",
    "due": "List what falls due, what to order, and what a deferral would do.",
    "run": "Simulate a study's plan and its alternatives.",
    "fit": "Fit life distributions to failure records or work orders.",
    "intervals": "Find the best interval for each task.",
    "analyze": "Solve a study or an Open-PSA fault tree exactly.",
    "optimize": "Search for the best plan.",
    "check": "Check a study without running it.",
    "example": "List the examples, or copy one into a folder.",
    "schema": "Print the study file's JSON Schema.",
    "serve": "Open the workbench in a browser.",
}
_SPELLINGS = {"analyse": "analyze", "optimise": "optimize"}
_ABOUT = (
    "Find the best plan of inspections, overhauls and spares for a ship's systems.\n\n"
    "To begin, give 'marram review' your job list and history, or try 'marram example'."
)


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    """Run one command and exit: 0 if it worked, 2 for bad input, 130 if interrupted."""
    words = list(sys.argv[1:] if arguments is None else arguments) or ["--help"]
    words[0] = _SPELLINGS.get(words[0], words[0])
    sys.exit(guarded(lambda: _app(words[0])(words, prog_name="marram")))


def start() -> NoReturn:
    """Run `main` in a process of its own, which can be set up for a quick start and finish."""
    # Idle BLAS threads spin on the cores that the kernels want.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Imports and large studies make many objects and little garbage.
    gc.set_threshold(200_000, 20, 20)
    atexit.register(gc.freeze)
    main()


def _app(chosen: str) -> "typer.Typer":
    import typer

    app = typer.Typer(
        help=_ABOUT,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["--help", "-h"]},
    )

    @app.callback(invoke_without_command=True)
    def options(show: bool = typer.Option(False, "--version", help="Show the version.")) -> None:
        if show:
            print(f"marram {__version__}")
            raise typer.Exit

    for name, about in COMMANDS.items():
        command = import_module(f"{__name__}.{name}").command if name == chosen else _unused
        app.command(name, short_help=about)(_guarding(command))
    return app


def _guarding(command: Callable[..., object]) -> Callable[..., None]:
    """Meet Ctrl-C and a closed pipe before typer does, which would call the latter exit 1."""

    @wraps(command)
    def guarded_command(**options: object) -> None:
        sys.exit(guarded(lambda: command(**options)))

    return guarded_command


def _unused() -> NoReturn:
    """Stand in the list of commands for one that wasn't asked for."""
    from marram.errors import MarramError

    raise MarramError("The command must come first.", "For example: marram run study.yaml")
