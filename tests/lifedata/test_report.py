"""The summary, the report and the workbook of a fit."""

import numpy as np
import openpyxl
import pytest
from lifedata.samples import censored_weibull, fleet_ages, lives_in, result_of
from pytest import approx

import marram
from marram.distributions.names import FAMILY_NAMES
from marram.files.study import read_study
from marram.lifedata.analysis import analyse
from marram.lifedata.data import Group, History, Lives, Reading, Records, SetAside
from marram.report.fit import document, summary
from marram.report.html import document_html
from marram.report.terminal import terminal_text

pytestmark = pytest.mark.filterwarnings("error")
NAMES = ("<script>$x_1$", "=SUM(A1) [red] Δ/Γ Νο.2")


@pytest.fixture(scope="module")
def fleet():
    groups = [
        Group(NAMES[0], Lives.of(fleet_ages("DG 4000 h"))),
        Group(NAMES[1], Lives.of([800, 900], [False, False])),
    ]
    aside = SetAside("the order was cancelled", 2, (7, 9))
    return analyse(Records(groups, [Reading("jobs.csv", 33, ("Ages are in hours.",), (aside,))]))


def test_the_summary_leads_with_the_answer_and_says_how_the_file_was_read(fleet):
    text = terminal_text(summary(fleet))
    assert text.index("whether overhauls help") < text.index("life: {type: weibull, shape: 1.40425")
    assert all(name in text for name in NAMES)
    assert "Ages are in hours." in text and "the order was cancelled (lines 7, 9)" in text


def test_the_report_has_every_chart_and_keeps_names_as_text(fleet):
    page = document_html(document(fleet))
    assert "<script>$x_1$" not in page and "&lt;script&gt;$x_1$" in page
    for title in ("Probability plots", "Histogram", "Box plot", "Hazard", "Mean residual life"):
        assert f'<div class="title">{title}</div>' in page


def test_the_workbook_has_a_sheet_for_each_table_with_all_digits(fleet, tmp_path):
    marram.write_workbook(fleet, tmp_path / "fit.xlsx")
    book = openpyxl.load_workbook(tmp_path / "fit.xlsx")
    first = [cell.value for cell in book["Parameters"][2]]
    assert first[:4] == [NAMES[0], "Weibull", "shape", approx(1.40425, abs=1e-5)]
    assert not any(cell.data_type == "f" for sheet in book for row in sheet for cell in row)


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("heavy_censoring", {"shape": 2}),
        ("intervals_over_decades", {"distribution": "loglogistic"}),
        ("tiny_magnitudes", {"distribution": "exponential2"}),
        ("four_of_a_kind", {"distribution": "exponential"}),
        ("all_running", {"shape": 2}),
    ],
)
def test_awkward_lives_can_be_reported(cases, name, options):
    result = result_of(lives_in(cases / "life" / f"{name}.csv"), **options)
    assert ("<svg" in document_html(document(result))) == (name != "all_running")


def test_repairable_machines_can_be_reported():
    histories = [History(name, 100 * np.sqrt(np.arange(1, 30.0)), 550) for name in NAMES]
    result = analyse(Records([Group("all", histories=histories)]), repairable=True)
    page = document_html(document(result))
    assert "worsening" in page and "Mean cumulative failures" in page


@pytest.mark.parametrize("family", FAMILY_NAMES)
def test_the_line_to_paste_gives_a_study_the_same_life(family):
    lives = censored_weibull(np.random.default_rng(1), 200)
    fit = marram.fit_life(lives.lower, lives.exact, distribution=family)
    text = (
        f"marram: 1\nhorizon: 1 year\ncomponents:\n  pump:\n    {fit.study_line}\n    repair: 2 h\n"
    )
    (mode,) = read_study(text + "system: pump\n").components["pump"].modes.values()
    assert mode.life.parameters == approx(fit.life.parameters, rel=1e-5)
    assert mode.life.threshold == approx(fit.life.threshold, rel=1e-5)
