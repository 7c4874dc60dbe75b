"""Charts of the failure ages, the hazard, the life left, and repairable machines' failures."""

from typing import TYPE_CHECKING

import numpy as np

from marram.distributions.names import TITLES
from marram.lifedata.analysis.candidates import residual_life
from marram.lifedata.nonparametric.kaplan_meier import thin_indices
from marram.lifedata.result_types import GroupFit
from marram.lifedata.wording import percent, with_unit
from marram.report.charts import BLUE, GREY, INK, ORANGE, RED, SKY, format_axis, legend_below
from marram.report.document import Chart
from marram.report.fit.charts import MOST_MARKS, age_axis, reach_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def hazard_chart(group: GroupFit, unit: str) -> Chart:
    """Return the first fit's failure rate by age, and those of the next two that suit."""
    shown = [group.fits[0], *(fit for fit in group.fits[1:] if not fit.objection)][:3]

    def draw(figure: "Figure") -> None:
        axes = figure.subplots()
        grid = np.linspace(0, reach_of(group), 201)[1:]
        rates = [fit.life.hazard(grid) for fit in shown]
        styles = zip(rates, (BLUE, ORANGE, GREY), ("-", "--", ":"), strict=False)
        lines = [axes.plot(grid, rate, line, color=colour)[0] for rate, colour, line in styles]
        age_axis(axes, unit, grid[-1])
        later = rates[0][4:]  # a falling rate starts at infinity
        axes.set_ylim(0, 1.4 * later[np.isfinite(later)].max(initial=1e-300))
        axes.set_ylabel(f"Failures per {unit or 'unit'}")
        axes.locator_params(axis="y", nbins=5)
        format_axis(axes, "y")
        if len(shown) > 1:
            legend_below(figure, lines, [TITLES[fit.distribution] for fit in shown])

    caption = "The failure rate of items that have reached each age."
    return Chart("Hazard", draw, caption, 2.5, True)


def residual_life_chart(group: GroupFit, unit: str) -> Chart:
    """Return the mean residual life, by the first fit and from the records."""
    curve = group.kaplan_meier
    own = curve.mean_residual_life if curve else None

    def draw(figure: "Figure") -> None:
        axes = figure.subplots()
        grid = np.linspace(0, reach_of(group), 81)
        left = residual_life(group.fits[0]._fitted, grid)
        axes.plot(grid, left, color=BLUE)
        if np.isinf(left).any():
            axes.text(0.5, 0.9, "Unbounded, by this fit", ha="center", transform=axes.transAxes)
        if curve and own:
            picks = thin_indices(len(own) - 1, MOST_MARKS)
            ages, lives = np.array(curve.time)[picks], np.array(own)[picks]
            axes.plot(ages, lives, "o", color=INK, markersize=3, mew=0)
        age_axis(axes, unit, grid[-1])
        axes.set_ylim(0, 1.05 * axes.get_ylim()[1])
        axes.set_ylabel(with_unit("Life left", unit))
        format_axis(axes, "y")

    caption = "The mean life left at each age." + " Dots are from the records alone." * bool(own)
    return Chart("Mean residual life", draw, caption, 2.5, True)


def histogram(group: GroupFit, unit: str) -> Chart:
    """Return the failure ages in Sturges's classes, with the fit if the sample is complete."""
    summary, complete = group.summary, group._complete
    assert summary is not None

    def draw(figure: "Figure") -> None:
        axes = figure.subplots()
        edges = np.array(summary.histogram_edges)
        width = edges[1] - edges[0]
        axes.bar(edges[:-1], summary.histogram_counts, width, align="edge", color=SKY, ec="white")
        grid = np.linspace(0, 1.05 * edges[-1], 161)[1:]
        if complete:
            axes.plot(grid, summary.count * width * group.fits[0].life.pdf(grid), color=BLUE)
        age_axis(axes, unit, grid[-1])
        axes.set_ylim(0, 1.25 * max(summary.histogram_counts))
        axes.set_ylabel("Failures")
        axes.locator_params(axis="y", nbins=5, integer=True)
        format_axis(axes, "y")

    caption = "The line is the fit." if complete else "Of the failures at a known age only."
    return Chart("Histogram", draw, f"In classes by Sturges's rule. {caption}", 2.1, True)


def box_plot(group: GroupFit, unit: str) -> Chart:
    """Return the quartiles of the failure ages, the fences, and the ages beyond them."""
    summary = group.summary
    assert summary is not None

    def draw(figure: "Figure") -> None:
        axes = figure.subplots()
        axes.plot(summary.whiskers, [0, 0], "|-", color=INK, linewidth=0.9, markersize=10, zorder=1)
        axes.barh(0, summary.q3 - summary.q1, 0.7, summary.q1, color=SKY, ec=INK, lw=0.8, zorder=2)
        axes.plot([summary.median] * 2, [-0.35, 0.35], color=INK, solid_capstyle="butt")
        axes.plot([summary.mean], [0], "D", color="white", markeredgecolor=INK)
        axes.plot(summary.outliers, [0] * len(summary.outliers), "o", color=RED)
        axes.vlines(summary.fences, -0.7, 0.7, color=RED, linestyle="--", linewidth=0.8)
        age_axis(axes, unit, 1.05 * max(summary.maximum, summary.fences[1]))
        axes.set_ylim(-1, 1)
        axes.set_yticks([])
        axes.spines["left"].set_visible(False)

    caption = "Quartiles, and the mean as a diamond. Dashed fences stand 1.5 box lengths out."
    return Chart("Box plot", draw, caption, 2.1, True)


def mcf_chart(group: GroupFit, unit: str) -> Chart:
    """Return the mean cumulative function, with the power law over it."""
    curve, law = group.mcf, group.power_law
    assert curve is not None

    def draw(figure: "Figure") -> None:
        axes = figure.subplots()
        if curve.low and curve.high:
            low, high = ((*end, end[-1]) for end in (curve.low, curve.high))
            times = (*curve.time, group._oldest)
            axes.fill_between(times, low, high, step="post", color=GREY, alpha=0.25, linewidth=0)
        start, reach = group._youngest, group._oldest
        ages, counts = (start, *curve.time, reach), (0, *curve.mcf, curve.mcf[-1])
        lines = axes.step(ages, counts, where="post", color=INK, linewidth=1)
        if law:
            grid = np.linspace(start, reach, 161)
            expected = (grid / law.scale) ** law.shape
            lines += axes.plot(grid, expected - expected[0], color=BLUE)
        legend_below(figure, lines, ["records", "power law"][: len(lines)])
        age_axis(axes, unit, 1.02 * reach)
        axes.set_ylim(bottom=0)
        axes.set_ylabel("Failures of one machine")
        format_axis(axes, "y")

    caption = "A straight line is a steady failure rate. Curving upward, it worsens with age."
    if curve.low:
        caption += f" The band is the records' {percent(group._confidence)} bounds."
    return Chart("Mean cumulative failures", draw, caption, 3.0)
