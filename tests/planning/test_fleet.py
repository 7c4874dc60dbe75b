"""A fleet's stocks, against every pair of levels in a Markov chain that is solved here."""

from functools import cache
from itertools import product

import numpy as np
import pytest
from scipy import sparse
from scipy.sparse.linalg import spsolve
from simulation.support import assert_near, exponential, study_of

import marram
from marram.planning.stocking import Stocking
from marram.units import YEAR

VESSELS, MTBF, LEAD, HOLDING, HORIZON = 3, 6000, 2500, 3.0, 300_000  # hours; money an hour
FULL_AT_FIRST = 2 * LEAD / HORIZON  # the chain is in its steady state, but a history starts stocked


@cache
def vessels_down(aboard, ashore, transfer):
    """A state is the store's shelf, whom it owes in order, and each vessel's units in transit."""

    def is_down(queue, moving, n):
        return queue.count(n) + moving[n] > aboard

    def plus(moving, n, step):
        return (*moving[:n], moving[n] + step, *moving[n + 1 :])

    def moves(shelf, queue, moving):
        for n in range(VESSELS):
            if not is_down(queue, moving, n):
                sent = shelf - 1, queue, plus(moving, n, 1)
                yield sent if shelf else (0, (*queue, n), moving), 1 / MTBF
            if moving[n]:
                yield (shelf, queue, plus(moving, n, -1)), moving[n] / transfer
        if on_order := ashore - shelf + len(queue):
            after = (0, queue[1:], plus(moving, queue[0], 1)) if queue else (shelf + 1, (), moving)
            yield after, on_order / LEAD

    states = [(ashore, (), (0,) * VESSELS)]
    numbers, rates = {states[0]: 0}, []
    for number, state in enumerate(states):
        for other, rate in moves(*state):
            if other not in numbers:
                numbers[other] = len(states)
                states.append(other)
            rates += [(rate, numbers[other], number), (-rate, number, number)]
    values, rows, columns = zip(*rates, strict=True)
    flows = sparse.csc_array((values, (rows, columns)))
    weights = np.append(1, spsolve(flows[1:, 1:], -flows[1:, [0]].toarray()))
    down = [sum(is_down(*state[1:], n) for n in range(VESSELS)) for state in states]
    return weights @ down / weights.sum()


def true_cost(aboard, ashore, transfer, off_hire):
    return off_hire * vessels_down(aboard, ashore, transfer) + HOLDING * (VESSELS * aboard + ashore)


def fleet(aboard, ashore, transfer, off_hire, *, turbo=None, rotor=None, vessels=None, **sections):
    part = {"price": HOLDING * YEAR * 10, "exchange_cost": 0, "lead_time": exponential(LEAD)}
    return study_of(
        horizon=HORIZON,
        components={"turbo": {"mtbf": MTBF, "repair": {"parts": {"rotor": 1}}} | (turbo or {})},
        parts={"rotor": part | {"stock": aboard} | (rotor or {})},
        costs={"holding": "10% per year", "off_hire": f"{off_hire} per hour"},
        fleet={
            "vessels": {f"v{n}": {} for n in range(VESSELS)} | (vessels or {}),
            "ashore": {"rotor": {"stock": ashore, "transfer": exponential(transfer)}},
        },
        **sections,
    )


def levels_of(plan, aboard, ashore):
    store = plan.get("fleet", {}).get("ashore", {}).get("rotor", {})
    return plan.get("parts", {}).get("rotor", {}).get("stock", aboard), store.get("stock", ashore)


def best_levels(*world):
    # In these worlds a third level aboard costs more to hold than the best pair does in all.
    best = min(product(range(2), range(8)), key=lambda levels: true_cost(*levels, *world))
    assert true_cost(*best, *world) < HOLDING * 2 * VESSELS + 1e-9
    return best


