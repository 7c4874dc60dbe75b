"""On lives drawn from a known distribution, bounds cover and tests err as often as they claim."""

from collections import Counter

import numpy as np
import pytest
from lifedata.samples import censored_weibull, fit_distribution
from pytest import approx
from scipy import stats

from marram.lifedata.data import History, Lives
from marram.lifedata.exposure import scale_lower_bound
from marram.lifedata.goodness_of_fit import bootstrap
from marram.lifedata.goodness_of_fit.homogeneity import compare_sources
from marram.lifedata.nonparametric.kaplan_meier import risk_table
from marram.lifedata.parametric.confidence_bounds import ConfidenceBounds
from marram.lifedata.parametric.parameter_sampling import draw_distributions
from marram.lifedata.parametric.selection import Fitter
from marram.lifedata.repairable.recurrent_events import compare_machines, power_law
from marram.lifedata.repairable.trend_tests import gap_trend, laplace, mil_hdbk_189

LAWS = {
    "weibull": stats.weibull_min(2, scale=1000),
    "lognormal": stats.lognorm(0.6, scale=800),
    "gamma": stats.gamma(3, scale=300),
    "exponential": stats.expon(scale=900),
}


def drawn(family, rng, size, watch=2500):
    ages, limits = LAWS[family].rvs(size, random_state=rng), rng.uniform(0, watch, size)
    return Lives.of(np.minimum(ages, limits), ages <= limits)


def assert_share(count, trials, wanted):
    """Allow three and a half binomial standard errors."""
    assert count / trials == approx(wanted, abs=3.5 * np.sqrt(wanted * (1 - wanted) / trials))


@pytest.mark.parametrize(
    ("family", "trials"),
    [("weibull", 700), ("lognormal", 300), ("gamma", 150), ("exponential", 400)],
)
def test_95_percent_bounds_cover_about_95_percent_of_the_time(family, trials):
    rng, law, covered = np.random.default_rng(1), LAWS[family], Counter()
    first = {"weibull": 2, "lognormal": np.log(800), "gamma": 3, "exponential": 1 / 900}[family]
    truths = {"first": first, "B10": law.ppf(0.1), "mean": law.mean(), "survival": law.sf(700)}
    for _ in range(trials):
        fitter = Fitter(drawn(family, rng, 60))
        bounds = ConfidenceBounds(fitter.fit(family), 0.95, fitter.sketch)
        found = {
            "first": next(iter(bounds.parameters().values())),
            "B10": bounds.quantiles(np.array([0.1]))[0],
            "mean": bounds.mean(),
            "survival": bounds.survival(np.array([700.0]))[0],
        }
        for name, ends in found.items():
            covered[name, "Wald"] += ends.wald_low <= truths[name] <= ends.wald_high
            covered[name, "ratio"] += ends.likelihood_low <= truths[name] <= ends.likelihood_high
    for count in covered.values():
        assert_share(count, trials, 0.95)


def test_the_bound_on_a_rate_is_at_least_as_sure_as_it_says():
    rng = np.random.default_rng(2)
    means = [
        scale_lower_bound(drawn("exponential", rng, 10, watch=500), 1, 0.9) for _ in range(1000)
    ]
    assert 0.9 < np.mean(np.array(means) < 900) < 0.995


def p_values(lives, family):
    fitter = Fitter(lives)
    return bootstrap.GoodnessOfFit(fitter, risk_table(lives)).figures(fitter.fit(family))


@pytest.mark.parametrize(
    ("family", "size", "watch"),
    [
        ("weibull", 30, 2000),
        ("lognormal", 25, 1e12),
        ("exponential", 40, 1000),
        ("weibull", 900, 2000),
    ],
)
def test_p_values_are_uniform_with_estimated_parameters_and_suspensions(
    monkeypatch, family, size, watch
):
    monkeypatch.setattr(bootstrap, "sample_count", lambda size: 99)
    rng, found = np.random.default_rng(3), []
    for seed in range(200):
        monkeypatch.setattr(bootstrap, "SEED", seed)
        found.append(p_values(drawn(family, rng, size, watch), family))
    for name in ("anderson_darling_p", "kolmogorov_smirnov_p"):
        chances = np.array([figures[name] for figures in found if name in figures])
        assert chances.size > 190
        for level in (0.1, 0.5):
            assert_share(np.sum(chances <= level), chances.size, level)


