"""An invented fleet whose true lives are known, to measure what advice is really worth.

A machine is renewed at its overhaul or at a breakdown, whichever comes first. Sister machines share
one true life. Man-hours are already in the cost. Needs NumPy.
"""

import csv
import math
import random
from dataclasses import dataclass
from datetime import date, timedelta
from pathlib import Path

import numpy as np

TODAY = date(2026, 12, 1)
VESSELS = [
    "Aster",
    "Bryony",
    "Campion",
    "Dittany",
    "Eyebright",
    "Fennel",
    "Gentian",
    "Harebell",
    "Iris",
    "Juniper",
]
SERVICES = [
    "Ballast",
    "Bilge",
    "Boiler",
    "Cargo",
    "Condensate",
    "Fuel",
    "Jacket",
    "Lube",
    "Sewage",
    "Sludge",
    "Steering",
    "Stern",
]
MACHINES = [
    "pump",
    "fan",
    "cooler",
    "heater",
    "filter",
    "purifier",
    "compressor",
    "motor",
    "actuator",
    "gearbox",
]
ROUNDS = {"Quarterly": 2190, "6 Mon": 4380, "Yearly": 8760, "12 months": 8760}


@dataclass(frozen=True)
class World:
    vessels: int = 6
    years: int = 8
    kinds: int = 120
    share_random: float = 0.3  # of the kinds: they don't wear out
    shapes: tuple[float, float] = (1.5, 4.0)
    interval_over_scale: tuple[float, float] = (0.12, 0.8)
    failure_over_planned: float = 5.0  # the median ratio of the two costs


def yearly_cost(kind: dict, interval: float | None) -> float:
    """Renewal-reward cost of one machine. None is run to failure."""
    shape, scale = kind["shape"], kind["scale"]
    ages = np.linspace(0, min(interval or math.inf, 30 * scale), 4001)
    alive = np.exp(-((ages / scale) ** shape))
    cycle = kind["planned"] * alive[-1] + kind["failure"] * (1 - alive[-1])
    return float(8760 * kind["runs"] * cycle / np.trapezoid(alive, ages))


def least_cost(kind: dict) -> float:
    choices = [None, *(kind["scale"] * np.geomspace(0.05, 3, 150))]
    return min(yearly_cost(kind, interval) for interval in choices)


def invent_kind(r: random.Random, world: World) -> dict:
    interval = r.choice([3000, 4000, 6000, 8000, 12000, 16000])
    low, high = map(math.log, world.interval_over_scale)
    planned = round(r.lognormvariate(7.3, 0.7), -1)
    return {
        "interval": interval,
        "shape": 1.0 if r.random() < world.share_random else r.uniform(*world.shapes),
        "scale": interval / math.exp(r.uniform(low, high)),
        "planned": planned,
        "failure": planned * max(1.5, r.lognormvariate(math.log(world.failure_over_planned), 0.5)),
        "runs": r.choice([0.3, 0.5, 0.5, 0.8]),
        "copies": r.choice([1, 1, 2, 2, 3]),
    }


def renewals(r: random.Random, kind: dict, until: float) -> list[tuple[float, bool]]:
    """The counter at each renewal since the machine was new, and whether it had failed."""
    counter, events = 0.0, []
    while True:
        life = r.weibullvariate(kind["scale"], kind["shape"])
        due = kind["interval"] * r.uniform(0.92, 1.12)
        counter += min(life, due)
        if counter > until:
            return events
        events.append((counter, life < due))


