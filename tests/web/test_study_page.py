"""Editing a study in Chromium. Expected texts are written out by hand."""

import re

import pytest
from playwright.sync_api import expect
from web.steps import add, button, dialog, enter, field, finish, open_study, save, state, tick, view

import marram
from marram.model import ComponentRef, Gate, Standby

STUDY = """\
# Invented figures.
marram: 1
name: Cooling
horizon: 2 years   # until the next survey

components:
  # The pumps are alike.
  pump_a: {mtbf: 1 year, repair: 12 h, notes: No form shows this}  # the older one
  pump_b: {like: pump_a}
  cooler: {mtbf: 5 years, repair: 1 day}

parts:
  seal: {price: 300, stock: 1}  # from the maker
budget:
  running_per_year: 7000 h
  items: {liner: {life: {type: exponential, mean: 9000 h}, replacement_cost: 5}}
"""


def test_a_save_keeps_comments_order_and_the_keys_that_no_form_shows(page, workbench):
    windows = STUDY.replace("\n", "\r\n")
    path = open_study(page, workbench, "comments.yaml", windows, "modes")
    enter(page, "MTBF of pump_a: failure", "2 years")
    view(page, "Parts")
    enter(page, "Stock of seal", "3")
    expect(state(page)).to_have_text("Unsaved edits")
    page.reload()
    expect(field(page, "Stock of seal")).to_have_value("3")
    assert path.read_bytes().decode() == windows
    save(page)
    wanted = windows.replace("mtbf: 1 year", "mtbf: 2 years").replace("stock: 1", "stock: 3")
    assert path.read_bytes().decode() == wanted


def test_a_change_made_outside_is_followed_and_never_lost(page, workbench):
    path = open_study(page, workbench, "outside.yaml", STUDY, "parts")
    expect(field(page, "Price of seal")).to_have_value("300")
    path.write_text(STUDY.replace("300", "350"))
    expect(field(page, "Price of seal")).to_have_value("350")
    enter(page, "Stock of seal", "3")
    expect(state(page)).to_have_text("Unsaved edits")
    path.write_text(theirs := STUDY.replace("300", "400"))
    button(page, "Save").click()
    button(dialog(page, "The file has changed"), "Save mine as a copy").click()
    expect(page.get_by_text("outside (2).yaml")).to_be_visible()
    assert path.read_text() == theirs
    mine = STUDY.replace("300, stock: 1", "350, stock: 3")
    assert path.with_name("outside (2).yaml").read_text() == mine


def test_a_table_saved_from_a_spreadsheet_shows_at_once(page, workbench):
    table = workbench.folder / "parts.csv"
    table.write_text("id,price\nring,40\n")
    open_study(page, workbench, "tabled.yaml", STUDY + "tables: [parts.csv]\n", "parts")
    expect(field(page, "Price of ring")).to_have_value("40")
    table.write_text("id,price\nring,dear\n")
    expect(field(page, "Price of ring")).to_have_attribute("aria-invalid", "true")
    table.write_text("id,price\nring,450\n")
    expect(field(page, "Price of ring")).to_have_value("450")


def test_an_error_appears_at_its_field_and_undo_takes_it_back(page, workbench):
    open_study(page, workbench, "errors.yaml", STUDY, "modes")
    enter(page, "Repair takes of cooler: failure", "3 m")
    at_fault = field(page, "Repair takes of cooler: failure")
    expect(at_fault).to_have_accessible_description(re.compile("minutes or months"))
    view(page, "Costs")
    button(page, "1 problem").click()
    button(dialog(page, "Problems"), "Show").click()
    panel = dialog(page, "Component cooler")
    expect(field(panel, "Takes").first).to_have_attribute("aria-invalid", "true")
    finish(panel)
    button(page, "Undo").click()
    expect(at_fault).to_have_value("1 day")
    expect(at_fault).to_have_attribute("aria-invalid", "false")


def test_the_yaml_and_the_forms_show_the_same_study(page, workbench):
    open_study(page, workbench, "both.yaml", STUDY, "parts")
    enter(page, "Price of seal", "450")
    view(page, "YAML")
    code = page.locator(".cm-content")
    expect(code).to_contain_text("seal: {price: 450, stock: 1}  # from the maker")
    code.press("Control+End")
    page.keyboard.insert_text("crews: {deck: {size: 4}")
    expect(page.get_by_role("alert")).to_contain_text("isn't valid YAML")
    page.keyboard.insert_text("}")
    expect(page.get_by_role("alert")).to_have_count(0)
    view(page, "Crews")
    expect(field(page, "Size of deck")).to_have_value("4")


