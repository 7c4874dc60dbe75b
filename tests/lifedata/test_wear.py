"""Readings of wear: how they are read, and what is made of them."""

import math

import numpy as np
import openpyxl
import pytest
from lifedata import worlds
from pytest import approx
from scipy import stats

import marram
from marram.files.study import read_study
from marram.lifedata.wear.paths import fit_paths

pytestmark = pytest.mark.filterwarnings("error")
HOURS = [0, 1000, 2000, 3000, 4000]
# A wears 1 in 1,000 h, and B half as fast, so they have 6,000 and 16,000 h left to a limit of 10.
A, B = [0.01, 0.99, 2.0, 3.01, 4.0], [0.0, 0.51, 1.0, 1.49, 2.0]
PLAIN = "unit,hours,wear\n" + "".join(
    f"{name},{h},{x}\n"
    for name, wear in (("A", A), ("B", B))
    for h, x in zip(HOURS, wear, strict=True)
)


@pytest.fixture
def fit(tmp_path):
    def of(text, limit=10, **options):
        (tmp_path / "wear.csv").write_text(text, "utf-8")
        return marram.fit(tmp_path / "wear.csv", limit=limit, **options)

    return of


def left(result, group="all"):
    return {name: unit.remaining.value for name, unit in result.groups[group].wear.units.items()}


def test_a_paths_rate_is_that_of_dense_generalised_least_squares():
    ages, values = np.array([0.1, 0.3, 0.35, 0.9, 1.0]), np.array([0.0, 0.2, 0.1, 0.7, 0.9])
    clock = ages**1.5
    covariance, design = 3 * np.minimum.outer(clock, clock) + np.eye(5), np.vander(clock, 2)
    spread = np.linalg.inv(design.T @ np.linalg.solve(covariance, design))
    line = spread @ design.T @ np.linalg.solve(covariance, values)
    errors = np.linalg.solve(covariance, values - design @ line)
    found = fit_paths([ages], [values], np.array([1.5]), np.array([3.0]))
    assert (found.rates.item(), found.information.item()) == approx((line[0], 1 / spread[0, 0]))
    assert found.residuals.item() == approx(errors @ (values - design @ line))
    last = found.last_weight * (found.last_step - found.rates * found.last_clock)
    assert last.item() == approx(errors[-1])


def test_each_unit_has_its_own_rate(fit):
    result = fit(PLAIN)
    assert left(result) == approx({"A": 6000, "B": 16_000}, rel=0.02)
    unit = result.to_dict()["groups"]["all"]["wear"]["units"]["A"]
    assert unit["measure_in"] < unit["remaining"]["low"] < 6000 < unit["remaining"]["high"]
    assert unit["rate"]["value"] == approx(1e-3, rel=0.02)


@pytest.mark.parametrize("name", list(worlds.WEAR)[:2] + list(worlds.WEAR)[-1:])
def test_the_time_left_is_within_its_range_about_as_often_as_claimed(name):
    # The ten units of a set share their errors, so they count here as three.
    held, _, missed = worlds.wear_coverage(np.random.default_rng(1), 20, **worlds.WEAR[name])
    assert held > 0.95 - 3 * math.sqrt(0.95 * 0.05 / 60) and missed < 0.01


def test_the_life_for_a_study_allows_for_units_that_differ():
    # Like Meeker and Escobar's lasers, of which 3 in 15 passed the limit by 4,000 h. One process
    # for all would give about 1%. These invented rates are spread so that 3 in 15 do.
    rng, hours = np.random.default_rng(2), np.arange(0, 4001, 250)
    rates = 2.5e-3 * np.exp(
        0.22 * (stats.norm.ppf((np.arange(15) + 0.5) / 15) - stats.norm.ppf(0.8))
    )
    wear = rates[:, None] * hours + rng.normal(0, 0.1, (15, 17))
    table = {
        "unit": np.repeat(np.arange(15), 17),
        "hours": np.tile(hours, 15),
        "rise": wear.ravel(),
    }
    found = marram.fit(table, limit=10).groups["all"].wear
    lines = ", ".join(found.study_line.splitlines())
    mode = read_study(f"marram: 1\ncomponents: {{a: {{{lines}}}}}").components["a"].modes["failure"]
    assert mode.life.cdf(4000) == approx(0.2, abs=0.05)
    assert mode.pf_interval.quantile(0.5) == approx(2.5 / np.median(rates), rel=0.07)


def rows(heading, write):
    cells = (
        (name, h, x)
        for name, wear in (("A", A), ("B", B))
        for h, x in zip(HOURS, wear, strict=True)
    )
    return heading + "\n" + "".join(write(*each) + "\n" for each in cells)


def day(hours):
    return np.datetime64("2024-01-01T00:00") + np.timedelta64(hours, "h")


OLD = [(0, 0.0), (2000, 3.0), (4000, 6.0), (6000, 9.0)]
SAME = {
    "falling": (rows("unit,hours,thickness", lambda n, h, x: f"{n},{h},{25 - x:.2f}"), 15),
    "dates": (rows("unit,date,wear", lambda n, h, x: f"{n},{day(h)},{x}"), 10),
    "days": (rows("Cylinder,time (days),wear", lambda n, h, x: f"{n},{h / 24},{x}"), 10),
    "a counter": (rows("unit,running hours,wear", lambda n, h, x: f"{n},{h + 61_000},{x}"), 10),
    "units in cells": (rows("unit,hours,wear,limit", lambda n, h, x: f"{n},{h},{x} mm,10"), 10),
    "commas": (PLAIN.replace(",", ";").replace(".", ","), 10),
    "newest first": ("\n".join([PLAIN.split()[0], *PLAIN.split()[:0:-1]]), 10),
    "a slip": (PLAIN.replace("A,3000", "A,2500,24.9\nA,3000"), 10),
}


