"""Time a register of 10,000 mixed tasks, and one of ten times the rows.

Every task gets its best interval, near-best range, practical interval and sensitivity. A sample of
the answers is checked against the formulas by quadrature over scipy.stats. Each size runs in a
fresh process, so the first step includes loading the libraries. Times are CPU seconds.
"""

import csv
import math
import random
import subprocess
import sys
import tempfile
import time
from itertools import pairwise
from pathlib import Path

SIZES = (10_000, 100_000)
CHECKED = 100
GOALS = ("cost", "downtime", "on_demand", "availability", "replacement")


def invented_row(rng, number):
    def between(low, high):
        return float(f"{low * (high / low) ** rng.random():.5g}")

    goal, scale = rng.choice(GOALS), between(200, 30_000)
    row = {"id": f"T{number}", "goal": goal, "current": between(scale / 10, scale)}
    if rng.random() < 0.2:
        row["at_most"] = between(scale / 5, 2 * scale)
    if goal in ("on_demand", "availability"):
        row |= {"failure_rate": between(0.01 / scale, 1 / scale), "target": between(0.85, 0.999)}
        if goal == "availability":
            row |= {"inspection_takes": between(0.5, 8), "repair_takes": between(4, 100)}
        return row
    family = rng.choice(("weibull", "weibull", "exponential", "lognormal", "gamma"))
    parameters = {
        "exponential": {"mean": scale},
        "lognormal": {"mu": round(math.log(scale), 4), "sigma": between(0.2, 1.2)},
    }.get(family) or {"shape": between(0.8, 6), "scale": scale}
    key = "life" if goal == "replacement" else "delay_time"
    row |= {f"{key}.{name}": value for name, value in {"type": family, **parameters}.items()}
    if goal == "replacement":
        return row | {"planned_cost": between(100, 5000), "failure_cost": between(2000, 1e5)}
    row["defect_rate"] = between(0.02 / scale, 1 / scale)
    if rng.random() < 0.4:
        row |= {"finds": between(0.6, 0.98), "missed": rng.choice(("next", "next", "lost"))}
    if goal == "cost":
        return row | {"inspection_cost": between(20, 1000), "failure_cost": between(2000, 2e5)}
    return row | {"inspection_takes": between(0.1, 4), "breakdown_takes": between(10, 150)}


def formula(row, hours):
    """Return the goal's value as the sources print it."""
    from scipy import integrate, stats

    if "target" in row:
        failed = -math.expm1(-row["failure_rate"] * hours)
        stops = row.get("inspection_takes", 0) + row.get("repair_takes", 0) * failed
        return failed / (row["failure_rate"] * (hours + stops))
    given = {key.partition(".")[2]: value for key, value in row.items()}
    cdf = {
        "exponential": lambda: stats.expon(0, given["mean"]),
        "weibull": lambda: stats.weibull_min(given["shape"], 0, given["scale"]),
        "gamma": lambda: stats.gamma(given["shape"], 0, given["scale"]),
        "lognormal": lambda: stats.lognorm(given["sigma"], 0, math.exp(given["mu"])),
    }[given["type"]]().cdf

    def area(n):
        return integrate.tanhsinh(cdf, n * hours, (n + 1) * hours, rtol=1e-11).integral

    if row["goal"] == "replacement":
        spent = row["planned_cost"] + (row["failure_cost"] - row["planned_cost"]) * cdf(hours)
        return spent / (hours - area(0))
    finds = row.get("finds", 1)
    if row.get("missed") == "next":
        import numpy as np

        n = np.arange(40)
        failed = sum(finds * (1 - finds) ** n * area(n))
    else:
        failed = finds * area(0) + (1 - finds) * hours
    failed *= row["defect_rate"]
    if row["goal"] == "cost":
        return (row["inspection_cost"] + row["failure_cost"] * failed) / hours
    stop = row["inspection_takes"]
    return (stop + row["breakdown_takes"] * failed) / (hours + stop)


def check(rows, result):
    assert len(result.items) == len(rows), result.errors[:3]
    for row in rows[:CHECKED]:
        item = result.items[row["id"]]
        if item.outcome != "interval":
            continue
        assert math.isclose(item.value, formula(row, item.interval), rel_tol=1e-7), row
        for hours in (0.99 * item.interval, 1.01 * item.interval):
            if hours > row.get("at_most", math.inf):
                continue
            if "target" not in row:
                assert formula(row, hours) >= item.value * (1 - 1e-9), row
            elif hours > item.interval:
                assert formula(row, hours) < row["target"], row


def peak_megabytes():
    try:
        import resource
    except ImportError:  # Windows
        return math.nan
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
        1e6 if sys.platform == "darwin" else 1e3
    )


def measure(size, folder):
    rng = random.Random(1)
    rows = [invented_row(rng, number) for number in range(size)]
    with (folder / "register.csv").open("w", newline="") as file:
        writer = csv.DictWriter(file, list(dict.fromkeys(key for row in rows for key in row)))
        writer.writeheader()
        writer.writerows(rows)

    clock = [time.process_time()]
    import marram

    result = marram.best_intervals(folder / "register.csv")
    clock.append(time.process_time())
    marram.write_workbook(result, folder / "results.xlsx")
    clock.append(time.process_time())
    marram.write_report(result, folder / "results.html")
    clock.append(time.process_time())
    optimised = sum(1 + 2 * len(item.sensitivity) for item in result.items.values())
    times = " | ".join(f"{end - start:.1f}" for start, end in pairwise(clock))
    line = f"| {size:,} | {optimised:,} | {times} | {peak_megabytes():,.0f} |"
    check(rows, result)
    print(line)


if __name__ == "__main__":
    if len(sys.argv) > 1:
        with tempfile.TemporaryDirectory() as scratch:
            measure(int(sys.argv[1]), Path(scratch))
    else:
        print("| tasks | optima found | read and solve, s | workbook, s | report, s | peak MB |")
        print("|---:|---:|---:|---:|---:|---:|", flush=True)
        for size in SIZES:
            subprocess.run([sys.executable, __file__, str(size)], check=True)
