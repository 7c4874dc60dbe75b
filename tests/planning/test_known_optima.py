"""The plan's true cost is within 1% of the best. Effort is cut to keep the tests quick."""

import itertools

import pytest

import marram
from marram import examples
from marram.planning import starts
from marram.planning.optimize import Optimizer
from marram.schema.plans.changes import with_changes
from marram.simulation.workers import Threads
from planning import problems

SEEDS = (1, 2, 3)


@pytest.mark.parametrize("seed", SEEDS)
def test_ten_age_replacements(seed):
    # True costs are from the renewal-reward formula.
    result = marram.optimize(problems.replacements(), effort=0.08, seed=seed)
    cost, _ = problems.cost_and_availability(problems.ages_of(result.plan))
    assert cost < 1.01 * problems.least_cost()


def test_the_search_needs_no_formula_to_start_from(monkeypatch):
    monkeypatch.setattr(starts, "_advised", lambda *_: None)
    items = problems.ITEMS[:3]
    result = marram.optimize(problems.replacements(items), effort=0.2)
    cost, _ = problems.cost_and_availability(problems.ages_of(result.plan, items), items)
    assert cost < 1.01 * problems.least_cost(items)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_stock_level_by_erlangs_loss_formula(seed):
    result = marram.optimize(problems.spares(), effort=0.05, seed=seed)
    least = min(map(problems.spares_cost, range(20)))
    assert problems.spares_cost(result.plan["parts"]["seal"]["stock"]) < 1.01 * least


def test_more_plans_than_a_float_can_count_are_searched():
    optimizer = Optimizer(problems.spares(), 1, Threads(), 0.05, None)
    optimizer.space.size = 10**400  # as 250 intervals give
    stock = optimizer.run().plan["parts"]["seal"]["stock"]
    assert problems.spares_cost(stock) < 1.01 * min(map(problems.spares_cost, range(20)))


def test_a_required_availability_takes_the_least_stock_that_gives_it():
    # By Erlang's formula, stocks of 6 and 7 give 99.66% and 99.91%; 5 is the cheapest.
    assert problems.erlang_loss(7) > 0.002 > problems.erlang_loss(8)
    result = marram.optimize(
        problems.spares(optimize={"require": {"availability": 0.998}}), effort=0.05
    )
    assert result.plan == {"parts": {"seal": {"stock": 7}}}
    assert result.feasible


def test_a_required_availability_is_shared_out_among_intervals():
    # The least cost at the availability reached is found with a Lagrange multiplier.
    items, times = problems.ITEMS[:4], {"planned_takes": 4, "repair_takes": 8}
    study = problems.replacements(items, **times, optimize={"require": {"availability": 0.974}})
    excess = []
    for seed in SEEDS:
        result = marram.optimize(study, effort=0.25, seed=seed)
        ages = problems.ages_of(result.plan, items)
        cost, up = problems.cost_and_availability(ages, items, **times)
        assert result.feasible and up == pytest.approx(0.974, abs=0.001)
        assert 1.05 * problems.least_cost(items, **times) < cost
        excess.append(cost / problems.least_cost(items, **times, availability=up) - 1)
    assert sum(excess) / len(excess) < 0.015


EVERY, STOCKS, SIZES = [1000, 1300, 1600, 2100, 2600, 3200], [0, 1, 2], [1, 2]


def coupled_plan(a, b, stock, size):
    return {
        "tasks": {"a": {"every": a}, "b": {"every": b}},
        "parts": {"kit": {"stock": stock}},
        "crews": {"fitters": {"size": size}},
    }


def true_cost(plan, histories):
    study = with_changes(problems.coupled({}), plan)
    return marram.simulate(study, histories=histories, seed=99, threads=1).cost.total.value


@pytest.fixture(scope="module")
def least_by_brute_force():
    plans = [coupled_plan(*each) for each in itertools.product(EVERY, EVERY, STOCKS, SIZES)]
    close = sorted(plans, key=lambda plan: true_cost(plan, 500))[:6]
    return min(true_cost(plan, 20_000) for plan in close)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_coupled_problem_by_brute_force(least_by_brute_force, seed):
    # At this effort the search can't try every plan, and no single change leads to the best.
    study = problems.coupled(coupled_plan(EVERY, EVERY, STOCKS, SIZES))
    result = marram.optimize(study, effort=0.25, seed=seed)
    assert result.plans_tried < 216
    assert true_cost(result.plan, 20_000) < 1.01 * least_by_brute_force


def test_the_cooling_system_is_no_dearer_than_its_best_published_policy(tmp_path):
    examples.copy("cooling-system", tmp_path)
    study = marram.load(tmp_path / "study.yaml")
    plan = marram.optimize(study, effort=0.1).plan
    policy = study.alternatives["Overhaul at 9720 h"]
    found = marram.simulate(with_changes(study, plan), histories=40_000, seed=99).cost.total
    published = marram.simulate(policy, histories=40_000, seed=99).cost.total
    assert found.value < published.value + 2 * published.se
