"""The optimiser against other searches at equal effort, and its time on the examples.

Each search gets the same choices, the same simulator and the same work, counted in events. Its
plan is then run on histories that none of them met. `--quick` leaves out the engine room, and
`--seeds N` repeats each search N times.
"""

import argparse
import json
import statistics
import time
from contextlib import suppress
from pathlib import Path
from random import Random

import numpy as np
from scipy import optimize as scipy_optimize

import marram
from marram import examples
from marram.files.study import read_study
from marram.planning.optimize import Optimizer
from marram.planning.samples import COST
from marram.simulation.workers import Threads

EXAMPLES = Path(examples.__file__).parent
EFFORT = 0.3  # of the comparison, to keep it to a few minutes
JUDGING = 2**50  # the first history on which plans are judged


def thirty_items():
    """Invented items with lives and costs of all sizes, each overhauled at its scale."""
    random = Random(0)
    components, tasks = {}, {}
    for n in range(30):
        scale, planned = round(random.uniform(1000, 6000), -2), random.randrange(50, 500)
        life = {"type": "weibull", "shape": random.uniform(1.5, 4), "scale": scale}
        components[n] = {"life": life, "repair": {"cost": planned * random.uniform(3, 20)}}
        tasks[n] = {"do": "overhaul", "components": [n], "clock": "age", "every": scale}
        tasks[n]["cost"] = planned
    data = {"marram": 1, "horizon": "3 years", "components": components, "tasks": tasks}
    return read_study(json.dumps(data))


def own(optimizer, work):
    optimizer.search.run(optimizer.starts, work)
    return optimizer.search.best


def own_without_formulas(optimizer, work):
    optimizer.search.run([optimizer.starts[0]] * 2, work)
    return optimizer.search.best


class Spent(Exception):
    """The work allowed has been done."""


def scorer(optimizer, work, plans):
    """Return a function that gives a plan's cost on common random numbers, and its record."""
    trials, costs = optimizer.trials, {}
    count = trials.affordable(work, plans, 4)

    def cost(plan):
        if trials.spent >= work:
            raise Spent
        if plan not in costs:
            found = trials.run([plan], count)
            costs[plan] = found[plan].means[COST] if found else np.inf
        return costs[plan]

    cost(optimizer.starts[0])
    return cost, costs


def random_search(optimizer, work):
    cost, costs = scorer(optimizer, work, 200)
    random = Random(optimizer.seed)
    try:
        while True:
            cost(tuple(random.randrange(len(d.choices)) for d in optimizer.space.decisions))
    except Spent:
        return min(costs, key=costs.get)


def differential_evolution(optimizer, work):
    cost, costs = scorer(optimizer, work, 400)
    bounds = [(0, len(decision.choices) - 1) for decision in optimizer.space.decisions]
    with suppress(Spent):
        scipy_optimize.differential_evolution(
            lambda places: cost(tuple(map(int, places))),
            bounds,
            popsize=1,
            tol=0,
            polish=False,
            x0=optimizer.starts[0],
            integrality=[True] * len(bounds),
            rng=optimizer.seed,
        )
    return min(costs, key=costs.get)


SEARCHES = {
    "Marram": own,
    "Marram without its formulas and alternatives": own_without_formulas,
    "Differential evolution (SciPy)": differential_evolution,
    "Random search": random_search,
}


def compare(study, seeds):
    """Return the current plan's cost, and the mean cost of each search's plans."""
    costs = {name: [] for name in SEARCHES}
    for seed in range(1, seeds + 1):
        plans = {}
        for name, search in SEARCHES.items():
            optimizer = Optimizer(study, seed, Threads(), EFFORT, None)
            plans[name] = search(optimizer, optimizer.work["search"])
        trials, current = optimizer.trials, optimizer.space.current
        trials.renew(JUDGING)
        count = trials.affordable(optimizer.work["search"] / 2, len(plans) + 1, 100)
        judged = trials.run([current, *plans.values()], count)
        for name, plan in plans.items():
            costs[name].append(judged[plan].means[COST])
    return judged[current].means[COST], {name: statistics.mean(c) for name, c in costs.items()}


def time_example(name):
    study = marram.load(EXAMPLES / name / "study.yaml")
    wall, cpu = time.perf_counter(), time.process_time()
    result = marram.optimize(study)
    wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
    # The study's own alternatives are the plans that a person would have tried.
    run = marram.simulate(study)
    by_hand = min(
        (plan.long_run.total for plan in run.alternatives.values()), key=lambda c: c.value
    )
    found = result.best.long_run.total
    assert found.ci_low < by_hand.ci_high, f"{name}: an alternative is cheaper than the plan found"
    figures = (result.current.long_run.total.value, by_hand.value, found.value)
    cells = [name, len(result.decisions), result.plans_tried, f"{wall:.0f}", f"{cpu:.0f}"]
    print("|", " | ".join(map(str, [*cells, *(f"{cost:,.0f}" for cost in figures)])), "|")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true")
    parser.add_argument("--seeds", type=int, default=1)
    options = parser.parse_args()
    print(f"| study | search, at effort {EFFORT} | cost of its plan | over Marram's |")
    print("|---|---|--:|--:|")
    cooling = marram.load(EXAMPLES / "cooling-system" / "study.yaml")
    for title, study in (("cooling-system", cooling), ("30 age replacements", thirty_items())):
        current, costs = compare(study, options.seeds)
        for name, cost in {**costs, "None: the current plan": current}.items():
            print(f"| {title} | {name} | {cost:,.0f} | {cost / costs['Marram'] - 1:+.1%} |")
        assert costs["Marram"] < costs["Random search"], "random search did as well"
    print("\n| example | decisions | plans tried | seconds | CPU seconds ", end="")
    print("| current cost | best alternative | plan found |")
    print("|---|--:|--:|--:|--:|--:|--:|--:|")
    for name in ["cooling-system", *["engine-room"] * (not options.quick)]:
        time_example(name)


if __name__ == "__main__":
    main()
