"""The evidence for one task: its curve, figures, sensitivity and inputs."""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np

from marram.distributions import Distribution
from marram.intervals import BestInterval, IntervalsResult
from marram.intervals.cases import INPUTS
from marram.intervals.rounding import counts_hours, interval_text
from marram.model.interval import INSPECTION_GOALS, TARGET_GOALS
from marram.report.document import Block, LongTable, Section
from marram.report.formats import money, share
from marram.report.intervals.curves import Curves
from marram.report.intervals.wording import (
    best_text,
    given_text,
    saving_column,
    scale,
    shown_saving,
    shown_value,
    value_column,
    value_text,
)
from marram.results import Cell, Heading, Table, columns
from marram.units import HOURS, YEAR
from marram.wording import counted, number, prior_sentence, significant


def task_blocks(result: IntervalsResult, key: str, curves: Curves | None = None) -> list[Block]:
    """Return what a report says of one task."""
    item = result.items[key]
    return [
        item.advice,
        (curves or Curves(result, [key])).chart(key),
        _figures(item, result.currency),
        Section("The schedule", [_schedule(item)], folded=True),
        *_doubt(item, result.currency),
        _sensitivity(item, result.currency),
        *_origins(result, key),
        f"Inputs: {'; '.join(_inputs(item, result.currency))}.",
    ]


def _figures(item: BestInterval, currency: str) -> Table:
    run, shown = item.simulated, partial(shown_value, item)
    best = shown(item.value, run.value if run else None)
    rows: list[tuple[Cell, ...]] = [
        (
            "Advised" if item.doubt else "Best",
            best_text(item, item.interval),
            best,
            shown_saving(item),
        )
    ]
    if item.practical not in (None, item.interval):
        rows.append(
            ("Practical", given_text(item, item.practical), shown(item.practical_value), "")
        )
    if item.current is not None:
        value = shown(item.current_value, run.current_value if run else None)
        rows.append(("Current", given_text(item, item.current), value, ""))
    if item.selected is not None:
        value = shown(item.selected_value, run.selected_value if run else None)
        rows.append(
            ("Selected", given_text(item, item.selected), value, item.selected_yearly_saving)
        )
    heads = columns("", "Interval", value_column(item, currency), saving_column(item, currency))
    table = Table("", heads, rows, _range(item))
    return table.select(range(3)) if item.current is None else table


def _schedule(item: BestInterval) -> Table:
    ages = np.array(item.schedule.ages if item.schedule else ())
    gaps = np.diff(ages, prepend=0)
    in_days = not counts_hours(item._task) and gaps.min(initial=math.inf) > 3 * HOURS["day"]
    unit, name = (HOURS["day"], "days") if in_days else (1.0, "h")
    series = {f"Age ({name})": ages, f"Since the last ({name})": gaps}
    places = 0 if gaps.min(initial=math.inf) > 3 * unit else 2
    rounded: dict[Heading, list[Cell]] = {"Inspection": list(range(1, len(ages) + 1))}
    for head, hours in series.items():
        rounded[head] = (hours / unit).round(places).tolist()
    note = "The curve and the figures above are for even intervals, at the mean rate of defects."
    return LongTable.of_series("", rounded, note)


def _doubt(item: BestInterval, currency: str) -> Iterator[str]:
    if not (doubt := item.doubt):
        return
    text = "Costs are averages over all the lives that the records leave possible."
    if doubt.saving_low is not None and doubt.saving_high is not None:
        low, high = (significant(end, 2) for end in (doubt.saving_low, doubt.saving_high))
        text += f" Nine times in ten, the yearly saving is {f'{currency} {low}'.strip()} to {high}."
    if doubt.longest < math.inf:
        text += f" The records can support no interval over {given_text(item, doubt.longest)}."
    yield text + (f" {prior_sentence(doubt.prior)}" if doubt.prior else "")


