"""Figures obtained from the published formulas by quadrature or closed form, without Marram."""

import math

import numpy as np
import pytest
from intervals.formulas import solved
from scipy import optimize

from marram.distributions import Distribution
from marram.model.interval import InspectionHistory
from marram.verification import cunningham, rtamo

MONTH = 730
WINCH = {"defect_rate": 0.0223, "breakdown_takes": 108, "inspection_takes": 0.25}
PUMP = {"defect_rate": 0.001277, "breakdown_takes": 168, "inspection_takes": 0.2083}


@pytest.mark.parametrize(
    ("delay", "finds", "missed", "winch", "pump"),
    [
        ((10, 5), 1, "next", (3.5271, 0.072377), (4.3790, 0.050027)),
        ((8, 6), 1, "next", (3.8494, 0.068143), (5.0077, 0.045004)),
        ((3, 10), 1, "next", (3.3681, 0.090281), (6.1262, 0.044066)),
        ((2, 20), 1, "next", (3.8720, 0.088600), (8.5549, 0.035871)),
        ((10, 5), 0.9, "lost", (3.4719, 0.296590), (4.4175, 0.070029)),
        ((10, 5), 0.9, "next", (2.0916, 0.128092), (4.1854, 0.067768)),
    ],
)
def test_cunninghams_winch_and_pump(delay, finds, missed, winch, pump):
    for inputs, (interval, downtime) in ((WINCH, winch), (PUMP, pump)):
        delay_time = Distribution("weibull", delay)
        item = solved("downtime", delay_time=delay_time, finds=finds, missed=missed, **inputs)
        assert item.interval == pytest.approx(interval, abs=6e-5)
        assert item.value == pytest.approx(downtime, abs=6e-7)


@pytest.mark.parametrize(
    ("rate", "months"), [(0.0063, 34.0565), (0.0104, 20.6304), (0.0015, 143.037)]
)
def test_rtamos_reliability_targets(rate, months):
    item = solved("on_demand", failure_rate=rate / MONTH, target=0.9)
    assert item.interval / MONTH == pytest.approx(months, rel=4e-6)
    assert 0.9 <= item.value < 0.9 + 1e-9
    assert item.interval / MONTH > 2 * (1 - 0.9) / rate  # the usual shortcut is cautious


@pytest.mark.parametrize(
    ("rate", "months", "checked", "share"),
    [(0.0056, 38.138, 37.5, 0.9015), (0.0104, 20.454, 19.955, 0.9022)],
)
def test_rtamos_availability_targets(rate, months, checked, share):
    times = {"repair_takes": 48, "inspection_takes": 4, "selected": checked * MONTH}
    item = solved("availability", failure_rate=rate / MONTH, target=0.9, **times)
    assert item.interval / MONTH == pytest.approx(months, abs=6e-4)
    assert item.selected_value == pytest.approx(share, abs=6e-5)


def bearing(inspection_cost):
    delay_time = Distribution("exponential", (6 * MONTH,))
    costs = {"inspection_cost": inspection_cost, "failure_cost": 60_000}
    return solved("cost", defect_rate=1 / 60 / MONTH, delay_time=delay_time, **costs)


def test_rtamos_cost_model():
    item = bearing(500)
    assert item.interval / MONTH == pytest.approx(2.86245, abs=6e-6)
    assert item.value * MONTH == pytest.approx(379.404, abs=6e-4)


@pytest.mark.parametrize("cost", [0.001, 50, 3000, 5990])
def test_the_cost_optimum_solves_rtamos_equation(cost):
    # (1 + γT) exp(−γT) = 1 − γ c₁ / (λ c₂), whose right side is zero at c₁ = 6000.
    x = optimize.brentq(lambda x: (1 + x) * math.exp(-x) - 1 + cost / 6000, 0, 50, xtol=1e-14)
    assert bearing(cost).interval == pytest.approx(x * 6 * MONTH, rel=1e-7)