@pytest.mark.parametrize("levels", [(0, 2), (1, 1)])
def test_the_simulator_gives_the_chains_downtime(levels):
    result = marram.simulate(fleet(*levels, 300, 50), histories=400)
    assert_near(result.system.downtime, HORIZON * vessels_down(*levels, 300), sharp=0.03)


@pytest.mark.parametrize("seed", [1, 2])
@pytest.mark.parametrize(
    ("now", "world", "where"), [((1, 0), (24, 40), 0), ((0, 3), (700, 50), 1)], ids=str
)
def test_the_search_finds_the_best_pair(now, world, where, seed):
    best = best_levels(*world)
    assert best[0] == where
    result = marram.optimize(fleet(*now, *world), effort=0.15, seed=seed)
    assert levels_of(result.plan, *now) == best
    saving = HORIZON * (true_cost(*now, *world) - true_cost(*best, *world))
    for change in result.changes:
        extra = change.together.long_run.total
        assert abs(extra.value + saving) < 4 * extra.se + FULL_AT_FIRST * saving


def test_the_search_finds_it_without_metrics_start(monkeypatch):
    monkeypatch.setattr(Stocking, "_cheapest", lambda *_: {})
    result = marram.optimize(fleet(1, 0, 24, 40), effort=0.15)
    assert levels_of(result.plan, 1, 0) == best_levels(24, 40)


def test_the_curve_gives_the_chains_downtime_for_the_money():
    curve = marram.optimize(fleet(1, 0, 24, 40), effort=0.15).stock_curve
    known = [(p, levels) for p in curve if (levels := levels_of(p.plan, 1, 0))[0] < 2]
    assert len(known) >= 5 and curve[0].value == 0
    for point, (aboard, ashore) in known:
        assert point.value == pytest.approx((VESSELS * aboard + ashore) * HOLDING * YEAR * 10)
        exact = HORIZON * vessels_down(aboard, ashore, 24)
        assert abs(point.downtime.value - exact) < 4 * point.downtime.se + FULL_AT_FIRST * exact


@pytest.mark.parametrize("world", [(24, 40), (700, 50)])
@pytest.mark.parametrize("now", [(0, 0), (0, 3), (1, 0), (1, 4)])
def test_a_runs_suggestion_is_never_dearer_and_is_near_the_best(now, world):
    result = marram.simulate(fleet(*now, *world), histories=200)
    levels = result.parts["rotor"].suggested_stock, result.ashore["rotor"].suggested_stock
    least = true_cost(*best_levels(*world), *world)
    assert true_cost(*levels, *world) <= min(true_cost(*now, *world), 1.25 * least)


def test_regular_demand_isnt_taken_for_a_need_of_more_stock():
    # The heads are exchanged in turn, and the run sees next to no downtime for want of them.
    task = {"do": "overhaul", "components": ["turbo"], "every": 18_000, "stagger": True}
    life = {"count": 6, "mtbf": 600_000}
    tasks = {"exchange": task | {"parts": {"rotor": 1}}}
    study = fleet(2, 0, 24, 2000, turbo=life, rotor={"lead_time": LEAD}, tasks=tasks)
    result = marram.simulate(study, histories=200)
    assert result.parts["rotor"].downtime.value * 2000 < HOLDING * HORIZON  # less than one more
    assert VESSELS * result.parts["rotor"].suggested_stock <= 6
    assert result.ashore["rotor"].suggested_stock == 0


def test_a_critical_machine_keeps_its_spares_aboard_and_ashore():
    result = marram.optimize(fleet(1, 4, 24, 40, turbo={"critical": True}), effort=0.03)
    assert result.plan == {}
    assert [held.cause for held in result.held] == ["critical"] * 2
    assert result.current.ashore["rotor"].suggested_stock == 4


def test_a_hold_on_one_vessel_leaves_the_others_own_stock_free():
    own = {"parts": {"rotor": {"stock": 1}}}
    vessels = {"v0": own | {"components": {"turbo": {"critical": True}}}}
    result = marram.optimize(fleet(1, 4, 24, 40, vessels=vessels), effort=0.05)
    assert result.plan == {"parts": {"rotor": {"stock": 0}}}


