"""Lists Marram's public surface, a name on each line.

After adding a public name, record it with `python tests/compatibility/surface.py`. That only ever
adds to surface.txt: a line there is a promise.
"""

import dataclasses
import inspect
import typing
from importlib import import_module
from pathlib import Path

import typer

import marram
from marram.cli import COMMANDS
from marram.errors import Fault
from marram.results import Result
from marram.simulation.results import Difference

PROMISED = Path(__file__).with_name("surface.txt")


def arguments(name, function):
    for place, parameter in enumerate(inspect.signature(function).parameters.values()):
        default = "" if parameter.default is parameter.empty else f"={parameter.default!r}"
        if parameter.kind is parameter.KEYWORD_ONLY:
            yield f"marram.{name}(*, {parameter.name}{default})"
        else:
            yield f"marram.{name}({place}: {parameter.name}{default})"


def fields(kind, path, seen):
    """Yield the path of every field that can be reached, as JSON has them."""
    if not dataclasses.is_dataclass(kind):
        for inner in typing.get_args(kind):
            yield from fields(inner, path, seen)
    elif kind is marram.Estimate and path != "Estimate":
        yield f"{path} is an Estimate"
    elif kind not in seen:
        hints = typing.get_type_hints(kind, localns={"Difference": Difference})
        for field in dataclasses.fields(kind):
            if not field.name.startswith("_"):
                below = f"{path}.{field.name}"
                found = list(fields(hints[field.name], below, seen | {kind}))
                yield from found or [below]


def flags(name):
    app = typer.Typer(add_completion=False)
    app.command()(import_module(f"marram.cli.{name}").command)
    yield f"marram {name}"
    for parameter in typer.main.get_command(app).params:
        yield from (f"marram {name} {flag}" for flag in parameter.opts if flag.startswith("-"))


def surface():
    lines = {line for name in COMMANDS for line in flags(name)}
    lines |= set(fields(Fault, "MarramError.faults", frozenset()))
    for name in marram.__all__:
        thing = getattr(marram, name)
        lines.add(f"marram.{name}")
        if inspect.isfunction(thing):
            lines |= set(arguments(name, thing))
            returned = typing.get_type_hints(thing)["return"]
            if dataclasses.is_dataclass(returned) and returned.__name__ not in marram.__all__:
                lines |= set(fields(returned, f"{name}()", frozenset()))
        elif thing is not marram.Study and dataclasses.is_dataclass(thing):
            lines |= set(fields(thing, name, frozenset()))
            if issubclass(thing, Result):
                lines |= {f"{name}.{method}()" for method in dir(Result) if method[0] != "_"}
    return lines


if __name__ == "__main__":
    kept = set(PROMISED.read_text("utf-8").splitlines()) if PROMISED.exists() else set()
    PROMISED.write_text("".join(f"{line}\n" for line in sorted(kept | surface())), "utf-8")
