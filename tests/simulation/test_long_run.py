"""Plans are judged allowing for the condition in which they leave the ship."""

import math
from pathlib import Path

import pytest

import marram
from marram.report.run import summary
from marram.schema.plans.changes import with_changes

from .support import assert_near, run

CASES = Path(__file__).parents[1] / "cases" / "advice"


def overhauled(every, other, **more):
    """Nothing fails, so the only cost is 1,000 for each overhaul."""
    task = {"do": "overhaul", "components": ["unit"], "every": every, "cost": 1000}
    return run(
        50,
        horizon=10_000,
        components={"unit": {"mtbf": 1e15, "repair": 1}},
        tasks={"job": task},
        alternatives={"Other": {"tasks": {"job": other}}},
        **more,
    )


def test_a_job_put_off_past_the_horizon_saves_only_its_share():
    gap = overhauled(4900, {"every": 5100}).alternatives["Other"].difference
    assert gap.total.value == -1000
    assert gap.long_run.total.value == pytest.approx(1e7 * (1 / 5100 - 1 / 4900), rel=0.01)


def test_a_deferral_is_worth_the_hours_that_it_gains_once():
    # Every overhaul comes 500 h later, which is a tenth of one.
    gap = overhauled(5000, {"first": 5500}).alternatives["Other"].difference
    assert gap.long_run.total.value == pytest.approx(-100, rel=0.1)


def test_discounting_gives_the_even_cost_of_the_same_present_value():
    # An overhaul each τ for ever is worth 1 / (e^ρτ − 1), and one unit an hour 1 / ρ.
    rate = math.log(1.08) / 8760

    def even(every):
        return 1000 / math.expm1(rate * every) * -math.expm1(-rate * 10_000)

    result = overhauled(4900, {"every": 7000}, costs={"discount": "8% per year"})
    gap = result.alternatives["Other"].difference.long_run.total
    assert gap.value == pytest.approx(even(7000) - even(4900), rel=0.01)


def test_a_longer_interval_that_is_cheaper_only_within_the_horizon():
    # By the renewal equation, the two block replacements cost 7,638 and 8,500 a year.
    result = marram.simulate(CASES / "horizon-run.yaml")
    assert (result.cheapest.plan, result.cheapest.beyond_noise) == ("Every 42 months", True)
    assert (result.recommended.plan, result.recommended.beyond_noise) == (None, True)
    assert_near(result.recommended.lead, 5 * (8500 - 7638), sharp=0.04)
    assert result.long_run.total.value == pytest.approx(5 * 7638, rel=0.03)
    first, second, *_ = summary(result).answer
    assert first.startswith("Keep the base plan. In the long run")
    assert second.startswith('Within the first 5 years alone, "Every 42 months" costs the least')


def test_if_her_life_ends_the_horizon_decides():
    study = marram.load(CASES / "horizon-run.yaml")
    changes = {"alternatives": study.source.document["alternatives"]}
    result = marram.simulate(
        with_changes(study, changes | {"simulation": {"after_horizon": "ends"}})
    )
    assert result.recommended == result.cheapest and result.cheapest.plan == "Every 42 months"


def test_the_risk_of_a_first_failure_comes_again_in_each_horizon():
    # The system fails in every horizon, and each time runs the same risk.
    risk = {"vessel": "container", "hull": 1e4, "total_loss_given_failure": 0.1}
    result = run(
        50,
        horizon=10_000,
        components={"unit": {"life": 3000, "repair": 0}},
        risk={**risk, "counts": "first_failure"},
        alternatives={"Other": {"components": {"unit": {"life": 3001}}}},
    )
    assert result.long_run.total.value == pytest.approx(result.cost.total.value, rel=0.1)


def test_a_plan_that_runs_away_after_the_horizon_still_gets_an_answer():
    # Repairs that renew nothing fail (t / 5,000)⁶ times by t: 64 in the horizon, 10⁹ in sixteen.
    life = {"type": "weibull", "shape": 6, "scale": 5000}
    result = run(
        40,
        horizon=10_000,
        components={"unit": {"life": life, "repair": {"cost": 10, "restores": 0}}},
        tasks={"job": {"do": "overhaul", "components": ["unit"], "every": 6000, "cost": 1000}},
        alternatives={"Never": {"tasks": {"job": None}}},
    )
    assert (result.cheapest.plan, result.recommended.plan) == ("Never", None)
    assert any("grow without end" in warning for warning in result.warnings)


def test_cash_leaves_out_the_wages_of_those_aboard():
    # Ten jobs fewer, each of 2 h at 50 an hour, with 30 of materials.
    task = {"do": "inspect", "components": ["unit"], "every": 500, "takes": 2, "cost": 30}

    def compared(crew):
        return run(
            30,
            horizon=10_100,
            components={"unit": {"mtbf": 1e15, "repair": 1}},
            tasks={"job": {**task, "crew": "hands"}},
            crews={"hands": {"wage": "50 per hour", **crew}},
            alternatives={"Less": {"tasks": {"job": {"every": 1000}}}},
        )

    def gap(crew):
        return compared(crew).alternatives["Less"].difference

    assert (gap({"size": 2}).total.value, gap({"size": 2}).cash.value) == (-1300, -300)
    assert gap({}).cash.value == gap({"size": 2, "own": False}).cash.value == -1300
    said = "In cash alone it saves 300; the rest is the time of the ship's own people. That is 20 h"
    assert said in " ".join(summary(compared({"size": 2})).answer)
