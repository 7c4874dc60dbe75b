"""A workbench started as a user starts it, and Chromium to use it with."""

import os
import re
import shutil
import subprocess
import sys
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path

import pytest

# Every wait is for a condition, so a long limit costs nothing. A first run compiles the kernel.
PATIENCE_MS = 300_000


# Under CI nothing is left out, so whatever is missing fails.
if not (os.environ.get("CI") or (find_spec("nicegui") and find_spec("playwright"))):
    collect_ignore = ["test_flows.py", "test_safety.py", "test_study_page.py"]


@dataclass(frozen=True)
class Workbench:
    folder: Path
    port: int
    token: str
    log: Path

    @property
    def origin(self):
        return f"http://127.0.0.1:{self.port}"


@pytest.fixture(scope="session")
def workbench(tmp_path_factory):
    home = tmp_path_factory.mktemp("workbench")
    folder, log = home / "ship", home / "log.txt"
    folder.mkdir()
    command = [sys.executable, "-m", "marram", "serve", "ship", "--port", "0", "--no-browser"]
    # NiceGUI behaves differently when it sees pytest's variables.
    plain = {name: value for name, value in os.environ.items() if not name.startswith("PYTEST")}
    with (
        log.open("w") as errors,
        subprocess.Popen(
            command, cwd=home, env=plain, stdout=subprocess.PIPE, stderr=errors, text=True
        ) as server,
    ):
        try:
            printed = (
                re.search(r"127\.0\.0\.1:(\d+)/\?token=(\S+)", line) for line in server.stdout
            )
            address = next(filter(None, printed), None)
            assert address, log.read_text()
            yield Workbench(folder, int(address[1]), address[2], log)
        finally:
            server.kill()


@pytest.fixture(scope="session")
def chromium():
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        names = (
            "chromium",
            "chromium-browser",
            "google-chrome",
            playwright.chromium.executable_path,
        )
        program = next(filter(None, map(shutil.which, names)), None)
        if not program:
            (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium isn't installed")
        browser = playwright.chromium.launch(executable_path=program)
        yield browser
        browser.close()


@pytest.fixture
def page(chromium, workbench):
    """The start page. Whatever a test does, nothing may come from elsewhere or go wrong unseen."""
    size = {"width": 1366, "height": 768}
    context = chromium.new_context(base_url=workbench.origin, viewport=size)
    context.set_default_timeout(PATIENCE_MS)
    page, fetched, errors = context.new_page(), [], []
    page.on("request", lambda request: fetched.append(request.url.removeprefix("blob:")))
    page.on("pageerror", lambda error: errors.append(str(error)))
    page.on("console", lambda message: message.type == "error" and errors.append(message.text))
    page.on("filechooser", lambda _: None)  # listening takes a moment to begin, so begin now
    logged = workbench.log.read_text()
    page.goto(f"/?token={workbench.token}")
    yield page
    context.close()
    assert [url for url in fetched if not url.startswith((f"{workbench.origin}/", "data:"))] == []
    assert errors == []
    assert "Traceback" not in workbench.log.read_text().removeprefix(logged)
