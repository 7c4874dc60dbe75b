"""What is recommended, what is warned of, and what is refused."""

import math

import numpy as np
import pytest
from lifedata.samples import (
    censored_weibull,
    fit_distribution,
    fleet_ages,
    group_of,
    lives_in,
    machines_of,
    result_of,
)
from pytest import approx
from scipy import stats

import marram
from marram.errors import MarramError
from marram.lifedata.advice.cautions import study_cautions
from marram.lifedata.analysis import analyse
from marram.lifedata.data import Group, History, Lives, Records
from marram.lifedata.parametric.curve_fitting import fit_curve

RUNNING = Lives.of([800, 1450, 2100, 2100, 3700, 5200], [False] * 6)


def warned(result, words):
    return any(words in warning for warning in result.warnings)


def evenly(law, size):
    return Lives.of(law.ppf((np.arange(size) + 0.5) / size))


@pytest.mark.parametrize(
    ("shape", "ageing", "words"),
    [
        (3, "wears_out", "overhauls can help"),
        (1, "not_shown", "Wear-out isn't shown"),
        (0.5, "early_failures", "doesn't wear out"),
    ],
)
def test_it_says_whether_the_item_wears_out(shape, ageing, words):
    group = group_of(evenly(stats.weibull_min(shape, scale=900), 40), distribution="gamma")
    assert group.ageing == ageing
    assert words in " ".join(group.verdict)


@pytest.mark.parametrize(
    ("family", "law"),
    [
        ("weibull", stats.weibull_min(2.5, scale=900)),
        ("lognormal", stats.lognorm(1.1, scale=900)),
        ("exponential", stats.expon(scale=900)),
        ("weibull3", stats.weibull_min(1.6, 3000, 900)),
    ],
)
def test_a_large_sample_is_given_its_own_family(family, law):
    assert marram.fit_life(evenly(law, 400).lower).distribution == family


def test_the_printed_outlier_is_named_and_sound_long_lives_are_not():
    printed = result_of(Lives.of(fleet_ages("ME 8000 h", "printed.csv")), distribution="weibull")
    assert warned(printed, "131,399 h is an outlier")
    assert warned(printed, "fits the records poorly")
    assert not warned(result_of(evenly(stats.expon(scale=900), 200), shape=1), "outlier")


def test_negative_lives_are_passed_over_or_warned_of():
    lives = Lives.of(fleet_ages("AUX 6000 h"))
    result = result_of(lives)
    best, *others = result.groups["all"].fits
    assert others[0].distribution == "normal" and others[0].aicc < best.aicc
    assert others[0].share_negative == approx(stats.norm.cdf(0, 2668.545, 1387.12), rel=1e-4)
    assert "the normal scores better" in result.groups["all"].verdict[1]
    assert warned(result, "can't tell the Weibull apart")
    assert warned(result_of(lives, distribution="normal"), "negative lives: 2.7%")


def test_a_threshold_with_no_maximum_is_warned_of_or_refused(cases):
    lives = lives_in(cases / "life" / "threshold_runaway.csv")
    result = result_of(lives)
    assert "minus infinity" in result.groups["all"].not_fitted["weibull3"]
    assert warned(result, "no maximum")
    with pytest.raises(MarramError, match="without the threshold"):
        result_of(lives, distribution="3-parameter Weibull")


def test_no_failures_still_bound_the_rate_and_the_scale():
    # With no failures the bound solves exp(-Σ (t / scale)^shape) = 1 - confidence.
    with pytest.raises(MarramError, match=r"at most 0\.000195 per h"):
        result_of(RUNNING)
    assert group_of(RUNNING, distribution="exponential").rate_bound == approx(math.log(20) / 15350)
    group = group_of(RUNNING, shape=2, confidence=0.9)
    assert group.scale_bound == approx(math.sqrt(np.sum(RUNNING.lower**2) / math.log(10)))
    assert not group.fits


def test_one_failure_is_fitted_with_a_given_shape():
    # Weibayes: scale^shape = Σ t^shape / failures.
    lives = Lives.of([500, 900, 1200], [False, False, True])
    result = result_of(lives, shape=3)
    (fit,) = result.groups["all"].fits
    assert fit.parameters == approx({"shape": 3, "scale": np.sum(lives.lower**3) ** (1 / 3)})
    assert warned(result, "only 1 failure")
    assert group_of(lives).fits[0].parameters == approx({"rate": 1 / 2600})


def test_a_group_that_cannot_be_fitted_does_not_stop_the_others():
    groups = [Group("new", RUNNING), Group("old", Lives.of(fleet_ages("DG 4000 h")))]
    result = analyse(Records(groups), distribution="weibull")
    assert "no failures" in result.groups["new"].refused
    assert result.groups["new"].rate_bound == approx(math.log(20) / 15350)
    assert result.groups["old"].fits and warned(result, "new: Not fitted")


