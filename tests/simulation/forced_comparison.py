"""Set forced estimates against plain histories, on generated studies with every rule.

For a longer run than the tests make, from the tests folder:

    python -m simulation.forced_comparison FIRST_SEED LAST_SEED [HISTORIES]
"""

import math
import random
import sys

from marram.errors import MarramError
from marram.simulation.costly_events import FORCEABLE, costly_events
from marram.simulation.layout import lay_out
from marram.simulation.runs import Runs
from marram.simulation.workers import Threads

from .generator import Maker
from .support import study_of

FAMILIES = (
    lambda mean: {"type": "exponential", "mean": mean},
    lambda mean: {"type": "weibull", "shape": 1.6, "scale": mean},
    lambda mean: {"type": "gamma", "shape": 0.8, "scale": mean},
    lambda mean: {"type": "lognormal", "mean": mean, "sd": 2 * mean},
)


def seldom_failing(seed):
    """Return a study whose failures are rare enough to force, and common enough to check."""
    dice = random.Random(seed)
    document = Maker(dice, chancy=True, most_components=4).study()
    horizon = document["horizon"]
    for component in document["components"].values():
        for mode in component["modes"].values():
            for key in {"life", "defect"} & set(mode):
                mode[key] = dice.choice(FAMILIES)(horizon * dice.choice((2, 5, 20)))
            if "per_start" in mode:
                mode["per_start"] /= 20
    for shock in document.get("shocks", {}).values():
        shock["every"] = dice.choice(FAMILIES)(horizon * dice.choice((0.5, 5)))
        shock["chance"] = dice.choice((0.03, 0.3, 1))
    document["costs"] = document.get("costs", {}) | {"per_failure": 900}
    study = study_of(**document)
    keys = [event.key for event in costly_events(study) if event.kind in FORCEABLE]
    return study, [key for key in keys if key[0] == "system" or dice.random() < 0.3]


def figures(study, forced, histories, seed):
    layout = lay_out(study, forced=forced)
    runs = Runs([layout])
    runs.extend(histories, seed, Threads())
    vessel, mean = layout.vessel, runs.estimator(0).mean
    names = ("total_cost", "faded_cost", "failures", "failed", "downtime", "breakdowns")
    found = {name: mean(vessel, name) for name in names}
    return found | {f"function {n}": mean(f, "downtime") for n, f in enumerate(vessel.functions)}


def errors(seed, histories):
    """Return by how many standard errors each figure differs. Those too vague are left out."""
    try:
        study, forced = seldom_failing(seed)
        plain, weighted = (figures(study, f, histories, n) for n, f in enumerate(((), forced)))
    except MarramError:
        return {}
    found = {}
    for name, one in plain.items():
        error = math.hypot(one.se, weighted[name].se)
        if forced and 1e-9 * one.value < error < 0.1 * one.value:
            found[name] = (weighted[name].value - one.value) / error
    return found


if __name__ == "__main__":
    first, last, histories = [*map(int, sys.argv[1:]), 100_000][:3]
    every = []
    for seed in range(first, last + 1):
        found = errors(seed, histories)
        every += found.values()
        if any(abs(error) > 4 for error in found.values()):
            print(seed, {name: round(error, 1) for name, error in found.items()}, flush=True)
    spread = math.sqrt(sum(error**2 for error in every) / len(every))
    print(f"{len(every)} figures differ by {spread:.2f} standard errors (root mean square).")
