"""List what falls due."""

from collections.abc import Iterable, Mapping

from marram.api.output import CALENDAR_ENDINGS
from marram.api.run import StudyOrPath, as_study, seed_of, whole, workers_of
from marram.errors import MarramError
from marram.files.writing import PathLike, check_output, write_whole
from marram.hints import nearest
from marram.model import Component, Study, Task
from marram.model.fleet import named_ships
from marram.planning.due.deferral import LONGEST_DEFERRAL, Request
from marram.planning.due.due_list import LONGEST_PERIOD, due_list
from marram.planning.due.forecast import MOST_HISTORIES
from marram.planning.due.results import DueResult
from marram.simulation.run import Progress
from marram.units import DAY, format_duration, is_in_hours, parse_duration
from marram.wording import first_few, name_key, quoted

Duration = str | float
MOST_DEFERRALS = 20


def due(
    study: StudyOrPath,
    within: Duration = "12 months",
    *,
    defer: Mapping[str, Duration] | Iterable[str] | str | None = None,
    histories: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
) -> DueResult:
    """List what falls due `within` some time of the study's start, with orders, hours and cash.

    `defer` asks what putting off some jobs would do: {"major:dg1": "500 h"}, or "major:dg1=500 h".
    For a task that counts running hours, hours are running hours; days and longer never are.
    In a fleet, the vessel comes first: "Aster:major:dg1".
    """
    study = as_study(study)
    hours = _duration("period", within, DAY, LONGEST_PERIOD)
    if not study.tasks:
        remedy = 'Add "tasks" to it, or let "marram review --write" make a study from a job list.'
        raise MarramError("The study has no tasks to fall due.", remedy, study.source.place())
    pairs = _pairs(defer or {})
    if len(pairs) > MOST_DEFERRALS:
        cause = f"{len(pairs):,} deferrals are over the limit of {MOST_DEFERRALS}."
        raise MarramError(cause, "Ask about fewer at a time.")
    requests = [_request(*_on_vessel(study, job), duration) for job, duration in pairs]
    if histories is not None:
        histories = whole("number of histories", histories, 1, MOST_HISTORIES)
    with workers_of(threads, None) as workers:
        return due_list(
            study,
            hours,
            requests,
            histories=histories,
            seed=seed_of(study, seed),
            workers=workers,
            progress=progress,
        )


def write_calendar(result: DueResult, path: PathLike) -> None:
    """Write a due list's jobs, dockings and orders as an iCalendar file."""
    from marram.report.due.icalendar_file import calendar_bytes

    if not isinstance(result, DueResult):
        raise MarramError(
            "Only a due list can be written as a calendar.", "Give the result of due."
        )
    check_output(path, inputs=result._study.source.inputs, endings=CALENDAR_ENDINGS)
    write_whole(path, calendar_bytes(result))


def _duration(what: str, value: Duration, least: float, most: float) -> float:
    hours = parse_duration(value)
    if not least <= hours <= most:
        raise MarramError(
            f"The {what} can't be {format_duration(hours)}.",
            f'Give from {format_duration(least)} to {format_duration(most)}, as in "3 months".',
        )
    return hours


def _pairs(defer: Mapping[str, Duration] | Iterable[str] | str) -> list[tuple[str, Duration]]:
    if isinstance(defer, Mapping):
        return [(str(job), duration) for job, duration in defer.items()]
    pairs: list[tuple[str, Duration]] = []
    for text in [defer] if isinstance(defer, str) else defer:
        job, _, duration = str(text).rpartition("=")
        if not job.strip():
            remedy = 'Write TASK=DURATION or TASK:COMPONENT=DURATION, as in "major:dg1=500 h".'
            raise MarramError(f"{quoted(text)} doesn't say what to defer and how long.", remedy)
        pairs.append((job.strip(), duration))
    return pairs


def _on_vessel(study: Study, job: str) -> tuple[Study, str | None, str]:
    """Return the vessel with which a job begins, her name, and the rest."""
    ships = named_ships(study)
    for cut in (n for n, mark in enumerate(job) if mark == ":" and study.fleet):
        word = job[:cut].strip()
        alike = [name for name in ships if name and name_key(name) == name_key(word)]
        if name := word if word in ships else alike[0] if len(alike) == 1 else None:
            return ships[name], name, job[cut + 1 :].strip()
    first, *others = ships
    if others:
        raise MarramError(
            f"{quoted(job)} doesn't begin with a vessel of the fleet.",
            f"Write VESSEL:TASK[:COMPONENT], with one of: {first_few(list(map(str, ships)))}.",
        )
    return ships[first], first, job


def _request(study: Study, vessel: str | None, job: str, duration: Duration) -> Request:
    # An id may hold a colon itself.
    cuts = [
        (job, ""),
        *((job[:n].strip(), job[n + 1 :].strip()) for n, mark in enumerate(job) if mark == ":"),
    ]
    named = [(id, rest) for head, rest in cuts if (id := _find(head, study.tasks))]
    if not named:
        word = cuts[min(len(cuts) - 1, 1)][0]
        raise _unknown(f"There is no task {quoted(word)}.", word, study.tasks)
    name, component = named[0]
    task = study.tasks[name]
    if task.every is None:
        why = f"is done at each {quoted(task.at)}" if task.at else "is never due"
        raise MarramError(
            f"{quoted(name)} {why}, so it has no date to put off.",
            'Compare a plan without it under "alternatives", with "marram run".',
        )
    own = {id: study.components[id] for id in task.components}
    wanted = _find(component, own) or component
    ids = [id for id, each in own.items() if wanted in ("", id, each.copy_of)]
    if not ids:
        cause = f"{quoted(name)} isn't done on {quoted(component)}."
        raise _unknown(cause, component, own)
    hours = _duration("deferral", duration, 1.0, LONGEST_DEFERRAL)
    by_running = task.goes_by_running and is_in_hours(str(duration))
    return Request(name, tuple(ids), hours, by_running, vessel)


def _find(word: str, entries: Mapping[str, Task | Component]) -> str | None:
    """Return the id that is given, or that of the only entry of this name."""
    if word in entries:
        return word
    key = name_key(word)
    ids = [id for id, each in entries.items() if each.name and name_key(each.name) == key]
    return ids[0] if key and len(ids) == 1 else None


def _unknown(cause: str, word: str, entries: Mapping[str, Task | Component]) -> MarramError:
    labels = {id: f"{id} ({each.name})" if each.name else id for id, each in entries.items()}
    if near := nearest(word, entries):
        return MarramError(cause, f"Did you mean {quoted(near)}?")
    alike = [label for label in labels.values() if word.casefold() in label.casefold()]
    return MarramError(cause, f"Use one of: {first_few(alike or labels.values())}.")
