"""Fit life distributions to records."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from marram.distributions.origin import SHAPES
from marram.errors import MarramError
from marram.files.library import ENDINGS, library_text, load_library, refuse_to_lose
from marram.files.records import Read
from marram.files.records.asking import Settled, read_asking
from marram.files.records.mapping import RecordMapping, load_mapping, merged
from marram.files.records.prompts import ACCEPT, answered_with, as_entries
from marram.files.records.read import File, opener, read_sheets
from marram.files.records.reshape import reshaped
from marram.files.records.wear import read_wear
from marram.files.tables import Sheet
from marram.files.tables.frames import frame_sheet
from marram.files.writing import check_output, write_whole
from marram.lifedata.analysis import analyse, confidence_faults
from marram.lifedata.analysis.wear import analyse_wear
from marram.lifedata.bayes.prior import Knowledge
from marram.lifedata.data import WearRecords
from marram.lifedata.parametric.rank_regression import wanted_method
from marram.lifedata.parametric.validation import wanted_family
from marram.lifedata.results import FitResult
from marram.units import parse_duration, parse_number, parse_range, parse_share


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
    interval: float | str | None = None,
    shape_range: Sequence[float] | str | None = None,
    b10: float | str | None = None,
    design_life: float | str | None = None,
    library: str | PathLike[str] | None = None,
    kind: str | None = None,
    method: str | None = None,
    all_families: bool = False,
    limit: float | str | None = None,
    accept: bool = False,
) -> FitResult:
    """Fit life distributions to a life table or to work orders.

    `records` is a file, a list of files, a DataFrame or dict of columns, or a list of lives in
    hours. Lives in a list are failures, except where `failed` is False.

    `distribution` names one family in place of comparing all, and `shape` gives the Weibull shape.
    `by` is the column whose values are fitted apart. `repairable` looks for a trend in machines'
    failures instead. `since` and `until` are the dates between which failures were recorded.
    `mapping`, a dict or a YAML file, explains columns and codes. The survival table is given at
    the ages `at`, with the chance of lasting a `further` time. Questions about the records are
    raised as one error, unless `accept` takes the likeliest answers.

    The Bayesian Weibull's prior may use the present `interval`, a `shape_range`, a `b10` or a
    `design_life`, or a `library` and the item's `kind` in it. `method` is `rrx` or `rry` for rank
    regression. `all_families` compares them all, however many the groups. With a `limit`, the
    records are readings of wear.
    """
    analysis = Analysis(
        distribution=distribution,
        shape=shape,
        repairable=repairable,
        confidence=confidence,
        at=at,
        further=further,
        method=method,
        all_families=all_families,
        limit=limit,
        interval=interval,
        shape_range=shape_range,
        b10=b10,
        design_life=design_life,
        library=library,
        kind=kind,
    )
    inputs: list[File] = []
    if isinstance(mapping, str | PathLike):
        inputs.append(mapping)
        mapping = load_mapping(Path(mapping))
    entries = merged(mapping or {}, {"by": by, "since": since, "until": until})
    files = _files(records)
    if failed is not None and (files or (hasattr(records, "keys") and np.ndim(records) != 1)):
        raise MarramError("`failed` goes with a list of lives.", 'In a table, add a "status".')
    with answered_with(as_entries, ACCEPT):
        if files:
            sheets = opener(files)
        else:
            table = frame_sheet(_columns(records, failed, entries.get("unit") or "h"))
            sheets = opener([table.file], lambda *_: [reshaped(table)])
        settled = analysis.read(sheets, entries, accept)
    return analysis.of(settled, files, inputs)


def write_library(result: FitResult, path: File) -> None:
    """Write what a fit has learnt, with any library that it started from, as a prior for others."""
    if not isinstance(result, FitResult) or result._library is None:
        remedy = "Fit lives with no --distribution, --shape, --method, --repairable or --limit."
        raise MarramError("Only Bayesian Weibulls can be saved as a library.", remedy)
    library = result._library()
    # The library that it started from is all in the new one, and so may be replaced.
    inputs = [each for each in result._inputs if Path(each).suffix.lower() not in ENDINGS]
    check_output(path, inputs=inputs, endings=ENDINGS)
    if Path(path).is_file():
        refuse_to_lose(Path(path), library)
    write_whole(path, library_text(library), inputs=inputs)


@dataclass(frozen=True, kw_only=True)
class Analysis:
    """What to work out from records, as the user wrote it."""

    distribution: str | None
    shape: float | None
    repairable: bool
    confidence: float | str
    at: Sequence[float | str]
    further: float | str | None
    method: str | None
    all_families: bool
    limit: float | str | None
    interval: float | str | None
    shape_range: Sequence[float] | str | None
    b10: float | str | None
    design_life: float | str | None
    library: File | None
    kind: str | None

    def __post_init__(self) -> None:
        """Refuse what can be, before a large file is read."""
        shape = self._shape()
        wanted_method(self.method, wanted_family(self.distribution, shape), shape)
        for_lives = {
            name: value
            for name, value in vars(self).items()
            if name not in ("limit", "confidence")
            and value is not None
            and value is not False
            and np.size(value)
        }
        if self.limit is not None and for_lives:
            flag = "--" + next(iter(for_lives)).replace("_", "-")
            cause = f"--limit fits readings of wear, but {flag} is for lives or failures."
            raise MarramError(cause, "Leave out one of the two.")

    def _shape(self) -> float | None:
        return None if self.shape is None else parse_number(str(self.shape))

    def read(
        self,
        sheets: Callable[[RecordMapping], Sequence[Sheet]],
        entries: Mapping[str, Any],
        accept: bool,
    ) -> Settled[Read | WearRecords]:
        """Return the lives or the readings of wear in some tables, or raise every question."""

        def read(mapping: RecordMapping) -> Read | WearRecords:
            if self.limit is None:
                return read_sheets(sheets(mapping), mapping, self.repairable)
            return read_wear(sheets(mapping), mapping, parse_number(str(self.limit)))

        return read_asking(read, entries, accept=accept)

    def of(
        self, settled: Settled[Read | WearRecords], files: Sequence[File], others: Sequence[File]
    ) -> FitResult:
        """Return the analysis of what was read from `files`, with the help of some `others`."""
        read, entries, assumed = settled
        if isinstance(read, WearRecords):
            confidence = parse_share(self.confidence)
            if faults := list(confidence_faults(confidence)):
                raise MarramError(faults)
            wear = replace(read, warnings=(*assumed, *read.warnings))
            return analyse_wear(wear, confidence, [*files, *others])
        entries = merged(entries, {"by": read.proposed.get("by")})
        parse = parse_duration if read.records.unit == "h" else parse_number

        def age(value: float | str | None) -> float | None:
            return None if value is None else parse(str(value))

        shapes = self.shape_range
        if shapes is not None and not isinstance(shapes, str):
            shapes = " to ".join(map(str, np.ravel(shapes)))
        knowledge = Knowledge(
            age(self.interval),
            None if shapes is None else parse_range(shapes, *SHAPES),
            age(self.b10),
            age(self.design_life),
            load_library(Path(self.library)) if self.library else None,
            self.kind,
        )
        result = analyse(
            replace(read.records, warnings=(*assumed, *read.records.warnings)),
            distribution=self.distribution,
            shape=self._shape(),
            repairable=self.repairable,
            confidence=parse_share(self.confidence),
            at=[parse(str(value)) for value in (self.at if np.ndim(self.at) else [self.at])],
            further=age(self.further),
            knowledge=knowledge,
            method=self.method,
            all_families=self.all_families,
            inputs=[*files, *others, *filter(None, [self.library])],
        )
        return (
            replace(result, _study_keys=self._study_keys(files, entries, shapes))
            if files
            else result
        )

    def _study_keys(
        self, files: Sequence[File], entries: Mapping[str, Any], shapes: str | None
    ) -> dict[str, Any]:
        """Return the keys with which a study in the files' folder would make the same fit."""
        names = [Path(file).name for file in files]
        mapping = {key: str(v) if isinstance(v, date) else v for key, v in entries.items()}
        keys = {
            "fit": names if names[1:] else names[0],
            **{key: mapping.pop(key, None) for key in ("by", "since", "until")},
            "mapping": mapping,
            "shape_range": shapes,
            "library": self.library and Path(self.library).name,
            "kind": self.kind if self.library else None,
            **{key: getattr(self, key) for key in ("interval", "b10", "design_life")},
        }
        return {key: value for key, value in keys.items() if value}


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
