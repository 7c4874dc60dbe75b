"""Verdicts on small ships. Lives, costs and due dates are traced by hand."""

import math

import pytest

import marram

OVERHAUL = ["Overhaul,3000 RH"]


def planned(count=15, title="Overhaul", every=3000, cost=1000):
    return [(every * n, "Planned", title, cost) for n in range(count)]


# Fifteen overhauls and one breakdown a pump: the interval is far too short.
SOUND = [*planned(), (44400, "Breakdown", "Failed", 2000)]
# It breaks down at about 1,800 h, every time.
WORN = [(0, "Planned", "Overhaul", 1000)]
WORN += [(1800 * n + 120 * (n % 3), "Breakdown", "Failed", 9000) for n in range(1, 12)]


def test_lives_duty_and_costs_come_from_the_files(ship):
    rows = [*planned(3), (7200, "Breakdown", "Failed", 5000), (10200, "Planned", "Overhaul", 1000)]
    (group,) = ship(OVERHAUL, [*rows, (10800, "Planned", "Greasing", 5)]).groups
    assert (group.name, group.machines) == ("Pump", ("Pump 1", "Pump 2"))
    assert (group.breakdowns, group.suspensions, group.service) == (2, 8, 21600)
    assert group.restarts and group.planned_cost == pytest.approx(1000)
    assert group.breakdown_cost == pytest.approx(5000, rel=0.03)


def test_a_schedule_that_ignores_breakdowns_is_recognised(ship):
    rows = [*planned(6), *((3000 * n + 1800, "Breakdown", "Failed", 5000) for n in range(4))]
    (group,) = ship(OVERHAUL, rows).groups
    assert not group.restarts and (group.breakdowns, group.service) == (8, 30000)


def test_lengthen_and_shorten(ship):
    longer, shorter = ship(OVERHAUL, SOUND).jobs[0], ship(OVERHAUL, WORN).jobs[0]
    assert (longer.verdict, longer.current, longer.recommended) == ("lengthen", 3000, 6000)
    # It runs 4,380 h a year, so halving the overhauls can save at most 730.
    assert 300 < longer.yearly_saving < 730 and longer.chance_of_saving > 0.9
    assert shorter.verdict == "shorten" and 750 <= shorter.recommended < 1680
    assert shorter.breakdowns_a_year == pytest.approx(4380 / 1800, rel=0.1)


@pytest.mark.parametrize(
    ("job", "list_has", "names"),
    [
        ("Overhaul,3000 RH,Yes", ",Class", ["Pump 1", "Pump 2"]),
        ("Overhaul,3000 RH,MDPUM-12", ",Class code", ["Pump 1", "Pump 2"]),
        ("Overhaul,3000 RH,High", ",Criticality", ["Pump 1", "Pump 2"]),
        ("Overhaul,3000 RH,Statutory", ",Origin", ["Pump 1", "Pump 2"]),
        ("Overhaul,3000 RH,No,Y", ",Class,CMS", ["Pump 1", "Pump 2"]),
        ("Overhaul,3000 RH,*", ",Crit.", ["Pump 1", "Pump 2"]),
        ("Overhaul,3000 RH,4711", ",DNV ID", ["Pump 1", "Pump 2"]),
        ("Overhaul,3000 RH,No", ",Non-critical", ["Pump 1", "Pump 2"]),
        ("Overhaul,3000 RH,Steering gear", ",System", ["Pump 1", "Pump 2"]),
        ("Overhaul,3000 RH", "", ["Em'cy pump 1", "Em'cy pump 2"]),
        ("Overhaul for class,3000 RH", "", ["Pump 1", "Pump 2"]),
        ("Overhaul,3000 RH", "", ["Fire pump 1", "Fire pump 2"]),
    ],
)
def test_a_protected_job_is_never_lengthened_but_may_be_shortened(ship, job, list_has, names):
    for rows, verdict in ((SOUND, "keep"), (WORN, "shorten")):
        jobs = ship([job], rows, list_has=list_has, names=names).jobs
        assert [each.verdict for each in jobs] == [verdict] * 2


