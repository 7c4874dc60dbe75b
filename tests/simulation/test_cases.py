"""The studies in cases/simulation, whose answers were traced by hand or solved exactly."""

import json
from pathlib import Path

import pytest

import marram

from .comparison import disagreements
from .plain import simulate_plainly
from .support import at_path

FOLDER = Path(__file__).parents[1] / "cases" / "simulation"
EXPECTED = json.loads((FOLDER / "expected.json").read_text(encoding="utf-8"))
RANDOM = {
    "stern-tube-corrective.yaml": 4_000,
    "standby-one-crew.yaml": 40_000,
    "two-trips-common-cause.yaml": 100_000,
    "minimal-repair.yaml": 200_000,
    "tanker-risk.yaml": 100_000,
}
FIXED = sorted(EXPECTED.keys() - RANDOM.keys())


def test_every_case_has_an_answer():
    assert {path.name for path in FOLDER.glob("*.yaml")} == set(EXPECTED)


@pytest.mark.parametrize("name", FIXED)
def test_the_plain_simulator_gives_the_hand_traced_answer(name):
    figures = simulate_plainly(marram.load(FOLDER / name)).figures
    assert {path: figures[path] for path in EXPECTED[name]} == pytest.approx(EXPECTED[name])


@pytest.mark.parametrize("name", FIXED)
def test_a_fixed_case_gives_the_hand_traced_answer(name):
    result = marram.simulate(FOLDER / name, histories=5).to_dict()
    for path, expected in EXPECTED[name].items():
        assert at_path(result, path)["value"] == pytest.approx(expected), path
        assert at_path(result, path)["se"] == pytest.approx(0, abs=1e-6), path


@pytest.mark.parametrize("name", FIXED)
def test_the_two_simulators_agree_on_the_rest_of_a_fixed_case(name):
    assert disagreements(marram.load(FOLDER / name)) == {}


@pytest.mark.parametrize("name", RANDOM)
def test_a_random_case_gives_the_exact_answer(name):
    result = marram.simulate(FOLDER / name, histories=RANDOM[name]).to_dict()
    for path, expected in EXPECTED[name].items():
        estimate = at_path(result, path)
        # The answers are written to seven figures.
        assert abs(estimate["value"] - expected) <= 4 * estimate["se"] + 1e-6 * expected, path
        assert estimate["se"] < 0.15 * expected, path