def test_the_structure_is_built_as_a_tree_beside_its_diagram(page, workbench):
    path = open_study(page, workbench, "tree.yaml", STUDY, "structure")
    expect(page.locator(".diagram [data-component]")).to_have_count(3)
    button(page, "Add a group").click()
    field(page, "Kind").select_option("standby")
    tick(page, "Add a group", "pump_a", "pump_b", then="Add")
    expect(page.locator(".diagram")).to_contain_text("standby")
    button(page, "Move cooler up").click()
    expect(page.locator(".tree .strong").first).to_have_text("cooler")
    enter(page, "Rotate every", "1 week")
    view(page, "Components")
    button(page, "pump_a").click()
    button(dialog(page, "Component pump_a"), "Rename").click()
    field(dialog(page, "Rename pump_a"), "Name").fill("721.010")
    finish(dialog(page, "Rename pump_a"), "Rename")
    expect(field(page, "Like of pump_b")).to_have_value("721.010")
    save(page)
    pumps = Standby((ComponentRef("721.010"), ComponentRef("pump_b")), rotate_every=168)
    assert marram.load(path).system == Gate(2, (ComponentRef("cooler"), pumps))
    assert "# the older one" in path.read_text()


def test_a_study_can_be_made_and_saved_by_keyboard_alone(page, workbench):
    def tab_to(target):
        expect(target).to_be_visible()
        for _ in range(40):
            if target.evaluate("element => element === document.activeElement"):
                return
            page.keyboard.press("Tab")
        raise AssertionError(f"The Tab key doesn't reach {target}")

    def press(name):
        tab_to(button(page, name))
        page.keyboard.press("Enter")

    def give_name(name):
        expect(field(page.get_by_role("dialog"), "Name")).to_be_focused()
        page.keyboard.type(name + "\n")
        expect(page.get_by_role("dialog")).to_have_count(0)

    press("New study")
    give_name("By keyboard")
    press("Parts")
    for name in ("seal", "ring"):
        press("Add a part")
        give_name(name)
    tab_to(field(page, "Price of seal"))
    page.keyboard.type("300\n")
    expect(field(page, "Price of ring")).to_be_focused()
    page.keyboard.type("40")
    page.keyboard.press("Control+s")
    expect(state(page)).to_have_text("Saved")
    parts = marram.load(workbench.folder / "By keyboard.yaml").parts
    assert {name: part.price for name, part in parts.items()} == {"seal": 300, "ring": 40}


def test_the_engine_room_is_edited_over_its_tables_on_a_tablet(page, workbench):
    page.set_viewport_size({"width": 768, "height": 1024})
    button(page, "Open a copy of engine-room").click()
    for name in ("Components", "Structure", "Tasks", "Phases", "Alternatives", "Failure modes"):
        view(page, name)
        assert page.evaluate("document.documentElement.scrollWidth") <= 768, name
    path = workbench.folder / "engine-room" / "study.yaml"
    before, tables = path.read_text("utf-8"), path.with_name("modes.csv").read_bytes()
    field(page, "Find").fill("steering pump")
    expect(page.get_by_role("table").first.get_by_role("rowheader")).to_have_count(2)
    field(page, "Life of 403.010: pump").click()
    enter(page, "Shape", "2.75")
    finish(dialog(page, "Life of 403.010: pump"))
    view(page, "Crews")
    add(page, "a crew", "riding squad")
    save(page)
    study = marram.load(path)
    assert study.components["403.010#2"].modes["pump"].life.parameters[0] == 2.75
    assert "riding squad" in study.crews
    assert set(before.splitlines()) <= set(path.read_text("utf-8").splitlines())
    assert path.with_name("modes.csv").read_bytes() == tables


def test_modes_parts_and_causes_are_added_in_panels(page, workbench):
    path = open_study(page, workbench, "panels.yaml", STUDY, "components")
    button(page, "cooler").click()
    button(dialog(page, "Component cooler"), "Add a failure mode").click()
    field(dialog(page, "New failure mode of cooler"), "Name").fill("leak")
    finish(dialog(page, "New failure mode of cooler"), "Add")
    leak = dialog(page, "cooler: leak")
    button(leak, "More ways to give Life").click()
    field(page, "Distribution").select_option("weibull")
    enter(page, "Shape", "3")
    enter(page, "Scale", "4 years")
    finish(dialog(page, "Life"))
    repair = leak.get_by_role("group", name="Repair after a failure")
    field(repair, "Parts by cause").click()
    button(page, "Add a cause").click()
    field(page, "Add a part").select_option("seal")
    enter(dialog(page, "Parts by cause"), "seal", "2")
    finish(dialog(page, "Parts by cause"))
    finish(leak)
    button(dialog(page, "Component cooler"), "Copy").click()
    finish(dialog(page, "New component"), "Add")
    finish(dialog(page, "Component cooler copy"))
    button(page, "cooler").click()
    finish(dialog(page, "Component cooler"), "Delete")
    save(page)
    components = marram.load(path).components
    assert list(components) == ["pump_a", "pump_b", "cooler copy"]
    first, second = components["cooler copy"].modes.values()
    assert (first.life.parameters, first.repair.takes.parameters) == ((5 * 8760,), (24,))
    assert second.life.parameters == (3, 4 * 8760)
    assert [cause.parts for cause in second.repair.parts_one_of] == [{"seal": 2}]


