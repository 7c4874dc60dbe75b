"""The optimiser does no harm through what is rare, what comes later, or what has no price."""

from pathlib import Path

import pytest

import marram
from marram.api.output import document_of, summary_of
from marram.planning.search import Search
from marram.report.html import document_html
from marram.schema.plans.changes import with_changes
from marram.units import parse_duration
from planning import problems

CASES = Path(__file__).parents[1] / "cases" / "advice"
QUICK = 0.02
WEAR = {"type": "weibull", "shape": 3, "scale": 3000}
ENGINE = {"mtbf": 5000, "repair": {"takes": 5, "cost": 100}}


def answer(result):
    document_html(document_of(result))
    return summary_of(result).answer


def held(result):
    return {".".join(each.path): each.cause for each in result.held}


def hours(result, task):
    every = result.plan["tasks"][task]["every"]
    return float("inf") if every == "never" else parse_duration(every)


@pytest.mark.parametrize("name", ["blackout", "blackout-rarer"])
@pytest.mark.parametrize(("effort", "seed"), [(0.01, 1), (0.01, 2), (0.01, 3), (0.1, 4)])
def test_the_emergency_generators_test_is_never_dropped(name, effort, seed):
    # By Birnbaum's frequency, any interval over five months costs more than the present month.
    result = marram.optimize(CASES / f"{name}.yaml", effort=effort, seed=seed)
    assert not result.plan or hours(result, "emergency_test") <= 5 * 730


@pytest.mark.parametrize("years", [2, 5, 12])
def test_an_overhaul_isnt_stopped_because_the_horizon_ends(years):
    # True costs are from the renewal-reward formula.
    study = with_changes(
        marram.load(CASES / "horizon-optimize.yaml"), {"horizon": f"{years} years"}
    )
    result, item = marram.optimize(study, effort=0.1), (3.5, 66_000, 7500, 25_000)
    best = problems.rate(*item, problems.best_age(item))
    assert problems.rate(*item, hours(result, "overhaul")) < 1.03 * best
    assert answer(result)[0].startswith(
        'Make 1 change. Lengthened: "overhaul". What gets worse: break'
    )


def test_if_her_life_ends_at_the_horizon_the_overhaul_may_stop():
    study = marram.load(CASES / "horizon-optimize.yaml")
    result = marram.optimize(
        with_changes(study, {"simulation": {"after_horizon": "ends"}}), effort=0.1
    )
    assert hours(result, "overhaul") > study.horizon


def test_a_fire_pumps_only_spare_stays_aboard():
    result = marram.optimize(CASES / "fire-pump-spare.yaml", effort=QUICK)
    assert result.plan == {} and held(result) == {"parts.impeller.stock": "function"}
    assert '"impeller", since the study puts no price or floor on "fire"' in " ".join(
        answer(result)
    )


@pytest.mark.parametrize(("floor", "stock"), [(0.98, 0), (0.999, 1)])
def test_a_floor_frees_a_function_down_to_it(floor, stock):
    # With no spare it waits 6 weeks in every 10 years, and is up 98.9% of the time.
    changes = {"optimize": {"require": {"functions": {"fire": {"availability": floor}}}}}
    changes["parts"] = {"impeller": {"stock": 3}}
    study = with_changes(marram.load(CASES / "fire-pump-spare.yaml"), changes)
    result = marram.optimize(study, effort=0.05)
    assert result.plan == {"parts": {"impeller": {"stock": stock}}}
    assert result.feasible and not result.held


def with_a_side_machine(side, **more):
    """Its overhaul costs far more than all that the study says its failures do."""
    return problems.study(
        horizon=20_000,
        components={"engine": ENGINE, "side": {"life": WEAR, **side}},
        system="engine",
        tasks={"job": {"do": "overhaul", "components": ["side"], "every": 1000, "cost": 500}},
        parts={"kit": {"price": 1000, "stock": 2, "lead_time": 500}},
        costs={"off_hire": "100 per hour", "holding": "30% per year"},
        **more,
    )


STOCKED = {"repair": {"takes": 5, "parts": {"kit": 1}}}
PRICED = {"needs": "side", "loss": "0.01 per hour"}


@pytest.mark.parametrize(
    ("side", "functions", "task", "part"),
    [
        (STOCKED, {"f": PRICED}, None, None),
        (STOCKED, {"f": {"needs": "side"}}, "function", "function"),
        (STOCKED, {"f": {**PRICED, "critical": True}}, "critical", "critical"),
        ({**STOCKED, "critical": True}, {"f": PRICED}, "critical", "critical"),
        (STOCKED, {}, None, "free_wait"),
        ({"repair": 5}, {}, "free_failure", "free_wait"),
    ],
)
def test_what_has_no_price_is_held(side, functions, task, part):
    result = marram.optimize(with_a_side_machine(side, functions=functions), effort=QUICK)
    causes = held(result)
    assert (causes.get("tasks.job.every"), causes.get("parts.kit.stock")) == (task, part)
    assert ("tasks" in result.plan, "parts" in result.plan) == (task is None, part is None)


def test_a_task_to_keep_is_not_eased():
    study = with_changes(
        with_a_side_machine(STOCKED, functions={"f": PRICED}), {"tasks": {"job": {"keep": True}}}
    )
    result = marram.optimize(study, effort=QUICK)
    assert held(result) == {"tasks.job.every": "keep"} and "tasks" not in result.plan


