"""A table with a row for each task → a `Register`. A bad row doesn't stop the others."""

import hashlib
import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

from marram.distributions.names import MIXTURE
from marram.errors import Fault, MarramError, Place
from marram.files.register.columns import (
    DISTRIBUTIONS,
    HEADINGS,
    Column,
    probably_meant,
    read_columns,
    unit_wanted,
    with_row_of_units,
    with_unit_columns,
)
from marram.files.study import read_value
from marram.files.study.linked_files import LinkedFiles
from marram.files.tables import Field, Sheet, decimal_mark, heading_key, read_table
from marram.files.tables.column_units import distinct_currencies
from marram.files.tables.grid import MAX_FILE_BYTES
from marram.files.text import read_bytes
from marram.model.interval import IntervalTask, Original, Register
from marram.schema.sections.distributions import ESTIMATED
from marram.schema.sections.intervals import INTERVAL_TASK, KEYS_OF_GOAL
from marram.units import HOURS
from marram.wording import first_few

MOST_TASKS = 200_000
_MOST_MONTHS = 60
_IDS = ("id", "task id", "task no", "task", "tag")
_NAMES = ("task name", "task", "description")  # if there is no "name"
KNOWN = (*HEADINGS, *_IDS)


def read_register(
    path: str | PathLike[str], *, sheet: str | None = None, root: Path | None = None
) -> Register:
    """Read a register. With `root`, its rows may refer to no file outside that folder."""
    table = with_unit_columns(with_row_of_units(read_table(path, known=KNOWN, sheet=sheet)))
    data = read_bytes(Path(path), limit=MAX_FILE_BYTES, file=str(path))
    columns, others = read_columns(table)
    _check_table(table, columns)
    figures = [c.field for c in columns if c.measure != "text" and not c.is_list]
    try:
        decimal: str | None = decimal_mark(figures)
    except MarramError:
        decimal = None  # only the rows in doubt need be refused
    ids = next((field for heading in _IDS for field in table.find(heading)), None)
    names = [field for heading in _NAMES for field in table.find(heading) if field is not ids]
    if names and not any(column.path == ("name",) for column in columns):
        columns.append(Column(names[0], ("name",)))
        others.remove(names[0])
    linked_files = LinkedFiles(Path(path).absolute().parent, root)
    rows = _Rows(table, columns, decimal, linked_files)
    for row, key in enumerate(_keys(table, ids, columns)):
        rows.read(row, key)

    unused = [field for field in others if field is not ids]
    provenance = {
        "Register": Path(path).name + (f', sheet "{table.name}"' if table.name else ""),
        "Read as": table.how,
        "Columns not used": first_few(field.heading for field in unused),
        "Rows left out": "; ".join(f"{first_few(at)} ({why})" for why, at in table.skipped.items()),
        "Input SHA-256": hashlib.sha256(data).hexdigest(),
        **{f"SHA-256 of {file.name}": digest for file, digest in linked_files.digests.items()},
    }
    doubts = [f"{doubt.cause} {doubt.remedy}" for doubt in table.doubts]
    numeric = frozenset(heading_key(field.heading) for field in figures)
    return Register(
        rows.tasks,
        Path(path).name,
        rows.currency,
        rows.places,
        tuple(rows.faults),
        (*doubts, *_near_misses(unused, columns), *_open_units(columns), *rows.warnings()),
        {label: text for label, text in provenance.items() if text},
        (str(path), *linked_files.paths()),
        Original(
            data, table.name, table.heading_line or 1, decimal, numeric, _unit(columns), KNOWN
        ),
    )


def _check_table(table: Sheet, columns: list[Column]) -> None:
    if len(table) > MOST_TASKS:
        cause = f"The register is over the limit of {MOST_TASKS:,} rows."
        raise MarramError(cause, "Split it.", table.place())
    if not any(column.path == ("goal",) for column in columns):
        raise MarramError(
            f'The table has no column "goal"; it has {first_few(f.heading for f in table.fields)}.',
            f"Add one, which holds {', '.join(KEYS_OF_GOAL)}. "
            '"marram example task-register" gives a workbook to fill in. For a maintenance '
            'system\'s own job list, use "marram review".',
            replace(table.place(), line=table.heading_line),
        )


