"""The best interval and what goes with it, against a plain search of the printed formulas."""

import json
import math
from functools import cache

import numpy as np
import pytest
from intervals.formulas import FAMILIES, Tabulated, breakdowns, least, solved

from marram.distributions import Distribution, fixed
from marram.intervals import (
    best_inspection_interval,
    best_replacement_age,
    solve_register,
    with_selected,
)
from marram.intervals.rounding import interval_text
from marram.model.interval import IntervalTask, Register

WEIBULL = Distribution("weibull", (2.5, 1000.0))
NOZZLE = {"life": WEIBULL, "planned_cost": 100, "failure_cost": 500}
FAN = {"failure_rate": 1e-4, "inspection_takes": 4, "repair_takes": 48}


@cache
def tabulated(family):
    return Tabulated(FAMILIES[family][1])


def check(item, formula):
    assert item.interval == pytest.approx(least(formula), rel=2e-3)
    assert item.value == pytest.approx(formula(item.interval), rel=1e-5)
    for end in item.near_best:
        if end < math.inf:
            assert formula(end) == pytest.approx(1.05 * item.value, rel=1e-4)
    assert item.near_best[0] <= item.practical <= item.near_best[1]


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize(("finds", "missed"), [(1, "next"), (0.8, "lost"), (0.4, "next")])
def test_inspection_with_any_delay(family, finds, missed):
    common = {"delay_time": FAMILIES[family][0], "finds": finds, "missed": missed}

    def cost(hours):
        failed = breakdowns(tabulated(family), 0.003, hours, finds, missed)
        return (7 + 900 * failed + 60 * (0.003 * hours - failed)) / hours

    def downtime(hours):
        failed = breakdowns(tabulated(family), 0.003, hours, finds, missed)
        return (70 * failed + 0.5) / (hours + 0.5)

    costs = {"inspection_cost": 7, "failure_cost": 900, "defect_cost": 60}
    check(solved("cost", defect_rate=0.003, **costs, **common), cost)
    times = {"inspection_takes": 0.5, "breakdown_takes": 70}
    check(solved("downtime", defect_rate=0.003, **times, **common), downtime)


@pytest.mark.parametrize("family", [name for name in FAMILIES if name != "exponential"])
def test_replacement_with_any_life(family):
    life = tabulated(family)

    def cost(age):
        return (1 + 11 * life.cdf(age)) / (age - life.integral(age))

    item = solved("replacement", life=FAMILIES[family][0], planned_cost=1, failure_cost=12)
    check(item, cost)


def test_a_dip_that_is_worse_than_running_to_failure_is_taken_only_under_a_limit():
    # A lognormal hazard rises and then falls, so the cost dips, climbs, and falls further.
    from scipy import stats

    life = Tabulated(stats.lognorm(0.8, scale=math.exp(3)))

    def cost(age):
        return (1 + 4.3 * life.cdf(age)) / (age - life.integral(age))

    inputs = {"life": Distribution("lognormal", (3, 0.8)), "planned_cost": 1, "failure_cost": 5.3}
    dip = least(cost, 1, 45)
    assert cost(3000) < cost(dip) < cost(45)
    assert solved("replacement", **inputs).outcome == "run_to_failure"
    limited = solved("replacement", at_most=45, **inputs)
    assert (limited.interval, limited.capped) == (pytest.approx(dip, rel=2e-3), True)


@pytest.mark.parametrize(("failure_cost", "age"), [(60, 100), (8, 500), (3, 900), (1.2, 2000)])
def test_the_deepest_of_several_dips(failure_cost, age):
    # By hand: just before 100, 500, 900 and 2000 h, 0, 1, 3 and 9 of the ten have failed, and the
    # mean service is 100, 460, 740 and 850 h. So 500 h costs (0.9 + 0.1 c) / 460, and so on.
    life = Distribution("empirical", (100, 500, 500, *[900] * 6, 2000))
    dips = {100: 1 / 100, 500: (0.9 + 0.1 * failure_cost) / 460}
    dips |= {900: (0.7 + 0.3 * failure_cost) / 740, 2000: (0.1 + 0.9 * failure_cost) / 850}
    assert min(dips, key=dips.get) == age
    item = solved("replacement", life=life, planned_cost=1, failure_cost=failure_cost)
    assert age * (1 - 1e-6) < item.interval < age
    assert item.value == pytest.approx(dips[age], rel=1e-6)
    assert item.practical_value <= 1.05 * item.value


