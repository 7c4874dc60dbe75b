"""Solve the Aralia fault trees in Marram and in SCRAM, and compare processor time and memory.

It needs `scram` on the path, a POSIX system, and the trees: they are in input/Aralia of
https://github.com/rakhimov/scram. Name their folder, or set MARRAM_REFERENCE_DATA to a folder that
holds fault-trees/aralia.

Each tree is solved in a process of its own. Both programs read the file and find the exact
probability, and neither is charged for starting up. Marram's time also covers importance and
diagnosis. The last columns are a second run in Marram, with minimal cut sets.
"""

import json
import os
import re
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

SCRAM_SECONDS = 20
AGREEMENT = 1e-5  # SCRAM prints six digits
SMALLEST = """<opsa-mef><define-fault-tree name="t">
<define-gate name="top"><atleast min="2"><event name="a"/><event name="b"/><event name="g"/>
</atleast></define-gate>
<define-gate name="g"><or><event name="a"/><event name="c"/></or></define-gate>
<define-basic-event name="a"><float value="0.1"/></define-basic-event>
<define-basic-event name="b"><float value="0.1"/></define-basic-event>
<define-basic-event name="c"><float value="0.1"/></define-basic-event>
</define-fault-tree></opsa-mef>"""


def measured(command, seconds=None):
    """Return what a command prints, its processor seconds, and its peak memory in MB."""

    def limit():
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        if seconds:
            resource.setrlimit(resource.RLIMIT_CPU, (seconds, seconds))

    with subprocess.Popen(command, stdout=subprocess.PIPE, preexec_fn=limit) as process:
        printed = process.stdout.read()
        _, _, usage = os.wait4(process.pid, 0)
    return printed.decode(), usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def with_scram(tree):
    command = ["scram", "--bdd", "--probability", "true", "--limit-order", "1", tree]
    report, seconds, _ = measured(command, SCRAM_SECONDS)
    found = re.search(r'<sum-of-products[^>]* probability="([^"]+)"', report)
    return (float(found[1]) if found else None), seconds


def with_marram(tree, smallest):
    """Print the probability and seconds, then the cut sets and seconds; or nothing, if refused."""
    import marram

    marram.analyze(smallest)
    figures = []
    try:
        for cut_sets in (False, True):
            start = time.process_time()
            result = marram.analyze(tree, cut_sets=cut_sets)
            figure = result.minimal_cut_sets if cut_sets else result.probability[0]
            figures += [figure, time.process_time() - start]
    except marram.MarramError:
        figures = [None, time.process_time() - start, None, None]
    print(json.dumps(figures))


def main(folder, smallest):
    trees = sorted(folder.glob("*.xml"))
    if not trees:
        sys.exit(__doc__)
    start_up = min(with_scram(smallest)[1] for _ in range(5))
    print("| tree | probability | SCRAM s | Marram s | minimal cut sets | Marram s | peak MB |")
    print("|---|--:|--:|--:|--:|--:|--:|")
    both = []
    for tree in trees:
        theirs, their_seconds = with_scram(tree)
        printed, _, memory = measured([sys.executable, __file__, "--one", tree, smallest])
        ours, seconds, count, counting = json.loads(printed)
        their_seconds = max(their_seconds - start_up, 0)
        if ours is not None and theirs is not None:
            if abs(ours - theirs) > AGREEMENT * theirs:
                sys.exit(f"{tree.name}: Marram gives {ours}, and SCRAM {theirs}")
            both.append((their_seconds, seconds))
        cells = [
            tree.stem,
            "refused" if ours is None else f"{ours:.6g}",
            f"over {SCRAM_SECONDS}" if theirs is None else f"{their_seconds:.2f}",
            f"{seconds:.2f}",
            "" if count is None else f"{count:,}",
            "" if counting is None else f"{counting:.2f}",
            f"{memory:.0f}",
        ]
        print("|", " | ".join(cells), "|", flush=True)
    theirs, ours = map(sum, zip(*both, strict=True))
    print(f"| the {len(both)} that both finish | | {theirs:.2f} | {ours:.2f} | | | |")


if __name__ == "__main__":
    if sys.argv[1:2] == ["--one"]:
        with_marram(*sys.argv[2:])
    else:
        data = Path(os.environ.get("MARRAM_REFERENCE_DATA", ""), "fault-trees", "aralia")
        with tempfile.TemporaryDirectory() as scratch:
            file = Path(scratch, "smallest.xml")
            file.write_text(SMALLEST)
            main(Path(sys.argv[1]) if sys.argv[1:] else data, file)
