"""Times `marram due`, and prices its verdicts on deferrals in invented worlds of known truth."""

import json
import tempfile
from collections import Counter
from pathlib import Path
from random import Random

import numpy as np
from scaling import command

import marram
from marram import examples
from marram.files.study import read_study

WORLDS = 100
SCALE, OVERHAUL, LEFT = 10_000, 1000, 200  # the life's scale, the job's cost, the hours until due


def true_extra_cost(shape, every, repair, by):
    """Return what one deferral of an age replacement costs in the long run (Dekker 1995).

    Each hour of it risks a failure, and saves an hour at the policy's average cost.
    """

    def survives(age):
        return np.exp(-((age / SCALE) ** shape))

    def hours_lived(start, end):
        ages = np.linspace(start, end, 2001)
        return np.trapezoid(survives(ages), ages)

    rate = (repair - (repair - OVERHAUL) * survives(every)) / hours_lived(0, every)
    risk = (repair - OVERHAUL) * (survives(every) - survives(every + by))
    return (risk - rate * hours_lived(every, every + by)) / survives(every - LEFT)


def verdict(seed, lives, folder):
    """Return Marram's verdict and the truth. With no `lives` on record, it is told the true one."""
    dice = Random(seed)
    shape, every = dice.choice((1, 1.5, 2, 3, 4)), 500 * dice.randint(6, 16)
    repair, by = OVERHAUL * dice.choice((2, 5, 10, 20)), every * dice.choice((0.1, 0.25))
    life = {"type": "weibull", "shape": shape, "scale": SCALE}
    if lives:
        ages = [dice.weibullvariate(SCALE, shape) for _ in range(lives)]
        rows = [f"{min(a, every):.1f},{'failed' if a < every else 'suspended'}" for a in ages]
        (folder / "lives.csv").write_text("\n".join(["hours,status", *rows]))
        life = {"fit": "lives.csv"}
    task = {"do": "overhaul", "components": ["pump"], "every": every, "clock": "age"}
    study = {
        "marram": 1,
        "start": "2027-01-01",
        "components": {"pump": {"counter": 50_000, "life": life, "repair": {"cost": repair}}},
        "tasks": {"job": task | {"last_counter": 50_000 - every + LEFT, "cost": OVERHAUL}},
    }
    result = marram.due(read_study(json.dumps(study), folder=folder), defer={"job": by}, seed=seed)
    return result.deferrals[0].verdict, true_extra_cost(shape, every, repair, by)


def price_deferrals(folder):
    print(
        "| Marram is given | saves | of those, wrong | costs | of those, wrong | neither | gained |"
    )
    print("|---|--:|--:|--:|--:|--:|--:|")
    for lives in (0, 60, 10):
        found = [verdict(seed, lives, folder) for seed in range(WORLDS)]
        said = Counter(word for word, _ in found)
        wrong = Counter(word for word, extra in found if (extra > 0) == (word == "saves"))
        gained = sum(e for word, e in found if word == "saves") / sum(min(e, 0) for _, e in found)
        cells = said["saves"], wrong["saves"], said["costs"], wrong["costs"]
        neither = WORLDS - said["saves"] - said["costs"]
        given = f"{lives} lives on record" if lives else "the true life"
        print(f"| {given} | {' | '.join(map(str, cells))} | {neither} | {gained:.0%} |", flush=True)


def many_pumps(count):
    """Return an invented ship, with a monthly check and an overhaul on each machine."""
    dice, components, tasks = Random(count), {}, {}
    for id in (f"p{number}" for number in range(count)):
        life = {"type": "weibull", "shape": 2.5, "scale": dice.randint(15_000, 40_000)}
        repair = {"takes": 8, "crew": "engine"}
        components[id] = {"counter": 50_000, "life": life, "pf_interval": 500, "repair": repair}
        job = {"components": [id], "crew": "engine"}
        last = f"2026-12-{dice.randint(2, 31)}"
        tasks[f"check {id}"] = job | {"do": "inspect", "every": "1 month", "last_done": last}
        timing = {"every": 8000, "clock": "running", "last_counter": dice.randint(42_000, 50_000)}
        tasks[f"overhaul {id}"] = job | timing | {"do": "overhaul", "takes": 6}
    ids = list(components)
    pairs = [{"standby": {"of": ids[n : n + 2], "rotate_every": 730}} for n in range(0, count, 2)]
    return {
        "marram": 1,
        "start": "2027-01-01",
        "components": components,
        "system": {"series": pairs},
        "tasks": tasks,
        "crews": {"engine": {"size": count // 100}},
    }


def time_commands(folder):
    examples.copy("engine-room", folder)
    studies = {"`engine-room`": (folder / "study.yaml", "generator_overhaul:651.001#1=1000 h")}
    for count in (600, 6000):
        (path := folder / f"{count}.json").write_text(json.dumps(many_pumps(count)))
        studies[f"{count:,} machines"] = path, "overhaul p0=1000 h"
    files = "--report", folder / "d.html", "--excel", folder / "d.xlsx", "--ics", folder / "d.ics"
    print("| study | seconds | peak MB | with the three files, s | with a deferral, s |")
    print("|---|--:|--:|--:|--:|")
    command("due", folder / "study.yaml")  # which may have to compile
    for name, (path, deferral) in studies.items():
        seconds, peak = command("due", path)
        whole, deferred = (
            command("due", path, *more)[0] for more in (files, ("--defer", deferral))
        )
        print(
            f"| {name} | {seconds:.1f} | {peak:,.0f} | {whole:.1f} | {deferred:.1f} |", flush=True
        )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        time_commands(Path(name))
        print()
        price_deferrals(Path(name))
