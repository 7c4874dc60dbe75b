"""Columns held in memory, such as a pandas DataFrame, as a table."""

import datetime as dt
import math
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from marram.errors import MarramError, Place
from marram.files.tables.bulk import numbered, numbering
from marram.files.tables.grid import Cell
from marram.files.tables.sheet import Field, Sheet

_NAME = "the data"


def frame_sheet(columns: Any) -> Sheet:
    """Return a DataFrame or a dict of lists as a table, whose lines count from 1."""
    fields = []
    for heading, values in columns.items():
        if np.ndim(values) != 1:
            raise MarramError(f'"{heading}" isn\'t a list of values.', "Give one value a row.")
        cells, codes = _cells_and_codes(values)
        lines = np.arange(1, len(codes) + 1)
        fields.append(Field(str(heading), cells, codes, lines, Place(_NAME), True))
    if len({len(field.codes) for field in fields}) != 1 or not len(fields[0].codes):
        raise MarramError("The columns are empty or differ in length.", "Give one value a row.")
    return Sheet(_NAME, None, tuple(fields), fields[0].lines, None, "columns in memory")


def _cells_and_codes(values: Any) -> tuple[list[Cell], NDArray[np.int32]]:
    if np.ma.is_masked(values):
        values = values.tolist()  # with None for what is masked
    dtype = getattr(values, "dtype", None)
    if isinstance(dtype, np.dtype) and dtype.kind in "biuf":
        distinct, inverse = np.unique(np.asarray(values), return_inverse=True)
        if dtype.kind == "b":
            return list(map(_cell, distinct)), inverse.astype(np.int32)
        cells = distinct.astype(float).tolist()
        for at in np.flatnonzero(~np.isfinite(distinct)).tolist():
            cells[at] = _cell(cells[at])
        return cells, inverse.astype(np.int32)
    seen = numbering()
    codes = numbered(seen, map(_cell, values))
    return list(seen), codes


def _cell(value: Any) -> Cell:
    if type(value) is float and math.isfinite(value):
        return value
    if isinstance(value, bool | np.bool_):
        return "TRUE" if value else "FALSE"
    if value is None or str(value) in ("nan", "NaT", "<NA>"):
        return ""
    if isinstance(value, np.timedelta64):
        value = value.astype("timedelta64[us]").item()
    if isinstance(value, dt.timedelta):
        return f"{value.total_seconds() / 3600:.14e} h"
    if isinstance(value, Real) and math.isfinite(value):
        return float(value)
    return str(value).strip()
