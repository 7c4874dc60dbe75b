"""Charts in one house style, as SVG. Importing this doesn't import matplotlib."""

import hashlib
import io
import re
import threading
import warnings
from collections.abc import Mapping, Sequence
from datetime import UTC, date, timedelta
from typing import TYPE_CHECKING, Any, Literal

from marram.report.document import Chart
from marram.report.formats import Rough, cell_text, one_line, printable, value_of
from marram.results import Estimate, Kind
from marram.units import DAY, HOURS, YEAR, moment_at
from marram.wording import number

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# After Okabe and Ito's palette, which people with any common colour blindness can tell apart.
BLUE, ORANGE, GREEN, RED, SKY, PURPLE, YELLOW, GREY = PALETTE = (
    "#0b6aa2", "#e69f00", "#009e73", "#d55e00", "#56b4e9", "#cc79a7", "#e3d23a", "#8a949e",
)  # fmt: skip
INK, MUTED, RULE = "#1c2733", "#5a6673", "#dde3e8"
FONTS = '"Segoe UI", "Helvetica Neue", Arial, "Liberation Sans", "DejaVu Sans", sans-serif'
WIDTH = 7.2  # inches: the text width of A4
_MOST_DATED = 200 * YEAR

_STYLE: dict[Any, Any] = {
    "svg.fonttype": "none",  # the browser draws the text, so any script shows and can be searched
    "svg.hashsalt": "marram",
    "text.parse_math": False,
    "text.color": INK,
    "font.size": 8.0,
    "axes.titlesize": 8.5,
    "axes.titlelocation": "left",
    "axes.labelcolor": MUTED,
    "axes.edgecolor": GREY,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-5, 9),
    "axes.unicode_minus": False,
    "grid.color": RULE,
    "grid.linewidth": 0.5,
    "xtick.color": GREY,
    "ytick.color": GREY,
    "xtick.labelcolor": INK,
    "ytick.labelcolor": INK,
    "lines.linewidth": 1.5,
    "lines.markersize": 4.0,
    "legend.frameon": False,
}
_DRAWING = threading.Lock()  # matplotlib's settings are global, and the workbench has threads


def chart_svg(chart: Chart, *, key: str = "") -> str:
    """Return the chart as an `<svg>` element. `key` keeps apart the ids of identical charts."""
    import matplotlib
    from matplotlib.figure import Figure
    from matplotlib.rcsetup import cycler

    text = io.StringIO()
    with _DRAWING, matplotlib.rc_context(), warnings.catch_warnings():
        warnings.filterwarnings("ignore", r"Glyph \d+|Matplotlib currently does not support")
        warnings.filterwarnings("ignore", "constrained_layout not applied")
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(_STYLE)
        matplotlib.rcParams["axes.prop_cycle"] = cycler(color=PALETTE)
        width = WIDTH / 2 - 0.1 if chart.half_width else WIDTH
        figure = Figure(figsize=(width, chart.height), layout="constrained")
        chart.draw(figure)
        _plain_log_ticks(figure)
        figure.savefig(text, format="svg", transparent=True, metadata={"Date": None})
    return _embeddable(text.getvalue(), key)


def _embeddable(svg: str, key: str) -> str:
    """Strip the file's preamble and global style, and make its ids unique in a page."""
    svg = re.sub(r"<metadata>.*?</metadata>|<style.*?</style>", "", svg, flags=re.DOTALL)
    svg = printable(svg[svg.index("<svg") :])
    prefix = "c" + hashlib.sha256((key + svg).encode()).hexdigest()[:8]

    def tidy(tag: re.Match[str]) -> str:
        text = re.sub(r'^<g id="[^"]*"', "<g", tag[0])
        text = re.sub(r'( id="|href="#|url\(#)', rf"\1{prefix}", text)
        text = re.sub(r"(\.\d\d)\d+(?=[ \n\"])", r"\1", text) if " d=" in text else text
        return re.sub(r"font-family: [^;\"]*;? ?", "", text)

    style = f"font-family='{FONTS}' stroke-linejoin=\"round\""
    return re.sub(r"<[^>]+>", tidy, svg).replace("<svg ", f'<svg role="img" {style} ', 1)


