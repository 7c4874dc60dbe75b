"""Mappings and registers keep their meaning. The expected values are worked out by hand."""

import math
from dataclasses import fields
from pathlib import Path

import pytest

import marram
from marram.distributions import Distribution
from marram.files.records import read_records
from marram.files.records.mapping import (
    FINDINGS,
    KINDS,
    MARKS,
    ROLES,
    STATES,
    RecordMapping,
    load_mapping,
)
from marram.files.register.reading import read_register
from marram.model.interval import InspectionHistory, IntervalTask
from marram.schema.sections.intervals import INTERVAL_TASK as TASK

TABLES = Path(__file__).parent / "tables"
ON = math.inf  # the upper end of a life that hasn't failed


def test_the_frozen_mappings_use_every_key_role_and_meaning():
    mappings = [load_mapping(path) for path in TABLES.glob("*.yaml")]
    assert {key for m in mappings for key in m} == {field.name for field in fields(RecordMapping)}
    assert {role for m in mappings for role in m["columns"]} == set(ROLES)
    assert {said for m in mappings for said in m.get("codes", {}).values()} == {
        *KINDS,
        *STATES,
        *MARKS,
        *FINDINGS,
    }


@pytest.mark.parametrize(
    ("records", "mapping", "group", "lives"),
    [
        # 99,000 to 99,500; over the top to 300; to 1,000 and, on a new meter, 50 to 450; to 1,450.
        (
            "orders.csv",
            "orders.yaml",
            "Δακτύλιος",
            [(500, 500, 0, 1), (800, 800, 0, 1), (1000, ON, 0, 1), (1100, ON, 0, 1)],
        ),
        (
            "lives.xlsx",
            "coded.yaml",
            "all",
            [(0, 720, 0, 1), (240, 240, 0, 2), (480, ON, 120, 1), (960, 1200, 0, 1)],
        ),
        ("lives.xlsx", "ends.yaml", "all", [(1, 2, 0, 1), (3, ON, 0, 1), (4, 4, 0, 1)]),
        ("lives.xlsx", "dated.yaml", "all", [(48, 48, 0, 1), (120, 120, 0, 1)]),
    ],
)
def test_mappings(records, mapping, group, lives):
    (found,) = read_records([TABLES / records], load_mapping(TABLES / mapping)).records.groups
    columns = (found.lives.lower, found.lives.upper, found.lives.entry, found.lives.count)
    assert (found.name, sorted(zip(*columns, strict=True))) == (group, lives)


def test_the_frozen_register_has_every_key():
    firsts = (path.read_text("utf-8").splitlines()[0] for path in TABLES.glob("register*.csv"))
    headings = ";".join(firsts).split(";")
    assert {heading.split()[0].split(".")[0] for heading in headings} >= set(TASK.keys) - {"notes"}


def test_register():
    register = read_register(TABLES / "register.csv")
    assert (register.faults, register.currency) == ((), "EUR")
    assert register.tasks == {
        "601.010": IntervalTask(
            goal="cost",
            name="Kjøler",
            current=4380,
            selected=math.inf,
            at_most=8760,
            defect_rate=0.5 / 8760,
            delay_time=Distribution("exponential", (720,)),
            finds=0.9,
            missed="lost",
            inspection_cost=300,
            failure_cost=12000,
            defect_cost=50,
        ),
        "winch": IntervalTask(
            goal="downtime",
            defect_rate=2 / 8760,
            delay_time=Distribution("exponential", (240,)),
            inspection_takes=0.25,
            breakdown_takes=48,
            mission=87600,
            wear_per_repair=0.2,
        ),
        "valve": IntervalTask(goal="on_demand", current=8760, failure_rate=1 / 87600, target=0.9),
        "switch": IntervalTask(
            goal="availability", inspection_takes=2, repair_takes=8, failure_rate=1e-4, target=0.95
        ),
        "nozzle": IntervalTask(
            goal="replacement",
            current=1000,
            life=Distribution("weibull", (2.5, 1000)),
            planned_cost=100,
            failure_cost=500,
        ),
        "coupling": IntervalTask(
            goal="cost",
            current=2190,
            history=InspectionHistory(175200, 2190, 9, (1460, 1095)),
            inspection_cost=300,
            failure_cost=25000,
        ),
    }


def test_a_mapping_file_serves_the_public_call():
    result = marram.fit(
        TABLES / "orders.csv", mapping=TABLES / "orders.yaml", distribution="exponential"
    )
    assert result.groups["Δακτύλιος"].fits[0].parameters["rate"] == pytest.approx(2 / 3400)


def test_ageing_and_mishaps_in_a_register():
    task = read_register(TABLES / "register_ageing.csv").tasks["liner"]
    added = task.false_alarms, task.causes_failure, task.defect_shape, task.renewed_every
    assert added == (0.05, 0.001, 2, 43800)


def test_a_mapping_of_wear_readings():
    # It wears 1 in 1,000 h, and has 2 to go.
    result = marram.fit(TABLES / "wear.csv", mapping=TABLES / "wear.yaml", limit=5)
    assert result.groups["all"].wear.units["1"].remaining.value == pytest.approx(2000, rel=0.1)


def test_a_mapping_for_a_review():
    files = TABLES / "review_jobs.csv", TABLES / "review_history.csv"
    result = marram.review(*files, mapping=TABLES / "review.yaml", wage=10)
    assert [(job.job, job.component, job.current) for job in result.jobs] == [
        ("J1", "Bilge pump 1", 4000),
        ("J2", "Sludge pump", 4000),
        ("J3", "Sludge pump", 2190),
    ]
    late = [(job.job, job.overdue_by, job.protected) for job in result.overdue]
    assert late == [("J3", 240, True), ("J1", 100, False)]
    (group,) = result.groups
    assert (group.name, group.breakdowns, group.service, result.currency) == (
        "Pump",
        1,
        5600,
        "EUR",
    )
    assert (group.planned_cost, group.repair_takes) == pytest.approx((340, 5))
