"""Every distribution as the simulator draws it, against SciPy."""

import numpy as np
import pytest
from scipy import stats

from .support import assert_near, run

LOG_SPREAD = np.sqrt(np.log(1 + 0.6**2))
FAMILIES = [
    ({"type": "exponential", "mean": 100}, stats.expon(scale=100)),
    ({"type": "exponential", "rate": 0.02, "threshold": 40}, stats.expon(40, 50)),
    ({"type": "weibull", "shape": 0.7, "scale": 100}, stats.weibull_min(0.7, scale=100)),
    (
        {"type": "weibull", "shape": 3, "scale": 100, "threshold": -30},
        stats.weibull_min(3, -30, 100),
    ),
    ({"type": "gamma", "shape": 0.4, "scale": 200}, stats.gamma(0.4, scale=200)),
    ({"type": "gamma", "shape": 6.5, "scale": 15, "threshold": 20}, stats.gamma(6.5, 20, 15)),
    ({"type": "gamma", "shape": 400, "scale": 0.25}, stats.gamma(400, scale=0.25)),
    ({"type": "lognormal", "mu": 4.4, "sigma": 0.8}, stats.lognorm(0.8, scale=np.exp(4.4))),
    (
        {"type": "lognormal", "mean": 100, "sd": 60},
        stats.lognorm(LOG_SPREAD, scale=100 * np.exp(-(LOG_SPREAD**2) / 2)),
    ),
    ({"type": "loglogistic", "mu": 4.4, "sigma": 0.2}, stats.fisk(5, scale=np.exp(4.4))),
    ({"type": "normal", "mean": 60, "sd": 50}, stats.norm(60, 50)),
    ({"type": "logistic", "location": 60, "scale": 30}, stats.logistic(60, 30)),
    ({"type": "smallest_extreme", "location": 90, "scale": 40}, stats.gumbel_l(90, 40)),
    ({"type": "largest_extreme", "location": 30, "scale": 40}, stats.gumbel_r(30, 40)),
    ({"type": "uniform", "low": 20, "high": 180}, stats.uniform(20, 160)),
    ({"type": "triangular", "low": 20, "mode": 140, "high": 180}, stats.triang(0.75, 20, 160)),
]
each_family = pytest.mark.parametrize(
    ("written", "law"), FAMILIES, ids=[written["type"] for written, _ in FAMILIES]
)


def assert_survival(result, survival):
    # The Dvoretzky–Kiefer–Wolfowitz bound, which one seed in 100,000 passes by chance.
    bound = np.sqrt(np.log(2e5) / (2 * result.histories))
    expected = survival(np.array(result.curves.time))
    assert np.abs(result.curves.reliability - expected).max() < bound


@each_family
@pytest.mark.parametrize("surviving", [1, 0.6, 0.05, 1e-7])
def test_a_life_is_drawn_given_survival_to_the_age(written, law, surviving):
    if law.support()[1] < np.inf:
        surviving = max(surviving, 1e-3)  # or what is left of the life would be under an instant
    age = 0.0 if surviving == 1 else float(law.isf(surviving))
    horizon = float(law.isf(0.01 * law.sf(age))) - age
    pump = {"life": written, "age": age, "repair": 2 * horizon}
    result = run(40_000, horizon=horizon, components={"pump": pump})
    assert_survival(result, lambda time: law.sf(age + time) / law.sf(age))


def test_an_empirical_life_is_one_of_the_values_beyond_the_age():
    life = {"type": "empirical", "values": [10, 30.25, 50.25, 50.25, 90.25]}
    result = run(horizon=100, components={"pump": {"life": life, "age": 20, "repair": 200}})
    left = np.array([10.25, 30.25, 30.25, 70.25])
    assert_survival(result, lambda time: (left > time[:, None]).mean(axis=1))


@each_family
def test_a_duration_is_drawn_given_that_it_is_positive(written, law):
    service = {"do": "overhaul", "components": ["pump"], "clock": "calendar", "takes": written}
    result = run(
        horizon=100_000,
        components={"pump": {"life": 200_000, "repair": 0}},
        tasks={"service": service | {"first": 1, "every": 200_000}},
    )
    assert_near(
        result.system.downtime,
        law.expect(lb=max(0, law.ppf(1e-12)), ub=law.isf(1e-12), conditional=True),
    )
    for name, hours in result.system.downtime_percentiles.items():
        share = int(name[1:]) / 100
        spread = np.sqrt(share * (1 - share) / result.histories)
        assert abs(1 - law.sf(hours) / law.sf(0) - share) < 4.5 * spread, name


@each_family
def test_a_life_is_independent_of_its_warning_and_of_the_chance_of_finding_it(written, law):
    # One inspection, at the median life. It can find only a defect that has appeared by then
    # and whose delay, drawn from the same distribution, isn't over.
    survival = law.sf(0)
    date = float(law.isf(survival / 2))
    onsets = law.isf(survival * (1 - (np.arange(4000) + 0.5) / 8000))
    findable = np.mean(law.sf(date - onsets) / survival) / 2
    look = {"do": "inspect", "components": ["pump"], "every": date, "finds": 0.5}
    result = run(
        100_000,
        horizon=date,
        components={"pump": {"defect": written, "delay_time": written, "repair": 2 * date}},
        tasks={"look": look},
    )
    assert_near(result.components["pump"].defects_found, findable * 0.5)


@each_family
def test_the_length_of_a_repair_is_independent_of_its_cause_and_call_out(written, law):
    # The repair is over by the horizon only if it needs no part, and its two times are short.
    survival = law.sf(0)
    allowed = 2 * float(law.isf(survival / 2))
    callouts = law.isf(survival * (np.arange(8000) + 0.5) / 8000)
    in_time = np.mean(1 - law.sf(np.maximum(allowed - callouts, 0)) / survival)
    causes = [{"weight": 1, "parts": {"aboard": 1}}, {"weight": 9, "parts": {"ashore": 1}}]
    repair = {"takes": written, "crew": "riders", "parts_one_of": causes[::-1]}
    result = run(
        200_000,
        horizon=1000 + allowed,
        components={"pump": {"life": 1000, "repair": repair}},
        parts={"aboard": {}, "ashore": {"stock": 0, "lead_time": 2 * allowed}},
        crews={"riders": {"callout": written}},
        simulation={"curve_step": 1000 + allowed},
    )
    expected = in_time / 10
    assert abs(result.curves.availability[-1] - expected) < 4 * np.sqrt(expected / result.histories)
