"""Whole jobs in Chromium, from a dropped file to a downloaded one."""

import json
import math
import re
from importlib.resources import files

import pytest
from openpyxl import load_workbook
from playwright.sync_api import expect
from web.steps import (
    add,
    button,
    dialog,
    download,
    drop,
    enter,
    field,
    finish,
    open_study,
    save,
    send_to_new_study,
    tick,
    view,
)

import marram

SMALL = """\
marram: 1
horizon: 2 years
components:
  pump: {life: {type: weibull, shape: 4, scale: 3000 h}, repair: {takes: 1 day, cost: 20000}}
tasks:
  overhaul: {do: overhaul, components: [pump], every: never, clock: age, cost: 500}  # none yet
simulation: {histories: 200}
"""


def test_from_messy_records_to_a_compared_study_and_its_report(page, workbench, cases, tmp_path):
    # The Nordic work orders of cases/files, with job types that only their own site understands.
    orders = (cases / "files" / "work-orders.csv").read_text("utf-8-sig")
    messy = tmp_path / "Sjøvann.csv"
    messy.write_bytes(
        orders.replace("Corrective", "ZM2").replace("Overhaul", "ZM3").encode("utf-16")
    )
    page.get_by_role("link", name="Records", exact=True).click()
    page.wait_for_url("**/records")
    drop(page, messy)
    for code, meaning in (("ZM2", "failure"), ("ZM3", "planned")):
        question = page.get_by_role("group", name=re.compile(f'"{code}"'))
        question.get_by_role("radio", name=meaning).first.check()
    button(page, "Continue").click()
    expect(page.get_by_text("11 failures and 4 suspensions").first).to_be_visible()
    expect(page.get_by_text("read day-first")).to_be_visible()
    page.get_by_role("button", name="Plot all").click()
    weibull = page.get_by_role("group", name="Weibull", exact=True)
    expect(weibull.locator("svg")).to_be_visible()
    send_to_new_study(page, weibull, "Sea water", "pump")

    enter(page, "Repair takes of pump: failure", "12 h")
    view(page, "Tasks")
    add(page, "a task", "overhaul")
    task = dialog(page, "Task overhaul")
    field(task, "Do").select_option("overhaul")
    field(task, "Components").click()
    tick(page, "Components", "pump")
    enter(task, "Every", "3 months")
    enter(task, "Fixed cost", "1000")
    finish(task)
    view(page, "Costs")
    enter(page, "Off-hire", "30000 per day")
    view(page, "Alternatives")
    add(page, "an alternative", "Twice a year")
    enter(page, "Every of overhaul", "6 months")
    view(page, "Run")
    enter(page, "Histories", "300")
    save(page)
    button(page, "Run the study").click()
    expect(page.get_by_role("cell", name="Twice a year").first).to_be_visible()

    path = workbench.folder / "Sea water.yaml"
    known = json.loads((cases / "files" / "expected.json").read_text())["work-orders.csv"]
    life = marram.load(path).components["pump"].modes["failure"].life
    assert life.parameters == pytest.approx((known["shape"], known["scale"]), rel=1e-5)
    result = json.loads(download(page, "JSON").path().read_text("utf-8"))
    assert result["histories"] == 300
    # Five years hold 20 quarters and 10 half-years; one at the very end may wait for a repair.
    assert result["tasks"]["overhaul"]["done"]["value"] == pytest.approx(20, abs=0.1)
    other = result["alternatives"]["Twice a year"]
    assert other["cost"]["maintenance"]["value"] == pytest.approx(10 * 1000, abs=100)
    report = download(page, "Report")
    assert report.suggested_filename == "Sea water-run.html"
    assert "Twice a year" in report.path().read_text("utf-8")
    enter(page, "Horizon", "1 year")
    expect(page.get_by_text("The study has changed since")).to_be_visible()


def test_a_register_is_ranked_moved_along_its_curve_and_handed_back(page, workbench, tmp_path):
    register = tmp_path / "register.csv"
    register.write_text(
        "id,goal,defect_rate,delay_time,inspection_cost,failure_cost,current\n"
        "fan,cost,0.2 per year,6 months,50,2000,6 months\n"
        "bearing,cost,0.2 per year,6 months,500,60000,1 year\n"
    )
    page.goto("/intervals")
    drop(page, register)
    tasks = page.get_by_role("rowheader")
    expect(tasks).to_have_text(["bearing", "fan"])
    button(page, "Saving at the best").click()
    expect(tasks).to_have_text(["fan", "bearing"])
    button(page, "bearing").click()
    task = dialog(page, "bearing")
    expect(task.locator("svg").first).to_be_visible()
    field(task, "Move the selected interval").press("PageDown")
    expect(field(task, "Selected interval")).to_have_value(re.compile("months"))
    enter(task, "Selected interval", "4 months")
    # An inspection every T months costs (c₁ + c₂λ(T − μ(1 − exp(−T/μ))))/T a month.
    yearly = 12 * (500 + 60_000 / 60 * (4 - 6 * (1 - math.exp(-4 / 6)))) / 4
    expect(task.get_by_role("row", name="Selected")).to_contain_text(f"{yearly:,.0f}")
    finish(task)
    with download(page, "Workbook").path().open("rb") as file:
        sheets = [list(sheet.values) for sheet in load_workbook(file)]
    row = next(row for sheet in sheets for row in sheet if row[:2] == ("bearing", "cost"))
    cells = dict(zip(sheets[0][0], row, strict=True))
    assert cells["Marram: selected (h)"] == 4 * 730
    assert cells["Marram: selected value"] == pytest.approx(yearly / 8760)
    assert (workbench.folder / register.name).read_bytes() == register.read_bytes()


