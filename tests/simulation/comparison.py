"""Set the compiled simulator against the plain one.

For a longer run than the tests make, from the tests folder:

    python -m simulation.comparison FIRST_SEED LAST_SEED [MOST_COMPONENTS [MOST_VESSELS]]
"""

import json
import random
import sys
from collections import Counter
from dataclasses import astuple
from itertools import pairwise
from math import isclose, pi

import marram
from marram.errors import MarramError
from marram.simulation.trace import trace

from .generator import Maker
from .plain import EndlessError, simulate_plainly
from .plain.ship import INSTANT
from .support import at_path, study_of

# Lines of a trace that the plain simulator doesn't write.
UNLOGGED = {"component_down", "component_up", "defect", "task_due", "on_duty", "off_duty"}


class TooCloseError(Exception):
    """Events crowd toward the length of an instant, where the rules allow more than one grouping.

    Partial repairs of a fixed life do this, since each buys a fixed share of what the last did.
    """


def curves(history, times):
    """Yield the points of the three curves, by path."""
    first_failure = history.figures["system/mean_time_to_first_failure"]
    for place, time in enumerate(times):
        states = [state for state in history.states if state[0] <= time + INSTANT]
        ends = [start for start, _, _ in states[1:]] + [time]
        spans = [
            (end - start, down)
            for (start, needed, down), end in zip(states, ends, strict=True)
            if needed
        ]
        needed = sum(span for span, _ in spans)
        failed = first_failure is not None and first_failure <= time + INSTANT
        yield f"curves/reliability/{place}", float(not failed)
        if states[-1][1]:
            yield f"curves/availability/{place}", float(not states[-1][2])
        if needed > INSTANT:
            up = sum(span for span, down in spans if not down)
            yield f"curves/mean_availability/{place}", up / needed


def agree(compiled, plain):
    if compiled is None or plain is None:
        return compiled is plain
    # The two add up the same spans of time in different orders.
    return isclose(compiled, plain, rel_tol=1e-9, abs_tol=1e-7)


def tally_events(events):
    """Count events by time and kind. Orders that arrive together may be written as one."""
    counts = Counter()
    for time, event, subject, detail, *_ in events:
        time = round(time + pi * 1e-6, 4)  # shifted, so that no round time lies on an edge
        if event.startswith("part_"):
            counts[time, event, subject] += int(detail)
        elif event not in UNLOGGED:
            counts[time, event, subject, detail] += 1
    return counts


def disagreements(study):
    """Return (compiled, plain) for each figure and event on which the two differ."""
    history = simulate_plainly(study)
    ships = history.vessels or {None: history}
    times = sorted({time for each in ships.values() for time, _, _ in each.states})
    if any(later - time < 100 * INSTANT for time, later in pairwise(times)):
        raise TooCloseError
    # A later history must not inherit anything from the one before it.
    result = marram.simulate(study, histories=3, threads=1).to_dict()
    expected = dict(history.figures)
    for name, each in ships.items():
        within = "" if name is None else f"vessels/{name}/"
        expected |= {within + path: value for path, value in curves(each, result["curves"]["time"])}
    found = {}
    for path, plain in expected.items():
        compiled = at_path(result, path)
        if isinstance(compiled, dict):
            compiled = compiled["value"]
        if not agree(compiled, plain):
            found[path] = (compiled, plain)
    events = trace(study, 2, result["seed"], quiet_inspections=True)
    for name, each in ships.items():
        traced = tally_events(astuple(event) for event in events if event.vessel == name)
        logged = tally_events(each.log)
        for event in traced | logged:
            if traced[event] != logged[event]:
                found[name, *event] = (traced[event], logged[event])
    return found


def main(first, last, most_components=6, most_vessels=0):
    outcomes = Counter()
    for seed in range(first, last + 1):
        maker = Maker(random.Random(seed), most_components=most_components)
        document = maker.fleet(most_vessels) if most_vessels else maker.study()
        try:
            study = study_of(**document)
        except MarramError:
            outcomes["refused"] += 1
            continue
        try:
            found = disagreements(study)
        except (EndlessError, TooCloseError) as error:
            outcomes[type(error).__name__] += 1
            continue
        outcomes["differ" if found else "agree"] += 1
        if found:
            print(f"seed {seed}: {found}\n{json.dumps(document)}")
    print(dict(outcomes))
    return bool(outcomes["differ"])


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
