"""Each safety rule, tried on a workbench of the test's own."""

import base64
import http.client
import socket
import sys

import pytest
from playwright.sync_api import expect
from web.steps import button, download, drop, field, open_study, view

import marram.cli
from marram.errors import MarramError
from marram.web.folder import Folder
from marram.web.guard import UPLOAD_LIMIT

WEBSOCKET = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": base64.b64encode(bytes(16)).decode(),
}
SOCKET = "/_nicegui_ws/socket.io/?EIO=4&transport="
UPLOAD = "/_nicegui/client/x/upload/1"
# What is asked for, and the status with which it is answered once it is let in.
REQUESTS = {
    "page": ("GET", "/", {}, 200),
    "style": ("GET", "/static/workbench.css", {}, 200),
    "upload": ("POST", UPLOAD, {}, 404),
    "polling": ("GET", SOCKET + "polling", {}, 200),
    "websocket, which also carries downloads": ("GET", SOCKET + "websocket", WEBSOCKET, 101),
}


def status(workbench, method, path, headers):
    connection = http.client.HTTPConnection("127.0.0.1", workbench.port, timeout=300)
    try:
        connection.request(method, path, headers=headers)
        return connection.getresponse().status
    finally:
        connection.close()


def cookie(workbench, token=None):
    return {"Cookie": f"marram-{workbench.port}={token or workbench.token}"}


@pytest.mark.parametrize("kind", REQUESTS)
def test_a_request_needs_the_token_the_host_and_the_origin(workbench, kind):
    method, path, headers, let_in = REQUESTS[kind]
    known = headers | cookie(workbench)
    assert status(workbench, method, path, known | {"Origin": workbench.origin}) == let_in
    for wrong in (
        headers,
        headers | cookie(workbench, "x" * len(workbench.token)),
        known | {"Host": f"elsewhere.invalid:{workbench.port}"},
        known | {"Origin": "http://elsewhere.invalid"},
        known | {"Origin": "null"},
        known | {"Sec-Fetch-Site": "same-site"},
    ):
        assert status(workbench, method, path, wrong) in (401, 403), wrong


def test_an_upload_is_refused_by_its_length_before_it_is_read(workbench):
    too_long = {"Content-Length": str(2 * UPLOAD_LIMIT)}
    assert status(workbench, "POST", UPLOAD, cookie(workbench) | too_long) == 413
    unstated = {"Transfer-Encoding": "chunked"}
    assert status(workbench, "POST", UPLOAD, cookie(workbench) | unstated) == 411


def test_it_listens_on_the_loopback_address_alone(workbench):
    from marram.web.server import listen

    with listen(0) as listener:
        assert listener.family == socket.AF_INET
        assert listener.getsockname()[0] == "127.0.0.1"
        with pytest.raises(MarramError, match="leave out --port"):
            listen(listener.getsockname()[1])


def test_without_the_extra_it_says_how_to_install_it(monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "nicegui", None)
    with pytest.raises(SystemExit) as stop:
        marram.cli.main(["serve", "--no-browser"])
    assert stop.value.code == 2
    assert 'pip install ".[web]"' in capsys.readouterr().err


@pytest.fixture
def outside(workbench):
    """A folder beside the workbench's, with links to it from inside."""
    place = workbench.folder.parent / "private"
    if not place.exists():
        place.mkdir()
        (place / "study.yaml").write_text("marram: 1\nname: Private words\n")
        (place / "parts.csv").write_text("id,price\nPrivate words,1\n")
        (workbench.folder / "linked.yaml").symlink_to(place / "study.yaml")
        (workbench.folder / "linked.csv").symlink_to(place / "parts.csv")
        (workbench.folder / "linked").symlink_to(place)
    return place


