"""The system as a whole: its structure, its figures and its curves."""

from collections.abc import Iterator
from datetime import date
from typing import TYPE_CHECKING

from marram.model import Node
from marram.model.graph import Graph
from marram.report.charts import BLUE, SKY, format_axis, legend_below, ranked_bars, time_axis
from marram.report.diagram import block_diagrams
from marram.report.document import Block, Chart, LongTable, Section
from marram.report.formats import cell_text, interval, share
from marram.report.run.blame import downtime_shares
from marram.report.run.naming import BASE, WAITS, duration, plans_of, short_names, typical_ship
from marram.report.run.percentiles import spread_chart, spread_table, varies
from marram.results import Estimate, Kind, Series, Table, columns
from marram.simulation.results import Curves, RunResult
from marram.units import moment_at
from marram.wording import listed, number

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_OTHER_STRUCTURES = 8


def structure_section(result: RunResult) -> Section:
    ship, remark = typical_ship(result)
    study, marks = ship._study, downtime_shares(ship)
    caption = "The system is up while a path of working blocks joins its two ends."
    if any(marks.values()):
        caption += " The deeper a block's orange, the larger its share of downtime."
    most = 14 if len(study.components) < 1000 else 4  # beyond that, no number would show them all
    blocks: list[Block] = [remark] if remark else []
    blocks += block_diagrams(study, marks=marks, caption=caption, most=most)
    phases = [(id, phase.system) for id, phase in study.phases.items() if phase.system]
    graph = Graph(study)
    sharing: dict[int, list[tuple[str, Node]]] = {}
    for id, node in phases:
        sharing.setdefault(graph.add(node), []).append((id, node))
    others = [(f"Needed in {listed(dict(same), most=4)}", same[0][1]) for same in sharing.values()]
    others += [
        (
            f"Function: {function.name or id}"
            + (", at its highest demand" if function.supplies else ""),
            function.needs,
        )
        for id, function in study.functions.items()
    ]
    for title, node in others[:_MOST_OTHER_STRUCTURES]:
        blocks += block_diagrams(study, node, title=title, most=2, after_system=True)
    if (left_out := len(others) - _MOST_OTHER_STRUCTURES) > 0:
        blocks.append(f"Structures of phases and functions that aren't drawn: {left_out:,}.")
    return Section("The system", blocks)


def performance_section(result: RunResult) -> Section:
    system, curves, start = result.system, result.curves, result._study.start
    blocks: list[Block] = [
        _figures(result),
        _availability(curves, start),
        _reliability(curves, start),
    ]
    spreads = {
        n: (p.system.downtime, p.system.downtime_percentiles) for n, p in plans_of(result).items()
    }
    if varies(base := {BASE: spreads[BASE]}):
        blocks.append(spread_chart("Spread of downtime", base, "hours", "Hours down"))
        blocks.append(spread_table("Downtime percentiles, h", base, "hours"))
    split = {name: getattr(system.downtime_split, kind) for kind, name in WAITS.items()}
    if any(time.value for name, time in split.items() if name != WAITS["work"]):
        spent = {name: time for name, time in split.items() if time.value}
        blocks.append(ranked_bars("What downtime was spent on", spent, "hours", axis_label="Hours"))
    blocks.append(functions_table(result))
    blocks.append(Section("Curves", list(_for_the_workbook(result, split)), workbook_only=True))
    return Section("Availability and reliability", blocks)


def functions_table(result: RunResult) -> Table:
    names = short_names(result._study.functions)
    table = LongTable(
        "Functions",
        columns(
            "Function", ("Availability", "share"), ("Downtime, h", "hours"), ("Demand met", "share")
        ),
        [
            [names[id], function.availability, function.downtime, function.delivered]
            for id, function in result.functions.items()
        ],
        "Over the whole horizon, in every phase.",
    )
    has_demand = any(function.delivered for function in result.functions.values())
    return table if has_demand else table.without("Demand met")


def _system_figures(result: RunResult) -> list[tuple[str, Estimate | None, Kind, str]]:
    system = result.system
    return [
        ("Availability", system.availability, "share", "Share of the time needed that it is up"),
        ("Reliability", system.reliability, "share", "Chance of no system failure at all"),
        ("Downtime, h", system.downtime, "hours", "Time needed but down, planned work included"),
        ("Outages", system.outages, "number", "Stretches of downtime, whatever the cause"),
        ("System failures", system.failures, "number", "Outages that a failure caused"),
        (
            "Mean time to first failure, h",
            system.mean_time_to_first_failure,
            "hours",
            "From the start, in calendar time",
        ),
        (
            "Mean time between failures, h",
            system.mean_time_between_failures,
            "hours",
            "Time needed and up, per system failure",
        ),
    ]


