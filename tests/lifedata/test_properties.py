"""What must hold for any records at all."""

import json
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lifedata.samples import censored_weibull, group_of, result_of
from pytest import approx

from marram.distributions.names import FAMILY_NAMES
from marram.errors import MarramError
from marram.lifedata.analysis import analyse
from marram.lifedata.data import Group, History, Lives, Records
from marram.report.fit import document, summary

pytestmark = pytest.mark.filterwarnings("error")
AGES = st.integers(1, 12).map(float) | st.floats(0.01, 1e5)


@st.composite
def any_lives(draw):
    rows = []
    kinds = draw(st.sampled_from(["f", "fs", "fsli", "ls", "i"]))
    late = draw(st.booleans())
    for _ in range(draw(st.integers(1, 10))):
        age, kind = draw(AGES), draw(st.sampled_from(kinds))
        ends = {"f": (age, age), "s": (age, math.inf), "l": (0, age), "i": (age, age + draw(AGES))}
        entry = ends[kind][0] * draw(st.sampled_from([0, 0.5, 0.9])) * late
        rows.append((*ends[kind], draw(st.sampled_from([1, 1, 2, 500])), entry))
    return Lives.between(*zip(*rows, strict=True))


@settings(max_examples=40)
@given(any_lives(), st.none() | st.sampled_from(FAMILY_NAMES))
def test_any_lives_give_a_sound_result_or_a_refusal(lives, family):
    try:
        result = result_of(lives, distribution=family)
    except MarramError as refusal:
        assert refusal.faults[0].remedy
        return
    group = json.loads(result.to_json())["groups"]["all"]
    assert "nan" not in " ".join([*summary(result).answer, *document(result).warnings]).split()
    for fit in group["fits"]:
        assert None not in (fit["log_likelihood"], *fit["parameters"].values())
        for figure in (*fit["bounds"].values(), fit["b_lives"]["B10"]):
            for method in ("wald", "likelihood"):
                low, value, high = (
                    figure[f"{method}_low"],
                    figure["value"],
                    figure[f"{method}_high"],
                )
                assert None in (low, value, high) or low <= value <= high


@settings(max_examples=60)
@given(st.lists(st.lists(st.integers(0, 9), min_size=2, max_size=7).map(sorted), min_size=1))
def test_any_histories_give_a_sound_result_or_a_refusal(machines):
    histories = [
        History(str(k), np.array(ages[1:-1], float), ages[-1], ages[0])
        for k, ages in enumerate(machines)
    ]
    try:
        result = analyse(Records([Group("all", histories=histories)]), repairable=True)
    except MarramError as refusal:
        assert "no failures" in str(refusal) or "no machine" in str(refusal)
        return
    assert None not in json.loads(result.to_json())["groups"]["all"]["mcf"]["mcf"]
    assert summary(result).answer


@pytest.mark.parametrize("factor", [1e-9, 1e9])
def test_no_unit_of_time_is_better_than_another(factor):
    lives = censored_weibull(np.random.default_rng(1), 30)
    plain, scaled = group_of(lives), group_of(Lives.of(lives.lower * factor, lives.exact))
    assert [fit.distribution for fit in scaled.fits] == [fit.distribution for fit in plain.fits]
    for one, other in zip(plain.fits, scaled.fits, strict=True):
        wanted = factor * np.array(one.b_lives["B10"].span)
        assert other.b_lives["B10"].span == approx(wanted, rel=1e-3, abs=0)


def test_counts_and_order_change_nothing():
    lives = censored_weibull(np.random.default_rng(2), 25)
    counts = 1 + (np.arange(25) % 9 == 0)
    rows = np.random.default_rng(3).permutation(np.repeat(np.arange(25), counts))
    counted = group_of(Lives.of(lives.lower, lives.exact, counts), distribution="weibull")
    listed = group_of(lives.select(rows), distribution="weibull")
    assert listed.fits[0].parameters == approx(counted.fits[0].parameters)
    assert listed.fits[0].anderson_darling_p == counted.fits[0].anderson_darling_p
    assert listed.kaplan_meier == counted.kaplan_meier


@pytest.mark.parametrize("width", [1e-4, 1e-10])
@pytest.mark.parametrize("family", ["weibull", "gamma"])
def test_a_very_short_interval_is_a_failure_times_its_width(family, width):
    ages = 1000 * np.random.default_rng(4).weibull(2, 12)
    lower, upper = ages * (1 - width), ages * (1 + width)
    (exact,) = group_of(Lives.of(ages), distribution=family).fits
    (between,) = group_of(Lives.between(lower, upper), distribution=family).fits
    assert between.standard_errors == approx(exact.standard_errors, rel=1e-4)
    assert between.log_likelihood == approx(exact.log_likelihood + np.log(upper - lower).sum())


def test_bounds_that_the_records_leave_open_are_given_as_such():
    # Single inspections, with hardly more failed at the later one: any small shape will do.
    lives = Lives.between([0, 100, 0, 200], [100, math.inf, 200, math.inf], [4, 6, 5, 5])
    (fit,) = group_of(lives, distribution="weibull").fits
    assert fit.bounds["shape"].likelihood_low == 0
    assert fit.mean_life.likelihood_high == math.inf
