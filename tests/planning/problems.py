"""Small studies whose best plan is known from a formula."""

import json
import math

import numpy as np
from scipy import optimize, special

from marram.files.study import read_study
from marram.units import parse_duration

# Weibull shape and scale, the cost of a planned replacement, and that of a failure.
ITEMS = [
    (2.0, 1000, 100, 1000),
    (2.5, 3000, 400, 2000),
    (3.0, 1500, 50, 1500),
    (1.6, 2500, 100, 3000),
    (3.5, 4000, 900, 2500),
    (2.2, 800, 30, 200),
    (4.0, 2000, 200, 4000),
    (1.8, 5000, 150, 2400),
    (2.8, 1200, 300, 900),
    (1.1, 2000, 500, 700),
]


def study(**sections):
    return read_study(json.dumps({"marram": 1, **sections}))


def replacements(items=ITEMS, planned_takes=0, repair_takes=0, horizon=60_000, **more):
    """Items in series, each replaced at an age or on failure."""
    return study(
        horizon=horizon,
        components={
            f"c{n}": {
                "life": {"type": "weibull", "shape": shape, "scale": scale},
                "repair": {"cost": failure, "takes": repair_takes},
            }
            for n, (shape, scale, _, failure) in enumerate(items)
        },
        tasks={
            f"t{n}": {
                "do": "overhaul",
                "components": [f"c{n}"],
                "clock": "age",
                "every": scale,
                "cost": planned,
                "takes": planned_takes,
            }
            for n, (_, scale, planned, _) in enumerate(items)
        },
        **more,
    )


def rate(shape, scale, planned, failure, age):
    """Return the long-run cost per running hour of replacing at `age` (Barlow and Hunter 1960)."""
    hazard = (age / scale) ** shape
    cycle = scale * special.gamma(1 + 1 / shape) * special.gammainc(1 / shape, hazard)
    return (failure + (planned - failure) * np.exp(-hazard)) / cycle


def best_age(item):
    ages = item[1] * np.geomspace(0.01, 30, 8000)
    return ages[np.argmin(rate(*item, ages))]


def ages_of(plan, items=ITEMS):
    tasks = plan.get("tasks", {})
    texts = [tasks.get(f"t{n}", {}).get("every", item[1]) for n, item in enumerate(items)]
    return [math.inf if text == "never" else parse_duration(text) for text in texts]


def cost_and_availability(ages, items=ITEMS, planned_takes=0, repair_takes=0):
    """All the items stand still while one is down, so their times per running hour add up."""
    pairs = list(zip(items, ages, strict=True))
    up = 1 / (1 + sum(rate(*item[:2], planned_takes, repair_takes, age) for item, age in pairs))
    return up * sum(rate(*item, age) for item, age in pairs), up


def least_cost(items=ITEMS, planned_takes=0, repair_takes=0, availability=0):
    """Return the least cost an hour at an availability, by a Lagrange multiplier."""

    def at(price):
        priced = [
            (a, b, p + price * planned_takes, f + price * repair_takes) for a, b, p, f in items
        ]
        return cost_and_availability(map(best_age, priced), items, planned_takes, repair_takes)

    if at(0)[1] >= availability:
        return at(0)[0]
    return at(optimize.brentq(lambda price: at(price)[1] - availability, 0, 1e6))[0]


def spares(**more):
    """One machine that stops while it has no spare. Two fail in a lead time, on average."""
    return study(
        horizon="30 years",
        components={"pump": {"mtbf": 1000, "repair": {"parts": {"seal": 1}}}},
        parts={"seal": {"price": 1000, "stock": 1, "lead_time": 2000}},
        costs={"off_hire": "5 per hour", "holding": "50% per year"},
        **more,
    )


def erlang_loss(servers, load=2.0):
    terms = [load**n / math.factorial(n) for n in range(servers + 1)]
    return terms[-1] / sum(terms)


def spares_cost(stock):
    """The machine is down while all stock + 1 parts are on order: Erlang's loss formula."""
    down = erlang_loss(stock + 1)
    return 5 * down + 500 / 8760 * stock + (1 - down)


def coupled(vary):
    """Two machines in series with one store and one crew. Their overhauls can share a stop."""
    repair = {"takes": 30, "parts": {"kit": 1}, "crew": "fitters"}
    task = {"do": "overhaul", "clock": "calendar", "takes": 20, "crew": "fitters", "cost": 100}
    return study(
        horizon=12_500,
        components={
            id: {"life": {"type": "weibull", "shape": 3, "scale": scale}, "repair": repair}
            for id, scale in (("a", 2600), ("b", 3400))
        },
        tasks={
            "a": {**task, "components": ["a"], "every": 4000},
            "b": {**task, "components": ["b"], "every": 1000},
        },
        parts={"kit": {"price": 2000, "stock": 0, "lead_time": 300}},
        crews={"fitters": {"size": 1, "retainer": "0.3 per hour"}},
        costs={"off_hire": "100 per hour", "per_failure": 4000, "holding": "60% per year"},
        optimize={"vary": vary},
    )