@pytest.mark.parametrize(
    "vary",
    [
        {"tasks": {"job": [None, {}]}},
        {"tasks": {"job": {"every": [5000, "never"]}}},
        {"parts": {"kit": [{"stock": 0}, {}]}},
    ],
)
def test_a_hold_binds_listed_choices_too(vary):
    study = with_a_side_machine({**STOCKED, "critical": True}, optimize={"vary": vary})
    result = marram.optimize(study, effort=QUICK)
    assert result.plan == {} and set(held(result).values()) == {"critical"}


def test_harm_that_comes_through_a_smaller_crew_is_caught():
    repair = {"takes": 300, "crew": "hands"}
    study = problems.study(
        horizon=20_000,
        components={
            "engine": ENGINE,
            "fire": {"mtbf": 2000, "repair": {**repair, "takes": 2}},
            "winch": {"mtbf": 500, "repair": repair},
        },
        system="engine",
        functions={"fire main": {"needs": "fire"}},
        crews={"hands": {"size": 2, "retainer": "1 per hour"}},
        optimize={"vary": {"crews": {"hands": {"size": [1, 2]}}}},
    )
    result = marram.optimize(study, effort=QUICK)
    assert result.plan == {} and held(result) == {"crews.hands.size": "function"}


def test_a_cap_on_man_hours():
    # Rounds every 100, 200 or 400 h take 876, 438 or 219 h a year. The most frequent is cheapest.
    mode = {"defect": {"type": "exponential", "mean": 2000}, "delay_time": 100}
    task = {"do": "inspect", "components": ["pump"], "every": 400, "takes": 10, "crew": "hands"}
    study = problems.study(
        horizon=20_000,
        components={"pump": {**mode, "repair": {"cost": 1e5}, "early_repair": {"cost": 10}}},
        tasks={"round": task},
        crews={"hands": {"size": 1}},
        optimize={
            "require": {"man_hours": {"hands": "500 per year"}},
            "vary": {"tasks": {"round": {"every": [100, 200, 400]}}},
        },
    )
    result = marram.optimize(study, effort=QUICK)
    assert result.feasible and hours(result, "round") == 200
    tight = with_changes(study, {"optimize": {"require": {"man_hours": {"hands": "1 per year"}}}})
    assert "at most 1 man-hours a year" in answer(marram.optimize(tight, effort=QUICK))[0]


@pytest.mark.parametrize(
    ("require", "message"),
    [
        ({"man_hours": {"hand": "9 per year"}}, 'Did you mean "hands"'),
        ({"man_hours": {"hands": 9000}}, "doesn't say per how long"),
        ({"functions": {"fire": {"availability": 0.9}}}, 'no function "fire"'),
        ({"functions": {"f": {}}}, "availability"),
    ],
)
def test_a_faulty_requirement_is_refused(require, message):
    more = {"crews": {"hands": {}}, "functions": {"f": PRICED}, "optimize": {"require": require}}
    with pytest.raises(marram.MarramError, match=message):
        with_a_side_machine(STOCKED, **more)


def test_an_interval_leaves_room_to_reach_port_before_its_limit():
    task = {"do": "overhaul", "components": ["engine"], "clock": "elapsed", "when": ["port"]}
    study = problems.study(
        horizon=50_000,
        components={"engine": ENGINE},
        tasks={"job": {**task, "every": 1000, "at_most": 4000, "cost": 500}},
        phases={"sea": {"lasts": 900}, "port": {"lasts": 30}},
    )
    result = marram.optimize(study, effort=QUICK)
    assert 2000 < hours(result, "job") <= 4000 - 900
    assert held(result) == {"tasks.job.every": "at_most"}


def test_a_loss_doesnt_ride_on_a_larger_saving(monkeypatch):
    # The first item is at its best age, so the tenfold interval that is slipped in is a loss.
    items = [problems.ITEMS[0], (2.0, 1000, 100, 1e5)]
    best = {"tasks": {"t0": {"every": 350}}}
    search = Search.run

    def careless(self, starts, work):
        search(self, starts, work)
        self.best = (self.space.decisions[0].nearest(3500), self.best[1])

    monkeypatch.setattr(Search, "run", careless)
    result = marram.optimize(with_changes(problems.replacements(items), best), effort=QUICK)
    assert list(result.plan["tasks"]) == ["t1"]
    assert result.changes[0].difference.long_run.total.ci_high < 0


@pytest.mark.parametrize("costs", [{}, {"per_failure": 1000}])
def test_a_test_isnt_dropped_to_save_the_repairs_that_it_leads_to(costs):
    # Left failed, the alarm would never fail or be repaired again, and so would cost nothing.
    study = problems.study(
        horizon=20_000,
        components={"alarm": {"mtbf": 3000, "hidden": True, "repair": {"cost": 500}}},
        tasks={"trial": {"do": "test", "components": ["alarm"], "every": 500, "cost": 10}},
        costs=costs,
    )
    result = marram.optimize(study, effort=QUICK)
    assert result.plan == {} and held(result) == {"tasks.trial.every": "free_failure"}


def test_a_report_of_the_recommended_plan_gives_copies_their_joint_share():
    # Four of the five equal failure rates are the fans'.
    study = problems.study(
        horizon=20_000,
        components={"fan": {"count": 4, **ENGINE}, "engine": ENGINE},
        tasks={"job": {"do": "overhaul", "components": ["engine"], "every": 1000, "cost": 100}},
    )
    result = marram.optimize(study, effort=QUICK)
    tables = {getattr(block, "title", ""): block for block in summary_of(result.best).blocks}
    label, share, _ = tables["Components that matter most"].rows[0]
    assert result.plan and label == "fan × 4"
    assert abs(share.value - 4 / 5) < 4 * share.se < 0.05
