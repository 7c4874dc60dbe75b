"""Times `marram review` on invented fleets, from the size of a small company's to the limits.

Commands are timed whole, as a user would. Peak memory is read from the operating system, so this
needs Linux.
"""

import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from _review import known_fleet
from scaling import command

FLEETS = {
    "six vessels": (1, 1),
    "sixty vessels": (10, 1),
    "six vessels, ten times the machines": (1, 10),
    "near the limits": (8, 4),
}


def write(folder, fleets, plants):
    """Write several invented fleets as one, each with several plants whose names differ."""
    jobs, history = [], []
    for fleet in range(fleets):
        for plant in range(plants):
            for rows, own in zip(
                (jobs, history), known_fleet.invent(plant + 1, known_fleet.World()), strict=False
            ):
                rows += [
                    row
                    | {
                        "Vessel": f"{row['Vessel']} {fleet}",
                        "Comp. No.": f"{plant + 1}{row['Comp. No.']}",
                        "Component": f"Zone{'efghjklmnq'[plant]} {row['Component']}",
                    }
                    for row in own
                ]
    known_fleet.write(folder / "jobs.csv", jobs)
    known_fleet.write(folder / "history.csv", history)
    return len(jobs), len(history)


def main():
    print("| fleet | jobs | records | seconds | peak MB | with report and workbook, s |")
    print("|---|--:|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        files = folder / "jobs.csv", folder / "history.csv"
        outputs = "--report", folder / "review.html", "--excel", folder / "review.xlsx"
        for fleet, size in FLEETS.items():
            # In a process of its own, since a child's peak memory starts from its parent's.
            with ProcessPoolExecutor(1) as pool:
                jobs, records = pool.submit(write, folder, *size).result()
            seconds, peak = command("review", *files, "--json")
            whole, _ = command("review", *files, *outputs)
            cells = f"{jobs:,} | {records:,} | {seconds:.1f} | {peak:,.0f} | {whole:.1f}"
            print(f"| {fleet} | {cells} |", flush=True)


if __name__ == "__main__":
    main()
