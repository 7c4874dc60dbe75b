"""Figures from outside: public data sets, awkward cases, and Karadimas's thesis."""

import json

import numpy as np
import pytest
from lifedata.samples import group_of, histories_in, lives_in, machines_of, step_at
from pytest import approx

from marram.errors import MarramError
from marram.verification import karadimas

LIVES = [
    *("diesel_fan", "shock_absorber", "bearing_cage", "ball_bearing", "alloy_t7987"),
    *("turbine_cracks", "turbine_wheels", "heat_exchanger", "circuit_breaker"),
]
AWKWARD = [
    *("huge_magnitudes", "tiny_magnitudes", "heavy_censoring", "suspensions_first"),
    *("intervals_over_decades", "falling_hazard", "threshold_runaway"),
]


def case(folder, name):
    expected = json.loads((folder / "expected.json").read_text(encoding="utf-8"))
    return folder / f"{name}.csv", expected[f"{name}.csv"]


@pytest.mark.parametrize("name", LIVES)
def test_public_lives_match_r_survival_and_mpmath(reference_data, name):
    path, expected = case(reference_data / "life", name)
    group = group_of(lives_in(path))
    fits = {fit.distribution: fit for fit in group.fits}
    for family, wanted in expected["fits"].items():
        assert fits[family].parameters == approx(wanted["parameters"], rel=2e-6)
        assert fits[family].log_likelihood == approx(wanted["log_likelihood"], abs=1e-6)
        assert fits[family].standard_errors == approx(wanted["standard_errors"], rel=1e-4)
    method = "turnbull" if "turnbull" in expected else "kaplan_meier"
    curve = getattr(group, method)
    for point in expected[method]["points"]:
        for figure in point.keys() - {"time"}:
            found = step_at(curve.time, getattr(curve, figure), point["time"])
            assert found == approx(point[figure], rel=1e-6)


@pytest.mark.parametrize("name", ["uss_grampus", "uss_halfbeak", "valve_seat"])
def test_public_histories_match_surpyval_and_mpmath(reference_data, name):
    path, expected = case(reference_data / "life", name)
    group = machines_of(histories_in(path))
    law, wanted = group.power_law, expected["power_law"]
    assert {"shape": law.shape, "scale": law.scale} == approx(wanted["parameters"], rel=1e-8)
    assert law.standard_errors == approx(wanted["standard_errors"], rel=1e-8)
    assert law.log_likelihood == approx(wanted["log_likelihood"], abs=1e-6)
    for test in ("laplace", "mil_hdbk_189"):
        assert getattr(group, test).statistic == approx(expected[test]["statistic"], rel=1e-8)
        assert getattr(group, test).p_value == approx(expected[test]["p_two_sided"], 1e-7, 0)
    for point in expected.get("mcf", {"points": []})["points"]:
        for figure in ("mcf", "standard_error"):
            found = step_at(group.mcf.time, getattr(group.mcf, figure), point["time"])
            assert found == approx(point[figure], rel=1e-8)


@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_lives_give_the_expected_fit(cases, name):
    path, expected = case(cases / "life", name)
    (fit,) = group_of(lives_in(path), distribution=expected["distribution"]).fits
    assert fit.parameters == approx(expected["parameters"], rel=1e-7)
    assert fit.log_likelihood == approx(expected["log_likelihood"], abs=1e-7)
    assert np.isfinite(list(fit.standard_errors.values())).all()


@pytest.mark.parametrize("family", [None, "weibull"])
@pytest.mark.parametrize("name", ["all_running", "four_of_a_kind", "dead_on_arrival"])
def test_hopeless_lives_are_refused_with_the_cause(cases, name, family):
    path, expected = case(cases / "life", name)
    with pytest.raises(MarramError) as refusal:
        group_of(lives_in(path), distribution=family)
    assert any(words in str(refusal.value) for words in expected["refuse"])


def test_the_fleet_gives_the_thesis_figures_or_says_why_not():
    figures = karadimas.figures()
    assert [figure.what for figure in figures if not figure.agrees] == []
    assert all(figure.reference is not None for figure in figures)
