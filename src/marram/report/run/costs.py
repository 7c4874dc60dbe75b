"""What the base plan costs: by kind, by component and by year."""

from collections.abc import Iterator
from operator import attrgetter
from typing import TYPE_CHECKING

from marram.report.charts import BLUE, INK, format_axis, legend_below, ranked_bars
from marram.report.document import Block, Chart, LongTable, Section
from marram.report.formats import Rough, money, share, value_of
from marram.report.run.calendar import label_years
from marram.report.run.naming import (
    BASE,
    COST_KINDS,
    Items,
    cost_column,
    duration,
    is_priced,
    year_names,
)
from marram.report.run.percentiles import spread_table, varies
from marram.report.run.plans import COST_COLOURS
from marram.results import Cell, Table, columns
from marram.simulation.results import RunResult

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_COVERS = {
    "inspection": "Labour and fixed cost of inspections and tests",
    "maintenance": "Labour and fixed cost of repairs and overhauls",
    "parts": "Parts used",
    "holding": "Keeping the stock",
    "crew": "Crews' retainers",
    "off_hire": "System down, functions lost and phases' own cost",
    "per_failure": "Tugs and other costs of each system failure",
    "risk": "Chance of a total loss × the insured values at stake",
}


def cost_table(result: RunResult, *, brief: bool = False) -> Table:
    total = result.cost.total
    heads = columns(
        "Kind", cost_column("Cost", result._study), ("Share", "share"), "What it covers"
    )
    rows: list[list[Cell]] = [
        [name, cost, cost.value / total.value, _COVERS[kind]]
        for kind, name in COST_KINDS.items()
        if (cost := getattr(result.cost, kind)).value
    ]
    rows.append(["Total", total, 1.0, ""])
    table = Table("Cost by kind", heads, rows)
    return table.without("What it covers") if brief else table


def cost_section(result: RunResult, items: Items) -> Section:
    return Section("Cost", list(_blocks(result, items)) if is_priced(result) else [])


def _blocks(result: RunResult, items: Items) -> Iterator[Block]:
    study = result._study
    rate = study.costs.discount
    discounted = f"discounted to the start at {share(rate)} a year" if rate else "not discounted"
    yield f"Costs are means over {duration(result.horizon)}, {discounted}."
    yield cost_table(result)
    cost = cost_column("Cost", study)
    if len(items.all) > 1 and (costs := items.ranked(attrgetter("cost"))):
        note = (
            "Labour, fixed costs and parts of the jobs on it. Off-hire and risk aren't shared out."
        )
        yield ranked_bars(
            "Cost by component", costs, "money", axis_label=cost.heading, caption=note
        )
        totals = [(item, item.total(attrgetter("cost"))) for item in items.all]
        rows = [[*items.cells(i), c] for i, c in sorted(totals, key=lambda t: -value_of(t[1]))]
        table = LongTable("Cost by component", [*items.columns, cost], rows, note)
        yield Section("Cost", [table], workbook_only=True)
    if len(result.year_ends) > 1:
        yield _by_year(result, cost.heading)
        kinds = [kind for kind in COST_KINDS if getattr(result.cost, kind).value]
        by_year = zip(*(result.cost_by_year[kind] for kind in kinds), strict=True)
        names = year_names(result.year_ends, result._study.start)
        yield LongTable(
            "Cost by year",
            columns(
                "Year", *((COST_KINDS[k], "money") for k in kinds), cost_column("Total", study)
            ),
            [
                [year, *map(Rough, each), Rough(sum(each))]
                for year, each in zip(names, by_year, strict=True)
            ],
            shown=30,
        )
    if varies(spread := {BASE: (result.cost.total, result.cost_percentiles)}):
        yield _spread(result, cost_column("Total cost", study).heading)
        yield spread_table("Cost percentiles", spread, "money")


def _by_year(result: RunResult, axis: str) -> Chart:
    def draw(figure: "Figure") -> None:
        axes = figure.subplots()
        years = range(len(result.year_ends))
        below, bars = [0.0] * len(years), {}
        for kind, name in COST_KINDS.items():
            if any(costs := result.cost_by_year[kind]):
                bars[name] = axes.bar(years, costs, 0.7, below, color=COST_COLOURS[name])
                below = [a + b for a, b in zip(below, costs, strict=True)]
        label_years(axes, year_names(result.year_ends, result._study.start))
        axes.set(xlabel="Year", ylabel=axis, ylim=(0, 1.05 * max(below) or 1))
        format_axis(axes, "y", "money")
        legend_below(figure, list(bars.values()), list(bars))

    return Chart("Cost of each year", draw, height=2.6)


def _spread(result: RunResult, axis: str) -> Chart:
    quantiles, total = result._cost_quantiles, result.cost.total

    def draw(figure: "Figure") -> None:
        axes = figure.subplots()
        shares = [(n + 0.5) / len(quantiles) for n in range(len(quantiles))]
        lines = axes.plot(quantiles, shares, color=BLUE)
        lines.append(axes.axvline(total.value, color=INK, linewidth=0.8, linestyle="--"))
        axes.set(xlabel=axis, ylabel="Chance of costing no more", ylim=(0, 1))
        format_axis(axes, "x", "money")
        format_axis(axes, "y", "share")
        mean = money(total.value, se=total.se)
        legend_below(figure, lines, ["Histories", f"Mean, {mean}"])

    caption = "The budget that would be enough, at each level of confidence."
    if result.cost.risk.value:
        caption += " Risk enters each history as an expected loss, never as the loss itself."
    return Chart(
        "Spread of the base plan's cost" if result.alternatives else "Spread of total cost",
        draw,
        caption,
        2.3,
    )