def test_a_fixed_delay_is_itself_the_best_interval():
    assert best_inspection_interval(1e-3, fixed(200), 10, 5000) == 200
    assert best_inspection_interval(1e-3, fixed(200), 1001, 5000) is None
    assert best_inspection_interval(1e-3, fixed(200), 0, 5000) is None
    assert best_replacement_age(WEIBULL, 1, 5) == pytest.approx(493.047, abs=1e-3)
    assert best_replacement_age(WEIBULL, 5, 5) is None


def test_a_target_out_of_reach_gives_the_best_there_is():
    hours = np.geomspace(10, 5000, 200_001)
    failed = -np.expm1(-1e-4 * hours)
    shares = failed / (1e-4 * (hours + 4 + 48 * failed))
    item = solved("availability", target=0.99, **FAN)
    assert item.outcome == "unreachable"
    assert item.interval == pytest.approx(hours[shares.argmax()], rel=1e-4)
    assert item.value == pytest.approx(shares.max())
    assert item.advice.startswith("The target of 99% can't be reached: the best is 96.77%")
    assert solved("availability", target=0.95, at_most=20, **FAN).outcome == "unreachable"
    # With instant tests the best is a limit: 1 / (1 + λ × repair time).
    instant = solved("availability", target=0.999, **FAN | {"inspection_takes": 0})
    assert (instant.interval, instant.value) == (0, pytest.approx(1 / 1.0048))
    assert solved("on_demand", target=1, failure_rate=1e-4).outcome == "unreachable"


def test_at_most_is_obeyed_and_flagged():
    item = solved("replacement", at_most=300, current=1000, **NOZZLE)
    assert (item.interval, item.practical, item.capped, item.near_best[1]) == (300, 300, True, 300)
    assert item.uncapped_interval == pytest.approx(493.047, abs=1e-3)
    assert "breaks the limit" in item.advice
    assert max(swing.interval_higher for swing in item.sensitivity.values()) == 300
    assert not solved("replacement", at_most=600, **NOZZLE).capped
    worthless = solved("replacement", at_most=600, **NOZZLE | {"failure_cost": 50})
    assert (worthless.interval, worthless.uncapped_interval) == (600, None)


def test_each_swing_is_the_answer_to_the_moved_inputs():
    swings = solved("replacement", **NOZZLE).sensitivity
    moved = {
        "life": {"life": Distribution("weibull", (2.5, 750.0))},
        "life.shape": {"life": Distribution("weibull", (1.875, 1000.0))},
        "planned_cost": {"planned_cost": 75},
        "failure_cost": {"failure_cost": 375},
    }
    assert list(swings) == list(moved)
    for name, change in moved.items():
        item = solved("replacement", **NOZZLE | change)
        assert swings[name].interval_lower == pytest.approx(item.interval)
        assert swings[name].value_lower == pytest.approx(item.value)
    assert swings["life"].interval_higher == pytest.approx(1.25 * 493.047, rel=1e-6)
    target = solved("on_demand", failure_rate=1e-4, target=0.9).sensitivity["target"]
    assert (target.value_lower, target.value_higher) == pytest.approx((0.875, 0.925))


def test_savings_by_hand():
    # Running to failure costs 500 / (1000 Γ(1.4)) an hour, and the best age 0.346204.
    item = solved("replacement", current=math.inf, **NOZZLE)
    assert item.yearly_saving == pytest.approx(8760 * (0.5 / math.gamma(1.4) - 0.346204), rel=1e-5)
    assert item.advice == (
        "Replace at an age of 493 h (in practice 500 h): that saves 1,904 a year against "
        "running to failure."
    )
    assert solved("replacement", current=450, **NOZZLE).advice.startswith("Keep the current 450 h")
    tests = solved("on_demand", failure_rate=0.0063 / 730, target=0.9, current=8760)
    assert tests.yearly_saving == pytest.approx(1 - 12 / 34.0565, rel=1e-5)


