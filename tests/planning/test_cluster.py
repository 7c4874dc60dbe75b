"""A real cluster of two worker processes, on the loopback address, against one thread."""

import os
import signal
import socket
import sys

import pytest

import marram
from marram.cli import main
from marram.simulation import cluster
from planning import problems
from planning.test_fleet import fleet

distributed = pytest.importorskip("distributed")


def local_cluster(workers):
    return distributed.LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        silence_logs=50,
    )


@pytest.fixture(scope="module")
def two_workers():
    with local_cluster(2) as made:
        yield made


def test_a_run_is_the_same_and_needs_no_files(two_workers, tmp_path):
    (tmp_path / "parts.csv").write_text("id,price,stock,lead_time\nseal,1000,1,2000 h\n")
    (tmp_path / "study.yaml").write_text(
        "marram: 1\nhorizon: 30 years\ntables: [parts.csv]\n"
        "components: {pump: {mtbf: 1000, repair: {parts: {seal: 1}}}}\n"
        "alternatives: {more: {parts: {seal: {stock: 3}}}}\n"
    )
    study = marram.load(tmp_path / "study.yaml")
    (tmp_path / "parts.csv").unlink()
    options = {"histories": 3000, "sensitivity": True}
    there = marram.simulate(study, scheduler=two_workers.scheduler_address, **options)
    assert there.to_json() == marram.simulate(study, threads=1, **options).to_json()


def test_a_search_is_the_same(two_workers):
    study = problems.spares()
    there = marram.optimize(study, effort=0.02, scheduler=two_workers.scheduler_address)
    assert there.to_json() == marram.optimize(study, effort=0.02, threads=1).to_json()


def test_a_fleet_is_the_same(two_workers):
    study, address = fleet(1, 0, 24, 40), two_workers.scheduler_address
    there = marram.optimize(study, effort=0.02, scheduler=address)
    assert there.to_json() == marram.optimize(study, effort=0.02, threads=1).to_json()


def test_a_worker_with_another_engine_is_refused(two_workers, monkeypatch):
    monkeypatch.setattr(cluster, "engine", lambda: "another")
    with pytest.raises(marram.MarramError, match="another version"):
        marram.simulate(problems.spares(), scheduler=two_workers.scheduler_address)


def test_a_worker_killed_midway_changes_nothing(two_workers):
    study, killed = problems.spares(), []

    def kill_one(done, total):
        if done > total / 10 and not killed:
            killed.append(two_workers.workers[0].pid)
            os.kill(killed[0], getattr(signal, "SIGKILL", signal.SIGTERM))

    address = two_workers.scheduler_address
    there = marram.simulate(study, histories=30_000, scheduler=address, progress=kill_one)
    assert killed
    assert there.to_json() == marram.simulate(study, histories=30_000, threads=1).to_json()


def test_a_scheduler_with_no_workers_or_that_goes_away(monkeypatch):
    monkeypatch.setattr(cluster, "CONNECTING", 2.0)
    with local_cluster(0) as empty:
        with monkeypatch.context() as patch, pytest.raises(marram.MarramError, match="no workers"):
            patch.setattr(cluster, "WITHOUT_WORKERS", 0.1)
            marram.simulate(problems.spares(), scheduler=empty.scheduler_address)
        with pytest.raises(marram.MarramError, match="was lost"):
            options = {"scheduler": empty.scheduler_address, "progress": lambda *_: empty.close()}
            marram.simulate(problems.spares(), **options)


@pytest.mark.parametrize("command", ["run", "optimize"])
def test_a_closed_port_gets_a_clear_error(command, tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(cluster, "CONNECTING", 0.5)
    (tmp_path / "study.json").write_text(problems.spares().source.text)
    with socket.socket() as held, pytest.raises(SystemExit) as stop:
        held.bind(("127.0.0.1", 0))  # bound but not listening, so that nothing else can answer
        address = f"tcp://127.0.0.1:{held.getsockname()[1]}"
        main([command, str(tmp_path / "study.json"), "--scheduler", address])
    assert stop.value.code == 2
    assert f"No scheduler answers at {address}" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("address", "message"),
    [
        ("", "isn't the address"),
        ("127.0.0.1", "isn't the address"),
        ("127.0.0.1:99999", "isn't the address"),
        ("127.0.0.1:8786", r'pip install ".\[cluster\]"'),
    ],
)
def test_a_wrong_address_or_a_missing_extra(address, message, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)  # so nothing is contacted
    with pytest.raises(marram.MarramError, match=message):
        marram.simulate(problems.spares(), scheduler=address)