def test_marks_that_protect_nothing_and_marks_that_are_asked_about(ship):
    job = ship(["Overhaul,3000 RH,Non-critical,No"], SOUND, list_has=",Critical,Class").jobs[0]
    assert job.verdict == "lengthen"
    for cell, heading in (("X", ",Column 7"), ("A", ",Criticality")):
        with pytest.raises(marram.MarramError, match="never lengthen"):
            ship([f"Overhaul,3000 RH,{cell}"], SOUND, list_has=heading)
        assert (
            ship([f"Overhaul,3000 RH,{cell}"], SOUND, list_has=heading, accept=True).jobs[0].verdict
            == "keep"
        )


def test_a_critical_mark_on_one_job_protects_the_machine(ship):
    jobs = ship(["Overhaul,3000 RH,", "Test,1 M,Yes"], SOUND, list_has=",Critical").jobs
    assert {job.verdict for job in jobs} == {"keep"}


def test_an_inspection_changes_only_if_its_findings_are_recorded(ship):
    looks = [(*row, "OK") for row in planned(60, "Inspect", 1095, 300)]
    rows = [*looks, (30000, "Breakdown", "Failed", 900, "")]
    assert ship(["Inspect,3 M"], rows, history_has=",Findings").jobs[0].verdict == "lengthen"
    for title, kept in (("Inspect", [r[:4] for r in rows]), ("Inspect and grease", rows)):
        kept = [(*r[:2], r[2].replace("Inspect", title), *r[3:]) for r in kept]
        job = ship([f"{title},3 M"], kept, history_has=",Findings" * (len(kept[0]) > 4)).jobs[0]
        assert (job.verdict, job.recommended, job.yearly_saving) == ("no_evidence", 2190, 0)


def test_a_history_with_no_breakdowns_at_all_is_no_evidence(ship):
    result = ship(OVERHAUL, planned())
    assert result.jobs[0].verdict == "no_evidence" and "Export the unplanned" in result.warnings[0]


def test_years_without_recorded_breakdowns_are_left_out(ship):
    rows = [*planned(), *((42000 + row[0], *row[1:]) for row in WORN[1:])]
    result = ship(OVERHAUL, rows)
    assert (
        "record breakdowns only from" in result.warnings[0] and result.jobs[0].verdict == "shorten"
    )


def test_a_breakdown_counts_against_the_job_on_its_part(ship):
    jobs = ["Overhaul,12000 RH", "Renew shaft seal,3000 RH", "Renew bearings,6000 RH"]
    rows = [*planned(15, "Renew shaft seal"), *planned(4, "Overhaul", 12000)]
    rows += [
        (4200, "Breakdown", "Seal leaking", 1900),
        (16200, "Breakdown", "Impeller cracked", 900),
    ]
    result = ship(jobs, rows)
    assert {g.name: g.breakdowns for g in result.groups} == {
        "Pump": 2, "Pump: shaft seal": 2, "Pump: bearing": 0,
    }  # fmt: skip
    assert result.jobs[1].verdict == "lengthen" and not result.uncovered
    result = ship(jobs[1:], [*rows, (20400, "Breakdown", "High vibration", 900)])
    assert (
        result.jobs[0].verdict == "keep" and "may have been of this part" in result.jobs[0].reason
    )
    assert [(each.component, each.breakdowns) for each in result.uncovered] == [
        ("Pump 1", 2),
        ("Pump 2", 2),
    ]


def test_whichever_comes_first_caps_the_advice(ship):
    # At half duty, a year is 4,380 running hours, and 6 months come before 3,000 of them.
    job = ship(["Overhaul,3000 h / 12 months"], SOUND).jobs[0]
    assert (job.clock, job.recommended) == ("running", 4000)
    job = ship(["Overhaul,3000 h / 6 months"], SOUND).jobs[0]
    assert (job.clock, job.current) == ("calendar", 4380)


