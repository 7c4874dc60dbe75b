"""Sensitivity, and the uncertainty of fitted lives."""

import json
import math

import pytest
from scipy import stats

import marram
from marram.api.output import document_of, summary_of
from marram.cli import main
from marram.planning import sensitivity
from marram.report.html import document_html
from planning import problems


def pumps(**more):
    return problems.study(
        horizon=100_000,
        templates={"pump": {"mtbf": 1000, "repair": {"cost": 100}}},
        components={"a": {"like": "pump"}, "b": {"like": "pump", "count": 2}},
        costs={"per_failure": 10},
        **more,
    )


def test_the_tornado_follows_the_cost_of_a_poisson_process():
    # 300 failures at 110 each; a life of 0.75 or 1.25 times makes them 400 or 240.
    result = marram.simulate(pumps(), histories=1000, sensitivity=True)
    expected = {
        "pump × 3: life": (11_000, -6600),
        "pump × 3: repair fixed cost": (-7500, 7500),
        "Cost per failure": (-750, 750),
    }
    assert [swing.name for swing in result.sensitivity.inputs] == list(expected)
    for swing in result.sensitivity.inputs:
        for end, value in zip((swing.lower, swing.higher), expected[swing.name], strict=True):
            assert abs(end.total.value - value) < 4 * end.total.se < 0.03 * abs(value)
    assert "pump × 3: life" in " ".join(summary_of(result).answer)
    assert "What the answer depends on" in document_html(document_of(result))


def test_only_the_leading_inputs_get_every_history(monkeypatch):
    monkeypatch.setattr(sensitivity, "LEADING", 1)
    monkeypatch.setattr(sensitivity, "_SCREENING", 1)
    result = marram.simulate(pumps(), histories=400, sensitivity=True)
    assert [swing.histories for swing in result.sensitivity.inputs] == [400, 100]


def test_with_no_costs_it_is_availability_that_moves():
    # A = 900 / (900 + 100); a repair of 75 h or 125 h makes it 0.9231 or 0.8780.
    study = problems.study(horizon=1e6, components={"a": {"mtbf": 900, "repair": 100}})
    swings = marram.simulate(study, histories=100, sensitivity=True).sensitivity.inputs
    (swing,) = (swing for swing in swings if swing.path[-1] == "takes")
    for end, hours in ((swing.lower, 75), (swing.higher, 125)):
        up = end.availability
        assert abs(up.value - (900 / (900 + hours) - 0.9)) < 4 * up.se < 1e-3


FITTED = """\
marram: 1
horizon: 10000 h
components:
  pump: {life: {fit: lives.csv, type: exponential}, repair: {cost: 100}}
alternatives:
  Contract:
    components: {pump: {life: 1e9 h}}
    crews: {maker: {size: 1, retainer: 0.11 per hour}}
  Dearer: {costs: {per_failure: 1}}
"""


@pytest.fixture
def fitted(tmp_path):
    lives = "".join(f"{50 + 100 * n},failed\n" for n in range(20))  # their mean is 1000 h
    (tmp_path / "lives.csv").write_text("time (h),status\n" + lives)
    (tmp_path / "study.yaml").write_text(FITTED)
    return tmp_path / "study.yaml"


def test_twenty_records_leave_a_fifth_of_the_cost_in_doubt(fitted):
    # The logarithm of an exponential's mean has a standard error of 1 / √failures, and the cost
    # is 1000 times the ratio of the means. The contract costs 1100.
    result = marram.simulate(fitted, histories=1000, uncertainty=True)
    found, cost = result.uncertainty, stats.lognorm(1 / math.sqrt(20), scale=1000)
    assert found.base.total.sd == pytest.approx(cost.std(), rel=0.2)
    assert found.base.total.p5 == pytest.approx(cost.ppf(0.05), rel=0.12)
    assert found.base.total.p95 == pytest.approx(cost.ppf(0.95), rel=0.12)
    assert found.base.total.noise == pytest.approx(100 * math.sqrt(10 / 50), rel=0.1)
    chance = found.alternatives["Contract"].chance_best
    assert abs(chance.value - cost.sf(1100)) < 4 * chance.se
    assert found.alternatives["Dearer"].chance_best.value == 0
    assert found.base.chance_best.value + chance.value == pytest.approx(1)
    assert found.alternatives["Contract"].total.sd == pytest.approx(0, abs=1e-6)
    assert "20 recorded failures" in " ".join(summary_of(result).answer)


def test_simulation_noise_is_kept_out_of_the_spread(fitted):
    # 2,000 records give a spread of 22, and 50 histories a noise of 45.
    lives = "".join(f"{0.5 + n},failed\n" for n in range(2000))
    fitted.with_name("lives.csv").write_text("time (h),status\n" + lives)
    fitted.write_text(FITTED.partition("alternatives")[0])
    total = marram.simulate(fitted, histories=100, uncertainty=True).uncertainty.base.total
    assert total.sd < 40 < total.noise


def test_with_nothing_fitted_there_is_a_warning():
    result = marram.simulate(pumps(), histories=50, uncertainty=True)
    assert result.uncertainty is None
    assert any("Nothing in the study is fitted" in warning for warning in result.warnings)


def test_the_command_gives_both_whatever_the_threads(fitted, capsys):
    fitted.write_text(FITTED.partition("  Dearer")[0])
    printed = []
    for more in (["--threads=1"], ["--threads=3", "--report", str(fitted.with_suffix(".html"))]):
        with pytest.raises(SystemExit) as stop:
            words = ["--sensitivity", "--uncertainty", "--json", "--histories=200", *more]
            main(["run", str(fitted), *words])
        assert stop.value.code == 0
        printed.append(capsys.readouterr().out)
    assert printed[0] == printed[1]
    assert json.loads(printed[0])["uncertainty"]["draws"] == 200
    assert "Two kinds of doubt" in fitted.with_suffix(".html").read_text("utf-8")