def machine_rows(r: random.Random, world: World, kind: dict, machine: dict) -> tuple[list, list]:
    """One machine's rows of the job list and of the history."""
    pace, number = 24 * kind["runs"], machine["Comp. No."]  # running hours a day
    since = r.uniform(2, 5) * 365 * pace
    now = since + world.years * 365 * pace

    def day(counter: float) -> str:
        return (TODAY - timedelta(days=int((now - counter) / pace))).isoformat()

    def done(job: str, text: str, counter: float, hours: float, cost: float) -> dict:
        return {
            **machine,
            "Job No.": job,
            "Date done": day(counter),
            "Job class": "Planned" if job else "Unplanned",
            "Description": text,
            "Running hours": round(counter),
            "Man-hours": round(hours, 1),
            "Cost (USD)": round(cost),
        }

    def listed(job: str, title: str, interval: str, last: float, required: str = "") -> dict:
        return {
            **machine,
            "Job No.": job,
            "Job title": title,
            "Interval": interval,
            "Class": required,
            "Last done": day(last),
            "Hours at last done": round(last),
            "Present hours": round(now),
        }

    events, history = renewals(r, kind, now), []
    for counter, failed in events:
        if counter >= since:
            cost = kind["failure" if failed else "planned"] * r.lognormvariate(-0.03, 0.25)
            job, text = ("", "Broke down, renewed") if failed else (f"{number}-O", "Overhaul")
            history.append(done(job, text, counter, cost / 250, cost))
    words = list(ROUNDS)[int(number[-2]) % len(ROUNDS)]
    rounds = np.arange(since, now, ROUNDS[words] * kind["runs"])
    history += [done(f"{number}-I", "Inspect and grease", float(c), 0.5, 20) for c in rounds]
    jobs = [
        listed(f"{number}-O", "Overhaul", f"{kind['interval']} RH", events[-1][0] if events else 0),
        listed(f"{number}-I", "Inspect and grease", words, float(rounds[-1])),
    ]
    if number.endswith("01"):
        jobs.append(listed(f"{number}-S", "Class survey", "5 Yearly", now - 400 * pace, "Yes"))
    return jobs, history


def invent(seed: int, world: World) -> tuple[list[dict], list[dict], dict]:
    """Return the job list, the history, and the true kind behind each overhaul's job number."""
    r = random.Random(seed)
    names = r.sample([f"{s} {m}" for s in SERVICES for m in MACHINES], world.kinds)
    jobs, history, truth = [], [], {}
    for k, name in enumerate(names):
        kind = invent_kind(r, world)
        for copy in range(1, kind["copies"] + 1):
            number = f"{701 + k // 10}.{k % 10:02}{copy}"
            truth[f"{number}-O"] = kind
            for vessel in VESSELS[: world.vessels]:
                title = name + (f" No.{copy}" if kind["copies"] > 1 else "")
                machine = {"Vessel": vessel, "Comp. No.": number, "Component": title}
                own_jobs, own_history = machine_rows(r, world, kind, machine)
                jobs += own_jobs
                history += own_history
    history.sort(key=lambda row: row["Date done"])
    return jobs, history, truth


def score(truth: dict, advice: list[dict]) -> dict[str, float]:
    """Price advice: rows with `job`, `current`, `recommended` and `yearly_saving`."""
    least = {job: least_cost(kind) for job, kind in truth.items()}
    spent = possible = saved = lost = claimed = changed = harmed = groundless = 0.0
    for row in advice:
        moves = row["recommended"] != row["current"]
        if not (kind := truth.get(row["job"])):
            groundless += moves  # the history says nothing of what these jobs find
            continue
        now, then = yearly_cost(kind, kind["interval"]), yearly_cost(kind, row["recommended"])
        spent, possible = spent + now, possible + now - least[row["job"]]
        saved, lost = saved + now - then, lost + max(0, then - now)
        claimed += row["yearly_saving"] or 0
        changed, harmed = changed + moves, harmed + (then > 1.05 * now)
    return {
        "saved, of the present cost": saved / spent,
        "saved, of what true lives would allow": saved / possible,
        "lost on bad changes, of the present cost": lost / spent,
        "changes that cost over 5% more": harmed / max(changed, 1),
        "claimed over true saving": claimed / saved if saved else math.inf,
        "other jobs changed": groundless,
    }


def write(path: Path, rows: list[dict]) -> None:
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)
