"""Mixtures, rank regression and Kijima's models. The cases' figures were worked independently."""

from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from scipy import integrate, stats

import marram
from marram.distributions import Distribution
from marram.files.study import read_study
from marram.lifedata.data import History, Lives
from marram.lifedata.parametric.rank_regression import median_ranks
from marram.lifedata.repairable.virtual_age import virtual_lives

pytestmark = pytest.mark.filterwarnings("error")
CASES = Path(__file__).parents[1] / "cases" / "lives"
MIXTURE = "{type: weibull_mixture, share: 30%, shape: 1.5, scale: 300, shape2: 5, scale2: 8000}"
EARLY, LATE = stats.weibull_min(1.5, scale=300), stats.weibull_min(5, scale=8000)


def survival(age):
    return 0.3 * EARLY.sf(age) + 0.7 * LATE.sf(age)


def test_a_mixture_matches_scipys_two_weibulls():
    life, ages = (
        Distribution("weibull_mixture", (0.3, 1.5, 300, 5, 8000)),
        np.geomspace(1, 15_000, 30),
    )
    assert life.sf(ages) == approx(survival(ages))
    assert life.pdf(ages) == approx(0.3 * EARLY.pdf(ages) + 0.7 * LATE.pdf(ages))
    assert life.inverse_sf(survival(ages)) == approx(ages, rel=1e-6)
    assert life.integrated_sf(5000.0) == approx(integrate.quad(survival, 0, 5000)[0])
    square = 0.3 * EARLY.moment(2) + 0.7 * LATE.moment(2)
    assert life.sd() ** 2 + life.mean() ** 2 == approx(square)
    assert life.scaled(2).sf(2 * ages) == approx(survival(ages))


@pytest.mark.parametrize("age", [0, 200, 3000])
def test_the_simulator_draws_a_mixture_given_the_age(age):
    text = (
        f"marram: 1\nhorizon: 4000\ncomponents: {{p: {{life: {MIXTURE}, age: {age}, repair: 1}}}}"
    )
    found = marram.simulate(read_study(text), histories=20_000).system.reliability
    assert abs(found.value - survival(age + 4000) / survival(age)) < 4 * found.se


def test_two_populations_are_found_and_replacing_halves_the_cost():
    found = marram.fit(CASES / "mixture.csv", at=[4000]).groups["all"]
    assert found.fits[0].distribution == "weibull_mixture" and found.ageing == "wears_out"
    assert found.life_table[0].survival.value == approx(0.745, abs=0.002)
    task = "goal: replacement, planned_cost: 1, failure_cost: 10, current: never"
    for life in ("{fit: mixture.csv}", found.fits[0].study_line.removeprefix("life: ")):
        study = read_study(f"marram: 1\nintervals: {{a: {{{task}, life: {life}}}}}", folder=CASES)
        item = marram.best_intervals(study).items["a"]
        assert item.interval == approx(6000, rel=0.05)
        assert item.value / item.current_value == approx(0.5, abs=0.05)


@pytest.mark.parametrize("ratio", [1.5, 3, 10, 100])
def test_the_best_age_of_a_mixture_is_that_of_a_fine_search(ratio):
    ages = np.linspace(0, 20_000, 200_001)
    served = integrate.cumulative_trapezoid(survival(ages), ages)
    least = ((ratio + (1 - ratio) * survival(ages[1:])) / served).min()
    task = f"goal: replacement, planned_cost: 1, failure_cost: {ratio}, life: {MIXTURE}"
    item = marram.best_intervals(read_study(f"marram: 1\nintervals: {{a: {{{task}}}}}")).items["a"]
    assert item.value == approx(least, rel=1e-5)


def test_a_censored_mixture_is_recovered_within_its_errors():
    rng = np.random.default_rng(1)
    ages = np.where(rng.random(600) < 0.3, EARLY.rvs(600, rng), LATE.rvs(600, rng))
    low = np.floor(np.minimum(ages, 9000) / 100) * 100
    table = {"lower (h)": low, "upper (h)": np.where(ages < 9000, low + 100, np.nan)}
    fit = marram.fit(table, distribution="mixture").groups["all"].fits[0]
    for (name, value), truth in zip(fit.parameters.items(), (0.3, 1.5, 300, 5, 8000), strict=True):
        assert abs(value - truth) < 4 * fit.standard_errors[name] < truth


def test_one_population_is_offered_no_mixture():
    rng = np.random.default_rng(2)
    samples = [1000 * rng.weibull(rng.uniform(0.8, 4), 40) for _ in range(10)]
    samples += [np.append(samples[0], [0.01, 0.02]), np.round(samples[1], -2) + 100]  # slips, ties
    assert all(marram.fit_life(ages).distribution != "weibull_mixture" for ages in samples)


def test_rank_regression():
    found = marram.fit(CASES / "mrr.csv", method="rrx").groups["all"]
    assert found.rank_regression.parameters == approx({"shape": 1.710, "scale": 2858}, rel=2e-4)
    assert (
        found.fits[0].parameters
        == marram.fit_life([820, 1450, 1900, 2700, 3350, 4600], distribution="weibull").parameters
    )
    logs = np.log([820, 1450, 1900, 2700, 3350, 4600])
    line = stats.linregress(logs, stats.norm.ppf((np.arange(1, 7) - 0.3) / 6.4))
    own = (
        marram.fit(CASES / "mrr.csv", method="rry", distribution="lognormal")
        .groups["all"]
        .rank_regression
    )
    assert (1 / own.parameters["sigma"], own.correlation) == approx((line.slope, line.rvalue))


def test_suspensions_adjust_the_ranks_as_by_hand():
    # F S F F S, the last two failures in one row: ranks 1, 1 + 5/4 and 1 + 2 × 5/4.
    ages, shares = median_ranks(Lives.of([4, 1, 2, 3], [0, 1, 0, 1], [1, 1, 1, 2]))
    assert list(ages) == [1, 3, 3] and shares == approx((np.array([1, 2.25, 3.5]) - 0.3) / 5.4)


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"method": "rr"}, "rrx"),
        ({"method": "rrx", "distribution": "gamma"}, "can't fit the gamma"),
    ],
)
def test_rank_regression_refuses_what_it_cannot_do(options, said):
    with pytest.raises(marram.MarramError, match=said):
        marram.fit(CASES / "mrr.csv", **options)


def test_kijima():
    best, other = marram.fit(CASES / "kijima.csv", repairable=True).groups["all"].kijima
    assert (best.model, best.restores_from, other.restores_from) == ("II", "new", "last_repair")
    assert (best.shape, best.scale, best.restores.value) == approx((2.233, 1762, 0.522), rel=1e-3)
    assert 0 < best.restores.low < 0.522 < best.restores.high < 1


@pytest.mark.parametrize(("since", "third"), [("new", 75), ("last_repair", 100)])
def test_virtual_ages_as_by_hand(since, third):
    # Failures at 100 and 200, each repaired by half; an overhaul at 250; watched to 280.
    lives = virtual_lives([History("a", np.array([100.0, 200]), 280, renewals=(250,))], 0.5, since)
    assert list(lives.entry) == [0, 50, third, 0]
    assert list(lives.lower) == [100, 150, third + 50, 30] and lives.failures == 2
