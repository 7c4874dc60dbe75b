"""`marram check`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from marram.cli.console import say, tell
from marram.report.formats import counted

if TYPE_CHECKING:
    from marram.model import Study


def command(study: Annotated[Path, typer.Argument(help="The study file.")]) -> None:
    """Check a study, with its tables, fits and alternatives, without running it."""
    from marram.files.study import load_study

    loaded = load_study(study)
    say(f"{study} is valid: {_contents(loaded)}.")
    for warning in loaded.warnings:
        tell(f"Warning: {warning}")


def _contents(study: "Study") -> str:
    counts = {
        "component": len(study.components),
        "failure mode": sum(len(component.modes) for component in study.components.values()),
        "task": len(study.tasks),
        "part": len(study.parts),
        "crew": len(study.crews),
        "phase": len(study.phases),
        "interval task": len(study.intervals),
        "Markov model": len(study.markov),
        "budget item": len(study.budget.items) if study.budget else 0,
        "alternative": len(study.alternatives),
    }
    return ", ".join(counted(n, what) for what, n in counts.items() if n) or "nothing in it yet"
