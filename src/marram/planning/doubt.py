"""Whether a change still saves, given how little the records say of the fitted lives.

Each history takes one of a few draws of those lives, in turn. A plan's mean is then its expected
cost, and the histories of one draw show what the change would save if that draw were the truth.
"""

import math
from collections.abc import Callable, Collection, Iterable
from dataclasses import replace
from statistics import NormalDist

import numpy as np

from marram.distributions.origin import LIKELY
from marram.model import Study
from marram.model.differences import Reach, differing
from marram.model.fitted_lives import beyond_records, doubted_lives
from marram.model.fleet import distinct_ships, entry_at
from marram.model.links import ModeId
from marram.planning.samples import COST, DOWN, FRESH, Measure, Sample, gap, sample
from marram.simulation.blocks import events_per_history
from marram.simulation.comparison import is_clear
from marram.simulation.diagnostics import Runaway
from marram.simulation.estimates import linear
from marram.simulation.layout import lay_out
from marram.simulation.layout.samplers import Drawn
from marram.simulation.program import Real
from marram.simulation.results import Cheapest, RunResult, long_run_of
from marram.simulation.run import Progress, outlook_of
from marram.simulation.uncertainty_results import Doubt, Saving
from marram.simulation.workers import Workers

DRAWS = 64
FEWEST = 2 * DRAWS  # histories, so that noise can be told from doubt
_MOST = 256 * DRAWS
_A_MOMENT = 2e7  # events
_NORMAL = NormalDist()
_SCORES = np.array([_NORMAL.inv_cdf((n + 0.5) / 200) for n in range(200)])


def drawn_lives(plans: Iterable[Study], seed: int) -> Drawn:
    ships = (ship for plan in plans for ship in distinct_ships(plan))
    lives = dict.fromkeys(life for ship in ships for life in doubted_lives(ship).values())
    if not lives:
        return {}
    from marram.lifedata.parametric.parameter_sampling import draw_distributions  # loads scipy

    rng = np.random.default_rng(seed)
    return {life: draw_distributions(life, DRAWS, rng) for life in lives}


