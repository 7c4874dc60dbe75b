"""Exact analysis of a study or an Open-PSA model, and export to Open-PSA."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path

from marram.errors import Fault, MarramError, Place
from marram.exact.analysis import MISSION, analyse_study, analyse_tree
from marram.exact.results import AnalysisResult
from marram.files.study import load_study
from marram.files.writing import check_output, write_whole
from marram.model import Study
from marram.units import parse_duration
from marram.wording import quoted

File = str | PathLike[str]
Duration = str | float
MOST_TIMES = 1000


def analyze(
    source: Study | File | Sequence[File],
    *,
    at: Duration | Iterable[Duration] = (),
    given: Mapping[str, str] | None = None,
    top: str | None = None,
    cut_sets: bool = True,
) -> AnalysisResult:
    """Solve a study, or the Open-PSA model in one or more files, exactly.

    `at` is the times, in hours or as text such as "2 years"; by default the study's horizon, or
    else 8,760 h. `given` maps components, groups or gates to "up" or "down", for the diagnosis.
    `top` names a group, function, phase or gate to solve in place of the whole system.
    """
    times, observed = _times(at), _observed(given or {})
    if isinstance(source, Study):
        return analyse_study(_one_ship(source), times, observed, top, cut_sets)
    files = [source] if isinstance(source, str | PathLike) else list(source)
    if len(files) == 1 and not _is_xml(files[0]):
        return analyse_study(_one_ship(load_study(files[0])), times, observed, top, cut_sets)
    if not files or any(Path(file).is_file() and not _is_xml(file) for file in files):
        raise MarramError(
            "Only Open-PSA files can be analysed together.", "Name one study, or XML files alone."
        )
    from marram.files.open_psa.reader import load_open_psa

    return analyse_tree(load_open_psa(files, top=top), times, observed, cut_sets)


def write_open_psa(
    study: Study | File, path: File, *, at: Duration | None = None, top: str | None = None
) -> tuple[str, ...]:
    """Write a study's system, without repair, as an Open-PSA fault tree. Return any warnings.

    A life that the format has no function for is written as its probability at the time `at`,
    which defaults as in `analyze`.
    """
    from marram.exact.studies.export import exported
    from marram.files.open_psa.writer import open_psa_text

    if not isinstance(study, Study):
        if _is_xml(study):
            cause = "Only a study can be exported, and this is XML already."
            raise MarramError(cause, "Name a study.", Place(str(study)))
        study = load_study(study)
    ship = _one_ship(study)
    study, remarks = ship, ship.warnings[len(study.warnings) :]
    check_output(path, inputs=study.source.inputs, endings=(".xml",))
    if study.system is None:
        cause = "The study has no system to export."
        raise MarramError(cause, "Add components.", Place(study.source.file))
    time = study.horizon or MISSION if at is None else _times(at)[-1]
    tree, terms, warnings = exported(study, time, top)
    name = top or study.name or Path(study.source.file or "study").stem
    write_whole(path, open_psa_text(name, tree, terms, warnings))
    return (*remarks, *warnings)


def _one_ship(study: Study) -> Study:
    """Exact analysis is of one structure: in a fleet, that of the first vessel."""
    if not study.fleet:
        return study
    name, ship = next(iter(study.fleet.vessels.items()))
    remark = f"This is {quoted(name)} alone, the first vessel of the fleet."
    return replace(
        ship,
        name=f"{study.name}: {name}" if study.name else name,
        markov=study.markov,
        budget=study.budget,
        warnings=(*study.warnings, remark),
        source=replace(ship.source, checksum=study.source.checksum, inputs=study.source.inputs),
    )


def _times(at: Duration | Iterable[Duration]) -> list[float]:
    times: list[float] = []
    faults: list[Fault] = []
    for each in at if isinstance(at, Iterable) and not isinstance(at, str) else [at]:
        try:
            times.append(parse_duration(str(each)))
        except MarramError as error:
            faults += [Fault(f"--at: {fault.cause}", fault.remedy) for fault in error.faults]
        if len(times) + len(faults) > MOST_TIMES:
            raise MarramError(f"There are over {MOST_TIMES:,} times.", "Ask for fewer.")
    if faults:
        raise MarramError(faults)
    return times


def _observed(given: Mapping[str, str]) -> dict[str, bool]:
    words = {str(name): str(state).strip().lower() for name, state in given.items()}
    if faults := [
        Fault(f'"{name}" is given as "{word}".', "Give it as up or down.")
        for name, word in words.items()
        if word not in ("up", "down")
    ]:
        raise MarramError(faults)
    return {name: word == "down" for name, word in words.items()}


def _is_xml(file: File) -> bool:
    if Path(file).suffix.lower() == ".xml":
        return True
    try:
        if not Path(file).is_file():  # a pipe can be read only once
            return False
        with Path(file).open("rb") as stream:
            text = stream.read(1024).translate(None, b"\x00\xef\xbb\xbf\xfe\xff").lstrip()
    except (OSError, ValueError):
        return False
    return text.startswith(b"<") and not text.startswith(b"<<")
