"""What a user does on a page, by the names that they see."""

from urllib.parse import urlencode

from playwright.sync_api import expect


def button(place, name):
    return place.get_by_role("button", name=name, exact=True)


def field(place, label):
    return place.get_by_label(label, exact=True)


def enter(place, label, value):
    field(place, label).fill(value)
    field(place, label).press("Tab")


def dialog(page, title):
    return page.get_by_role("dialog", name=title, exact=True)


def finish(box, label="Done"):
    button(box, label).click()
    expect(box).to_have_count(0)


def view(page, name):
    button(page.get_by_role("navigation", name="Study"), name).click()
    expect(page.get_by_role("heading", name=name, exact=True, level=1)).to_be_visible()


def add(page, what, name):
    button(page, f"Add {what}").first.click()
    box = dialog(page, f"New {what.split(' ', 1)[1]}")
    field(box, "Name").fill(name)
    finish(box, "Add")


def tick(page, title, *names, then="Done"):
    box = dialog(page, title)
    for name in names:
        field(box, name).check()
    finish(box, then)


def state(page):
    return page.locator(".savebar").get_by_role("status")


def save(page):
    expect(state(page)).to_have_text("Unsaved edits")
    button(page, "Save").click()
    expect(state(page)).to_have_text("Saved")


def open_study(page, workbench, name, text, at="overview"):
    path = workbench.folder / name
    path.write_bytes(text.encode())
    page.goto("/study?" + urlencode({"file": name, "view": at}))
    return path


def drop(page, path):
    page.wait_for_function("window.did_handshake")
    with page.expect_file_chooser() as chooser:
        button(page, "Choose a file").click()
    chooser.value.set_files(path)


def send_to_new_study(page, card, study, component):
    button(card, "Use this life").click()
    field(page, "Study").select_option("")
    field(page, "Name of the new study").fill(study)
    expect(field(page, "Component").get_by_role("option")).to_have_count(1)
    field(page, "Name of the new component").fill(component)
    button(page, "Send").click()


def download(page, label):
    with page.expect_download() as coming:
        button(page, label).click()
    return coming.value
