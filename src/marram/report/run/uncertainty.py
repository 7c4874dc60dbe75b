"""How sure the answer is, given the records that its lives were fitted to."""

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING

from marram.report.charts import BLUE, INK, SKY, format_axis, label_rows, legend_below
from marram.report.document import Block, Chart, Section
from marram.report.formats import Rough, format_value
from marram.report.run.naming import BASE, any_priced, cost_column, plan_name, plans_of
from marram.results import Cell, Estimate, Kind, Table, columns
from marram.simulation.results import RunResult
from marram.simulation.uncertainty_results import PlanUncertainty, Spread, Uncertainty
from marram.wording import counted

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_DRAWN = 30


def _plans(result: RunResult, found: Uncertainty) -> dict[str, PlanUncertainty]:
    """Return the plans, the likeliest to be the best first."""
    plans = {BASE: found.base} | {plan_name(result, n): p for n, p in found.alternatives.items()}
    return dict(sorted(plans.items(), key=lambda p: (-p[1].chance_best.value, p[1].total.mean)))


def _rough(spread: Spread, value: float, kind: Kind) -> Rough:
    """Round a figure as its spread allows. Money is otherwise given a digit more."""
    se = max(spread.sd, spread.noise / 10)
    return Rough(value, 3 * se if kind == "money" else se)


def _range(spread: Spread, kind: Kind) -> str:
    ends = (_rough(spread, end, kind) for end in (spread.p5, spread.p95))
    return " to ".join(dict.fromkeys(format_value(end, kind, end.se) for end in ends))


def _percent(chance: Estimate) -> str:
    """The draws can't show that anything is certain or impossible."""
    text = f"{chance.value:.0%}"
    return {"0%": "under 2%", "100%": "over 98%"}.get(text, text)


def uncertainty_answer(result: RunResult) -> Iterator[str]:
    if not (found := result.uncertainty):
        return
    priced, currency = any_priced(result), result._study.costs.currency
    failures = counted(sum(fit.failures for fit in found.fits), "recorded failure")
    cost = f"{currency} {_range(found.base.total, 'money')}".strip()
    text = (
        f"Those intervals are simulation noise only. The fitted lives rest on {failures}. "
        "Allowing for that, the base plan's "
        + f"total cost is {cost} and its "
        * priced
        + f"availability is {_range(found.base.availability, 'share')} (90% range). "
        "Quote no more digits than that."
    )
    if found.alternatives:
        name, plan = next(iter(_plans(result, found).items()))
        name = "the base plan" if name == BASE else f'"{name}"'
        best = "cheapest" if priced else "most available"
        best += " in the long run" if result._followed else ""
        text += f" The likeliest to be the {best} is {name}: {_percent(plan.chance_best)}."
    yield text


def uncertainty_section(result: RunResult, brief: bool) -> Section | None:
    if not (found := result.uncertainty):
        return None
    plans, priced = _plans(result, found), any_priced(result)
    compared, cost = len(plans) > 1, cost_column("Total cost", result._study).heading
    heads = columns("Plan", "Chance of being best", cost, "Against base", "Availability")
    rows = []
    for name, plan in plans.items():
        extra = "" if name == BASE else _range(plan.difference, "money")
        figures = _range(plan.total, "money"), extra, _range(plan.availability, "share")
        rows.append([name, _percent(plan.chance_best), *figures])
    table = Table("Allowing for the records", heads, rows, "Ranges hold 90% of the draws.")
    if not compared:
        table = table.without("Chance of being best", "Against base")
    if not priced:
        table = table.without(cost, "Against base")
    if brief and priced and compared:
        table = table.without("Availability")
    if brief:
        return Section("", [table])
    blocks: list[Block] = [
        f"The same records could have come from other parameters. {found.draws} sets were drawn, "
        f"and every plan was run on each for {found.histories:,} histories or more. The ranges "
        "have that simulation noise taken out. They take each fit's family as right, and every "
        "other input as exact.",
        table,
        _chart(result, dict(list(plans.items())[:_DRAWN]), priced, cost),
    ]
    if found.too_close > 0.1:
        blocks.append(
            f"In {found.too_close:.0%} of the draws the best plans were within simulation noise of "
            "each other, which evens out their chances. More histories would sharpen them."
        )
    blocks += [_fits(found), Section("Draws", [_figures(plans)], workbook_only=True)]
    return Section("How sure the records make it", blocks)


def _fits(found: Uncertainty) -> Table:
    heads = columns("Records", "Group", "Family", ("Failures", "count"), ("Suspensions", "count"))
    rows: list[list[Cell]] = [
        [fit.file, fit.group, fit.distribution, fit.failures, fit.suspensions] for fit in found.fits
    ]
    return Table("Records behind the fits", heads, rows)


def _figures(plans: Mapping[str, PlanUncertainty]) -> Table:
    names = ("Mean", "Standard deviation", "5%", "50%", "95%", "Noise of a draw")
    figures = {"total": "Total cost", "difference": "Against base", "availability": "Availability"}
    return Table(
        "Spread over the draws",
        columns("Plan", "Figure") + columns(*names, "Chance of being best", kind="number"),
        [
            [name, label, *vars(getattr(plan, key)).values(), plan.chance_best.value]
            for name, plan in plans.items()
            for key, label in figures.items()
        ],
    )


def _chart(
    result: RunResult, plans: Mapping[str, PlanUncertainty], priced: bool, cost: str
) -> Chart:
    run = plans_of(result)

    def draw(figure: "Figure") -> None:
        axes = figure.subplots()
        for row, (name, plan) in enumerate(plans.items()):
            spread = plan.total if priced else plan.availability
            own = run[name].cost.total if priced else run[name].system.availability
            marks = [
                axes.barh(row, spread.p95 - spread.p5, 0.5, spread.p5, color=SKY),
                axes.barh(row, own.ci_high - own.ci_low, 0.5, own.ci_low, color=BLUE),
                axes.plot([own.value] * 2, [row - 0.33, row + 0.33], color=INK, linewidth=0.8)[0],
            ]
        label_rows(axes, list(plans))
        axes.use_sticky_edges = False
        axes.margins(x=0.05)
        axes.set_xlabel(cost if priced else "Availability")
        format_axis(axes, "x", "money" if priced else "share")
        legend_below(figure, marks, ["The records (90%)", "Simulation noise (95%)", "As fitted"])

    caption = "More histories narrow the dark bar. Only more records narrow the light one."
    return Chart("Two kinds of doubt", draw, caption, 1.1 + 0.28 * len(plans))
