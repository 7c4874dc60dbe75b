"""The frontier, and the curve of each decision."""

import textwrap
from collections.abc import Sequence
from typing import TYPE_CHECKING

from marram.model.fleet import stock_value
from marram.planning.results import DecisionCurve, OptimizeResult
from marram.report.charts import BLUE, GREEN, GREY, INK, RED, format_axis, legend_below
from marram.report.document import Chart
from marram.report.formats import one_line
from marram.report.optimize.wording import judged_cost, points, subject, written
from marram.report.run.naming import cost_column
from marram.simulation.results import long_run_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

ACROSS = 3


def frontier_chart(result: OptimizeResult) -> Chart:
    def draw(figure: "Figure") -> None:
        axes = figure.subplots()
        ups = [point.long_run.availability.value for point in result.frontier]
        costs = [point.long_run.total.value for point in result.frontier]
        marks = {"Frontier": axes.plot(ups, costs, "o-", color=BLUE)[0]}
        for number, spot in enumerate(zip(ups, costs, strict=True), 1):
            axes.annotate(str(number), spot, (-4, 5), textcoords="offset points", ha="right")
        shown = [("Current plan", result.current, "s", INK)]
        shown += [("Recommended", result.best, "o", GREEN)] * bool(result.plan)
        for name, plan, mark, colour in shown:
            up, cost = long_run_of(plan).availability, long_run_of(plan).total
            axes.plot([up.ci_low, up.ci_high], [cost.value] * 2, color=colour, linewidth=0.7)
            axes.plot([up.value] * 2, [cost.ci_low, cost.ci_high], color=colour, linewidth=0.7)
            marks[name] = axes.plot(up.value, cost.value, mark, color=colour, markersize=7)[0]
        if least := result.require.get("availability"):
            marks["Required"] = axes.axvline(least, color=RED, linestyle="--", linewidth=1)
        axes.margins(0.08)
        axes.set(xlabel="Availability", ylabel=judged_cost(result).heading)
        format_axis(axes, "x", "share")
        format_axis(axes, "y", "money")
        legend_below(figure, list(marks.values()), list(marks))

    caption = (
        "Lower and further right is better. The numbers are those of the table. These plans had "
        "fewer histories, so one that seems a little better than the recommended plan may not be."
    )
    return Chart("Cost against availability", draw, caption, 3.2)


def stock_chart(result: OptimizeResult) -> Chart:
    def draw(figure: "Figure") -> None:
        axes, curve = figure.subplots(), result.stock_curve
        values, downs = [p.value for p in curve], [p.downtime.value for p in curve]
        marks = {"The best stocks found": axes.plot(values, downs, "o-", color=BLUE)[0]}
        for number, point in enumerate(curve, 1):
            down, spot = point.downtime, (point.value, point.downtime.value)
            axes.plot([point.value] * 2, [down.ci_low, down.ci_high], color=BLUE, linewidth=0.7)
            axes.annotate(str(number), spot, (4, 5), textcoords="offset points")
        shown = [("Current plan", result.current, "s", INK)]
        shown += [("Recommended", result.best, "o", GREEN)] * bool(result.plan)
        for name, plan, mark, colour in shown:
            spot = stock_value(plan._study), plan.system.downtime.value
            marks[name] = axes.plot(*spot, mark, color=colour, markersize=7)[0]
        axes.margins(0.08)
        if min(downs) > 0 and max(downs) > 5 * min(downs):  # or the choice is lost in the tail
            axes.set_yscale("log")
        else:
            axes.set_ylim(bottom=0)
        money = cost_column("Money tied up in spares", result._study).heading
        axes.set(xlabel=money, ylabel="Downtime of the fleet, h")
        format_axis(axes, "x", "money")
        format_axis(axes, "y")
        legend_below(figure, list(marks.values()), list(marks))

    caption = (
        "Lower and further left is better. The numbers are those of the table, and lines are 95% "
        "intervals. Where the curve is flat, the downtime that is left isn't for want of parts."
    )
    if any(change.path[-1] != "stock" for change in result.changes):
        caption += " The current plan differs in more than its stocks, so it may lie below it."
    return Chart("Money tied up against downtime", draw, caption, 3.2)


def curves_chart(result: OptimizeResult, curves: Sequence[DecisionCurve], title: str) -> Chart:
    across = min(len(curves), ACROSS)
    down = -(-len(curves) // across)

    def draw(figure: "Figure") -> None:
        panels = figure.subplots(down, across, squeeze=False).flatten()
        for axes, curve in zip(panels, curves, strict=False):
            _draw_curve(axes, result, curve, 93 // across)
        for axes in panels[len(curves) :]:
            axes.set_axis_off()
        keys = [
            panels[0].plot([], [], "o", color=GREEN, markersize=6)[0],
            panels[0].plot([], [], "s", color=INK, fillstyle="none", markersize=8)[0],
        ]
        legend_below(figure, keys, ["Recommended", "Current"])

    what = cost_column("Extra cost", result._study).heading
    what = what if result.goal == "cost" else "Change of availability, in percentage points"
    caption = f"{what}, against the recommended plan. Lines are two standard errors each way, "
    caption += "with no room for rare events that these short runs missed. "
    caption += "The choices are evenly spaced, not to scale."
    return Chart(title, draw, caption, 0.5 + 1.9 * down)


def _draw_curve(axes: "Axes", result: OptimizeResult, curve: DecisionCurve, room: int) -> None:
    priced = result.goal == "cost"
    later = (long_run_of(point.difference) for point in curve.points)
    gaps = [each.total if priced else points(each.availability) for each in later]
    axes.axhline(0, color=GREY, linewidth=0.6)
    ordered = sum(point.number is None for point in curve.points) <= 1
    axes.plot([gap.value for gap in gaps], ".-" if ordered else ".", color=BLUE)
    for place, (point, gap) in enumerate(zip(curve.points, gaps, strict=True)):
        axes.plot(
            [place] * 2, [gap.value - 2 * gap.se, gap.value + 2 * gap.se], color=BLUE, linewidth=0.7
        )
        if point.choice == curve.best:
            axes.plot(place, gap.value, "o", color=GREEN, markersize=6)
        if point.choice == curve.current:
            axes.plot(place, gap.value, "s", color=INK, fillstyle="none", markersize=8)
    names = [one_line(written(curve.path, point.choice), 14) for point in curve.points]
    slant = {"rotation": 45, "ha": "right", "rotation_mode": "anchor"}
    crowded = max(map(len, names)) * len(names) > room * 0.8
    axes.set_xticks(range(len(names)), names, **(slant if crowded else {}))  # type: ignore[arg-type]
    title = one_line(subject(result._study, curve.path), 2 * room - 8)
    axes.set_title(textwrap.fill(title, room))
    axes.margins(0.08, 0.12)
    axes.grid(axis="x", visible=False)
    axes.locator_params(axis="y", nbins=4)
    format_axis(axes, "y", "money" if priced else "number")
