"""Lives, shocks and standby with nothing repaired, against closed forms and scipy's quadrature."""

import math

import numpy as np
import pytest
from exact.helpers import analyze, exponential, weibull
from pytest import approx
from scipy import integrate, stats

import marram


def standby(members, need=1, *, at, **keys):
    components = {f"m{number}": member for number, member in enumerate(members)}
    system = {"standby": {"of": list(components), "need": need, **keys}}
    return analyze(components=components, system=system, at=at)


def test_one_weibull():
    life = stats.weibull_min(2.5, scale=1000)
    times = np.array([900, 300, 600.0])
    result = analyze(components={"a": {"life": weibull(2.5, 1000)}}, at=times)
    assert result.times == (900, 300, 600)
    assert result.probability == approx(life.cdf(times))
    assert result.density == approx(life.pdf(times))
    assert result.hazard == approx(life.pdf(times) / life.sf(times))
    assert result.conditional_reliability == approx(life.sf(times) / life.sf([600, 0, 300]))
    assert result.mttf == approx(life.mean(), rel=1e-9)
    assert result.system_life.distribution == "weibull"
    assert result.system_life.parameters == approx({"shape": 2.5, "scale": 1000}, rel=1e-4)


@pytest.mark.parametrize(
    ("life", "mean"),
    [
        (weibull(0.2, 10), 10 * math.gamma(6)),
        (weibull(400, 1e6), 1e6 * math.gamma(1.0025)),
        ({"type": "lognormal", "mu": 2, "sigma": 4}, math.exp(10)),
        ({"type": "loglogistic", "mu": 0, "sigma": 0.9}, 0.9 * math.pi / math.sin(0.9 * math.pi)),
        ({"type": "loglogistic", "mu": 5, "sigma": 1.1}, math.inf),
        ({"type": "uniform", "low": 100, "high": 101}, 100.5),
        ({"type": "empirical", "values": [1, 70, 70, 1000, 1001]}, 428.4),
        (768, 768),
    ],
)
def test_mttf_of_awkward_lives(life, mean):
    assert analyze(components={"a": {"life": life}}).mttf == approx(mean, rel=1e-7)


def test_a_system_that_may_never_fail_has_no_mttf():
    components = {"a": {"mtbf": 10}, "b": {"probability": 0.5}}
    result = analyze(components=components, system={"parallel": ["a", "b"]})
    assert result.mttf == math.inf
    assert result.to_dict()["mttf"] is None


def test_rare_events_keep_their_digits():
    result = analyze(components={"a": {"mtbf": 1e9, "count": 5}}, system={"parallel": ["a"]}, at=1)
    assert result.probability[0] == approx(1e-45, rel=1e-8, abs=0)
    assert result.density[0] == approx(5e-45, rel=1e-8, abs=0)


def test_age_duty_and_modes():
    modes = {"wear": {"life": weibull(3, 900), "idle_ageing": 0.2}, "luck": {"mtbf": 5000}}
    result = analyze(components={"a": {"modes": modes, "age": 400, "runs": 0.5}}, at=500)
    hazard = ((400 + 0.6 * 500) / 900) ** 3 - (400 / 900) ** 3 + 0.5 * 500 / 5000
    assert result.reliability == approx([math.exp(-hazard)])
    assert result.hazard == approx([0.6 * 3 * 700**2 / 900**3 + 0.5 / 5000])


def test_defect_and_delay_add_up():
    mode = {"defect": exponential(100), "delay_time": exponential(100)}
    result = analyze(components={"a": mode}, at=[0.01, 50, 900])
    life = stats.gamma(2, scale=100)
    assert result.probability == approx(life.cdf(result.times), rel=1e-5, abs=0)
    assert result.density == approx(life.pdf(result.times), rel=1e-3)
    assert result.mttf == approx(200, rel=1e-6)


