"""Review a maintenance system from its job list and history."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date
from os import PathLike
from pathlib import Path
from typing import Any

from marram.errors import MarramError
from marram.files.records.asking import Settled, read_asking
from marram.files.records.mapping import load_mapping, merged
from marram.files.records.prompts import ACCEPT, answered_with, as_entries
from marram.files.records.read import File, opener
from marram.files.review.read import ReadSystem, read_system
from marram.files.review.tables import open_tables
from marram.files.tables.column_units import without_currency
from marram.pms.results import ReviewResult
from marram.pms.review import review_system
from marram.units import parse_rate


def review(
    *files: File | Sequence[File],
    off_hire: float | str | None = None,
    wage: float | str | None = None,
    today: str | date | None = None,
    groups: Mapping[str, str] | None = None,
    mapping: Mapping[str, Any] | str | PathLike[str] | None = None,
    accept: bool = False,
) -> ReviewResult:
    """Give each job of a maintenance system a verdict, from job lists and histories in any order.

    `off_hire` and `wage` price hours, as in "20000 per day" and "45 per hour". `today` is the day
    of the review, if not the latest in the files. `groups` puts machines, by name or code, in
    groups of sisters. `mapping`, a dict or a YAML file, explains columns, codes and words.
    Questions about the files are raised as one error, unless `accept` takes the likeliest answers.
    """
    paths: list[Any] = [
        p for each in files for p in (each if isinstance(each, list | tuple) else [each])
    ]
    if not paths or not all(isinstance(path, str | PathLike) for path in paths):
        raise MarramError("A review needs files.", "Name a job list, a history or both.")
    prices, others = prices_of(off_hire, wage), []
    if isinstance(mapping, str | PathLike):
        others.append(mapping)
        mapping = load_mapping(Path(mapping))
    with answered_with(as_entries, ACCEPT):
        settled = read(paths, merged(mapping or {}, {"until": today, "groups": groups}), accept)
    return reviewed(settled, prices, [*paths, *others])


def write_study(result: ReviewResult, folder: File) -> list[Path]:
    """Write a review as a study with its tables, and return the paths of the studies.

    For several vessels the first is their fleet, and each vessel's own follows.
    """
    from marram.files.review.study import write_studies

    if not isinstance(result, ReviewResult):
        raise MarramError("Only a review can be written as a study.", "Give a review's result.")
    return write_studies(result, Path(folder))


def prices_of(off_hire: float | str | None, wage: float | str | None) -> dict[str, float]:
    """Return money an hour. A bare wage is by the hour, but off-hire must say per how long."""
    return {
        name: parse_rate(without_currency(str(value)), bare_ok=name == "wage" or not value)
        for name, value in (("off_hire", off_hire), ("wage", wage))
        if value is not None
    }


def read(paths: Sequence[File], entries: Mapping[str, Any], accept: bool) -> Settled[ReadSystem]:
    tables = opener(paths, open_tables)
    return read_asking(
        lambda mapping: read_system(tables(mapping), mapping), entries, accept=accept
    )


def reviewed(
    settled: Settled[ReadSystem], prices: Mapping[str, float], inputs: Sequence[File]
) -> ReviewResult:
    result = review_system(settled.value.system, **prices)
    warnings = (*settled.assumed, *result.warnings)
    return replace(result, warnings=warnings, _inputs=tuple(map(str, inputs)))
