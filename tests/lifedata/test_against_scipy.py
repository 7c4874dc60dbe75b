"""Estimates, statistics and bounds, against SciPy's distributions and general optimisers."""

import numpy as np
import pytest
from lifedata.samples import censored_weibull, fleet_ages, group_of, step_at
from pytest import approx
from scipy import integrate, optimize, stats

import marram
from marram.distributions.names import base_of
from marram.lifedata.data import Lives
from marram.lifedata.goodness_of_fit.homogeneity import compare_sources
from marram.lifedata.goodness_of_fit.normality_transforms import percentile_fits, transforms
from marram.lifedata.nonparametric.descriptive import tally
from marram.lifedata.nonparametric.turnbull import turnbull
from marram.lifedata.parametric.selection import Fitter

SCIPY = {
    "weibull": lambda shape, scale, at=0: stats.weibull_min(shape, at, scale),
    "lognormal": lambda mu, sigma, at=0: stats.lognorm(sigma, at, np.exp(mu)),
    "exponential": lambda mean, at=0: stats.expon(at, mean),
    "gamma": lambda shape, scale, at=0: stats.gamma(shape, at, scale),
    "loglogistic": lambda mu, sigma, at=0: stats.fisk(1 / sigma, at, np.exp(mu)),
    "normal": stats.norm,
    "logistic": stats.logistic,
    "smallest_extreme": stats.gumbel_l,
    "largest_extreme": stats.gumbel_r,
}


def log_likelihood(family, values, lives):
    law = SCIPY[base_of(family)](*values)
    with np.errstate(all="ignore"):
        # A failure found at the first look may have come at any earlier age.
        start = np.where(lives.lower > 0, law.sf(lives.lower), 1)
        ended = np.where(lives.exact, law.logpdf(lives.lower), np.log(start - law.sf(lives.upper)))
        return (ended - np.where(lives.entry > 0, law.logsf(lives.entry), 0)) @ lives.count


def mixed_lives(size=120, seed=3):
    """Lives of every kind: exact, suspended, left, interval, late and repeated."""
    rng = np.random.default_rng(seed)
    ages, kind = 400 + rng.gamma(3, 300, size), np.arange(size) % 6
    lower = np.select([kind == 1, kind == 2, kind == 3], [0.8 * ages, 0.85 * ages, 0], ages)
    upper = np.select([kind == 1, kind == 2, kind == 3], [np.inf, 1.1 * ages, 1.5 * ages], ages)
    return Lives.between(lower, upper, rng.integers(1, 4, size), (kind == 4) * ages / 2)


@pytest.mark.parametrize("family", [*SCIPY, "weibull3", "lognormal3", "gamma3", "loglogistic3"])
def test_the_estimate_is_the_peak_of_scipys_likelihood_and_the_errors_are_its_curvature(family):
    lives = mixed_lives()
    fit = Fitter(lives).fit(family)
    root = np.linalg.cholesky(fit.covariance)  # one standard error each way, so curvature is -1

    def height(step):
        return log_likelihood(family, fit.values + root @ step, lives)

    steps = 0.002 * np.eye(len(fit.values))
    assert height(0 * steps[0]) == approx(fit.log_likelihood, abs=1e-7)
    assert [(height(a) - height(-a)) / 0.004 for a in steps] == approx(0 * steps[0], abs=1e-4)
    bends = [
        [(height(a + b) - height(a - b) - height(b - a) + height(-a - b)) / 0.004**2 for a in steps]
        for b in steps
    ]
    assert np.array(bends) == approx(-np.eye(len(steps)), abs=5e-3)
    assert fit.mean() == approx(SCIPY[base_of(family)](*fit.values).mean())


@pytest.mark.parametrize(
    ("family", "law"), [("weibull", stats.weibull_min), ("gamma", stats.gamma)]
)
def test_a_censored_fit_matches_scipys_own(family, law):
    lives = censored_weibull(np.random.default_rng(1), 40)
    shape, _, scale = law.fit(stats.CensoredData.right_censored(lives.lower, ~lives.exact), floc=0)
    fit = marram.fit_life(lives.lower, lives.exact, distribution=family)
    assert fit.parameters == approx({"shape": shape, "scale": scale}, rel=1e-4)


