"""Rare, costly events: estimated without bias where they can be, and allowed for where not."""

import math
from pathlib import Path

import numpy as np
import pytest
from scipy import linalg

import marram
from marram.compiled.hazards import hazards
from marram.compiled.sampling import SAMPLER, pack
from marram.report.run import summary
from marram.simulation import rare_events

from .forced_comparison import errors
from .support import assert_near, exponential, run, study_of
from .test_draws import each_family

CASES = Path(__file__).parents[1] / "cases" / "advice"
DEAR = {"per_failure": 1e9}
RUNNING = {"while_down": "run"}
UNSEEN = -math.log(0.025)


@each_family
def test_the_kernels_hazard_is_scipys(written, law):
    life = study_of(components={"a": {"life": written}}).components["a"].modes["failure"].life
    sampler = np.rec.array([pack(life, [])], SAMPLER)[0]
    for age in law.ppf([1e-9, 1e-4, 0.1, 0.5, 0.9, 1 - 1e-6]):
        expected = (law.pdf(age) / law.sf(age), -law.logsf(age))
        assert hazards(sampler, age) == pytest.approx(expected, rel=1e-5)


def test_a_blackout_by_birnbaums_frequency():
    # The figures are those of the integral in benchmarks/advice.py.
    result = marram.simulate(CASES / "blackout.yaml", histories=4000)
    untested = result.alternatives["No test"]
    assert_near(result.system.failures, 2.3443e-6, sharp=0.2)
    assert_near(untested.system.failures, 7.069e-5, sharp=0.1)
    assert_near(untested.difference.total, 115_565 - 57_446, sharp=0.1)
    for verdict in (result.cheapest, result.recommended):
        assert (verdict.plan, verdict.beyond_noise) == (None, True)
    assert [(each.event, each.forced) for each in result.rare_events] == [
        ("a system failure", True)
    ]


def test_a_rare_repair_costs_its_rate_times_its_price():
    result = marram.simulate(CASES / "rare-repair.yaml", seed=2)
    assert_near(result.cost.total, 5 * 5000 + 5 / 100_000 * 1e9, sharp=0.005)
    assert_near(result.components["engine"].modes["explosion"].failures, 5e-5, sharp=0.005)
    assert result.cost_percentiles["p99"] < 100_000  # those of plain histories
    assert sum(result.cost_by_year["total"]) == pytest.approx(result.cost.total.value)


def test_three_in_parallel_with_one_fitter_by_a_markov_chain():
    rate, mend, hours = 1e-4, 0.1, 20_000
    moves = np.diag([3 * rate, 2 * rate, rate], 1) + np.diag([mend] * 3, -1)
    moves -= np.diag(moves.sum(axis=1))
    spent = linalg.expm(np.block([[moves, np.eye(4)], [np.zeros((4, 8))]]) * hours)[0, 4:]
    repair = {"takes": exponential(1 / mend), "crew": "fitter"}
    system = run(
        horizon=hours,
        components={"pump": {"count": 3, "mtbf": 1 / rate, "repair": repair}},
        system={"parallel": ["pump"]},
        crews={"fitter": {"size": 1}},
        costs=DEAR,
        simulation=RUNNING,
    ).system
    assert_near(system.failures, spent[2] * rate, sharp=0.05)
    assert_near(system.downtime, spent[3], sharp=0.1)


def test_a_standby_that_seldom_fails_to_start():
    # The duty pump fails ten times, and each time the standby has its one chance in a million.
    system = run(
        horizon=10_000,
        components={
            "duty": {"mtbf": 1000, "repair": 0.01},
            "spare": {"per_start": 1e-6, "repair": 1},
        },
        system={"standby": {"of": ["duty", "spare"], "switch_back": True}},
        costs=DEAR,
    ).system
    assert_near(system.failures, 10 * 1e-6, sharp=0.05)


def test_a_rare_shock_that_strikes_both():
    # Shocks come at 1e-4 in the horizon, and take both pumps with a chance of 0.3².
    system = run(
        horizon=10_000,
        components={"pump": {"count": 2, "repair": 5}},
        system={"parallel": ["pump"]},
        shocks={"flood": {"every": exponential(1e8), "components": ["pump"], "chance": 0.3}},
        costs=DEAR,
    ).system
    assert_near(system.failures, 1e-4 * 0.09, sharp=0.05)


