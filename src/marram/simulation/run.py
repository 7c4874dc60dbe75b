"""Simulates a study's plans on the same random numbers."""

import math
from collections.abc import Callable, Sequence
from contextlib import closing

import numpy as np

from marram.errors import Fault, MarramError
from marram.model import Study
from marram.simulation.blocks import block_size, spans
from marram.simulation.comparison import cheapest, difference
from marram.simulation.costs import cost_figures
from marram.simulation.diagnostics import check_block
from marram.simulation.estimates import Estimator
from marram.simulation.figures import availability, plan_figures
from marram.simulation.layout import Layout, lay_out
from marram.simulation.results import AlternativeFigures, PlanFigures, RunResult
from marram.simulation.totals import Paired, Totals
from marram.simulation.workers import Work, Workers

Progress = Callable[[float, float | None], None]

_FEW = 30  # histories, below which an interval can't be trusted
_BEFORE_STOPPING = 1000  # histories, so that a lucky start doesn't pass for precision


def run_study(
    study: Study,
    histories: int,
    seed: int,
    workers: Workers,
    precision: float | None = None,
    progress: Progress | None = None,
) -> RunResult:
    """Simulate the plan and its alternatives. With `precision`, `histories` is the most to run."""
    layouts = [lay_out(study), *(_alternative(study, name) for name in study.alternatives)]
    totals, paired = run_plans(layouts, histories, seed, workers, precision, progress)
    plans = [plan_figures(layout, total) for layout, total in zip(layouts, totals, strict=True)]
    warnings = [*study.warnings, *_unused_tasks(study, plans, layouts)]
    count = totals[0].count
    if count < _FEW and any(layout.is_random for layout in layouts):
        warnings.append(f"With under {_FEW} histories the intervals can't be trusted. Run more.")
    if precision and (width := _width(layouts[0], totals[0])) > precision:
        warnings.append(
            f"After {count:,} histories, the most allowed, the precision is {width:.2g}, "
            f"not {precision:.2g}. Allow more histories."
        )
    return RunResult(
        **vars(plans[0]),
        name=study.name,
        horizon=layouts[0].history.horizon,
        histories=count,
        seed=seed,
        events=totals[0].events,
        checksum=study.source.checksum,
        alternatives={
            name: AlternativeFigures(**vars(plans[n]), difference=difference(paired, plans, n, 0))
            for n, name in enumerate(study.alternatives, 1)
        },
        cheapest=cheapest(paired, plans, [None, *study.alternatives]),
        warnings=tuple(warnings),
    )


def _alternative(study: Study, name: str) -> Layout:
    try:
        return lay_out(study.alternatives[name])
    except MarramError as error:
        place = study.source.place("alternatives", name)
        raise MarramError(
            Fault(f'In the alternative "{name}": {fault.cause}', fault.remedy, place)
            for fault in error.faults
        ) from None


def run_plans(
    layouts: Sequence[Layout],
    histories: int,
    seed: int,
    workers: Workers,
    precision: float | None = None,
    progress: Progress | None = None,
) -> tuple[list[Totals], Paired]:
    """Run the same histories of each plan. The first plan decides the blocks and when to stop."""
    size = block_size(layouts[0])
    totals, paired = [Totals(layout.program.pairs) for layout in layouts], Paired()
    work = (
        Work(layout.program, seed, *span)
        for span in spans(0, histories, size)
        for layout in layouts
    )
    with closing(workers.run(work)) as blocks:
        while (done := totals[0].count) < histories:
            expected = histories
            if precision and done >= _BEFORE_STOPPING:
                width = _width(layouts[0], totals[0])
                if width <= precision:
                    break
                expected = int(min(done * (width / precision) ** 2, histories))
            if progress:
                progress(done, None if precision and done < _BEFORE_STOPPING else expected)
            rows = []
            for layout, total in zip(layouts, totals, strict=True):
                block = check_block(layout, next(blocks))
                total.add(block)
                rows.append(block.rows)
            if len(rows) > 1:
                paired.add(np.hstack(rows))
    if progress:
        progress(done, done)
    return totals, paired


def _width(layout: Layout, totals: Totals) -> float:
    """Return the width of the headline's interval: total cost, relative, or else availability."""
    estimator = Estimator(totals, layout.is_random)
    cost = cost_figures(layout, estimator).total
    if cost.value > 0:
        return (cost.ci_high - cost.ci_low) / cost.value
    up = availability(layout, estimator)
    return up.ci_high - up.ci_low


def _unused_tasks(study: Study, plans: Sequence[PlanFigures], layouts: list[Layout]) -> list[str]:
    warnings = []
    for name, plan, layout in zip([None, *study.alternatives], plans, layouts, strict=True):
        for id, task in plan._study.tasks.items():
            told = name is not None and task == study.tasks.get(id) and not _is_done(plans[0], id)
            if (task.every or task.at) and not _is_done(plan, id) and not told:
                where = "" if name is None else f' in "{name}"'
                warnings.append(f'Task "{id}" was never done{where}. {_why_not(layout, id)}')
    return warnings


def _why_not(layout: Layout, id: str) -> str:
    schedules = (job.schedule for job in layout.history.jobs if job.schedule)
    own = (each for each in schedules if each.task is layout.tasks[id])
    first = min(min(each.first - each.window, each.or_every) for each in own)
    if layout.history.horizon < first < math.inf:
        return "It first falls due after the horizon."
    return "Its clock may never run out, or it may always be skipped, replaced or kept waiting."


def _is_done(plan: PlanFigures, task: str) -> bool:
    return plan.tasks[task].done.value > 0
