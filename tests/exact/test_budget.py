"""The yearly budget, against the Poisson distribution and sampled years."""

import math

import numpy as np
import pytest
from exact.helpers import analyze, exponential, weibull
from pytest import approx
from scipy import stats

import marram


def budget(hours=7000, **items):
    return analyze(budget={"running_per_year": hours, "items": items}).budget


@pytest.mark.parametrize(("mean", "count"), [(1e6, 1), (2000, 1), (2000, 40), (50, 1), (5, 2)])
def test_exponential_lives_fail_as_poisson(mean, count):
    found = budget(a={"life": exponential(mean), "replacement_cost": 10, "count": count})
    failures = stats.poisson(count * 7000 / mean)
    assert found.total == approx(10 * failures.mean())
    assert [found.low, found.high] == approx(10 * failures.ppf([0.05, 0.95]), rel=1e-3)


def test_the_range_of_a_sum_against_sampled_years():
    rng, spend = np.random.default_rng(1), 1000.0
    for shape, scale, cost in [(3, 1500, 730), (0.8, 2000, 1115), (1.5, 900, 97)]:
        dates = np.cumsum(scale * rng.weibull(shape, (20_000, 150)), axis=1)
        start = rng.uniform(50_000, 60_000, (20_000, 1))
        spend += cost * ((dates > start) & (dates <= start + 7000)).sum(1)
    found = budget(
        a={
            "life": weibull(3, 1500),
            "replacement_cost": 730,
            "inspection_cost": 100,
            "inspect_every": 700,
        },
        b={"life": weibull(0.8, 2000), "replacement_cost": 1115},
        c={"life": weibull(1.5, 900), "replacement_cost": 97},
    )
    assert found.total == approx(spend.mean(), abs=4 * stats.sem(spend))
    error = 4 * math.sqrt(0.05 * 0.95 / len(spend))
    for end, share in ((found.low, 0.05), (found.high, 0.95)):
        assert np.mean(spend < end) - error < share < np.mean(spend <= end) + error


def test_inspecting_sooner():
    item = {
        "life": exponential(1000),
        "replacement_cost": 50,
        "inspection_cost": 4,
        "inspect_every": 800,
    }
    half = budget(a=item).what_if[2]
    caught = math.exp(-0.4)
    assert half.share_of_interval == 0.5
    assert (half.replacement_cost, half.inspection_cost) == approx(
        (350 * (1 - caught), 28 * caught)
    )
    # Renewing a part that doesn't age saves no failure.
    assert half.total_if_renewed == approx(350 + 28 * caught / (1 - caught))


def test_more_hours_than_a_year_are_refused():
    with pytest.raises(marram.MarramError, match="more than a year"):
        budget(21_300, a={"life": exponential(9), "replacement_cost": 1})
