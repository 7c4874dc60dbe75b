"""Studies that can't be simulated are refused, with the place and a remedy."""

import subprocess
import sys

import pytest

import marram
from marram.files.study import read_study
from simulation.support import study_of

PUMP = {"mtbf": 900, "repair": 100}


def refusal(text, **options):
    with pytest.raises(marram.MarramError) as raised:
        marram.simulate(read_study(f"marram: 1\n{text}", file="ship.yaml"), **options)
    assert all(fault.remedy for fault in raised.value.faults)
    return str(raised.value)


def test_all_that_a_simulation_lacks_is_said_at_once():
    said = refusal("components:\n  pump: {mtbf: 900}\n  valve: {probability: 0.1}\n")
    assert "no horizon" in said
    assert 'line 3, components.pump: "pump" has no repair' in said
    assert 'line 4, components.valve: "valve" has a fixed probability' in said


def test_copies_with_one_fault_are_reported_once():
    said = refusal("horizon: 1 year\ncomponents:\n  motor: {count: 50, mtbf: 900}\n")
    assert said.count("has no repair") == 1


def test_an_alternative_that_lacks_a_repair_is_named():
    text = "horizon: 9\ncomponents:\n  a: {mtbf: 9, repair: 1}\nalternatives:\n"
    assert '"Bare"' in refusal(text + "  Bare: {components: {a: {repair: null}}}\n")


@pytest.mark.parametrize(
    ("text", "culprit"),
    [
        ("components:\n  pump: {mtbf: 1e-5, repair: 1e-5}\n", "line 4, components.pump: "),
        ("components:\n  pump: {life: 5, repair: {takes: 0, restores: 0}}\n", '"pump" failed'),
        (
            "components:\n  a: {mtbf: 1e9, repair: 1}\n"
            "tasks:\n  look: {do: inspect, components: [a], every: 1e-7}\n",
            '"look" was done',
        ),
    ],
)
def test_endless_events_are_refused_and_the_culprit_named(text, culprit, monkeypatch):
    monkeypatch.setattr("marram.simulation.layout.history.most_events", lambda study: 100_000)
    said = refusal(f"horizon: 1000 years\n{text}")
    assert "over 100,000 events" in said and culprit in said


def test_a_curve_with_a_billion_points_is_refused():
    text = "horizon: 1e6\ncomponents:\n  a: {mtbf: 9, repair: 1}\nsimulation: {curve_step: 1e-3}\n"
    assert "line 5, simulation.curve_step" in refusal(text)


def test_a_horizon_too_long_for_instants_is_refused():
    assert "100,000 years" in refusal("horizon: 1e12\ncomponents:\n  a: {mtbf: 1e12, repair: 1}\n")


def test_too_many_open_orders_are_refused():
    text = "horizon: 1e6\ncomponents:\n  a: {mtbf: 1, repair: {parts: {seal: 1}}}\n"
    assert '"seal"' in refusal(text + "parts:\n  seal: {stock: 50000, lead_time: 1e6}\n")


def test_a_trace_that_would_fill_the_memory_is_refused():
    study = study_of(horizon=1e6, components={"pump": {"mtbf": 1, "repair": 1}})
    with pytest.raises(marram.MarramError, match="over 1,000,000 lines"):
        marram.trace(study, 1)


@pytest.mark.parametrize(
    "options",
    [
        {"histories": 0},
        {"histories": 2.5},
        {"histories": True},
        {"seed": -1},
        {"threads": 0},
        {"precision": 0},
        {"precision": float("nan")},
        {"precision": "1%"},
    ],
)
def test_bad_options(options):
    with pytest.raises(marram.MarramError):
        marram.simulate(study_of(horizon=100, components={"pump": PUMP}), **options)


ALIASES = "a0: &a0 [x, x, x, x, x, x, x, x, x]\n" + "".join(
    f"a{n}: &a{n} [{', '.join([f'*a{n - 1}'] * 9)}]\n" for n in range(1, 12)
)
ONE = "horizon: 1000 years\ncomponents:\n  a: {life: 5, repair: {takes: 0, restores: 0}}\n"
ENTITIES = "".join(f'<!ENTITY e{n} "{f"&e{n - 1};" * 10}">' for n in range(1, 12))
BOMBS = {
    "aliases.yaml": f"marram: 1\n{ALIASES}",
    "nesting.yaml": f"marram: 1\nsystem: {'{series: [' * 20_000}a{']}' * 20_000}\n",
    "endless.yaml": f"marram: 1\n{ONE}",
    "curve.yaml": f"marram: 1\n{ONE}simulation: {{curve_step: 0.001}}\n",
    "entities.xml": f'<!DOCTYPE opsa-mef [<!ENTITY e0 "x">{ENTITIES}]><opsa-mef>&e11;</opsa-mef>',
}


@pytest.mark.skipif(sys.platform != "linux", reason="the caps are Linux's")
@pytest.mark.parametrize("name", BOMBS)
def test_a_bomb_is_refused_under_a_cap_on_memory_and_time(name, tmp_path):
    (tmp_path / name).write_text(BOMBS[name])
    capped = 'ulimit -d 1000000 -t 90; exec "$@"'
    words = [sys.executable, "-m", "marram", "analyze" if ".xml" in name else "run", name]
    done = subprocess.run(
        ["bash", "-c", capped, "-", *words], cwd=tmp_path, capture_output=True, text=True
    )
    assert done.returncode == 2, done.stderr
    assert name in done.stderr and "out of memory" not in done.stderr