def test_wage_and_off_hire_price_hours(ship):
    rows = [(*row, 10, 48 if row[1] == "Breakdown" else "") for row in SOUND]
    options = {"history_has": ",Man-hours,Downtime (h)"}
    assert ship(OVERHAUL, rows, **options, wage="45 per hour").groups[
        0
    ].planned_cost == pytest.approx(1450)
    assert (
        ship(OVERHAUL, rows, **options, off_hire="USD 50000 per day").jobs[0].verdict != "lengthen"
    )
    with pytest.raises(marram.MarramError, match="per how long"):
        ship(OVERHAUL, rows, **options, off_hire=50000)
    unpriced = [(*row[:3], "", *row[4:]) for row in rows]
    result = ship(OVERHAUL, unpriced, **options)
    assert (result.currency, result.groups[0].planned_cost) == ("man-hours", pytest.approx(10))
    result = ship(OVERHAUL, [(*row[:3], "") for row in WORN])
    assert result.yearly_saving is result.jobs[0].yearly_saving is None and result.jobs[0].assumed


def test_a_missing_cost_is_borrowed_from_like_machines_and_marked(save):
    rows = [
        f"{name},{2010 + n}-01-01,{kind},{cost * dearer or ''}"
        for name, cost in (("Bilge pump", 500), ("Ballast pump", 0), ("Deck crane", 9000))
        for n, (kind, dearer) in enumerate([("Overhaul", 1)] * 5 + [("Breakdown", 4)])
    ]
    names = ("Bilge pump", "Ballast pump", "Deck crane")
    jobs = save("j.csv", "Equipment,Job,Interval", *(f"{name},Overhaul,1 Y" for name in names))
    groups = marram.review(jobs, save("h.csv", "Equipment,Date,Job type,Cost", *rows)).groups
    assert [round(group.planned_cost) for group in groups] == [500, 500, 9000]
    assert [bool(group.assumed) for group in groups] == [False, True, False]


def test_what_is_overdue(save):
    path = save(
        "jobs.csv",
        "Equipment,Job,Interval,Last done,Hours at last done,Present hours,Class",
        "Pump,Overhaul,8000 RH,2020-01-01,1000,9250,",
        "Pump,Survey,1 Y,2020-06-01,,9250,Yes",
        "Pump,Grease,3 M,2021-05-01,,9250,",
        "Pump,Renew seal,9000 h / 12 months,2020-06-21,4000,9250,",
    )
    result = marram.review(path, today="2021-07-01")
    late = [(job.title, job.clock, job.overdue_by) for job in result.overdue]
    assert late == [
        ("Survey", "calendar", 720),
        ("Overhaul", "running", 250),
        ("Renew seal", "calendar", 240),
    ]
    assert marram.review(path).today == "2021-05-01"


def test_a_job_list_alone_and_a_history_alone(cases):
    jobs = marram.review(cases / "exports/pms-list.csv").jobs
    assert [(j.line, j.job, j.component, j.current, j.recommended, j.clock) for j in jobs] == [
        (2, "1021", "SW pump #1", 8000, 8000, "running"),
        (3, "1022", "Air receiver #1", 8760, 8760, "calendar"),
        (4, "1023", "Aux engine #1", 2000, 2000, "running"),
    ]
    result = marram.review(cases / "exports/eight-machines.xlsx")
    assert not result.jobs and len(result.groups) == 5
    assert sum(group.breakdowns for group in result.groups) == 52  # counted in the sheet
    assert "lengthen" not in {job.verdict for job in result.unlisted_jobs}
    assert all(math.isfinite(group.scale) for group in result.groups)


