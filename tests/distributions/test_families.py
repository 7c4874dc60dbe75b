"""Every family against scipy.stats, which the product never uses."""

import math
import subprocess
import sys

import numpy as np
import pytest
from scipy import integrate, stats

from marram.distributions import Distribution, fixed

FAMILIES = [
    ("exponential", (40.0,), stats.expon(scale=40)),
    ("weibull", (2.5, 40.0), stats.weibull_min(2.5, scale=40)),
    ("weibull", (0.6, 40.0), stats.weibull_min(0.6, scale=40)),
    ("gamma", (3.2, 15.0), stats.gamma(3.2, scale=15)),
    ("gamma", (0.5, 80.0), stats.gamma(0.5, scale=80)),
    ("lognormal", (3.5, 0.7), stats.lognorm(0.7, scale=math.exp(3.5))),
    ("loglogistic", (3.5, 0.3), stats.fisk(1 / 0.3, scale=math.exp(3.5))),
    ("normal", (40.0, 25.0), stats.norm(40, 25)),
    ("logistic", (40.0, 15.0), stats.logistic(40, 15)),
    ("smallest_extreme", (40.0, 15.0), stats.gumbel_l(40, 15)),
    ("largest_extreme", (40.0, 25.0), stats.gumbel_r(40, 25)),
    ("uniform", (5.0, 90.0), stats.uniform(5, 85)),
    ("triangular", (5.0, 22.0, 90.0), stats.triang(0.2, 5, 85)),
    ("triangular", (5.0, 5.0, 90.0), stats.triang(0, 5, 85)),
    ("triangular", (5.0, 90.0, 90.0), stats.triang(1, 5, 85)),
]
HOURS = np.array([-30.0, 0.01, 1, 13, 30, 47, 80, 150, 300])
CHANCES = np.array([1e-9, 0.01, 0.3, 0.5, 0.9, 0.9999])


@pytest.fixture(params=FAMILIES, ids=lambda case: f"{case[0]}{case[1]}")
def family(request):
    return request.param


@pytest.fixture(params=[0.0, 7.0, -12.0])
def shift(request):
    return request.param


def area(function, end, shift=0.0):
    kinks = [x + shift for x in (0, 5, 22, 90) if 0 < x + shift < end]
    return integrate.quad(function, 0, end, points=kinks or None, epsabs=0, epsrel=1e-10)[0]


def test_functions_match_scipy(family, shift):
    name, parameters, peer = family
    ours, x = Distribution(name, parameters, shift), HOURS - shift
    assert ours.cdf(HOURS) == pytest.approx(peer.cdf(x), rel=1e-10, abs=0)
    assert ours.sf(HOURS) == pytest.approx(peer.sf(x), rel=1e-9, abs=0)
    assert ours.log_sf(HOURS) == pytest.approx(peer.logsf(x), rel=1e-9)
    assert ours.pdf(HOURS) == pytest.approx(peer.pdf(x), rel=1e-10, abs=0)
    alive = peer.sf(x) > 0
    hazard = peer.pdf(x[alive]) / peer.sf(x[alive])
    assert ours.hazard(HOURS[alive]) == pytest.approx(hazard, rel=1e-9, abs=0)
    assert ours.quantile(CHANCES) == pytest.approx(peer.ppf(CHANCES) + shift, rel=1e-9)
    assert ours.inverse_sf(CHANCES) == pytest.approx(peer.isf(CHANCES) + shift, rel=1e-9)
    assert (ours.mean(), ours.sd()) == pytest.approx((peer.mean() + shift, peer.std()))
    assert ours.share_not_positive() == pytest.approx(peer.cdf(-shift), rel=1e-10)
    for end in (0.01, 30, 300):
        expected = area(lambda t: peer.sf(t - shift), end, shift)
        assert ours.integrated_sf(end) == pytest.approx(expected, rel=1e-8)


