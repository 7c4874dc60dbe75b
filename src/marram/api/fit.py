"""Fit life distributions to records."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from marram.errors import MarramError
from marram.files.records import Read, read_records
from marram.files.records.mapping import checked, load_mapping, merged
from marram.files.records.prompts import answered_with, as_entries
from marram.files.records.read import File, read_sheets
from marram.files.tables.frames import frame_sheet
from marram.lifedata.analysis import analyse
from marram.lifedata.parametric.validation import wanted_family
from marram.lifedata.results import FitResult
from marram.units import parse_duration, parse_number, parse_share


def fit(
    records: Any,
    *,
    failed: Sequence[bool] | None = None,
    distribution: str | None = None,
    shape: float | None = None,
    by: str | None = None,
    repairable: bool = False,
    since: str | date | None = None,
    until: str | date | None = None,
    mapping: Mapping[str, Any] | str | PathLike[str] | None = None,
    confidence: float | str = 0.95,
    at: Sequence[float | str] = (),
    further: float | str | None = None,
) -> FitResult:
    """Fit life distributions to a life table or to work orders.

    `records` is a file, a list of files, a DataFrame or dict of columns, or a list of lives in
    hours. Lives in a list are failures, except where `failed` is False.

    `distribution` names one family in place of comparing all, and `shape` gives the Weibull shape.
    `by` is the column whose values are fitted apart. `repairable` looks for a trend in machines'
    failures instead. `since` and `until` are the dates between which failures were recorded.
    `mapping`, a dict or a YAML file, explains columns and codes. The survival table is given at
    the ages `at`, with the chance of lasting a `further` time.
    """
    shape = None if shape is None else parse_number(str(shape))
    analysis = Analysis(distribution, shape, repairable, confidence, at, further)
    inputs: list[File] = []
    if isinstance(mapping, str | PathLike):
        inputs.append(mapping)
        mapping = load_mapping(Path(mapping))
    entries = merged(mapping or {}, {"by": by, "since": since, "until": until})
    files = _files(records)
    if failed is not None and (files or (hasattr(records, "keys") and np.ndim(records) != 1)):
        raise MarramError("`failed` goes with a list of lives.", 'In a table, add a "status".')
    with answered_with(as_entries):
        if files:
            read = read_records(files, entries, repairable)
        else:
            columns = _columns(records, failed, entries.get("unit") or "h")
            read = read_sheets([frame_sheet(columns)], checked(entries), repairable)
    return analysis.of(read, [*files, *inputs])


@dataclass(frozen=True)
class Analysis:
    """What to work out from records, as the user wrote it."""

    distribution: str | None
    shape: float | None
    repairable: bool
    confidence: float | str
    at: Sequence[float | str]
    further: float | str | None

    def __post_init__(self) -> None:
        wanted_family(self.distribution, self.shape)  # before a large file is read

    def of(self, read: Read, inputs: Sequence[File]) -> FitResult:
        """Return the analysis of records that came from the files `inputs`."""
        age = parse_duration if read.records.unit == "h" else parse_number
        ages = self.at if np.ndim(self.at) else [self.at]
        return analyse(
            read.records,
            distribution=self.distribution,
            shape=self.shape,
            repairable=self.repairable,
            confidence=parse_share(self.confidence),
            at=[age(str(value)) for value in ages],
            further=None if self.further is None else age(str(self.further)),
            inputs=inputs,
        )


def _files(records: Any) -> list[File]:
    if isinstance(records, str | PathLike):
        return [records]
    if isinstance(records, list | tuple) and all(isinstance(r, str | PathLike) for r in records):
        return list(records)
    return []


def _columns(records: Any, failed: Sequence[bool] | None, unit: str) -> Any:
    if isinstance(records, Mapping) or hasattr(records, "columns"):
        return records
    if np.ndim(records) != 1:
        remedy = "Give a file's name, a DataFrame, a dict of columns or a list of lives."
        raise MarramError("These aren't records.", remedy)
    labelled = hasattr(records, "iloc") and hasattr(failed, "iloc")
    if labelled and not records.index.equals(getattr(failed, "index", None)):
        remedy = "Put them in one DataFrame, or give them the same index."
        raise MarramError("The lives and `failed` have different indexes.", remedy)
    return {
        f"time ({unit})": records,
        "failed": np.ones(len(records), bool) if failed is None else failed,
    }
