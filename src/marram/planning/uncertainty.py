"""How much of the answer is owed to the few records that its lives were fitted to."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from marram.distributions import Distribution
from marram.distributions.origin import FEW_FAILURES
from marram.errors import Fault, MarramError
from marram.lifedata.parametric.parameter_sampling import draw_distributions
from marram.model import Study
from marram.planning.doubt import measures_of_run
from marram.planning.inputs import changed
from marram.planning.samples import (
    COST,
    DOWN,
    DOWN_WITHIN,
    FRESH,
    MOST_REPEATS,
    TOTAL,
    Candidate,
    Measure,
    Sample,
    sample,
)
from marram.results import Estimate
from marram.schema.settings import ModelPath, fitted
from marram.simulation.diagnostics import Runaway
from marram.simulation.program import Real
from marram.simulation.results import RunResult
from marram.simulation.run import Progress
from marram.simulation.uncertainty_results import (
    PlanUncertainty,
    Spread,
    Uncertainty,
    fitted_inputs,
)
from marram.simulation.workers import Workers

DRAWS = 200
_SHARE = 20  # a draw gets this fraction of the run's histories
_FEWEST, _MOST = 50, 10_000
_FEWEST_LONG = 10
_MORE = (1, 4, 16)  # times as many, for the plans that are still close
_TOGETHER = 10  # draws, so that the workers always have enough to do

Fits = dict[Distribution, list[ModelPath]]


def with_uncertainty(result: RunResult, workers: Workers, progress: Progress | None) -> RunResult:
    """Return `result` with its `uncertainty`. In a draw, all plans share parameters and luck."""
    plans = [result._study, *result._study.alternatives.values()]
    fits = [_fits(plan) for plan in plans]
    rng = np.random.default_rng(result.seed)
    lives = dict.fromkeys(life for some in fits for life in some)
    drawn = {life: draw_distributions(life, DRAWS, rng) for life in lives}
    warnings = [*result.warnings, *_warnings(list(lives))]
    if not any(life.origin for life in lives):
        return replace(result, warnings=tuple(warnings))
    count = min(max(result.histories // _SHARE, _FEWEST), _MOST)
    costs = (plan.cost.total.value for plan in (result, *result.alternatives.values()))
    least = COST if any(costs) else DOWN
    figures, wins, close = [], [], 0

    measures = _measures(result, count)
    rows = count // max(measures[0].repeats, 1)

    def laid_out(draw: int) -> list[Candidate]:
        each = zip(plans, fits, measures, strict=True)
        return [measure.lay_out(_with(plan, own, drawn, draw)) for plan, own, measure in each]

    for start in range(0, DRAWS, _TOGETHER):
        if progress:
            progress(start, DRAWS)
        try:
            layouts = {draw: laid_out(draw) for draw in range(start, start + _TOGETHER)}
            for samples, winners, settled in _run(layouts, rows, least, result.seed, workers):
                figures.append([_figures(each, samples[0]) for each in samples])
                wins.append([(n in winners) / len(winners) for n in range(len(plans))])
                close += not settled
        except MarramError as error:
            if isinstance(error, Runaway) and measures[0].stretch > 1:
                nearer = replace(result, _followed=(result._followed or 0.0) / 3)
                found_nearer = with_uncertainty(nearer, workers, progress)
                return replace(found_nearer, _followed=result._followed)
            raise MarramError(map(_in_a_draw, error.faults)) from None
    found = [
        PlanUncertainty(*_spreads(np.array(figures)[:, n]), _chance(np.mean(wins, axis=0)[n]))
        for n in range(len(plans))
    ]
    uncertainty = Uncertainty(
        DRAWS,
        count,
        fitted_inputs(lives),
        found[0],
        dict(zip(result.alternatives, found[1:], strict=True)),
        close / DRAWS,
    )
    return replace(result, uncertainty=uncertainty, warnings=tuple(warnings))


def _measures(result: RunResult, count: int) -> list[Measure]:
    """Judge each plan as the run did. `count` histories within the horizon go in even groups."""
    measures, repeats = measures_of_run(result), 0
    if (stretch := measures[0].stretch) > 1:
        most = min(round(stretch), count // _FEWEST_LONG, MOST_REPEATS)
        repeats = next(size for size in range(most, 0, -1) if count % size == 0)
    return [replace(measure, repeats=repeats) for measure in measures]


def _in_a_draw(fault: Fault) -> Fault:
    if fault.place.file is None:
        return fault
    return replace(fault, cause=f"With parameters drawn for the uncertainty: {fault.cause}")


def _warnings(lives: Sequence[Distribution]) -> Iterator[str]:
    if not lives:
        yield (
            "Nothing in the study is fitted to records, so there is no uncertainty to draw. "
            'Write a life as "{fit: records.csv}", or use sensitivity.'
        )
    for origin in (life.origin for life in lives if life.origin):
        if origin.failures < FEW_FAILURES and not origin.posterior:
            yield (
                f"With under {FEW_FAILURES} failures, the uncertainty of the fit to {origin.name} "
                "is itself rough."
            )


def _fits(plan: Study) -> Fits:
    found: Fits = {}
    for setting in fitted(plan):
        found.setdefault(setting.value, []).append(setting.path)
    return found


def _with(
    plan: Study, fits: Fits, drawn: Mapping[Distribution, list[Distribution]], draw: int
) -> Study:
    places = tuple(keys for some in fits.values() for keys in some)
    return changed(plan, places, lambda life: drawn[life][draw]) if places else plan


def _run(
    layouts: Mapping[int, list[Candidate]], count: int, least: int, seed: int, workers: Workers
) -> Iterator[tuple[list[Sample], list[int], bool]]:
    """Yield each draw's first samples, its best plans, and whether they lead beyond noise."""
    running = {draw: list(range(len(plans))) for draw, plans in layouts.items()}
    samples: dict[tuple[int, int], Sample] = {}
    winners: dict[int, list[int]] = {}
    done = 0
    for times in _MORE:
        wanted = [(draw, n) for draw, plans in running.items() for n in plans]
        span = count * _MORE[-1]  # each draw has histories of its own, so that noise averages out
        orders = ((layouts[d][n], FRESH + d * span + done, count * times - done) for d, n in wanted)
        for key, more in zip(wanted, list(sample(orders, seed, workers)), strict=True):
            samples[key] = samples[key].joined(more) if done else more
        done = count * times
        for draw, plans in list(running.items()):
            leader = samples[draw, min(plans, key=lambda n: samples[draw, n].means[least])]
            gaps = {n: [each[least] for each in samples[draw, n].less(leader)] for n in plans}
            winners[draw] = [n for n in plans if gaps[n][0] == 0]
            running[draw] = [n for n in plans if gaps[n][0] <= 2 * gaps[n][1]]
            if running[draw] == winners[draw]:
                del running[draw]
    for draw, laid in layouts.items():
        first = [samples[draw, n].first(count) for n in range(len(laid))]
        yield first, winners[draw], draw not in running


