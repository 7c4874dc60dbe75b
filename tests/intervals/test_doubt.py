"""Advice from fitted lives, priced in worlds whose truth is known."""

import math
from pathlib import Path

import numpy as np
import pytest
from lifedata import worlds
from pytest import approx
from scipy import special, stats

import marram
from marram.files.study import read_study

CASES = Path(__file__).parents[1] / "cases" / "lives"


def solve(keys, life="fit: pumps.csv", folder=CASES):
    task = f"goal: replacement, life: {{{life}}}, planned_cost: 2000, {keys}"
    return marram.best_intervals(
        read_study(f"marram: 1\nintervals: {{a: {{{task}}}}}", folder=folder)
    )


def test_two_failures_keep_the_overhaul():
    item = marram.best_intervals(CASES / "two-failures.yaml").items["pump"]
    assert (item.interval, item.yearly_saving, item.chance_of_saving) == (8000, 0, None)
    assert item.advice.startswith("Keep the current 8,000 h") and item.doubt.prior


def test_the_records_own_weibull_costs_what_renewal_theory_gives():
    # 4,280 a year with the overhaul and 24,098 without, worked independently.
    life = "fit: pumps.csv, type: weibull, doubt: ignore"
    item = solve("failure_cost: 30000, current: 8000, selected: never", life).items["a"]
    assert item.doubt is None
    assert (8760 * item.current_value, 8760 * item.selected_value) == approx((4280, 24_098), abs=1)


def test_an_exponential_by_name_is_run_to_failure_with_a_warning():
    result = solve("failure_cost: 30000, current: 8000", "fit: pumps.csv, type: exponential")
    assert result.items["a"].outcome == "run_to_failure"
    assert "too few to show that" in " ".join(result.warnings)


@pytest.mark.parametrize("failure", [4000, 6000, 200_000])
def test_the_saving_and_its_chance_match_importance_sampling(failure):
    rng = np.random.default_rng(1)
    shapes, scales = rng.lognormal(np.log([[2], [24_000]]), [[0.6], [0.9]], (2, 200_000))
    life = stats.weibull_min(shapes, scale=scales)
    weights = life.pdf(6400) * life.pdf(7500) * life.sf(8000) ** 28
    weights /= weights.sum()

    def yearly(age):
        served = life.mean() * special.gammainc(1 / shapes, (age / scales) ** shapes)
        return 8760 * (2000 * life.sf(age) + failure * life.cdf(age)) / served

    item = solve(f"failure_cost: {failure}, current: 8000").items["a"]
    saving = yearly(8000) - yearly(item.interval)
    assert item.interval != 8000 and item.chance_of_saving >= 0.9
    assert item.yearly_saving == approx(weights @ saving, rel=0.04)
    assert item.chance_of_saving == approx(weights @ (saving > 0), abs=0.02)


def test_advice_goes_no_further_than_twice_the_interval_or_the_records():
    for current, longest in ((1000, 8000), (8000, 16_000), (None, 8000)):
        item = solve("failure_cost: 2100" + f", current: {current}" * bool(current)).items["a"]
        assert item.interval == item.doubt.longest == longest
    assert solve("failure_cost: 2100, current: 8000, at_most: 9500").items["a"].interval == 9500
    broken = solve("failure_cost: 30000, current: 8000, at_most: 5000").items["a"]
    assert broken.interval == 5000 and "breaks the limit" in broken.advice


@pytest.mark.parametrize(("shape", "best"), [(3, 3825), (0.8, None)])
def test_ample_records_give_the_true_best(tmp_path, shape, best):
    # For shape 3 and costs of 1 to 10, a search of the renewal-reward formula gives 0.3825 scales.
    ages = 10_000 * stats.weibull_min(shape).ppf((np.arange(500) + 0.5) / 500)
    (tmp_path / "many.csv").write_text("time (h),status\n" + "".join(f"{x},failed\n" for x in ages))
    item = solve("failure_cost: 20000, current: 500", "fit: many.csv", tmp_path).items["a"]
    assert item.interval == (best and approx(best, rel=0.06))


def test_the_further_service_that_is_named_does_move_the_advice(tmp_path):
    keys, rows = "failure_cost: 14000, current: 8000", (CASES / "pumps.csv").read_text()
    item = solve(keys).items["a"]
    lives, failures = item.doubt.lives_to_lengthen, item.doubt.failures_to_shorten
    assert item.interval == 8000 and f"once {lives} more reach it" in item.advice

    def after(more):
        (tmp_path / "pumps.csv").write_text(rows + more)
        return solve(keys, folder=tmp_path).items["a"].interval

    assert (
        after("8000,suspended\n" * (lives // 2))
        == 8000
        < after("8000,suspended\n" * round(1.3 * lives))
    )
    assert failures is None or after("6000,failed\n" * (failures + 1)) < 8000


def test_thin_records_of_wear_out_cost_within_a_tenth_of_the_best(tmp_path):
    rng = np.random.default_rng(1)
    assert worlds.priced(tmp_path, [worlds.wearing(rng) for _ in range(80)])[0] < 0.1


def test_an_interval_is_seldom_shortened_for_random_failures(tmp_path):
    rng = np.random.default_rng(2)
    assert worlds.priced(tmp_path, [worlds.random_failures(rng) for _ in range(80)])[2] <= 0.1


def test_a_fleet_gains_about_what_is_claimed(tmp_path):
    saved, lost, claimed = worlds.fleet_score(tmp_path, 0, 25, True, kinds=60)
    assert saved > 0.25 and lost < 0.03 and abs(math.log(claimed)) < math.log(1.5)


def test_a_register_takes_a_prior_with_no_records(tmp_path):
    heads = "id,goal,current,life.b10,life.shape_range,planned_cost,failure_cost"
    (tmp_path / "tasks.csv").write_text(f"{heads}\nbelt,replacement,1000,9000,2 to 4,1,5\n")
    result = marram.best_intervals(tmp_path / "tasks.csv")
    assert 1000 < result.items["belt"].interval <= 9000
    marram.write_report(result, tmp_path / "tasks.html")
    assert "shape 2 to 4 (as given)" in (tmp_path / "tasks.html").read_text("utf-8")