@pytest.mark.parametrize("family", ["weibull", "gamma", "weibull3"])
def test_many_rows_are_fitted_exactly_although_the_search_uses_a_sketch(family):
    lives = censored_weibull(np.random.default_rng(2), 20_000)
    fit = Fitter(lives).fit(family)
    assert log_likelihood(family, fit.values, lives) == approx(fit.log_likelihood, abs=1e-5)
    for step in 0.02 * np.linalg.cholesky(fit.covariance).T:
        for side in (-1, 1):
            assert log_likelihood(family, fit.values + side * step, lives) < fit.log_likelihood


@pytest.mark.parametrize("family", ["weibull", "gamma", "lognormal", "largest_extreme"])
def test_at_a_likelihood_bound_scipys_profile_has_fallen_by_half_the_chi_square(family):
    lives = censored_weibull(np.random.default_rng(4), 40, watch=900)  # about 9 failures
    (fit,) = group_of(lives, distribution=family).fits
    values = list(fit.parameters.values())
    for held, bounded in enumerate(fit.bounds.values()):
        for end in bounded.span:

            def loss(log_other, held=held, end=end):
                trial = [end, np.exp(log_other)][:: -1 if held else 1]
                return min(-log_likelihood(family, trial, lives), 1e9)

            near = np.log(values[1 - held]) + np.linspace(-4, 4, 41)
            best = min(near, key=loss)
            lowest = optimize.minimize_scalar(loss, bounds=(best - 0.2, best + 0.2)).fun
            assert 2 * (fit.log_likelihood + lowest) == approx(3.841459, abs=5e-3)


def test_wald_survival_bounds_are_on_the_standardised_variable():
    # For a complete normal sample, var z = (1 + z²/2) / n.
    ages = fleet_ages("ME 8000 h")
    (row,) = group_of(Lives.of(ages), distribution="normal", at=[7000], confidence=0.9).life_table
    z = (7000 - ages.mean()) / ages.std()
    margin = stats.norm.ppf(0.95) * np.sqrt((1 + z * z / 2) / len(ages))
    ends = stats.norm.sf([z + margin, z - margin])
    assert (row.survival.wald_low, row.survival.wald_high) == approx(ends, rel=1e-6)


def test_the_life_table_matches_scipy():
    group = group_of(Lives.of(fleet_ages("DG 4000 h")), distribution="gamma", further=700)
    law = SCIPY["gamma"](*group.fits[0].parameters.values())
    assert group.fits[0].b_lives["B10"].value == approx(law.ppf(0.1))
    for row in group.life_table[::3]:
        alive = law.sf(row.time)
        assert row.survival.value == approx(alive)
        assert row.hazard == approx(law.pdf(row.time) / alive)
        assert row.conditional_reliability.value == approx(law.sf(row.time + 700) / alive)
        assert row.mean_residual_life == approx(integrate.quad(law.sf, row.time, 1e5)[0] / alive)


def test_complete_samples_have_the_textbook_statistics():
    ages = fleet_ages("ME 4000 h")
    distinct, counts = np.unique(ages, return_counts=True)
    group, n = group_of(Lives.of(distinct, count=counts)), len(ages)
    summary = group.summary
    quartiles = np.quantile(ages, [0.25, 0.5, 0.75], method="weibull")  # ranks (n + 1) p
    assert (summary.q1, summary.median, summary.q3) == approx(quartiles)
    assert (summary.mean, summary.sd) == approx((ages.mean(), ages.std(ddof=1)))
    assert summary.skewness == approx(stats.skew(ages, bias=False))
    assert summary.kurtosis == approx(stats.kurtosis(ages, bias=False))
    assert summary.histogram_counts == approx(np.histogram(ages, "sturges")[0])
    assert summary.outliers == (9548, 10042)
    assert group.kaplan_meier.mean_residual_life[0] == approx(ages[1:].mean() - ages[0])
    assert group.kaplan_meier.cumulative_hazard[1] == approx(1 / n + 1 / (n - 1))
    for fit in (fit for fit in group.fits if fit.distribution in SCIPY):
        values = list(fit.life.parameters)
        values[-1] *= np.sqrt(n / (n - 1)) if fit.distribution.endswith("normal") else 1
        law = SCIPY[fit.distribution](*values)
        terms = (2 * np.arange(n) + 1) * (law.logcdf(ages) + law.logsf(ages)[::-1])
        assert fit.anderson_darling == approx(-n - terms.mean())
        assert fit.kolmogorov_smirnov == approx(stats.kstest(ages, law.cdf).statistic)
        cells = np.histogram(law.cdf(ages), 4, (0, 1))[0]
        assert fit.chi_square == approx(stats.chisquare(cells).statistic)
    assert group.transforms[0].parameters["lambda"] == approx(stats.boxcox(ages)[1], abs=1e-5)


