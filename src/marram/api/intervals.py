"""The best interval of each task in a study or a register."""

import re
from collections.abc import Callable
from os import PathLike
from pathlib import Path

from marram.errors import MarramError, Place
from marram.files.study import load_study
from marram.intervals import IntervalsResult, solve_register
from marram.model import Study
from marram.model.interval import Register

MOST_HISTORIES = 10_000_000
_STUDY_ENDINGS = (".yaml", ".yml", ".json")
_STUDY_LINE = re.compile(rb"""^\W{0,5}marram["']? *: *["']?\d""", re.M)

_Path = str | PathLike[str]
_Progress = Callable[[float, float], None]


def best_intervals(
    source: Study | _Path,
    *,
    sheet: str | None = None,
    histories: int | None = None,
    seed: int | None = None,
    progress: _Progress | None = None,
) -> IntervalsResult:
    """Return the best interval of each task in a study's `intervals`, or in a register.

    A register is a CSV file or a workbook, of which `sheet` may name the sheet. A task that has no
    answer doesn't stop the others: it is left out, and the result's `errors` says why.
    `histories` and `seed` apply to tasks with a `mission`. `progress(done, total)` counts tasks.
    """
    return intervals_of(source, sheet=sheet, histories=histories, seed=seed, progress=progress)


def intervals_of(
    source: Study | _Path,
    *,
    root: _Path | None = None,
    sheet: str | None = None,
    histories: int | None = None,
    seed: int | None = None,
    progress: _Progress | None = None,
) -> IntervalsResult:
    """As `best_intervals`. With `root`, the file may refer to none outside that folder."""
    if histories is not None and not 2 <= histories <= MOST_HISTORIES:
        raise MarramError(f"Histories must be from 2 to {MOST_HISTORIES:,}.", "Give such a number.")
    if not isinstance(source, Study) and _is_study(Path(source)):
        source = load_study(source, root=root)
    if isinstance(source, Study):
        if sheet is not None:
            raise MarramError("A study has no sheets.", "Name a sheet only for a workbook.")
        register, usual_seed = _register_of(source), source.simulation.seed
    else:
        from marram.files.register.reading import read_register

        inside = None if root is None else Path(root).absolute()
        register, usual_seed = read_register(source, sheet=sheet, root=inside), 1
        if not register.tasks and not register.faults:
            raise MarramError("The register has no tasks.", "Fill in a row.", Place(str(source)))
    seed = usual_seed if seed is None else seed
    return solve_register(register, histories=histories, seed=seed, progress=progress)


def _is_study(path: Path) -> bool:
    if path.suffix.lower() in _STUDY_ENDINGS:
        return True
    try:
        with path.open("rb") as file:
            return bool(_STUDY_LINE.search(file.read(10_000).replace(b"\0", b"")))
    except (OSError, ValueError):
        return False  # the register's reader will say why


def _register_of(study: Study) -> Register:
    source = study.source
    if not study.intervals:
        raise MarramError(
            'The study has no "intervals" section.',
            'Add one: "marram example task-register" shows how. To search the intervals of a '
            'system\'s tasks, use "marram optimize".',
            Place(source.file),
        )
    provenance = {"Study": Path(source.file or "").name, "Input SHA-256": source.checksum}
    return Register(
        study.intervals,
        study.name or Path(source.file or "").stem,
        study.costs.currency or "",
        {key: source.place("intervals", key) for key in study.intervals},
        warnings=study.warnings,
        provenance={label: text for label, text in provenance.items() if text},
        inputs=source.inputs,
    )