def test_a_shock_that_may_miss():
    # Given n shocks, each of the pair is hit with 1 - 0.6ⁿ; n is Poisson.
    shock = {"every": exponential(100), "components": ["a"], "chance": 0.4}
    result = analyze(
        components={"a": {"mtbf": 500, "count": 2}},
        system={"parallel": ["a"]},
        shocks={"surge": shock},
        at=150,
    )
    n = np.arange(60)
    expected = stats.poisson(1.5).pmf(n) @ (1 - math.exp(-0.3) * 0.6**n) ** 2
    assert result.probability == approx([expected])
    assert result.single_points == ("surge",)
    assert not result.approximations


def test_a_shock_is_one_single_point_however_many_of_its_outcomes_are_fatal():
    shock = {"every": exponential(100), "components": ["a"], "chance": 0.4}
    result = analyze(components={"a": {"mtbf": 500, "count": 5}}, shocks={"surge": shock}, at=10)
    fatal = 1 - math.exp(-0.1 * (1 - 0.6**5))
    assert result.minimal_cut_sets == len(result.single_points) == 6
    assert result.importance["surge"].probability == approx(fatal)
    assert result.importance["a#1"].raw == approx(1 / result.probability[0])


def test_a_wide_shock_that_may_miss_is_named_as_approximate():
    shock = {"every": exponential(1e4), "components": ["a"], "chance": 0.4}
    result = analyze(
        components={"a": {"mtbf": 500, "count": 12}},
        system={"parallel": ["a"]},
        shocks={"surge": shock},
        at=10,
    )
    n = np.arange(60)
    assert result.probability[0] > stats.poisson(1e-3).pmf(n) @ (1 - math.exp(-0.02) * 0.6**n) ** 12
    assert "surge" in result.approximations[0]


def test_cold_standby_is_erlang():
    result = standby([{"mtbf": 100}] * 5, need=2, at=[0.001, 100, 1000])
    life = stats.gamma(4, scale=50)
    assert result.probability == approx(life.cdf(result.times), rel=1e-9, abs=0)
    assert result.density == approx(life.pdf(result.times), rel=1e-9, abs=0)
    assert result.mttf == approx(200, rel=1e-9)
    assert result.single_points == ()
    assert result.minimal_cut_sets == 5


def test_warm_standby_that_may_not_start():
    # R = e^(-λt) [1 + p (λ/κ)(1 - e^(-κt))], with κ the idle rate and p the chance of a start.
    pump = {"modes": {"run": {"mtbf": 100, "idle_ageing": 0.25}, "start": {"per_start": 0.1}}}
    result = standby([pump, pump], at=80)
    expected = math.exp(-0.8) * (1 + 0.9 * 4 * (1 - math.exp(-0.2)))
    assert result.reliability == approx([expected], rel=1e-10)
    assert result.cut_sets[0].probability == approx(1 - expected, rel=1e-9)


def test_a_hidden_failure_on_duty_brings_in_no_spare():
    assert standby([{"mtbf": 100, "hidden": True}] * 2, at=50).mttf == approx(100)


@pytest.mark.parametrize("shape", [0.5, 3, 200])
def test_cold_standby_of_gamma_lives_adds_their_shapes(shape):
    life = stats.gamma(3 * shape, scale=100)
    times = life.ppf([1e-8, 0.01, 0.5, 0.999])
    result = standby([{"life": {"type": "gamma", "shape": shape, "scale": 100}}] * 3, at=times)
    assert result.probability == approx(life.cdf(times), rel=2e-5, abs=0)
    assert result.density == approx(life.pdf(times), rel=2e-3, abs=0)
    assert result.mttf == approx(life.mean(), rel=1e-6)


def test_cold_standby_of_fixed_lives():
    result = standby([{"life": 100}, {"life": 30}], at=[129.9, 130])
    assert result.probability == approx([0, 1])
    assert result.mttf == approx(130)


