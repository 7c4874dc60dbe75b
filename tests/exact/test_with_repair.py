"""The long run, against closed forms and against the simulator."""

import math
import random

import numpy as np
import pytest
from exact.helpers import analyze, exponential, study, weibull
from exact.test_enumeration import random_structure
from pytest import approx
from scipy import integrate

import marram


def inspect(every, components, **keys):
    return {"do": "inspect", "components": components, "every": every, **keys}


def test_a_pair_of_any_distributions():
    # Each is down MTTR / (MTTF + MTTR) of the time; the pair fails when the second does.
    a = {"life": {"type": "uniform", "low": 50, "high": 130}, "repair": 10}
    b = {"mtbf": 80, "repair": {"type": "lognormal", "mean": 20, "sd": 9}}
    found = analyze(components={"a": a, "b": b}, system={"parallel": ["a", "b"]}).with_repair
    assert found.unavailability == approx(0.1 * 0.2)
    assert found.failure_frequency == approx(0.2 / 100 + 0.1 / 100)
    assert found.mean_down_time == approx(1 / (1 / 10 + 1 / 20))
    assert found.probability_of_failure_on_demand is None


def test_cold_standby_is_the_erlang_loss_system():
    pump = {"mtbf": 100, "repair": exponential(20), "count": 3}
    result = analyze(components={"pump": pump}, system={"standby": {"of": ["pump"]}})
    terms = [0.2**n / math.factorial(n) for n in range(4)]
    assert result.with_repair.unavailability == approx(terms[3] / sum(terms), rel=1e-10)
    assert result.with_repair.failure_frequency == approx(terms[2] / sum(terms) / 100, rel=1e-10)
    assert not [note for note in result.approximations if note.startswith("With repair")]


def test_a_large_group_of_like_members_is_a_birth_and_death_chain():
    pump = {"mtbf": 100, "repair": exponential(20), "count": 14}
    result = analyze(components={"pump": pump}, system={"standby": {"of": ["pump"], "need": 9}})
    weights = np.cumprod([1, *(min(9, 14 - n) * 0.2 / (n + 1) for n in range(14))])
    assert result.with_repair.unavailability == approx(weights[6:].sum() / weights.sum())


def test_an_imperfect_test_and_a_repair():
    # A cycle is the repair, the life, the wait for a test, and the tests that miss.
    every, rate, repair, finds = 500, 1 / 2000, 30, 0.7
    tests = 1 + math.exp(-rate * (every - repair)) / -math.expm1(-rate * every) + 1 / finds - 1
    result = analyze(
        components={"a": {"mtbf": 1 / rate, "hidden": True, "repair": repair}},
        tasks={"check": inspect(every, ["a"], finds=finds)},
    )
    assert result.with_repair.availability == approx(1 / rate / (tests * every), rel=1e-7)
    assert result.with_repair.failure_frequency == approx(1 / (tests * every), rel=1e-7)


def test_a_repair_that_spans_thousands_of_tests():
    hidden = {"mtbf": 1000, "hidden": True, "repair": exponential(3000)}
    result = analyze(components={"a": hidden}, tasks={"check": inspect(1, ["a"])})
    assert result.with_repair.availability == approx(1000 / (1000 + 0.5 + 3000), rel=1e-4)


def test_staggered_tests_with_a_common_cause():
    # Both are down if a shock came since the later test; else each by its own, and the one tested
    # earlier also by a shock between the two tests.
    own, common, every = 1e-4, 2e-5, 1000

    def down(since):
        later, earlier = own * since, own * (since + every / 2) + common * every / 2
        return 1 - math.exp(-common * since) * (1 - math.expm1(-later) * math.expm1(-earlier))

    result = analyze(
        components={"a": {"mtbf": 1 / own, "hidden": True, "repair": 0, "count": 2}},
        system={"parallel": ["a"]},
        shocks={"common": {"every": exponential(1 / common), "components": ["a"]}},
        tasks={"check": inspect(every, ["a"], stagger=True)},
    )
    expected = integrate.quad(down, 0, every / 2)[0] / (every / 2)
    assert result.with_repair.unavailability == approx(expected, rel=1e-7)


