"""The results as columns: added to the user's own register, or in a workbook for a study."""

import math
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace

from marram.intervals import BestInterval, IntervalsResult
from marram.intervals.results import ranked
from marram.model.interval import MONEY_GOALS
from marram.report.intervals.overview import error_table, heading
from marram.report.intervals.wording import (
    best_text,
    given_text,
    saving_column,
    swing_range,
    value_column,
)
from marram.results import Table, columns
from marram.units import HOURS

_UNIT_NAMES = {"min": "minutes", "d": "days", "w": "weeks", "mo": "months", "y": "years"}
_WIDTHS = {"advice": 90, "error": 90, "value is": 28, "saving is": 24}
_TEXT = (
    "task",
    "practical interval",
    "held to at_most",
    "value is",
    "saving is",
    "advice",
    "prior",
    "schedule (h)",
)

Cells = dict[str, str | float | None]
_SOMETIMES: dict[str, Callable[[BestInterval], str | float | None]] = {
    "chance of saving": lambda item: item.chance_of_saving,
    "prior": lambda item: item.doubt.prior if item.doubt else None,
    "schedule (h)": lambda item: (
        "; ".join(f"{age:.6g}" for age in item.schedule.ages) if item.schedule else None
    ),
}


def workbook(result: IntervalsResult) -> bytes:
    """Return the workbook: the register that was read, if there was one, with the results."""
    original = result._register.original
    if original is None:
        return _for_study(result)
    from marram.files.register.write_results import with_results

    rows: defaultdict[int, Cells] = defaultdict(dict)
    extras = _extras(result)
    for key, item in result.items.items():
        line = result._register.places[key].line or 0
        rows[line] = _cells(key, item, result.currency, extras, original.unit)
    headings = [*next(iter(rows.values()), ()), "error"]
    for fault in result._faults:
        where = fault.place.column or ".".join(map(str, fault.place.path))
        text = " ".join(filter(None, [where and f'In "{where}":', fault.cause, fault.remedy]))
        row = rows[fault.place.line or 0]
        row["error"] = f"{row.get('error', '')} {text}".strip()
    widths = {name: _WIDTHS.get(name, 22) for name in headings}
    contents = {line: [row.get(name) for name in headings] for line, row in rows.items()}
    return with_results([(original, contents)], widths)


def _cells(
    key: str, item: BestInterval, currency: str, extras: list[str], unit: str = "h"
) -> Cells:
    def hours(interval: float | None, per: float = 1.0) -> str | float | None:
        if interval is None or interval == math.inf:
            return best_text(item, None)
        return interval / per

    cells: Cells = {"task": key, "best interval (h)": hours(item.interval)}
    if unit != "h":
        cells[f"best interval ({_UNIT_NAMES[unit]})"] = hours(item.interval, HOURS[unit])
    shortest, longest = swing_range(item)
    measure = value_column(item, currency).heading
    return (
        cells
        | {
            "practical interval": item.practical and given_text(item, item.practical),
            "yearly saving": item.yearly_saving,
            "saving is": saving_column(item, currency).heading,
            "best value": item.value,
            "current value": item.current_value,
            "selected (h)": item.selected
            and hours(item.selected),  # the workbench may have moved it
            "selected value": item.selected_value,
            "value is": measure.replace("a year", "an hour")
            if item.goal in MONEY_GOALS
            else measure,
            "near best from (h)": hours(item.near_best[0]),
            "near best to (h)": hours(item.near_best[1]),
            "inputs ±25%: from (h)": hours(shortest),
            "inputs ±25%: to (h)": hours(longest),
            "held to at_most": "yes" if item.capped else None,
            "advice": item.advice,
        }
        | {name: cell(item) for name, cell in _SOMETIMES.items() if name in extras}
    )


def _extras(result: IntervalsResult) -> list[str]:
    """Return the further columns that some task fills."""
    items = result.items.values()
    return [name for name, cell in _SOMETIMES.items() if any(cell(i) is not None for i in items)]


def _for_study(result: IntervalsResult) -> bytes:
    from marram.report.workbook import workbook_bytes

    items = {key: result.items[key] for key in ranked(result)}
    extras = _extras(result)
    rows = [_cells(key, item, result.currency, extras) for key, item in items.items()]
    names = list(next(iter(rows), ()))
    heads = columns(*(name if name in _TEXT else (name, "number") for name in names))
    heads[1:1] = columns("name", "goal", ("current (h)", "number"))
    table = [
        (key, item.name, item.goal, item.current, *list(row.values())[1:])
        for (key, item), row in zip(items.items(), rows, strict=True)
    ]
    swings = [
        (key, name, s.interval_lower, s.interval_higher, s.value_lower, s.value_higher)
        for key, item in items.items()
        for name, s in item.sensitivity.items()
    ]
    moved = columns("task", "input")
    moved += columns("best if 25% down (h)", "best if 25% up (h)", kind="number")
    moved += columns("value if down", "value if up", kind="number")
    blocks = [
        Table("Intervals", heads, table),
        Table("Sensitivity", moved, swings, "A blank interval means run to failure."),
        error_table(result),
    ]
    return workbook_bytes(replace(heading(result), blocks=blocks))
