"""The lives that were read or derived, as a life table that reads back to the same fit."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from marram.files.records.groups import divided, group_name
from marram.files.records.rows import LifeRows
from marram.files.records.source import Shared
from marram.files.tables.dates import format_date


def life_table(rows: LifeRows, shared: Shared, unit: str) -> Iterator[list[Any]]:
    """Yield the headings, and then a row for each life."""
    bracketed = (rows.upper > rows.lower) & np.isfinite(rows.upper)
    dated = np.isfinite(rows.began).any()
    wanted = {
        "group": rows.group.any(),
        "vessel": rows.vessel.any(),
        "item": rows.item.any(),
        "part": rows.part.any(),
        f"time ({unit})": True,
        "status": True,
        f"time upper ({unit})": bracketed.any(),
        f"entry ({unit})": rows.entry.any(),
        "count": (rows.count != 1).any(),
        "began": dated,
        "ended": dated,
        "file": True,
        "line": True,
    }
    yield [heading for heading, shown in wanted.items() if shown]
    vessels, items, parts = (shared.names[role].texts for role in ("vessel", "item", "part"))
    for label, own in divided(rows, shared):
        columns = (own.vessel, own.item, own.part, own.lower, own.upper, own.entry, own.count)
        for *cells, began, ended, origin in zip(
            *(column.tolist() for column in (*columns, own.began, own.ended, own.origin)),
            strict=True,
        ):
            vessel, item, part, lower, upper, entry, count = cells
            status = (
                "suspended" if upper == math.inf else "failed" if upper == lower else "interval"
            )
            row = (
                *(group_name(label, shared), vessels[vessel], items[item], parts[part]),
                *(_tidy(lower), status, _tidy(upper) if status == "interval" else None),
                *(_tidy(entry), round(count), _date(began), _date(ended)),
                *shared.account.file_and_line(origin),
            )
            yield [cell for cell, shown in zip(row, wanted.values(), strict=True) if shown]


def _tidy(number: float) -> float:
    return int(number) if number.is_integer() and number < 1e15 else float(f"{number:.13g}")


def _date(moment: float) -> str | None:
    return None if math.isnan(moment) else format_date(moment)