@pytest.mark.parametrize("inspected", [False, True])
@pytest.mark.parametrize(("scale", "differ"), [(1000, False), (500, True)])
def test_vessels_that_differ_are_warned_of(inspected, scale, differ):
    ships = {
        name: evenly(stats.weibull_min(2, scale=size), 25)
        for name, size in {"Alba": 1000, "Brage": scale, "Cora": 1050}.items()
    }
    if inspected:
        last = {name: lives.lower // 300 * 300 for name, lives in ships.items()}
        ships = {name: Lives.between(ages, ages + 300) for name, ages in last.items()}
    group = Group("all", Lives.pooled(list(ships.values())), sources=ships)
    result = analyse(Records([group]), distribution="weibull")
    assert warned(result, "3 sources differ") == differ
    assert warned(result, '"Brage" had 25 failures') == (differ and not inspected)


def test_a_trend_that_lives_would_hide_is_warned_of():
    gaps = np.array([2900, 2500, 2600, 1900, 1500, 1600, 1000, 800, 500, 300.0])
    for order, trend in ((gaps, True), (gaps[[3, 9, 0, 6, 4, 1, 8, 5, 7, 2]], False)):
        history = History("pump", np.cumsum(order), order.sum())
        result = analyse(Records([Group("all", Lives.of(order), [history])]), shape=2)
        assert warned(result, "trend: the times between failures shorten") == trend


def test_a_watch_that_ends_at_a_failure_leaves_that_failure_out_of_the_tests():
    # By hand, for failures at 10, 30 and 100: (40 - 100) / (100 √(2/12)), and 2 ln(10 × 10/3).
    group = machines_of([History("pump", np.array([10.0, 30, 100]), 100)])
    assert group.laplace.statistic == approx(-0.6 * math.sqrt(6))
    assert group.mil_hdbk_189.statistic == approx(2 * math.log(100 / 3))
    assert group.mil_hdbk_189.degrees_of_freedom == 4
    assert group.power_law.shape == approx(3 / math.log(100 / 3))
    assert group.mcf.mcf == (1, 2, 3) and group.mcf.standard_error is None


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"distribution": "wiebull"}, 'Did you mean "weibull"'),
        ({"shape": -1}, "shape of -1"),
        ({"shape": 2, "distribution": "normal"}, "Weibull shape"),
        ({"confidence": 95}, "confidence"),
        ({"at": [math.nan]}, "age for the table"),
        ({"further": 0}, "above 0"),
        ({"repairable": True, "distribution": "weibull"}, "--repairable"),
        ({"repairable": True}, "no machine"),
    ],
)
def test_bad_options_are_refused(options, words):
    with pytest.raises(MarramError, match=words):
        result_of(censored_weibull(np.random.default_rng(1), 20), **options)


@pytest.mark.parametrize(
    ("times", "failed"),
    [
        ([100, 200, 300], ["F", "S", "F"]),
        ([100, 200, 300], [1, 2, 2]),
        ([100, 200, 300], [1, 0]),
        ([100, None, 300], None),
        (["a", "b"], None),
        ([], None),
    ],
)
def test_fit_life_refuses_what_it_would_have_to_guess(times, failed):
    with pytest.raises(MarramError):
        marram.fit_life(times, failed)


def test_a_curve_is_given_back_its_own_distribution():
    times = np.linspace(0, 4000, 200)
    life, gap = fit_curve(times, stats.weibull_min.cdf(times, 1.7, scale=900))
    assert (life.type, *life.parameters) == ("weibull", approx(1.7), approx(900))
    assert gap < 1e-6


def test_many_small_sources_that_differ_are_found_to():
    rng = np.random.default_rng(1)
    pumps = {str(k): censored_weibull(rng, 4, scale=400 + 1200 * (k % 2)) for k in range(40)}
    group = Group("all", Lives.pooled(list(pumps.values())), sources=pumps)
    assert warned(analyse(Records([group]), shape=2), "40 sources differ (frailty score test")


def test_a_study_that_fits_a_file_is_told_of_outliers_and_few_failures():
    def cautions(ages):
        found = study_cautions(Group("all", Lives.of(ages)), fit_distribution(Lives.of(ages)))
        return " ".join(text for _, text in found)

    assert "131,399 h is an outlier" in cautions(fleet_ages("ME 8000 h", "printed.csv"))
    assert "only 3 failures" in cautions([900, 1500, 2400])
    assert cautions(fleet_ages("ME 8000 h")) == ""
