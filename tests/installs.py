"""Install Marram as users do, away from the checkout, and run every example.

Run it with `python make.py installs`. It takes minutes and needs the package index, so it is no
part of the pytest suite. The git install is of the last commit.
"""

import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
import urllib.request
import venv
from http.cookiejar import CookieJar
from pathlib import Path

HOME = Path(__file__).resolve().parent.parent
BIN = "Scripts" if os.name == "nt" else "bin"
PIP = (sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check")
CLOSED_PORT = "tcp://127.0.0.1:1"


def run(*command, cwd, expect=0):
    done = subprocess.run(command, cwd=cwd, capture_output=True, encoding="utf-8", timeout=900)
    said = done.stdout + done.stderr
    assert done.returncode == expect and "Traceback" not in said, f"{command}\n{said}"
    return done


def install(folder, what):
    print(f"Installing {what}", flush=True)
    if not (folder / "env").exists():
        venv.create(folder / "env")
    python = folder / "env" / BIN / "python"
    run(*PIP, "--python", python, "install", "--no-compile", what, cwd=folder)
    return python.with_name("marram")


def try_examples(marram, folder):
    names = [
        line.split()[0] for line in run(marram, "example", cwd=folder).stdout.splitlines()[:-2]
    ]
    assert len(names) == len(list(HOME.glob("src/marram/examples/*-*")))
    for name in names:
        advice = run(marram, "example", name, name, cwd=folder).stdout.partition("Next: marram")[2]
        words = shlex.split(advice.replace("\\", "/"))
        quick = ["--histories", "200"] if words[0] == "run" else []
        (folder / "report.html").unlink(missing_ok=True)
        done = run(marram, *words, *quick, "--excel", "book.xlsx", "--json", cwd=folder)
        assert json.loads(done.stdout)["marram"] == 1
        assert (folder / "report.html").stat().st_size > 10_000
    run(marram, "fit", "container-fleet/records.csv", "--report", "fit.html", cwd=folder)
    run(marram, "intervals", "task-register/register.xlsx", "--excel", "out.xlsx", cwd=folder)


def try_without_extras(marram, folder):
    assert '".[web]"' in run(marram, "serve", "--no-browser", cwd=folder, expect=2).stderr
    cluster = ("run", "stern-tube/study.yaml", "--scheduler", CLOSED_PORT)
    assert '".[cluster]"' in run(marram, *cluster, cwd=folder, expect=2).stderr


def try_web(marram, folder):
    command = [marram, "serve", "--no-browser", "--port", "0"]
    with subprocess.Popen(
        command, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.STDOUT
    ) as server:
        try:
            links = (re.search(rb"http://127\S+", line) for line in server.stdout)
            address = next(link for link in links if link)[0].decode()
            browser = urllib.request.build_opener(
                urllib.request.ProxyHandler({}), urllib.request.HTTPCookieProcessor(CookieJar())
            )
            assert b"stern-tube" in browser.open(address, timeout=60).read()
        finally:
            server.terminate()


def try_cluster(marram, folder):
    cluster = ("run", "stern-tube/study.yaml", "--scheduler", CLOSED_PORT)
    said = run(marram, *cluster, cwd=folder, expect=2).stderr
    assert "127.0.0.1:1" in said and "[cluster]" not in said


def try_pandas(marram, folder):
    code = (
        "import marram; print(marram.simulate('stern-tube/study.yaml', histories=50).to_pandas())"
    )
    assert "availability" in run(marram.with_name("python"), "-c", code, cwd=folder).stdout


def main():
    with tempfile.TemporaryDirectory() as scratch:
        from_wheel, from_git = Path(scratch, "wheel"), Path(scratch, "git")
        run(*PIP, "wheel", "--no-deps", "--wheel-dir", scratch, HOME, cwd=scratch)
        (wheel,) = Path(scratch).glob("*.whl")
        url = f"git+{HOME.as_uri()}"
        for folder, source in ((from_wheel, wheel.as_uri()), (from_git, url)):
            folder.mkdir()
            marram = install(folder, f"marram @ {source}")
            try_examples(marram, folder)
            try_without_extras(marram, folder)
            for extra, attempt in (
                ("web", try_web),
                ("cluster", try_cluster),
                ("pandas", try_pandas),
            ):
                install(folder, f"marram[{extra}] @ {source}")
                attempt(marram, folder)
            try_examples(marram, folder)
    print("Every example runs from a wheel and from a git URL, with and without the extras.")


if __name__ == "__main__":
    main()
