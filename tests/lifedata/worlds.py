"""Invented machines whose true lives are known. Marram gets only their records and costs.

The true cost of an interval is by renewal reward, integrated here with the trapezium rule.
"""

import json
import math
from dataclasses import dataclass
from functools import partial

import numpy as np

import marram
from marram.files.study import read_study
from marram.units import parse_duration

PLANNED = 1000


@dataclass
class Machine:
    shape: float
    scale: float
    ratio: float  # of a failure's cost to an overhaul's
    interval: float = math.inf
    ages: np.ndarray = None
    failed: np.ndarray = None

    def curve(self):
        ages = self.scale * np.append(0, np.geomspace(1e-4, 30, 3000))
        alive = np.exp(-((ages / self.scale) ** self.shape))
        served = (np.diff(ages) * (alive[1:] + alive[:-1]) / 2).cumsum()
        return ages[1:], PLANNED * (alive + self.ratio * (1 - alive))[1:] / served

    def cost(self, interval):
        return float(np.interp(interval or math.inf, *self.curve()))

    def best(self):
        ages, costs = self.curve()
        return ages[costs.argmin()], costs.min()

    def served(self, rng, interval, count):
        self.interval = round(interval)
        lives = self.scale * rng.weibull(self.shape, count)
        due = self.interval * rng.uniform(0.92, 1.12, count)
        self.ages, self.failed = np.ceil(np.minimum(lives, due)), lives < due
        return self


def log_uniform(rng, low, high):
    return math.exp(rng.uniform(math.log(low), math.log(high)))


def wearing(rng, times=1.0):
    """Overhauled near `times` its best interval, with 20 to 30 lives and at most 4 failures."""
    while True:
        machine = Machine(rng.uniform(1.5, 4), 20_000, log_uniform(rng, 3, 30))
        interval = times * machine.best()[0] * log_uniform(rng, 0.8, 1.25)
        if machine.served(rng, interval, rng.integers(20, 31)).failed.sum() <= 4 or times > 1:
            return machine


def random_failures(rng, ratios=(3, 30), shares=(0.02, 0.2)):
    machine = Machine(1.0, 50_000, log_uniform(rng, *ratios))
    return machine.served(rng, machine.scale * rng.uniform(*shares), rng.integers(20, 31))


KINDS = {
    "wears out; near the best": wearing,
    "wears out; a third of the best": partial(wearing, times=1 / 3),
    "wears out; twice the best": partial(wearing, times=2),
    "exponential; 2 to 20% fail": random_failures,
    "the same, with failures 30 to 100 times as dear": partial(random_failures, ratios=(30, 100)),
    "exponential; 20 to 60% fail": partial(random_failures, shares=(0.2, 1.0)),
}


def any_machine(rng, count):
    """Three kinds in ten fail at random, and the makers' intervals are anywhere."""
    shape = 1.0 if rng.random() < 0.3 else rng.uniform(1.5, 4)
    interval = rng.choice([3000, 4000, 6000, 8000, 12000, 16000])
    ratio = max(1.5, rng.lognormal(math.log(5), 0.5))
    machine = Machine(shape, interval / log_uniform(rng, 0.12, 0.8), ratio)
    return machine.served(rng, interval, count)


def write_kinds(path, machines):
    rows = (
        f"K{n},{age:.0f},{'failed' if failed else 'suspended'}\n"
        for n, machine in enumerate(machines)
        for age, failed in zip(machine.ages, machine.failed, strict=True)
    )
    path.write_text("kind,time (h),status\n" + "".join(rows))


def advised(folder, machines, together=False):
    tasks = {}
    write_kinds(folder / "all.csv", machines)
    for n, machine in enumerate(machines):
        life = {"fit": "all.csv", "by": "kind", "group": f"K{n}"}
        if not together:
            life = {"fit": f"{n}.csv"}
            write_kinds(folder / life["fit"], [machine])
        costs = {"planned_cost": PLANNED, "failure_cost": PLANNED * machine.ratio}
        tasks[f"K{n}"] = {"goal": "replacement", "life": life, "current": machine.interval, **costs}
    study = read_study(json.dumps({"marram": 1, "intervals": tasks}), folder=folder)
    return list(marram.best_intervals(study).items.values())


def by_formula(folder, machines):
    return [item.interval for item in advised(folder, machines)]


def by_search(folder, machines):
    for machine in machines:
        write_kinds(folder / "one.csv", [machine])
        life, repair = {"fit": "one.csv"}, {"cost": PLANNED * machine.ratio}
        task = {"do": "overhaul", "components": ["a"], "clock": "age", "cost": PLANNED}
        data = {
            "marram": 1,
            "horizon": "10 years",
            "components": {"a": {"life": life, "repair": repair}},
        }
        data["tasks"] = {"t": {**task, "every": machine.interval}}
        plan = marram.optimize(read_study(json.dumps(data), folder=folder), effort=0.1).plan
        every = plan["tasks"]["t"]["every"] if plan else machine.interval
        yield None if every == "never" else parse_duration(str(every))


