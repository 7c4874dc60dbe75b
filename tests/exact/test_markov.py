"""Markov and semi-Markov models, against closed forms and scipy's matrix exponential."""

import math

import numpy as np
import pytest
from exact.helpers import analyze, exponential, weibull
from pytest import approx
from scipy import integrate, linalg, stats

import marram


def solve(states, *transitions, at=100):
    moves = [
        {"from": source, "to": target, "after": after} for source, target, after in transitions
    ]
    return analyze(markov={"m": {"states": states, "transitions": moves}}, at=at).markov["m"]


UNIT = {"ok": "up", "failed": "down"}


def test_one_repairable_unit():
    found = solve(UNIT, ("ok", "failed", exponential(90)), ("failed", "ok", exponential(10)), at=7)
    assert found.availability == approx([0.9 + 0.1 * math.exp(-7 / 9)], rel=1e-12)
    assert found.reliability == approx([math.exp(-7 / 90)], rel=1e-12)
    assert (found.steady_availability, found.mttf, found.failure_frequency) == approx(
        (0.9, 90, 0.01)
    )


def test_a_stiff_pair_keeps_its_digits():
    fail, mend = 1e-7, 10.0
    found = solve(
        {"2": "up", "1": "up", "0": "down"},
        ("2", "1", exponential(1 / (2 * fail))),
        ("1", "0", exponential(1 / fail)),
        ("1", "2", exponential(1 / mend)),
        ("0", "1", exponential(1 / (2 * mend))),
        at="100 years",
    )
    down = (fail / (fail + mend)) ** 2
    assert found.steady_unavailability == approx(down, rel=1e-12, abs=0)
    assert found.states["0"][0] == approx(down, rel=1e-9, abs=0)
    assert found.mttf == approx((3 * fail + mend) / (2 * fail**2), rel=1e-12)


def test_random_chains():
    for seed in range(25):
        rng = np.random.default_rng(seed)
        rates = rng.uniform(0.01, 0.2, (6, 6)) * (rng.random((6, 6)) < 0.35) * (1 - np.eye(6))
        rates[0, 1] = 0.1
        found = solve(
            {str(i): "up" if i < 4 else "down" for i in range(6)},
            *((str(i), str(j), exponential(1 / rates[i, j])) for i, j in np.argwhere(rates)),
            at=20,
        )
        generator = rates - np.diag(rates.sum(1))
        states = [each[0] for each in found.states.values()]
        assert states == approx(linalg.expm(20 * generator)[0], abs=1e-12)
        assert list(found.steady_state.values()) == approx(
            linalg.expm(1e6 * generator)[0], abs=1e-8
        )
        lasting = linalg.expm(1e6 * generator[:4, :4])[0].sum()
        mttf = math.inf if lasting > 1e-9 else -np.linalg.pinv(generator[:4, :4])[0].sum()
        assert found.mttf == approx(mttf)


def test_age_replacement_as_a_race():
    life = stats.weibull_min(2.5, scale=1000)
    found = solve(
        {"ok": "up", "overhaul": "up", "failed": "down"},
        ("ok", "failed", weibull(2.5, 1000)),
        ("ok", "overhaul", 500),
        ("overhaul", "ok", 5),
        ("failed", "ok", {"type": "lognormal", "mean": 50, "sd": 30}),
        at=[400, "20 years"],
    )
    up, fails = integrate.quad(life.sf, 0, 500)[0] + 5 * life.sf(500), life.cdf(500)
    assert found.semi_markov
    assert found.steady_availability == approx(up / (up + 50 * fails), rel=1e-8)
    assert found.mttf == approx(up / fails, rel=1e-7)
    assert found.reliability[0] == approx(life.sf(400), abs=1e-6)
    assert found.availability[1] == approx(found.steady_availability, abs=1e-6)


def test_semi_markov_over_time_matches_the_same_chain_in_stages():
    # A gamma of shape 2 is two exponential stages.
    gamma = {"type": "gamma", "shape": 2, "scale": 40}
    found = solve(UNIT, ("ok", "failed", gamma), ("failed", "ok", exponential(25)), at=150)
    stages = np.array([[-1 / 40, 1 / 40, 0], [0, -1 / 40, 1 / 40], [1 / 25, 0, -1 / 25]])
    expected = [linalg.expm(time * stages)[0, :2].sum() for time in found.curves.time]
    assert found.curves.availability == approx(expected, abs=1e-6)
    assert found.error < 1e-6


def test_two_smooth_rivals():
    found = solve(
        {"ok": "up", "a": "down", "b": "down"},
        ("ok", "a", weibull(3, 80)),
        ("ok", "b", exponential(70)),
    )
    wins = integrate.quad(
        lambda t: stats.weibull_min(3, scale=80).pdf(t) * math.exp(-t / 70), 0, 500
    )
    assert found.steady_state["a"] == approx(wins[0], rel=1e-6)


def test_a_tie_goes_to_the_first_listed():
    found = solve({"ok": "up", "a": "down", "b": "up"}, ("ok", "b", 10), ("ok", "a", 10))
    assert found.steady_state == {"ok": 0, "a": 0, "b": 1}
    assert found.mttf == math.inf


def test_fixed_times():
    found = solve(UNIT, ("ok", "failed", 90), ("failed", "ok", 10), at=[50, 90, 95, 100, 295])
    assert found.availability == approx([1, 0, 0, 1, 0], abs=1e-6)


def test_a_time_beyond_the_grid_is_refused():
    with pytest.raises(marram.MarramError, match="too long"):
        solve(UNIT, ("ok", "failed", weibull(2, 100)), ("failed", "ok", 5), at=1e30)


@pytest.mark.parametrize(
    ("transitions", "cause"),
    [([("ok", "faild", 5)], "failed"), ([("ok", "failed", 0), ("failed", "ok", 0)], "no time")],
)
def test_refusals(transitions, cause):
    with pytest.raises(marram.MarramError, match=cause):
        solve(UNIT, *transitions)