def _figures(result: RunResult) -> Table:
    system = result.system
    bounds = {
        "Mean time to first failure, h": (
            system.mean_time_to_first_failure_at_least,
            "A lower bound, since some histories never failed",
        ),
        "Mean time between failures, h": (
            system.mean_time_between_failures_at_least,
            "A lower bound at 97.5% confidence, since no failure was seen",
        ),
    }
    rows = []
    for name, estimate, kind, meaning in _system_figures(result):
        if estimate is None:
            least, why = bounds[name]
            rows.append([name, f"at least {number(least, digits=3)}", "", why])
        else:
            rows.append([name, cell_text(estimate, kind), interval(estimate, kind), meaning])
    heads = columns("Figure", ("Value", "number"), ("95% interval", "number"), "Meaning")
    if result.vessels:
        note = "Reliability and the times to and between failures are those of an average vessel."
        return Table(f"The fleet over {duration(result.horizon)}", heads, rows, note)
    return Table(f"The system over {duration(result.horizon)}", heads, rows)


def _for_the_workbook(result: RunResult, split: dict[str, Estimate]) -> Iterator[Table]:
    yield Table(
        "System figures",
        columns("Figure", ("Value", "probability")),
        [[name, estimate] for name, estimate, _, _ in _system_figures(result) if estimate],
    )
    if result.system.downtime.value:
        heads = columns("Spent on", ("Downtime, h", "hours"))
        yield Table("Downtime split", heads, list(split.items()))
    curves = result.curves
    series: Series = {
        ("Time, h", "hours"): curves.time,
        ("Point availability", "share"): curves.availability,
        ("Mean availability", "share"): curves.mean_availability,
        ("Reliability", "share"): curves.reliability,
    }
    if start := result._study.start:
        series = {**series, ("Date", "text"): [moment_at(start, t).date() for t in curves.time]}
    yield Table.of_series("Curves", series)


def _availability(curves: Curves, start: date | None) -> Chart:
    # A few deep dips at planned stops would flatten everything else.
    points = sorted(x for x in (*curves.availability, 1.0) if x == x)
    usual = min(x for x in (points[len(points) // 20], *curves.mean_availability[-1:]) if x == x)
    low = points[0] if points[0] > 1 - 5 * (1 - usual) or usual == 1 else 1 - 2 * (1 - usual)

    def draw(figure: "Figure") -> None:
        axes = figure.subplots()
        size = time_axis(axes, (0.0, curves.time[-1]), start)
        time = [hours / size for hours in curves.time]
        lines = axes.plot(time, curves.availability, color=SKY, linewidth=0.7)
        lines += axes.plot(time, curves.mean_availability, color=BLUE)
        room = (1 - low) * 0.05 or 0.01
        axes.set_ylim(low - room, 1 + room * (0.5 if low < 1 else 0.05))
        format_axis(axes, "y", "share")
        legend_below(figure, lines, ["At that time", "Mean from the start"])

    caption = "The chance of being up when needed. Planned work can show as a dip."
    caption += f" The deepest goes off the scale, to {share(points[0])}." * (low > points[0])
    return Chart("Availability over time", draw, caption, 2.4, half_width=True)


def _reliability(curves: Curves, start: date | None) -> Chart:
    # A system that soon fails would otherwise be a spike at the left edge.
    gone = next((n for n, r in enumerate(curves.reliability) if r < 0.001), len(curves.time))
    shown = max(gone + 1, 6) if gone < len(curves.time) / 3 else len(curves.time)
    times, chances = curves.time[:shown], curves.reliability[:shown]

    def draw(figure: "Figure") -> None:
        axes = figure.subplots()
        size = time_axis(axes, (0.0, times[-1]), start)
        time = [hours / size for hours in times]
        lines = axes.plot(time, chances, "-" if len(time) > 30 else ".-", color=BLUE)
        room = (1 - chances[-1]) * 0.05 or 0.01
        axes.set_ylim(chances[-1] - room, 1 + room * (0.5 if chances[-1] < 1 else 0.05))
        format_axis(axes, "y", "share")
        legend_below(figure, lines, ["No system failure so far"])

    caption = "The chance of getting this far without a system failure."
    if len(times) < len(curves.time):
        caption += " It stays below 0.1% from there on."
    return Chart("Reliability over time", draw, caption, 2.4, half_width=True)
