"""Invented fleets whose truth is known, and the true price of any advice on them.

The costs come from renewal theory and quadrature here, and share no code with Marram.
"""

import math
from dataclasses import dataclass, field
from datetime import date, timedelta
from functools import cache

import numpy as np
from scipy import stats

TODAY = date(2025, 6, 30)
SHIPS = ("Curlew", "Dunlin", "Knot", "Plover", "Redshank", "Sanderling", "Turnstone", "Whimbrel")
_PLACES = ("Hold", "Deck", "Galley", "Tunnel", "Casing", "Tank", "Thermal oil", "Provision")
_THINGS = ("blower", "winch", "separator", "chiller", "crane", "pump", "turbine", "compressor")


@dataclass(frozen=True)
class World:
    vessels: int = 4
    years: float = 7
    kinds: int = 40
    family: str = "weibull"  # or lognormal, or gamma
    random: float = 0.2  # the share of kinds that don't wear out
    policy: str = "age"  # "block": the schedule ignores breakdowns; "minimal": so does the part
    off_best: tuple[float, float] = (0.3, 2.5)  # the interval, over the best
    calendar: float = 0.3  # the share of kinds whose jobs go by the calendar
    seals: float = 0.0  # the share with a second job, on a part
    priced: float = 1.0  # the share of rows that have a cost
    inspected: float = 0.0  # the share that have an inspection with findings, and no overhaul


@dataclass(frozen=True, eq=False)
class Task:
    """A job of one kind of machine. Its times are on its own clock."""

    title: str
    interval: float
    by_calendar: bool
    policy: str
    life: object  # for an inspection, the delay time
    planned: float
    failure: float
    faults: float = 0.0  # for an inspection: an hour, and the share that give warning
    warned: float = 0.0

    def rate(self, interval):
        """The cost for each hour on its clock."""
        if self.policy == "inspect":
            times = np.linspace(0, interval, 400)
            found = self.warned * np.trapezoid(self.life.sf(times), times) / interval
            mending = found * self.failure / 5 + (1 - found) * self.failure
            return self.planned / interval + self.faults * mending
        if self.policy == "age":
            times = np.linspace(0, interval, 400)
            alive = self.life.sf(times)
            return (self.failure + (self.planned - self.failure) * alive[-1]) / np.trapezoid(
                alive, times
            )
        if self.policy == "minimal":
            return (self.planned - self.failure * self.life.logsf(interval)) / interval
        return (self.planned + self.failure * _renewals(self.life, interval)) / interval


def _renewals(life, time, steps=60):
    """The renewal function, by the midpoint rule."""
    ends = np.linspace(0, time, steps + 1)
    chance, midway, rises = life.cdf(ends), life.cdf(ends[1:] - ends[1] / 2), np.zeros(steps)
    for n in range(steps):
        rises[n] = (chance[n + 1] - rises[:n] @ (1 - midway[n:0:-1])) / (1 - midway[0])
    return rises.sum()


@cache
def least_rate(task):
    return min(task.rate(task.interval * factor) for factor in np.geomspace(0.1, 10, 41))


@dataclass
class Fleet:
    """Rows with the same keys whatever the layout, and the task and duty behind each listed job."""

    jobs: list = field(default_factory=list)
    history: list = field(default_factory=list)
    truth: list = field(default_factory=list)


def _life(rng, world):
    if rng.random() < world.random:
        return stats.expon(), 0.35
    life = {
        "weibull": lambda: stats.weibull_min(rng.uniform(1.3, 4.5)),
        "lognormal": lambda: stats.lognorm(rng.uniform(0.3, 0.8)),
        "gamma": lambda: stats.gamma(rng.uniform(2, 8)),
    }[world.family]()
    return life, None


def _task(rng, world, title):
    by_calendar = rng.random() < world.calendar
    interval = float(rng.choice([4380, 8760, 13140, 17520] if by_calendar else [2500, 5000, 10000]))
    planned = round(float(rng.lognormal(7, 0.9)))
    failure = planned * math.exp(rng.uniform(math.log(2), math.log(15)))
    off = math.exp(rng.uniform(*np.log(world.off_best)))
    if title == "inspect":
        delay = stats.weibull_min(rng.uniform(1, 2), scale=2190 * math.exp(rng.uniform(-1, 2)))
        faults, warned = rng.uniform(0.1, 1) / 8760, rng.uniform(0.3, 1)
        return Task(title, 2190.0, True, "inspect", delay, planned, failure * 4, faults, warned)
    life, best = _life(rng, world)
    if best is None:
        unit = Task(title, 1, by_calendar, world.policy, life, planned, failure)
        best = min(life.ppf(np.linspace(0.01, 0.7, 30)), key=unit.rate)
    life = life.dist(*life.args, scale=interval / off / best)
    return Task(title, interval, by_calendar, world.policy, life, planned, failure)