def test_two_of_three_weibull_generators_with_a_warm_spare():
    life = stats.weibull_min(2, scale=1000)
    member = {
        "modes": {"w": {"life": weibull(2, 1000), "idle_ageing": 0.3}, "s": {"per_start": 0.05}}
    }
    taken_over = integrate.quad(lambda s: life.pdf(s) * life.sf(0.3 * s + 700 - s), 0, 700)[0]
    expected = life.sf(700) ** 2 + 2 * life.sf(700) * 0.95 * taken_over
    result = standby([member] * 3, need=2, at=700)
    assert result.reliability == approx([expected], rel=1e-5)
    assert not [note for note in result.approximations if note.startswith("Without repair")]


def test_two_of_four_against_sampled_lives():
    lives = 1000 * np.random.default_rng(1).weibull(2, (4, 400_000))
    a, b = lives[0], lives[1]
    for spare in lives[2:]:
        a, b = np.minimum(a, b) + spare, np.maximum(a, b)
    ends = np.minimum(a, b)
    result = standby([{"life": weibull(2, 1000)}] * 4, need=2, at=1200)
    assert result.mttf == approx(ends.mean(), abs=4 * stats.sem(ends))
    assert result.probability[0] == approx(np.mean(ends < 1200), abs=4 * stats.sem(ends < 1200))


def test_a_member_with_redundancy_of_its_own():
    result = analyze(
        components={id: {"mtbf": 100} for id in "abc"},
        system={"standby": {"of": ["a", {"parallel": ["b", "c"]}]}},
    )
    assert result.mttf == approx(100 + 150, rel=1e-6)


def test_standby_beside_other_parts_and_under_a_shock():
    result = analyze(
        components={"a": {"mtbf": 100}, "b": {"mtbf": 100}, "cooler": {"mtbf": 400}},
        system={"series": [{"standby": {"of": ["a", "b"]}}, "cooler"]},
        shocks={"flood": {"every": exponential(1000), "components": ["a", "b"]}},
        at=50,
    )
    rest = math.exp(-0.5) * 1.5 * math.exp(-0.05)
    assert result.reliability == approx([rest * math.exp(-0.125)])
    assert result.importance["cooler"].birnbaum == approx(rest)
    assert result.formula.count("R(") == 3


def test_standby_that_shares_a_component_is_named_as_approximate():
    result = analyze(
        components={id: {"mtbf": 100} for id in "abc"},
        system={"series": [{"standby": {"of": ["a", "b"]}}, {"parallel": ["b", "c"]}]},
    )
    assert "all members are taken to run" in result.approximations[0]


def test_top_chooses_a_phase_function_or_group():
    sections = {
        "components": {"g": {"mtbf": 100, "count": 3}},
        "groups": {"power": {"standby": {"of": ["g"], "need": {"manoeuvring": 2}}}},
        "system": "power",
        "functions": {"everything": {"needs": {"series": ["g#1"]}}},
        "phases": {"sea": {"lasts": 100}, "manoeuvring": {"lasts": 2}},
    }
    for top, mttf in {None: 300, "power": 300, "manoeuvring": 100, "everything": 100}.items():
        assert analyze(**sections, top=top).mttf == approx(mttf)
    assert any("manoeuvring" in note for note in analyze(**sections).left_out)
    with pytest.raises(marram.MarramError, match="power"):
        analyze(**sections, top="powr")


def test_what_is_left_out_is_named():
    repair = {"takes": 5, "crew": "fitters", "parts": {"seal": 1}, "restores": 0.5}
    result = analyze(
        components={"a": {"life": weibull(2, 100), "repair": repair}},
        crews={"fitters": {"size": 1}},
        parts={"seal": {"stock": 1}},
        tasks={"refit": {"do": "overhaul", "components": ["a"], "every": 50, "clock": "age"}},
    )
    for word in ("fitters", "seal", "refit", "part of the age"):
        assert word in " ".join(result.left_out)
