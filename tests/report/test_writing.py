import csv
import errno
import io
import os

import pytest
from report.reading import HOSTILE

from marram.errors import MarramError
from marram.files.writing import csv_text, write_csv, write_whole


@pytest.fixture
def old(tmp_path):
    path = tmp_path / "report.html"
    path.write_text("old")
    return path


def contents(folder):
    return {path.name: path.read_text() for path in folder.iterdir()}


def raising(error):
    def fail(*_, **__):
        raise error

    return fail


def test_a_file_is_replaced_whole_as_utf8(old):
    write_whole(old, "Δ\n")
    assert old.read_bytes() == b"\xce\x94\n"
    assert list(old.parent.iterdir()) == [old]


def test_a_full_disk_leaves_the_old_file(old, monkeypatch):
    monkeypatch.setattr(os, "fsync", raising(OSError(errno.ENOSPC, "No space left on device")))
    with pytest.raises(MarramError, match=r"report\.html.*no space left.*\nFree some space"):
        write_whole(old, "new")
    assert contents(old.parent) == {"report.html": "old"}


def test_ctrl_c_leaves_the_old_file(old, monkeypatch):
    monkeypatch.setattr(os, "fsync", raising(KeyboardInterrupt()))
    with pytest.raises(KeyboardInterrupt):
        write_whole(old, "new")
    assert contents(old.parent) == {"report.html": "old"}


def test_a_read_only_folder_is_explained(old, monkeypatch):
    old.parent.chmod(0o555)
    if os.access(old.parent, os.W_OK):  # an administrator, or Windows: refuse as the system would
        monkeypatch.setattr(os, "open", raising(PermissionError(errno.EACCES, "Permission denied")))
    try:
        with pytest.raises(MarramError, match="a folder that you may write in"):
            write_whole(old.parent / "new.html", "new")
    finally:
        monkeypatch.undo()
        old.parent.chmod(0o755)
    assert contents(old.parent) == {"report.html": "old"}


def test_an_input_is_never_overwritten_however_it_is_spelt(old):
    (old.parent / "sub").mkdir()
    with pytest.raises(MarramError, match="is an input"):
        write_whole(old.parent / "sub" / ".." / old.name, "new", inputs=[old])
    assert old.read_text() == "old"


@pytest.mark.parametrize(
    ("name", "cause"),
    [("missing/a.html", "folder doesn't exist"), (".", "is a folder"), ("a\0b", "this name")],
)
def test_an_impossible_path_is_explained(tmp_path, name, cause):
    with pytest.raises(MarramError, match=cause):
        write_whole(f"{tmp_path}/{name}", "new")


def test_csv_keeps_text_as_text_and_numbers_as_numbers(tmp_path):
    write_csv(tmp_path / "a.csv", [HOSTILE, [-1.5, float("nan"), "a,b\r\nc", "@cmd"]])
    text = (tmp_path / "a.csv").read_bytes().decode()
    assert text.startswith("\ufeff")
    names, others = csv.reader(io.StringIO(text[1:]))
    assert names == [name.replace("=SUM", "'=SUM") for name in HOSTILE]
    assert others == ["-1.5", "", "a,b\nc", "'@cmd"]
    assert csv_text([["a", 1]]) == "a,1\n"
