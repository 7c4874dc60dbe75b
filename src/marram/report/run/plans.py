"""The base plan and its alternatives, side by side."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import chain, groupby
from typing import TYPE_CHECKING

from marram.report import charts
from marram.report.charts import BLUE, GREEN, INK, PALETTE, format_axis, label_rows, stacked_bars
from marram.report.document import Block, Chart, Section
from marram.report.formats import Rough
from marram.report.run.changes import as_written
from marram.report.run.naming import (
    BASE,
    COST_KINDS,
    LONG_RUN,
    WAITS,
    any_priced,
    cost_column,
    period,
    plan_name,
    plans_of,
)
from marram.report.run.percentiles import spread_chart, spread_table, varies
from marram.results import Cell, Estimate, Heading, Table, columns
from marram.simulation.estimates import linear
from marram.simulation.results import AlternativeFigures, PlanFigures, RunResult, long_run_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Plans = Mapping[str, PlanFigures]
Point = tuple[float, float]
COST_COLOURS = dict(zip(COST_KINDS.values(), PALETTE, strict=True))
WAIT_COLOURS = dict(zip(WAITS.values(), PALETTE, strict=False))
_MOST_DRAWN = 30


def ranked_plans(result: RunResult) -> dict[str, PlanFigures]:
    """Return the plans, the cheapest in the long run first; with no costs, the most available."""

    def rank(named: tuple[str, PlanFigures]) -> tuple[float, float]:
        later = long_run_of(named[1])
        return later.total.value, -later.availability.value

    return dict(sorted(plans_of(result).items(), key=rank))


def plans_table(result: RunResult, *, brief: bool = False) -> Table:
    plans, study, priced = ranked_plans(result), result._study, any_priced(result)
    gaps = [p.difference if isinstance(p, AlternativeFigures) else None for p in plans.values()]
    later = [long_run_of(gap).total if gap else None for gap in gaps]

    def figures(cells: Iterable[Cell]) -> Iterable[Cell]:
        """A brief line has room for one interval, and the difference's decides."""
        return map(_bare, cells) if brief else cells

    series: dict[Heading, Iterable[Cell]] = {("Plan", "text"): plans}
    if priced:
        series[cost_column("Total cost", study)] = figures(p.cost.total for p in plans.values())
        if not (brief and result._followed):
            series[cost_column("Against base", study)] = [g.total if g else None for g in gaps]
        if result._followed:
            totals = (long_run_of(plan).total for plan in plans.values())
            series[cost_column("Long run", study)] = figures(totals)
            series[cost_column("Long run against base", study)] = later
    series["Availability", "share"] = figures(p.system.availability for p in plans.values())
    if not (brief and priced):
        gained = [linear(gap.availability, 100) if gap else None for gap in gaps]
        series["Availability gained, points"] = gained
        series["System failures"] = figures(p.system.failures for p in plans.values())
    note = (
        "The plans meet the same luck, so a difference is known better than the figures it lies "
        "between. One whose interval includes zero may be noise."
    )
    if result._followed and priced:
        note += f" {LONG_RUN.format(period(result.horizon))}"
    return Table.of_series(
        "Plans compared" + ", with the lives taken as exact" * bool(result.doubt),
        series,
        "" if brief else note,
    )


def plans_section(result: RunResult) -> Section:
    plans = ranked_plans(result)
    drawn = {n: p for i, (n, p) in enumerate(plans.items()) if i < _MOST_DRAWN or n == BASE}
    blocks: list[Block] = [plans_table(result), _changes(result)]
    if len(drawn) < len(plans):
        blocks.append(f"The charts show the best {_MOST_DRAWN} plans and the base plan.")
    if any_priced(result):
        blocks += _costs(result, plans, drawn)
    blocks += downtime_chart("Downtime of each plan, and what it was spent on", drawn)
    blocks.append("The sections that follow describe the base plan.")
    blocks.append(Section("Plans", list(_details(plans_of(result))), workbook_only=True))
    return Section("The alternatives", blocks)


