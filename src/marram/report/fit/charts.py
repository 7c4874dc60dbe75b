"""Charts of a fit against the records: probability plots, survival and cumulative hazard."""

import math
from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from marram.distributions.distribution import LOG_FAMILIES
from marram.distributions.names import MIXTURE, TITLES, base_of
from marram.lifedata.data import Array
from marram.lifedata.nonparametric.kaplan_meier import thin_indices
from marram.lifedata.parametric.confidence_bounds import ConfidenceBounds
from marram.lifedata.result_types import Bounded, Candidate, GroupFit
from marram.lifedata.wording import capital, percent, with_unit
from marram.report.charts import BLUE, GREY, INK, format_axis
from marram.report.document import Chart
from marram.wording import significant

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

MOST_MARKS = 150
# The ticks of a probability axis, the most wanted first.
_SHARES = (0.5, 0.1, 0.9, 0.01, 0.99, 1e-3, 1e-4, 1e-5, 1e-6, 0.999, 0.25, 0.75, 0.03, 3e-3, 3e-4)


def age_axis(axes: "Axes", unit: str, reach: float) -> None:
    """Make the x axis one of ages from 0 to `reach`."""
    axes.set_xlim(0, reach)
    axes.set_xlabel(with_unit("Age", unit))
    axes.locator_params(axis="x", nbins=5)
    format_axis(axes, "x")


def recorded(group: GroupFit, fit: Candidate) -> tuple[Array, Array, float]:
    """Return the records' own survival curve, and its height before the first failure.

    With late entry it only starts at the youngest entry, so the fit supplies what came before.
    """
    curve = group.kaplan_meier or group.turnbull
    assert curve is not None
    start = float(fit.life.sf(curve.given_age)) if curve.given_age else 1.0
    return np.array(curve.time), start * np.array(curve.survival), start


def reach_of(group: GroupFit) -> float:
    """Return the age up to which curves are drawn."""
    return 1.1 * max(recorded(group, group.fits[0])[0][-1], group._oldest)


def _band(bounds: list[Bounded]) -> Array:
    return np.array([(one.value, one.wald_low, one.wald_high) for one in bounds], float).T


def _marks(group: GroupFit, fit: Candidate) -> tuple[Array, Array]:
    """Return ages and the shares failed: halfway up each step, if failure ages are exact."""
    ages, survival, start = recorded(group, fit)
    if curve := group.kaplan_meier:
        falls = np.array(curve.failed) / curve.at_risk
        before = np.append(start, survival[:-1])
        before = np.divide(survival, 1 - falls, out=before, where=falls < 1)
        survival = (before + survival) / 2
    shown = (survival > 0) & (survival < 1)
    ages, survival = ages[shown], survival[shown]
    picks = thin_indices(ages.size, MOST_MARKS)
    return ages[picks], 1 - survival[picks]


@np.errstate(all="ignore")
def _paper(axes: "Axes", group: GroupFit, fit: Candidate, *, small: bool) -> None:
    """Draw on the paper that makes the fit a straight line."""
    fitted = fit._fitted
    standard = fitted.standardised(np.ones(1))[0]
    height = standard.z_quantile
    ages, shares = _marks(group, fit)
    lowest, highest = shares.min(initial=0.1) / 2, 1 - (1 - shares.max(initial=0)) / 2
    highest = min(highest, 4 * shares.max(initial=0) or 1)
    bottom, top = height(np.array([min(lowest, highest / 4), highest]))
    along = np.exp(standard.z_log_cdf(np.linspace(bottom, top, 40)))
    bounds = ConfidenceBounds(fitted.threshold_held(), group._confidence).quantiles(along)
    middle, low, high = _band(bounds)
    logarithmic = base_of(fit.distribution) in LOG_FAMILIES
    shift = fitted.threshold
    seen = ages > shift if logarithmic else np.isfinite(ages)
    if fit.distribution == MIXTURE:  # between its populations, the age for a share has no bounds
        middle = np.geomspace(middle[0], middle[-1], 120)
        along, low, high = 1 - _band(ConfidenceBounds(fitted, group._confidence).survival(middle))
        axes.fill_between(middle, height(low), height(high), color=BLUE, alpha=0.15, linewidth=0)
    else:
        axes.fill_betweenx(height(along), low, high, color=BLUE, alpha=0.15, linewidth=0)
    axes.plot(middle, height(along), color=BLUE, linewidth=1.1)
    size = 2.2 if small else 3.2
    axes.plot(ages[seen] - shift, height(shares[seen]), "o", color=INK, markersize=size, mew=0)
    span = np.append(ages[seen] - shift, middle[[0, -1]])
    if logarithmic:
        least = ages[seen].min(initial=np.inf) - shift
        axes.set_xscale("log")
        axes.set_xlim(min(max(span.min(), least / 20), span.max() / 2) / 1.3, span.max() * 1.3)
        _log_ticks(axes, 3 if small else 5)
    else:
        margin = 0.06 * (span.max() - span.min())
        axes.set_xlim(span.min() - margin, span.max() + margin)
        axes.locator_params(axis="x", nbins=3 if small else 5)
        format_axis(axes, "x")
    axes.set_ylim(bottom, top)
    _share_ticks(axes, height, (top - bottom) / (7 if small else 13))


