"""The account of a search: a summary for the terminal, and the full report."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any

import yaml

from marram.model.fleet import entry_at
from marram.planning.results import OptimizeResult
from marram.report.charts import ranked_bars, stacked_bars
from marram.report.document import Block, Code, Document, LongTable, Section
from marram.report.formats import Rough, one_line
from marram.report.optimize.charts import ACROSS, curves_chart, frontier_chart, stock_chart
from marram.report.optimize.wording import (
    answer,
    headlines,
    judged_cost,
    method,
    plan_text,
    points,
    subject,
    written,
)
from marram.report.run.fleet import spares_table
from marram.report.run.naming import COST_KINDS, LONG_RUN, cost_column, duration, period
from marram.report.run.plans import COST_COLOURS
from marram.report.run.provenance import study_document
from marram.results import Cell, Heading, Table, columns
from marram.simulation.estimates import linear
from marram.simulation.results import Difference, long_run_of
from marram.wording import likelihood, round_significant

_PANELS = 3 * ACROSS  # in one chart
_MOST_DRAWN = 6 * _PANELS
_CHANCE = "Chance of saving"
_WORTH = (
    "Each figure is what the plan would lose if that change alone were left out. Changes act on "
    "each other, so the figures needn't add up to the whole."
)


def summary(result: OptimizeResult) -> Document:
    """Return the answer and what to change."""
    brackets = " Brackets hold 95% intervals." * bool(result.changes)
    return replace(_frame(result), blocks=[_changes(result, brief=True), method(result) + brackets])


def document(result: OptimizeResult) -> Document:
    """Return the whole report."""
    blocks = [
        Section("What to change", list(_what_to_change(result))),
        Section("What was held back", [_held(result)]),
        Section("Before and after" if result.plan else "The current plan", list(_plans(result))),
        Section("The fleet's spares", list(_spares(result))),
        Section("Cost against availability", list(_frontier(result))),
        Section("Each decision", list(_decisions(result))),
        Section("How the plan was found", list(_method(result))),
    ]
    return replace(_frame(result), blocks=blocks)


def _frame(result: OptimizeResult) -> Document:
    settings = {"Horizon": duration(result.current.horizon), "Effort": f"{result.effort:g}"}
    frame = study_document(result, "Optimisation report", settings)
    return replace(frame, answer=answer(result), headlines=headlines(result))


def _changes(result: OptimizeResult, *, brief: bool = False) -> Table:
    saves = cost_column("Saves, long run" if result._sails_on else "Saves", result._study)
    gained = "Availability gained, points"
    heads = columns("Decision", "Now", "Recommended", saves, (gained, "number"), _CHANCE)
    rows, before = [], None
    for change in result.changes:
        gap, path = change.together or change.difference, change.path
        row: list[Cell] = [subject(result._study, path)]
        row += [written(path, change.current), written(path, change.best)]
        later = gap and long_run_of(gap)
        row += [linear(later.total, -1), points(later.availability)] if later else [None, None]
        if change.saving and later:  # its interval of noise would pass for all the doubt
            row[3] = round_significant(-later.total.value)
        if change.together and change.together is before:
            row[3:] = ["with the above"] * 2
        before = change.together
        rows.append([*row, likelihood(change.saving.chance_of_saving) if change.saving else None])
    table = Table("Changes", heads, rows, "" if brief or len(rows) < 2 else _WORTH)
    if not any(change.saving for change in result.changes):
        table = table.without(_CHANCE)
    if result.goal != "cost":
        return table.without(saves.heading)
    return table.without(gained) if brief else table


def _what_to_change(result: OptimizeResult) -> Iterator[Block]:
    if not result.plan:
        return
    yield _changes(result)
    savings = {
        subject(result._study, entry_at(c.path) if c.together else c.path): linear(extra, -1)
        for c in result.changes
        if (gap := c.together or c.difference) and (extra := long_run_of(gap).total).value < 0
    }
    if len(savings) > 1:
        axis = cost_column("Saving", result._study).heading
        yield ranked_bars("What each change saves", savings, "money", axis_label=axis)
    yield "The same changes as an alternative, to paste into the study:"
    text = yaml.safe_dump(
        {"alternatives": {"Optimised": result.plan}},
        allow_unicode=True,
        sort_keys=False,
        default_flow_style=None,
    )
    yield Code(text.rstrip())


def _held(result: OptimizeResult) -> Table:
    rows = [
        [subject(result._study, h.path), h.reason[0].upper() + h.reason[1:]] for h in result.held
    ]
    note = "The search may tighten these, but not ease them further."
    return LongTable("Held back", columns("Decision", "Why"), rows, note, shown=30)


def _plans(result: OptimizeResult) -> Iterator[Block]:
    plans = {"Current": result.current} | ({"Recommended": result.best} if result.plan else {})
    total, priced = cost_column("Total cost", result._study), result.goal == "cost"
    series: dict[Heading, Iterable[Cell]] = {("Plan", "text"): plans}
    runs = plans.values()
    if priced:
        series[total] = [run.cost.total for run in runs]
    if any(run.own_labour.value for run in runs):
        series[cost_column("Of which own crew", result._study)] = [run.own_labour for run in runs]
    if priced and result._sails_on:
        series[judged_cost(result)] = [long_run_of(run).total for run in runs]
    series["Availability", "share"] = [run.system.availability for run in runs]
    series["No system failure", "share"] = [run.system.reliability for run in runs]
    series["System failures"] = [run.system.failures for run in runs]
    series["Breakdowns"] = [run.breakdowns for run in runs]
    yield Table.of_series("Plans", series)
    if priced:
        kinds = {
            name: [getattr(plan.cost, kind) for plan in plans.values()]
            for kind, name in COST_KINDS.items()
        }
        yield stacked_bars(
            "What each plan costs",
            list(plans),
            {name: [cost.value for cost in costs] for name, costs in kinds.items()},
            "money",
            axis_label=total.heading,
            colours=COST_COLOURS,
            totals=[plan.cost.total for plan in plans.values()],
        )
        heads = columns("Kind", *(cost_column(name, result._study) for name in plans))
        table = Table("Cost by kind", heads, [[name, *costs] for name, costs in kinds.items()])
        yield Section("Costs", [table], workbook_only=True)


def _frontier(result: OptimizeResult) -> Iterator[Block]:
    if result.goal != "cost" or not result.frontier:
        return
    yield (
        "No plan that was tried is both cheaper and more available than one of these. "
        "They show what more availability would cost."
    )
    yield frontier_chart(result)
    heads = columns(("Plan", "count"), judged_cost(result))
    heads += columns(("Availability", "share"), "Against the recommended plan")
    rows: list[list[Cell]] = [
        [
            number,
            *(Rough(figure.value, figure.se) for figure in vars(point.long_run).values()),
            _against(result, point.plan),
        ]
        for number, point in enumerate(result.frontier, 1)
    ]
    yield Section(
        "The plans on the frontier", [Table("Frontier", heads, rows)], folded=len(rows) > 6
    )


def _spares(result: OptimizeResult) -> Iterator[Block]:
    if result.current.vessels:
        yield spares_table(result.current, result.best)
    if not result.stock_curve:
        return
    yield (
        "Each step puts more money into the spares, aboard or ashore, that save most downtime for "
        "it. METRIC and the search proposed the steps, and each was simulated with all else as "
        "recommended."
    )
    yield stock_chart(result)
    study = result._study
    heads = columns(("Plan", "count"), cost_column("Tied up", study), ("Downtime, h", "hours"))
    heads += columns(cost_column("Total cost", study), "Against the recommended plan")
    rows: list[list[Cell]] = [
        [
            n,
            p.value,
            *(Rough(f.value, f.se) for f in (p.downtime, p.cost)),
            _against(result, p.plan),
        ]
        for n, p in enumerate(result.stock_curve, 1)
    ]
    yield Table("Stocks on the curve", heads, rows)


def _against(result: OptimizeResult, plan: Mapping[str, Any]) -> str:
    if plan == result.plan:
        return "The same"
    return one_line(plan_text(result, plan, result.plan), 2000) if plan else "The current plan"


def _decisions(result: OptimizeResult) -> Iterator[Block]:
    curves = [curve for curve in result.decisions if len(curve.points) > 1]
    if not curves:
        return
    yield (
        "Each curve moves one decision and leaves the others as recommended. "
        "Where it is flat, the choice matters little."
    )
    drawn = curves[:_MOST_DRAWN]
    for start in range(0, len(drawn), _PANELS):
        title = "The curve of each decision" + ", continued" * (start > 0)
        yield curves_chart(result, drawn[start : start + _PANELS], title)
    if len(drawn) < len(curves):
        yield f"The workbook has all {len(curves):,} curves."
    heads = columns("Decision", "Choice", cost_column("Extra cost", result._study))
    heads += columns(("Availability gained, points", "number"))
    rows: list[list[Cell]] = [
        [subject(result._study, c.path), written(c.path, p.choice), *_cells(p.difference)]
        for c in curves
        for p in c.points
    ]
    yield Section("Curves", [Table("Curves", heads, rows)], workbook_only=True)


def _cells(difference: Difference) -> list[Cell]:
    later = long_run_of(difference)
    return [later.total, points(later.availability)]


def _method(result: OptimizeResult) -> Iterator[Block]:
    yield method(result)
    if result._sails_on:
        span = period(result.current.horizon)
        yield f"Savings, curves and the frontier are for the long run. {LONG_RUN.format(span)}"
    yield (
        "The search compared plans on the same random numbers, and gave close plans more histories "
        "than poor ones. Its winner was then run beside the current plan on fresh ones, so that "
        "the saving isn't flattered by having been picked. Unless every plan could be tried, a "
        "better one may exist. The intervals cover simulation noise only, not errors in the "
        "study's own figures."
    )
