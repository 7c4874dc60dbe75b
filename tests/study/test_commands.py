"""`marram check`, `schema` and `example`, as a user runs them."""

import json

import jsonschema
import pytest
import yaml

import marram
from marram import examples
from marram.cli import main


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def command(*words):
        with pytest.raises(SystemExit) as stop:
            main(words)
        return stop.value.code, *capsys.readouterr()

    return command


@pytest.mark.parametrize("name", examples.listing(only_studies=True))
def test_every_example_is_listed_copied_and_valid(run, tmp_path, name):
    assert f"{name} " in run("example")[1]
    assert run("example", name)[0] == 0
    code, out, _ = run("check", f"{name}/study.yaml")
    assert code == 0 and "is valid" in out
    data = yaml.safe_load((tmp_path / name / "study.yaml").read_text("utf-8"))
    jsonschema.validate(data, json.loads(run("schema")[1]))


def test_an_example_overwrites_nothing(run, tmp_path):
    (tmp_path / "study.yaml").write_text("mine")
    code, _, error = run("example", "engine-room", ".")
    assert code == 2 and "already there" in error
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [
        ("study.yaml", "mine")
    ]
    assert run("example", "stern-tube", "study.yaml")[0] == 2
    assert run("example", "stern-tube", "a/b")[0] == run("example", "stern-tube", "a/b")[0] == 0
    assert 'Did you mean "stern-tube"' in run("example", "sterntube")[2]


def test_check_gives_faults_and_warnings_on_standard_error(run, tmp_path):
    (tmp_path / "s.yaml").write_text("marram: 1\ncomponents:\n  a: {life: 5}\n")
    code, out, error = run("check", "s.yaml")
    assert (code, "1 component" in out, "life is fixed" in error) == (0, True, True)
    (tmp_path / "s.yaml").write_text("marram: 1\ncomponents:\n  a: {lief: 5}\n")
    code, out, error = run("check", "s.yaml")
    assert (code, out) == (2, "") and "s.yaml, line 3, components.a.lief" in error
    assert run("check", "absent.yaml")[0] == 2


def test_check_says_what_a_simulation_would_lack(run, tmp_path):
    text = "marram: 1\nhorizon: 1 year\ncomponents: {a: {mtbf: 5}}\n"
    (tmp_path / "s.yaml").write_text(text)
    code, _, error = run("check", "s.yaml")
    assert code == 0 and "Not ready for marram run: s.yaml, line 3" in error
    (tmp_path / "s.yaml").write_text(text + "simulation: {curve_step: 1e-6}")
    code, _, error = run("check", "s.yaml")
    assert code == 2 and "line 4" in error


@pytest.mark.parametrize(
    "data",
    [
        {},
        {"marram": 1, "horizn": 1},
        {"marram": 1, "alternatives": {"x": {"tasks": {"t": {"do": "x"}}}}},
    ],
)
def test_the_schema_refuses_slips(run, data):
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(data, json.loads(run("schema")[1]))


def test_the_stern_tube_example_has_the_published_rates_and_plan(cases, tmp_path):
    # Chybowski and Gawdzińska 2017; the corrective case was typed from it separately.
    published = marram.load(cases / "simulation" / "stern-tube-corrective.yaml")
    example = marram.load(examples.copy("stern-tube", tmp_path)[0])
    assert example.system == published.system and not example.warnings
    for name, component in published.components.items():
        assert example.components[name].modes == component.modes
    plan = [
        (task.every, task.job.takes.mean(), len(task.components)) for task in example.tasks.values()
    ]
    assert plan == [(8760, 12, 1), (8760, 24, 6), (43800, 48, 1)]
