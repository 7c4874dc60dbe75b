"""The part of `benchmark advice` that prices `marram review`."""

import sys
import tempfile
from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np

import marram

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from review import known_fleet, layouts, worlds

_BASE = worlds.World()
WORLDS = {
    "Weibull lives, four vessels, 40 kinds": _BASE,
    "one vessel": replace(_BASE, vessels=1),
    "eight kinds": replace(_BASE, kinds=8),
    "two years of history": replace(_BASE, years=2),
    "lognormal lives": replace(_BASE, family="lognormal"),
    "gamma lives": replace(_BASE, family="gamma"),
    "nothing wears out": replace(_BASE, random=1),
    "the schedule ignores breakdowns": replace(_BASE, policy="block"),
    "and repairs leave the part as old": replace(_BASE, policy="minimal"),
    "half have a second job, on a seal": replace(_BASE, seals=0.5),
    "one row in five has a cost": replace(_BASE, priced=0.2),
    "inspections with findings": replace(_BASE, inspected=1),
    "every interval is already the best": replace(_BASE, off_best=(0.9, 1.1), random=0),
    "the same, on one vessel": replace(_BASE, off_best=(0.9, 1.1), random=0, vessels=1),
}


def write_known_fleet(seed, world, folder):
    jobs, history, truth = known_fleet.invent(seed, world)
    known_fleet.write(folder / "jobs.csv", jobs)
    known_fleet.write(folder / "history.csv", history)
    return [folder / "jobs.csv", folder / "history.csv"], truth


def known_fleets(seeds, folder):
    print("\n| vessels | seeds | saved, of what true lives allow | its range ", end="")
    print("| lost on bad changes | claimed ÷ true | its range | other jobs changed |")
    print("|--:|--:|--:|--:|--:|--:|--:|--:|")
    for vessels, least, most in ((6, 0.5, 0.015), (1, 0.35, 0.025)):
        scores = []
        for seed in range(1, seeds + 1):
            files, truth = write_known_fleet(seed, known_fleet.World(vessels=vessels), folder)
            advice = marram.review(files).to_dict()["jobs"]
            scores.append(list(known_fleet.score(truth, advice).values()))
        saved, share, lost, _, claimed, others = np.array(scores).T
        ratio = claimed @ saved / saved.sum()
        spans = np.quantile([share, claimed], (0.1, 0.9), axis=1).T
        cells = [vessels, seeds, f"{share.mean():.0%}", "{:.0%} to {:.0%}".format(*spans[0])]
        cells += [f"{lost.mean():.1%}", f"{ratio:.2f}", "{:.2f} to {:.2f}".format(*spans[1])]
        print(f"| {' | '.join(map(str, cells))} | {others.sum():.0f} |", flush=True)
        assert share.mean() >= least and lost.mean() < most
        assert abs(ratio - 1) < 0.25 and not others.any()


def own_worlds(seeds, folder):
    print("\n| world | could be saved | is saved | is claimed | lost on bad changes |")
    print("|---|--:|--:|--:|--:|")
    for name, world in WORLDS.items():
        shares = Counter()
        for seed in range(1, seeds + 1):
            fleet = worlds.invent(seed, world)
            sums = worlds.price(fleet, marram.review(layouts.plain(fleet, folder)).jobs)
            shares.update({key: value / sums["spent"] / seeds for key, value in sums.items()})
        cells = (f"{shares[key]:.1%}" for key in ("possible", "saved", "claimed", "lost"))
        print(f"| {name} | {' | '.join(cells)} |", flush=True)
        assert not shares["others"]


def same_in_every_layout(folder):
    fleet = worlds.invent(1, replace(_BASE, seals=0.5))
    expected = layouts.advice(marram.review(layouts.plain(fleet, folder)))
    for name, write in layouts.LAYOUTS.items():
        result = marram.review(write(fleet, folder), accept=write is layouts.only_free_text)
        assert layouts.advice(result) == expected, name
    print(
        f"\nAll {len(layouts.LAYOUTS)} other layouts give the same advice on {len(expected)} jobs."
    )


def review(seeds):
    with tempfile.TemporaryDirectory() as folder:
        known_fleets(seeds, Path(folder))
        own_worlds(max(seeds // 4, 1), Path(folder))
        same_in_every_layout(Path(folder))
