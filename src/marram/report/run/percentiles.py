"""How widely a figure varies from one history to the next."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from marram.report.charts import BLUE, INK, SKY, format_axis, label_rows, legend_below
from marram.report.document import Chart
from marram.report.formats import Rough
from marram.results import Estimate, Kind, Table, columns

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Spreads = Mapping[str, tuple[Estimate, Mapping[str, float]]]  # by plan: the mean and percentiles


def varies(spreads: Spreads) -> bool:
    return any(min(p.values()) < max(p.values()) for _, p in spreads.values())


def spread_chart(title: str, spreads: Spreads, kind: Kind, axis_label: str) -> Chart:
    def draw(figure: "Figure") -> None:
        axes = figure.subplots()
        axes.use_sticky_edges = False
        for row, (mean, at) in enumerate(spreads.values()):
            marks = [
                axes.barh(row, at["p95"] - at["p5"], 0.22, at["p5"], color=SKY),
                axes.barh(row, at["p75"] - at["p25"], 0.56, at["p25"], color=BLUE),
                *axes.plot(at["p50"], row, "|", color=INK, markersize=11, markeredgewidth=1.4),
                *axes.plot(mean.value, row, "D", color="white", markeredgecolor=INK),
                *axes.plot(at["p99"], row, "x", color=INK),
            ]
        label_rows(axes, list(spreads) if len(spreads) > 1 else [""])
        axes.set(xlabel=axis_label, xlim=(max(axes.get_xlim()[0], 0), None))
        format_axis(axes, "x", kind)
        names = ["9 in 10 histories", "Middle half", "Median", "Mean", "99th percentile"]
        legend_below(figure, marks, names)

    caption = "This is the ship's own luck. More histories would not narrow it."
    return Chart(title, draw, caption, 0.95 + 0.23 * len(spreads))


def spread_table(title: str, spreads: Spreads, kind: Kind) -> Table:
    keys = list(next(iter(spreads.values()))[1])
    return Table(
        title,
        columns("Plan", *((f"{key[1:]}%", kind) for key in keys)),
        [[name, *(Rough(at[key]) for key in keys)] for name, (_, at) in spreads.items()],
        "Each column is the figure that this share of the histories stayed within.",
    )
