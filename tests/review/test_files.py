"""Whose rows are whose, and what is asked. Expected values are traced by hand."""

import pytest

import marram
from marram.files.review import read

LIST = ("Comp. No.,Component,Job title,Interval,Last done", "7.1,SW pump 1,Overhaul,1 Y,2020-03-01")
HEADS = "Comp. No.,Component,Date,Job type,Description"


def history(*days, broke=(), names="7.1,SW pump 1"):
    rows = [f"{names},{day},Overhaul," for day in days]
    return [HEADS, *rows, *(f"{names},{day},Breakdown,Failed" for day in broke)]


def questions(*files, **options):
    with pytest.raises(marram.MarramError) as refusal:
        marram.review(*files, **options)
    return refusal.value.faults


def test_planned_and_unplanned_exports_of_one_vessel(save):
    files = (
        save("jobs.csv", *LIST),
        save("planned.csv", *history("2018-01-01", "2019-01-01", "2020-03-01")),
        save("unplanned.csv", *history(broke=["2019-03-01"])),
    )
    (question,) = questions(*files)
    assert question.choices[question.likeliest].sets == {"files": "joined"}
    (group,) = marram.review(*files, accept=True).groups
    assert (group.vessels, group.breakdowns, group.service) == (1, 1, 790 * 24)


def test_a_list_belongs_to_the_vessel_that_has_its_dates(save):
    rows = [f"Tern,{row}" for row in history("2019-01-01", "2020-01-01", broke=["2019-06-01"])[1:]]
    rows += [f"Skua,{row}" for row in history("2019-02-01", "2020-03-01", broke=["2019-07-01"])[1:]]
    done = save("history.csv", f"Vessel,{HEADS}", *rows)
    result = marram.review(save("jobs.csv", *LIST), done)
    assert (result.jobs[0].vessel, result.groups[0].vessels) == ("Skua", 2)
    undated = save("plan.csv", *(row.rpartition(",")[0] for row in LIST))
    (question,) = questions(undated, done)
    assert marram.review(undated, done, mapping=question.choices[0].sets).jobs[0].vessel == "Tern"


@pytest.mark.parametrize(
    ("names", "counted", "holds"),
    [
        ("7.1,Seawater pump one", 1, False),
        ("7.1.4,Coupling", 1, False),
        (",SW Pump No.1", 1, False),
        ("7.2,SW pump 1", 0, True),
        ("8.1,Bilge pump", 0, False),
        ("7,Cooling", 0, True),
    ],
)
def test_a_breakdown_under_another_name_or_code(save, names, counted, holds):
    rows = history(*(f"{year}-03-01" for year in range(2005, 2021)))
    rows += [f"{names},2015-09-01,Breakdown,Failed"]
    result = marram.review(save("jobs.csv", *LIST), save("history.csv", *rows), accept=True)
    assert result.groups[0].breakdowns == counted
    assert ("may have been" in result.jobs[0].reason) == holds


def test_the_rows_of_one_breakdown_are_one_and_overlapping_exports_count_once(save):
    rows = ["Equipment,Date,Job type,Description,Cost", "Pump,2019-01-01,Overhaul,,100"]
    rows += ["Pump,2019-06-01,Breakdown,Parts,300", "Pump,2019-06-01,Breakdown,Labour,100"]
    (group,) = marram.review(save("history.csv", *rows, *rows[1:])).groups
    assert group.breakdowns == 1 and group.breakdown_cost == pytest.approx(400, rel=0.25)


def test_bare_intervals_and_unknown_codes_are_asked_about_together(save):
    jobs = save("jobs.csv", "Equipment,Job,Interval", "Pump,Overhaul,8000", "Pump,Grease,3")
    done = save("done.csv", "Equipment,Date,Order type,Description", "Pump,2020-01-01,ZB,Leaking")
    assert [q.choices[q.likeliest].sets for q in questions(jobs, done)] == [
        {"interval_unit": "by-size"},
        {"codes": {"ZB": "failure"}},
    ]
    assert [job.current for job in marram.review(jobs, done, accept=True).jobs] == [8000, 2190]


def test_a_column_for_each_clock_and_a_last_done_that_holds_either(save):
    path = save(
        "jobs.csv",
        "Equipment,Job,Interval (hours),Interval (months),Last done,Present hours",
        "Pump,Overhaul,8000,,12000,20500",
        "Pump,Grease,,3,2021-01-01,20500",
        "Pump,Blast,Dry dock,,,20500",
    )
    result = marram.review(path)
    assert [job.current for job in result.jobs] == [8000, 2190, None]
    assert [job.overdue_by for job in result.overdue] == [500] and "Dry dock" in result.warnings[0]
    assert marram.review(path, mapping={"names": {"dry dock": "5 y"}}).jobs[2].current == 43800


def test_stray_costs_and_a_second_currency_are_told_of(save):
    rows = [
        f"Pump,{2010 + n}-01-01,Overhaul,{cost}"
        for n, cost in enumerate(["€ 500", "500 EUR", "$9", "TBA"])
    ]
    result = marram.review(save("history.csv", "Equipment,Date,Job type,Cost", *rows))
    assert (result.currency, result.groups[0].planned_cost) == ("EUR", pytest.approx(500))
    assert '"TBA" (line 5)' in result.warnings[0] and "rates of exchange" in result.warnings[1]


def test_what_is_refused(save, cases, monkeypatch):
    assert "marram fit" in questions(cases / "exports/zero-life.csv")[0].remedy
    jobs = save("jobs.csv", *LIST)
    assert "same as" in questions(jobs, jobs)[0].cause
    assert (
        'no column "Intervall"'
        in questions(jobs, mapping={"columns": {"interval": "Intervall"}})[0].cause
    )
    assert questions(save("bad.csv", *LIST, ",,Overhaul,1 Y,", *[LIST[1]] * 9))[0].place.line == 3
    monkeypatch.setattr(read, "MAX_JOBS", 1)
    assert len(marram.review(jobs).jobs) == 1
    assert "limit of 1 listed" in questions(save("long.csv", *LIST, LIST[1]))[0].cause


def test_an_answer_about_one_table_leaves_the_others_alone(save):
    files = []
    for vessel in ("Tern", "Skua"):
        files.append(
            save(
                f"{vessel} planned.csv",
                *history("2018-01-01", "2019-01-01"),
                f"7.1,SW pump 1,2020-01-01,Overhaul,{vessel}",
            )
        )
        files.append(
            save(
                f"{vessel} breakdowns.csv",
                "Comp. No.,Date,Description",
                f"7.1,2019-06-01,Leaking on {vessel}",
            )
        )
    (group,) = marram.review(files, accept=True).groups
    assert (group.vessels, group.breakdowns) == (2, 2)


def test_the_lines_of_one_order_are_added_up(save):
    rows = [f"Pump,{2010 + n}-01-01,Overhaul,W{n},{line},250" for n in range(3) for line in (1, 2)]
    (group,) = marram.review(
        save("h.csv", "Equipment,Date,Job type,Order,Line,Cost (kUSD)", *rows)
    ).groups
    assert group.planned_cost == pytest.approx(500_000)


def test_job_numbers_that_look_like_intervals_are_not(save):
    rows = ("Pump,M1,Overhaul,2 years", "Pump,M2,Grease,3 months")
    jobs = marram.review(save("jobs.csv", "Equipment,Job no.,Job,Interval", *rows)).jobs
    assert [(job.job, job.current) for job in jobs] == [("M1", 17520), ("M2", 2190)]