def _keys(table: Sheet, ids: Field | None, columns: list[Column]) -> list[str]:
    """Return each row's id: as given, else its name if no other row has that, else its number."""
    named = [column.field.texts() for column in columns if column.path == ("name",)]
    names = named[0] if named else [""] * len(table)
    counts = Counter(names)
    given = ids.texts() if ids else [""] * len(table)
    return [
        key or (name if name and counts[name] == 1 else f"row {line}")
        for key, name, line in zip(given, names, table.lines.tolist(), strict=True)
    ]


def _unit(columns: list[Column]) -> str:
    return next((column.unit for column in columns if column.path == ("current",)), "") or "h"


def _near_misses(unused: list[Field], columns: list[Column]) -> Iterator[str]:
    used = {".".join(column.path) for column in columns}
    for field in unused:
        if (key := probably_meant(field.heading)) and key not in used and any(field.texts()):
            yield f'The column "{field.heading}" isn\'t used. If it is {key}, call it that.'


def _open_units(columns: list[Column]) -> Iterator[str]:
    """Warn of bare numbers, which are hours, in a table that also counts in longer units."""
    longer = any(HOURS.get(column.unit.removeprefix("per "), 0) > 1 for column in columns)
    if longer and (bare := [f'"{c.field.heading}"' for c in columns if c.leaves_unit_open()]):
        yield (
            f"Bare numbers under {first_few(bare)} are read as hours, or per hour for a rate, "
            'though other headings have longer units. Give each heading its unit, such as "(h)".'
        )


class _Rows:
    """Reads the rows one by one, and collects their tasks, faults and warnings."""

    def __init__(
        self, table: Sheet, columns: list[Column], decimal: str | None, linked_files: LinkedFiles
    ):
        self.table, self.columns, self.linked_files = table, columns, linked_files
        self.tasks: dict[str, IntervalTask] = {}
        self.places: dict[str, Place] = {}
        self.faults: list[Fault] = []
        self._cells = list(zip(*(column.cells(decimal) for column in columns), strict=True))
        self._currencies = {c: c.currencies() for c in columns if c.measure == "money"}
        self._notes: defaultdict[str, list[int | None]] = defaultdict(list)
        self._named: Counter[str] = Counter()

    @property
    def currency(self) -> str:
        """The one currency that the rows name, if there is one."""
        return next(iter(self._named)) if len(self._named) == 1 else ""

    def warnings(self) -> Iterator[str]:
        for text, lines in self._notes.items():
            word = "Line" if self.table.name is None else "Row"
            yield f"{word}{'s' * (len(lines) > 1)} {first_few(lines, 8)}: {text}"
        if len(self._named) > 1:
            yield (
                f"The rows are in different currencies ({first_few(self._named)}). Each interval "
                "is right, but the ranking and the total add unlike sums."
            )

    def read(self, row: int, key: str) -> None:
        place = self.table.place(row)
        cells = zip(self.columns, self._cells[row], strict=True)
        given = [(column, cell) for column, cell in cells if cell is not None]
        if all(column.path == ("name",) for column, _ in given):
            self._notes["there is no goal and no figure, so this is left out."].append(place.line)
            return
        given = self._for_goal(given, place)
        faults = [*self._cell_faults(given, row)]
        if key in self.places:
            cause = f'The id "{key}" is already that of row {self.places[key].line}.'
            faults.append(Fault(cause, "Give each task its own id.", place))
        self.places.setdefault(key, place)
        if not faults:
            try:
                entry = _entry(given)
                task, warnings = read_value(
                    INTERVAL_TASK, entry, place=place, linked_files=self.linked_files
                )
                _check_bare_interval(task, entry.get("current", ""))
            except MarramError as error:
                faults = [_at_column(fault, given, place) for fault in error.faults]
            else:
                self.tasks[key] = task
                for text in warnings:
                    self._notes[text].append(place.line)
        self.faults += faults

    def _for_goal(self, given: list[tuple[Column, Any]], place: Place) -> list[tuple[Column, Any]]:
        """Leave out what the row's goal doesn't use: a user may try several goals on one row."""
        written = next((cell for column, cell in given if column.path == ("goal",)), "")
        goal = "_".join(written.lower().replace("-", " ").split())
        if goal not in KEYS_OF_GOAL:
            return given
        keys = KEYS_OF_GOAL[goal]
        if spare := dict.fromkeys(c.path[0] for c, _ in given if c.path[0] not in keys):
            self._notes[f"the goal {goal} doesn't use {', '.join(spare)}."].append(place.line)
        return [(c, goal if c.path == ("goal",) else x) for c, x in given if c.path[0] in keys]

    def _cell_faults(self, given: list[tuple[Column, Any]], row: int) -> Iterator[Fault]:
        seen, currencies = set(), set()
        for column, cell in given:
            if isinstance(cell, Fault):
                yield replace(cell, place=column.field.place(row))
            elif column.path in seen:
                cause = "Another cell in this row already gives this."
                yield Fault(cause, "Leave one of them blank.", column.field.place(row))
            elif column.measure == "money":
                currencies.add(self._currencies[column][row])
            seen.add(column.path)
        currencies = set(distinct_currencies(currencies - {""}))
        if len(currencies) > 1:
            cause = f"The costs are in different currencies: {first_few(sorted(currencies))}."
            yield Fault(cause, "Give them all in one.", self.table.place(row))
        else:
            self._named.update(currencies)


