"""Plans that rest on fitted lives. `intervals` gives the same figures by formula."""

from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import marram
from marram.api.output import document_of, summary_of
from marram.files.study import read_study
from marram.planning.doubt import DRAWS, ByDraw
from marram.report.terminal import terminal_text
from marram.units import parse_duration

CASES = Path(__file__).parents[1] / "cases" / "lives"
TEXT = (CASES / "two-failures.yaml").read_text()


def study(failure=30_000, other=None, life="fit: pumps.csv"):
    text = TEXT.replace("30000", str(failure)).replace("fit: pumps.csv", life)
    if other:
        text = text.replace(
            "No overhaul: {tasks: {overhaul: null}}",
            f"Other: {{tasks: {{overhaul: {{every: {other}}}}}}}",
        )
        text = text.replace("current: 8000 h", f"current: 8000 h, selected: {other}")
    return read_study(text, folder=CASES)


def said(result):
    return terminal_text(summary_of(result))


def test_two_failures_keep_the_overhaul():
    result = marram.simulate(study(), histories=2000, uncertainty=True)
    saving = result.doubt.alternatives["No overhaul"]
    assert result.recommended.plan is None and saving.beyond_records
    assert saving.chance_of_saving < 0.15 and result.uncertainty.base.chance_best.value > 0.85
    assert result.fitted_lives[0].prior in " ".join(document_of(result).answer)


@pytest.mark.parametrize(
    ("failure", "other", "is_taken"),
    [(4000, 12_000, True), (8000, 12_000, False), (200_000, 5000, True), (2100, 17_000, False)],
    ids=["likely", "unsure", "shorter", "too far"],
)
def test_a_plan_is_recommended_only_if_likely_and_within_the_records(failure, other, is_taken):
    plans = study(failure, other)
    result, item = (
        marram.simulate(plans, histories=4000),
        marram.best_intervals(plans).items["pump"],
    )
    saving = result.doubt.alternatives["Other"]
    assert result.cheapest.plan == "Other" and (result.recommended.plan == "Other") == is_taken
    # 64 draws, and machines that start new, leave about 2% of the cost.
    room = 0.025 * result.long_run.total.value
    assert saving.expected.value == approx(15 * item.selected_yearly_saving, rel=0.1, abs=room)
    assert ("Keep the base plan" in said(result)) != is_taken
    assert (saving.further_service is not None) == (failure == 8000)


def test_doubt_can_be_ignored_and_is_left_out_where_plans_agree_on_the_life():
    exact = marram.simulate(study(8000, 12_000, "fit: pumps.csv, doubt: ignore"), histories=1000)
    assert exact.doubt is None and exact.recommended.plan == "Other"
    text = TEXT.replace("components:\n", "components:\n  fan: {mtbf: 9000, repair: {cost: 9}}\n", 1)
    text = text.replace("{tasks: {overhaul: null}}", "{components: {fan: {mtbf: 90000}}}")
    assert marram.simulate(read_study(text, folder=CASES), histories=200).doubt is None


def test_the_doubt_is_the_same_on_any_number_of_threads():
    one, two = (marram.simulate(study(), histories=500, threads=n).doubt for n in (1, 2))
    assert one == two


@pytest.mark.parametrize("noise", [0.0, 1.0, 6.0])
def test_noise_is_told_apart_from_doubt(noise):
    # Savings are normal with mean 1 and deviation 1, so they are positive 84% of the time.
    truths = 1 + stats.norm.ppf((np.arange(DRAWS) + 0.5) / DRAWS)
    rng = np.random.default_rng(1)
    chances = [
        ByDraw((truths + rng.normal(0, noise, (32, DRAWS))).ravel()).chance for _ in range(30)
    ]
    assert np.mean(chances) == approx(0.84, abs=0.03)


@pytest.mark.parametrize("failure", [4000, 6000, 30_000, 200_000])
def test_the_optimiser_agrees_with_the_formula(failure):
    plans = study(failure)
    result, item = marram.optimize(plans, effort=0.3), marram.best_intervals(plans).items["pump"]
    if item.interval == 8000:
        assert not result.plan and "Keep the current plan" in said(result)
        return
    every = parse_duration(result.plan["tasks"]["overhaul"]["every"])
    assert every == approx(item.interval, rel=0.25) and every <= 16_000
    assert result.saving.chance_of_saving >= 0.9 and result.changes[0].saving == result.saving
    assert "likely to save" in said(result) and item.doubt.prior.split(" (")[0] in said(result)
