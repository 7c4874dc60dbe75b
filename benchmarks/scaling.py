"""How the simulator's cost grows, and how long the examples and a first run take.

Commands are timed whole, as a user would: starting, loading, simulating and writing the report.
Peak memory is read from the operating system, so this needs Linux.
"""

import os
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import yaml

import marram
from marram import examples
from marram.files.editing import read_data, rewrite

SIZES = (10, 200, 2_000, 20_000)
EVENTS = 20_000_000  # about, for each size


def plant(size, crew=False):
    """Return a study of invented items in redundant pairs, which differ only in number."""
    draw = random.Random(size)
    components = {
        f"c{number}": {
            "life": {"type": "weibull", "shape": 2, "scale": draw.randint(5_000, 20_000)},
            "repair": {"takes": {"type": "lognormal", "mean": 12, "sd": 6}},
        }
        for number in range(size)
    }
    pairs = [{"parallel": [f"c{number}", f"c{number + 1}"]} for number in range(0, size, 2)]
    study = {"marram": 1, "horizon": "20 years", "components": components}
    if crew:
        study["crews"] = {"engineers": {"size": size // 500 + 1}}
        for component in components.values():
            component["repair"]["crew"] = "engineers"
    return {**study, "system": {"series": pairs}}


def write(path, study):
    path.write_text(yaml.safe_dump(study, sort_keys=False), encoding="utf-8")
    return path


def command(*words, **environment):
    """Return a command's seconds on the clock and its peak megabytes."""
    start = time.perf_counter()
    process = subprocess.Popen(
        [sys.executable, "-m", "marram", *map(str, words)],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        env=os.environ | environment,
    )
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"marram {' '.join(map(str, words))} failed.")
    return time.perf_counter() - start, usage.ru_maxrss / 1024


def nanoseconds_an_event(path):
    """Return the extra time of further histories, so that setting up isn't counted."""
    study = marram.load(path)
    few = max(EVENTS // marram.simulate(study, histories=1).events // 4, 1)
    runs = []
    for histories in (few, 5 * few):
        start = time.process_time()
        events = marram.simulate(study, histories=histories, threads=1).events
        runs.append((time.process_time() - start, events))
    return (runs[1][0] - runs[0][0]) / (runs[1][1] - runs[0][1]) * 1e9


def by_size(folder):
    print("| components | ns an event | with a crew | 100 histories and the report, s | peak MB |")
    print("|---:|---:|---:|---:|---:|")
    files = {size: write(folder / f"{size}.yaml", plant(size)) for size in SIZES}
    report = ("--histories", 100, "--report", folder / "report.html")
    # First, since a command's peak memory is never reported as less than that of this process.
    commands = {size: command("run", file, *report) for size, file in files.items()}
    for size, (seconds, megabytes) in commands.items():
        alone = nanoseconds_an_event(files[size])
        crewed = nanoseconds_an_event(write(folder / "crew.yaml", plant(size, crew=True)))
        print(f"| {size:,} | {alone:.0f} | {crewed:.0f} | {seconds:.1f} | {megabytes:.0f} |")


def by_job(folder):
    def example(name, file, **changes):
        examples.copy(name, folder / name)
        text = (folder / name / "study.yaml").read_text("utf-8")
        data = {key: value for key, value in read_data(text).items() if key != "alternatives"}
        text = rewrite(text, data | changes)
        (folder / name / file).write_text(text, encoding="utf-8")
        return folder / name / file

    report = ("--report", folder / "report.html")
    small, tube = write(folder / "small.yaml", plant(4)), example("stern-tube", "base.yaml")
    longer = example("stern-tube", "longer.yaml", horizon="200 years")
    cooling, room = example("cooling-system", "base.yaml"), example("engine-room", "base.yaml")
    cache = {"NUMBA_CACHE_DIR": str(folder / "cache")}
    jobs = [
        ("first run of a small study, with compiling", (small,), cache),
        ("a small study, 10,000 histories", (small,), cache),
        ("`stern-tube`, 100,000 histories, with the report", (tube, *report), {}),
        ("ten times the histories", (tube, "--histories", 10**6, *report), {}),
        ("ten times the horizon", (longer, *report), {}),
        ("`cooling-system`, base plan, 10⁷ histories", (cooling, "--histories", 10**7), {}),
        ("`engine-room`, base plan, 10,000 histories", (room, "--histories", 10**4), {}),
    ]
    command("run", small, *report)  # fills the usual caches
    print("| `marram run`, on all cores | seconds | peak MB |\n|---|---:|---:|")
    for name, words, environment in jobs:
        seconds, megabytes = command("run", *words, **environment)
        if seconds < 5:  # so short that a busy moment would decide it
            seconds = min(seconds, *(command("run", *words, **environment)[0] for _ in range(4)))
        print(f"| {name} | {seconds:.1f} | {megabytes:.0f} |", flush=True)


if __name__ == "__main__":
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # an ordinary install has its bytecode
    with tempfile.TemporaryDirectory() as scratch:
        by_job(Path(scratch))
        print()
        by_size(Path(scratch))
