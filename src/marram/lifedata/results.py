"""The result of analysing life data."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from os import PathLike
from typing import Any

from marram.lifedata.bayes.prior import Library
from marram.lifedata.data import Reading
from marram.lifedata.result_types import GroupFits
from marram.lifedata.tables import result_tables
from marram.results import Result, Table


@dataclass(frozen=True)
class FitResult(GroupFits, Result):
    """Life distributions, or the trends of repairable machines, by group."""

    readings: tuple[Reading, ...] = ()
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()  # the warnings that matter less
    _library: Callable[[], Library] | None = field(default=None, repr=False, compare=False)
    _is_brief: bool = field(default=False, repr=False)  # few families were compared
    _study_keys: Mapping[str, Any] | None = field(default=None, repr=False)  # to fit it in a study
    _inputs: tuple[str | PathLike[str], ...] = field(default=(), repr=False, compare=False)
    _table_asked: bool = field(default=False, repr=False)  # so the summary shows it too

    def _tables(self) -> Mapping[str, Table]:
        return result_tables(self)
