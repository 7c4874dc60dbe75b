"""The examples in the manual are run, page by page, in an empty folder.

- In an `sh` block, each `marram` command must succeed, and `cd` is followed.
- A `text` block straight after one must match what it printed; `...` skips.
- A `python` block is executed.
- A block marked `file=NAME` or `append=NAME` is written there.
"""

import os
import re
import shlex
from pathlib import Path

import pytest

from marram.cli import main

HOME = Path(__file__).parent.parent
PAGES = [HOME / "README.md", *sorted(HOME.glob("docs/*.md"))]
BLOCK = re.compile(r"^```(\w*) *(?:(file|append)=(\S+))?\n(.*?)^```$", re.MULTILINE | re.DOTALL)
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def run_commands(text, capsys):
    printed = ""
    for line in text.replace("\\\n", " ").splitlines():
        words = shlex.split(line, comments=True)
        if words[:1] == ["cd"]:
            os.chdir(words[1])
        if words[:1] != ["marram"] or words[1] == "serve" or "--scheduler" in words:
            continue
        words, target = (words[:-2], words[-1]) if words[-2] == ">" else (words, None)
        with pytest.raises(SystemExit) as stop:
            main(words[1:])
        out, err = capsys.readouterr()
        assert stop.value.code == 0, f"{line}\n{err}"
        if target:
            Path(target).write_text(out, encoding="utf-8")
        printed += out + err
    return printed


def squeezed(text):
    return " ".join(text.split())


@each_page
def test_the_examples_work(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    text = page.read_text("utf-8")
    names, printed, printed_at = {"__name__": "example"}, "", None
    for block in BLOCK.finditer(text):
        language, action, file, body = block.groups()
        if action:
            with Path(file).open(action[0].replace("f", "w"), encoding="utf-8") as opened:
                opened.write(body)
        elif language == "sh":
            printed, printed_at = squeezed(run_commands(body, capsys)), block.end()
        elif language == "python":
            exec(compile(body, page.name, "exec"), names)
        elif language == "text" and printed_at and not text[printed_at : block.start()].strip():
            for line in body.splitlines():
                for piece in line.split("..."):
                    assert squeezed(piece) in printed


def anchors(page):
    headings = re.findall(r"^#+ (.*)", BLOCK.sub("", page.read_text("utf-8")), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading).lower().replace(" ", "-") for heading in headings}


@each_page
def test_the_links_lead_somewhere(page):
    for link in re.findall(r"\]\((?!https?:)([^)\s]+)\)", BLOCK.sub("", page.read_text("utf-8"))):
        file, _, anchor = link.partition("#")
        target = page.parent / file if file else page
        assert target.exists(), link
        assert not anchor or anchor in anchors(target), link


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text("utf-8")
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []
