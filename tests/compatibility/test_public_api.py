"""What was public in a release stays so."""

import re
import runpy
from pathlib import Path

from compatibility.surface import PROMISED, surface

import marram

HERE = Path(__file__).parent
SCRIPTS = sorted(HERE.glob("release_*_script.py"))


def promised():
    return set(PROMISED.read_text("utf-8").splitlines())


def test_nothing_promised_has_gone():
    assert promised() - surface() == set()


def test_nothing_has_become_public_by_accident():
    assert surface() - promised() == set(), "If it is meant, run tests/compatibility/surface.py."


def test_the_scripts_of_each_release_run(tmp_path_factory, monkeypatch):
    for script in SCRIPTS:
        monkeypatch.chdir(tmp_path_factory.mktemp("script"))
        runpy.run_path(str(script))
    used = set(re.findall(r"marram\.(\w+)", "".join(s.read_text("utf-8") for s in SCRIPTS)))
    assert set(marram.__all__) <= used


def test_the_manual_names_every_function_type_option_and_flag():
    manual = "".join(page.read_text("utf-8") for page in HERE.parents[1].glob("docs/*.md"))
    written = set(re.findall(r"[-\w]+", " ".join(re.findall(r"`([^`\n]+)`", manual))))
    lines = [line for line in promised() if line.startswith("marram")]
    names = {name for line in lines for name in re.findall(r"[-a-zA-Z_][-\w]+", line.split("=")[0])}
    assert names - written == set()
