"""How a command ends when its surroundings are unkind, seen from outside the process."""

import errno
import json
import os
import signal
import subprocess
import sys

import pytest

from marram.cli import main

STUDY = """
marram: 1
name: Δ/Γ Νο.2 [red]
horizon: 1 year
components: {pump: {mtbf: 1000 h, repair: 10 h}}
simulation: {histories: 200}
"""
posix = pytest.mark.skipif(os.name != "posix", reason="uses POSIX signals or limits")


@pytest.fixture
def folder(tmp_path, monkeypatch):
    (tmp_path / "study.yaml").write_text(STUDY, encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    return tmp_path


def files(folder):
    return sorted(path.name for path in folder.iterdir())


def exit_code(*words):
    with pytest.raises(SystemExit) as stop:
        main(words)
    return stop.value.code


def process(*words, before="", **options):
    code = f"{before}\nfrom marram.cli import main\nmain({list(words)!r})"
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen([sys.executable, "-c", code], **streams | options)


def modules_loaded(*words):
    report = "import atexit, sys; atexit.register(lambda: print(*sys.modules, file=sys.stderr))"
    child = process(*words, before=report)
    _, errors = child.communicate()
    assert child.returncode == 0, errors
    return set(errors.decode().split())


@pytest.mark.parametrize("words", [["--help"], ["run", "--help"], ["--version"]])
def test_help_imports_no_numerical_library(words):
    loaded = modules_loaded(*words)
    assert "typer" in loaded
    assert not loaded & {"numba", "scipy", "matplotlib"}


def test_the_summary_imports_nothing_that_only_files_need(folder):
    loaded = modules_loaded("run", "study.yaml")
    assert "marram.report.run" in loaded
    assert not loaded & {"matplotlib", "openpyxl", "jinja2", "pandas", "marram.exact"}


def test_json_stands_alone_on_standard_output(folder, capsys):
    assert exit_code("run", "study.yaml", "--json", "--excel", "a.xlsx") == 0
    printed = capsys.readouterr()
    assert json.loads(printed.out)["histories"] == 200
    assert "Wrote a.xlsx" in printed.err


def test_bad_outputs_are_all_refused_before_the_work(folder, capsys):
    assert exit_code("run", "study.yaml", "--report", "study.yaml", "--excel", "no/a.xlsx") == 2
    printed = capsys.readouterr()
    assert not printed.out
    assert "is an input" in printed.err and "folder doesn't exist" in printed.err
    assert (folder / "study.yaml").read_text(encoding="utf-8") == STUDY


def test_a_workbook_that_the_study_reads_is_not_overwritten(folder, capsys):
    from openpyxl import Workbook

    book = Workbook()
    book.active.title = "parts"
    for row in (["id", "price"], ["seal", 3]):
        book.active.append(row)
    book.save(folder / "plant.xlsx")
    before = (folder / "plant.xlsx").read_bytes()
    (folder / "study.yaml").write_text(STUDY + "tables: [plant.xlsx]\n", encoding="utf-8")
    assert exit_code("run", "study.yaml", "--excel", "plant.xlsx") == 2
    assert "is an input" in capsys.readouterr().err
    assert (folder / "plant.xlsx").read_bytes() == before


@pytest.mark.parametrize(
    ("encoding", "title"),
    [("ascii", r"\u0394/\u0393 \u039d\u03bf.2 [red]"), ("cp1253", "Δ/Γ Νο.2 [red]")],
)
def test_a_console_that_is_not_utf8_gets_what_it_can_show(folder, encoding, title):
    child = process("run", "study.yaml", env=os.environ | {"PYTHONIOENCODING": encoding})
    text = child.communicate()[0].decode(encoding)
    assert child.returncode == 0
    assert text.splitlines()[0] == title
    assert "available" in text


def test_a_closed_pipe_is_quiet_and_still_leaves_the_file(folder):
    child = process("run", "study.yaml", "--excel", "a.xlsx")
    child.stdout.close()
    errors = child.stderr.read().decode()
    assert child.wait() == 141
    assert "Traceback" not in errors and "Exception" not in errors
    assert files(folder) == ["a.xlsx", "study.yaml"]


@posix
@pytest.mark.parametrize("output", [["--report", "a.html"], ["--excel", "a.xlsx"]])
def test_a_disk_that_fills_leaves_no_half_file(folder, output):
    # The system refuses to let any file grow, from the moment the outputs are written.
    limit = """
import resource, marram.api.output as output
whole = output.document_of
def document_of(result):
    import matplotlib.figure
    document = whole(result)
    resource.setrlimit(resource.RLIMIT_FSIZE, (3000, 3000))
    return document
output.document_of = document_of
"""
    (folder / output[1]).write_text("old")
    child = process("run", "study.yaml", *output, before=limit)
    printed, errors = (stream.decode() for stream in child.communicate())
    assert child.returncode == 2, errors
    assert "available" in printed
    assert f"{output[1]}: The file can't be written" in errors
    assert "Traceback" not in errors and "Exception" not in errors
    assert files(folder) == [output[1], "study.yaml"]
    assert (folder / output[1]).read_text() == "old"


def test_a_full_disk_under_standard_output_is_explained(folder, capsys, monkeypatch):
    def full(text):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(sys.stdout, "write", full)
    assert exit_code("run", "study.yaml", "--json") == 2
    assert "Free some space" in capsys.readouterr().err


def test_ctrl_c_in_the_middle_of_a_workbook_leaves_nothing(folder):
    interrupt = """
import marram.report.workbook as workbook
def stop(*_): raise KeyboardInterrupt
workbook._number = stop
"""
    child = process("run", "study.yaml", "--excel", "a.xlsx", before=interrupt)
    errors = child.communicate()[1].decode()
    assert child.returncode == 130
    assert "Traceback" not in errors and "Exception" not in errors
    assert files(folder) == ["study.yaml"]


@posix
def test_ctrl_c_in_the_middle_of_a_run_stops_it_cleanly(folder):
    announce = """
import contextlib, signal, marram.cli.common as common
signal.signal(signal.SIGINT, signal.default_int_handler)
common.progress_bar = lambda *_: contextlib.nullcontext(lambda *_: print("going", flush=True))
"""
    words = ["run", "study.yaml", "--histories", "500000000", "--report", "a.html"]
    with process(*words, before=announce) as child:
        try:
            assert child.stdout.readline() == b"going\n"
            child.send_signal(signal.SIGINT)
            errors = child.communicate(timeout=120)[1].decode()
        finally:
            child.kill()
    assert child.returncode == 130
    assert errors.endswith("Stopped.\n") and "Traceback" not in errors
    assert files(folder) == ["study.yaml"]
