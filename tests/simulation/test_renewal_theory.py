"""Ageing, repair and overhaul, against renewal theory."""

import numpy as np
import pytest
from scipy import stats

from .support import assert_near, run

WEIBULL = {"type": "weibull", "shape": 2.5, "scale": 100}
LIFE = stats.weibull_min(2.5, scale=100)


def renewal_reward(ends, rewards, horizon, steps=4000):
    """Solve m(t) = rewards(t) + ∫ m(t − x) d ends(x) at the horizon, by the trapezium rule."""
    grid = np.linspace(0, horizon, steps + 1)
    chance, direct, mean = np.diff(ends(grid)), rewards(grid), np.zeros(steps + 1)
    for n in range(1, steps + 1):
        earlier = (mean[1 : n + 1] + mean[:n])[::-1] / 2
        mean[n] = (direct[n] + chance[:n] @ earlier) / (1 - chance[0] / 2)
    return mean[-1]


def test_failures_follow_the_renewal_function():
    result = run(horizon=350, components={"pump": {"life": WEIBULL, "repair": 0}})
    assert_near(result.system.failures, renewal_reward(LIFE.cdf, LIFE.cdf, 350), sharp=0.003)


def test_lives_and_repairs_alternate():
    # Gammas of one scale add by their shapes, so the k-th failure and repair are gamma too.
    life, repair, scale, horizon = 3.2, 0.6, 25, 400
    cycles = np.arange(60) * (life + repair)

    def ended(time, shape):
        return stats.gamma.cdf(time, cycles + shape, scale=scale).sum()

    pump = {
        "life": {"type": "gamma", "shape": life, "scale": scale},
        "repair": {"type": "gamma", "shape": repair, "scale": scale},
    }
    result = run(horizon=horizon, components={"pump": pump})
    assert_near(result.system.failures, ended(horizon, life), sharp=0.003)
    for time, up in list(zip(result.curves.time, result.curves.availability, strict=True))[::7]:
        down = ended(time, life) - ended(time, life + repair)
        assert abs(1 - up - down) <= 4 * np.sqrt(down / result.histories) + 1e-4


def test_block_replacement():
    swap = {"do": "overhaul", "components": ["pump"], "every": 120, "clock": "calendar"}
    result = run(
        horizon=480, components={"pump": {"life": WEIBULL, "repair": 0}}, tasks={"swap": swap}
    )
    assert_near(result.system.failures, 4 * renewal_reward(LIFE.cdf, LIFE.cdf, 120), sharp=0.003)


def test_age_replacement():
    age, horizon = 80, 500

    def ends(time):
        return np.where(time >= age, 1, LIFE.cdf(time))

    swap = {"do": "overhaul", "components": ["pump"], "every": age, "clock": "age"}
    result = run(
        horizon=horizon, components={"pump": {"life": WEIBULL, "repair": 0}}, tasks={"swap": swap}
    )
    failures = renewal_reward(ends, lambda time: LIFE.cdf(np.minimum(time, age)), horizon)
    swaps = renewal_reward(ends, lambda time: LIFE.sf(age) * (time >= age), horizon)
    assert_near(result.system.failures, failures, sharp=0.005)
    assert_near(result.tasks["swap"].done, swaps, sharp=0.005)


@pytest.mark.parametrize(("age", "runs", "idle_ageing"), [(0, 1, 0), (150, 1, 0), (40, 0.4, 0.25)])
def test_minimal_repair_gives_the_cumulative_hazard(age, runs, idle_ageing):
    pump = {"life": WEIBULL, "age": age, "runs": runs, "idle_ageing": idle_ageing}
    result = run(horizon=200, components={"pump": pump | {"repair": {"restores": 0}}})
    last_age = age + 200 * (runs + (1 - runs) * idle_ageing)
    assert_near(result.system.failures, LIFE.logsf(age) - LIFE.logsf(last_age), sharp=0.005)


def test_imperfect_overhauls_between_minimal_repairs():
    ages = [0.0]
    for _ in range(3):
        ages.append((ages[-1] + 100) * 0.4)
    service = {"do": "overhaul", "components": ["pump"], "every": 100, "clock": "calendar"}
    result = run(
        horizon=400,
        components={"pump": {"life": WEIBULL, "repair": {"restores": 0}}},
        tasks={"service": service | {"restores": 0.6}},
    )
    expected = sum(LIFE.logsf(age) - LIFE.logsf(age + 100) for age in ages)
    assert_near(result.system.failures, expected, sharp=0.005)


@pytest.mark.parametrize("restores_from", ["new", "last_repair"])
def test_kijima_repair(restores_from):
    # There is no closed form, so this is Kijima's recursion on the virtual age, in NumPy.
    dice, size, horizon, kept = np.random.default_rng(1), 400_000, 400, 0.4
    age, time, failures = np.zeros(size), np.zeros(size), 0
    while time.min() <= horizon:
        gap = 100 * ((age / 100) ** 2.5 + dice.exponential(size=size)) ** (1 / 2.5) - age
        time += gap
        failures += np.sum(time <= horizon)
        age = kept * (age + gap) if restores_from == "new" else age + kept * gap
    repair = {"restores": 1 - kept, "restores_from": restores_from}
    result = run(horizon=horizon, components={"pump": {"life": WEIBULL, "repair": repair}})
    assert_near(result.system.failures, failures / size, sharp=0.005)


def test_mean_time_to_first_failure_of_cold_standby_is_the_sum_of_the_lives():
    result = run(
        horizon=2000,
        components={"pump": {"count": 3, "life": WEIBULL, "repair": 5000}},
        system={"standby": {"of": ["pump"]}},
    )
    assert_near(result.system.mean_time_to_first_failure, 3 * LIFE.mean(), sharp=0.003)
