"""Which components matter, and how they fail."""

from collections.abc import Iterator
from operator import attrgetter

from marram.report.charts import BLUE, GREEN, ORANGE, RED, ranked_bars, stacked_bars
from marram.report.document import Block, LongTable, Section
from marram.report.formats import value_of
from marram.report.run.blame import blame_of, ranked
from marram.report.run.naming import Item, Items, cost_column, is_priced, summed
from marram.results import Cell, Estimate, Table, columns
from marram.simulation.results import RunResult

_INDICES = (
    ("dtci", "Share of downtime (DTCI)", ORANGE),
    ("fci", "Share of system failures (FCI)", RED),
    ("deci", "Share of outages (DECI)", BLUE),
)
_OWN = columns(
    ("Availability", "share"), ("Down, h", "hours"), ("Running, h", "hours"), ("Failures", "number")
)
_COPIES = "A row for copies gives their total, with no interval; the workbook has each copy."

ModeRow = tuple[Item, str, list[Estimate | float]]  # failures, defects caught, defects missed


def _by_blame(items: Items) -> list[Item]:
    """Return the items, the one with most to answer for first."""
    figures = [attrgetter(name) for name in ("dtci", "fci", "deci", "downtime")]
    return sorted(items.all, key=lambda item: [-value_of(item.total(f)) for f in figures])


def criticality_section(result: RunResult, items: Items) -> Section:
    blocks: list[Block] = []
    blame = blame_of(result, items)
    if result.system.outages.value and len(items.all) > 1:
        blocks.append(
            "When the system goes down, the components that brought it down share the blame. "
            "Each index adds up to 100% over all components. Identical ones are ranked as one."
        )
        for index, title, colour in _INDICES:
            if shares := ranked(blame, index):
                blocks.append(ranked_bars(title, shares, "share", colour=colour, most=10))
        blocks.append(
            LongTable(
                "Criticality indices",
                columns(("Component", "text"), *(title for _, title, _ in _INDICES), kind="share"),
                [
                    [label, *(getattr(each, index) for index, _, _ in _INDICES)]
                    for label, each in blame.items()
                ],
                "Components that were never blamed are left out.",
                shown=25,
            )
        )
    blocks.append(_own_figures(result, items, _by_blame(items)))
    if items.copied:
        blocks.append(Section("Copies", [_each_copy(result)], workbook_only=True))
    return Section("Which components matter", blocks)


def _own_figures(result: RunResult, items: Items, order: list[Item]) -> Table:
    totals = [attrgetter(name) for name in ("downtime", "running", "failures")]
    return LongTable(
        "Components",
        [*items.columns, *_OWN],
        [
            [*items.cells(item), item.mean(attrgetter("availability")), *map(item.total, totals)]
            for item in order
        ],
        "Each component's own figures, whether or not the system stopped. "
        + f"{_COPIES} Availability is their mean." * items.copied,
    )


def _each_copy(result: RunResult) -> Table:
    study = result._study
    names = ("availability", "downtime", "running", "failures", "dtci", "fci", "deci", "cost")
    heads = columns("Component", "Copy of", *_OWN, *((i.upper(), "share") for i, _, _ in _INDICES))
    if is_priced(result):
        heads.append(cost_column("Cost", study))
    rows = [
        [id, study.components[id].copy_of, *(getattr(figures, n) for n in names)][: len(heads)]
        for id, figures in result.components.items()
        if study.components[id].copy_of
    ]
    return Table("Each copy", heads, rows)


def modes_section(result: RunResult, items: Items) -> Section:
    """Return failures by mode and defects caught, if there is more to say than by component."""
    rows = sorted(_mode_rows(items), key=lambda row: -value_of(row[2][0]))
    defects = [row for row in rows if value_of(row[2][1]) or value_of(row[2][2])]
    if len(rows) == len(items.all) and not defects:
        return Section("Failures and defects", [])
    blocks: list[Block] = []
    if failures := {_label(row): row[2][0] for row in rows if value_of(row[2][0])}:
        blocks.append(ranked_bars("Failures by mode", failures, axis_label="Failures", colour=RED))
    if defects:
        most = sorted(defects, key=lambda row: -value_of(row[2][1]) - value_of(row[2][2]))[:12]
        caption = "A defect is missed if it becomes a failure before anyone finds it."
        caption += f" The commonest 12 of {len(defects):,}." * (len(defects) > 12)
        caught, missed = ([value_of(row[2][n]) for row in most] for n in (1, 2))
        blocks.append(
            stacked_bars(
                "Defects caught and missed",
                [_label(row) for row in most],
                {"Caught": caught, "Missed": missed},
                axis_label="Defects",
                caption=caption,
                colours={"Caught": GREEN, "Missed": RED},
            )
        )
    heads = columns(*items.columns, "Mode", ("Failures", "number"))
    if defects:
        heads += columns("Defects caught", "Defects missed", kind="number")
    cells = [[*items.cells(item), mode, *_shown(result, item, mode, n)] for item, mode, n in rows]
    table = [row[: len(heads)] for row in cells]
    blocks.append(LongTable("Failure modes", heads, table, _COPIES * items.copied, shown=30))
    return Section("Failures and defects", blocks)


def _shown(result: RunResult, item: Item, mode: str, found: list[Estimate | float]) -> list[Cell]:
    """Leave the defects blank where a mode gives no warning."""
    written = result._study.components[next(iter(item.copies))].modes[mode]
    return [*found] if written.delay_time or written.pf_interval else [found[0], None, None]


def _mode_rows(items: Items) -> Iterator[ModeRow]:
    for item in items.all:
        copies = list(item.copies.values())
        for mode in copies[0].modes:
            each = [copy.modes[mode] for copy in copies if mode in copy.modes]
            found = [
                [getattr(m, n) for m in each]
                for n in ("failures", "defects_found", "defects_missed")
            ]
            yield item, mode, list(map(summed, found))


def _label(row: ModeRow) -> str:
    return row[0].label if row[1] == "failure" else f"{row[0].label}: {row[1]}"
