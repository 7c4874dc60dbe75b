"""Vessels in one history: what they share, and what they must not."""

import json

import numpy as np
import pytest
from scipy import stats

import marram
from marram.files.study import read_study
from marram.schema.limits import MAX_VESSELS
from marram.simulation.metric import Demand, Levels, Pool

from .comparison import disagreements
from .support import assert_near, at_path, exponential, run, study_of

SHIP = {
    "horizon": "2 years",
    "components": {
        "engine": {
            "life": {"type": "weibull", "shape": 2, "scale": 5000},
            "repair": {"takes": exponential(20), "parts": {"head": 1}, "crew": "hands"},
        },
        "pump": {"mtbf": 3000, "repair": {"takes": 10, "crew": "hands"}},
    },
    "tasks": {"overhaul": {"do": "overhaul", "components": ["engine"], "every": 4000, "takes": 8}},
    "parts": {"head": {"price": 900, "stock": 1, "lead_time": exponential(1500)}},
    "crews": {"hands": {"size": 1, "wage": "40 per hour"}},
    "costs": {"off_hire": "100 per hour", "holding": "20% per year"},
}
OLDER = {"components": {"engine": {"age": 3000}, "pump": {"mtbf": 1000}}}
FIGURES = ("system/downtime", "system/failures", "cost/total", "parts/head/waits")


def test_vessels_that_share_nothing_do_as_they_do_apart():
    fleet = run(**SHIP, fleet={"vessels": {"Aster": {}, "Bryony": OLDER}}).to_dict()
    apart = marram.simulate(study_of(**SHIP, alternatives={"old": OLDER}), histories=20_000, seed=7)
    ships = {"Aster": apart.to_dict(), "Bryony": apart.to_dict()["alternatives"]["old"]}
    for path in FIGURES:
        for name, ship in ships.items():
            one, other = at_path(fleet["vessels"][name], path), at_path(ship, path)
            assert abs(one["value"] - other["value"]) < 4 * np.hypot(one["se"], other["se"]), path
        whole = sum(at_path(each, path)["value"] for each in fleet["vessels"].values())
        assert at_path(fleet, path)["value"] == pytest.approx(whole)
    for name in ("availability", "reliability"):
        own = [each["system"][name]["value"] for each in fleet["vessels"].values()]
        assert fleet["system"][name]["value"] == pytest.approx(np.mean(own))


@pytest.mark.parametrize("ashore", [{}, {"head": {"stock": 1, "transfer": exponential(50)}}])
def test_a_vessel_that_shares_nothing_changes_no_other(ashore):
    engine = {"repair": {"parts": None}}
    stranger = {"components": {"engine": engine}, "parts": {"head": None}}
    sisters = {"Aster": {}, "Bryony": OLDER}
    two, three = (
        run(500, **SHIP, fleet={"vessels": vessels, "ashore": ashore}).to_dict()["vessels"]
        for vessels in (sisters, {"Stranger": stranger} | sisters)
    )
    assert two == {name: three[name] for name in sisters}


def test_an_alternative_may_add_a_vessel_but_is_marked_as_unlike():
    more = {"fleet": {"vessels": {"b": {}}}}
    result = run(200, **SHIP, fleet={"vessels": {"a": {}}}, alternatives={"more": more})
    plan = result.alternatives["more"]
    assert plan.difference.total.value == pytest.approx(plan.vessels["b"].cost.total.value)
    assert any("numbers of vessels" in warning for warning in result.warnings)


def test_twins_have_their_own_luck():
    result = run(200, **SHIP, fleet={"vessels": {"a": {}, "b": {}}})
    assert result.vessels["a"].system.downtime != result.vessels["b"].system.downtime


def test_a_shared_engineer_goes_to_one_vessel_after_another():
    # By hand: both fail at 100. One is mended by 110, and the other waits for that.
    study = study_of(
        horizon=150,
        components={"a": {"life": 100, "repair": {"takes": 10, "crew": "maker"}}},
        crews={"maker": {"size": 1, "shared": True, "retainer": "2 per hour"}},
        fleet={"vessels": {"first": {}, "second": {}}},
    )
    result = marram.simulate(study, histories=2)
    assert [each.system.downtime.value for each in result.vessels.values()] == [10, 20]
    assert result.cost.crew.value == pytest.approx(300)
    assert disagreements(study) == {}


def test_a_standby_that_fails_to_start_as_a_job_begins_calls_the_shared_crew():
    # By hand: each overhaul stops the duty pump at 50, and the standby fails to start. The first
    # vessel's is mended from 50 to 60, and the second's from 60 to 70.
    standby = {"per_start": 1, "repair": {"takes": 10, "crew": "maker"}}
    study = study_of(
        horizon=80,
        components={"duty": {"life": 900, "repair": 1}, "spare": standby},
        system={"standby": {"of": ["duty", "spare"]}},
        tasks={"t": {"do": "overhaul", "components": ["duty"], "every": 50, "takes": 4}},
        crews={"maker": {"size": 1, "shared": True}},
        fleet={"vessels": {"first": {}, "second": {}}},
    )
    vessels = marram.simulate(study, histories=2).vessels.values()
    assert [each.components["spare"].downtime.value for each in vessels] == [10, 20]
    assert disagreements(study) == {}


