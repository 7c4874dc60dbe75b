"""Simulates a study's plans on the same random numbers."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from marram.errors import Fault, MarramError
from marram.model import Study
from marram.model.differences import Reach, differ_only_at_the_start, differing
from marram.model.fitted_lives import fitted_lives
from marram.model.fleet import distinct_ships
from marram.model.identical import identical_components
from marram.simulation.comparison import Comparison
from marram.simulation.costs import cost_figures
from marram.simulation.diagnostics import Runaway
from marram.simulation.figures import availability, plan_figures
from marram.simulation.layout import Layout, lay_out
from marram.simulation.layout.samplers import Drawn
from marram.simulation.long_run import Outlook
from marram.simulation.rare_events import FEWEST_FORCED, allowance, doubts, events_to_force
from marram.simulation.results import AlternativeFigures, RunResult
from marram.simulation.runs import FEW, Runs
from marram.simulation.uncertainty_results import fitted_inputs
from marram.simulation.warnings import plan_warnings
from marram.simulation.workers import Workers

Progress = Callable[[float, float | None], None]

_BEFORE_STOPPING = 1000  # histories, so that a lucky start doesn't pass for precision
_USUAL_RUN = 10_000  # histories, for a run whose length isn't known at the start
_NO_TIME, _A_MOMENT = 2e6, 2e7  # events
_CUT_SHORT = (
    "After the horizon, some plan's failures or jobs grow without end, so the plans are judged "
    'over only {:.2g} horizons. If the ship\'s life ends there, give "after_horizon: ends".'
)


def run_study(
    study: Study,
    histories: int,
    seed: int,
    workers: Workers,
    precision: float | None = None,
    progress: Progress | None = None,
    drawn: Drawn | None = None,
) -> RunResult:
    """Simulate the plan and its alternatives. With `precision`, `histories` is the most to run.

    With `drawn`, the figures are averages over those draws of the fitted lives.
    """
    drawn = drawn or {}
    names = [None, *study.alternatives]
    expected = min(histories, _USUAL_RUN) if precision else histories
    if progress:
        progress(0, None if precision else histories)
    runs = Runs([_lay_out(study, name, expected, seed, workers).drawing(drawn) for name in names])
    outlook = outlook_of(runs.layouts)
    parts = 2 if outlook and outlook.stretch > 1 else 1  # of the work, each about as long

    def report(done: float, total: float | None) -> None:
        if progress:
            progress(done / parts, total)

    _run(runs, histories, seed, workers, precision, report)
    count, later, wanted = runs.count, runs, outlook
    if outlook:
        outlook, later = _run_on(
            runs, outlook, seed, workers, drawn, lambda share: report(count * (1 + share), count)
        )
    report(parts * count, count)
    plans = [plan_figures(runs, plan) for plan in range(len(names))]
    warnings = [*study.warnings, *plan_warnings(dict(zip(names, plans, strict=True)), runs.layouts)]
    if outlook and outlook != wanted:
        warnings.append(_CUT_SHORT.format(outlook.stretch))
    if count < FEW and any(layout.is_random for layout in runs.layouts):
        warnings.append(f"With under {FEW} histories the intervals can't be trusted. Run more.")
    if precision and (width := _width(runs)) > precision:
        warnings.append(
            f"After {count:,} histories, the most allowed, the precision is {width:.2g}, "
            f"not {precision:.2g}. Allow more histories."
        )
    compared = Comparison(runs, outlook, later) if study.alternatives else None
    alternatives = {}
    if compared:
        plans = [
            replace(p, long_run=compared.long_run(n, p.cost.total)) for n, p in enumerate(plans)
        ]
        alternatives = {
            name: AlternativeFigures(**vars(plans[n]), difference=compared.difference(n, 0))
            for n, name in enumerate(study.alternatives, 1)
        }
    return RunResult(
        **vars(plans[0]),
        name=study.name,
        horizon=runs.layouts[0].history.horizon,
        histories=count,
        seed=seed,
        events=runs.totals[0].events,
        checksum=study.source.checksum,
        alternatives=alternatives,
        cheapest=compared.cheapest(names) if compared else None,
        warnings=tuple(warnings),
        recommended=compared.recommended(names) if compared else None,
        fitted_lives=fitted_inputs(
            life
            for each in runs.layouts
            for ship in distinct_ships(each.study)
            for life in fitted_lives(ship).values()
        ),
        start=study.start.isoformat() if study.start else None,
        _followed=outlook.until if outlook else None,
    )


def _lay_out(study: Study, name: str | None, histories: int, seed: int, workers: Workers) -> Layout:
    plan = study if name is None else study.alternatives[name]
    try:
        copies = identical_components(plan) if plan.components else []
        layout = lay_out(plan, copies=copies)
        forced = events_to_force(layout, histories, seed, workers)
        return lay_out(plan, copies=copies, forced=forced) if forced else layout
    except MarramError as error:
        if name is None:
            raise
        place = study.source.place("alternatives", name)
        raise MarramError(
            Fault(f'In the alternative "{name}": {fault.cause}', fault.remedy, place)
            for fault in error.faults
        ) from None


def outlook_of(layouts: Sequence[Layout]) -> Outlook | None:
    """Return how far to follow some plans, to be fair to each. The first is the base plan."""
    base, *others = (layout.study for layout in layouts)
    if not others or any(other.horizon != base.horizon for other in others):
        return None
    among = Reach(base, *others).of(entry for other in others for entry in differing(base, other))
    return Outlook.of(layouts, among, all(differ_only_at_the_start(base, p) for p in others))


def _run(
    runs: Runs,
    histories: int,
    seed: int,
    workers: Workers,
    precision: float | None,
    report: Progress,
) -> None:
    def is_enough() -> bool:
        done, expected = runs.count, None if precision else histories
        if precision and done >= _BEFORE_STOPPING:
            if (width := _width(runs)) <= precision:
                return True
            expected = int(min(done * (width / precision) ** 2, histories))
        report(done, expected)
        return False

    runs.extend(histories, seed, workers, is_enough)


def _run_on(
    runs: Runs,
    outlook: Outlook,
    seed: int,
    workers: Workers,
    drawn: Drawn,
    report: Callable[[float], None],
) -> tuple[Outlook, Runs]:
    """Follow the plans past the horizon, for about as much work again."""
    if outlook.stretch == 1:
        return outlook, runs
    cheap = _NO_TIME / outlook.events / sum(len(layout.ships) for layout in runs.layouts)
    count = min(int(max(max(runs.count, cheap) / outlook.stretch, FEW)), runs.count)
    # A history has one forced chain however long it is, so fewer of them would be less precise.
    if any(layout.forced for layout in runs.layouts):
        count = min(max(int(_A_MOMENT / outlook.events / outlook.stretch), count), runs.count)

    def laid_out(plan: Study) -> Layout:
        layout = outlook.lay_out(plan)
        expected = min(max(count, FEWEST_FORCED), runs.count)
        forced = events_to_force(layout, expected, seed, workers, outlook.stretch)
        return outlook.lay_out(plan, forced) if forced else layout

    def is_enough() -> bool:
        report(later.count / count)
        return False

    try:
        later = Runs([laid_out(layout.study).drawing(drawn) for layout in runs.layouts])
        later.extend(count, seed, workers, is_enough)
    except Runaway:
        return _run_on(runs, outlook.to(outlook.until / 3), seed, workers, drawn, report)
    return outlook, later


def _width(runs: Runs) -> float:
    """Return the width of the headline's interval: total cost, relative, or else availability."""
    layout, estimator = runs.layouts[0], runs.estimator(0)
    cost = cost_figures(layout, estimator, allowance(doubts(layout, estimator)).cost).total
    if cost.value > 0:
        return (cost.ci_high - cost.ci_low) / cost.value
    up = availability(layout, estimator)
    return up.ci_high - up.ci_low