def _check_bare_interval(task: IntervalTask, written: str) -> None:
    """Ask about a few hours with no unit, beside a life or a time between failures of years."""
    if task.current and task.current <= _MOST_MONTHS and written.isdigit():
        lasts = float(task.life.quantile(0.5)) if task.life else 1 / (task.failure_rate or math.inf)
        if lasts > (100 if task.life else 1000) * task.current:
            (fault,) = unit_wanted(written).faults
            raise MarramError([replace(fault, place=Place(path=("current",)))])


def _entry(given: list[tuple[Column, Any]]) -> dict[str, Any]:
    """Return a row as a study's entry."""
    entry: dict[str, Any] = {}
    for column, cell in given:
        key, *inner = column.path
        if inner or key in DISTRIBUTIONS:
            entry.setdefault(key, {})[inner[0] if inner else ""] = cell
        else:
            entry[key] = cell
    for key in DISTRIBUTIONS:
        if key in entry:
            entry[key] = _distribution(key, entry[key])
    return entry


def _distribution(key: str, parts: dict[str, Any]) -> Any:
    """Fill in a register's defaults: a figure alone is a mean, and a shape is a Weibull's."""
    if (alone := parts.pop("", None)) is not None:
        if [str(part).lower() for part in parts.values()] == ["fixed"]:
            return alone
        if beside := [name for name in parts if name not in ("type", "sd", "threshold")]:
            cause = f"The row gives both {key}, which is a mean, and {key}.{beside[0]}."
            raise MarramError(cause, "Leave one of them blank.")
        parts["mean"] = alone
    if not parts.keys() & ESTIMATED:
        plain = parts.keys() <= {"mean", "rate", "threshold"}
        usual = "exponential" if plain else "empirical" if "values" in parts else "weibull"
        parts.setdefault("type", MIXTURE if "share" in parts else usual)
    return parts


def _at_column(fault: Fault, given: list[tuple[Column, Any]], row: Place) -> Fault:
    """Point a fault at the cell behind its key."""
    path = tuple(key for key in fault.place.path if isinstance(key, str))
    for column, _ in given:
        if path and (column.path == path or column.path == path[:1]):
            return replace(fault, place=replace(row, column=column.field.heading))
    return replace(fault, place=replace(row, path=path))