def test_a_best_interval_that_takes_more_work_is_not_called_a_saving(page, workbench):
    page.goto("/intervals")
    sample = workbench.folder / "sample.xlsx"
    sample.write_bytes(download(page, "A register to start from").path().read_bytes())
    page.goto("/intervals?file=sample.xlsx")
    # The level switch is below its target, so it has to be tested more often.
    row = page.get_by_role("row", name="level_switch")
    expect(row).to_contain_text(re.compile(r"none: [\d.]+ tests a year more"))


def test_a_long_run_leaves_the_page_usable_and_can_be_cancelled(page, workbench):
    endless = SMALL.replace("2 years", "200 years").replace("200}", "100000000}")
    open_study(page, workbench, "long.yaml", endless, "run")
    button(page, "Run the study").click()
    expect(page.get_by_text(re.compile(r"Simulating… \d+%"))).to_be_visible()
    view(page, "Tasks")
    view(page, "Run")
    button(page, "Cancel").click()
    expect(page.get_by_text("Cancelled.")).to_be_visible()
    enter(page, "Histories", "20")
    field(page, "Sensitivity").check()
    button(page, "Run the study").click()
    result = json.loads(download(page, "JSON").path().read_text("utf-8"))
    assert result["histories"] == 20
    assert result["sensitivity"]


def test_the_optimised_plan_is_adopted_with_one_click(page, workbench):
    path = open_study(page, workbench, "choices.yaml", SMALL, "optimise")
    # A failure costs forty overhauls. At 1000 h one life in 80 fails, and at 4000 h nearly all.
    enter(page, "Choices of overhaul", "1000, 1 year")
    expect(page.get_by_text("Give each time its own unit")).to_be_visible()
    expect(field(page, "Choices of overhaul")).to_have_value("")
    button(page, "Close").click()
    enter(page, "Choices of overhaul", "1000 h, 4000 h, never")
    button(page, "Find the best plan").click()
    button(page, "Adopt this plan").click()
    expect(button(page, "Adopt this plan")).to_be_disabled()
    view(page, "Tasks")
    view(page, "Optimise")
    expect(button(page, "Adopt this plan")).to_be_disabled()
    expect(page.get_by_text("The study has changed since")).to_be_hidden()
    save(page)
    assert marram.load(path).tasks["overhaul"].every == 1000
    assert "# none yet" in path.read_text()


def test_a_fleet_is_edited_run_and_optimised(page, workbench):
    text = (files("marram.examples") / "sister-ships" / "study.yaml").read_text("utf-8")
    path = open_study(page, workbench, "sisters.yaml", text.replace("4000}", "200}"))
    expect(page.get_by_text("This is a fleet: Aster, Bryony")).to_be_visible()
    for name in ("Components", "Structure", "Tasks", "Crews", "Alternatives", "Parts"):
        view(page, name)
    button(page, "rotor").click()
    button(page.get_by_role("dialog"), "Rename").click()
    field(dialog(page, "Rename rotor"), "Name").fill("cartridge")
    finish(dialog(page, "Rename rotor"), "Rename")
    view(page, "Run")
    button(page, "Run the study").click()
    result = json.loads(download(page, "JSON").path().read_text("utf-8"))
    assert len(result["vessels"]) == 6 and list(result["ashore"]) == ["cartridge", "head"]
    view(page, "Optimise")
    field(page, "Effort").select_option(index=0)
    button(page, "Find the best plan").click()
    button(page, "Adopt this plan").click()
    save(page)
    adopted = marram.load(path)
    assert adopted.parts["cartridge"].stock == 0 < adopted.fleet.ashore["cartridge"].stock


def test_a_dropped_fault_tree_is_analysed(page, tmp_path):
    events = "".join(
        f'<define-basic-event name="{name}"><float value="{chance}"/></define-basic-event>'
        for name, chance in (("a", 0.1), ("b", 0.2))
    )
    gate = '<and><basic-event name="a"/><basic-event name="b"/></and>'
    tree = tmp_path / "both.xml"
    tree.write_text(
        f'<opsa-mef><define-fault-tree name="t"><define-gate name="top">{gate}</define-gate>'
        f"{events}</define-fault-tree></opsa-mef>"
    )
    drop(page, tree)
    button(page, "Analyse").click()
    result = json.loads(download(page, "JSON").path().read_text("utf-8"))
    assert result["probability"] == [pytest.approx(0.1 * 0.2)]


def test_a_floor_for_a_function_and_a_cap_for_a_crew_can_be_required(page, workbench):
    more = "functions: {water: {needs: pump}}\ncrews: {deck: {name: Deck hands, size: 2}}\n"
    path = open_study(page, workbench, "limits.yaml", SMALL + more, "optimise")
    page.get_by_text("Floors for functions").click()
    enter(page, "Least availability of water", "99%")
    enter(page, "Most man-hours of Deck hands", "900 per year")
    save(page)
    assert marram.load(path).optimize.require == {
        "functions": {"water": {"availability": pytest.approx(0.99)}},
        "man_hours": {"deck": pytest.approx(900)},
    }


def test_few_failures_reach_a_study_with_their_doubt(page, workbench, cases):
    page.goto("/records")
    drop(page, cases / "lives" / "pumps.csv")
    card = page.get_by_role("group", name="Bayesian Weibull", exact=True)
    expect(card.locator("svg")).to_be_visible()
    send_to_new_study(page, card, "Few failures", "pump")
    save(page)
    (path,) = workbench.folder.glob("[Ff]ew*.yaml")
    assert marram.load(path).components["pump"].modes["failure"].life.origin.prior