def _log_ticks(axes: "Axes", most: int) -> None:
    low, high = axes.get_xlim()
    decades = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    for steps in ((1, 1.5, 2, 3, 5, 7), (1, 2, 5), (1, 3), (1,)):
        ticks = [t for power in decades for k in steps if low <= (t := k * 10.0**power) <= high]
        if len(ticks) <= most + 1:
            break
    if len(ticks) < 2:
        ticks = np.geomspace(low, high, 7)[1::2].tolist()
    ticks = ticks[:: math.ceil(len(ticks) / (most + 1))]
    axes.set_xticks(ticks, [significant(tick) for tick in ticks])
    axes.set_xticks([], minor=True)


def _share_ticks(axes: "Axes", height: Callable[[Array], Array], apart: float) -> None:
    bottom, top = axes.get_ylim()
    ticks: dict[float, str] = {}
    for share, at in zip(_SHARES, height(np.array(_SHARES)).tolist(), strict=True):
        if bottom <= at <= top and all(abs(at - other) >= apart for other in ticks):
            ticks[at] = percent(share)
    axes.set_yticks(list(ticks), list(ticks.values()))


def _plot_caption(group: GroupFit) -> str:
    return (
        "Failures lie along the line if the family suits. The band is the line's "
        f"{percent(group._confidence)} Wald bounds."
    )


def probability_plot(group: GroupFit, fit: Candidate, unit: str) -> Chart:
    """Return the probability plot of one fit."""

    def draw(figure: "Figure") -> None:
        axes = figure.subplots()
        _paper(axes, group, fit, small=False)
        axes.set_xlabel(with_unit("Age past the threshold" if fit.life.threshold else "Age", unit))
        axes.set_ylabel("Failed")

    return Chart(f"Probability plot: {TITLES[fit.distribution]}", draw, _plot_caption(group), 2.7)


def probability_plots(group: GroupFit, unit: str) -> Chart:
    """Return a small probability plot of every fit."""
    rows = math.ceil(len(group.fits) / 3)

    def draw(figure: "Figure") -> None:
        figure.set_layout_engine("none")  # laying out so many axes automatically takes seconds
        edge = 0.24 / figure.get_figheight()
        margins = {"left": 0.06, "right": 0.98, "bottom": edge, "top": 1 - edge}
        grid = figure.add_gridspec(rows, 3, wspace=0.28, hspace=0.48, **margins)
        for place, fit in enumerate(group.fits):
            axes = figure.add_subplot(grid[place])
            _paper(axes, group, fit, small=True)
            axes.set_title(capital(TITLES[fit.distribution]))
            axes.tick_params(labelsize=7)

    caption = f"The share failed, against {with_unit('age', unit)}, counted from any threshold. "
    return Chart("Probability plots", draw, caption + _plot_caption(group), 1.6 * rows)


