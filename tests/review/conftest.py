import datetime as dt

import pytest

import marram
from marram.cli import main


@pytest.fixture
def save(tmp_path):
    def save(name, *lines):
        (tmp_path / name).write_text("\n".join(lines), encoding="utf-8")
        return tmp_path / name

    return save


@pytest.fixture
def ship(save):
    """Review pumps that run half the time, from each one's jobs and the rows of its history.

    A job is "title,interval" and more cells. A row is (counter, kind, title, cost) and more.
    """

    def review(jobs, rows, *, list_has="", history_has="", names=("Pump 1", "Pump 2"), **options):
        listed = [f"{name},{job}" for name in names for job in jobs]
        done = [
            ",".join(map(str, [name, dt.date(2010, 1, 1) + dt.timedelta(row[0] // 12), *row]))
            for name in names
            for row in rows
        ]
        return marram.review(
            save("jobs.csv", f"Equipment,Job title,Interval{list_has}", *listed),
            save(
                "history.csv",
                f"Equipment,Date,Counter,Job type,Description,Cost{history_has}",
                *done,
            ),
            **options,
        )

    return review


@pytest.fixture
def command(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(*words):
        with pytest.raises(SystemExit) as stop:
            main(list(map(str, words)))
        return stop.value.code, *capsys.readouterr()

    return run