def test_a_wrong_family_is_rejected():
    lives = censored_weibull(np.random.default_rng(4), 80, shape=3)
    assert p_values(lives, "exponential")["anderson_darling_p"] < 0.01


def test_p_values_are_left_out_where_they_would_be_wrong():
    lives = censored_weibull(np.random.default_rng(5), 200)
    rounded = Lives.of(np.ceil(lives.lower / 250) * 250, lives.exact)
    late = Lives.of(lives.lower, lives.exact, entry=lives.lower / 2 * (np.arange(200) % 2))
    for awkward in (rounded, late):
        assert set(p_values(awkward, "weibull")) == {"anderson_darling", "kolmogorov_smirnov"}


@pytest.mark.parametrize(("ships", "size"), [(3, 25), (40, 3)])
def test_like_ships_are_found_to_differ_no_more_than_one_time_in_twenty(ships, size):
    rng = np.random.default_rng(6)
    fleets = ({k: censored_weibull(rng, size) for k in range(ships)} for _ in range(400))
    assert 0.01 < np.mean([compare_sources(fleet).p_value < 0.05 for fleet in fleets]) < 0.085


def test_trend_tests_and_power_law_bounds_hold_their_level_on_a_steady_process():
    rng, alarms = np.random.default_rng(7), Counter()
    for _ in range(500):
        histories = []
        for start in (0, 0, 300, 900):
            times = np.sort(rng.uniform(start, start + 1000, rng.poisson(8)))
            histories.append(History(str(len(histories)), times, start + 1000, start))
        for test in (laplace, mil_hdbk_189, gap_trend):
            alarms[test] += test(histories).p_value < 0.05
        law = power_law(histories, 0.95)
        shape, scale = law.bounds.values()
        alarms["shape"] += not shape.likelihood_low < 1 < shape.likelihood_high
        alarms["scale"] += not scale.wald_low < 125 < scale.wald_high
        alarms["machines"] += compare_machines(histories, law).p_value < 0.05
    for count in alarms.values():
        assert_share(count, 500, 0.05)


def test_renewed_parts_that_wear_out_show_no_trend_in_their_gaps():
    rng, alarms = np.random.default_rng(8), 0
    for _ in range(300):
        times = np.cumsum(300 * rng.weibull(3, (20, 12)), axis=1)
        alarms += gap_trend([History("", row[row < 1200], 1200) for row in times]).p_value < 0.05
    assert_share(alarms, 300, 0.05)


@pytest.mark.parametrize("family", [*LAWS, "normal", "weibull3", "exponential2"])
def test_drawn_parameters_have_the_fits_covariance(family):
    rng = np.random.default_rng(9)
    life = fit_distribution(censored_weibull(rng, 3000), family)
    covariance = np.array(life.origin.covariance)
    draws = draw_distributions(life, 4000, rng)
    values = np.array([(*one.parameters, one.threshold)[: len(covariance)] for one in draws])
    errors = np.sqrt(covariance.diagonal())
    found = np.atleast_2d(np.cov(values.T)) / np.outer(errors, errors)
    assert found == approx(covariance / np.outer(errors, errors), abs=0.12)
    assert (
        np.abs((values.mean(axis=0) - (*life.parameters, life.threshold)[: len(errors)]) / errors)[
            0
        ]
        < 0.1
    )


def test_drawn_lives_agree_with_the_records_where_few_have_failed():
    # 4 failures among 2,604 by 900 h: the share failed is known to about a factor of e^±1.
    lives = Lives.of([130, 410, 560, 870, 900], [1, 1, 1, 1, 0], [1, 1, 1, 1, 2600])
    draws = draw_distributions(fit_distribution(lives, "weibull"), 2000, np.random.default_rng(1))
    ends = np.quantile([life.cdf(900) for life in draws], [0.025, 0.975])
    assert ends == approx(4 / 2604 * np.exp([-0.98, 0.98]), rel=0.15)
