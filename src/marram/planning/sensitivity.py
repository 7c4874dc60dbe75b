"""How much the base plan's figures move when one input at a time is a quarter less or more."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from marram.model.differences import Reach
from marram.model.fleet import entry_at, within_ship
from marram.planning.inputs import Input, inputs_of
from marram.planning.samples import Measure, Sample, gap, laying_out, sample, setting_up
from marram.simulation.layout import lay_out
from marram.simulation.results import RunResult, Sensitivity, Swing
from marram.simulation.run import Progress
from marram.simulation.workers import Workers

STEP = 0.25
LEADING = 15  # inputs that get the run's own number of histories
MOST_INPUTS = 500

_SCREENING = 100e6  # events, for a first look at all the inputs
_FEWEST, _MOST = 100, 200_000  # histories


def with_sensitivity(result: RunResult, workers: Workers, progress: Progress | None) -> RunResult:
    """Return `result` with its `sensitivity`. Every variant meets the same random numbers."""
    study, warnings = replace(result._study, alternatives={}), result.warnings
    layout = lay_out(study)
    per_history = result.events / result.histories + setting_up(layout)
    inputs = inputs_of(study)
    most = 10 * _SCREENING / (2 * (laying_out(layout) + _FEWEST * per_history))
    if len(inputs) > (most := min(max(int(most), 2 * LEADING), MOST_INPUTS)):
        warnings += (
            f"Sensitivity covers {most} of the study's {len(inputs):,} inputs: those of the whole "
            "study, then those of the components with the most downtime and cost.",
        )
        inputs = sorted(inputs, key=lambda each: -_weight(each, result))[:most]
    full = min(max(result.histories, 2), _MOST)
    brief = min(max(int(_SCREENING / per_history / (2 * len(inputs) + 1)), _FEWEST), full)
    screened = brief < full and len(inputs) > LEADING
    again = min(len(inputs), LEADING)
    total = (2 * again + 1) * full + (2 * len(inputs) + 1) * brief * screened
    done = 0

    def advance(histories: int) -> None:
        nonlocal done
        done += histories
        if progress:
            progress(min(done, total), total)

    priced = result.cost.total.value > 0

    def size(swing: Swing) -> float:
        ends = [end.total if priced else end.availability for end in (swing.lower, swing.higher)]
        return max(0, *(end.value for end in ends)) - min(0, *(end.value for end in ends))

    def measured(some: Sequence[Input], first: int, count: int) -> dict[Input, Swing]:
        return _swings(result, some, first, count, workers, advance)

    if screened:
        # Picked on other histories than they are measured on, so the leaders aren't flattered.
        swings = measured(inputs, full, brief)
        swings |= measured(sorted(inputs, key=lambda i: -size(swings[i]))[:LEADING], 0, full)
    else:
        swings = measured(inputs, 0, full)
    ranked = tuple(sorted(swings.values(), key=lambda swing: -size(swing)))
    return replace(result, sensitivity=Sensitivity(STEP, ranked), warnings=warnings)


def _weight(input: Input, result: RunResult) -> float:
    entries = list(dict.fromkeys(map(entry_at, input.places)))
    if entries[0][0] != "components":
        return {"costs": 4.0, "risk": 4.0, "tasks": 0.05}.get(entries[0][0], 0.01)
    own = [result.components[id] for _, id in entries]
    return sum(c.dtci.value + c.cost.value / (result.cost.total.value or 1) for c in own)


def _swings(
    result: RunResult,
    inputs: Sequence[Input],
    first: int,
    count: int,
    workers: Workers,
    advance: Callable[[int], None],
) -> dict[Input, Swing]:
    study, measure = result._study, Measure(forced=result._forced)
    reach = Reach(study)
    variants = [(None, 1.0), *((each, 1 + sign * STEP) for each in inputs for sign in (-1, 1))]
    orders = (
        (measure.lay_out(each.scaled(study, factor) if each else study), first, count)
        for each, factor in variants
    )
    base: Sample | None = None
    gaps = []
    samples = sample(orders, result.seed, workers, doubting=True)
    for (each, _), found in zip(variants, samples, strict=True):
        base = base or found
        among = reach.of(each.places if each else ())
        gaps.append(replace(gap(found, base, among), long_run=None))
        advance(count)
    return {
        each: Swing(each.name, _path(each), gaps[2 * n + 1], gaps[2 * n + 2], count)
        for n, each in enumerate(inputs)
    }


def _path(input: Input) -> tuple[str, ...]:
    """Return the keys as a study has them: a task's job is written on the task itself."""
    keys = within_ship(input.places[0])
    return (*keys[:2], keys[-1]) if keys[0] == "tasks" else keys