def downtime_chart(title: str, plans: Plans, caption: str = "") -> Iterator[Chart]:
    """Yield a bar for each plan or vessel, unless none of them is ever down."""
    waits = {
        label: [getattr(plan.system.downtime_split, kind).value for plan in plans.values()]
        for kind, label in WAITS.items()
    }
    if any(map(any, waits.values())):
        yield stacked_bars(
            title,
            list(plans),
            waits,
            "hours",
            axis_label="Hours",
            caption=caption,
            colours=WAIT_COLOURS,
            totals=[plan.system.downtime for plan in plans.values()],
        )


def _bare(cell: Cell) -> Cell:
    return Rough(cell.value, cell.se) if isinstance(cell, Estimate) else cell


def _changes(result: RunResult) -> Table:
    written = result._study.source.document.get("alternatives") or {}
    names = filter(written.__contains__, result.alternatives)
    rows = [[plan_name(result, name), as_written(written[name])] for name in names]
    return Table("What each alternative changes", columns("Plan", "Changes"), rows)


def _costs(result: RunResult, plans: Plans, drawn: Plans) -> Iterator[Block]:
    study = result._study
    kinds = {k: n for k, n in COST_KINDS.items() if any(_of(p, k) for p in plans.values())}
    layers = {name: [_of(plan, kind) for plan in drawn.values()] for kind, name in kinds.items()}
    axis = cost_column("Total cost", study).heading
    yield stacked_bars(
        "What each plan costs",
        list(drawn),
        layers,
        "money",
        axis_label=axis,
        colours=COST_COLOURS,
        totals=[plan.cost.total for plan in drawn.values()],
    )
    if len(kinds) > 1:
        yield _by_kind(list(drawn), layers, study.costs.currency)
    yield _against_availability(drawn, axis)
    spreads = {name: (plan.cost.total, plan.cost_percentiles) for name, plan in plans.items()}
    if varies(spreads):
        yield spread_chart("Spread of total cost", {n: spreads[n] for n in drawn}, "money", axis)
    table = Table(
        "Cost by plan and kind",
        columns("Plan", *(cost_column(name, study) for name in [*kinds.values(), "Total"])),
        [[n, *(getattr(p.cost, kind) for kind in [*kinds, "total"])] for n, p in plans.items()],
    )
    percentiles = spread_table("Cost percentiles by plan", spreads, "money")
    yield Section("Costs", [table, percentiles], workbook_only=True)


def _of(plan: PlanFigures, kind: str) -> float:
    return float(getattr(plan.cost, kind).value)


def _by_kind(names: list[str], layers: Mapping[str, list[float]], currency: str) -> Chart:
    across = len(layers) if len(layers) <= 4 else (len(layers) + 1) // 2
    down = 1 if len(layers) <= 4 else 2

    def draw(figure: "Figure") -> None:
        panels = figure.subplots(down, across, sharey=True, squeeze=False).flatten()
        for axes, (kind, values) in zip(panels, layers.items(), strict=False):
            axes.barh(range(len(names)), values, 0.66, color=COST_COLOURS[kind])
            axes.set_title(kind)
            axes.locator_params(axis="x", nbins=2)
            label_rows(axes, names, length=34)
            format_axis(axes, "x", "money")
        for axes in panels[len(layers) :]:
            axes.set_axis_off()

    caption = f"Each panel has its own scale{f', in {currency}' if currency else ''}."
    height = min(down * (0.55 + 0.16 * len(names)), 9.0)
    return Chart("Each kind of cost, across the plans", draw, caption, height)