def _plain_log_ticks(figure: "Figure") -> None:
    """Replace the default labels of log axes, which are written in the maths that is off."""
    from matplotlib import ticker

    for axes in figure.axes:
        for axis in (axes.xaxis, axes.yaxis):
            if isinstance(axis.get_minor_formatter(), ticker.LogFormatter):
                axis.set_minor_formatter(ticker.NullFormatter())
            if isinstance(axis.get_major_formatter(), ticker.LogFormatter):
                axis.set_major_formatter(lambda value, _: number(value))
                low, high = sorted(axis.get_view_interval())
                if type(axis.get_major_locator()) is ticker.LogLocator and high < 300 * low:
                    few = ticker.LogLocator(subs=(1, 2, 5))
                    axis.set_major_locator(few if high > 8 * low else ticker.MaxNLocator(5))


def format_axis(axes: "Axes", which: Literal["x", "y"], kind: Kind = "number") -> None:
    """Label an axis's ticks as percentages (`share`), or as numbers with thousands marked."""
    axis = axes.xaxis if which == "x" else axes.yaxis
    scale, sign = (100, "%") if kind == "share" else (1, "")

    def label(value: float, _: object) -> str:
        low, high = axis.get_view_interval()
        if axis.get_scale() == "linear" and abs(value) < 1e-9 * abs(high - low):
            value = 0.0
        if kind == "money" and value and max(abs(low), abs(high)) >= 1e5:
            unit, name = (1e6, "M") if max(abs(low), abs(high)) >= 1e6 else (1e3, "k")
            return number(value / unit, digits=10) + name
        return number(scale * value, digits=10) + sign

    axis.set_major_formatter(label)


def time_unit(span_hours: float) -> tuple[float, str]:
    """Return the hours in the unit that suits an axis of this length, and the unit's name."""
    for unit, least in (("year", 2), ("month", 4), ("day", 10)):
        if span_hours >= least * HOURS[unit]:
            return HOURS[unit], f"{unit}s"
    return 1.0, "hours"


def time_axis(axes: "Axes", window: tuple[float, float], start: date | None) -> float:
    """Label the x axis in dates, or else in time from the start. Return the hours in its unit."""
    size, unit = time_unit(window[1] - window[0])
    if window[0] and size > DAY:
        size, unit = DAY, "days"
    if start and window[1] <= _MOST_DATED:
        ticks = _date_ticks(start, window)
        axes.set_xticks([hours / size for hours in ticks], list(ticks.values()))
    else:
        axes.set_xlabel(f"Time from the start, {unit}")
        format_axis(axes, "x")
    axes.set_xlim(window[0] / size, window[1] / size)
    return size


def _date_ticks(start: date, window: tuple[float, float]) -> dict[float, str]:
    from matplotlib.dates import AutoDateLocator, num2date

    first, last = (moment_at(start, hours).replace(tzinfo=UTC) for hours in window)
    last = max(last, first + timedelta(minutes=10))
    ticks = num2date(AutoDateLocator(UTC, minticks=3, maxticks=7).tick_values(first, last), UTC)
    if any(tick.hour or tick.minute for tick in ticks):
        form = "%H:%M\n%d %b %Y"
    elif any(tick.day > 1 for tick in ticks):
        form = "%d %b\n%Y"
    else:
        form = "%b\n%Y" if any(tick.month > 1 for tick in ticks) else "%Y"
    hour = timedelta(hours=1)
    return {window[0] + (tick - first) / hour: f"{tick:{form}}" for tick in ticks}


