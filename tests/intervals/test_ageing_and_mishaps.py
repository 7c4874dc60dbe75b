"""Defects that come faster with age, and tests that go wrong, against plain simulations."""

import numpy as np
import pytest
from openpyxl import load_workbook
from pytest import approx
from scipy import integrate

import marram
from marram.files.study import read_study

AGEING = """goal: cost, defect_rate: 1 per 2000 h, delay_time: {type: exponential, mean: 700},
  inspection_cost: 50, failure_cost: 2000, defect_cost: 100, renewed_every: 10000"""
TEST = "goal: availability, failure_rate: 1e-4, inspection_takes: 5, repair_takes: 100"


def solve(keys):
    return marram.best_intervals(read_study(f"marram: 1\nintervals:\n a: {{{keys}}}")).items["a"]


@pytest.mark.parametrize(("finds", "missed"), [(1, "next"), (0.6, "next"), (0.6, "lost")])
def test_a_schedule_costs_what_its_defects_do_one_by_one(finds, missed):
    schedule = solve(f"{AGEING}, defect_shape: 3, finds: {finds}, missed: {missed}").schedule
    rng, count = np.random.default_rng(1), 400_000
    arises = 10_000 * rng.random(count) ** (1 / 3)
    breaks = arises + rng.exponential(700, count)
    tries = rng.geometric(finds, count) - 1
    ages = np.append(schedule.ages, np.inf)
    found = ages[np.minimum(np.searchsorted(ages, arises) + tries, len(ages) - 1)]
    found = np.where((tries > 0) & (missed == "lost"), np.inf, found)
    costs = np.where(found < breaks, 100, np.where(breaks < 10_000, 2000, 0))
    total = 50 * len(schedule.ages) + 5 * costs.mean()
    assert abs(10_000 * schedule.value - total) < 4 * 5 * costs.std() / count**0.5


@pytest.mark.parametrize("shape", [1.5, 3, 6])
def test_a_schedule_is_as_good_as_dynamic_programming_finds(shape):
    ages = np.linspace(0, 10_000, 501)
    least = np.zeros(len(ages))
    for end in range(1, len(ages)):
        back = ages[: end + 1][::-1]
        rate = 5 * shape / 10_000 * (back / 10_000) ** (shape - 1)
        alive, last = np.exp((back - ages[end]) / 700), end == len(ages) - 1
        cost = -integrate.cumulative_trapezoid(
            rate * (2000 * (1 - alive) + 100 * alive * (not last)), back
        )
        least[end] = (least[:end] + cost[::-1]).min() + 50 * (not last)
    item = solve(f"{AGEING}, defect_shape: {shape}")
    assert 10_000 * item.schedule.value == approx(least[-1], rel=0.015)
    assert (
        np.diff(item.schedule.ages, 2) < 0
    ).all() and item.schedule.value < item.schedule.even_value


def test_a_schedule_obeys_the_limit_and_says_when_it_is_too_long():
    item = solve(f"{AGEING}, defect_shape: 10, at_most: 1500, current: 1000")
    assert np.diff([0, *item.schedule.ages, 10_000]).max() <= 1500 * (1 + 1e-9)
    assert "ever more often" in item.advice
    assert solve(AGEING.replace("10000", "1e7") + ", defect_shape: 2").schedule is None


def test_mishaps_add_to_the_cost_of_an_inspection():
    keys = AGEING.removesuffix(", renewed_every: 10000")
    flawed = solve(f"{keys}, false_alarms: 20%, causes_failure: 1%")
    dearer = solve(keys.replace("inspection_cost: 50", "inspection_cost: 90"))  # 50 + 20 + 20
    assert (flawed.interval, flawed.value) == approx((dearer.interval, dearer.value))


def test_a_flawed_test_gives_the_availability_of_a_plain_simulation():
    item = solve(f"{TEST}, target: 75%, finds: 70%, false_alarms: 10%, causes_failure: 5%")
    rng, count, every = np.random.default_rng(2), 4000, item.interval
    works, up, time = np.ones(count, bool), np.zeros(count), np.zeros(count)
    for cycle in range(220):
        lives = rng.exponential(1e4, count) * works
        is_up = lives > every
        repairs = rng.random(count) < np.where(is_up, 0.1, 0.7)
        works = (is_up | repairs) & (rng.random(count) > 0.05)
        if cycle >= 20:
            up, time = up + np.minimum(lives, every), time + every + 5 + 100 * repairs
    assert item.value == approx(0.75)
    assert abs(up.sum() / time.sum() - 0.75) < 4 * (up / time).std() / count**0.5


@pytest.mark.parametrize(
    "flaw", ["finds: 50%", "false_alarms: 50%", "causes_failure: 50%", "finds: 0"]
)
def test_out_of_reach_a_flawed_test_is_given_its_best_interval(flaw):
    best = solve(f"{TEST}, target: 99.9%, {flaw}")
    tried = [
        solve(f"{TEST}, target: 99.9%, {flaw}, current: {t}").current_value
        for t in np.geomspace(30, 5000, 12)
    ]
    assert best.outcome == "unreachable" and max(tried) <= best.value <= max(tried) + 0.003


def test_a_test_that_harms_caps_the_chance_of_working():
    item = solve("goal: on_demand, failure_rate: 1e-4, target: 99%, causes_failure: 2%")
    assert (item.outcome, item.interval, item.value) == ("unreachable", 0, approx(0.98))


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        (AGEING.replace("renewed_every: 10000", "defect_shape: 2"), 'needs "renewed_every"'),
        (f"{AGEING}, defect_shape: 11", "between 1 and 10"),
        (f"{AGEING}, mission: 9000", "can't be given with"),
        (f"{AGEING}, causes_failure: 51%", "limit of 50%"),
        (AGEING.replace("defect_cost: 100", "false_alarms: 1%"), 'needs a "defect_cost"'),
    ],
)
def test_refusals(keys, said):
    with pytest.raises(marram.MarramError, match=said):
        solve(keys)


def test_the_report_and_the_workbook_list_the_schedule(tmp_path):
    study = read_study(f"marram: 1\nintervals:\n a: {{{AGEING}, defect_shape: 3, current: 1000}}")
    result = marram.best_intervals(study)
    first = result.items["a"].schedule.ages[0]
    marram.write_report(result, tmp_path / "a.html")
    marram.write_workbook(result, tmp_path / "a.xlsx")
    assert f"{first:,.0f}" in (tmp_path / "a.html").read_text("utf-8")
    assert load_workbook(tmp_path / "a.xlsx")["Intervals"][2][-1].value.startswith(f"{first:.6g}; ")