@pytest.mark.parametrize("name", SAME)
def test_other_layouts_give_the_same_time_left(fit, name):
    assert left(fit(*SAME[name])) == approx({"A": 6000, "B": 16_000}, rel=0.03)


@pytest.mark.parametrize(
    ("between", "shift", "warns"),
    [
        ("A,6000,,renewed\n", 6000, False),
        ("A,6000,9.0,Replaced\n", 6000, False),
        ("A,0,,renewed\n", 0, False),
        ("", 0, False),
        ("", 6500, True),
    ],
)
def test_a_renewal_starts_a_new_life(fit, between, shift, warns):
    text = "unit,hours,wear,event\n" + "".join(f"A,{h},{x},\n" for h, x in OLD) + between
    result = fit(text + "".join(f"A,{h + shift},{x},\n" for h, x in zip(HOURS, A, strict=True)))
    unit = result.groups["all"].wear.units["A"]
    assert (unit.renewals, unit.age, unit.readings) == (1, 4000, 5)
    assert unit.remaining.value == approx(6000, rel=0.03)
    assert any("falls back" in text for text in result.warnings) == warns


def test_units_that_are_new_worn_out_or_read_once(fit):
    more = "C,0,0,\nC,9000,10.2,\nD,0,0,\nD,7000,7,renewed\nE,4000,8,\nF,0,0,\nF,9,0,scrapped\n"
    result = fit(PLAIN.replace("\n", ",\n").replace("wear,", "wear,event") + more)
    found, wear = left(result), result.groups["all"].wear
    assert found["C"] == 0 and 'now: "C"' in result.groups["all"].verdict[0] and "F" not in found
    assert found["D"] == approx(wear.life.value, rel=0.05)
    assert found["E"] == approx(1000, rel=0.15)  # 8 in 4,000 h leaves 2


def test_readings_that_show_no_wear_give_no_life(fit):
    found = fit("unit,hours,wear\n" + "".join(f"A,{h},2.0\n" for h in HOURS)).groups["all"]
    assert (
        found.wear.life is None and found.wear.study_line == "" and "at least" in found.verdict[0]
    )
    assert found.wear.units["A"].measure_in <= 4000


def test_groups_are_fitted_apart(fit):
    result = fit(rows("kind,unit,hours,wear", lambda n, h, x: f"k{n},1,{h},{x}"), by="kind")
    assert left(result, "kB") == approx({"1": 16_000}, rel=0.03)


@pytest.mark.parametrize(
    ("text", "limit", "said"),
    [
        (PLAIN, -3, "move away from the limit"),
        (
            rows("unit,hours,top,side", lambda n, h, x: f"{n},{h},{x},{2 * x}"),
            10,
            "could be the measurement",
        ),
        (
            rows("unit,hours,point,wear", lambda n, h, x: f"1,{h},{n}x,{x}"),
            10,
            "may name different units",
        ),
        (
            rows("date,wear", lambda n, h, x: f"{day(h)},{x if n == 'A' else 6 + x}"),
            10,
            "as if units were mixed",
        ),
        (rows("unit,wear", lambda n, h, x: f"{n},{x}"), 10, "running hours or the date"),
        ("unit,hours,wear\nA,0,0\nA,9,1\n", 10, "too few readings"),
        (PLAIN.replace("3.01", "3.O1"), 10, "line 5"),
        (
            "unit,date,hours,wear\nA,2024-01-01,9,0\nA,2024-02-01,900,5\nA,2024-03-01,50,6\n",
            10,
            "line 4.*wear doesn't",
        ),
    ],
    ids=["direction", "two figures", "two points", "no units", "no time", "few", "typo", "meter"],
)
def test_what_is_unclear_gets_a_message(fit, text, limit, said):
    with pytest.raises(marram.MarramError, match=said):
        fit(text, limit)


@pytest.mark.parametrize(("name", "most"), [("MAX_READINGS", 10), ("MAX_LIVES", 2)])
def test_the_limits(fit, monkeypatch, name, most):
    monkeypatch.setattr(f"marram.files.records.wear.{name}", most)
    assert len(left(fit(PLAIN))) == 2
    with pytest.raises(marram.MarramError, match="over the limit"):
        fit(PLAIN + "C,0,0\n")


def test_the_report_has_its_charts_and_keeps_names_as_text(fit, tmp_path):
    result = fit(PLAIN.replace("A,", "<script>$x$,").replace("B,", "=1+1,"))
    marram.write_report(result, tmp_path / "wear.html")
    marram.write_workbook(result, tmp_path / "wear.xlsx")
    page = (tmp_path / "wear.html").read_text("utf-8")
    assert "<script>$x$" not in page and "&lt;script&gt;$x$" in page and "Wear against age" in page
    cells = [
        cell for row in openpyxl.load_workbook(tmp_path / "wear.xlsx")["Time left"] for cell in row
    ]
    assert [cell.data_type for cell in cells if cell.value == "=1+1"] == ["s"]


def test_units_with_no_names_are_not_taken_for_one_noisy_unit(fit):
    rng = np.random.default_rng(3)
    rates = rng.lognormal(math.log(1e-3), 0.3, 6)
    cells = sorted((h + rng.integers(300), rate) for h in range(0, 8000, 500) for rate in rates)
    with pytest.raises(marram.MarramError, match="as if units were mixed"):
        fit("hours,wear\n" + "".join(f"{h},{h * rate:.2f}\n" for h, rate in cells))