def _figures(plan: Sample, base: Sample) -> list[list[float]]:
    """Return the means of cost, unavailability and extra cost, then their standard errors."""
    errors = plan.spreads / math.sqrt(len(plan))
    extra, error = (each[TOTAL] for each in plan.less(base))
    rows = [TOTAL, DOWN_WITHIN]
    return [[*plan.means[rows], extra], [*errors[rows], error]]


def _spreads(figures: Real) -> tuple[Spread, Spread, Spread]:
    means, errors = figures[:, 0], figures[:, 1]
    cost, up, extra = means[:, 0], 1 - means[:, 1], means[:, 2]
    return _spread(cost, errors[:, 0]), _spread(up, errors[:, 1]), _spread(extra, errors[:, 2])


def _spread(means: Real, errors: Real) -> Spread:
    """The variance between draws is that of the parameters plus that of the noise."""
    centre, seen, noise = float(means.mean()), float(means.var(ddof=1)), float(np.mean(errors**2))
    own = max(seen - noise, 0.0)
    narrowed = centre + (means - centre) * (math.sqrt(own / seen) if seen else 0.0)
    low, middle, high = np.percentile(narrowed, (5, 50, 95)).tolist()
    return Spread(centre, math.sqrt(own), low, middle, high, math.sqrt(noise))


def _chance(share: float, z: float = 1.959964) -> Estimate:
    """Return a share of the draws, with Wilson's interval."""
    p, n = float(share), DRAWS
    middle = (p + z * z / (2 * n)) / (1 + z * z / n)
    half = z * math.sqrt(p * (1 - p) / n + z * z / (4 * n * n)) / (1 + z * z / n)
    low, high = min(max(middle - half, 0.0), p), max(min(middle + half, 1.0), p)
    return Estimate(p, math.sqrt(p * (1 - p) / n), low, high)