def label_rows(axes: "Axes", names: Sequence[str], *, length: int = 40) -> None:
    """Name the rows 0, 1, 2... of a horizontal chart, from the top down."""
    axes.set_yticks(range(len(names)), [one_line(name, length) for name in names])
    axes.set_ylim(len(names) - 0.4, -0.6)
    axes.tick_params(axis="y", length=0)
    axes.grid(axis="y", visible=False)


def legend_below(figure: "Figure", handles: Sequence[Any], names: Sequence[str]) -> None:
    """Put a key under the chart. Unlike matplotlib's own, it keeps names that begin with _."""
    labels = [one_line(name, 40) for name in names]
    room, widths = figure.get_figwidth() * 16, [len(label) + 6 for label in labels]
    columns = max(len(labels) if sum(widths) <= room else int(room // max(widths)), 1)
    key = figure.legend(
        handles, ["-"] * len(labels), loc="outside lower center", ncols=columns, handlelength=1.2
    )
    for text, label in zip(key.get_texts(), labels, strict=True):
        text.set_text(label)


def ranked_bars(
    title: str,
    values: Mapping[str, float | Estimate],
    kind: Kind = "number",
    *,
    axis_label: str = "",
    caption: str = "",
    most: int = 12,
    half_width: bool = False,
    colour: str = BLUE,
) -> Chart:
    """Return the `most` largest values as bars, each with its figure and any 95% interval."""
    ranked = sorted(values.items(), key=lambda item: -value_of(item[1]))[:most]
    if len(values) > most:
        caption = f"{caption} The largest {most} of {len(values):,}.".strip()

    def draw(figure: "Figure") -> None:
        axes = figure.subplots()
        for row, (_, cell) in enumerate(ranked):
            end = value_of(cell)
            axes.barh(row, end, height=0.66, color=colour)
            if isinstance(cell, Estimate) and cell.ci_high > cell.ci_low:
                axes.plot([cell.ci_low, cell.ci_high], [row, row], color=INK, linewidth=0.8)
                end = cell.ci_high
            text = cell_text(cell, kind)
            axes.annotate(text, (max(end, 0), row), (3, 0), textcoords="offset points", va="center")
        label_rows(axes, [name for name, _ in ranked], length=26 if half_width else 48)
        axes.margins(x=0.25 if half_width else 0.1)
        axes.locator_params(axis="x", nbins=3 if half_width else 7)
        axes.set_xlabel(axis_label)
        format_axis(axes, "x", kind)

    height = 0.5 + 0.21 * len(ranked) + (0.15 if axis_label else 0)
    return Chart(title, draw, caption, height, half_width)


def stacked_bars(
    title: str,
    names: Sequence[str],
    layers: Mapping[str, Sequence[float]],
    kind: Kind = "number",
    *,
    axis_label: str = "",
    caption: str = "",
    colours: Mapping[str, str] | None = None,
    totals: Sequence[Estimate] = (),
) -> Chart:
    """Return a horizontal bar for each name, in layers. A layer of zeros is left out."""
    shown = {name: values for name, values in layers.items() if any(values)}

    def draw(figure: "Figure") -> None:
        axes = figure.subplots()
        left, bars = [0.0] * len(names), []
        for layer, values in shown.items():
            colour = (colours or {}).get(layer)
            bars.append(axes.barh(range(len(names)), values, 0.66, left, color=colour))
            left = [start + value for start, value in zip(left, values, strict=True)]
        for row, end in enumerate(left):
            text = cell_text(totals[row] if totals else Rough(end), kind)
            axes.annotate(text, (end, row), (3, 0), textcoords="offset points", va="center")
        label_rows(axes, names, length=48)
        axes.set_xlim(0, 1.14 * max(left, default=0) or 1)
        axes.set_xlabel(axis_label)
        format_axis(axes, "x", kind)
        legend_below(figure, bars, list(shown))

    return Chart(title, draw, caption, 1.05 + 0.23 * len(names))
