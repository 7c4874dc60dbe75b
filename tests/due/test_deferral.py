"""Deferrals, against the closed forms of periodic overhaul with minimal repair.

With cumulative hazard H, putting off by d an overhaul of interval T costs
repair × (H(T + d) − H(T)) − d × (overhaul + repair × H(T)) / T in the long run (Dekker 1995).
"""

import math
from dataclasses import replace

import pytest
from hypothesis import given, reject, settings
from simulation.generator import studies
from simulation.support import assert_near, study_of

import marram
from marram.api.output import summary_of
from marram.model import Component
from marram.planning.due.neighbourhood import neighbourhood, neighbours
from marram.schema.plans.changes import with_changes

DUAL = {"or_every": "300 days", "last_done": "2026-03-17"}


def hazard(age):
    return (age / 10_000) ** 3


def engine(*, repair=20_000, runs=1.0, others=None, component=None, **task):
    life = {"type": "weibull", "shape": 3, "scale": 10_000}
    dg = {"counter": 50_000, "runs": runs, "life": life, "repair": {"cost": repair, "restores": 0}}
    major = {"do": "overhaul", "components": ["dg"], "every": 6000, "cost": 9000}
    return study_of(
        start="2027-01-01",
        components={"dg": dg | (component or {})} | (others or {}),
        tasks={"major": major | {"clock": "running", "last_counter": 44_500} | task},
    )


def defer(study, request):
    result = marram.due(study, defer=request)
    return result.deferrals[0], summary_of(result).answer[0]


@pytest.mark.parametrize(
    ("repair", "runs", "request_", "hours", "verdict"),
    [
        (60_000, 1.0, "major=1500 h", 1500, "costs"),
        (4_000, 1.0, "major:dg=1500 h", 1500, "saves"),
        (60_000, 0.5, "major=100 days", 1200, "costs"),
    ],
)
def test_the_chance_and_the_cost_match_the_closed_forms(repair, runs, request_, hours, verdict):
    noisy = {"other": {"mtbf": 300, "repair": {"takes": 0, "cost": 1e6}}}
    found, said = defer(engine(repair=repair, runs=runs, others=noisy), request_)
    until_due = hazard(6000) - hazard(5500)
    later = hazard(6000 + hours) - hazard(6000)
    assert_near(found.with_deferral.chance_of_failure, -math.expm1(-until_due - later), sharp=0.02)
    assert_near(
        found.without_deferral.chance_of_failure,
        -math.expm1(-until_due - hazard(hours)),
        sharp=0.04,
    )
    extra = repair * later - hours * (9000 + repair * hazard(6000)) / 6000
    # The weight that fades over the long run leaves a bias of a few percent.
    assert abs(found.extra_cost.value - extra) < 4 * found.extra_cost.se + 0.1 * abs(extra)
    costs = found.with_deferral.cost.value - found.without_deferral.cost.value
    assert costs == pytest.approx(found.extra_cost.value)
    assert (found.verdict, found.forbidden) == (verdict, False) and verdict in said


def test_the_job_is_taken_to_have_its_parts_in_time():
    parts = {"kit": {"stock": 0, "lead_time": "1 year", "price": 9000}}
    waiting = with_changes(
        engine(), {"parts": parts, "tasks": {"major": {"parts": {"kit": 1}, "cost": 0}}}
    )
    found, plain = (
        marram.due(each, defer="major=900 h", histories=500) for each in (waiting, engine())
    )
    assert found.deferrals == plain.deferrals


def test_on_fixed_dates_the_later_jobs_stay_where_they_are():
    study = engine(clock="calendar", last_counter=None, last_done="2026-05-01", every="250 days")
    found, _ = defer(study, "major=50 days")
    assert (found.due, found.until) == ("2027-01-06", "2027-02-25")
    extra = 20_000 * (hazard(7200) + hazard(4800) - 2 * hazard(6000))
    assert abs(found.extra_cost.value - extra) < 4 * found.extra_cost.se + 0.15 * extra


@pytest.mark.parametrize(
    ("keys", "request_", "limit"),
    [
        ({"at_most": 6500}, "major=500 h", None),
        ({"at_most": 6500}, "major=501 h", "It can wait 500 running hours at most"),
        (
            {"at_most": 6500, "last_counter": 43_700},
            "major=300 h",
            "It can wait 200 running hours at most",
        ),
        ({"at_most": 6500, "last_counter": 43_000}, "major=1 h", "no room left"),
        ({"clock": "calendar", "window": "10 days"}, "major=10 days", None),
        ({"clock": "calendar", "window": "10 days"}, "major=11 days", "its window is 10 days"),
        # By the calendar it is due in 10 days, at 5,740 h.
        (DUAL | {"at_most": 6000}, "major=5 days", "calendar limit of 300 days by 5 days"),
        (DUAL | {"at_most": 6000}, "major=300 h", "6,000 running hours by 40 running hours"),
        (DUAL, "major=5 days", None),
    ],
)
def test_a_limit_forbids_it(keys, request_, limit):
    (found,) = marram.due(engine(repair=10, **keys), defer=request_, histories=200).deferrals
    assert found.forbidden == (found.verdict == "forbidden") == bool(limit)
    assert limit in found.limit if limit else found.limit is None