class ByDraw:
    """A change's saving in each draw, with the simulation's noise allowed for."""

    def __init__(self, savings: Real):
        table = savings[: len(savings) // DRAWS * DRAWS].reshape(-1, DRAWS)
        means, noise = table.mean(axis=0), table.var(axis=0, ddof=1) / len(table)
        noise = noise if len(table) >= 8 else np.full(DRAWS, noise.mean())
        # Doubt that the noise could hide is taken to be there.
        seen = max(means.var() - noise.mean(), 0)
        own = seen + noise.mean() * math.sqrt(2 / DRAWS)
        kept = np.divide(own, own + noise, out=np.ones(DRAWS), where=own + noise > 0)
        savings = means.mean() + kept * (means - means.mean())
        errors = np.sqrt(kept * noise + (1 - kept) ** 2 * noise.mean() / DRAWS)
        self.savings = (savings[:, None] + errors[:, None] * _SCORES).ravel()
        self.chance = float(np.mean(self.savings > 0))
        self.is_noisy = bool(noise.mean() > seen)
        self.is_settled = bool(not 0.02 < self.chance < 0.98 or noise.mean() <= own / 30)


def settled(
    run: Callable[[int], list[Sample]], least: int, first: int, most: int
) -> tuple[list[Sample], list[ByDraw]]:
    """Return samples of some plans, and each one's saving on the first of them.

    `run` gives so many histories of each. They grow until more would change no chance by much.
    """
    count = max(first // DRAWS * DRAWS, FEWEST)
    while True:
        samples = run(count)
        found = [ByDraw(samples[0].values[least] - each.values[least]) for each in samples[1:]]
        if all(each.is_settled for each in found) or 4 * count > min(most, _MOST):
            return samples, found
        count *= 4


def most_histories(events_each: float) -> int:
    """Return how many it is worth running to settle a chance, whatever the effort."""
    return int(_A_MOMENT / events_each)


def saving_of(
    plans: tuple[Study, Study],
    samples: tuple[Sample, Sample],
    by_draw: ByDraw,
    least: int,
    among: set[ModeId],
) -> Saving:
    """Return what the second of two plans saves on the first. They differ `among` some modes."""
    later = long_run_of(gap(samples[1], samples[0], among))
    expected = linear(later.total, -1) if least == COST else later.availability
    low, high = np.quantile(by_draw.savings, (0.05, 0.95)).tolist()
    lives = {life for mode, life in doubted_lives(plans[0]).items() if mode in among}
    further = None
    if 0.55 < by_draw.chance < LIKELY and not by_draw.is_noisy:
        # If the records go on as they have, the saving's spread shrinks as their square root.
        times = (_NORMAL.inv_cdf(LIKELY) / _NORMAL.inv_cdf(by_draw.chance)) ** 2 - 1
        further = times * sum(life.doubt.exposure for life in lives if life.doubt) or None
    return Saving(
        expected, low, high, by_draw.chance, bool(beyond_records(*plans)), further, by_draw.is_noisy
    )


def needs_to_be_likely(
    doubted: Collection[ModeId], paths: Iterable[Collection[str]], reach: Reach
) -> bool:
    """Say whether a change to some entries alters the work on a doubted life.

    Others, such as a spare, are insurance: they seldom save, and are judged by their expected cost.
    """
    tasks = [path for path in map(entry_at, map(tuple, paths)) if path[0] == "tasks"]
    return bool(tasks) and not reach.of(tasks).isdisjoint(doubted)


def with_doubt(result: RunResult, workers: Workers, progress: Progress | None) -> RunResult:
    """Return a run with its `doubt`, and with a `recommended` plan that allows for that."""
    figures = [result, *result.alternatives.values()]
    base, *others = plans = [each._study for each in figures]
    doubted = {mode for plan in plans for mode in doubted_lives(plan)}
    if not (doubted and others):
        return result
    reach = Reach(*plans)
    changes = [list(differing(base, other)) for other in others]
    reached = [reach.of(entries) for entries in changes]
    if not any(doubted & among for among in reached):
        return result
    drawn, least = drawn_lives(plans, result.seed), COST if result.recommended else DOWN
    measures = [replace(each, drawn=drawn) for each in measures_of_run(result)]
    candidates = [each.lay_out(plan) for each, plan in zip(measures, plans, strict=True)]

    def run(count: int) -> list[Sample]:
        found: list[Sample] = []
        orders = ((each, FRESH, count) for each in candidates)
        for each in sample(orders, result.seed, workers, lambda _: report(len(found)), True):
            found.append(each)
        return found

    def report(done: int) -> None:
        if progress:
            progress(done, len(plans))

    events = sum(events_per_history(each.layouts[0]) for each in candidates)
    first = min(int(result.histories / measures[0].stretch), _MOST)
    try:
        samples, by_draw = settled(run, least, first, most_histories(events))
    except Runaway:
        return _unsettled(result)
    savings = [
        saving_of((base, other), (samples[0], own), each, least, among)
        for other, own, each, among in zip(others, samples[1:], by_draw, reached, strict=True)
    ]
    by_name, in_base = dict(zip(result.alternatives, savings, strict=True)), doubted_lives(base)
    unproven = tuple(
        name
        for (name, saving), entries in zip(by_name.items(), changes, strict=True)
        if needs_to_be_likely(in_base, entries, reach) and not saving.is_sound
    )
    names = [None, *result.alternatives]
    doubt = Doubt(DRAWS, len(samples[0]), by_name, unproven)
    if least == DOWN:
        return replace(result, doubt=doubt)
    ranked = sorted(range(len(plans)), key=lambda n: samples[n].means[COST])
    best = next(n for n in ranked if names[n] not in unproven)
    rivals = [n for n in ranked if n != best]
    leads = [
        long_run_of(
            gap(samples[n], samples[best], reach.of(differing(plans[n], plans[best])))
        ).total
        for n in rivals
    ]
    clear = all(is_clear(lead, len(leads), doubt.histories) for lead in leads)
    recommended = Cheapest(names[best], names[rivals[0]], leads[0], clear)
    return replace(result, doubt=doubt, recommended=recommended)


def _unsettled(result: RunResult) -> RunResult:
    warning = (
        "With some of the lives that the records leave possible, failures or jobs grow without "
        "end. So the plans are compared as if the fitted lives were exact, which they aren't."
    )
    chosen = result.recommended and replace(result.recommended, beyond_noise=False)
    return replace(result, recommended=chosen, warnings=(*result.warnings, warning))


def measures_of_run(result: RunResult) -> list[Measure]:
    """Return how to judge each plan of a run as the run did."""
    plans = [result, *result.alternatives.values()]
    outlook = outlook_of([lay_out(plan._study) for plan in plans]) if result._followed else None
    outlook = outlook and outlook.to(result._followed or 0.0)
    return [Measure(outlook, plan._forced, plan._forced) for plan in plans]