def _against_records(
    group: GroupFit, unit: str, axes: "Axes", show: Callable[[Array], Array]
) -> None:
    """Draw `show` of the survival: the first fit's with its band, and the records' own."""
    fit, reach = group.fits[0], reach_of(group)
    grid = np.linspace(0, reach, 161)
    bounds = ConfidenceBounds(fit._fitted, group._confidence).survival(grid)
    middle, low, high = _band(bounds)
    ages, survival, start = recorded(group, fit)
    with np.errstate(all="ignore"):
        axes.fill_between(grid, show(low), show(high), color=BLUE, alpha=0.15, linewidth=0)
        axes.plot(grid, show(middle), color=BLUE)
        if group.turnbull:
            picks = thin_indices(ages.size, MOST_MARKS)
            axes.plot(ages[picks], show(survival[picks]), "o", color=INK, markersize=3.2, mew=0)
        elif curve := group.kaplan_meier:
            steps = np.concatenate([[curve.given_age], ages, [max(group._oldest, ages[-1])]])
            heights = show(np.concatenate([[start], survival, survival[-1:]]))
            axes.step(steps, heights, where="post", color=INK, linewidth=0.9)
    age_axis(axes, unit, reach)


def _source(group: GroupFit) -> str:
    records = "The steps are Kaplan–Meier's" if group.kaplan_meier else "The dots are Turnbull's"
    return f"{records} estimate. The line is the fit, with {percent(group._confidence)} bounds."


def survival_chart(group: GroupFit, unit: str) -> Chart:
    """Return the first fit's survival curve over the records' own."""

    def draw(figure: "Figure") -> None:
        axes = figure.subplots()
        _against_records(group, unit, axes, lambda survival: survival)
        bottom = axes.get_ylim()[0]
        axes.set_ylim(max(bottom, 0), 1 + 0.02 * (1 - bottom))
        axes.set_ylabel("Surviving")
        format_axis(axes, "y", "share")

    return Chart("Survival", draw, _source(group), 2.7)


def failed_chart(group: GroupFit, unit: str) -> Chart:
    """Return the empirical distribution function, with Greenwood's bounds."""

    def draw(figure: "Figure") -> None:
        axes = figure.subplots()
        ages, survival, start = recorded(group, group.fits[0])
        if curve := group.kaplan_meier:
            low, high = (1 - start * np.array(end) for end in (curve.low, curve.high))
            axes.fill_between(ages, low, high, step="post", color=GREY, alpha=0.25, linewidth=0)
        axes.step(np.append(0, ages), 1 - np.append(start, survival), where="post", color=INK, lw=1)
        age_axis(axes, unit, 1.05 * ages[-1])
        axes.set_ylim(0, min(axes.get_ylim()[1], 1.02))
        axes.set_ylabel("Failed")
        format_axis(axes, "y", "share")

    caption = "By Turnbull's estimate."
    if group.kaplan_meier:
        caption = f"By Kaplan–Meier, with Greenwood's {percent(group._confidence)} bounds."
    return Chart("Empirical distribution", draw, caption, 2.3, True)


def cumulative_hazard(group: GroupFit, unit: str) -> Chart:
    """Return Nelson's cumulative hazard beside the first fit's."""

    def draw(figure: "Figure") -> None:
        axes = figure.subplots()
        ages, survival, start = recorded(group, group.fits[0])
        if curve := group.kaplan_meier:
            hazard = np.array(curve.cumulative_hazard) - math.log(max(start, 1e-300))
        else:
            hazard = -np.log(np.where(survival > 0, survival, np.nan))
        grid, picks = np.linspace(0, 1.05 * ages[-1], 121), thin_indices(ages.size, MOST_MARKS)
        axes.plot(grid, -group.fits[0].life.log_sf(grid), color=BLUE)
        axes.plot(ages[picks], hazard[picks], "o", color=INK, markersize=3, mew=0)
        age_axis(axes, unit, grid[-1])
        axes.set_ylim(bottom=0)
        format_axis(axes, "y")

    caption = "Dots from the records, and the fit's line. Curving upward means wear-out."
    return Chart("Cumulative hazard", draw, caption, 2.3, True)