def _against_availability(plans: Plans, axis: str) -> Chart:
    points = [(p.system.availability.value, p.cost.total.value) for p in plans.values()]

    def draw(figure: "Figure") -> None:
        axes = figure.subplots()
        marks = []
        for place, (name, plan) in enumerate(plans.items()):
            up, cost = plan.system.availability, plan.cost.total
            axes.plot([up.ci_low, up.ci_high], [cost.value] * 2, color=charts.GREY, linewidth=0.7)
            axes.plot([up.value] * 2, [cost.ci_low, cost.ci_high], color=charts.GREY, linewidth=0.7)
            colour = GREEN if place == 0 else INK if name == BASE else BLUE
            marks += axes.plot(*points[place], "s" if name == BASE else "o", color=colour, zorder=3)
        axes.margins(0.12)
        (left, right), (low, high) = axes.get_xlim(), axes.get_ylim()
        for (x, y), text in _spots(points, 0.03 * (right - left), 0.05 * (high - low)):
            axes.annotate(text, (x, y), (4, 4), textcoords="offset points")
        axes.set(xlabel="Availability", ylabel=axis, xlim=(left, min(right, 1 + (1 - left) / 30)))
        axes.locator_params(axis="x", nbins=5)  # many nines make wide labels
        format_axis(axes, "x", "share")
        format_axis(axes, "y", "money")
        charts.legend_below(figure, marks, [f"{n}  {name}" for n, name in enumerate(plans, 1)])

    caption = "Lower and further right is better. Lines are 95% intervals."
    return Chart("Cost against availability", draw, caption, 3.0 + 0.08 * len(plans))


def _spots(points: list[Point], across: float, up: float) -> Iterator[tuple[Point, str]]:
    """Number the points from 1. Those that crowd together share a label, such as "6–9, 12"."""
    crowds: list[list[int]] = []
    for new, (x, y) in enumerate(points):
        near = [
            crowd
            for crowd in crowds
            if any(abs(points[n][0] - x) < across and abs(points[n][1] - y) < up for n in crowd)
        ]
        crowds = [c for c in crowds if c not in near] + [sorted([new, *chain(*near)])]
    for crowd in crowds:
        runs = [
            [n + 1 for _, n in run] for _, run in groupby(enumerate(crowd), lambda p: p[1] - p[0])
        ]
        text = ", ".join(f"{r[0]}–{r[-1]}" if len(r) > 2 else ", ".join(map(str, r)) for r in runs)
        yield max((points[n] for n in crowd), key=lambda point: point[1]), text


def _details(plans: Plans) -> Iterator[Table]:
    systems = [plan.system for plan in plans.values()]
    series: dict[Heading, Iterable[Cell]] = {
        ("Plan", "text"): plans,
        ("Availability", "share"): [system.availability for system in systems],
        ("Chance of no failure", "share"): [system.reliability for system in systems],
        "System failures": [system.failures for system in systems],
        "Outages": [system.outages for system in systems],
        ("Downtime, h", "hours"): [system.downtime for system in systems],
    }
    for kind, name in WAITS.items():
        series[f"{name}, h", "hours"] = [getattr(system.downtime_split, kind) for system in systems]
    yield Table.of_series("System by plan", series)
    for title, section, figures in (
        ("Component", "components", {"failures": "Failures", "dtci": "DTCI", "cost": "Cost"}),
        ("Task", "tasks", {"done": "Done", "overdue": "Overdue"}),
        ("Part", "parts", {"used": "Used", "waits": "Waits", "stock_out": "Chance of a stock-out"}),
        ("Crew", "crews", {"man_hours": "Man-hours"}),
        ("Function", "functions", {"availability": "Availability", "downtime": "Downtime, h"}),
        ("Phase", "phases", {"availability": "Availability", "failures": "System failures"}),
    ):
        yield Table(
            f"{title}s by plan",
            columns("Plan", title) + columns(*figures.values(), kind="number"),
            [
                [name, id, *(getattr(getattr(entry, key), "value", None) for key in figures)]
                for name, plan in plans.items()
                for id, entry in getattr(plan, section).items()
            ],
        )