@pytest.mark.parametrize(
    "choices", [None, {"stock": [0, 1, 2]}, [{"stock": 0, "at_least": None}, {"stock": 1}]], ids=str
)
def test_at_least_binds_however_the_choices_are_given(choices):
    vary = {"optimize": {"vary": {"parts": {"rotor": choices}}}} if choices else {}
    result = marram.optimize(fleet(2, 4, 24, 40, rotor={"at_least": 1}, **vary), effort=0.03)
    assert int(levels_of(result.plan, 2, 4)[0]) == 1


def test_one_vessels_limit_binds_an_interval_that_all_share():
    task = {"do": "overhaul", "components": ["turbo"], "every": 5000, "cost": 9000}
    vessels = {"v1": {"tasks": {"t": {"at_most": 8000}}}, "v2": {"tasks": {"t": {"every": 900}}}}
    plan = marram.optimize(
        fleet(1, 1, 24, 40, vessels=vessels, tasks={"t": task}), effort=0.03
    ).plan
    assert plan["tasks"]["t"]["every"] == "8000 h"  # it prevents nothing
    assert plan["fleet"]["vessels"] == {"v2": {"tasks": {"t": {"every": "never"}}}}


def test_a_key_that_every_vessel_overrides_cant_be_varied():
    vessels = {f"v{n}": {"parts": {"rotor": {"stock": 1}}} for n in range(VESSELS)}
    vary = {"vary": {"parts": {"rotor": {"stock": [0, 1]}}}}
    with pytest.raises(marram.MarramError, match="Every vessel gives her own"):
        marram.optimize(fleet(1, 1, 24, 40, vessels=vessels, optimize=vary), effort=0.01)


def test_the_search_doesnt_save_by_laying_up_a_vessel():
    vary = {"vary": {"fleet": {"vessels": {"v0": [None, {}]}}}}
    assert marram.optimize(fleet(1, 1, 24, 40, optimize=vary), effort=0.01).plan == {}


def test_sensitivity_moves_an_input_on_every_vessel_and_ashore():
    # By hand: holding is in proportion to the price, which no use pays. And by the chain.
    vessels = {"v0": {"parts": {"rotor": {"price": HOLDING * YEAR * 20}}}}
    result = marram.simulate(fleet(1, 2, 300, 50, vessels=vessels), histories=400, sensitivity=True)
    swings = {each.name: each for each in result.sensitivity.inputs}
    assert swings["rotor: price"].higher.total.value == pytest.approx(0.25 * 6 * HOLDING * HORIZON)
    slower = 50 * HORIZON * (vessels_down(1, 2, 375) - vessels_down(1, 2, 300))
    assert_near(swings["rotor: transfer time"].higher.total, slower, sharp=0.2)
    assert swings["rotor: transfer time"].path == ("fleet", "ashore", "rotor", "transfer")


def test_a_machine_that_meets_a_tenth_of_a_demand_is_stocked_for_a_tenth_of_its_loss():
    # By Poisson's formula, with 0.42 on order: a first spare saves 0.34 of a machine, worth 0.41 an
    # hour, and costs 3 to hold. Were the whole loss at stake it would save 4.1.
    power = {"supplies": {"turbo": 1, "rest": 9}, "demand": 10, "loss": "12 per hour"}
    turbo = {"mtbf": MTBF, "repair": {"parts": {"rotor": 1}}}
    study = study_of(
        horizon=HORIZON,
        components={"turbo": turbo, "rest": {"mtbf": 1e12, "repair": 1}},
        system="rest",
        functions={"power": power},
        parts={"rotor": {"price": HOLDING * YEAR * 10, "stock": 0, "lead_time": LEAD}},
        costs={"holding": "10% per year"},
    )
    assert marram.simulate(study, histories=50).parts["rotor"].suggested_stock == 0