def _range(item: BestInterval) -> str:
    low, high = item.near_best
    note = ""
    if 0 < low < high:
        end = "or longer" if high == math.inf else f"to {given_text(item, high)}"
        label = "No more than 5% dearer" if item.doubt else "Near the best"
        note = f"{label}: {given_text(item, low)} {end}."
    if item.capped and item.at_most is not None:
        free = best_text(item, item.uncapped_interval)
        note += (
            f" Without the limit of {given_text(item, item.at_most)}, the best would be: {free}."
        )
    return note.strip()


def _sensitivity(item: BestInterval, currency: str) -> Table:
    value = value_column(item, currency)
    heads = columns("Input", "Best, 25% down", "Best, 25% up")
    heads += columns("Value, 25% down", "Value, 25% up", kind=value.kind)
    rows = [
        (
            name,
            best_text(item, swing.interval_lower),
            best_text(item, swing.interval_higher),
            scale(item) * swing.value_lower,
            scale(item) * swing.value_higher,
        )
        for name, swing in item.sensitivity.items()
    ]
    note = f"Each input moves by itself. Value: {value.heading}."
    note += " A target moves by a quarter of what it lacks of 100%." * (item.goal in TARGET_GOALS)
    return Table("Sensitivity", heads, rows, note)


def _origins(result: IntervalsResult, key: str) -> Iterator[str]:
    item = result.items[key]
    if (history := item._task.history) and item.estimates:
        rate, delay = item.estimates.defect_rate, item.estimates.mean_delay
        rates = [number(YEAR * x, digits=3) for x in (rate.value, rate.ci_low, rate.ci_high)]
        if not history.failures_after:
            mean = f"at least {interval_text(delay.ci_low)}"
        elif not history.defects_found:
            mean = f"at most {interval_text(delay.ci_high)}"
        else:
            ends = f"{interval_text(delay.ci_low)} to {interval_text(delay.ci_high)}"
            mean = f"{interval_text(delay.value)} ({ends})"
        yield (
            f"From {counted(history.defects_found, 'defect')} found and "
            f"{counted(len(history.failures_after), 'failure')} in "
            f"{interval_text(history.observed)}, defects appear {rates[0]} times a year "
            f"(95% interval {rates[1]} to {rates[2]}), and the mean delay is {mean}."
        )
    if run := item.simulated:
        yield (
            f"Simulated over {run.histories:,} missions with seed {run.seed}; the small figures "
            "are 95% intervals. At the same interval the formula, which has no wear, gives "
            f"{value_text(result, key, run.formula_value)}."
        )


def _inputs(item: BestInterval, currency: str) -> Iterator[str]:
    """Yield the inputs as they were understood, so that a wrong unit shows."""
    task = item._task
    yield f"goal {task.goal}"
    if task.distribution:
        yield f"{'life' if task.life else 'delay_time'} {_described(task.distribution)}"
    for name in INPUTS:
        if not (figure := getattr(task, name)) and name != "finds":
            continue
        if name.endswith("rate"):
            yield f"{name} {number(figure * HOURS['year'])} per year"
        elif name.endswith("cost"):
            yield f"{name} {money(figure, currency)}"
        elif name.endswith(("takes", "mission")):
            yield f"{name} {interval_text(figure, name != 'mission')}"
        elif name != "finds" or task.goal in INSPECTION_GOALS or figure < 1:
            yield f"{name} {share(figure)}"
    if task.finds < 1 and task.goal in INSPECTION_GOALS:
        yield f"missed {task.missed}"
    if task.renewed_every:
        yield f"defect_shape {task.defect_shape:g}"
        yield f"renewed_every {interval_text(task.renewed_every)}"


def _described(distribution: Distribution) -> str:
    text = "always " * (distribution.type == "fixed") + distribution.describe()
    if origin := distribution.origin:
        group = f' ("{origin.group}")' if origin.group else ""
        if origin.file:
            text += f", fitted to {counted(origin.failures, 'failure')} in {origin.file}{group}"
        if origin.chosen_by_marram:
            text += ", with a prior" if origin.prior else ", the best-supported family"
    return text
