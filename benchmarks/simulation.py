"""Time Marram's simulator beside RePyability's numba engine, and check that they agree.

Run it with the `benchmark` dependency group installed. Each side makes its usual call, on one core,
after a first call that takes up its imports and compiling. They take turns, and the best of
five rounds counts.
"""

import math
import os
import sys
import time
from contextlib import contextmanager
from pathlib import Path

for variable in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"):
    os.environ[variable] = "1"

import numpy as np  # noqa: E402
import surpyval  # noqa: E402
from repyability import RepairableRBD  # noqa: E402

import marram  # noqa: E402
from marram.model import ComponentRef  # noqa: E402

STUDIES = Path(__file__).parent / "studies"
HISTORIES = {
    "stern-tube": 10_000,
    "stern-tube-weibull": 10_000,
    "stern-tube-overhauls": 10_000,
    "plant-200": 1_000,
}
ROUNDS = 5


def peer_distribution(distribution):
    first, *rest = distribution.parameters
    if distribution.type == "exponential":
        return surpyval.Exponential.from_params([1 / first])
    if distribution.type == "weibull":
        return surpyval.Weibull.from_params([rest[0], first])
    if distribution.type == "lognormal":
        return surpyval.LogNormal.from_params([first, rest[0]])
    return surpyval.ExactEventTime.from_params(first)


def add_edges(node, before, edges):
    """Join a series or parallel structure to the blocks before it, and return its last blocks."""
    if isinstance(node, ComponentRef):
        edges += [(block, node.id) for block in before]
        return [node.id]
    if node.need == len(node.of):
        for child in node.of:
            before = add_edges(child, before, edges)
        return before
    return [block for child in node.of for block in add_edges(child, before, edges)]


def peer_diagram(study):
    edges, components = [], {}
    last = add_edges(study.system, ["in"], edges)
    edges += [(block, "out") for block in last]
    for id, component in study.components.items():
        (mode,) = component.modes.values()
        components[id] = {
            "reliability": peer_distribution(mode.life),
            "repairability": peer_distribution(mode.repair.takes),
        }
    for task in study.tasks.values():
        for id in task.components:
            duration = peer_distribution(task.job.takes)
            plan = {"interval": task.every, "policy": "block", "duration": duration}
            components[id]["preventive"] = plan
    return RepairableRBD(edges, components)


def with_peer(diagram, horizon, histories):
    result = diagram.availability(
        horizon,
        mc_samples=histories,
        seed=1,
        engine="numba",
        n_jobs=None,
        control_variate=False,
        conditional=False,
        curve_points=100,
    )
    shares = np.asarray(result.uptimes) / horizon
    return shares.mean(), shares.std(ddof=1) / math.sqrt(histories)


def with_marram(study, histories, threads=1):
    found = marram.simulate(study, histories=histories, threads=threads).system.availability
    return found.value, found.se


@contextmanager
def one_core():
    """Keep both sides on the same core, where the system allows: cores differ in speed."""
    if not hasattr(os, "sched_setaffinity"):
        yield
        return
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(cores)})
    yield
    os.sched_setaffinity(0, cores)


def timed(clock, call, *arguments):
    start = clock()
    answer = call(*arguments)
    return clock() - start, answer


def compare(name, histories):
    """Print one row, and return whether the two availabilities agree."""
    study = marram.load(STUDIES / f"{name}.yaml")
    diagram = peer_diagram(study)
    with_marram(study, 10), with_peer(diagram, study.horizon, 10)
    ours, theirs, one, two = [], [], [], []
    for _ in range(ROUNDS):
        with one_core():
            ours.append(timed(time.process_time, with_marram, study, histories))
            theirs.append(timed(time.process_time, with_peer, diagram, study.horizon, histories))
        one.append(timed(time.perf_counter, with_marram, study, 4 * histories, 1)[0])
        two.append(timed(time.perf_counter, with_marram, study, 4 * histories, 2)[0])
    (our_time, (our_value, our_se)), (their_time, (their_value, their_se)) = min(ours), min(theirs)
    gap = (our_value - their_value) / math.hypot(our_se, their_se)
    print(
        f"| {name} | {histories / our_time:,.0f} | {histories / their_time:,.0f} "
        f"| {their_time / our_time:.1f} | {min(one) / min(two):.2f} "
        f"| {our_value:.5f} | {their_value:.5f} | {gap:+.1f} |",
        flush=True,
    )
    return abs(gap) < 4


def main():
    print(
        "| study | Marram, histories per CPU second | RePyability | ratio | gain from two threads "
        "| Marram's availability | RePyability's | gap in standard errors |"
    )
    print("|---|---:|---:|---:|---:|---:|---:|---:|")
    agreed = [compare(name, histories) for name, histories in HISTORIES.items()]
    if not all(agreed):
        sys.exit("The availabilities differ by more than four standard errors.")


if __name__ == "__main__":
    main()
