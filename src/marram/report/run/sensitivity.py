"""Which inputs the answer depends on: the tornado."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from marram.report.charts import BLUE, INK, ORANGE, format_axis, label_rows, legend_below
from marram.report.document import Chart, LongTable, Section
from marram.report.formats import Rough, money
from marram.report.run.naming import cost_column, is_priced
from marram.results import Cell, Estimate, Table, columns
from marram.simulation.estimates import linear
from marram.simulation.results import RunResult, Swing
from marram.wording import listed, number

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_DRAWN, _BRIEF = 15, 5


def _ends(swing: Swing, priced: bool) -> list[Estimate]:
    """Return the change of cost, or of availability in percentage points."""
    ends = (swing.lower, swing.higher)
    return [end.total if priced else linear(end.availability, 100) for end in ends]


def sensitivity_answer(result: RunResult) -> Iterator[str]:
    if not result.sensitivity:
        return
    priced, step = is_priced(result), f"{result.sensitivity.step:.0%}"
    figure = "total cost" if priced else "availability"
    clear = [
        swing
        for swing in result.sensitivity.inputs[:3]
        if any(end.ci_low > 0 or end.ci_high < 0 for end in _ends(swing, priced))
    ]
    if not clear:
        yield f"Moving any one input by {step} changes the {figure} by no more than the noise."
        return
    end = max(_ends(clear[0], priced), key=lambda end: abs(end.value))
    size = abs(end.value)
    by = money(size, result._study.costs.currency, end.se) if priced else number(size, end.se)
    names = listed(f'"{swing.name}"' for swing in clear)
    yield (
        f"The base plan's {figure} depends most on {names}. Moving "
        f"{'the first' if clear[1:] else 'it'} by {step} changes the {figure} by up to "
        f"{by}{'' if priced else ' percentage points'}."
    )


def sensitivity_section(result: RunResult, brief: bool) -> Section | None:
    if not result.sensitivity:
        return None
    swings, priced = result.sensitivity.inputs, is_priced(result)
    sides = [f"{result.sensitivity.step:.0%} {side}" for side in ("less", "more")]
    costs = [cost_column(f"Cost at {side}", result._study) for side in sides] * priced
    ups = columns(*(f"Availability at {side}, points" for side in sides), kind="number")
    if brief:
        rows: list[list[Cell]] = [
            [swing.name, *(Rough(end.value, end.se) for end in _ends(swing, priced))]
            for swing in swings[:_BRIEF]
        ]
        heads = columns("Input", *(costs or ups))
        return Section("", [Table("Inputs that matter most", heads, rows)])
    rows = [[s.name, *_ends(s, True) * priced, *_ends(s, False), s.histories] for s in swings]
    heads = columns("Input", *costs, *ups, ("Histories", "count"))
    axis = cost_column("Change of total cost", result._study).heading
    axis = axis if priced else "Change of availability, percentage points"
    about = (
        "One input at a time is made less and more, and the base plan is run again on the same "
        "random numbers. A distribution is stretched as a whole. The long bars are the figures "
        "that are worth checking."
    )
    table = LongTable("Sensitivity", heads, rows, "Changes from the base plan.", shown=40)
    return Section(
        "Sensitivity",
        [
            about,
            _tornado(swings[:_DRAWN], priced, sides, axis),
            Section("The figures for each input", [table], folded=True),
        ],
    )


def _tornado(swings: Sequence[Swing], priced: bool, sides: Sequence[str], axis: str) -> Chart:
    def draw(figure: "Figure") -> None:
        axes = figure.subplots()
        bars = {}
        for row, swing in enumerate(swings):
            ends = _ends(swing, priced)
            apart = ends[0].value * ends[1].value > 0  # on one side, so one would hide the other
            for end, side, colour, shift in zip(ends, sides, (BLUE, ORANGE), (-1, 1), strict=True):
                at = row + 0.17 * shift * apart
                bars[f"Input {side}"] = axes.barh(at, end.value, 0.33 * (2 - apart), color=colour)
                axes.plot([end.ci_low, end.ci_high], [at, at], color=INK, linewidth=0.8)
        axes.axvline(0, color=INK, linewidth=0.8)
        label_rows(axes, [swing.name for swing in swings], length=52)
        axes.use_sticky_edges = False
        axes.set_xlabel(axis)
        format_axis(axes, "x", "money" if priced else "number")
        legend_below(figure, list(bars.values()), list(bars))

    caption = "The inputs that matter most. Lines are 95% intervals."
    return Chart("What the answer depends on", draw, caption, 1.0 + 0.23 * len(swings))