def test_moving_the_selected_interval_equals_solving_with_it():
    def result(selected):
        task = IntervalTask("replacement", current=900, at_most=950, selected=selected, **NOZZLE)
        return solve_register(Register({"a": task}))

    for before, after in ((None, 1200), (1200, 400), (400, None)):
        assert with_selected(result(before), "a", after).to_json() == result(after).to_json()


@pytest.mark.parametrize(
    ("hours", "text"),
    [(0.25, "15 min"), (168, "1 week"), (730, "1 month"), (24861.25, "34.05 months"),
     (43800, "5 years"), (999.9999999999, "1.369 months"), (96, "4 days")],
)  # fmt: skip
def test_intervals_are_written_as_people_say_them(hours, text):
    assert interval_text(hours) == text


def random_task(rng):
    def size(low=-6, high=6):
        return float(10 ** rng.uniform(low, high))

    shape, scale = size(-0.7, 1.7), size()
    life = [
        Distribution("weibull", (shape, scale), scale * rng.choice([0, 0, 0.5, -0.1])),
        Distribution("gamma", (shape, scale)),
        Distribution("lognormal", (math.log(scale), size(-2, 0.5))),
        Distribution("loglogistic", (math.log(scale), size(-2, 0.3))),
        Distribution("normal", (scale, scale * size(-3, 0.5))),
        Distribution("smallest_extreme", (scale, scale * size(-2, 0.5))),
        Distribution("uniform", (scale * rng.choice([0, 0.5, 1]), scale)),
        fixed(scale),
    ][rng.integers(8)]
    near = {key: scale * size(-2, 2) for key in ("current", "at_most") if rng.random() < 0.4}
    rate, target = size(-4, 1) / scale, 1 - size(-6, -0.1)
    seen = {"defect_rate": rate, "delay_time": life, "finds": rng.choice([1, 1, 0.9, 0.3, 0])}
    seen["missed"] = rng.choice(["next", "lost"])
    brief, long = scale * size(-5, 0), scale * size(-2, 2)
    goal, inputs = [
        ("cost", {**seen, "inspection_cost": size(-3, 1), "failure_cost": size(0, 5)}),
        ("downtime", {**seen, "inspection_takes": brief, "breakdown_takes": long}),
        ("on_demand", {"failure_rate": rate, "target": target}),
        ("availability", {"failure_rate": rate, "target": target, "inspection_takes": brief}),
        ("replacement", {"life": life, "planned_cost": 1, "failure_cost": size(-0.5, 4)}),
    ][rng.integers(5)]
    return IntervalTask(goal, **inputs, **near)


@pytest.mark.parametrize("seed", range(2))
def test_no_interval_beats_the_best_whatever_the_inputs(seed):
    from marram.intervals.solve import batches, curve_of

    rng = np.random.default_rng(seed)
    tasks = {str(n): random_task(rng) for n in range(300)}
    result = solve_register(Register(tasks))
    assert not result.errors
    for item in json.loads(result.to_json())["items"].values():
        assert item["value"] is not None
        assert None not in [swing["value_higher"] for swing in item["sensitivity"].values()]
        assert "nan" not in item["advice"] and "inf" not in item["advice"]
    for keys in batches(tasks):
        curve, items = curve_of([tasks[key] for key in keys]), [result.items[key] for key in keys]
        with np.errstate(all="ignore"):
            hours = curve.typical() * np.geomspace(1e-5, 1e5, 120)[:, None]
            hours = np.minimum(hours, curve.cases["at_most"])
            values = curve.value(hours)
        for item, tried, found in zip(items, hours.T, values.T, strict=True):
            best = math.inf if item.interval is None else item.interval
            assert item.near_best[0] <= best <= item.near_best[1]
            assert best <= (item.at_most or math.inf)
            if not item._task.target:
                assert item.value <= found.min() * (1 + 2e-6), item
                assert (item.practical_value or 0) <= 1.0501 * item.value, item
            elif item.outcome == "interval":
                assert min(item.value, item.practical_value) >= item._task.target, item
                assert not any((found >= item._task.target) & (tried > best * 1.000001)), item
            else:
                assert item.value >= found.max() - 1e-12, item