def test_no_page_opens_a_file_outside_the_folder(page, outside):
    page.reload()
    expect(page.get_by_role("heading", name="Examples")).to_be_visible()
    assert "linked" not in page.locator("body").inner_text()
    for address in (
        "/study?file=../private/study.yaml",
        f"/study?file={outside}/study.yaml",
        "/study?file=linked.yaml",
        "/study?file=linked/study.yaml",
        "/records?file=linked.csv",
        "/intervals?file=../private/parts.csv",
        "/tree?file=linked/study.yaml",
    ):
        answer = page.request.get(address).text()
        assert "outside the workbench" in answer
        assert "Private words" not in answer


@pytest.mark.parametrize(
    "reference",
    [
        "tables: [../private/parts.csv]",
        "tables: [linked.csv]",
        "components: {pump: {life: {fit: linked/parts.csv}}}",
    ],
)
def test_a_study_reads_no_file_outside_the_folder(workbench, outside, reference):
    from marram.web.draft import Draft

    (workbench.folder / "reaching.yaml").write_text(f"marram: 1\n{reference}\n")
    draft = Draft(Folder(workbench.folder), "reaching.yaml")
    with pytest.raises(MarramError, match="outside"):
        draft.study(draft.text)
    draft.read_tables(draft.text)
    assert draft.tabled == {}


def test_a_register_reads_no_file_outside_the_folder(page, workbench, outside):
    rows = "id,goal,life.fit,planned_cost,failure_cost\npump,replacement,linked.csv,1,5\n"
    (workbench.folder / "reaching.csv").write_text(rows)
    page.goto("/intervals?file=reaching.csv")
    expect(page.get_by_text('"linked.csv" is outside').first).to_be_visible()


def test_nothing_is_written_outside_the_folder_or_over_another_file(workbench, outside):
    from marram.web.draft import Draft

    folder, before = Folder(workbench.folder), (outside / "parts.csv").read_bytes()
    assert folder.add("../../up.csv", b"a") == "_.._up.csv"
    assert folder.add("linked.csv", b"a") == "linked (2).csv"
    assert folder.add("linked.csv", b"a") == "linked (2).csv"  # the same file again
    assert folder.add("linked.csv", b"b") == "linked (3).csv"
    path = workbench.folder / "swapped.yaml"
    path.write_text("marram: 1\n")
    draft = Draft(folder, path.name)
    path.unlink()
    path.symlink_to(outside / "parts.csv")
    with pytest.raises(MarramError, match="outside"):
        draft.save(overwrite=True)
    assert (outside / "parts.csv").read_bytes() == before


def test_a_file_of_another_kind_is_not_kept(page, workbench):
    page.goto("/records")
    drop(page, {"name": "program.exe", "mimeType": "application/octet-stream", "buffer": b"MZ"})
    expect(page.get_by_text("That file can't be used here.")).to_be_visible()
    assert not (workbench.folder / "program.exe").exists()


def test_names_from_files_are_shown_as_text(page, workbench):
    name = "</script><img id=mark src=x> {{1+1}} ${1+1} `"
    study = f"""
        marram: 1
        name: &name "{name}"
        horizon: 1 year
        components: {{*name : {{name: *name, mtbf: 1 year, repair: 1 h}}}}
        tasks: {{*name : {{do: inspect, components: [*name], every: 1 month}}}}
        alternatives: {{*name : {{tasks: {{*name : {{every: *name}}}}}}}}
    """
    open_study(page, workbench, "marked up &.yaml", study, "components")
    expect(field(page, f"Name of {name}")).to_have_value(name)
    view(page, "Alternatives")
    expect(page.get_by_role("alert").first).to_contain_text(name)
    button(page, "Delete").click()
    view(page, "Structure")
    expect(page.locator(".diagram")).to_contain_text("<img")
    view(page, "Exact analysis")
    button(page, "Analyse").click()
    expect(page.get_by_role("cell", name=name).first).to_be_visible()
    assert page.locator("#mark").count() == 0
    report = download(page, "Report").path().read_text(encoding="utf-8")
    assert "&lt;img id=mark" in report
    assert "<img id=mark" not in report