@pytest.mark.parametrize("cost", [6000, 6001, 1e9])
def test_dear_inspections_give_run_to_failure(cost):
    item = bearing(cost)
    assert (item.outcome, item.interval, item.practical) == ("run_to_failure", None, None)
    assert item.value * MONTH == pytest.approx(60_000 / 60)


def from_history(found, after):
    history = InspectionHistory(240, 3, found, after)
    return solved("cost", history=history, inspection_cost=1, failure_cost=200)


def test_rtamos_estimate_from_a_history():
    estimates = from_history(9, (2.1, 2.8, 1.6)).estimates
    rate, delay = estimates.defect_rate, estimates.mean_delay
    assert delay.value == pytest.approx(5.06029, abs=6e-6)
    # Tables of exact Poisson limits give 6.2006 and 20.9616 for a count of 12.
    assert [rate.value, rate.ci_low, rate.ci_high] == pytest.approx(
        np.array([12, 6.2006, 20.9616]) / 240, rel=1e-5
    )


def test_the_delays_interval_covers_the_truth_95_times_in_100():
    from marram.intervals.history import estimate

    # Histories drawn from the model itself: uniform arrivals, delays of mean 4, rounds every 3.
    rng, covered = np.random.default_rng(5), 0
    for _ in range(600):
        ends = rng.uniform(0, 3, 30) + rng.exponential(4, 30)
        history = InspectionHistory(300, 3, int(sum(ends > 3)), tuple(ends[ends <= 3]))
        delay = estimate(history).mean_delay
        covered += delay.ci_low <= 4 <= delay.ci_high
    assert abs(covered / 600 - 0.95) < 4 * math.sqrt(0.95 * 0.05 / 600)


def test_one_sided_histories_still_get_an_answer():
    unfailed = from_history(9, ())
    shortest = unfailed.estimates.mean_delay.ci_low
    # Nine finds in a row have the chance exp(−1.92) at the likelihood-ratio limit.
    assert (shortest / 3 * -math.expm1(-3 / shortest)) ** 9 == pytest.approx(math.exp(-1.92073))
    assert unfailed.outcome == "interval"
    assert from_history(0, (1.0, 2.0)).outcome == "run_to_failure"


def test_age_replacement():
    life = Distribution("weibull", (2.5, 1000.0))
    item = solved("replacement", life=life, planned_cost=1, failure_cost=5)
    assert item.interval == pytest.approx(493.047, abs=6e-4)
    assert item.value == pytest.approx(0.00346204, abs=6e-9)


@pytest.mark.parametrize("shape", [0.2, 0.9, 1.0])
def test_a_hazard_that_does_not_rise_gives_run_to_failure(shape):
    life = Distribution("weibull", (shape, 1000.0))
    item = solved("replacement", life=life, planned_cost=1, failure_cost=500)
    assert item.interval is None
    assert item.value == pytest.approx(500 / 1000 / math.gamma(1 + 1 / shape))


@pytest.mark.parametrize("seed", range(8))
def test_cunninghams_three_sanity_checks(seed):
    rng = np.random.default_rng(seed)
    delay_time = Distribution("weibull", (rng.uniform(0.8, 10), rng.uniform(4, 20)))
    fixed = {"delay_time": delay_time, "current": 25.0, "finds": rng.choice([1, 0.9, 0.6])}

    def downtime(rate=1.0, others=1.0):
        takes = {"breakdown_takes": 108 * others, "inspection_takes": 0.25 * others}
        item = solved("downtime", defect_rate=0.002 * rate, **takes, **fixed)
        return np.array([item.current_value, item.value])

    base, raised, again = downtime(), downtime(1.2), downtime(1.4)
    assert all(raised > base)
    assert all(again > raised)
    assert again[0] - raised[0] == pytest.approx(raised[0] - base[0])
    assert all(downtime(1.2, 1.2) > raised)


@pytest.mark.parametrize("source", [cunningham, rtamo])
def test_the_verification_figures_agree_with_their_references(source):
    figures = source.figures()
    assert len(figures) > 8
    assert [figure.what for figure in figures if not figure.agrees] == []