def test_a_rare_defect_that_inspections_usually_catch():
    # Each defect meets exactly two inspections, so 0.2² of them become failures. Those of the last
    # 200 h haven't the time to.
    mode = {"defect": exponential(1e8), "delay_time": 200, "repair": {"cost": 1e9}}
    result = run(
        horizon=10_000,
        components={"shaft": {**mode, "early_repair": {"cost": 10}}},
        tasks={"look": {"do": "inspect", "components": ["shaft"], "every": 100, "finds": 0.8}},
    )
    assert_near(result.system.failures, 9800 / 1e8 * 0.2**2, sharp=0.05)


def test_forced_and_plain_histories_agree_under_every_rule():
    found = [error for seed in range(25) for error in errors(seed, 8000).values()]
    assert len(found) > 80 and max(map(abs, found)) < 4.5
    assert math.sqrt(np.mean(np.square(found))) < 1.35


def test_forcing_gives_the_same_digits_on_any_number_of_threads():
    one, three = (
        marram.simulate(CASES / "blackout.yaml", histories=600, threads=n) for n in (1, 3)
    )
    assert one.rare_events and one.to_json() == three.to_json()


def test_an_ordinary_study_is_run_as_if_there_were_no_forcing(monkeypatch):
    study = study_of(horizon=9000, components={"a": {"mtbf": 3000, "repair": 5}}, costs=DEAR)
    result = marram.simulate(study)
    monkeypatch.setattr(rare_events, "MOST_FORCED", 0)
    assert result.rare_events == () and result.to_json() == marram.simulate(study).to_json()


SELDOM_WANTED = {
    "horizon": 10_000,
    "components": {
        "engine": {
            "mtbf": 5000,
            "repair": {
                "cost": 100,
                "parts_one_of": [
                    {"weight": 1e9, "parts": {"gasket": 1}},
                    {"weight": 1, "parts": {"crankshaft": 1}},
                ],
            },
        },
        "fan": {"mtbf": 5000, "repair": {"cost": 100}},
    },
    "parts": {"gasket": {"price": 1}, "crankshaft": {"price": 1e6}},
}


def test_what_is_never_seen_is_named_and_widens_the_difference():
    # A crankshaft is wanted once in 10⁹ repairs. For all that the run shows, it is 3.69 in 1,000.
    def cheaper(id):
        return {"Cheaper": {"components": {id: {"repair": {"cost": 90}}}}}

    result = run(1000, **SELDOM_WANTED, alternatives=cheaper("engine"))
    gap = result.alternatives["Cheaper"].difference.total
    assert gap.ci_high - gap.value == pytest.approx(1.962 * gap.se + UNSEEN / 1000 * 1e6, rel=1e-3)
    assert result.cost.total.ci_high > result.cost.total.value + UNSEEN / 1000 * 1e6
    assert not result.cheapest.beyond_noise and not result.recommended.beyond_noise
    assert 'never met: a use of "crankshaft"' in " ".join(summary(result).answer)
    # The fan's price has no bearing on crankshafts.
    assert run(1000, **SELDOM_WANTED, alternatives=cheaper("fan")).cheapest.beyond_noise


def test_a_standby_never_seen_to_matter_isnt_called_worthless():
    # The engine fails often, so system failures aren't rare. None comes through the pumps.
    components = {"engine": {"mtbf": 2000, "repair": 1}, "duty": {"mtbf": 1e5, "repair": 1}}
    result = run(
        1000,
        horizon=10_000,
        components=components | {"spare": {"mtbf": 1e5, "hidden": True, "repair": 1}},
        system={"series": ["engine", {"parallel": ["duty", "spare"]}]},
        tasks={"test": {"do": "test", "components": ["spare"], "every": 10, "cost": 0.1}},
        costs={"per_failure": 1e5},
        simulation={"after_horizon": "ends"},
        alternatives={"Less": {"tasks": {"test": {"every": 20}}}},
    )
    assert result.components["spare"].fci.value == 0
    assert result.cheapest.plan == "Less" and not result.cheapest.beyond_noise


def test_a_defect_that_fails_in_its_partners_next_overhaul_is_forced():
    # The partner is stopped for 20 h in every 200, and a defect takes 110 h to fail. So the system
    # fails for defects in 20 h of each cycle, of which there are 5.
    components = {
        "a": {"defect": {"type": "exponential", "mean": 1e7}, "delay_time": 110, "repair": 1},
        "b": {},
    }
    tasks = {"t": {"do": "overhaul", "components": ["b"], "every": 200, "takes": 20}}
    result = run(
        horizon=1100,
        components=components,
        system={"parallel": ["a", "b"]},
        tasks=tasks,
        costs={"per_failure": 1e9},
    )
    assert_near(result.system.failures, 5 * 20 / 1e7, sharp=0.2)
