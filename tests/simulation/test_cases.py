"""The studies in cases/simulation and cases/operation, traced by hand or solved exactly."""

import json
from pathlib import Path

import pytest

import marram

from .comparison import disagreements
from .plain import simulate_plainly
from .support import at_path

FOLDERS = [Path(__file__).parents[1] / "cases" / name for name in ("simulation", "operation")]
PATHS = {path.name: path for folder in FOLDERS for path in folder.glob("*.yaml")}
EXPECTED = {
    name: answer
    for folder in FOLDERS
    for name, answer in json.loads((folder / "expected.json").read_text(encoding="utf-8")).items()
}
RANDOM = {
    "stern-tube-corrective.yaml": 4_000,
    "standby-one-crew.yaml": 40_000,
    "two-trips-common-cause.yaml": 100_000,
    "minimal-repair.yaml": 200_000,
    "tanker-risk.yaml": 100_000,
    "fleet-pool.yaml": 2_000,
}
FIXED = sorted(EXPECTED.keys() - RANDOM.keys())


def test_every_case_has_an_answer():
    assert set(PATHS) == set(EXPECTED)


@pytest.mark.parametrize("name", FIXED)
def test_the_plain_simulator_gives_the_hand_traced_answer(name):
    figures = simulate_plainly(marram.load(PATHS[name])).figures
    assert {path: figures[path] for path in EXPECTED[name]} == pytest.approx(EXPECTED[name])


@pytest.mark.parametrize("name", FIXED)
def test_a_fixed_case_gives_the_hand_traced_answer(name):
    result = marram.simulate(PATHS[name], histories=5).to_dict()
    for path, expected in EXPECTED[name].items():
        assert at_path(result, path)["value"] == pytest.approx(expected), path
        assert at_path(result, path)["se"] == pytest.approx(0, abs=1e-6), path


@pytest.mark.parametrize("name", FIXED)
def test_the_two_simulators_agree_on_the_rest_of_a_fixed_case(name):
    assert disagreements(marram.load(PATHS[name])) == {}


@pytest.mark.parametrize("name", RANDOM)
def test_a_random_case_gives_the_exact_answer(name):
    result = marram.simulate(PATHS[name], histories=RANDOM[name]).to_dict()
    for path, answer in EXPECTED[name].items():
        estimate = at_path(result, path)
        # The answers are written to seven figures, unless one comes with a slack of its own.
        expected, slack = answer if isinstance(answer, list) else (answer, 1e-6 * answer)
        assert abs(estimate["value"] - expected) <= 4 * estimate["se"] + slack, path
        assert estimate["se"] < 0.15 * expected, path
