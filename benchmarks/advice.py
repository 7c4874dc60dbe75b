"""Prices Marram's advice in invented worlds whose truth is known from formulas.

`--seeds N` sets the seeds of each rare-event study, `--worlds N` the random replacements, and
`--fleets N` the fleets that are reviewed. `--only-review` stops after those.
"""

import argparse
import json
import math
import time
from itertools import product
from pathlib import Path
from random import Random

import numpy as np
from _review import review
from scipy import special

import marram
from marram.files.study import read_study
from marram.units import YEAR, parse_duration

CASES = Path(__file__).parents[1] / "tests" / "cases" / "advice"
EFFORTS = (0.01, 0.03, 0.1, 0.3, 1)


def blackout_truth(test_every, repair_takes=24, test_cost=150):
    """Return the failures and cost of a blackout study, whose four machines are independent.

    The system fails when the last machine does, so its frequency is Birnbaum's sum.
    """
    rate, mend, hidden, hours = 1 / YEAR, 1 / repair_takes, 0.5 / YEAR, 5 * YEAR
    time = (np.arange(600_000) + 0.5) * hours / 600_000
    down = rate / (rate + mend) * -np.expm1(-(rate + mend) * time)
    dead = -np.expm1(-hidden * (time % test_every))
    hourly = 3 * down**2 * (1 - down) * rate * dead + down**3 * (1 - dead) * hidden
    testing = hours / test_every * (test_cost + 500 * -math.expm1(-hidden * test_every))
    failures = hours * hourly.mean()
    return failures, 1e9 * failures + 3 * 3000 * rate * hours * (1 - down.mean()) + testing


def holds(estimate, truth):
    return estimate.ci_low <= truth <= estimate.ci_high


def rare_events(seeds):
    (failures, total), (_, untested) = blackout_truth(730), blackout_truth(math.inf)
    study, runs, slowest = marram.load(CASES / "blackout.yaml"), [], 0.0
    marram.simulate(study, histories=1)  # compiles
    for seed in range(1, seeds + 1):
        start = time.perf_counter()
        runs.append(marram.simulate(study, seed=seed))
        slowest = max(slowest, time.perf_counter() - start)
    repairs = [marram.simulate(CASES / "rare-repair.yaml", seed=n + 1) for n in range(seeds)]
    gaps = [run.alternatives["No test"].difference.total for run in runs]
    print("| figure | truth | mean of the seeds | largest error | intervals that hold it |")
    print("|---|--:|--:|--:|--:|")
    for name, truth, found in (
        ("blackout: system failures", failures, [run.system.failures for run in runs]),
        ("blackout: total cost", total, [run.cost.total for run in runs]),
        ("blackout: extra cost with no test", untested - total, gaps),
        ("rare-repair: total cost", 75_000, [run.cost.total for run in repairs]),
    ):
        mean, worst = np.mean([e.value for e in found]), max(e.se / e.value for e in found)
        held = sum(holds(estimate, truth) for estimate in found)
        print(f"| {name} | {truth:,.5g} | {mean:,.5g} | {worst:.1%} | {held} of {seeds} |")
        assert held >= 0.9 * seeds and worst < 0.2, name
    verdicts = [verdict for run in runs for verdict in (run.cheapest, run.recommended)]
    wrong = sum(verdict.plan is not None for verdict in verdicts)
    clear = sum(verdict.plan is None and verdict.beyond_noise for verdict in verdicts)
    print(f"\nOf {len(verdicts)} verdicts, {wrong} name the wrong plan, and {clear} the right one")
    print(f"beyond noise. The slowest run of blackout took {slowest:.1f} s.")
    assert not any(v.plan is not None and v.beyond_noise for v in verdicts) and slowest < 30


def tests_dropped(seeds):
    print("\n| study | searches | test dropped | interval changed | most that a plan truly adds |")
    print("|---|--:|--:|--:|--:|")
    for name, figures in (("blackout", (24, 150)), ("blackout-rarer", (8, 12))):
        study, every = marram.load(CASES / f"{name}.yaml"), []
        for effort, seed in product(EFFORTS, range(1, seeds + 1)):
            plan = marram.optimize(study, effort=effort, seed=seed).plan
            every.append(plan["tasks"]["emergency_test"]["every"] if plan else "730 h")
        hours = [math.inf if each == "never" else parse_duration(each) for each in every]
        most = max(blackout_truth(each, *figures)[1] for each in set(hours))
        added, changed = most - blackout_truth(730, *figures)[1], len(hours) - hours.count(730)
        print(f"| {name} | {len(every)} | {every.count('never')} | {changed} | {added:,.0f} |")
        assert "never" not in every