def test_the_wait_for_a_port_counts_towards_the_limit():
    phases = {"sea": {"lasts": 950}, "port": {"lasts": 50}}  # in port at 950 h, 1,950 h and so on
    study = with_changes(
        engine(at_most=7000), {"phases": phases, "tasks": {"major": {"when": ["port"]}}}
    )
    caught, missed = marram.due(study, defer=["major=400 h", "major=600 h"], histories=50).deferrals
    assert not caught.forbidden
    assert missed.limit.startswith("With the wait for port") and "by 450 running" in missed.limit


def test_days_put_a_job_off_to_a_date_whatever_the_turns_of_duty():
    pair = {"standby": {"of": ["dg", "other"], "rotate_every": "3 months"}}
    study = with_changes(
        engine(at_most=6500, others={"other": {"life": "90 years", "repair": 1}}), {"system": pair}
    )
    (found,) = marram.due(study, defer="major=30 days", histories=50).deferrals
    # It is on duty throughout: due after 500 h, and 720 h more.
    assert (found.due, found.until) == ("2027-01-21", "2027-02-20")
    assert "by 220 running hours" in found.limit


def test_a_job_may_be_given_by_its_name_and_an_overdue_one_counts_from_the_start():
    study = engine(name="Top overhaul", component={"name": "Generator"}, last_counter=43_000)
    found, said = defer(study, "top overhaul:generator=3 days")
    assert (found.task, found.components, found.until) == ("major", ("dg",), "2027-01-04")
    assert found.overdue and "by 3 days" in said and "overdue already" in said
    with pytest.raises(marram.MarramError, match=r"major \(Top overhaul\)"):
        marram.due(study, defer="overhaul=3 days")


@pytest.mark.parametrize(
    ("study", "reason"),
    [
        (engine(repair=10, component={"critical": True}), "as critical"),
        (engine(repair=0), "no cost on a failure"),
        (engine(repair=10, component={"life": {"design_life": 50_000}}), "the life is assumed"),
        (engine(repair=10, keep=True), "says to keep"),
        (engine(repair=10, last_counter=None), "when it was last done"),
        (engine(repair=10, **DUAL), "calendar interval of 300 days"),
        (engine(repair=10, do="inspect"), "doesn't say what the job prevents"),
    ],
)
def test_a_saving_is_not_claimed_where_the_study_cannot_show_the_harm(study, reason):
    result = marram.due(study, defer="major=1000 h", histories=500)
    said = summary_of(result).answer[0]
    assert result.deferrals[0].verdict == "cant_tell" and reason in said and "saves" not in said


def test_fewer_tests_never_look_safer():
    modes = {"start": {"per_start": 0.2, "repair": 1}}
    study = engine(do="test", component={"life": None, "repair": None, "modes": modes})
    (found,) = marram.due(study, defer="major=5000 h", histories=500).deferrals
    assert found.verdict == "cant_tell"
    assert (
        found.without_deferral.chance_of_failure.value
        <= found.with_deferral.chance_of_failure.value
    )


def test_the_machines_that_back_one_up_are_kept():
    components = {id: {"mtbf": 100, "repair": 1} for id in "abcdefg"}
    components["a"] |= {"stress": {"while_down": "g", "ageing": 2}}
    study = study_of(
        components=components,
        system={"series": [{"standby": {"of": [{"series": ["a", "b"]}, "c"]}}, "d"]},
        functions={"power": {"supplies": {"a": 1, "e": 1}, "demand": 2}},
    )
    assert (neighbours(study, ["a"]), neighbours(study, ["d"])) == (set("abceg"), {"d"})


@settings(max_examples=80)
@given(studies())
def test_cutting_a_study_down_is_the_same_as_making_the_other_machines_sound(document):
    try:
        study = study_of(**document)
    except marram.MarramError:
        reject()
    small = neighbourhood(study, ["c0"])
    kept = neighbours(study, ["c0"])
    whole = replace(
        small,
        components={id: c if id in kept else Component({}) for id, c in study.components.items()},
        groups=study.groups,
        system=study.system,
        functions={id: study.functions[id] for id in small.functions},
        phases={id: replace(phase, cost=0.0) for id, phase in study.phases.items()},
    )
    try:
        expected = marram.simulate(whole, histories=1)
    except marram.MarramError:  # it fails and is mended without end
        reject()
    found = marram.simulate(small, histories=1)
    assert found.cost.total.value == pytest.approx(expected.cost.total.value)
    assert found.components["c0"].failures == expected.components["c0"].failures
