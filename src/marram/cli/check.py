"""`marram check`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from marram.cli.console import say, tell
from marram.errors import Fault, MarramError
from marram.wording import counted

if TYPE_CHECKING:
    from marram.model import Study

_OBSTACLES_SHOWN = 3


def command(study: Annotated[Path, typer.Argument(help="The study file.")]) -> None:
    """Check a study, with its tables, fits and alternatives, without running it."""
    from marram.files.study import load_study

    loaded = load_study(study)
    obstacles = _obstacles(loaded)
    say(f"{study} is valid: {_contents(loaded)}.")
    for warning in loaded.warnings:
        tell(f"Warning: {warning}")
    for fault in obstacles[:_OBSTACLES_SHOWN]:
        tell(f"Not ready for marram run: {fault}")
    if len(obstacles) > _OBSTACLES_SHOWN:
        tell(f"marram run lists {len(obstacles) - _OBSTACLES_SHOWN:,} more.")


def _obstacles(study: "Study") -> list[Fault]:
    """Return what only a simulation would refuse: the study may be meant for exact analysis."""
    from marram.simulation.limits import check_simulable, curve_times

    faults: dict[Fault, None] = {}
    for plan in (study, *study.alternatives.values()) if study.components else ():
        if plan.horizon and plan.simulation.curve_step:
            curve_times(plan, plan.horizon)
        try:
            check_simulable(plan)
        except MarramError as error:
            faults |= dict.fromkeys(error.faults)
    return list(faults)


def _contents(study: "Study") -> str:
    counts = {
        "vessel": len(study.fleet.vessels) if study.fleet else 0,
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