def test_positive_matches_scipy_conditioned_by_hand(family):
    name, parameters, peer = family
    ours, kept = Distribution(name, parameters, -12.0).positive(), peer.sf(12)
    assert ours.sf(HOURS) == pytest.approx(np.minimum(peer.sf(HOURS + 12) / kept, 1))
    assert ours.pdf(HOURS) == pytest.approx(peer.pdf(HOURS + 12) / kept * (HOURS > 0))
    assert ours.cdf(ours.quantile(CHANCES)) == pytest.approx(CHANCES, rel=1e-5)
    mean = peer.expect(lambda x: x - 12, lb=12, conditional=True)
    variance = peer.expect(lambda x: (x - 12 - mean) ** 2, lb=12, conditional=True)
    assert (ours.mean(), ours.sd()) == pytest.approx((mean, math.sqrt(variance)), rel=1e-5)
    assert ours.integrated_sf(30) == pytest.approx(area(lambda t: peer.sf(t + 12), 30, -12) / kept)
    assert ours.integrated_sf(math.inf) == pytest.approx(mean, rel=1e-5)


def test_no_argument_gives_nan(family, shift):
    hours = np.array([-np.inf, -1e300, 0, shift, 1e-300, 1e300, np.inf])
    whole = Distribution(*family[:2], shift)
    for ours in (whole, whole.positive()):
        for method in (ours.cdf, ours.sf, ours.log_sf, ours.pdf, ours.hazard, ours.integrated_sf):
            assert not np.isnan(method(hours)).any(), method.__name__
        assert not np.isnan(ours.quantile([0, 1])).any()


def test_scaling_stretches_every_quantile(family, shift):
    ours = Distribution(*family[:2], shift)
    assert ours.scaled(2.5).quantile(CHANCES) == pytest.approx(2.5 * ours.quantile(CHANCES))


def test_far_tails_match_closed_forms():
    # A gamma of shape 2 survives with (1 + x)e^-x; Mills' ratio gives the normal's hazard.
    assert Distribution("gamma", (2.0, 1.0)).log_sf(5000) == pytest.approx(
        math.log(5001) - 5000, rel=1e-14
    )
    assert Distribution("gamma", (2.0, 1.0)).hazard(5000) == pytest.approx(5000 / 5001)
    assert Distribution("normal", (0.0, 1.0)).hazard(1e4) == pytest.approx(1e4 + 1e-4, rel=1e-12)
    assert Distribution("largest_extreme", (0.0, 1.0)).log_sf(2000) == -2000
    assert Distribution("weibull", (2.0, 1.0)).cdf(1e-100) == pytest.approx(1e-200, abs=0)
    assert Distribution("weibull", (200.0, 1.0)).integrated_sf(1e-3) == 1e-3


@pytest.mark.parametrize("sigma", [0.9, 0.9995, 1.0, 1.4, 2.0])
@pytest.mark.parametrize("end", [0.5, 30, 1e4])
def test_a_loglogistic_with_a_heavy_tail_matches_quadrature(sigma, end):
    expected = area(stats.fisk(1 / sigma, scale=math.exp(3)).sf, end)
    assert Distribution("loglogistic", (3.0, sigma)).integrated_sf(end) == pytest.approx(expected)


def test_fixed_and_empirical_by_hand():
    assert list(fixed(5).cdf([4.9, 5])) == [0, 1]
    assert list(fixed(5).integrated_sf([2, 9, math.inf])) == [2, 5, 5]
    assert fixed(0).positive() == fixed(0)
    values = Distribution("empirical", (8.0, 0.0, 2.0, 2.0))
    assert list(values.sf([-1, 0, 2, 8])) == [1, 0.75, 0.25, 0]
    assert list(values.quantile([0, 0.25, 0.26, 0.75, 1])) == [0, 0, 2, 2, 8]
    assert list(values.integrated_sf([1, 4, math.inf])) == [0.75, 2, 3]
    assert (values.mean(), values.sd(), values.positive().mean()) == (3, 3, 4)


def test_words_and_study_form():
    life = Distribution("weibull", (2.1, 9000.0), 50.0)
    assert life.describe() == "Weibull, shape 2.1, scale 9,000 h, threshold 50 h"
    assert life.to_study() == {"type": "weibull", "shape": 2.1, "scale": 9000, "threshold": 50}
    assert (fixed(12).describe(), fixed(12).to_study()) == ("12 h", 12)


def test_checking_a_distribution_imports_no_scipy():
    code = (
        "import sys; from marram.distributions import Distribution as D\n"
        f"for name, parameters in {[case[:2] for case in FAMILIES]}:\n"
        "    D(name, parameters).share_not_positive(); D(name, parameters).mean()\n"
        "sys.exit('scipy' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
