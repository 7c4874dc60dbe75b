"""The 95% intervals hold the exact value about 95 times in 100."""

from math import exp

import pytest
from scipy import stats

import marram

from .support import study_of

RUNS = 400
LIFE, REPAIR, HORIZON = 500, 40, 1000


def downtime(life):
    """Of a two-state Markov chain that starts up."""
    rate = 1 / life + 1 / REPAIR
    return (HORIZON - (1 - exp(-rate * HORIZON)) / rate) / (life * rate)


def mode(life):
    return {"mtbf": life, "repair": {"type": "exponential", "mean": REPAIR}}


@pytest.fixture(scope="module")
def results():
    # Together, a and b fail like one component of mean life LIFE, and a does so 4 times in 5.
    study = study_of(
        horizon=HORIZON,
        components={"a": mode(LIFE / 0.8), "b": mode(LIFE / 0.2)},
        costs={"off_hire": "10 per hour"},
        alternatives={"Better": {"components": {"a": {"mtbf": LIFE / 0.6}}}},
    )
    return [marram.simulate(study, histories=300, seed=seed, threads=1) for seed in range(RUNS)]


DOWN, SAVED = downtime(LIFE), downtime(LIFE) - downtime(LIFE / 0.8)
EXACT = {
    "availability": (lambda r: r.system.availability, 1 - DOWN / HORIZON),
    "downtime": (lambda r: r.system.downtime, DOWN),
    "failures": (lambda r: r.system.failures, (HORIZON - DOWN) / LIFE),
    "reliability": (lambda r: r.system.reliability, exp(-HORIZON / LIFE)),
    "time between failures": (lambda r: r.system.mean_time_between_failures, LIFE),
    "fci": (lambda r: r.components["a"].fci, 0.8),
    "dtci": (lambda r: r.components["b"].dtci, 0.2),
    "total cost": (lambda r: r.cost.total, 10 * DOWN),
    "paired cost": (lambda r: r.alternatives["Better"].difference.total, -10 * SAVED),
    "paired availability": (
        lambda r: r.alternatives["Better"].difference.availability,
        SAVED / HORIZON,
    ),
}


@pytest.mark.parametrize("figure", EXACT)
def test_coverage(results, figure):
    pick, exact = EXACT[figure]
    held = sum(pick(result).ci_low <= exact <= pick(result).ci_high for result in results)
    fewest, most = stats.binom.interval(0.9999, RUNS, 0.95)
    assert fewest <= held <= most


@pytest.mark.parametrize("figure", EXACT)
def test_the_standard_error_is_the_scatter_between_seeds(results, figure):
    estimates = [EXACT[figure][0](result) for result in results]
    scatter = stats.tstd([estimate.value for estimate in estimates])
    stated = stats.tmean([estimate.se for estimate in estimates])
    assert stated == pytest.approx(scatter, rel=4 / (2 * RUNS) ** 0.5)


def test_seeing_no_failure_does_not_claim_certainty():
    study = study_of(horizon=100, components={"a": {"mtbf": 1e9, "repair": 10}})
    system = marram.simulate(study, histories=1000).system
    assert system.failures.value == 0
    # The rule of three: a chance of 3 in 1,000 would go unseen one time in twenty.
    assert 0.0029 < system.failures.ci_high < 0.005
    assert 0.0029 < 1 - system.reliability.ci_low < 0.005
    assert system.availability.ci_low < 1
    assert system.mean_time_between_failures is None
