"""Charts of the Bayesian Weibull against its prior, and of wear against its limit."""

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from marram.lifedata.advice.wear import soonest
from marram.lifedata.analysis.bayesian import ranges
from marram.lifedata.bayes.learning import NO_LIVES, Learnt
from marram.lifedata.bayes.posterior import posterior
from marram.lifedata.result_types import GroupFit, Wear
from marram.lifedata.wording import percent, with_unit
from marram.report.charts import BLUE, GREY, INK, RED, format_axis, label_rows, legend_below
from marram.report.document import Chart
from marram.report.fit.charts import age_axis
from marram.report.formats import one_line

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MOST_PANELS = 6
MOST_BARS = 25
_MOST_PATHS = 60
_MOST_POINTS = 200


def posterior_chart(group: GroupFit, unit: str) -> Chart:
    """Return the share failed by each age: before the records, after them, and by them alone."""
    assert group.bayes
    learnt: Learnt = group.bayes._learnt

    def draw(figure: "Figure") -> None:
        axes = figure.subplots()
        ages = np.linspace(
            0, min(2 * learnt.oldest, max(learnt.life.quantile(0.995), learnt.oldest)), 81
        )
        marks: list[Any] = []
        names = ["prior", "with the records"]
        before = posterior(NO_LIVES, learnt.posterior.prior)
        for each, colour in ((before, GREY), (learnt.posterior, BLUE)):
            found = ranges(each.sample.cdf(ages[:, None]), group._confidence)
            middle, low, high = np.array([(f.value, f.low, f.high) for f in found]).T
            marks.append(axes.fill_between(ages, low, high, color=colour, alpha=0.22, linewidth=0))
        axes.plot(ages, middle, color=BLUE)
        if (curve := group.kaplan_meier or group.turnbull) and not curve.given_age:
            failed = 1 - np.array([1.0, *curve.survival, curve.survival[-1]])
            steps = [0, *curve.time, max(group._oldest, curve.time[-1])]
            marks += axes.step(steps, failed, where="post", color=INK, linewidth=0.9)
            names.append("records alone")
        marks.append(axes.axvline(learnt.oldest, color=INK, linestyle=":", linewidth=0.9))
        age_axis(axes, unit, ages[-1])
        axes.set_ylim(0, min(1.5 * high[-1], 1.0))
        axes.set_ylabel("Failed")
        format_axis(axes, "y", "share")
        legend_below(figure, marks, [*names, "oldest on record"])

    caption = (
        f"The bands hold the truth with a chance of {percent(group._confidence)}. Past the oldest "
        "age on record, the curve rests on the prior and on the Weibull form."
    )
    return Chart("What the records add to the prior", draw, caption, 3.0)


def remaining_chart(wear: Wear, unit: str, confidence: float) -> Chart:
    shown = soonest(wear)[:MOST_BARS]

    def draw(figure: "Figure") -> None:
        axes = figure.subplots()
        rows = np.arange(len(shown))
        figures = [
            (u.remaining.value, u.remaining.low, u.remaining.high, u.measure_in) for _, u in shown
        ]
        middle, low, high, measure = np.array(figures).T
        marks = [
            axes.barh(rows, high - low, 0.5, low, color=BLUE, alpha=0.3),
            *axes.plot(middle, rows, "o", color=BLUE, clip_on=False),
            *axes.plot(measure, rows, "|", color=RED, markersize=9, mew=1.6, clip_on=False),
        ]
        label_rows(axes, [name for name, _ in shown])
        axes.set_xlim(0, 1.03 * min(high.max(), 3 * middle.max()) or 1)
        axes.set_xlabel(with_unit("Time from the last reading", unit))
        format_axis(axes, "x")
        legend_below(figure, marks, [f"{percent(confidence)} bounds", "at the limit", "measure by"])

    caption = f"The first {len(shown)} of {len(wear.units):,}." * (len(shown) < len(wear.units))
    return Chart("Time left", draw, caption, 1.1 + 0.22 * len(shown))


def paths_chart(wear: Wear, unit: str, confidence: float) -> Chart:
    """Return a panel for each of the units nearest the limit, with all lives behind it in grey."""
    shown = soonest(wear)[:MOST_PANELS]
    across = min(len(shown), 2 if len(shown) == 4 else 3)
    down = math.ceil(len(shown) / across)
    values = [wear.limit, wear.new, *(value for _, some in wear._paths for value in some)]
    margin = 0.08 * (max(values) - min(values))

    def draw(figure: "Figure") -> None:
        panels = figure.subplots(down, across, sharey=True, squeeze=False).ravel()
        reach = max(
            max(u._outlook[0][-1] for _, u in shown), *(max(a, default=0) for a, _ in wear._paths)
        )
        for axes, (name, each) in zip(panels, shown, strict=False):
            for ages, readings in wear._paths[:_MOST_PATHS]:
                step = len(ages) // _MOST_POINTS + 1
                axes.plot(ages[::step], readings[::step], color=GREY, alpha=0.45, linewidth=0.6)
            ahead, low, middle, high = each._outlook
            axes.fill_between(ahead, low, high, color=BLUE, alpha=0.2, linewidth=0)
            axes.plot(ahead, middle, "--", color=BLUE, linewidth=1.1)
            step = len(each._ages) // _MOST_POINTS + 1
            axes.plot(
                each._ages[::-step], each._values[::-step], "o", color=BLUE, markersize=3, mew=0
            )
            axes.axhline(wear.limit, color=RED, linewidth=1)
            axes.set_title(one_line(name, 30))
            age_axis(axes, unit, 1.03 * reach)
            axes.locator_params(axis="x", nbins=3)
            axes.set_ylim(min(values) - margin, max(values) + margin)
            format_axis(axes, "y")
        for axes in panels[len(shown) :]:
            axes.set_visible(False)
        for axes in panels[::across]:
            axes.set_ylabel(one_line(wear._measure, 28))

    caption = (
        f"Dots are the unit's readings, the band its {percent(confidence)} bounds, and the red "
        "line the limit. Grey lines are the lives on record."
    )
    return Chart("Wear against age", draw, caption, 0.4 + 2.0 * down)
