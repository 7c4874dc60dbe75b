"""Dates, crews' hours, harm and the like, where a tie or a choice matters. All traced by hand."""

import pytest

import marram
from marram.schema.plans.changes import with_changes

from .comparison import disagreements
from .support import at_path, study_of

DAY_WORK = {"from": "08:00", "to": "16:00"}
IMMORTAL = {"life": "90 years", "repair": 1}


def overhaul(on="a", **keys):
    return {"do": "overhaul", "components": [on], "every": 1000, **keys}


CASES = {
    "a survey inside its window keeps its date and isn't overdue": (
        # Due 240 h ago, so done at once, and again as the window opens at 768 − 300.
        {"horizon": 470, "tasks": {"t": overhaul(last_done="2026-11-10", every=1008, window=300)}},
        {"tasks/t/done": 2, "tasks/t/overdue": 0},
    ),
    "the dates of an overdue job run from the start": (
        {"horizon": 990, "tasks": {"t": overhaul(last_done="2026-10-15")}},
        {"tasks/t/done": 1, "tasks/t/overdue": 1},
    ),
    "an overdue job that waits past its window is counted once": (
        {
            "horizon": 500,
            "tasks": {"t": overhaul(last_done="2026-01-01", window=10, when="port")},
            "phases": {"sea": {"lasts": 300}, "port": {"lasts": 20}},
        },
        {"tasks/t/done": 1, "tasks/t/overdue": 1},
    ),
    "a calendar limit can be what is overdue": (
        {
            "horizon": 10,
            "components": {"a": IMMORTAL | {"counter": 500}},
            "tasks": {
                "t": overhaul(
                    clock="running", or_every=48, last_done="2026-12-01", last_counter=490
                )
            },
        },
        {"tasks/t/done": 1, "tasks/t/overdue": 1},
    ),
    "a date alone gives an age by the share that it runs": (
        # 20 days at a half: 240 h old, so the other 60 h of its life take 120.
        {
            "horizon": 130,
            "components": {"a": {"life": 300, "runs": 0.5, "repair": 100}},
            "tasks": {"t": overhaul(every="never", last_done="2026-12-12")},
        },
        {"system/downtime": 10},
    ),
    "the next docking counts from the last": (
        {
            "horizon": 400,
            "phases": {
                "sea": {"lasts": 50},
                "dock": {"lasts": 30, "every": 480, "last_done": "2026-12-22"},
            },
        },
        {"phases/dock/time": 30},
    ),
    "parts are ordered for every occurrence in sight": (
        # At 0 those of 100, 200 and 300 are ordered. The first waits until 250, and takes in 200's.
        {
            "horizon": 650,
            "tasks": {"t": overhaul(every=100, order_ahead=300, parts={"kit": 1})},
            "parts": {"kit": {"stock": 0, "lead_time": 250}},
        },
        {"parts/kit/waits": 1, "tasks/t/done": 5},
    ),
    "a night shift runs through midnight": (
        # Work from 22 to 30, and the last two hours from 46.
        {
            "horizon": 60,
            "tasks": {"t": overhaul(first=12, takes=10, crew="c")},
            "crews": {"c": {"hours": {"from": "22:00", "to": "06:00"}}},
        },
        {"system/downtime": 26, "system/downtime_split/crew": 16},
    ),
    "a daily round is done in working hours": (
        {
            "horizon": 55,
            "tasks": {"t": overhaul(do="inspect", every=24, crew="c")},
            "crews": {"c": {"hours": DAY_WORK}},
        },
        {"tasks/t/done": 1},
    ),
    "a free hand starts no new task while one is interrupted": (
        # Two of three are on a from 0. The repair takes two from 5 to 15, and b's task waits.
        {
            "horizon": 14,
            "components": {
                "a": IMMORTAL,
                "b": IMMORTAL,
                "e": {"life": 5, "repair": {"takes": 10, "crew": "c", "people": 2}},
            },
            "system": "e",
            "tasks": {
                "t": overhaul(first=0, takes=20, crew="c", people=2),
                "u": overhaul("b", first=6, takes=1, crew="c"),
            },
            "crews": {"c": {"size": 3, "interrupts": True}},
        },
        {"tasks/u/done": 0, "system/downtime_split/work": 9},
    ),
    "a failure that a planned job causes is a system failure": (
        {
            "horizon": 100,
            "tasks": {"t": overhaul(first=10, takes=5, harms={"mode": "failure", "chance": 1})},
        },
        {"system/failures": 1, "system/outages": 1, "system/downtime": 6},
    ),
    "a repair that ends as the tug is due saves the tow": (
        {
            "horizon": 80,
            "components": {"a": {"life": 50, "repair": 24}},
            "phases": {"sea": {"lasts": 500, "holds": True, "tow": {"after": 24, "cost": 9}}},
        },
        {"voyage/tows": 0, "voyage/delay": 24},
    ),
    "one tow takes her through two phases": (
        {
            "horizon": 200,
            "components": {"a": {"life": 50, "repair": 500}},
            "phases": {
                id: {"lasts": 60, "holds": True, "tow": {"after": 4, "cost": 9}} for id in "xy"
            },
        },
        {"voyage/tows": 1, "voyage/delay": 4, "cost/per_failure": 9},
    ),
}


@pytest.mark.parametrize(("sections", "expected"), CASES.values(), ids=CASES)
def test_a_hand_traced_case(sections, expected):
    study = study_of(**{"start": "2027-01-01", "components": {"a": IMMORTAL}} | sections)
    result = marram.simulate(study, histories=2).to_dict()
    assert {path: at_path(result, path)["value"] for path in expected} == pytest.approx(expected)
    assert disagreements(study) == {}


@pytest.mark.parametrize(
    ("change", "age"),
    [
        ({"tasks": {"t": None}}, 700),
        ({"tasks": {"t": {"restores": 0.5}}}, 700),
        ({"tasks": {"t": {"last_counter": None, "first": 5}}}, 700),
        ({"tasks": {"t": {"last_counter": 900}}}, 100),
        ({"components": {"a": {"counter": 1200}}}, 900),
        ({"components": {"a": {"age": 0}}}, 0),
    ],
)
def test_another_plan_does_not_make_a_machine_young(change, age):
    study = study_of(
        horizon=10,
        components={"a": IMMORTAL | {"counter": 1000}},
        tasks={"t": overhaul(clock="running", last_counter=300)},
        alternatives={"other": change},
    )
    for plan in (study.alternatives["other"], with_changes(study, change)):
        assert plan.components["a"].age_of(plan.components["a"].modes["failure"]) == age


def test_a_trace_and_a_report_give_dates(tmp_path):
    study = study_of(
        start="2028-02-28", horizon="3 years", components={"a": {"life": 50.5, "repair": 1}}
    )
    failure = next(event for event in marram.trace(study, 1) if event.event == "failure")
    assert (failure.time, failure.date) == (50.5, "2028-03-01 02:30")  # a leap year
    marram.write_report(marram.simulate(study, histories=2), tmp_path / "run.html")
    page = (tmp_path / "run.html").read_text("utf-8")
    assert "3 years from 28 Feb 2028" in page and ">2030<" in page
    assert "Time from the start" not in page