def test_users_can_correct_the_groups(ship):
    result = ship(OVERHAUL, SOUND, groups={"pump 2": "Odd one", "Pump 9": "None such"})
    assert [group.name for group in result.groups] == ["Pump", "Odd one"]
    assert any('"pump 9"' in warning for warning in result.warnings)


def test_a_machine_is_critical_if_any_table_or_its_parent_says_so(ship, save, tmp_path):
    rows = [(*row, "Yes") for row in SOUND]
    assert ship(OVERHAUL, rows, history_has=",Critical").jobs[0].verdict == "keep"
    ship(OVERHAUL, SOUND, names=["701.1 Pump 1", "702.1 Pump 2"])
    marks = save("machines.csv", "Equipment,Critical", "701 Cooling,Yes", "702 Bilge,No")
    jobs = marram.review(tmp_path / "jobs.csv", tmp_path / "history.csv", marks).jobs
    assert [job.verdict for job in jobs] == ["keep", "lengthen"]


def test_a_breakdown_that_is_coded_as_an_overhaul_is_asked_about(ship):
    rows = [(hours, "Overhaul", "No failure", cost) for hours, _, _, cost in WORN[:1]]
    rows += [(hours, "Overhaul", "Overhauled after breakdown", c) for hours, _, _, c in WORN[1:]]
    with pytest.raises(marram.MarramError, match="22 such rows"):
        ship(OVERHAUL, rows)
    assert ship(OVERHAUL, rows, accept=True).jobs[0].verdict == "shorten"


def test_a_job_that_was_put_off_renews_nothing(ship):
    rows = [*SOUND, (1500, "Planned", "Overhaul postponed - no spares", 0)]
    assert ship(OVERHAUL, rows).groups[0].suspensions == ship(OVERHAUL, SOUND).groups[0].suspensions


def test_a_history_with_gaps_lengthens_nothing(ship):
    job = ship(OVERHAUL, [row for row in SOUND if not 9000 < row[0] < 24000]).jobs[0]
    assert job.verdict == "keep" and "gaps" in job.reason


@pytest.mark.parametrize(
    "title", ["Check/renew anodes", "Check before overhaul", "Prüfen ggf. erneuern"]
)
def test_a_job_that_renews_only_if_need_be_is_left_alone(ship, title):
    rows = [*planned(title=title), SOUND[-1]]
    assert ship([f"{title},3000 RH"], rows).jobs[0].verdict == "no_evidence"


def test_each_cylinder_has_its_own_lives(ship):
    jobs = [f"Overhaul exhaust valve cyl. {n},3000 RH" for n in (1, 2)]
    rows = [row for n in (1, 2) for row in planned(3, f"Overhaul exhaust valve cyl. {n}")]
    rows += [
        (7200, "Breakdown", "Exh. v/v unit #2 burnt", 9),
        (7800, "Breakdown", "Valve burnt", 9),
    ]
    result = ship(jobs, rows, names=["Main engine"])
    (group,) = result.groups
    assert (group.name, group.breakdowns, group.service) == ("Main engine: exhaust valve", 1, 15600)


def test_what_is_not_overdue(save):
    path = save(
        "jobs.csv",
        "Equipment,Job,Interval,Last done,Hours since overhaul,Active",
        "A,Overhaul,1 Y,1900-01-01,,Yes",
        "B,Overhaul,1 Y,2015-01-01,,No",
        "C,Overhaul,12000 h,2021-01-01,14500,Yes",
    )
    result = marram.review(path)
    assert [(job.component, job.overdue_by) for job in result.overdue] == [("C", 2500)]
    assert "when 1 of the jobs fall due" in result.warnings[0]


def test_breakdowns_that_seem_to_cost_nothing_extra_lengthen_nothing(ship):
    job = ship(OVERHAUL, [*SOUND[:-1], (44400, "Breakdown", "Failed", 900)]).jobs[0]
    assert job.verdict == "keep" and "omit what it loses" in job.reason