def test_tests_at_different_intervals():
    times = np.arange(0.5, 73 * 720)  # 720 h and 730 h meet again after 52,560 h
    expected = np.mean(np.expm1(-(times % 720) / 9000) * np.expm1(-(times % 730) / 9000))
    hidden = {"mtbf": 9000, "hidden": True}
    result = analyze(
        components={"a": hidden, "b": hidden},
        system={"parallel": ["a", "b"]},
        tasks={"x": inspect(720, ["a"]), "y": inspect(730, ["b"])},
    )
    assert result.with_repair.unavailability == approx(expected, rel=1e-5)


def test_diagnosis_in_the_long_run():
    components = {"a": {"mtbf": 90, "repair": 10}, "b": {"mtbf": 80, "repair": 20}}
    diagnosis = analyze(components=components).with_repair.diagnosis
    assert diagnosis.components == approx({"a": 0.1 / 0.28, "b": 0.2 / 0.28})


@pytest.mark.parametrize(
    ("other", "reason"),
    [
        ({"mtbf": 9}, "no repair is given for b"),
        ({"mtbf": 9, "hidden": True, "repair": 1}, "hidden"),
    ],
)
def test_no_long_run_where_something_stays_failed(other, reason):
    result = analyze(components={"a": {"mtbf": 90, "repair": 10}, "b": other})
    assert result.with_repair is None
    assert reason in result.left_out[0]


def agrees_with_the_simulator(horizon=200_000, histories=200, **sections):
    plant = study(**sections, horizon=horizon, simulation={"while_down": "run"})
    exact = marram.analyze(plant).with_repair
    system = marram.simulate(plant, histories=histories).system
    assert 0 < system.availability.se < 0.02 * exact.unavailability
    # The simulation starts with everything new, which is worth a small part of its horizon.
    slack = 0.003 * exact.unavailability
    assert abs(system.availability.value - exact.availability) < 4 * system.availability.se + slack
    outages = exact.failure_frequency * horizon
    assert abs(system.outages.value - outages) < 4 * system.outages.se + 0.003 * outages


@pytest.mark.parametrize("seed", range(12))
def test_random_structures_agree_with_the_simulator(seed):
    rng = random.Random(seed)
    components = {
        id: {
            "runs": rng.choice([1, 0.6]),
            "modes": {
                name: {
                    "life": weibull(rng.uniform(0.8, 3), rng.uniform(100, 300)),
                    "repair": exponential(40),
                }
                for name in "xy"[: rng.randint(1, 2)]
            },
        }
        for id in "abcd"
    }
    node, _ = random_structure(rng, list(components), depth=2)
    agrees_with_the_simulator(components=components, system=node)
    for component in components.values():
        for mode in component["modes"].values():
            mode["repair"] = 1e6
    plant = study(components=components, system=node, horizon=120)
    simulated = marram.simulate(plant, histories=20_000).system.reliability
    assert abs(marram.analyze(plant).reliability[0] - simulated.value) < 4 * simulated.se + 2e-4


@pytest.mark.parametrize("switch_back", [False, True])
def test_unlike_standby_members_that_may_not_start_agree_with_the_simulator(switch_back):
    def member(mtbf, chance):
        run = {"mtbf": mtbf, "idle_ageing": 0.3, "repair": exponential(40)}
        return {"modes": {"run": run, "start": {"per_start": chance, "repair": exponential(15)}}}

    components = {"a": member(200, 0.1), "b": member(90, 0.3), "c": member(150, 0.2)}
    group = {"of": list(components), "need": 2, "switch_back": switch_back}
    agrees_with_the_simulator(components=components, system={"standby": group})


def test_hidden_weibull_failures_agree_with_the_simulator():
    trip = {"life": weibull(2.5, 400), "hidden": True, "repair": exponential(8), "count": 3}
    agrees_with_the_simulator(
        components={"trip": trip},
        system={"k_of_n": {"need": 2, "of": ["trip"]}},
        tasks={"check": inspect(100, ["trip"], finds=0.8, stagger=True)},
    )


def test_hidden_failures_with_a_shock_that_may_miss_agree_with_the_simulator():
    agrees_with_the_simulator(
        components={"trip": {"mtbf": 900, "hidden": True, "repair": 0, "count": 3}},
        system={"k_of_n": {"need": 2, "of": ["trip"]}},
        shocks={"surge": {"every": exponential(700), "components": ["trip"], "chance": 0.6}},
        tasks={"check": inspect(120, ["trip"], stagger=True)},
    )