def priced(folder, machines, advise=by_formula):
    """Return the mean excess cost of the advice and of no change, and the shares of changes."""
    rows = []
    for machine, interval in zip(machines, advise(folder, machines), strict=True):
        hours, least = interval or math.inf, machine.best()[1]
        then, now = machine.cost(hours), machine.cost(machine.interval)
        changes = hours < machine.interval, hours > machine.interval, then > now * (1 + 1e-9)
        rows.append((then / least - 1, now / least - 1, *changes))
    return np.mean(rows, axis=0)


def fleet_score(folder, seed, lives, together, kinds=120):
    """Return the share of the possible saving made, the share of cost lost, and claimed ÷ true."""
    rng = np.random.default_rng(seed)
    machines = [any_machine(rng, lives) for _ in range(kinds)]
    items = advised(folder, machines, together)
    now, least = np.array([(m.cost(m.interval), m.best()[1]) for m in machines]).T
    saved = now - [m.cost(item.interval) for m, item in zip(machines, items, strict=True)]
    claimed = sum(item.yearly_saving for item in items) / 8760
    lost = -saved[saved < 0].sum()
    return saved.sum() / (now - least).sum(), lost / now.sum(), claimed / saved.sum()


def share_said_to_wear_out(rng, count, stop, sets):
    said = 0
    for _ in range(sets):
        lives = rng.standard_exponential(count)
        if (lives < stop).sum() > 1:
            fit = marram.fit(
                1000 * np.minimum(lives, stop), failed=lives < stop, distribution="weibull"
            )
            said += fit.groups["all"].ageing == "wears_out"
    return said / sets


RANGES = {
    "25 lives, with the interval given": {"count": 25, "is_told": True},
    "25 lives, with no interval given": {"count": 25, "is_told": False},
    "4 lives that all end in failure": {"count": 4, "is_told": False, "overhauled": False},
}


def life_coverage(rng, sets, count, is_told, overhauled=True):
    held = []
    while len(held) < sets:
        machine = any_machine(rng, count)
        machine = machine if overhauled else machine.served(rng, 1e9, count)
        try:
            interval = machine.interval if is_told else None
            fit = marram.fit(machine.ages, failed=machine.failed, interval=interval)
        except marram.MarramError:  # no failures, and nothing else to go on
            continue
        bayes, shape = fit.groups["all"].bayes, machine.shape
        truths = shape, *(machine.scale * (-math.log(p)) ** (1 / shape) for p in (0.9, 0.5))
        found = bayes.shape, bayes.b10, bayes.median_life
        held.append([f.low <= truth <= f.high for f, truth in zip(found, truths, strict=True)])
    return np.mean(held, axis=0)


WEAR = {
    "steady; 10 units, 6 readings each": {},
    "in jumps (a gamma process)": {"jumps": 0.15},
    "the same; 1 unit, 5 readings": {"jumps": 0.15, "units": 1, "readings": 5},
    "the same; 3 units, 3 readings each": {"jumps": 0.15, "units": 3, "readings": 3},
    "errors of a tenth of the allowance": {"error": 0.1},
    "speeding up, as the age to the power 1.7": {"jumps": 0.05, "exponent": 1.7},
}


def wear_world(rng, units=10, readings=6, jumps=0.0, error=0.02, exponent=1.0, until=(0.3, 0.7)):
    """Return columns of readings that rise from 2 to a limit of 3, and each unit's time left."""
    hours, table, left = np.arange(0, 100_000, 20.0), {"unit": [], "hours": [], "mm": []}, {}
    for unit in range(units):
        steps = np.diff((hours / 10_000) ** exponent, prepend=0)
        steps = rng.gamma(steps / jumps**2, jumps**2) if jumps else steps
        wear = rng.lognormal(0, 0.3) * steps.cumsum()
        at = np.linspace(0, 500 * rng.uniform(*until), readings).astype(int)
        table["unit"] += [f"U{unit}"] * readings
        table["hours"] += hours[at].tolist()
        table["mm"] += (2 + wear[at] + rng.normal(0, error, readings)).round(3).tolist()
        left[f"U{unit}"] = max(
            hours[min(np.searchsorted(wear, 1), len(hours) - 1)] - hours[at[-1]], 0
        )
    return table, left


def wear_coverage(rng, sets, **settings):
    rows = []
    for _ in range(sets):
        table, left = wear_world(rng, **settings)
        for name, unit in marram.fit(table, limit=3).groups["all"].wear.units.items():
            truth, found = left[name], unit.remaining
            rows.append(
                (found.low <= truth <= found.high, truth < found.low, truth < unit.measure_in)
            )
    return np.mean(rows, axis=0)
