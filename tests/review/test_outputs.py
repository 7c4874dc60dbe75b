"""The workbook, the report and the study of a review."""

import csv
import io
import math

import openpyxl
import pytest

import marram
from marram import examples
from marram.units import YEAR
from review import layouts, worlds

ODD = '=1+1 <b>"Pump"</b>, #'


@pytest.fixture(scope="module")
def example(tmp_path_factory):
    folder = tmp_path_factory.mktemp("example")
    examples.copy("fleet-review", folder)
    return folder, marram.review(folder / "jobs.csv", folder / "history.csv")


def test_the_changes_sheet_loads_back_as_the_advised_intervals(example, tmp_path):
    _, result = example
    marram.write_workbook(result, tmp_path / "out.xlsx")
    listed, changes = openpyxl.load_workbook(tmp_path / "out.xlsx")
    heads = [cell.value for cell in listed[1]]
    verdicts = [row[heads.index("Marram: verdict")] for row in listed.values][1:]
    assert verdicts == [job.verdict.replace("_", " ") for job in result.jobs]
    text = io.StringIO()
    csv.writer(text).writerows(changes.values)
    (tmp_path / "back.csv").write_text(text.getvalue(), encoding="utf-8")
    back = [(job.vessel, job.job, job.current) for job in marram.review(tmp_path / "back.csv").jobs]
    assert back == [(job.vessel, job.job, job.recommended) for job in result.jobs if job.changes]


def test_a_workbook_keeps_its_sheets_and_can_be_reviewed_again(tmp_path):
    fleet = worlds.invent(1, worlds.World(vessels=2, kinds=6))
    (path,) = layouts.a_sheet_for_each_machine(fleet, tmp_path)
    names, first = openpyxl.load_workbook(path).sheetnames, marram.review(path)
    for name in ("once.xlsx", "twice.xlsx"):
        marram.write_workbook(result := marram.review(path), path := tmp_path / name)
        book = openpyxl.load_workbook(path)
        assert layouts.advice(result) == layouts.advice(first)
        assert book.sheetnames == [*names, "Marram changes"]
    hours = {"H": 1, "M": 730}
    back = [row[5] * hours[row[6]] for row in list(book["Marram changes"].values)[1:]]
    assert back == [job.recommended for job in first.jobs if job.changes]


def test_a_new_interval_in_another_unit_is_spelt_as_the_list_spells_that(save, tmp_path):
    days = [f"{2000 + n // 2}-{1 + 6 * (n % 2):02}-{10 + n % 3}" for n in range(20)]
    done = save("h.csv", "Equipment,Date,Job type", *(f"Pump,{day},Breakdown" for day in days))
    rows = ("Pump,Überholung,1,Jahr", "Pump,Schmieren,3,Monate")
    result = marram.review(save("j.csv", "Anlage,Tätigkeit,Intervall,Einheit", *rows), done)
    marram.write_workbook(result, tmp_path / "out.xlsx")
    changed = list(openpyxl.load_workbook(tmp_path / "out.xlsx")["Marram changes"].values)[1]
    assert changed[2:4] == (result.jobs[0].recommended / 730, "Monate")


