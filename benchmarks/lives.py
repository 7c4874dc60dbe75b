"""Prices the advice from thin records, and checks the ranges, in worlds whose truth is known.

`--sets N` sets the record sets of each kind. The worlds are in tests/lifedata/worlds.py.
"""

import argparse
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

from lifedata import worlds

import marram


def advice(folder, sets, advise):
    print("\n| true life, and present interval | cost over the best: advice | no change ", end="")
    print("| shortened | lengthened | changes that cost more |\n|---|--:|--:|--:|--:|--:|")
    for name, make in worlds.KINDS.items():
        rng = np.random.default_rng(1)
        found = worlds.priced(folder, [make(rng) for _ in range(sets)], advise)
        print(f"| {name} | {' | '.join(f'{figure:.1%}' for figure in found)} |", flush=True)


def fleets(folder):
    print(
        "\n| kinds fitted | lives of each | saved, of what true lives allow | lost on bad ", end=""
    )
    print("changes | claimed ÷ true saving |\n|---|--:|--:|--:|--:|")
    for lives in (12, 70):
        for together in (False, True):
            found = [worlds.fleet_score(folder, seed, lives, together) for seed in range(3)]
            saved, lost, claimed = np.mean(found, axis=0)
            how = "together" if together else "apart"
            print(f"| {how} | {lives} | {saved:.0%} | {lost:.1%} | {claimed:.2f} |", flush=True)


def wear_out(sets):
    print('\n| exponential lives | "wears out" |\n|---|--:|')
    for count, stop in ((3, np.inf), (5, np.inf), (10, np.inf), (30, np.inf), (30, 0.15)):
        said = worlds.share_said_to_wear_out(np.random.default_rng(2), count, stop, 4 * sets)
        print(f"| {count}{', most of them suspended' * (stop < 1)} | {said:.1%} |", flush=True)


def ranges(sets):
    print("\n| 95% ranges that hold the truth | shape | B10 | median life |\n|---|--:|--:|--:|")
    for name, settings in worlds.RANGES.items():
        held = worlds.life_coverage(np.random.default_rng(3), sets, **settings)
        print(f"| {name} | {' | '.join(f'{share:.0%}' for share in held)} |", flush=True)
    print(
        "\n| wear | 95% ranges that hold the time left | at the limit before the low bound ", end=""
    )
    print("| before the next reading |\n|---|--:|--:|--:|")
    for name, settings in worlds.WEAR.items():
        held, early, missed = worlds.wear_coverage(np.random.default_rng(4), sets // 2, **settings)
        print(f"| {name} | {held:.0%} | {early:.1%} | {missed:.1%} |", flush=True)


def mixtures(sets):
    rng = np.random.default_rng(5)
    draws = (
        lambda n: rng.weibull(2, n),
        lambda n: rng.lognormal(0, 1, n),
        rng.standard_exponential,
    )
    samples = (1000 * draws[n % 3](rng.integers(15, 200)) for n in range(sets))
    offered = sum(marram.fit_life(ages).distribution == "weibull_mixture" for ages in samples)
    print(f"\nA mixture was offered for {offered} of {sets} samples from one population.")


def speed(folder):
    rng, path = np.random.default_rng(6), folder / "kinds.csv"
    worlds.write_kinds(path, [worlds.any_machine(rng, 25) for _ in range(1000)])
    command = [sys.executable, "-m", "marram", "fit", str(path), "--by", "kind", "--json"]
    times = []
    for _ in range(3):
        start = time.perf_counter()
        subprocess.run(command, check=True, capture_output=True)
        times.append(time.perf_counter() - start)
    print(f"1,000 kinds of 25 lives were fitted together in {min(times):.1f} s.")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sets", type=int, default=500)
    sets = parser.parse_args().sets
    with tempfile.TemporaryDirectory() as name:
        advice(Path(name), sets, worlds.by_formula)
        advice(Path(name), sets // 8, worlds.by_search)
        fleets(Path(name))
        wear_out(sets)
        ranges(sets)
        mixtures(sets)
        speed(Path(name))


if __name__ == "__main__":
    main()
