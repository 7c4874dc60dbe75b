"""What every result has in common: estimates, tables, and conversion to plain data."""

import json
import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields, is_dataclass, replace
from datetime import date
from functools import cache
from html import escape
from typing import Any, Literal, NamedTuple, Self

from marram.errors import MarramError

RESULT_FORMAT = 1


@dataclass(frozen=True)
class Estimate:
    """A mean per history, with its standard error and 95% confidence interval."""

    value: float
    se: float
    ci_low: float
    ci_high: float


Cell = str | float | int | bool | date | Estimate | None
Kind = Literal["text", "count", "number", "share", "probability", "hours", "money"]


class Column(NamedTuple):
    """A heading, and the kind of value under it, which decides how that is written."""

    heading: str
    kind: Kind = "text"


Heading = str | tuple[str, Kind]  # a Column is one too
Series = Mapping[Heading, Iterable[Cell]]  # the values under each heading


def columns(*headings: Heading, kind: Kind = "text") -> list[Column]:
    """Return a table's columns. A heading that names no kind of its own is of `kind`."""
    return [Column(each, kind) if isinstance(each, str) else Column(*each) for each in headings]


@dataclass(frozen=True)
class Table:
    """Unformatted values, for the terminal, a report, a workbook or pandas."""

    title: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Cell]]
    note: str = ""

    @classmethod
    def of_series(cls, title: str, series: Series, note: str = "") -> Self:
        """Return a table from its columns' values, which are numbers unless their heading says."""
        rows = list(zip(*series.values(), strict=True))
        return cls(title, columns(*series, kind="number"), rows, note)

    def select(self, positions: Sequence[int]) -> Self:
        """Return the table with only the columns at `positions`."""
        rows = [[row[n] for n in positions] for row in self.rows]
        return replace(self, columns=[self.columns[n] for n in positions], rows=rows)

    def without(self, *headings: str) -> Self:
        """Return the table less the columns that have these headings."""
        return self.select([n for n, c in enumerate(self.columns) if c.heading not in headings])


@cache
def _public_fields(kind: type) -> list[str]:
    return [field.name for field in fields(kind) if not field.name.startswith("_")]


def plain(value: Any) -> Any:
    """Return `value` as JSON data. A number that isn't finite becomes None."""
    if value is None or isinstance(value, str | bool | int):
        return value
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if is_dataclass(value):
        kind: type = type(value)
        return {name: plain(getattr(value, name)) for name in _public_fields(kind)}
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if hasattr(value, "tolist"):
        return plain(value.tolist())
    return [plain(item) for item in value]


class Result(ABC):
    """The frozen outcome of an analysis.

    A subclass is a dataclass. Its fields are the JSON fields, but for those that begin with an
    underscore: they hold what only the report needs.
    """

    warnings: tuple[str, ...]

    @abstractmethod
    def _tables(self) -> Mapping[str, Table]:
        """Return the main tables by name, the most telling first."""

    def to_dict(self) -> dict[str, Any]:
        """Return the result as plain data, exactly as `--json` prints it."""
        return {"marram": RESULT_FORMAT, **plain(self)}

    def to_json(self) -> str:
        """Return the result as JSON text."""
        return json.dumps(self.to_dict(), indent=1, allow_nan=False)

    def to_pandas(self, table: str | None = None) -> Any:
        """Return a table as a DataFrame: the first, or the one named."""
        try:
            import pandas as pd
        except ImportError:
            raise MarramError(
                "pandas isn't installed.", "Install it with: python -m pip install pandas"
            ) from None
        tables = self._tables()
        if table is not None and table not in tables:
            raise MarramError(f'There is no table "{table}".', f"Use one of: {', '.join(tables)}.")
        chosen = tables[table or next(iter(tables))]
        data: dict[str, list[Any]] = {}
        for index, column in enumerate(chosen.columns):
            cells = [row[index] for row in chosen.rows]
            data[column.heading] = [c.value if isinstance(c, Estimate) else c for c in cells]
            if any(isinstance(cell, Estimate) for cell in cells):
                data[f"{column.heading} se"] = [getattr(cell, "se", None) for cell in cells]
        return pd.DataFrame(data)

    def _repr_html_(self) -> str:
        return "".join(_notebook_table(table) for table in self._tables().values() if table.rows)


def _notebook_table(table: Table) -> str:
    def text(cell: Cell) -> str:
        if isinstance(cell, Estimate):
            return f"{cell.value:.6g} ({cell.ci_low:.6g} to {cell.ci_high:.6g})"
        if isinstance(cell, float):
            return f"{cell:.6g}"
        return "" if cell is None else escape(str(cell))

    head = "".join(f"<th>{escape(column.heading)}</th>" for column in table.columns)
    body = "".join(
        "<tr>" + "".join(f"<td>{text(cell)}</td>" for cell in row) + "</tr>" for row in table.rows
    )
    return (
        f'<table class="tex2jax_ignore mathjax_ignore"><caption>{escape(table.title)}</caption>'
        f"<tr>{head}</tr>{body}</table>"
    )