def test_a_shared_repairer_gives_the_machine_repair_queue():
    # M/M/1//N: with load ρ, P(n down) is proportional to ρⁿ N! / (N − n)!.
    weights = np.cumprod([1, *(0.1 * n for n in range(5, 0, -1))])
    result = run(
        200,
        horizon=400_000,
        components={"a": {"mtbf": 100, "repair": {"takes": exponential(10), "crew": "maker"}}},
        crews={"maker": {"size": 1, "shared": True}},
        fleet={"vessels": {f"v{n}": {} for n in range(5)}},
    )
    assert_near(result.system.availability, 1 - weights @ np.arange(6) / weights.sum() / 5)


@pytest.mark.parametrize("levels", [Levels(0, 0), Levels(1, 0), Levels(1, 2), Levels(2, 5)])
def test_metric_is_near_the_exact_shortage(levels):
    # Exactly: with fixed times a vessel's orders are a binomial share of what the store
    # owes, and a Poisson count in transit.
    pool = Pool((Demand(0.001, 200, 1, 1, 4),), lead_time=1000, price=1, holding=1, now=levels)
    counts = np.arange(60)
    owed = np.bincount((counts - levels.ashore).clip(0), stats.poisson.pmf(counts, 4), 60)
    hers = stats.binom.pmf(counts[:, None], counts, 0.25) @ owed
    on_order = np.convolve(hers, stats.poisson.pmf(counts, 0.2))[:60]
    exact = on_order @ (counts - levels.aboard).clip(0)
    assert pool.backorders(levels) == pytest.approx([exact], rel=0.05)


def test_too_many_vessels_that_differ_are_refused_before_they_are_read(monkeypatch):
    monkeypatch.setattr("marram.schema.plans.fleet._read_vessels", None)
    modes = {f"m{n}": {"mtbf": 900, "repair": 1} for n in range(60)}
    components = {f"c{n}": {"like": "t"} for n in range(400)}
    vessels = {f"v{n}": {"name": "x"} for n in range(MAX_VESSELS)}
    with pytest.raises(marram.MarramError, match="5,000,000 values"):
        study_of(
            templates={"t": {"modes": modes}}, components=components, fleet={"vessels": vessels}
        )


def test_a_fleet_at_the_limit_runs():
    vessels = {f"v{n}": {} for n in range(MAX_VESSELS)}
    result = run(20, **SHIP, fleet={"vessels": vessels, "ashore": {"head": {"stock": 9}}})
    assert list(result.vessels) == list(vessels)


@pytest.mark.parametrize(
    ("sections", "said"),
    [
        ({"fleet": {"vessels": {f"v{n}": {} for n in range(MAX_VESSELS + 1)}}}, "200 vessels"),
        (
            {
                "components": {"pump": {"count": 1001, "mtbf": 900, "repair": 1}},
                "tasks": {},
                "fleet": {"vessels": {f"v{n}": {"name": "x"} for n in range(100)}},
            },
            "100,000 components in all",
        ),
        ({"fleet": {"ashore": {"head": {"stock": 1}}}}, "no vessels"),
        ({"fleet": {"vessels": ["a", "b"]}}, "{Aster: {}, Bryony: {}}"),
        ({"fleet": {"vessels": {"a": {}}, "ashore": {"haed": {"stock": 1}}}}, '"head"'),
        ({"fleet": {"vessels": {"a": {"horizon": 5}}}}, 'share one "horizon"'),
        ({"fleet": {"vessels": {"a": {"parts": {"head": None}}}}}, 'On "a"'),
        (
            {
                "crews": {"hands": {"size": 1, "shared": True}},
                "fleet": {"vessels": {"a": {"crews": {"hands": {"size": 2}}}}},
            },
            "one for all",
        ),
        (
            {
                "parts": {"head": {"stock": 1, "at_least": 1}},
                "fleet": {"vessels": {"a": {}}},
                "alternatives": {
                    "bare": {"fleet": {"vessels": {"a": {"parts": {"head": {"stock": 0}}}}}}
                },
            },
            'below the 1 of "at_least"',
        ),
    ],
)
def test_a_faulty_fleet_is_refused_with_its_line_and_a_remedy(sections, said):
    text = json.dumps({"marram": 1, **SHIP, **sections}, indent=1)
    with pytest.raises(marram.MarramError) as raised:
        read_study(text, file="fleet.yaml")
    assert said in str(raised.value)
    assert all(fault.remedy and fault.place.line for fault in raised.value.faults)