def test_the_censored_anderson_darling_is_pettitt_and_stephenss_integral():
    ages = fleet_ages("DG 4000 h")
    (fit,) = group_of(Lives.of(np.minimum(ages, 4000), ages < 4000), distribution="weibull").fits
    law = SCIPY["weibull"](*fit.parameters.values())
    shares = law.cdf(ages[ages < 4000])

    def gap(u):
        return (np.sum(shares <= u) / len(ages) - u) ** 2 / (u * (1 - u))

    area = integrate.quad(gap, 0, law.cdf(4000), points=shares, limit=200)[0]
    assert fit.anderson_darling == approx(len(ages) * area)


@pytest.mark.parametrize(
    ("system", "law", "wanted"),
    [
        ("SB", stats.johnsonsb(0.6, 0.9, 100, 5000), (0.6, 0.9, 100, 5000)),
        ("SU", stats.johnsonsu(-0.8, 1.7, 5000, 400), (-0.8, 1.7, 5000, 400)),
        ("SL", stats.lognorm(0.5, 200, 900), (-2 * np.log(900), 2, 200)),
    ],
)
def test_johnsons_percentile_fits_recover_scipys_curves(system, law, wanted):
    with np.errstate(all="ignore"):
        fits = dict(percentile_fits(0.6, law.ppf(stats.norm.cdf([-1.8, -0.6, 0.6, 1.8]))))
    assert tuple(fits[system].values()) == approx(wanted)
    sample = tally(law.ppf(np.arange(0.5, 100) / 100), np.ones(100))
    assert transforms(sample, testable=False)[1].anderson_darling < 0.02


def test_kaplan_meier_and_turnbull_match_scipy_on_suspended_lives():
    lives = censored_weibull(np.random.default_rng(5), 60)
    lives = Lives.of(np.ceil(lives.lower / 50) * 50, lives.exact)  # so that ages tie
    wanted = stats.ecdf(stats.CensoredData.right_censored(lives.lower, ~lives.exact)).sf
    curve = group_of(lives, distribution="weibull").kaplan_meier
    assert curve.survival == approx(wanted.evaluate(curve.time))
    with np.errstate(all="ignore"), pytest.warns(RuntimeWarning):
        low = wanted.confidence_interval().low.evaluate(curve.time)
    assert curve.low == approx(np.nan_to_num(low))
    assert turnbull(lives).survival == approx(curve.survival, abs=1e-7)


def test_turnbull_is_kaplan_meier_with_late_entry():
    lives = censored_weibull(np.random.default_rng(6), 80)
    lives = Lives.of(lives.lower, lives.exact, entry=lives.lower * (np.arange(80) % 3) / 3)
    curve = group_of(lives, distribution="weibull").kaplan_meier
    assert turnbull(lives).survival == approx(curve.survival, abs=1e-7)


@pytest.mark.parametrize(("size", "tolerance"), [(300, 1e-5), (20_000, 0.03)])
def test_turnbull_of_single_inspections_is_scipys_isotonic_regression(size, tolerance):
    rng = np.random.default_rng(7)
    looks = np.sort(rng.uniform(100, 2000, size))
    failed = 1000 * rng.weibull(2, size) < looks
    curve = turnbull(Lives.between(np.where(failed, 0, looks), np.where(failed, looks, np.inf)))
    found = step_at((0, *curve.time), np.array((1, *curve.survival)), looks)
    gaps = np.abs(1 - found - optimize.isotonic_regression(failed).x)
    assert np.quantile(gaps, 0.95 if curve.thinned else 1) < tolerance


def test_the_log_rank_test_matches_scipy():
    rng = np.random.default_rng(8)
    ships = {"a": censored_weibull(rng, 30), "b": censored_weibull(rng, 25, scale=700)}
    data = (stats.CensoredData.right_censored(s.lower, ~s.exact) for s in ships.values())
    wanted, found = stats.logrank(*data), compare_sources(ships)
    assert (found.statistic, found.p_value) == approx((wanted.statistic**2, wanted.pvalue))