def age_rate(shape, ratio, age):
    """The long-run cost of replacing at an age, for a scale and a planned cost of 1."""
    hazard = age**shape
    cycle = special.gamma(1 + 1 / shape) * special.gammainc(1 / shape, hazard)
    return (ratio + (1 - ratio) * np.exp(-hazard)) / cycle


def block_rate(shape, ratio, every):
    """The same on fixed dates. The renewal function is solved by the midpoint rule."""
    times = np.linspace(0, 12, 3001)
    chance, midway = -np.expm1(-(times**shape)), -np.expm1(-((times[1:] - times[1] / 2) ** shape))
    steps = np.zeros(len(midway))
    for n in range(len(steps)):
        earlier = steps[:n] @ (1 - midway[n:0:-1])
        steps[n] = (chance[n + 1] - earlier) / (1 - midway[0])
    never = ratio / special.gamma(1 + 1 / shape)
    rate = (1 + ratio * np.interp(every, times[1:], steps.cumsum())) / every
    return np.where(every < times[-1], rate, never + 1 / every)


def minimal_rate(shape, ratio, every):
    """The same where a repair leaves the machine as old as it was."""
    return 1 / every + ratio * every ** (shape - 1)


POLICIES = {
    "age replacement": (age_rate, "age", 1),
    "block replacement": (block_rate, "calendar", 1),
    "block replacement, minimal repair": (minimal_rate, "calendar", 0),
}


def world(random, policy):
    """Return a study, and what an interval in hours costs over the best."""
    rate, clock, restores = POLICIES[policy]
    shape, scale = random.uniform(1.8, 4), round(random.uniform(5000, 70_000), -2)
    ratio = math.exp(random.uniform(math.log(4), math.log(30)))
    ages = np.geomspace(0.02, 10, 2000)
    rates = rate(shape, ratio, ages)
    best = scale * ages[rates.argmin()]
    now = round(best * math.exp(random.uniform(-1.5, 1)), -1)
    life = {"type": "weibull", "shape": shape, "scale": scale}
    repair = {"cost": 1000 * ratio, "restores": restores}
    task = {"do": "overhaul", "components": ["unit"], "clock": clock, "every": now, "cost": 1000}
    data = {
        "marram": 1,
        "horizon": round(best * random.uniform(0.5, 3)),
        "components": {"unit": {"life": life, "repair": repair}},
        "tasks": {"overhaul": task},
    }

    def excess(plan):
        every = plan["tasks"]["overhaul"]["every"] if plan else now
        hours = 1e12 if every == "never" else parse_duration(every)
        return float(rate(shape, ratio, np.float64(hours / scale)) / rates.min() - 1)

    return data, excess


def horizons(worlds):
    print("\n| policy | worlds | over the best: median | worst ", end="")
    print("| judged within the horizon: median | worst |\n|---|--:|--:|--:|--:|--:|")
    for policy in POLICIES:
        random, found = Random(policy), {"sails_on": [], "ends": []}
        for _ in range(worlds):
            data, excess = world(random, policy)
            for after, costs in found.items():
                study = read_study(json.dumps({**data, "simulation": {"after_horizon": after}}))
                effort = 1 if after == "sails_on" else 0.1
                costs.append(excess(marram.optimize(study, effort=effort).plan))
        figures = (f(costs) for costs in found.values() for f in (np.median, max))
        cells = [f"{figure:.1%}" if figure < 1000 else "no bound" for figure in figures]
        print(f"| {policy} | {worlds} | {' | '.join(cells)} |", flush=True)
        assert max(found["sails_on"]) < 0.03, policy


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=100)
    parser.add_argument("--worlds", type=int, default=30)
    parser.add_argument("--fleets", type=int, default=40)
    parser.add_argument("--only-review", action="store_true")
    options = parser.parse_args()
    review(options.fleets)
    if options.only_review:
        return
    rare_events(options.seeds)
    tests_dropped(max(options.seeds // 10, 1))
    horizons(options.worlds)


if __name__ == "__main__":
    main()