def test_a_list_emptied_by_a_deletion_does_not_pass_for_its_default(page, workbench):
    plan = (
        "phases: {sea: {lasts: 9 days}, port: {lasts: 1 day}}\n"
        "tasks: {clean: {do: overhaul, components: [cooler], every: 1 year, when: [port]}}\n"
    )
    path = open_study(page, workbench, "emptied.yaml", STUDY + plan, "phases")
    button(page, "port").click()
    finish(dialog(page, "Phase port"), "Delete")
    view(page, "Tasks")
    expect(field(page, "When of clean")).to_have_text("None left")
    field(page, "When of clean").click()
    button(dialog(page, "When of clean"), "Any phase").click()
    finish(dialog(page, "When of clean"))
    expect(field(page, "When of clean")).to_have_text("Any phase")
    save(page)
    assert list(marram.load(path).tasks) == ["clean"]


def test_a_linked_life_shows_what_it_is_fitted_with(page, workbench):
    (workbench.folder / "lives.csv").write_text("hours,status\n3000,failure\n4000,failure\n")
    text = STUDY.replace("mtbf: 5 years", "life: {fit: lives.csv, type: weibull, shape: 3}")
    path = open_study(page, workbench, "fitted.yaml", text, "modes")
    field(page, "Life of cooler: failure").click()
    expect(field(page, "Shape")).to_have_value("3")
    enter(page, "Shape", "2")
    finish(dialog(page, "Life of cooler: failure"))
    save(page)
    # With a known shape β and no suspensions, the scale is the mean of t^β to the power 1/β.
    life = marram.load(path).components["cooler"].modes["failure"].life
    assert life.parameters == pytest.approx((2, (12.5e6) ** 0.5))


def test_an_early_repair_says_that_it_takes_nothing_from_the_repair(page, workbench):
    open_study(page, workbench, "early.yaml", STUDY, "modes")
    button(page, "cooler: failure").click()
    page.get_by_text("Early repair, when").click()
    expect(page.get_by_text("it takes nothing from that repair")).to_be_visible()


def test_a_warning_is_in_sight_of_the_field_that_caused_it(page, workbench):
    open_study(page, workbench, "doubtful.yaml", STUDY, "parts")
    enter(page, "Price of seal", "1.200")
    page.get_by_role("button", name=re.compile(r"\d warning")).click()
    expect(dialog(page, "Worth checking")).to_contain_text('"1.200" is read as 1.2')


def test_a_ship_in_service_is_described_in_the_forms(page, workbench):
    text = (
        "marram: 1\nhorizon: 1 year\ncomponents:\n"
        "  a: {mtbf: 100 h, repair: 2 h}\n  b: {mtbf: 100 h, repair: 2 h}\n"
        "tasks:\n  t: {do: overhaul, components: [a], every: 1 year}\n"
        "crews:\n  fitters: {size: 1}\nfunctions:\n  power: {demand: 5}\n"
    )
    path = open_study(page, workbench, "service.yaml", text)
    enter(page, "Start", "2027-01-01")
    view(page, "Crews")
    field(page, "Working hours of fitters").click()
    enter(page, "From", "08:00")
    enter(page, "To", "16:30")
    finish(dialog(page, "Working hours of fitters"))
    view(page, "Structure")
    field(page, "Supplies of power").click()
    field(page, "Add a component").select_option("b")
    enter(dialog(page, "Supplies of power"), "b", "7")
    finish(dialog(page, "Supplies of power"))
    view(page, "Tasks")
    button(page, "t").click()
    enter(dialog(page, "Task t"), "Last done", "2026-06-01")
    field(page, "Bring forward").click()
    enter(page, "By", "1 month")
    field(dialog(page, "Bring forward"), "At").click()
    tick(page, "At", "breakdown")
    finish(dialog(page, "Bring forward"))
    finish(dialog(page, "Task t"))
    view(page, "Components")
    button(page, "a").click()
    page.get_by_text("Other ways to fail").click()
    field(page, "Stress").click()
    button(page, "Add one").click()
    field(page, "While down").select_option("b")
    enter(page, "Ageing", "2")
    finish(dialog(page, "Stress"))
    field(page.get_by_role("group", name="Repair after a failure"), "Then").click()
    enter(dialog(page, "Then"), "Takes", "9 h")
    field(dialog(page, "Then"), "Harms").click()
    field(page, "Mode").select_option("failure")
    enter(page, "Chance", "2%")
    for title in ("Harms", "Then", "Component a"):
        finish(dialog(page, title))
    save(page)
    study = marram.load(path)
    mode, task = study.components["a"].modes["failure"], study.tasks["t"]
    assert (study.crews["fitters"].hours.length, study.functions["power"].supplies[0].amount) == (
        8.5,
        7,
    )
    assert (task.advance.by, task.advance.at, mode.age) == (730, ("breakdown",), 214 * 24)
    assert (mode.stress[0].ageing, mode.repair.takes.mean()) == (2, 2)
    assert (mode.repair.then.takes.mean(), mode.repair.then.harms.chance) == (9, 0.02)