def _events(rng, task, end):
    """Yield (time, kind), where the kind is planned, broke or, for an inspection, defect."""
    if task.policy == "inspect":
        looks = np.arange(rng.uniform(0, task.interval), end, task.interval)
        found = set()
        for start in rng.uniform(0, end, rng.poisson(task.faults * end)):
            fails = start + (task.life.ppf(rng.random()) if rng.random() < task.warned else 0)
            look = np.searchsorted(looks, start)
            if look < len(looks) and looks[look] < fails:
                found.add(look)
            elif fails < end:
                yield fails, "broke"
        yield from ((t, "defect" if n in found else "planned") for n, t in enumerate(looks))
        return
    exponentials = iter(rng.exponential(size=2000))
    lives = iter(task.life.isf(np.exp(-rng.exponential(size=2000))))
    time, born, due = 0.0, 0.0, task.interval * rng.uniform(0.3, 1)
    fails = next(lives)
    while (time := min(fails, due)) < end:
        broke = fails < due
        yield time, "broke" if broke else "planned"
        if broke and task.policy == "minimal":
            fails = born + task.life.isf(task.life.sf(time - born) * math.exp(-next(exponentials)))
            continue
        born, fails = time, time + next(lives)
        if not broke or task.policy == "age":
            due = time + task.interval * rng.uniform(0.9, 1.05)


def invent(seed, world=World()):
    rng, fleet = np.random.default_rng(seed), Fleet()
    for k in range(world.kinds):
        name = (
            f"{_PLACES[k % 8]} {_THINGS[k // 8 % 8]}"
            + f" type {'EFGHJKLMNQRTUVWXYZ'[k // 64]}" * (k >= 64)
        )
        titles = ["inspect"] if rng.random() < world.inspected else ["overhaul"]
        titles += ["seal"] if titles == ["overhaul"] and rng.random() < world.seals else []
        tasks = [_task(rng, world, title) for title in titles]
        duty, copies = rng.uniform(0.3, 0.9), rng.integers(1, 4)
        for ship in SHIPS[: world.vessels]:
            for copy in range(1, copies + 1):
                machine = {"vessel": ship, "code": f"M{k:03}-{copy}", "name": f"{name} {copy}"}
                _machine(rng, world, fleet, machine, tasks, duty)
    fleet.history.sort(key=lambda row: row["date"])
    return fleet


def _machine(rng, world, fleet, machine, tasks, duty):
    end = (world.years + rng.uniform(4, 6)) * 8760  # calendar hours since she was built

    def when(hours):
        return TODAY - timedelta(days=int((end - hours) / 24))

    def record(hours, title, number, broke, cost, finding=None):
        if hours > end - world.years * 8760:
            cost = round(cost * rng.gamma(8, 1 / 8)) if rng.random() < world.priced else None
            row = {"date": when(hours), "title": title, "number": number, "broke": broke}
            fleet.history.append(
                {**machine, **row, "counter": round(hours * duty), "cost": cost, "finding": finding}
            )

    def listed(title, number, interval, by_calendar, last):
        row = {"title": title, "number": number, "interval": interval, "by_calendar": by_calendar}
        row |= {
            "last": when(last),
            "last_counter": round(last * duty),
            "counter": round(end * duty),
        }
        fleet.jobs.append(machine | row)

    for number, task in enumerate(tasks, 1):
        pace, last = 1 if task.by_calendar else duty, 0.0
        number = f"{machine['code']}/{number}"
        for time, kind in sorted(_events(rng, task, end * pace)):
            if kind == "broke":
                record(time / pace, f"{task.title} broke", "", True, task.failure)
            else:
                cost = task.planned + (task.failure / 5 if kind == "defect" else 0)
                finding = kind == "defect" if task.policy == "inspect" else None
                record(time / pace, task.title, number, False, cost, finding)
            last = time / pace if kind != "broke" or task.policy == "age" else last
        listed(task.title, number, task.interval, task.by_calendar, last)
        fleet.truth.append((task, pace))
    for hours in (rounds := np.arange(rng.uniform(0, 8760), end, 8760)):
        record(hours, "grease", f"{machine['code']}/9", False, 30)
    listed("grease", f"{machine['code']}/9", 8760, True, rounds[-1])
    fleet.truth.append((None, 1))


def price(fleet, jobs):
    """Return yearly sums for the advice on `jobs`, which are in the order of the fleet's."""
    sums = dict.fromkeys(("spent", "possible", "saved", "lost", "claimed", "others"), 0.0)
    rate = cache(lambda task, interval: task.rate(interval))
    for (task, pace), job in zip(fleet.truth, jobs, strict=True):
        if task is None:
            sums["others"] += job.recommended != job.current
            continue
        now, then = (8760 * pace * rate(task, each) for each in (task.interval, job.recommended))
        sums["spent"] += now
        sums["possible"] += now - 8760 * pace * least_rate(task)
        sums["saved"] += now - then
        sums["lost"] += max(then - now, 0)
        sums["claimed"] += job.yearly_saving or 0
    return sums
