"""The simulated mission, against the formula and against a plain simulation."""

import math
import random
import statistics

import numpy as np
import pytest
from intervals.formulas import FAMILIES, Tabulated, breakdowns, solved

from marram.distributions import Distribution, fixed
from marram.intervals import solve_register
from marram.intervals.solve import curve_of
from marram.model.interval import IntervalTask, Register

COSTS = {"inspection_cost": 7, "failure_cost": 900, "defect_cost": 60}
PUMP = {
    "defect_rate": 0.001277,
    "delay_time": Distribution("weibull", (10.0, 5.0)),
    "breakdown_takes": 168,
    "inspection_takes": 0.2083,
    "mission": 87_600,
}


def simulated(interval, histories=2000, seed=1, **inputs):
    return curve_of([IntervalTask("cost", **COSTS, **inputs)], histories, seed).estimate(
        0, interval
    )


@pytest.mark.parametrize("family", ["weibull", "normal", "shifted"])
@pytest.mark.parametrize(("finds", "missed"), [(1, "next"), (0.8, "lost"), (0.4, "next")])
def test_without_wear_it_agrees_with_the_formula(family, finds, missed):
    delay, peer = FAMILIES[family]
    table = Tabulated(peer)
    for hours in (9.0, 70.0, 1900.0):  # the last leaves a large part of a cycle over
        failed = breakdowns(table, 0.02, hours, finds, missed)
        expected = (7 + 900 * failed + 60 * (0.02 * hours - failed)) / hours
        inputs = {"delay_time": delay, "finds": finds, "missed": missed}
        found = simulated(hours, defect_rate=0.02, mission=3000, **inputs)
        assert found.se < 0.01 * expected
        assert abs(found.value - expected) < 4 * found.se


def plain_mission(rng, rate, interval, rounds, finds, lost, wear):
    """Return one mission's cost an hour, going from event to event with a list of the defects."""
    now, growth, done, cost = 0.0, 1.0, 0, 7 * rounds
    defects = []  # when each will break down, and whether an inspection can still find it
    while done < rounds or defects:
        arrival = now + rng.expovariate(rate * growth) if done < rounds else math.inf
        breakdown, inspection = min(defects, default=(math.inf,))[0], (done + 1) * interval
        now = min(arrival, breakdown, inspection)
        if now == arrival:
            defects.append((now + rng.weibullvariate(40, 2.5), True))
        elif now == breakdown:
            defects.remove(min(defects))
            cost, growth = cost + 900, 1.0
        else:
            left = [(at, not lost) for at, seen in defects if not seen or rng.random() > finds]
            cost += 60 * (len(defects) - len(left))
            growth *= 1 + wear * (len(left) < len(defects))
            defects, done = left, done + 1
    return cost / (rounds * interval)


@pytest.mark.parametrize(
    ("interval", "finds", "missed"), [(30, 1, "next"), (20, 0.7, "lost"), (15, 0.5, "next")]
)
def test_with_wear_it_agrees_with_a_plain_simulation(interval, finds, missed):
    rng = random.Random(3)
    costs = [
        plain_mission(rng, 0.03, interval, 40, finds, missed == "lost", 0.6) for _ in range(2500)
    ]
    inputs = {"delay_time": FAMILIES["weibull"][0], "finds": finds, "missed": missed}
    inputs |= {"defect_rate": 0.03, "mission": 40 * interval}
    found = simulated(interval, 10_000, wear_per_repair=0.6, **inputs)
    spread = statistics.stdev(costs)
    assert abs(found.value - statistics.mean(costs)) < 4 * math.hypot(found.se, spread / 50)
    assert found.se == pytest.approx(spread / 100, rel=0.15)
    assert found.value > 1.3 * simulated(interval, **inputs).value


def test_intervals_share_their_luck():
    inputs = {"defect_rate": 0.02, "delay_time": FAMILIES["weibull"][0], "mission": 3000}
    pairs = [[simulated(t, 50, seed, **inputs) for t in (25.0, 25.5)] for seed in range(30)]
    differences = [one.value - other.value for one, other in pairs]
    assert np.std(differences) < 0.3 * pairs[0][0].se  # independent runs would give 1.4


def test_the_pumps_best_interval_is_the_formulas_and_wear_makes_it_worse():
    new = solved("downtime", histories=400, current=8, **PUMP)
    error = new.simulated.value
    assert new.interval == pytest.approx(4.3790, rel=0.05)
    assert abs(error.value - 0.050027) < 4 * error.se < 0.002
    assert error.ci_low < new.value == error.value < error.ci_high
    assert new.simulated.formula_value == pytest.approx(0.050027, rel=0.005)
    worn = solved("downtime", histories=20, wear_per_repair=0.1, at_most=5, **PUMP)
    assert worn.value > new.value + 4 * worn.simulated.value.se
    assert worn.interval <= 5
    assert {"wear_per_repair", "mission"} < set(worn.sensitivity)


def test_a_runaway_stops_that_task_alone():
    inputs = {"defect_rate": 0.01, "delay_time": fixed(500), **COSTS}
    tasks = {
        "worn": IntervalTask("cost", mission=87_600, wear_per_repair=1, at_most=400, **inputs),
        "long": IntervalTask("cost", mission=1e9, **inputs),
        "plain": IntervalTask("cost", **inputs),
    }
    result = solve_register(Register(tasks), histories=10)
    assert list(result.items) == ["plain"]
    assert "the limit is 100,000" in result.errors[0]
    assert "intervals.worn: The defect rate runs away" in result.errors[1]


def test_a_mission_too_may_say_run_to_failure():
    item = solved(
        "downtime", histories=20, **PUMP | {"inspection_takes": 5, "wear_per_repair": 0.2}
    )
    assert (item.outcome, item.value) == ("run_to_failure", pytest.approx(0.001277 * 168))