def test_the_report_leads_with_the_total_and_the_changes_worth_most(example, tmp_path):
    _, result = example
    marram.write_report(result, tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text("utf-8")
    total = f"USD {float(f'{result.yearly_saving:.2g}'):,.0f}"
    assert total in page[: page.index("The changes worth most")]
    assert result.yearly_saving == pytest.approx(sum(job.yearly_saving for job in result.jobs))


def test_the_simulator_prices_the_written_study_as_the_review_does(example, tmp_path):
    _, result = example
    fleet, *studies = marram.write_study(result, tmp_path)
    assert [path.name for path in studies] == [
        "Sea-Aster.yaml",
        "Sea-Holly.yaml",
        "Sea-Lavender.yaml",
    ]
    assert "standby" in fleet.read_text()
    assert "ASSUMED" in (tmp_path / "Sea-Aster" / "modes.csv").read_text()
    run = marram.simulate(studies[1], histories=300)
    saved = -run.alternatives["As reviewed"].difference.long_run.total.value / (run.horizon / YEAR)
    claimed = sum(job.yearly_saving for job in result.jobs if job.vessel == "Sea Holly")
    assert saved == pytest.approx(claimed, rel=0.25)
    whole = marram.simulate(fleet, histories=100)
    assert list(whole.vessels) == ["Sea Aster", "Sea Holly", "Sea Lavender"]
    hers, alone = whole.vessels["Sea Holly"].cost.total, run.cost.total
    assert abs(hers.value - alone.value) < 4 * math.hypot(hers.se, alone.se) < 0.1 * alone.value
    saved = -whole.alternatives["As reviewed"].difference.long_run.total.value / (
        run.horizon / YEAR
    )
    assert saved == pytest.approx(sum(job.yearly_saving for job in result.jobs), rel=0.25)
    studies[0].write_text("mine")
    with pytest.raises(marram.MarramError, match="already there"):
        marram.write_study(result, tmp_path)


def test_the_written_studies_are_overdue_where_the_review_says(example, tmp_path):
    _, result = example
    due = marram.due(marram.write_study(result, tmp_path)[0], histories=5)
    found = sorted((job.vessel, job.task, round(job.overdue_by / 24)) for job in due.overdue)
    assert found == sorted((j.vessel, j.job, round(j.overdue_by / 24)) for j in result.overdue)
    assert len(found) == 3 and not any(job.assumed for job in due.jobs)


def test_an_id_that_means_another_job_on_each_vessel_keeps_both_names(save, tmp_path):
    jobs = save(
        "jobs.csv",
        "Vessel,Equipment,Job no.,Job title,Interval,Last done",
        "Aster,Pump,1,Inspect,1 year,2026-03-01",
        "Bryony,Winch,1,Grease,6 months,2026-09-01",
    )
    path = marram.write_study(marram.review(jobs, today="2027-01-01"), tmp_path / "ship")[0]
    assert marram.load(path).tasks["1"].name == "Pump: Inspect / Winch: Grease"
    marram.write_calendar(marram.due(path, "3 months"), tmp_path / "due.ics")
    titles = [line for line in (tmp_path / "due.ics").read_text().splitlines() if "SUMM" in line]
    assert titles == ["SUMMARY:Pump: Inspect (Aster)", "SUMMARY:Winch: Grease (Bryony)"]


def test_a_job_list_leads_to_its_own_due_dates(save, tmp_path):
    jobs = save(
        "jobs.csv",
        "Equipment,Job no.,Job title,Interval,Last done,Next due,Hours at last done,Present hours",
        "Pump,1,Renew seal,4000 h,2026-07-05,,10000,11800",  # 10 h a day
        "Pump,2,Renew bearings,8000 h,2025-11-27,,7800,11800",
        "Pump,3,Inspect,1 year,2026-03-01,2027-03-01,,",
        "Pump,4,Check alignment,1 year,2026-03-01,2027-05-20,,",  # put off
        "Pump,5,Check coupling,1 year,2025-11-01,2027-12-01,,",
        "Pump,6,Megger test,6 months,,,,",
    )
    (path,) = marram.write_study(marram.review(jobs, today="2027-01-01"), tmp_path / "ship")
    pump, firsts = marram.load(path).components["Pump"], {}
    assert [pump.age_of(mode) for mode in pump.modes.values()] == [1800, 4000]
    for job in marram.due(path, "14 months").jobs:
        firsts.setdefault(job.task, (job.date[:7] if job.task < "3" else job.date, job.assumed))
    assert firsts == {
        "1": ("2027-08", False),  # after 220 days
        "2": ("2028-02", False),  # and 400
        "3": ("2027-03-01", False),
        "4": ("2027-05-20", False),
        "5": ("2027-12-01", False),
        "6": ("2027-07-02", True),
    }


def test_the_study_keeps_both_intervals_the_limits_and_every_dated_job(save, tmp_path):
    jobs = save(
        "jobs.csv",
        "Equipment,Job no.,Job title,Interval,Last done,Next due,Hours at last done,Present hours,"
        "Class,Man-hours",
        "Purifier,1,Overhaul,8000 h / 12 months,2026-02-01,,8000,16100,,16",
        "Compressor,2,Overhaul,4000 h / 12 months,2026-03-01,,8000,9000,,",
        "Lifeboat,3,Annual survey,12 months,2026-03-01,,,,Class,",
        "Stern tube,4,Renew seals,Dry dock,2024-06-01,2027-06-01,,,,",
        "Fan,5,Renew belt,12 months,2026-01-10,2027-04-01,,,,",
        "Fan,6,Balance,As required,,,,,,",
    )
    (path,) = marram.write_study(marram.review(jobs, today="2027-01-01"), tmp_path / "ship")
    tasks = marram.load(path).tasks
    assert (tasks["2"].every, tasks["2"].or_every, tasks["1"].job.takes.mean()) == (4000, YEAR, 16)
    assert [id for id, task in tasks.items() if task.at_most] == ["3"] and tasks["5"].keep
    assert not tasks["5"].last_done and "LEFT OUT" in path.read_text() and "6" not in tasks
    result = marram.due(path, "6 months", defer=["3=1 week", "5=1 week"], histories=50)
    assert [(job.task, job.overdue_by) for job in result.overdue] == [("1", 100)]
    dates = {job.task: job.date for job in result.jobs}
    assert [dates[id] for id in "245"] == ["2027-03-01", "2027-06-01", "2027-04-01"]
    assert [each.forbidden for each in result.deferrals] == [True, False]


@pytest.mark.parametrize("name", ["pms-list.csv", "eight-machines.xlsx", "maximo.csv", "ref.csv"])
def test_one_file_alone_gives_every_output(command, cases, name):
    outputs = ("--report", "r.html", "--excel", "r.xlsx", "--write", "ship")
    assert command("review", cases / "exports" / name, *outputs)[0] == 0
    assert command("run", "ship/study.yaml", "--histories", 20)[0] == 0
    code, _, error = command("due", "ship/study.yaml", "--histories", 5)
    assert code == 0 or "has no tasks" in error


def test_users_text_stays_text(example, command, tmp_path):
    folder, _ = example
    for name in ("jobs.csv", "history.csv"):
        rows = csv.reader((folder / name).read_text().splitlines())
        with (tmp_path / name).open("w", newline="") as file:
            for row in rows:
                row = [
                    cell.replace("Fuel supply", ODD).replace("Sea Holly", "../" + ODD)
                    for cell in row
                ]
                csv.writer(file).writerow([row[0], *row[2:]])
    outputs = ("--report", "r.html", "--excel", "r.xlsx", "--write", "ship")
    assert command("review", "jobs.csv", "history.csv", *outputs)[0] == 0
    assert '<b>"Pump' not in (tmp_path / "r.html").read_text("utf-8")
    cells = [
        c for sheet in openpyxl.load_workbook(tmp_path / "r.xlsx") for row in sheet for c in row
    ]
    assert any(str(c.value).startswith(ODD) for c in cells) and all(
        c.data_type != "f" for c in cells
    )
    studies = list((tmp_path / "ship").glob("*.yaml"))
    assert len(studies) == 4 and all(command("check", path)[0] == 0 for path in studies)
